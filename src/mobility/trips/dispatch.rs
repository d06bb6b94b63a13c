//! The vehicles that are due, and the pool of numbers from which they enter.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};
use std::ops::Range;
use std::sync::Arc;

use bevy::prelude::*;
use rand::RngExt;

use super::demand::{Demand, Departure, Way};
use super::figures::TripCounts;
use super::insertion::find_room;
use super::routing::{SAMPLE_PERIOD, TravelTimes, random_route};
use super::vehicle_type::VehicleType;
use crate::mobility::demand::REST_S;
use crate::road::network::{EdgeId, Itinerary, RoadNetwork, Stop};
use crate::sim::{CarId, Purpose, Seed, SimTime, Stream};
use crate::vehicle::streets::{StreetCar, Streets, Style};

/// Who has a number now.
#[derive(Clone)]
pub struct Traveller {
    pub name: String,
    pub kind: Arc<VehicleType>,
    pub(super) is_equipped: bool,
    /// Whether another takes over when it has left.
    is_replaced: bool,
    pub(super) entered_at: SimTime,
}

#[derive(Clone)]
struct Waiting {
    traveller: Traveller,
    car: StreetCar,
    departure: Departure,
}

#[derive(Resource, Clone)]
pub struct Trips {
    pub(super) demand: Arc<Demand>,
    /// Separate, so that neither the traffic nor the share of radios changes who sets out for where.
    chances: [Stream; 4],
    /// For each flow: when its next vehicle is due, its index and that vehicle's number.
    due: BinaryHeap<Reverse<(SimTime, usize, u64)>>,
    /// By first edge, in the order in which they were due.
    waiting: BTreeMap<EdgeId, VecDeque<Waiting>>,
    free: BinaryHeap<Reverse<CarId>>,
    /// Numbers that are free from an instant on.
    resting: VecDeque<(SimTime, CarId)>,
    /// By car.
    travellers: Vec<Option<Traveller>>,
    needs_routes: bool,
    replacements: u64,
    pub(super) travel_times: TravelTimes,
    pub counts: TripCounts,
}

const DEMAND: usize = 0;
const INSERTION: usize = 1;
const EQUIPMENT: usize = 2;
const CARE: usize = 3;

impl Trips {
    /// `pool` has the numbers after the platoons'.
    pub fn new(demand: Arc<Demand>, pool: Range<usize>, seed: Seed) -> Self {
        let mut trips = Self {
            needs_routes: demand.flows.iter().any(|flow| !matches!(flow.way, Way::Routes(_))),
            replacements: 0,
            demand,
            chances: [DEMAND, INSERTION, EQUIPMENT, CARE]
                .map(|index| seed.stream(CarId::from_index(index), Purpose::Traffic)),
            due: BinaryHeap::new(),
            waiting: BTreeMap::new(),
            resting: VecDeque::new(),
            travellers: vec![None; pool.end],
            travel_times: TravelTimes::default(),
            counts: TripCounts { arrivals: vec![None; pool.start], ..default() },
            free: pool.map(|index| Reverse(CarId::from_index(index))).collect(),
        };
        (0..trips.demand.flows.len()).for_each(|flow| trips.plan(flow, 0, None));
        trips
    }

    /// `None` for a platoon's car, and for a number that is free.
    pub fn traveller(&self, car: CarId) -> Option<&Traveller> {
        self.travellers.get(car.index())?.as_ref()
    }

    /// Whether no vehicle is still to enter.
    pub fn is_spent(&self) -> bool {
        self.due.is_empty() && self.waiting.is_empty()
    }

    fn plan(&mut self, flow: usize, number: u64, before: Option<SimTime>) {
        let due_s = self.demand.flows[flow].schedule.due_s(
            number,
            before.map(SimTime::secs),
            &mut self.chances[DEMAND],
        );
        self.due.extend(
            due_s
                .filter(|&due_s| due_s < self.demand.duration_s)
                .map(|due_s| Reverse((SimTime::from_secs(due_s), flow, number))),
        );
    }

    /// Gives the vehicles that are due their types and routes, and lines them up.
    pub(super) fn call_up(&mut self, streets: &Streets, now: SimTime) {
        if self.needs_routes && now.is_multiple_of(SAMPLE_PERIOD) {
            self.travel_times.sample(streets);
        }
        while let Some(&Reverse((at, flow, number))) = self.due.peek().filter(|next| next.0.0 <= now) {
            self.due.pop();
            self.plan(flow, number + 1, Some(at));
            if let Some(waiting) = self.prepare(&streets.network, flow, number, at) {
                self.waiting.entry(waiting.car.itinerary.edges[0]).or_default().push_back(waiting);
                self.counts.waiting += 1;
            }
        }
    }

    fn prepare(&mut self, network: &RoadNetwork, flow: usize, number: u64, due: SimTime) -> Option<Waiting> {
        let is_replaced = self.demand.fleet.is_some_and(|fleet| fleet.contains(&flow));
        let (flow, [chance, _, equipment, care]) = (&self.demand.flows[flow], &mut self.chances);
        let name = if flow.is_numbered { format!("{}.{number}", flow.name) } else { flow.name.to_string() };
        let kind = Arc::clone(flow.types.draw(chance).as_ref()?);
        let style = Style {
            speed_factor: kind.speed_factor.draw(chance),
            is_careless: care.random::<f64>() < self.demand.careless_share,
            ..kind.style
        };
        let router = self.travel_times.router(network, kind.class);
        let (edges, route) = match &flow.way {
            Way::Routes(routes) => {
                let route = routes.draw(chance);
                (Some(route.edges.clone()), Some(route))
            }
            Way::Through(route) => (router.tour(&route.edges), Some(route)),
            Way::Random => (random_route(&router, chance), None),
        };
        let Some(edges) = edges else {
            self.counts.unroutable.get_or_insert((0, name)).0 += 1;
            return None;
        };
        let on_way =
            route.into_iter().flat_map(|route| route.stops_along(network, &edges, flow.departure.position));
        let stops = on_way.map(|(leg, stop)| {
            // A bus stop may be drawn on the sidewalk.
            let open =
                network[edges[leg]].lanes().filter(|&lane| network[lane].permissions.allows(kind.class));
            let lane = open.min_by_key(|lane| lane.0.abs_diff(stop.lane.0)).unwrap_or(stop.lane);
            (leg, Stop { lane, until_s: due.secs() + stop.until_s, ..stop })
        });
        let (stops, last_m) = (stops.collect::<Vec<_>>(), network[edges[edges.len() - 1]].length_m);
        self.counts.dropped_stops += route.map_or(0, |route| route.stops.len() - stops.len());
        let mut itinerary = Itinerary::new(network, edges.into(), kind.class, stops);
        itinerary.end_m = flow.departure.arrival.map(|position| position.along_m(last_m, 0.0, chance));
        let car = StreetCar { length_m: kind.size_m[0], style, itinerary, ..default() };
        let is_equipped = equipment.random::<f64>() < self.demand.equipped_share;
        Some(Waiting {
            traveller: Traveller { name, kind, is_equipped, is_replaced, entered_at: due },
            car,
            departure: flow.departure,
        })
    }

    /// Lets in all who find room, and returns their numbers.
    pub(super) fn admit(&mut self, streets: &mut Streets, now: SimTime) -> Vec<CarId> {
        while let Some((_, car)) = self.resting.pop_front_if(|resting| resting.0 <= now) {
            self.free.push(Reverse(car));
        }
        let mut admitted = Vec::new();
        self.waiting.retain(|_, queue| {
            while let Some((step, speed_mps)) = queue.front().and_then(|first| {
                find_room(streets, &first.car, &first.departure, &mut self.chances[INSERTION])
            }) {
                let Some((Reverse(car), first)) =
                    self.free.pop().and_then(|car| Some((car, queue.pop_front()?)))
                else {
                    self.counts.exhausted_at.get_or_insert(now);
                    break;
                };
                streets.enter(car, StreetCar { path: vec![step], speed_mps, ..first.car });
                self.travellers[car.index()] = Some(Traveller { entered_at: now, ..first.traveller });
                (self.counts.entered, self.counts.waiting) =
                    (self.counts.entered + 1, self.counts.waiting - 1);
                admitted.push(car);
            }
            !queue.is_empty()
        });
        admitted
    }

    /// Takes back the number of a vehicle that has left.
    pub(super) fn release(&mut self, car: CarId, now: SimTime) -> Option<Traveller> {
        let (traveller, free_at) = (self.travellers[car.index()].take()?, now + SimTime::from_secs(REST_S));
        self.resting.push_back((free_at, car));
        if let Some([_, next]) = self.demand.fleet.filter(|_| traveller.is_replaced) {
            self.due.push(Reverse((free_at, next, self.replacements)));
            self.replacements += 1;
        }
        Some(traveller)
    }
}
