//! Lines that can be told apart on any screen: by colour where there are enough, and else by dashes.

use crate::firmware::pc::{Basic, Point, Rectangle, SOLID, Surface};
use crate::machine::Machine;
use crate::picture::Rgb;
use crate::program::inks;

const DASHES: [u16; 4] = [SOLID, 0xFF00, 0xE0E0, 0xFF18];
const DOTS: u16 = 0x8888;

/// A place in pixels, not yet rounded. It may lie any distance off the screen.
pub type Place = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pen {
    pub colour: u8,
    /// As in LINE: a bit for each of 16 pixels.
    pub style: u16,
}

impl Pen {
    pub fn solid(colour: u8) -> Self {
        Self { colour, style: SOLID }
    }

    pub fn dotted(colour: u8) -> Self {
        Self { colour, style: DOTS }
    }

    /// Joins places in turn, within a rectangle. A place that is not finite leaves a gap.
    pub fn join(mut self, screen: &mut Machine, within: Rectangle, places: impl IntoIterator<Item = Place>) {
        let mut surface = Surface { machine: screen, viewport: within, basic: Basic::Gw };
        let (mut previous, mut last_drawn) = (None, None);
        for place in places {
            let Some((from, to)) = previous.replace(place).and_then(|from| clip(from, place, within)) else { continue };
            if from != to || last_drawn != Some(to) {
                // Back one bit, since the next line starts on this one's last pixel.
                self.style = surface.line(from, to, self.colour, self.style).rotate_right(1);
            }
            last_drawn = Some(to);
        }
    }
}

/// The part of a line inside a rectangle, found before rounding so that a far end does not bend it.
fn clip(from: Place, to: Place, within: Rectangle) -> Option<(Point, Point)> {
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let (mut enters, mut leaves) = (0.0f64, 1.0f64);
    for (start, run, low, high) in [(from.0, dx, within.left, within.right), (from.1, dy, within.top, within.bottom)] {
        let [a, b] = [f64::from(low) - 0.49, f64::from(high) + 0.49].map(|edge| (edge - start) / run);
        (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
    }
    let at = |t: f64| {
        let (x, y) = if t == 1.0 { to } else { (from.0 + dx * t, from.1 + dy * t) };
        ((x.round() as i32).clamp(within.left, within.right), (y.round() as i32).clamp(within.top, within.bottom))
    };
    (dx.is_finite() && dy.is_finite() && enters <= leaves).then(|| (at(enters), at(leaves)))
}

/// The pens of one screen.
#[derive(Clone, Debug)]
pub struct Pens {
    /// For text, and for what matters most.
    pub plain: Pen,
    /// For the frame and its numbers.
    pub frame: Pen,
    /// For what should stay in the background.
    pub faint: Pen,
    colours: Vec<u8>,
}

impl Pens {
    pub fn of(screen: &Machine) -> Self {
        let (ink, is_rich, mut colours) = (screen.ink(), screen.colours() >= 8, inks::distinct(screen));
        // The colour of text is the last that a curve gets.
        colours.sort_by_key(|&colour| colour == ink);
        let grey = |level: u8| screen.ink_like(Rgb(level, level, level));
        Self {
            plain: Pen::solid(ink),
            frame: Pen::solid(if is_rich { grey(0xAA) } else { ink }),
            faint: if is_rich { Pen::solid(grey(0x55)) } else { Pen::dotted(ink) },
            colours,
        }
    }

    /// The pen for one of several curves, from 0.
    pub fn series(&self, number: usize) -> Pen {
        Pen { colour: self.colour(number), style: DASHES[number / self.colours.len() % DASHES.len()] }
    }

    /// Whether there are greys to draw faintly with, and not only dots.
    pub fn has_greys(&self) -> bool {
        self.faint.style == SOLID
    }

    pub fn colour(&self, number: usize) -> u8 {
        self.colours[number % self.colours.len()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::MODES;

    #[test]
    fn four_curves_can_be_told_apart_on_every_screen() {
        for entry in MODES {
            let pens = Pens::of(&Machine::new(entry.mode));
            let distinct = (0..4).all(|a| (0..a).all(|b| pens.series(a) != pens.series(b)));
            assert!(distinct && pens.colour(0) != 0, "{}", entry.name);
        }
    }

    #[test]
    fn a_far_end_does_not_bend_a_line() {
        let within = Rectangle::between((0, 0), (99, 99));
        assert_eq!(clip((10.0, 50.0), (20.0, -1e300), within), Some(((10, 50), (10, 0))));
        assert_eq!(clip((5.0, 5.0), (5.0, 5.0), within), Some(((5, 5), (5, 5))));
        assert_eq!(clip((-5.0, 5.0), (-5.0, 9.0), within), None);
        assert_eq!(clip((5.0, 5.0), (9.0, f64::NAN), within), None);
    }
}
