//! `curves`: several iterates of a real map at once. Where one meets the diagonal lies a point of that period.

use std::ops::Range;

use anyhow::{Result, ensure};
use clap::{Args, value_parser};

use super::cobweb::MAX_ITERATE;
use super::map::RealMap;
use super::{Lesson, pointed};
use crate::fractal::Complex;
use crate::program::course::plot::{Axes, Frame, Plot, Span};
use crate::runtime::{Handled, Key, KeyHelp};

const MAX_CURVES: usize = 16;

#[derive(Clone, Debug, Args)]
pub struct Curves {
    #[command(flatten)]
    map: RealMap,
    /// The iterates to draw
    #[arg(long, value_name = "N,...", default_value = "1,2,3", value_delimiter = ',')]
    #[arg(value_parser = value_parser!(u32).range(1..=i64::from(MAX_ITERATE)))]
    iterates: Vec<u32>,
}

impl Lesson for Curves {
    const KEYS: &[KeyHelp] = &[
        ("Left, Right", "change c"),
        ("Up, Down", "add or drop an iterate"),
        ("drag", "zoom into a box"),
        ("M", "x*x+c or the logistic map"),
    ];
    const HINT: &str = "Left/Right c  Up/Down iterates  drag zoom";
    const PACE: f64 = 2.0;

    fn axes(&self, x: Option<Span>) -> Axes {
        let x = x.unwrap_or(self.map.function.span());
        Axes { x, y: x, names: ["x", "y"], equal_scales: false }
    }

    fn length(&self) -> u64 {
        self.iterates.len() as u64
    }

    fn draw(&self, plot: &mut Plot, steps: Range<u64>) {
        let pens = plot.pens.clone();
        let curves = self
            .iterates
            .iter()
            .take(steps.end as usize)
            .enumerate()
            .map(|(number, &times)| (times, pens.series(number)));
        plot.origin();
        plot.curve(pens.frame, |x| x);
        for (times, pen) in curves.clone() {
            plot.curve(pen, |x| self.map.iterate(times, x));
        }
        plot.legend(curves.map(|(times, pen)| (format!("f^{times}"), pen)).collect());
    }

    fn values(&self, frame: &Frame, _steps: u64, pointer: Option<Complex>) -> Vec<String> {
        let iterates: Vec<String> = self.iterates.iter().map(u32::to_string).collect();
        let mut values = self.map.values().to_vec();
        values.push(format!("iterates {}", iterates.join(",")));
        values.extend(pointer.map(|point| pointed(frame, point)));
        values
    }

    fn key(&mut self, key: Key, unit: f64) -> Handled {
        match key {
            Key::Up => {
                self.iterates.extend(self.iterates.last().map(|last| last + 1).filter(|&next| next <= MAX_ITERATE))
            }
            Key::Down => self.iterates.truncate((self.iterates.len() - 1).max(1)),
            _ if self.map.key(key, unit) => {}
            _ => return Handled::No,
        }
        Handled::Yes
    }

    fn check(&self) -> Result<Option<String>> {
        ensure!(self.iterates.len() <= MAX_CURVES, "at most {MAX_CURVES} iterates can be drawn at once");
        Ok(self.map.function.warning())
    }
}
