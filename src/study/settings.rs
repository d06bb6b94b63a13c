//! The study file.

use ron::value::RawValue;
use serde::{Deserialize, Serialize};

use crate::metrics::Expectation;

pub const STUDY_VERSION: u32 = 1;

#[derive(Clone, Debug, Deserialize)]
#[serde(rename = "Study", deny_unknown_fields)]
pub struct StudySettings {
    pub version: u32,
    #[serde(default)]
    pub description: String,
    pub scenario: String,
    /// Each a `key=value`, as `--set` takes it.
    #[serde(default)]
    pub set: Vec<String>,
    #[serde(default)]
    pub axes: Vec<AxisSettings>,
    #[serde(default = "default_seeds")]
    pub seeds: u64,
    #[serde(default = "default_first_seed")]
    pub first_seed: u64,
    #[serde(default = "default_metrics")]
    pub metrics: Vec<String>,
    #[serde(default)]
    pub search: Option<SearchSettings>,
    /// For every run. The scenario's own checks are not made.
    #[serde(default)]
    pub expect: Vec<Expectation>,
    #[serde(default)]
    pub plots: Vec<Plot>,
    #[serde(default)]
    pub quick: Quick,
}

fn default_seeds() -> u64 {
    10
}

fn default_first_seed() -> u64 {
    1
}

fn default_metrics() -> Vec<String> {
    ["collisions", "min_gap_m", "tet_s", "notify_all_ms", "flow_veh_h", "pdr", "cbr"]
        .map(str::to_owned)
        .into()
}

/// Either one key with its values, or named cases that may each set several.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct AxisSettings {
    /// The column's name; by default, the key.
    pub name: Option<String>,
    pub key: Option<String>,
    /// What the key is set to, with `{}` for the value.
    pub template: Option<String>,
    pub values: Vec<Box<RawValue>>,
    pub cases: Vec<Case>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub label: String,
    #[serde(default)]
    pub set: Vec<String>,
    /// Whether the study's search applies to it.
    #[serde(default = "yes")]
    pub search: bool,
}

fn yes() -> bool {
    true
}

/// Steps a key from one value toward another, until every seed meets some checks.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SearchSettings {
    #[serde(default)]
    pub name: Option<String>,
    pub key: String,
    #[serde(default)]
    pub template: Option<String>,
    pub from: f64,
    pub to: f64,
    pub step: f64,
    pub until: Vec<Expectation>,
}

/// The runs of every axis that a plot does not name are pooled.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plot {
    pub x: String,
    /// A metric, or the search's name.
    pub y: String,
    /// The axes whose values get a line each.
    #[serde(default)]
    pub by: Vec<String>,
    /// Axes and the labels to keep of them.
    #[serde(default)]
    pub only: Vec<(String, String)>,
    #[serde(default)]
    pub statistic: Statistic,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Statistic {
    /// With its 95 % interval.
    #[default]
    Mean,
    /// With the quartiles.
    Median,
    InterquartileMean,
}

/// The quick form keeps the first and the last value of each axis.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Quick {
    pub seeds: u64,
    pub set: Vec<String>,
}

impl Default for Quick {
    fn default() -> Self {
        Self { seeds: 2, set: Vec::new() }
    }
}
