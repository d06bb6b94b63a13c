//! Reads and checks files, spawns the world, and applies commands.

mod background;
mod builtin;
mod command;
mod cycle_file;
mod error;
mod fault;
mod outline;
mod overrides;
mod parked;
mod platoon;
pub mod ron_file;
mod saving;
mod settings;
mod simulation;
mod source;
mod spawn;

use std::path::Path;

pub use builtin::Kind;
pub use command::Command;
pub use error::Error;
pub use fault::Fault;
pub use settings::Settings;
pub use simulation::Simulation;

use crate::driving::DriveCycle;
use crate::road::{MAP_VERSION, MapSettings, Road};
use crate::sim::Census;
use crate::sim::check::{Checked, Invalid, Under};
use overrides::Override;
use platoon::{Lineup, PlatoonSettings};
use settings::SCENARIO_VERSION;
pub use source::{Attachment, Source};

/// A checked description of a run, with its map and drive cycles loaded.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) name: String,
    pub(crate) settings: Settings,
    pub(crate) road: Road,
    lineups: Vec<Lineup>,
    background: background::Plan,
    pub(crate) census: Census,
    /// The map and the cycles, as they were read.
    pub(crate) attachments: Vec<Attachment>,
}

impl Scenario {
    /// Loads a built-in scenario by its name, or a file by its path.
    ///
    /// Each override is a `key=value` as `--set` takes it, such as `platoons.0.cars=20`.
    pub fn load(name_or_path: &str, overrides: &[&str]) -> Result<Self, Error> {
        let source = Source::open(Kind::Scenario, name_or_path, Path::new(""))
            .map_err(|invalid| Error::new(name_or_path, invalid.cause, invalid.remedy))?;
        Loader::new(source, overrides)?.load()
    }

    /// Reads a scenario from RON text. Its paths start from the working folder.
    pub fn from_ron(text: &str, overrides: &[&str]) -> Result<Self, Error> {
        Loader::new(Source::from_text("scenario", text), overrides)?.load()
    }

    /// The same scenario with another seed.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// The same scenario with some settings changed, as by `--set`.
    pub(crate) fn changed(&self, overrides: &[&str]) -> Result<Self, Error> {
        Self::unpack(&self.name, &self.to_ron(), &self.attachments, overrides)
    }

    /// Reads a scenario whose map and cycles need not be on disk.
    pub(crate) fn unpack(
        name: &str,
        text: &str,
        attachments: &[Attachment],
        overrides: &[&str],
    ) -> Result<Self, Error> {
        Loader { attachments: attachments.to_vec(), ..Loader::new(Source::from_text(name, text), overrides)? }
            .load()
    }

    pub(crate) fn from_source(source: Source, overrides: &[&str]) -> Result<Self, Error> {
        Loader::new(source, overrides)?.load()
    }

    /// Whether the map plays no part: no car drives on it, or stands in its lanes.
    pub(crate) fn is_off_road(&self) -> bool {
        self.census.vehicles == 0
            && (self.census.moving > 0 || self.settings.parked.layout != parked::Layout::Lanes)
    }

    /// One setting as RON, on one line.
    pub(crate) fn value_of(&self, key: &str) -> String {
        let text = self.to_ron();
        let value = &text[outline::Node::parse(&text).find(key).0.bytes.clone()];
        value.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(").replace(", )", ")")
    }

    /// The scenario as RON, with every default filled in and every path absolute.
    pub fn to_ron(&self) -> String {
        ron_file::to_text(&self.settings)
    }
}

/// Each built-in file of a kind, with a line about it.
pub fn catalogue(kind: Kind) -> Vec<(&'static str, &'static str)> {
    let about = |text: &'static str| match kind {
        Kind::Cycle => text.lines().next().unwrap_or_default().trim_matches(['#', ' ']),
        _ => text[outline::Node::parse(text).find("description").0.bytes.clone()].trim_matches('"'),
    };
    kind.builtins().iter().map(|&(name, text)| (name, about(text))).collect()
}

/// Knows where each setting came from: to blame the right place, and to find relative paths.
struct Loader<'a> {
    source: Source,
    overrides: Vec<Override<'a>>,
    attachments: Vec<Attachment>,
}

impl<'a> Loader<'a> {
    fn new(source: Source, overrides: &[&'a str]) -> Result<Self, Error> {
        let overrides = overrides.iter().map(|setting| Override::parse(setting));
        Ok(Self { source, overrides: overrides.collect::<Result<_, _>>()?, attachments: Vec::new() })
    }

    fn load(mut self) -> Result<Scenario, Error> {
        let mut settings: Settings = ron_file::read(&self.source, SCENARIO_VERSION)?;
        for setting in &self.overrides {
            settings = setting.apply(&settings)?;
        }
        self.blame(settings.check())?;
        let road = self.load_road(&mut settings.map)?;
        let mut lineups = Vec::new();
        for (index, platoon) in settings.platoons.iter_mut().enumerate() {
            lineups.push(self.line_up(index, platoon, &road)?);
        }
        self.blame(platoon::check_no_overlap(&settings.platoons, &lineups, &road))?;
        let background = self.blame(background::Plan::new(&settings.traffic, &road).under("traffic"))?;
        let census = settings.census(background.vehicles(), 0);
        self.blame(settings.check_cars(census))?;
        Ok(Scenario {
            name: self.source.name,
            settings,
            road,
            lineups,
            background,
            census,
            attachments: self.attachments,
        })
    }

    fn load_road(&mut self, name: &mut String) -> Result<Road, Error> {
        let source = self.open(Kind::Map, "map", name)?;
        let map: MapSettings = ron_file::read(&source, MAP_VERSION)?;
        map.build().map_err(|invalid| ron_file::locate(&source, &invalid))
    }

    fn line_up(&mut self, index: usize, platoon: &mut PlatoonSettings, road: &Road) -> Result<Lineup, Error> {
        let profile = platoon.leader.build(&platoon.control, |name| {
            let source = self.open(Kind::Cycle, &format!("platoons.{index}.leader"), name)?;
            Ok(DriveCycle::new(&cycle_file::read(&source, &platoon.cycle)?, platoon.cycle.repeats))
        })?;
        self.blame(platoon.line_up(profile, road).under(index).under("platoons"))
    }

    /// Opens the file that the setting at `key` names, and makes that name absolute.
    fn open(&mut self, kind: Kind, key: &str, name: &mut String) -> Result<Source, Error> {
        if let Some(attached) =
            self.attachments.iter().find(|attached| attached.kind == kind && attached.name == *name)
        {
            return Ok(Source::from_text(name, &attached.text));
        }
        let beside_scenario = self.source.path.is_some() && self.setter_of(key).is_none();
        let folder = Path::new(&self.source.name).parent().filter(|_| beside_scenario);
        let source = self.blame(Source::open(kind, name, folder.unwrap_or(Path::new(""))).under(key))?;
        *name = source.lasting_name();
        if !self.attachments.iter().any(|attached| attached.kind == kind && attached.name == *name) {
            self.attachments.push(Attachment { kind, name: name.clone(), text: source.text.clone() });
        }
        Ok(source)
    }

    fn setter_of(&self, key: &str) -> Option<&Override<'a>> {
        self.overrides.iter().rfind(|setting| setting.covers(key))
    }

    fn blame<T>(&self, checked: Checked<T>) -> Result<T, Error> {
        checked.map_err(|invalid: Invalid| match self.setter_of(&invalid.key) {
            Some(setting) => setting.error(format!("`{}`: {}", invalid.key, invalid.cause), invalid.remedy),
            None => ron_file::locate(&self.source, &invalid),
        })
    }
}
