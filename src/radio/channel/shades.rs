//! Keeps each link's loss behind buildings until its ends have moved.
//!
//! Most links of a town are too long to be decoded or sensed, and only add to the interference. Working their loss out
//! for every frame would take four fifths of a run.

use super::antennas::Antennas;
use super::obstruction::{Obstruction, Shade, Suspects};
use crate::radio::packet::Signals;
use crate::radio::units::LOG2_RATIO_PER_DB;
use crate::sim::CarId;

/// In a larger fleet, links share their entries.
const MAX_ENTRIES: usize = 1 << 21;

#[derive(Clone, Copy)]
struct Entry {
    /// How far both ends had travelled in all. It is no number until the entry is used.
    travelled_m: f64,
    other: CarId,
    gain: f32,
    suspects: Suspects,
    is_hidden: bool,
    /// Whether the true gain may be lower.
    is_bound: bool,
}

/// The powers that decide how exact a loss must be.
#[derive(Clone, Copy)]
pub struct Levels {
    /// A weaker signal is dropped.
    pub least_mw: f32,
    /// A link that is weaker even without buildings is a far one.
    pub noticed_mw: f32,
}

#[derive(Clone)]
pub struct Shades {
    pub obstruction: Obstruction,
    squared_hold: f32,
    /// By antenna. A row is empty until that antenna sends.
    rows: Vec<Vec<Entry>>,
    mask: usize,
    /// For the present frame: the indices of the signals whose entries are out of date.
    stale: Vec<u32>,
}

impl Shades {
    pub fn new(obstruction: Obstruction, far_hold: f64, antennas: usize) -> Self {
        let mask = antennas.min(MAX_ENTRIES / antennas).next_power_of_two() - 1;
        Self {
            obstruction,
            squared_hold: far_hold.powi(2) as f32,
            rows: vec![Vec::new(); antennas],
            mask,
            stale: Vec::new(),
        }
    }

    /// For a receiver of the sender's last frame. Links that share an entry are asked again.
    pub fn is_hidden(&self, [sender, receiver]: [CarId; 2], antennas: &Antennas) -> bool {
        match self.rows[sender.index()][receiver.index() & self.mask] {
            entry if entry.other == receiver => entry.is_hidden,
            _ => {
                let ends = [sender, receiver].map(|end| antennas.positions[end.index()]);
                self.obstruction.shade(ends, 0.0, &mut Suspects::default()) != Shade::Clear
            }
        }
    }

    /// Weakens the signals of one frame, whose distances are still squared.
    pub fn weaken(&mut self, sender: CarId, signals: &mut Signals, levels: Levels, antennas: &Antennas) {
        let Self { rows, stale, mask, squared_hold, .. } = self;
        let unused = Entry {
            travelled_m: f64::NAN,
            other: sender,
            gain: 1.0,
            suspects: Suspects::default(),
            is_hidden: false,
            is_bound: false,
        };
        rows[sender.index()].resize(*mask + 1, unused);
        stale.resize(signals.cars.len(), 0);
        let (row, own_m, mut count) = (&rows[sender.index()], antennas.travelled_m[sender.index()], 0);
        // Without a branch, since nothing predicts which entries hold.
        for (((&car, &squared_m2), power_mw), index) in
            signals.cars.iter().zip(&signals.distances_m).zip(&mut signals.powers_mw).zip(0..)
        {
            let entry = &row[car.index() & *mask];
            let (moved_m, shaded_mw) = (
                (own_m + antennas.travelled_m[car.index()] - entry.travelled_m) as f32,
                *power_mw * entry.gain,
            );
            let hold_m2 = *squared_hold * squared_m2 * f32::from(*power_mw < levels.noticed_mw);
            let holds = (entry.other == car)
                & (moved_m * moved_m <= hold_m2)
                & (!entry.is_bound | (shaded_mw < levels.least_mw));
            (stale[count], count) = (index, count + usize::from(!holds & (*power_mw >= levels.least_mw)));
            *power_mw = std::hint::select_unpredictable(holds, shaded_mw, *power_mw);
        }
        for index in 0..count {
            let index = self.stale[index] as usize;
            let spare = signals.powers_mw[index] / levels.least_mw;
            signals.powers_mw[index] *= self.work_out([sender, signals.cars[index]], spare, antennas);
        }
    }

    /// Returns the gain. `spare` is the link's power without buildings over the least that matters.
    #[inline]
    fn work_out(&mut self, ends: [CarId; 2], spare: f32, antennas: &Antennas) -> f32 {
        let mut suspects = self.rows[ends[0].index()][ends[1].index() & self.mask].suspects;
        // With room to spare, so that a bound still holds when the link has become a little shorter.
        let enough_db = rough_log2(spare) / LOG2_RATIO_PER_DB + 1.5;
        let shade = self.obstruction.shade(
            ends.map(|end| antennas.positions[end.index()]),
            enough_db.into(),
            &mut suspects,
        );
        let is_hidden = shade != Shade::Clear;
        let entry = Entry {
            travelled_m: antennas.travelled_m[ends[0].index()] + antennas.travelled_m[ends[1].index()],
            other: ends[1],
            gain: if is_hidden { (-shade.db() as f32 * LOG2_RATIO_PER_DB).exp2() } else { 1.0 },
            suspects,
            is_hidden,
            is_bound: matches!(shade, Shade::AtLeast { .. }),
        };
        self.rows[ends[0].index()][ends[1].index() & self.mask] = entry;
        if let Some(back) = self.rows[ends[1].index()].get_mut(ends[0].index() & self.mask) {
            *back = Entry { other: ends[0], ..entry };
        }
        entry.gain
    }
}

/// It is read off the number's bits, and is less than 0.09 too low.
#[inline]
fn rough_log2(value: f32) -> f32 {
    value.to_bits() as f32 / (1 << 23) as f32 - 127.0
}
