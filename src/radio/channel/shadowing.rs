//! Slow, log-normal variation of a link's loss.

use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use crate::radio::link_table::LinkTable;
use crate::sim::check::{Checked, within};
use crate::sim::{CarId, Stream};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Shadowing {
    Off,
    /// Drawn afresh for every frame and receiver.
    PerFrame {
        sigma_db: f64,
    },
    /// One value for both directions of a link, which changes as its ends move.
    Correlated {
        sigma_db: f64,
        #[serde(default = "default_decorrelation_m")]
        decorrelation_m: f64,
    },
}

/// After this many decorrelation distances, nothing is left of a value.
const FORGOTTEN_AFTER: f64 = 15.0;

fn default_decorrelation_m() -> f64 {
    25.0
}

impl Shadowing {
    pub fn check(&self) -> Checked {
        within("sigma_db", self.sigma_db(), 0.0..=15.0)?;
        let Self::Correlated { decorrelation_m, .. } = *self else { return Ok(()) };
        within("decorrelation_m", decorrelation_m, 0.1..=10_000.0)
    }

    pub fn sigma_db(&self) -> f64 {
        match *self {
            Self::Off => 0.0,
            Self::PerFrame { sigma_db } | Self::Correlated { sigma_db, .. } => sigma_db,
        }
    }
}

pub struct Shadows {
    pub model: Shadowing,
    /// Each link's standard normal value, and how far its ends had travelled when it was drawn.
    links: LinkTable<Option<(f32, f64)>>,
}

impl Shadows {
    pub fn new(model: Shadowing, antennas: usize) -> Self {
        Self { model, links: LinkTable::new(antennas) }
    }

    pub fn draw_loss_db(
        &mut self,
        [one, other]: [CarId; 2],
        travelled_m: &[f64],
        stream: &mut Stream,
    ) -> f32 {
        let mut value: f32 = stream.sample(StandardNormal);
        if let Shadowing::Correlated { decorrelation_m, .. } = self.model {
            let both_m = |end: CarId| travelled_m[one.max(other).index()] + travelled_m[end.index()];
            let link = self.links.entry(one.max(other), one.min(other), |end, link| {
                link.is_none_or(|(_, then_m)| both_m(end) - then_m > FORGOTTEN_AFTER * decorrelation_m)
            });
            let travelled_m = both_m(one.min(other));
            if let Some((before, then_m)) = *link {
                let kept = (((then_m - travelled_m) / decorrelation_m) as f32).exp();
                value = kept * before + (1.0 - kept * kept).sqrt() * value;
            }
            *link = Some((value, travelled_m));
        }
        self.model.sigma_db() as f32 * value
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::{Purpose, Seed};

    #[test]
    fn it_keeps_its_deviation_and_decorrelates_with_distance_in_both_directions() {
        let mut shadows = Shadows::new(Shadowing::Correlated { sigma_db: 3.0, decorrelation_m: 25.0 }, 2);
        let mut stream = Seed(1).stream(CarId(0), Purpose::Shadowing);
        let values_db: Vec<f64> = (0..200_000_u32)
            .map(|step| {
                let ends = [CarId(step % 2), CarId(1 - step % 2)];
                f64::from(shadows.draw_loss_db(ends, &[2.5 * f64::from(step); 2], &mut stream))
            })
            .collect();
        let covariance =
            |lag: usize| values_db.windows(lag + 1).map(|w| w[0] * w[lag]).sum::<f64>() / 200_000.0;
        assert!((covariance(0).sqrt() - 3.0).abs() < 0.05);
        assert!((covariance(5) / covariance(0) - (-1.0_f64).exp()).abs() < 0.02);
    }
}
