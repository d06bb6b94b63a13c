//! Enters beacons into neighbour tables, and notes how wrong each was until then.

use std::sync::Arc;

use super::exchange::Cars;
use super::{Message, Neighbour, Network};
use crate::radio::Delivery;
use crate::sim::{CarId, Census, Clock};
use crate::vehicle::{Roamers, Traffic};

const CACHED_TABLES: usize = 300;

pub(super) struct Filing<'a> {
    /// The cars below this number keep a table.
    keepers: usize,
    traffic: &'a Traffic,
    roamers: &'a Roamers,
    clock: Clock,
}

impl<'a> Filing<'a> {
    pub fn new(
        network: &Network,
        census: Census,
        traffic: &'a Traffic,
        roamers: &'a Roamers,
        clock: Clock,
    ) -> Self {
        let keepers =
            match (network.policy().uses_neighbours() || network.has_custom_code, network.keeps_neighbours) {
                (true, _) => census.cars,
                (false, true) => census.moving,
                (false, false) => 0,
            };
        Self { keepers, traffic, roamers, clock }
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
        let newest = Arc::new(Neighbour { beacon: packet.payload.beacon, sent_at: packet.created });
        let counted = network.radio.tally().counting().takes_in(packet.sender, packet.created);
        let on_road = self.traffic.vehicles().get(packet.sender.index()).map(|sender| &sender.motion);
        let truth = on_road.or(self.roamers.get(packet.sender)).filter(|_| counted).map(|motion| {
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
        for index in keepers {
            let Some((station, _)) = &mut cars[index] else { continue };
            let before = station.inbox.neighbours.file(packet.sender, &newest, *at);
            if let (Some(before), Some((position, after_m))) = (before, truth) {
                // An entry that expired was at its worst then.
                let alive = (network.beacons.expiry_s / (*at - before.sent_at).secs()).min(1.0);
                network.accuracy.add(alive * position.distance(before.beacon.position), after_m);
            }
        }
    }
}
