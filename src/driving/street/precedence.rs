//! The order of two vehicles that both have the right of way over one place.
//!
//! One that is in the conflict goes first, and otherwise the one with the older ticket. A driver takes a ticket only
//! while it can still stop, so the later one can always wait. Tickets cannot form a ring, and a vehicle that is stalled
//! keeps taking new ones, so nobody waits for it unless it is really in the way.

use super::gaps::{clearing_s, own_time_s};
use crate::road::network::{Conflict, ConflictKind, Connector, Gate};
use crate::sim::CarId;
use crate::vehicle::streets::{Occupant, Step, StreetCar, Streets, Ticket};

/// A driver stops this far before a conflict, or before the line.
const SHORT_OF_CONFLICT_M: f64 = 0.4;
pub(super) const SHORT_OF_LINE_M: f64 = 1.0;
/// A vehicle that has stood for longer is not just waiting its turn. Three that merge can each wait for the next.
const TURN_S: f64 = 20.0;

#[derive(Clone, Copy)]
struct Contender<'a> {
    state: &'a StreetCar,
    ticket: Option<Ticket>,
    is_inside: bool,
    /// From its front bumper to the end of the conflict.
    left_m: f64,
}

impl Contender<'_> {
    fn goes_before(&self, other: &Self, kind: ConflictKind) -> bool {
        let is_senior = |one: &Self, other: &Self| {
            !one.state.is_stalled()
                && one.ticket.is_some_and(|own| other.ticket.is_none_or(|theirs| own < theirs))
        };
        // The two stretches of a merge differ in length, so the one that follows may be the first to get into its own.
        let leads_in = |outside: &Self, inside: &Self| {
            kind == ConflictKind::Merge
                && is_senior(outside, inside)
                && outside.left_m + outside.state.length_m < inside.left_m
        };
        match (self.is_inside, other.is_inside) {
            (true, true) => kind == ConflictKind::Merge && self.left_m < other.left_m,
            (true, false) => !leads_in(other, self),
            (false, true) => leads_in(self, other),
            (false, false) => is_senior(self, other),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Yielding {
    pub ceiling_mps2: f64,
    pub waits_for_mover: bool,
}

/// What those who go first at the conflicts behind a gate leave a driver.
pub(super) fn give_precedence(
    streets: &Streets,
    car: CarId,
    step: &Step,
    connector: &Connector,
    gate: Gate,
) -> Yielding {
    let (own, mut result) = (&streets[car], Yielding { ceiling_mps2: f64::INFINITY, waits_for_mover: false });
    let along_m = own.odometer_m - step.start_m;
    for conflict in connector.conflicts.iter().filter(|conflict| conflict.own.gate == gate) {
        for claim in streets[conflict.other].claims.iter().filter(|claim| claim.car != car) {
            let state = &streets[claim.car];
            let their_m = state.odometer_m - claim.start_m;
            let foe = Contender {
                state,
                ticket: streets.ticket(claim, conflict.theirs.gate),
                is_inside: their_m > conflict.theirs.from_m,
                left_m: conflict.theirs.to_m - their_m,
            };
            let me = Contender {
                state: own,
                ticket: streets.ticket_of(Occupant { car, start_m: step.start_m }, step.lane, gate),
                is_inside: along_m > conflict.own.from_m,
                left_m: conflict.own.to_m - along_m,
            };
            if foe.left_m + state.length_m > 0.0 && foe.goes_before(&me, conflict.kind) {
                let ceiling_mps2 = behind_mps2(streets, step, conflict, [me, foe]);
                result.ceiling_mps2 = result.ceiling_mps2.min(ceiling_mps2);
                result.waits_for_mover |= !state.is_stalled() && state.stood_s < TURN_S;
            }
        }
    }
    result
}

fn behind_mps2(streets: &Streets, step: &Step, conflict: &Conflict, [me, foe]: [Contender; 2]) -> f64 {
    let StreetCar { speed_mps, ref style, odometer_m, .. } = *me.state;
    let gap_m = me.left_m - foe.left_m - foe.state.length_m;
    let following_mps2 = match conflict.kind == ConflictKind::Merge {
        true => style.following_mps2(speed_mps, gap_m, foe.state.speed_mps),
        false => f64::NEG_INFINITY,
    };
    if me.is_inside {
        return following_mps2;
    }
    let (zone_m, line_m) = (step.start_m + conflict.own.from_m - odometer_m, step.start_m - odometer_m);
    let their_m = conflict.theirs.to_m - foe.left_m;
    let is_in_time = !foe.state.stands()
        && clearing_s(streets, conflict, foe.state, their_m)
            < own_time_s(streets, me.state, step, odometer_m + zone_m);
    following_mps2.max(match is_in_time {
        true => style.halting_mps2(speed_mps, zone_m, SHORT_OF_CONFLICT_M, style.decel_mps2),
        // Waiting outside leaves the junction free for others.
        false if conflict.own.gate == Gate::StopLine && line_m > 0.0 && style.can_stop(speed_mps, line_m) => {
            style.halting_mps2(speed_mps, line_m, SHORT_OF_LINE_M, style.gentle_mps2())
        }
        false => style.halting_mps2(speed_mps, zone_m, SHORT_OF_CONFLICT_M, style.gentle_mps2()),
    })
}
