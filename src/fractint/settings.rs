//! The settings of a picture, and the `key=value` words of a .par entry that change them.

use anyhow::{Context, Result, bail, ensure};

use super::colouring::{Colouring, Inside, Outside};
use super::entry::uncommented;
use super::fault::Fault;
use super::formula::{Function, Inputs};
use super::palette;
use super::symmetry::Symmetry;
use crate::fractal::Complex;
use crate::fractal::view::{CentreMag, Corners, View};
use crate::picture::Rgb;

/// The version whose rules are followed unless `reset=` names another.
pub const RELEASE: u32 = 2004;
/// A bare `reset` was written by version 17.3 or before.
const UNNUMBERED_RELEASE: u32 = 1730;
/// Fractint's own limit.
pub const MAX_ITERATIONS: u32 = i32::MAX as u32;

/// Keys about speed, sound, printers, menus and video cards, none of which changes a finished picture.
const WITHOUT_EFFECT: &str = "\
    adapter askvideo aspectdrift attack attenuate autokey autokeyname batch bfdigits colorps comment comport curdir \
    cyclelimit cyclerange debug debugflag decay dither exitmode exitnoask fastrestore fillcolor float fpu gif87a \
    hertz lfile lname logmode mathtolerance maxcolorres maxhistory maxlinelength minstack orbitdelay orbitsave \
    parmfile periodicity polyphony printer printfile recordcolors savetime scalemap showdot showorbit sound srelease \
    sustain tempdir textcolors textsafe tplus tweaklzw vesadetect video virtual volume wavetype workdir";

/// Keys that are not supported, with the values, or first parts of values, that switch them off.
const SWITCHED_OFF: [(&str, &[&str]); 13] = [
    ("potential", &["0"]),
    ("decomp", &["0"]),
    ("invert", &["0"]),
    ("distest", &["0"]),
    ("biomorph", &["-1"]),
    ("bailoutest", &["mod"]),
    ("finattract", &["0", "n", "no"]),
    ("perspective", &["0"]),
    ("xyshift", &["0/0"]),
    ("stereo", &["0"]),
    ("3d", &["n", "no"]),
    ("truecolor", &["n", "no"]),
    ("olddemmcolors", &["n", "no"]),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Mandel,
    Julia,
    Formula,
    Ifs,
}

impl Type {
    pub const NAMED: [(&str, Self); 4] =
        [("mandel", Self::Mandel), ("julia", Self::Julia), ("formula", Self::Formula), ("ifs", Self::Ifs)];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// An entry of another file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reference {
    pub file: Option<String>,
    pub name: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Colours {
    Listed(Vec<Rgb>),
    /// The name of a .map file.
    Map(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub kind: Type,
    /// `None` is the type's own.
    pub view: Option<View>,
    /// `None` is the type's own.
    pub parameters: Option<[Complex; 5]>,
    pub colouring: Colouring,
    pub bailout: f64,
    /// Overrides what the type or formula promises.
    pub symmetry: Option<Symmetry>,
    pub formula: Reference,
    pub functions: [Function; 4],
    pub is_mandelbrot: bool,
    pub seed: Option<u64>,
    pub ifs: Reference,
    /// Of a 3D IFS, about x, y and z, in degrees.
    pub rotation: [f64; 3],
    pub colours: Option<Colours>,
    pub save_name: String,
    pub overwrite: bool,
    /// The words in force that would change the picture in Fractint, and do not here.
    pub unsupported: Vec<String>,
}

impl Default for Settings {
    fn default() -> Self {
        let (inside, outside) = (Inside::Index(1), Outside::Iter);
        Self {
            kind: Type::Mandel,
            view: None,
            parameters: None,
            colouring: Colouring { max_iterations: 150, inside, outside, log_map: None, release: RELEASE },
            bailout: 4.0,
            symmetry: None,
            formula: Reference::default(),
            functions: Inputs::DEFAULT_FUNCTIONS,
            is_mandelbrot: true,
            seed: None,
            ifs: Reference::default(),
            rotation: [60.0, 30.0, 0.0],
            colours: None,
            save_name: "fract001".into(),
            overwrite: false,
            unsupported: Vec::new(),
        }
    }
}

impl Settings {
    pub fn view(&self) -> View {
        self.view.unwrap_or(View::Corners(match self.kind {
            Type::Mandel => Corners::upright(-2.5, 1.5, -1.5, 1.5),
            Type::Julia | Type::Formula => Corners::upright(-2.0, 2.0, -1.5, 1.5),
            Type::Ifs => Corners::upright(-8.0, 8.0, -1.0, 11.0),
        }))
    }

    /// `p1` to `p5`.
    pub fn parameters(&self) -> [Complex; 5] {
        let p1 = if self.kind == Type::Julia { Complex::new(0.3, 0.6) } else { Complex::ZERO };
        self.parameters.unwrap_or([p1, Complex::ZERO, Complex::ZERO, Complex::ZERO, Complex::ZERO])
    }

    /// Sets one of the ten numbers of `params=`, from 0.
    pub fn set_parameter(&mut self, place: usize, value: f64) {
        let mut parameters = self.parameters();
        let Complex { re, im } = &mut parameters[place / 2];
        *[re, im][place % 2] = value;
        self.parameters = Some(parameters);
    }

    pub fn set_p1(&mut self, value: Complex) {
        self.set_parameter(0, value.re);
        self.set_parameter(1, value.im);
    }

    /// Obeys a word that is typed while a picture is shown. A new type then brings its own view and parameters.
    pub fn retype(&mut self, word: &str) -> Result<()> {
        let kind = self.kind;
        self.apply(word)?;
        if self.kind != kind {
            (self.view, self.parameters) = (None, None);
        }
        Ok(())
    }

    /// The settings that the body of a .par entry gives.
    pub fn parse(body: &str) -> Result<Self, Fault> {
        let mut settings = Self::default();
        for (word, span) in words(body) {
            settings.apply(&word).map_err(|error| Fault::new(format!("{error:#}"), span))?;
        }
        Ok(settings)
    }

    /// Obeys one `key=value` word.
    pub fn apply(&mut self, word: &str) -> Result<()> {
        let (key, value) = word.split_once('=').unwrap_or((word, ""));
        let key = key.to_ascii_lowercase();
        self.unsupported.retain(|earlier| earlier.split('=').next() != Some(&key));
        if !self.set(&key, value).with_context(|| key.clone())? {
            self.unsupported.push(if value.is_empty() { key } else { format!("{key}={value}") });
        }
        Ok(())
    }

    /// Says whether the word is supported.
    fn set(&mut self, key: &str, as_written: &str) -> Result<bool> {
        let value = &as_written.to_ascii_lowercase();
        let name = || Some(as_written.to_owned()).filter(|name| !name.is_empty());
        match key {
            "reset" => {
                let release =
                    if value.is_empty() { 0 } else { whole(value.split('/').next().unwrap_or_default(), 0, 9999)? };
                *self = Self::default();
                self.colouring.release = match release {
                    0 => UNNUMBERED_RELEASE,
                    // Fractint's successors count from 1 again.
                    1..1000 => RELEASE,
                    _ => release,
                };
            }
            "type" => self.kind = fractal_type(value)?,
            // Alone, these two only choose the notation in which Fractint shows the view.
            "corners" | "center-mag" if matches!(value.as_str(), "" | "y" | "yes") => {}
            "corners" => self.view = Some(corners(value)?),
            "center-mag" => self.view = Some(centre_mag(value)?),
            "params" => {
                self.parameters = Some([Complex::ZERO; 5]);
                for (place, number) in numbers(value)?.into_iter().take(10).enumerate() {
                    self.set_parameter(place, number);
                }
            }
            "maxiter" => self.colouring.max_iterations = whole(value, 2, MAX_ITERATIONS)?,
            "bailout" => self.bailout = Some(whole(value, 0, u32::MAX)?).filter(|&limit| limit > 0).unwrap_or(4).into(),
            "inside" => match value.as_str() {
                "maxiter" | "-1" => self.colouring.inside = Inside::MaxIterations,
                _ if starts_as_count(value) => self.colouring.inside = Inside::Index(whole(value, 0, u32::MAX)?),
                _ => return Ok(false),
            },
            "outside" => {
                let by_code = value.strip_prefix('-').and_then(|code| code.parse::<usize>().ok()?.checked_sub(1));
                let by_code = by_code.and_then(|code| Outside::NAMED.get(code)).map(|(_, outside)| *outside);
                self.colouring.outside = match named(&Outside::NAMED, value).or(by_code) {
                    Some(outside) => outside,
                    None if starts_as_count(value) => Outside::Index(whole(value, 0, u32::MAX)?),
                    None => return Ok(false),
                }
            }
            "logmap" => match value.as_str() {
                "y" | "yes" | "1" => self.colouring.log_map = Some(0),
                "n" | "no" | "0" => self.colouring.log_map = None,
                _ if starts_as_count(value) => self.colouring.log_map = Some(whole(value, 0, u32::MAX)?),
                _ => return Ok(false),
            },
            "symmetry" => {
                self.symmetry = Some(named(&Symmetry::NAMED, value).unwrap_or_default());
                return Ok(named(&Symmetry::NAMED, value).is_some());
            }
            "formulafile" => self.formula.file = name(),
            "formulaname" => self.formula.name = name(),
            "ifsfile" => self.ifs.file = name(),
            "ifs" | "ifs3d" => self.ifs.name = name(),
            "function" => {
                for (slot, name) in self.functions.iter_mut().zip(value.split('/')).filter(|(_, name)| !name.is_empty())
                {
                    let found = Function::choosable().find(|(known, _)| *known == name);
                    *slot = found.with_context(|| format!("no function is called {name}"))?.1;
                }
            }
            "ismand" => self.is_mandelbrot = yes(value)?,
            "rseed" => self.seed = Some(number(value)?.abs() as u64),
            "rotation" => self.rotation.iter_mut().zip(numbers(value)?).for_each(|(angle, given)| *angle = given),
            "colors" => {
                self.colours = Some(match as_written.strip_prefix('@') {
                    Some(file) => Colours::Map(file.to_owned()),
                    None => Colours::Listed(palette::decode(as_written)?),
                });
            }
            "map" => self.colours = name().map(Colours::Map),
            "savename" => self.save_name = name().context("the name is missing")?,
            "overwrite" => self.overwrite = yes(value)?,
            // Every order of drawing ends in the same picture, but for the one that plots orbits.
            "passes" => return Ok(!value.starts_with('o')),
            _ if WITHOUT_EFFECT.split(' ').any(|known| known == key) => {}
            _ => {
                let is_off = |off: &&str| value == off || value.split('/').next() == Some(off);
                return Ok(SWITCHED_OFF.iter().any(|(known, off)| *known == key && off.iter().any(is_off)));
            }
        }
        Ok(true)
    }
}

/// The words of an entry, with their places. A `\` at the end of a line joins the next line on in mid-word.
fn words(body: &str) -> Vec<(String, std::ops::Range<usize>)> {
    let mut words: Vec<(String, std::ops::Range<usize>)> = Vec::new();
    let mut continued = false;
    for (line_start, line) in uncommented(body).filter(|(_, line)| !line.trim().is_empty()) {
        let joins_next = line.trim_end().strip_suffix('\\');
        let mut at = line_start;
        for piece in joins_next.unwrap_or(line).split_inclusive(char::is_whitespace) {
            let word = piece.trim_end();
            match words.last_mut() {
                _ if word.is_empty() => {}
                Some((last, _)) if continued => last.push_str(word),
                _ => words.push((word.to_owned(), at..at + word.len())),
            }
            continued &= word.is_empty();
            at += piece.len();
        }
        continued = joins_next.is_some_and(|text| !text.ends_with(char::is_whitespace));
    }
    words
}

fn named<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(known, _)| *known == name).map(|(_, value)| *value)
}

fn fractal_type(name: &str) -> Result<Type> {
    let usual = match name {
        "mandelfp" => "mandel",
        "juliafp" => "julia",
        "ifs3d" => "ifs",
        _ => name,
    };
    named(&Type::NAMED, usual)
        .with_context(|| format!("{name} is not supported; the types are mandel, julia, formula and ifs"))
}

fn starts_as_count(value: &str) -> bool {
    value.starts_with(|first: char| first.is_ascii_digit() || first == '+')
}

fn yes(value: &str) -> Result<bool> {
    match value.bytes().next() {
        Some(b'y') => Ok(true),
        Some(b'n') => Ok(false),
        _ => bail!("give yes or no"),
    }
}

pub fn number(text: &str) -> Result<f64> {
    let number: f64 = text.parse().ok().with_context(|| format!("\"{text}\" is not a number"))?;
    ensure!(number.is_finite(), "{text} is beyond the range of double precision");
    Ok(number)
}

/// Any fraction is cut off.
fn whole(text: &str, least: u32, most: u32) -> Result<u32> {
    let number = number(text)?.trunc();
    ensure!((f64::from(least)..=f64::from(most)).contains(&number), "it must be from {least} to {most}");
    Ok(number as u32)
}

/// A part that is left empty is 0.
fn numbers(value: &str) -> Result<Vec<f64>> {
    value.trim_end_matches('/').split('/').map(|part| if part.is_empty() { Ok(0.0) } else { number(part) }).collect()
}

fn corners(value: &str) -> Result<View> {
    let corners = match numbers(value)?[..] {
        [left, right, bottom, top] => Corners::upright(left, right, bottom, top),
        [left, right, bottom, top, x, y] => {
            Corners { bottom_left: Complex::new(x, y), ..Corners::upright(left, right, bottom, top) }
        }
        _ => bail!("give xmin/xmax/ymin/ymax, and x/y of the bottom left corner if the view is turned"),
    };
    let CentreMag { centre, magnification, .. } = View::Corners(corners).centre_mag();
    if magnification.is_normal() && magnification > 0.0 {
        return Ok(View::Corners(corners));
    }
    // Corners that differ only in digits which a double drops are a deep zoom, and not a mistake.
    let parts: Vec<&str> = value.split('/').collect();
    let is_deep = parts[0] != parts[1] && parts[2] != parts[3] && parts[..4].iter().any(|part| part.len() > 16);
    ensure!(is_deep, "they enclose no area");
    Ok(View::CentreMag(CentreMag::plain(centre, 1e17)))
}

fn centre_mag(value: &str) -> Result<View> {
    let given = numbers(value)?;
    ensure!((3..=6).contains(&given.len()), "give x/y/magnification, and then x-magnification/rotation/skew if wanted");
    let [x, y, magnification, x_magnification, rotation, skew] =
        std::array::from_fn(|place| given.get(place).copied().unwrap_or(0.0));
    ensure!(magnification > 0.0, "the magnification must be above 0");
    let x_magnification = if x_magnification == 0.0 { 1.0 } else { x_magnification };
    Ok(View::CentreMag(CentreMag { centre: Complex::new(x, y), magnification, x_magnification, rotation, skew }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_act_in_order_in_any_case() {
        let settings =
            Settings::parse("maxiter=9 RESET=1920 Type=JULIA ; inside=5\n PARAMS=+0.5//-8.88178e-016").unwrap();
        assert_eq!((settings.kind, settings.colouring.max_iterations), (Type::Julia, 150));
        assert_eq!((settings.colouring.release, settings.colouring.inside), (1920, Inside::Index(1)));
        assert_eq!(settings.parameters()[..2], [0.5.into(), (-8.88178e-16).into()]);
    }

    #[test]
    fn a_backslash_joins_in_mid_word() {
        let joined: Vec<_> = words("a=1\\\n   2\\ \n 3 b \\\n c").into_iter().map(|(word, _)| word).collect();
        assert_eq!(joined, ["a=123", "b", "c"]);
    }

    #[test]
    fn only_words_that_would_change_the_picture_are_unsupported() {
        let body =
            "passes=t float=y sound=off invert=1/0/0 invert=0/0/0 bailoutest=mod decomp=256 inside=bof60 logmap=old";
        assert_eq!(Settings::parse(body).unwrap().unsupported, ["decomp=256", "inside=bof60", "logmap=old"]);
    }

    #[test]
    fn a_fault_names_the_key_and_marks_the_word() {
        let fault = Settings::parse("reset type=lambda").unwrap_err();
        assert!(fault.message.starts_with("type: lambda is not supported"), "{}", fault.message);
        assert_eq!(fault.span, 6..17);
        for body in ["maxiter=1", "corners=1/1/0/1", "center-mag=0/0/0", "params=nan", "function=sine", "corners=1/2"] {
            assert!(Settings::parse(body).is_err(), "{body}");
        }
    }
}
