//! What a human driver sees: the nearest vehicles in the lanes around, without error or delay.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::Odometry;
use crate::road::{Direction, LaneSet};
use crate::sim::CarId;
use crate::vehicle::{Placed, Traffic};

const SIGHT_M: f64 = 300.0;

#[derive(SystemParam)]
pub struct Eyes<'w> {
    traffic: Res<'w, Traffic>,
}

impl Eyes<'_> {
    /// `None` while the car is off the road.
    pub fn of(&self, car: CarId) -> Option<Sight<'_>> {
        let own = self.traffic.get(car);
        own.motion.on_road.then_some(Sight { traffic: &self.traffic, own })
    }
}

#[derive(Clone, Copy)]
pub struct Sight<'a> {
    traffic: &'a Traffic,
    own: &'a Placed,
}

#[derive(Clone, Copy, Debug)]
pub struct Seen {
    pub car: CarId,
    /// Between the bumpers; negative alongside.
    pub gap_m: f64,
    /// Negative if it is oncoming.
    pub speed_mps: f64,
}

impl Sight<'_> {
    pub fn own(&self) -> Odometry {
        Odometry::of(self.own)
    }

    /// The lanes that the car covers or signals for.
    pub fn lanes(&self) -> LaneSet {
        self.own.lanes
    }

    pub fn ahead(&self, lanes: LaneSet) -> Option<Seen> {
        self.look(lanes, self.own.motion.lane.direction, |_| true)
    }

    pub fn behind(&self, lanes: LaneSet) -> Option<Seen> {
        self.look(lanes, self.own.motion.lane.direction.opposite(), |_| true)
    }

    /// How far the centre of one vehicle is ahead of the car's own, and how that vehicle moves.
    pub fn find(&self, car: CarId) -> Option<(f64, Odometry)> {
        let (direction, other) = (self.own.motion.lane.direction, Odometry::of(self.traffic.get(car)));
        let look = |direction| self.look(LaneSet::ALL, direction, |other| other.car == car);
        let half_lengths_m = self.own.half_size_m.x + other.length_m / 2.0;
        let ahead = look(direction).map(|seen| seen.gap_m + half_lengths_m);
        Some((ahead.or_else(|| Some(-look(direction.opposite())?.gap_m - half_lengths_m))?, other))
    }

    #[inline]
    fn look(&self, lanes: LaneSet, direction: Direction, wanted: impl Fn(&Placed) -> bool) -> Option<Seen> {
        let (gap_m, other) =
            self.traffic.in_lanes(self.own, lanes, direction, SIGHT_M).find(|(_, other)| wanted(other))?;
        Some(Seen { car: other.car, gap_m, speed_mps: self.own.speed_of_mps(other) })
    }
}
