//! Symmetry as Fractint takes it: a promise on which pixels are copied, true or not (case `probe_symmetry_x`).
//!
//! `pi` symmetry, and `origin` in a view that is not centred on 0, are left out: such pictures are computed in full.

use std::ops::Range;

use crate::fractal::Complex;
use crate::fractal::view::Grid;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Symmetry {
    #[default]
    None,
    XAxis,
    YAxis,
    XyAxis,
    Origin,
}

impl Symmetry {
    pub const NAMED: [(&str, Self); 5] = [
        ("none", Self::None),
        ("xaxis", Self::XAxis),
        ("yaxis", Self::YAxis),
        ("xyaxis", Self::XyAxis),
        ("origin", Self::Origin),
    ];

    /// What an annotation such as `xaxis_noparm` promises for these parameters.
    pub fn promised(annotation: &str, parameters: &[Complex]) -> Self {
        let (no_real, no_imaginary) = (parameters.iter().all(|p| p.re == 0.0), parameters.iter().all(|p| p.im == 0.0));
        let name = match annotation.split_once('_') {
            None => annotation,
            Some((name, "noparm")) if no_real && no_imaginary => name,
            Some(("xaxis", "noreal")) if no_real => "xaxis",
            Some(("xaxis", "noimag")) if no_imaginary => "xaxis",
            Some(_) => "none",
        };
        Self::NAMED.into_iter().find(|(known, _)| *known == name).map_or(Self::None, |(_, symmetry)| symmetry)
    }
}

/// An axis across the screen: the rows or columns after it copy those before it.
#[derive(Clone, Copy, Debug)]
struct Axis {
    /// A line's number plus that of its image.
    sum: usize,
}

impl Axis {
    /// Where 0 lies among `count` lines that run from `first` to `last`, to the nearest half line.
    fn between(first: f64, last: f64, count: usize) -> Option<Self> {
        let place = (count - 1) as f64 * (first / (first - last)) + 0.25;
        (place >= 1.0 && place < (count - 1) as f64).then_some(Self { sum: (2.0 * place) as usize })
    }

    fn copies(self) -> Range<usize> {
        self.sum / 2 + 1..self.sum + 1
    }
}

/// Which pixels of a screen are copies, and of which.
#[derive(Clone, Copy, Debug)]
pub struct Mirror {
    rows: Option<Axis>,
    columns: Option<Axis>,
    /// A row that is a copy is also reversed.
    turned: bool,
    width: usize,
}

impl Mirror {
    pub fn new(symmetry: Symmetry, grid: &Grid) -> Self {
        let (first, last) = (grid.corners.top_left, grid.corners.bottom_right);
        let rows = Axis::between(first.im, last.im, grid.height);
        let columns = Axis::between(first.re, last.re, grid.width);
        let is_middle = |axis: Option<Axis>, count: usize| axis.is_some_and(|axis| axis.sum == count - 1);
        let (rows, columns) = match symmetry {
            _ if !grid.corners.is_upright() => (None, None),
            Symmetry::XAxis => (rows, None),
            Symmetry::YAxis => (None, columns),
            Symmetry::XyAxis => (rows, columns),
            Symmetry::Origin if is_middle(rows, grid.height) && is_middle(columns, grid.width) => (rows, None),
            _ => (None, None),
        };
        Self { rows, columns, turned: symmetry == Symmetry::Origin, width: grid.width }
    }

    /// The pixels of a row that are copies.
    pub fn of_row(&self, row: usize) -> Copies {
        match (self.rows.filter(|axis| axis.copies().contains(&row)), self.columns) {
            (Some(Axis { sum }), _) => {
                Copies { columns: 0..self.width, row: sum - row, reversed: self.turned.then_some(self.width - 1) }
            }
            (None, Some(axis)) => Copies { columns: axis.copies(), row, reversed: Some(axis.sum) },
            (None, None) => Copies { columns: 0..0, row, reversed: None },
        }
    }
}

/// A run of pixels that copy ones drawn earlier.
#[derive(Clone, Debug)]
pub struct Copies {
    /// May reach past the screen.
    pub columns: Range<usize>,
    /// The row that they copy.
    pub row: usize,
    reversed: Option<usize>,
}

impl Copies {
    /// The column that one of them copies.
    #[inline]
    pub fn column(&self, column: usize) -> usize {
        self.reversed.map_or(column, |sum| sum - column)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suffixes_look_at_the_parameters() {
        let promised = |annotation, re, im| Symmetry::promised(annotation, &[Complex::ZERO, Complex::new(re, im)]);
        assert_eq!(promised("origin_noparm", 0.0, 0.0), Symmetry::Origin);
        assert_eq!(promised("origin_noparm", 0.0, 1.0), Symmetry::None);
        assert_eq!(promised("xaxis_noreal", 0.0, 1.0), Symmetry::XAxis);
        assert_eq!(promised("xaxis_noimag", 0.0, 1.0), Symmetry::None);
        assert_eq!(promised("sideways", 0.0, 0.0), Symmetry::None);
    }
}
