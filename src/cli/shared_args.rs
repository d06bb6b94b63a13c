//! The flags that several commands have.

use std::path::PathBuf;

use clap::Args;

use crate::record::Overwrite;
use crate::scenario::{Registry, Scenario, Source};
use crate::sim::Error;

#[derive(Args)]
pub struct ScenarioArgs {
    /// The name of a built-in scenario, or the path of a .ron file, a .sumocfg or a network's map
    pub scenario: String,
    /// Use this seed instead of the scenario's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// On a network, keep this many cars on random trips. On a bare map they are all its traffic
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub cars: Option<u32>,
    /// Change one setting: a dotted key and a RON value, such as radio.power_dbm=10
    #[arg(long = "set", value_name = "KEY=VALUE")]
    overrides: Vec<String>,
}

impl ScenarioArgs {
    /// Those that `--cars` stands for, and then those of `--set`.
    pub fn overrides(&self) -> Vec<String> {
        let alone = ["platoons=[]", "traffic.trips_per_hour=0", "traffic.truck_share=0"].map(str::to_owned);
        let alone = alone.into_iter().filter(|_| self.cars.is_some() && Source::is_bare_map(&self.scenario));
        alone
            .chain(self.cars.map(|cars| format!("traffic.cars={cars}")))
            .chain(self.overrides.clone())
            .collect()
    }

    pub fn load(&self, registry: &Registry) -> Result<Scenario, Error> {
        let overrides = self.overrides();
        let overrides: Vec<&str> = overrides.iter().map(String::as_str).collect();
        let scenario = registry.load(&self.scenario, &overrides)?;
        let seed = self.seed.unwrap_or(scenario.settings.seed);
        Ok(scenario.with_seed(seed))
    }
}

#[derive(Args)]
pub struct RecordArgs {
    /// Write the run to an MCAP file, for `convoy replay` and `convoy render`
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Replace output files that exist
    #[arg(long)]
    pub force: bool,
}

pub fn overwrite(force: bool) -> Overwrite {
    if force { Overwrite::Allowed } else { Overwrite::Refused }
}
