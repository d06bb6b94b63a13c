//! Studies. Python code runs on one thread here, and the package spreads it over processes.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;

use pyo3::prelude::*;

use crate::errors::{Failure, Signals, invalid, raise_pending};
use crate::scenario::Registry;

#[pyclass(frozen, module = "convoy._native")]
pub struct Study {
    checked: convoy::Study,
    has_python: bool,
}

#[pymethods]
impl Study {
    #[new]
    fn new(
        py: Python,
        name_or_path: &str,
        quick: bool,
        seeds: Option<u64>,
        registry: &Registry,
        code_version: Option<String>,
    ) -> Result<Self, Failure> {
        let names =
            code_version.into_iter().fold(registry.names.clone(), convoy::Registry::with_code_version);
        let checked = py.detach(|| convoy::Study::load(name_or_path, quick, seeds, &names))?;
        raise_pending().map(|()| Self { checked, has_python: registry.has_python })
    }

    fn jobs(&self) -> usize {
        self.checked.jobs()
    }

    /// Ctrl-C or an exception of a callback stops it, and is raised.
    fn run(&self, py: Python, out: PathBuf, shard: &str, threads: usize) -> Result<(), Failure> {
        let shard = shard.parse().map_err(|remedy: String| invalid(&remedy))?;
        let (caller, is_stopped) = (thread::current().id(), AtomicBool::new(false));
        let watch = Mutex::new((Signals::default(), None));
        let is_stopped = || {
            if !is_stopped.load(Ordering::Relaxed) && thread::current().id() == caller {
                let (signals, failure) = &mut *watch.lock().unwrap_or_else(PoisonError::into_inner);
                *failure = signals.check().err();
                is_stopped.store(failure.is_some(), Ordering::Relaxed);
            }
            is_stopped.load(Ordering::Relaxed)
        };
        let outcome = match self.has_python {
            true => self.checked.run(&out, shard, 1, is_stopped),
            false => py.detach(|| self.checked.run(&out, shard, threads, is_stopped)),
        };
        watch.into_inner().unwrap_or_else(PoisonError::into_inner).1.map_or(Ok(outcome?), Err)
    }
}

#[pyfunction]
pub fn merge_study(py: Python, folder: PathBuf) -> Result<(), Failure> {
    Ok(py.detach(|| convoy::Study::merge(&folder))?)
}
