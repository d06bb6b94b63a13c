//! Keeps each link's loss behind buildings until its ends have moved.
//!
//! Most links of a town are too long to be decoded or sensed, and only add to the interference. Working their loss out
//! for every frame would take four fifths of a run.

use super::antennas::Antennas;
use super::obstruction::{Obstruction, Shade, Suspects};
use crate::radio::units::LOG2_RATIO_PER_DB;
use crate::sim::CarId;

/// In a larger fleet, links share their entries.
const MAX_ENTRIES: usize = 1 << 22;

#[derive(Clone, Copy, Default)]
pub struct Entry {
    /// How far both ends had travelled in all.
    travelled_m: f64,
    other: Option<CarId>,
    pub gain: f32,
    pub is_hidden: bool,
    /// Whether the true gain may be lower.
    is_bound: bool,
}

/// The power of one link without buildings, and the powers that decide how exact its loss must be.
#[derive(Clone, Copy)]
pub struct Levels {
    pub open_mw: f32,
    pub least_mw: f32,
    pub noticed_mw: f32,
}

#[derive(Clone)]
pub struct Shades {
    pub obstruction: Obstruction,
    squared_hold: f64,
    suspects: Suspects,
    /// By antenna. A row is empty until it is needed.
    rows: Vec<Vec<Entry>>,
    mask: usize,
}

impl Shades {
    pub fn new(obstruction: Obstruction, far_hold: f64, antennas: usize) -> Self {
        let width = antennas.min(MAX_ENTRIES / antennas / 2).next_power_of_two();
        let rows = vec![Vec::new(); antennas];
        Self {
            obstruction,
            squared_hold: far_hold.powi(2),
            suspects: Suspects::default(),
            rows,
            mask: width - 1,
        }
    }

    #[inline]
    pub fn of(&mut self, ends: [CarId; 2], squared_m2: f32, levels: Levels, antennas: &Antennas) -> Entry {
        let travelled_m = antennas.travelled_m[ends[0].index()] + antennas.travelled_m[ends[1].index()];
        let hold_m2 =
            if levels.open_mw < levels.noticed_mw { self.squared_hold * f64::from(squared_m2) } else { 0.0 };
        let held = self.rows[ends[0].index()].get(ends[1].index() & self.mask).filter(|entry| {
            (entry.other == Some(ends[1]))
                & ((travelled_m - entry.travelled_m).powi(2) <= hold_m2)
                & (!entry.is_bound | (levels.open_mw * entry.gain < levels.least_mw))
        });
        held.copied().unwrap_or_else(|| self.work_out(ends, travelled_m, levels, antennas))
    }

    #[inline(never)]
    fn work_out(&mut self, ends: [CarId; 2], travelled_m: f64, levels: Levels, antennas: &Antennas) -> Entry {
        // With room to spare, so that the bound still holds when the link has become a little shorter.
        let enough_db = (levels.open_mw / levels.least_mw).log2() / LOG2_RATIO_PER_DB + 1.0;
        let positions = ends.map(|end| antennas.positions[end.index()]);
        let shade = self.obstruction.shade(positions, enough_db.into(), &mut self.suspects);
        let entry = Entry {
            travelled_m,
            other: None,
            gain: (-shade.db() as f32 * LOG2_RATIO_PER_DB).exp2(),
            is_hidden: shade != Shade::Clear,
            is_bound: matches!(shade, Shade::AtLeast { .. }),
        };
        for [own, other] in [ends, [ends[1], ends[0]]] {
            let row = &mut self.rows[own.index()];
            row.resize(self.mask + 1, Entry::default());
            row[other.index() & self.mask] = Entry { other: Some(other), ..entry };
        }
        entry
    }
}
