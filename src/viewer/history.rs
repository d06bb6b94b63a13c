//! The recent past of the run on screen, for the plots, the log and the warning's animation.

use std::collections::VecDeque;

use bevy::prelude::*;

use super::runner::Frame;
use crate::driving::CONTROL_PERIOD;
use crate::metrics::CarState;
use crate::sim::{CarId, Event, EventKind};

pub const WINDOW_S: f64 = 40.0;
const LOG_LINES: usize = 200;
/// Delivery is averaged over this many samples: one second.
const DELIVERY_SAMPLES: usize = 10;

/// What the plots need of one car. NaN stands for no value.
#[derive(Clone, Copy)]
pub struct Sample {
    pub speed_mps: f32,
    pub gap_m: f32,
    pub headway_s: f32,
    pub front_accel_mps2: f32,
    pub estimated_front_accel_mps2: f32,
    /// The share of the predecessor's beacons that arrived in the last second.
    pub delivery: f32,
    beacons_heard: u64,
    beacons_due: u64,
    predecessor: Option<CarId>,
}

#[derive(Default)]
pub struct History {
    /// One entry a control period: the time, and a sample for each car.
    pub samples: VecDeque<(f64, Vec<Sample>)>,
    pub log: VecDeque<String>,
    /// The latest hazard, and who was warned of it by whom.
    pub warnings: Vec<Event>,
}

impl History {
    pub fn record(&mut self, frame: &Frame) {
        for (at, command) in &frame.commands {
            let line = format!("{:.3} s  {command}", at.secs());
            info!("{line}");
            self.log.push_back(line);
        }
        for event in &frame.events {
            self.log.push_back(format!("{:.3} s  {event}", event.at.secs()));
            match event.kind {
                EventKind::Hazard => self.warnings = vec![*event],
                EventKind::Warned { .. } => self.warnings.push(*event),
                _ => {}
            }
        }
        self.log.drain(..self.log.len().saturating_sub(LOG_LINES));
        if frame.at.is_multiple_of(CONTROL_PERIOD) {
            let cars = &frame.snapshot.cars;
            self.samples
                .push_back((frame.at.secs(), cars.iter().map(|car| self.sample(car, cars)).collect()));
            self.samples.pop_front_if(|(time_s, _)| *time_s < frame.at.secs() - WINDOW_S);
        }
    }

    pub fn delivery(&self, car: CarId) -> Option<f32> {
        Some(self.samples.back()?.1[car.index()].delivery).filter(|share| !share.is_nan())
    }

    fn sample(&self, car: &CarState, cars: &[CarState]) -> Sample {
        let plotted = |value: Option<f64>| value.map_or(f32::NAN, |value| value as f32);
        let beacons_heard = car.beacons_heard.unwrap_or(0);
        let beacons_due = car.predecessor.map_or(0, |predecessor| cars[predecessor.index()].beacons_sent);
        let earlier = self.samples.get(self.samples.len().saturating_sub(DELIVERY_SAMPLES));
        let delivery = earlier.map(|(_, samples)| samples[car.car.index()]).and_then(|then| {
            let (heard, due) =
                (beacons_heard.checked_sub(then.beacons_heard)?, beacons_due.checked_sub(then.beacons_due)?);
            (due > 0 && then.predecessor == car.predecessor).then(|| (heard as f64 / due as f64).min(1.0))
        });
        Sample {
            speed_mps: car.speed_mps as f32,
            gap_m: plotted(car.gap_m),
            headway_s: plotted(car.headway_s),
            front_accel_mps2: plotted(car.front_accel_mps2),
            estimated_front_accel_mps2: plotted(car.estimated_front_accel_mps2),
            delivery: plotted(delivery),
            beacons_heard,
            beacons_due,
            predecessor: car.predecessor,
        }
    }
}
