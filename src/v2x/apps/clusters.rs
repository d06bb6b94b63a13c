//! The multi-hop clusters of Dhawankar, 2021, chapter 4: who shares a frequency, when each has its slot, and
//! by whom its reports reach the cluster's head.

use bevy::math::DVec2;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::report::Report;
use crate::radio::{Delivery, Packet, RadioSettings, Service, Slot};
use crate::road::Direction;
use crate::sim::check::{Checked, within};
use crate::sim::{CallbackResult, CarId, Census, SimTime, ratio};
use crate::v2x::app_context::AppContext;
use crate::v2x::application::{Application, Applications, Received};
use crate::v2x::messages::Message;

const REFORM_PERIOD: SimTime = SimTime::from_millis(1_000);
/// Each frame opens with this many slots, which the roadside units take in turn.
const UNIT_SLOTS: i64 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ClusterSettings {
    pub max_cars: usize,
    /// From the last car to the head.
    pub max_hops: u32,
    pub hop_m: f64,
}

impl Default for ClusterSettings {
    fn default() -> Self {
        Self { max_cars: 10, max_hops: 3, hop_m: 100.0 }
    }
}

impl ClusterSettings {
    pub fn check(&self) -> Checked {
        within("max_cars", self.max_cars, 1..=1_000)?;
        within("max_hops", self.max_hops, 1..=100)?;
        within("hop_m", self.hop_m, 1.0..=50_000.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Seat {
    pub frequency: usize,
    /// The next car toward the head; `None` for the head.
    pub parent: Option<CarId>,
}

/// Sums over every time that the clusters were formed.
#[derive(Clone, Copy, Default)]
pub struct ClusterTally {
    pub formings: u64,
    pub clusters: u64,
    pub cars: u64,
    pub hops: u64,
    /// The largest share of a frame that a cluster has needed.
    pub peak_load: f64,
}

#[derive(Clone)]
pub struct Clusters {
    /// Whether there is a roadside, to which heads pass on their clusters' reports.
    has_roadside: bool,
    settings: ClusterSettings,
    frequencies: usize,
    frame: SimTime,
    /// What one packet of a car takes of a frame, and one of a unit.
    car_slot: SimTime,
    unit_slot: SimTime,
    /// By car number.
    pub seats: Vec<Option<Seat>>,
    pub tally: ClusterTally,
}

/// A car in the queue from which clusters are filled, front first.
#[derive(Clone, Copy)]
struct Candidate {
    car: CarId,
    position: DVec2,
    direction: Direction,
    /// The cars of its platoon, if it leads one.
    leads: usize,
}

#[derive(Clone, Copy)]
struct Member {
    candidate: Candidate,
    parent: Option<usize>,
    hops: u32,
    /// Its own, and one for each car that it carries.
    packets: i64,
}

impl Clusters {
    pub fn new(
        settings: ClusterSettings,
        radio: &RadioSettings,
        [car_bytes, unit_bytes]: [u32; 2],
        census: Census,
        has_roadside: bool,
    ) -> Self {
        Self {
            has_roadside,
            settings,
            frequencies: radio.tdma.frequencies,
            frame: SimTime::from_secs(radio.tdma.frame_s),
            car_slot: radio.slot_for(car_bytes),
            unit_slot: if census.radios > census.cars { radio.slot_for(unit_bytes) } else { SimTime::ZERO },
            seats: vec![None; census.cars],
            tally: ClusterTally::default(),
        }
    }

    fn is_head(&self, car: CarId) -> bool {
        self.seats[car.index()].is_none_or(|seat| seat.parent.is_none())
    }

    fn form_if_due(&mut self, context: &mut AppContext) {
        let (now, census) = (context.clock.start, context.census);
        if !now.is_multiple_of(REFORM_PERIOD) {
            return;
        }
        let mut slots = vec![None; census.cars];
        self.seats.fill(None);
        self.tally.formings += 1;
        let mut clusters = gather(&self.settings, &candidates(context));
        // Along the road, so that neighbours of either direction differ in frequency.
        let station_m =
            |car: CarId| context.cars[car.index()].as_ref().map_or(0.0, |car| car.1.fix.station_m);
        let place_m = |members: &Vec<Member>| context.road.wrap(station_m(members[0].candidate.car));
        clusters.sort_by(|a, b| place_m(a).total_cmp(&place_m(b)));
        let mut free_from = vec![self.unit_slot * UNIT_SLOTS; self.frequencies];
        for (members, frequency) in clusters.iter().zip((0..self.frequencies).cycle()) {
            free_from[frequency] = self.seat(members, frequency, free_from[frequency], &mut slots);
        }
        let units = (0..(census.radios - census.cars) as i64).map(|unit| {
            let start = self.unit_slot * (unit % UNIT_SLOTS);
            Some(Slot { frequency: None, start, end: start + self.unit_slot })
        });
        for (slot, antenna) in slots.into_iter().chain(units).zip(0..) {
            context.network.radio.assign(CarId(antenna), slot, now);
        }
        for (station, _) in context.cars.iter_mut().flatten() {
            station.reports_via = self.seats[station.car().index()].and_then(|seat| seat.parent);
        }
    }

    /// From the last car to the head, so that a report crosses the cluster within one frame. If the frame
    /// is too short, the longest slots are cut first. A cluster follows the last one of its frequency if it
    /// fits, so that those who share a time are far apart. Returns its end.
    fn seat(
        &mut self,
        members: &[Member],
        frequency: usize,
        free_from: SimTime,
        slots: &mut [Option<Slot>],
    ) -> SimTime {
        let mut start = self.unit_slot * UNIT_SLOTS;
        let taken = |cap: i64| self.car_slot * members.iter().map(|member| member.packets.min(cap)).sum();
        let cap = (1..=members[0].packets).rfind(|&cap| start + taken(cap) <= self.frame).unwrap_or(1);
        self.tally.peak_load = self.tally.peak_load.max((start + taken(i64::MAX)).secs() / self.frame.secs());
        (self.tally.clusters, self.tally.cars) =
            (self.tally.clusters + 1, self.tally.cars + members.len() as u64);
        if free_from + taken(cap) <= self.frame {
            start = free_from;
        }
        for member in members.iter().rev() {
            let end = (start + self.car_slot * member.packets.min(cap)).min(self.frame).max(start);
            let (car, parent) =
                (member.candidate.car, member.parent.map(|parent| members[parent].candidate.car));
            slots[car.index()] = Some(Slot { frequency: Some(frequency), start, end });
            self.seats[car.index()] = Some(Seat { frequency, parent });
            self.tally.hops += u64::from(member.hops);
            start = end;
        }
        start
    }
}

impl Application for Clusters {
    fn on_step(&mut self, context: &mut AppContext) -> CallbackResult {
        self.form_if_due(context);
        Ok(())
    }

    /// A parent passes on what its child sent. A head does so only if there is a roadside to take it.
    fn on_receive(&mut self, context: &mut AppContext, received: &Received) -> CallbackResult {
        let Delivery { packet, at } = received.delivery;
        let parent = self.seats.get(packet.sender.index()).and_then(|&seat| seat?.parent);
        let parent = parent.filter(|&parent| {
            received.antennas.contains(&parent) && (self.has_roadside || !self.is_head(parent))
        });
        if let Some((parent, report)) = parent.zip(Report::in_packet(packet)) {
            let (bytes, category) = (context.network.beacons.bytes, context.network.beacons.access);
            let mut payload = Message::of_payload(report);
            // A parent is ahead of its child's hazard, and so would not repeat the warning as its own.
            payload.warning.clone_from(&packet.payload.warning);
            let onward = Packet {
                sender: parent,
                created: *at,
                bytes,
                category,
                service: Service::Lone,
                payload,
                ..*packet
            };
            context.network.outbox.push_back(onward);
        }
        Ok(())
    }
}

/// Each direction from its front, with the members of a platoon together.
fn candidates(context: &AppContext) -> Vec<Candidate> {
    let present =
        context.cars.iter().flatten().filter(|(station, _)| context.network.radio.is_on(station.car()));
    let mut sizes = vec![0; context.census.cars];
    present.clone().for_each(|(station, _)| sizes[station.inbox.membership.rank.leader.index()] += 1);
    let mut queue: Vec<_> = present
        .map(|(station, perception)| {
            let (car, rank, direction) =
                (station.car(), station.inbox.membership.rank, perception.own.lane.direction);
            let leader = context.cars[rank.leader.index()].as_ref().map_or(*perception, |leader| leader.1);
            let behind_m = -direction.sign() * context.road.wrap(leader.fix.station_m);
            (
                behind_m,
                rank,
                Candidate { car, position: perception.fix.position, direction, leads: sizes[car.index()] },
            )
        })
        .collect();
    queue.sort_by(|a, b| {
        let way = a.2.direction.sign().total_cmp(&b.2.direction.sign());
        way.then(a.0.total_cmp(&b.0)).then((a.1.leader, a.1.position).cmp(&(b.1.leader, b.1.position)))
    });
    queue.into_iter().map(|(.., candidate)| candidate).collect()
}

/// A car joins the open cluster if that has room and a parent in reach. A platoon's leader always heads one.
fn gather(settings: &ClusterSettings, queue: &[Candidate]) -> Vec<Vec<Member>> {
    let mut clusters: Vec<Vec<Member>> = Vec::new();
    for &candidate in queue {
        let open = clusters.last_mut().filter(|members| {
            members[0].candidate.direction == candidate.direction
                && candidate.leads <= 1
                && members.len() < settings.max_cars
        });
        let can_carry = |member: &&Member| {
            member.hops < settings.max_hops
                && member.candidate.position.distance(candidate.position) <= settings.hop_m
        };
        let parent = open.as_ref().and_then(|members| {
            let carriers = members.iter().zip(0..).filter(|(member, _)| can_carry(member));
            carriers.min_by_key(|(member, _)| member.hops).map(|(member, index)| (index, member.hops))
        });
        let Some((members, (parent, hops))) = open.zip(parent) else {
            clusters.push(vec![Member { candidate, parent: None, hops: 0, packets: 1 }]);
            continue;
        };
        members.push(Member { candidate, parent: Some(parent), hops: hops + 1, packets: 1 });
        let mut carrier = Some(parent);
        while let Some(index) = carrier {
            (members[index].packets, carrier) = (members[index].packets + 1, members[index].parent);
        }
    }
    clusters
}

/// The clusters of TDMA, over the whole run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ClusterSummary {
    /// Their mean number.
    pub count: Option<f64>,
    /// The mean number of cars in one.
    pub cars: Option<f64>,
    /// The mean number of hops from a car to its head.
    pub hops: Option<f64>,
    /// The largest share of a frame that one has needed. Above 1, it drops reports.
    pub peak_load: Option<f64>,
}

impl ClusterSummary {
    pub(crate) fn of(world: &World) -> Self {
        let Some(Clusters { tally, .. }) = world.resource::<Applications>().get() else {
            return Self::default();
        };
        Self {
            count: ratio(tally.clusters as f64, tally.formings),
            cars: ratio(tally.cars as f64, tally.clusters),
            hops: ratio(tally.hops as f64, tally.cars),
            peak_load: (tally.clusters > 0).then_some(tally.peak_load),
        }
    }
}
