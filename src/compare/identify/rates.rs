//! Pictures whose making is known, and how often `identify` is right, wrong or silent about them.
//!
//! The chaos games and Julia sets are drawn here by their definitions, not by the programs that `identify` names.

use std::f64::consts::TAU;

use super::*;
use crate::fractal::{Complex, polar};
use crate::program::julia_movie::Scene;
use crate::runtime::Dice;

const SCREENS: [&str; 8] = ["atari", "atari", "cga", "cga:2", "atari:15", "vga", "vga:12", "archimedes"];

/// What a picture shows.
#[derive(Debug)]
enum Truth {
    Chaos { sides: f64, scale: f64, vertices: Vec<Complex> },
    Escape { program: &'static str, c: Complex },
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Right,
    Wrong,
    Silent,
}

struct Maker(Dice);

type Recipe = fn(&mut Maker) -> (Machine, Truth);

const KINDS: [(&str, usize, Recipe); 11] = [
    ("Chaos, 3 to 10 sides", 60, |maker| maker.polygon(1.0, 0.45).clean(maker)),
    ("Chaos, halves and tenths", 60, |maker| {
        let unit = maker.one_of(&[0.5, 0.1]);
        maker.polygon(unit, 0.45).clean(maker)
    }),
    ("Chaos, irregular triangles and quadrilaterals", 30, |maker| maker.irregular().clean(maker)),
    ("Chaos, 2,000 points with a caption and strays", 60, |maker| {
        let unit = maker.one_of(&[1.0, 1.0, 0.5]);
        maker.polygon(unit, 0.45).soiled(maker)
    }),
    ("Chaos, scale 0.5 to 0.7, copies overlapping", 40, |maker| {
        Game { scale: maker.between(0.5, 0.7), ..maker.polygon(1.0, 0.5) }.clean(maker)
    }),
    ("Julia, bands", 40, |maker| maker.julia(true)),
    ("Julia, two colours", 40, |maker| maker.julia(false)),
    ("Other: noise, blobs, solid shapes, lines, text", 60, Maker::doodle),
    ("Other: affine IFS, restricted chaos games", 30, Maker::other_attractor),
    ("Other: Mandelbrot set, cubic Julia sets", 20, Maker::other_escape),
    ("MAKEMOVI frames", 40, Maker::movie_frame),
];

struct Game {
    screen: Machine,
    sides: f64,
    scale: f64,
    vertices: Vec<Complex>,
}

fn plot(screen: &mut Machine, at: Complex) {
    screen.set_pixel(at.re.round() as i32, at.im.round() as i32, 1);
}

impl Game {
    fn played(self, points: usize, maker: &mut Maker) -> (Machine, Truth) {
        let Self { mut screen, sides, scale, vertices } = self;
        let mut point = maker.anywhere(&screen);
        for _ in 0..points {
            let vertex = vertices[maker.between(0.0, sides) as usize];
            point = vertex + (point - vertex) * scale;
            plot(&mut screen, point);
        }
        (screen, Truth::Chaos { sides, scale, vertices })
    }

    fn clean(self, maker: &mut Maker) -> (Machine, Truth) {
        self.played(maker.one_of(&[2000, 2000, 5000, 10_000, 30_000, 200_000]), maker)
    }

    fn soiled(self, maker: &mut Maker) -> (Machine, Truth) {
        let caption = format!("SIDES {} SCALE {:.2}", self.sides, self.scale);
        let (mut screen, truth) = self.played(2000, maker);
        for _ in 0..maker.one_of(&[10, 40, 100]) {
            let stray = maker.anywhere(&screen);
            plot(&mut screen, stray);
        }
        screen.print_at(maker.one_of(&[0, 1]), maker.one_of(&[0, screen.text_size().1 - 1]), &caption, 1);
        (screen, truth)
    }
}

impl Maker {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.fraction()
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.below(choices.len())]
    }

    fn screen(&mut self) -> Machine {
        Machine::new(self.one_of(&SCREENS).parse().unwrap())
    }

    fn anywhere(&mut self, screen: &Machine) -> Complex {
        Complex::new(self.between(0.0, screen.width() as f64 - 1.0), self.between(0.0, screen.height() as f64 - 1.0))
    }

    /// A centre and the two radii of an ellipse that fits on the screen.
    fn ellipse(&mut self, screen: &Machine) -> (Complex, Complex) {
        let half = Complex::new(screen.width() as f64 - 1.0, screen.height() as f64 - 1.0) / 2.0;
        let (height, any) = (half.im * self.between(0.6, 1.0), self.between(0.7, 1.6));
        let radii = Complex::new(half.re.min(height * self.one_of(&[1.0, 1.0 / screen.aspect().ratio(), any])), height);
        (
            half + Complex::new(
                (half - radii).re * self.between(-1.0, 1.0),
                (half - radii).im * self.between(-1.0, 1.0),
            ),
            radii,
        )
    }

    fn polygon(&mut self, unit: f64, max_scale: f64) -> Game {
        let screen = self.screen();
        let sides = match unit {
            1.0 => self.between(3.0, 11.0).floor(),
            _ => rounded(self.between(2.0, 8.0).floor() + unit * self.between(1.0, 1.0 / unit).floor(), 1),
        };
        let ((centre, radii), any) = (self.ellipse(&screen), self.between(0.0, TAU));
        let rotation = self.one_of(&[0.0, TAU / 4.0, any, any]);
        let spokes = (0..sides.ceil() as u32).map(|index| polar(1.0, rotation + TAU * f64::from(index) / sides));
        let vertices = spokes.map(|spoke| centre + Complex::new(spoke.im * radii.re, -spoke.re * radii.im)).collect();
        Game { screen, sides, scale: self.between(0.2, max_scale + 0.05), vertices }
    }

    fn irregular(&mut self) -> Game {
        let (screen, sides) = (self.screen(), self.one_of(&[3, 3, 4]));
        let (centre, radii) = self.ellipse(&screen);
        let spokes = (0..sides).map(|index| {
            polar(self.between(0.7, 1.0), TAU * (f64::from(index) + self.between(0.0, 0.5)) / f64::from(sides))
        });
        let vertices = spokes.map(|spoke| centre + Complex::new(spoke.re * radii.re, spoke.im * radii.im)).collect();
        Game { screen, sides: sides.into(), scale: self.between(0.25, 0.5), vertices }
    }

    /// Colours each pixel by the escape time of an orbit.
    fn escape_picture(&mut self, bands: bool, step: impl Fn(Complex, Complex) -> Complex) -> Machine {
        let mut screen = self.screen();
        let (width, height) = (screen.width() as f64 - 1.0, screen.height() as f64 - 1.0);
        let (any, limit) = (self.between(2.0, 4.0), self.one_of(&[25, 50, 150, 256]));
        let tall = self.one_of(&[3.0, 3.0, any]);
        let (wide, shift) = (
            tall * self.one_of(&[4.0 / 3.0, 4.0 / 3.0, 1.0]),
            Complex::new(self.between(-0.3, 0.3), self.between(-0.3, 0.3)),
        );
        let centre = self.one_of(&[Complex::ZERO, Complex::ZERO, shift]);
        for (x, y) in (0..=height as i32).flat_map(|y| (0..=width as i32).map(move |x| (x, y))) {
            let pixel =
                centre + Complex::new((f64::from(x) / width - 0.5) * wide, (0.5 - f64::from(y) / height) * tall);
            let orbit = std::iter::successors(Some(step(pixel, pixel)), |&z| Some(step(z, pixel)));
            let time = orbit.take(limit).position(|z| z.norm_sqr() > 4.0);
            screen.set_pixel(x, y, time.map_or(0, |time| if bands { time as u8 + 1 } else { 1 }));
        }
        screen
    }

    /// A parameter in or near the Mandelbrot set, as people choose them.
    fn parameter(&mut self, min_steps: usize) -> Complex {
        loop {
            let c = Complex::new(rounded(self.between(-1.6, 0.5), 3), rounded(self.between(-1.1, 1.1), 3));
            if c.norm_sqr() > 0.04
                && std::iter::successors(Some(c), |z| Some(z * z + c)).take(min_steps).all(|z| z.norm_sqr() < 4.0)
            {
                return c;
            }
        }
    }

    fn julia(&mut self, bands: bool) -> (Machine, Truth) {
        let c = self.parameter(if bands { 6 } else { 25 });
        (self.escape_picture(bands, |z, _| z * z + c), Truth::Escape { program: "julia", c })
    }

    fn movie_frame(&mut self) -> (Machine, Truth) {
        let (near, turn) = (self.parameter(12), self.between(0.0, 1e-3));
        let c = Complex::new(
            near.re + self.one_of(&[0.0, turn, turn]),
            self.one_of(&[0.0, rounded(near.im, 1), near.im, near.im]),
        );
        let (x, y) =
            self.one_of(&[((-2.0, 2.0), (-2.0, 2.0)), ((-1.6, 1.6), (-1.2, 1.2)), ((-0.25, 1.125), (-0.5, 0.625))]);
        let frame = Scene::original(Machine::new(Mode::CGA), x, y).unwrap().frame((c.re as f32, c.im as f32));
        (frame, Truth::Escape { program: "julia-movie", c })
    }

    fn other_escape(&mut self) -> (Machine, Truth) {
        let (c, bands, cubic) = (self.parameter(6), self.one_of(&[true, false]), self.one_of(&[true, false]));
        (self.escape_picture(bands, |z, pixel| if cubic { z * z * z + c * 0.7 } else { z * z + pixel }), Truth::Nothing)
    }

    fn other_attractor(&mut self) -> (Machine, Truth) {
        let Game { mut screen, vertices, .. } = self.polygon(1.0, 0.5);
        let (restricted, twist) = (self.one_of(&[true, false]) && vertices.len() < 7, self.between(0.3, 1.5));
        let map = if restricted { Complex::from(0.5) } else { polar(self.between(0.35, 0.5), twist) };
        let (mut point, mut last) = (vertices[0], 0);
        for _ in 0..self.one_of(&[3000, 20_000]) {
            last = if restricted { last + 1 + self.0.below(vertices.len() - 1) } else { self.0.below(vertices.len()) }
                % vertices.len();
            point = vertices[last] + (point - vertices[last]) * map;
            plot(&mut screen, point);
        }
        (screen, Truth::Nothing)
    }

    fn doodle(&mut self) -> (Machine, Truth) {
        let Game { mut screen, vertices, .. } = self.polygon(1.0, 0.5);
        let (kind, (centre, radii)) = (self.0.below(8), self.ellipse(&screen));
        for step in 0..self.one_of(&[2000, 10_000, 300_000]) {
            let [a, b] = [(); 2].map(|()| self.one_of(&vertices));
            let (disc, side) = (polar(self.0.fraction().sqrt(), self.between(0.0, TAU)), step % vertices.len());
            let (along, other) = (self.0.fraction(), self.0.fraction());
            let point = match kind {
                0 => self.anywhere(&screen),
                1 => centre + Complex::new(disc.re * radii.re, disc.im * radii.im),
                2 => a + disc * radii.im * 0.2,
                3 => a + (b - a) * along,
                4 => vertices[side] + (vertices[(side + 1) % vertices.len()] - vertices[side]) * along,
                5 => vertices[0] + (vertices[1] + (vertices[2] - vertices[1]) * other - vertices[0]) * along.sqrt(),
                6 => centre + disc * radii.im * along * other,
                _ => {
                    let at = self.anywhere(&screen);
                    screen.label(at.re as i32, at.im as i32, if step < 25 { "The chaos game" } else { "" }, 1);
                    continue;
                }
            };
            plot(&mut screen, point);
        }
        (screen, Truth::Nothing)
    }
}

/// Right means: the sides within 0.05 and the scale within 0.015, with every vertex within 3% of the polygon's size or
/// 2 pixels; or c within 0.01.
fn verdict(finding: Option<&Finding>, truth: &Truth) -> Verdict {
    let Some(Finding { program: named, facts, .. }) = finding else {
        return if matches!(truth, Truth::Nothing) { Verdict::Right } else { Verdict::Silent };
    };
    let number = |value: &Value| value.as_f64().unwrap_or(f64::NAN);
    let point = |pair: &Value| Complex::new(number(&pair[0]), number(&pair[1]));
    let right = match truth {
        Truth::Chaos { sides, scale, vertices } => {
            let size = vertices.iter().map(|vertex| (vertex - vertices[0]).norm()).fold(0.0, f64::max);
            let found = |vertex: &Complex| {
                facts["vertices"]
                    .as_array()
                    .is_some_and(|all| all.iter().any(|near| (point(near) - vertex).norm() <= (0.03 * size).max(2.0)))
            };
            (number(&facts["sides"]) - sides).abs() <= 0.05
                && (number(&facts["scale"]) - scale).abs() <= 0.015
                && vertices.iter().all(found)
        }
        Truth::Escape { .. } if facts["c"].as_array().is_some_and(|c| c[1].is_null()) => return Verdict::Silent,
        Truth::Escape { program, c } => named == program && (point(&facts["c"]) - c).norm() <= 0.01,
        Truth::Nothing => false,
    };
    if right { Verdict::Right } else { Verdict::Wrong }
}

/// The verdict on one picture of a kind. One that is not right is described.
fn trial(kind: usize, number: usize) -> Verdict {
    let (screen, truth) = KINDS[kind].2(&mut Maker(Dice::new((1000 * kind + number) as u64)));
    let finding = identify(&screen.picture(), Some(screen.mode()));
    let verdict = verdict(finding.as_ref(), &truth);
    if verdict != Verdict::Right {
        let said = finding.map(|finding| finding.command.join(" ")).unwrap_or_default();
        eprintln!("{verdict:?}: kind {kind}, picture {number}, {}: {truth:.3?} {said}", screen.mode());
    }
    verdict
}

#[test]
fn one_picture_of_each_kind_is_not_mistaken() {
    let verdicts: Vec<Verdict> = (0..KINDS.len()).map(|kind| trial(kind, 2)).collect();
    assert!(!verdicts.contains(&Verdict::Wrong), "{verdicts:?}");
    assert!(verdicts.iter().filter(|&&verdict| verdict == Verdict::Silent).count() <= 1, "{verdicts:?}");
}

#[test]
#[ignore = "takes minutes: it prints the table of docs/identify.md"]
fn rates() {
    println!("| Pictures | Count | Right | Wrong | No answer |\n|---|---|---|---|---|");
    let mut wrong = 0;
    for (kind, &(name, count, _)) in KINDS.iter().enumerate() {
        let verdicts: Vec<Verdict> = (0..count).map(|number| trial(kind, number)).collect();
        let tally = |wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count();
        let [right, mistaken, silent] = [Verdict::Right, Verdict::Wrong, Verdict::Silent].map(tally);
        println!("| {name} | {count} | {right} | {mistaken} | {silent} |");
        wrong += mistaken;
    }
    assert!(wrong * 50 <= KINDS.iter().map(|(_, count, _)| count).sum(), "more than one answer in fifty is wrong");
}
