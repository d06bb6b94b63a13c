//! Simulated time in whole nanoseconds, so that sums and comparisons are exact.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

use serde::{Deserialize, Serialize};

/// An instant since the start of the run, or a span between two instants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct SimTime(i64);

impl SimTime {
    pub const ZERO: Self = Self(0);
    /// The shortest span.
    pub const TICK: Self = Self(1);

    pub const fn from_nanos(nanos: i64) -> Self {
        Self(nanos)
    }

    pub const fn from_micros(micros: i64) -> Self {
        Self(micros * 1_000)
    }

    pub const fn from_millis(millis: i64) -> Self {
        Self(millis * 1_000_000)
    }

    pub fn from_secs(secs: f64) -> Self {
        // The same as `f64::round`, which is a call into the C library on a processor's baseline instructions.
        let nanos = secs * 1e9;
        let whole = nanos as i64;
        let rest = nanos - whole as f64;
        Self(whole.saturating_add(i64::from(rest >= 0.5) - i64::from(rest <= -0.5)))
    }

    pub const fn nanos(self) -> i64 {
        self.0
    }

    pub const fn millis(self) -> f64 {
        self.0 as f64 / 1e6
    }

    pub const fn secs(self) -> f64 {
        self.0 as f64 / 1e9
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self((self.0 as f64 * factor) as i64)
    }

    pub fn is_multiple_of(self, period: Self) -> bool {
        self.0 % period.0 == 0
    }

    /// The first multiple of `period` after this instant.
    pub fn next_multiple_of(self, period: Self) -> Self {
        period * (self / period + 1)
    }
}

impl Add for SimTime {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for SimTime {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sub for SimTime {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul<i64> for SimTime {
    type Output = Self;
    fn mul(self, times: i64) -> Self {
        Self(self.0 * times)
    }
}

/// How many whole spans fit.
impl Div for SimTime {
    type Output = i64;
    fn div(self, span: Self) -> i64 {
        self.0 / span.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seconds_are_rounded_as_the_standard_library_does() {
        let halves = (0..2_000).map(|count| f64::from(count) * 0.25e-9);
        for secs in halves.chain([0.1, 0.7, 2_591_999.999_999_999_5, 1e7, 1e30, f64::INFINITY, f64::NAN]) {
            for secs in [secs, -secs] {
                assert_eq!(SimTime::from_secs(secs).nanos(), (secs * 1e9).round() as i64, "{secs}");
            }
        }
    }
}
