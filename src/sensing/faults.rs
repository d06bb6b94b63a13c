//! What keeps LiDAR from seeing.

use std::collections::BTreeSet;

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use crate::sim::CarId;

#[derive(Resource, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SensorFaults {
    pub visibility_m: Option<f64>,
    dropout: Dropout,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
enum Dropout {
    #[default]
    Nobody,
    Cars(BTreeSet<CarId>),
    All,
}

impl SensorFaults {
    /// Blinds some cars, or all.
    pub fn blind(&mut self, cars: Option<&[CarId]>) {
        self.dropout = cars.map_or(Dropout::All, |cars| Dropout::Cars(cars.iter().copied().collect()));
    }

    pub fn is_blind(&self, car: CarId) -> bool {
        match &self.dropout {
            Dropout::Nobody => false,
            Dropout::Cars(cars) => cars.contains(&car),
            Dropout::All => true,
        }
    }

    pub fn anyone_is_blind(&self) -> bool {
        !matches!(self.dropout, Dropout::Nobody)
    }
}
