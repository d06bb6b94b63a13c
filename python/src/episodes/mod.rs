//! The episodes of the learning environments. One environment, many side by side and a team of agents all use these,
//! so they cannot come to differ.

mod beacon_rate;
mod following;
mod task;

use std::path::PathBuf;

use convoy::{Command, Scenario, Simulation};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rand::SeedableRng;
use rayon::prelude::*;

use crate::columns::{CarTable, json};
use crate::errors::{Failure, invalid};
use crate::run::{Run, Watchers};
use beacon_rate::BeaconRate;
use following::Following;
use task::{Chance, Episode, Outcome, Task};

/// The observations and rewards of all agents of all episodes in one row each, and for each episode whether it has
/// ended in a collision or at its time limit.
type Outcomes<'py> = (
    Bound<'py, PyArray1<f32>>,
    Bound<'py, PyArray1<f64>>,
    Bound<'py, PyArray1<bool>>,
    Bound<'py, PyArray1<bool>>,
);

#[derive(Default)]
struct Place {
    playing: Option<(Run, Box<dyn Episode>)>,
    outcome: Outcome,
    /// The seed and the recording of an episode that is to start here in place of the next step.
    next: Option<(u64, Option<PathBuf>)>,
}

struct Rules {
    scenario: Scenario,
    /// Sent at the start of every episode.
    commands: Vec<Command>,
    task: Box<dyn Task>,
}

impl Place {
    fn play(&mut self, rules: &Rules, actions: Option<&[f64]>) -> Result<(), Failure> {
        if let Some((seed, record)) = self.next.take() {
            self.playing = None;
            let scenario = rules.scenario.clone().with_seed(seed);
            let mut run = Run::start(Simulation::new(&scenario), Watchers::recording(record, &scenario)?)?;
            rules.commands.iter().try_for_each(|command| run.simulation.send(command.clone()))?;
            let episode = rules.task.begin(&mut run, Chance::seed_from_u64(seed))?;
            self.outcome.rewards = vec![0.0; rules.task.agents()];
            self.outcome.has_collided = false;
            self.playing = Some((run, episode));
        } else if let (Some(actions), Some((run, episode))) = (actions, &mut self.playing) {
            episode.step(run, actions, &mut self.outcome)?;
            if self.outcome.has_collided {
                run.watchers.close()?;
            }
        }
        self.outcome.observations.clear();
        let Some((run, episode)) = &self.playing else { return Ok(()) };
        episode.observe(&run.simulation, &mut self.outcome.observations)
    }

    fn is_over(&self) -> bool {
        self.outcome.has_collided || self.playing.as_ref().is_none_or(|(run, _)| run.simulation.is_finished())
    }
}

#[pyclass(module = "convoy._native")]
pub struct Episodes {
    rules: Rules,
    places: Vec<Place>,
    threads: Option<rayon::ThreadPool>,
}

#[derive(FromPyObject)]
enum AnyTask {
    Following(Following),
    BeaconRate(BeaconRate),
}

impl Episodes {
    fn play<'py>(&mut self, py: Python<'py>, actions: Option<&[f64]>) -> Result<Outcomes<'py>, Failure> {
        let Self { rules, places, threads } = self;
        let agents = rules.task.agents();
        let play = |(index, place): (usize, &mut Place)| {
            place.play(rules, actions.map(|actions| &actions[index * agents..][..agents]))
        };
        py.detach(|| match threads {
            Some(threads) => threads.install(|| places.par_iter_mut().enumerate().try_for_each(play)),
            None => places.iter_mut().enumerate().try_for_each(play),
        })?;
        let features = rules.task.features().iter().cycle();
        let observations = places.iter().flat_map(|place| &place.outcome.observations).zip(features);
        Ok((
            PyArray1::from_iter(
                py,
                observations.map(|(value, &(_, low, high))| value.clamp(low, high) as f32),
            ),
            PyArray1::from_iter(py, places.iter().flat_map(|place| place.outcome.rewards.iter().copied())),
            PyArray1::from_iter(py, places.iter().map(|place| place.outcome.has_collided)),
            PyArray1::from_iter(
                py,
                places.iter().map(|place| place.is_over() && !place.outcome.has_collided),
            ),
        ))
    }

    fn run(&self, index: usize) -> Result<&Run, Failure> {
        let playing = self.places.get(index).and_then(|place| place.playing.as_ref());
        playing
            .map(|(run, _)| run)
            .ok_or_else(|| invalid("there is no such episode\n  help: call `reset` first"))
    }
}

#[pymethods]
impl Episodes {
    #[new]
    fn new(
        scenario: &crate::scenario::Scenario,
        commands: Vec<String>,
        task: AnyTask,
        count: usize,
        threads: usize,
    ) -> Result<Self, Failure> {
        let task: Box<dyn Task> = match task {
            AnyTask::Following(task) => Box::new(task),
            AnyTask::BeaconRate(task) => Box::new(task),
        };
        let commands = commands.iter().map(|command| command.parse()).collect::<Result<_, _>>()?;
        let rules = Rules { scenario: scenario.checked.clone(), commands, task };
        // A trial, so that a wrong command or car is refused now.
        Place { next: Some((0, None)), ..Place::default() }.play(&rules, None)?;
        let pool = || rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let threads = (threads > 1).then(pool).transpose().map_err(|error| invalid(&error.to_string()))?;
        Ok(Self { rules, places: std::iter::repeat_with(Place::default).take(count).collect(), threads })
    }

    /// The name and the bounds of each entry of an observation.
    fn features(&self) -> Vec<task::Feature> {
        self.rules.task.features().to_vec()
    }

    /// Makes the next `reset` or `step` start a new episode in one place.
    fn renew(&mut self, index: usize, seed: u64, record: Option<PathBuf>) {
        self.places
            .iter_mut()
            .skip(index)
            .take(1)
            .for_each(|place| place.next = Some((seed, record.clone())));
    }

    fn reset<'py>(&mut self, py: Python<'py>) -> Result<Outcomes<'py>, Failure> {
        self.play(py, None)
    }

    fn step<'py>(
        &mut self,
        py: Python<'py>,
        actions: PyReadonlyArray1<f64>,
    ) -> Result<Outcomes<'py>, Failure> {
        let (actions, agents) = (actions.as_array().to_vec(), self.rules.task.agents());
        if actions.len() != agents * self.places.len() {
            let wanted = agents * self.places.len();
            return Err(invalid(&format!("there are {} actions, and {wanted} are needed", actions.len())));
        }
        // No episode moves unless all can.
        for (place, actions) in
            self.places.iter().zip(actions.chunks(agents)).filter(|(place, _)| place.next.is_none())
        {
            if place.is_over() {
                return Err(invalid("the episode is over, or has not begun\n  help: call `reset` first"));
            }
            self.rules.task.check(actions)?;
        }
        self.play(py, Some(&actions))
    }

    fn summary(&self, index: usize) -> Result<String, Failure> {
        Ok(json(&self.run(index)?.simulation.summary()))
    }

    fn cars<'py>(&self, py: Python<'py>, index: usize) -> Result<Bound<'py, PyDict>, Failure> {
        let mut table = CarTable::new(&[])?;
        table.extend(self.run(index)?.simulation.snapshot().cars.iter());
        Ok(table.into_dict(py)?)
    }

    fn close(&mut self) -> Result<(), Failure> {
        let mut runs = self.places.iter_mut().filter_map(|place| place.playing.as_mut());
        Ok(runs.try_for_each(|(run, _)| run.watchers.close())?)
    }
}
