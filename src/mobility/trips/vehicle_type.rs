//! A kind of vehicle with its driver.

use rand::RngExt;
use rand_distr::StandardNormal;

use crate::road::network::VehicleClass;
use crate::sim::Stream;
use crate::vehicle::streets::Style;

/// A slower driver would stand for ever.
const LEAST_FACTOR: f64 = 0.05;
const TRIES: usize = 100;

#[derive(Clone, Debug)]
pub struct VehicleType {
    pub name: String,
    pub class: VehicleClass,
    /// Length, width and height.
    pub size_m: [f64; 3],
    pub style: Style,
    pub speed_factor: SpeedFactor,
}

/// The desired speed over the limit, which is normal within two bounds.
#[derive(Clone, Copy, Debug)]
pub struct SpeedFactor {
    pub mean: f64,
    pub deviation: f64,
    pub bounds: [f64; 2],
}

impl SpeedFactor {
    pub fn fix(&mut self, factor: f64) {
        *self = Self { mean: factor, deviation: 0.0, bounds: [factor; 2] };
    }

    pub(super) fn draw(&self, chance: &mut Stream) -> f64 {
        let [least, most] = self.bounds;
        let mut draws =
            (0..TRIES).map(|_| self.mean + self.deviation * chance.sample::<f64, _>(StandardNormal));
        draws
            .find(|factor| (least..=most).contains(factor))
            .unwrap_or(self.mean.clamp(least, most))
            .max(LEAST_FACTOR)
    }
}

impl VehicleType {
    /// With the values that SUMO's manual gives the class.
    pub fn of_class(name: &str, class: VehicleClass) -> Self {
        use VehicleClass::*;
        let (size_m, [accel_mps2, decel_mps2, max_decel_mps2], top_kmh, deviation) = match class {
            Truck => ([7.1, 2.4, 2.4], [1.3, 4.0, 7.0], 130.0, 0.05),
            Trailer => ([16.5, 2.55, 4.0], [1.1, 4.0, 7.0], 130.0, 0.05),
            Bus => ([12.0, 2.5, 3.4], [1.2, 4.0, 7.0], 100.0, 0.0),
            Coach => ([14.0, 2.6, 4.0], [2.0, 4.0, 7.0], 100.0, 0.05),
            Delivery => ([6.5, 2.16, 2.86], [2.6, 4.5, 9.0], 200.0, 0.05),
            Emergency => ([6.5, 2.16, 2.86], [2.6, 4.5, 9.0], 200.0, 0.0),
            Motorcycle => ([2.2, 0.9, 1.5], [6.0, 9.0, 10.0], 200.0, 0.1),
            Moped => ([2.1, 0.8, 1.7], [1.1, 7.0, 10.0], 60.0, 0.1),
            Taxi => ([5.0, 1.8, 1.5], [2.6, 4.5, 9.0], 200.0, 0.05),
            _ => ([5.0, 1.8, 1.5], [2.6, 4.5, 9.0], 200.0, 0.1),
        };
        let style = Style {
            accel_mps2,
            decel_mps2,
            max_decel_mps2,
            jam_gap_m: 2.5,
            headway_s: 1.0,
            top_speed_mps: top_kmh / 3.6,
            speed_factor: 1.0,
            lag_s: 0.0,
            is_careless: false,
        };
        Self {
            name: name.to_owned(),
            class,
            size_m,
            style,
            speed_factor: SpeedFactor { mean: 1.0, deviation, bounds: [0.2, 2.0] },
        }
    }
}
