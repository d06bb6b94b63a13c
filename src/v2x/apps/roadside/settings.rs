//! The `roadside` section of a scenario.

use serde::{Deserialize, Serialize};

use super::budget::Budget;
use crate::radio::Dbm;
use crate::sim::check::{Checked, Invalid, MAX_STATION_M, Under, at_most, within, within_world};
use crate::v2x::orders::Order;

pub const MAX_UNITS: usize = 200;

/// What carries messages between units and cars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum UnitLink {
    /// The scenario's radio, with its channel and its contention.
    Radio,
    /// The thesis' link budget.
    Budget,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct RoadsideSettings {
    pub units: Vec<UnitSettings>,
    pub link: UnitLink,
    pub power_dbm: f64,
    /// Of a unit's announcements.
    pub hz: f64,
    pub bytes: u32,
    pub hysteresis_db: f64,
    /// How far a unit sees pedestrians and wrecks.
    pub sight_m: f64,
    /// How far from its place a car's warning is repeated.
    pub relay_m: f64,
    pub budget: Budget,
    pub backhaul: BackhaulSettings,
    pub cellular: Option<CellularSettings>,
}

impl Default for RoadsideSettings {
    fn default() -> Self {
        Self {
            units: Vec::new(),
            link: UnitLink::Radio,
            power_dbm: 24.0,
            hz: 10.0,
            bytes: 200,
            hysteresis_db: 3.0,
            sight_m: 100.0,
            relay_m: 2_000.0,
            budget: Budget::default(),
            backhaul: BackhaulSettings::default(),
            cellular: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct UnitSettings {
    pub station_m: f64,
    /// By default, beyond the right-hand guard rail.
    pub offset_m: Option<f64>,
    /// A point of the world, in place of the station and the offset.
    pub at: Option<Point>,
    pub on: bool,
    /// Added to the path-loss exponent of its links.
    pub extra_exponent: f64,
    /// How many share it, under the link budget.
    pub receivers: u32,
    /// What it tells leaders until the controller says otherwise.
    pub order: Order,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Point {
    pub x_m: f64,
    pub y_m: f64,
}

impl Default for UnitSettings {
    fn default() -> Self {
        Self {
            station_m: 0.0,
            offset_m: None,
            at: None,
            on: true,
            extra_exponent: 0.0,
            receivers: 1,
            order: Order::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BackhaulSettings {
    pub capacity_mbps: f64,
    pub delay_s: f64,
    /// A message that would queue for longer is dropped.
    pub buffer_s: f64,
}

impl Default for BackhaulSettings {
    fn default() -> Self {
        Self { capacity_mbps: 1_000.0, delay_s: 0.002, buffer_s: 0.5 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CellularSettings {
    pub delay_s: f64,
    pub loss: f64,
}

impl Default for CellularSettings {
    fn default() -> Self {
        Self { delay_s: 0.05, loss: 0.01 }
    }
}

pub fn check_extra_exponent(extra_exponent: f64) -> Checked {
    within("extra_exponent", extra_exponent, 0.0..=4.0)
}

impl RoadsideSettings {
    pub fn exists(&self) -> bool {
        !self.units.is_empty() || self.cellular.is_some()
    }

    pub fn check(&self) -> Checked {
        at_most("units", &self.units, MAX_UNITS)?;
        self.units
            .iter()
            .enumerate()
            .try_for_each(|(index, unit)| unit.check().under(index).under("units"))?;
        Dbm::check_power("power_dbm", self.power_dbm)?;
        within("hz", self.hz, 2.0..=100.0)?;
        within("hysteresis_db", self.hysteresis_db, 0.0..=40.0)?;
        within("sight_m", self.sight_m, 0.0..=10_000.0)?;
        within("relay_m", self.relay_m, 0.0..=MAX_STATION_M)?;
        self.budget.check().under("budget")?;
        within("backhaul.capacity_mbps", self.backhaul.capacity_mbps, 0.001..=1e6)?;
        within("backhaul.delay_s", self.backhaul.delay_s, 0.0..=10.0)?;
        within("backhaul.buffer_s", self.backhaul.buffer_s, 0.0..=10.0)?;
        let CellularSettings { delay_s, loss } = self.cellular.unwrap_or_default();
        within("cellular.delay_s", delay_s, 0.0..=10.0)?;
        within("cellular.loss", loss, 0.0..=1.0)
    }
}

impl UnitSettings {
    fn check(&self) -> Checked {
        within("station_m", self.station_m, 0.0..=MAX_STATION_M)?;
        within("offset_m", self.offset_m.unwrap_or(0.0), -10_000.0..=10_000.0)?;
        if let Some(Point { x_m, y_m }) = self.at {
            within_world(x_m, y_m).under("at")?;
            if self.station_m != 0.0 || self.offset_m.is_some() {
                return Err(Invalid::new(
                    "at",
                    "the unit also has a station or an offset",
                    "give only one place",
                ));
            }
        }
        check_extra_exponent(self.extra_exponent)?;
        within("receivers", self.receivers, 1..=1_000)?;
        self.order.check().under("order")
    }
}
