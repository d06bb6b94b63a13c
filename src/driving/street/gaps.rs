//! Whether a driver who must give way finds a gap in the traffic that has priority.

use super::following::time_to_s;
use crate::road::network::{Conflict, ConflictKind, Connector, Gate};
use crate::sim::CarId;
use crate::vehicle::streets::{Hold, Step, StreetCar, Streets};

/// A minor driver is out of a crossing this long before a major one gets there. A car that starts from rest then needs
/// a gap of about the 6.5 s of the Highway Capacity Manual.
const CROSSING_MARGIN_S: f64 = 2.5;
/// The same at a merge, where the major driver also has room to brake.
const MERGE_MARGIN_S: f64 = 1.0;
/// It gets to a conflict no sooner than this after those who go before it are through.
const BEHIND_S: f64 = 1.0;
/// IDM's acceleration fades with speed, and is this share of its highest on average.
pub(super) const ACCEL_SHARE: f64 = 0.85;
/// After the first of these times a driver takes any gap in which the others can brake gently. After the second it
/// makes one, as a polite major driver would let it.
const PATIENCE_S: [f64; 2] = [30.0, 60.0];
/// Drivers who all give way to each other have looked at each other for this long when the first goes.
const STAND_OFF_S: f64 = 1.0;

/// The time that a driver takes from where it is to a reading of its odometer.
pub(super) fn own_time_s(streets: &Streets, own: &StreetCar, step: &Step, reading_m: f64) -> f64 {
    let top_mps = own.desired_mps(&streets.network[step.lane]).max(1.0);
    time_to_s(reading_m - own.odometer_m, own.speed_mps, ACCEL_SHARE * own.style.accel_mps2, top_mps)
}

/// The time until a vehicle that has the right of way is no longer in a driver's way.
pub(super) fn clearing_s(streets: &Streets, conflict: &Conflict, foe: &StreetCar, along_m: f64) -> f64 {
    let end_m =
        if conflict.kind == ConflictKind::Merge { conflict.theirs.from_m } else { conflict.theirs.to_m };
    let top_mps = foe.desired_mps(&streets.network[conflict.other]).max(1.0);
    time_to_s(end_m + foe.length_m - along_m, foe.speed_mps, ACCEL_SHARE * foe.style.accel_mps2, top_mps)
}

pub(super) fn has_gap(streets: &Streets, car: CarId, step: &Step, connector: &Connector, gate: Gate) -> bool {
    let own = &streets[car];
    let conflicts = || connector.conflicts.iter().filter(|conflict| conflict.own.gate == gate);
    let is_free_of_claims = |conflict: &Conflict| {
        let mut claims = streets[conflict.other].claims.iter();
        claims.all(|claim| {
            let foe = &streets[claim.car];
            claim.car == car
                || streets.ticket(claim, conflict.theirs.gate).is_none()
                || foe.is_stalled()
                || clearing_s(streets, conflict, foe, foe.odometer_m - claim.start_m) + BEHIND_S
                    <= own_time_s(streets, own, step, step.start_m + conflict.own.from_m)
        })
    };
    own.stood_s > PATIENCE_S[1]
        || conflicts().all(is_free_of_claims)
            && (own.stood_s > PATIENCE_S[0]
                || conflicts()
                    .filter(|conflict| conflict.yields)
                    .all(|conflict| is_first(streets, car, step, conflict)))
}

/// Whether the driver gets through a conflict well before all whom it sees on their way to it.
fn is_first(streets: &Streets, car: CarId, step: &Step, conflict: &Conflict) -> bool {
    let (own, lane, their_lane) = (&streets[car], &streets[conflict.other], &streets.network[conflict.other]);
    let Some(theirs) = &their_lane.connector else { return true };
    let gate_m = if conflict.theirs.gate == Gate::WaitingPoint { theirs.wait_m.unwrap_or(0.0) } else { 0.0 };
    let is_red = || streets.light(theirs).is_some_and(|light| light.says_stop());
    let coming = lane.coming.iter().filter(|_| !is_red());
    let foes = lane
        .on
        .iter()
        .chain(coming)
        .filter(|foe| foe.car != car && streets[foe.car].cleared_m <= foe.start_m + gate_m);

    // Nobody gets past a foe that is held up itself.
    let is_held_up = |foe: &StreetCar| match foe.hold {
        Some(Hold::Light | Hold::NoRoom) => true,
        Some(Hold::Yielding) => foe.stands() && own.stood_s >= STAND_OFF_S,
        _ => foe.is_stalled() && foe.leader.is_none_or(|ahead| streets[ahead.car].stands()),
    };
    let blocked_m = foes
        .clone()
        .filter(|foe| is_held_up(&streets[foe.car]))
        .map(|foe| streets.along_m(foe))
        .fold(f64::NEG_INFINITY, f64::max);
    foes.filter(|foe| streets.along_m(foe) > blocked_m).all(|occupant| {
        let (foe, along_m) = (&streets[occupant.car], streets.along_m(occupant));
        let top_mps = foe.desired_mps(&streets.network[theirs.from]).max(foe.speed_mps).max(1.0);
        let foe_time_s = |to_m: f64| time_to_s(to_m - along_m, foe.speed_mps, foe.style.accel_mps2, top_mps);
        let through_m = step.start_m + conflict.own.to_m + own.length_m;
        let through_s = own_time_s(streets, own, step, through_m);
        let is_far_enough = match conflict.kind {
            ConflictKind::Crossing => through_s + CROSSING_MARGIN_S < foe_time_s(conflict.theirs.from_m),
            ConflictKind::Merge => {
                let reached_mps = (own.speed_mps + ACCEL_SHARE * own.style.accel_mps2 * through_s)
                    .min(their_lane.limit_mps);
                let closing_mps = (foe.speed_mps.min(their_lane.limit_mps) - reached_mps).max(0.0);
                let braking_m = closing_mps * closing_mps / (2.0 * foe.style.decel_mps2);
                through_s + MERGE_MARGIN_S
                    < foe_time_s(conflict.theirs.to_m - foe.style.jam_gap_m - braking_m)
            }
        };
        is_far_enough || streets.is_hidden(occupant.car, car)
    })
}
