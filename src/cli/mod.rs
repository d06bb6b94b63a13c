//! Arguments, terminal output and exit status. Results go to standard output, all else to standard error.

mod args;
mod report;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};

use crate::record::{ResultsFolder, summary_json};
use crate::scenario::{Error, Kind, Simulation, catalogue};
use args::{Action, Cli, RunArgs, ViewArgs};

const EXPECTATION_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;

/// The whole `convoy` command.
pub fn main() -> ExitCode {
    let outcome = match Cli::parse().action.unwrap_or_else(|| Action::View(ViewArgs::default())) {
        Action::View(args) => view(&args),
        Action::Run(args) => run(&args),
        Action::Check(args) => args.load().and_then(|scenario| print(&scenario.to_ron())),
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
    let mut progress = Progress::new(scenario.settings.duration_s);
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
    for (title, kind) in [("Scenarios", Kind::Scenario), ("Maps", Kind::Map), ("Drive cycles", Kind::Cycle)] {
        let lines = catalogue(kind)?.into_iter().map(|(name, about)| format!("  {name:<22}{about}\n"));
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

/// Silent on a short run. Then a bar on a terminal, or a line now and then in a log.
struct Progress {
    duration_s: f64,
    bar: ProgressBar,
    started: Instant,
    next_report: Duration,
}

impl Progress {
    fn new(duration_s: f64) -> Self {
        let style = ProgressStyle::with_template("{bar:40} {pos} of {len} s simulated, {eta} left");
        let bar = ProgressBar::new(duration_s.ceil() as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_finish(indicatif::ProgressFinish::AndClear);
        let next_report = Duration::from_secs(if bar.is_hidden() { 5 } else { 1 });
        Self { duration_s, bar, started: Instant::now(), next_report }
    }

    fn show(&mut self, time_s: f64) {
        let elapsed = self.started.elapsed();
        if elapsed < self.next_report {
            return;
        }
        if self.bar.is_hidden() {
            log(format_args!("{time_s:.0} of {:.0} s simulated", self.duration_s));
            self.next_report = elapsed + Duration::from_secs(10);
        } else {
            self.bar.set_position(time_s as u64);
            self.next_report = elapsed + Duration::from_millis(100);
        }
    }
}
