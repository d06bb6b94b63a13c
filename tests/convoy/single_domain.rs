//! The single collision domain, against table 5-3 of Gupta, 2018.

use convoy::Summary;

use crate::support::{Desk, assert_near, run, start_with};

fn experiment(cars: u32, start_s: f64, capture: bool, seed: u64) -> Summary {
    let parked = format!("parked=(cars: {cars}, layout: Grid(columns: 33), spacing_m: 5)");
    let (start, receiver) = (
        format!("beacons.jitter.start_s={start_s}"),
        format!("radio.single_domain=(capture: {capture}, listener: 16)"),
    );
    run("emulator-crowd", &[&parked, &start, &receiver, &format!("seed={seed}")])
}

#[test]
fn busy_share_and_success_per_burst_match_the_published_table() {
    let synchronised = [(100, 43.84, 81.31), (500, 71.47, 31.12), (1_000, 76.35, 20.28)];
    let unsynchronised = [(100, 52.37, 96.96), (500, 89.96, 18.55), (1_000, 90.08, 1.53)];
    for (rows, start_s, points) in [(synchronised, 0.0, 5.0), (unsynchronised, 0.1, 2.0)] {
        for (cars, busy, success) in rows {
            // The table has means, and one synchronised run strays from ours by up to 2 points.
            let runs: Vec<Summary> = (1..=5).map(|seed| experiment(cars, start_s, false, seed)).collect();
            let percent = |figure: fn(&Summary) -> Option<f64>| {
                100.0 * runs.iter().filter_map(figure).sum::<f64>() / 5.0
            };
            assert_near(percent(|run| run.link.cbr), busy, points, (cars, start_s));
            assert_near(percent(|run| run.bursts.success_per_burst), success, points, (cars, start_s));
        }
    }
}

#[test]
fn capture_saves_bursts_in_a_crowd_and_changes_little_among_few() {
    let gain = |cars| {
        experiment(cars, 0.1, true, 1).bursts.success_per_burst.unwrap()
            - experiment(cars, 0.1, false, 1).bursts.success_per_burst.unwrap()
    };
    assert!(gain(500) > 0.1 && (0.0..0.03).contains(&gain(100)));
}

#[test]
fn the_burst_log_adds_up_to_the_figures() {
    let desk = Desk::new();
    let figures =
        desk.json(&["emulator-crowd", "--set", "parked.cars=200", "--set", "duration_s=2", "--out", "out"]);
    let log = desk.read("out/bursts.csv");
    let rows: Vec<Vec<&str>> = log.lines().skip(1).map(|line| line.split(',').collect()).collect();
    let (busy_s, intact) = (
        rows.iter().map(|row| row[1].parse::<f64>().unwrap()).sum::<f64>(),
        rows.iter().filter(|row| row[2] == "true").count(),
    );
    assert_near(figures["cbr"].as_f64(), busy_s / 2.0, 1e-3, "busy");
    assert_near(
        figures["bursts"]["success_per_burst"].as_f64(),
        intact as f64 / rows.len() as f64,
        1e-9,
        "intact",
    );
}

#[test]
fn a_listener_without_a_radio_hears_nothing_and_tables_are_not_counted() {
    let outage = "duration_s: 2, radio: (tech: SingleDomain), platoons: [(cars: 6, unconnected: [1, 2, 3])],
        timeline: [(at_s: 0, command: Impair(Outage))]";
    let summary = start_with(outage, &[]).run();
    assert_eq!((summary.link.pdr, summary.awareness.neighbours), (Some(0.0), None));
    let at_one_without = ["radio.single_domain=(capture: true, listener: 1)"];
    assert_eq!(start_with(outage, &at_one_without).run().bursts.count, 0);
}
