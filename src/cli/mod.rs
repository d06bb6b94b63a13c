//! Arguments, terminal output and exit status. Results go to standard output, all else to standard error.

mod args;
#[cfg_attr(not(feature = "viewer"), path = "no_pictures.rs")]
mod pictures;
mod progress;
mod report;
mod studies;
mod viewing;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use crate::record::{Recorder, Recording, ResultsFolder, summary_json};
use crate::scenario::{Error, Kind, Simulation, catalogue};
use crate::sim::SimTime;
use args::{Action, Cli, RunArgs, overwrite};
use progress::Progress;
use viewing::ReplayArgs;

const EXPECTATION_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;

/// The whole `convoy` command.
pub fn main() -> ExitCode {
    let is_bare = std::env::args_os().len() == 1;
    let outcome =
        match if is_bare { Cli::parse_from(["convoy", "view", "platoon"]) } else { Cli::parse() }.action {
            Action::View(args) => pictures::view(&args),
            Action::Replay(args) => replay(&args),
            Action::Render(args) => pictures::render(&args),
            Action::Run(args) => run(&args),
            Action::Check(args) => args.load().and_then(|scenario| print(&scenario.to_ron())),
            Action::Sweep(args) => studies::sweep(&args),
            Action::Merge(args) => studies::merge(&args),
            Action::List => list(),
        };
    outcome.unwrap_or_else(|error| {
        log(format_args!("error: {error}"));
        ExitCode::from(BAD_INPUT)
    })
}

/// A reader that stops early, such as `head`, is no failure.
fn print(text: &str) -> Result<ExitCode, Error> {
    match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new("standard output", error, "send it to a file with free space"))
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}

fn log(line: std::fmt::Arguments) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{line}");
}

fn run(args: &RunArgs) -> Result<ExitCode, Error> {
    let scenario = args.scenario.load()?;
    // First, since making the folder deletes its earlier results.
    let recording = args.recording.record.as_deref();
    let mut recorder = recording
        .map(|path| Recorder::create(path, &scenario, overwrite(args.recording.force)))
        .transpose()?;
    let results = args.out.as_deref().map(|folder| ResultsFolder::create(folder, &scenario)).transpose();
    let mut results =
        results.inspect_err(|_| _ = recording.filter(|_| !args.recording.force).map(std::fs::remove_file))?;
    let mut simulation = Simulation::new(&scenario);
    let mut progress = Progress::new(scenario.settings.duration_s, "s simulated");
    loop {
        results.iter_mut().try_for_each(|results| results.observe(&simulation))?;
        recorder.iter_mut().try_for_each(|recorder| recorder.observe(&simulation))?;
        if simulation.is_finished() {
            break;
        }
        simulation.step();
        progress.show(simulation.time_s());
    }
    drop(progress);
    recorder.map(Recorder::finish).transpose()?;
    let summary = simulation.summary();
    if let Some(results) = results {
        results.finish(&summary)?;
    }
    if args.json {
        for verdict in summary.expectations.iter().filter(|verdict| !verdict.passed) {
            log(format_args!("failed: {verdict}"));
        }
    }
    print(&if args.json { summary_json(&summary) } else { report::text(&summary, &scenario) })?;
    Ok(if summary.passed() { ExitCode::SUCCESS } else { ExitCode::from(EXPECTATION_FAILED) })
}

fn list() -> Result<ExitCode, Error> {
    let mut sections = Vec::new();
    for (title, kind) in [
        ("Scenarios", Kind::Scenario),
        ("Maps", Kind::Map),
        ("Drive cycles", Kind::Cycle),
        ("Studies, each also as NAME-quick", Kind::Study),
    ] {
        let lines = catalogue(kind).into_iter().map(|(name, about)| format!("  {name:<22}{about}\n"));
        sections.push(format!("{title}\n{}", lines.collect::<String>()));
    }
    print(&sections.join("\n"))
}

fn open_recording(path: &Path) -> Result<Recording, Error> {
    let recording = Recording::open(path)?;
    if recording.was_cut {
        log(format_args!("note: {}", recording.cut_note()));
    }
    Ok(recording)
}

fn replay(args: &ReplayArgs) -> Result<ExitCode, Error> {
    let mut recording = open_recording(&args.file)?;
    let (end, at) = (recording.end(), args.at.map(SimTime::from_secs));
    if at > Some(end) {
        return Err(Error::new(
            "--at",
            format!("the recording ends at {} s", end.secs()),
            "choose an earlier time",
        ));
    }
    if let Some(path) = &args.save_scenario {
        recording.scenario.as_steered(&recording.marks.commands, end).save_new(path)?;
    }
    match (args.json, &args.save_scenario) {
        (true, _) => print(&summary_json(&recording.frame_at(at.unwrap_or(end))?.summary)),
        (false, Some(_)) => Ok(ExitCode::SUCCESS),
        (false, None) => pictures::replay(args, recording),
    }
}
