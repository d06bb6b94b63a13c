//! How a signal weakens with distance, and how it fades.

use serde::{Deserialize, Serialize};

use super::units::Db;
use crate::sim::check::{Checked, within};

/// Free-space loss over 1 m at 5.9 GHz.
const FREE_SPACE_AT_1_M_DB: f64 = 47.86;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum PathLoss {
    FreeSpace,
    LogDistance {
        exponent: f64,
        #[serde(default = "free_space_at_1_m_db")]
        loss_at_1_m_db: f64,
    },
}

fn free_space_at_1_m_db() -> f64 {
    FREE_SPACE_AT_1_M_DB
}

impl Default for PathLoss {
    fn default() -> Self {
        Self::LogDistance { exponent: 2.2, loss_at_1_m_db: FREE_SPACE_AT_1_M_DB }
    }
}

impl PathLoss {
    pub fn check(&self) -> Checked {
        match *self {
            Self::FreeSpace => Ok(()),
            Self::LogDistance { exponent, loss_at_1_m_db } => {
                within("exponent", exponent, 1.0..=6.0)?;
                within("loss_at_1_m_db", loss_at_1_m_db, 0.0..=150.0)
            }
        }
    }

    /// The loss over a distance of at least 1 m.
    pub fn loss(&self, distance_m: f64) -> Db {
        Db(match *self {
            Self::FreeSpace => FREE_SPACE_AT_1_M_DB + 20.0 * distance_m.log10(),
            Self::LogDistance { exponent, loss_at_1_m_db } => {
                loss_at_1_m_db + 10.0 * exponent * distance_m.log10()
            }
        })
    }
}

/// Fast fading, drawn afresh for every frame and receiver.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Fading {
    Off,
    Nakagami { m: f64 },
}

impl Fading {
    pub fn check(&self) -> Checked {
        match *self {
            Self::Off => Ok(()),
            Self::Nakagami { m } => within("m", m, 0.5..=100.0),
        }
    }

    /// A gain that fewer than one frame in a thousand exceeds.
    pub fn peak_gain(&self) -> f64 {
        match *self {
            Self::Off => 1.0,
            Self::Nakagami { m } => 1.0 + 3.1 / m.sqrt() + 3.0 / m,
        }
    }
}
