//! Quantiles of many positive values, in constant memory.

/// The bits of an f32 below these make no difference, which leaves 128 buckets an octave.
const IGNORED_BITS: u32 = 16;
const LEAST: f32 = 1.0 / 1_024.0;
const GREATEST: f32 = 1_048_576.0;

/// Values from 0.001 to a million are kept to within 0.4 %. Smaller ones count as 0.
#[derive(Clone, Debug, Default)]
pub struct Histogram {
    counts: Vec<u64>,
}

fn bucket(value: f32) -> usize {
    ((value.clamp(LEAST, GREATEST).to_bits() - LEAST.to_bits()) >> IGNORED_BITS) as usize
}

impl Histogram {
    #[inline]
    pub fn add(&mut self, value: f32) {
        let bucket = bucket(value);
        if bucket >= self.counts.len() {
            self.counts.resize(bucket + 1, 0);
        }
        self.counts[bucket] += 1;
    }

    pub fn quantile(&self, share: f64) -> Option<f64> {
        let mut left = (share * self.counts.iter().sum::<u64>() as f64).ceil() as u64;
        let bucket = self.counts.iter().position(|&count| {
            left = left.saturating_sub(count);
            count > 0 && left == 0
        })? as u32;
        let middle = LEAST.to_bits() + (bucket << IGNORED_BITS) + (1 << (IGNORED_BITS - 1));
        Some(if bucket == 0 { 0.0 } else { f64::from(f32::from_bits(middle)) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_of_a_ramp_are_within_the_stated_error() {
        let mut histogram = Histogram::default();
        assert_eq!(histogram.quantile(0.5), None);
        (0..10_000).for_each(|value| histogram.add(value as f32 / 100.0));
        for (share, expected) in [(0.0, 0.0), (0.5, 50.0), (0.95, 95.0), (1.0, 100.0)] {
            assert!((histogram.quantile(share).unwrap() - expected).abs() <= 0.004 * expected, "{share}");
        }
    }
}
