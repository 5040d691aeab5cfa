//! Modes, colours and the text cursor.

use super::{Answer, Call, END_OF_FRAME, INTEGER, NOTHING, Reply, Takes, all};
use crate::basic::engine::Flow;
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::compile::Parameter::{Any, Integer, Long, Text};
use crate::basic::microsoft::compile::{Compiler, Expr, Parsed};
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::number::Precision;
use crate::basic::microsoft::runtime::{Microsoft, Type};
use crate::firmware::pc::text_cell;

pub fn statement(compiler: &mut Compiler, keyword: &str) -> Option<Parsed> {
    Some(match keyword {
        "SCREEN" => compiler.command(Takes(&[Integer; 5], 0), screen),
        "CLS" => compiler.command(Takes(&[Integer], 0), cls),
        "COLOR" => compiler.command(Takes(&[Integer; 3], 0), |basic, call| {
            Reply::done(basic.display.colour([0, 1, 2].map(|index| call.optional(index))))
        }),
        "PALETTE" if compiler.accept("USING") => palette_using(compiler),
        "PALETTE" if compiler.at_end() => compiler.command(NOTHING, |basic, _| {
            basic.display.reset_palette();
            Ok(Reply::Done)
        }),
        "PALETTE" => compiler.command(all(&[Integer, Long]), |basic, call| {
            Reply::done(basic.display.set_palette(call.int(0), call.int(1)))
        }),
        "PCOPY" => compiler.command(all(&[Integer; 2]), |basic, call| {
            basic.display.copy_page(call.int(0), call.int(1))?;
            Ok(Reply::Flow(END_OF_FRAME))
        }),
        "LOCATE" => compiler.command(Takes(&[Integer; 5], 0), locate),
        "VIEW" if compiler.accept("PRINT") => view_print(compiler),
        "WIDTH" => width(compiler),
        "KEY" if compiler.accept("ON") => compiler.command(NOTHING, |basic, _| show_keys(basic, true)),
        "KEY" if compiler.accept("OFF") => compiler.command(NOTHING, |basic, _| show_keys(basic, false)),
        "KEY" if compiler.accept("LIST") => compiler.unsupported("KEY LIST"),
        "KEY" if !compiler.is_next("(") => compiler.command(all(&[Integer, Text]), define_key),
        _ => return None,
    })
}

pub fn function(compiler: &mut Compiler, keyword: &str) -> Option<Parsed<Expr>> {
    // The Model 100 counts from 0.
    fn counted(call: &Call, index: usize) -> Answer {
        Reply::whole(index + usize::from(call.variant != Variant::Model100))
    }
    Some(match keyword {
        "CSRLIN" => compiler.built_in(INTEGER, NOTHING, |basic, call| counted(call, basic.display.console.cursor().0)),
        "POS" => compiler.built_in(INTEGER, all(&[Any]), |basic, call| counted(call, basic.display.console.cursor().1)),
        "SCREEN" => compiler.built_in(INTEGER, Takes(&[Integer; 3], 2), cell),
        _ => return None,
    })
}

fn screen(basic: &mut Microsoft, call: &mut Call) -> Answer {
    basic.display.screen(call.optional(0), call.optional(1))?;
    basic.display.set_pages(call.optional(2), call.optional(3))?;
    Ok(Reply::Flow(END_OF_FRAME))
}

fn cls(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let last_point = basic.display.pen.last();
    basic.display.cls(call.optional(0))?;
    if basic.variant == Variant::Model100 {
        basic.display.pen.jump(last_point);
    }
    basic.transcript.end_line(call.context.host);
    Ok(Reply::Flow(basic.after_long_work()))
}

fn palette_using(compiler: &mut Compiler) -> Parsed {
    let place = compiler.array_start()?;
    let Type::Number(precision @ (Precision::Integer | Precision::Long)) = place.ty else {
        return Err(Error::TypeMismatch.because("PALETTE USING takes an array of whole numbers"));
    };
    let (array, format) = (compiler.locate(&place)?, compiler.variant.format(precision));
    compiler.code.serve(move |basic, context| {
        let pointer = basic.memory.pointer(&array, context.registers)?;
        let values = basic.memory.bytes_from(pointer)?.get(..basic.display.machine.colours() * format.size);
        let values =
            values.ok_or_else(|| Error::IllegalCall.because("the array has fewer values than the mode has colours"))?;
        for (index, value) in (0..).zip(values.chunks(format.size)) {
            basic.display.set_palette(index, format.read(value).real() as i32)?;
        }
        Ok(Flow::Next)
    });
    Ok(())
}

/// Its last three arguments shape the cursor, which is not shown.
fn locate(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let console = &mut basic.display.console;
    let ((columns, rows), (old_row, old_column), region) = (console.size(), console.cursor(), console.region());
    let given =
        |index, most, what| call.operand(index).map(|_| Ok(call.within(index, 1..=most, what)? - 1)).transpose();
    let (row, column): (Parsed<_>, Parsed<_>) = (given(0, rows, "the row"), given(1, columns, "the column"));
    let (row, column) = (row?, column?);
    if row.is_some_and(|row| !region.contains(&row) && row != rows - 1) {
        return Err(Error::IllegalCall.because("the row is outside those of VIEW PRINT"));
    }
    if row.or(column).is_some() {
        console.locate(row.unwrap_or(old_row), column.unwrap_or(old_column));
        basic.transcript.end_line(call.context.host);
    }
    Ok(Reply::Done)
}

fn view_print(compiler: &mut Compiler) -> Parsed {
    let mut rows = Vec::new();
    if !compiler.at_end() {
        rows.push(Some(compiler.argument(Integer)?));
        compiler.expect("TO")?;
        rows.push(Some(compiler.argument(Integer)?));
    }
    compiler.emit_handler(set_scrolling_rows, &rows, None)
}

fn set_scrolling_rows(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let rows = basic.display.console.size().1;
    let region = match call.operand(0) {
        Some(_) => {
            let top = call.within(0, 1..=rows, "the top row")?;
            top - 1..call.within(1, top..=rows, "the bottom row")?
        }
        // In QuickBASIC even the last row scrolls after this.
        None => 0..rows - usize::from(basic.variant == Variant::Gw),
    };
    basic.display.console.set_region(region);
    Ok(Reply::Done)
}

fn width(compiler: &mut Compiler) -> Parsed {
    /// 255 stands for lines without end.
    fn columns(call: &Call, index: usize) -> Parsed<Option<usize>> {
        Ok(Some(call.within(index, 0..=255, "the width")?).filter(|width| (1..255).contains(width)))
    }
    fn of_printer(basic: &mut Microsoft, call: &mut Call) -> Answer {
        basic.files.printer.width = columns(call, 0)?;
        Ok(Reply::Done)
    }
    if compiler.accept("#") {
        return compiler.command(all(&[Integer; 2]), |basic, call| {
            basic.files.get(call.int(0))?.width = columns(call, 1)?;
            Ok(Reply::Done)
        });
    }
    let device = compiler.quoted().map(<[u8]>::to_ascii_uppercase);
    device.iter().try_for_each(|_| compiler.expect(","))?;
    if device.is_some_and(|device| device != b"SCRN:") || compiler.accept("LPRINT") {
        return compiler.command(all(&[Integer]), of_printer);
    }
    compiler.command(Takes(&[Integer; 2], 0), |basic, call| {
        Reply::done(basic.display.width(call.optional(0), call.optional(1)))
    })
}

fn show_keys(basic: &mut Microsoft, on: bool) -> Answer {
    basic.display.show_keys(on.then(|| basic.keyboard.function_keys.to_vec()));
    Ok(Reply::Done)
}

/// The numbers past 10 define keys to trap, which never fire here.
fn define_key(basic: &mut Microsoft, call: &mut Call) -> Answer {
    const LONGEST_TEXT: usize = 15;
    if let Some(text) = basic.keyboard.function_keys.get_mut(call.within(0, 1..=31, "the key")? - 1) {
        *text = call.text(1).iter().take(LONGEST_TEXT).copied().collect();
    }
    Ok(Reply::Done)
}

/// SCREEN(row, column): the character there, or with a third argument its attribute.
fn cell(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let (machine, (columns, rows)) = (&basic.display.machine, basic.display.console.size());
    let (row, column) = (call.within(0, 1..=rows, "the row")? - 1, call.within(1, 1..=columns, "the column")? - 1);
    Reply::whole(match call.int(2) {
        0 => basic.display.console.character_at(machine, row, column),
        _ => text_cell(machine, row, column).map_or(0, |[_, attribute]| attribute),
    })
}
