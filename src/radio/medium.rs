//! The shared medium: takes packets, plays them over one technology, and counts what becomes of them.

use std::sync::Arc;

use bevy::math::DVec2;

use super::channel::{Channel, Obstacle};
use super::copies::Copies;
use super::impairment::{Impairment, Impairments, Scope, Verdict};
use super::jammer::{Jammer, MAX_ATTACKERS};
use super::packet::{Fate, Finished, Frame, Packet, Signals, run_where};
use super::settings::{RadioSettings, Tech};
use super::single_domain::BurstLog;
use super::tally::{Counting, Tally};
use super::tap::{Met, Taps};
use super::tdma::Slot;
use super::technology::Technology;
use super::timers::Timers;
use super::trace::{Mark, Trace};
use super::units::Dbm;
use crate::road::buildings::Buildings;
use crate::sim::{CarId, Seed, SimTime};

/// One packet arriving at one instant.
pub struct Delivery<P> {
    pub packet: Packet<P>,
    pub at: SimTime,
}

/// A packet that an impairment holds back from one receiver.
#[derive(Clone)]
struct Delayed<P> {
    packet: Packet<P>,
    receiver: CarId,
    distance_m: f32,
    power_mw: f32,
}

#[derive(Clone)]
pub struct Radio<P> {
    settings: RadioSettings,
    cars: usize,
    busy_level: Dbm,
    reliable_level: Dbm,
    ideal_range_m: Option<f64>,
    channel: Channel,
    technology: Technology<P>,
    impairments: Impairments,
    copies: Copies,
    delayed: Timers<Delayed<P>>,
    /// Of the latest delivery.
    last_signals: Signals,
    tally: Tally,
    /// From this one on, antennas hear but make no pairs in any figure.
    first_uncounted: Option<CarId>,
    /// The counted cars' busy time at the end of the warm-up, once that has come.
    busy_before_s: Option<f64>,
    /// By car: since when its radio has been off.
    off_since: Vec<Option<SimTime>>,
    /// The counted time that counted cars spent off, in spells that have ended.
    off_s: f64,
    trace: Option<Trace>,
    taps: Taps<P>,
}

impl<P: Clone> Radio<P> {
    pub fn new(settings: &RadioSettings, cars: usize, counting: Counting, seed: Seed) -> Self {
        Self {
            settings: settings.clone(),
            cars,
            busy_level: settings.busy_level(),
            channel: Channel::new(&settings.channel(), cars, seed),
            technology: Technology::new(settings, cars + MAX_ATTACKERS, seed),
            impairments: Impairments::new(cars, seed),
            copies: Copies::new(cars + MAX_ATTACKERS),
            delayed: Timers::default(),
            last_signals: Signals::default(),
            tally: Tally::new(counting, cars),
            first_uncounted: None,
            busy_before_s: None,
            off_since: vec![None; cars],
            off_s: 0.0,
            reliable_level: settings.reliable_level(),
            ideal_range_m: (settings.tech == Tech::Ideal).then_some(settings.ideal.range_m),
            trace: None,
            taps: Taps::default(),
        }
    }

    pub fn settings(&self) -> &RadioSettings {
        &self.settings
    }

    pub fn place_buildings(&mut self, buildings: &Arc<Buildings>) {
        self.channel.place_buildings(buildings, self.settings.buildings);
    }

    /// Moves a car's antenna. `station_m` is its place on the road, for impairments of a stretch.
    pub fn place(&mut self, car: CarId, position: DVec2, station_m: f64) {
        self.channel.place(car, position);
        self.impairments.place(car, position, station_m);
    }

    /// Moves a vehicle's body or takes it away, for the channel model that it can block.
    pub fn place_obstacle(&mut self, car: CarId, obstacle: Option<Obstacle>) {
        self.channel.place_obstacle(car, obstacle);
    }

    /// How far the mean power of an obstructed antenna stays above a level.
    pub fn range_m(&self, power: Dbm, level: Dbm, extra_exponent: f64) -> f64 {
        self.channel
            .obstructed_range_m(power, level, extra_exponent)
            .min(self.ideal_range_m.unwrap_or(f64::MAX))
    }

    /// Raises the path-loss exponent of every link of one antenna.
    pub fn obstruct(&mut self, antenna: CarId, extra_exponent: f64) {
        self.channel.obstruct(antenna, extra_exponent);
    }

    /// Under TDMA, an antenna without a slot neither sends nor hears.
    pub fn assign(&mut self, antenna: CarId, slot: Option<Slot>, now: SimTime) {
        if let Technology::Tdma(tdma) = &mut self.technology {
            tdma.assign(antenna, slot, now);
        }
    }

    /// How strongly one receiver heard the latest delivery. On a radio without a channel, the mean power.
    pub fn power_at(&self, receiver: CarId, packet: &Packet<P>) -> Dbm {
        let heard_mw = Some(self.last_signals.power_at_mw(receiver)).filter(|&power_mw| power_mw > 0.0);
        Dbm::of_mw(
            heard_mw.unwrap_or_else(|| self.channel.mean_power_mw(packet.sender, receiver, packet.power)),
        )
    }

    /// Puts a packet that takes another way through the impairments. Returns its delay, unless it is lost.
    pub fn pass_impairments(&mut self, sender: CarId, receiver: CarId) -> Option<SimTime> {
        match self.impairments.judge(sender, receiver) {
            Verdict::Pass => Some(SimTime::ZERO),
            Verdict::Delay(delay) => Some(delay),
            Verdict::Drop => None,
        }
    }

    /// Every radio starts on. One that is off hears nothing, and no figure counts it.
    pub fn switch(&mut self, car: CarId, on: bool, now: SimTime) {
        if on != self.is_on(car) {
            self.off_s += self.counted_off_s(car, now);
            self.off_since[car.index()] = (!on).then_some(now);
            self.channel.switch(car, on);
            if let Technology::SingleDomain(domain) = &mut self.technology {
                domain.is_on[car.index()] = on;
            }
            self.tally.forget(car, now);
        }
    }

    pub fn is_on(&self, car: CarId) -> bool {
        self.off_since[car.index()].is_none()
    }

    fn counted_off_s(&self, car: CarId, now: SimTime) -> f64 {
        let counting = self.tally.counting();
        let since = self.off_since[car.index()].filter(|_| counting.senders[car.index()]);
        since.map_or(0.0, |since| (now - since.max(counting.from)).secs().max(0.0))
    }

    /// How long a car has found the channel busy since the start. The ideal radio has no channel.
    pub fn busy_s(&self, car: CarId, now: SimTime) -> Option<f64> {
        self.technology.busy_s(car, now)
    }

    /// How far most packets get when nothing interferes.
    pub fn reliable_range_m(&self, power: Dbm) -> f64 {
        self.ideal_range_m.unwrap_or_else(|| self.channel.range_m(power, self.reliable_level))
    }

    pub fn attacker_antenna(&self, attacker: usize) -> CarId {
        CarId::from_index(self.cars + attacker)
    }

    /// Moves an attacker's antenna, or takes it away.
    pub fn place_attacker(&mut self, attacker: usize, position: Option<DVec2>) {
        self.channel.place_attacker(attacker, position);
    }

    /// Starts, changes or ends the jamming of a placed attacker.
    pub fn jam(&mut self, attacker: usize, jammer: Option<Jammer>, now: SimTime) {
        self.technology.jam(self.attacker_antenna(attacker), jammer, now);
    }

    /// How far a jammer's noise makes the channel busy, on average.
    pub fn jammed_range_m(&self, power: Dbm) -> f64 {
        self.channel.range_m(power, self.settings.jammed_level())
    }

    /// How far a frame over the whole channel makes it busy, on average.
    pub fn busy_range_m(&self, power: Dbm) -> f64 {
        self.ideal_range_m.unwrap_or_else(|| self.channel.range_m(power, self.busy_level))
    }

    pub fn impair(&mut self, scope: Scope, impairment: Impairment) {
        self.impairments.add(scope, impairment);
    }

    pub fn restore(&mut self) {
        self.impairments.clear();
    }

    pub fn impairments(&self) -> impl Iterator<Item = (&Scope, Impairment)> {
        self.impairments.active()
    }

    pub fn count_no_pairs_from(&mut self, antenna: CarId) {
        self.first_uncounted = Some(antenna);
    }

    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// In a single domain, frames are handed only to the cars that listen.
    pub fn listen(&mut self, car: CarId) {
        if let Technology::SingleDomain(domain) = &mut self.technology {
            domain.listen(car);
        }
    }

    /// Starts to keep, for each step, the frames that one car meets.
    pub fn tap(&mut self, car: CarId) {
        self.taps.car = Some(car);
        self.listen(car);
    }

    /// Starts to keep, for each step, every frame that is sent.
    pub fn tap_all(&mut self) {
        self.taps.sent = Some(Vec::new());
    }

    /// Forgets what it kept of the last step.
    pub fn begin_step(&mut self) {
        self.taps.clear();
        if let Technology::SingleDomain(domain) = &mut self.technology {
            domain.log.bursts.clear();
            domain.log.senders.clear();
        }
    }

    pub fn met(&self) -> &[Met<P>] {
        &self.taps.met
    }

    pub fn sent(&self) -> &[(SimTime, Packet<P>)] {
        self.taps.sent.as_deref().unwrap_or_default()
    }

    pub fn bursts(&self) -> Option<&BurstLog> {
        if let Technology::SingleDomain(domain) = &self.technology { Some(&domain.log) } else { None }
    }

    fn meet(&mut self, car: CarId, packet: &Packet<P>, (start, end): (SimTime, SimTime), is_intact: bool) {
        self.taps.met.push(Met {
            packet: packet.clone(),
            start,
            end,
            power: self.power_at(car, packet),
            is_intact,
        });
    }

    /// Starts to keep what one car's antenna meets. It changes no result.
    pub fn watch(&mut self, car: CarId) {
        self.trace = Some(Trace::new(car));
    }

    pub fn trace(&self) -> impl Iterator<Item = Mark> {
        self.trace.iter().flat_map(Trace::marks)
    }

    /// The share of the counted time that the counted cars found the channel busy.
    pub fn busy_ratio(&self, now: SimTime) -> Option<f64> {
        Some((self.counted_busy_s(now)? - self.busy_before_s?) / self.observed_s(now)?)
    }

    /// The counted time, summed over the counted cars while they were on.
    pub fn observed_s(&self, now: SimTime) -> Option<f64> {
        let counting = self.tally.counting();
        let each_s = counting.cars().map(|car| (now - counting.from).secs() - self.counted_off_s(car, now));
        Some(each_s.sum::<f64>() - self.off_s).filter(|&observed_s| observed_s > 1e-6)
    }

    fn counted_busy_s(&self, now: SimTime) -> Option<f64> {
        self.tally.counting().cars().map(|car| self.technology.busy_s(car, now)).sum()
    }

    /// Queues a packet at `packet.created`. The radio must have been played up to that instant.
    pub fn send(&mut self, packet: Packet<P>) {
        let copies = self.technology.draw_copies(&packet);
        self.technology.send(Frame { packet, ticket: self.copies.open(copies) }, copies);
    }

    /// Plays events before `until` and stops at the first that delivers something, so that the
    /// caller can answer at that very instant. Fills `receivers` with those who got it.
    pub fn next_delivery(&mut self, until: SimTime, receivers: &mut Vec<CarId>) -> Option<Delivery<P>> {
        let counted_from = self.tally.counting().from;
        if self.busy_before_s.is_none() && counted_from <= until {
            if let Some(delivery) = self.play(counted_from, receivers) {
                return Some(delivery);
            }
            self.busy_before_s = Some(self.counted_busy_s(counted_from).unwrap_or(0.0));
        }
        self.play(until, receivers)
    }

    fn play(&mut self, until: SimTime, receivers: &mut Vec<CarId>) -> Option<Delivery<P>> {
        receivers.clear();
        loop {
            let horizon = self.delayed.next_at().map_or(until, |due| due.min(until));
            let Some(mut finished) =
                self.technology.next_finished(horizon, &mut self.channel, &mut self.trace)
            else {
                let (at, Delayed { packet, receiver, distance_m, power_mw }) =
                    self.delayed.pop_before(until)?;
                if !self.is_on(receiver) {
                    continue;
                }
                self.last_signals.clear();
                self.last_signals.push(receiver, distance_m, power_mw, Fate::Delivered);
                self.tally.count_arrival(&packet, receiver, distance_m, at);
                receivers.push(receiver);
                if self.taps.car == Some(receiver) {
                    self.meet(receiver, &packet, (at, at), true);
                }
                return Some(Delivery { packet, at });
            };
            self.deliver(&mut finished, receivers);
            if !receivers.is_empty() {
                return Some(Delivery { packet: finished.frame.packet, at: finished.air.end });
            }
        }
    }

    fn deliver(&mut self, finished: &mut Finished<P>, receivers: &mut Vec<CarId>) {
        let (packet, ticket, at) = (&finished.frame.packet, finished.frame.ticket, finished.air.end);
        let signals = &mut finished.signals;
        if let Some(first) = self.first_uncounted {
            let each = signals.cars.iter().zip(&mut signals.distances_m);
            each.for_each(|(&car, distance_m)| {
                *distance_m = if car < first { *distance_m } else { f32::INFINITY }
            });
        }
        // What an attacker sends is junk: it takes the channel, and says nothing.
        if packet.sender.index() < self.cars {
            let earlier = self.copies.earlier(ticket);
            let run = run_where(&signals.fates, |fate| fate == Fate::Delivered);
            let heard =
                signals.cars[run.clone()].iter().zip(&signals.distances_m[run.clone()]).zip(run.clone());
            for (((&car, &distance_m), index), fate) in heard.zip(&mut signals.fates[run]) {
                if *fate != Fate::Delivered
                    || self.off_since.get(car.index()) != Some(&None)
                    || earlier.reached(car)
                {
                    continue;
                }
                match self.impairments.judge(packet.sender, car) {
                    Verdict::Drop => *fate = Fate::Impaired,
                    Verdict::Delay(delay) => {
                        let (packet, power_mw) = (packet.clone(), signals.powers_mw[index]);
                        self.delayed
                            .push(at + delay, Delayed { packet, receiver: car, distance_m, power_mw });
                    }
                    Verdict::Pass => {
                        self.tally.count_arrival(packet, car, distance_m, at);
                        receivers.push(car);
                    }
                }
            }
        }
        self.copies.finish(ticket, signals, |outcome| self.tally.count_packet(packet, outcome, at));
        if let Some(trace) = &mut self.trace {
            trace.frame(finished);
        }
        let damaged_at = self.taps.frame(finished, self.ideal_range_m.is_none());
        self.channel
            .recycle(std::mem::replace(&mut self.last_signals, std::mem::take(&mut finished.signals)));
        if let Some(car) = self.taps.car.filter(|car| receivers.contains(car)).or(damaged_at) {
            self.meet(car, &finished.frame.packet, (finished.air.start, at), damaged_at.is_none());
        }
    }
}
