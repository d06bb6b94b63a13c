//! Recordings, through the commands that need no window.

use std::process::Stdio;

use crate::bad_input::assert_refused;
use crate::support::{Desk, binary, in_repository, outcome, wait_until};

fn replayed(desk: &Desk, arguments: &[&str]) -> serde_json::Value {
    let outcome = desk.convoy(&[&["replay", "--json"], arguments].concat());
    assert_eq!(outcome.status, 0, "{}", outcome.stderr);
    serde_json::from_str(&outcome.stdout).unwrap()
}

#[test]
fn replayed_figures_equal_the_live_ones_at_any_instant() {
    for name in ["overtake-outage", "jammer", "highway", "broadcast"] {
        let (desk, short) =
            (Desk::new(), [name, "--set", "dynamics=PointMass", "--set", "expect=[]", "--set"]);
        let live = desk.json(&[&short[..], &["duration_s=7.03", "--record", "a.mcap"]].concat());
        assert_eq!(replayed(&desk, &["a.mcap"]), live, "{name}");
        let mut midway = desk.json(&[&short[..], &["duration_s=4.2"]].concat());
        // A finished run notes the commands that it never reached.
        midway["notes"] = serde_json::json!([]);
        assert_eq!(replayed(&desk, &["a.mcap", "--at", "4.27"]), midway, "{name}");
    }
}

#[test]
fn ten_cars_for_ten_minutes_take_under_10_mb() {
    let desk = Desk::new();
    desk.json(&["platoon", "--record", "a.mcap"]);
    assert!(desk.path("a.mcap").metadata().unwrap().len() < 10_000_000);
}

#[test]
fn a_recording_brings_its_map_and_cycle_along() {
    let desk = Desk::new();
    let map = desk.write("road.ron", "(version: 1, segments: [Arc(length_m: 900, radius_m: 500)])");
    let cycle = desk.write("trip.csv", "time_s,speed_mps\n0,0\n9,12\n");
    desk.write(
        "mine.ron",
        r#"(version: 1, duration_s: 9, map: "road.ron", platoons: [(cars: 2, leader: Cycle("trip.csv"))])"#,
    );
    let live = desk.json(&["mine.ron", "--record", "a.mcap"]);
    [map, cycle].into_iter().for_each(|path| std::fs::remove_file(path).unwrap());
    assert_eq!(desk.convoy(&["replay", "a.mcap", "--save-scenario", "again.ron"]).status, 0);
    assert_eq!(desk.json(&["again.ron"])["state_hash"], live["state_hash"]);
}

#[test]
fn a_killed_recording_opens_and_says_that_it_was_cut() {
    let desk = Desk::new();
    let mut command = binary();
    command.args(["run", "platoon", "--set", "duration_s=1000000", "--record"]).arg(desk.path("a.mcap"));
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| desk.path("a.mcap").metadata().is_ok_and(|file| file.len() > 300_000));
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(desk.convoy(&["replay", "a.mcap", "--json"]).stderr.contains("was cut off"));
    assert!(replayed(&desk, &["a.mcap"])["time_s"].as_f64() > Some(10.0));
}

#[test]
fn no_cut_and_no_flipped_byte_makes_it_panic() {
    let (desk, whole) =
        (Desk::new(), std::fs::read(in_repository("tests/fixtures/recording-1.mcap")).unwrap());
    for at in (0..whole.len()).step_by(whole.len() / 60) {
        let mut flipped = whole.clone();
        flipped[at] ^= 0x55;
        for bytes in [&whole[..at], &flipped] {
            desk.write("a.mcap", bytes);
            let outcome = desk.convoy(&["replay", "a.mcap", "--json"]);
            assert!(
                outcome.status == 0 || outcome.status == 2 && outcome.stderr.contains("help:"),
                "{at}: {}",
                outcome.stderr
            );
        }
    }
}

/// A later release may have more keys.
fn assert_holds(later: &serde_json::Value, earlier: &serde_json::Value) {
    match earlier {
        serde_json::Value::Object(fields) => {
            fields.iter().for_each(|(key, value)| assert_holds(&later[key], value))
        }
        serde_json::Value::Array(items) if !items.is_empty() => {
            items.iter().enumerate().for_each(|(index, item)| assert_holds(&later[index], item))
        }
        _ => assert_eq!(later, earlier),
    }
}

#[test]
fn the_first_format_still_opens_whole() {
    let (desk, path) = (Desk::new(), in_repository("tests/fixtures/recording-1.mcap"));
    let path = path.to_str().unwrap();
    let printed: serde_json::Value =
        serde_json::from_slice(&std::fs::read(in_repository("tests/fixtures/recording-1.json")).unwrap())
            .unwrap();
    let replayed = replayed(&desk, &[path]);
    assert_holds(&replayed, &printed);
    (0..30).for_each(|tenths| {
        assert_eq!(desk.convoy(&["replay", path, "--json", "--at", &format!("{tenths}e-1")]).status, 0)
    });
    desk.convoy(&["replay", path, "--save-scenario", "a.ron"]);
    assert!(desk.read("a.ron").contains("EmergencyBrake"));
}

#[test]
fn a_file_in_the_way_a_bad_path_and_a_full_disk_are_refused() {
    let (desk, run) =
        (Desk::new(), ["run", "platoon", "--set", "duration_s=1", "--set", "expect=[]", "--record"]);
    let record = |arguments: &[&str]| desk.convoy(&[&run[..], arguments].concat());
    desk.write("a.mcap", "mine");
    assert_refused(&record(&["a.mcap"]), &["a.mcap", "exists", "--force"]);
    assert_eq!(desk.read("a.mcap"), "mine");
    record(&["b.mcap", "--out", "out"]);
    assert!(record(&["b.mcap", "--out", "out"]).status == 2 && desk.path("out/summary.json").exists());
    assert_refused(&desk.convoy(&["replay", "a.mcap"]), &["not an MCAP file"]);
    assert_eq!(record(&["a.mcap", "--force"]).status, 0);
    assert_refused(&record(&["nowhere/a.mcap"]), &["nowhere/a.mcap", "cannot write"]);
    if cfg!(target_os = "linux") {
        assert_refused(&record(&["/dev/full", "--force"]), &["No space left"]);
    }
}

#[test]
#[ignore = "needs Python with the mcap package"]
fn pythons_mcap_package_decodes_every_message() {
    let desk = Desk::new();
    desk.json(&["emergency-brake", "--record", "a.mcap"]);
    let python = std::env::var("CONVOY_PYTHON").unwrap_or_else(|_| "python3".to_owned());
    let read = outcome(
        std::process::Command::new(python)
            .arg(in_repository("examples/read_recording.py"))
            .arg(desk.path("a.mcap")),
    );
    for line in ["/cars 701", "/metrics 701", "/commands 1", "/events 1", "/link 9", "fastest: 35.0 m/s"] {
        assert!(read.stdout.contains(line), "{line}: {}{}", read.stdout, read.stderr);
    }
}
