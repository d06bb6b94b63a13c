//! What every learning task has, and the leader that they share.

use convoy::{CarId, Command, Simulation};
use pyo3::prelude::*;
use rand::RngExt;

use crate::errors::{Failure, exception};
use crate::run::Run;

pub type Chance = rand_xoshiro::Xoshiro256PlusPlus;

/// An entry of an observation: its name, and the bounds that it is kept within.
pub type Feature = (&'static str, f64, f64);

const HOLD_S: std::ops::Range<f64> = 4.0..12.0;
const ACCEL_MPS2: std::ops::Range<f64> = 0.5..2.5;

#[derive(Default)]
pub struct Outcome {
    /// Agent by agent.
    pub observations: Vec<f64>,
    pub rewards: Vec<f64>,
    pub has_collided: bool,
}

pub trait Task: Send + Sync {
    fn agents(&self) -> usize;

    fn features(&self) -> &'static [Feature];

    /// Refuses actions that cannot be carried out.
    fn check(&self, actions: &[f64]) -> Result<(), Failure>;

    fn begin(&self, run: &mut Run, chance: Chance) -> Result<Box<dyn Episode>, Failure>;
}

pub trait Episode: Send + Sync {
    /// Sets the rewards, and whether cars have collided.
    fn step(&mut self, run: &mut Run, actions: &[f64], outcome: &mut Outcome) -> Result<(), Failure>;

    /// Adds what each agent's car has sensed and heard, and nothing else.
    fn observe(&self, simulation: &Simulation, observations: &mut Vec<f64>) -> Result<(), Failure>;
}

pub fn refuse_action(car: u32, cause: &str) -> Failure {
    let text = format!("the action of car {car} {cause}");
    Python::attach(|py| exception(py, "InvalidInputError", &text, None, Some(car))).into()
}

/// Gives car 0 a new speed to make for every few seconds.
pub struct RandomLeader {
    pub chance: Chance,
    /// Without them, the leader keeps to the scenario's profile.
    speeds_mps: Option<(f64, f64)>,
    next_s: f64,
}

impl RandomLeader {
    pub fn new(mut chance: Chance, speeds_mps: Option<(f64, f64)>) -> Self {
        Self { next_s: chance.random_range(0.0..HOLD_S.start), chance, speeds_mps }
    }

    /// Returns whether a change was due.
    pub fn drive(&mut self, simulation: &mut Simulation) -> Result<bool, Failure> {
        if simulation.time_s() < self.next_s {
            return Ok(false);
        }
        self.next_s += self.chance.random_range(HOLD_S);
        if let Some((least_mps, most_mps)) = self.speeds_mps {
            let speed_mps = least_mps + (most_mps - least_mps) * self.chance.random::<f64>();
            let accel_mps2 = self.chance.random_range(ACCEL_MPS2);
            simulation.send(Command::SetSpeed { car: CarId(0), speed_mps, accel_mps2 })?;
        }
        Ok(true)
    }
}
