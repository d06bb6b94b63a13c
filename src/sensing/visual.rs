//! What a human driver sees: the nearest vehicles in the lanes around, without error or delay.

use bevy::ecs::system::SystemParam;
use bevy::math::DVec2;
use bevy::prelude::*;

use super::faults::SensorFaults;
use super::odometry::Odometry;
use super::seen_car::SeenCar;
use crate::road::buildings::Buildings;
use crate::road::{Direction, LaneSet, Road};
use crate::sim::{CarId, SimTime};
use crate::vehicle::streets::Streets;
use crate::vehicle::{Body, Crossing, Pedestrians, Placed, Traffic};

pub const SIGHT_M: f64 = 300.0;
const PEDESTRIAN_SIGHT_M: f64 = 100.0;

#[derive(SystemParam)]
pub struct VisualPerception<'w> {
    traffic: Res<'w, Traffic>,
    pedestrians: Res<'w, Pedestrians>,
    faults: Res<'w, SensorFaults>,
    streets: Option<Res<'w, Streets>>,
}

/// Whether buildings hide both ends of a vehicle from a point.
pub(super) fn is_hidden(buildings: &Buildings, eye: DVec2, target: &Placed) -> bool {
    let outline = target.footprint();
    buildings.hide(eye, outline.rear()) && buildings.hide(eye, outline.front())
}

impl VisualPerception<'_> {
    /// `None` while the car is off the road.
    pub fn of(&self, car: CarId) -> Option<Sight<'_>> {
        let own = self.traffic.get(car);
        let buildings = self.streets.as_ref().map(|streets| &*streets.network.buildings);
        own.motion.on_road.then_some(Sight { traffic: &self.traffic, own, buildings })
    }

    /// Those that neither fog nor a vehicle hides from the car's front bumper.
    pub fn pedestrians(&self, car: CarId, road: &Road, now: SimTime) -> impl Iterator<Item = &Crossing> {
        self.pedestrians.crossings.iter().filter(move |crossing| {
            let own = self.traffic.get(car);
            let origin = own.footprint().front();
            let (ray, range_m) = (crossing.position(road, now) - origin).normalize_and_length();
            let mut others = self.traffic.along(own, own.motion.lane.direction, PEDESTRIAN_SIGHT_M);
            let mut beside =
                self.traffic.along(own, own.motion.lane.direction.opposite(), Body::MAX_LENGTH_M);
            let hides = |(_, other): (f64, &Placed)| {
                other.footprint().ray_distance_m(origin, ray).is_some_and(|hit_m| hit_m < range_m)
            };
            range_m < self.faults.visibility_m.unwrap_or(f64::MAX).min(PEDESTRIAN_SIGHT_M)
                && !others.any(hides)
                && !beside.any(hides)
        })
    }
}

#[derive(Clone, Copy)]
pub struct Sight<'a> {
    traffic: &'a Traffic,
    own: &'a Placed,
    buildings: Option<&'a Buildings>,
}

#[derive(Clone, Copy, Debug)]
pub struct Seen {
    pub car: CarId,
    /// Between the bumpers; negative alongside.
    pub gap_m: f64,
    /// Negative if it is oncoming.
    pub speed_mps: f64,
    /// Whether it looks like a breakdown when it stands, and not like a car in a jam.
    pub may_stay: bool,
}

impl Sight<'_> {
    /// The vehicle ahead in the car's own lanes, with its length and whether its brake lights are on.
    pub fn front(&self) -> Option<(SeenCar, f64, bool)> {
        let (car, gap_m) = match self.traffic.is_on_network(self.own) {
            true => self.own.front.map(|front| (front.car, front.gap_m))?,
            false => self.ahead(self.lanes()).map(|seen| (seen.car, seen.gap_m))?,
        };
        let other = self.traffic.get(car);
        if self.buildings.is_some_and(|buildings| is_hidden(buildings, self.own.motion.position, other)) {
            return None;
        }
        let speed_mps = self.own.speed_of_mps(other);
        let seen = SeenCar { car, gap_m, speed_mps, accel_mps2: other.motion.accel_mps2 };
        Some((seen, 2.0 * other.half_size_m.x, other.brake_lights))
    }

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
        Some(Seen {
            car: other.car,
            gap_m,
            speed_mps: self.own.speed_of_mps(other),
            may_stay: other.may_stay,
        })
    }
}
