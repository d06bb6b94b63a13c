//! The ways to open a scenario, and to write it out again.

use std::path::Path;

use super::loaded::Scenario;
use super::loader::Loader;
use super::outline;
use super::registry::Registry;
use super::source::{Attachment, Source};
use crate::mobility::parked;
use crate::sim::{Error, ron_text};

impl Scenario {
    /// Loads a built-in scenario by its name, or a file by its path. That file may also be a SUMO configuration, or a
    /// network's map, which gets random traffic and one platoon.
    ///
    /// Each override is a `key=value` as `--set` takes it, such as `platoons.0.cars=20`.
    pub fn load(name_or_path: &str, overrides: &[&str]) -> Result<Self, Error> {
        Registry::new().load(name_or_path, overrides)
    }

    /// Reads a scenario from RON text. Its paths start from the working folder.
    pub fn from_ron(text: &str, overrides: &[&str]) -> Result<Self, Error> {
        Registry::new().load_ron(text, overrides)
    }

    /// The same scenario with another seed.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// The same scenario with some settings changed, as by `--set`.
    pub fn changed(&self, overrides: &[&str]) -> Result<Self, Error> {
        let mut loader =
            Loader::new(Source::from_text(&self.name, &self.to_ron()), overrides, &self.registry)?;
        loader.attachments = self.attachments.clone();
        loader.load()
    }

    /// Reads the scenario of a recording, which needs no file on disk. One with a trace or a network can only be shown,
    /// until it is [changed](Self::changed).
    pub(crate) fn unpack(
        name: &str,
        text: &str,
        attachments: &[Attachment],
        registry: &Registry,
    ) -> Result<Self, Error> {
        let mut loader = Loader::new(Source::from_text(name, text), &[], registry)?;
        (loader.attachments, loader.only_to_show) = (attachments.to_vec(), true);
        loader.load()
    }

    pub(crate) fn from_source(
        source: Source,
        overrides: &[&str],
        registry: &Registry,
    ) -> Result<Self, Error> {
        Loader::new(source, overrides, registry)?.load()
    }

    /// Whether the map plays no part: no car drives on it, or stands in its lanes.
    pub(crate) fn is_off_road(&self) -> bool {
        self.town.is_none()
            && self.census.vehicles == 0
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
        ron_text::to_text(&self.settings)
    }
}

impl Registry {
    /// As [`Scenario::load`], for a scenario that may use the names of this registry.
    pub fn load(&self, name_or_path: &str, overrides: &[&str]) -> Result<Scenario, Error> {
        let source = Source::open_scenario(name_or_path, Path::new(""), |invalid| invalid.at(name_or_path))?;
        Scenario::from_source(source, overrides, self)
    }

    /// As [`Scenario::from_ron`], for a scenario that may use the names of this registry.
    pub fn load_ron(&self, text: &str, overrides: &[&str]) -> Result<Scenario, Error> {
        Scenario::from_source(Source::from_text("scenario", text), overrides, self)
    }
}
