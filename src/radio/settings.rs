//! The `radio` section of a scenario.

use serde::{Deserialize, Serialize};

use super::dsrc::DsrcSettings;
use super::ideal::IdealSettings;
use super::propagation::{Fading, PathLoss};
use crate::sim::check::{Checked, Under, within};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tech {
    /// Every frame arrives.
    Ideal,
    /// IEEE 802.11p.
    #[default]
    Dsrc,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct RadioSettings {
    pub tech: Tech,
    pub power_dbm: f64,
    pub path_loss: PathLoss,
    pub fading: Fading,
    /// Weaker signals do not even interfere. This bounds each frame's audience.
    pub ignore_below_dbm: f64,
    pub dsrc: DsrcSettings,
    pub ideal: IdealSettings,
}

impl Default for RadioSettings {
    fn default() -> Self {
        Self {
            tech: Tech::default(),
            power_dbm: 20.0,
            path_loss: PathLoss::default(),
            fading: Fading::Off,
            ignore_below_dbm: -104.0,
            dsrc: DsrcSettings::default(),
            ideal: IdealSettings::default(),
        }
    }
}

impl RadioSettings {
    pub fn check(&self) -> Checked {
        within("power_dbm", self.power_dbm, -40.0..=50.0)?;
        self.path_loss.check().under("path_loss")?;
        self.fading.check().under("fading")?;
        self.dsrc.check().under("dsrc")?;
        self.ideal.check().under("ideal")?;
        within("ignore_below_dbm", self.ignore_below_dbm, -150.0..=self.dsrc.sensitivity_dbm)
    }
}
