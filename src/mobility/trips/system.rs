//! Vehicles enter the network, arrive, find another way, or are removed.

use bevy::math::DVec2;
use bevy::prelude::*;

use super::dispatch::Trips;
use crate::driving::Driver;
use crate::driving::street::StreetDrivers;
use crate::sim::{CONTROL_PERIOD, CarId, Clock, EventKind, EventLog, Fleet, SimTime};
use crate::v2x::{Network, Station};
use crate::vehicle::streets::{PathEnd, StreetCar, Streets};
use crate::vehicle::{Crashes, Traffic};

/// The first of a queue is removed after the first of these times. Those behind it get time to move off.
const STUCK_S: [f64; 2] = [300.0, 360.0];
/// A vehicle that is nearer to the next one on its lane is not the first of its queue.
const QUEUE_GAP_M: f64 = 10.0;
/// A driver waits this long at the end of a lane that does not lead on, and then takes what that lane offers.
const DEAD_END_S: f64 = 30.0;
/// In every second lane it waits this much longer. Two who need each other's lanes would both leave, and might meet again.
const STAGGER_S: f64 = 10.0;
const SEARCH_PERIOD: SimTime = SimTime::from_millis(1_000);
/// A vehicle whose last stop is at the end of its route stands this much short of it.
const ARRIVAL_M: f64 = 0.1;

pub fn come_and_go(
    (clock, fleet): (Res<Clock>, Res<Fleet>),
    (mut trips, mut streets, mut drivers): (ResMut<Trips>, ResMut<Streets>, ResMut<StreetDrivers>),
    (mut traffic, mut network, mut log): (ResMut<Traffic>, ResMut<Network>, ResMut<EventLog>),
    mut crashes: ResMut<Crashes>,
    mut equipped: Query<(&mut Station, Option<&Driver>)>,
) {
    let (now, trips, streets) = (clock.end, &mut *trips, &mut *streets);
    if !now.is_multiple_of(CONTROL_PERIOD) {
        return;
    }
    for index in (0..streets.present.len()).rev() {
        let car = streets.present[index];
        let state = &streets[car];
        let has_arrived = state.arrival_m().is_some_and(|end_m| state.odometer_m >= end_m - ARRIVAL_M)
            && state.itinerary.next_stop().is_none()
            && !state.crashed;
        let is_towed = state.crashed && state.stood_s >= trips.demand.wreck_s;
        if !has_arrived && !is_towed && (state.stood_s < DEAD_END_S || state.crashed) {
            continue;
        }
        let (station, driver) = equipped.get_mut(fleet.entity(car)).ok().unzip();
        let is_told_to_stand = driver.flatten().is_some_and(|driver| driver.stop_decel_mps2().is_some());
        if !has_arrived && is_told_to_stand && !state.crashed {
            // An emergency stop is not being stuck.
            streets[car].stood_s = CONTROL_PERIOD.secs();
            continue;
        }
        if !has_arrived && !is_towed && !is_stuck(streets, state) {
            trips.counts.rerouted +=
                u64::from(now.is_multiple_of(SEARCH_PERIOD) && reroute(trips, streets, car).is_some());
            continue;
        }
        let traveller = trips.release(car, now);
        trips.counts.left += u64::from(traveller.is_some());
        match (has_arrived, traveller) {
            (true, Some(traveller)) => {
                trips.counts.arrived += 1;
                trips.counts.stops += u64::from(state.stops);
                trips.counts.time_s += (now - traveller.entered_at).secs();
                trips.counts.length_m += state.odometer_m.min(state.arrival_m().unwrap_or(f64::MAX)).max(0.0);
            }
            (true, None) => {
                trips.counts.arrivals[car.index()] = Some(now);
                log.push(now, car, EventKind::Arrived);
            }
            (false, _) if is_towed => log.push(now, car, EventKind::TowedAway),
            (false, _) => {
                trips.counts.stuck += 1;
                log.push(now, car, EventKind::Removed);
            }
        }
        streets.leave(car);
        crashes.forget(car);
        let placed = traffic.get_mut(car);
        (placed.motion.on_road, placed.front) = (false, None);
        station.into_iter().for_each(|mut station| network.part(&mut station, now));
    }
    trips.call_up(streets, now);
    for car in trips.admit(streets, now) {
        let Some(traveller) = trips.traveller(car) else { continue };
        let (placed, [length_m, width_m, height_m]) = (traffic.get_mut(car), traveller.kind.size_m);
        (placed.half_size_m, placed.height_m) = (DVec2::new(length_m, width_m) / 2.0, height_m);
        drivers.forget(car);
        if let Some((mut station, _)) =
            equipped.get_mut(fleet.entity(car)).ok().filter(|_| traveller.is_equipped)
        {
            network.join(&mut station, now);
        }
    }
}

fn is_stuck(streets: &Streets, car: &StreetCar) -> bool {
    let is_queueing = car.leader.is_some_and(|ahead| {
        ahead.gap_m < QUEUE_GAP_M
            && streets.get(ahead.car).is_none_or(|leader| leader.step().lane == car.step().lane)
    });
    car.stood_s >= STUCK_S[usize::from(is_queueing)]
}

/// Gives a background vehicle at a dead end the fastest route that its lane leads to.
fn reroute(trips: &Trips, streets: &mut Streets, car: CarId) -> Option<()> {
    let (network, state) = (std::sync::Arc::clone(&streets.network), &streets[car]);
    let last = *state
        .path
        .last()
        .filter(|_| state.path_end == Some(PathEnd::DeadEnd) && state.line.is_none() && !state.crashed)?;
    let patience_s = DEAD_END_S + STAGGER_S * f64::from(network[last.lane].index % 2);
    if last.end_m - state.odometer_m > QUEUE_GAP_M + state.length_m || state.stood_s < patience_s {
        return None;
    }
    let (itinerary, router) = (&state.itinerary, trips.travel_times.router(&network, state.itinerary.class));
    let goal = itinerary.goal_after(last.leg);
    let exits = network.exits(last.lane).filter(|(_, exit, _)| exit.permissions.allows(itinerary.class));
    let detours = exits.filter_map(|(_, _, connector)| {
        router.route(&[network[connector.to].edge, itinerary.edges[goal]]).ok()
    });
    let detour = router.shortest(detours)?;
    streets[car].itinerary.divert(&network, last.leg, &detour);
    streets.replan(car);
    Some(())
}
