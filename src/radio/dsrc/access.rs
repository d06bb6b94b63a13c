//! Carrier sense, back-off and reception for every antenna on one channel.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use rand::RngExt;

use super::edca::Edca;
use super::events::{EventKind, Events};
use super::jam::Jam;
use super::rate::{Rate, Timing};
use super::receiver::{Receiver, ReceiverModel};
use super::settings::{DsrcSettings, Repeats};
use crate::radio::channel::Channel;
use crate::radio::packet::{Airspace, Fate, Finished, Frame, Signals, run_where};
use crate::radio::timers::Timers;
use crate::radio::trace::Trace;
use crate::sim::{CarId, Purpose, Seed, SimTime, Stream};

/// How long a receiver takes to notice a frame. Cars that start within it collide.
const DETECTION: SimTime = SimTime::from_micros(4);

/// All that most frames touch at most cars: the sum of the signals on the air, and the range in
/// which that sum may change without consequence.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) total_mw: f64,
    indifference_mw: (f64, f64),
}

/// The channel as one car senses it.
#[derive(Clone, Copy, Default)]
pub(super) struct Medium {
    pub(super) receiver: Receiver,
    /// The total power at which it is busy, which depends on the jamming.
    pub(super) busy_from_mw: f64,
    busy: bool,
    /// A copy of [`Edca::is_contending`], which keeps most cars' queues out of the cache.
    contending: bool,
    /// The busy time so far; while busy, less the instant at which that began.
    busy_total: SimTime,
    /// When the wait of AIFS starts.
    idle_from: SimTime,
}

#[derive(Clone)]
struct Transmitter<P> {
    edca: Edca<P>,
    /// An access event at any other instant is out of date.
    access_at: Option<SimTime>,
    on_air: Option<Transmission<P>>,
    repeat_timing: Stream,
}

#[derive(Clone)]
struct Transmission<P> {
    frame: Frame<P>,
    start: SimTime,
    /// Until the frame ends, [`Fate::Delivered`] marks the cars that are locked on it.
    signals: Signals,
    /// The run of signals that holds all above the sensitivity.
    audible: Range<usize>,
}

#[derive(Clone)]
pub struct Dsrc<P> {
    rate: Rate,
    timing: Timing,
    repeats: Repeats,
    pub(super) model: ReceiverModel,
    pub(super) levels: Vec<Level>,
    pub(super) media: Vec<Medium>,
    transmitters: Vec<Transmitter<P>>,
    decoding: Vec<Stream>,
    pub(super) events: Events,
    due_repeats: Timers<Frame<P>>,
    unsent: VecDeque<(SimTime, Frame<P>)>,
    pub(super) jams: BTreeMap<CarId, Jam>,
    /// By antenna: the part of its total power that comes from jammers.
    pub(super) jamming_mw: Vec<f64>,
}

impl<P: Clone> Dsrc<P> {
    pub fn new(settings: &DsrcSettings, antennas: usize, seed: Seed) -> Self {
        let transmitter = |car| Transmitter {
            edca: Edca::new(seed.stream(car, Purpose::Backoff)),
            access_at: None,
            on_air: None,
            repeat_timing: seed.stream(car, Purpose::Repeats),
        };
        let model = ReceiverModel::new(settings);
        let busy_from_mw = model.busy_from_mw(0.0);
        let quiet = Level {
            total_mw: 0.0,
            indifference_mw: Receiver::Listening.indifference_mw(&model, 0.0, busy_from_mw),
        };
        Self {
            rate: settings.rate(),
            timing: settings.rate().timing(),
            repeats: settings.repeats,
            model,
            levels: vec![quiet; antennas],
            media: vec![Medium { busy_from_mw, ..Medium::default() }; antennas],
            transmitters: (0..antennas).map(CarId::from_index).map(transmitter).collect(),
            decoding: seed.streams(antennas, Purpose::Decoding),
            events: Events::default(),
            due_repeats: Timers::default(),
            unsent: VecDeque::new(),
            jams: BTreeMap::new(),
            jamming_mw: vec![0.0; antennas],
        }
    }

    pub fn busy_time(&self, car: CarId, now: SimTime) -> SimTime {
        let medium = &self.media[car.index()];
        if medium.busy { medium.busy_total + now } else { medium.busy_total }
    }

    pub fn draw_copies(&mut self, car: CarId) -> u32 {
        1 + match self.repeats {
            Repeats::Off => 0,
            Repeats::Probability(chance) => {
                u32::from(self.transmitters[car.index()].repeat_timing.random_bool(chance))
            }
            Repeats::Count(count) => count,
        }
    }

    pub fn send(&mut self, frame: Frame<P>, copies: u32) {
        let (car, mut at) = (frame.packet.sender, frame.packet.created);
        if copies == 1 {
            return self.enqueue(frame, at);
        }
        self.enqueue(frame.clone(), at);
        // All copies fall within 100 ms.
        let longest_wait_s =
            if let Repeats::Count(_) = self.repeats { 0.1 / f64::from(copies) } else { 0.09 };
        for _ in 1..copies {
            at += SimTime::from_secs(
                self.transmitters[car.index()].repeat_timing.random_range(5e-5..longest_wait_s),
            );
            self.due_repeats.push(at, frame.clone());
            self.events.push(at, EventKind::Repeat, car);
        }
    }

    fn enqueue(&mut self, frame: Frame<P>, now: SimTime) {
        let car = frame.packet.sender;
        let medium = &mut self.media[car.index()];
        medium.contending = true;
        let idle_from = (!medium.busy).then_some(medium.idle_from);
        let expire = |stale| self.unsent.push_back((now, stale));
        self.transmitters[car.index()].edca.enqueue(frame, self.timing, now, idle_from, expire);
        if idle_from.is_some() {
            self.plan_access(car);
        }
    }

    pub fn next_finished(
        &mut self,
        until: SimTime,
        channel: &mut Channel,
        trace: &mut Option<Trace>,
    ) -> Option<Finished<P>> {
        loop {
            if let Some((at, frame)) = self.unsent.pop_front() {
                return Some(channel.unsent(frame, at));
            }
            let (now, kind, car) = self.events.pop_before(until)?;
            match kind {
                EventKind::Access => self.access(car, now, channel),
                EventKind::Detect => self.detect(car, now),
                EventKind::End => return self.end(car, now),
                EventKind::Jam => self.update_jam(car, now, channel, trace),
                EventKind::Repeat => {
                    let (_, frame) = self.due_repeats.pop_before(until)?;
                    self.enqueue(frame, now);
                }
            }
        }
    }

    fn plan_access(&mut self, car: CarId) {
        let transmitter = &mut self.transmitters[car.index()];
        let access_at = transmitter.edca.access_at(self.media[car.index()].idle_from);
        if std::mem::replace(&mut transmitter.access_at, access_at) != access_at
            && let Some(at) = access_at
        {
            self.events.push(at, EventKind::Access, car);
        }
    }

    fn access(&mut self, car: CarId, now: SimTime, channel: &mut Channel) {
        let (transmitter, medium) = (&mut self.transmitters[car.index()], &mut self.media[car.index()]);
        if transmitter.access_at.take_if(|at| *at == now).is_none() {
            return;
        }
        let expire = |stale| self.unsent.push_back((now, stale));
        let Some(frame) = transmitter.edca.take(medium.idle_from, now, expire) else { return };
        // Taking the frame has frozen the other countdowns already.
        medium.contending = false;
        medium.receiver = Receiver::Sending;
        self.sense(car, now, now);
        self.media[car.index()].contending = self.transmitters[car.index()].edca.is_contending();

        let signals = channel.propagate(car, frame.packet.power);
        self.start(frame, signals, now);
    }

    /// Sends at once, without listening first. The sender must not be on the air.
    pub fn send_unheeding(&mut self, frame: Frame<P>, signals: Signals, now: SimTime) {
        self.media[frame.packet.sender.index()].receiver = Receiver::Sending;
        self.sense(frame.packet.sender, now, now);
        self.start(frame, signals, now);
    }

    pub fn next_event_at(&self) -> Option<SimTime> {
        self.events.0.peek().map(|next| next.0.0)
    }

    fn start(&mut self, frame: Frame<P>, signals: Signals, now: SimTime) {
        let (car, packet) = (frame.packet.sender, &frame.packet);
        self.add_powers(&signals, 1.0, now, now + DETECTION);
        let end = now + self.rate.airtime(packet.bytes + packet.category.overhead_bytes());
        self.provoke_jammers(&signals, now, end);
        self.events.push(now + DETECTION, EventKind::Detect, car);
        self.events.push(end, EventKind::End, car);
        let audible = run_where(&signals.powers_mw, |power_mw| power_mw >= self.model.sensitivity_mw);
        self.transmitters[car.index()].on_air = Some(Transmission { frame, start: now, signals, audible });
    }

    /// Signals start, with a sign of 1, or end, with -1.
    fn add_powers(&mut self, signals: &Signals, sign: f64, now: SimTime, noticed: SimTime) {
        let (cars, last_cars) = signals.cars.as_chunks::<8>();
        let (powers_mw, last_powers_mw) = signals.powers_mw.as_chunks::<8>();
        for (&cars, powers_mw) in cars.iter().zip(powers_mw) {
            self.add_batch(cars, powers_mw.map(|power_mw| sign * f64::from(power_mw)), now, noticed);
        }
        for (&car, &power_mw) in last_cars.iter().zip(last_powers_mw) {
            self.add_batch([car], [sign * f64::from(power_mw)], now, noticed);
        }
    }

    /// All loads come before all stores, and nothing branches until some car is stirred.
    #[inline(always)]
    fn add_batch<const N: usize>(
        &mut self,
        cars: [CarId; N],
        changes_mw: [f64; N],
        now: SimTime,
        noticed: SimTime,
    ) {
        let levels = &mut self.levels[..];
        let (mut before_mw, mut stirred) = ([0.0; N], 0_u32);
        for lane in 0..N {
            let Level { total_mw, indifference_mw: (low_mw, high_mw) } = levels[cars[lane].index()];
            let after_mw = total_mw + changes_mw[lane];
            before_mw[lane] = total_mw;
            stirred |= u32::from((after_mw < low_mw) | (after_mw >= high_mw)) << lane;
        }
        for lane in 0..N {
            levels[cars[lane].index()].total_mw = before_mw[lane] + changes_mw[lane];
        }
        while stirred != 0 {
            let lane = stirred.trailing_zeros() as usize;
            stirred &= stirred - 1;
            self.media[cars[lane].index()].receiver.score(&self.model, before_mw[lane], now);
            self.sense(cars[lane], now, noticed);
        }
    }

    fn detect(&mut self, sender: CarId, now: SimTime) {
        let Some(mut transmission) = self.transmitters[sender.index()].on_air.take() else { return };
        let (Signals { cars, powers_mw, fates, .. }, audible) =
            (&mut transmission.signals, transmission.audible.clone());
        for ((&car, &power_mw), fate) in
            cars[audible.clone()].iter().zip(&powers_mw[audible.clone()]).zip(&mut fates[audible])
        {
            if power_mw >= self.model.sensitivity_mw {
                let (level, medium) = (&mut self.levels[car.index()], &mut self.media[car.index()]);
                *fate = medium.receiver.detect(&self.model, power_mw, level.total_mw, transmission.start);
                if *fate == Fate::Delivered {
                    self.sense(car, now, now);
                }
            }
        }
        self.transmitters[sender.index()].on_air = Some(transmission);
    }

    fn end(&mut self, sender: CarId, now: SimTime) -> Option<Finished<P>> {
        let Transmission { frame, start, mut signals, audible } =
            self.transmitters[sender.index()].on_air.take()?;
        self.media[sender.index()].receiver = Receiver::Listening;
        self.sense(sender, now, now);
        let (levels, media, decoding) = (&mut self.levels[..], &mut self.media[..], &mut self.decoding[..]);
        // After a damaged frame the wait is EIFS, which leaves room for an acknowledgement.
        let after_damage = now + self.timing.sifs + self.timing.ack;
        let heard = signals.cars[audible.clone()].iter().zip(&signals.powers_mw[audible.clone()]);
        for ((&car, &power_mw), fate) in heard.zip(&mut signals.fates[audible]) {
            if *fate == Fate::Delivered {
                let (level, medium) = (&mut levels[car.index()], &mut media[car.index()]);
                // Only a car that sends without listening gives up a frame.
                if !medium.receiver.is_locked_on(power_mw) {
                    *fate = Fate::HalfDuplex;
                    continue;
                }
                medium.receiver.score(&self.model, level.total_mw, now);
                *fate = medium.receiver.decode(&self.model, now - start, &mut decoding[car.index()]);
                medium.idle_from = if *fate == Fate::Delivered { now } else { after_damage };
                // So that it looks at the channel again as the power goes.
                level.indifference_mw.1 = f64::NEG_INFINITY;
            }
        }
        self.add_powers(&signals, -1.0, now, now);
        Some(Finished { frame, air: Airspace::whole_channel(start, now), signals })
    }

    /// Brings a car's view of the channel up to date. Its back-off learns of a busy channel at `noticed`.
    #[inline(always)]
    pub(super) fn sense(&mut self, car: CarId, now: SimTime, noticed: SimTime) {
        let (level, medium) = (&mut self.levels[car.index()], &mut self.media[car.index()]);
        level.indifference_mw =
            medium.receiver.indifference_mw(&self.model, level.total_mw, medium.busy_from_mw);
        let busy = medium.receiver.is_busy(level.total_mw, medium.busy_from_mw);
        if busy == std::mem::replace(&mut medium.busy, busy) {
            return;
        }
        if busy {
            medium.busy_total = medium.busy_total - now;
            if medium.contending {
                self.defer(car, noticed);
            }
        } else {
            medium.busy_total += now;
            medium.idle_from = medium.idle_from.max(now);
            if medium.contending {
                self.plan_access(car);
            }
        }
    }

    fn defer(&mut self, car: CarId, noticed: SimTime) {
        let (transmitter, medium) = (&mut self.transmitters[car.index()], &mut self.media[car.index()]);
        if transmitter.access_at.is_none_or(|at| at >= noticed) {
            transmitter.access_at = None;
            transmitter.edca.freeze(medium.idle_from, noticed);
            medium.contending = transmitter.edca.is_contending();
        }
    }
}
