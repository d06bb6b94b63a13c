//! The message loop. It plays one step of the radio, and lets beacon policies and applications speak and listen at
//! the instants that it reaches. It knows the applications only as a list.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::app_context::{AppContext, Node};
use super::application::{Application, Applications, Outgoing, Received};
use super::inbox::Inbox;
use super::messages::Message;
use super::neighbour_update::NeighbourUpdate;
use super::network::{AppTimer, Network};
use super::station::Station;
use crate::radio::{Delivery, Obstacle, Packet, Service};
use crate::road::Road;
use crate::sensing::Perception;
use crate::sim::{CONTROL_PERIOD, CallbackFailure, CallbackResult, CarId, Census, Clock, EventLog, SimTime};
use crate::vehicle::streets::Streets;
use crate::vehicle::{OffRoadNodes, Pedestrians, Traffic};

const CACHED_CARS: usize = 1_000;
const FETCHED_CARS: usize = 16;

/// All that one step's messages touch.
#[derive(SystemParam)]
pub struct Surroundings<'w, 's> {
    clock: Res<'w, Clock>,
    road: Res<'w, Road>,
    census: Res<'w, Census>,
    traffic: Res<'w, Traffic>,
    streets: Option<Res<'w, Streets>>,
    pedestrians: Res<'w, Pedestrians>,
    network: ResMut<'w, Network>,
    log: ResMut<'w, EventLog>,
    failure: ResMut<'w, CallbackFailure>,
    applications: ResMut<'w, Applications>,
    equipped: Query<'w, 's, (&'static CarId, &'static mut Station, &'static Perception)>,
}

struct Exchange<'a> {
    context: AppContext<'a>,
    applications: &'a mut [Box<dyn Application>],
    have_started: &'a mut bool,
}

impl Surroundings<'_, '_> {
    fn exchange(&mut self, next_decision: SimTime) -> Exchange<'_> {
        let mut cars = Vec::new();
        cars.resize_with(self.census.cars, || None);
        for (car, station, perception) in &mut self.equipped {
            cars[car.index()] = Some((station.into_inner(), perception));
        }
        let Applications { list, identities, have_started } = &mut *self.applications;
        let context = AppContext {
            now: self.clock.start,
            next_decision,
            clock: *self.clock,
            census: *self.census,
            road: &self.road,
            traffic: &self.traffic,
            streets: self.streets.as_deref(),
            pedestrians: &self.pedestrians,
            network: &mut self.network,
            log: &mut self.log,
            failure: &mut self.failure,
            cars,
            application: 0,
            identities,
            spent: (0, 0),
        };
        Exchange { context, applications: list, have_started }
    }
}

pub fn advise_drivers(mut surroundings: Surroundings) {
    let now = surroundings.clock.start;
    if now.is_multiple_of(CONTROL_PERIOD) && !surroundings.applications.list.is_empty() {
        let mut exchange = surroundings.exchange(now);
        exchange.start_and_stop();
        exchange.call_each(None, |application, context| application.before_driving(context));
    }
}

pub fn communicate(
    mut surroundings: Surroundings,
    off_road: Res<OffRoadNodes>,
    mut receivers: Local<Vec<CarId>>,
) {
    let clock = *surroundings.clock;
    let mut exchange = surroundings.exchange(clock.start.next_multiple_of(CONTROL_PERIOD));
    let AppContext { ref mut network, road, traffic, streets, census, .. } = exchange.context;
    network.radio.begin_step();
    place_antennas(network, (road, streets), traffic, &off_road, clock.start);
    let update = NeighbourUpdate::new(network, census, traffic, &off_road, clock);
    exchange.start_and_stop();
    exchange.call_each(None, |application, context| application.on_step(context));
    loop {
        exchange.settle();
        let AppContext { network, cars, .. } = &mut exchange.context;
        let flood_at = network.attackers.next_packet_at().filter(|&at| at < clock.end);
        let due = [network.beacon_timers.next_at(), flood_at, network.app_timers.next_at()];
        let horizon = due.into_iter().flatten().fold(clock.end, SimTime::min);
        if let Some(delivery) = network.radio.next_delivery(horizon, &mut receivers) {
            if delivery.packet.payload.has_beacon() {
                update.file(&delivery, &receivers, cars, network);
            }
            exchange.hear(&delivery, &receivers);
        } else if flood_at == Some(horizon) {
            network.attackers.send_next_packet(&mut network.radio);
        } else if let Some((at, timer)) =
            network.app_timers.pop_before(clock.end.min(horizon + SimTime::TICK))
        {
            exchange.ring(timer, at);
        } else if let Some((at, car)) = network.beacon_timers.pop_before(clock.end) {
            fetch_speakers(&exchange.context);
            exchange.speak(car, at);
        } else {
            return;
        }
    }
}

fn place_antennas(
    network: &mut Network,
    (road, streets): (&Road, Option<&Streets>),
    traffic: &Traffic,
    off_road: &OffRoadNodes,
    now: SimTime,
) {
    let radio = &mut network.radio;
    for vehicle in traffic.vehicles() {
        if radio.is_on(vehicle.car) {
            let station_m = match streets {
                Some(streets) => streets.main_station_m(vehicle.car).unwrap_or(f64::NEG_INFINITY),
                None => road.wrap(vehicle.motion.place.station_m),
            };
            radio.place(vehicle.car, vehicle.motion.position, station_m);
        }
        let obstacle = Obstacle { footprint: vehicle.footprint(), height_m: vehicle.height_m };
        radio.place_obstacle(vehicle.car, vehicle.motion.on_road.then_some(obstacle));
    }
    for (car, motion) in off_road.iter().filter(|(_, motion)| motion.on_road) {
        radio.place(car, motion.position, motion.place.station_m);
    }
    network.attackers.place(radio, road, traffic, now);
}

/// In a large fleet each car is out of the cache when its turn comes. A short loop fetches several at a time.
fn fetch_speakers(context: &AppContext) {
    if context.census.cars > CACHED_CARS {
        let next = context
            .network
            .beacon_timers
            .next_batch(FETCHED_CARS)
            .filter_map(|car| context.cars[car.index()].as_ref());
        for (station, Perception { own, fix, .. }) in next {
            std::hint::black_box((station.sample(), own.length_m, fix.position, fix.speed_mps, fix.forward));
        }
    }
}

impl Exchange<'_> {
    /// After a failure no application is called again. `node` is the one that a call is about.
    #[inline]
    fn call(
        &mut self,
        index: usize,
        node: Option<Node>,
        call: impl FnOnce(&mut dyn Application, &mut AppContext) -> CallbackResult,
    ) {
        let context = &mut self.context;
        context.application = index;
        if context.failure.0.is_none()
            && let Err(error) = call(&mut *self.applications[index], context)
        {
            let car = if let Some(Node::Car(car)) = node { Some(car) } else { None };
            let name = context.identities[index].0.name();
            context.failure.record(format_args!("the application `{name}`"), car, context.now, error);
        }
    }

    #[inline]
    fn call_each(
        &mut self,
        node: Option<Node>,
        mut call: impl FnMut(&mut dyn Application, &mut AppContext) -> CallbackResult,
    ) {
        (0..self.applications.len()).for_each(|index| self.call(index, node, &mut call));
    }

    fn start_and_stop(&mut self) {
        let AppContext { ref mut network, census, .. } = self.context;
        let mut switched = std::mem::take(&mut network.switched);
        if !std::mem::replace(self.have_started, true) {
            let antennas = (0..census.radios).map(CarId::from_index);
            switched = antennas
                .filter(|&antenna| network.radio.is_on(antenna))
                .map(|antenna| (antenna, true))
                .collect();
        }
        for (antenna, on) in switched {
            let node = Node::of(antenna, census);
            if !on {
                self.call_each(Some(node), |application, context| application.stop(context, node));
            } else if self.context.network.radio.is_on(antenna) {
                self.call_each(Some(node), |application, context| application.start(context, node));
            }
        }
    }

    /// Carries out what the last callbacks have led to, before time moves on.
    #[inline]
    fn settle(&mut self) {
        loop {
            if let Some(news) = self.context.network.hazards.news.pop_front() {
                self.call_each(Some(Node::Car(news.car)), |application, context| {
                    application.on_warning(context, &news)
                });
            } else if let Some(packet) = self.context.network.outbox.pop_front() {
                self.transmit(packet);
            } else {
                return;
            }
        }
    }

    fn ring(&mut self, AppTimer { application, antenna, trip, tag }: AppTimer, at: SimTime) {
        self.context.now = at;
        if trip.is_none_or(|trip| trip == self.context.trip_of(antenna)) {
            let node = Node::of(antenna, self.context.census);
            self.call(application, Some(node), |application, context| {
                application.on_timer(context, node, tag)
            });
        }
    }

    #[inline]
    fn speak(&mut self, car: CarId, at: SimTime) {
        let context = &mut self.context;
        context.now = at;
        let Some((station, perception)) = &mut context.cars[car.index()] else { return };
        if let Some(packet) = context.network.wake(station, perception, (&context.clock, at), context.failure)
        {
            self.transmit(packet);
        }
    }

    #[inline]
    fn transmit(&mut self, mut packet: Packet<Message>) {
        let mut outgoing = Outgoing { packet: &mut packet, census: self.context.census };
        self.call_each(Some(outgoing.sender()), |application, context| {
            application.on_send(context, &mut outgoing)
        });
        let message = &mut packet.payload;
        if message.has_beacon()
            && let Some((station, _)) = &mut self.context.cars[packet.sender.index()]
        {
            let tells_of_hazard = message.warning.is_some() || message.cancellation.is_some();
            message.serial =
                station.serials.next(!tells_of_hazard || packet.service != Service::Urgent, packet.created);
        }
        self.context.network.radio.send(packet);
    }

    fn hear(&mut self, delivery: &Delivery<Message>, antennas: &[CarId]) {
        let (Delivery { packet, at }, context) = (delivery, &mut self.context);
        context.now = *at;
        if packet.payload.has_beacon() {
            // Background vehicles ignore the beacons that they receive. Platoon cars use them for control.
            for &car in antennas.iter().filter(|car| car.index() < context.census.automated) {
                let Some((station, perception)) = &mut context.cars[car.index()] else { continue };
                station.inbox.file(packet, *at);
                let Inbox { ahead, horizon, membership, .. } = &mut station.inbox;
                let horizon = horizon
                    .as_deref()
                    .filter(|_| packet.payload.beacon.rank.leader != membership.rank.leader);
                ahead.file(packet, perception, (context.road, horizon));
            }
        }
        let received = Received { delivery, antennas, census: context.census };
        self.call_each(None, |application, context| application.on_receive(context, &received));
    }
}
