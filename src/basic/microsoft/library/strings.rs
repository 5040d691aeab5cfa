//! The string functions, and the statements that change a string in place.

use super::{Answer, Call, DOUBLE, Handler, INTEGER, LONG, Read, Reply, SINGLE, Takes, all};
use crate::basic::engine::Flow;
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::compile::Parameter::{Any, Double, Integer, Long, Number, Single, Text};
use crate::basic::microsoft::compile::{Compiler, Expr, Node, Parsed};
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::number::{Numeral, Precision};
use crate::basic::microsoft::runtime::{Location, Microsoft, Type};

pub fn function(compiler: &mut Compiler, keyword: &str) -> Option<Parsed<Expr>> {
    let (ty, takes, handler): (Type, Takes, Handler) = match keyword {
        "LEFT$" => (Type::Text, all(&[Text, Integer]), left),
        "RIGHT$" => (Type::Text, all(&[Text, Integer]), right),
        "MID$" => (Type::Text, Takes(&[Text, Integer, Integer], 2), mid),
        "LTRIM$" => (Type::Text, all(&[Text]), |_, call| text(trim_start(call.text(0)))),
        "RTRIM$" => (Type::Text, all(&[Text]), |_, call| text(trim_end(call.text(0)))),
        "UCASE$" => (Type::Text, all(&[Text]), |_, call| text(call.text(0).to_ascii_uppercase())),
        "LCASE$" => (Type::Text, all(&[Text]), |_, call| text(call.text(0).to_ascii_lowercase())),
        "CHR$" => (Type::Text, all(&[Integer]), |_, call| text([call.within(0, 0..=255, "the code")? as u8])),
        "SPACE$" => (Type::Text, all(&[Integer]), |_, call| text(vec![b' '; call.length(0)?])),
        "STRING$" => (Type::Text, all(&[Integer, Any]), string),
        "STR$" => (Type::Text, all(&[Number]), |_, call| {
            text(call.number(0).map(|(word, format)| format.text(word)).unwrap_or_default())
        }),
        "HEX$" => (Type::Text, all(&[Number]), |_, call| text(format!("{:X}", bits(call)?))),
        "OCT$" => (Type::Text, all(&[Number]), |_, call| text(format!("{:o}", bits(call)?))),
        "MKI$" => (Type::Text, all(&[Integer]), make),
        "MKL$" => (Type::Text, all(&[Long]), make),
        "MKS$" => (Type::Text, all(&[Single]), make),
        "MKD$" => (Type::Text, all(&[Double]), make),
        "MKSMBF$" => (Type::Text, all(&[Single]), make_mbf),
        "MKDMBF$" => (Type::Text, all(&[Double]), make_mbf),
        "CVI" => (INTEGER, all(&[Text]), convert),
        "CVL" => (LONG, all(&[Text]), convert),
        "CVS" => (SINGLE, all(&[Text]), convert),
        "CVD" => (DOUBLE, all(&[Text]), convert),
        "CVSMBF" => (SINGLE, all(&[Text]), convert_mbf),
        "CVDMBF" => (DOUBLE, all(&[Text]), convert_mbf),
        "ASC" => (INTEGER, all(&[Text]), |_, call| Reply::whole(first_code(call.text(0))?)),
        "INSTR" => return Some(compiler.bracketed(instr_arguments)),
        "LEN" => return Some(compiler.bracketed(len)),
        "VAL" => {
            let ty = if compiler.variant == Variant::Gw { SINGLE } else { DOUBLE };
            return Some(compiler.bracketed(|compiler| Expr::new(ty, Node::Val(Box::new(compiler.argument(Text)?)))));
        }
        _ => return None,
    };
    Some(compiler.built_in(ty, takes, handler))
}

pub fn statement(compiler: &mut Compiler, keyword: &str) -> Option<Parsed> {
    Some(match keyword {
        "MID$" => replace_middle(compiler),
        "LSET" => justify(compiler, false),
        "RSET" => justify(compiler, true),
        _ => return None,
    })
}

fn text(bytes: impl Into<Vec<u8>>) -> Answer {
    Ok(Reply::Text(bytes.into()))
}

impl Call<'_, '_> {
    pub(super) fn length(&self, index: usize) -> Parsed<usize> {
        self.within(index, 0..=self.variant.longest_string(), "the length")
    }

    /// Counted from 1 in the listing, and from 0 here.
    fn position(&self, index: usize) -> Parsed<usize> {
        Ok(self.within(index, 1..=self.variant.longest_string(), "the position")? - 1)
    }
}

pub fn join(_: &mut Microsoft, call: &mut Call) -> Answer {
    let (joined, longest) = ([call.text(0), call.text(1)].concat(), call.variant.longest_string());
    if joined.len() > longest {
        return Err(Error::StringTooLong.because(format!("a string holds at most {longest} characters")));
    }
    text(joined)
}

pub fn val(_: &mut Microsoft, call: &mut Call) -> Answer {
    (call.result_format().from_numeral)(&Numeral::leading(call.text(0))).map(Reply::Word)
}

fn left(_: &mut Microsoft, call: &mut Call) -> Answer {
    text(&call.text(0)[..call.length(1)?.min(call.text(0).len())])
}

fn right(_: &mut Microsoft, call: &mut Call) -> Answer {
    text(&call.text(0)[call.text(0).len().saturating_sub(call.length(1)?)..])
}

fn mid(_: &mut Microsoft, call: &mut Call) -> Answer {
    let rest = call.text(0).get(call.position(1)?..).unwrap_or_default();
    text(if call.operand(2).is_some() { &rest[..call.length(2)?.min(rest.len())] } else { rest })
}

fn trim_start(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| byte == b' ').count()..]
}

fn trim_end(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1)]
}

fn first_code(text: &[u8]) -> Parsed<u8> {
    text.first().copied().ok_or_else(|| Error::IllegalCall.because("the string is empty"))
}

fn string(_: &mut Microsoft, call: &mut Call) -> Answer {
    let code = match call.real(1).map(|code| call.variant.basic().round(code)) {
        Some(code @ 0.0..=255.0) => code as u8,
        Some(_) => return Err(Error::IllegalCall.because("a character's code is from 0 to 255")),
        None => first_code(call.text(1))?,
    };
    text(vec![code; call.length(0)?])
}

/// What HEX$ and OCT$ show: 16 bits of a number that fits in them, and in QuickBASIC 32 of any other.
fn bits(call: &Call) -> Parsed<u32> {
    let Some((word, format)) = call.number(0) else { return Ok(0) };
    match (format.conversion)(Precision::Long)(word)?.real() as i32 {
        value if call.variant == Variant::Quick && format.precision != Precision::Integer => Ok(value as u32),
        value @ -0x8000..=0xFFFF => Ok((value as u16).into()),
        _ => Err(Error::Overflow.because("the number does not fit in 16 bits")),
    }
}

fn make(_: &mut Microsoft, call: &mut Call) -> Answer {
    text(call.number(0).map(|(word, format)| format.to_bytes(word)).unwrap_or_default())
}

fn make_mbf(_: &mut Microsoft, call: &mut Call) -> Answer {
    let Some((word, own)) = call.number(0) else { return Ok(Reply::Done) };
    let format = Variant::Gw.format(own.precision);
    text(format.to_bytes((format.from_real)(word.real())?))
}

fn convert(basic: &mut Microsoft, call: &mut Call) -> Answer {
    convert_from(basic.variant, call)
}

fn convert_mbf(_: &mut Microsoft, call: &mut Call) -> Answer {
    convert_from(Variant::Gw, call)
}

fn convert_from(writer: Variant, call: &Call) -> Answer {
    let format = writer.format(call.result_format().precision);
    if call.text(0).len() < format.size {
        return Err(Error::IllegalCall.because(format!("the string has fewer than {} bytes", format.size)));
    }
    let word = format.read(call.text(0));
    Ok(if writer == call.variant { Reply::Word(word) } else { Reply::Real((format.real)(word)) })
}

/// The position to start from comes first, and may be left out.
fn instr_arguments(compiler: &mut Compiler) -> Parsed<Expr> {
    let first = compiler.expression()?;
    compiler.expect(",")?;
    let mut arguments = match first.ty {
        Type::Text => vec![Some(Expr::whole(Precision::Integer, 1)), Some(first)],
        _ => vec![Some(compiler.stored_as(first, INTEGER)?)],
    };
    arguments.extend(compiler.listed(all(&[Text, Text][arguments.len() - 1..]))?);
    Expr::new(INTEGER, Node::Function(instr, INTEGER, arguments))
}

fn instr(_: &mut Microsoft, call: &mut Call) -> Answer {
    let (within, wanted) = (call.text(1), call.text(2));
    Reply::whole((call.position(0)?..within.len()).find(|&at| within[at..].starts_with(wanted)).map_or(0, |at| at + 1))
}

/// Of anything but a string, QuickBASIC's LEN gives the size.
fn len(compiler: &mut Compiler) -> Parsed<Expr> {
    let value = compiler.expression()?;
    if value.ty != Type::Text && compiler.variant == Variant::Quick {
        return Ok(Expr::whole(Precision::Long, compiler.size_of(value.ty) as i32));
    }
    let arguments = vec![Some(compiler.stored_as(value, Type::Text)?)];
    Expr::new(INTEGER, Node::Function(|_, call| Reply::whole(call.text(0).len()), INTEGER, arguments))
}

pub(super) fn text_variable(compiler: &mut Compiler) -> Parsed<Location> {
    let place = compiler.place()?;
    if let Type::Number(_) = place.ty {
        return Err(Error::TypeMismatch.because("a string variable is needed here"));
    }
    compiler.locate(&place)
}

/// MID$ as a statement.
fn replace_middle(compiler: &mut Compiler) -> Parsed {
    let (variable, position, length) = compiler.bracketed(|compiler| {
        let variable = text_variable(compiler)?;
        compiler.expect(",")?;
        Ok((variable, compiler.register(Integer)?, compiler.optional(Integer)?))
    })?;
    compiler.expect("=")?;
    let new = compiler.register(Text)?;
    compiler.code.serve(move |basic, context| {
        let registers = &mut *context.registers;
        let pointer = basic.memory.pointer(&variable, registers)?;
        let mut text = basic.memory.text(pointer, variable.ty, registers)?.to_vec();
        let start = usize::try_from(registers.int(position) - 1).ok().filter(|&start| start < text.len());
        let length = registers.optional(length).map_or(Some(usize::MAX), |length| usize::try_from(length).ok());
        let (start, length) =
            start.zip(length).ok_or_else(|| Error::IllegalCall.because("that part is not within the string"))?;
        text[start..].iter_mut().zip(registers.text(new)).take(length).for_each(|(old, new)| *old = *new);
        basic.memory.set_text(pointer, variable.ty, text, registers).map(|()| Flow::Next)
    });
    Ok(())
}

/// LSET, or RSET if `right`: the variable keeps its length. LSET also copies between records of different types.
fn justify(compiler: &mut Compiler, right: bool) -> Parsed {
    let variable = text_variable(compiler)?;
    compiler.expect("=")?;
    let value = compiler.expression()?;
    let value = if value.ty.is_record() { value } else { compiler.stored_as(value, Type::Text)? };
    let new = compiler.emit(&value)?;
    compiler.code.serve(move |basic, context| {
        let registers = &mut *context.registers;
        let pointer = basic.memory.pointer(&variable, registers)?;
        let (length, new) = (basic.memory.text(pointer, variable.ty, registers)?.len(), registers.text(new));
        let mut text = vec![b' '; if right { length.saturating_sub(new.len()) } else { 0 }];
        text.extend(new);
        text.resize(length, b' ');
        basic.memory.set_text(pointer, variable.ty, text, registers).map(|()| Flow::Next)
    });
    Ok(())
}
