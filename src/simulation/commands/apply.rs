//! What a command does to the world.

use bevy::prelude::*;
use rand::RngExt;

use super::{manoeuvres, roadside};
use crate::driving::{Driver, Follower, Request};
use crate::radio::{Dbm, MAX_ATTACKERS, Scope};
use crate::road::Road;
use crate::scenario::{Command, Fault, Scenario, Settings};
use crate::sensing::Perception;
use crate::sim::{
    CallbackFailure, CarId, Choice, Error, ErrorKind, EventKind, EventLog, Fleet, Purpose, Refusal, Refusals,
    Seed, SimTime,
};
use crate::v2x::{
    Attack, Attacker, DEFAULT_FLOOD_BYTES, Liar, Network, Point, RoadsideOrder, Station, Urgency, Warning,
    Zone, ZoneKind,
};
use crate::vehicle::Pedestrians;
use crate::vehicle::streets::Streets;

impl Command {
    /// Carries out a checked command.
    pub(crate) fn apply(&self, world: &mut World, scenario: &Scenario, now: SimTime) {
        let settings = &scenario.settings;
        if let Some(refusal) = self.refusal(world, settings) {
            world.resource_mut::<Refusals>().add(now, refusal);
            match (self, refusal) {
                // Nobody could hear of this hazard, so its figures would look like a failure of the radio.
                (Self::EmergencyBrake { .. }, Refusal::OffTheRoad(_)) => return,
                (_, Refusal::NoSuchUnit(_) | Refusal::NoSpareUnit) => return,
                _ => {}
            }
        }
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
            Self::ImpairZone { x_m, y_m, radius_m, impairment } => {
                impair(Scope::Zone { x_m, y_m, radius_m }, impairment)
            }
            Self::AddUnit { x_m, y_m } => roadside::put_up(world, scenario, Point { x_m, y_m }, now),
            Self::SwitchLight { ref light } => {
                let signal = scenario.town.as_ref().and_then(|town| town.signal_named(light));
                if let Some((signal, mut streets)) = signal.zip(world.get_resource_mut::<Streets>()) {
                    let Streets { network, lights, .. } = &mut *streets;
                    lights.end_phase(&network.signals, signal, now.secs());
                }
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
            Self::SetAeb { platoon, enabled } => {
                for_members(world, settings, platoon, |driver| driver.set_aeb(enabled))
            }
            Self::EmergencyBrake { car, decel_mps2 } => {
                raise_hazard(world, car, Urgency::Stop { decel_mps2 }, now)
            }
            Self::Drive { car, accel_mps2, lane } => manoeuvres::tell(world, car, |driver| {
                (driver.outside_mps2, driver.outside_lane) = (accel_mps2, lane.or(driver.outside_lane));
            }),
            Self::EaseWarning { car } => raise_hazard(world, car, Urgency::Ease, now),
            Self::Order { unit, order } => roadside::decide(world, RoadsideOrder::Order(unit, order), now),
            Self::SpeedLimit { from_m, to_m, speed_mps, direction } => {
                let zone = Zone { kind: ZoneKind::Limit, direction, from_m, to_m, speed_mps };
                roadside::decide(world, RoadsideOrder::Zone(zone), now);
            }
            Self::Accident { station_m, speed_mps, direction } => {
                roadside::decide(
                    world,
                    RoadsideOrder::Zone(Zone::around_accident(station_m, direction, speed_mps)),
                    now,
                );
            }
            Self::ClearSigns => roadside::decide(world, RoadsideOrder::ClearZones, now),
            Self::Pedestrian { station_m, from, speed_mps } => {
                world.resource_scope(|world, mut all: Mut<Pedestrians>| {
                    all.start(world.resource::<Road>(), station_m, from, speed_mps, now);
                })
            }
            Self::SetUnit { unit, on } => {
                roadside::change(world, |roadside, network| roadside.switch(unit, on, network, now))
            }
            Self::Obstruct { unit, extra_exponent } => {
                roadside::change(world, |roadside, network| roadside.obstruct(unit, extra_exponent, network))
            }
            Self::SetBackhaul { on } => roadside::change(world, |roadside, _| roadside.backhaul.is_cut = !on),
            Self::Resume => resume(world, now),
            Self::Overtake { car, rule } => manoeuvres::overtake(world, car, rule),
            Self::SetSpeed { car, speed_mps, accel_mps2 } => {
                manoeuvres::set_speed(world, car, speed_mps, accel_mps2, now)
            }
            Self::Surprise { car, within_s, ref gains_mps, ref accels_mps2 } => {
                // Of the instant too, or a car's second surprise would repeat its first.
                let mut chance = Seed(settings.seed.wrapping_add((now.nanos() as u64).rotate_left(24)))
                    .stream(car, Purpose::Surprise);
                let at = now + SimTime::from_secs(within_s * chance.random::<f64>());
                let [gain_mps, accel_mps2] =
                    [gains_mps, accels_mps2].map(|choices| choices[chance.random_range(..choices.len())]);
                manoeuvres::change_speed(world, car, gain_mps, accel_mps2, at);
            }
            Self::Join { car, with } => {
                let leader = manoeuvres::leader_of(world, with);
                manoeuvres::tell(world, car, |driver| driver.manoeuvres.ask(Request::Join { leader }));
            }
            Self::Leave { car } => {
                manoeuvres::tell(world, car, |driver| driver.manoeuvres.ask(Request::Leave))
            }
            Self::ChangeLane { car, side } => {
                let leader = manoeuvres::leader_of(world, car);
                manoeuvres::tell(world, leader, |driver| driver.manoeuvres.ask(Request::ChangeLane(side)));
            }
            Self::CutIn { ahead_of } => manoeuvres::cut_in(world, ahead_of, now),
            Self::SetBeaconing(policy) => use_beaconing(world, scenario, &Choice::of(&policy), now),
            Self::UseBeaconing(ref choice) => use_beaconing(world, scenario, choice, now),
            Self::SetHeadway { platoon, headway } => {
                for_followers(world, settings, platoon, |follower| follower.set_headway(headway));
            }
            Self::SetController { platoon, controller } => {
                use_controller(world, scenario, platoon, &Choice::of(&controller))
            }
            Self::UseController { platoon, ref controller } => {
                use_controller(world, scenario, platoon, controller)
            }
        }
    }
}

fn use_controller(world: &mut World, scenario: &Scenario, platoon: usize, choice: &Choice) {
    let Scenario { settings, registry, .. } = scenario;
    let made = settings.platoons[platoon].make_controller(choice, registry);
    world.resource_mut::<Network>().keeps_neighbours |=
        made.as_ref().is_ok_and(|made| registry.reads_neighbours(made));
    match made {
        Ok(controller) => for_followers(world, settings, platoon, |follower| {
            if *follower.choice().0 != controller.choice {
                follower.set_controller(controller.clone());
            }
        }),
        Err(invalid) => fail(world, invalid.at(choice)),
    }
}

fn use_beaconing(world: &mut World, scenario: &Scenario, choice: &Choice, now: SimTime) {
    match scenario.settings.make_policy(choice, &scenario.registry) {
        Ok(policy) => world.resource_scope(|world, mut network: Mut<Network>| {
            let mut stations: Vec<_> = world.query::<(&CarId, &mut Station)>().iter_mut(world).collect();
            stations.sort_by_key(|(car, _)| **car);
            network.set_policy(policy, stations.iter_mut().map(|(_, station)| &mut **station), now);
        }),
        Err(invalid) => fail(world, invalid.at(choice)),
    }
}

/// For code that passed its check when the command was given, and fails it now.
fn fail(world: &mut World, error: Error) {
    world.resource_mut::<CallbackFailure>().0.get_or_insert(error.of_kind(ErrorKind::Callback));
}

fn restore(world: &mut World, now: SimTime) {
    let mut network = world.resource_mut::<Network>();
    network.radio.restore();
    (0..MAX_ATTACKERS).for_each(|attacker| network.set_attacker(attacker, None, now));
    world.query::<&mut Station>().iter_mut(world).for_each(|mut station| station.liar = None);
}

fn raise_hazard(world: &mut World, car: CarId, urgency: Urgency, now: SimTime) {
    let entity = world.resource::<Fleet>().entity(car);
    world.resource_scope(|world, mut network: Mut<Network>| {
        let mut cars = world.query::<(&mut Station, &Perception, &Driver)>();
        let Ok((mut station, perception, driver)) = cars.get_mut(world, entity) else { return };
        let held = &station.inbox.warnings;
        // A second press of the button is no second hazard, and only a collision warning can be eased.
        let is_new = if let Urgency::Stop { decel_mps2 } = urgency {
            let own = held.stops().iter().filter(|stop| stop.origin == car).filter_map(Warning::decel_mps2);
            own.chain(driver.stop_decel_mps2()).all(|present_mps2| decel_mps2 > present_mps2)
        } else {
            held.relayed().is_some_and(|held| held.urgency == Urgency::Caution)
        };
        if !is_new {
            let refusal =
                if urgency == Urgency::Ease { Refusal::NothingToEase } else { Refusal::AlreadyStopping };
            return world.resource_mut::<Refusals>().add(now, refusal(car));
        }
        network.raise_hazard(&mut station, perception, urgency, now);
        if urgency != Urgency::Ease {
            world.resource_mut::<EventLog>().push(now, car, EventKind::Hazard);
        }
    });
}

fn resume(world: &mut World, now: SimTime) {
    world.resource_scope(|world, mut network: Mut<Network>| {
        for (mut station, mut driver) in world.query::<(&mut Station, &mut Driver)>().iter_mut(world) {
            station.inbox.warnings = default();
            driver.resume();
        }
        network.clear_hazards(now);
    });
}

fn for_followers(world: &mut World, settings: &Settings, platoon: usize, change: impl Fn(&mut Follower)) {
    for_members(world, settings, platoon, |driver| change(&mut driver.follower));
}

fn for_members(world: &mut World, settings: &Settings, platoon: usize, mut change: impl FnMut(&mut Driver)) {
    let cars = &settings.platoon_cars()[platoon];
    for (station, mut driver) in world.query::<(&Station, &mut Driver)>().iter_mut(world) {
        if station.inbox.membership.belongs_with(cars) {
            change(&mut driver);
        }
    }
}
