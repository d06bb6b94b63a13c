//! From the roadside to the cars.

use std::sync::Arc;

use bevy::math::DVec2;
use rand::RngExt;

use super::controller::{Roadside, Task};
use super::settings::UnitLink;
use super::unit::Unit;
use crate::radio::{self, Dbm, Packet};
use crate::road::Road;
use crate::sensing::Perception;
use crate::sim::{CarId, EventKind, SimTime};
use crate::v2x::app_context::AppContext;
use crate::v2x::guidance::{Change, HandoverRule};
use crate::v2x::messages::{Message, Warning};
use crate::v2x::orders::RoadsideMessage;

/// The first platoon's leader, whose visits are timed.
const VISITOR: CarId = CarId(0);

impl Roadside {
    /// Finds the instant within the step at which a platoon car enters a cell.
    pub fn begin_step(&mut self, context: &mut AppContext) {
        let clock = context.clock;
        for car in (0..context.census.automated).map(CarId::from_index) {
            let Some((_, perception)) = context.cars[car.index()] else { continue };
            let ends = [0.0, clock.step_s()].map(|after_s| perception.fix_after(after_s).position);
            for index in 0..self.units.len() {
                let unit = &mut self.units[index];
                let [before_m, after_m] =
                    ends.map(|position| position.distance(unit.position) - unit.radius_m);
                if unit.is_on && before_m > 0.0 && after_m <= 0.0 {
                    let at = clock.start + (clock.end - clock.start).scaled(before_m / (before_m - after_m));
                    if car == VISITOR {
                        unit.visit.entered.get_or_insert((at, odometer_m(perception, at - clock.start)));
                    }
                    if self.settings.link == UnitLink::Budget {
                        let (message, edge) =
                            (self.message(Some(index), context, at), self.settings.budget.edge());
                        self.send_by_budget(index, car, (&message, edge), context, at);
                    }
                }
            }
        }
    }

    fn message(&self, unit: Option<usize>, context: &AppContext, now: SimTime) -> Arc<RoadsideMessage> {
        let own = unit.map(|unit| &self.units[unit]);
        let seen = context.pedestrians.crossings.iter().filter(|crossing| {
            own.is_some_and(|own| {
                own.position.distance(crossing.position(context.road, now)) <= self.settings.sight_m
            })
        });
        let active = Arc::clone(own.map_or(&self.active, |own| &own.active));
        let hazards = &context.network.hazards;
        let heard = own.into_iter().flat_map(|own| own.warnings.current(hazards));
        let warnings = heard.chain(active.warnings.current(hazards)).collect();
        Arc::new(RoadsideMessage { unit, active, pedestrians: seen.copied().collect(), warnings })
    }

    /// The warnings that are to be repeated at a place.
    fn warnings_at<'b>(
        &self,
        message: &'b RoadsideMessage,
        (position, station_m): (DVec2, f64),
        road: &'b Road,
    ) -> impl Iterator<Item = &'b Warning> + use<'b> {
        let relay_m = self.settings.relay_m;
        message.warnings.iter().filter(move |warning| match road.is_route {
            true => warning.position.distance(position) <= relay_m,
            false => road.station_change_m(warning.station_m, station_m).abs() <= relay_m,
        })
    }

    pub(super) fn announce(&mut self, unit: Option<usize>, context: &mut AppContext, now: SimTime) {
        let message = self.message(unit, context, now);
        match unit {
            None => self.send_by_cellular(&message, context, now),
            Some(unit) if !self.units[unit].is_on => {}
            Some(unit) if self.settings.link == UnitLink::Radio => {
                self.broadcast(unit, message, context, now)
            }
            Some(unit) => {
                let (settings, Unit { position, extra_exponent, radius_m, .. }) =
                    (&self.settings, &self.units[unit]);
                let in_cell = listeners(context).filter_map(|(car, perception)| {
                    let distance_m =
                        perception.fix_after((now - context.clock.start).secs()).position.distance(*position);
                    let power =
                        || settings.budget.received(Dbm(settings.power_dbm), *extra_exponent, distance_m);
                    (distance_m <= *radius_m).then(|| (car, power()))
                });
                for (car, power) in in_cell.collect::<Vec<_>>() {
                    self.send_by_budget(unit, car, (&message, power), context, now);
                }
            }
        }
    }

    fn broadcast(&self, unit: usize, message: Arc<RoadsideMessage>, context: &mut AppContext, now: SimTime) {
        let (settings, unit) = (&self.settings, &self.units[unit]);
        let has_warning =
            self.warnings_at(&message, (unit.position, unit.station_m), context.road).next().is_some();
        let network = &mut *context.network;
        let is_urgent = has_warning || !message.pedestrians.is_empty();
        network.radio.send(Packet {
            sender: unit.antenna,
            created: now,
            bytes: settings.bytes,
            power: Dbm(settings.power_dbm),
            category: if is_urgent { network.warnings.access } else { network.beacons.access },
            window: None,
            service: radio::Service::Periodic(SimTime::from_secs(settings.hz.recip())),
            payload: Message::of_payload(Arc::unwrap_or_clone(message)),
        });
    }

    fn send_by_budget(
        &mut self,
        unit: usize,
        car: CarId,
        (message, power): (&Arc<RoadsideMessage>, Dbm),
        context: &mut AppContext,
        now: SimTime,
    ) {
        let (unit, radio) = (&self.units[unit], &mut context.network.radio);
        if let Some(delay) = radio.pass_impairments(unit.antenna, car).filter(|_| radio.is_on(car)) {
            let task = Task::Deliver { car, message: Arc::clone(message), power };
            self.tasks.push(now + unit.exchange + delay, task);
        }
    }

    fn send_by_cellular(&mut self, message: &Arc<RoadsideMessage>, context: &AppContext, now: SimTime) {
        let Some(cellular) = self.settings.cellular else { return };
        for (car, _) in listeners(context) {
            let served = context.cars[car.index()]
                .as_ref()
                .and_then(|(station, _)| station.inbox.guidance.serving(now));
            if served.is_none() && !self.chance.random_bool(cellular.loss) {
                let task = Task::Deliver { car, message: Arc::clone(message), power: Dbm(0.0) };
                self.tasks.push(now + SimTime::from_secs(cellular.delay_s), task);
            }
        }
    }

    pub(super) fn deliver(
        &mut self,
        car: CarId,
        message: &RoadsideMessage,
        power: Dbm,
        context: &mut AppContext,
        now: SimTime,
    ) {
        let Some(&Some((_, perception))) = context.cars.get(car.index()) else { return };
        let Some((station, _)) = &mut context.cars[car.index()] else { return };
        let is_automated = car.index() < context.census.automated;
        if let Some(unit) = message.unit {
            let settings = &self.settings;
            let rule = HandoverRule { edge: settings.budget.edge(), hysteresis_db: settings.hysteresis_db };
            let change = station.inbox.guidance.measure(unit, power, rule, now);
            let leads = is_automated && station.inbox.membership.predecessor().is_none();
            if let Some(change) = change.filter(|_| leads) {
                self.handovers += u64::from(change == Change::HandedOver);
                let event = if change == Change::Attached {
                    EventKind::Attached { unit }
                } else {
                    EventKind::HandedOver { unit }
                };
                context.log.push(now, car, event);
            }
            if car == VISITOR && is_automated {
                let (visit, here_m) =
                    (&mut self.units[unit].visit, odometer_m(perception, now - context.clock.start));
                let entered = visit.entered.filter(|&(at, _)| at <= now);
                visit.lag = visit.lag.or(entered.map(|(at, from_m)| (now - at, here_m - from_m)));
                if station.inbox.guidance.serving(now) == Some(unit) {
                    let (since, from_m, _) =
                        visit.served.filter(|_| change.is_none()).unwrap_or((now, here_m, 0.0));
                    visit.served = Some((since, from_m, here_m));
                }
            }
        }
        station.inbox.guidance.read(message, now);
        for warning in self
            .warnings_at(message, (perception.fix.position, perception.fix.station_m), context.road)
            .filter(|_| is_automated)
        {
            context.take_warning(car, warning, None, now);
        }
    }
}

fn odometer_m(perception: &Perception, into_step: SimTime) -> f64 {
    perception.own.odometer_m + perception.own.speed_mps * into_step.secs()
}

/// Every car whose radio is on.
fn listeners<'a>(context: &'a AppContext) -> impl Iterator<Item = (CarId, &'a Perception)> {
    let equipped = context.cars.iter().flatten().map(|(station, perception)| (station.car(), *perception));
    equipped.filter(|&(car, _)| context.network.radio.is_on(car))
}
