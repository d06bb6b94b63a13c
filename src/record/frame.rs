//! All that is shown of one instant, live or from a recording.

use bevy::prelude::*;
use serde::{Deserialize, Serialize};

use super::look::Look;
use crate::driving::Driver;
use crate::metrics::{Snapshot, Summary};
use crate::radio::{Impairment, Scope};
use crate::road::Road;
use crate::scenario::Command;
use crate::sensing::{Perception, SensorFaults};
use crate::sim::{CarId, Census, Event, Fleet, SimTime};
use crate::simulation::Simulation;
use crate::v2x::{Applications, Attacker, Network, Policy, Roadside, Unit, Zone};
use crate::vehicle::streets::Streets;
use crate::vehicle::{Course, Crossing, Pedestrians, Surface};

const PATH_STEP_M: f64 = 4.0;
const MAX_PATH_POINTS: usize = 300;

#[derive(Clone)]
pub struct Frame {
    pub at: SimTime,
    pub snapshot: Snapshot,
    pub scene: Scene,
    pub summary: Summary,
    /// Since the frame before.
    pub happenings: Happenings,
}

#[derive(Clone, Default)]
pub struct Happenings {
    pub events: Vec<Event>,
    pub commands: Vec<(SimTime, Command)>,
}

impl Happenings {
    /// Call after every step.
    pub fn collect(&mut self, simulation: &Simulation) {
        self.events.extend_from_slice(simulation.events());
        self.commands.extend_from_slice(simulation.applied_commands());
    }
}

/// What a picture needs beyond the cars' states.
#[derive(Clone, Serialize, Deserialize)]
pub struct Scene {
    /// By car number, beside `snapshot.cars`.
    pub looks: Vec<Look>,
    /// Of each platoon car that changes lane or means to: x and y, until it is done.
    pub paths: Vec<(CarId, Vec<[f64; 2]>)>,
    pub impairments: Vec<(Scope, Impairment)>,
    pub attackers: Vec<SeenAttacker>,
    pub sensor_faults: SensorFaults,
    pub surface: Surface,
    /// `None` under a policy that is no variant of the released enum, which is then named in the next field.
    pub policy: Option<Policy>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub named_policy: Option<String>,
    pub finished: bool,
    #[serde(default)]
    pub roadside: RoadsideScenery,
    /// By signal of a network: its phase.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub phases: Vec<usize>,
}

/// What stands and walks beside the road.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct RoadsideScenery {
    pub units: Vec<SeenUnit>,
    pub zones: Vec<Zone>,
    pub pedestrians: Vec<Crossing>,
    pub backhaul_is_cut: bool,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct SeenUnit {
    pub position: [f64; 2],
    pub radius_m: f64,
    pub on: bool,
    #[serde(default)]
    pub extra_exponent: f64,
}

impl RoadsideScenery {
    fn of(world: &World) -> Self {
        let roadside = world.resource::<Applications>().get::<Roadside>();
        let seen = |unit: &Unit| SeenUnit {
            position: unit.position.into(),
            radius_m: unit.radius_m,
            on: unit.is_on,
            extra_exponent: unit.extra_exponent,
        };
        Self {
            units: roadside.iter().flat_map(|roadside| &roadside.units).map(seen).collect(),
            zones: roadside.map(|roadside| roadside.zones().to_vec()).unwrap_or_default(),
            pedestrians: world.resource::<Pedestrians>().crossings.clone(),
            backhaul_is_cut: roadside.is_some_and(|roadside| roadside.backhaul.is_cut),
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct SeenAttacker {
    pub index: usize,
    pub attacker: Attacker,
    /// How far it makes the channel busy.
    pub reach_m: f64,
}

impl Frame {
    pub fn of(simulation: &Simulation, happenings: Happenings) -> Self {
        let (world, finished) = (simulation.world(), simulation.is_finished());
        let (fleet, network) = (&world.resource::<Fleet>().0, world.resource::<Network>());
        let streets = world.get_resource::<Streets>();
        let looks =
            fleet.iter().map(|&entity| world.entity(entity)).map_while(|entity| Look::of(entity, world));
        let automated = fleet[..world.resource::<Census>().automated].iter();
        let attackers = network.attackers().map(|(index, attacker)| SeenAttacker {
            index,
            attacker,
            reach_m: attacker.reach_m(&network.radio),
        });
        let policy = network.policy().choice.read_variant().ok();
        let scene = Scene {
            looks: looks.collect(),
            paths: automated.filter_map(|&entity| path(world.entity(entity), world.resource())).collect(),
            impairments: network
                .radio
                .impairments()
                .map(|(scope, impairment)| (scope.clone(), impairment))
                .collect(),
            attackers: attackers.collect(),
            sensor_faults: world.resource::<SensorFaults>().clone(),
            surface: *world.resource(),
            policy,
            named_policy: policy.is_none().then(|| network.policy().choice.name().to_owned()),
            roadside: RoadsideScenery::of(world),
            phases: streets.iter().flat_map(|streets| streets.lights.phases()).collect(),
            finished,
        };
        let summary = if finished { simulation.summary() } else { simulation.figures() };
        Self { at: simulation.now(), snapshot: simulation.snapshot(), scene, summary, happenings }
    }
}

fn path(entity: EntityRef, road: &Road) -> Option<(CarId, Vec<[f64; 2]>)> {
    let (own, course) = (entity.get::<Perception>()?.own, *entity.get::<Course>()?);
    let planned = entity.get::<Driver>()?.overtaker.plan(&own, course, &road.lanes);
    let (last_m, last) = planned.last().copied().unwrap_or((own.odometer_m, course));
    let readings_m = (0..MAX_PATH_POINTS).map(|point| own.odometer_m + PATH_STEP_M * point as f64);
    let points =
        readings_m.take_while(|&at_m| at_m < last_m || last.is_shifting(at_m - PATH_STEP_M)).map(|at_m| {
            let course =
                planned.iter().rfind(|(from_m, _)| *from_m <= at_m).map_or(&course, |(_, course)| course);
            let station_m = own.station_m + own.lane.direction.sign() * (at_m - own.odometer_m);
            road.line_at(station_m).beside(course.at(at_m).offset_m).to_array()
        });
    Some((*entity.get()?, points.collect::<Vec<_>>()))
        .filter(|(_, points)| !points.is_empty() && !own.crashed)
}
