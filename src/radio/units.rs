//! Decibels and the linear values behind them.

use serde::{Deserialize, Serialize};

use crate::sim::check::{Checked, within};

pub(super) const LOG2_RATIO_PER_DB: f32 = std::f32::consts::LOG2_10 / 10.0;

/// A power on the logarithmic scale.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct Dbm(pub f64);

impl Dbm {
    /// Accepts a power that a transmitter can have.
    pub fn check_power(key: &str, power_dbm: f64) -> Checked {
        within(key, power_dbm, -40.0..=50.0)
    }

    pub fn of_mw(power_mw: impl Into<f64>) -> Self {
        Self(Db::of_ratio(power_mw.into()).0)
    }

    pub fn milliwatts(self) -> f64 {
        Db(self.0).ratio()
    }
}

/// A ratio of powers on the logarithmic scale.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Db(pub f64);

impl Db {
    pub fn of_ratio(ratio: f64) -> Self {
        Self(10.0 * ratio.log10())
    }

    pub fn ratio(self) -> f64 {
        10.0_f64.powf(self.0 / 10.0)
    }
}
