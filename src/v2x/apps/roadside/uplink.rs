//! From the cars to the controller: every beacon is also a report.

use rand::RngExt;

use super::controller::{Roadside, RoadsideOrder, Task};
use super::reports::Way;
use super::settings::UnitLink;
use crate::radio::{Delivery, Packet};
use crate::sim::{CarId, SimTime};
use crate::v2x::app_context::AppContext;
use crate::v2x::apps::report::Report;
use crate::v2x::messages::{Message, Warning};
use crate::v2x::network::Network;
use crate::v2x::orders::{ACCIDENT_SPEED_MPS, RoadsideMessage, Zone};
use crate::v2x::station::Station;

impl Roadside {
    /// Sees a packet that a car is about to send, and takes it by the link budget or the cellular link.
    /// In a cluster only the head has those.
    pub(super) fn offer(&mut self, packet: &Packet<Message>, station: &Station, network: &mut Network) {
        let (now, warning, report) =
            (packet.created, packet.payload.warning.as_deref().copied(), Report::in_packet(packet));
        self.reports.sent += u64::from(packet.payload.has_beacon());
        match (station.inbox.guidance.serving(now), self.settings.cellular) {
            _ if report.is_none() || station.reports_via.is_some() => {}
            (Some(unit), _) if self.settings.link == UnitLink::Budget => {
                let own = &self.units[unit];
                if let Some(delay) = network.radio.pass_impairments(packet.sender, own.antenna) {
                    self.tasks.push(now + own.exchange + delay, Task::Reach { unit, report, warning });
                }
            }
            (None, Some(cellular)) if !self.chance.random_bool(cellular.loss) => {
                let arrival = now + SimTime::from_secs(cellular.delay_s);
                if let Some(report) = report.filter(|report| self.reports.claim(report)) {
                    self.tasks.push(arrival, Task::Arrive(report, Way::Cellular));
                }
                warning.into_iter().for_each(|warning| self.decide(RoadsideOrder::Warning(warning), arrival));
            }
            _ => {}
        }
    }

    /// A frame of the radio: a unit's for the cars, or a car's for the units.
    pub fn hear(
        &mut self,
        Delivery { packet, at }: &Delivery<Message>,
        receivers: &[CarId],
        context: &mut AppContext,
    ) {
        for &receiver in receivers {
            match (packet.payload.get::<RoadsideMessage>(), receiver.index().checked_sub(context.census.cars))
            {
                (Some(message), None) => {
                    let power = context.network.radio.power_at(receiver, packet);
                    self.deliver(receiver, message, power, context, *at);
                }
                (Some(_), Some(_)) | (_, None) => {}
                // The unit of a traffic light has no line to the controller.
                (_, Some(unit)) if unit >= self.units.len() => {}
                (_, Some(unit)) => self.take_in(
                    unit,
                    Report::in_packet(packet),
                    packet.payload.warning.as_deref().copied(),
                    context,
                    *at,
                ),
            }
        }
    }

    /// A unit repeats a new warning at once, whether or not the controller hears of it.
    pub(super) fn take_in(
        &mut self,
        unit: usize,
        report: Option<Report>,
        warning: Option<Warning>,
        context: &mut AppContext,
        now: SimTime,
    ) {
        let network = &*context.network;
        if !self.units[unit].is_on {
            return;
        }
        if let Some(report) = report.filter(|report| self.reports.claim(report))
            && let Some(arrival) = self.backhaul.carry(network.beacons.bytes, now)
        {
            self.tasks.push(arrival, Task::Arrive(report, Way::Backhaul));
        }
        if let Some(warning) = warning.filter(|new| self.units[unit].warnings.lacks(new, &network.hazards)) {
            self.units[unit].warnings.add(warning);
            self.tell_of_warnings(unit, context, now);
            self.announce(Some(unit), context, now);
        }
    }

    fn tell_of_warnings(&mut self, unit: usize, context: &AppContext, now: SimTime) {
        let (own, hazards) = (&self.units[unit], &context.network.hazards);
        for warning in own.warnings.current(hazards).filter(|heard| own.active.warnings.lacks(heard, hazards))
        {
            if let Some(arrival) = self.backhaul.carry(context.network.warnings.bytes, now) {
                self.tasks.push(arrival, Task::Upload(RoadsideOrder::Warning(warning)));
            }
        }
    }

    /// At each of a unit's turns: whatever it and the controller still have to tell each other.
    pub(super) fn keep_up(&mut self, unit: usize, context: &AppContext, now: SimTime) {
        if !self.units[unit].is_on {
            return;
        }
        self.update(unit, now);
        self.tell_of_warnings(unit, context, now);
        let position = self.units[unit].position;
        // An accident's zone lies between two stations, which only one road has in common for all.
        for wreck in
            context.traffic.on_road().filter(|vehicle| vehicle.motion.crashed && !context.road.is_route)
        {
            if wreck.motion.position.distance(position) <= self.settings.sight_m
                && !self.reported_wrecks.contains(&wreck.car)
                && let Some(arrival) = self.backhaul.carry(self.settings.bytes, now)
            {
                let station_m = context.road.wrap(wreck.motion.place.station_m);
                let zone = Zone::around_accident(station_m, wreck.motion.lane.direction, ACCIDENT_SPEED_MPS);
                self.reported_wrecks.push(wreck.car);
                self.decide(RoadsideOrder::Zone(zone), arrival);
            }
        }
    }
}
