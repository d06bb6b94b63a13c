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

/// The first buildings that a line met. They mostly decide the fate of a line close to it too, without a search.
#[derive(Clone, Copy, Default)]
pub struct Suspects([Option<BuildingId>; 2]);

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
        let mut known = met.iter().map_while(|&id| self.buildings.passage(id?, &line));
        let Some(sommer) = &self.sommer else {
            if known.next().is_none() {
                *met = [None; 2];
                let _ = self.buildings.each_on(&line, |id, _| {
                    met[0] = Some(id);
                    ControlFlow::Break(())
                });
            }
            return met[0].map_or(Shade::Clear, |_| Shade::Loss { db: urban_hidden_db(from.distance(to)) });
        };
        let add = |db: f64, passage| match db + sommer.of_db(passage) {
            db if db > enough_db => ControlFlow::Break(db),
            db => ControlFlow::Continue(db),
        };
        if let ControlFlow::Break(db) = known.try_fold(0.0, add) {
            return Shade::AtLeast { db };
        }
        let (mut found, mut sum) = (0, ControlFlow::Continue(0.0));
        *met = [None; 2];
        let _ = self.buildings.each_on(&line, |id, passage| {
            met.get_mut(found).into_iter().for_each(|suspect| *suspect = Some(id));
            (found, sum) = (found + 1, add(sum.map_break(drop)?, passage));
            sum.map_break(drop).map_continue(drop)
        });
        match sum {
            _ if found == 0 => Shade::Clear,
            ControlFlow::Continue(db) => Shade::Loss { db },
            ControlFlow::Break(db) => Shade::AtLeast { db },
        }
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
