//! The scenario that stands for a SUMO configuration or for a map, when one of those is run directly.

use std::path::Path;

use super::builtin::Kind;
use super::source::Source;
use crate::import::maps::{Foreign, foreign};
use crate::import::sumo::Configuration;
use crate::sim::check::{Invalid, MAX_TIME_S};
use crate::sim::{CONTROL_PERIOD_S, Error, ron_text};

/// A configuration without an end runs until its last vehicle has arrived, or for this long.
const OPEN_END_S: f64 = 86_400.0;

impl Source {
    /// Whether a name that is given as a scenario is that of a network.
    pub fn is_bare_map(name_or_path: &str) -> bool {
        !Kind::Scenario.is_builtin(name_or_path) && foreign(Path::new(name_or_path)) == Some(Foreign::Map)
    }

    /// A scenario, or a file that one can stand for. `blame` places the error of a scenario that cannot be read.
    pub fn open_scenario(
        name_or_path: &str,
        folder: &Path,
        blame: impl FnOnce(Invalid) -> Error,
    ) -> Result<Self, Error> {
        let is_built_in = Kind::Network.is_builtin(name_or_path);
        let path = if is_built_in { name_or_path.into() } else { folder.join(name_or_path) };
        let (text, notes) = match foreign(&path).filter(|_| !Kind::Scenario.is_builtin(name_or_path)) {
            None => return Self::open(Kind::Scenario, name_or_path, folder).map_err(blame),
            Some(Foreign::SumoConfiguration) => of_configuration(Configuration::read(&path)?),
            Some(Foreign::Map) => {
                let map = path.file_name().unwrap_or_default().to_string_lossy();
                let map = quoted(&if is_built_in { map.into_owned() } else { format!("./{map}") });
                (
                    format!(
                        "(version: 1, map: {map}, duration_s: 300, platoons: [(cars: 5)], traffic: (trips_per_hour: 600))"
                    ),
                    Vec::new(),
                )
            }
        };
        let absolute = std::path::absolute(&path).unwrap_or_else(|_| path.clone());
        Ok(Self {
            path: Some(absolute).filter(|_| !is_built_in),
            stand_in: Some(notes),
            ..Self::from_text(&path.to_string_lossy(), &text)
        })
    }
}

fn quoted(value: &impl serde::Serialize) -> String {
    ron_text::to_text(value)
}

fn of_configuration(configuration: Configuration) -> (String, Vec<String>) {
    let Configuration {
        network,
        routes,
        additional,
        begin_s,
        end_s,
        step_s,
        seed,
        ignores_route_errors,
        mut notes,
    } = configuration;
    if step_s.is_some_and(|step_s| step_s > CONTROL_PERIOD_S) {
        notes.push(format!(
            "the run takes steps of {CONTROL_PERIOD_S} s, which is the longest that drivers allow"
        ));
    }
    let text = format!(
        "(version: 1, map: {}, seed: {}, duration_s: {}, step_s: {}, traffic: (routes: {}, additional: {}, begin_s: {begin_s}, \
         skip_broken_routes: {ignores_route_errors}, until_empty: {}))",
        quoted(&Path::new(".").join(network)),
        seed.unwrap_or(1),
        end_s.map_or(OPEN_END_S, |end_s| (end_s - begin_s).min(MAX_TIME_S)),
        step_s.unwrap_or(CONTROL_PERIOD_S).min(CONTROL_PERIOD_S),
        quoted(&routes),
        quoted(&additional),
        end_s.is_none(),
    );
    (text, notes)
}
