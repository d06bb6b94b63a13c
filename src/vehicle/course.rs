//! Where across the road a driver steers: the middle of a lane, or a smooth way to it.

use bevy::prelude::*;

use crate::road::{Lane, Lanes};

/// The path is laid out over distance, so a car that slows down does not slide sideways.
#[derive(Component, Clone, Copy, Debug)]
pub struct Course {
    lane: Lane,
    centre_m: f64,
    /// The odometer at the end of the last change of lane.
    end_m: f64,
    length_m: f64,
    /// The distance from the centre is these times the third, fourth and fifth power of the share left.
    coefficients_m: [f64; 3],
}

/// The offset in the road's frame, and its first two derivatives by the distance driven.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PathPoint {
    pub offset_m: f64,
    pub slope: f64,
    pub bend_per_m: f64,
}

impl Course {
    pub fn keeping(lanes: &Lanes, lane: Lane) -> Self {
        let centre_m = lanes.centre_offset_m(lane);
        Self { lane, centre_m, end_m: f64::NEG_INFINITY, length_m: 1.0, coefficients_m: [0.0; 3] }
    }

    /// The lane that it keeps or heads for.
    pub fn lane(&self) -> Lane {
        self.lane
    }

    pub fn is_shifting(&self, odometer_m: f64) -> bool {
        odometer_m < self.end_m
    }

    /// Leaves the present path without a kink or a jump of curvature, even in mid-change.
    pub fn steer(&mut self, lanes: &Lanes, lane: Lane, odometer_m: f64, length_m: f64) {
        let (start, centre_m) = (self.at(odometer_m), lanes.centre_offset_m(lane));
        let (away, slope, bend) =
            (start.offset_m - centre_m, -start.slope * length_m, start.bend_per_m * length_m.powi(2));
        let coefficients_m = [
            10.0 * away - 4.0 * slope + bend / 2.0,
            -15.0 * away + 7.0 * slope - bend,
            6.0 * away - 3.0 * slope + bend / 2.0,
        ];
        *self = Self { lane, centre_m, end_m: odometer_m + length_m, length_m, coefficients_m };
    }

    pub fn at(&self, odometer_m: f64) -> PathPoint {
        if !self.is_shifting(odometer_m) {
            return PathPoint { offset_m: self.centre_m, slope: 0.0, bend_per_m: 0.0 };
        }
        let (left, [a, b, c]) = ((self.end_m - odometer_m) / self.length_m, self.coefficients_m);
        PathPoint {
            offset_m: self.centre_m + left.powi(3) * (a + left * (b + left * c)),
            slope: -left.powi(2) * (3.0 * a + left * (4.0 * b + left * 5.0 * c)) / self.length_m,
            bend_per_m: left * (6.0 * a + left * (12.0 * b + left * 20.0 * c)) / self.length_m.powi(2),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_is_the_least_jerk_quintic_and_turning_back_is_smooth() {
        let (lanes, home) = (Lanes::default(), Lane::default());
        let mut course = Course::keeping(&lanes, home);
        course.steer(&lanes, Lane { index: 1, ..home }, 100.0, 50.0);
        assert_eq!([100.0, 125.0, 150.0].map(|at_m| course.at(at_m).offset_m), [-1.75, 0.0, 1.75]);
        assert!((course.at(125.0).slope - 1.875 * 3.5 / 50.0).abs() < 1e-12);

        let before = course.at(115.0);
        course.steer(&lanes, home, 115.0, 40.0);
        let after = course.at(115.0);
        assert!((before.offset_m - after.offset_m).abs() + (before.slope - after.slope).abs() < 1e-12);
        assert!((before.bend_per_m - after.bend_per_m).abs() < 1e-12);
        assert_eq!(course.at(155.0).offset_m, -1.75);
    }
}
