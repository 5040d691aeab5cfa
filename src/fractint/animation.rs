//! A film from one entry to another, or through several.

use std::ops::RangeInclusive;

use anyhow::{Result, bail, ensure};

use super::drawing::{Drawing, Stage};
use super::palette;
use super::scene::{Scene, Subject};
use crate::fractal::view::View;
use crate::machine::Machine;
use crate::runtime::{Host, Program, Progress, Timing};

/// Frames a second in a window.
const FRAME_RATE: f64 = 25.0;

/// Draws a frame a step.
pub struct Animation {
    stops: Vec<Scene>,
    frames: usize,
    /// The frames still to draw, numbered from 1.
    wanted: RangeInclusive<usize>,
    total: u64,
    drawing: Option<Drawing>,
    screen: Machine,
    watched: bool,
}

impl Animation {
    /// The frames `wanted` of a film of `frames`, in which the stops are evenly spaced from the first frame to the last.
    pub fn new(
        mut stops: Vec<Scene>,
        frames: usize,
        wanted: RangeInclusive<usize>,
        screen: Machine,
        watched: bool,
    ) -> Result<Self> {
        ensure!(stops.len() >= 2, "a film needs two entries or more");
        stops.windows(2).try_for_each(|pair| check_alike(&pair[0], &pair[1]))?;
        if stops.iter().any(|stop| stop.palette.is_some()) {
            for stop in &mut stops {
                stop.palette.get_or_insert_with(|| screen.palette());
            }
        }
        let total = wanted.clone().count() as u64;
        Ok(Self { stops, frames, wanted, total, drawing: None, screen, watched })
    }

    fn scene(&self, frame: usize) -> Scene {
        // In whole numbers, so that a frame which falls on a stop is exactly that entry.
        let (along, leg_length) = ((frame - 1) * (self.stops.len() - 1), (self.frames - 1).max(1));
        let (leg, part) = (along / leg_length, along % leg_length);
        match part {
            0 => self.stops[leg].clone(),
            _ => between(&self.stops[leg], &self.stops[leg + 1], part as f64 / leg_length as f64),
        }
    }
}

fn check_alike(from: &Scene, to: &Scene) -> Result<()> {
    let difference = match (&from.subject, &to.subject) {
        _ if from.settings.kind != to.settings.kind => "they are of different types",
        (Subject::Formula(a), Subject::Formula(b)) if a.formula != b.formula => "they use different formulas",
        (Subject::Ifs { system: a, .. }, Subject::Ifs { system: b, .. }) if a.in_space != b.in_space => {
            "only one is 3D"
        }
        _ => return Ok(()),
    };
    bail!("nothing lies between {} and {}: {difference}", from.name, to.name)
}

/// The scene a share `t` of the way. Settings that are not quantities are those of `from`.
fn between(from: &Scene, to: &Scene, t: f64) -> Scene {
    let mix = |a: f64, b: f64| a + (b - a) * t;
    let (a, b) = (&from.settings, &to.settings);
    let mut scene = from.clone();
    let settings = &mut scene.settings;
    settings.bailout = mix(a.bailout, b.bailout);
    settings.colouring.max_iterations =
        mix(a.colouring.max_iterations.into(), b.colouring.max_iterations.into()).round() as u32;
    settings.rotation = std::array::from_fn(|axis| mix(a.rotation[axis], b.rotation[axis]));
    if a.view() != b.view() {
        settings.view = Some(View::CentreMag(a.view().centre_mag().towards(b.view().centre_mag(), t)));
    }
    match (&mut scene.subject, &to.subject) {
        // The parameter of an IFS is its way of colouring.
        (Subject::Ifs { system, .. }, Subject::Ifs { system: goal, .. }) => *system = system.towards(goal, t),
        _ => {
            settings.parameters =
                Some(std::array::from_fn(|p| a.parameters()[p] + (b.parameters()[p] - a.parameters()[p]) * t))
        }
    }
    scene.palette = from.palette.as_ref().zip(to.palette.as_ref()).map(|(from, to)| palette::blend(from, to, t));
    scene
}

impl Program for Animation {
    fn title(&self) -> String {
        self.stops.iter().map(|stop| stop.name.as_str()).collect::<Vec<_>>().join(" to ")
    }

    fn screen(&self) -> &Machine {
        &self.screen
    }

    fn advance(&mut self, _steps: u64, _host: &mut dyn Host) -> Result<Progress> {
        let mut drawing = match self.drawing.take() {
            Some(drawing) => drawing,
            None => match self.wanted.next() {
                Some(frame) => Drawing::begin(&self.scene(frame), &mut self.screen, self.watched),
                None => return Ok(Progress::finished(0)),
            },
        };
        Ok(match drawing.advance(&mut self.screen) {
            Stage::Complete => Progress::running(1),
            Stage::Working | Stage::Generation => {
                self.drawing = Some(drawing);
                Progress::running(0)
            }
        })
    }

    fn timing(&self) -> Timing {
        Timing { watch: Some(FRAME_RATE), total: Some(self.total), ..Timing::FLAT_OUT }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fractal::Complex;
    use crate::fractint::library::Changes;
    use crate::fractint::library::tests::library;
    use crate::machine::Mode;

    const PAR: &str = "a { type=julia params=-1/0 center-mag=0/0/1 maxiter=100 colors=000 }
                       b { type=julia params=0/0.5 center-mag=0/0/16 maxiter=200 colors=y0A }
                       c { type=julia params=1/1 }
                       m { type=mandel }
                       ifs:two { .5 0 0 .5 0 0 .5  .5 0 0 .5 1 0 .5 }
                       ifs:three { .25 0 0 .5 0 0 .4  .5 0 0 .5 1 0 .4  .5 0 0 .5 0 1 .2 }";

    fn film(stops: &[&str], frames: usize) -> Result<Animation> {
        let stops = stops.iter().map(|name| library(PAR, &[]).open(Some(name), &Changes::default()).unwrap());
        Animation::new(stops.collect(), frames, 1..=frames, Machine::new(Mode::Vga), false)
    }

    #[test]
    fn halfway_is_the_mean_but_for_the_magnification() {
        let middle = film(&["a", "b"], 5).unwrap().scene(3);
        assert_eq!(middle.settings.parameters()[0], Complex::new(-0.5, 0.25));
        assert_eq!(
            (middle.settings.view().centre_mag().magnification, middle.settings.colouring.max_iterations),
            (4.0, 150)
        );
        assert_eq!(middle.palette.unwrap()[0].six_bits(), [31, 0, 5]);
    }

    #[test]
    fn stops_are_evenly_spaced() {
        let film = film(&["a", "b", "c"], 7).unwrap();
        assert_eq!(
            [1, 4, 7].map(|frame| film.scene(frame).settings),
            [0, 1, 2].map(|stop| film.stops[stop].settings.clone())
        );
    }

    #[test]
    fn a_new_map_grows_out_of_the_last() {
        let Subject::Ifs { system, .. } = film(&["two", "three"], 3).unwrap().scene(2).subject else { panic!() };
        assert_eq!(system.maps[0].matrix[0][0], 0.375);
        assert_eq!((system.maps[2].offset, system.maps[2].probability), ([0.5, 0.5, 0.0], 0.1));
    }

    #[test]
    fn different_types_are_refused() {
        assert!(film(&["a", "m"], 3).err().unwrap().to_string().contains("different types"));
    }
}
