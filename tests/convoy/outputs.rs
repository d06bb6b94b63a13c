//! What the commands print and write.

use crate::support::Desk;

#[test]
fn a_failed_expectation_gives_exit_status_1() {
    let desk = Desk::new();
    assert_eq!(desk.convoy(&["run", "emergency-brake"]).status, 0);
    let failed = desk.convoy(&["run", "emergency-brake", "--set", "expect.1.at_most=0.1"]);
    assert_eq!(failed.status, 1);
    assert!(failed.stdout.contains("FAILED  notify_all_ms"), "{}", failed.stdout);
}

#[test]
fn the_json_has_its_promised_keys() {
    let figures = Desk::new().json(&["emergency-brake"]);
    let keys = "collisions min_gap_m min_gap_after_hazard_m tet_s notify_all_ms string_stability flow_veh_h \
                leader_distance_m pdr cbr overtakes_completed overtakes_aborted";
    for key in keys.split(' ') {
        assert!(figures[key].is_number(), "{key}");
    }
    assert_eq!(figures["pdr_by_distance"][1]["distance_m"], 75.0);
}

#[test]
fn a_checked_or_saved_scenario_repeats_the_run() {
    let desk = Desk::new();
    let scenario = ["dos", "--seed", "9", "--set", "duration_s=30"];
    let figures = desk.json(&[&scenario[..], &["--out", "results"]].concat());
    desk.write("checked.ron", desk.convoy(&[&["check"], &scenario[..]].concat()).stdout);
    for saved in ["checked.ron", "results/scenario.ron"] {
        assert_eq!(desk.json(&[saved])["state_hash"], figures["state_hash"]);
    }
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&desk.read("results/summary.json")).unwrap(),
        figures
    );
}

#[test]
fn the_series_are_tidy() {
    let desk = Desk::new();
    desk.json(&["emergency-brake", "--out", "."]);
    let rows = |name| {
        let mut reader = csv::Reader::from_path(desk.path(name)).unwrap();
        reader.records().collect::<Result<Vec<_>, _>>().unwrap()
    };
    assert_eq!(rows("cars.csv").len(), 701 * 10);
    assert_eq!(rows("events.csv").iter().filter(|row| &row[1] == "warned").count(), 9);
    assert_eq!(&rows("pdr_by_distance.csv")[0][0], "25.0");
}

#[test]
fn results_never_replace_a_file_of_the_users() {
    let desk = Desk::new();
    desk.write("cars.csv", "mine");
    crate::bad_input::assert_refused(&desk.convoy(&["run", "emergency-brake", "--out", "."]), &["cars.csv"]);
    assert_eq!(desk.read("cars.csv"), "mine");
}

#[test]
fn the_list_names_every_file_that_is_shipped() {
    let list = Desk::new().convoy(&["list"]).stdout;
    for folder in ["scenarios", "scenarios/studies", "maps", "assets/cycles"] {
        for entry in std::fs::read_dir(crate::support::in_repository(folder)).unwrap() {
            let path = entry.unwrap().path();
            assert!(
                path.is_dir() || list.contains(&format!("  {} ", path.file_stem().unwrap().display())),
                "{path:?}"
            );
        }
    }
}
