//! A Python object in a slot, and when it is copied.
//!
//! Convoy clones the code in its slots freely, so a clone only shares the object. The object itself is copied at two
//! moments: when a car first calls one that a scenario named, and in a fork.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError};

use convoy::CallbackResult;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{hold, is_pending};

/// An adapter from a Python object to one of Convoy's traits.
pub trait Slot: Sized + 'static {
    /// `traits` is one of the classes of `convoy._traits`.
    fn new(code: Code, traits: &Bound<PyAny>) -> PyResult<Self>;
}

pub struct Code {
    object: Arc<Py<PyAny>>,
    /// A pattern is never called. Whoever needs it takes a copy.
    is_pattern: bool,
}

/// The fork that is being made on this thread.
struct Fork {
    /// That of `copy.deepcopy`, so that objects which shared something still do.
    memo: Py<PyDict>,
    copies: BTreeMap<usize, Arc<Py<PyAny>>>,
}

thread_local! {
    static FORK: RefCell<Option<Fork>> = const { RefCell::new(None) };
}

/// Makes the clones within `fork` deep copies. An object that cannot be copied leaves its exception pending.
pub fn forking<T>(memo: Py<PyDict>, fork: impl FnOnce() -> T) -> T {
    let outer = FORK.replace(Some(Fork { memo, copies: BTreeMap::new() }));
    let made = fork();
    FORK.set(outer);
    made
}

pub fn deep_copy(py: Python, object: &Py<PyAny>, memo: Option<&Py<PyDict>>) -> PyResult<Py<PyAny>> {
    Ok(py.import("copy")?.call_method1("deepcopy", (object, memo))?.unbind())
}

impl Code {
    pub fn installed(object: Bound<PyAny>) -> Self {
        Self { object: Arc::new(object.unbind()), is_pattern: false }
    }

    pub fn pattern(object: Bound<PyAny>) -> Self {
        Self { is_pattern: true, ..Self::installed(object) }
    }

    pub fn object(&self) -> &Py<PyAny> {
        &self.object
    }

    /// The same for all that share one reference to the object.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.object).addr()
    }

    /// An exception ends the run, and is kept for the caller.
    pub fn call<T>(&mut self, call: impl FnOnce(&Bound<PyAny>) -> PyResult<T>) -> CallbackResult<T> {
        Python::attach(|py| {
            // Raised within the callback, Ctrl-C would end the run. Held until the step is over, it only pauses it.
            py.check_signals().unwrap_or_else(|error| _ = hold(error));
            if self.is_pattern {
                *self = Self::installed(deep_copy(py, &self.object, None).map_err(hold)?.into_bound(py));
            }
            call(self.object.bind(py)).map_err(hold)
        })
    }

    /// For a call that leaves the object as it is.
    pub fn ask<T>(&self, call: impl FnOnce(&Bound<PyAny>) -> PyResult<T>) -> CallbackResult<T> {
        Python::attach(|py| call(self.object.bind(py)).map_err(hold))
    }

    fn copy_for(&self, Fork { memo, copies }: &mut Fork) -> Option<Arc<Py<PyAny>>> {
        if !copies.contains_key(&self.address()) && !is_pending() {
            let copy = Python::attach(|py| deep_copy(py, &self.object, Some(memo)).map_err(hold)).ok()?;
            copies.insert(self.address(), Arc::new(copy));
        }
        copies.get(&self.address()).cloned()
    }
}

impl Clone for Code {
    fn clone(&self) -> Self {
        // It is taken out meanwhile, since the object may hold another simulation, which then forks too.
        let mut fork = if self.is_pattern { None } else { FORK.take() };
        let copy = fork.as_mut().and_then(|fork| self.copy_for(fork));
        if fork.is_some() {
            FORK.set(fork);
        }
        Self { object: copy.unwrap_or_else(|| Arc::clone(&self.object)), is_pattern: self.is_pattern }
    }
}

/// Convoy wants names that last. Each distinct one is kept once.
pub fn lasting_name(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.get(name).copied().unwrap_or_else(|| {
        let kept: &'static str = name.to_owned().leak();
        names.insert(kept);
        kept
    })
}
