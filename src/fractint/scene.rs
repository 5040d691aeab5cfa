//! A picture's settings together with the formula, system and colours that they name: all that drawing needs.

use std::fmt::Write;
use std::rc::Rc;

use super::colouring::{Inside, Outside};
use super::formula::{Bound, Compiled, Formula, Inputs};
use super::settings::{Settings, Type};
use super::symmetry::Symmetry;
use super::{ifs_file, palette};
use crate::fractal::Complex;
use crate::fractal::ifs::System;
use crate::fractal::view::{CentreMag, Corners, Grid, View};
use crate::machine::Machine;
use crate::picture::Rgb;

/// Characters of a long word on one line of a .par.
const LINE: usize = 69;

#[derive(Clone, Debug)]
pub struct Scene {
    pub name: String,
    pub settings: Settings,
    pub subject: Subject,
    /// `None` is the machine's own.
    pub palette: Option<Vec<Rgb>>,
    /// What the user should be told about it.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum Subject {
    /// z² + c: the types mandel and julia.
    Quadratic,
    Formula(Rc<FormulaEntry>),
    Ifs {
        name: String,
        system: System,
        algorithm: Algorithm,
    },
}

#[derive(Debug)]
pub struct FormulaEntry {
    pub name: String,
    pub annotation: String,
    /// Between the braces, as written.
    pub body: String,
    pub formula: Formula,
}

/// How to draw an attractor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Algorithm {
    /// One point, moved by a map picked at random
    #[default]
    Random,
    /// A box, then its images under all the maps, and so on: a generation a step
    Deterministic,
}

impl Scene {
    /// A picture of type mandel or julia in the machine's own colours.
    pub fn quadratic(name: &str, settings: Settings) -> Self {
        Self { name: name.to_owned(), settings, subject: Subject::Quadratic, palette: None, warnings: Vec::new() }
    }

    pub fn grid(&self, screen: &Machine) -> Grid {
        Grid::new(self.settings.view(), screen.width(), screen.height())
    }

    /// The symmetry on which pixels are copied.
    pub fn symmetry(&self) -> Symmetry {
        let promise = match &self.subject {
            _ if self.settings.colouring.outside.reads_z() => return Symmetry::None,
            Subject::Formula(entry) => &entry.annotation,
            _ if self.settings.kind == Type::Julia => "origin",
            _ => "xaxis_noparm",
        };
        self.settings.symmetry.unwrap_or_else(|| Symmetry::promised(promise, &self.settings.parameters()))
    }

    /// A formula with this picture's parameters.
    pub fn bind(&self, formula: &Formula, grid: &Grid) -> Bound {
        formula.bind(&Inputs {
            parameters: self.settings.parameters(),
            functions: self.settings.functions,
            max_iterations: self.settings.colouring.max_iterations,
            width: grid.width,
            height: grid.height,
            view: self.settings.view().centre_mag(),
            is_mandelbrot: self.settings.is_mandelbrot,
            seed: self.settings.seed.unwrap_or_default(),
        })
    }

    /// Whether it has a formula that can read what the previous pixel left.
    pub fn is_drawn_in_order(&self) -> bool {
        let (grid, reads_z) = (Grid::new(self.settings.view(), 320, 200), self.settings.colouring.outside.reads_z());
        matches!(&self.subject, Subject::Formula(entry) if Compiled::new(&self.bind(&entry.formula, &grid), reads_z).is_none())
    }

    /// A .par file, to be called `file_name`, that draws the same picture and needs no other file.
    pub fn to_par(&self, name: &str, file_name: &str) -> String {
        let Settings { colouring, bailout, kind, .. } = self.settings;
        let mut lines = vec![format!("reset={} type={}", colouring.release, kind.name())];
        let mut carried = String::new();
        match &self.subject {
            Subject::Quadratic => lines[0] += &format!(" bailout={bailout}"),
            Subject::Formula(entry) => {
                let functions = self.settings.functions.map(|function| function.name()).join("/");
                let is_mandelbrot = if self.settings.is_mandelbrot { 'y' } else { 'n' };
                lines.push(format!("formulafile={file_name} formulaname={}", entry.name));
                lines.push(format!("function={functions} ismand={is_mandelbrot}"));
                let annotation = if entry.annotation.is_empty() { "" } else { &format!(" ({})", entry.annotation) };
                carried = format!("\nfrm:{}{annotation} {{{}}}\n", entry.name, entry.body);
            }
            Subject::Ifs { name, system, .. } => {
                lines.push(format!("ifsfile={file_name} ifs={name} rotation={}", slashed(&self.settings.rotation)));
                carried = format!("\nifs:{}\n", ifs_file::write(name, system));
            }
        }
        lines.extend([view_word(self.settings.view()), parameters_word(&self.settings.parameters())]);

        let mut words = format!("float=y passes=1 maxiter={}", colouring.max_iterations);
        let mut add = |key: &str, value: &dyn std::fmt::Display| write!(words, " {key}={value}").unwrap_or_default();
        match colouring.inside {
            Inside::Index(index) => add("inside", &index),
            Inside::MaxIterations => add("inside", &"maxiter"),
        }
        match colouring.outside {
            Outside::Iter => {}
            Outside::Index(index) => add("outside", &index),
            named => add("outside", &name_in(&Outside::NAMED, named)),
        }
        colouring.log_map.inspect(|&first| add("logmap", &first.max(1)));
        self.settings.symmetry.inspect(|&symmetry| add("symmetry", &name_in(&Symmetry::NAMED, symmetry)));
        self.settings.seed.inspect(|seed| add("rseed", seed));
        lines.push(words);
        // Kept for Fractint's sake, although they do nothing here.
        lines.extend(self.settings.unsupported.iter().cloned());
        if let Some(colours) = &self.palette {
            let word: Vec<char> = format!("colors={}", palette::encode(colours)).chars().collect();
            lines.push(word.chunks(LINE).map(String::from_iter).collect::<Vec<_>>().join("\\\n  "));
        }
        format!("{name} {{\n  {}\n}}\n{carried}", lines.join("\n  "))
    }
}

fn name_in<T: PartialEq>(table: &[(&'static str, T)], value: T) -> &'static str {
    table.iter().find(|(_, known)| *known == value).map_or("", |(name, _)| name)
}

/// The shortest text that reads back as exactly this number.
pub fn exact(number: f64) -> String {
    if number == 0.0 || (1e-5..1e16).contains(&number.abs()) {
        format!("{}", number + 0.0)
    } else {
        format!("{number:e}")
    }
}

fn slashed(numbers: &[f64]) -> String {
    numbers.iter().copied().map(exact).collect::<Vec<_>>().join("/")
}

/// `corners=` or `center-mag=`.
pub fn view_word(view: View) -> String {
    match view {
        View::Corners(corners @ Corners { top_left: first, bottom_right: last, bottom_left: third }) => {
            let numbers = [first.re, last.re, last.im, first.im, third.re, third.im];
            format!("corners={}", slashed(&numbers[..if corners.is_upright() { 4 } else { 6 }]))
        }
        View::CentreMag(view @ CentreMag { centre, magnification, .. }) => {
            let numbers = [centre.re, centre.im, magnification, view.x_magnification, view.rotation, view.skew];
            let is_plain = view == CentreMag::plain(centre, magnification);
            format!("center-mag={}", slashed(&numbers[..if is_plain { 3 } else { 6 }]))
        }
    }
}

/// `params=`, without the pairs of zeros at its end.
pub fn parameters_word(parameters: &[Complex]) -> String {
    let used = parameters.iter().rposition(|&parameter| parameter != Complex::ZERO).unwrap_or(0) + 1;
    format!("params={}", slashed(&parameters[..used].iter().flat_map(|p| [p.re, p.im]).collect::<Vec<_>>()))
}
