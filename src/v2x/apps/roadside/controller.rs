//! The central controller: its units, its orders, and the queue of what is to happen next.

use std::sync::Arc;

use bevy::math::DVec2;
use bevy::prelude::*;
use rand::RngExt;

use super::backhaul::Backhaul;
use super::reports::{Reports, Way};
use super::settings::{Point, RoadsideSettings, UnitLink, UnitSettings};
use super::unit::{Unit, Visit};
use crate::radio::{Dbm, Timers};
use crate::road::Road;
use crate::sim::{CarId, Census, Purpose, Seed, SimTime, Stream};
use crate::v2x::app_context::AppContext;
use crate::v2x::apps::report::Report;
use crate::v2x::messages::Warning;
use crate::v2x::network::Network;
use crate::v2x::orders::{ActiveOrders, Order, OrderInForce, RoadsideMessage, Warnings, Zone};

/// A unit stands this far beyond the guard rail.
const FROM_RAIL_M: f64 = 2.0;

#[derive(Clone)]
pub(super) enum Task {
    /// A unit's turn, or else the cellular link's.
    Announce(Option<usize>),
    /// A message arrives by another way than the radio.
    Deliver {
        car: CarId,
        message: Arc<RoadsideMessage>,
        power: Dbm,
    },
    /// A car's packet reaches a unit by the link budget.
    Reach {
        unit: usize,
        report: Option<Report>,
        warning: Option<Warning>,
    },
    Download {
        unit: usize,
        active: Arc<ActiveOrders>,
    },
    /// News reaches the controller.
    Upload(RoadsideOrder),
    /// So does a report.
    Arrive(Report, Way),
}

/// A change of the controller's mind.
#[derive(Clone, Copy)]
pub enum RoadsideOrder {
    /// For one unit, or for all and the cellular link.
    Order(Option<usize>, Order),
    Zone(Zone),
    ClearZones,
    Warning(Warning),
}

#[derive(Clone)]
pub struct Roadside {
    pub units: Vec<Unit>,
    pub settings: RoadsideSettings,
    pub(super) active: Arc<ActiveOrders>,
    pub backhaul: Backhaul,
    pub(super) tasks: Timers<Task>,
    /// The instant of the timer that is set for the next of them.
    pub(super) armed_at: Option<SimTime>,
    pub(super) chance: Stream,
    pub reports: Reports,
    /// Of platoons' leaders.
    pub handovers: u64,
    /// The wrecks that a unit has told the controller of.
    pub(super) reported_wrecks: Vec<CarId>,
}

impl Roadside {
    pub fn new(
        settings: &RoadsideSettings,
        census: Census,
        road: &Road,
        network: &mut Network,
        seed: Seed,
    ) -> Self {
        let orders = settings.units.iter().map(|unit| OrderInForce::new(unit.order, 0)).collect();
        let (mut chance, mut tasks) = (seed.stream(CarId(0), Purpose::Roadside), Timers::default());
        for unit in (0..settings.units.len()).map(Some).chain(settings.cellular.map(|_| None)) {
            tasks.push(SimTime::from_secs(chance.random::<f64>() / settings.hz), Task::Announce(unit));
        }
        let mut roadside = Self {
            units: Vec::new(),
            armed_at: None,
            settings: settings.clone(),
            active: Arc::new(ActiveOrders { orders, ..ActiveOrders::default() }),
            backhaul: Backhaul::new(settings.backhaul),
            tasks,
            chance,
            reports: Reports::new(census.cars),
            handovers: 0,
            reported_wrecks: Vec::new(),
        };
        (0..settings.units.len())
            .for_each(|index| roadside.add_unit(index, census, road, network, SimTime::ZERO));
        roadside
    }

    /// Puts up one more unit, which gives the controller's general order.
    pub fn put_up(
        &mut self,
        at: Point,
        (census, road): (Census, &Road),
        network: &mut Network,
        now: SimTime,
    ) {
        let index = self.units.len();
        self.settings.units.push(UnitSettings { at: Some(at), ..UnitSettings::default() });
        let active = Arc::make_mut(&mut self.active);
        active.orders.push(active.general);
        self.add_unit(index, census, road, network, now);
        let first = SimTime::from_secs(self.chance.random::<f64>() / self.settings.hz);
        self.tasks.push(now + first, Task::Announce(Some(index)));
    }

    /// Sets a unit up, with its antenna.
    fn add_unit(&mut self, index: usize, census: Census, road: &Road, network: &mut Network, now: SimTime) {
        let (own, antenna) = (self.settings.units[index], CarId::from_index(census.cars + index));
        let (position, station_m) = match own.at.map(|at| DVec2::new(at.x_m, at.y_m)) {
            // A point need not be near the route along which stations count.
            Some(position) => (position, None),
            None => {
                let offset_m = own.offset_m.unwrap_or(road.lanes.rails_m().0 - FROM_RAIL_M);
                (road.line_at(own.station_m).beside(offset_m), Some(own.station_m))
            }
        };
        network.radio.place(
            antenna,
            position,
            station_m.map_or(f64::NEG_INFINITY, |station_m| road.wrap(station_m)),
        );
        network.unit_places[index] = (position, own.station_m);
        let unit = Unit {
            antenna,
            position,
            station_m: own.station_m,
            is_on: own.on,
            extra_exponent: 0.0,
            radius_m: 0.0,
            exchange: SimTime::from_secs(self.settings.budget.exchange_s(own.receivers)),
            active: Arc::clone(&self.active),
            sent_version: 0,
            warnings: Warnings::default(),
            visit: Visit::default(),
        };
        self.units.push(unit);
        self.switch(index, own.on, network, now);
        self.obstruct(index, own.extra_exponent, network);
    }

    pub fn switch(&mut self, index: usize, on: bool, network: &mut Network, now: SimTime) {
        self.units[index].is_on = on;
        network.unit_outages[index] += u32::from(!on);
        network.switch(self.units[index].antenna, on && self.settings.link == UnitLink::Radio, now);
    }

    pub fn obstruct(&mut self, index: usize, extra_exponent: f64, network: &mut Network) {
        let unit = &mut self.units[index];
        unit.extra_exponent = extra_exponent;
        let (power, budget) = (Dbm(self.settings.power_dbm), &self.settings.budget);
        unit.radius_m = match self.settings.link {
            UnitLink::Budget => budget.radius_m(power, extra_exponent),
            UnitLink::Radio => network.radio.range_m(power, budget.edge(), extra_exponent),
        };
        network.radio.obstruct(unit.antenna, extra_exponent);
    }

    pub fn decide(&mut self, order: RoadsideOrder, now: SimTime) {
        self.tasks.push(now, Task::Upload(order));
    }

    pub fn zones(&self) -> &[Zone] {
        &self.active.zones
    }

    pub(super) fn do_next(&mut self, context: &mut AppContext) {
        let Some((now, task)) = self.tasks.pop_before(context.clock.end) else { return };
        match task {
            Task::Announce(unit) => {
                let period = SimTime::from_secs(self.settings.hz.recip());
                self.tasks.push(now + period, Task::Announce(unit));
                unit.into_iter().for_each(|unit| self.keep_up(unit, context, now));
                self.announce(unit, context, now);
            }
            Task::Deliver { car, message, power } => self.deliver(car, &message, power, context, now),
            Task::Reach { unit, report, warning } => self.take_in(unit, report, warning, context, now),
            Task::Download { unit, active } => {
                self.units[unit].active = active;
                self.announce(Some(unit), context, now);
            }
            Task::Upload(order) => self.enact(order, context.network, now),
            Task::Arrive(report, way) => self.reports.count(report, way, now),
        }
    }

    fn enact(&mut self, order: RoadsideOrder, network: &Network, now: SimTime) {
        if matches!(order, RoadsideOrder::Warning(new) if !self.active.warnings.lacks(&new, &network.hazards))
        {
            return;
        }
        let active = Arc::make_mut(&mut self.active);
        active.version += 1;
        match order {
            RoadsideOrder::Order(Some(unit), order) => {
                active.orders[unit].amend(OrderInForce::new(order, active.version))
            }
            RoadsideOrder::Order(None, order) => {
                active
                    .orders
                    .iter_mut()
                    .chain([&mut active.general])
                    .for_each(|standing| standing.amend(OrderInForce::new(order, active.version)));
            }
            RoadsideOrder::Zone(zone) => active.add_zone(zone),
            RoadsideOrder::ClearZones => active.zones.clear(),
            RoadsideOrder::Warning(warning) => active.warnings.add(warning),
        }
        (0..self.units.len()).for_each(|unit| self.update(unit, now));
    }

    /// Sends a unit the active orders that it lacks. If that is lost, its next turn tries again.
    pub(super) fn update(&mut self, unit: usize, now: SimTime) {
        let Roadside { active, backhaul, tasks, settings, units, .. } = self;
        if units[unit].sent_version < active.version
            && let Some(arrival) = backhaul.carry(settings.bytes, now)
        {
            units[unit].sent_version = active.version;
            tasks.push(arrival, Task::Download { unit, active: Arc::clone(active) });
        }
    }
}
