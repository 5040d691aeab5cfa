//! !JuliaAnim's screen: the fixed view of the plane, and what is drawn in it. Colours and layout are reconstructed.

use crate::fractal::Complex;
use crate::fractal::escape::{self, Rule, Start};
use crate::fractal::inverse::{self, FRACTION_BITS, Fixed};
use crate::machine::Machine;
use crate::picture::{Picture, Rgb};
use crate::runtime::Position;

/// The view reaches at least this far from 0.
const HALF_WIDTH: f64 = 2.0;
const HALF_HEIGHT: f64 = 1.6;
const ORBIT_POINTS: usize = 500;
/// Modified inverse iteration goes on from a pixel this many times.
const HITS_A_PIXEL: u8 = 16;

/// `#` is the pointer's edge and `o` its inside.
const POINTER: [&str; 10] = ["#", "##", "#o#", "#oo#", "#ooo#", "#oooo#", "#oo###", "###o#", "#  #o#", "    ##"];

pub struct Stage {
    pub screen: Machine,
    /// Pixels for each unit: 160 across and 80 up in mode 8.
    unit: (i64, i64),
    julia_ink: u8,
    orbit_ink: u8,
    outline_ink: u8,
    /// The pixels of the Mandelbrot set's outline, once it has been asked for.
    outline: Option<Vec<(i32, i32)>>,
}

impl Stage {
    pub fn new(screen: Machine) -> Self {
        let aspect = screen.aspect().ratio();
        let up =
            (screen.height() as f64 / (2.0 * HALF_HEIGHT)).min(screen.width() as f64 * aspect / (2.0 * HALF_WIDTH));
        let unit = ((up / aspect).round().max(1.0) as i64, up.round().max(1.0) as i64);
        let julia_ink = screen.ink();
        // Where the nearest colour is the Julia set's own, any other will do.
        let other_than = |taken: &[u8], wish: u32| {
            let free = std::iter::once(screen.ink_like(Rgb::hex(wish))).chain(1..screen.colours().min(4) as u8);
            free.into_iter().find(|ink| !taken.contains(ink)).unwrap_or(julia_ink)
        };
        let orbit_ink = other_than(&[julia_ink], 0xFFFF00);
        let outline_ink = other_than(&[julia_ink, orbit_ink], 0xFF0000);
        Self { screen, unit, julia_ink, orbit_ink, outline_ink, outline: None }
    }

    #[inline]
    fn pixel(&self, z: Fixed) -> (i32, i32) {
        let (width, height) = self.screen.size();
        let scaled = |part: i32, unit: i64| ((i64::from(part) * unit) >> FRACTION_BITS) as i32;
        ((width / 2) as i32 + scaled(z.re, self.unit.0), (height - 1 - height / 2) as i32 - scaled(z.im, self.unit.1))
    }

    pub fn point_at(&self, at: Position) -> Complex {
        let (width, height) = self.screen.size();
        let (across, up) = (at.x - (width / 2) as f64, (height - height / 2) as f64 - at.y);
        Complex::new(across / self.unit.0 as f64, up / self.unit.1 as f64)
    }

    /// A Julia set is symmetric, so each point is plotted at z and at −z.
    #[inline]
    pub fn plot_pair(&mut self, z: Fixed) {
        for (x, y) in [self.pixel(z), self.pixel(-z)] {
            self.screen.set_pixel(x, y, self.julia_ink);
        }
    }

    /// The whole Julia set, with the inner folds that the random walk hardly enters.
    pub fn draw_in_full(&mut self, c: Complex) {
        let (across, up, reach) = (self.unit.0 as f64, self.unit.1 as f64, inverse::reach(c));
        // Points off the screen need their counts too.
        let (half_columns, half_rows) = ((reach * across) as usize + 2, (reach * up) as usize + 2);
        let mut hits = vec![0u8; 4 * half_columns * half_rows];
        inverse::walk_preimages(c, |z| {
            let (column, row) = (half_columns as f64 + z.re * across, half_rows as f64 + z.im * up);
            let count = &mut hits[row as usize * 2 * half_columns + column as usize];
            let fresh = *count < HITS_A_PIXEL;
            if fresh {
                *count += 1;
                self.plot_pair(z.into());
            }
            fresh
        });
    }

    /// The forward orbit of c.
    pub fn draw_orbit(&mut self, c: Complex, mirrored: bool) {
        let orbit = std::iter::successors(Some(c), |&z| Some(escape::step(z, c)));
        for z in orbit.take(ORBIT_POINTS).take_while(|z| z.norm_sqr() < 64.0).map(Fixed::from) {
            for (x, y) in [self.pixel(z), self.pixel(if mirrored { -z } else { z })] {
                self.screen.set_pixel(x, y, self.orbit_ink);
            }
        }
    }

    pub fn draw_mandelbrot_outline(&mut self) {
        let outline = self.outline.take().unwrap_or_else(|| self.find_outline());
        outline.iter().for_each(|&(x, y)| self.screen.set_pixel(x, y, self.outline_ink));
        self.outline = Some(outline);
    }

    /// The pixels inside the set that have a neighbour outside.
    fn find_outline(&self) -> Vec<(i32, i32)> {
        let (width, height) = self.screen.size();
        let row = |y: usize| {
            let c = |x: usize| self.point_at(Position { x: x as f64 + 0.5, y: y as f64 + 0.5 });
            let starts: Vec<Start> = (0..width).map(|x| Start { z: Complex::default(), c: c(x) }).collect();
            Rule { steps: 48, bailout: 4.0 }.escape_all(&starts).iter().map(Option::is_none).collect::<Vec<bool>>()
        };
        let inside: Vec<Vec<bool>> = (0..height).map(row).collect();
        let is_inside = |x: usize, y: usize| inside.get(y).and_then(|row| row.get(x)) == Some(&true);
        let on_edge = |&(x, y): &(usize, usize)| {
            let around = [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)];
            is_inside(x, y) && !around.into_iter().all(|(x, y)| is_inside(x, y))
        };
        (0..height)
            .flat_map(|y| (0..width).map(move |x| (x, y)))
            .filter(on_edge)
            .map(|(x, y)| (x as i32, y as i32))
            .collect()
    }

    pub fn draw_text(&mut self, top: &str, bottom: &str) {
        let last_row = self.screen.text_size().1.saturating_sub(1);
        self.screen.print_at(0, 0, top, self.orbit_ink);
        self.screen.print_at(0, last_row, bottom, self.julia_ink);
    }

    /// The VIDC laid the pointer over the screen, in colours of its own; it was never in screen memory.
    pub fn overlay_pointer(&self, picture: &mut Picture, c: Complex) {
        let (edge, inside) = (picture.index_for(Rgb::hex(0x00FFFF)), picture.index_for(Rgb::hex(0x000099)));
        let (x, y) = self.pixel(c.into());
        // A text screen's picture is finer than its pixels.
        let (left, top) =
            (x * (picture.width / self.screen.width()) as i32, y * (picture.height / self.screen.height()) as i32);
        let widen = (1.0 / picture.aspect.ratio()).round().max(1.0) as usize;
        for (row, dots) in (top..).zip(POINTER) {
            let dots = dots.chars().flat_map(|dot| std::iter::repeat_n(dot, widen));
            for (column, dot) in (left..).zip(dots).filter(|&(_, dot)| dot != ' ') {
                picture.plot(column, row, if dot == '#' { edge } else { inside });
            }
        }
    }
}
