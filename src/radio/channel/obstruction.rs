//! The extra loss behind buildings.

use std::ops::ControlFlow;
use std::sync::Arc;

use bevy::math::DVec2;
use serde::{Deserialize, Serialize};

use super::propagation::{PathLoss, urban_hidden_db};
use crate::road::buildings::{BuildingId, Buildings, Passage, Segment};
use crate::sim::check::{Checked, within};

/// What a building does to a signal.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BuildingLoss {
    /// Without this, every link has a line of sight.
    pub block: bool,
    /// Sommer and others, 2011: for each wall that the straight line crosses, and for each metre inside.
    pub wall_db: f64,
    pub inside_db_per_m: f64,
    /// A link too long to be decoded or sensed keeps its loss until its ends have moved by this share of its length.
    pub far_hold: f64,
}

impl Default for BuildingLoss {
    fn default() -> Self {
        Self { block: true, wall_db: 9.0, inside_db_per_m: 0.4, far_hold: 0.1 }
    }
}

impl BuildingLoss {
    pub fn check(&self) -> Checked {
        within("far_hold", self.far_hold, 0.0..=1.0)?;
        within("wall_db", self.wall_db, 0.0..=100.0).and(within(
            "inside_db_per_m",
            self.inside_db_per_m,
            0.0..=100.0,
        ))
    }

    #[inline]
    fn of_db(&self, Passage { walls, inside_m }: Passage) -> f64 {
        self.wall_db * f64::from(walls) + self.inside_db_per_m * inside_m
    }
}

/// What the buildings between two antennas add to the path loss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shade {
    Clear,
    Loss { db: f64 },
    AtLeast { db: f64 },
}

impl Shade {
    #[inline]
    pub fn db(self) -> f64 {
        match self {
            Self::Clear => 0.0,
            Self::Loss { db } | Self::AtLeast { db } => db,
        }
    }
}

#[derive(Clone)]
pub struct Obstruction {
    buildings: Arc<Buildings>,
    /// `None` under TR 37.885's urban model, which has its own loss.
    sommer: Option<BuildingLoss>,
}

/// The buildings that the last line met. The next receiver stands near the last, so they mostly decide its fate too.
#[derive(Clone, Default)]
pub struct Suspects(Vec<BuildingId>);

impl Obstruction {
    /// `None` if nothing blocks.
    pub fn new(buildings: &Arc<Buildings>, loss: BuildingLoss, path_loss: PathLoss) -> Option<Self> {
        let sommer = Some(loss).filter(|_| path_loss != PathLoss::Tr37885Urban);
        (loss.block && !buildings.is_empty()).then(|| Self { buildings: Arc::clone(buildings), sommer })
    }

    /// The search stops once the loss is above `enough_db`.
    #[inline]
    pub fn shade(&self, [from, to]: [DVec2; 2], enough_db: f64, Suspects(met): &mut Suspects) -> Shade {
        let line = Segment::new(from, to);
        let mut known = met.iter().filter_map(|&id| self.buildings.passage(id, &line));
        let Some(sommer) = &self.sommer else {
            let is_hidden = known.next().is_some()
                || (self.buildings.each_on(&line, |id, _| {
                    met.splice(.., [id]);
                    ControlFlow::Break(())
                }))
                .is_break();
            return if is_hidden {
                Shade::Loss { db: urban_hidden_db(from.distance(to)) }
            } else {
                Shade::Clear
            };
        };
        let known_db: f64 = known.map(|passage| sommer.of_db(passage)).sum();
        if known_db > enough_db {
            return Shade::AtLeast { db: known_db };
        }
        let (stale, mut db) = (met.len(), 0.0);
        let search = self.buildings.each_on(&line, |id, passage| {
            met.push(id);
            db += sommer.of_db(passage);
            if db > enough_db { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if met.len() == stale {
            return Shade::Clear;
        }
        met.drain(..stale);
        if search.is_break() { Shade::AtLeast { db } } else { Shade::Loss { db } }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::road::buildings::tests::block;

    #[test]
    fn the_losses_round_a_block_are_those_worked_out_from_both_models() {
        let buildings = Arc::new(Buildings::new(&[block([10.0, 10.0], [60.0, 60.0])]));
        for (away_m, expected_db) in
            [(15.0, [74.39, 74.95]), (30.0, [104.07, 100.25]), (50.0, [119.82, 106.90])]
        {
            let ends = [DVec2::X * away_m, DVec2::Y * away_m];
            for (model, expected_db) in
                [PathLoss::FreeSpace, PathLoss::Tr37885Urban].into_iter().zip(expected_db)
            {
                let obstruction = Obstruction::new(&buildings, BuildingLoss::default(), model).unwrap();
                let extra_db = obstruction.shade(ends, 200.0, &mut Suspects::default()).db();
                let loss_db = model.loss(ends[0].distance(ends[1])).0 + extra_db;
                assert!((loss_db - expected_db).abs() < 0.01, "{model:?} at {away_m} m: {loss_db}");
            }
        }
    }
}
