//! A simulation, with all that watches it step by step.

use std::path::PathBuf;

use convoy::{Error, Mode, Overwrite, Recorder, Scenario, Simulation};

use crate::columns::{CarTable, EventRow, event_row};
use crate::errors::Failure;
use crate::overview::Overview;

const PERIODS_PER_S: f64 = 10.0;

/// The cars on the road in every control period, and every event.
#[derive(Clone)]
pub struct History {
    pub cars: CarTable,
    pub events: Vec<EventRow>,
}

#[derive(Default)]
pub struct Watchers {
    pub recorder: Option<Recorder>,
    pub overview: Option<Overview>,
    pub history: Option<History>,
}

impl Watchers {
    /// The caller has made sure that the file may be replaced.
    pub fn recording(path: Option<PathBuf>, scenario: &Scenario) -> Result<Self, Error> {
        let recorder = path.map(|path| Recorder::create(&path, scenario, Overwrite::Allowed)).transpose()?;
        Ok(Self { recorder, overview: None, history: None })
    }

    fn observe(&mut self, simulation: &Simulation) -> Result<(), Error> {
        self.recorder.iter_mut().try_for_each(|recorder| recorder.observe(simulation))?;
        if simulation.is_finished() {
            self.close()?;
        }
        self.history
            .iter_mut()
            .for_each(|history| history.events.extend(simulation.events().iter().map(event_row)));
        // The clock counts nanoseconds.
        let periods = simulation.time_s() * PERIODS_PER_S;
        let period = (periods + 0.5) as u64;
        let is_whole = (periods - period as f64).abs() < 5e-9;
        let overview = self.overview.as_mut().filter(|overview| is_whole && overview.wants(period));
        let history = self.history.as_mut().filter(|_| is_whole || simulation.is_finished());
        if overview.is_some() || history.is_some() {
            let snapshot = simulation.snapshot();
            overview.into_iter().for_each(|overview| overview.add(&snapshot));
            let present = snapshot.cars.iter().filter(|car| car.mode != Mode::Absent);
            history.into_iter().for_each(|history| history.cars.extend(present.clone()));
        }
        Ok(())
    }

    pub fn close(&mut self) -> Result<(), Error> {
        self.recorder.take().map_or(Ok(()), Recorder::finish)
    }
}

/// A recording that nobody closed is still written whole.
impl Drop for Watchers {
    fn drop(&mut self) {
        let _ = self.close();
    }
}

pub struct Run {
    pub simulation: Simulation,
    pub watchers: Watchers,
}

impl Run {
    pub fn start(simulation: Simulation, mut watchers: Watchers) -> Result<Self, Error> {
        watchers.observe(&simulation)?;
        Ok(Self { simulation, watchers })
    }

    /// The copy has no recorder.
    pub fn fork(&self) -> Result<Self, Error> {
        let Watchers { overview, history, .. } = &self.watchers;
        let watchers = Watchers { recorder: None, overview: overview.clone(), history: history.clone() };
        Ok(Self { simulation: self.simulation.fork()?, watchers })
    }

    pub fn advance(
        &mut self,
        span_s: f64,
        mut after_step: impl FnMut(&Simulation) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let outcome = self.simulation.advance_with(span_s, |simulation| {
            self.watchers.observe(simulation)?;
            after_step(simulation)
        });
        if matches!(&outcome, Err(Failure::Convoy(error)) if error.kind() == convoy::ErrorKind::Callback) {
            // The run is over, and its recording shows how it came to that.
            let _ = self.watchers.close();
        }
        outcome
    }
}
