//! Little memory, Ctrl-C and closed pipes.

use std::process::{Command, Stdio};

use crate::bad_input::assert_refused;
use crate::support::{Desk, binary, outcome, wait_until};

/// The limit on CPU time only keeps a broken test from hanging.
#[test]
fn input_past_a_limit_is_refused_within_a_gigabyte() {
    let desk = Desk::new();
    let scenario = |fields: &str| format!("(version: 1, {fields})");
    let with_map = |fields: &str| ("map", scenario(fields), scenario(r#"map: "map", platoons: [()]"#));
    let alone = |fields: &str| ("unused", String::new(), scenario(fields));
    let axis = format!("(key: \"duration_s\", values: {:?}),", (1..100).collect::<Vec<_>>());
    for ((name, other, main), phrase) in [
        (alone("platoons: [(cars: 4000000000)]"), "too large"),
        (alone(&format!("platoons: [{}]", "(),".repeat(2_500_000))), "too many"),
        (alone(&format!("platoons: [{}]", "(cars: 1000),".repeat(1_000))), "too many"),
        (alone("parked: (cars: 100001)"), "too large"),
        (alone("parked: (cars: 100000), vcast: (forwarding: Everything)"), "too many"),
        (alone("parked: (cars: 2), beacons: (policy: Fixed(hz: 1e9))"), "too large"),
        (alone("parked: (cars: 2), duration_s: 1e30"), "too large"),
        (alone(r#"map: "straight", traffic: (density_veh_km: 1e9)"#), "too large"),
        (alone(&format!("timeline: [{}]", "(at_s:1,command:Resume),".repeat(300_000))), "too many"),
        (alone(&format!("platoons: {}", "[(".repeat(3_000_000))), "a.ron:1"),
        (alone(&" ".repeat(9 << 20)), "8 MB"),
        (alone(r#"platoons: [(leader: Cycle("/dev/zero"))]"#), "32 MB"),
        (alone(r#"trace: (file: "/dev/zero")"#), "1 MB"),
        (with_map("segments: [Straight(length_m: 1000)], repeats: 4000000000"), "map:1"),
        (with_map("segments: [Straight(length_m: 1e12)]"), "map:1"),
        (("cycle", "1,".repeat(15 << 20), scenario(r#"platoons: [(leader: Cycle("cycle"))]"#)), "cycle:1"),
        (
            (
                "study",
                scenario(&format!(r#"scenario: "platoon", axes: [{}]"#, axis.repeat(16))),
                String::new(),
            ),
            "too many",
        ),
    ] {
        desk.write(name, other);
        desk.write("a.ron", main);
        let words: &[&str] =
            if name == "study" { &["sweep", "study", "--out", "out"] } else { &["run", "a.ron"] };
        let mut capped = Command::new("sh");
        capped.args([
            "-c",
            r#"ulimit -v 1000000; ulimit -t 20; exec "$@""#,
            "sh",
            env!("CARGO_BIN_EXE_convoy"),
        ]);
        assert_refused(&outcome(capped.args(words).current_dir(desk.path(""))), &[phrase]);
    }
}

#[test]
fn ctrl_c_closes_every_file_with_what_there_is() {
    let desk = Desk::new();
    let mut command = binary();
    command.args("run platoon --set map=ring --set duration_s=1e6 --json --out out --record a.mcap --fcd a.xml --junit j.xml".split(' '));
    let run =
        command.current_dir(desk.path("")).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    wait_until(|| desk.path("out/cars.csv").metadata().is_ok_and(|file| file.len() > 100_000));
    desk.program(&["sh", "-c", &format!("kill -INT {}", run.id())]);
    let output = run.wait_with_output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert_eq!((output.status.code(), &printed), (Some(130), &desk.read("out/summary.json")));
    assert!(printed.contains("the run was stopped after") && desk.read("j.xml").contains("was stopped"));
    assert!(desk.read("a.xml").ends_with("</fcd-export>\n") && desk.read("out/cars.csv").ends_with('\n'));
    let replayed = desk.convoy(&["replay", "a.mcap", "--json"]);
    assert_eq!((replayed.status, replayed.stderr.as_str()), (0, ""));
}

#[test]
fn closed_pipes_cause_no_panic() {
    let desk = Desk::new();
    for (words, status) in [
        ("list", 0),
        ("check platoon", 0),
        ("run pedestrian", 0),
        ("completions bash", 0),
        ("--help", 0),
        ("sweep pedestrian-quick --out out", 0),
        ("run gone", 2),
    ] {
        let [out, err] = [(); 2].map(|()| std::io::pipe().unwrap().1);
        let ended = binary()
            .args(words.split(' '))
            .current_dir(desk.path(""))
            .stdout(out)
            .stderr(err)
            .status()
            .unwrap();
        assert_eq!(ended.code(), Some(status), "{words}");
    }
}

#[cfg(feature = "viewer")]
#[test]
#[ignore = "needs ffmpeg and a Vulkan driver"]
fn ctrl_c_leaves_a_shorter_film() {
    use std::io::BufRead;
    use std::os::unix::process::CommandExt;

    for name in ["a.gif", "a.mp4"] {
        let (desk, mut command) = (Desk::new(), binary());
        command
            .args(["render", "platoon", "--to", "600", "--size", "64x64", "--low-graphics", "-o", name])
            .process_group(0);
        let mut render =
            command.current_dir(desk.path("")).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = std::io::BufReader::new(render.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(lines.any(|line| line.contains(" pictures, ") && !line.starts_with("1 of")));
        // As a terminal sends it: to ffmpeg too.
        desk.program(&["sh", "-c", &format!("kill -INT -{}", render.id())]);
        assert_eq!(render.wait().unwrap().code(), Some(130), "{:?}", lines.collect::<Vec<_>>());
        let probe = [
            "ffprobe",
            "-v",
            "error",
            "-count_frames",
            "-show_entries",
            "stream=nb_read_frames",
            "-of",
            "csv=p=0",
            name,
        ];
        assert!(desk.program(&probe).trim().parse::<u32>().unwrap() > 1);
        assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 1);
    }
}
