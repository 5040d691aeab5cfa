//! The programs of Ravenel's course: the explorer with its examples, and the teaching programs.

mod examples;
pub mod explorer;
mod ifs_design;
mod lesson;
mod plot;
mod prompt;

use self::examples::{Example, Julia, Mandelbrot};
use self::lesson::{Options, bifurcation, cobweb, curves, graph, lorenz, orbit, taylor};
use super::Entry;
use crate::machine::Mode;

const fn example(name: &'static str, summary: &'static str, arguments: &'static str) -> Entry {
    Entry::new::<Example>(name, Mode::Vga, summary, arguments)
}

const fn lesson<L: lesson::Lesson>(name: &'static str, summary: &'static str, arguments: &'static str) -> Entry {
    Entry::new::<Options<L>>(name, Mode::VGA_12, summary, arguments)
}

#[rustfmt::skip]
pub const PROGRAMS: &[Entry] = &[
    Entry::new::<Julia>("julia", Mode::CGA, "A Julia set by escape time, to explore", "--c -0.8,0.156 -m vga"),
    Entry::new::<Mandelbrot>("mandelbrot", Mode::CGA, "The Mandelbrot set by escape time, to explore",
        "--centre -0.7453,0.1127 --zoom 150 --iterations 1000 -m svga:800x600"),

    lesson::<cobweb::Cobweb>("cobweb", "An orbit between the graph of x*x+c and the diagonal", "--c -1.755 --iterate 3"),
    lesson::<curves::Curves>("curves", "Several iterates of x*x+c at once", "--c -1.75 --iterates 1,3"),
    lesson::<orbit::Orbit>("orbit", "The orbit of a complex point, and its fate", "--c -0.12,0.7"),
    lesson::<bifurcation::Bifurcation>("bifurcation", "The Feigenbaum diagram", "--function logistic --x 3.4,4"),
    lesson::<lorenz::Lorenz>("lorenz", "The Lorenz attractor", "--twin 0.0001 -o lorenz.gif"),
    lesson::<graph::Graph>("graph", "A typed function, scaled to fit", "--function \"x*sin(1/x)\" --x -0.3,0.3"),
    lesson::<taylor::Taylor>("taylor", "Partial sums closing in on their function", "--function \"atan(x)\" --x -2,2"),
    Entry::new::<ifs_design::Options>("ifs-design", Mode::VGA_12, "Design an IFS by dragging triangles", "--file mine.ifs"),

    example("cubic", "The cubic family: a slice, by both critical orbits", "--set params=0/0/0.3/0.4"),
    example("cubic-julia", "A Julia set of z^3 - 3a^2 z + b", "--set params=0.2/0.3/0.5/0.2"),
    example("garland", "The Mandelbrot set of c(z^n + z^-n)", "--set params=0/0/5/0"),
    example("garland-julia", "A Julia set of c(z^n + z^-n)", "--set params=0.5/0/2/0"),
    example("newton", "The Newton-Julia set of z^n - 1", "--set params=5"),
    example("cgs", "The Curry-Garnett-Sullivan experiment", "-m svga:800x600"),
    example("cgs-baby", "Its copy of the Mandelbrot set near 0.31+1.62i", "--set maxiter=1000"),
    example("cgs-julia", "Where Newton's method then finds no root", "--set params=0.2775/1.6507"),
    example("lei", "Lei's theorem, in four quadrants", "--set params=0/1"),
    example("feigenbaum", "Four magnifications of the Feigenbaum point", "--set params=-2/0/4/0"),
    example("sierpinski", "IFS: Sierpinski's triangle", "--algorithm deterministic"),
    example("carpet", "IFS: Sierpinski's carpet", "--algorithm deterministic -o carpet.gif"),
    example("koch-curve", "IFS: Koch's curve", "-m cga"),
    example("dragon", "IFS: Heighway's dragon", "--colour hits"),
    example("frond", "IFS: a fern", "-m vga:12 --set maxiter=500"),
    example("tree", "IFS: a tree", "--algorithm deterministic"),
    example("pyramid", "IFS: Sierpinski's pyramid, in 3D", "--set rotation=10/20/0"),
];
