//! Which pairs of vehicles have touched, and which vehicles have crashed by themselves.

use std::collections::BTreeSet;

use bevy::prelude::*;

use crate::sim::{CarId, EventKind, EventLog, SimTime};

#[derive(Resource, Clone, Default)]
pub struct Crashes {
    pairs: BTreeSet<(CarId, CarId)>,
    /// Those of vehicles that have left.
    earlier: usize,
}

impl Crashes {
    pub fn count(&self) -> usize {
        self.earlier + self.pairs.len()
    }

    /// For a number that passes to another vehicle, whose collisions count afresh.
    pub fn forget(&mut self, car: CarId) {
        self.earlier += self.pairs.extract_if(.., |pair| pair.0 == car || pair.1 == car).count();
    }

    /// Notes a vehicle that was whole until it hit a guard rail or rolled over.
    pub(super) fn record_alone(&mut self, at: SimTime, car: CarId, log: &mut EventLog) {
        if self.pairs.insert((car, car)) {
            log.push(at, car, EventKind::RanOffRoad);
        }
    }

    /// Notes a contact. Only the first of a pair is a collision.
    pub(super) fn record(&mut self, at: SimTime, one: CarId, other: CarId, log: &mut EventLog) {
        let (first, second) = (one.min(other), one.max(other));
        if self.pairs.insert((first, second)) {
            log.push(at, second, EventKind::Collision { with: first });
        }
    }
}
