//! Who is where: every vehicle's true state, ordered along the road to find neighbours cheaply.

use bevy::math::DVec2;
use bevy::prelude::*;

use super::{Body, Footprint, Motion};
use crate::road::{Direction, Road};
use crate::sim::CarId;

/// A vehicle farther ahead than this has no gap worth measuring.
const GAP_HORIZON_M: f64 = 1_000.0;

#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub car: CarId,
    pub motion: Motion,
    pub half_size_m: DVec2,
    pub height_m: f64,
    /// The nearest vehicle in this one's path.
    pub front: Option<TrueGap>,
    /// The station within the lap.
    lap_station_m: f64,
    rank: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct TrueGap {
    pub car: CarId,
    /// Bumper to bumper, along the lane.
    pub gap_m: f64,
    pub closing_mps: f64,
}

impl Placed {
    pub fn footprint(&self) -> Footprint {
        Footprint {
            centre: self.motion.position,
            forward: self.motion.forward,
            half_size_m: self.half_size_m,
        }
    }

    /// The sideways room between the two; negative if one is in the other's path.
    pub fn side_clearance_m(&self, other: &Self) -> f64 {
        (self.motion.place.offset_m - other.motion.place.offset_m).abs()
            - (self.half_size_m.y + other.half_size_m.y)
    }
}

/// The vehicles as they stood at the end of the last step.
#[derive(Resource, Clone, Debug, Default)]
pub struct Traffic {
    vehicles: Vec<Placed>,
    by_station: Vec<CarId>,
    lap_m: Option<f64>,
}

impl Traffic {
    /// Vehicles join in the order of their numbers.
    pub fn add(&mut self, body: &Body, motion: Motion) {
        let car = CarId::from_index(self.vehicles.len());
        self.by_station.push(car);
        self.vehicles.push(Placed {
            car,
            motion,
            half_size_m: body.half_size_m(),
            height_m: body.height_m,
            front: None,
            lap_station_m: 0.0,
            rank: 0,
        });
    }

    /// Every vehicle, by number.
    pub fn vehicles(&self) -> &[Placed] {
        &self.vehicles
    }

    pub fn get(&self, car: CarId) -> &Placed {
        &self.vehicles[car.index()]
    }

    /// The vehicles of all lanes within `reach_m` of station in one direction, nearest first,
    /// each with that distance.
    pub fn along<'a>(
        &'a self,
        from: &'a Placed,
        direction: Direction,
        reach_m: f64,
    ) -> impl Iterator<Item = (f64, &'a Placed)> {
        let count = self.by_station.len() as isize;
        (1..count).map_while(move |steps| {
            let rank = from.rank as isize + steps * direction.sign() as isize;
            let (rank, lapped_m) = match rank {
                _ if rank < 0 => (rank + count, self.lap_m?),
                _ if rank >= count => (rank - count, self.lap_m?),
                _ => (rank, 0.0),
            };
            let other = self.get(self.by_station[rank as usize]);
            let away_m = (other.lap_station_m - from.lap_station_m) * direction.sign() + lapped_m;
            (away_m <= reach_m).then_some((away_m, other))
        })
    }

    /// Restores the order and the gaps after vehicles moved or joined.
    pub fn reindex(&mut self, road: &Road) {
        self.lap_m = road.is_looped().then(|| road.length_m());
        for vehicle in &mut self.vehicles {
            vehicle.lap_station_m = road.wrap(vehicle.motion.place.station_m);
        }
        let station_m = |car: &CarId| self.vehicles[car.index()].lap_station_m;
        // Linear while the order holds, which it does in nearly every step.
        self.by_station.sort_by(|a, b| station_m(a).total_cmp(&station_m(b)).then(a.cmp(b)));
        for (rank, car) in self.by_station.iter().enumerate() {
            self.vehicles[car.index()].rank = rank;
        }
        for index in 0..self.vehicles.len() {
            self.vehicles[index].front = self.find_front(&self.vehicles[index], road);
        }
    }

    fn find_front(&self, own: &Placed, road: &Road) -> Option<TrueGap> {
        let direction = own.motion.lane.direction;
        let (away_m, other) = (self.along(own, direction, GAP_HORIZON_M))
            .find(|(_, other)| own.side_clearance_m(other) < 0.0)?;
        let centres_m = road.lane_distance_m(own.motion.place, away_m * direction.sign()).abs();
        let same_way = direction.sign() * other.motion.lane.direction.sign();
        Some(TrueGap {
            car: other.car,
            gap_m: centres_m - own.half_size_m.x - other.half_size_m.x,
            closing_mps: own.motion.speed_mps - same_way * other.motion.speed_mps,
        })
    }
}

pub(super) fn locate(road: Res<Road>, mut traffic: ResMut<Traffic>, vehicles: Query<(&CarId, &Motion)>) {
    let traffic = &mut *traffic;
    for (car, motion) in &vehicles {
        traffic.vehicles[car.index()].motion = *motion;
    }
    traffic.reindex(&road);
}
