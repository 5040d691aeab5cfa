//! `gasket` and `chaos`: the chaos games of Pruitt's article.
//!
//! His listings are lost. The gasket's vertices are in the article; the polygon's place and size are those of this
//! project's own Atari program, `15-pentagon`.

use anyhow::{Result, ensure};
use clap::Args;

use super::{Start, inks, values};
use crate::fractal::chaos::{Game, Place, Polygon};
use crate::machine::atari::Tv;
use crate::machine::atari::address::COLOR0;
use crate::machine::{Machine, Mode};
use crate::runtime::{Dice, Host, Program, Progress, Setup, Timing};

pub const SIDES: std::ops::RangeInclusive<f64> = 1.0..=10.0;

/// The Atari's pixels, for which the counts of points below are meant.
const ATARI_PIXELS: f64 = 320.0 * 192.0;
const USUAL_POINTS: f64 = 10_000.0;
const WATCHED_POINTS_A_SECOND: f64 = 2000.0;
/// Measured in Atari BASIC under emulation: the gasket's loop on NTSC and on PAL, and that of `15-pentagon`.
const GASKET_POINTS_A_SECOND: [f64; 2] = [15.7, 16.7];
const POLYGON_POINTS_A_SECOND: f64 = 10.6;

#[derive(Args)]
pub struct GasketOptions {}

impl Start for GasketOptions {
    fn start(self, _name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        let (screen, mut dice) = (blank_screen(setup), setup.dice());
        let (width, height) = (screen.width() as f64, screen.height() as f64);
        let vertices = vec![(0.0, 0.0), (width - 1.0, 0.0), (((width - 1.0) / 2.0).floor(), height - 1.0)];
        let point = ((dice.fraction() * width).floor(), (dice.fraction() * height).floor());
        let game = Game { vertices, sides: 3.0, scale: 0.5, point };
        let period = GASKET_POINTS_A_SECOND[usize::from(setup.tv == Tv::Pal)];
        Ok(Box::new(Chaos { title: "Sierpinski gasket".to_owned(), period, ..Chaos::new(screen, game, dice) }))
    }
}

#[derive(Args)]
pub struct Options {
    /// Sides of the polygon, from 1 to 10; fractions too
    #[arg(long, value_name = "S", default_value = "5", value_parser = values::number_in(SIDES))]
    sides: f64,

    /// The share of its distance from the vertex that the point keeps
    #[arg(long, value_name = "F", default_value = "0.4", allow_hyphen_values = true, value_parser = values::number)]
    scale: f64,

    /// The polygon's centre, in pixels [default: the screen's]
    #[arg(long, alias = "center", value_name = "X,Y", allow_hyphen_values = true, value_parser = values::pair)]
    centre: Option<Place>,

    /// From the centre to a vertex, in rows [default: as large as fits]
    #[arg(long, value_name = "R", value_parser = values::number)]
    radius: Option<f64>,

    /// Turn the polygon clockwise
    #[arg(long, value_name = "DEGREES", default_value = "0", allow_hyphen_values = true, value_parser = values::number)]
    rotation: f64,

    /// Columns for each row of its size [default: to suit the machine's pixels]
    #[arg(long, value_name = "K", allow_hyphen_values = true, value_parser = values::number)]
    stretch: Option<f64>,

    /// Any other polygon, in pixels: "0,0 319,0 159,191"
    #[arg(long, value_name = "POINTS", allow_hyphen_values = true, value_parser = vertices,
          conflicts_with_all = ["centre", "radius", "rotation", "stretch"])]
    vertices: Option<Vertices>,
}

#[derive(Clone)]
struct Vertices(Vec<Place>);

fn vertices(text: &str) -> Result<Vertices> {
    let places = text.split_whitespace().map(values::pair).collect::<Result<Vec<Place>>>()?;
    ensure!(!places.is_empty(), "give at least one vertex");
    Ok(Vertices(places))
}

impl Start for Options {
    fn start(self, _name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        let screen = blank_screen(setup);
        let usual = usual_polygon(&screen, self.sides);
        let game = match self.vertices {
            Some(Vertices(vertices)) => {
                Game { sides: vertices.len() as f64, point: vertices[0], scale: self.scale, vertices }
            }
            None => {
                let (centre, radius) = (self.centre.unwrap_or(usual.centre), self.radius.unwrap_or(usual.radius));
                let stretch = self.stretch.unwrap_or(usual.stretch);
                game_on(Polygon { centre, radius, stretch, rotation: self.rotation, ..usual }, self.scale)
            }
        };
        Ok(Box::new(Chaos::new(screen, game, setup.dice())))
    }
}

/// The screen to play on. GRAPHICS 8 is made white on black, with the colour bytes of `14-gasket`.
pub fn blank_screen(setup: &Setup) -> Machine {
    let mut screen = setup.machine(Mode::ATARI);
    if screen.mode() == Mode::ATARI {
        screen.poke(u32::from(COLOR0) + 1, 14);
        screen.poke(u32::from(COLOR0) + 2, 0);
    }
    screen
}

pub fn usual_polygon(screen: &Machine, sides: f64) -> Polygon {
    let (width, height) = (screen.width() as f64, screen.height() as f64);
    // The Atari's program took the pixels of GRAPHICS 8 for square.
    let stretch =
        if let Mode::Atari(_) = screen.mode() { width / 320.0 * 192.0 / height } else { 1.0 / screen.aspect().ratio() };
    let radius = (height / 2.0 - 1.0).min((width / 2.0 - 1.0) / stretch);
    Polygon { sides, centre: (width / 2.0, height / 2.0), radius, stretch, rotation: 0.0 }
}

pub fn game_on(polygon: Polygon, scale: f64) -> Game {
    Game { vertices: polygon.vertices(), sides: polygon.sides, scale, point: polygon.centre }
}

/// A step is a point. Where there are colours, each vertex has its own.
pub struct Chaos {
    title: String,
    screen: Machine,
    game: Game,
    dice: Dice,
    inks: Vec<u8>,
    period: f64,
}

impl Chaos {
    pub fn new(screen: Machine, game: Game, dice: Dice) -> Self {
        let title = format!("chaos game, {} sides, scale {}", game.sides, game.scale);
        Self { title, inks: inks::distinct(&screen), screen, game, dice, period: POLYGON_POINTS_A_SECOND }
    }
}

impl Program for Chaos {
    fn title(&self) -> String {
        self.title.clone()
    }

    fn screen(&self) -> &Machine {
        &self.screen
    }

    fn advance(&mut self, steps: u64, _host: &mut dyn Host) -> Result<Progress> {
        for _ in 0..steps {
            let vertex = self.game.step(self.dice.fraction());
            // PLOT rounds halves up. With a scale above 1 the point flies off, and in the end is no number.
            let (x, y) = (self.game.point.0 + 0.5, self.game.point.1 + 0.5);
            if x >= 0.0 && y >= 0.0 {
                self.screen.set_pixel(x as i32, y as i32, self.inks[vertex % self.inks.len()]);
            }
        }
        Ok(Progress::running(steps))
    }

    fn timing(&self) -> Timing {
        let size = ((self.screen.width() * self.screen.height()) as f64 / ATARI_PIXELS).max(0.25);
        let watch = (WATCHED_POINTS_A_SECOND * size).round();
        let default_steps = Some((USUAL_POINTS * size) as u64);
        Timing {
            watch: Some(watch),
            period: Some(self.period),
            per_frame: watch as u64 / 10,
            default_steps,
            total: None,
        }
    }
}
