//! The numbers of the cars, and their entities.

use std::fmt;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

/// A car's number. Cars count from 0 in the order of the scenario: each platoon from its
/// leader to its tail, then the background traffic, the cars of a trace, and the parked cars.
#[derive(
    Component, Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(transparent)]
pub struct CarId(pub u32);

impl CarId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn from_index(index: usize) -> Self {
        Self(index as u32)
    }
}

impl fmt::Display for CarId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Where each kind of car ends among the numbers.
#[derive(Resource, Clone, Copy, Debug, Default)]
pub struct Census {
    /// The cars of the platoons.
    pub automated: usize,
    /// Those, and the background traffic on and off the road.
    pub vehicles: usize,
    /// Those, and the cars of a trace.
    pub traced: usize,
    /// Those, and the parked cars if they move.
    pub moving: usize,
    /// Every car.
    pub cars: usize,
    /// Those, and the roadside units, with the spare ones that a command may put up.
    pub units: usize,
    /// Those, and one unit for each set of traffic lights.
    pub radios: usize,
}

/// The entity of every car, by [`CarId`].
#[derive(Resource, Default)]
pub struct Fleet(pub Vec<Entity>);

impl Fleet {
    pub fn entity(&self, car: CarId) -> Entity {
        self.0[car.index()]
    }
}
