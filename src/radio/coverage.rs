//! How well a signal would arrive at any point, on average and with nothing else on the air.

use std::sync::Arc;

use bevy::math::DVec2;

use super::channel::{Obstruction, Suspects};
use super::settings::{RadioSettings, Tech};
use super::units::Dbm;
use crate::road::buildings::Buildings;

/// With so much more power than decoding takes, fading and other cars' frames seldom matter.
const STRONG_DB: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reception {
    Strong,
    Weak,
    None,
}

pub struct Coverage<'a> {
    settings: &'a RadioSettings,
    /// The loss that the link can bear.
    budget_db: f64,
    obstruction: Option<Obstruction>,
    suspects: Suspects,
}

impl<'a> Coverage<'a> {
    pub fn new(settings: &'a RadioSettings, buildings: &Arc<Buildings>, power: Dbm) -> Self {
        Self {
            settings,
            budget_db: power.0 + 2.0 * settings.antenna_gain_dbi - settings.decoding_level().0,
            obstruction: Obstruction::new(buildings, settings.buildings, settings.path_loss),
            suspects: Suspects::default(),
        }
    }

    /// `extra_exponent` is that of an obstructed antenna.
    pub fn between(&mut self, ends: [DVec2; 2], extra_exponent: f64) -> Reception {
        let distance_m = ends[0].distance(ends[1]).max(1.0);
        if !self.settings.has_channel() {
            let is_in_range = self.settings.tech != Tech::Ideal || distance_m <= self.settings.ideal.range_m;
            return if is_in_range { Reception::Strong } else { Reception::None };
        }
        let open_db = self.budget_db
            - self.settings.path_loss.loss(distance_m).0
            - 10.0 * extra_exponent * distance_m.log10();
        let obstruction = self.obstruction.as_ref().filter(|_| open_db >= 0.0);
        match open_db
            - obstruction.map_or(0.0, |obstruction| obstruction.shade(ends, open_db, &mut self.suspects).db())
        {
            ..0.0 => Reception::None,
            ..STRONG_DB => Reception::Weak,
            _ => Reception::Strong,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::radio::channel::PathLoss;
    use crate::road::buildings::tests::block;

    #[test]
    fn round_a_block_20_dbm_reach_only_from_31_m() {
        let buildings = Arc::new(Buildings::new(&[block([10.0, 10.0], [60.0, 60.0])]));
        let settings = RadioSettings { path_loss: PathLoss::FreeSpace, ..RadioSettings::default() };
        let mut coverage = Coverage::new(&settings, &buildings, Dbm(20.0));
        let found =
            [19.0, 30.5, 31.5].map(|away_m| coverage.between([DVec2::X * away_m, DVec2::Y * away_m], 0.0));
        assert_eq!(found, [Reception::Strong, Reception::Weak, Reception::None]);
    }
}
