//! The `traffic` section of a scenario.

use serde::{Deserialize, Serialize};

use crate::driving::{Idm, Mobil};
use crate::road::Direction;
use crate::road::network::VehicleClass;
use crate::sim::check::{Checked, Invalid, MAX_SPEED_MPS, MAX_TIME_S, Under, at_most, within};

const MAX_FILES: usize = 1_000;
const MAX_FLOWS: usize = 10_000;
const MAX_CARS: u32 = 20_000;

/// Vehicles of one class that enter a network at random instants.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FlowSettings {
    pub per_hour: f64,
    /// Edges that they pass in this order. Without any, each makes a random trip.
    #[serde(default)]
    pub route: Vec<String>,
    #[serde(default)]
    pub class: VehicleClass,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TrafficSettings {
    /// In each lane. There is no traffic without this or a flow.
    pub density_veh_km: Option<f64>,
    pub flow_veh_h: Option<f64>,
    /// By default, all that the map has.
    pub directions: Option<Vec<Direction>>,
    pub from_m: f64,
    /// By default, the whole of a loop, or up to 10 km of an open road.
    pub to_m: Option<f64>,
    /// Whether vehicles enter and leave at the ends of that stretch. Without it, the first ones drive on.
    pub entering: bool,
    /// The mean of the cars' desired speeds.
    pub speed_mps: f64,
    /// Desired speeds are uniform within this share of their mean.
    pub speed_spread: f64,
    pub truck_share: f64,
    pub truck_speed_mps: f64,
    /// The share of vehicles that have a radio.
    pub equipped_share: f64,
    pub idm: Idm,
    pub mobil: Mobil,
    /// On a network: SUMO's route files, and its additional files.
    pub routes: Vec<String>,
    pub additional: Vec<String>,
    /// The time of those files' clock at which the run starts.
    pub begin_s: f64,
    /// Whether a vehicle whose route is broken is dropped with a note, and does not stop the loading.
    pub skip_broken_routes: bool,
    /// Between random places of a network.
    pub trips_per_hour: f64,
    /// So many vehicles start all over a network, and each that leaves makes way for a new one.
    pub cars: u32,
    pub flows: Vec<FlowSettings>,
    /// The share of a network's drivers who overlook give-way and stop signs.
    pub careless_share: f64,
    /// How long a wreck stays on a network.
    pub wreck_s: f64,
    /// How many vehicles may be on a network at once. By default, those that are due within half an hour.
    pub max_vehicles: Option<usize>,
    /// Whether a run on a network ends early when its last vehicle has arrived.
    pub until_empty: bool,
}

impl Default for TrafficSettings {
    fn default() -> Self {
        Self {
            density_veh_km: None,
            flow_veh_h: None,
            directions: None,
            from_m: 0.0,
            to_m: None,
            entering: true,
            speed_mps: 33.33,
            speed_spread: 0.15,
            truck_share: 0.1,
            truck_speed_mps: 22.22,
            equipped_share: 1.0,
            idm: Idm::default(),
            mobil: Mobil::default(),
            routes: Vec::new(),
            additional: Vec::new(),
            begin_s: 0.0,
            skip_broken_routes: false,
            trips_per_hour: 0.0,
            cars: 0,
            flows: Vec::new(),
            careless_share: 0.0,
            wreck_s: 300.0,
            max_vehicles: None,
            until_empty: false,
        }
    }
}

impl TrafficSettings {
    pub fn check(&self) -> Checked {
        within("density_veh_km", self.density_veh_km.unwrap_or(0.0), 0.0..=200.0)?;
        within("flow_veh_h", self.flow_veh_h.unwrap_or(0.0), 0.0..=10_000.0)?;
        if self.density_veh_km.is_some() && self.flow_veh_h.is_some() {
            let remedy = "set this or `density_veh_km` to `None`";
            return Err(Invalid::new("flow_veh_h", "the traffic has both a flow and a density", remedy));
        }
        within("begin_s", self.begin_s, 0.0..=MAX_TIME_S)?;
        within("trips_per_hour", self.trips_per_hour, 0.0..=1e6)?;
        within("cars", self.cars, 0..=MAX_CARS)?;
        within("careless_share", self.careless_share, 0.0..=1.0)?;
        within("wreck_s", self.wreck_s, 1.0..=300.0)?;
        at_most("flows", &self.flows, MAX_FLOWS)?;
        for (index, flow) in self.flows.iter().enumerate() {
            within("per_hour", flow.per_hour, 0.0..=1e6).under(index).under("flows")?;
        }
        at_most("routes", &self.routes, MAX_FILES).and(at_most("additional", &self.additional, MAX_FILES))?;
        within("speed_mps", self.speed_mps, 1.0..=MAX_SPEED_MPS / 1.5)?;
        within("truck_speed_mps", self.truck_speed_mps, 1.0..=MAX_SPEED_MPS / 1.5)?;
        within("speed_spread", self.speed_spread, 0.0..=0.5)?;
        within("truck_share", self.truck_share, 0.0..=1.0)?;
        within("equipped_share", self.equipped_share, 0.0..=1.0)?;
        self.idm.check().under("idm")?;
        self.mobil.check().under("mobil")
    }

    /// The keys that are set, among those for one road and among those for a network.
    fn keys_set(&self) -> [Option<&'static str>; 2] {
        macro_rules! first_set {
            ($($key:ident),+) => { [$((stringify!($key), self.$key != Self::default().$key)),+].into_iter().find(|key| key.1).map(|key| key.0) };
        }
        [
            first_set!(
                density_veh_km,
                flow_veh_h,
                directions,
                from_m,
                to_m,
                entering,
                speed_mps,
                speed_spread,
                truck_speed_mps,
                idm,
                mobil
            ),
            first_set!(
                routes,
                additional,
                begin_s,
                skip_broken_routes,
                trips_per_hour,
                cars,
                flows,
                careless_share,
                wreck_s,
                max_vehicles,
                until_empty
            ),
        ]
    }

    pub fn check_for_one_road(&self) -> Checked {
        if let [_, Some(key)] = self.keys_set() {
            let remedy = "set `map` to a SUMO, OpenStreetMap or OpenDRIVE file, or use `density_veh_km`";
            return Err(Invalid::new(key, "this is for a network, and the map is one road", remedy));
        }
        if self.density_veh_km.or(self.flow_veh_h).is_none() && *self != Self::default() {
            let remedy = "add `density_veh_km: 15` or `flow_veh_h: 1200`";
            return Err(Invalid::new("", "the traffic has neither a density nor a flow", remedy));
        }
        Ok(())
    }

    pub fn check_for_network(&self) -> Checked {
        self.keys_set()[0].map_or(Ok(()), |key| {
            Err(Invalid::new(
                key,
                "this is for one road, and the map is a network",
                "remove it, and use `trips_per_hour` or `routes`",
            ))
        })
    }
}
