//! Agents set the accelerations of followers. docs/learning.md defines the observation and the reward.

use convoy::{CarId, CarState, Command, HeardCar, Mode, Simulation, Spacing};
use pyo3::prelude::*;

use super::task::{Chance, Episode, Feature, Outcome, RandomLeader, Task, refuse_action};
use crate::errors::Failure;
use crate::run::Run;

const STEP_S: f64 = 0.1;
/// That of an action of 1.
const FULL_ACCEL_MPS2: f64 = 4.0;
const COLLISION_REWARD: f64 = -100.0;
/// Each of these alone halves a step's reward.
const GAP_ERROR_M: f64 = 2.0;
const SPEED_ERROR_MPS: f64 = 2.0;
const ACCEL_MPS2: f64 = 4.0;
const MAX_GAP_M: f64 = 150.0;
/// The age of a beacon that has never come, or is older.
const MAX_AGE_S: f64 = 5.0;

const FEATURES: [Feature; 13] = [
    ("speed_mps", 0.0, 100.0),
    ("accel_mps2", -15.0, 15.0),
    ("sees_ahead", 0.0, 1.0),
    ("gap_m", 0.0, MAX_GAP_M),
    ("gap_error_m", -MAX_GAP_M, MAX_GAP_M),
    ("opening_mps", -100.0, 100.0),
    ("ahead_accel_mps2", -15.0, 15.0),
    ("predecessor_age_s", 0.0, MAX_AGE_S),
    ("predecessor_opening_mps", -100.0, 100.0),
    ("predecessor_target_accel_mps2", -15.0, 15.0),
    ("leader_age_s", 0.0, MAX_AGE_S),
    ("leader_opening_mps", -100.0, 100.0),
    ("leader_target_accel_mps2", -15.0, 15.0),
];
/// The entries before those of the leader.
const PAIR_FEATURES: usize = 10;

#[derive(Clone, FromPyObject)]
pub struct Following {
    /// Each agent's car, and the last car of those from it backward whose mean reward the agent gets.
    agents: Vec<(u32, u32)>,
    hears_leader: bool,
    /// Whether the platoon's own controller drives, and the actions are ignored.
    is_autopilot: bool,
    speeds_mps: Option<(f64, f64)>,
    /// The wanted gap. A car's own depends on its controller and on its link, and the task's must not.
    standstill_m: f64,
    headway_s: f64,
}

struct Playing {
    task: Following,
    leader: RandomLeader,
    spacing: Spacing,
}

impl Task for Following {
    fn agents(&self) -> usize {
        self.agents.len()
    }

    fn features(&self) -> &'static [Feature] {
        &FEATURES[..if self.hears_leader { FEATURES.len() } else { PAIR_FEATURES }]
    }

    fn check(&self, actions: &[f64]) -> Result<(), Failure> {
        let faulty = self.agents.iter().zip(actions).find(|(_, action)| action.is_nan());
        faulty.map_or(Ok(()), |(&(car, _), _)| Err(refuse_action(car, "is NaN")))
    }

    fn begin(&self, _: &mut Run, chance: Chance) -> Result<Box<dyn Episode>, Failure> {
        let spacing = Spacing::new(self.standstill_m, self.headway_s);
        Ok(Box::new(Playing {
            task: self.clone(),
            leader: RandomLeader::new(chance, self.speeds_mps),
            spacing,
        }))
    }
}

impl Playing {
    /// From the true state, which the agent does not see.
    fn reward(&self, car: &CarState, predecessor: &CarState) -> f64 {
        if car.mode == Mode::Crashed {
            return COLLISION_REWARD;
        }
        car.gap_m.map_or(0.0, |gap_m| {
            let errors = [
                (gap_m - self.spacing.gap_m(car.speed_mps)) / GAP_ERROR_M,
                (predecessor.speed_mps - car.speed_mps) / SPEED_ERROR_MPS,
                car.accel_mps2 / ACCEL_MPS2,
            ];
            1.0 / (1.0 + errors.iter().map(|error| error * error).sum::<f64>())
        })
    }
}

impl Episode for Playing {
    fn step(&mut self, run: &mut Run, actions: &[f64], outcome: &mut Outcome) -> Result<(), Failure> {
        self.leader.drive(&mut run.simulation)?;
        for (&(car, _), action) in self.task.agents.iter().zip(actions).filter(|_| !self.task.is_autopilot) {
            let accel_mps2 = Some(action.clamp(-1.0, 1.0) * FULL_ACCEL_MPS2);
            run.simulation.send(Command::Drive { car: CarId(car), accel_mps2, lane: None })?;
        }
        run.advance(STEP_S, |_| Ok(()))?;
        let cars = run.simulation.snapshot().cars;
        for (reward, &(first, last)) in outcome.rewards.iter_mut().zip(&self.task.agents) {
            let pairs = cars[first as usize - 1..=last as usize].windows(2);
            *reward =
                pairs.map(|pair| self.reward(&pair[1], &pair[0])).sum::<f64>() / f64::from(last - first + 1);
        }
        outcome.has_collided = cars.iter().any(|car| car.platoon == Some(0) && car.mode == Mode::Crashed);
        Ok(())
    }

    fn observe(&self, simulation: &Simulation, observations: &mut Vec<f64>) -> Result<(), Failure> {
        for &(car, _) in &self.task.agents {
            let input = simulation.control_input(CarId(car))?;
            let (speed_mps, seen) = (input.speed_mps, input.ahead);
            let gap_m = seen.map_or(MAX_GAP_M, |seen| seen.gap_m);
            observations.extend([speed_mps, input.accel_mps2, seen.is_some().into(), gap_m]);
            observations.push(gap_m - self.spacing.gap_m(speed_mps));
            observations.extend(seen.map_or([0.0; 2], |seen| [seen.speed_mps - speed_mps, seen.accel_mps2]));
            let heard = |heard: Option<HeardCar>| match heard.filter(|heard| heard.age_s < MAX_AGE_S) {
                Some(heard) => [heard.age_s, heard.present_speed_mps() - speed_mps, heard.target_accel_mps2],
                None => [MAX_AGE_S, 0.0, 0.0],
            };
            observations.extend(heard(input.predecessor));
            if self.task.hears_leader {
                observations.extend(heard(input.leader));
            }
        }
        Ok(())
    }
}
