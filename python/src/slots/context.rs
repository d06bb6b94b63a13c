//! What a Python application can see and do while it is being called.

use convoy::{AccessCategory, Advice, CallbackResult, CarId, Direction, Transmission};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use scoped_tls_hkt::scoped_thread_local;

use super::code::deep_copy;
use super::views::{HeardCar, SeenCar, heard_cars, record};
use crate::errors::exception;

/// Hides the lifetime of Convoy's context, which a Python object cannot have.
trait Lend {
    fn lend(&mut self, borrower: &mut dyn FnMut(&mut convoy::AppContext));
}

impl Lend for convoy::AppContext<'_> {
    fn lend(&mut self, borrower: &mut dyn FnMut(&mut convoy::AppContext)) {
        borrower(self);
    }
}

scoped_thread_local!(static mut CONTEXT: for<'a> &'a mut dyn Lend);

/// Makes the context's methods work during a call.
pub fn lending<T>(context: &mut convoy::AppContext, call: impl FnOnce(AppContext) -> T) -> T {
    CONTEXT.set(context, || call(AppContext))
}

/// A refusal is an exception that names the node.
fn with_context<T>(
    py: Python,
    node: Option<Node>,
    act: impl FnOnce(&mut convoy::AppContext) -> CallbackResult<T>,
) -> PyResult<T> {
    let (mut act, mut outcome) = (Some(act), None);
    if CONTEXT.is_set() {
        CONTEXT.with(|context| context.lend(&mut |context| outcome = act.take().map(|act| act(context))));
    }
    let outcome =
        outcome.ok_or_else(|| PyRuntimeError::new_err("this works only while the application is called"))?;
    outcome.map_err(|error| {
        let text = node.map_or_else(|| error.to_string(), |node| format!("{}: {error}", node.__str__()));
        exception(py, "CallbackError", &text, None, node.and_then(|node| node.car()))
    })
}

/// A car or a roadside unit. It can be a key of a dict.
#[pyclass(frozen, eq, ord, hash, from_py_object, module = "convoy")]
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub convoy::Node);

#[pymethods]
impl Node {
    #[new]
    #[pyo3(signature = (car = None, unit = None))]
    fn new(car: Option<u32>, unit: Option<usize>) -> PyResult<Self> {
        match (car, unit) {
            (Some(car), None) => Ok(Self(convoy::Node::Car(CarId(car)))),
            (None, Some(unit)) => Ok(Self(convoy::Node::Unit(unit))),
            _ => Err(PyValueError::new_err("a node is either a `car` or a `unit`")),
        }
    }

    /// Its number, if it is a car.
    #[getter]
    fn car(&self) -> Option<u32> {
        if let convoy::Node::Car(car) = self.0 { Some(car.0) } else { None }
    }

    /// Its index, if it is a roadside unit.
    #[getter]
    fn unit(&self) -> Option<usize> {
        if let convoy::Node::Unit(unit) = self.0 { Some(unit) } else { None }
    }

    fn __getnewargs__(&self) -> (Option<u32>, Option<usize>) {
        (self.car(), self.unit())
    }

    fn __str__(&self) -> String {
        self.car().map_or_else(|| format!("unit {}", self.unit().unwrap_or(0)), |car| format!("car {car}"))
    }

    fn __repr__(&self) -> String {
        format!("Node({})", self.__str__().replace(' ', "="))
    }
}

record! {
    /// What a node knows of itself. A roadside unit has only a place.
    NodeState {
        x_m: f64, y_m: f64, station_m: f64, heading_rad: f64, speed_mps: f64, accel_mps2: f64,
        direction: &'static str, lane: u32, ahead: Option<SeenCar>, predecessor: Option<u32>,
    }
}

/// A message's content. Nothing refers to it but the frame, so that it cannot change on the air.
pub struct Payload(Py<PyAny>);

impl Payload {
    pub fn copy(&self, py: Python) -> PyResult<Py<PyAny>> {
        deep_copy(py, &self.0, None)
    }
}

/// An application's way into the run. It works only during the call that it was given to.
#[pyclass(frozen, module = "convoy")]
pub struct AppContext;

#[pymethods]
impl AppContext {
    /// The simulated time.
    #[getter]
    fn time_s(&self, py: Python) -> PyResult<f64> {
        with_context(py, None, |context| Ok(context.time_s()))
    }

    /// What a node knows of itself now.
    fn state(&self, py: Python, node: Node) -> PyResult<NodeState> {
        let state = with_context(py, Some(node), |context| context.state(node.0))?;
        Ok(NodeState {
            x_m: state.x_m,
            y_m: state.y_m,
            station_m: state.station_m,
            heading_rad: state.heading_rad,
            speed_mps: state.speed_mps,
            accel_mps2: state.accel_mps2,
            direction: if state.direction == Direction::Forward { "Forward" } else { "Backward" },
            lane: state.lane,
            ahead: state.ahead.map(Into::into),
            predecessor: state.predecessor.map(|car| car.0),
        })
    }

    /// A node's neighbour table, by car number.
    fn neighbours(&self, py: Python, node: Node) -> PyResult<Vec<HeardCar>> {
        with_context(py, Some(node), |context| Ok(heard_cars(context.neighbours(node.0))))
    }

    /// Broadcasts a copy of any object from a node. It takes airtime by `bytes`, and can be lost.
    #[pyo3(signature = (node, payload, *, bytes, power_dbm = None, access = "BestEffort"))]
    fn send(
        &self,
        py: Python,
        node: Node,
        payload: Py<PyAny>,
        bytes: u32,
        power_dbm: Option<f64>,
        access: &str,
    ) -> PyResult<()> {
        let access: AccessCategory = serde_json::from_value(access.into())
            .map_err(|error| PyValueError::new_err(format!("`access`: {error}")))?;
        let plain = Transmission::new(Payload(deep_copy(py, &payload, None)?), bytes).with_access(access);
        let transmission = power_dbm.into_iter().fold(plain, Transmission::with_power);
        with_context(py, Some(node), |context| context.send(node.0, transmission))
    }

    /// Has `on_timer` called with this node and tag after a time.
    #[pyo3(signature = (node, after_s, tag = 0))]
    fn set_timer(&self, py: Python, node: Node, after_s: f64, tag: u64) -> PyResult<()> {
        with_context(py, Some(node), |context| context.set_timer(node.0, after_s, tag))
    }

    /// Gives a car's driver one limit, which replaces this application's last advice to that car.
    #[pyo3(signature = (node, *, max_speed_mps = None, max_accel_mps2 = None, lasting_s = 0.0))]
    fn advise(
        &self,
        py: Python,
        node: Node,
        max_speed_mps: Option<f64>,
        max_accel_mps2: Option<f64>,
        lasting_s: f64,
    ) -> PyResult<()> {
        let advice = match (max_speed_mps, max_accel_mps2) {
            (Some(speed_mps), None) => Advice::max_speed(speed_mps),
            (None, Some(accel_mps2)) => Advice::max_accel(accel_mps2),
            _ => return Err(PyValueError::new_err("give either `max_speed_mps` or `max_accel_mps2`")),
        };
        with_context(py, Some(node), |context| context.advise(node.0, advice.lasting(lasting_s)))
    }

    /// Adds an event to the run's log. The text follows the node's name in a sentence.
    fn report(&self, py: Python, node: Node, text: String) -> PyResult<()> {
        with_context(py, Some(node), |context| context.report(node.0, text))
    }

    /// A uniform number from 0 to 1, which the run's seed decides.
    fn random(&self, py: Python) -> PyResult<f64> {
        with_context(py, None, |context| Ok(context.random()))
    }
}
