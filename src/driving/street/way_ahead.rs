//! A driver's look along its way: lower limits, queues, gates and the end of its lane.

use super::carelessness::runs_through;
use super::junctions::{self, is_queueing};
use super::precedence::{SHORT_OF_LINE_M, give_precedence};
use crate::road::network::{Gate, Light, RoadNetwork};
use crate::sim::{CONTROL_PERIOD_S, CarId};
use crate::vehicle::streets::{Hold, PathEnd, StreetCar, Streets};

/// A driver decides about a gate this long, and this far, before it would have to begin braking for it.
const DECIDES_AHEAD: (f64, f64) = (0.4, 3.0);
const SHORT_OF_WAITING_POINT_M: f64 = 0.3;
const SHORT_OF_DEAD_END_M: f64 = 0.5;
/// A driver changes lane only on an edge. To get onto one that is shorter than the first, it aims the second beyond.
const STUB_M: [f64; 2] = [1.5, 0.35];

/// The most that a driver may accelerate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outlook {
    /// For limits ahead.
    pub slowing_mps2: f64,
    /// For everything that it must stop for.
    pub halting_mps2: f64,
}

/// `stop_m` is the reading of its next planned stop, beyond which it takes the right of way nowhere.
#[inline]
pub(super) fn look(streets: &mut Streets, network: &RoadNetwork, car: CarId, stop_m: Option<f64>) -> Outlook {
    let StreetCar { odometer_m, speed_mps, style, front, leader, cleared_m, .. } = streets[car];
    let reach_m = speed_mps * (speed_mps / (2.0 * style.gentle_mps2()) + DECIDES_AHEAD.0 + style.lag_s)
        + DECIDES_AHEAD.1;
    let until_m = (odometer_m + reach_m).max(cleared_m).min(stop_m.unwrap_or(f64::INFINITY));
    let halting =
        |at_m: f64, short_m| style.halting_mps2(speed_mps, at_m - odometer_m, short_m, style.gentle_mps2());
    let mut outlook = Outlook { slowing_mps2: f64::INFINITY, halting_mps2: f64::INFINITY };
    let (mut hold, mut waits_for_mover) = (None, false);

    'way: for index in front..streets[car].path.len() {
        let step = streets[car].path[index];
        if step.start_m > until_m {
            break;
        }
        let lane = &network[step.lane];
        if index > front {
            let (distance_m, allowed_mps) = (step.start_m - odometer_m, streets[car].desired_mps(lane));
            let slowing_mps2 =
                style.slowing_mps2(speed_mps, allowed_mps, distance_m.max(speed_mps * CONTROL_PERIOD_S));
            outlook.slowing_mps2 = outlook.slowing_mps2.min(slowing_mps2.max(-style.decel_mps2));
            // The vehicle ahead may turn off, and show a queue too late.
            if let Some(last) = streets.last_on(step.lane, distance_m, Some(car))
                && leader.is_some_and(|ahead| ahead.car != last.car)
                && streets[last.car].speed_mps < speed_mps / 2.0
            {
                let queue_mps2 =
                    style.slowing_mps2(speed_mps, streets[last.car].speed_mps, last.gap_m - style.jam_gap_m);
                outlook.halting_mps2 = outlook.halting_mps2.min(queue_mps2.max(-style.decel_mps2));
            }
        }
        let Some(connector) = &lane.connector else { continue };
        if !connector.is_controlled() {
            streets.clear(car, step.start_m);
            continue;
        }
        for gate in connector.gates() {
            let (gate_m, is_line) = (step.start_m + gate.1, gate.0 == Gate::StopLine);
            if gate_m > until_m {
                break 'way;
            }
            if style.is_careless && runs_through(streets, car, (index, gate), connector) {
                continue;
            }
            if gate_m >= odometer_m {
                let must_stop = is_line && streets.light(connector).is_some_and(Light::says_stop);
                if streets[car].cleared_m > gate_m
                    && (must_stop || is_queueing(streets, &streets[car], gate_m - odometer_m))
                    && style.can_stop(speed_mps, gate_m - odometer_m)
                {
                    streets.give_up(car, index, gate);
                }
                if streets[car].cleared_m <= gate_m
                    && let Err(why) = if must_stop {
                        Err(Hold::Light)
                    } else {
                        junctions::enter(streets, car, (index, gate))
                    }
                {
                    let short_m = if is_line { SHORT_OF_LINE_M } else { SHORT_OF_WAITING_POINT_M };
                    (outlook.halting_mps2, hold) =
                        (outlook.halting_mps2.min(halting(gate_m, short_m)), Some(why));
                    break 'way;
                }
            }
            let yielding = give_precedence(streets, car, &step, connector, gate.0);
            outlook.halting_mps2 = outlook.halting_mps2.min(yielding.ceiling_mps2);
            waits_for_mover |= yielding.waits_for_mover;
        }
    }

    let state = &mut streets[car];
    let dead_end = state.path.last().filter(|_| state.path_end == Some(PathEnd::DeadEnd));
    for (at_m, short_m) in [
        dead_end.map(|last| {
            if last.end_m - last.start_m < STUB_M[0] {
                (last.end_m + STUB_M[1], 0.0)
            } else {
                (last.end_m, SHORT_OF_DEAD_END_M)
            }
        }),
        stop_m.map(|at_m| (at_m, 0.0)),
    ]
    .into_iter()
    .flatten()
    {
        outlook.halting_mps2 = outlook.halting_mps2.min(halting(at_m, short_m));
    }
    state.hold = hold;
    let is_waiting_its_turn = waits_for_mover
        && hold.is_none()
        && state.leader.is_none_or(|ahead| ahead.gap_m > 2.0 * style.jam_gap_m);
    state.stalled_s =
        if state.stands() && !is_waiting_its_turn { state.stalled_s + CONTROL_PERIOD_S } else { 0.0 };
    if state.is_stalled() {
        streets.renew_tickets(car);
    }
    outlook
}
