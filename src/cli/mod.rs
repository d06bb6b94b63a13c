//! Arguments, terminal output and exit status. Results go to standard output, all else to standard error.

mod args;
mod progress;
mod report;
mod studies;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::record::{ResultsFolder, summary_json};
use crate::scenario::{Error, Kind, Simulation, catalogue};
use args::{Action, Cli, RunArgs, ViewArgs};
use progress::Progress;

const EXPECTATION_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;

/// The whole `convoy` command.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().action.unwrap_or_else(|| Action::View(ViewArgs::default())) {
        Action::View(args) => view(&args),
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
    let mut results =
        args.out.as_deref().map(|folder| ResultsFolder::create(folder, &scenario)).transpose()?;
    let mut simulation = Simulation::new(&scenario);
    let mut progress = Progress::new(scenario.settings.duration_s, "s simulated");
    loop {
        if let Some(results) = &mut results {
            results.observe(&simulation)?;
        }
        if simulation.is_finished() {
            break;
        }
        simulation.step();
        progress.show(simulation.time_s());
    }
    drop(progress);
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

#[cfg(feature = "viewer")]
fn view(args: &ViewArgs) -> Result<ExitCode, Error> {
    let options = crate::viewer::Options { speed: args.speed, exit_at_end: args.exit_at_end };
    let summary = crate::viewer::open(args.scenario.load()?, options)?;
    if args.json { print(&summary_json(&summary)) } else { Ok(ExitCode::SUCCESS) }
}

#[cfg(not(feature = "viewer"))]
fn view(args: &ViewArgs) -> Result<ExitCode, Error> {
    let remedy = format!("use `convoy run {}`, or build with the default features", args.scenario.scenario);
    Err(Error::new("viewer", "this build has no viewer", remedy))
}
