//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::studies::{MergeArgs, SweepArgs};
use super::viewing::{RenderArgs, ReplayArgs, ViewArgs};
use crate::record::Overwrite;
use crate::scenario::{Error, Scenario};

/// A 3D connected-vehicle simulator. Without a command, it opens the viewer on `platoon`.
#[derive(Parser)]
#[command(
    name = "convoy",
    version,
    after_help = "\
Examples:
  convoy run outage
  convoy run emergency-brake --set platoons.0.cars=50 --seed 7 --json
  convoy view platoon --set 'platoons.0.leader=Cycle(\"trip.csv\")'
  convoy view outage --versus radio.tech=NrMode2 --record demo.mcap
  convoy render demo.mcap -o demo.mp4 --from 15 --to 45 --overlay
  convoy sweep emergency-quick --out results

Exit status: 0 done, 1 an `expect` check failed, 2 bad input or no display."
)]
pub struct Cli {
    #[command(subcommand)]
    pub action: Action,
}

#[derive(Subcommand)]
pub enum Action {
    /// Watch a scenario in 3D and steer it from the panel
    View(ViewArgs),
    /// Run a scenario without a window and print its figures
    Run(RunArgs),
    /// Check a scenario and print it with every default filled in
    Check(ScenarioArgs),
    /// Scrub through a recording, and take over from any instant
    Replay(ReplayArgs),
    /// Draw a scenario or a recording into a PNG, GIF or MP4, without a window
    Render(RenderArgs),
    /// Run a study: many settings and seeds, with statistics and a report
    Sweep(SweepArgs),
    /// Join the shards of a study, and write its tables and report
    Merge(MergeArgs),
    /// List the built-in scenarios, maps, drive cycles and studies
    List,
}

#[derive(Args)]
pub struct ScenarioArgs {
    /// The name of a built-in scenario, or the path of a .ron file
    pub scenario: String,
    /// Use this seed instead of the scenario's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Change one setting: a dotted key and a RON value, such as radio.power_dbm=10
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub overrides: Vec<String>,
}

impl ScenarioArgs {
    pub fn load(&self) -> Result<Scenario, Error> {
        let overrides: Vec<&str> = self.overrides.iter().map(String::as_str).collect();
        let scenario = Scenario::load(&self.scenario, &overrides)?;
        let seed = self.seed.unwrap_or(scenario.settings.seed);
        Ok(scenario.with_seed(seed))
    }
}

#[derive(Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub scenario: ScenarioArgs,
    /// Print the figures as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Write CSV series, the summary and the resolved scenario into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub recording: RecordArgs,
}

#[derive(Args)]
pub struct RecordArgs {
    /// Write the run to an MCAP file, for `convoy replay` and `convoy render`
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long, requires = "record")]
    pub force: bool,
}

pub fn overwrite(force: bool) -> Overwrite {
    if force { Overwrite::Allowed } else { Overwrite::Refused }
}
