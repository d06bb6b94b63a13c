//! Times Convoy and established simulators on the same cases, in one run: `cargo bench [NAME]`.
//!
//! It needs Debian's `time`, `sumo`, `g++`, `libns3-dev`, `libgsl-dev` and `libsqlite3-dev`.

mod emulation;
mod fork;
mod memory;
mod radio;
mod recording;
mod towns;
mod traffic;

use std::error::Error;
use std::path::Path;
use std::process::Command;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

fn main() -> Outcome {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let benchmarks: [(&str, fn() -> Outcome); 11] = [
        ("fork", fork::cost),
        ("crowd", emulation::crowd),
        ("trace", memory::trace),
        ("day", memory::day),
        ("recording", recording::cost),
        ("ns3", radio::against_ns3),
        ("scale", radio::scale),
        ("sumo", traffic::against_sumo),
        ("towns", towns::against_sumo),
        ("buildings", towns::buildings),
        ("beaconing", traffic::beaconing),
    ];
    for (name, benchmark) in benchmarks {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            benchmark()?;
        }
    }
    Ok(())
}

struct Usage {
    cpu_s: f64,
    peak_mb: f64,
    output: String,
}

/// The mean CPU time of a whole process over some runs, and its peak memory.
fn measure(program: &Path, arguments: &[String], runs: u32) -> Outcome<Usage> {
    let log = Path::new(SCRATCH).join("usage.txt");
    let repeat = format!("for run in $(seq {runs}); do \"$@\" || [ $? = 1 ] || exit 2; done");
    let mut command = Command::new("time");
    command
        .args(["-f", "%U %S %M", "-o"])
        .arg(&log)
        .args(["sh", "-c", &repeat, "sh"])
        .arg(program)
        .args(arguments);
    let finished = command.output().map_err(|error| format!("cannot run GNU time: {error}"))?;
    if !finished.status.success() {
        return Err(
            format!("{} failed: {}", program.display(), String::from_utf8_lossy(&finished.stderr)).into()
        );
    }
    let figures: Vec<f64> =
        std::fs::read_to_string(log)?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let output = String::from_utf8(finished.stdout)?;
    let output = output[..output.len() / runs as usize].to_owned();
    Ok(Usage { cpu_s: (figures[0] + figures[1]) / f64::from(runs), peak_mb: figures[2] / 1_024.0, output })
}

fn convoy(scenario: &str, overrides: &[String], runs: u32) -> Outcome<(Usage, serde_json::Value)> {
    let sets = overrides.iter().flat_map(|setting| ["--set", setting]);
    let arguments: Vec<String> =
        ["run", scenario, "--json"].into_iter().chain(sets).map(str::to_owned).collect();
    let usage = measure(Path::new(env!("CARGO_BIN_EXE_convoy")), &arguments, runs)?;
    let figures = serde_json::from_str(&usage.output)?;
    Ok((usage, figures))
}
