//! The PC's drawing statements, and the functions that read the screen back.

use super::{Answer, Call, INTEGER, Read, Reply, SINGLE, Takes, all};
use crate::basic::engine::{Flow, Register, Registers};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::compile::Parameter::{Integer, Long, Single, Text};
use crate::basic::microsoft::compile::{Compiler, Expr, Node, Parsed};
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::read::Kind;
use crate::basic::microsoft::runtime::{Location, Microsoft, Pointer, Type};
use crate::firmware::pc::{
    Action, Circle, Coordinates, Display, Paint, Point, Rectangle, Reference, Refusal, SOLID, Variables, parse_draw,
};

/// Twice the 3.141593 that listings take for pi, and so a little more than a turn. PC-BASIC has the same bound.
const LARGEST_ANGLE: f32 = 2.0 * std::f32::consts::PI.next_up();

pub fn statement(compiler: &mut Compiler, keyword: &str) -> Option<Parsed> {
    let is_point = compiler.is_next("STEP") || compiler.is_next("(");
    let compiled = match keyword {
        "PSET" => pset(compiler, None),
        "PRESET" => pset(compiler, Some(0)),
        "LINE" if !compiler.is_next("INPUT") => line(compiler),
        "CIRCLE" => circle(compiler),
        "PAINT" => paint(compiler),
        "DRAW" => compiler.command(all(&[Text]), draw),
        "GET" if is_point => get(compiler),
        "PUT" if is_point => put(compiler),
        "VIEW" if *compiler.peek() != Kind::Word("PRINT") => view(compiler),
        "WINDOW" => window(compiler),
        _ => return None,
    };
    Some(compiled)
}

pub fn function(compiler: &mut Compiler, keyword: &str) -> Option<Parsed<Expr>> {
    Some(match keyword {
        "PMAP" => compiler.built_in(SINGLE, all(&[Single, Integer]), pmap),
        "POINT" => compiler.bracketed(|compiler| match compiler.listed(Takes(&[Single, Single], 1))? {
            arguments if arguments.len() == 2 => Expr::new(INTEGER, Node::Function(point, INTEGER, arguments)),
            arguments => Expr::new(SINGLE, Node::Function(last_point, SINGLE, arguments)),
        }),
        _ => return None,
    })
}

/// A point of a statement, once it has been worked out.
#[derive(Clone, Copy)]
struct Corner {
    step: bool,
    x: Register,
    y: Register,
}

impl Corner {
    fn parse(compiler: &mut Compiler) -> Parsed<Self> {
        let step = compiler.accept("STEP");
        compiler.bracketed(|compiler| {
            let x = compiler.register(Single)?;
            compiler.expect(",")?;
            Ok(Self { step, x, y: compiler.register(Single)? })
        })
    }

    fn pair(compiler: &mut Compiler) -> Parsed<[Self; 2]> {
        let first = Self::parse(compiler)?;
        compiler.expect("-")?;
        Ok([first, Self::parse(compiler)?])
    }

    fn given(self, registers: &Registers) -> (f32, f32) {
        (registers.single(self.x), registers.single(self.y))
    }

    /// Its pixel, which becomes the last point.
    #[inline]
    fn reach(self, display: &mut Display, registers: &Registers) -> Result<Point, Refusal> {
        display.must_be_graphic()?;
        let (x, y) = self.given(registers);
        display.pen.go(Coordinates { step: self.step, x, y })
    }
}

fn pset(compiler: &mut Compiler, usual: Option<i32>) -> Parsed {
    let (at, colour) = (Corner::parse(compiler)?, compiler.optional(Integer)?);
    compiler.code.serve(move |basic, context| {
        let display = &mut basic.display;
        let colour = display.choose_colour(context.registers.optional(colour).or(usual))?;
        let at = at.reach(display, context.registers)?;
        display.surface().plot(at, colour);
        Ok(Flow::Next)
    });
    Ok(())
}

/// What LINE draws.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    Line,
    Outline,
    Filled,
}

impl Shape {
    /// After the colour: a comma and B, BF or nothing.
    pub fn parse(compiler: &mut Compiler) -> Self {
        let shape = compiler.accept(",").then(|| compiler.choose(&[("B", Self::Outline), ("BF", Self::Filled)]));
        shape.flatten().unwrap_or(Self::Line)
    }

    pub fn draw(self, display: &mut Display, from: Point, to: Point, colour: u8, style: u16) {
        match self {
            Self::Line => _ = display.surface().line(from, to, colour, style),
            Self::Outline => display.surface().outline(from, to, colour, style),
            Self::Filled => display.surface().fill(Rectangle::between(from, to), colour),
        }
    }
}

fn line(compiler: &mut Compiler) -> Parsed {
    let from = (!compiler.is_next("-")).then(|| Corner::parse(compiler)).transpose()?;
    compiler.expect("-")?;
    let (to, colour, shape) = (Corner::parse(compiler)?, compiler.optional(Integer)?, Shape::parse(compiler));
    let style = compiler.optional(Long)?;
    compiler.code.serve(move |basic, context| {
        let (display, registers) = (&mut basic.display, &*context.registers);
        let colour = display.choose_colour(registers.optional(colour))?;
        let from = from.map_or(Ok(display.pen.last()), |from| from.reach(display, registers))?;
        let to = to.reach(display, registers)?;
        shape.draw(display, from, to, colour, registers.optional(style).map_or(SOLID, |style| style as u16));
        let area = Rectangle::between(from, to).size();
        Ok(basic.after_drawing(if let Shape::Filled = shape { area.0 * area.1 } else { area.0 + area.1 }))
    });
    Ok(())
}

fn circle(compiler: &mut Compiler) -> Parsed {
    let centre = Corner::parse(compiler)?;
    compiler.expect(",")?;
    let (radius, colour) = (compiler.register(Single)?, compiler.optional(Integer)?);
    let [start, end, aspect] = [compiler.optional(Single)?, compiler.optional(Single)?, compiler.optional(Single)?];
    compiler.code.serve(move |basic, context| {
        let (display, registers) = (&mut basic.display, &*context.registers);
        let real = |register: Option<Register>| register.map(|register| registers[register].real());
        let [start, end] = [real(start), real(end)];
        if [start, end].into_iter().flatten().any(|angle| angle.abs() > LARGEST_ANGLE.into()) {
            return Err(Error::IllegalCall.because("an angle is more than a full turn"));
        }
        if basic.variant == Variant::Gw && registers.single(radius) < 0.0 {
            return Err(Error::IllegalCall.because("the radius is negative"));
        }
        let colour = display.choose_colour(registers.optional(colour))?;
        let (centre, radius) = (centre.reach(display, registers)?, display.pen.radius(registers.single(radius))?);
        let aspect = real(aspect).map_or(display.aspect(), f64::abs);
        display.surface().circle(&Circle { centre, radius, aspect, start, end }, colour);
        Ok(basic.after_drawing(8 * radius as usize))
    });
    Ok(())
}

fn paint(compiler: &mut Compiler) -> Parsed {
    let seed = Corner::parse(compiler)?;
    let (mut colour, mut tile) = (None, None);
    if compiler.accept(",") && !compiler.is_next(",") {
        match compiler.expression()? {
            value if value.ty == Type::Text => tile = Some(compiler.emit(&value)?),
            value => colour = Some(compiler.stored_as(value, INTEGER).and_then(|value| compiler.emit(&value))?),
        }
    }
    let (border, _background) = (compiler.optional(Integer)?, compiler.optional(Text)?);
    compiler.code.serve(move |basic, context| {
        let (display, registers) = (&mut basic.display, &*context.registers);
        let colour = display.choose_colour(registers.optional(colour))?;
        let border = registers.optional(border).map_or(Ok(colour), |border| display.pixel_value(border))?;
        let paint = match tile.map(|tile| registers.text(tile)) {
            Some([]) => return Err(Error::IllegalCall.because("the tile is empty")),
            Some(tile) => Paint::Tile(tile),
            None => Paint::Colour(colour),
        };
        let seed = seed.reach(display, registers)?;
        display.surface().paint(seed, paint, border);
        Ok(basic.after_long_work())
    });
    Ok(())
}

/// The variables that a DRAW string can name.
struct Named<'a>(&'a Microsoft, &'a Registers);

impl Named<'_> {
    fn find(&self, reference: Reference) -> Option<(Pointer, Type)> {
        match reference {
            Reference::Pointer(offset) => self.0.variable_at(offset),
            Reference::Name(name) => {
                let name = String::from_utf8_lossy(name).to_ascii_uppercase().replace(' ', "");
                match name.strip_suffix(')').and_then(|element| element.split_once('(')) {
                    Some((array, subscripts)) => self.element(array, subscripts),
                    None => self.0.tables.variables.get(&name).map(|&(ty, register)| (Pointer::Register(register), ty)),
                }
            }
        }
    }

    /// Its subscripts are whole numbers or simple variables.
    fn element(&self, name: &str, subscripts: &str) -> Option<(Pointer, Type)> {
        let variable = |text: &str| self.number(Reference::Name(text.as_bytes())).map(|value| value.round() as i32);
        let subscript =
            |text: &str| if text.contains('(') { None } else { text.parse().ok().or_else(|| variable(text)) };
        let subscripts: Vec<i32> = subscripts.split(',').map(subscript).collect::<Option<_>>()?;
        let array = self.0.tables.arrays.get(name)?;
        Some((self.0.memory.existing_element(array, &subscripts, self.1)?, array.element))
    }
}

impl Variables for Named<'_> {
    fn number(&self, reference: Reference) -> Option<f64> {
        let (pointer, Type::Number(precision)) = self.find(reference)? else { return None };
        self.0.memory.number(pointer, precision, self.1).ok().map(self.0.variant.format(precision).real)
    }

    fn text(&self, reference: Reference) -> Option<Vec<u8>> {
        let (pointer, ty) = self.find(reference).filter(|(_, ty)| ty.as_value() == Type::Text)?;
        self.0.memory.text(pointer, ty, self.1).ok().map(<[u8]>::to_vec)
    }
}

fn draw(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let commands = parse_draw(call.text(0), &Named(basic, call.context.registers));
    basic.display.draw(&commands)?;
    Ok(Reply::Flow(basic.after_drawing(100 * commands.len())))
}

fn image(compiler: &mut Compiler) -> Parsed<Location> {
    compiler.expect(",")?;
    let place = compiler.array_start()?;
    if place.ty == Type::Text {
        return Err(Error::TypeMismatch.because("an image is kept in an array of numbers"));
    }
    compiler.locate(&place)
}

fn get(compiler: &mut Compiler) -> Parsed {
    let ([from, to], array) = (Corner::pair(compiler)?, image(compiler)?);
    compiler.code.serve(move |basic, context| {
        let (display, registers) = (&mut basic.display, &mut *context.registers);
        let area = Rectangle::between(from.reach(display, registers)?, to.reach(display, registers)?);
        let pointer = basic.memory.pointer(&array, registers)?;
        display.surface().get(area, basic.memory.bytes_from(pointer)?)?;
        Ok(basic.after_drawing(area.size().0 * area.size().1))
    });
    Ok(())
}

fn put(compiler: &mut Compiler) -> Parsed {
    const ACTIONS: [(&str, Action); 5] = [
        ("PSET", Action::Pset),
        ("PRESET", Action::Preset),
        ("AND", Action::And),
        ("OR", Action::Or),
        ("XOR", Action::Xor),
    ];
    let (at, array) = (Corner::parse(compiler)?, image(compiler)?);
    let action = if compiler.accept(",") { compiler.choose(&ACTIONS) } else { Some(Action::Xor) };
    let action = action.ok_or_else(|| compiler.expected("PSET, PRESET, AND, OR or XOR"))?;
    compiler.code.serve(move |basic, context| {
        let at = at.reach(&mut basic.display, context.registers)?;
        let pointer = basic.memory.pointer(&array, context.registers)?;
        let bytes = basic.memory.bytes_from(pointer)?;
        let size = bytes.len();
        basic.display.surface().put(at, bytes, action)?;
        Ok(basic.after_drawing(size))
    });
    Ok(())
}

/// Whether SCREEN comes first, and the corners if there are any.
fn frame(compiler: &mut Compiler) -> Parsed<(bool, Option<[Corner; 2]>)> {
    Ok((compiler.accept("SCREEN"), (!compiler.at_end()).then(|| Corner::pair(compiler)).transpose()?))
}

fn view(compiler: &mut Compiler) -> Parsed {
    let ((absolute, corners), colours) = (frame(compiler)?, [compiler.optional(Integer)?, compiler.optional(Integer)?]);
    compiler.code.serve(move |basic, context| {
        let whole = |coordinate: f32| basic.variant.basic().round(coordinate.into()) as i32;
        let pixel =
            |corner: Corner| (whole(corner.given(context.registers).0), whole(corner.given(context.registers).1));
        let area = corners.map(|[a, b]| Rectangle::between(pixel(a), pixel(b)));
        basic.display.view(area, !absolute, colours.map(|colour| context.registers.optional(colour)))?;
        Ok(Flow::Next)
    });
    Ok(())
}

fn window(compiler: &mut Compiler) -> Parsed {
    let (downwards, corners) = frame(compiler)?;
    compiler.code.serve(move |basic, context| {
        basic.display.must_be_graphic()?;
        basic
            .display
            .pen
            .set_window(corners.map(|pair| pair.map(|corner| corner.given(context.registers))), downwards)?;
        Ok(Flow::Next)
    });
    Ok(())
}

fn point(basic: &mut Microsoft, call: &mut Call) -> Answer {
    basic.display.must_be_graphic()?;
    let (mut pen, [x, y]) = (basic.display.pen, [0, 1].map(|index| call.real(index).unwrap_or(0.0) as f32));
    let (x, y) = pen.go(Coordinates { step: false, x, y })?;
    Reply::whole(basic.display.machine.pixel(x, y).filter(|_| pen.viewport().contains((x, y))).map_or(-1, i32::from))
}

/// POINT(0) to POINT(3).
fn last_point(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let (physical, logical) = (basic.display.pen.last_physical(), basic.display.pen.last_logical());
    select(call.within(0, 0..=3, "the argument")?, physical, logical)
}

fn pmap(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let (pen, value) = (basic.display.pen, call.real(0).unwrap_or(0.0) as f32);
    select(call.within(1, 0..=3, "the second argument")?, pen.physical((value, value)), pen.logical((value, value)))
}

fn select(which: usize, physical: Point, logical: (f32, f32)) -> Answer {
    Ok(Reply::Real([physical.0.into(), physical.1.into(), logical.0.into(), logical.1.into()][which]))
}
