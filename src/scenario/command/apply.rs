//! What a command does to the world.

use bevy::prelude::*;

use super::Command;
use crate::driving::{Driver, Follower, Role};
use crate::radio::{Dbm, MAX_ATTACKERS, Scope};
use crate::scenario::{Fault, Settings};
use crate::sensing::Perception;
use crate::sim::{CarId, EventKind, EventLog, Fleet, SimTime};
use crate::v2x::{Attack, Attacker, DEFAULT_FLOOD_BYTES, Liar, Network, Station};
use crate::vehicle::Drivetrain;

impl Command {
    /// Carries out a checked command.
    pub(in crate::scenario) fn apply(&self, world: &mut World, settings: &Settings, now: SimTime) {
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
            Self::Attack { attacker, mut attack, power_dbm, place } => {
                if let Attack::Flood { bytes, .. } = &mut attack {
                    bytes.get_or_insert(settings.radio.fitting_bytes(DEFAULT_FLOOD_BYTES));
                }
                let active = Attacker { attack, power: Dbm(power_dbm), place, since: now };
                world.resource_mut::<Network>().set_attacker(attacker, Some(active), now);
            }
            Self::EndAttack { attacker } => world.resource_mut::<Network>().set_attacker(attacker, None, now),
            Self::Falsify { car, lie } => {
                let entity = world.resource::<Fleet>().entity(car);
                if let Some(mut station) = world.get_mut::<Station>(entity) {
                    station.liar = Some(Box::new(Liar::new(lie)));
                }
            }
            Self::Restore => restore(world, now),
            Self::Fault(ref fault) => fault.apply(world),
            Self::ClearFaults => Fault::clear_all(world),
            Self::SetPlausibility { platoon, enabled } => {
                for_followers(world, settings, platoon, |follower| follower.check_beacons(enabled));
            }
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

fn restore(world: &mut World, now: SimTime) {
    let mut network = world.resource_mut::<Network>();
    network.radio.restore();
    (0..MAX_ATTACKERS).for_each(|attacker| network.set_attacker(attacker, None, now));
    world.query::<&mut Station>().iter_mut(world).for_each(|mut station| station.liar = None);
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
