//! What the explorer lays over a picture: turned colours, external rays and an orbit.

use crate::firmware::pc::Rectangle;
use crate::fractal::Complex;
use crate::fractal::escape::{Rule, step};
use crate::fractal::view::Grid;
use crate::fractint::escape_time::Quadratic;
use crate::fractint::formula::{Interpreter, Pixel};
use crate::fractint::scene::{Scene, Subject};
use crate::machine::Machine;
use crate::picture::Rgb;
use crate::program::course::plot::{Pen, Place};

const MAX_ORBIT_POINTS: usize = 200;

/// The indexes that take part in cycling. Index 0, the inside, keeps still unless colours are scarce.
pub fn cycled(screen: &Machine) -> std::ops::Range<usize> {
    usize::from(screen.colours() > 2)..screen.colours()
}

/// Moves the colours along by so many places: in the palette where the hardware allows, and else in the pixels.
pub fn turn_colours(screen: &mut Machine, places: usize) {
    let (indexes, before) = (cycled(screen), screen.clone());
    let places = places % indexes.len();
    let mut palette = screen.palette();
    palette[indexes.clone()].rotate_left(places);
    screen.set_palette(&palette);
    if screen.palette() != palette {
        *screen = before;
        let mut turned: Vec<u8> = (0..=u8::MAX).collect();
        turned[indexes].rotate_left(places);
        for y in 0..screen.height() {
            let colour = |x: usize| turned[usize::from(screen.pixel(x as i32, y as i32).unwrap_or_default())];
            screen.set_row(y, &(0..screen.width()).map(colour).collect::<Vec<_>>());
        }
    }
}

/// Joins places with a white line that has a black edge, so that it shows on any picture.
pub fn trace(screen: &mut Machine, places: &[Place]) {
    let (within, palette) = (Rectangle::of_screen(screen), screen.palette());
    let [black, white] = [Rgb::BLACK, Rgb::WHITE].map(|colour| Pen::solid(crate::picture::nearest(&palette, colour)));
    for (dx, dy) in [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)] {
        black.join(screen, within, places.iter().map(|(x, y)| (x + dx, y + dy)));
    }
    white.join(screen, within, places.iter().copied());
}

/// The orbit that the picture computes for a place, from its first point. An IFS has none.
pub fn orbit(scene: &Scene, grid: &Grid, (x, y): Place) -> Vec<Complex> {
    let point = grid.point(x, y);
    match &scene.subject {
        Subject::Quadratic => {
            let quadratic = Quadratic::of(scene);
            let start = quadratic.start(point);
            let steps = quadratic.rule.steps.min(MAX_ORBIT_POINTS as u32);
            let made = Rule { steps, ..quadratic.rule }.escape(start).map_or(steps, |end| end.count);
            let orbit = std::iter::successors(Some(start.z), |&z| Some(step(z, start.c)));
            [point].into_iter().chain(orbit.take(made as usize + 1)).collect()
        }
        Subject::Formula(entry) => {
            let pixel = Pixel { point, column: (x + 0.5) as u32, row: (y + 0.5) as u32 };
            Interpreter::new(scene.bind(&entry.formula, grid)).orbit(pixel, MAX_ORBIT_POINTS)
        }
        Subject::Ifs { .. } => Vec::new(),
    }
}
