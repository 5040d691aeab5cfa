//! INPUT, LINE INPUT, INKEY$, INPUT$ and SLEEP.

use std::time::Duration;

use super::{Answer, Call, Read, Reply, Takes};
use crate::basic::engine::{Flow, Outcome, Register, Registers};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::compile::Parameter::{Integer, Long};
use crate::basic::microsoft::compile::{Compiler, Expr, Node, Parsed, Place};
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::number::Numeral;
use crate::basic::microsoft::runtime::{Channel, Item, Keystroke, Microsoft, Type};
use crate::runtime::Host;

pub fn statement(compiler: &mut Compiler, keyword: &str) -> Option<Parsed> {
    Some(match keyword {
        "INPUT" => input(compiler, false),
        "LINE" if compiler.accept("INPUT") => input(compiler, true),
        "SLEEP" => compiler.command(Takes(&[Long], 0), sleep),
        _ => return None,
    })
}

pub fn function(compiler: &mut Compiler, keyword: &str) -> Option<Parsed<Expr>> {
    Some(match keyword {
        "INKEY$" => Expr::new(Type::Text, Node::Direct(inkey)),
        "INPUT$" => compiler.bracketed(|compiler| {
            let count = compiler.argument(Integer)?;
            let file = compiler.accept(",").then(|| compiler.file_number()).transpose()?;
            Expr::new(Type::Text, Node::Function(characters, Type::Text, vec![Some(count), file]))
        }),
        _ => return None,
    })
}

/// INKEY$. Listings call it in their innermost loops, so it does without a handler's conveniences.
fn inkey(compiler: &mut Compiler, to: Register) {
    compiler.code.serve(move |basic, context| {
        let keystroke = basic.keyboard.buffer.pop_front();
        if keystroke.is_none() && basic.is_idle(context) {
            return Ok(Flow::Wait);
        }
        let text = context.registers.text_mut(to);
        text.clear();
        match keystroke {
            None => {}
            Some(Keystroke::Character(code)) => text.push(code),
            Some(Keystroke::Extended(scan_code)) => text.extend([0, scan_code]),
        }
        Ok(Flow::Next)
    });
}

/// INPUT$.
fn characters(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let count = call.within(0, 1..=call.variant.longest_string(), "the length")?;
    if let Some(number) = call.optional(1) {
        let file = basic.files.for_reading(number)?;
        return file.characters(count).map(Reply::Text);
    }
    let buffer = &mut basic.keyboard.buffer;
    if buffer.len() < count {
        return Ok(Reply::Flow(Flow::Wait));
    }
    let code = |keystroke| if let Keystroke::Character(code) = keystroke { code } else { 0 };
    Ok(Reply::Text(buffer.drain(..count).map(code).collect()))
}

/// A key ends it, and stays in the buffer; but each key ends only one.
fn sleep(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let woken = basic.keyboard.take_wakener() || basic.events.any_pending();
    let left = call.optional(0).filter(|&seconds| seconds > 0).map(|seconds| {
        let now = basic.clock.now(call.context);
        basic.clock.alarm.get_or_insert(now + Duration::from_secs(seconds as u64)).saturating_sub(now)
    });
    if woken || left == Some(Duration::ZERO) {
        basic.clock.alarm = None;
        return Ok(Reply::Done);
    }
    Ok(Reply::Flow(left.map_or(Flow::Wait, Flow::Retry)))
}

/// INPUT, or LINE INPUT if `whole_line`.
fn input(compiler: &mut Compiler, whole_line: bool) -> Parsed {
    if compiler.is_next("#") {
        return input_from_file(compiler, whole_line);
    }
    let stays = compiler.accept(";");
    let mut prompt = compiler.quoted().map(<[u8]>::to_vec);
    let asks = match prompt {
        Some(_) => compiler.choose(&[(";", true), (",", false)]).ok_or_else(|| compiler.expected("`;` or `,`"))?,
        None => !compiler.accept(","),
    };
    if asks && !whole_line {
        prompt.get_or_insert_default().extend(b"? ");
    }
    let (prompt, places) = (prompt.unwrap_or_default(), variables(compiler, whole_line)?);
    let (types, trial): (Vec<Type>, _) = (places.iter().map(|place| place.ty).collect(), compiler.temporary()?);
    compiler.code.serve(move |basic, context| {
        let answer = match basic.ask(&prompt, stays, context)? {
            Ok(answer) => answer,
            Err(meanwhile) => return Ok(meanwhile),
        };
        let mut items = if whole_line { vec![Item { text: answer, quoted: true }] } else { Item::split(&answer) };
        let mut fits =
            |(item, &ty): (&Item, &Type)| item.deliver(basic.variant, ty, trial, context.registers) == Some(Ok(()));
        if items.len() != types.len() || !items.iter().zip(&types).all(&mut fits) {
            return redo(basic, context.host);
        }
        items.reverse();
        basic.answers = items;
        Ok(Flow::Next)
    });
    places.iter().try_for_each(|place| fill(compiler, place, |basic, _| Ok(basic.answers.pop().unwrap_or_default())))
}

fn redo(basic: &mut Microsoft, host: &mut dyn Host) -> Outcome<Microsoft> {
    let message: &[u8] = if basic.variant == Variant::Quick { b"\rRedo from start\r" } else { b"?Redo from start\r" };
    basic.print(Channel::Screen, host, |printer| printer.write(message))?;
    Ok(Flow::Retry(Duration::ZERO))
}

fn variables(compiler: &mut Compiler, whole_line: bool) -> Parsed<Vec<Place>> {
    let places = compiler.list(Compiler::simple_place)?;
    match &places[..] {
        [place] if place.ty.as_value() == Type::Text => Ok(places),
        _ if whole_line => Err(Error::TypeMismatch.because("LINE INPUT takes one string variable")),
        _ => Ok(places),
    }
}

fn input_from_file(compiler: &mut Compiler, whole_line: bool) -> Parsed {
    let number = compiler.file_number()?;
    let number = compiler.emit(&number)?;
    compiler.expect(",")?;
    variables(compiler, whole_line)?.iter().try_for_each(|place| {
        let is_number = matches!(place.ty, Type::Number(_));
        fill(compiler, place, move |basic, registers| {
            let file = basic.files.for_reading(registers.int(number))?;
            if whole_line { file.line(basic.variant.longest_string()) } else { file.item(is_number) }
        })
    })
}

/// Emits code that fetches an item and stores it. What is no number counts for as much of one as it begins with.
fn fill(
    compiler: &mut Compiler,
    place: &Place,
    fetch: impl Fn(&mut Microsoft, &Registers) -> Parsed<Item> + 'static,
) -> Parsed {
    let (location, value, ty) = (compiler.locate(place)?, compiler.temporary()?, place.ty);
    compiler.code.serve(move |basic, context| {
        let item = fetch(basic, context.registers)?;
        match ty {
            Type::Number(precision) => {
                context.registers[value] = basic.variant.number(&Numeral::leading(&item.text), precision)?
            }
            _ => item.deliver(basic.variant, ty, value, context.registers).unwrap_or(Ok(()))?,
        }
        Ok(Flow::Next)
    });
    compiler.store(location, value);
    Ok(())
}
