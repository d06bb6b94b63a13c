//! A run as a Python object.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Mutex, TryLockError};

use convoy::{CarId, Command};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyTraverseError, PyVisit};

use crate::columns::{CarTable, EventRow, event_row, json};
use crate::errors::{Failure, Signals, exception, invalid, raise_pending};
use crate::overview::{Instant, Overview};
use crate::run::{History, Run, Watchers};
use crate::scenario::Scenario;
use crate::slots::{self, Code, PythonApplication, PythonBeaconing, PythonController, Slot, View};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Seat {
    Controller(u32),
    Beaconing(u32),
    Application(usize),
}

struct State {
    run: Run,
    /// The objects that were installed by hand. Only this run holds these `Code`s.
    installed: BTreeMap<Seat, Code>,
    scenario_has_python: bool,
}

#[pyclass(frozen, module = "convoy._native")]
pub struct Simulation(Mutex<Option<State>>);

impl Simulation {
    /// Waiting for the lock would hang a callback that calls its own run.
    fn with<T>(&self, act: impl FnOnce(&mut State) -> Result<T, Failure>) -> Result<T, Failure> {
        let refuse = |text| Python::attach(|py| exception(py, "ConvoyError", text, None, None));
        let mut state = self.0.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => refuse(
                "the simulation is in the middle of a step\n  help: a callback may use only what it is given, and \
                 each thread needs a simulation of its own",
            ),
            TryLockError::Poisoned(_) => refuse("a bug in Convoy has stopped this simulation"),
        })?;
        let outcome = act(state.as_mut().ok_or_else(|| refuse("this simulation has been collected"))?)?;
        raise_pending().map(|()| outcome)
    }

    fn advance_with(
        &self,
        py: Python,
        span_s: f64,
        mut each: impl FnMut(&convoy::Simulation) + Send,
    ) -> Result<(), Failure> {
        self.with(|State { run, installed, scenario_has_python }| {
            let mut signals = Signals::default();
            let mut advance = || {
                run.advance(span_s, |simulation| {
                    each(simulation);
                    signals.check()
                })
            };
            // Beside a busy thread, every callback would wait some milliseconds for the GIL.
            if *scenario_has_python || !installed.is_empty() { advance() } else { py.detach(advance) }
        })
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(
        scenario: &Scenario,
        applications: Vec<(String, Bound<PyAny>, Bound<PyAny>)>,
        record: Option<PathBuf>,
        history: Option<Vec<String>>,
    ) -> Result<Self, Failure> {
        let (mut simulation, mut installed) = (convoy::Simulation::new(&scenario.checked), BTreeMap::new());
        for (index, (name, object, traits)) in applications.into_iter().enumerate() {
            let code = Code::installed(object);
            simulation.add_application(&name, PythonApplication::new(code.clone(), &traits)?)?;
            installed.insert(Seat::Application(index), code);
        }
        let history = history.map(|columns| CarTable::new(&columns)).transpose()?;
        let mut watchers = Watchers::recording(record, &scenario.checked)?;
        watchers.overview = Some(Overview::default());
        watchers.history = history.map(|cars| History { cars, events: Vec::new() });
        let run = Run::start(simulation, watchers)?;
        raise_pending()?;
        Ok(Self(Mutex::new(Some(State { run, installed, scenario_has_python: scenario.has_python }))))
    }

    fn fork(&self, memo: Py<PyDict>) -> Result<Self, Failure> {
        self.with(|State { run, installed, scenario_has_python }| {
            let (run, installed) = slots::forking(memo, || (run.fork(), installed.clone()));
            Ok(Self(Mutex::new(Some(State {
                run: run?,
                installed,
                scenario_has_python: *scenario_has_python,
            }))))
        })
    }

    fn time_s(&self) -> Result<f64, Failure> {
        self.with(|state| Ok(state.run.simulation.time_s()))
    }

    fn is_finished(&self) -> Result<bool, Failure> {
        self.with(|state| Ok(state.run.simulation.is_finished()))
    }

    fn advance(&self, py: Python, span_s: f64) -> Result<Vec<EventRow>, Failure> {
        // The difference of two equal times may have been rounded to below 0, by less than the clock's tick.
        let span_s = if (-1e-9..0.0).contains(&span_s) { 0.0 } else { span_s };
        let mut events = Vec::new();
        self.advance_with(py, span_s, |simulation| events.extend(simulation.events().iter().map(event_row)))?;
        Ok(events)
    }

    fn finish(&self, py: Python) -> Result<(), Failure> {
        self.advance_with(py, f64::INFINITY, |_| ())
    }

    fn send(&self, command: &str) -> Result<(), Failure> {
        self.with(|state| Ok(state.run.simulation.send(command.parse()?)?))
    }

    fn drive(&self, car: u32, accel_mps2: Option<f64>, lane: Option<u32>) -> Result<(), Failure> {
        self.with(|state| {
            Ok(state.run.simulation.send(Command::Drive { car: CarId(car), accel_mps2, lane })?)
        })
    }

    fn view(&self, car: u32) -> Result<View, Failure> {
        self.with(|state| Ok(View::of(&state.run.simulation.control_input(CarId(car))?)))
    }

    fn set_controller(
        &self,
        cars: Vec<u32>,
        object: Bound<PyAny>,
        traits: Bound<PyAny>,
    ) -> Result<(), Failure> {
        let code = Code::installed(object);
        let controller = PythonController::new(code.clone(), &traits)?;
        self.with(|State { run, installed, .. }| {
            for car in cars {
                run.simulation.set_vehicle_controller(CarId(car), controller.clone())?;
                installed.insert(Seat::Controller(car), code.clone());
            }
            Ok(())
        })
    }

    fn set_beacon_policy(&self, car: u32, object: Bound<PyAny>, traits: Bound<PyAny>) -> Result<(), Failure> {
        let code = Code::installed(object);
        let policy = PythonBeaconing::new(code.clone(), &traits)?;
        self.with(|State { run, installed, .. }| {
            run.simulation.set_car_beaconing(CarId(car), policy)?;
            installed.insert(Seat::Beaconing(car), code);
            Ok(())
        })
    }

    /// The controllers and the beacon policies by car, and the applications in order.
    fn installed(&self, py: Python) -> Result<(ByCar, ByCar, Vec<Py<PyAny>>), Failure> {
        self.with(|state| {
            let mut all = (ByCar::new(), ByCar::new(), Vec::new());
            for (seat, code) in &state.installed {
                let object = code.object().clone_ref(py);
                match *seat {
                    Seat::Controller(car) => _ = all.0.insert(car, object),
                    Seat::Beaconing(car) => _ = all.1.insert(car, object),
                    Seat::Application(_) => all.2.push(object),
                }
            }
            Ok(all)
        })
    }

    fn cars<'py>(&self, py: Python<'py>, columns: Vec<String>) -> Result<Bound<'py, PyDict>, Failure> {
        let mut table = CarTable::new(&columns)?;
        table.extend(self.with(|state| Ok(state.run.simulation.snapshot()))?.cars.iter());
        Ok(table.into_dict(py)?)
    }

    fn history<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>, Failure> {
        Ok(self.with(|state| Ok(state.history()?.cars.clone()))?.into_dict(py)?)
    }

    fn events(&self) -> Result<Vec<EventRow>, Failure> {
        self.with(|state| Ok(state.history()?.events.clone()))
    }

    fn overview(&self) -> Result<Vec<Instant>, Failure> {
        self.with(|State { run: Run { simulation, watchers }, .. }| {
            Ok(watchers.overview.iter().flat_map(|overview| overview.until(&simulation.snapshot())).collect())
        })
    }

    fn summary(&self) -> Result<String, Failure> {
        self.with(|state| Ok(json(&state.run.simulation.summary())))
    }

    fn close(&self) -> Result<(), Failure> {
        self.with(|state| Ok(state.run.watchers.close()?))
    }

    /// An installed object often refers back to its simulation.
    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        let Ok(state) = self.0.try_lock() else { return Ok(()) };
        let mut seen = BTreeSet::new();
        let codes = state.iter().flat_map(|state| state.installed.values());
        codes.filter(|code| seen.insert(code.address())).try_for_each(|code| visit.call(code.object()))
    }

    fn __clear__(&self) {
        let state = self.0.try_lock().ok().and_then(|mut state| state.take());
        drop(state);
    }
}

type ByCar = BTreeMap<u32, Py<PyAny>>;

impl State {
    fn history(&self) -> Result<&History, Failure> {
        let lack = || invalid("this simulation keeps no history\n  help: make it with `history=True`");
        self.run.watchers.history.as_ref().ok_or_else(lack)
    }
}
