//! `bounce`: Francis's pocket screen saver, and the particle system of his exercise 17.

use std::collections::VecDeque;

use anyhow::Result;
use clap::Args;

use super::{Start, inks};
use crate::firmware::model100;
use crate::firmware::pc::{Point, SOLID};
use crate::machine::{Machine, Mode};
use crate::runtime::{Dice, Host, Program, Progress, Setup, Timing};

/// The length of the listing's queue. Nine boxes stay after each erase.
const QUEUE: usize = 10;
/// Measured on the Model 100's ROM under emulation.
const PERIOD_BOXES_A_SECOND: f64 = 1.6;

#[derive(Args)]
pub struct Options {
    /// So many particles with fading tails, in place of the box
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    particles: Option<u16>,

    /// The length of a particle's tail
    #[arg(long, value_name = "N", default_value = "24", requires = "particles",
          value_parser = clap::value_parser!(u16).range(1..=1000))]
    tail: u16,
}

impl Start for Options {
    fn start(self, _name: &str, setup: &Setup) -> Result<Box<dyn Program>> {
        let (screen, mut dice) = (setup.machine(Mode::Model100), setup.dice());
        let (right, bottom) = (screen.width() as i32 - 1, screen.height() as i32 - 1);
        let printed = [((10, 42), (1, 2)), ((42, 54), (-2, -1))]
            .map(|((x, y), velocity)| Particle { place: (right.min(x), bottom.min(y)), velocity });
        // With no seed the first two start as in the listing's DATA.
        let first = printed.into_iter().filter(|_| setup.seed.is_none());
        let all = first.chain(std::iter::repeat_with(|| Particle::random(&screen, &mut dice)));
        let particles: Vec<Particle> = all.take(self.particles.map_or(2, usize::from)).collect();
        let (length, inks) = match self.particles {
            Some(_) => (self.tail.into(), inks::fading(&screen)),
            None => (QUEUE, vec![screen.ink()]),
        };
        // The listing's arrays start at 0, so its first erasures clear only the top left pixel.
        let trail = if self.particles.is_some() { VecDeque::new() } else { vec![vec![(0, 0); 2]; QUEUE - 1].into() };
        Ok(Box::new(Bounce { screen, particles, trail, length, inks, boxes: self.particles.is_none() }))
    }
}

#[derive(Clone, Copy)]
struct Particle {
    place: Point,
    velocity: Point,
}

impl Particle {
    fn random(screen: &Machine, dice: &mut Dice) -> Self {
        let place = (dice.below(screen.width()) as i32, dice.below(screen.height()) as i32);
        let mut speed = || [-3, -2, -1, 1, 2, 3][dice.below(6)];
        Self { place, velocity: (speed(), speed()) }
    }

    /// A move that would leave the screen is not made; the direction turns instead.
    fn advance(&mut self, (width, height): (usize, usize)) {
        for (place, velocity, limit) in
            [(&mut self.place.0, &mut self.velocity.0, width), (&mut self.place.1, &mut self.velocity.1, height)]
        {
            if (0..limit as i32).contains(&(*place + *velocity)) {
                *place += *velocity;
            } else {
                *velocity = -*velocity;
            }
        }
    }
}

/// A step is a box, or a move of all the particles.
struct Bounce {
    screen: Machine,
    particles: Vec<Particle>,
    /// Where the particles have been, oldest first.
    trail: VecDeque<Vec<Point>>,
    length: usize,
    /// From the head of a tail to its end.
    inks: Vec<u8>,
    boxes: bool,
}

impl Bounce {
    /// Erasing the oldest box cuts gaps in newer ones, as it did in the original.
    fn draw_box(&mut self) {
        let mut surface = model100::surface(&mut self.screen);
        let newest = &self.trail[self.trail.len() - 1];
        surface.outline(newest[0], newest[1], self.inks[0], SOLID);
        if let Some(oldest) = self.trail.pop_front() {
            surface.outline(oldest[0], oldest[1], 0, SOLID);
        }
    }

    /// A tail fades through the machine's greys. With only one ink it thins out instead.
    fn draw_tails(&mut self) {
        for &(x, y) in self.trail.iter().flatten() {
            self.screen.set_pixel(x, y, 0);
        }
        self.trail.drain(..self.trail.len().saturating_sub(self.length));
        for (age, places) in self.trail.iter().rev().enumerate().rev() {
            let thinned = self.inks.len() == 1 && !age.is_multiple_of(1 + 3 * age / self.length);
            let ink = self.inks[age * self.inks.len() / self.length];
            places.iter().filter(|_| !thinned).for_each(|&(x, y)| self.screen.set_pixel(x, y, ink));
        }
    }
}

impl Program for Bounce {
    fn title(&self) -> String {
        "Bounce".to_owned()
    }

    fn screen(&self) -> &Machine {
        &self.screen
    }

    fn advance(&mut self, _steps: u64, _host: &mut dyn Host) -> Result<Progress> {
        self.trail.push_back(self.particles.iter().map(|particle| particle.place).collect());
        if self.boxes {
            self.draw_box();
        } else {
            self.draw_tails();
        }
        self.particles.iter_mut().for_each(|particle| particle.advance(self.screen.size()));
        Ok(Progress::running(1))
    }

    fn timing(&self) -> Timing {
        Timing { watch: Some(25.0), period: Some(PERIOD_BOXES_A_SECOND), default_steps: Some(300), ..Timing::FLAT_OUT }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Sandbox;

    #[test]
    fn a_tail_has_its_length_and_darkens_towards_its_end() {
        let setup = Setup { mode: Some(Mode::Vga), ..Setup::default() };
        let mut program = Options { particles: Some(1), tail: 13 }.start("", &setup).unwrap();
        Sandbox::default().run(program.as_mut(), "", Some(20)).unwrap();
        let picture = program.picture();
        // The first particle starts at (10, 42) and moves by (1, 2).
        let lumas: Vec<u8> = (7..20).map(|step| picture.colour_at(10 + step, 42 + 2 * step).luma()).collect();
        assert!(lumas.is_sorted() && lumas[0] < 80 && lumas[12] == 255, "{lumas:?}");
        assert_eq!(picture.pixels.len() - picture.histogram()[0], 13);
    }
}
