//! A vehicle's true state. Drivers never see it.

use bevy::math::DVec2;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::road::{Lane, Road, RoadPoint};

#[derive(Component, Clone, Copy, Debug)]
pub struct Motion {
    /// The lane that the vehicle keeps or heads for.
    pub lane: Lane,
    /// The centre, in the road's frame.
    pub place: RoadPoint,
    /// The centre, in the world.
    pub position: DVec2,
    /// The unit vector of the heading.
    pub forward: DVec2,
    pub speed_mps: f64,
    pub accel_mps2: f64,
    pub odometer_m: f64,
    pub crashed: bool,
    /// False while background traffic waits off the road for its next trip.
    pub on_road: bool,
}

impl Motion {
    /// A vehicle on the centre line of its lane.
    pub fn in_lane(road: &Road, lane: Lane, station_m: f64, speed_mps: f64) -> Self {
        let mut motion = Self {
            lane,
            place: RoadPoint { station_m, offset_m: road.lanes.centre_offset_m(lane) },
            position: DVec2::ZERO,
            forward: DVec2::X,
            speed_mps,
            accel_mps2: 0.0,
            odometer_m: 0.0,
            crashed: false,
            on_road: true,
        };
        motion.align_with(road, 0.0);
        motion
    }

    /// Derives the world pose from the place on the road, and the offset gained with each metre.
    pub(super) fn align_with(&mut self, road: &Road, slope: f64) {
        let line = road.line_at(self.place.station_m);
        self.position = line.beside(self.place.offset_m);
        self.forward = line.tangent * self.lane.direction.sign();
        if slope != 0.0 {
            self.forward = (self.forward + line.tangent.perp() * slope).normalize();
        }
    }
}

/// How the body sits on its wheels. A point mass keeps the default.
#[derive(Component, Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Posture {
    /// The height of the centre of mass above where it rests.
    pub heave_m: f32,
    /// Positive with the nose down.
    pub pitch_rad: f32,
    /// Positive with the left side up.
    pub roll_rad: f32,
    /// Positive to the left.
    pub steer_rad: f32,
}
