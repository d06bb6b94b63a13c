//! What lies on a vehicle's way beyond its next few metres: the next light, and the vehicles whose ways cross it.

use bevy::math::DVec2;

use super::car::{Step, StreetCar};
use super::occupancy::{Occupant, Streets};
use crate::road::network::{Conflict, Connector, LaneId, Priority, Zone};
use crate::sim::CarId;

/// A driver's eyes are this far behind the front bumper.
const EYES_M: f64 = 2.0;
/// Two vehicles look as if they will collide if one gets to their conflict less than this after the other has left.
const NEAR_MISS_S: f64 = 1.0;

/// A vehicle whose way meets a driver's, while neither is through.
#[derive(Clone, Copy)]
pub struct Encounter<'a> {
    pub step: &'a Step,
    pub connector: &'a Connector,
    pub conflict: &'a Conflict,
    pub foe: &'a Occupant,
    pub their_connector: &'a Connector,
}

impl StreetCar {
    /// Whether its driver would drive onto a connector without giving way where a sign says so.
    #[inline]
    pub fn overlooks(&self, connector: &Connector) -> bool {
        self.style.is_careless && connector.signal.is_none() && connector.priority != Priority::Major
    }
}

impl Streets {
    /// The next connector on a vehicle's route that has a light, and the distance from the front bumper to its line.
    pub fn next_light(&self, car: CarId, range_m: f64) -> Option<(LaneId, f64)> {
        let (network, state) = (&*self.network, self.get(car).filter(|state| !state.is_parked)?);
        let Step { mut lane, mut leg, end_m, .. } = *state.step();
        let (itinerary, mut distance_m) = (&state.itinerary, end_m - state.odometer_m);
        if let Some(connector) = &network[lane].connector {
            (lane, leg, distance_m) = (connector.to, leg + 1, distance_m + network[connector.to].length_m);
        }
        while distance_m <= range_m {
            let after_change = || itinerary.exit(network, leg, itinerary.best_lane(network, leg, lane));
            let (connector, to) = itinerary.exit(network, leg, lane).or_else(after_change)?;
            if network[connector].connector.as_ref()?.signal.is_some() {
                return Some((connector, distance_m));
            }
            (lane, leg, distance_m) =
                (to, leg + 1, distance_m + network[connector].length_m + network[to].length_m);
        }
        None
    }

    /// On the connectors that begin within a distance.
    pub fn encounters(&self, car: CarId, range_m: f64) -> impl Iterator<Item = Encounter<'_>> {
        let (network, own) = (&*self.network, &self[car]);
        let steps = own.path.iter().take_while(move |step| step.start_m < own.odometer_m + range_m);
        let connectors = steps.filter_map(|step| Some((step, network[step.lane].connector.as_deref()?)));
        let conflicts = connectors.flat_map(move |(step, connector)| {
            let ahead =
                move |conflict: &&Conflict| own.odometer_m - own.length_m < step.start_m + conflict.own.to_m;
            connector.conflicts.iter().filter(ahead).map(move |conflict| (step, connector, conflict))
        });
        conflicts.flat_map(move |(step, connector, conflict)| {
            let foes = self[conflict.other].on.iter().chain(&self[conflict.other].coming);
            foes.filter(move |foe| {
                foe.car != car && self.along_m(foe) - self[foe.car].length_m < conflict.theirs.to_m
            })
            .filter_map(move |foe| {
                let their_connector = network[conflict.other].connector.as_deref()?;
                Some(Encounter { step, connector, conflict, foe, their_connector })
            })
        })
    }

    /// Whether two vehicles will be in their conflict at about the same time, if both keep their speeds.
    pub fn is_collision_course(&self, car: CarId, Encounter { step, conflict, foe, .. }: &Encounter) -> bool {
        let stay_s = |vehicle: &StreetCar, along_m: f64, zone: &Zone| {
            [zone.from_m, zone.to_m + vehicle.length_m]
                .map(|at_m| (at_m - along_m).max(0.0) / vehicle.speed_mps.max(0.01))
        };
        let ours_s = stay_s(&self[car], self[car].odometer_m - step.start_m, &conflict.own);
        let theirs_s = stay_s(&self[foe.car], self.along_m(foe), &conflict.theirs);
        ours_s[0] < theirs_s[1] + NEAR_MISS_S && theirs_s[0] < ours_s[1] + NEAR_MISS_S
    }

    /// Whether two vehicles are on a collision course at a place where one of the drivers overlooks a sign. Everywhere
    /// else, the right of way keeps them apart.
    pub fn are_in_danger(&self, car: CarId, other: CarId) -> bool {
        let mut meetings = self.encounters(car, f64::INFINITY).filter(|met| met.foe.car == other);
        meetings.any(|met| {
            (self[car].overlooks(met.connector) || self[other].overlooks(met.their_connector))
                && self.is_collision_course(car, &met)
        })
    }

    /// Whether buildings hide a vehicle's front and rear from another's driver.
    #[inline]
    pub fn is_hidden(&self, car: CarId, from: CarId) -> bool {
        let buildings = &self.network.buildings;
        let point = |car: CarId, back_m: f64| -> DVec2 {
            self[car].point_at(&self.network, self[car].odometer_m - back_m).truncate()
        };
        !buildings.is_empty()
            && [0.0, self[car].length_m]
                .into_iter()
                .all(|back_m| buildings.hide(point(from, EYES_M), point(car, back_m)))
    }
}
