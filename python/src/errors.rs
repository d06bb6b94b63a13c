//! Convoy's errors as Python's exceptions, and Python's exceptions on their way through a run.
//!
//! An exception of a callback waits here, and not in the simulation. Its traceback may refer to that simulation, and
//! Python's collector could not see such a cycle.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use convoy::{CallbackError, ErrorKind};
use pyo3::prelude::*;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

thread_local! {
    static PENDING: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Why a call into Convoy ended early.
pub enum Failure {
    Convoy(convoy::Error),
    Python(PyErr),
}

impl From<convoy::Error> for Failure {
    fn from(error: convoy::Error) -> Self {
        Self::Convoy(error)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        let error = match failure {
            Failure::Python(error) => return error,
            Failure::Convoy(error) => error,
        };
        Python::attach(|py| match take_pending() {
            Some(raised) => {
                let text = error.to_string();
                // Python 3.10 has no notes.
                let _ = raised.value(py).call_method1("add_note", (text.lines().next(),));
                raised
            }
            None => {
                let class = match error.kind() {
                    ErrorKind::InvalidInput => "InvalidInputError",
                    ErrorKind::Io => "FileError",
                    ErrorKind::Callback => "CallbackError",
                    _ => "ConvoyError",
                };
                exception(py, class, &error.to_string(), error.setting(), error.car().map(|car| car.0))
            }
        })
    }
}

/// One of the classes of `convoy.errors`.
pub fn exception(py: Python, class: &str, text: &str, setting: Option<&str>, car: Option<u32>) -> PyErr {
    let made = py.import("convoy.errors").and_then(|errors| errors.call_method1(class, (text, setting, car)));
    made.map_or_else(|error| error, PyErr::from_value)
}

pub fn invalid(text: &str) -> Failure {
    Python::attach(|py| exception(py, "InvalidInputError", text, None, None)).into()
}

/// Keeps the first exception for the caller, and returns its text for Convoy.
pub fn hold(error: PyErr) -> CallbackError {
    let text = error.to_string();
    let earlier = PENDING.take();
    PENDING.set(earlier.or(Some(error)));
    text.into()
}

pub fn is_pending() -> bool {
    PENDING.with_borrow(Option::is_some)
}

pub fn take_pending() -> Option<PyErr> {
    PENDING.take()
}

/// Raises the exception of a callback that Convoy could not pass on.
pub fn raise_pending() -> Result<(), Failure> {
    take_pending().map_or(Ok(()), |error| Err(error.into()))
}

/// Looks for Ctrl-C now and then, since each look needs the GIL.
#[derive(Default)]
pub struct Signals(Option<Instant>);

impl Signals {
    pub fn check(&mut self) -> Result<(), Failure> {
        raise_pending()?;
        let now = Instant::now();
        if now - *self.0.get_or_insert(now) >= SIGNAL_INTERVAL {
            self.0 = Some(now);
            Python::attach(|py| py.check_signals())?;
        }
        Ok(())
    }
}
