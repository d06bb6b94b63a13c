//! What an application can see and do.

use std::any::Any;
use std::ops::RangeInclusive;

use bevy::math::DVec2;
use rand::RngExt;

use super::advice::Advice;
use super::messages::{Message, Warning};
use super::neighbours::HeardCar;
use super::network::{AppTimer, Network};
use super::station::Station;
use crate::radio::{AccessCategory, Dbm, Packet, Service};
use crate::road::{Direction, Road};
use crate::sensing::{Perception, SeenCar};
use crate::sim::check::{Invalid, MAX_TIME_S, within};
use crate::sim::{
    CallbackError, CallbackFailure, CallbackResult, CarId, Census, Choice, Clock, EventKind, EventLog,
    SimTime, Stream,
};
use crate::vehicle::streets::Streets;
use crate::vehicle::{Pedestrians, Traffic};

/// In one simulated millisecond, applications may send messages and set timers this often, and this much more for
/// each radio. More than that is a loop that would never end.
const BUDGET: (usize, usize) = (10_000, 20);

/// By number, which is quicker than a query for every receiver of every frame.
pub type Cars<'a> = Vec<Option<(&'a mut Station, &'a Perception)>>;

/// A car or a roadside unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Node {
    /// A car, by its number.
    Car(CarId),
    /// A roadside unit, by its index. The units of traffic lights come after all others.
    Unit(usize),
}

impl Node {
    #[inline]
    pub(crate) fn of(antenna: CarId, census: Census) -> Self {
        antenna.index().checked_sub(census.cars).map_or(Self::Car(antenna), Self::Unit)
    }
}

/// What a node knows of itself. A roadside unit has only a place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NodeState {
    /// Its centre as it measures it, east of the map's origin.
    pub x_m: f64,
    /// The same, north of the map's origin.
    pub y_m: f64,
    /// The same, along the road's reference line.
    pub station_m: f64,
    /// Anticlockwise from east.
    pub heading_rad: f64,
    /// Its speed.
    pub speed_mps: f64,
    /// Its acceleration.
    pub accel_mps2: f64,
    /// The way that it drives along the road.
    pub direction: Direction,
    /// The lane that it keeps or is heading for, from 0 at its own edge of the road.
    pub lane: u32,
    /// The vehicle ahead, for a platoon car whose LiDAR sees one.
    pub ahead: Option<SeenCar>,
    /// The car that it follows in its platoon.
    pub predecessor: Option<CarId>,
}

/// A message to broadcast. It takes airtime by its size, contends for the channel, and can be lost.
pub struct Transmission {
    message: Message,
    bytes: u32,
    power_dbm: Option<f64>,
    access: AccessCategory,
}

impl Transmission {
    /// `bytes` is the size above the link layer, whatever the payload takes in memory.
    pub fn new(payload: impl Any + Send + Sync, bytes: u32) -> Self {
        Self {
            message: Message::of_payload(payload),
            bytes,
            power_dbm: None,
            access: AccessCategory::BestEffort,
        }
    }

    /// In place of the scenario's `radio.power_dbm`, or `roadside.power_dbm` for a unit.
    #[must_use]
    pub fn with_power(self, power_dbm: f64) -> Self {
        Self { power_dbm: Some(power_dbm), ..self }
    }

    /// In place of `BestEffort`.
    #[must_use]
    pub fn with_access(self, access: AccessCategory) -> Self {
        Self { access, ..self }
    }
}

/// An application's way into the run. One application serves every node, so each method names the node that acts.
pub struct AppContext<'a> {
    pub(super) now: SimTime,
    /// When drivers next decide.
    pub(super) next_decision: SimTime,
    pub(super) clock: Clock,
    pub(super) census: Census,
    pub(super) road: &'a Road,
    pub(super) traffic: &'a Traffic,
    pub(super) streets: Option<&'a Streets>,
    pub(super) pedestrians: &'a Pedestrians,
    pub(super) network: &'a mut Network,
    pub(super) log: &'a mut EventLog,
    pub(super) failure: &'a mut CallbackFailure,
    pub(super) cars: Cars<'a>,
    /// The index of the application that is being called.
    pub(super) application: usize,
    /// Each application's name and random stream.
    pub(super) identities: &'a mut [(Choice, Stream)],
    /// A millisecond, and how much of its budget is used.
    pub(super) spent: (i64, usize),
}

impl AppContext<'_> {
    /// The simulated time.
    pub fn time_s(&self) -> f64 {
        self.now.secs()
    }

    /// What a node knows of itself now. It is an error if the node has no radio that is on.
    pub fn state(&self, node: Node) -> CallbackResult<NodeState> {
        let antenna = self.antenna(node)?;
        let Some(Some((station, perception))) = self.cars.get(antenna.index()) else {
            let (position, station_m) = self.network.unit_places[antenna.index() - self.census.cars];
            return Ok(NodeState { x_m: position.x, y_m: position.y, station_m, ..NodeState::default() });
        };
        let fix = perception.fix_after((self.now - self.clock.start).secs());
        Ok(NodeState {
            x_m: fix.position.x,
            y_m: fix.position.y,
            station_m: fix.station_m,
            heading_rad: fix.forward.to_angle(),
            speed_mps: fix.speed_mps,
            accel_mps2: fix.accel_mps2,
            direction: perception.own.lane.direction,
            lane: perception.own.lane.index,
            ahead: perception.front.map(SeenCar::of),
            predecessor: station.inbox.membership.predecessor(),
        })
    }

    /// A node's neighbour table, by car number. A roadside unit keeps none.
    pub fn neighbours(&self, node: Node) -> Vec<HeardCar> {
        let Node::Car(car) = node else { return Vec::new() };
        let station = self.cars.get(car.index()).and_then(Option::as_ref);
        station.map_or_else(Vec::new, |(station, _)| HeardCar::all(&station.inbox.neighbours, self.now))
    }

    /// Broadcasts a message from a node. It is an error if the node has no radio that is on, or if no frame of this
    /// radio holds so many bytes.
    pub fn send(&mut self, node: Node, transmission: Transmission) -> CallbackResult {
        let (sender, Transmission { message, bytes, power_dbm, access }) =
            (self.antenna(node)?, transmission);
        let usual = if matches!(node, Node::Unit(_)) { self.network.unit_power } else { self.network.power };
        let power = power_dbm.map_or(usual, Dbm);
        let checked =
            self.network.radio.settings().check_bytes(bytes).and(Dbm::check_power("power_dbm", power.0));
        checked.map_err(refusal).and(self.spend())?;
        let (created, service) = (self.now, Service::Lone);
        let packet = Packet {
            sender,
            created,
            bytes,
            power,
            category: access,
            window: None,
            service,
            payload: message,
        };
        self.network.outbox.push_back(packet);
        Ok(())
    }

    /// Has `on_timer` called with this node and tag after a time. The timer lapses if the node goes off the air.
    pub fn set_timer(&mut self, node: Node, after_s: f64, tag: u64) -> CallbackResult {
        let antenna = self.antenna(node)?;
        within("the timer's wait", after_s, 0.0..=MAX_TIME_S).map_err(refusal).and(self.spend())?;
        let timer =
            AppTimer { application: self.application, antenna, trip: Some(self.trip_of(antenna)), tag };
        self.network.app_timers.push(self.now + SimTime::from_secs(after_s), timer);
        Ok(())
    }

    /// Gives a car's driver a limit, which replaces this application's last advice to that car. Platoon cars and
    /// background traffic obey it. A car of a trace, a parked car, a unit and an unassisted controller ignore it.
    pub fn advise(&mut self, node: Node, advice: Advice) -> CallbackResult {
        advice.check().map_err(refusal)?;
        let until = self.next_decision.max(self.now + SimTime::from_secs(advice.lasting_s.min(MAX_TIME_S)));
        if let Node::Car(car) = node
            && let Some(Some((station, _))) = self.cars.get_mut(car.index())
        {
            station.inbox.advice.replace(self.application, advice, until);
        }
        Ok(())
    }

    /// Adds an event to the run's log. The text follows the node's name in a sentence, as "slows down for ice" does.
    pub fn report(&mut self, node: Node, text: impl Into<String>) -> CallbackResult {
        let (car, unit) = (self.antenna(node)?, if let Node::Unit(unit) = node { Some(unit) } else { None });
        let application = self.identities[self.application].0.name().to_owned();
        self.log.push(self.now, car, EventKind::Application { application, unit, text: text.into() });
        Ok(())
    }

    /// A uniform number from 0 to 1, which the run's seed decides. Each application has a stream of its own.
    pub fn random(&mut self) -> f64 {
        self.identities[self.application].1.random()
    }

    fn antenna(&self, node: Node) -> CallbackResult<CarId> {
        let Census { cars, radios, .. } = self.census;
        let (what, number, index) = match node {
            Node::Car(car) => ("car", car.index(), Some(car.index()).filter(|&index| index < cars)),
            Node::Unit(unit) => ("unit", unit, (unit < radios - cars).then(|| cars + unit)),
        };
        let antenna = index.map(CarId::from_index).filter(|&antenna| self.network.radio.is_on(antenna));
        antenna.ok_or_else(|| format!("there is no {what} {number} whose radio is on").into())
    }

    pub(super) fn trip_of(&self, antenna: CarId) -> u32 {
        match self.cars.get(antenna.index()) {
            Some(car) => car.as_ref().map_or(0, |(station, _)| station.trip),
            None => self.network.unit_outages[antenna.index() - self.census.cars],
        }
    }

    fn spend(&mut self) -> CallbackResult {
        let (millisecond, limit) =
            (self.now / SimTime::from_millis(1), BUDGET.0 + BUDGET.1 * self.census.radios);
        self.spent = (millisecond, if self.spent.0 == millisecond { self.spent.1 + 1 } else { 1 });
        match self.spent.1 > limit {
            true => Err(format!(
                "it sent messages or set timers {limit} times within a millisecond, as in an endless loop"
            )
            .into()),
            false => Ok(()),
        }
    }
}

/// What the built-in applications need beyond that, because they implement parts of the standards.
impl AppContext<'_> {
    /// A timer at an exact instant, which never lapses.
    pub(super) fn wake_at(&mut self, at: SimTime, antenna: CarId, tag: u64) {
        let timer = AppTimer { application: self.application, antenna, trip: None, tag };
        self.network.app_timers.push(at.max(self.now), timer);
    }

    /// Puts the unit of a signal on the air.
    pub(super) fn switch_on_light(&mut self, signal: usize, site: DVec2) -> Node {
        let antenna = CarId::from_index(self.census.units + signal);
        self.network.radio.place(antenna, site, f64::NEG_INFINITY);
        self.network.unit_places[antenna.index() - self.census.cars] = (site, 0.0);
        self.network.switch(antenna, true, self.now);
        self.network.radio.count_no_pairs_from(CarId::from_index(self.census.units));
        Node::of(antenna, self.census)
    }

    /// A period, give or take a tenth. On a strict one, a sender could meet the same car's beacon time after time.
    pub(super) fn jittered_s(&mut self, period_s: f64) -> f64 {
        period_s * (0.9 + 0.2 * self.random())
    }

    /// The signal whose unit a node is.
    pub(super) fn light_of(&self, node: Node) -> Option<usize> {
        let Node::Unit(unit) = node else { return None };
        (self.census.cars + unit).checked_sub(self.census.units)
    }

    /// One that does not wait for the car's beacon policy.
    pub(super) fn send_urgent_beacon(&mut self, car: CarId) {
        if let Some((station, perception)) = &mut self.cars[car.index()] {
            let fix = perception.fix_after((self.now - self.clock.start).secs());
            let packet = self.network.beacon(station, (&perception.own, &fix), Service::Urgent, self.now);
            self.network.outbox.push_back(packet);
        }
    }

    /// Only platoon cars act on warnings. Without `by`, the warning came from the roadside.
    #[inline]
    pub(super) fn take_warning(&mut self, car: CarId, warning: &Warning, by: Option<CarId>, at: SimTime) {
        if let Some(Some((station, perception))) = self.cars[..self.census.automated].get_mut(car.index()) {
            self.network.take_warning((station, &perception.own), warning, (by, at), self.road, self.log);
        }
    }
}

fn refusal(Invalid { key, cause, remedy, .. }: Invalid) -> CallbackError {
    format!("{key}: {cause}; {remedy}").into()
}

/// For an application's `check`.
pub(super) fn check_setting(key: &str, value: f64, range: RangeInclusive<f64>) -> CallbackResult {
    within(key, value, range).map_err(refusal)
}
