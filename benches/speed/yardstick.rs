//! Plain scalar loops on one thread, with no screen and no files, which the timings are divided by.

use std::hint::black_box;

/// The orbits of the 31 frames of Osler's movie, in QuickBASIC's arithmetic.
pub fn movie() -> u64 {
    let counted = |start: f32, step: f32, count: usize| {
        std::iter::successors(Some(black_box(start)), move |value| Some(value + step)).take(count)
    };
    let mut iterations = 0;
    for cx in counted(-1.5, 1.9 / 30.0, 31) {
        for y in counted(-2.0, 4.0 / 200.0, 201) {
            for x in counted(-2.0, 4.0 / 320.0, 320) {
                let (mut u, mut v) = (f64::from(x), f64::from(y));
                for _ in 0..25 {
                    (u, v) = (f64::from((u * u - v * v + f64::from(cx)) as f32), f64::from((2.0 * u * v) as f32));
                    iterations += 1;
                    if (u * u + v * v) as f32 > 4.0 {
                        break;
                    }
                }
            }
        }
    }
    iterations
}

/// The orbits of the 1280x960 zoom, to 1000 iterations.
pub fn zoom() -> u64 {
    let half_height = black_box(1.0 / 150.0);
    let mut iterations = 0;
    for (row, column) in (0..960).flat_map(|row| (0..1280).map(move |column| (f64::from(row), f64::from(column)))) {
        let c = (
            -0.7453 + half_height / 0.75 * (2.0 * column / 1279.0 - 1.0),
            0.1127 + half_height * (1.0 - 2.0 * row / 959.0),
        );
        let (mut x, mut y) = c;
        for _ in 1..1000 {
            (x, y) = (x * x - y * y + c.0, 2.0 * x * y + c.1);
            iterations += 1;
            if x * x + y * y >= 4.0 {
                break;
            }
        }
    }
    iterations
}
