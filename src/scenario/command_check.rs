//! Whether a command makes sense in its scenario.

use std::ops::RangeInclusive;

use super::command::Command;
use super::fault::Fault;
use super::loaded::Scenario;
use super::settings::Settings;
use super::town::Town;
use crate::driving::OUTSIDE_ACCEL_MPS2;
use crate::radio::{Dbm, MAX_ATTACKERS, Tech};
use crate::sim::check::{
    Checked, Invalid, MAX_SPEED_MPS, MAX_STATION_M, MAX_TIME_S, Under, within, within_world,
};
use crate::sim::{CarId, Choice, Error};
use crate::v2x::{Attack, Place, check_extra_exponent};

const ACCELS_MPS2: RangeInclusive<f64> = 0.001..=10.0;

fn exists(key: &str, index: usize, count: usize, what: &str) -> Checked {
    match count {
        _ if index < count => Ok(()),
        0 => {
            Err(Invalid::new(key, format!("the scenario has no {what}"), "add one, or leave the command out"))
        }
        _ => Err(Invalid::new(key, format!("there is no {what} {index}"), format!("use 0 to {}", count - 1))),
    }
}

fn all_exist(cars: &[CarId], count: usize, what: &str) -> Checked {
    if cars.is_empty() {
        return Err(Invalid::new("cars", "no car is chosen", "list some, as in `cars: [3]`"));
    }
    cars.iter()
        .enumerate()
        .try_for_each(|(index, car)| exists("", car.index(), count, what).under(index).under("cars"))
}

fn all_within(choices: &[f64], range: RangeInclusive<f64>) -> Checked {
    if choices.is_empty() {
        return Err(Invalid::new("", "there is nothing to choose from", "list at least one value"));
    }
    choices.iter().enumerate().try_for_each(|(index, &choice)| within("", choice, range.clone()).under(index))
}

impl Command {
    pub(crate) fn validate(&self, scenario: &Scenario) -> Result<(), Error> {
        self.check(scenario).map_err(|invalid| invalid.at(self))
    }

    pub(crate) fn check(&self, scenario: &Scenario) -> Checked {
        let (settings, census) = (&scenario.settings, scenario.census);
        let is_member = |key, car: &CarId| exists(key, car.index(), census.automated, "platoon car");
        let drives = |car| is_member("car", car);
        let is_platoon = |platoon: &usize| exists("platoon", *platoon, settings.platoons.len(), "platoon");
        let is_unit = |unit: &usize| exists("unit", *unit, census.units - census.cars, "roadside unit");
        let has_roadside = || {
            exists(
                "",
                0,
                usize::from(settings.roadside.exists() || census.units > census.cars),
                "roadside unit or cellular link",
            )
        };
        let is_station = |key, station_m: &f64| within(key, *station_m, 0.0..=MAX_STATION_M);
        let is_limit =
            |speed_mps: &f64| has_roadside().and(within("speed_mps", *speed_mps, 0.1..=MAX_SPEED_MPS));
        match self {
            _ if scenario.town.is_some() && self.needs_one_road() => Err(Invalid::new(
                "",
                "this works only on one road, and the map is a network",
                "leave the command out",
            )),
            Self::EaseWarning { car } => drives(car),
            Self::Drive { car, accel_mps2, lane } => {
                drives(car)?;
                let platoon = settings.platoon_cars().iter().position(|cars| cars.contains(car)).unwrap_or(0);
                within(
                    "lane",
                    lane.unwrap_or(0),
                    0..=scenario.road.lanes.count(settings.platoons[platoon].direction) - 1,
                )?;
                within("accel_mps2", accel_mps2.unwrap_or(0.0), OUTSIDE_ACCEL_MPS2)
            }
            Self::Order { unit, order } => {
                has_roadside().and(unit.iter().try_for_each(is_unit)).and(order.check().under("order"))
            }
            Self::SpeedLimit { from_m, to_m, speed_mps, .. } => is_limit(speed_mps)
                .and(is_station("from_m", from_m))
                .and(within("to_m", *to_m, *from_m..=MAX_STATION_M)),
            Self::Accident { station_m, speed_mps, .. } => {
                is_limit(speed_mps).and(is_station("station_m", station_m))
            }
            Self::ClearSigns | Self::SetBackhaul { .. } => has_roadside(),
            Self::Pedestrian { station_m, speed_mps, .. } => {
                is_station("station_m", station_m).and(within("speed_mps", *speed_mps, 0.1..=10.0))
            }
            Self::AddUnit { x_m, y_m } => on_network(scenario).and_then(|_| within_world(*x_m, *y_m)),
            Self::SwitchLight { light } => {
                let town = on_network(scenario)?;
                town.signal_named(light).map(drop).ok_or_else(|| {
                    Invalid::new(
                        "light",
                        format!("the map has no lights `{light}`"),
                        "`convoy map MAP --lights` lists them",
                    )
                })
            }
            Self::ImpairZone { x_m, y_m, radius_m, impairment } => {
                within_world(*x_m, *y_m).and(within("radius_m", *radius_m, 0.1..=1e7))?;
                impairment.check().under("impairment")
            }
            Self::SetUnit { unit, .. } => is_unit(unit),
            Self::Obstruct { unit, extra_exponent } => {
                is_unit(unit).and(check_extra_exponent(*extra_exponent))
            }
            Self::Impair(impairment) => impairment.check(),
            Self::ImpairCars { cars, impairment } => {
                all_exist(cars, census.cars, "car")?;
                impairment.check().under("impairment")
            }
            Self::ImpairStretch { from_m, to_m, impairment } => {
                within("from_m", *from_m, 0.0..=MAX_STATION_M)?;
                within("to_m", *to_m, *from_m..=MAX_STATION_M)?;
                impairment.check().under("impairment")
            }
            Self::Attack { attacker, attack, power_dbm, place } => {
                exists("attacker", *attacker, MAX_ATTACKERS, "attacker")?;
                check_attack(attack, settings).under("attack")?;
                Dbm::check_power("power_dbm", *power_dbm)?;
                if let Place::Beside { car } = place { drives(car) } else { place.check() }.under("place")
            }
            Self::EndAttack { attacker } => exists("attacker", *attacker, MAX_ATTACKERS, "attacker"),
            Self::Falsify { car, lie } => drives(car).and(lie.check().under("lie")),
            Self::Fault(Fault::LidarDropout { cars }) => {
                cars.iter().try_for_each(|cars| all_exist(cars, census.automated, "platoon car"))
            }
            Self::Fault(Fault::Fog { visibility_m }) => within("visibility_m", *visibility_m, 1.0..=10_000.0),
            Self::Fault(Fault::WetRoad { grip }) => within("grip", *grip, 0.05..=1.5),
            Self::Restore | Self::Resume | Self::ClearFaults => Ok(()),
            Self::EmergencyBrake { car, decel_mps2 } => {
                drives(car).and(within("decel_mps2", *decel_mps2, 0.1..=15.0))
            }
            Self::Overtake { car, .. } | Self::Leave { car } | Self::ChangeLane { car, .. } => drives(car),
            Self::Join { car, with } => drives(car).and(is_member("with", with)),
            Self::CutIn { .. } if census.vehicles == census.automated => Err(Invalid::new(
                "",
                "the scenario has no traffic to cut in",
                "add `traffic: (density_veh_km: 10)`",
            )),
            Self::CutIn { ahead_of } => is_member("ahead_of", ahead_of),
            Self::SetSpeed { car, speed_mps, accel_mps2 } => {
                // On a network, nobody knows beforehand which trip will have a number.
                if scenario.town.is_some() {
                    drives(car)
                } else {
                    exists("car", car.index(), census.vehicles, "driving car")
                }?;
                within("speed_mps", *speed_mps, 0.0..=MAX_SPEED_MPS)?;
                within("accel_mps2", *accel_mps2, ACCELS_MPS2)
            }
            Self::Surprise { car, within_s, gains_mps, accels_mps2 } => {
                drives(car).and(within("within_s", *within_s, 0.0..=MAX_TIME_S))?;
                all_within(gains_mps, -MAX_SPEED_MPS..=MAX_SPEED_MPS).under("gains_mps")?;
                all_within(accels_mps2, ACCELS_MPS2).under("accels_mps2")
            }
            Self::SetBeaconing(policy) => {
                settings.make_policy(&Choice::of(policy), &scenario.registry).map(drop)
            }
            Self::UseBeaconing(choice) => settings.make_policy(choice, &scenario.registry).map(drop),
            Self::UseController { platoon, controller } => {
                is_platoon(platoon)?;
                settings.platoons[*platoon]
                    .make_controller(controller, &scenario.registry)
                    .map(drop)
                    .under("controller")
            }
            Self::SetHeadway { platoon, headway } => {
                is_platoon(platoon).and(headway.check().under("headway"))
            }
            Self::SetController { platoon, .. }
            | Self::SetAeb { platoon, .. }
            | Self::SetPlausibility { platoon, .. } => is_platoon(platoon),
        }
    }
}

fn on_network(scenario: &Scenario) -> Checked<&Town> {
    (scenario.town.as_ref()).ok_or_else(|| {
        Invalid::new("", "this is for a network, and the map is one road", "leave the command out")
    })
}

fn check_attack(attack: &Attack, settings: &Settings) -> Checked {
    if settings.radio.tech == Tech::Ideal {
        let remedy = "choose another `radio.tech`, or use `Impair`";
        return Err(Invalid::new("", "the ideal radio has no channel to attack", remedy));
    }
    match *attack {
        Attack::Jam(_) if settings.radio.tech == Tech::SingleDomain => {
            Err(Invalid::new("", "a single domain knows no noise", "use `Flood`, or `radio.tech=Dsrc`"))
        }
        Attack::Jam(pattern) => pattern.check(),
        Attack::Flood { .. } if settings.radio.tech == Tech::Tdma => {
            Err(Invalid::new("", "a flooder keeps the rules, and under TDMA it has no slot", "use `Jam`"))
        }
        Attack::Flood { hz, bytes } => {
            within("hz", hz, 0.01..=20_000.0)?;
            bytes.map_or(Ok(()), |bytes| settings.radio.check_bytes(bytes))
        }
    }
}
