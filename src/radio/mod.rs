//! Carries frames between cars, event by event. It knows nothing of what they say.

mod channel;
mod curve;
mod dsrc;
mod ideal;
mod impairment;
mod link_table;
mod propagation;
mod settings;
mod tally;
mod timers;
mod units;

use bevy::math::DVec2;

pub use dsrc::AccessCategory;
pub use impairment::{Impairment, Scope};
pub use settings::{RadioSettings, Tech};
pub use tally::{BIN_COUNT, BIN_WIDTH_M, Counting, Outcomes, Tally};
pub use timers::Timers;

use crate::sim::{CarId, Seed, SimTime};
use channel::{Channel, Signal};
use dsrc::Dsrc;
use ideal::Ideal;
use impairment::{Impairments, Verdict};

/// A message handed to the radio for broadcast.
#[derive(Clone, Copy, Debug)]
pub struct Packet<P> {
    pub sender: CarId,
    pub created: SimTime,
    /// The size above the link layer.
    pub bytes: u32,
    pub category: AccessCategory,
    pub payload: P,
}

/// What became of a packet at one receiver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Delivered,
    /// Too weak, even without interference.
    Weak,
    /// Spoilt by other frames.
    Collision,
    /// The receiver was sending.
    HalfDuplex,
    /// The receiver was locked on an earlier frame.
    Busy,
    /// Decoded, then dropped by an impairment.
    Impaired,
    /// Never sent: the sender's queue was full or too slow.
    Unsent,
}

/// A packet that a technology is done with, and its fate at every car within reach.
struct Finished<P> {
    packet: Packet<P>,
    at: SimTime,
    signals: Vec<Signal>,
}

enum Technology<P> {
    Ideal(Ideal<P>),
    Dsrc(Dsrc<P>),
}

/// One packet arriving at one instant.
pub struct Delivery<P> {
    pub packet: Packet<P>,
    pub at: SimTime,
}

pub struct Radio<P> {
    channel: Channel,
    technology: Technology<P>,
    impairments: Impairments,
    delayed: Timers<(Packet<P>, CarId, f32)>,
    tally: Tally,
}

impl<P: Copy> Radio<P> {
    pub fn new(settings: &RadioSettings, cars: usize, counting: Counting, seed: Seed) -> Self {
        let technology = match settings.tech {
            Tech::Ideal => Technology::Ideal(Ideal::new(settings.ideal)),
            Tech::Dsrc => Technology::Dsrc(Dsrc::new(&settings.dsrc, cars, counting.from, seed)),
        };
        Self {
            channel: Channel::new(settings, cars, seed),
            technology,
            impairments: Impairments::new(cars, seed),
            delayed: Timers::default(),
            tally: Tally::new(counting, cars),
        }
    }

    /// Moves a car's antenna. `station_m` is its place on the road, for impairments of a stretch.
    pub fn place(&mut self, car: CarId, position: DVec2, station_m: f64) {
        self.channel.place(car, position);
        self.impairments.place(car, station_m);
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

    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// The share of the counted time that the counted cars found the channel busy.
    pub fn busy_ratio(&self, now: SimTime) -> Option<f64> {
        let Technology::Dsrc(dsrc) = &self.technology else { return None };
        let span_s = (now - self.tally.counting().from).secs();
        let counted = self.tally.counting().cars();
        let (cars, busy_s) = counted
            .fold((0.0, 0.0), |(cars, busy_s), car| (cars + 1.0, busy_s + dsrc.busy_time(car, now).secs()));
        (cars > 0.0 && span_s > 0.0).then(|| busy_s / cars / span_s)
    }

    /// Queues a packet at `packet.created`. The radio must have been played up to that instant.
    pub fn send(&mut self, packet: Packet<P>) {
        match &mut self.technology {
            Technology::Ideal(ideal) => ideal.send(packet),
            Technology::Dsrc(dsrc) => dsrc.send(packet),
        }
    }

    /// Plays events before `until` and stops at the first that delivers something, so that the
    /// caller can answer at that very instant. Fills `receivers` with those who got it.
    pub fn next_delivery(&mut self, until: SimTime, receivers: &mut Vec<CarId>) -> Option<Delivery<P>> {
        receivers.clear();
        loop {
            let horizon = self.delayed.next_at().map_or(until, |due| due.min(until));
            let finished = match &mut self.technology {
                Technology::Ideal(ideal) => ideal.next_finished(horizon, &mut self.channel),
                Technology::Dsrc(dsrc) => dsrc.next_finished(horizon, &mut self.channel),
            };
            let Some(Finished { packet, at, mut signals }) = finished else {
                let (at, (packet, receiver, distance_m)) = self.delayed.pop_before(until)?;
                self.tally.count_arrival(&packet, receiver, distance_m, at);
                receivers.push(receiver);
                return Some(Delivery { packet, at });
            };
            for signal in signals.iter_mut().filter(|signal| signal.fate == Fate::Delivered) {
                match self.impairments.judge(packet.sender, signal.car) {
                    Verdict::Drop => signal.fate = Fate::Impaired,
                    Verdict::Delay(delay) => {
                        self.delayed.push(at + delay, (packet, signal.car, signal.distance_m));
                    }
                    Verdict::Pass => {
                        self.tally.count_arrival(&packet, signal.car, signal.distance_m, at);
                        receivers.push(signal.car);
                    }
                }
            }
            self.tally.count_packet(&packet, &signals);
            self.channel.recycle(signals);
            if !receivers.is_empty() {
                return Some(Delivery { packet, at });
            }
        }
    }
}

#[cfg(test)]
mod tests;
