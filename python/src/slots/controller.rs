//! The controller slot.

use std::sync::atomic::{AtomicU64, Ordering};

use convoy::{CallbackResult, ControlInput, Needs, VehicleController};
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use super::code::{Code, Slot};
use super::views::{View, record, views};

record! {
    /// What a controller wants for the next 0.1 s, where one acceleration does not say it all.
    Action { accel_mps2: f64, to_mps2: Option<f64>, lane: Option<u32> }

    #[new]
    #[pyo3(signature = (accel_mps2, *, to_mps2 = None, lane = None))]
    fn new(accel_mps2: f64, to_mps2: Option<f64>, lane: Option<u32>) -> Self {
        Self { accel_mps2, to_mps2, lane }
    }
}

#[derive(FromPyObject)]
struct Traits {
    needs: String,
    is_batch: bool,
    is_function: bool,
    spacing: Option<(f64, f64)>,
    max_decel_mps2: Option<f64>,
    uses_neighbours: bool,
}

#[derive(Clone)]
pub struct PythonController {
    code: Code,
    needs: Needs,
    batch: Option<u64>,
    is_function: bool,
    spacing: Option<convoy::Spacing>,
    max_decel_mps2: Option<f64>,
    uses_neighbours: bool,
}

impl Slot for PythonController {
    fn new(code: Code, traits: &Bound<PyAny>) -> PyResult<Self> {
        static BATCHES: AtomicU64 = AtomicU64::new(0);
        let Traits { needs, is_batch, is_function, spacing, max_decel_mps2, uses_neighbours } =
            traits.extract()?;
        let needs = match needs.as_str() {
            "beacons_if_any" => Needs::BeaconsIfAny,
            "lidar" => Needs::Lidar,
            "predecessor" => Needs::Predecessor,
            "predecessor_and_leader" => Needs::PredecessorAndLeader,
            "sight" => Needs::Sight,
            "unassisted" => Needs::Unassisted,
            _ => return Err(PyValueError::new_err(format!("unknown needs `{needs}`"))),
        };
        let batch = is_batch.then(|| BATCHES.fetch_add(1, Ordering::Relaxed));
        let spacing = spacing.map(|(standstill_m, headway_s)| convoy::Spacing::new(standstill_m, headway_s));
        Ok(Self { code, needs, batch, is_function, spacing, max_decel_mps2, uses_neighbours })
    }
}

impl PythonController {
    /// `read` turns the answer into ours. Its error is Convoy's, which names the car.
    fn ask<T>(
        &mut self,
        question: impl for<'py> FnOnce(Python<'py>) -> PyResult<Bound<'py, PyAny>>,
        read: impl FnOnce(&Bound<PyAny>) -> CallbackResult<T>,
    ) -> CallbackResult<T> {
        let is_function = self.is_function;
        self.code.call(|object| {
            let (py, question) = (object.py(), (question(object.py())?,));
            let answer = if is_function {
                object.call1(question)
            } else {
                object.call_method1(intern!(py, "control"), question)
            };
            Ok(read(&answer?))
        })?
    }
}

fn action_of(answer: &Bound<PyAny>) -> CallbackResult<convoy::Action> {
    if let Ok(accel_mps2) = answer.cast_exact::<PyFloat>() {
        return Ok(convoy::Action::accel(accel_mps2.value()));
    }
    if let Ok(action) = answer.cast::<Action>() {
        let &Action { accel_mps2, to_mps2, lane } = action.get();
        let action = convoy::Action::ramp(accel_mps2, to_mps2.unwrap_or(accel_mps2));
        return Ok(lane.map_or(action, |lane| action.in_lane(lane)));
    }
    // A model's output is often an array of one element.
    let number = answer.extract().or_else(|_| answer.call_method0("item")?.extract());
    number.map(convoy::Action::accel).map_err(|_| {
        format!("it returned {answer:?}, which is neither an acceleration nor an `Action`").into()
    })
}

fn actions_of(answer: &Bound<PyAny>) -> CallbackResult<Vec<convoy::Action>> {
    if let Ok(accels_mps2) = answer.extract::<PyReadonlyArray1<f64>>() {
        return Ok(accels_mps2.as_array().iter().copied().map(convoy::Action::accel).collect());
    }
    let refusal = || format!("it returned {answer:?}, and not one acceleration for each car");
    // A dict would give its keys.
    let each =
        answer.try_iter().ok().filter(|_| !answer.hasattr("keys").unwrap_or(false)).ok_or_else(refusal)?;
    each.map(|answer| action_of(&answer?)).collect()
}

impl VehicleController for PythonController {
    fn control(&mut self, input: &ControlInput) -> CallbackResult<convoy::Action> {
        if self.batch.is_some() {
            return self.control_all(&[*input])?.pop().ok_or_else(|| "it gave no answer".into());
        }
        self.ask(|py| Ok(Bound::new(py, View::of(input))?.into_any()), action_of)
    }

    fn batch(&self) -> Option<u64> {
        self.batch
    }

    fn control_all(&mut self, inputs: &[ControlInput]) -> CallbackResult<Vec<convoy::Action>> {
        self.ask(|py| views(py, inputs), actions_of)
    }

    fn needs(&self) -> Needs {
        self.needs
    }

    fn uses_neighbours(&self) -> bool {
        self.uses_neighbours
    }

    fn own_spacing(&self, _length_m: f64) -> Option<convoy::Spacing> {
        self.spacing
    }

    fn max_decel_mps2(&self) -> Option<f64> {
        self.max_decel_mps2
    }
}
