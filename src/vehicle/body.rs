//! What a vehicle is made of.

use bevy::math::DVec2;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::sim::check::{Checked, within};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum VehicleKind {
    #[default]
    Car,
    Truck,
}

impl VehicleKind {
    pub fn body(self) -> Body {
        VehicleSettings { kind: self, ..default() }.body()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct VehicleSettings {
    pub kind: VehicleKind,
    /// The time constant from demanded to delivered acceleration, for engine and brakes alike.
    pub engine_lag_s: f64,
    /// The tyres' friction coefficient on a dry road.
    pub tyre_grip: f64,
}

impl Default for VehicleSettings {
    fn default() -> Self {
        Self { kind: VehicleKind::Car, engine_lag_s: 0.0, tyre_grip: 1.1 }
    }
}

impl VehicleSettings {
    pub fn check(&self) -> Checked {
        within("engine_lag_s", self.engine_lag_s, 0.0..=5.0)?;
        within("tyre_grip", self.tyre_grip, 0.05..=1.5)
    }

    pub fn body(&self) -> Body {
        let (kind, tyre_grip) = (self.kind, self.tyre_grip);
        match kind {
            VehicleKind::Car => Body {
                kind,
                length_m: 4.5,
                width_m: 1.8,
                height_m: 1.45,
                mass_kg: 1_500.0,
                wheelbase_m: 2.7,
                wheel_radius_m: 0.33,
                centre_height_m: 0.52,
                tyre_grip,
            },
            VehicleKind::Truck => Body {
                kind,
                length_m: Body::MAX_LENGTH_M,
                width_m: 2.5,
                height_m: 3.6,
                mass_kg: 15_000.0,
                wheelbase_m: 7.4,
                wheel_radius_m: 0.52,
                centre_height_m: 1.05,
                tyre_grip,
            },
        }
    }
}

/// Size and mass. The centre of mass lies midway between the bumpers and between the axles.
#[derive(Component, Clone, Copy, Debug, PartialEq)]
pub struct Body {
    pub kind: VehicleKind,
    pub length_m: f64,
    pub width_m: f64,
    pub height_m: f64,
    pub mass_kg: f64,
    pub wheelbase_m: f64,
    pub wheel_radius_m: f64,
    pub centre_height_m: f64,
    pub tyre_grip: f64,
}

impl Body {
    /// No vehicle is longer, which bounds every search for neighbours.
    pub const MAX_LENGTH_M: f64 = 12.0;

    pub fn half_size_m(&self) -> DVec2 {
        DVec2::new(self.length_m, self.width_m) / 2.0
    }

    /// Where the wheels stand, forward and left of the centre: the front pair first.
    pub fn wheel_positions_m(&self) -> [Vec2; 4] {
        let corner = Vec2::new(self.wheelbase_m as f32 / 2.0, self.width_m as f32 / 2.0 - 0.12);
        [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)].map(|side| corner * Vec2::from(side))
    }
}
