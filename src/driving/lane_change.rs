//! What every change of lane has in common.

use super::CONTROL_PERIOD;
use crate::road::Side;
use crate::sensing::Odometry;
use crate::sim::SimTime;

pub const DURATION_S: f64 = 4.0;
/// No vehicle changes lane within fewer of its own lengths.
const LEAST_LENGTHS: f64 = 3.0;

pub fn length_m(own: &Odometry, duration_s: f64) -> f64 {
    length_at_m(own.speed_mps, own.length_m, duration_s)
}

pub fn length_at_m(speed_mps: f64, vehicle_m: f64, duration_s: f64) -> f64 {
    (speed_mps * duration_s).max(LEAST_LENGTHS * vehicle_m)
}

/// Changes to the left and to the right begin in alternate control periods. So of two drivers who
/// want one gap from both sides, the second sees the indicator of the first.
pub fn is_turn_of(side: Side, now: SimTime) -> bool {
    (now / CONTROL_PERIOD % 2 == 0) == (side == Side::Left)
}
