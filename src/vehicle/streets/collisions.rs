//! Contacts on a network. Vehicles can touch only on one way or in a conflict, so a bridge is never hit from below.

use bevy::prelude::*;

use super::occupancy::Streets;
use crate::road::network::ConflictKind;
use crate::sim::{CarId, Clock, EventLog};
use crate::vehicle::crashes::Crashes;
use crate::vehicle::traffic::Traffic;

pub(super) fn detect(
    clock: Res<Clock>,
    mut streets: ResMut<Streets>,
    mut traffic: ResMut<Traffic>,
    mut crashes: ResMut<Crashes>,
    mut log: ResMut<EventLog>,
) {
    let mut pairs = Vec::new();
    for &car in &streets.present {
        pairs.extend(streets[car].leader.filter(|ahead| ahead.gap_m < 0.0).map(|ahead| [car, ahead.car]));
        if streets[car].stood_s <= clock.step_s() {
            streets.contacts_in_junctions(car, &traffic, &mut pairs);
        }
    }
    for pair in pairs {
        crashes.record(clock.end, pair[0], pair[1], &mut log);
        for car in pair {
            if streets[car].style.is_careless && !streets[car].crashed {
                // It may have come without the right of way, and others must now wait for it.
                streets[car].cleared_m = f64::NEG_INFINITY;
                streets.claim_passed_gates(car);
            }
            let (state, motion) = (&mut streets[car], &mut traffic.get_mut(car).motion);
            (state.crashed, state.speed_mps, state.accel_mps2) = (true, 0.0, 0.0);
            (motion.crashed, motion.speed_mps, motion.accel_mps2) = (true, 0.0, 0.0);
        }
    }
}

impl Streets {
    #[inline]
    fn contacts_in_junctions(&self, car: CarId, traffic: &Traffic, pairs: &mut Vec<[CarId; 2]>) {
        let state = &self[car];
        for step in &state.path[..=state.front] {
            let Some(connector) = &self.network[step.lane].connector else { continue };
            let along_m = state.odometer_m - step.start_m;
            let entered = connector.conflicts.iter().filter(|conflict| {
                along_m > conflict.own.from_m && along_m - state.length_m < conflict.own.to_m
            });
            for conflict in entered {
                for other in self[conflict.other].on.iter().filter(|other| other.car != car) {
                    let (their_m, their_length_m) = (self.along_m(other), self[other.car].length_m);
                    let ahead_m = (their_m - conflict.theirs.to_m) - (along_m - conflict.own.to_m);
                    let is_in_file = conflict.kind == ConflictKind::Merge
                        && !(-state.length_m..their_length_m).contains(&ahead_m);
                    if their_m > conflict.theirs.from_m
                        && their_m - their_length_m < conflict.theirs.to_m
                        && !is_in_file
                        && traffic.get(car).footprint().overlaps(&traffic.get(other.car).footprint())
                    {
                        pairs.push([car, other.car]);
                    }
                }
            }
        }
    }
}
