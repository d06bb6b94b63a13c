//! A scenario's road network, with the demand and the platoons' routes on it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::platoon::{Lineup, PlatoonSettings};
use super::settings::{MAX_VEHICLES, Settings};
use crate::import::maps::MapFormat;
use crate::mobility::trips::{Demand, Flow};
use crate::radio::Tech;
use crate::road::network::{EdgeId, Itinerary, RoadNetwork, RouteLine, Router, StreetMap, VehicleClass};
use crate::road::{Direction, Road};
use crate::sim::Census;
use crate::sim::check::{Checked, Invalid, Under, closest, within};
use crate::v2x::UnitLink;
use crate::vehicle::{Dynamics, Footprint, VehicleKind};

/// The length that a platoon's default route aims for.
const DEFAULT_ROUTE_M: f64 = 3_000.0;
/// So many roadside units can be put up during a run.
const SPARE_UNITS: usize = 16;
const MAX_TRIPS: f64 = 5e6;
/// The edges that are compared with a misspelt name.
const MAX_COMPARED: usize = 50_000;

#[derive(Clone, Debug)]
pub struct Town {
    pub outline: Arc<TownOutline>,
    pub streets: TownStreets,
}

/// All that a replay needs to make sense of its scenario without the map's file.
#[derive(Debug, Serialize, Deserialize)]
pub struct TownOutline {
    pub format: MapFormat,
    pub fingerprint: String,
    /// The numbers for background vehicles.
    pub pool: usize,
    /// The station, x and y of the corners of each platoon's route. Without a platoon there is the default route.
    pub routes: Vec<Vec<[f64; 3]>>,
    /// By signal.
    #[serde(default)]
    pub lights: Vec<LightSite>,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct LightSite {
    pub name: String,
    /// `None` for lights that control no lane of motor vehicles.
    pub position: Option<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub enum TownStreets {
    Driven(DrivenTown),
    /// From a recording.
    Drawn(Arc<StreetMap>),
}

#[derive(Clone, Debug)]
pub struct DrivenTown {
    pub network: Arc<RoadNetwork>,
    pub demand: Arc<Demand>,
    /// Beside the outline's routes.
    pub lines: Vec<Arc<RouteLine>>,
}

impl Town {
    pub fn new(
        settings: &Settings,
        (format, fingerprint): (MapFormat, String),
        network: RoadNetwork,
        mut flows: Vec<Flow>,
    ) -> Checked<Self> {
        let (traffic, usual) = (&settings.traffic, [PlatoonSettings::default()]);
        let platoons = if settings.platoons.is_empty() { &usual } else { &settings.platoons[..] };
        let lines = platoons.iter().enumerate().map(|(index, platoon)| {
            route_line(platoon, &network).map(Arc::new).under("route").under(index).under("platoons")
        });
        let lines = lines.collect::<Checked<Vec<_>>>()?;
        flows.extend(
            (traffic.trips_per_hour > 0.0).then(|| Flow::random(traffic.trips_per_hour, traffic.truck_share)),
        );
        for (index, flow) in traffic.flows.iter().enumerate() {
            let edges = waypoints(&flow.route, &network).and_then(|edges| {
                let router = Router { network: &network, class: flow.class, delays_s: &[] };
                if edges.is_empty() { Ok(edges) } else { route(&router, &edges).map(|_| edges) }
            });
            flows.push(Flow::of_class(
                index,
                flow.per_hour,
                flow.class,
                edges.under("route").under(index).under("traffic.flows")?,
            ));
        }
        let fleet = (traffic.cars > 0).then(|| {
            flows.extend(Flow::fleet(traffic.cars, traffic.truck_share));
            [flows.len() - 2, flows.len() - 1]
        });
        let demand = Demand {
            flows,
            fleet,
            careless_share: traffic.careless_share,
            wreck_s: traffic.wreck_s,
            equipped_share: traffic.equipped_share,
            begin_s: traffic.begin_s,
            duration_s: settings.duration_s,
        };
        if demand.total() > MAX_TRIPS {
            return Err(Invalid::new(
                "traffic",
                format!("more than {MAX_TRIPS} vehicles are due"),
                "lower the demand, or shorten the run",
            ));
        }
        let room = MAX_VEHICLES - settings.census(0, 0).automated;
        within("traffic.max_vehicles", traffic.max_vehicles.unwrap_or(room), 0..=room)?;
        let pool = traffic.max_vehicles.unwrap_or_else(|| demand.pool(&network).min(room));
        let outline = TownOutline {
            format,
            fingerprint,
            pool,
            lights: (network.signals.iter().enumerate())
                .map(|(index, signal)| LightSite {
                    name: signal.name.clone(),
                    position: network.site_of(index).map(Into::into),
                })
                .collect(),
            routes: lines.iter().map(|line| line.corners(&network)).collect(),
        };
        let driven = DrivenTown { network: Arc::new(network), demand: Arc::new(demand), lines };
        Ok(Self { outline: Arc::new(outline), streets: TownStreets::Driven(driven) })
    }

    /// With the units that a network has beyond the scenario's own.
    pub fn with_units(&self, census: Census) -> Census {
        let units = census.units + SPARE_UNITS;
        Census { units, radios: units + self.outline.lights.len(), ..census }
    }

    pub fn signal_named(&self, name: &str) -> Option<usize> {
        self.outline.lights.iter().position(|site| site.name == name)
    }

    pub fn driven(&self) -> Option<&DrivenTown> {
        if let TownStreets::Driven(driven) = &self.streets { Some(driven) } else { None }
    }

    pub fn street_map(&self) -> Arc<StreetMap> {
        match &self.streets {
            TownStreets::Driven(driven) => Arc::new(StreetMap::of(&driven.network)),
            TownStreets::Drawn(map) => Arc::clone(map),
        }
    }

    /// A platoon's route, as a road of one lane.
    pub fn road_of(&self, platoon: usize) -> Road {
        Road::of_route(self.outline.routes.get(platoon).map_or(&[], Vec::as_slice))
    }
}

fn waypoints(names: &[String], network: &RoadNetwork) -> Checked<Vec<EdgeId>> {
    let named = names.iter().enumerate().map(|(index, name)| {
        network.edge_named(name.trim()).ok_or_else(|| {
            let similar =
                closest(name, network.edges.iter().take(MAX_COMPARED).map(|edge| edge.name.as_str()));
            let guess = similar.map(|similar| format!("did you mean `{similar}`? ")).unwrap_or_default();
            Invalid::new(
                index,
                format!("the map has no edge `{name}`"),
                guess + "`convoy map MAP --edges` lists them",
            )
        })
    });
    named.collect()
}

fn route(router: &Router, waypoints: &[EdgeId]) -> Checked<Vec<EdgeId>> {
    router.route(waypoints).map_err(|ends| {
        let [from, to] = ends.map(|edge| &router.network[edge].name);
        Invalid::new(
            "",
            format!("no way that these vehicles may take leads from edge `{from}` to `{to}`"),
            "name other edges; each has one direction",
        )
    })
}

fn route_line(platoon: &PlatoonSettings, network: &RoadNetwork) -> Checked<RouteLine> {
    let class = if platoon.vehicle.kind == VehicleKind::Truck {
        VehicleClass::Truck
    } else {
        VehicleClass::Passenger
    };
    let (waypoints, router) = (waypoints(&platoon.route, network)?, Router { network, class, delays_s: &[] });
    let (edges, class) = if waypoints.is_empty() {
        // On a map for buses alone, stations still need a line to count along.
        let found = [class, VehicleClass::Ignoring]
            .into_iter()
            .find_map(|class| Some((Router { class, ..router }.long_route(DEFAULT_ROUTE_M)?, class)));
        found.ok_or_else(|| Invalid::new("", "the map has no road to drive on", "choose another"))?
    } else {
        (route(&router, &waypoints)?, class)
    };
    Ok(RouteLine::new(network, Itinerary::new(network, edges.into(), class, Vec::new())))
}

impl Settings {
    /// Refuses what works only on one road.
    pub(super) fn check_for_network(&self) -> Checked {
        self.traffic.check_for_network().under("traffic")?;
        let of_platoons = self.platoons.iter().enumerate().flat_map(|(index, platoon)| {
            [
                ("lane", platoon.lane != 0, "remove it, since the route decides the lane"),
                ("direction", platoon.direction != Direction::Forward, "remove it, and give a `route`"),
                ("manoeuvres.passing", platoon.manoeuvres.passing, "remove it"),
                ("overtaking.automatic", platoon.overtaking.automatic, "remove it"),
            ]
            .map(|(key, is_set, remedy)| (format!("platoons.{index}.{key}"), is_set, remedy))
        });
        let others = [
            ("dynamics", self.dynamics == Dynamics::Rigid, "use `PointMass`"),
            (
                "roadside.link",
                self.roadside.link == UnitLink::Budget,
                "use `Radio`, which knows of buildings",
            ),
            (
                "radio.tech",
                self.radio.tech == Tech::Tdma,
                "choose another, since TDMA forms its clusters along a road",
            ),
        ];
        match others
            .map(|(key, is_set, remedy)| (key.to_owned(), is_set, remedy))
            .into_iter()
            .chain(of_platoons)
            .find(|setting| setting.1)
        {
            Some((key, _, remedy)) => {
                Err(Invalid::new(key, "this works only on one road, and the map is a network", remedy))
            }
            None => Ok(()),
        }
    }

    /// Refuses what works only on a network.
    pub(super) fn check_for_one_road(&self) -> Checked {
        self.traffic.check_for_one_road().under("traffic")?;
        let routed = self
            .platoons
            .iter()
            .position(|platoon| !platoon.route.is_empty())
            .map(|index| format!("platoons.{index}.route"));
        let placed = self.roadside.units.iter().position(|unit| unit.at.is_some());
        routed
            .or(placed.map(|index| format!("roadside.units.{index}.at")))
            .or(self.driving_side.map(|_| "driving_side".to_owned()))
            .map_or(Ok(()), |key| {
                Err(Invalid::new(
                    key,
                    "this is for a network, and the map is one road",
                    "remove it, or set `map` to a network's file",
                ))
            })
    }
}

/// Platoons on different routes have no stations in common, so their outlines are compared.
pub fn check_no_overlap(platoons: &[PlatoonSettings], lineups: &[Lineup]) -> Checked {
    let mut earlier: Vec<(usize, Footprint)> = Vec::new();
    for (index, (platoon, lineup)) in platoons.iter().zip(lineups).enumerate() {
        let half_size_m = platoon.vehicle.body().half_size_m();
        let outlines = lineup.motions.iter().map(|motion| Footprint {
            centre: motion.position,
            forward: motion.forward,
            half_size_m,
        });
        if let Some((other, _)) =
            earlier.iter().find(|(_, theirs)| outlines.clone().any(|own| own.overlaps(theirs)))
        {
            let key = format!("platoons.{index}.start_m");
            return Err(Invalid::new(
                key,
                format!("its cars overlap those of platoon {other}"),
                "give this platoon another `start_m` or `route`",
            ));
        }
        earlier.extend(outlines.map(|outline| (index, outline)));
    }
    Ok(())
}
