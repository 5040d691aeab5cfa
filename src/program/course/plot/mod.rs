//! The plotting layer of the teaching programs: a frame with labelled axes, a line or two of values above it, and
//! drawing inside it in the problem's own coordinates. It fits itself to any screen, and drops text where none fits.

mod pen;
mod span;

pub use pen::{Pen, Pens, Place};
pub use span::{Span, rounded};

use crate::firmware::pc::Rectangle;
use crate::fractal::Complex;
use crate::machine::Machine;
use crate::runtime::Position;

/// The length of a tick, in pixels.
const TICK: i32 = 2;
/// Screens with fewer columns or rows of text get none.
const LEAST_TEXT: (usize, usize) = (20, 8);
/// Screens with this many rows of text have room to spare.
const ROOMY_ROWS: usize = 20;

/// What the two axes show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axes {
    pub x: Span,
    pub y: Span,
    pub names: [&'static str; 2],
    /// One of the spans is widened so that circles are round.
    pub equal_scales: bool,
}

/// Where the axes lie on a screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// The pixels inside the frame's line. The centres of the outermost are at the ends of the spans.
    pub area: Rectangle,
    pub axes: Axes,
}

impl Frame {
    /// For an area, with the spans widened if their scales must be equal.
    pub fn new(area: Rectangle, mut axes: Axes, screen: &Machine) -> Self {
        if axes.equal_scales {
            let (width, height) = (f64::from(area.right - area.left), f64::from(area.bottom - area.top));
            let excess = width * screen.aspect().ratio() / height * axes.y.length() / axes.x.length();
            let (span, factor) = if excess > 1.0 { (&mut axes.x, excess) } else { (&mut axes.y, 1.0 / excess) };
            *span = Some(span.scaled(factor, span.at(0.5))).filter(|wider| wider.can_be_drawn()).unwrap_or(*span);
        }
        Self { area, axes }
    }

    #[inline]
    pub fn place(&self, point: Complex) -> Place {
        let Rectangle { left, top, right, bottom } = self.area;
        let x = f64::from(left) + f64::from(right - left) * self.axes.x.share(point.re);
        (x, f64::from(bottom) - f64::from(bottom - top) * self.axes.y.share(point.im))
    }

    /// The inverse of [`Self::place`].
    pub fn point(&self, (x, y): Place) -> Complex {
        let Rectangle { left, top, right, bottom } = self.area;
        let across = (x - f64::from(left)) / f64::from(right - left);
        Complex::new(self.axes.x.at(across), self.axes.y.at((f64::from(bottom) - y) / f64::from(bottom - top)))
    }

    pub fn under(&self, pointer: Position) -> Complex {
        self.point(place_of(pointer))
    }

    pub fn contains(&self, point: Complex) -> bool {
        self.axes.x.contains(point.re) && self.axes.y.contains(point.im)
    }
}

/// A pointer in the middle of a pixel is at that pixel's own place.
pub fn place_of(pointer: Position) -> Place {
    (pointer.x - 0.5, pointer.y - 0.5)
}

/// The corners of the box between two places, as a closed path.
pub fn box_between(a: Place, b: Place) -> [Place; 5] {
    [a, (b.0, a.1), b, (a.0, b.1), a]
}

/// A frame on a screen, to draw in.
pub struct Plot<'a> {
    pub screen: &'a mut Machine,
    pub frame: Frame,
    pub pens: Pens,
}

impl<'a> Plot<'a> {
    /// Goes on drawing in a frame.
    pub fn within(screen: &'a mut Machine, frame: Frame) -> Self {
        Self { pens: Pens::of(screen), screen, frame }
    }

    /// Clears the screen and draws the axes. A `hint` goes in the last row, if there is room.
    pub fn begin(screen: &'a mut Machine, axes: Axes, hint: Option<&str>) -> Self {
        screen.clear();
        let (width, height, (columns, rows)) = (screen.width() as i32, screen.height() as i32, screen.text_size());
        let mut area = Rectangle { left: 1, top: 1, right: (width - 2).max(2), bottom: (height - 2).max(2) };
        let hint = hint.filter(|_| rows >= ROOMY_ROWS && has_text(screen));
        if has_text(screen) {
            let (cell_width, cell_height) = cell(screen);
            let pad = if rows >= ROOMY_ROWS { cell_height / 2 } else { 0 };
            area.top += value_rows(screen) as i32 * cell_height + pad;
            area.bottom -= cell_height * (1 + i32::from(hint.is_some())) + TICK + pad / 2;
            area.right -= pad;
            let ticks = y_ticks(&Frame::new(area, axes, screen), screen);
            let widest = ticks.iter().map(|(_, label)| label.len()).fold(axes.names[1].len().max(4), usize::max);
            area.left += widest.min(columns / 2) as i32 * cell_width + TICK + 1;
        }
        let mut plot = Self::within(screen, Frame::new(area, axes, screen));
        plot.border();
        if has_text(plot.screen) {
            plot.label_axes();
        }
        if let Some(hint) = hint {
            let fitting = flowed(hint.split("  ").map(String::from), columns, 1);
            plot.screen.print_at(0, rows - 1, &fitting[0], plot.pens.faint.colour);
        }
        plot
    }

    /// The frame's line, just outside its area.
    pub fn border(&mut self) {
        let Rectangle { left, top, right, bottom } = self.frame.area;
        let corners = [(left - 1, top - 1), (right + 1, bottom + 1)].map(|(x, y)| (f64::from(x), f64::from(y)));
        self.pens.frame.join(self.screen, Rectangle::of_screen(self.screen), box_between(corners[0], corners[1]));
    }

    /// Ticks and their numbers. Each axis has its name at its far end, in place of any number that would be there.
    fn label_axes(&mut self) {
        let (Frame { area, axes }, (cell_width, cell_height)) = (self.frame, cell(self.screen));
        let (colour, ink) = (self.pens.frame.colour, self.pens.plain.colour);
        let length = |text: &str| text.len() as i32 * cell_width;
        let (beside, below) = (area.left - TICK - 2, area.bottom + TICK + 2);

        let name_left = area.right + 2 - length(axes.names[0]);
        self.screen.label(name_left, below, axes.names[0], ink);
        for (value, label) in x_ticks(&self.frame, self.screen) {
            let x = self.frame.place(value.into()).0.round() as i32;
            self.screen.fill(x..x + 1, area.bottom + 2..below, colour);
            let left = (x - length(&label) / 2).max(0);
            if left + length(&label) + cell_width / 2 <= name_left {
                self.screen.label(left, below, &label, colour);
            }
        }

        self.screen.label(beside - length(axes.names[1]), area.top - 1, axes.names[1], ink);
        for (value, label) in y_ticks(&self.frame, self.screen) {
            let y = self.frame.place(Complex::new(0.0, value)).1.round() as i32;
            self.screen.fill(beside + 1..area.left - 1, y..y + 1, colour);
            let top = (y - cell_height / 2 + 1).min(below - cell_height);
            if top >= area.top + cell_height - 1 {
                self.screen.label(beside - length(&label), top, &label, colour);
            }
        }
    }

    /// Replaces the values above the frame. Those that come last are left out if there is no room.
    pub fn values(&mut self, values: Vec<String>) {
        let columns = self.screen.text_size().0;
        if has_text(self.screen) {
            for (row, line) in flowed(values, columns, value_rows(self.screen)).iter().enumerate() {
                self.screen.print_at(0, row, &format!("{line:columns$}"), self.pens.plain.colour);
            }
        }
    }

    /// Names some pens in the top left corner, if a third of the frame holds them.
    pub fn legend(&mut self, entries: Vec<(String, Pen)>) {
        let (area, (cell_width, cell_height)) = (self.frame.area, cell(self.screen));
        let room = if has_text(self.screen) { (area.bottom - area.top) / 3 / cell_height } else { 0 };
        if entries.len() > room as usize {
            return;
        }
        for (row, (name, pen)) in (0..).zip(entries) {
            let (left, top) = (area.left + cell_width / 2, area.top + 2 + row * cell_height);
            let name: String = name.chars().take(((area.right - left) / cell_width - 4).max(0) as usize).collect();
            let right = left + (name.chars().count() as i32 + 3) * cell_width;
            self.screen.fill(left..right, top..top + cell_height, 0);
            let sample = [left, left + 5 * cell_width / 2].map(|x| (f64::from(x), f64::from(top + cell_height / 2)));
            pen.join(self.screen, area, sample);
            self.screen.label(left + 3 * cell_width, top, &name, pen.colour);
        }
    }

    /// The lines x = 0 and y = 0.
    pub fn origin(&mut self) {
        let (Axes { x, y, .. }, pen) = (self.frame.axes, self.pens.faint);
        self.path(pen, [x.low, x.high].map(Complex::from));
        self.path(pen, [y.low, y.high].map(|y| Complex::new(0.0, y)));
    }

    /// Joins points in turn. One that is not finite leaves a gap.
    pub fn path(&mut self, pen: Pen, points: impl IntoIterator<Item = Complex>) {
        let frame = self.frame;
        pen.join(self.screen, frame.area, points.into_iter().map(|point| frame.place(point)));
    }

    /// The graph of a function, broken where it is NaN and where it jumps.
    pub fn curve(&mut self, pen: Pen, function: impl Fn(f64) -> f64) {
        let (Axes { x, y, .. }, (width, height)) = (self.frame.axes, self.frame.area.size());
        let steep = 3.0 * y.length() / height as f64;
        let mut points: Vec<Complex> = Vec::new();
        // Between the pixels' centres, so that a round end of the span, where a pole may lie, is not a sample.
        for at in (0..2 * width).map(|sample| x.at((sample as f64 + 0.5) / (2 * width) as f64)) {
            let point = Complex::new(at, function(at));
            if points.last().is_some_and(|&last| (point.im - last.im).abs() > steep && jumps(&function, last, point)) {
                points.push(f64::NAN.into());
            }
            points.push(point);
        }
        self.path(pen, points);
    }

    #[inline]
    pub fn dot(&mut self, point: Complex, colour: u8) {
        if self.frame.contains(point) {
            let (x, y) = self.frame.place(point);
            self.screen.set_pixel((x + 0.5) as i32, (y + 0.5) as i32, colour);
        }
    }

    /// A dot that brightens with each hit, where there are greys.
    #[inline]
    pub fn hit(&mut self, point: Complex) {
        let (Pens { faint, frame, plain, .. }, (x, y)) = (&self.pens, self.frame.place(point));
        let colour = match self.screen.pixel((x + 0.5) as i32, (y + 0.5) as i32) {
            Some(0) => faint.colour,
            Some(old) if old == faint.colour => frame.colour,
            _ => plain.colour,
        };
        self.dot(point, colour);
    }

    /// Text centred on a point, if all of it fits in the frame.
    pub fn text(&mut self, point: Complex, colour: u8, text: &str) {
        let ((x, y), (cell_width, height)) = (self.frame.place(point), cell(self.screen));
        let width = text.len() as i32 * cell_width;
        if self.frame.contains(point) && has_text(self.screen) {
            let (left, top) = (x as i32 - width / 2, y as i32 - height / 2);
            if self.frame.area.contains((left, top)) && self.frame.area.contains((left + width, top + height)) {
                self.screen.label(left, top, text, colour);
            }
        }
    }

    /// A small square on a point, with a name beside it if that is not empty.
    pub fn mark(&mut self, point: Complex, colour: u8, name: &str) {
        if !self.frame.contains(point) {
            return;
        }
        let (area, (x, y), (cell_width, cell_height)) = (self.frame.area, self.frame.place(point), cell(self.screen));
        let (x, y, radius) = (x.round() as i32, y.round() as i32, if area.size().1 > 300 { 2 } else { 1 });
        let (across, down) = (x - radius..x + radius + 1, y - radius..y + radius + 1);
        let inside = |range: std::ops::Range<i32>, low: i32, high: i32| range.start.max(low)..range.end.min(high + 1);
        self.screen.fill(inside(across, area.left, area.right), inside(down, area.top, area.bottom), colour);
        if has_text(self.screen) {
            let left = (x + radius + 2).min(area.right - name.len() as i32 * cell_width);
            self.screen.label(left, (y - radius - cell_height).max(area.top), name, colour);
        }
    }
}

/// Whether a function is discontinuous between two points of its graph: halving the way does not narrow the gap.
fn jumps(function: impl Fn(f64) -> f64, mut left: Complex, mut right: Complex) -> bool {
    let gap = (right.im - left.im).abs();
    for _ in 0..16 {
        let x = (left.re + right.re) / 2.0;
        let middle = Complex::new(x, function(x));
        if (middle.im - left.im).abs() > (right.im - middle.im).abs() { right = middle } else { left = middle }
    }
    (right.im - left.im).abs() > gap / 2.0
}

fn cell(screen: &Machine) -> (i32, i32) {
    (screen.cell().0 as i32, screen.cell().1 as i32)
}

fn has_text(screen: &Machine) -> bool {
    let (columns, rows) = screen.text_size();
    columns >= LEAST_TEXT.0 && rows >= LEAST_TEXT.1
}

fn value_rows(screen: &Machine) -> usize {
    if screen.text_size().1 >= ROOMY_ROWS { 2 } else { 1 }
}

fn y_ticks(frame: &Frame, screen: &Machine) -> Vec<(f64, String)> {
    let rows = frame.area.size().1 as f64 / screen.cell().1 as f64;
    frame.axes.y.ticks((rows / 2.0).clamp(4.0, 10.0))
}

/// As many as there is room to label.
fn x_ticks(frame: &Frame, screen: &Machine) -> Vec<(f64, String)> {
    let columns = frame.area.size().0 as f64 / screen.cell().0 as f64;
    let has_room = |ticks: &Vec<(f64, String)>| {
        let apart = |pair: &[(f64, String)]| (pair[1].0 - pair[0].0) / frame.axes.x.length() * columns;
        ticks.windows(2).all(|pair| apart(pair) >= (pair[0].1.len().max(pair[1].1.len()) + 1) as f64)
    };
    (1..=12).rev().map(|parts| frame.axes.x.ticks(parts.into())).find(has_room).unwrap_or_default()
}

/// Items set in so many lines, two spaces apart. One that fits nowhere is left out, unless it is the first.
fn flowed(items: impl IntoIterator<Item = String>, columns: usize, rows: usize) -> Vec<String> {
    let (mut lines, mut row) = (vec![String::new(); rows], 0);
    for item in items {
        let has_room = |line: &String| line.is_empty() || line.chars().count() + 2 + item.chars().count() <= columns;
        if let Some(ahead) = lines[row..].iter().position(has_room) {
            row += ahead;
            let gap = if lines[row].is_empty() { "" } else { "  " };
            lines[row] += &format!("{gap}{item}");
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::Mode;

    const AXES: Axes =
        Axes { x: Span::new(-2.0, 2.0), y: Span::new(-2.0, 2.0), names: ["x", "y"], equal_scales: false };

    #[test]
    fn equal_scales_make_a_square_square() {
        for mode in [Mode::VGA_12, Mode::CGA, Mode::ARCHIMEDES, Mode::Model100] {
            let mut screen = Machine::new(mode);
            let frame = Plot::begin(&mut screen, Axes { equal_scales: true, ..AXES }, None).frame;
            let (origin, corner) = (frame.place(Complex::ZERO), frame.place(Complex::new(1.0, 1.0)));
            assert!(((corner.0 - origin.0) * screen.aspect().ratio() - (origin.1 - corner.1)).abs() < 1e-9, "{mode}");
            assert!((frame.point(corner) - Complex::new(1.0, 1.0)).norm() < 1e-12);
        }
    }

    #[test]
    fn a_curve_is_broken_at_a_pole_but_not_where_it_is_steep() {
        let crosses_axis = |function: fn(f64) -> f64| {
            let mut screen = Machine::new(Mode::VGA_12);
            let mut plot = Plot::begin(&mut screen, AXES, None);
            plot.curve(Pen::solid(1), function);
            let (x, y) = plot.frame.place(Complex::new(0.3, 0.0));
            (-2..=2).any(|offset| screen.pixel(x as i32 + offset, y as i32) == Some(1))
        };
        assert!(!crosses_axis(|x| 1.0 / (x - 0.3)));
        assert!(crosses_axis(|x| 5000.0 * (x - 0.3)));
    }
}
