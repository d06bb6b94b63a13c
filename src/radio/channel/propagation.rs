//! How a signal weakens with distance, and how it fades.

use std::f64::consts::{PI, TAU};

use bevy::math::DVec2;
use serde::{Deserialize, Serialize};

use crate::radio::units::Db;
use crate::sim::check::{Checked, within};

const CARRIER_GHZ: f64 = 5.9;
const WAVELENGTH_M: f64 = 0.299_792_458 / CARRIER_GHZ;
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
    /// The direct ray and its reflection from the road, which add or cancel.
    TwoRay {
        #[serde(default = "default_height_m")]
        antenna_height_m: f64,
        #[serde(default = "default_permittivity")]
        permittivity: f64,
    },
    /// WINNER+ B1 with a line of sight.
    WinnerB1 {
        /// The antennas' height less the environment's.
        #[serde(default = "default_effective_height_m")]
        effective_height_m: f64,
    },
    /// The highway of 3GPP TR 37.885, with the loss behind vehicles.
    Tr37885Highway,
    /// Its town, with the loss behind vehicles and that behind buildings.
    Tr37885Urban,
}

fn default_height_m() -> f64 {
    1.5
}

/// TR 36.885 takes 1 m off the antenna's height.
fn default_effective_height_m() -> f64 {
    default_height_m() - 1.0
}

fn default_permittivity() -> f64 {
    1.02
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
            Self::FreeSpace | Self::Tr37885Highway | Self::Tr37885Urban => Ok(()),
            Self::TwoRay { antenna_height_m, permittivity } => {
                within("antenna_height_m", antenna_height_m, 0.1..=10.0)?;
                within("permittivity", permittivity, 1.001..=100.0)
            }
            Self::WinnerB1 { effective_height_m } => {
                within("effective_height_m", effective_height_m, 0.1..=10.0)
            }
            Self::LogDistance { exponent, loss_at_1_m_db } => {
                within("exponent", exponent, 1.0..=6.0)?;
                within("loss_at_1_m_db", loss_at_1_m_db, 0.0..=150.0)
            }
        }
    }

    pub fn note(&self) -> Option<&'static str> {
        (*self == Self::WinnerB1 { effective_height_m: default_height_m() }).then_some(
            "`radio.path_loss.effective_height_m` is 1.5, the full height of a car's antenna, which loses \
             16.5 dB less at 300 m than the 0.5 of TR 36.885; remove the key to get 0.5",
        )
    }

    /// The loss over a distance of at least 1 m.
    pub fn loss(&self, distance_m: f64) -> Db {
        Db(match *self {
            Self::FreeSpace => FREE_SPACE_AT_1_M_DB + 20.0 * distance_m.log10(),
            Self::LogDistance { exponent, loss_at_1_m_db } => {
                loss_at_1_m_db + 10.0 * exponent * distance_m.log10()
            }
            Self::TwoRay { antenna_height_m, permittivity } => {
                two_ray_db(distance_m, antenna_height_m, permittivity)
            }
            Self::WinnerB1 { effective_height_m } => winner_b1_db(distance_m.max(3.0), effective_height_m),
            Self::Tr37885Highway => 32.4 + 20.0 * (distance_m * CARRIER_GHZ).log10(),
            Self::Tr37885Urban => 38.77 + 16.7 * distance_m.log10() + 18.2 * CARRIER_GHZ.log10(),
        })
    }

    /// Whether a vehicle between two antennas adds a loss.
    pub fn has_vehicle_blocking(&self) -> bool {
        matches!(self, Self::Tr37885Highway | Self::Tr37885Urban)
    }

    /// The deviation of shadowing behind a building, over that with a line of sight. TR 37.885 has 4 and 3 dB.
    pub(super) fn hidden_shadowing(&self) -> f64 {
        if *self == Self::Tr37885Urban { 4.0 / 3.0 } else { 1.0 }
    }
}

/// What TR 37.885's urban loss behind a building adds to that with a line of sight.
#[inline]
pub(super) fn urban_hidden_db(distance_m: f64) -> f64 {
    (36.85 - 38.77 + (30.0 - 16.7) * distance_m.log10() + (18.9 - 18.2) * CARRIER_GHZ.log10()).max(0.0)
}

fn two_ray_db(distance_m: f64, height_m: f64, permittivity: f64) -> f64 {
    let reflected_m = distance_m.hypot(2.0 * height_m);
    let sine = 2.0 * height_m / reflected_m;
    let root = (permittivity - (distance_m / reflected_m).powi(2)).sqrt();
    let reflection =
        DVec2::from_angle(TAU * (distance_m - reflected_m) / WAVELENGTH_M) * (sine - root) / (sine + root);
    20.0 * (4.0 * PI * distance_m / WAVELENGTH_M / (DVec2::X + reflection).length()).log10()
}

/// Never below the model's own free-space loss.
fn winner_b1_db(distance_m: f64, height_m: f64) -> f64 {
    let [log_d, log_h, log_f] = [distance_m, height_m, CARRIER_GHZ].map(f64::log10);
    let loss_db = if distance_m < 4.0 * height_m * height_m / WAVELENGTH_M {
        22.7 * log_d + 27.0 + 20.0 * log_f
    } else {
        40.0 * log_d + 7.56 - 34.6 * log_h + 2.7 * log_f
    };
    loss_db.max(20.0 * log_d + 46.4 + 20.0 * (CARRIER_GHZ / 5.0).log10())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_model_gives_its_published_losses() {
        let two_ray = PathLoss::TwoRay { antenna_height_m: 1.5, permittivity: 1.02 };
        let winner = |effective_height_m| PathLoss::WinnerB1 { effective_height_m };
        for (model, distance_m, expected_db) in [
            (PathLoss::FreeSpace, 100.0, 87.86),
            (PathLoss::Tr37885Highway, 100.0, 87.8),
            (two_ray, 100.0, 91.30),
            (two_ray, 300.0, 93.90),
            (winner(0.5), 300.0, 119.1),
            (winner(1.0), 100.0, 89.64),
            (winner(1.0), 500.0, 117.60),
            (winner(1.5), 100.0, 87.85),
            (winner(1.5), 300.0, 102.64),
        ] {
            let Db(loss_db) = model.loss(distance_m);
            assert!((loss_db - expected_db).abs() < 0.12, "{model:?} at {distance_m} m: {loss_db}");
        }
        for (distance_m, clear_db, hidden_db) in
            [(50.0, 81.17, 102.39), (100.0, 86.20, 111.42), (300.0, 94.17, 125.73)]
        {
            let Db(loss_db) = PathLoss::Tr37885Urban.loss(distance_m);
            assert!(
                (loss_db - clear_db).abs() < 0.01
                    && (loss_db + urban_hidden_db(distance_m) - hidden_db).abs() < 0.01
            );
        }
    }
}
