//! Loss and delay that the user lays over any radio, after it has decoded a frame.

use bevy::math::DVec2;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::link_table::LinkTable;
use crate::sim::check::{Checked, within};
use crate::sim::{CarId, Purpose, Seed, SimTime, Stream};

/// A way for the network to fail.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Impairment {
    /// Bursts of 10,000 lost packets between single good ones.
    Outage,
    /// An on/off attack: 50 packets pass, then 50 are lost, on average.
    DenialOfService,
    /// 10 packets pass, then 40 are lost, on average.
    Congestion,
    /// Each link alternates between a good and a lossy state.
    Burst {
        /// The mean length of a good spell.
        good_packets: f64,
        /// The mean length of a lossy spell.
        lost_packets: f64,
    },
    /// Each packet is lost independently of the others.
    Loss {
        /// The chance of losing a packet.
        probability: f64,
    },
    /// Each packet arrives late, and perhaps out of order.
    Delay {
        /// The least delay.
        delay_s: f64,
        /// The width of a uniform delay on top of that.
        #[serde(default)]
        jitter_s: f64,
    },
}

impl Impairment {
    pub(crate) fn check(&self) -> Checked {
        match *self {
            Self::Outage | Self::DenialOfService | Self::Congestion => Ok(()),
            Self::Burst { good_packets, lost_packets } => {
                within("good_packets", good_packets, 1.0..=1e9)?;
                within("lost_packets", lost_packets, 1.0..=1e9)
            }
            Self::Loss { probability } => within("probability", probability, 0.0..=1.0),
            Self::Delay { delay_s, jitter_s } => {
                within("delay_s", delay_s, 0.0..=10.0)?;
                within("jitter_s", jitter_s, 0.0..=10.0)
            }
        }
    }

    /// The presets are those of Alsuhaim, 2023, table 3.2.
    fn effect(self, cars: usize) -> Effect {
        let burst = |good_packets: f64, lost_packets: f64| Effect::Burst {
            to_lossy: 1.0 / good_packets,
            to_good: 1.0 / lost_packets,
            lossy: LinkTable::new(cars),
        };
        match self {
            Self::Outage => burst(1.0, 10_000.0),
            Self::DenialOfService => burst(50.0, 50.0),
            Self::Congestion => burst(10.0, 40.0),
            Self::Burst { good_packets, lost_packets } => burst(good_packets, lost_packets),
            Self::Loss { probability } => Effect::Loss { probability },
            Self::Delay { delay_s, jitter_s } => Effect::Delay { delay_s, jitter_s },
        }
    }
}

/// The links that an impairment acts on: those with at least one end in the scope.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Scope {
    All,
    /// In ascending order.
    Cars(Vec<CarId>),
    Stretch {
        from_m: f64,
        to_m: f64,
    },
    Zone {
        x_m: f64,
        y_m: f64,
        radius_m: f64,
    },
}

impl Scope {
    pub fn covers(&self, car: CarId, (position, station_m): (DVec2, f64)) -> bool {
        match self {
            Self::All => true,
            Self::Cars(cars) => cars.binary_search(&car).is_ok(),
            Self::Stretch { from_m, to_m } => (*from_m..=*to_m).contains(&station_m),
            Self::Zone { x_m, y_m, radius_m } => position.distance(DVec2::new(*x_m, *y_m)) <= *radius_m,
        }
    }
}

#[derive(Clone)]
enum Effect {
    Burst { to_lossy: f64, to_good: f64, lossy: LinkTable<bool> },
    Loss { probability: f64 },
    Delay { delay_s: f64, jitter_s: f64 },
}

#[derive(Clone)]
struct Active {
    scope: Scope,
    impairment: Impairment,
    effect: Effect,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Pass,
    Delay(SimTime),
    Drop,
}

#[derive(Clone)]
pub struct Impairments {
    active: Vec<Active>,
    /// By antenna: its position and its station.
    places: Vec<(DVec2, f64)>,
    /// By receiver.
    streams: Vec<Stream>,
}

impl Impairments {
    pub fn new(cars: usize, seed: Seed) -> Self {
        Self {
            active: Vec::new(),
            places: vec![(DVec2::ZERO, 0.0); cars],
            streams: seed.streams(cars, Purpose::Impairment),
        }
    }

    pub fn place(&mut self, car: CarId, position: DVec2, station_m: f64) {
        self.places[car.index()] = (position, station_m);
    }

    /// Replaces an impairment of the same scope and family (bursts, independent loss or delay),
    /// and adds to all others.
    pub fn add(&mut self, scope: Scope, impairment: Impairment) {
        use std::mem::discriminant;
        let effect = impairment.effect(self.streams.len());
        self.active.retain(|old| old.scope != scope || discriminant(&old.effect) != discriminant(&effect));
        self.active.push(Active { scope, impairment, effect });
    }

    pub fn clear(&mut self) {
        self.active.clear();
    }

    pub fn active(&self) -> impl Iterator<Item = (&Scope, Impairment)> {
        self.active.iter().map(|active| (&active.scope, active.impairment))
    }

    #[inline]
    pub fn judge(&mut self, sender: CarId, receiver: CarId) -> Verdict {
        if self.active.is_empty() { Verdict::Pass } else { self.apply_all(sender, receiver) }
    }

    fn apply_all(&mut self, sender: CarId, receiver: CarId) -> Verdict {
        let (mut dropped, mut late_s) = (false, 0.0);
        for Active { scope, effect, .. } in &mut self.active {
            if ![sender, receiver].iter().any(|&car| scope.covers(car, self.places[car.index()])) {
                continue;
            }
            let draw: f64 = self.streams[receiver.index()].random();
            match effect {
                Effect::Burst { to_lossy, to_good, lossy } => {
                    let lossy = lossy.entry(sender, receiver, |_, lossy| !lossy);
                    *lossy = if *lossy { draw >= *to_good } else { draw < *to_lossy };
                    dropped |= *lossy;
                }
                Effect::Loss { probability } => dropped |= draw < *probability,
                Effect::Delay { delay_s, jitter_s } => late_s += *delay_s + *jitter_s * draw,
            }
        }
        match (dropped, late_s > 0.0) {
            (true, _) => Verdict::Drop,
            (false, true) => Verdict::Delay(SimTime::from_secs(late_s)),
            (false, false) => Verdict::Pass,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CERTAIN_LOSS: Impairment = Impairment::Loss { probability: 1.0 };

    /// The share of lost packets on one link, and the mean length of a burst.
    fn measure(impairment: Impairment) -> (f64, f64) {
        let mut impairments = Impairments::new(2, Seed(3));
        impairments.add(Scope::All, impairment);
        let lost: Vec<bool> =
            (0..2_000_000).map(|_| impairments.judge(CarId(0), CarId(1)) == Verdict::Drop).collect();
        let losses = lost.iter().filter(|&&lost| lost).count() as f64;
        let bursts = lost.chunk_by(|a, b| a == b).filter(|run| run[0]).count() as f64;
        (losses / lost.len() as f64, losses / bursts)
    }

    #[test]
    fn each_process_has_its_long_run_loss_and_burst_length() {
        for (impairment, loss, burst_packets, tolerance) in [
            (Impairment::Congestion, 0.8, 40.0, 0.02),
            (Impairment::DenialOfService, 0.5, 50.0, 0.02),
            (Impairment::Outage, 0.9999, 10_000.0, 0.2),
            (Impairment::Loss { probability: 0.2 }, 0.2, 1.25, 0.01),
        ] {
            let measured = measure(impairment);
            assert!(((1.0 - measured.0) / (1.0 - loss) - 1.0).abs() < tolerance, "{measured:?}");
            assert!((measured.1 / burst_packets - 1.0).abs() < tolerance, "{measured:?}");
        }
    }

    #[test]
    fn a_scope_covers_the_links_with_an_end_in_it() {
        for scope in [Scope::Cars(vec![CarId(1)]), Scope::Stretch { from_m: 50.0, to_m: 150.0 }] {
            let mut impairments = Impairments::new(3, Seed(1));
            (0..3).for_each(|car| impairments.place(CarId(car), DVec2::ZERO, f64::from(car) * 100.0));
            impairments.add(scope, CERTAIN_LOSS);
            let verdicts = [(0, 1), (1, 2), (0, 2)].map(|(a, b)| impairments.judge(CarId(a), CarId(b)));
            assert_eq!(verdicts, [Verdict::Drop, Verdict::Drop, Verdict::Pass]);
        }
    }

    #[test]
    fn the_same_family_is_replaced_and_others_add_up() {
        let mut impairments = Impairments::new(2, Seed(1));
        impairments.add(Scope::All, CERTAIN_LOSS);
        impairments.add(Scope::All, Impairment::Delay { delay_s: 0.2, jitter_s: 0.0 });
        assert_eq!(impairments.judge(CarId(0), CarId(1)), Verdict::Drop);
        impairments.add(Scope::All, Impairment::Loss { probability: 0.0 });
        assert_eq!(impairments.judge(CarId(0), CarId(1)), Verdict::Delay(SimTime::from_millis(200)));
    }
}
