//! The `radio` section of a scenario.

use serde::{Deserialize, Serialize};

use super::access_category::AccessCategory;
use super::channel::{BuildingLoss, ChannelSettings, Fading, PathLoss, Shadowing};
use super::dsrc::DsrcSettings;
use super::ideal::IdealSettings;
use super::sidelink::{Generation, Rates, SidelinkSettings};
use super::single_domain::SingleDomainSettings;
use super::tdma::TdmaSettings;
use super::units::Dbm;
use crate::sim::SimTime;
use crate::sim::check::{Checked, Under, within};

/// The largest payload of an 802.11 frame.
const MAX_BYTES: u32 = 2_296;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tech {
    /// Every frame arrives.
    Ideal,
    /// IEEE 802.11p.
    #[default]
    Dsrc,
    LteMode4,
    NrMode2,
    /// Clusters with a frequency each, and a slot for every car.
    Tdma,
    /// A quick model of 802.11p for large crowds in which all hear each other.
    SingleDomain,
}

impl Tech {
    pub fn is_sidelink(self) -> bool {
        self.generation().is_some()
    }

    pub(super) fn generation(self) -> Option<Generation> {
        match self {
            Self::Ideal | Self::Dsrc | Self::Tdma | Self::SingleDomain => None,
            Self::LteMode4 => Some(Generation::Lte),
            Self::NrMode2 => Some(Generation::Nr),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct RadioSettings {
    pub tech: Tech,
    pub power_dbm: f64,
    /// At each end.
    pub antenna_gain_dbi: f64,
    pub path_loss: PathLoss,
    pub buildings: BuildingLoss,
    pub shadowing: Shadowing,
    pub fading: Fading,
    /// Weaker signals do not even interfere. This bounds each frame's audience.
    pub ignore_below_dbm: Option<f64>,
    pub dsrc: DsrcSettings,
    pub sidelink: SidelinkSettings,
    pub tdma: TdmaSettings,
    pub single_domain: SingleDomainSettings,
    pub ideal: IdealSettings,
}

impl Default for RadioSettings {
    fn default() -> Self {
        Self {
            tech: Tech::default(),
            power_dbm: 20.0,
            antenna_gain_dbi: 0.0,
            path_loss: PathLoss::default(),
            buildings: BuildingLoss::default(),
            shadowing: Shadowing::Off,
            fading: Fading::Off,
            ignore_below_dbm: None,
            dsrc: DsrcSettings::default(),
            sidelink: SidelinkSettings::default(),
            tdma: TdmaSettings::default(),
            single_domain: SingleDomainSettings::default(),
            ideal: IdealSettings::default(),
        }
    }
}

impl RadioSettings {
    pub fn check(&self) -> Checked {
        Dbm::check_power("power_dbm", self.power_dbm)?;
        within("antenna_gain_dbi", self.antenna_gain_dbi, -20.0..=20.0)?;
        self.path_loss.check().under("path_loss")?;
        self.buildings.check().under("buildings")?;
        self.shadowing.check().under("shadowing")?;
        self.fading.check().under("fading")?;
        self.dsrc.check().under("dsrc")?;
        self.sidelink.check(self.tech.generation().unwrap_or(Generation::Nr)).under("sidelink")?;
        self.tdma.check().under("tdma")?;
        self.single_domain.check().under("single_domain")?;
        self.ideal.check().under("ideal")?;
        within(
            "ignore_below_dbm",
            self.floor().0,
            -150.0..=self.busy_level().0.min(self.dsrc.sensitivity_dbm),
        )
    }

    /// What is allowed, but may not do what its author expects.
    pub fn notes(&self) -> Vec<String> {
        let path_loss = self.path_loss.note().filter(|_| self.tech != Tech::Ideal);
        let sidelink =
            self.tech.generation().into_iter().flat_map(|generation| self.sidelink.notes(generation));
        let BuildingLoss { block, far_hold, .. } = self.buildings;
        let is_unused = self.path_loss == PathLoss::Tr37885Urban
            && self.buildings != BuildingLoss { block, far_hold, ..BuildingLoss::default() };
        let walls = is_unused.then_some("`Tr37885Urban` has its own loss behind buildings, so `wall_db` and `inside_db_per_m` play no part");
        path_loss.into_iter().chain(walls).map(str::to_owned).chain(sidelink).collect()
    }

    /// Refuses a size that no transmission of this radio holds.
    pub fn check_bytes(&self, bytes: u32) -> Checked {
        within("bytes", bytes, 1..=MAX_BYTES)?;
        self.tech.generation().map_or(Ok(()), |generation| self.sidelink.check_bytes(generation, bytes))
    }

    /// The most that one transmission holds.
    pub fn max_bytes(&self) -> u32 {
        self.fitting_bytes(MAX_BYTES)
    }

    pub fn rates(&self) -> Rates {
        Rates(self.tech.generation().filter(|_| self.sidelink.round_intervals))
    }

    /// The part of a TDMA frame that one packet takes.
    pub fn slot_for(&self, bytes: u32) -> SimTime {
        self.dsrc.airtime(bytes, AccessCategory::Voice) + SimTime::from_secs(self.tdma.guard_s)
    }

    /// The most that one transmission holds, up to a size that is wanted.
    pub fn fitting_bytes(&self, wanted: u32) -> u32 {
        self.tech.generation().map_or(wanted, |generation| self.sidelink.max_bytes(generation).min(wanted))
    }

    /// The power over the whole channel at which a car finds it busy.
    pub(super) fn busy_level(&self) -> Dbm {
        self.tech
            .generation()
            .map_or(Dbm(self.dsrc.carrier_sense_dbm), |generation| self.sidelink.busy_level(generation))
    }

    /// The same for a jammer's noise.
    pub(super) fn jammed_level(&self) -> Dbm {
        if self.tech.is_sidelink() { self.busy_level() } else { Dbm(self.dsrc.energy_detect_dbm) }
    }

    /// The power from which a frame is decoded when nothing interferes.
    pub(super) fn decoding_level(&self) -> Dbm {
        match self.tech.generation() {
            Some(generation) => self.sidelink.decoding_level(generation),
            None => self.dsrc.decoding_level(),
        }
    }

    /// Whether the power of a signal decides if it arrives.
    pub fn has_channel(&self) -> bool {
        self.tech != Tech::Ideal && (self.tech != Tech::SingleDomain || self.single_domain.capture)
    }

    /// The mean power at which most packets are decoded, with a margin for the channel's variation.
    pub(super) fn reliable_level(&self) -> Dbm {
        const FADING_MARGIN_DB: f64 = 3.0;
        const BLOCKING_MARGIN_DB: f64 = 9.0;
        let fading_db = if self.fading == Fading::Off { 0.0 } else { FADING_MARGIN_DB };
        let blocking_db = if self.path_loss.has_vehicle_blocking() { BLOCKING_MARGIN_DB } else { 0.0 };
        Dbm(self.decoding_level().0 + self.shadowing.sigma_db() + fading_db + blocking_db)
    }

    pub(super) fn channel(&self) -> ChannelSettings {
        let Self { antenna_gain_dbi, path_loss, shadowing, fading, .. } = *self;
        let decoded_dbm =
            if self.tech.is_sidelink() { self.decoding_level().0 } else { self.dsrc.sensitivity_dbm };
        let noticed = Dbm(decoded_dbm.min(self.busy_level().0));
        ChannelSettings { antenna_gain_dbi, path_loss, shadowing, fading, floor: self.floor(), noticed }
    }

    fn floor(&self) -> Dbm {
        Dbm(self.ignore_below_dbm.unwrap_or(match self.tech.generation() {
            Some(_) => self.sidelink.subchannel_noise().0 - 10.0,
            None => {
                let DsrcSettings { noise_dbm, sensitivity_dbm, carrier_sense_dbm, energy_detect_dbm, .. } =
                    self.dsrc;
                (noise_dbm - 7.0).min(sensitivity_dbm).min(carrier_sense_dbm).min(energy_detect_dbm)
            }
        }))
    }
}
