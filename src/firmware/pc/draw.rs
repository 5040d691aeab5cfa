//! DRAW: the turtle's string language (`qb05_draw`).

use super::pen::moved;
use super::{Display, Paint, Point, Refusal, SOLID};

/// How deep X may nest, and how many commands one DRAW may come to.
const MAX_DRAW_DEPTH: usize = 32;
const MAX_DRAW_COMMANDS: usize = 100_000;

const MALFORMED: Refusal = Refusal::Illegal("the DRAW string has a command that is unknown or lacks its number");

/// How a string names a variable after `=` or X.
#[derive(Clone, Copy, Debug)]
pub enum Reference<'a> {
    /// As in `R=SIDE;`.
    Name(&'a [u8]),
    /// The address from VARPTR$.
    Pointer(u16),
}

/// The program's variables, as DRAW reads them.
pub trait Variables {
    fn number(&self, reference: Reference) -> Option<f64>;
    fn text(&self, reference: Reference) -> Option<Vec<u8>>;
}

/// Anticlockwise: by A in right angles, or by TA in degrees.
#[derive(Clone, Copy, Debug, Hash)]
pub enum Angle {
    Right(i32),
    Degrees(i32),
}

#[derive(Clone, Copy, Debug)]
pub enum Command {
    /// B: the next move draws nothing.
    Blank,
    /// N: the next move comes back.
    Stay,
    By(Point),
    To(Point),
    Turn(Angle),
    Scale {
        quarters: i32,
    },
    Colour(i32),
    Paint {
        fill: i32,
        border: i32,
    },
    /// The commands before a bad one are carried out.
    Fail(Refusal),
}

/// The commands of a string, with those of the strings that it calls in their places.
pub fn parse_draw(text: &[u8], variables: &dyn Variables) -> Vec<Command> {
    let mut commands = Vec::new();
    if let Err(refusal) = (Parser { rest: text, variables }).parse(&mut commands, 0, &mut 0) {
        commands.push(Command::Fail(refusal));
    }
    commands
}

struct Parser<'a> {
    rest: &'a [u8],
    variables: &'a dyn Variables,
}

impl<'a> Parser<'a> {
    fn parse(&mut self, commands: &mut Vec<Command>, depth: usize, count: &mut usize) -> Result<(), Refusal> {
        const DIRECTIONS: [Point; 8] = [(0, -1), (0, 1), (-1, 0), (1, 0), (1, -1), (1, 1), (-1, 1), (-1, -1)];
        while let Some(letter) = self.take_if(|_| true) {
            *count += 1;
            if depth > MAX_DRAW_DEPTH || *count > MAX_DRAW_COMMANDS {
                return Err(Refusal::Illegal("the DRAW string calls other strings without end"));
            }
            let command = match letter {
                b';' => continue,
                b'B' => Command::Blank,
                b'N' => Command::Stay,
                b'M' if matches!(self.peek(), Some(b'+' | b'-')) => Command::By(self.pair()?),
                b'M' => Command::To(self.pair()?),
                b'A' => Command::Turn(Angle::Right(self.number(0..=3)?)),
                b'T' if self.accept(b'A') => Command::Turn(Angle::Degrees(self.number(-360..=360)?)),
                b'S' => Command::Scale { quarters: self.number(0..=255)? },
                b'C' => Command::Colour(self.optional_number()?.unwrap_or(0)),
                b'P' => self.pair().map(|(fill, border)| Command::Paint { fill, border })?,
                b'X' => {
                    let text = self.variables.text(self.reference());
                    let text = text.ok_or(Refusal::Illegal("the DRAW string names no string variable after X"))?;
                    Parser { rest: &text, variables: self.variables }.parse(commands, depth + 1, count)?;
                    continue;
                }
                _ => {
                    let (x, y) = DIRECTIONS[b"UDLREFGH".iter().position(|&own| own == letter).ok_or(MALFORMED)?];
                    let length = self.optional_number()?.unwrap_or(1);
                    Command::By((x * length, y * length))
                }
            };
            commands.push(command);
        }
        Ok(())
    }

    fn peek(&mut self) -> Option<u8> {
        self.rest = self.rest.trim_ascii_start();
        self.rest.first().map(u8::to_ascii_uppercase)
    }

    fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let byte = self.peek().filter(|&byte| wanted(byte))?;
        self.rest = &self.rest[1..];
        Some(byte)
    }

    fn accept(&mut self, wanted: u8) -> bool {
        self.take_if(|byte| byte == wanted).is_some()
    }

    fn reference(&mut self) -> Reference<'a> {
        let rest = self.rest.trim_ascii_start();
        let (reference, length) = match *rest {
            [..b' ', low, high, ..] => (Reference::Pointer(u16::from_le_bytes([low, high])), 3),
            _ => {
                let name = rest.split(|&byte| byte == b';').next().unwrap_or(rest);
                (Reference::Name(name.trim_ascii()), name.len())
            }
        };
        self.rest = &rest[length..];
        self.accept(b';');
        reference
    }

    fn optional_number(&mut self) -> Result<Option<i32>, Refusal> {
        let sign = self.take_if(|byte| b"+-".contains(&byte));
        let size = if self.accept(b'=') {
            let value = self.variables.number(self.reference());
            value.ok_or(Refusal::Illegal("the DRAW string names no numeric variable after ="))?.round() as i32
        } else if self.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            let digits = std::iter::from_fn(|| self.take_if(|byte| byte.is_ascii_digit()));
            digits.fold(0_i32, |number, digit| number.saturating_mul(10).saturating_add((digit - b'0').into()))
        } else {
            return if sign.is_some() { Err(MALFORMED) } else { Ok(None) };
        };
        let size = i32::from(i16::try_from(size).map_err(|_| Refusal::Overflow)?);
        Ok(Some(if sign == Some(b'-') { -size } else { size }))
    }

    fn number(&mut self, range: std::ops::RangeInclusive<i32>) -> Result<i32, Refusal> {
        let number = self.optional_number()?.ok_or(MALFORMED)?;
        range.contains(&number).then_some(number).ok_or(Refusal::Illegal("a number in the DRAW string is out of range"))
    }

    fn pair(&mut self) -> Result<Point, Refusal> {
        let first = self.optional_number()?.filter(|_| self.accept(b','));
        first.zip(self.optional_number()?).ok_or(MALFORMED)
    }
}

/// What DRAW remembers from one statement to the next.
#[derive(Clone, Copy, Debug, Hash)]
pub(super) struct Turtle {
    quarters: i32,
    angle: Angle,
    blank: bool,
    stay: bool,
}

impl Default for Turtle {
    fn default() -> Self {
        Self { quarters: 4, angle: Angle::Right(0), blank: false, stay: false }
    }
}

impl Turtle {
    /// A move, scaled and turned so that it keeps its length on the monitor.
    fn offset(self, (x, y): Point, aspect: f64) -> Point {
        /// Keeps the last bit of a sine from deciding.
        const MARGIN: f64 = 1e-9;
        let (x, y) = (f64::from(x * self.quarters / 4), f64::from(y * self.quarters / 4));
        // After A a fraction is dropped (`qb16_ega9`); after TA it is rounded, with halves going right and down.
        let (degrees, pixels): (i32, fn(f64) -> f64) = match self.angle {
            Angle::Right(turns) => (90 * turns, |length| (length + MARGIN.copysign(length)).trunc()),
            Angle::Degrees(degrees) => (degrees, |length| (length + 0.5 + MARGIN).floor()),
        };
        let (sin, cos) = libm::sincos(f64::from(degrees).to_radians());
        (pixels(x * cos + y * sin / aspect) as i32, pixels(y * cos - x * sin * aspect) as i32)
    }
}

impl Display {
    pub fn draw(&mut self, commands: &[Command]) -> Result<(), Refusal> {
        self.must_be_graphic()?;
        for &command in commands {
            match command {
                Command::Blank => self.turtle.blank = true,
                Command::Stay => self.turtle.stay = true,
                Command::By(step) => self.travel(moved(self.pen.last(), self.turtle.offset(step, self.aspect()))?),
                Command::To(point) => self.travel(self.pen.on_screen(point)?),
                Command::Turn(angle) => self.turtle.angle = angle,
                Command::Scale { quarters } => self.turtle.quarters = quarters,
                Command::Colour(colour) => _ = self.choose_colour(Some(colour))?,
                Command::Paint { fill, border } => {
                    let (seed, border, fill) =
                        (self.pen.last(), self.pixel_value(border)?, self.choose_colour(Some(fill))?);
                    self.surface().paint(seed, Paint::Colour(fill), border);
                }
                Command::Fail(refusal) => return Err(refusal),
            }
        }
        Ok(())
    }

    fn travel(&mut self, to: Point) {
        let (from, colour) = (self.pen.last(), self.last_colour);
        if !std::mem::take(&mut self.turtle.blank) {
            self.surface().line(from, to, colour, SOLID);
        }
        self.pen.jump(if std::mem::take(&mut self.turtle.stay) { from } else { to });
    }
}
