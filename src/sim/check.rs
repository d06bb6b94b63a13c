//! How a model rejects a setting: by the key that holds it, with a cause and a remedy.

use std::fmt::Display;
use std::ops::RangeInclusive;

use super::error::{Error, ErrorKind};

/// A setting that cannot be simulated.
#[derive(Clone, Debug, PartialEq)]
pub struct Invalid {
    /// The dotted path of the setting, such as `platoons.0.cars`.
    pub key: String,
    pub cause: String,
    pub remedy: String,
    pub kind: ErrorKind,
}

pub type Checked<T = ()> = Result<T, Invalid>;

impl Invalid {
    pub fn new(key: impl Display, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            key: key.to_string(),
            cause: cause.into(),
            remedy: remedy.into(),
            kind: ErrorKind::InvalidInput,
        }
    }

    /// The error at a place that says more than the key does, such as a file's name.
    pub fn at(self, place: impl Display) -> Error {
        Error::new(place, self.cause, self.remedy).of_kind(self.kind).about_setting(&self.key)
    }
}

/// Lengthens the key of an error as it travels outward.
pub trait Under {
    fn under(self, parent: impl Display) -> Self;
}

impl<T> Under for Checked<T> {
    fn under(self, parent: impl Display) -> Self {
        self.map_err(|invalid| Invalid {
            key: match invalid.key.as_str() {
                "" => parent.to_string(),
                key => format!("{parent}.{key}"),
            },
            ..invalid
        })
    }
}

/// Accepts a value inside `range`, which NaN never is. An empty key stands for the parent itself.
pub fn within<T: PartialOrd + Display>(key: &str, value: T, range: RangeInclusive<T>) -> Checked {
    if range.contains(&value) {
        return Ok(());
    }
    let cause = match value.partial_cmp(range.start()) {
        None => format!("{value} is not a number"),
        Some(std::cmp::Ordering::Less) => format!("{value} is too small"),
        Some(_) => format!("{value} is too large"),
    };
    let remedy = format!("use a value from {} to {}", range.start(), range.end());
    Err(Invalid::new(key, cause, remedy))
}

pub fn within_world(x_m: f64, y_m: f64) -> Checked {
    within("x_m", x_m, -1e7..=1e7).and(within("y_m", y_m, -1e7..=1e7))
}

/// Accepts a list of at most `limit` entries.
pub fn at_most<T>(key: &str, list: &[T], limit: usize) -> Checked {
    if list.len() <= limit {
        return Ok(());
    }
    let cause = format!("{} entries are too many", list.len());
    Err(Invalid::new(key, cause, format!("use at most {limit}")))
}

/// The longest run, and so the latest instant that a setting can name: 30 days.
pub const MAX_TIME_S: f64 = 2_592_000.0;

/// The farthest station that a setting can name, counting laps.
pub const MAX_STATION_M: f64 = 1e9;

/// The highest speed that a setting or a cycle can ask for: 360 km/h.
pub const MAX_SPEED_MPS: f64 = 100.0;

/// The name that a misspelt one most likely stands for.
pub fn closest<'a>(written: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let written: String = written.to_lowercase().chars().take(100).collect();
    let scored = names.into_iter().map(|name| (strsim::jaro_winkler(&written, &name.to_lowercase()), name));
    scored.filter(|&(score, _)| score > 0.8).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name)
}
