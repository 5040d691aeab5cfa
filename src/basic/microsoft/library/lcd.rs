//! The statements in which the Model 100 differs from the PC (`lines`, `numbers`).

use super::drawing::Shape;
use super::{Answer, Call, Read, Reply, Takes};
use crate::basic::engine::{Flow, Register, Registers};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::compile::Parameter::Integer;
use crate::basic::microsoft::compile::{Compiler, Parsed};
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::runtime::Microsoft;
use crate::firmware::pc::{Display, Point, SOLID};

pub fn statement(compiler: &mut Compiler, keyword: &str) -> Option<Parsed> {
    Some(match keyword {
        _ if compiler.variant != Variant::Model100 => return None,
        "PSET" | "PRESET" => pset(compiler, keyword == "PSET"),
        "LINE" if !compiler.is_next("INPUT") => line(compiler),
        // SCREEN 0 is the LCD, with or without its labels; any other is a monitor on the disk interface.
        "SCREEN" if compiler.accept_zero() || compiler.is_next(",") => compiler.ignored(),
        "SCREEN" => Err(compiler.expected("0, the LCD")),
        "SOUND" | "KEY" | "MAXFILES" | "POWER" | "MOTOR" | "MDM" | "COM" => compiler.ignored(),
        "MENU" => compiler.command(Takes(&[], 0), |_, _| Ok(Reply::Flow(Flow::End))),
        _ => return None,
    })
}

/// A point, with the third value that PSET may have inside its brackets.
fn point(compiler: &mut Compiler) -> Parsed<([Register; 2], Option<Register>)> {
    compiler.found.draws = true;
    compiler.bracketed(|compiler| {
        let x = compiler.register(Integer)?;
        compiler.expect(",")?;
        Ok(([x, compiler.register(Integer)?], compiler.optional(Integer)?))
    })
}

/// Nothing is clipped: a point off the screen is an error.
fn pixel(display: &Display, [x, y]: [Register; 2], registers: &Registers) -> Parsed<Point> {
    let (x, y) = (registers.int(x), registers.int(y));
    let outside = || Error::IllegalCall.because(format!("({x}, {y}) is off the screen, which ends at (239, 63)"));
    display.pen.viewport().contains((x, y)).then_some((x, y)).ok_or_else(outside)
}

fn is_odd(colour: Option<Register>, registers: &Registers) -> bool {
    registers.optional(colour).is_none_or(|colour| colour % 2 != 0)
}

fn pset(compiler: &mut Compiler, darkens: bool) -> Parsed {
    let (at, colour) = point(compiler)?;
    compiler.code.serve(move |basic, context| {
        let at = pixel(&basic.display, at, context.registers)?;
        basic.display.pen.jump(at);
        basic.display.surface().plot(at, (is_odd(colour, context.registers) == darkens).into());
        Ok(Flow::Next)
    });
    Ok(())
}

fn line(compiler: &mut Compiler) -> Parsed {
    let from = (!compiler.is_next("-")).then(|| point(compiler)).transpose()?.map(|(from, _)| from);
    compiler.expect("-")?;
    let (to, _) = point(compiler)?;
    let colour = compiler.accept(",").then(|| compiler.register(Integer)).transpose()?;
    let shape = Shape::parse(compiler);
    compiler.code.serve(move |basic, context| {
        let (display, registers) = (&mut basic.display, &*context.registers);
        let from = from.map_or(Ok(display.pen.last()), |from| pixel(display, from, registers))?;
        let to = pixel(display, to, registers)?;
        display.pen.jump(to);
        shape.draw(display, from, to, is_odd(colour, registers).into(), SOLID);
        Ok(Flow::Next)
    });
    Ok(())
}

/// PRINT@, which counts cells from the top left.
pub(super) fn print_at(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let (columns, rows) = basic.display.console.size();
    let cell = call.within(0, 0..=columns * rows - 1, "the position")?;
    basic.display.console.locate(cell / columns, cell % columns);
    basic.transcript.end_line(call.context.host);
    Ok(Reply::Done)
}
