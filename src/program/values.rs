//! Parsers for the values of options. Options that take a negative number also need `allow_hyphen_values`.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, ensure};
use num_complex::Complex64;

/// A number that is neither infinite nor NaN.
pub fn number(text: &str) -> Result<f64> {
    let parsed = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    parsed.with_context(|| format!("\"{}\" is not a number", text.trim()))
}

/// A number within a range.
pub fn number_in(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64> + Clone {
    move |text| {
        let value = number(text)?;
        ensure!(range.contains(&value), "it must be from {} to {}", range.start(), range.end());
        Ok(value)
    }
}

/// Two numbers with a comma between.
pub fn pair(text: &str) -> Result<(f64, f64)> {
    let (first, second) = text.split_once(',').context("give two numbers with a comma between, as in -0.12,0.74")?;
    Ok((number(first)?, number(second)?))
}

/// `RE,IM`, or `RE` alone.
pub fn complex(text: &str) -> Result<Complex64> {
    let (re, im) = if text.contains(',') { pair(text)? } else { (number(text)?, 0.0) };
    Ok(Complex64::new(re, im))
}
