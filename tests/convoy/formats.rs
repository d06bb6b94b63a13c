//! The samples of version 1 of the formats that people write. Those of recordings and study results are
//! opened beside their other tests.

use convoy::Scenario;

use crate::support::{Desk, assert_near, encodings, in_repository, start_with};

#[test]
fn a_scenario_of_version_1_runs_in_any_encoding() {
    let (desk, path) = (Desk::new(), in_repository("tests/fixtures/scenario-1.ron"));
    let expected = Scenario::load(path.to_str().unwrap(), &[]).unwrap();
    let summary = convoy::Simulation::new(&expected).run();
    assert!(summary.passed() && summary.expectations.len() == 2, "{:?}", summary.expectations);
    for bytes in
        encodings(&std::fs::read_to_string(path).unwrap().replace("// ", "// ä ").replace('\n', "\r\n"))
    {
        assert_eq!(
            Scenario::load(desk.write("a.ron", bytes).to_str().unwrap(), &[]).unwrap().to_ron(),
            expected.to_ron()
        );
    }
}

#[test]
fn a_map_of_version_1_has_its_shape() {
    let map = in_repository("tests/fixtures/map-1.ron");
    let car = start_with(&format!("map: {map:?}, platoons: [(cars: 1, start_m: 514.159265)]"), &[])
        .snapshot()
        .cars[0];
    assert_near(
        (car.x_m - 302.0).hypot(car.y_m - 302.25),
        0.0,
        0.001,
        "100 m past the bend, and 2 m to the right",
    );
}

#[test]
fn a_study_of_version_1_finds_its_speeds() {
    let (desk, study) = (Desk::new(), in_repository("tests/fixtures/study-1.ron"));
    assert_eq!(desk.convoy(&["sweep", study.to_str().unwrap(), "--out", "out"]).status, 0);
    let table = desk.read("out/aggregate.csv");
    assert!(table.contains("\n4,ideal,26,") && table.contains("\n5,ideal,21,"), "{table}");
}

#[test]
fn junit_has_a_case_for_each_check_and_keeps_names_as_text() {
    let desk = Desk::new();
    let checks = r#"[(metric: "collisions", at_most: 0), (metric: "time_s", at_least: 2)]"#;
    desk.write("a&b.ron", format!("(version: 1, duration_s: 1, platoons: [(cars: 2)], expect: {checks})"));
    assert_eq!(desk.convoy(&["run", "a&b.ron", "--junit", "junit.xml"]).status, 1);
    let xml = desk.read("junit.xml");
    assert!(xmlparser::Tokenizer::from(xml.as_str()).all(|token| token.is_ok()));
    assert!(
        xml.contains(r#"name="a&amp;b.ron" tests="2" failures="1""#)
            && xml.contains(r#"name="time_s"><failure"#),
        "{xml}"
    );
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = Desk::new().convoy(&["completions", shell]).stdout;
        assert!(script.contains("emulate") && script.contains("lock-step"), "{shell}");
    }
}
