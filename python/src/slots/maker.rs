//! A Python class or function under a name that scenarios can use.

use std::marker::PhantomData;

use convoy::{CallbackError, CallbackResult, Choice, Factory};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::code::{Code, Slot};
use crate::errors::hold;

/// Holds a `convoy._registry.Maker`.
pub struct Maker<S>(Py<PyAny>, PhantomData<fn() -> S>);

impl<S> Maker<S> {
    pub fn new(maker: Py<PyAny>) -> Self {
        Self(maker, PhantomData)
    }
}

/// A `ValueError` is how code refuses its settings, and becomes an error that names them. Any other is a bug.
fn refusal(py: Python, error: PyErr) -> CallbackError {
    if error.is_instance_of::<PyValueError>(py) { error.value(py).to_string().into() } else { hold(error) }
}

impl<S: Slot> Factory for Maker<S> {
    type Code = S;

    fn complete(&self, choice: &Choice) -> CallbackResult<Choice> {
        let text: String = Python::attach(|py| {
            let text = self.0.bind(py).call_method1("complete", (choice.to_string(),));
            text.and_then(|text| text.extract()).map_err(|error| refusal(py, error))
        })?;
        Ok(text.parse()?)
    }

    fn make(&self, choice: &Choice) -> CallbackResult<S> {
        Python::attach(|py| {
            let made = self.0.bind(py).call_method1("make", (choice.to_string(),)).and_then(|made| {
                let (object, traits): (Bound<PyAny>, Bound<PyAny>) = made.extract()?;
                S::new(Code::pattern(object), &traits)
            });
            made.map_err(|error| refusal(py, error))
        })
    }
}
