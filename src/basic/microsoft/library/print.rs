//! PRINT, PRINT USING, LPRINT and WRITE.

use super::{Read, all, lcd};
use crate::basic::engine::{Fault, Flow, Register, Registers};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::compile::Parameter::{Any, Integer, Text};
use crate::basic::microsoft::compile::{Compiler, Parsed};
use crate::basic::microsoft::number::Format;
use crate::basic::microsoft::runtime::{Channel, Microsoft, Type};
use crate::firmware::pc::{Printer, Using};

pub fn statement(compiler: &mut Compiler, keyword: &str) -> Option<Parsed> {
    Some(match keyword {
        "PRINT" => Target::parse(compiler).and_then(|target| print(compiler, target)),
        "LPRINT" => print(compiler, Target::Fixed(Channel::LinePrinter)),
        "WRITE" => Target::parse(compiler).and_then(|target| write(compiler, target)),
        _ => return None,
    })
}

#[derive(Clone, Copy)]
enum Target {
    Fixed(Channel),
    /// The file whose number is in a register.
    File(Register),
}

impl Target {
    fn parse(compiler: &mut Compiler) -> Parsed<Self> {
        let target = if compiler.accept("#") {
            Self::File(compiler.register(Integer)?)
        } else if compiler.variant == Variant::Model100 && compiler.accept("@") {
            compiler.command(all(&[Integer]), lcd::print_at)?;
            Self::Fixed(Channel::Screen)
        } else {
            return Ok(Self::Fixed(Channel::Screen));
        };
        if compiler.at_end() { Ok(target) } else { compiler.expect(",").map(|()| target) }
    }

    /// Emits code that works something out and then prints with it.
    fn emit<T: 'static>(
        self,
        compiler: &mut Compiler,
        prepare: impl Fn(&mut Microsoft, &Registers) -> Result<T, Fault> + 'static,
        action: fn(&mut dyn Printer, &T),
    ) {
        compiler.code.serve(move |basic, context| {
            let channel = match self {
                Self::Fixed(channel) => channel,
                Self::File(number) => Channel::File(context.registers.int(number)),
            };
            let prepared = prepare(basic, context.registers)?;
            basic.print(channel, context.host, |printer| action(printer, &prepared))?;
            Ok(basic.after_drawing(if channel == Channel::Screen { 1000 } else { 0 }))
        });
    }

    fn emit_plain(self, compiler: &mut Compiler, action: fn(&mut dyn Printer, &())) {
        self.emit(compiler, |_, _| Ok(()), action);
    }
}

/// Parses and emits an item, and gives its format if it is a number.
fn item(compiler: &mut Compiler) -> Parsed<(Register, Option<&'static Format>)> {
    let value = compiler.argument(Any)?;
    let format = if let Type::Number(precision) = value.ty { Some(compiler.variant.format(precision)) } else { None };
    Ok((compiler.emit(&value)?, format))
}

fn print(compiler: &mut Compiler, target: Target) -> Parsed {
    let (mut using, mut ends_line) = (false, true);
    while !compiler.at_end() {
        ends_line = false;
        if compiler.accept(",") {
            if !using {
                target.emit_plain(compiler, |printer, ()| printer.comma());
            }
        } else if compiler.accept("USING") {
            using = true;
            let format = compiler.register(Text)?;
            compiler.code.serve(move |basic, context| {
                basic.using = Using::new(context.registers.text(format));
                Ok(Flow::Next)
            });
        } else if let Some(is_tab) = compiler.choose(&[("TAB", true), ("SPC", false)]) {
            spacing(compiler, target, is_tab)?;
        } else if !compiler.accept(";") {
            ends_line = true;
            if using { using_item(compiler, target)? } else { plain_item(compiler, target)? }
        }
    }
    if using {
        target.emit(compiler, |basic, _| Ok(basic.using.finish()), |printer, text| printer.write(text));
    }
    if ends_line {
        target.emit_plain(compiler, |printer, ()| printer.new_line());
    }
    Ok(())
}

fn spacing(compiler: &mut Compiler, target: Target, is_tab: bool) -> Parsed {
    let count = compiler.bracketed(|compiler| compiler.register(Integer))?;
    let count = move |_: &mut Microsoft, registers: &Registers| Ok(registers.int(count).max(0) as usize);
    match (is_tab, compiler.variant) {
        (false, _) => target.emit(compiler, count, |printer, &count| printer.spaces(count)),
        // It counts from 0, and never goes to the next line.
        (true, Variant::Model100) => {
            target.emit(compiler, count, |printer, &column| printer.spaces(column.saturating_sub(printer.column())))
        }
        (true, _) => target.emit(compiler, count, |printer, &column| printer.tab(column)),
    }
    Ok(())
}

fn plain_item(compiler: &mut Compiler, target: Target) -> Parsed {
    let (value, format) = item(compiler)?;
    let text = move |_: &mut Microsoft, registers: &Registers| {
        Ok(format.map_or_else(|| registers.text(value).to_vec(), |format| (format.text(registers[value]) + " ").into()))
    };
    match (format, compiler.variant) {
        (None, Variant::Model100) => target.emit(compiler, text, |printer, text| printer.write(text)),
        _ => target.emit(compiler, text, |printer, text| printer.item(text)),
    }
    Ok(())
}

fn using_item(compiler: &mut Compiler, target: Target) -> Parsed {
    let (value, format) = item(compiler)?;
    let field = move |basic: &mut Microsoft, registers: &Registers| match format {
        Some(format) => Ok(basic.using.number(&(format.digits)(registers[value]), format.notation)?),
        None => Ok(basic.using.text(registers.text(value))?),
    };
    target.emit(compiler, field, |printer, text| printer.write(text));
    Ok(())
}

fn write(compiler: &mut Compiler, target: Target) -> Parsed {
    let mut items = Vec::new();
    while !compiler.at_end() && (items.is_empty() || compiler.accept(",") || compiler.accept(";")) {
        items.push(item(compiler)?);
    }
    let line = move |_: &mut Microsoft, registers: &Registers| {
        let written = items.iter().map(|&(value, format)| match format {
            Some(format) => format.text(registers[value]).trim_start().into(),
            None => [b"\"", registers.text(value), b"\""].concat(),
        });
        Ok(written.collect::<Vec<Vec<u8>>>().join(&b','))
    };
    target.emit(compiler, line, |printer, line| {
        printer.write(line);
        printer.new_line();
    });
    Ok(())
}
