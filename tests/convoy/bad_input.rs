//! Bad input gives exit status 2 and a message with the place, the cause and a remedy.

use crate::support::{Desk, Outcome};

#[track_caller]
pub fn assert_refused(outcome: &Outcome, phrases: &[&str]) {
    assert_eq!((outcome.status, outcome.stdout.as_str()), (2, ""), "{}", outcome.stderr);
    for phrase in phrases.iter().chain(&["help: "]) {
        assert!(outcome.stderr.contains(phrase), "no `{phrase}` in:\n{}", outcome.stderr);
    }
}

#[test]
fn a_fault_in_a_scenario_is_shown_at_its_line() {
    let desk = Desk::new();
    for (line, phrases) in [
        ("platoons: [(carz: 3)]", ["bad.ron:3:13", "did you mean `cars`"]),
        ("platoons: [(headway: Fixed(-1))]", ["bad.ron:3:22", "-1 is too small"]),
        ("platoons: [()], duration_s: NaN", ["bad.ron:3:29", "not a number"]),
        ("platoons: [(), (start_m: 20)]", ["bad.ron:3:26", "overlaps"]),
        ("platoons: [(leader: Cycle(\"gone.csv\"))]", ["bad.ron:3:21", "no such file"]),
        ("platoons: [()], map: \"gone.ron\"", ["bad.ron:3:22", "no such file"]),
        ("platoons: [()], expect: [(metric: \"colisions\", at_most: 0)]", ["bad.ron:3:35", "`collisions`"]),
        (
            "platoons: [()], timeline: [(at_s: 1, command: EmergencyBrake(car: 10))]",
            ["bad.ron:3:67", "0 to 9"],
        ),
    ] {
        desk.write("bad.ron", format!("(\nversion: 1,\n{line}\n)"));
        for command in ["run", "check", "view"] {
            if command != "view" || cfg!(feature = "viewer") {
                assert_refused(&desk.convoy(&[command, "bad.ron"]), &phrases);
            }
        }
    }
}

#[test]
fn a_fault_on_the_command_line_names_the_argument() {
    let desk = Desk::new();
    assert_refused(&desk.convoy(&["run", "gone.ron"]), &["gone.ron", "no such file"]);
    assert_refused(&desk.convoy(&["run", "platon"]), &["`platoon`"]);
    for (setting, phrase) in
        [("radio.powr_dbm=3", "`power_dbm`"), ("step_s=0", "too small"), ("step_s=0,1", "single")]
    {
        assert_refused(
            &desk.convoy(&["run", "platoon", "--set", setting]),
            &[&format!("--set {setting}"), phrase],
        );
    }
}

#[test]
fn an_unknown_unit_is_asked_for_and_can_be_given() {
    let desk = Desk::new();
    desk.write("trip.csv", "time,speed\n0,36\n10,36\n");
    desk.write("a.ron", "(version: 1, duration_s: 10, platoons: [(cars: 1, leader: Cycle(\"trip.csv\"))])");
    assert_refused(&desk.convoy(&["run", "a.ron"]), &["trip.csv:1", "speed_unit"]);
    let figures = desk.json(&["a.ron", "--set", "platoons.0.cycle.speed_unit=Kmh"]);
    crate::support::assert_near(figures["leader_distance_m"].as_f64(), 100.0, 1e-6, "36 km/h");
}

#[test]
fn a_later_format_deep_nesting_and_binary_data_are_refused() {
    let desk = Desk::new();
    desk.write("new.ron", "(version: 99, teleporters: 3)");
    assert_refused(&desk.convoy(&["run", "new.ron"]), &["new.ron:1", "99"]);
    desk.write("deep.ron", format!("(version: 1, platoons: {}", "[".repeat(100_000)));
    assert_refused(&desk.convoy(&["run", "deep.ron"]), &["deep.ron:1"]);
    desk.write("binary.ron", [1, 0, 0, 0, 0, 7, 0, 0, 9]);
    assert_refused(&desk.convoy(&["run", "binary.ron"]), &["not a text file"]);
}

#[cfg(all(feature = "viewer", target_os = "linux"))]
#[test]
fn without_a_display_it_suggests_a_headless_run() {
    let outcome =
        crate::support::outcome(crate::support::binary().env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY"));
    assert_refused(&outcome, &["no display", "convoy run platoon"]);
}
