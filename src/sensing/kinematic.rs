//! A Kalman filter of motion along the road at nearly constant acceleration.

use nalgebra::{Matrix3, Vector3};

/// A perfect sensor would make the gain singular.
const LEAST_VARIANCE: f64 = 1e-8;

/// A reading of position, speed or acceleration.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub value: f64,
    pub deviation: f64,
}

impl Reading {
    fn variance(&self) -> f64 {
        self.deviation.powi(2).max(LEAST_VARIANCE)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Kinematic {
    /// Position, speed and acceleration.
    pub state: Vector3<f64>,
    covariance: Matrix3<f64>,
}

impl Kinematic {
    pub fn new(readings: [Reading; 3]) -> Self {
        Self {
            state: readings.map(|reading| reading.value).into(),
            covariance: Matrix3::from_diagonal(&readings.map(|reading| reading.variance()).into()),
        }
    }

    /// `q` is the spectral density of white jerk, in m²/s⁵. Readings come in the order of the state.
    pub fn update(&mut self, span_s: f64, q: f64, readings: &[Reading]) {
        const FACTORIALS: [f64; 3] = [2.0, 1.0, 1.0];
        let transition = Matrix3::new(1.0, span_s, span_s * span_s / 2.0, 0.0, 1.0, span_s, 0.0, 0.0, 1.0);
        let process_noise = Matrix3::from_fn(|row, column| {
            let power = (5 - row - column) as i32;
            q * span_s.powi(power) / (FACTORIALS[row] * FACTORIALS[column] * f64::from(power))
        });
        self.state = transition * self.state;
        self.covariance = transition * self.covariance * transition.transpose() + process_noise;
        // Their errors are independent, so they can be taken one at a time, with no inverse.
        for (index, reading) in readings.iter().enumerate() {
            let gain = self.covariance.column(index) / (self.covariance[(index, index)] + reading.variance());
            self.state += gain * (reading.value - self.state[index]);
            self.covariance = (self.covariance - gain * self.covariance.row(index)).symmetric_part();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_process_noise_it_is_the_mean_of_its_readings() {
        let exact = Reading { value: 0.0, deviation: 0.0 };
        let mut filter = Kinematic::new([Reading { value: 1.0, deviation: 1.5 }, exact, exact]);
        for value in [2.0, 3.0, 6.0] {
            filter.update(0.05, 0.0, &[Reading { value, deviation: 1.5 }]);
        }
        assert!((filter.state[0] - 3.0).abs() < 1e-6);
        assert!((filter.covariance[(0, 0)] - 1.5 * 1.5 / 4.0).abs() < 1e-6);
    }
}
