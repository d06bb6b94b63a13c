//! Enters beacons into neighbour tables, and notes how wrong each was until then.

use std::sync::Arc;

use bevy::math::DVec2;
use bevy::prelude::*;

use super::app_context::Cars;
use super::messages::Message;
use super::neighbours::{Neighbour, Sample, TrackingError};
use super::network::Network;
use super::station::Station;
use crate::radio::Delivery;
use crate::sensing::Perception;
use crate::sim::{CarId, Census, Clock, Fleet, SimTime};
use crate::vehicle::{OffRoadNodes, Traffic};

const CACHED_TABLES: usize = 300;
const SWEEP_PERIOD: SimTime = SimTime::from_millis(500);

pub(super) struct NeighbourUpdate<'a> {
    /// The cars below this number keep a table.
    keepers: usize,
    /// Those of them that move, and whose numbers are multiples of the second, are watched over time.
    watched: (usize, usize),
    traffic: &'a Traffic,
    off_road: &'a OffRoadNodes,
    clock: Clock,
}

impl<'a> NeighbourUpdate<'a> {
    pub fn new(
        network: &Network,
        census: Census,
        traffic: &'a Traffic,
        off_road: &'a OffRoadNodes,
        clock: Clock,
    ) -> Self {
        let keepers = match (
            network.policy().code.uses_neighbours() || network.has_custom_code,
            network.keeps_neighbours,
        ) {
            (true, _) => census.cars,
            (false, true) => census.moving,
            (false, false) => 0,
        };
        Self {
            keepers,
            watched: (census.moving, TrackingError::stride(census.moving)),
            traffic,
            off_road,
            clock,
        }
    }

    pub fn file(
        &self,
        delivery: &Delivery<Message>,
        receivers: &[CarId],
        cars: &mut Cars,
        network: &mut Network,
    ) {
        if self.keepers == 0 {
            return;
        }
        let Delivery { packet, at } = delivery;
        let keepers = receivers.iter().map(|car| car.index()).filter(|&index| index < self.keepers);
        let newest = Arc::new(Neighbour { beacon: *packet.payload.beacon, sent_at: packet.created });
        let counted = network.radio.tally().counting().takes_in(packet.sender, packet.created);
        let on_road = self.traffic.vehicles().get(packet.sender.index()).map(|sender| &sender.motion);
        let truth = on_road.or(self.off_road.get(packet.sender)).filter(|_| counted).map(|motion| {
            let since_s = (*at - self.clock.start).secs();
            let position = motion.position
                + motion.forward * since_s * (motion.speed_mps + motion.accel_mps2 * since_s / 2.0);
            (position, position.distance(newest.beacon.position))
        });
        // In a large fleet each table is out of the cache. A short loop fetches several at a time.
        if self.keepers > CACHED_TABLES {
            let tables: Vec<_> =
                keepers.clone().filter_map(|index| Some(&cars[index].as_ref()?.0.inbox.neighbours)).collect();
            std::hint::black_box(tables.iter().filter(|table| table.has_entry(packet.sender)).count());
        }
        let expiry = network.beacons.expiry();
        for index in keepers {
            let Some((station, perception)) = &mut cars[index] else { continue };
            let before = station.inbox.neighbours.file(packet.sender, &newest, *at);
            if let (Some(before), Some((position, after_m))) = (before, truth) {
                network.accuracy.add(peak_m(&before, position, expiry, *at), after_m);
                if index < self.watched.0 && (self.watched.1 == 1 || index.is_multiple_of(self.watched.1)) {
                    let sample = Sample {
                        entry: &before,
                        sender: packet.sender,
                        sender_position: position,
                        sender_power: packet.power,
                        receiver_position: perception.fix.position,
                        fresh_error_m: after_m,
                        at: *at,
                    };
                    network.accuracy.over_time.add(&sample, expiry, &network.radio);
                }
            }
        }
    }
}

/// An entry that expired was at its worst then.
fn peak_m(entry: &Neighbour, position: DVec2, expiry: SimTime, now: SimTime) -> f64 {
    let (age, error_m) = (now - entry.sent_at, position.distance(entry.beacon.position));
    if age <= expiry { error_m } else { expiry.secs() / age.secs() * error_m }
}

/// Measures the entries that no beacon has replaced.
pub(super) fn sweep(
    (clock, census, fleet): (Res<Clock>, Res<Census>, Res<Fleet>),
    (traffic, off_road): (Res<Traffic>, Res<OffRoadNodes>),
    mut network: ResMut<Network>,
    cars: Query<(&Station, &Perception)>,
) {
    let now = clock.start;
    if !now.is_multiple_of(SWEEP_PERIOD)
        || NeighbourUpdate::new(&network, *census, &traffic, &off_road, *clock).keepers == 0
    {
        return;
    }
    let Network { radio, accuracy, beacons, .. } = &mut *network;
    let position_of = |car| off_road.get(car).unwrap_or_else(|| &traffic.get(car).motion).position;
    let on_air = |car: CarId| {
        cars.get(fleet.entity(car)).ok().filter(|_| car.index() < census.moving && radio.is_on(car))
    };
    let moving = (0..census.moving).map(CarId::from_index);
    for (receiver, perception) in
        moving.clone().step_by(TrackingError::stride(census.moving)).filter_map(on_air)
    {
        for (sender, entry) in receiver.inbox.neighbours.with_expired() {
            let Some((station, said)) =
                on_air(sender).filter(|(station, _)| station.trip == entry.beacon.trip)
            else {
                continue;
            };
            let sender_position = position_of(sender);
            let sample = Sample {
                entry,
                sender,
                sender_position,
                sender_power: station.power(),
                receiver_position: perception.fix.position,
                fresh_error_m: sender_position.distance(said.fix.position),
                at: now,
            };
            if accuracy.over_time.add(&sample, beacons.expiry(), radio) {
                accuracy.add_peak(peak_m(entry, sender_position, beacons.expiry(), now));
            }
        }
    }
    accuracy.over_time.finish_sweep(moving.map(position_of), now);
}
