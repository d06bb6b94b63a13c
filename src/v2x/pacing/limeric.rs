//! LIMERIC: a linear controller of each car's share of the channel (Bansal, Kenney and Rohrs, 2013),
//! with the constants of Bolufé, 2021.

use crate::sim::SimTime;

const PERIOD: SimTime = SimTime::from_millis(200);
const ALPHA: f64 = 0.1;
const BETA: f64 = 1.0 / 150.0;
/// The step is bounded so that the rate settles here on a free channel.
const MAX_HZ: f64 = 10.0;
const MIN_HZ: f64 = 1.0;

#[derive(Clone, Copy, Debug)]
pub struct Limeric {
    hz: f64,
    /// The last update, and the busy time until then.
    measured: (SimTime, f64),
}

impl Limeric {
    pub fn new(now: SimTime, busy_s: f64) -> Self {
        Self { hz: MAX_HZ, measured: (now, busy_s) }
    }

    pub fn rate_hz(&mut self, target: f64, airtime_s: f64, now: SimTime, busy_s: f64) -> f64 {
        let (then, busy_then_s) = self.measured;
        if now - then >= PERIOD {
            let error = target - (busy_s - busy_then_s) / (now - then).secs();
            let step_hz = (BETA * error / airtime_s).clamp(-ALPHA * MAX_HZ, ALPHA * MAX_HZ);
            // A slow sender wakes less often than the controller runs.
            for _ in 0..(now - then) / PERIOD {
                self.hz = ((1.0 - ALPHA) * self.hz + step_hz).max(MIN_HZ);
            }
            self.measured = (now, busy_s);
        }
        self.hz
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_settles_at_the_published_share() {
        for (cars, expected_share) in [(80.0, 0.005), (160.0, 0.003_429)] {
            let (mut limeric, mut busy_s) = (Limeric::new(SimTime::ZERO, 0.0), 0.0);
            for period in 1..300 {
                busy_s += cars * limeric.hz * 5e-4 * PERIOD.secs();
                limeric.rate_hz(0.6, 5e-4, PERIOD * period, busy_s);
            }
            assert!((limeric.hz * 5e-4 - expected_share).abs() < 1e-6, "{limeric:?}");
        }
    }
}
