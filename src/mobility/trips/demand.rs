//! The trips that are wanted. No seed changes this.

use std::sync::Arc;

use rand::seq::IndexedRandom;

use super::schedule::{Schedule, Spacing};
use super::vehicle_type::VehicleType;
use crate::road::network::{EdgeId, RoadNetwork, Stop, VehicleClass};
use crate::sim::Stream;

/// The pool has a number for each vehicle that is due within any span of this length.
const LONGEST_TRIP_S: f64 = 1_800.0;
/// No more vehicles fit on the lanes than one in each such length.
const PACKED_M: f64 = 3.0;

/// Choices with their weights, which need not add up to 1.
#[derive(Clone, Debug)]
pub struct Weighted<T>(pub Vec<(T, f64)>);

impl<T> Weighted<T> {
    pub fn only(choice: T) -> Self {
        Self(vec![(choice, 1.0)])
    }

    pub(super) fn draw(&self, chance: &mut Stream) -> &T {
        &self.0.choose_weighted(chance, |member| member.1).unwrap_or(&self.0[0]).0
    }
}

#[derive(Clone, Debug, Default)]
pub struct Demand {
    pub flows: Vec<Flow>,
    /// The flows of a fleet of constant size: its first vehicles, and those that take over from them.
    pub fleet: Option<[usize; 2]>,
    pub equipped_share: f64,
    pub careless_share: f64,
    pub wreck_s: f64,
    /// The time of the files' clock at the start of the run.
    pub begin_s: f64,
    /// Of the run.
    pub duration_s: f64,
}

/// One vehicle, or many that are alike.
#[derive(Clone, Debug)]
pub struct Flow {
    pub name: Arc<str>,
    /// Whether its vehicles are called `name.0`, `name.1` and so on.
    pub is_numbered: bool,
    pub schedule: Schedule,
    /// `None` stands for a class that is not modelled.
    pub types: Weighted<Option<Arc<VehicleType>>>,
    pub way: Way,
    pub departure: Departure,
}

#[derive(Clone, Debug)]
pub enum Way {
    Routes(Weighted<Arc<Route>>),
    /// The fastest way through some edges, at the time of departure. An edge that follows itself is driven round to.
    Through(Arc<Route>),
    Random,
}

#[derive(Clone, Debug)]
pub struct Route {
    pub edges: Vec<EdgeId>,
    pub stops: Vec<Stop>,
}

#[derive(Clone, Copy, Debug)]
pub struct Departure {
    pub lane: LaneChoice,
    pub position: Position,
    pub speed: SpeedChoice,
    /// By default, the end of the last edge.
    pub arrival: Option<Position>,
}

#[derive(Clone, Copy, Debug)]
pub enum LaneChoice {
    /// The outermost that the vehicle may use.
    First,
    Index(usize),
    Random,
    /// The emptiest.
    Free,
    /// The emptiest of those that lead farthest.
    Best,
}

/// Of the front bumper.
#[derive(Clone, Copy, Debug)]
pub enum Position {
    /// With the rear at the lane's start.
    Base,
    /// A negative distance counts back from the lane's end.
    At(f64),
    Random,
    /// The first place that has room.
    Free,
    /// Behind the last vehicle.
    Last,
    AtStop,
}

#[derive(Clone, Copy, Debug)]
pub enum SpeedChoice {
    Given(f64),
    Desired,
    Limit,
    /// This one and those after it are lowered until they are safe. The others wait for room.
    Max,
    Random,
    /// The mean speed of those on the lane.
    OfLane,
}

impl Position {
    /// On an edge of a length, if it is the same for every vehicle.
    pub fn fixed_m(self, edge_m: f64) -> Option<f64> {
        let Self::At(along_m) = self else { return None };
        Some(if along_m < 0.0 { edge_m + along_m } else { along_m }.clamp(0.0, edge_m))
    }
}

impl Route {
    /// Its stops on a way, each with its leg, up to the first that is not there.
    pub fn stops_along(
        &self,
        network: &RoadNetwork,
        edges: &[EdgeId],
        start: Position,
    ) -> impl Iterator<Item = (usize, Stop)> {
        let start_m = start.fixed_m(network[edges[0]].length_m).unwrap_or(0.0);
        self.stops.iter().scan((0, start_m), move |passed: &mut (usize, f64), stop| {
            let Stop { lane, along_m, .. } = *stop;
            let leg = (passed.0..edges.len())
                .find(|&leg| edges[leg] == network[lane].edge && (leg, along_m) >= *passed)?;
            *passed = (leg, along_m);
            Some((leg, *stop))
        })
    }
}

impl Flow {
    /// Evenly spaced trips between random edges.
    pub fn random(per_hour: f64, truck_share: f64) -> Self {
        let types = [
            ("car", VehicleClass::Passenger, 1.0 - truck_share),
            ("truck", VehicleClass::Truck, truck_share),
        ];
        Self {
            name: "random".into(),
            is_numbered: true,
            schedule: Schedule {
                first_s: 0.0,
                end_s: f64::INFINITY,
                count: u64::MAX,
                spacing: Spacing::Even { period_s: 3_600.0 / per_hour },
            },
            types: Weighted(
                types
                    .map(|(name, class, share)| (Some(Arc::new(VehicleType::of_class(name, class))), share))
                    .into(),
            ),
            way: Way::Random,
            departure: Departure {
                lane: LaneChoice::Best,
                position: Position::Base,
                speed: SpeedChoice::Max,
                arrival: None,
            },
        }
    }

    /// Vehicles that are spread over the network at the start, and those that enter as others leave.
    pub fn fleet(cars: u32, truck_share: f64) -> [Self; 2] {
        let usual = Self::random(1.0, truck_share);
        let of = |name: &str, count, position| Self {
            name: name.into(),
            schedule: Schedule { count, ..Schedule::once(0.0) },
            departure: Departure { position, ..usual.departure },
            ..usual.clone()
        };
        [of("first", cars.into(), Position::Random), of("next", 0, Position::Base)]
    }

    /// A Poisson flow. Without edges, its trips are random.
    pub fn of_class(index: usize, per_hour: f64, class: VehicleClass, edges: Vec<EdgeId>) -> Self {
        let usual = Self::random(per_hour, 0.0);
        Self {
            name: format!("flow{index}").into(),
            schedule: Schedule { spacing: Spacing::Poisson { per_s: per_hour / 3_600.0 }, ..usual.schedule },
            types: Weighted::only(Some(Arc::new(VehicleType::of_class(
                &format!("{class:?}").to_lowercase(),
                class,
            )))),
            way: if edges.is_empty() {
                Way::Random
            } else {
                Way::Through(Arc::new(Route { edges, stops: Vec::new() }))
            },
            ..usual
        }
    }
}

impl Demand {
    /// About how many vehicles are due in a run.
    pub fn total(&self) -> f64 {
        self.flows.iter().map(|flow| flow.schedule.expected_by(self.duration_s).0).sum()
    }

    /// How many may be under way at once, unless trips are very long.
    pub fn pool(&self, network: &RoadNetwork) -> usize {
        // Each flow adds its vehicles at its start, and takes them back when its last has surely arrived.
        let mut changes = Vec::new();
        for Flow { schedule, .. } in &self.flows {
            let (count, last_s) = schedule.expected_by(self.duration_s);
            let at_once = (count * (LONGEST_TRIP_S / (last_s - schedule.first_s)).min(1.0)).ceil();
            let at_once = if schedule.is_random() && count > 0.0 {
                at_once + 4.0 * at_once.sqrt() + 2.0
            } else {
                at_once
            };
            changes.extend(
                [(schedule.first_s, at_once), (last_s + LONGEST_TRIP_S, -at_once)]
                    .into_iter()
                    .filter(|_| count > 0.0),
            );
        }
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let most = changes
            .iter()
            .fold((0.0, 0.0_f64), |(now, most), change| (now + change.1, most.max(now + change.1)))
            .1;
        // Slow and sparse traffic may stay for longer, and a small pool costs nothing.
        let wanted = most.max(self.total().min(200.0));
        wanted.min(20.0 + network.lanes.iter().map(|lane| lane.length_m / PACKED_M).sum::<f64>()).ceil()
            as usize
    }
}
