//! Arguments, terminal output and exit status. Results go to standard output, all else to standard error.

mod args;
mod emulating;
mod interrupt;
mod maps;
#[cfg_attr(not(feature = "viewer"), path = "no_pictures.rs")]
mod pictures;
mod progress;
mod report;
mod running;
mod shared_args;
mod studies;
mod terminal;
mod viewing;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::record::summary_json;
use crate::scenario::{Kind, Registry, catalogue};
use crate::sim::{Error, SimTime};
use args::{Action, Cli};
use terminal::{BAD_INPUT, log, print};
use viewing::{ReplayArgs, open_recording};

/// The whole `convoy` command.
pub fn main() -> ExitCode {
    Registry::new().main()
}

impl Registry {
    /// Runs Convoy's command line on the program's arguments, with the names of this registry. Return the result
    /// from your `main`.
    pub fn main(self) -> ExitCode {
        dispatch(&self, std::env::args_os().collect())
    }

    /// The same on a list of arguments, for a command line that an interpreter starts. The first is the path of the
    /// script that starts it, which a study's jobs on Slurm call.
    pub fn main_with(mut self, arguments: Vec<OsString>) -> ExitCode {
        self.launcher = arguments.first().map(PathBuf::from);
        dispatch(&self, arguments)
    }
}

fn dispatch(registry: &Registry, arguments: Vec<OsString>) -> ExitCode {
    let arguments = match arguments.len() {
        0 | 1 => ["convoy", "view", "platoon"].map(OsString::from).into(),
        _ => arguments,
    };
    let outcome = match Cli::parse_from(arguments).action {
        Action::View(args) => pictures::view(&args, registry),
        Action::Replay(args) => replay(&args, registry),
        Action::Render(args) => pictures::render(&args, registry),
        Action::Run(args) => running::run(&args, registry),
        Action::Emulate(args) => emulating::emulate(&args, registry),
        Action::Completions { shell } => completions(shell),
        Action::Check(args) => args.load(registry).and_then(|scenario| print(&scenario.to_ron())),
        Action::Sweep(args) => studies::sweep(&args, registry),
        Action::Merge(args) => studies::merge(&args),
        Action::Map(args) => maps::describe(&args),
        Action::List => list(registry),
    };
    outcome.unwrap_or_else(|error| {
        log(format_args!("error: {error}"));
        ExitCode::from(BAD_INPUT)
    })
}

fn completions(shell: clap_complete::Shell) -> Result<ExitCode, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "convoy", &mut script);
    print(&String::from_utf8_lossy(&script))
}

fn list(registry: &Registry) -> Result<ExitCode, Error> {
    let mut sections = Vec::new();
    for (title, kind) in [
        ("Scenarios", Kind::Scenario),
        ("Maps", Kind::Map),
        ("Maps with junctions", Kind::Network),
        ("Drive cycles", Kind::Cycle),
        ("Studies, each also as NAME-quick", Kind::Study),
    ] {
        let lines = catalogue(kind).into_iter().map(|(name, about)| format!("  {name:<22}{about}\n"));
        sections.push(format!("{title}\n{}", lines.collect::<String>()));
    }
    sections.push(format!("Controllers: {}\n", registry.controllers.names().join(", ")));
    sections.push(format!("Beacon policies: {}\n", registry.policies.names().join(", ")));
    let applications = Some(registry.applications.names()).filter(|names| !names.is_empty());
    sections.extend(applications.map(|names| format!("Applications: {}\n", names.join(", "))));
    print(&sections.join("\n"))
}

fn replay(args: &ReplayArgs, registry: &Registry) -> Result<ExitCode, Error> {
    let mut recording = open_recording(&args.file, registry)?;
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
        if let Some(warning) = recording.scenario.stale_files() {
            terminal::log(format_args!("warning: {warning}"));
        }
    }
    match (args.json, &args.save_scenario) {
        (true, _) => print(&summary_json(&recording.frame_at(at.unwrap_or(end))?.summary)),
        (false, Some(_)) => Ok(ExitCode::SUCCESS),
        (false, None) => pictures::replay(args, recording),
    }
}
