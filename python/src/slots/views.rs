//! What a car has sensed and heard, for one car as objects and for many as arrays.

use convoy::{ControlInput, Urgency};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Declares a frozen class whose fields Python can read, and prints them.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident { $($field:ident: $kind:ty),+ $(,)? } $($methods:tt)*) => {
        $(#[$doc])*
        #[pyo3::pyclass(frozen, get_all, module = "convoy")]
        #[derive(Clone)]
        pub struct $name {
            $(pub $field: $kind),+
        }

        #[pyo3::pymethods]
        impl $name {
            fn __repr__(this: &Bound<Self>) -> PyResult<String> {
                let fields = [$(format!("{}={}", stringify!($field), this.getattr(stringify!($field))?.repr()?)),+];
                Ok(format!("{}({})", stringify!($name), fields.join(", ")))
            }

            /// It never changes, so an object in a slot may keep one and still be forked.
            fn __deepcopy__<'py>(this: Bound<'py, Self>, _memo: &Bound<PyAny>) -> Bound<'py, Self> {
                this
            }

            $($methods)*
        }
    };
}
pub(super) use record;

record! {
    /// The vehicle ahead, as the car estimates it from LiDAR or as its driver sees it.
    SeenCar { car: u32, gap_m: f64, speed_mps: f64, accel_mps2: f64 }
}

record! {
    /// What the newest beacon of another car said.
    HeardCar {
        car: u32, age_s: f64, x_m: f64, y_m: f64, heading_rad: f64, speed_mps: f64, present_speed_mps: f64,
        accel_mps2: f64, target_accel_mps2: f64, lane: u32, length_m: f64, moves_with_leader: bool,
    }
}

record! {
    /// A warning that a car holds. Its `urgency` is "stop", "caution" or "ease", and only a stop has `decel_mps2`.
    HeardWarning { origin: u32, urgency: &'static str, decel_mps2: Option<f64> }
}

record! {
    /// A gap that grows with speed.
    Spacing { standstill_m: f64, headway_s: f64 }

    #[new]
    fn new(standstill_m: f64, headway_s: f64) -> Self {
        Self { standstill_m, headway_s }
    }

    fn __getnewargs__(&self) -> (f64, f64) {
        (self.standstill_m, self.headway_s)
    }

    /// The gap at a speed.
    fn gap_m(&self, speed_mps: f64) -> f64 {
        self.standstill_m + self.headway_s * speed_mps
    }
}

record! {
    /// All that a controller knows: what its car has sensed and heard.
    View {
        car: u32, time_s: f64, x_m: f64, y_m: f64, speed_mps: f64, accel_mps2: f64, length_m: f64, lane: u32,
        demand_mps2: f64, planned_mps: Option<f64>, spacing: Spacing, ahead: Option<SeenCar>, ahead_length_m: Option<f64>,
        brake_lights_ahead: bool, predecessor: Option<HeardCar>, leader: Option<HeardCar>,
        warning: Option<HeardWarning>, neighbours: Vec<HeardCar>,
    }
}

impl From<convoy::SeenCar> for SeenCar {
    fn from(convoy::SeenCar { car, gap_m, speed_mps, accel_mps2, .. }: convoy::SeenCar) -> Self {
        Self { car: car.0, gap_m, speed_mps, accel_mps2 }
    }
}

impl From<convoy::HeardCar> for HeardCar {
    fn from(heard: convoy::HeardCar) -> Self {
        Self {
            car: heard.car.0,
            age_s: heard.age_s,
            x_m: heard.x_m,
            y_m: heard.y_m,
            heading_rad: heard.heading_rad,
            speed_mps: heard.speed_mps,
            present_speed_mps: heard.present_speed_mps(),
            accel_mps2: heard.accel_mps2,
            target_accel_mps2: heard.target_accel_mps2,
            lane: heard.lane,
            length_m: heard.length_m,
            moves_with_leader: heard.moves_with_leader,
        }
    }
}

pub fn heard_cars(all: Vec<convoy::HeardCar>) -> Vec<HeardCar> {
    all.into_iter().map(Into::into).collect()
}

impl From<convoy::HeardWarning> for HeardWarning {
    fn from(warning: convoy::HeardWarning) -> Self {
        let (urgency, decel_mps2) = match warning.urgency {
            Urgency::Stop { decel_mps2 } => ("stop", Some(decel_mps2)),
            Urgency::Ease => ("ease", None),
            _ => ("caution", None),
        };
        Self { origin: warning.origin.0, urgency, decel_mps2 }
    }
}

/// A follower would know it through any outage.
fn planned_mps(input: &ControlInput) -> Option<f64> {
    input.leads.then_some(input.planned_mps)
}

impl View {
    pub fn of(input: &ControlInput) -> Self {
        Self {
            car: input.car.0,
            time_s: input.time_s,
            x_m: input.x_m,
            y_m: input.y_m,
            speed_mps: input.speed_mps,
            accel_mps2: input.accel_mps2,
            length_m: input.length_m,
            lane: input.lane,
            demand_mps2: input.demand_mps2,
            planned_mps: planned_mps(input),
            spacing: Spacing::new(input.spacing.standstill_m, input.spacing.headway_s),
            ahead: input.ahead.map(Into::into),
            ahead_length_m: input.ahead_length_m,
            brake_lights_ahead: input.brake_lights_ahead,
            predecessor: input.predecessor.map(Into::into),
            leader: input.leader.map(Into::into),
            warning: input.warning.map(Into::into),
            neighbours: heard_cars(input.neighbours()),
        }
    }
}

/// A dict of arrays, one for each named expression. A row that is `None` gives NaN.
macro_rules! arrays {
    ($py:ident, $rows:expr, |$row:ident| $($field:ident $(= $value:expr)?),+) => {{
        let arrays = PyDict::new($py);
        $(
            let values = $rows.map(|row| row.map_or(f64::NAN, |$row| arrays!(@value $row.$field $(, $value)?)));
            arrays.set_item(pyo3::intern!($py, stringify!($field)), PyArray1::from_iter($py, values))?;
        )+
        arrays
    }};
    (@value $row:ident.$field:ident) => { $row.$field };
    (@value $row:ident.$field:ident, $value:expr) => { $value };
}

/// A `convoy.Views`.
pub fn views<'py>(py: Python<'py>, inputs: &[ControlInput]) -> PyResult<Bound<'py, PyAny>> {
    let classes = py.import("convoy.batch")?;
    let make = |class, arrays| classes.call_method(class, (), Some(&arrays));
    let heard = |of: fn(&ControlInput) -> Option<convoy::HeardCar>| {
        let arrays = arrays!(
            py,
            inputs.iter().map(of),
            |heard| age_s,
            x_m,
            y_m,
            speed_mps,
            present_speed_mps = heard.present_speed_mps(),
            accel_mps2,
            target_accel_mps2,
            length_m
        );
        make("HeardCars", arrays)
    };
    let own = arrays!(
        py,
        inputs.iter().map(Some),
        |input| x_m,
        y_m,
        speed_mps,
        accel_mps2,
        length_m,
        demand_mps2,
        planned_mps = planned_mps(input).unwrap_or(f64::NAN),
        warned_decel_mps2 =
            input.warning.and_then(|warning| HeardWarning::from(warning).decel_mps2).unwrap_or(f64::NAN)
    );
    own.set_item("time_s", inputs.first().map(|input| input.time_s))?;
    own.set_item("car", PyArray1::from_iter(py, inputs.iter().map(|input| i64::from(input.car.0))))?;
    own.set_item("lane", PyArray1::from_iter(py, inputs.iter().map(|input| i64::from(input.lane))))?;
    let spacing =
        arrays!(py, inputs.iter().map(|input| Some(input.spacing)), |spacing| standstill_m, headway_s);
    own.set_item("spacing", make("Spacings", spacing)?)?;
    let ahead = arrays!(py, inputs.iter().map(|input| input.ahead), |seen| gap_m, speed_mps, accel_mps2);
    own.set_item("ahead", make("SeenCars", ahead)?)?;
    own.set_item("predecessor", heard(|input| input.predecessor)?)?;
    own.set_item("leader", heard(|input| input.leader)?)?;
    make("Views", own)
}
