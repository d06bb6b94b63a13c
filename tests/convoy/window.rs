//! The real window, on an X server of its own, driven by the mouse.

use std::ffi::OsString;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::bad_input::assert_refused;
use crate::support::{Desk, binary, example, outcome, run};

const PATIENCE: Duration = Duration::from_secs(240);

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

struct Screen {
    program: OsString,
    display: String,
    desk: Desk,
    _server: Running,
}

impl Screen {
    fn new() -> Self {
        let arguments = ["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1280x720x24"];
        let mut server = Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).spawn().expect("Xvfb");
        let number = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self {
            program: binary().get_program().to_owned(),
            display: format!(":{number}"),
            desk: Desk::new(),
            _server: Running(server),
        }
    }

    fn viewer(&self, action: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.program);
        command
            .arg(action)
            .args(arguments)
            .current_dir(self.desk.path(""))
            .env("DISPLAY", &self.display)
            .env_remove("WAYLAND_DISPLAY");
        command
            .env("XDG_RUNTIME_DIR", self.desk.path(""))
            .env("RUST_LOG", "error,convoy=debug")
            .env("NO_COLOR", "1");
        command
    }

    fn open(&self, arguments: &[&str]) -> Running {
        self.start("view", arguments)
    }

    fn start(&self, action: &str, arguments: &[&str]) -> Running {
        let [out, log] = ["out", "log"].map(|name| File::create(self.desk.path(name)).unwrap());
        Running(self.viewer(action, arguments).stdout(out).stderr(log).spawn().unwrap())
    }

    fn wait_for<T>(&self, what: &str, mut found: impl FnMut(&str) -> Option<T>) -> T {
        let started = Instant::now();
        loop {
            let log = self.desk.read("log");
            if let Some(found) = found(&log[..log.rfind('\n').unwrap_or(0)]) {
                return found;
            }
            assert!(started.elapsed() < PATIENCE, "no {what}; the log ends: {:?}", log.lines().last());
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    /// Waits for a few more frames, and returns where the button is.
    fn find(&self, label: &str) -> String {
        let mark = format!("button `{label}` at ");
        let seen = self.desk.read("log").matches(&mark).count();
        self.wait_for(label, |log| Some(log.split(&mark).nth(seen + 2)?.lines().next()?.to_owned()))
    }

    fn xdotool(&self, arguments: &str) {
        assert!(
            Command::new("xdotool")
                .args(arguments.split(' '))
                .env("DISPLAY", &self.display)
                .status()
                .unwrap()
                .success()
        );
    }

    fn click(&self, label: &str) {
        self.xdotool(&format!("mousemove {}", self.find(label)));
        self.find(label);
        self.xdotool("click 1");
    }

    /// The timeline entry of a command that the simulation carried out.
    fn applied(&self, command: &str) -> String {
        self.wait_for(command, |log| {
            let (before, after) = log.split_once(&format!(" s  {command}"))?;
            let rest = after.lines().next().unwrap_or_default();
            Some(format!("(at_s: {}, command: {command}{rest})", before.rsplit(' ').next()?))
        })
    }

    fn figures(&self, mut viewer: Running) -> serde_json::Value {
        assert!(self.wait_for("exit", |_| viewer.0.try_wait().unwrap()).success());
        serde_json::from_str(&self.desk.read("out")).unwrap()
    }
}

#[test]
#[ignore = "needs Xvfb, xdotool and a Vulkan driver"]
fn clicks_on_outage_and_emergency_brake_act_on_the_simulation() {
    let screen = Screen::new();
    let overrides = ["duration_s=30", "platoons.0.leader=Constant(speed_mps: 20)"];
    let viewer =
        screen.open(&["platoon", "--json", "--exit-at-end", "--set", overrides[0], "--set", overrides[1]]);
    let mut timeline = Vec::new();
    for (label, command) in
        [("Outage", "Impair"), ("Restore", "Restore"), ("Emergency brake", "EmergencyBrake")]
    {
        screen.click(label);
        timeline.push(screen.applied(command));
        screen.find(label);
    }
    let figures = screen.figures(viewer);

    let platoon = &figures["platoons"][0];
    assert!(platoon["fallback_share"].as_f64() > Some(0.0) && platoon["max_headway_s"].as_f64() > Some(0.5));
    assert!(figures["notify_all_ms"].as_f64().is_some_and(|all_ms| all_ms < 250.0), "{figures}");
    assert_eq!(platoon["final_speed_mps"], 0.0);
    let timeline = format!("timeline=[{}]", timeline.join(", "));
    assert_eq!(figures["state_hash"], run("platoon", &[overrides[0], overrides[1], &timeline]).state_hash);
}

#[test]
#[ignore = "needs Xvfb and a Vulkan driver"]
fn the_window_gives_the_headless_hash_at_any_speed() {
    let screen = Screen::new();
    for speed in ["10", "1000"] {
        let viewer = screen.open(&["emergency-brake", "--json", "--exit-at-end", "--speed", speed]);
        assert_eq!(screen.figures(viewer)["state_hash"], run("emergency-brake", &[]).state_hash);
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn without_a_gpu_it_suggests_a_headless_run() {
    let screen = Screen::new();
    let mut viewer = screen.viewer("view", &["dos"]);
    viewer.env("VK_ICD_FILENAMES", screen.desk.path("none")).env("VK_DRIVER_FILES", screen.desk.path("none"));
    assert_refused(&outcome(&mut viewer), &["no usable GPU", "convoy run dos"]);
}

#[test]
#[ignore = "needs Xvfb, xdotool and a Vulkan driver"]
fn a_clicked_run_is_recorded_from_its_start_saved_and_taken_over() {
    let screen = Screen::new();
    let viewer =
        screen.open(&["platoon", "--json", "--exit-at-end", "--low-graphics", "--set", "duration_s=40"]);
    screen.click("Outage");
    screen.applied("Impair");
    screen.click("Record");
    screen.find("Stop recording");
    screen.click("Save as scenario");
    let live = screen.figures(viewer);
    assert_eq!(screen.desk.json(&["platoon-1.ron"])["state_hash"], live["state_hash"]);
    let replayed = screen.desk.convoy(&["replay", "platoon-1.mcap", "--json"]).stdout;
    assert_eq!(serde_json::from_str::<serde_json::Value>(&replayed).unwrap(), live);

    let _replay =
        screen.start("replay", &["platoon-1.mcap", "--at", "20", "--speed", "0.1", "--low-graphics"]);
    screen.click("Take over from here");
    screen.click("Play");
    screen.click("Restore");
    assert!(screen.applied("Restore").starts_with("(at_s: 2"));
}

#[test]
#[ignore = "needs Xvfb and a Vulkan driver"]
fn each_example_of_a_slot_runs_in_the_window_and_in_a_film() {
    for case in crate::examples::CASES {
        let screen = Screen { program: example(case.program).into(), ..Screen::new() };
        case.write_scenario(&screen.desk);
        let viewer =
            screen.open(&["own.ron", "--json", "--exit-at-end", "--speed", "1000", "--low-graphics"]);
        assert_eq!(screen.figures(viewer), case.json(&screen.desk, &["run", "own.ron", "--json"]));
        let film = ["own.ron", "-o", "own.gif", "--to", "0.2", "--size", "160x90", "--low-graphics"];
        assert_eq!(outcome(&mut screen.viewer("render", &film)).status, 0);
        assert!(std::fs::read(screen.desk.path("own.gif")).unwrap().starts_with(b"GIF89a"));
    }
}

#[test]
#[ignore = "needs Xvfb, xdotool and a Vulkan driver"]
fn each_tool_of_a_town_acts_where_the_picture_is_clicked() {
    let screen = Screen::new();
    // Seen from above, the picture's middle is the one car, which stands 20 m before the lights at the origin.
    let car = r#"(cars: 1, route: ["w_a"], start_m: 377.75, leader: Constant(speed_mps: 0))"#;
    screen
        .desk
        .write("town.ron", format!(r#"(version: 1, map: "avenue", duration_s: 1000, platoons: [{car}])"#));
    let _viewer = screen.open(&["town.ron", "--camera", "top", "--low-graphics", "--show", "coverage,links"]);
    screen.click("Town");
    for (tool, command) in
        [("Jammer", "Attack"), ("Unit", "AddUnit"), ("Outage", "ImpairZone"), ("Light", "SwitchLight")]
    {
        screen.click(tool);
        for step in ["mousemove 647 316", "click 1"] {
            screen.find(tool);
            screen.xdotool(step);
        }
        let entry = screen.applied(command);
        let number = |key| entry.split(key).nth(1)?.split([',', ')']).next()?.parse::<f64>().ok();
        let is_at_car = number("x_m: ")
            .zip(number("y_m: "))
            .is_some_and(|(x_m, y_m)| (x_m + 20.0).hypot(y_m + 1.6) < 1.0);
        assert!(is_at_car || entry.contains(r#"SwitchLight(light: "a")"#), "{entry}");
    }
}
