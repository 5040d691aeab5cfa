//! The pictures that the explorer opens by name: `julia`, `mandelbrot`, and the entries of `roms/fractint`.

use anyhow::{Context, Result};
use clap::{Args, value_parser};

use super::explorer::{Explorer, Opening, Rays};
use crate::fractal::Complex;
use crate::fractal::view::{CentreMag, View};
use crate::fractint::entry::{EntryFile, Kind};
use crate::fractint::fault::Source;
use crate::fractint::library::{Changes, Library};
use crate::fractint::scene::Scene;
use crate::fractint::settings::{MAX_ITERATIONS, Settings, Type};
use crate::machine::Mode;
use crate::program::{Start, values};
use crate::runtime::{Program, Setup};

const PARAMETER_SETS: (&str, &str) = ("course.par", include_str!("../../../roms/fractint/course.par"));
const SYSTEMS: (&str, &str) = ("course.ifs", include_str!("../../../roms/fractint/course.ifs"));
const FILES: &[(&str, &str)] = &[
    PARAMETER_SETS,
    SYSTEMS,
    ("course.frm", include_str!("../../../roms/fractint/course.frm")),
    ("course.map", include_str!("../../../roms/fractint/course.map")),
    ("bright.map", include_str!("../../../roms/fractint/bright.map")),
];

fn library((name, text): (&str, &str), kind: Kind) -> Library {
    Library::new(EntryFile::new(Source::new(name, text.to_owned()), kind), Box::new(FILES))
}

/// The options of an entry of `roms/fractint`.
#[derive(Args)]
pub struct Example {
    #[command(flatten)]
    opening: Opening,
}

impl Start for Example {
    fn start(self, name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        let mut shelf = library(PARAMETER_SETS, Kind::Par);
        let mut opening = self.opening;
        // The course's colours need a palette of 256 that can be set freely. Elsewhere the machine's own are better.
        if !matches!(setup.mode, None | Some(Mode::Vga | Mode::Svga(_))) {
            opening.changes.words.insert(0, "map=".into());
        }
        if shelf.entry(name).is_err() {
            shelf = library(SYSTEMS, Kind::Ifs);
            opening.changes.words.insert(0, "map=bright.map".into());
        }
        Ok(Box::new(opening.open(shelf, Some(name), setup)?))
    }
}

/// What `julia` and `mandelbrot` share.
#[derive(Args)]
struct Quadratic {
    /// The middle of the screen [default: 0,0 for julia, -0.5,0 for mandelbrot]
    #[arg(long, alias = "center", value_name = "RE,IM", allow_hyphen_values = true, value_parser = values::complex)]
    centre: Option<Complex>,
    /// The magnification, as in Fractint's center-mag: the screen is 2/MAG high [default: 2/3]
    #[arg(long, value_name = "MAG", default_value_t = 1.0 / 1.5, hide_default_value = true, value_parser = zoom)]
    zoom: f64,
    /// The iteration limit, as Fractint's maxiter
    #[arg(long, value_name = "N", default_value_t = 150, value_parser = value_parser!(u32).range(2..=i64::from(MAX_ITERATIONS)))]
    iterations: u32,
    /// Obey a .par word after the other options, such as bailout=16 (repeatable)
    #[arg(long = "set", value_name = "KEY=VALUE")]
    words: Vec<String>,
    #[command(flatten)]
    rays: Rays,
}

fn zoom(text: &str) -> Result<f64> {
    let zoom = values::number(text)?;
    anyhow::ensure!(zoom > 0.0, "it must be above 0");
    Ok(zoom)
}

impl Quadratic {
    fn explore(self, name: &str, mut settings: Settings, setup: &Setup) -> Result<Box<dyn Program>> {
        let centre = self.centre.unwrap_or(settings.view().centre_mag().centre);
        settings.view = Some(View::CentreMag(CentreMag::plain(centre, self.zoom)));
        settings.colouring.max_iterations = self.iterations;
        // Fractint's copying moves a pixel by up to half its width when an axis is off centre.
        ["inside=0", "symmetry=none"].into_iter().try_for_each(|word| settings.apply(word))?;
        self.words.iter().try_for_each(|word| settings.apply(word).with_context(|| format!("--set {word}")))?;
        let (scene, library) = (Scene::quadratic(name, settings), library(PARAMETER_SETS, Kind::Par));
        Ok(Box::new(Explorer::new(
            scene,
            library,
            Changes::default(),
            self.rays,
            setup.machine(Mode::CGA),
            setup.windowed,
        )?))
    }
}

#[derive(Args)]
pub struct Mandelbrot {
    #[command(flatten)]
    shared: Quadratic,
}

impl Start for Mandelbrot {
    fn start(self, name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        self.shared.explore(name, Settings::default(), setup)
    }
}

#[derive(Args)]
pub struct Julia {
    /// The parameter; by default that of Douady's rabbit
    #[arg(long, value_name = "RE,IM", default_value = "-0.12,0.74", allow_hyphen_values = true, value_parser = values::complex)]
    c: Complex,
    #[command(flatten)]
    shared: Quadratic,
}

impl Start for Julia {
    fn start(self, name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        let mut settings = Settings { kind: Type::Julia, ..Settings::default() };
        settings.set_p1(self.c);
        self.shared.explore(name, settings, setup)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::course::PROGRAMS;

    #[test]
    fn every_entry_is_a_program_and_loads_without_a_warning() {
        for mut library in [library(PARAMETER_SETS, Kind::Par), library(SYSTEMS, Kind::Ifs)] {
            for entry in &library.file().entries {
                assert!(
                    PROGRAMS.iter().any(|program| program.name.eq_ignore_ascii_case(&entry.name)),
                    "{}",
                    entry.name
                );
                assert_eq!(library.scene_of(entry, &Changes::default()).unwrap().warnings, [""; 0]);
            }
        }
    }
}
