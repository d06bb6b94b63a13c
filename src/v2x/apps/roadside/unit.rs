//! One roadside unit.

use std::sync::Arc;

use bevy::math::DVec2;

use crate::sim::{CarId, SimTime};
use crate::v2x::orders::{ActiveOrders, Warnings};

#[derive(Clone)]
pub struct Unit {
    pub(super) antenna: CarId,
    pub position: DVec2,
    pub(super) station_m: f64,
    pub is_on: bool,
    pub extra_exponent: f64,
    /// Of its cell, within which its mean power is above that of the budget's edge.
    pub radius_m: f64,
    /// The time that a message takes by the budget.
    pub(super) exchange: SimTime,
    /// Its copy, and the version that is on its way.
    pub(super) active: Arc<ActiveOrders>,
    pub(super) sent_version: u64,
    /// Those that it has heard from cars.
    pub(super) warnings: Warnings,
    pub visit: Visit,
}

/// The first platoon's leader in one cell.
#[derive(Clone, Copy, Debug, Default)]
pub struct Visit {
    /// When it first drove in, and its odometer then.
    pub entered: Option<(SimTime, f64)>,
    /// The first message after that, and how far the leader drove until then.
    pub lag: Option<(SimTime, f64)>,
    /// When the unit last began to serve it, and the odometer then and at the latest message.
    pub served: Option<(SimTime, f64, f64)>,
}
