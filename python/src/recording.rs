//! A recording's frames as columns.

use std::path::PathBuf;

use convoy::{Mode, Replay};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::columns::{CarTable, EventRow, event_row, json};
use crate::errors::{Failure, Signals};

/// The cars, the events, the commands, each frame's figures as JSON, and whether the file was cut off.
type Contents<'py> = (Bound<'py, PyDict>, Vec<EventRow>, Vec<(f64, String)>, Vec<String>, bool);

#[pyfunction]
pub fn read_recording(py: Python<'_>, path: PathBuf, columns: Vec<String>) -> Result<Contents<'_>, Failure> {
    let mut cars = CarTable::new(&columns)?;
    let (mut events, mut commands, mut figures) = (Vec::new(), Vec::new(), Vec::new());
    let was_cut = py.detach(|| {
        let (mut replay, mut signals) = (Replay::open(&path)?, Signals::default());
        for frame in &mut replay {
            let frame = frame?;
            cars.extend(frame.snapshot.cars.iter().filter(|car| car.mode != Mode::Absent));
            events.extend(frame.events.iter().map(event_row));
            commands.extend(frame.commands.iter().map(|(at_s, command)| (*at_s, command.to_string())));
            figures.push(json(&frame.summary));
            signals.check()?;
        }
        Ok::<_, Failure>(replay.was_cut())
    })?;
    Ok((cars.into_dict(py)?, events, commands, figures, was_cut))
}
