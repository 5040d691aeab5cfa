//! Nelder and Mead's search for a minimum, which needs no slopes.

/// The lowest point found in so many `rounds`, from a simplex with these `steps` out of `start`. A step of 0 holds
/// its coordinate still.
pub fn minimise<const N: usize>(
    cost: impl Fn([f64; N]) -> f64,
    start: [f64; N],
    steps: [f64; N],
    rounds: usize,
) -> (f64, [f64; N]) {
    let stepped =
        |axis: usize| std::array::from_fn(|other| start[other] + if other == axis { steps[axis] } else { 0.0 });
    let corners = [start].into_iter().chain((0..N).filter(|&axis| steps[axis] != 0.0).map(stepped));
    let mut simplex: Vec<(f64, [f64; N])> = corners.map(|corner| (cost(corner), corner)).collect();
    let between = |from: [f64; N], to: [f64; N], share: f64| {
        let point = std::array::from_fn(|axis| from[axis] + (to[axis] - from[axis]) * share);
        (cost(point), point)
    };
    let last = simplex.len() - 1;
    for _ in 0..rounds {
        simplex.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (best, worst) = (simplex[0], simplex[last]);
        if best.0 == worst.0 {
            break;
        }
        let middle = std::array::from_fn(|axis| {
            best.1[axis]
                + simplex[..last].iter().map(|(_, corner)| corner[axis] - best.1[axis]).sum::<f64>() / last as f64
        });
        let mut new = between(middle, worst.1, -1.0);
        if new.0 < best.0 {
            new = Some(between(middle, worst.1, -2.0)).filter(|further| further.0 < new.0).unwrap_or(new);
        } else if new.0 >= simplex[last - 1].0 {
            new = between(middle, worst.1, if new.0 < worst.0 { -0.5 } else { 0.5 });
        }
        if new.0 < worst.0 {
            simplex[last] = new;
        } else {
            simplex[1..].iter_mut().for_each(|corner| *corner = between(best.1, corner.1, 0.5));
        }
    }
    simplex.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("a simplex has corners")
}

#[cfg(test)]
mod tests {
    #[test]
    fn finds_the_bottom_of_a_slanting_valley_and_leaves_a_held_coordinate() {
        let valley = |[x, y, z]: [f64; 3]| (x + y - 3.0).powi(2) * 50.0 + (x - y + 1.0).powi(2) + z * z;
        let (_, [x, y, z]) = super::minimise(valley, [0.0, 0.0, 0.1], [1.0, 1.1, 0.0], 80);
        assert!((x - 1.0).abs() < 1e-4 && (y - 2.0).abs() < 1e-4 && z == 0.1, "{x} {y} {z}");
    }
}
