//! Cars' states and events as NumPy arrays, one for each column.

use convoy::{CarId, CarState, Event};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde::Serialize;

use crate::errors::{Failure, invalid};

/// A number that may be missing is a float, and NaN where it is. Missing text is empty.
enum Column {
    Float(fn(&CarState) -> Option<f64>),
    Count(fn(&CarState) -> i64),
    Flag(fn(&CarState) -> bool),
    Text(fn(&CarState) -> String),
}

fn number(car: Option<CarId>) -> Option<f64> {
    car.map(|car| car.0.into())
}

/// The name of a variant in the output files.
fn word(variant: impl Serialize) -> String {
    serde_json::to_value(variant).ok().and_then(|value| Some(value.as_str()?.to_owned())).unwrap_or_default()
}

/// Those of `cars.csv`, in its order.
const COLUMNS: &[(&str, Column)] = {
    use Column::{Count, Flag, Float, Text};
    &[
        ("time_s", Float(|car| Some(car.time_s))),
        ("car", Count(|car| car.car.0.into())),
        ("platoon", Float(|car| car.platoon.map(|platoon| platoon as f64))),
        ("mode", Text(|car| word(car.mode))),
        ("station_m", Float(|car| Some(car.station_m))),
        ("offset_m", Float(|car| Some(car.offset_m))),
        ("x_m", Float(|car| Some(car.x_m))),
        ("y_m", Float(|car| Some(car.y_m))),
        ("heading_rad", Float(|car| Some(car.heading_rad))),
        ("speed_mps", Float(|car| Some(car.speed_mps))),
        ("accel_mps2", Float(|car| Some(car.accel_mps2))),
        ("odometer_m", Float(|car| Some(car.odometer_m))),
        ("gap_m", Float(|car| car.gap_m)),
        ("estimated_gap_m", Float(|car| car.estimated_gap_m)),
        ("front_accel_mps2", Float(|car| car.front_accel_mps2)),
        ("estimated_front_accel_mps2", Float(|car| car.estimated_front_accel_mps2)),
        ("headway_s", Float(|car| car.headway_s)),
        ("reliability", Float(|car| car.reliability)),
        ("beacon_age_s", Float(|car| car.beacon_age_s)),
        ("beacons_heard", Float(|car| car.beacons_heard.map(|count| count as f64))),
        ("beacons_sent", Count(|car| car.beacons_sent as i64)),
        ("notified_ms", Float(|car| car.notified_ms)),
        ("lane", Count(|car| car.lane.into())),
        ("leader", Float(|car| number(car.leader))),
        ("predecessor", Float(|car| number(car.predecessor))),
        ("stage", Text(|car| word(car.stage))),
        ("reason", Text(|car| word(car.reason))),
        ("needed_gap_m", Float(|car| car.needed_gap_m)),
        ("available_gap_m", Float(|car| car.available_gap_m)),
        ("brake_lights", Flag(|car| car.brake_lights)),
        ("unit", Float(|car| car.unit.map(|unit| unit as f64))),
        ("forward_alert", Float(|car| number(car.forward_alert))),
        ("blind_spot_alert", Float(|car| number(car.blind_spot_alert))),
    ]
};

#[derive(Clone)]
enum Values {
    Float(Vec<f64>),
    Count(Vec<i64>),
    Flag(Vec<bool>),
    /// Each distinct word once, and the index of each row's word.
    Text(Vec<String>, Vec<u8>),
}

/// Rows of cars, of which only the wanted columns are kept.
#[derive(Clone)]
pub struct CarTable(Vec<(&'static (&'static str, Column), Values)>);

impl CarTable {
    /// Without names it has every column.
    pub fn new(names: &[String]) -> Result<Self, Failure> {
        let find = |name: &String| {
            COLUMNS.iter().find(|column| column.0 == name).ok_or_else(|| {
                let known: Vec<_> = COLUMNS.iter().map(|column| column.0).collect();
                invalid(&format!("cars have no column `{name}`\n  help: use one of: {}", known.join(", ")))
            })
        };
        let columns: Vec<_> = match names {
            [] => COLUMNS.iter().collect(),
            _ => names.iter().map(find).collect::<Result<_, _>>()?,
        };
        let empty = |column: &Column| match column {
            Column::Float(_) => Values::Float(Vec::new()),
            Column::Count(_) => Values::Count(Vec::new()),
            Column::Flag(_) => Values::Flag(Vec::new()),
            Column::Text(_) => Values::Text(Vec::new(), Vec::new()),
        };
        Ok(Self(columns.into_iter().map(|column| (column, empty(&column.1))).collect()))
    }

    pub fn extend<'a>(&mut self, cars: impl Iterator<Item = &'a CarState> + Clone) {
        for ((_, column), values) in &mut self.0 {
            let cars = cars.clone();
            match (column, values) {
                (Column::Float(of), Values::Float(all)) => {
                    all.extend(cars.map(|car| of(car).unwrap_or(f64::NAN)))
                }
                (Column::Count(of), Values::Count(all)) => all.extend(cars.map(of)),
                (Column::Flag(of), Values::Flag(all)) => all.extend(cars.map(of)),
                (Column::Text(of), Values::Text(words, all)) => all.extend(cars.map(of).map(|word| {
                    words.iter().position(|known| *known == word).unwrap_or_else(|| {
                        words.push(word);
                        words.len() - 1
                    }) as u8
                })),
                _ => unreachable!("`new` pairs each column with values of its kind"),
            }
        }
    }

    pub fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let table = PyDict::new(py);
        for ((name, _), values) in self.0 {
            let array = match values {
                Values::Float(all) => PyArray1::from_vec(py, all).into_any(),
                Values::Count(all) => PyArray1::from_vec(py, all).into_any(),
                Values::Flag(all) => PyArray1::from_vec(py, all).into_any(),
                Values::Text(words, all) => {
                    let words =
                        py.import("numpy")?.call_method1("array", (PyList::new(py, words)?, "str"))?;
                    words.get_item(PyArray1::from_vec(py, all))?
                }
            };
            table.set_item(name, array)?;
        }
        Ok(table)
    }
}

/// Its time, its car, its sentence, and its kind and details as JSON.
pub type EventRow = (f64, u32, String, String);

pub fn event_row(event: &Event) -> EventRow {
    (event.time_s(), event.car.0, event.to_string(), json(&event.kind))
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("Convoy's results are plain data with named keys")
}
