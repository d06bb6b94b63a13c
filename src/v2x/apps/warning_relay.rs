//! Carries warnings from car to car. A car that holds one sends it at once, and then in place of each beacon.

use std::collections::VecDeque;

use rand::RngExt;

use crate::radio::{Delivery, Timers};
use crate::sim::{CallbackResult, CarId, Census, Purpose, Seed, SimTime, Stream};
use crate::v2x::app_context::{AppContext, Node};
use crate::v2x::application::{Application, Outgoing, Received};
use crate::v2x::hazards::{WarningChange, WarningNews};
use crate::v2x::messages::{Cancellation, Warning};
use crate::v2x::warning_settings::{Relay, Route, WarningSettings};

/// A broadcast is not acknowledged, so a cancellation is sent this often.
const CANCELLATION_COPIES: u8 = 10;
/// The tags of its timers.
const SEND_WARNING: u64 = 0;
const IDEAL_HOP: u64 = 1;

#[derive(Clone)]
pub struct WarningRelay {
    settings: WarningSettings,
    /// By platoon car.
    timing: Vec<Stream>,
    /// Each with the number of copies that are still to go out.
    cancellations: VecDeque<(Cancellation, u8)>,
    /// Under ideal hops: a warning, the position that it reaches, and the car before.
    hops: Timers<(Warning, u32, CarId)>,
}

impl WarningRelay {
    pub fn new(settings: WarningSettings, census: Census, seed: Seed) -> Self {
        let timing = seed.streams(census.automated, Purpose::RelayTiming);
        Self { settings, timing, cancellations: VecDeque::new(), hops: Timers::default() }
    }

    /// The hop is made a tick early, so that a driver who decides at its very instant has the warning.
    fn plan_hop(&mut self, context: &mut AppContext, from: SimTime, hop: (Warning, u32, CarId)) {
        if let Route::IdealHops { hop_s } = self.settings.route {
            let at = from + SimTime::from_secs(hop_s);
            self.hops.push(at, hop);
            context.wake_at(at - SimTime::TICK, hop.2, IDEAL_HOP);
        }
    }

    fn hop(&mut self, context: &mut AppContext) {
        let Some((at, (warning, position, by))) = self.hops.pop_before(context.now + SimTime::TICK * 2)
        else {
            return;
        };
        let next = context.cars.iter().flatten().find(|(station, _)| {
            let rank = station.inbox.membership.rank;
            (rank.leader, rank.position) == (warning.rank.leader, position)
        });
        let Some(car) = next.map(|(station, _)| station.car()) else { return };
        self.plan_hop(context, at, (warning, position + 1, car));
        if context.network.radio.is_on(car) {
            context.take_warning(car, &warning, Some(by), at);
        }
    }

    /// A car with several to send takes them in turn.
    fn next_cancellation(&mut self, car: CarId) -> Option<Cancellation> {
        let index = self.cancellations.iter().position(|(own, _)| own.warning.origin == car)?;
        let (cancellation, copies) = self.cancellations.remove(index)?;
        self.cancellations.extend((copies > 1).then_some((cancellation, copies - 1)));
        Some(cancellation)
    }
}

impl Application for WarningRelay {
    fn on_warning(&mut self, context: &mut AppContext, news: &WarningNews) -> CallbackResult {
        let WarningNews { car, full: warning, at, .. } = *news;
        let WarningSettings { route, relay, relay_jitter_s, .. } = self.settings;
        match (news.change, route) {
            _ if !context.network.radio.is_on(car) => {}
            (WarningChange::Raised, Route::IdealHops { .. }) => {
                self.plan_hop(context, at, (warning, warning.rank.position + 1, car))
            }
            (WarningChange::Raised, Route::Relay) => context.wake_at(at, car, SEND_WARNING),
            (WarningChange::Heard, Route::Relay) if relay == Relay::AtOnce => {
                let wait = SimTime::from_secs(relay_jitter_s * self.timing[car.index()].random::<f64>());
                context.wake_at(at + wait, car, SEND_WARNING);
            }
            (WarningChange::Cancelled, Route::Relay) => {
                self.cancellations.push_back((Cancellation { warning, at }, CANCELLATION_COPIES));
                context.wake_at(at, car, SEND_WARNING);
            }
            _ => {}
        }
        Ok(())
    }

    fn on_timer(&mut self, context: &mut AppContext, node: Node, tag: u64) -> CallbackResult {
        match node {
            Node::Car(car) if tag == SEND_WARNING => context.send_urgent_beacon(car),
            _ => self.hop(context),
        }
        Ok(())
    }

    fn on_send(&mut self, context: &mut AppContext, outgoing: &mut Outgoing) -> CallbackResult {
        let packet = &mut *outgoing.packet;
        let car = packet.sender;
        let Some(Some((station, _))) = context.cars[..context.census.automated].get(car.index()) else {
            return Ok(());
        };
        if !packet.payload.has_beacon() {
            return Ok(());
        }
        let warning =
            station.inbox.warnings.relayed().filter(|warning| self.settings.is_sent_by(car, warning));
        match warning {
            Some(warning) => packet.payload.warning = Some(Box::new(*warning)),
            None if self.cancellations.is_empty() => return Ok(()),
            None => packet.payload.cancellation = self.next_cancellation(car).map(Box::new),
        }
        if warning.is_some() || packet.payload.cancellation.is_some() {
            (packet.bytes, packet.category) = (self.settings.bytes, self.settings.access);
            (packet.power, packet.window) = (context.network.power, None);
        }
        Ok(())
    }

    fn on_receive(&mut self, context: &mut AppContext, received: &Received) -> CallbackResult {
        let Delivery { packet, at } = received.delivery;
        if let Some(warning) = &packet.payload.warning {
            let by = Some(packet.sender).filter(|sender| sender.index() < context.census.cars);
            received.antennas.iter().for_each(|&car| context.take_warning(car, warning, by, *at));
        }
        Ok(())
    }
}
