//! The scenario file. Each model's section is defined beside that model.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::command::Command;
use super::platoon::PlatoonSettings;
use crate::import::TraceSettings;
use crate::metrics::{Expectation, MetricsSettings, RadioSenders};
use crate::mobility::{ParkedSettings, TrafficSettings, Walk};
use crate::radio::{RadioSettings, Tech};
use crate::road::Geodetic;
use crate::road::network::DrivingSide;
use crate::sensing::{EstimatorSettings, LidarSettings, PositioningSettings};
use crate::sim::check::{Checked, Invalid, MAX_TIME_S, Under, at_most, within};
use crate::sim::{CarId, Census, Choice};
use crate::v2x::{
    AlertSettings, BeaconSettings, ClusterSettings, MAX_VCAST_CARS, RoadsideSettings, Route, UnitLink,
    VcastSettings, WarningSettings,
};
use crate::vehicle::Dynamics;

pub const SCENARIO_VERSION: u32 = 1;

const MAX_PLATOONS: usize = 1_000;
pub const MAX_VEHICLES: usize = 20_000;
const MAX_COMMANDS: usize = 100_000;
const MAX_EXPECTATIONS: usize = 1_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Scenario", deny_unknown_fields)]
pub struct Settings {
    pub version: u32,
    #[serde(default)]
    pub description: String,
    #[serde(default = "default_map")]
    pub map: String,
    /// Takes the place of the map's.
    #[serde(default)]
    pub origin: Option<Geodetic>,
    /// For an OpenStreetMap file, which does not say.
    #[serde(default)]
    pub driving_side: Option<DrivingSide>,
    #[serde(default = "default_seed")]
    pub seed: u64,
    #[serde(default = "default_duration_s")]
    pub duration_s: f64,
    #[serde(default = "default_step_s")]
    pub step_s: f64,
    #[serde(default)]
    pub dynamics: Dynamics,
    #[serde(default)]
    pub radio: RadioSettings,
    #[serde(default)]
    pub beacons: BeaconSettings,
    #[serde(default)]
    pub warnings: WarningSettings,
    #[serde(default)]
    pub vcast: VcastSettings,
    #[serde(default)]
    pub roadside: RoadsideSettings,
    #[serde(default)]
    pub clusters: ClusterSettings,
    #[serde(default)]
    pub lidar: LidarSettings,
    #[serde(default)]
    pub estimator: EstimatorSettings,
    #[serde(default)]
    pub positioning: PositioningSettings,
    #[serde(default)]
    pub platoons: Vec<PlatoonSettings>,
    #[serde(default)]
    pub traffic: TrafficSettings,
    #[serde(default)]
    pub trace: TraceSettings,
    #[serde(default)]
    pub parked: ParkedSettings,
    #[serde(default)]
    pub alerts: AlertSettings,
    #[serde(default)]
    pub applications: Vec<Choice>,
    #[serde(default)]
    pub metrics: MetricsSettings,
    #[serde(default)]
    pub timeline: Vec<TimelineEntry>,
    #[serde(default)]
    pub expect: Vec<Expectation>,
}

fn default_map() -> String {
    "highway".to_owned()
}

fn default_seed() -> u64 {
    1
}

fn default_duration_s() -> f64 {
    60.0
}

fn default_step_s() -> f64 {
    0.025
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TimelineEntry {
    pub at_s: f64,
    pub command: Command,
}

impl Settings {
    pub fn census(&self, background: usize, traced: usize) -> Census {
        let automated = self.platoons.iter().map(|platoon| platoon.cars as usize).sum();
        let (vehicles, traced) = (automated + background, automated + background + traced);
        let cars = traced + self.parked.cars as usize;
        let moving = if self.parked.walk == Walk::Still { traced } else { cars };
        let units = cars + self.roadside.units.len();
        Census { automated, vehicles, traced, moving, cars, units, radios: units }
    }

    /// The numbers of each platoon's cars.
    pub fn platoon_cars(&self) -> Vec<Range<CarId>> {
        let ranges = self.platoons.iter().scan(0, |next, platoon| {
            let first = std::mem::replace(next, *next + platoon.cars);
            Some(CarId(first)..CarId(*next))
        });
        ranges.collect()
    }

    /// Everything that can be checked without opening another file.
    pub fn check(&self) -> Checked {
        within("version", self.version, 1..=SCENARIO_VERSION)?;
        within("duration_s", self.duration_s, 0.001..=MAX_TIME_S)?;
        within("step_s", self.step_s, 0.0001..=0.1)?;
        self.radio.check().under("radio")?;
        self.beacons.check().and(self.radio.check_bytes(self.beacons.bytes)).under("beacons")?;
        self.warnings.check().under("warnings")?;
        if !self.platoons.is_empty() {
            self.radio.check_bytes(self.warnings.bytes).under("warnings")?;
        }
        self.check_hops()?;
        self.lidar.check().under("lidar")?;
        self.estimator.check().under("estimator")?;
        self.positioning.check().under("positioning")?;
        self.traffic.check().under("traffic")?;
        self.origin.unwrap_or_default().check().under("origin")?;
        self.trace.check().under("trace")?;
        self.alerts.check().under("alerts")?;
        self.parked.check().under("parked")?;
        self.metrics.check().under("metrics")?;
        at_most("platoons", &self.platoons, MAX_PLATOONS)?;
        for (index, platoon) in self.platoons.iter().enumerate() {
            platoon.check().under(index).under("platoons")?;
        }
        check_vehicles("platoons", self.census(0, 0).automated)?;
        at_most("timeline", &self.timeline, MAX_COMMANDS)?;
        at_most("expect", &self.expect, MAX_EXPECTATIONS)
    }

    /// Forwarding, clusters and the roadside.
    fn check_hops(&self) -> Checked {
        self.vcast.check(self.radio.max_bytes()).under("vcast")?;
        self.clusters.check().under("clusters")?;
        self.roadside.check().under("roadside")?;
        if !self.roadside.units.is_empty() && self.roadside.link == UnitLink::Radio {
            self.radio.check_bytes(self.roadside.bytes).under("roadside")?;
        }
        if self.warnings.route == Route::Vcast && !self.vcast.is_on() {
            return Err(Invalid::new(
                "warnings.route",
                "VCAST is off",
                "add `vcast: (forwarding: ByDistance)`",
            ));
        }
        if self.vcast.is_on() && self.radio.tech == Tech::SingleDomain {
            return Err(Invalid::new(
                "vcast.forwarding",
                "a single domain has no second hop",
                "use `radio.tech=Dsrc`",
            ));
        }
        if self.vcast.is_on() && self.radio.tech == Tech::Tdma {
            let remedy = "choose another `radio.tech`; clusters forward by themselves";
            return Err(Invalid::new("vcast.forwarding", "a TDMA slot has no room for records", remedy));
        }
        Ok(())
    }

    /// The rest, once the map has decided how much traffic there is.
    pub fn check_cars(&self, census: Census) -> Checked {
        if census.cars == 0 {
            let remedy = "add `platoons: [(cars: 10)]`, `traffic: (density_veh_km: 15)` or `parked: (cars: 100)`; on a \
                network, give `traffic` trips that start within the run";
            return Err(Invalid::new("platoons", "the scenario has no car", remedy));
        }
        check_vehicles("traffic", census.vehicles)?;
        check_vehicles("trace.file", census.traced)?;
        check_vehicles("parked", census.moving)?;
        within(
            "radio.single_domain.listener",
            self.radio.single_domain.listener.index(),
            0..=census.cars - 1,
        )?;
        if let Some(car) = self.alerts.cars.iter().find(|car| car.index() >= census.moving) {
            return Err(Invalid::new(
                "alerts.cars",
                format!("there is no moving car {car}"),
                "name one that moves",
            ));
        }
        if self.vcast.is_on() && census.cars > MAX_VCAST_CARS {
            let cause = format!("{} cars are too many to keep a record of each other", census.cars);
            return Err(Invalid::new("vcast.forwarding", cause, format!("use at most {MAX_VCAST_CARS}")));
        }
        if self.metrics.radio_senders == RadioSenders::MiddleThird && self.parked.cars < 2 {
            let cause = "`MiddleThird` counts parked cars, and there are too few";
            return Err(Invalid::new("metrics.radio_senders", cause, "use `All`, or park at least 2"));
        }
        Ok(())
    }
}

fn check_vehicles(key: &str, vehicles: usize) -> Checked {
    if vehicles <= MAX_VEHICLES {
        return Ok(());
    }
    Err(Invalid::new(
        key,
        format!("{vehicles} vehicles are too many"),
        format!("use at most {MAX_VEHICLES} in all"),
    ))
}
