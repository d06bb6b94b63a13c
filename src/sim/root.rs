//! Bisection.

/// The argument at which a falling function crosses zero, or the end of the range that is nearest to it.
pub fn falling_root(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..40 {
        let middle = (low + high) / 2.0;
        *if function(middle) > 0.0 { &mut low } else { &mut high } = middle;
    }
    low
}
