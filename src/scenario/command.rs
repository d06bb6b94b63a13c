//! The one door into a running simulation: the timeline, the panel and tests all send a [`Command`].

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::settings::Settings;
use crate::driving::{Controller, Driver, Follower, Headway, Role};
use crate::radio::{Impairment, Scope};
use crate::sensing::Perception;
use crate::sim::check::{Checked, Invalid, Under, within};
use crate::sim::{CarId, EventKind, EventLog, Fleet, SimTime};
use crate::v2x::{Network, Station};
use crate::vehicle::Drivetrain;

const MAX_STATION_M: f64 = 1e9;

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
    /// Ends every impairment.
    Restore,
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

impl Command {
    pub(crate) fn check(&self, settings: &Settings) -> Checked {
        let exists = |key: &str, index: usize, count: usize, what: &str| match count {
            _ if index < count => Ok(()),
            0 => Err(Invalid::new(key, format!("the scenario has no {what}"), "add a platoon")),
            _ => Err(Invalid::new(
                key,
                format!("there is no {what} {index}"),
                format!("use 0 to {}", count - 1),
            )),
        };
        match self {
            Self::Impair(impairment) => impairment.check(),
            Self::ImpairCars { cars, impairment } => {
                if cars.is_empty() {
                    return Err(Invalid::new(
                        "cars",
                        "no car is chosen",
                        "list some, or use `Impair` for all",
                    ));
                }
                for (index, car) in cars.iter().enumerate() {
                    exists("", car.index(), settings.cars(), "car").under(index).under("cars")?;
                }
                impairment.check().under("impairment")
            }
            Self::ImpairStretch { from_m, to_m, impairment } => {
                within("from_m", *from_m, 0.0..=MAX_STATION_M)?;
                within("to_m", *to_m, *from_m..=MAX_STATION_M)?;
                impairment.check().under("impairment")
            }
            Self::Restore | Self::Resume => Ok(()),
            Self::EmergencyBrake { car, decel_mps2 } => {
                exists("car", car.index(), settings.vehicles(), "driving car")?;
                within("decel_mps2", *decel_mps2, 0.1..=15.0)
            }
            Self::SetHeadway { platoon, headway } => {
                exists("platoon", *platoon, settings.platoons.len(), "platoon")?;
                headway.check().under("headway")
            }
            Self::SetController { platoon, .. } => {
                exists("platoon", *platoon, settings.platoons.len(), "platoon")
            }
        }
    }

    /// Carries out a checked command.
    pub(super) fn apply(&self, world: &mut World, settings: &Settings, now: SimTime) {
        let mut impair = |scope, impairment| world.resource_mut::<Network>().radio.impair(scope, impairment);
        match *self {
            Self::Impair(impairment) => impair(Scope::All, impairment),
            Self::ImpairCars { ref cars, impairment } => {
                let cars: std::collections::BTreeSet<CarId> = cars.iter().copied().collect();
                impair(Scope::Cars(cars.into_iter().collect()), impairment);
            }
            Self::ImpairStretch { from_m, to_m, impairment } => {
                impair(Scope::Stretch { from_m, to_m }, impairment)
            }
            Self::Restore => world.resource_mut::<Network>().radio.restore(),
            Self::EmergencyBrake { car, decel_mps2 } => raise_hazard(world, car, decel_mps2, now),
            Self::Resume => resume(world),
            Self::SetHeadway { platoon, headway } => {
                for_followers(world, settings, platoon, |follower| follower.set_headway(headway));
            }
            Self::SetController { platoon, controller } => {
                for_followers(world, settings, platoon, |follower| follower.set_controller(controller));
            }
        }
    }
}

fn raise_hazard(world: &mut World, car: CarId, decel_mps2: f64, now: SimTime) {
    let entity = world.resource::<Fleet>().entity(car);
    world.resource_scope(|world, mut network: Mut<Network>| {
        let mut cars = world.query::<(&mut Station, &Perception)>();
        let Ok((mut station, perception)) = cars.get_mut(world, entity) else { return };
        // A second press of the button is no second hazard.
        if station.inbox.warning().is_none_or(|(present, _)| decel_mps2 > present.decel_mps2) {
            network.raise_hazard(&mut station, &perception.own, decel_mps2, now);
            world.resource_mut::<EventLog>().push(now, car, EventKind::Hazard);
        }
    });
}

fn resume(world: &mut World) {
    world.resource_mut::<Network>().clear_hazards();
    for (mut station, mut drivetrain) in world.query::<(&mut Station, &mut Drivetrain)>().iter_mut(world) {
        station.inbox.drop_warning();
        drivetrain.release_brake();
    }
}

fn for_followers(world: &mut World, settings: &Settings, platoon: usize, change: impl Fn(&mut Follower)) {
    let cars = &settings.platoon_cars()[platoon];
    for (car, mut driver) in world.query::<(&CarId, &mut Driver)>().iter_mut(world) {
        if let (true, Role::Follower(follower)) = (cars.contains(car), &mut driver.role) {
            change(follower);
        }
    }
}
