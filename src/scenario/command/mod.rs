//! The one door into a running simulation: the timeline, the panel and tests all send a [`Command`].

mod apply;
mod check;

use serde::{Deserialize, Serialize};

use super::Fault;
use crate::driving::{Controller, Headway};
use crate::radio::Impairment;
use crate::sim::CarId;
use crate::v2x::{Attack, Lie, Place};

/// Something done to a run at one instant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Command {
    /// Impairs every link.
    Impair(Impairment),
    /// Impairs every link to or from these cars.
    ImpairCars {
        /// The cars' numbers.
        cars: Vec<CarId>,
        /// What happens to their links.
        impairment: Impairment,
    },
    /// Impairs every link to or from a car on a stretch of road.
    ImpairStretch {
        /// The station at which the stretch starts.
        from_m: f64,
        /// The station at which it ends.
        to_m: f64,
        /// What happens to the links.
        impairment: Impairment,
    },
    /// Starts an attacker, or changes one.
    Attack {
        /// Which of eight; 0 by default.
        #[serde(default)]
        attacker: usize,
        /// What it sends.
        attack: Attack,
        /// How strongly; 20 dBm by default.
        #[serde(default = "default_power_dbm")]
        power_dbm: f64,
        /// Where it is.
        place: Place,
    },
    /// Takes one attacker away.
    EndAttack {
        /// Which; 0 by default.
        #[serde(default)]
        attacker: usize,
    },
    /// Makes a car lie in its beacons.
    Falsify {
        /// The car's number.
        car: CarId,
        /// How it lies.
        lie: Lie,
    },
    /// Ends every impairment, attack and lie.
    Restore,
    /// Makes sensors fail or the road slippery.
    Fault(Fault),
    /// Ends every such fault.
    ClearFaults,
    /// Switches a platoon's check of beacons against LiDAR.
    SetPlausibility {
        /// The platoon's index; 0 by default.
        #[serde(default)]
        platoon: usize,
        /// Whether its followers check.
        enabled: bool,
    },
    /// Makes a car brake to a stop and warn those behind it.
    EmergencyBrake {
        /// The car; 0 by default, the leader of the first platoon.
        #[serde(default)]
        car: CarId,
        /// How hard it brakes; 0.8 g by default.
        #[serde(default = "default_decel_mps2")]
        decel_mps2: f64,
    },
    /// Ends every emergency stop. Wrecks stay where they are.
    Resume,
    /// Hands a platoon over to another headway.
    SetHeadway {
        /// The platoon's index; 0 by default.
        #[serde(default)]
        platoon: usize,
        /// Its new headway.
        headway: Headway,
    },
    /// Hands a platoon over to another controller.
    SetController {
        /// The platoon's index; 0 by default.
        #[serde(default)]
        platoon: usize,
        /// Its new controller.
        controller: Controller,
    },
}

fn default_power_dbm() -> f64 {
    20.0
}

fn default_decel_mps2() -> f64 {
    7.84
}

/// As it is written in a timeline.
impl std::fmt::Display for Command {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let one_line = ron::ser::PrettyConfig::new().depth_limit(0);
        f.write_str(&ron::ser::to_string_pretty(self, one_line).map_err(|_| std::fmt::Error)?)
    }
}
