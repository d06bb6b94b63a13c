//! From the roadside to the cars.

use std::sync::Arc;

use rand::RngExt;

use super::guidance::{Change, HandoverRule};
use super::{Bulletin, Service, Task, Unit, UnitLink};
use crate::radio::{self, Dbm, Packet};
use crate::sensing::Perception;
use crate::sim::{CarId, EventKind, SimTime};
use crate::v2x::exchange::Exchange;
use crate::v2x::message::Load;
use crate::v2x::{Message, Warning};

/// The first platoon's leader, whose visits are timed.
const VISITOR: CarId = CarId(0);

impl Service<'_> {
    /// Finds the instant within the step at which a platoon car enters a cell.
    pub fn begin_step(&mut self, exchange: &mut Exchange) {
        let clock = exchange.clock;
        for car in (0..exchange.census.automated).map(CarId::from_index) {
            let Some((_, perception)) = exchange.cars[car.index()] else { continue };
            let ends = [0.0, clock.step_s()].map(|after_s| perception.fix_after(after_s).position);
            for index in 0..self.units.len() {
                let unit = &mut *self.units[index];
                let [before_m, after_m] =
                    ends.map(|position| position.distance(unit.position) - unit.radius_m);
                if unit.is_on && before_m > 0.0 && after_m <= 0.0 {
                    let at = clock.start + (clock.end - clock.start).scaled(before_m / (before_m - after_m));
                    if car == VISITOR {
                        unit.visit.entered_at.get_or_insert(at);
                    }
                    if self.roadside.settings.link == UnitLink::Budget {
                        let (bulletin, edge) =
                            (self.bulletin(Some(index), exchange, at), self.roadside.settings.budget.edge());
                        self.send_by_budget(index, car, (&bulletin, edge), exchange, at);
                    }
                }
            }
        }
    }

    fn bulletin(&self, unit: Option<usize>, exchange: &Exchange, now: SimTime) -> Arc<Bulletin> {
        let own = unit.map(|unit| &*self.units[unit]);
        let seen = exchange.pedestrians.crossings.iter().filter(|crossing| {
            own.is_some_and(|own| {
                own.position.distance(crossing.position(exchange.road, now)) <= self.roadside.settings.sight_m
            })
        });
        let board = Arc::clone(own.map_or(&self.roadside.board, |own| &own.board));
        Arc::new(Bulletin { unit, board, pedestrians: seen.copied().collect() })
    }

    /// The warning that is to be repeated at a station.
    fn warning_at(&self, bulletin: &Bulletin, station_m: f64, exchange: &Exchange) -> Option<Warning> {
        let known = [bulletin.unit.and_then(|unit| self.units[unit].warning), bulletin.board.warning];
        let near = known.into_iter().flatten().filter(|warning| {
            exchange.network.hazards.holds(warning)
                && exchange.road.station_change_m(warning.station_m, station_m).abs()
                    <= self.roadside.settings.relay_m
        });
        near.reduce(|own, central| if central.supersedes(Some(&own)) { central } else { own })
    }

    pub(super) fn announce(&mut self, unit: Option<usize>, exchange: &mut Exchange, now: SimTime) {
        let bulletin = self.bulletin(unit, exchange, now);
        match unit {
            None => self.send_by_cellular(&bulletin, exchange, now),
            Some(unit) if !self.units[unit].is_on => {}
            Some(unit) if self.roadside.settings.link == UnitLink::Radio => {
                self.broadcast(unit, bulletin, exchange, now)
            }
            Some(unit) => {
                let (settings, Unit { position, extra_exponent, radius_m, .. }) =
                    (&self.roadside.settings, &*self.units[unit]);
                let in_cell = listeners(exchange).filter_map(|(car, perception)| {
                    let distance_m = perception
                        .fix_after((now - exchange.clock.start).secs())
                        .position
                        .distance(*position);
                    let power =
                        || settings.budget.received(Dbm(settings.power_dbm), *extra_exponent, distance_m);
                    (distance_m <= *radius_m).then(|| (car, power()))
                });
                for (car, power) in in_cell.collect::<Vec<_>>() {
                    self.send_by_budget(unit, car, (&bulletin, power), exchange, now);
                }
            }
        }
    }

    fn broadcast(&self, unit: usize, bulletin: Arc<Bulletin>, exchange: &mut Exchange, now: SimTime) {
        let (settings, unit) = (&self.roadside.settings, &self.units[unit]);
        let warning = self.warning_at(&bulletin, unit.station_m, exchange);
        let network = &mut *exchange.network;
        let is_urgent = warning.is_some() || !bulletin.pedestrians.is_empty();
        network.radio.send(Packet {
            sender: unit.antenna,
            created: now,
            bytes: settings.bytes,
            power: Dbm(settings.power_dbm),
            category: if is_urgent { network.warnings.access } else { network.beacons.access },
            window: None,
            service: radio::Service::Periodic(SimTime::from_secs(settings.hz.recip())),
            payload: Message { warning, ..Message::of_load(Load::Bulletin(bulletin)) },
        });
    }

    fn send_by_budget(
        &mut self,
        unit: usize,
        car: CarId,
        (bulletin, power): (&Arc<Bulletin>, Dbm),
        exchange: &mut Exchange,
        now: SimTime,
    ) {
        let (unit, radio) = (&self.units[unit], &mut exchange.network.radio);
        if let Some(delay) = radio.pass_impairments(unit.antenna, car).filter(|_| radio.is_on(car)) {
            let task = Task::Deliver { car, bulletin: Arc::clone(bulletin), power };
            self.roadside.tasks.push(now + unit.exchange + delay, task);
        }
    }

    fn send_by_cellular(&mut self, bulletin: &Arc<Bulletin>, exchange: &Exchange, now: SimTime) {
        let Some(cellular) = self.roadside.settings.cellular else { return };
        for (car, _) in listeners(exchange) {
            let served = exchange.cars[car.index()]
                .as_ref()
                .and_then(|(station, _)| station.inbox.guidance.serving(now));
            if served.is_none() && !self.roadside.chance.random_bool(cellular.loss) {
                let task = Task::Deliver { car, bulletin: Arc::clone(bulletin), power: Dbm(0.0) };
                self.roadside.tasks.push(now + SimTime::from_secs(cellular.delay_s), task);
            }
        }
    }

    pub(super) fn deliver(
        &mut self,
        car: CarId,
        bulletin: &Bulletin,
        power: Dbm,
        exchange: &mut Exchange,
        now: SimTime,
    ) {
        let Some(&Some((_, perception))) = exchange.cars.get(car.index()) else { return };
        let by_radio = bulletin.unit.is_some() && self.roadside.settings.link == UnitLink::Radio;
        let warning = self.warning_at(bulletin, perception.fix.station_m, exchange).filter(|_| !by_radio);
        let Some((station, _)) = &mut exchange.cars[car.index()] else { return };
        let is_automated = car.index() < exchange.census.automated;
        if let Some(unit) = bulletin.unit {
            let settings = &self.roadside.settings;
            let rule = HandoverRule { edge: settings.budget.edge(), hysteresis_db: settings.hysteresis_db };
            let change = station.inbox.guidance.measure(unit, power, rule, now);
            let leads = is_automated && station.inbox.membership.predecessor().is_none();
            if let Some(change) = change.filter(|_| leads) {
                self.roadside.handovers += u64::from(change == Change::HandedOver);
                let event = if change == Change::Attached {
                    EventKind::Attached { unit }
                } else {
                    EventKind::HandedOver { unit }
                };
                exchange.log.push(now, car, event);
            }
            if car == VISITOR && is_automated && station.inbox.guidance.serving(now) == Some(unit) {
                let odometer_m = perception.own.odometer_m
                    + perception.own.speed_mps * (now - exchange.clock.start).secs();
                let visit = &mut self.units[unit].visit;
                let lag =
                    visit.entered_at.map(|entered_at| now - entered_at).filter(|&lag| lag >= SimTime::ZERO);
                visit.lag = visit.lag.or(lag.map(|lag| (lag, lag.secs() * perception.own.speed_mps)));
                let (since, from_m, _) =
                    visit.served.filter(|_| change.is_none()).unwrap_or((now, odometer_m, 0.0));
                visit.served = Some((since, from_m, odometer_m));
            }
        }
        station.inbox.guidance.read(bulletin, now);
        if let Some(warning) = warning.filter(|_| is_automated) {
            exchange.network.take_warning(
                (station, &perception.own),
                &warning,
                (None, now),
                exchange.road,
                exchange.log,
            );
        }
    }
}

/// Every car whose radio is on.
fn listeners<'a>(exchange: &'a Exchange) -> impl Iterator<Item = (CarId, &'a Perception)> {
    let equipped = exchange.cars.iter().flatten().map(|(station, perception)| (station.car(), *perception));
    equipped.filter(|&(car, _)| exchange.network.radio.is_on(car))
}
