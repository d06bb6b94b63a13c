//! Which kinds of vehicle may use a lane, and how fast.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// The motor vehicles that are simulated, by SUMO's classes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum VehicleClass {
    #[default]
    Passenger,
    Private,
    Emergency,
    Authority,
    Army,
    Vip,
    Hov,
    Taxi,
    Bus,
    Coach,
    Delivery,
    Truck,
    Trailer,
    Motorcycle,
    Moped,
    Electric,
    Custom1,
    Custom2,
    /// It may use every lane that any of the others may.
    Ignoring,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Permissions(u32);

impl Permissions {
    /// A sidewalk, a cycle lane or a railway.
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self((1 << VehicleClass::Ignoring as u32) - 1);

    pub fn only(class: VehicleClass) -> Self {
        if class == VehicleClass::Ignoring { Self::ALL } else { Self(1 << class as u32) }
    }

    pub fn allows(self, class: VehicleClass) -> bool {
        self.and(Self::only(class)) != Self::NONE
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// Speed limits that replace a lane's own for some classes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ClassLimits(pub Option<Arc<[(VehicleClass, f64)]>>);

impl ClassLimits {
    #[inline]
    pub fn limit_mps(&self, class: VehicleClass) -> Option<f64> {
        self.0.as_ref()?.iter().find(|limit| limit.0 == class).map(|limit| limit.1)
    }
}
