//! The systems in which drivers decide, and react to warnings.

use bevy::prelude::*;

use super::batches::{Batches, rehearse};
use super::controllers::Turn;
use super::driver::Driver;
use super::driver_input::DriverInput;
use super::mode::Mode;
use super::platoon::Follower;
use super::street;
use super::traffic::{self, LaneChanges, TrafficModels};
use crate::road::Road;
use crate::sensing::{Perception, Sight, Surround, VisualPerception};
use crate::sim::{
    Advance, CONTROL_PERIOD, CallbackFailure, CarId, Clock, EventKind, EventLog, Phase, Refusal, Refusals,
    SimTime,
};
use crate::v2x::{Announcement, Inbox, Network, Station, Urgency};
use crate::vehicle::{Body, Course, Drivetrain, Surface};

/// Without models for the traffic of one road, the map is a network.
pub fn plugin(app: &mut App, models: Option<TrafficModels>) {
    app.init_resource::<LaneChanges>().add_systems(Advance, brake_on_warning.in_set(Phase::React));
    match models {
        Some(models) => app
            .insert_resource(models)
            .add_systems(Advance, (decide, traffic::drive).chain().in_set(Phase::Decide)),
        None => app.add_systems(Advance, (street::drive, decide).chain().in_set(Phase::Decide)),
    };
}

/// What every driver's input has in common.
struct Shared<'a> {
    now: SimTime,
    road: &'a Road,
    surface: &'a Surface,
    reliable_range_m: f64,
}

impl<'a> Shared<'a> {
    fn input(
        &self,
        (perception, surround, inbox, sight): (&'a Perception, &'a Surround, &'a Inbox, Sight<'a>),
        (body, course, drivetrain): (&Body, &'a Course, &Drivetrain),
        driver: &Driver,
        turn: &'a Turn,
    ) -> DriverInput<'a> {
        DriverInput {
            now: self.now,
            sight,
            road: self.road,
            own: &perception.own,
            fix: &perception.fix,
            course,
            front: perception.front,
            blind: perception.blind,
            surround,
            inbox,
            reliable_range_m: self.reliable_range_m,
            engine_lag_s: drivetrain.lag_s(),
            grip_mps2: self.surface.most_decel_mps2(body),
            stopping: perception.own.crashed || driver.stop_decel_mps2().is_some(),
            turn,
        }
    }
}

fn decide(
    clock: Res<Clock>,
    (road, surface): (Res<Road>, Res<Surface>),
    vision: VisualPerception,
    mut network: ResMut<Network>,
    (mut log, mut refusals, mut failure): (ResMut<EventLog>, ResMut<Refusals>, ResMut<CallbackFailure>),
    mut cars: Query<(
        (&CarId, &Body),
        &Perception,
        &mut Surround,
        &mut Driver,
        &mut Station,
        &mut Course,
        &mut Drivetrain,
    )>,
) {
    let now = clock.start;
    if !now.is_multiple_of(CONTROL_PERIOD) {
        return;
    }
    let shared = Shared { now, road: &road, surface: &surface, reliable_range_m: network.reliable_range_m() };
    let mut batches = Batches::default();
    for ((&car, body), perception, surround, driver, station, course, drivetrain) in &mut cars {
        let Some(batch) = driver.batch() else { continue };
        let Some(sight) = vision.of(car) else { continue };
        let senses = (perception, &*surround.into_inner(), &station.into_inner().inbox, sight);
        let input = shared.input(senses, (body, course.into_inner(), &drivetrain), &driver, &Turn::Alone);
        let question = rehearse(&driver, &input, drivetrain.demand_mps2(now));
        batches.add(batch, (car, driver.into_inner()), question);
    }
    let answers = batches.answers(&mut failure);
    for ((&car, body), perception, mut surround, mut driver, mut station, mut course, mut drivetrain) in
        &mut cars
    {
        let (own, course_before) = (&perception.own, *course);
        let Some(sight) = vision.of(car) else { continue };
        let (senses, turn) = ((perception, &*surround, &station.inbox, sight), answers.get(&car));
        let input =
            shared.input(senses, (body, &course_before, &drivetrain), &driver, turn.unwrap_or(&Turn::Alone));
        let (orders, wish) = driver.wish(&input, &mut course, drivetrain.demand_mps2(now), &mut failure);
        let input = DriverInput { course: &course, ..input };
        let pedestrians = vision.pedestrians(car, &road, now).filter(|_| !perception.blind);
        let (demand, mode) = driver.arbitrate(&input, wish, pedestrians);
        let formation = driver.formation(&input, demand == wish.0);
        let refused = orders.refused.iter().map(|&(what, why)| Refusal::GaveUp(car, what, why));
        refused.chain(driver.refusals(&input)).for_each(|refusal| refusals.add(now, refusal));
        drivetrain.ramp(now, CONTROL_PERIOD, demand.from_mps2, demand.to_mps2);
        drivetrain.may_stay = true;
        drivetrain.covers_brake = driver.following().is_some_and(Follower::covers_brake);
        let is_alarmed =
            |warn_mps2: f64| drivetrain.covers_brake || -demand.to_mps2 > warn_mps2 && own.speed_mps > 0.0;
        if driver.follower.warn_decel_mps2().is_some_and(is_alarmed)
            && station.inbox.warnings.relayed().is_none()
            && network.radio.is_on(car)
        {
            network.raise_hazard(&mut station, perception, Urgency::Caution, now);
            log.push(now, car, EventKind::Caution);
        }
        surround.switched_on = orders.scan || course.is_shifting(own.odometer_m);
        let Inbox { membership, warnings, ahead, predecessor, .. } = &mut station.inbox;
        if driver.stop_decel_mps2().is_none() {
            warnings.retain_stops(|stop| stop.origin == car || !stop.is_passed(own, &road));
        }
        // A predecessor that has never been heard is taken to fill the lane.
        let is_in_line = own.lanes == road.lanes.only(course.lane())
            && (predecessor.beacon.sequence == 0 || predecessor.beacon.lanes == own.lanes);
        ahead.shield = membership.predecessor().filter(|&ahead| is_in_line && driver.follows_closely(ahead));
        if let Some(link) = orders.link {
            station.inbox.relink(link, now);
        }
        station.announcement = Announcement {
            // A standing car that presses its brake is not slowing down.
            target_accel_mps2: if own.speed_mps > 0.0 { demand.to_mps2 } else { demand.to_mps2.max(0.0) },
            reliability: driver.following().map_or(1.0, Follower::reliability),
            intent: orders.intent,
            gap: driver.gap,
            formation,
        };
        orders.events.into_iter().for_each(|event| log.push(now, car, event));
        match (driver.enter(mode), mode) {
            (Mode::Cooperative, Mode::Fallback) => log.push(now, car, EventKind::FellBack),
            (Mode::Fallback, Mode::Cooperative) => log.push(now, car, EventKind::Reconnected),
            _ => {}
        }
    }
}

/// A car that joins an emergency stop brakes from the instant that the warning arrived.
fn brake_on_warning(
    road: Res<Road>,
    mut cars: Query<(&mut Station, &Perception, &mut Driver, &mut Drivetrain)>,
) {
    for (mut station, perception, mut driver, mut drivetrain) in &mut cars {
        for (warning, heard_at) in station.inbox.warnings.take_new_stops() {
            if let Some(decel_mps2) = warning.decel_mps2()
                && driver.stop_decel_mps2().is_none_or(|present| decel_mps2 > present)
                && driver.joins(&warning, &station.inbox.membership, &perception.own, &road)
            {
                drivetrain.brake_from(heard_at, decel_mps2);
                driver.stop(decel_mps2);
            }
        }
    }
}
