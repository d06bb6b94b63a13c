//! A costly function of a positive number, tabulated on a logarithmic grid.

/// The top bits of an f32 are its logarithm, so they index the table: 128 points an octave.
const FRACTION_BITS: u32 = 16;

/// Interpolates linearly between points, and holds the end values outside its range.
#[derive(Clone)]
pub struct Curve {
    lowest: f32,
    highest: f32,
    first_index: u32,
    /// Each point's value, and the change to the next.
    points: Vec<(f32, f32)>,
}

impl Curve {
    pub fn new(lowest: f32, highest: f32, function: impl Fn(f64) -> f64) -> Self {
        let [first_index, last_index] = [lowest, highest].map(|x| x.to_bits() >> FRACTION_BITS);
        let values: Vec<f32> = (first_index..=last_index + 1)
            .map(|index| function(f64::from(f32::from_bits(index << FRACTION_BITS))) as f32)
            .collect();
        let points = values.windows(2).map(|pair| (pair[0], pair[1] - pair[0])).collect();
        Self { lowest, highest, first_index, points }
    }

    #[inline]
    pub fn at(&self, x: f32) -> f32 {
        // Positive floats are ordered as their bits are.
        let bits = x.to_bits().max(self.lowest.to_bits()).min(self.highest.to_bits());
        let (value, change) = self.points[((bits >> FRACTION_BITS) - self.first_index) as usize];
        let fraction = (bits & ((1 << FRACTION_BITS) - 1)) as f32 / (1 << FRACTION_BITS) as f32;
        value + change * fraction
    }

    /// Appends the value at each argument, times a factor.
    pub fn at_each(&self, arguments: &[f32], factor: f32, values: &mut Vec<f32>) {
        // Room first, or the loop would store the list's length and read the table's at every turn.
        let start = values.len();
        values.resize(start + arguments.len(), 0.0);
        values[start..].iter_mut().zip(arguments).for_each(|(value, &x)| *value = factor * self.at(x));
    }

    /// The first tabulated argument whose value passes a test; infinite if none does.
    pub fn first_where(&self, test: impl Fn(f32) -> bool) -> f32 {
        let found = self.points.iter().position(|&(value, _)| test(value));
        found
            .map_or(f32::INFINITY, |index| f32::from_bits((self.first_index + index as u32) << FRACTION_BITS))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_power_law_is_matched_within_a_thousandth_of_a_decibel() {
        let curve = Curve::new(1.0, 1e8, |x| x.powf(-2.0));
        for step in 0..1_000 {
            let x = 1.018_f32.powi(step);
            assert!((10.0 * (curve.at(x) * x * x).log10()).abs() < 1e-3, "at {x}");
        }
        assert_eq!(curve.at(0.0), 1.0);
    }
}
