//! Reads a study file, and checks every combination before anything runs.

use std::collections::BTreeSet;
use std::path::Path;

use super::plan::Plan;
use super::planning::plan;
use super::settings::{STUDY_VERSION, StudySettings};
use crate::metrics::Expectation;
use crate::scenario::{Kind, Registry, Scenario, Source, ron_file};
use crate::sim::check::{Invalid, Under};
use crate::sim::{Error, ErrorKind, ron_text};

/// A checked study: one scenario, with the settings and seeds to run it with.
pub struct Study {
    pub(super) plan: Plan,
    /// How another process opens it.
    pub(super) lasting_name: String,
    pub(super) quick: bool,
    scenario: Source,
    pub(super) registry: Registry,
}

impl Study {
    /// Loads a built-in study by its name, or a file by its path. `quick` and `seeds` are the flags of `convoy sweep`.
    /// A built-in name that ends in `-quick` is that study's quick form.
    pub fn load(name: &str, mut quick: bool, seeds: Option<u64>, registry: &Registry) -> Result<Self, Error> {
        let is_builtin = |name: &&str| Kind::Study.is_builtin(name);
        let name = name.strip_suffix("-quick").filter(is_builtin).inspect(|_| quick = true).unwrap_or(name);
        let source = Source::open(Kind::Study, name, Path::new("")).map_err(|invalid| invalid.at(name))?;
        let blame = |invalid: Invalid| ron_file::locate(&source, &invalid);
        let mut settings: StudySettings = ron_file::read(&source, STUDY_VERSION)?;
        if let Some(seeds) = seeds {
            (settings.seeds, settings.quick.seeds) = (seeds, seeds);
        }
        let folder = source.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let scenario = Source::open_scenario(&settings.scenario, folder, |invalid| {
            blame(Invalid { key: "scenario".into(), ..invalid })
        })?;
        let title = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy();
        let title = if quick { format!("{title}-quick") } else { title.into_owned() };
        let plan = plan(&settings, title, scenario.lasting_name(), quick).map_err(|invalid| match seeds {
            Some(_) if invalid.key.ends_with("seeds") => Error::new("--seeds", invalid.cause, invalid.remedy),
            _ => blame(invalid),
        })?;
        let mut study =
            Self { plan, lasting_name: source.lasting_name(), quick, scenario, registry: registry.clone() };
        study.plan.program = std::env::args_os()
            .next()
            .filter(|_| registry.has_own() && registry.code_version.is_none())
            .map(|name| name.to_string_lossy().into_owned());
        study.plan.fingerprint = study.check_combinations(&source)?;
        Ok(study)
    }

    pub(super) fn scenario(&self, combination: usize, step: Option<usize>) -> Result<Scenario, Error> {
        Scenario::from_source(
            self.scenario.clone(),
            &[&["expect=[]"], &self.plan.overrides(combination, step)[..]].concat(),
            &self.registry,
        )
    }

    /// Returns the fingerprint.
    fn check_combinations(&self, source: &Source) -> Result<String, Error> {
        let plan = &self.plan;
        let mut print = Fingerprint::default();
        let outline = Plan {
            name: String::new(),
            description: String::new(),
            scenario: String::new(),
            program: None,
            plots: Vec::new(),
            ..plan.clone()
        };
        print.add(env!("CARGO_PKG_VERSION"));
        print.add(ron_text::to_text(&outline));
        // A user's code changes without a new version, and a sweep must not mix its old results with the new.
        if let Some(version) = &self.registry.code_version {
            print.add(version);
        } else if self.registry.has_own() {
            let program = std::env::current_exe().and_then(std::fs::read).map_err(|error| {
                Error::new(
                    "this program",
                    format!("cannot read its own file: {error}"),
                    "leave it in place while it runs",
                )
                .of_kind(ErrorKind::Io)
            })?;
            print.add(program);
        }
        let wanted =
            |metric: &String| Expectation { metric: metric.clone(), at_least: Some(0.0), at_most: None };
        let metrics: Vec<Expectation> = plan.metrics.iter().map(wanted).collect();
        let mut shapes = BTreeSet::new();
        for combination in 0..plan.combinations() {
            let steps =
                plan.search_of(combination).map(|search| (0..search.steps.cases.len()).map(Some).collect());
            for step in steps.unwrap_or(vec![None]) {
                let named = plan
                    .columns()
                    .zip(plan.labels(combination, step))
                    .map(|(axis, label)| format!(", {axis} {label}"));
                let scenario = self
                    .scenario(combination, step)
                    .map_err(|error| error.during(source.name.clone() + &named.collect::<String>()))?;
                print.add_scenario(&scenario);
                let shape = scenario.shape();
                if shapes.insert(shape.clone()) {
                    let until = plan.search.as_ref().map_or(&[][..], |search| &search.until);
                    for (key, checks) in
                        [("metrics", &metrics[..]), ("expect", &plan.expect), ("search.until", until)]
                    {
                        Expectation::check_all(checks, &shape)
                            .under(key)
                            .map_err(|invalid| ron_file::locate(source, &invalid))?;
                    }
                }
            }
        }
        Ok(format!("{:016x}", print.0))
    }
}

/// FNV-1a, which every build computes alike.
struct Fingerprint(u64);

impl Default for Fingerprint {
    fn default() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }
}

impl Fingerprint {
    fn add(&mut self, text: impl AsRef<[u8]>) {
        self.0 = text
            .as_ref()
            .iter()
            .fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    }

    /// Files count by what they hold, so that shards may run from different folders.
    fn add_scenario(&mut self, scenario: &Scenario) {
        let mut text = scenario.to_ron();
        for file in &scenario.attachments {
            text = text.replace(ron_text::to_text(&file.name).trim_end(), "\"\"");
            self.add(&file.text);
        }
        self.add(&text);
    }
}
