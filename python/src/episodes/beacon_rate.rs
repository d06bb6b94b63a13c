//! An agent chooses how often a leader sends its beacons. docs/learning.md defines the observation and the reward.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use convoy::{BeaconDecision, BeaconInput, Beaconing, CallbackResult, CarId, Mode, Simulation};
use pyo3::prelude::*;
use rand::RngExt;

use super::task::{Chance, Episode, Feature, Outcome, RandomLeader, Task, refuse_action};
use crate::errors::Failure;
use crate::run::Run;

const STEP_S: f64 = 1.0;
const RATES_HZ: [f64; 5] = [1.0, 2.0, 5.0, 10.0, 20.0];
const FIRST_HZ: f64 = 10.0;
/// Every rate's period is a multiple of this.
const TICK_S: f64 = 0.05;
/// The other users of the channel send frames of a beacon's size.
const LOAD_BYTES: u32 = 200;
const SENDER: CarId = CarId(0);
const LISTENER: CarId = CarId(1);

const FEATURES: [Feature; 5] = [
    ("speed_mps", 0.0, 100.0),
    ("accel_mps2", -15.0, 15.0),
    ("busy_ratio", 0.0, 1.0),
    ("neighbours", 0.0, 1_000.0),
    ("beacon_hz", 0.0, 20.0),
];

#[derive(Clone, Copy, FromPyObject)]
pub struct BeaconRate {
    /// The position error that weighs as much as one beacon a second on a channel that is always busy.
    price_m: f64,
    /// The most packets a second that the channel's other users send.
    max_load_hz: f64,
    speeds_mps: Option<(f64, f64)>,
}

/// What the agent and the policy in its car tell each other.
#[derive(Clone, Copy, Default)]
struct Dial {
    hz: f64,
    /// When the policy last woke, and for how long the channel had been busy by then.
    reading: (f64, f64),
}

#[derive(Clone)]
struct Agent {
    dial: Arc<Mutex<Dial>>,
    sent_s: f64,
}

fn lock(dial: &Mutex<Dial>) -> MutexGuard<'_, Dial> {
    dial.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Beaconing for Agent {
    fn wake(&mut self, input: &mut BeaconInput) -> CallbackResult<BeaconDecision> {
        let mut dial = lock(&self.dial);
        dial.reading = (input.time_s, input.busy_s);
        let period_s = 1.0 / dial.hz;
        if input.time_s - self.sent_s < period_s - TICK_S / 2.0 {
            return Ok(BeaconDecision::wait(TICK_S));
        }
        self.sent_s = input.time_s;
        Ok(BeaconDecision::send(input.full_power_dbm, TICK_S).with_intervals(period_s, period_s))
    }

    fn uses_busy_time(&self) -> bool {
        true
    }
}

struct Playing {
    task: BeaconRate,
    leader: RandomLeader,
    dial: Arc<Mutex<Dial>>,
    busy_ratio: f64,
}

impl Task for BeaconRate {
    fn agents(&self) -> usize {
        1
    }

    fn features(&self) -> &'static [Feature] {
        &FEATURES
    }

    fn check(&self, actions: &[f64]) -> Result<(), Failure> {
        let is_index = |action: &f64| (0..RATES_HZ.len()).any(|index| index as f64 == *action);
        match actions.iter().find(|action| !is_index(action)) {
            Some(action) => Err(refuse_action(SENDER.0, &format!("is {action}, and not one of 0 to 4"))),
            None => Ok(()),
        }
    }

    /// A first second passes, so that the agent starts with a busy ratio.
    fn begin(&self, run: &mut Run, chance: Chance) -> Result<Box<dyn Episode>, Failure> {
        let dial = Arc::<Mutex<Dial>>::default();
        run.simulation
            .set_car_beaconing(SENDER, Agent { dial: Arc::clone(&dial), sent_s: f64::NEG_INFINITY })?;
        let leader = RandomLeader::new(chance, self.speeds_mps);
        let mut playing = Playing { task: *self, leader, dial, busy_ratio: 0.0 };
        playing.draw_load(&mut run.simulation)?;
        playing.send_at(FIRST_HZ, run)?;
        Ok(Box::new(playing))
    }
}

/// How well the listener knows the sender's place at an instant.
#[derive(Clone, Copy)]
struct Tracking {
    time_s: f64,
    error_m: f64,
    /// Of the newest beacon.
    age_s: f64,
    speed_mps: f64,
}

impl Tracking {
    /// Before any beacon, the listener knows where the sender started.
    fn of(simulation: &Simulation) -> Result<Self, Failure> {
        let truth = simulation.snapshot().cars[SENDER.0 as usize];
        let (error_m, age_s) = match simulation.control_input(LISTENER)?.predecessor {
            Some(heard) => ((truth.x_m - heard.x_m).hypot(truth.y_m - heard.y_m), heard.age_s),
            None => (truth.odometer_m, f64::INFINITY),
        };
        Ok(Self { time_s: truth.time_s, error_m, age_s, speed_mps: truth.speed_mps })
    }

    /// The error falls where a beacon came within the step. Samples alone would depend on the beacons' phase.
    fn error_m_s_until(self, later: Self) -> f64 {
        let span_s = later.time_s - self.time_s;
        let (new_s, old_s) = (later.age_s, span_s - later.age_s);
        // No beacon came, or it was made before the step.
        if old_s <= 0.0 {
            return span_s
                * (later.error_m - (self.speed_mps + later.speed_mps) / 2.0 * span_s / 2.0).max(0.0);
        }
        old_s * (self.error_m + self.speed_mps * old_s / 2.0) + new_s * later.error_m / 2.0
    }
}

impl Playing {
    fn draw_load(&mut self, simulation: &mut Simulation) -> Result<(), Failure> {
        let hz = (self.task.max_load_hz * self.leader.chance.random::<f64>()).round();
        let command = match hz > 0.0 {
            true => {
                format!("Attack(attack: Flood(hz: {hz}, bytes: {LOAD_BYTES}), place: Beside(car: {SENDER}))")
            }
            false if self.task.max_load_hz > 0.0 => "EndAttack()".to_owned(),
            false => return Ok(()),
        };
        Ok(simulation.send(command.parse()?)?)
    }

    /// Plays one step, and returns the mean distance between the sender and where its follower last heard it.
    fn send_at(&mut self, hz: f64, run: &mut Run) -> Result<f64, Failure> {
        lock(&self.dial).hz = hz;
        let (before, start_s) = (lock(&self.dial).reading, run.simulation.time_s());
        let (mut error_m_s, mut last) = (0.0, Tracking::of(&run.simulation)?);
        run.advance(STEP_S, |simulation| {
            let now = Tracking::of(simulation)?;
            error_m_s += std::mem::replace(&mut last, now).error_m_s_until(now);
            Ok(())
        })?;
        let after = lock(&self.dial).reading;
        if after.0 > before.0 {
            self.busy_ratio = (after.1 - before.1) / (after.0 - before.0);
        }
        Ok(error_m_s / (last.time_s - start_s))
    }
}

impl Episode for Playing {
    fn step(&mut self, run: &mut Run, actions: &[f64], outcome: &mut Outcome) -> Result<(), Failure> {
        if self.leader.drive(&mut run.simulation)? {
            self.draw_load(&mut run.simulation)?;
        }
        let hz = RATES_HZ[actions[0] as usize];
        let error_m = self.send_at(hz, run)?;
        outcome.rewards[0] = -error_m - self.task.price_m * hz * self.busy_ratio;
        outcome.has_collided = run.simulation.snapshot().cars[SENDER.0 as usize].mode == Mode::Crashed;
        Ok(())
    }

    fn observe(&self, simulation: &Simulation, observations: &mut Vec<f64>) -> Result<(), Failure> {
        let input = simulation.control_input(SENDER)?;
        let neighbours = input.neighbours().len() as f64;
        observations.extend([
            input.speed_mps,
            input.accel_mps2,
            self.busy_ratio,
            neighbours,
            lock(&self.dial).hz,
        ]);
        Ok(())
    }
}
