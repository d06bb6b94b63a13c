//! Drivers who overlook a sign, and the fright with which they and others brake when they see each other.
//!
//! A careless driver takes no ticket, so the right of way keeps nobody from it. Only sight does.

use super::junctions::{PathGate, is_queueing};
use super::precedence::SHORT_OF_LINE_M;
use crate::road::network::{Connector, Gate};
use crate::sim::{CarId, SimTime};
use crate::vehicle::streets::{Encounter, Occupant, Streets};

/// A slower driver has time to look about, and gives way like any other.
const ATTENTIVE_MPS: f64 = 4.0;
const REACTION: SimTime = SimTime::from_millis(1_200);
/// A driver watches the vehicles that head for a junction from this far.
const WATCHED_M: f64 = 70.0;

/// A vehicle that a driver has seen on a collision course.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fright {
    foe: CarId,
    brakes_at: SimTime,
}

/// Whether a driver goes through a gate without the right of way. One that has slowed down comes to its senses.
#[inline]
pub(super) fn runs_through(
    streets: &mut Streets,
    car: CarId,
    (index, gate): PathGate,
    connector: &Connector,
) -> bool {
    let (own, step) = (&streets[car], streets[car].path[index]);
    if !own.overlooks(connector)
        || streets.ticket_of(Occupant { car, start_m: step.start_m }, step.lane, gate.0).is_some()
    {
        return false;
    }
    let distance_m = step.start_m + gate.1 - own.odometer_m;
    if own.speed_mps >= ATTENTIVE_MPS && (distance_m < 0.0 || !is_queueing(streets, own, distance_m)) {
        streets.clear(car, step.start_m + gate.1);
        return true;
    }
    if distance_m < 0.0 {
        streets.claim(car, step, gate);
    } else if own.cleared_m > step.start_m + gate.1 {
        streets.give_up(car, index, gate);
    }
    false
}

fn is_alarming(streets: &Streets, car: CarId, met: &Encounter) -> bool {
    let Encounter { step, connector, conflict, foe, their_connector } = *met;
    let (own, other, their_m) = (&streets[car], &streets[foe.car], streets.along_m(foe));
    let is_unaware = own.overlooks(connector)
        && streets.ticket_of(Occupant { car, start_m: step.start_m }, step.lane, Gate::StopLine).is_none();
    // A driver with priority trusts the other for as long as that one could still stop at the line.
    let is_cut_off = other.overlooks(their_connector)
        && other.cleared_m > foe.start_m
        && !other.style.can_stop(other.speed_mps, -their_m)
        && streets.ticket_of(*foe, conflict.other, Gate::StopLine).is_none();
    (is_unaware || is_cut_off) && streets.is_collision_course(car, met) && !streets.is_hidden(foe.car, car)
}

/// The most that a driver may accelerate for a vehicle that it has seen in time to react.
pub(super) fn ceiling_mps2(
    fright: &mut Option<Fright>,
    streets: &Streets,
    car: CarId,
    now: SimTime,
) -> Option<f64> {
    let own = &streets[car];
    let ahead = || {
        let is_ahead = |met: &Encounter| met.step.start_m + met.conflict.own.from_m > own.odometer_m;
        streets.encounters(car, WATCHED_M).filter(is_ahead)
    };
    let known = fright.and_then(|fright| ahead().find(|met| met.foe.car == fright.foe));
    let is_over =
        |met: &Encounter| own.speed_mps < ATTENTIVE_MPS && !is_alarming(streets, car, met) || own.stands();
    let Some((met, Fright { brakes_at, .. })) = known.filter(|met| !is_over(met)).zip(*fright) else {
        let alarming = ahead().find(|met| !own.stands() && is_alarming(streets, car, met));
        *fright = alarming.map(|met| Fright { foe: met.foe.car, brakes_at: now + REACTION });
        return None;
    };
    let line_m = met.step.start_m - own.odometer_m;
    let room_m =
        if own.style.can_stop(own.speed_mps, line_m) { line_m } else { line_m + met.conflict.own.from_m };
    (now >= brakes_at)
        .then(|| own.style.halting_mps2(own.speed_mps, room_m, SHORT_OF_LINE_M, own.style.gentle_mps2()))
}
