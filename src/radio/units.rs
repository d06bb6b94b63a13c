//! Decibels and the linear values behind them.

/// A power on the logarithmic scale.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Dbm(pub f64);

impl Dbm {
    pub fn milliwatts(self) -> f64 {
        Db(self.0).ratio()
    }
}

/// A ratio of powers on the logarithmic scale.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Db(pub f64);

impl Db {
    pub fn ratio(self) -> f64 {
        10.0_f64.powf(self.0 / 10.0)
    }
}
