//! Draws a design: its triangles with the attractor in a corner, or the attractor alone.

use clap::ValueEnum;

use super::design::{Design, Shape, centroid};
use crate::firmware::pc::Rectangle;
use crate::fractal::Complex;
use crate::machine::Machine;
use crate::program::course::plot::{Axes, Frame, Pen, Plot, Span, rounded};
use crate::runtime::Dice;

/// The share of the frame's width that the corner takes.
const CORNER_SHARE: f64 = 0.36;
/// The first points of the random algorithm, which are not yet on the attractor.
const SETTLING_POINTS: usize = 100;
const MAX_POINTS: usize = 300_000;

/// Where the attractor is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Attractor {
    /// Beside the triangles
    Corner,
    /// In their place
    Full,
}

fn axes_around(points: impl Iterator<Item = Complex> + Clone) -> Axes {
    let (x, y) = (Span::around(points.clone().map(|point| point.re)), Span::around(points.map(|point| point.im)));
    Axes { x, y, names: ["x", "y"], equal_scales: true }
}

/// Axes that hold all the triangles, with room to drag them, and the corner free.
pub fn axes_for(design: &Design) -> Axes {
    let axes @ Axes { x, y, .. } = axes_around(design.shapes().flat_map(|shape| design.triangle(shape)));
    let x = x.scaled(1.1, x.at(0.5));
    Axes { x: x.scaled(1.0 / (1.0 - CORNER_SHARE), x.low), y: y.scaled(1.1, y.at(0.5)), ..axes }
}

/// What is on the screen.
pub struct View<'a> {
    pub design: &'a Design,
    pub selected: Shape,
    pub name: &'a str,
    pub attractor: Attractor,
    pub axes: Axes,
    pub dice: Dice,
}

impl View<'_> {
    pub fn draw(mut self, screen: &mut Machine, hint: Option<&str>) -> Frame {
        let fitting = self.design.attractor_box().map(|(low, high)| axes_around([low, high].into_iter()));
        let axes = fitting.filter(|_| self.attractor == Attractor::Full).unwrap_or(self.axes);
        let mut plot = Plot::begin(screen, axes, hint);
        plot.values(self.values(fitting.is_some()));
        let frame = plot.frame;
        if self.attractor == Attractor::Corner {
            self.draw_triangles(&mut plot);
            let (Rectangle { top, right, bottom, .. }, (width, height)) = (frame.area, frame.area.size());
            let side = (width as f64 * CORNER_SHARE).max(2.0);
            let depth = (side * plot.screen.aspect().ratio()).max(2.0) as i32;
            let area = Rectangle {
                left: right - side as i32,
                top,
                right,
                bottom: if height < 100 { bottom } else { bottom.min(top + depth) },
            };
            plot.screen.fill(area.left..right + 1, top..area.bottom + 1, 0);
            plot.frame = Frame::new(area, fitting.unwrap_or(axes), plot.screen);
            plot.border();
        }
        if fitting.is_some() {
            let (width, height) = plot.frame.area.size();
            let orbit = self.design.system.orbit(|| self.dice.fraction());
            for (map, [x, y, _]) in orbit.skip(SETTLING_POINTS).take((width * height).min(MAX_POINTS)) {
                plot.dot(Complex::new(x, y), plot.pens.colour(map));
            }
        }
        frame
    }

    fn draw_triangles(&self, plot: &mut Plot) {
        let pens = plot.pens.clone();
        // The reference first and the selected one last, since their sides often coincide with others.
        for shape in [Shape::Reference]
            .into_iter()
            .chain(self.design.shapes().filter(|&shape| shape != Shape::Reference))
            .chain([self.selected])
        {
            let corners = self.design.triangle(shape);
            let pen = match shape {
                Shape::Image(number) => Pen::solid(pens.colour(number)),
                Shape::Reference => Pen::dotted(pens.plain.colour),
            };
            plot.path(pen, [0, 1, 2, 0].map(|corner| corners[corner]));
            if let Shape::Image(number) = shape {
                plot.text(centroid(corners), pen.colour, &(number + 1).to_string());
            }
        }
        for (corner, name) in self.design.triangle(self.selected).into_iter().zip(["a", "b", "c"]) {
            plot.mark(corner, pens.plain.colour, name);
        }
    }

    fn values(&self, has_attractor: bool) -> Vec<String> {
        let maps = &self.design.system.maps;
        let mut values = vec![self.name.to_owned()];
        values.extend((!has_attractor).then(|| "no attractor".to_owned()));
        values.extend(
            maps.iter().position(|map| !map.contracts()).map(|number| format!("map {} does not contract", number + 1)),
        );
        match self.selected {
            Shape::Reference => values.push("reference triangle".into()),
            Shape::Image(number) => {
                let (map, source) = (maps[number], if self.design.by_hand { "by hand" } else { "by area" });
                values.extend([
                    format!("map {}/{}", number + 1, maps.len()),
                    format!("p={} {source}", rounded(map.probability, 3)),
                ]);
                let terms = [
                    map.matrix[0][0],
                    map.matrix[0][1],
                    map.matrix[1][0],
                    map.matrix[1][1],
                    map.offset[0],
                    map.offset[1],
                ];
                let short = |term: f64| rounded((term * 1000.0).round() / 1000.0, 6);
                values.push(format!("a-f: {}", terms.map(short).join(" ")));
            }
        }
        values
    }
}
