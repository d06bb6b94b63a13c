//! `convoy sweep` and `convoy merge`.

use std::collections::BTreeMap;
use std::process::{Command, Stdio};

use crate::bad_input::assert_refused;
use crate::support::{Desk, Outcome, assert_near, binary, in_repository, outcome, wait_until};

const STUDY: &str = r#"(version: 1, scenario: "emergency-brake", set: ["duration_s=6", "timeline.0.at_s=4"], seeds: 5,
    axes: [(key: "platoons.0.cars", values: [2, 6]), (name: "radio", key: "radio.tech", values: [Dsrc, NrMode2])])"#;

fn sweep(desk: &Desk, arguments: &str) -> Outcome {
    desk.convoy(&["sweep", "study.ron"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>())
}

fn outputs(desk: &Desk, folder: &str) -> [String; 4] {
    ["runs.csv", "aggregate.csv", "report.html", "plots/1.svg"]
        .map(|file| desk.read(&format!("{folder}/{file}")))
}

fn rows(desk: &Desk, file: &str) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_path(desk.path(file)).unwrap().deserialize().map(Result::unwrap).collect()
}

fn desk_with(study: &str) -> Desk {
    let desk = Desk::new();
    desk.write("study.ron", study);
    desk
}

#[test]
fn results_are_the_same_bytes_for_any_jobs_and_for_merged_shards() {
    let desk = desk_with(STUDY);
    sweep(&desk, "--out one --jobs 1");
    sweep(&desk, "--out many --jobs 7");
    sweep(&desk, "--out a --shard 1/3");
    sweep(&desk, "--out b --shard 3/3");
    assert_refused(&desk.convoy(&["merge", "a", "b"]), &["shard 2/3 is missing"]);
    sweep(&desk, "--out b --shard 2/3");
    assert_eq!(desk.convoy(&["merge", "b", "a", "--out", "merged"]).status, 0);
    assert!(
        outputs(&desk, "one") == outputs(&desk, "many") && outputs(&desk, "one") == outputs(&desk, "merged")
    );
    assert!(sweep(&desk, "--out merged").stderr.contains("20 runs are done, and 0 are left"));
}

#[test]
fn the_seeds_flag_gives_what_the_same_number_in_the_file_gives() {
    let (flagged, written) = (desk_with(STUDY), desk_with(&STUDY.replace("seeds: 5", "seeds: 2")));
    sweep(&flagged, "--out out --seeds 2");
    sweep(&written, "--out out");
    assert_eq!(rows(&flagged, "out/runs.csv").len(), 8);
    assert!(outputs(&flagged, "out") == outputs(&written, "out"));
    assert_refused(&sweep(&flagged, "--out none --seeds 0"), &["--seeds"]);
}

#[test]
fn a_killed_sweep_resumes_to_the_same_bytes_and_a_changed_study_is_refused() {
    let study = STUDY.replace("seeds: 5", "seeds: 40");
    let (desk, journal) = (desk_with(&study), "killed/shards/shard-1-of-1.jsonl");
    let mut command = binary();
    let mut child = command
        .args(["sweep", "study.ron", "--out", "killed", "--jobs", "1"])
        .current_dir(desk.path(""))
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_until(|| desk.path(journal).metadata().is_ok_and(|file| file.len() > 1_000));
    child.kill().and_then(|()| child.wait()).unwrap();
    let text = desk.read(journal);
    desk.write(journal, &text[..text.len() - 9]);
    assert_refused(&desk.convoy(&["merge", "killed"]), &["shard 1/1 lacks"]);

    desk.write("study.ron", study.replace("at_s=4", "at_s=3"));
    assert_refused(&sweep(&desk, "--out killed"), &["changed"]);
    sweep(&desk, "--out other --shard 2/50");
    assert_refused(&desk.convoy(&["merge", "killed", "other"]), &["shard 2/50 is from another study"]);

    desk.write("study.ron", study);
    assert!(sweep(&desk, "--out killed").stderr.contains("resuming"));
    sweep(&desk, "--out whole");
    assert!(outputs(&desk, "killed") == outputs(&desk, "whole"));
}

#[test]
fn a_rows_command_repeats_its_run_and_the_aggregate_adds_up() {
    let desk =
        desk_with(&STUDY.replace("\"duration_s=6\"", "\"duration_s=6\", \"platoons.0.headway=Fixed(0.7)\""));
    sweep(&desk, "--out out");
    let (runs, aggregate) = (rows(&desk, "out/runs.csv"), rows(&desk, "out/aggregate.csv"));
    let script = runs[17]["view"].replace("convoy view", "\"$0\" run --json");
    let repeated = outcome(Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_convoy")]));
    assert!(repeated.stdout.contains(&runs[17]["state_hash"]), "{script}");
    let last = aggregate.iter().rfind(|row| row["metric"] == "notify_all_ms").unwrap();
    let sum_ms: f64 = runs[15..].iter().map(|row| row["notify_all_ms"].parse::<f64>().unwrap()).sum();
    assert_near(last["mean"].parse::<f64>().ok(), sum_ms / 5.0, 1e-9, last);
    assert_eq!([&last["radio"], &last["runs"], &last["missing"]], ["NrMode2", "5", "0"]);
}

#[test]
fn a_search_finds_the_closed_form_headway() {
    // Warned 0.35 s late at 35 m/s, a car needs 12.25 m: 3 m and 0.264 s.
    let desk = desk_with(
        r#"(version: 1, scenario: "emergency-brake", seeds: 2, metrics: ["collisions"],
        set: ["platoons.0.cars=2", "platoons.0.leader=Constant(speed_mps: 35)", "radio.tech=Ideal", "duration_s=9",
              "timeline=[(at_s: 2, command: Impair(Delay(delay_s: 0.35))), (at_s: 2, command: EmergencyBrake())]",
              "platoons.0.control.max_decel_mps2=0.1"],
        search: (name: "h", key: "platoons.0.headway", template: "Fixed({})", from: 0.1, to: 1, step: 0.1,
                 until: [(metric: "collisions", at_most: 0)]))"#,
    );
    sweep(&desk, "--out out");
    assert_eq!(
        rows(&desk, "out/runs.csv").iter().map(|row| row["h"].as_str()).collect::<Vec<_>>(),
        ["0.1", "0.2", "0.3", "0.3"]
    );
    assert_eq!(rows(&desk, "out/aggregate.csv")[0]["h"], "0.3");
}

#[test]
fn a_missed_expectation_is_listed_and_the_study_goes_on() {
    let desk =
        desk_with(&STUDY.replace("seeds: 5", r#"seeds: 2, expect: [(metric: "notify_all_ms", at_most: 1)]"#));
    assert_eq!(sweep(&desk, "--out out").status, 1);
    assert_eq!(rows(&desk, "out/runs.csv").iter().filter(|row| row["status"] == "unexpected").count(), 4);
    assert!(desk.read("out/report.html").contains("4 missed an expectation"));
}

#[test]
fn a_bad_study_is_refused_before_anything_runs() {
    for (from, to, words) in [
        ("[2, 6]", "[2, 6000]", &["platoons.0.cars 6000", "too large"][..]),
        ("radio.tech", "radio.teck", &["did you mean `tech`"]),
        ("[2, 6]", "[2, 2]", &["study.ron:2", "twice"]),
        (
            "key: \"radio.tech\", values: [Dsrc, NrMode2]",
            "key: \"platoons\", values: [[()]]",
            &["then replaces that"],
        ),
        ("[2, 6]", "[]", &["an axis needs"]),
        ("seeds: 5", "seeds: 0", &["study.ron:1", "too small"]),
        ("seeds: 5", "metrics: [\"tet\"]", &["did you mean `tet_s`"]),
        ("seeds: 5", "plots: [(x: \"radios\", y: \"pdr\")]", &["did you mean `radio`"]),
        ("duration_s=6", "seed=6", &["`first_seed`"]),
        ("version: 1", "version: 2", &["update Convoy"]),
    ] {
        let desk = desk_with(&STUDY.replace(from, to));
        assert_refused(&sweep(&desk, "--out out"), words);
        assert!(!desk.path("out").exists());
    }
    let desk = desk_with(STUDY);
    desk.write("out/report.html", "mine");
    assert_refused(&sweep(&desk, "--out out"), &["in the way"]);
}

const HOSTILE: [&str; 3] = ["<script>", "=1+1", "'$(touch pwned)"];

/// A study, its scenario, an axis and a case that all have one name.
fn hostile_desk(name: &str) -> Desk {
    let desk = Desk::new();
    desk.write(name, "(version: 1, duration_s: 1, platoons: [(cars: 2)])");
    let axis = format!("(name: {name:?}, cases: [(label: {name:?})])");
    desk.write(
        &format!("{name}.ron"),
        format!("(version: 1, description: {name:?}, scenario: {name:?}, seeds: 2, axes: [{axis}])"),
    );
    desk
}

#[test]
fn names_stay_text_in_the_report_and_the_tables() {
    for name in HOSTILE {
        let desk = hostile_desk(name);
        assert_eq!(desk.convoy(&["sweep", &format!("{name}.ron"), "--out", "out"]).status, 0);
        let [runs, aggregate, report, plot] = outputs(&desk, "out");
        assert!(!report.contains("<script") && !plot.contains("<script"));
        assert!(
            runs.split([',', '\n']).chain(aggregate.split([',', '\n'])).all(|cell| !cell.starts_with('='))
        );
        assert!(
            runs.contains(name)
                && report.contains(&name.replace('<', "&lt;").replace('>', "&gt;").replace('\'', "&#39;"))
        );
    }
}

#[test]
fn every_built_in_study_has_a_quick_form_that_runs() {
    for entry in in_repository("scenarios/studies").read_dir().unwrap() {
        let (desk, name) =
            (Desk::new(), format!("{}-quick", entry.unwrap().path().file_stem().unwrap().display()));
        let swept = desk.convoy(&["sweep", &name, "--out", "out"]);
        assert_eq!(swept.status, 0, "{name}: {}", swept.stderr);
        assert!(rows(&desk, "out/aggregate.csv").iter().any(|row| !row["mean"].is_empty()), "{name}");
    }
}

#[test]
fn results_of_the_first_format_still_open_whole() {
    let (desk, fixture) = (Desk::new(), in_repository("tests/fixtures/study-1"));
    assert_eq!(desk.convoy(&["merge", fixture.to_str().unwrap(), "--out", "out"]).status, 0);
    assert_eq!(desk.read("out/runs.csv"), std::fs::read_to_string(fixture.join("runs.csv")).unwrap());
}

#[test]
#[ignore = "needs the Slurm that .ci/slurm starts"]
fn slurm_gives_the_same_bytes_and_keeps_names_as_text() {
    let desks = HOSTILE.map(|name| (hostile_desk(name), format!("{name}.ron")));
    for (desk, study) in desks.into_iter().chain([(desk_with(STUDY), "study.ron".to_owned())]) {
        desk.convoy(&["sweep", &study, "--out", "here"]);
        let submitted =
            desk.convoy(&["sweep", &study, "--out", "it's there", "--slurm", "3", "--sbatch=--time=5"]);
        assert_eq!(submitted.status, 0, "{}", submitted.stderr);
        wait_until(|| desk.path("it's there/report.html").exists());
        assert!(outputs(&desk, "here") == outputs(&desk, "it's there") && !desk.path("pwned").exists());
    }
}
