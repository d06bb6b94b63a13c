//! Where the antennas are, and how strongly each hears a sender.

use bevy::math::DVec2;
use rand::RngExt;
use rand_distr::Gamma;

use super::curve::Curve;
use super::propagation::Fading;
use super::tally::COUNTED_RANGE_M;
use super::units::{Db, Dbm};
use super::{Fate, RadioSettings};
use crate::sim::{CarId, Purpose, Seed, Stream};

/// Nothing is heard beyond this, whatever the path loss.
pub const MAX_REACH_M: f64 = 50_000.0;

/// One frame as one car meets it.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    pub car: CarId,
    pub distance_m: f32,
    /// 0 for a signal that is too weak to matter.
    pub power_mw: f32,
    pub fate: Fate,
}

pub struct Channel {
    antennas: Antennas,
    /// Mean received power by squared distance.
    power_mw: Curve,
    fading: Option<Gamma<f32>>,
    fading_streams: Vec<Stream>,
    floor_mw: f32,
    reach_m: f64,
    spare: Vec<Vec<Signal>>,
}

impl Channel {
    pub fn new(settings: &RadioSettings, cars: usize, seed: Seed) -> Self {
        let mean_mw = |distance_m: f64| {
            let Db(loss_db) = settings.path_loss.loss(distance_m);
            Dbm(settings.power_dbm - loss_db).milliwatts()
        };
        let floor_mw = Dbm(settings.ignore_below_dbm).milliwatts();
        let mut reach_m = MAX_REACH_M;
        while reach_m > COUNTED_RANGE_M && mean_mw(reach_m * 0.99) * settings.fading.peak_gain() < floor_mw {
            reach_m *= 0.99;
        }
        let reach_m = reach_m.max(COUNTED_RANGE_M);
        let fading = match settings.fading {
            Fading::Off => None,
            Fading::Nakagami { m } => Gamma::new(m as f32, 1.0 / m as f32).ok(),
        };
        Self {
            antennas: Antennas::new(cars),
            power_mw: Curve::new(1.0, (reach_m * reach_m) as f32, |squared| mean_mw(squared.sqrt())),
            fading,
            fading_streams: seed.streams(cars, Purpose::Fading),
            floor_mw: floor_mw as f32,
            reach_m,
            spare: Vec::new(),
        }
    }

    pub fn place(&mut self, car: CarId, position: DVec2) {
        self.antennas.place(car, position);
    }

    /// A frame's power at every car that it can reach or that statistics count.
    /// Each signal starts as [`Fate::Weak`].
    pub fn propagate(&mut self, sender: CarId) -> Vec<Signal> {
        let mut signals = self.audience(sender, self.reach_m, Fate::Weak);
        let stream = &mut self.fading_streams[sender.index()];
        for signal in &mut signals {
            let mut power_mw = self.power_mw.at(signal.distance_m * signal.distance_m);
            if let Some(gain) = self.fading {
                power_mw *= stream.sample(gain);
            }
            signal.power_mw = if power_mw < self.floor_mw { 0.0 } else { power_mw };
        }
        signals
    }

    /// Every other car within `range_m`, without a power.
    pub fn audience(&mut self, sender: CarId, range_m: f64, fate: Fate) -> Vec<Signal> {
        let mut signals = self.spare.pop().unwrap_or_default();
        signals.clear();
        signals.extend(self.antennas.around(sender, range_m).map(|(car, distance_m)| Signal {
            car,
            distance_m,
            power_mw: 0.0,
            fate,
        }));
        signals
    }

    /// Takes a list back, so that frames need no allocation.
    pub fn recycle(&mut self, signals: Vec<Signal>) {
        self.spare.push(signals);
    }
}

/// Antennas in order along the axis on which they spread farthest, so that a car's neighbours
/// lie in one short run.
struct Antennas {
    positions: Vec<DVec2>,
    in_order: Vec<(DVec2, CarId)>,
    axis: usize,
    moved: bool,
}

impl Antennas {
    fn new(cars: usize) -> Self {
        Self {
            positions: vec![DVec2::ZERO; cars],
            in_order: (0..cars).map(|index| (DVec2::ZERO, CarId::from_index(index))).collect(),
            axis: 0,
            moved: true,
        }
    }

    fn place(&mut self, car: CarId, position: DVec2) {
        self.positions[car.index()] = position;
        self.moved = true;
    }

    fn around(&mut self, centre: CarId, range_m: f64) -> impl Iterator<Item = (CarId, f32)> {
        if std::mem::take(&mut self.moved) {
            self.sort();
        }
        let (origin, axis) = (self.positions[centre.index()], self.axis);
        let first = self.in_order.partition_point(|(p, _)| p[axis] < origin[axis] - range_m);
        let end = self.in_order.partition_point(|(p, _)| p[axis] <= origin[axis] + range_m);
        self.in_order[first..end].iter().filter_map(move |&(position, car)| {
            let squared_m2 = position.distance_squared(origin);
            (car != centre && squared_m2 <= range_m * range_m).then(|| (car, (squared_m2 as f32).sqrt()))
        })
    }

    fn sort(&mut self) {
        let (mut low, mut high) = (DVec2::INFINITY, DVec2::NEG_INFINITY);
        for (position, car) in &mut self.in_order {
            *position = self.positions[car.index()];
            (low, high) = (low.min(*position), high.max(*position));
        }
        let axis = (high - low).max_position();
        self.axis = axis;
        self.in_order.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1)));
    }
}
