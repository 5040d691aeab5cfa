//! `find`: special points of the Mandelbrot set.

use anyhow::{Result, ensure};
use clap::builder::RangedI64ValueParser;
use clap::{Args, Subcommand, value_parser};
use serde_json::{Value, json};

use super::Status;
use super::info::{Report, report};
use crate::fractal::Complex;
use crate::fractal::periodic::{Bud, Centre, Feigenbaum, Misiurewicz};
use crate::fractal::ray::{Fraction, Landing, Ray};
use crate::fractint::scene::exact;
use crate::host::terminal::{note, say, say_json};
use crate::program::values;

/// The longest period or preperiod.
const MAX_PERIOD: i64 = 10_000;

/// Find centres, preperiodic points, buds, the ends of rays, and the Feigenbaum point
#[derive(Args)]
#[command(
    after_help = "Examples:\n  retrofrac find centre --period 3 --near -1.7,0\n  retrofrac find ray 9/56 --json\n\n\
    Exit status 1 means that the search did not converge."
)]
pub struct Arguments {
    #[command(subcommand)]
    what: What,

    /// Answer in JSON
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum What {
    /// The centre of a cardioid or bud of exactly this period
    #[command(alias = "center", after_help = "Example:\n  retrofrac find centre --period 4 --near -0.15,1.03")]
    Centre {
        /// The length of the cycle
        #[arg(long, value_name = "P", value_parser = count(1))]
        period: u32,
        #[command(flatten)]
        guess: Guess,
    },
    /// A point whose critical orbit falls onto a repelling cycle, and that cycle's multiplier
    #[command(after_help = "Example:\n  retrofrac find misiurewicz --preperiod 2 --period 2 --near 0.02,0.97")]
    Misiurewicz {
        /// The steps from z = 0 to the cycle; 2 or more
        #[arg(long, value_name = "K", value_parser = count(2))]
        preperiod: u32,
        /// The length of the cycle
        #[arg(long, value_name = "P", value_parser = count(1))]
        period: u32,
        #[command(flatten)]
        guess: Guess,
    },
    /// Where a bud is attached to the main cardioid, and its size
    #[command(after_help = "Example:\n  retrofrac find bud 2/5")]
    Bud {
        /// Its rotation number, between 0 and 1
        #[arg(value_name = "P/Q")]
        number: Fraction,
    },
    /// Where the external ray of a rational angle lands
    #[command(after_help = "Example:\n  retrofrac find ray 1/6")]
    Ray {
        /// The angle, as a share of a whole turn
        #[arg(value_name = "P/Q", allow_hyphen_values = true)]
        angle: Fraction,
    },
    /// The limit of period doubling, and Feigenbaum's ratio
    #[command(after_help = "Example:\n  retrofrac find feigenbaum")]
    Feigenbaum,
}

#[derive(Args, Clone, Copy)]
struct Guess {
    /// Where to look
    #[arg(long, value_name = "RE,IM", allow_hyphen_values = true, value_parser = values::complex)]
    near: Complex,
}

fn count(least: i64) -> RangedI64ValueParser<u32> {
    value_parser!(u32).range(least..=MAX_PERIOD)
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        let found = match self.what {
            What::Centre { period, guess } => Centre::find(period as usize, guess.near).map(centre),
            What::Misiurewicz { preperiod, period, guess } => {
                Misiurewicz::find(preperiod as usize, period as usize, guess.near).map(misiurewicz)
            }
            What::Bud { number } => Some(bud(number)?),
            What::Ray { angle } => Ray::landing(angle).map(|landing| ray(angle, landing)),
            What::Feigenbaum => Feigenbaum::find().and_then(feigenbaum),
        };
        let Some(found) = found.map(report) else {
            let cause = match self.what {
                What::Ray { .. } => "the ray could not be followed to its end in double precision",
                _ => "Newton's method found no such point; try --near closer to the set, where one is expected",
            };
            note(format_args!("The search did not converge: {cause}."));
            return if self.json { say_json(&json!({ "converged": false })) } else { Ok(()) }.map(|()| Status::No);
        };
        if self.json { say_json(&found.into()) } else { say(as_text(&found)) }.map(|()| Status::Success)
    }
}

/// A part that is only the rounding error of the other is 0.
fn cleaned(z: Complex) -> [f64; 2] {
    [z.re, z.im].map(|part| if part.abs() < 1e-16 * z.norm().max(1.0) { 0.0 } else { part })
}

/// The command that shows a place.
fn showing(c: Complex, zoom: f64, iterations: u32) -> String {
    let ([re, im], zoom) = (cleaned(c).map(exact), exact(three_digits(zoom)));
    format!("retrofrac run mandelbrot -m svga:800x600 --centre {re},{im} --zoom {zoom} --iterations {iterations}")
}

fn three_digits(number: f64) -> f64 {
    format!("{number:.2e}").parse().unwrap_or(number)
}

fn centre(centre: Centre) -> Value {
    json!({
        "c": cleaned(centre.c),
        "period": centre.period,
        "size": centre.size(),
        "root": centre.root().map(cleaned),
        "command": showing(centre.c, centre.magnification(), centre.iterations()),
    })
}

fn misiurewicz(point: Misiurewicz) -> Value {
    let [re, im] = cleaned(point.multiplier());
    json!({
        "c": cleaned(point.c),
        "preperiod": point.preperiod,
        "period": point.period,
        "multiplier": [re, im],
        "modulus": libm::hypot(re, im),
        "degrees": libm::atan2(im, re).to_degrees(),
        "command": showing(point.c, 100.0, 500 + 10 * (point.preperiod + point.period) as u32),
    })
}

fn bud(number: Fraction) -> Result<Value> {
    ensure!(number.numerator > 0, "a bud's number lies between 0 and 1, such as 2/5");
    ensure!(number.denominator <= MAX_PERIOD as u64, "a bud's period, the denominator, may be at most {MAX_PERIOD}");
    let bud = Bud::new(number.numerator as usize, number.denominator as usize);
    let middle = bud.centre.map_or(bud.attachment, |centre| centre.c);
    Ok(json!({
        "c": cleaned(bud.attachment),
        "period": number.denominator,
        "radius": bud.radius,
        "centre": bud.centre.map(|centre| cleaned(centre.c)),
        "distance": bud.centre.map(|centre| (centre.c - bud.attachment).norm()),
        "command": showing(middle, 0.3 / bud.radius, 100 * number.denominator as u32),
    }))
}

fn ray(angle: Fraction, landing: Landing) -> Value {
    let command = |zoom: f64, iterations: u32| format!("{} --ray {angle}", showing(landing.c(), zoom, iterations));
    match landing {
        Landing::Root(c, centre) => json!({
            "c": cleaned(c),
            "kind": "the root of a cardioid or bud",
            "period": centre.period,
            "centre": cleaned(centre.c),
            "command": command(centre.magnification(), centre.iterations()),
        }),
        Landing::Preperiodic(point) => {
            let mut fields = misiurewicz(point);
            fields["command"] = command(10.0, 500).into();
            fields
        }
        Landing::Unresolved(c) => json!({
            "c": cleaned(c),
            "kind": "the end of the ray, at a feature too small for double precision",
            "command": command(100.0, 1000),
        }),
    }
}

fn feigenbaum(cascade: Feigenbaum) -> Option<Value> {
    let (point, delta) = cascade.limit()?;
    let ratios = [None, None].into_iter().chain(cascade.ratios().map(Some));
    let row = |(centre, ratio): (&Centre, Option<f64>)| {
        report(json!({ "period": centre.period, "c": cleaned(centre.c), "ratio": ratio }))
    };
    Some(json!({
        "c": [point, 0.0],
        "delta": delta,
        "centres": cascade.centres.iter().zip(ratios).map(row).collect::<Vec<Report>>(),
        "command": showing(point.into(), 100.0, 5000),
    }))
}

fn inline(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.as_f64().map(exact).unwrap_or_default(),
        Value::Array(parts) => parts.iter().map(inline).collect::<Vec<_>>().join(","),
        Value::Object(fields) => {
            fields.iter().map(|(name, value)| format!("{name} {}", inline(value))).collect::<Vec<_>>().join("  ")
        }
        other => other.to_string(),
    }
}

fn as_text(found: &Report) -> String {
    let line = |(name, value): (&String, &Value)| match value {
        Value::Array(rows) if rows.iter().all(Value::is_object) => {
            format!("{name:<11}{}", rows.iter().map(inline).collect::<Vec<_>>().join(&format!("\n{:11}", "")))
        }
        _ => format!("{name:<11}{}", inline(value)),
    };
    found.iter().map(line).collect::<Vec<_>>().join("\n")
}
