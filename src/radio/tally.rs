//! Counts what became of every packet, as it happens, in constant memory.

use super::channel::Signal;
use super::link_table::LinkTable;
use super::{Fate, Packet};
use crate::sim::{CarId, SimTime};

pub const BIN_WIDTH_M: f64 = 50.0;
pub const BIN_COUNT: usize = 20;
/// Every car this close to a sender is counted, even if the signal does not get there.
pub const COUNTED_RANGE_M: f64 = BIN_WIDTH_M * BIN_COUNT as f64;

/// Which packets and links the statistics take in.
#[derive(Clone, Debug)]
pub struct Counting {
    pub from: SimTime,
    /// By car: whether its packets and its busy time count.
    pub senders: Vec<bool>,
    /// Links up to this length make the overall figures.
    pub range_m: f64,
}

impl Counting {
    pub fn cars(&self) -> impl Iterator<Item = CarId> {
        (0..self.senders.len()).filter(|&index| self.senders[index]).map(CarId::from_index)
    }

    fn counts<P>(&self, packet: &Packet<P>) -> bool {
        packet.created >= self.from && self.senders[packet.sender.index()]
    }
}

/// How many sender-receiver pairs met each [`Fate`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outcomes([u64; Fate::Unsent as usize + 1]);

impl Outcomes {
    pub fn count(&self, fate: Fate) -> u64 {
        self.0[fate as usize]
    }

    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    pub fn share(&self, fate: Fate) -> Option<f64> {
        (self.total() > 0).then(|| self.count(fate) as f64 / self.total() as f64)
    }
}

/// The mean and the longest of many spans of time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spans {
    count: u64,
    sum_ns: i128,
    longest: SimTime,
}

impl Spans {
    fn add(&mut self, span: SimTime) {
        self.count += 1;
        self.sum_ns += i128::from(span.nanos());
        self.longest = self.longest.max(span);
    }

    pub fn mean_ms(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum_ns as f64 / self.count as f64 / 1e6)
    }

    pub fn longest_ms(&self) -> Option<f64> {
        (self.count > 0).then(|| self.longest.millis())
    }
}

pub struct Tally {
    counting: Counting,
    pub packets: u64,
    pub packets_heard: u64,
    pub by_distance: [Outcomes; BIN_COUNT],
    pub in_range: Outcomes,
    pub delay: Spans,
    pub inter_arrival: Spans,
    /// Zero for a link that has delivered nothing.
    last_arrival: LinkTable<SimTime>,
}

impl Tally {
    pub(super) fn new(counting: Counting, cars: usize) -> Self {
        Self {
            counting,
            packets: 0,
            packets_heard: 0,
            by_distance: Default::default(),
            in_range: Outcomes::default(),
            delay: Spans::default(),
            inter_arrival: Spans::default(),
            last_arrival: LinkTable::new(cars),
        }
    }

    pub fn counting(&self) -> &Counting {
        &self.counting
    }

    pub(super) fn count_packet<P>(&mut self, packet: &Packet<P>, signals: &[Signal]) {
        if !self.counting.counts(packet) {
            return;
        }
        self.packets += 1;
        self.packets_heard += u64::from(signals.iter().any(|signal| signal.fate == Fate::Delivered));
        for signal in signals {
            let distance_m = f64::from(signal.distance_m);
            if let Some(bin) = self.by_distance.get_mut((distance_m / BIN_WIDTH_M) as usize) {
                bin.0[signal.fate as usize] += 1;
            }
            if distance_m <= self.counting.range_m {
                self.in_range.0[signal.fate as usize] += 1;
            }
        }
    }

    pub(super) fn count_arrival<P>(
        &mut self,
        packet: &Packet<P>,
        receiver: CarId,
        distance_m: f32,
        at: SimTime,
    ) {
        if !self.counting.counts(packet) {
            return;
        }
        let previous = std::mem::replace(self.last_arrival.entry(packet.sender, receiver), at);
        if f64::from(distance_m) <= self.counting.range_m {
            self.delay.add(at - packet.created);
            if previous != SimTime::ZERO {
                self.inter_arrival.add(at - previous);
            }
        }
    }
}
