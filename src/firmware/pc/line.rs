//! Points, lines and boxes, clipped to the viewport (`qb02_line`, `gw01_line`).

use super::Basic;
use crate::machine::Machine;

/// A pixel of the screen, or one beyond it. Each coordinate fits in 17 bits.
pub type Point = (i32, i32);

/// A style that leaves out no pixel.
pub const SOLID: u16 = 0xFFFF;

/// A rectangle of pixels, all four edges included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rectangle {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Rectangle {
    pub fn between(a: Point, b: Point) -> Self {
        Self { left: a.0.min(b.0), top: a.1.min(b.1), right: a.0.max(b.0), bottom: a.1.max(b.1) }
    }

    pub fn of_screen(machine: &Machine) -> Self {
        Self::between((0, 0), (machine.width() as i32 - 1, machine.height() as i32 - 1))
    }

    #[inline]
    pub fn contains(&self, (x, y): Point) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    pub fn size(&self) -> (usize, usize) {
        ((self.right - self.left + 1) as usize, (self.bottom - self.top + 1) as usize)
    }

    /// Moves the ends of a line inside, one edge at a time. So a clipped line is not part of the whole line.
    fn clip(&self, mut first: Point, mut second: Point) -> Option<(Point, Point)> {
        /// Rounding can push an end back over an edge, but not for long.
        const MOVES: usize = 16;
        let beyond = |(x, y): Point| [x < self.left, x > self.right, y < self.top, y > self.bottom];
        for _ in 0..MOVES {
            if beyond(first).iter().zip(beyond(second)).any(|(&a, b)| a && b) {
                return None;
            }
            let (dx, dy) = (second.0 - first.0, second.1 - first.1);
            let (x, y) = match (self.contains(first), self.contains(second)) {
                (true, true) => return Some((first, second)),
                (false, _) => &mut first,
                (true, false) => &mut second,
            };
            let share = |moved: i32, of: i32, across: i32| {
                (f64::from(moved) * f64::from(across) / f64::from(of)).round() as i32
            };
            let (inside_x, inside_y) = ((*x).clamp(self.left, self.right), (*y).clamp(self.top, self.bottom));
            (*x, *y) = if inside_x == *x {
                (*x + share(inside_y - *y, dy, dx), inside_y)
            } else {
                (inside_x, *y + share(inside_x - *x, dx, dy))
            };
        }
        None
    }
}

/// A machine to draw on, by one BASIC's rules and within a viewport.
pub struct Surface<'a> {
    pub machine: &'a mut Machine,
    pub viewport: Rectangle,
    pub basic: Basic,
}

impl<'a> Surface<'a> {
    /// With the whole screen as its viewport.
    pub fn whole(machine: &'a mut Machine, basic: Basic) -> Self {
        Self { viewport: Rectangle::of_screen(machine), machine, basic }
    }

    #[inline]
    pub fn plot(&mut self, point: Point, colour: u8) {
        if self.viewport.contains(point) {
            self.machine.set_pixel(point.0, point.1, colour);
        }
    }

    /// Draws the pixels whose bit of `style` is set, from the top bit on, and returns the style as it then stands.
    pub fn line(&mut self, from: Point, to: Point, colour: u8, mut style: u16) -> u16 {
        let Some((first, second)) = self.viewport.clip(from, to) else { return style };
        // QuickBASIC's is not the textbook line: it steps sideways a quarter of a pixel in, not half.
        let (reversed, quarters) = match self.basic {
            Basic::Quick => (second.0 < first.0, 3),
            Basic::Gw => (second.1 <= first.1, 2),
        };
        let ((mut x, mut y), end) = if reversed { (second, first) } else { (first, second) };
        let (dx, dy) = (end.0 - x, end.1 - y);
        let (long, short) = (dx.abs().max(dy.abs()), dx.abs().min(dy.abs()));
        let mut error = quarters * long;
        for _ in 0..=long {
            if style & 0x8000 != 0 {
                self.machine.set_pixel(x, y, colour);
            }
            style = style.rotate_left(1);
            error += 4 * short;
            let sideways = error >= 4 * long;
            error -= if sideways { 4 * long } else { 0 };
            x += if sideways || dx.abs() == long { dx.signum() } else { 0 };
            y += if sideways || dx.abs() != long { dy.signum() } else { 0 };
        }
        style
    }

    /// LINE with B. The style runs on from side to side.
    pub fn outline(&mut self, (x1, y1): Point, (x2, y2): Point, colour: u8, style: u16) {
        let sides = [((x1, y2), (x2, y2)), ((x1, y1), (x2, y1)), ((x2, y1), (x2, y2)), ((x1, y1), (x1, y2))];
        sides.into_iter().fold(style, |style, (from, to)| self.line(from, to, colour, style));
    }

    /// LINE with BF.
    pub fn fill(&mut self, area: Rectangle, colour: u8) {
        let across = area.left.max(self.viewport.left)..area.right.min(self.viewport.right) + 1;
        self.machine.fill(across, area.top.max(self.viewport.top)..area.bottom.min(self.viewport.bottom) + 1, colour);
    }
}
