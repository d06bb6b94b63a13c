//! The lists of each lane, which change only when a vehicle enters or leaves it.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use bevy::prelude::*;

use super::car::{PathEnd, Shift, Step, StreetCar, Ticket};
use crate::road::network::{Connector, Gate, LaneId, Light, Lights, RoadNetwork};
use crate::sim::CarId;

/// A driver's way is planned this far ahead, and for this long at its speed, or as far as it takes to stop gently.
const HORIZON: (f64, f64) = (80.0, 7.0);
const GENTLE_MPS2: f64 = 1.5;
/// A vehicle that has the right of way at a gate is cleared this far beyond it.
const PAST_GATE_M: f64 = 0.05;
/// A parked vehicle stands this far outside its lane.
pub(super) const LAY_BY_M: f64 = 2.8;

/// A vehicle, and the reading of its odometer at the start of a lane.
#[derive(Clone, Copy, Debug)]
pub struct Occupant {
    pub car: CarId,
    pub start_m: f64,
}

/// A vehicle that has the right of way on a connector, until its rear bumper has left it.
#[derive(Clone, Copy, Debug)]
pub struct Claim {
    pub car: CarId,
    pub start_m: f64,
    /// By gate.
    tickets: [Option<Ticket>; 2],
}

#[derive(Clone, Debug, Default)]
pub struct LaneUse {
    /// Those that any part of the lane is under, from the first to the last.
    pub on: Vec<Occupant>,
    /// Those whose way leads onto it.
    pub coming: Vec<Occupant>,
    pub claims: Vec<Claim>,
}

#[derive(Resource, Clone)]
pub struct Streets {
    pub network: Arc<RoadNetwork>,
    pub lights: Lights,
    /// The vehicles on the network, by number.
    pub present: Vec<CarId>,
    /// By edge: the station at which the first platoon's route first gets there.
    pub main_stations_m: Arc<[Option<f64>]>,
    pub(super) cars: Vec<StreetCar>,
    lanes: Vec<LaneUse>,
    last_ticket: Ticket,
}

impl Index<CarId> for Streets {
    type Output = StreetCar;

    #[inline]
    fn index(&self, car: CarId) -> &StreetCar {
        &self.cars[car.index()]
    }
}

impl IndexMut<CarId> for Streets {
    #[inline]
    fn index_mut(&mut self, car: CarId) -> &mut StreetCar {
        &mut self.cars[car.index()]
    }
}

impl Index<LaneId> for Streets {
    type Output = LaneUse;

    #[inline]
    fn index(&self, lane: LaneId) -> &LaneUse {
        &self.lanes[lane.index()]
    }
}

impl Streets {
    pub fn new(network: Arc<RoadNetwork>, vehicles: usize, begin_s: f64) -> Self {
        Self {
            lights: Lights::new(&network.signals, begin_s),
            present: Vec::new(),
            main_stations_m: Arc::default(),
            cars: vec![StreetCar::default(); vehicles],
            lanes: vec![LaneUse::default(); network.lanes.len()],
            last_ticket: Ticket::default(),
            network,
        }
    }

    /// `None` for a vehicle that is not on the network.
    pub fn get(&self, car: CarId) -> Option<&StreetCar> {
        self.cars.get(car.index()).filter(|car| !car.path.is_empty())
    }

    /// Where a vehicle is along the first platoon's route, if it is on an edge of that route.
    pub fn main_station_m(&self, car: CarId) -> Option<f64> {
        let car = self.get(car)?;
        let lane = &self.network[car.step().lane];
        let before_m = if lane.connector.is_some() { self.network[lane.edge].length_m } else { 0.0 };
        Some((*self.main_stations_m.get(lane.edge.index())?)? + before_m + car.along_m() - car.length_m / 2.0)
    }

    #[inline]
    pub fn light(&self, connector: &Connector) -> Option<Light> {
        connector.signal.map(|link| self.lights.shown(&self.network.signals, link))
    }

    /// Of a vehicle's front bumper on a lane. It is negative before the lane.
    #[inline]
    pub fn along_m(&self, occupant: &Occupant) -> f64 {
        self[occupant.car].odometer_m - occupant.start_m
    }

    /// Puts a vehicle on the steps of its path, which are those under its body.
    pub fn enter(&mut self, car: CarId, state: StreetCar) {
        self[car] = StreetCar { front: state.path.len() - 1, cleared_m: f64::NEG_INFINITY, ..state };
        self.present.insert(self.present.partition_point(|&other| other < car), car);
        (0..self[car].path.len()).for_each(|index| self.occupy(car, self[car].path[index]));
        self.claim_passed_gates(car);
        self.extend_path(car);
    }

    pub fn leave(&mut self, car: CarId) {
        self.vacate(car, 0);
        self[car] = StreetCar::default();
        self.present.retain(|&other| other != car);
    }

    pub(super) fn occupy(&mut self, car: CarId, Step { lane, start_m, .. }: Step) {
        let along_m = self[car].odometer_m - start_m;
        let place = self[lane]
            .on
            .iter()
            .rposition(|other| self.along_m(other) >= along_m)
            .map_or(0, |ahead| ahead + 1);
        let lane = &mut self.lanes[lane.index()];
        lane.coming.retain(|other| (other.car, other.start_m) != (car, start_m));
        lane.on.insert(place, Occupant { car, start_m });
    }

    pub(super) fn release_step(&mut self, car: CarId, step: Step) {
        let LaneUse { on, coming, claims } = &mut self.lanes[step.lane.index()];
        let stays = |other: CarId, start_m: f64| (other, start_m) != (car, step.start_m);
        on.retain(|other| stays(other.car, other.start_m));
        coming.retain(|other| stays(other.car, other.start_m));
        claims.retain(|other| stays(other.car, other.start_m));
    }

    /// Takes a vehicle off its steps from one on, and off the lane that it is leaving.
    fn vacate(&mut self, car: CarId, from: usize) {
        (from..self[car].path.len()).for_each(|index| self.release_step(car, self[car].path[index]));
        if from <= self[car].front
            && let Some(step) = self[car].shift.take().and_then(|shift| shift.leaves)
        {
            self.release_step(car, step);
        }
    }

    #[inline]
    pub(super) fn extend_path(&mut self, car: CarId) {
        let Self { network, cars, lanes, .. } = self;
        let state = &mut cars[car.index()];
        let speed_mps = state.speed_mps;
        let until_m =
            state.odometer_m + HORIZON.0 + speed_mps * HORIZON.1.max(speed_mps / (2.0 * GENTLE_MPS2));
        while let (None, Some(&last)) =
            (state.path_end, state.path.last().filter(|last| last.end_m < until_m))
        {
            let (lane, leg) = match (&network[last.lane].connector, state.itinerary.is_last(last.leg)) {
                (Some(connector), _) => (connector.to, last.leg + 1),
                (None, true) => return state.path_end = Some(PathEnd::Destination),
                (None, false) => match state.itinerary.exit(network, last.leg, last.lane) {
                    Some((connector, _)) => (connector, last.leg),
                    None => return state.path_end = Some(PathEnd::DeadEnd),
                },
            };
            state.path.push(Step {
                lane,
                leg,
                start_m: last.end_m,
                end_m: last.end_m + network[lane].length_m,
            });
            lanes[lane.index()].coming.push(Occupant { car, start_m: last.end_m });
        }
    }

    /// Plans the way beyond a vehicle's present lane afresh, after its itinerary has changed.
    pub fn replan(&mut self, car: CarId) {
        let kept = self[car].front + 1;
        self.vacate(car, kept);
        let state = &mut self[car];
        state.path.truncate(kept);
        (state.path_end, state.hold) = (None, None);
        state.cleared_m = state.cleared_m.min(state.step().end_m - PAST_GATE_M);
        if !state.is_parked {
            self.extend_path(car);
        }
    }

    /// Moves a vehicle to another lane of its edge, or from a lay-by back to a lane.
    pub fn change_lane(&mut self, car: CarId, lane: LaneId) {
        let (network, old, was_parked) = (Arc::clone(&self.network), *self[car].step(), self[car].is_parked);
        let (old_along_m, front) = (self[car].along_m(), self[car].front);
        let along_m = old_along_m * network[lane].length_m / network[old.lane].length_m;
        let aside = (network[old.lane].shape.at(old_along_m) - network[lane].shape.at(along_m)).truncate();
        let offset_m = match was_parked {
            true => -network.side.inward_sign() * LAY_BY_M,
            false => network[lane].shape.heading(along_m).perp_dot(aside),
        };
        let state = &mut self[car];
        let start_m = state.odometer_m - along_m;
        let step = Step { lane, start_m, end_m: start_m + network[lane].length_m, ..old };
        (state.path[front], state.is_parked) = (step, false);
        state.shift =
            Some(Shift { leaves: (!was_parked).then_some(old), offset_m, from_m: start_m, progress: 0.0 });
        self.occupy(car, step);
        self.replan(car);
        self[car].leader = self.leader_of(car);
    }

    pub fn park(&mut self, car: CarId) {
        self.vacate(car, 0);
        let state = &mut self[car];
        (state.path, state.front) = (vec![*state.step()], 0);
        (state.is_parked, state.leader, state.path_end, state.hold) = (true, None, None, None);
    }

    fn next_ticket(&mut self) -> Ticket {
        self.last_ticket.0 += 1;
        self.last_ticket
    }

    /// Lets a vehicle through a gate that needs no right of way.
    #[inline]
    pub fn clear(&mut self, car: CarId, gate_m: f64) {
        self[car].cleared_m = self[car].cleared_m.max(gate_m + PAST_GATE_M);
    }

    /// Gives a vehicle the right of way at a gate, after all who have it already.
    pub fn claim(&mut self, car: CarId, Step { lane, start_m, .. }: Step, (gate, along_m): (Gate, f64)) {
        let (ticket, claims) = (self.next_ticket(), &mut self.lanes[lane.index()].claims);
        let known = claims.iter().position(|claim| (claim.car, claim.start_m) == (car, start_m));
        let index = known.unwrap_or(claims.len());
        claims.extend(known.is_none().then_some(Claim { car, start_m, tickets: [None; 2] }));
        claims[index].tickets[gate as usize] = Some(ticket);
        self.clear(car, start_m + along_m);
    }

    /// Gives up the right of way at a gate of one step, and at every later gate.
    pub fn give_up(&mut self, car: CarId, index: usize, (gate, along_m): (Gate, f64)) {
        let state = &mut self.cars[car.index()];
        state.cleared_m = state.path[index].start_m + along_m - PAST_GATE_M;
        for (later, step) in state.path[index..].iter().enumerate() {
            self.lanes[step.lane.index()].claims.retain_mut(|claim| {
                let is_own = (claim.car, claim.start_m) == (car, step.start_m);
                claim.tickets[Gate::WaitingPoint as usize].take_if(|_| is_own);
                !is_own || later == 0 && gate == Gate::WaitingPoint
            });
        }
    }

    /// A vehicle that has passed a gate without the right of way is there all the same, and others must see it.
    pub(super) fn claim_passed_gates(&mut self, car: CarId) {
        for index in 0..=self[car].front {
            let step = self[car].path[index];
            let connector =
                self.network[step.lane].connector.as_ref().filter(|connector| connector.is_controlled());
            for gate in connector.map(|connector| connector.gates()).into_iter().flatten() {
                if (self[car].cleared_m..self[car].odometer_m).contains(&(step.start_m + gate.1)) {
                    self.claim(car, step, gate);
                }
            }
        }
    }

    /// Puts a vehicle behind all who have the right of way now.
    pub fn renew_tickets(&mut self, car: CarId) {
        self[car].renewed = self.next_ticket();
    }

    /// A vehicle's own ticket for a gate of the connector that starts at a reading of its odometer.
    #[inline]
    pub fn ticket_of(&self, Occupant { car, start_m }: Occupant, lane: LaneId, gate: Gate) -> Option<Ticket> {
        self.ticket(
            self[lane].claims.iter().find(|claim| (claim.car, claim.start_m) == (car, start_m))?,
            gate,
        )
    }

    /// `None` if the vehicle does not have the right of way at that gate.
    #[inline]
    pub fn ticket(&self, claim: &Claim, gate: Gate) -> Option<Ticket> {
        claim.tickets[gate as usize].map(|ticket| ticket.max(self[claim.car].renewed))
    }
}
