//! QuickBASIC's FOR loop on a SINGLE (`qb12_numeric`).

/// Whether a loop makes a pass with this value.
#[inline]
pub fn within(value: f64, step: f64, limit: f64) -> bool {
    if step < 0.0 { value >= limit } else { value <= limit }
}

/// NEXT: the counter's new value, and whether the loop goes on. The rounded sum is stored, but the unrounded one is
/// compared with the limit.
#[inline]
pub fn next_single(counter: f64, step: f64, limit: f64) -> (f32, bool) {
    let sum = counter + step;
    (sum as f32, within(sum, step, limit))
}

/// The values that the counter takes. There is no end to them if the step is too small to move it.
pub fn for_single(start: f32, limit: f32, step: f32) -> impl Iterator<Item = f32> {
    let first = within(start.into(), step.into(), limit.into()).then_some(start);
    std::iter::successors(first, move |&counter| {
        let (next, goes_on) = next_single(counter.into(), step.into(), limit.into());
        goes_on.then_some(next)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn makes_the_passes_that_quickbasic_made() {
        let passes: Vec<usize> = (1..=16).map(|parts| for_single(0.0, 1.0, 1.0 / parts as f32).count()).collect();
        assert_eq!(passes, [2, 3, 3, 5, 5, 6, 7, 9, 9, 10, 11, 13, 13, 14, 15, 17]);
        assert_eq!(for_single(5.0, 1.0, 1.0).count(), 0);
    }
}
