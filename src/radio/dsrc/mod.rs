//! IEEE 802.11p broadcast: carrier sense, back-off, and reception by SINR over overlapping frames.

mod edca;
mod rate;
mod receiver;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use serde::{Deserialize, Serialize};

pub use edca::AccessCategory;

use super::channel::{Channel, Signal};
use super::tally::COUNTED_RANGE_M;
use super::{Fate, Finished, Packet};
use crate::sim::check::{Checked, within};
use crate::sim::{CarId, Purpose, Seed, SimTime, Stream};
use edca::Edca;
use rate::Rate;
use receiver::{Receiver, ReceiverModel};

/// How long a receiver takes to notice a frame. Cars that start within it collide.
const DETECTION: SimTime = SimTime::from_micros(4);
/// The longer wait after a damaged frame: SIFS and an acknowledgement at 3 Mbit/s.
const EIFS_EXTRA: SimTime = SimTime::from_micros(32 + 88);
const PACKET_LIFETIME: SimTime = SimTime::from_millis(500);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct DsrcSettings {
    pub rate_mbps: Rate,
    pub noise_dbm: f64,
    /// The weakest preamble that a receiver locks on.
    pub sensitivity_dbm: f64,
    /// The total power at which the channel is busy.
    pub carrier_sense_dbm: f64,
    pub preamble_sinr_db: f64,
}

impl Default for DsrcSettings {
    fn default() -> Self {
        Self {
            rate_mbps: Rate::default(),
            noise_dbm: -97.0,
            sensitivity_dbm: -85.0,
            carrier_sense_dbm: -85.0,
            preamble_sinr_db: 4.0,
        }
    }
}

impl DsrcSettings {
    pub fn check(&self) -> Checked {
        within("noise_dbm", self.noise_dbm, -130.0..=-40.0)?;
        within("sensitivity_dbm", self.sensitivity_dbm, -120.0..=-40.0)?;
        within("carrier_sense_dbm", self.carrier_sense_dbm, -120.0..=-40.0)?;
        // From 0 dB up, at most one of several simultaneous preambles can win, so order cannot matter.
        within("preamble_sinr_db", self.preamble_sinr_db, 0.0..=30.0)
    }
}

/// Events of one instant are handled in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum EventKind {
    End,
    Detect,
    Access,
}

/// The channel as one car senses it.
#[derive(Clone, Copy, Default)]
struct Medium {
    busy: bool,
    /// A copy of [`Edca::is_contending`], which keeps most cars' queues out of the cache.
    contending: bool,
    busy_since: SimTime,
    busy_total: SimTime,
    /// When the wait of AIFS starts.
    idle_from: SimTime,
}

struct Transmitter<P> {
    edca: Edca<P>,
    /// An access event at any other instant is out of date.
    access_at: Option<SimTime>,
    on_air: Option<Transmission<P>>,
}

struct Transmission<P> {
    packet: Packet<P>,
    start: SimTime,
    /// Until the frame ends, [`Fate::Delivered`] marks the cars that are locked on it.
    signals: Vec<Signal>,
}

pub struct Dsrc<P> {
    rate: Rate,
    model: ReceiverModel,
    receivers: Vec<Receiver>,
    media: Vec<Medium>,
    transmitters: Vec<Transmitter<P>>,
    decoding: Vec<Stream>,
    events: BinaryHeap<Reverse<(SimTime, EventKind, CarId)>>,
    unsent: VecDeque<(SimTime, Packet<P>)>,
    count_from: SimTime,
}

impl<P: Copy> Dsrc<P> {
    pub fn new(settings: &DsrcSettings, cars: usize, count_from: SimTime, seed: Seed) -> Self {
        let transmitter = |stream| Transmitter { edca: Edca::new(stream), access_at: None, on_air: None };
        Self {
            rate: settings.rate_mbps,
            model: ReceiverModel::new(settings),
            receivers: vec![Receiver::default(); cars],
            media: vec![Medium::default(); cars],
            transmitters: seed.streams(cars, Purpose::Backoff).into_iter().map(transmitter).collect(),
            decoding: seed.streams(cars, Purpose::Decoding),
            events: BinaryHeap::new(),
            unsent: VecDeque::new(),
            count_from,
        }
    }

    pub fn busy_time(&self, car: CarId, now: SimTime) -> SimTime {
        let medium = &self.media[car.index()];
        let since = medium.busy_since.max(self.count_from);
        medium.busy_total + if medium.busy && now > since { now - since } else { SimTime::ZERO }
    }

    pub fn send(&mut self, packet: Packet<P>) {
        let car = packet.sender;
        let medium = &mut self.media[car.index()];
        medium.contending = true;
        let idle_from = (!medium.busy).then_some(medium.idle_from);
        if let Some(displaced) = self.transmitters[car.index()].edca.enqueue(packet, idle_from) {
            self.unsent.push_back((packet.created, displaced));
        }
        if idle_from.is_some() {
            self.plan_access(car);
        }
    }

    pub(super) fn next_finished(&mut self, until: SimTime, channel: &mut Channel) -> Option<Finished<P>> {
        loop {
            if let Some((at, packet)) = self.unsent.pop_front() {
                let signals = channel.audience(packet.sender, COUNTED_RANGE_M, Fate::Unsent);
                return Some(Finished { packet, at, signals });
            }
            let &Reverse((now, kind, car)) = self.events.peek().filter(|next| next.0.0 < until)?;
            self.events.pop();
            match kind {
                EventKind::Access => self.access(car, now, channel),
                EventKind::Detect => self.detect(car, now),
                EventKind::End => return self.end(car, now),
            }
        }
    }

    fn plan_access(&mut self, car: CarId) {
        let transmitter = &mut self.transmitters[car.index()];
        let access_at = transmitter.edca.access_at(self.media[car.index()].idle_from);
        if std::mem::replace(&mut transmitter.access_at, access_at) != access_at
            && let Some(at) = access_at
        {
            self.events.push(Reverse((at, EventKind::Access, car)));
        }
    }

    fn access(&mut self, car: CarId, now: SimTime, channel: &mut Channel) {
        let (transmitter, medium) = (&mut self.transmitters[car.index()], &mut self.media[car.index()]);
        if transmitter.access_at.take_if(|at| *at == now).is_none() {
            return;
        }
        let expire = |stale| self.unsent.push_back((now, stale));
        let Some(packet) = transmitter.edca.take(medium.idle_from, now, now - PACKET_LIFETIME, expire) else {
            return;
        };
        medium.contending = transmitter.edca.is_contending();
        if !std::mem::replace(&mut medium.busy, true) {
            medium.busy_since = now;
        }
        self.receivers[car.index()].start_sending();

        let signals = channel.propagate(car);
        for signal in &signals {
            self.receivers[signal.car.index()].add_power(&self.model, signal.power_mw, now);
            self.sense(signal.car, now, now + DETECTION);
        }
        let airtime = self.rate.airtime(packet.bytes + packet.category.overhead_bytes());
        self.events.push(Reverse((now + DETECTION, EventKind::Detect, car)));
        self.events.push(Reverse((now + airtime, EventKind::End, car)));
        self.transmitters[car.index()].on_air = Some(Transmission { packet, start: now, signals });
    }

    fn detect(&mut self, sender: CarId, now: SimTime) {
        let Some(mut frame) = self.transmitters[sender.index()].on_air.take() else { return };
        let sensitivity_mw = self.model.sensitivity_mw;
        for signal in frame.signals.iter_mut().filter(|signal| signal.power_mw >= sensitivity_mw) {
            let lock = self.receivers[signal.car.index()].detect(&self.model, signal.power_mw, frame.start);
            signal.fate = lock.err().unwrap_or(Fate::Delivered);
            self.sense(signal.car, now, now);
        }
        self.transmitters[sender.index()].on_air = Some(frame);
    }

    fn end(&mut self, sender: CarId, now: SimTime) -> Option<Finished<P>> {
        let Transmission { packet, start, mut signals } = self.transmitters[sender.index()].on_air.take()?;
        self.receivers[sender.index()].stop_sending();
        self.sense(sender, now, now);
        for signal in &mut signals {
            let index = signal.car.index();
            self.receivers[index].add_power(&self.model, -signal.power_mw, now);
            if signal.fate == Fate::Delivered {
                signal.fate =
                    self.receivers[index].decode(&self.model, now - start, &mut self.decoding[index]);
                let damaged = signal.fate != Fate::Delivered;
                self.media[index].idle_from = if damaged { now + EIFS_EXTRA } else { now };
            }
            self.sense(signal.car, now, now);
        }
        Some(Finished { packet, at: now, signals })
    }

    /// Brings a car's view of the channel up to date. Its back-off learns of a busy channel at `noticed`.
    #[inline]
    fn sense(&mut self, car: CarId, now: SimTime, noticed: SimTime) {
        let busy = self.receivers[car.index()].is_busy(&self.model);
        if busy == self.media[car.index()].busy {
            return;
        }
        if busy {
            self.turn_busy(car, now, noticed);
        } else {
            self.turn_idle(car, now);
        }
    }

    fn turn_busy(&mut self, car: CarId, now: SimTime, noticed: SimTime) {
        let medium = &mut self.media[car.index()];
        (medium.busy, medium.busy_since) = (true, now);
        if !medium.contending {
            return;
        }
        let transmitter = &mut self.transmitters[car.index()];
        if transmitter.access_at.is_none_or(|at| at >= noticed) {
            transmitter.access_at = None;
            transmitter.edca.freeze(medium.idle_from, noticed);
            medium.contending = transmitter.edca.is_contending();
        }
    }

    fn turn_idle(&mut self, car: CarId, now: SimTime) {
        let busy_total = self.busy_time(car, now);
        let medium = &mut self.media[car.index()];
        *medium = Medium { busy: false, busy_total, idle_from: medium.idle_from.max(now), ..*medium };
        if medium.contending {
            self.plan_access(car);
        }
    }
}
