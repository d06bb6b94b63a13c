//! The beacon policy slot.

use convoy::{BeaconInput, Beaconing, CallbackResult};
use pyo3::exceptions::PyRuntimeError;
use pyo3::intern;
use pyo3::prelude::*;
use scoped_tls_hkt::scoped_thread_local;

use super::code::{Code, Slot};
use super::views::{HeardCar, heard_cars, record};

/// Hides the lifetime of a [`BeaconInput`], which a Python object cannot have.
trait Lend {
    fn lend(&mut self, borrower: &mut dyn FnMut(&mut BeaconInput));
}

impl Lend for BeaconInput<'_> {
    fn lend(&mut self, borrower: &mut dyn FnMut(&mut BeaconInput)) {
        borrower(self);
    }
}

scoped_thread_local!(static mut INPUT: for<'a> &'a mut dyn Lend);

fn with_input<T>(read: impl FnOnce(&mut BeaconInput) -> T) -> PyResult<T> {
    let (mut read, mut value) = (Some(read), None);
    if INPUT.is_set() {
        INPUT.with(|input| input.lend(&mut |input| value = read.take().map(|read| read(input))));
    }
    value.ok_or_else(|| PyRuntimeError::new_err("this works only while the policy is being woken"))
}

record! {
    /// All that a beacon policy knows. Its methods work only during the call that it was given to.
    BeaconView {
        time_s: f64, x_m: f64, y_m: f64, heading_rad: f64, speed_mps: f64, accel_mps2: f64, busy_s: f64,
        full_power_dbm: f64, airtime_s: f64,
    }

    /// The car's neighbour table, by car number.
    fn neighbours(&self) -> PyResult<Vec<HeardCar>> {
        with_input(|input| heard_cars(input.neighbours()))
    }

    /// The nearest rate for which the radio can reserve resources.
    fn sendable_hz(&self, hz: f64) -> PyResult<f64> {
        with_input(|input| input.sendable_hz(hz))
    }

    /// A uniform number from 0 to 1, which the run's seed decides.
    fn random(&self) -> PyResult<f64> {
        with_input(|input| input.random())
    }
}

#[derive(Clone, Copy, Debug)]
enum Next {
    Silent { wait_s: f64 },
    Send { wait_s: f64 },
    Periodic { hz: f64 },
}

/// Whether to send a beacon now, and when to be woken again.
#[pyclass(frozen, module = "convoy")]
#[derive(Debug)]
pub struct BeaconDecision {
    next: Next,
    power_dbm: Option<f64>,
    contention_window: Option<u16>,
    intervals_s: Option<(f64, f64)>,
}

#[pymethods]
impl BeaconDecision {
    /// Stays silent, and wakes again after a time.
    #[staticmethod]
    fn wait(wait_s: f64) -> Self {
        Self { next: Next::Silent { wait_s }, power_dbm: None, contention_window: None, intervals_s: None }
    }

    /// Sends, and wakes again after a time.
    #[staticmethod]
    #[pyo3(signature = (wait_s, *, power_dbm = None, contention_window = None, intervals_s = None))]
    fn send(
        wait_s: f64,
        power_dbm: Option<f64>,
        contention_window: Option<u16>,
        intervals_s: Option<(f64, f64)>,
    ) -> Self {
        Self { next: Next::Send { wait_s }, power_dbm, contention_window, intervals_s }
    }

    /// Sends, and wakes again in the next period of a rate.
    #[staticmethod]
    #[pyo3(signature = (hz, *, power_dbm = None, contention_window = None))]
    fn periodic(hz: f64, power_dbm: Option<f64>, contention_window: Option<u16>) -> Self {
        Self { next: Next::Periodic { hz }, power_dbm, contention_window, intervals_s: None }
    }

    fn __repr__(&self) -> String {
        format!("{self:?}")
    }
}

impl BeaconDecision {
    fn at(&self, full_power_dbm: f64) -> convoy::BeaconDecision {
        let power_dbm = self.power_dbm.unwrap_or(full_power_dbm);
        let plain = match self.next {
            Next::Silent { wait_s } => convoy::BeaconDecision::wait(wait_s),
            Next::Send { wait_s } => convoy::BeaconDecision::send(power_dbm, wait_s),
            Next::Periodic { hz } => convoy::BeaconDecision::send_periodic(power_dbm, hz),
        };
        let decision = self.contention_window.map_or(plain, |slots| plain.with_contention_window(slots));
        self.intervals_s.map_or(decision, |(longest_s, usual_s)| decision.with_intervals(longest_s, usual_s))
    }
}

#[derive(Clone, Copy, FromPyObject)]
struct Traits {
    is_function: bool,
    fixed_hz: Option<f64>,
    uses_neighbours: bool,
    uses_busy_time: bool,
    least_power_dbm: Option<f64>,
}

#[derive(Clone)]
pub struct PythonBeaconing {
    code: Code,
    traits: Traits,
}

impl Slot for PythonBeaconing {
    fn new(code: Code, traits: &Bound<PyAny>) -> PyResult<Self> {
        Ok(Self { code, traits: traits.extract()? })
    }
}

impl Beaconing for PythonBeaconing {
    fn wake(&mut self, input: &mut BeaconInput) -> CallbackResult<convoy::BeaconDecision> {
        let BeaconInput { time_s, x_m, y_m, speed_mps, accel_mps2, busy_s, full_power_dbm, .. } = *input;
        let (heading_rad, airtime_s) = (input.heading_rad(), input.airtime_s());
        let view = BeaconView {
            time_s,
            x_m,
            y_m,
            heading_rad,
            speed_mps,
            accel_mps2,
            busy_s,
            full_power_dbm,
            airtime_s,
        };
        let is_function = self.traits.is_function;
        self.code.call(|object| {
            let answer = INPUT.set(input, || match is_function {
                true => object.call1((view,)),
                false => object.call_method1(intern!(object.py(), "wake"), (view,)),
            })?;
            Ok(match answer.cast::<BeaconDecision>() {
                Ok(decision) => Ok(decision.get().at(full_power_dbm)),
                Err(_) => Err(format!("it returned {answer:?}, which is no `BeaconDecision`").into()),
            })
        })?
    }

    fn fixed_hz(&self) -> Option<f64> {
        self.traits.fixed_hz
    }

    fn uses_neighbours(&self) -> bool {
        self.traits.uses_neighbours
    }

    fn uses_busy_time(&self) -> bool {
        self.traits.uses_busy_time
    }

    fn least_power_dbm(&self, full_power_dbm: f64) -> f64 {
        self.traits.least_power_dbm.unwrap_or(full_power_dbm)
    }
}
