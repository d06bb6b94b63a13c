//! The grid of slots and sub-channels.

use std::ops::Range;

use super::{Generation, SidelinkSettings};
use crate::sim::SimTime;

/// Slots count from 0 at the start of the run.
pub type Slot = i64;

/// A run of adjacent sub-channels in one slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Resource {
    pub slot: Slot,
    pub first: u8,
    pub width: u8,
}

impl Resource {
    pub fn subchannels(self) -> Range<usize> {
        usize::from(self.first)..usize::from(self.first + self.width)
    }
}

pub struct Pool {
    pub settings: SidelinkSettings,
    pub generation: Generation,
    pub slot: SimTime,
    pub subchannels: usize,
    /// For one sub-channel, two, and so on.
    block_bytes: Vec<u32>,
}

impl Pool {
    pub fn new(settings: &SidelinkSettings, generation: Generation) -> Self {
        let subchannels = settings.subchannel_count(generation);
        let block_bytes = (1..=subchannels)
            .map(|width| generation.block_bytes(settings.mcs, width * settings.subchannel_prbs));
        Self {
            settings: settings.clone(),
            generation,
            slot: settings.slot(),
            subchannels: subchannels as usize,
            block_bytes: block_bytes.collect(),
        }
    }

    pub fn slots_in_s(&self, span_s: f64) -> Slot {
        SimTime::from_secs(span_s) / self.slot
    }

    /// The fewest sub-channels that hold a packet.
    pub fn width_for(&self, bytes: u32) -> Option<u8> {
        self.block_bytes.iter().position(|&held| held >= bytes).map(|index| index as u8 + 1)
    }

    /// The longest reservation period that the standard allows and that keeps up with the packets.
    pub fn period_for(&self, interval: SimTime) -> Slot {
        let period_ms = match (self.generation, (interval.millis() + 1e-3) as i64) {
            (_, wanted_ms @ 100..) => wanted_ms.min(1_000) / 100 * 100,
            (Generation::Lte, 50..) => 50,
            (Generation::Lte, _) => 20,
            (Generation::Nr, wanted_ms) => wanted_ms.max(1),
        };
        SimTime::from_millis(period_ms) / self.slot
    }

    /// How far a blind repeat may lie from another copy, and how many one SCI announces.
    pub fn repeat_rule(&self) -> (Slot, usize) {
        match self.generation {
            Generation::Lte => (15, 1),
            Generation::Nr => (31, 2),
        }
    }
}
