//! Leaders on drive cycles, against the distances that the EPA publishes.

use crate::bad_input::assert_refused;
use crate::support::{BOTH_DYNAMICS, Desk, assert_near, encodings, reference_data, run};

#[test]
fn the_built_in_cycles_have_their_published_lengths() {
    const MILE_M: f64 = 1_609.344;
    for (cycle, miles) in [("us06", 8.01), ("hwfet", 10.26), ("udds", 7.45)] {
        let leader = format!("platoons=[(cars: 1, leader: Cycle(\"{cycle}\"))]");
        let summary = run("platoon", &[&leader, "dynamics=PointMass", "duration_s=1400"]);
        assert_near(summary.leader_distance_m, miles * MILE_M, 0.005 * MILE_M, cycle);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_platoon_follows_the_epa_and_fastsim_files_of_us06() {
    for file in ["cycles/us06col.txt", "cycles/us06.csv"] {
        for dynamics in BOTH_DYNAMICS {
            let leader = format!("platoons.0.leader=Cycle({:?})", reference_data(file));
            let summary = run("platoon", &[&leader, dynamics]);
            assert_near(summary.leader_distance_m, 12_888.0, 0.005 * 12_888.0, (file, dynamics));
            assert_eq!((summary.collisions, summary.string_stable), (0, Some(true)), "{file} {dynamics}");
        }
    }
}

#[test]
fn a_cycle_plays_once_and_holds_its_last_speed_unless_it_repeats() {
    let desk = Desk::new();
    desk.write("trips/hill.csv", "time_s,speed_mps\n0,10\n10,20\n20,10\n");
    desk.write("trips/a.ron", "(version: 1, platoons: [(cars: 1, leader: Cycle(\"hill.csv\"))])");
    for (repeats, distance_m) in [(1, 700.0), (2, 800.0)] {
        let figures = desk.json(&["trips/a.ron", "--set", &format!("platoons.0.cycle.repeats={repeats}")]);
        assert_near(figures["leader_distance_m"].as_f64(), distance_m, 0.01, repeats);
    }
}

#[test]
fn every_encoding_and_layout_gives_the_clean_files_run() {
    let clean = "time (s),speed (km/h)\n0,0\n10,36.5\n20,72\n";
    let german = "Prüfung\r\n\r\ntime (s);speed (km/h)\r\n0;0\r\n10;36,5\r\n\r\n20;72\r\n";
    let desk = Desk::new();
    let hash = |bytes: &[u8]| {
        desk.write("trip.csv", bytes);
        let leader = "platoons.0.leader=Cycle(\"trip.csv\")";
        desk.json(&["platoon", "--set", "duration_s=20", "--set", leader])["state_hash"].clone()
    };
    let expected = hash(clean.as_bytes());
    // The extra sample lies on the line between its neighbours.
    let uneven = clean.replace("20,72", "15,54.25\n20,72");
    for bytes in [encodings(clean), encodings(german), vec![uneven.into_bytes()]].concat() {
        assert_eq!(hash(&bytes), expected);
    }
}

#[test]
fn a_spreadsheets_error_is_no_comment() {
    let desk = Desk::new();
    for (rows, line) in
        [("#DIV/0!,0\n1,5\n2,5", "trip.csv:2"), ("0,0\n# a pause\n#VALUE!,5\n2,5", "trip.csv:4")]
    {
        desk.write("trip.csv", format!("time_s,speed_mps\n{rows}"));
        assert_refused(
            &desk.convoy(&["run", "platoon", "--set", "platoons.0.leader=Cycle(\"trip.csv\")"]),
            &[line, "is not a number"],
        );
    }
}
