//! How strongly each antenna hears a sender.

mod antennas;
mod blocking;
mod obstruction;
mod propagation;
mod shades;
mod shadowing;

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::math::DVec2;
use rand::RngExt;
use rand_distr::Gamma;

pub use blocking::Obstacle;
pub use obstruction::BuildingLoss;
pub(super) use obstruction::{Obstruction, Suspects};
pub use propagation::{Fading, PathLoss};
pub use shadowing::Shadowing;

use super::curve::Curve;
use super::jammer::MAX_ATTACKERS;
use super::packet::{Airspace, Fate, Finished, Frame, Signals};
use super::tally::COUNTED_RANGE_M;
use super::units::{Db, Dbm, LOG2_RATIO_PER_DB};
use crate::road::buildings::Buildings;
use crate::sim::{CarId, Purpose, Seed, SimTime, Stream, falling_root};
use antennas::Antennas;
use blocking::Blocking;
use shades::{Levels, Shades};
use shadowing::Shadows;

/// Nothing is heard beyond this, whatever the path loss.
pub const MAX_REACH_M: f64 = 50_000.0;
/// A mean power is worked out through buildings up to this loss, at which it still fits an f32.
const MAX_BUILDING_LOSS_DB: f64 = 150.0;

/// The part of the radio's settings that describes the channel.
pub struct ChannelSettings {
    pub antenna_gain_dbi: f64,
    pub path_loss: PathLoss,
    pub shadowing: Shadowing,
    pub fading: Fading,
    /// Weaker signals do not even interfere.
    pub floor: Dbm,
    /// Weaker signals are neither decoded nor sensed by themselves.
    pub noticed: Dbm,
}

#[derive(Clone)]
pub(super) struct Channel {
    cars: usize,
    antennas: Antennas,
    /// The mean gain of both antennas and the path, by squared distance.
    gain: Curve,
    /// From far to near: a distance, and the highest mean gain from there outward.
    envelope: Vec<(f64, f64)>,
    /// A gain of fading and shadowing that hardly any frame exceeds.
    peak_gain: f64,
    floor_mw: f64,
    /// The last power that was sent, in mW, and its reach.
    last_reach: (Dbm, f32, f64),
    /// Antennas whose links have a higher path-loss exponent, and by how much.
    obstructed: BTreeMap<CarId, f32>,
    blocking: Option<Blocking>,
    path_loss: PathLoss,
    shades: Option<Shades>,
    /// A weaker mean power is hardly ever decoded or sensed.
    noticed_mw: f32,
    shadows: Shadows,
    shadow_streams: Vec<Stream>,
    fading: Option<Gamma<f32>>,
    fading_streams: Vec<Stream>,
    spare: Vec<Signals>,
}

impl Channel {
    pub fn new(settings: &ChannelSettings, cars: usize, seed: Seed) -> Self {
        let antennas = cars + MAX_ATTACKERS;
        let gain = |distance_m: f64| {
            Db(2.0 * settings.antenna_gain_dbi - settings.path_loss.loss(distance_m).0).ratio()
        };
        let distances_m =
            std::iter::successors(Some(MAX_REACH_M), |&far_m| Some(far_m * 0.99).filter(|&m| m >= 1.0));
        let envelope = distances_m.scan(0.0, |highest: &mut f64, distance_m| {
            *highest = highest.max(gain(distance_m));
            Some((distance_m, *highest))
        });
        let fading = match settings.fading {
            Fading::Off => None,
            Fading::Nakagami { m } => Gamma::new(m as f32, 1.0 / m as f32).ok(),
        };
        let heard_gain =
            |squared_m2: f64| if squared_m2 < MAX_REACH_M.powi(2) { gain(squared_m2.sqrt()) } else { 0.0 };
        let sigma_db = settings.shadowing.sigma_db() * settings.path_loss.hidden_shadowing();
        let peak_gain = settings.fading.peak_gain() * Db(3.1 * sigma_db).ratio();
        Self {
            cars,
            antennas: Antennas::new(cars, MAX_ATTACKERS),
            gain: Curve::new(1.0, 1.1 * MAX_REACH_M.powi(2) as f32, heard_gain),
            envelope: envelope.collect(),
            peak_gain,
            floor_mw: settings.floor.milliwatts(),
            last_reach: (Dbm(f64::NAN), 0.0, 0.0),
            obstructed: BTreeMap::new(),
            blocking: settings.path_loss.has_vehicle_blocking().then(|| Blocking::new(antennas)),
            path_loss: settings.path_loss,
            shades: None,
            noticed_mw: (settings.noticed.milliwatts() / peak_gain) as f32,
            shadows: Shadows::new(settings.shadowing, antennas),
            shadow_streams: seed.streams(antennas, Purpose::Shadowing),
            fading,
            fading_streams: seed.streams(antennas, Purpose::Fading),
            spare: Vec::new(),
        }
    }

    pub fn place_buildings(&mut self, buildings: &Arc<Buildings>, loss: BuildingLoss) {
        let obstruction = Obstruction::new(buildings, loss, self.path_loss);
        self.shades =
            obstruction.map(|found| Shades::new(found, loss.far_hold, self.antennas.positions.len()));
    }

    pub fn place(&mut self, car: CarId, position: DVec2) {
        self.antennas.place(car, position);
    }

    pub fn place_attacker(&mut self, attacker: usize, position: Option<DVec2>) {
        self.antennas.place_attacker(CarId::from_index(self.cars + attacker), position);
    }

    pub fn place_obstacle(&mut self, car: CarId, obstacle: Option<Obstacle>) {
        match (&mut self.blocking, obstacle) {
            (Some(blocking), Some(obstacle)) => blocking.place(car, obstacle),
            (Some(blocking), None) => blocking.remove(car),
            (None, _) => {}
        }
    }

    pub fn switch(&mut self, car: CarId, on: bool) {
        self.antennas.switch(car, on);
    }

    pub fn obstruct(&mut self, antenna: CarId, extra_exponent: f64) {
        self.obstructed.insert(antenna, extra_exponent as f32);
        self.obstructed.retain(|_, extra| *extra > 0.0);
    }

    /// How far the mean power stays above a level, under a higher path-loss exponent.
    pub fn obstructed_range_m(&self, power: Dbm, level: Dbm, extra_exponent: f64) -> f64 {
        falling_root(1.0, MAX_REACH_M, |distance_m| {
            f64::from(self.gain.at(distance_m.powi(2) as f32)) / distance_m.powf(extra_exponent)
                - Db(level.0 - power.0).ratio()
        })
    }

    /// Without fading, shadowing or any vehicle in the way.
    pub fn mean_power_mw(&self, sender: CarId, receiver: CarId, power: Dbm) -> f32 {
        let distance_m = self.distance_m(sender, receiver);
        let extras = [sender, receiver].into_iter().filter_map(|antenna| self.obstructed.get(&antenna));
        let mut open_mw = power.milliwatts() as f32 * self.gain.at(distance_m.powi(2));
        if let Some(Shades { obstruction, .. }) = &self.shades {
            let ends = [sender, receiver].map(|end| self.antennas.positions[end.index()]);
            let loss_db = obstruction.shade(ends, MAX_BUILDING_LOSS_DB, &mut Suspects::default()).db();
            open_mw *= Db(-loss_db.min(MAX_BUILDING_LOSS_DB)).ratio() as f32;
        }
        extras.fold(open_mw, |power_mw, &extra| power_mw * distance_m.max(1.0).powf(-extra))
    }

    pub fn distance_m(&self, one: CarId, other: CarId) -> f32 {
        self.antennas.positions[one.index()].distance(self.antennas.positions[other.index()]) as f32
    }

    pub fn range_m(&self, power: Dbm, level: Dbm) -> f64 {
        self.range_of_gain_m(Db(level.0 - power.0).ratio())
    }

    /// The distance beyond which the mean gain stays below this, rounded up by at most 1 %.
    fn range_of_gain_m(&self, least_gain: f64) -> f64 {
        self.envelope[self.envelope.partition_point(|&(_, gain)| gain < least_gain).saturating_sub(1)].0
    }

    /// A frame's power at every antenna that it can reach or that statistics count.
    /// Each signal starts as [`Fate::Weak`].
    pub fn propagate(&mut self, sender: CarId, power: Dbm) -> Signals {
        if power != self.last_reach.0 {
            let reach_m = self.range_of_gain_m(self.floor_mw / (power.milliwatts() * self.peak_gain));
            self.last_reach = (power, power.milliwatts() as f32, reach_m.max(COUNTED_RANGE_M));
        }
        let (_, power_mw, reach_m) = self.last_reach;
        let mut signals = self.spare.pop().unwrap_or_default();
        let cars = self.antennas.around(sender, reach_m, &mut signals);
        signals.powers_mw.clear();
        self.gain.at_each(&signals.distances_m, power_mw, &mut signals.powers_mw);
        for (&antenna, &extra) in &self.obstructed {
            let own = signals.index_of(antenna).map_or(0..0, |index| index..index + 1);
            for index in if antenna == sender { 0..signals.cars.len() } else { own } {
                signals.powers_mw[index] *= signals.distances_m[index].max(1.0).powf(-extra / 2.0);
            }
        }
        self.vary(sender, &mut signals);
        let floor_mw = self.floor_mw as f32;
        signals.powers_mw.iter_mut().for_each(|mw| *mw = if *mw < floor_mw { 0.0 } else { *mw });
        complete(&mut signals, cars, Fate::Weak);
        signals
    }

    fn vary(&mut self, sender: CarId, signals: &mut Signals) {
        let least_mw = (self.floor_mw / self.peak_gain) as f32;
        let (positions, stream) = (&self.antennas.positions, &mut self.shadow_streams[sender.index()]);
        if let Some(shades) = &mut self.shades {
            // A jammer's noise may last, and spoils frames from far away.
            let noticed_mw = if sender.index() < self.cars { self.noticed_mw } else { 0.0 };
            shades.weaken(sender, signals, Levels { least_mw, noticed_mw }, &self.antennas);
        }
        if self.blocking.is_some() || self.shadows.model != Shadowing::Off {
            for (&car, power_mw) in
                signals.cars.iter().zip(&mut signals.powers_mw).filter(|(_, mw)| **mw >= least_mw)
            {
                let is_hidden = self
                    .shades
                    .as_ref()
                    .is_some_and(|shades| shades.is_hidden([sender, car], &self.antennas));
                let ends = [sender, car].map(|end| (end, positions[end.index()]));
                let blocking = self.blocking.as_mut().filter(|_| !is_hidden);
                let mut loss_db = blocking.map_or(0.0, |blocking| blocking.draw_loss_db(ends, stream) as f32);
                if self.shadows.model != Shadowing::Off {
                    let spread = if is_hidden { self.path_loss.hidden_shadowing() as f32 } else { 1.0 };
                    loss_db += spread * self.shadows.draw_loss_db([sender, car], &self.antennas, stream);
                }
                *power_mw *= (-loss_db * LOG2_RATIO_PER_DB).exp2();
            }
        }
        if let Some(gain) = self.fading {
            let stream = &mut self.fading_streams[sender.index()];
            signals.powers_mw.iter_mut().for_each(|power_mw| *power_mw *= stream.sample(gain));
        }
    }

    /// At least every other car within `range_m`, without a power.
    pub fn audience(&mut self, sender: CarId, range_m: f64, fate: Fate) -> Signals {
        let mut signals = self.spare.pop().unwrap_or_default();
        let cars = self.antennas.around(sender, range_m, &mut signals);
        signals.powers_mw.clear();
        signals.powers_mw.resize(signals.cars.len(), 0.0);
        complete(&mut signals, cars, fate);
        signals
    }

    /// The outcome of a frame that never got onto the air.
    pub fn unsent<P>(&mut self, frame: Frame<P>, at: SimTime) -> Finished<P> {
        let signals = self.audience(frame.packet.sender, COUNTED_RANGE_M, Fate::Unsent);
        Finished { frame, air: Airspace::whole_channel(at, at), signals }
    }

    pub fn blank(&mut self) -> Signals {
        let mut signals = self.spare.pop().unwrap_or_default();
        signals.clear();
        signals
    }

    /// Takes a list back, so that frames need no allocation.
    pub fn recycle(&mut self, signals: Signals) {
        self.spare.push(signals);
    }
}

/// Turns squared distances into distances, and gives every signal its first fate.
fn complete(signals: &mut Signals, cars: usize, fate: Fate) {
    signals.distances_m[..cars].iter_mut().for_each(|distance| *distance = distance.sqrt());
    signals.distances_m[cars..].fill(f32::INFINITY);
    signals.fates.clear();
    signals.fates.resize(signals.cars.len(), fate);
}
