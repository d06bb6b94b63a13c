//! `convoy._native`, on which the Python package is built. It uses Convoy's public API alone.
//!
//! `convoy/_native.pyi` declares its types. Arguments are checked and converted in Python.

mod columns;
mod episodes;
mod errors;
mod overview;
mod recording;
mod run;
mod scenario;
mod simulation;
mod slots;
mod study;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

/// Runs the command line, and returns its exit status.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    let code = py.detach(|| convoy::Registry::new().main_with(arguments));
    (0..=u8::MAX).find(|&status| ExitCode::from(status) == code).unwrap_or(1)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        episodes::Episodes,
        main,
        recording::read_recording,
        scenario::{Registry, Scenario},
        simulation::Simulation,
        slots::{
            Action, AppContext, BeaconDecision, BeaconView, HeardCar, HeardWarning, Node, NodeState,
            Outgoing, Received, SeenCar, Spacing, View,
        },
        study::{Study, merge_study},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
