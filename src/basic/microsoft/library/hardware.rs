//! Memory and ports: DEF SEG, PEEK, POKE, VARPTR, BSAVE, BLOAD, OUT, INP and WAIT.

use std::time::Duration;

use super::{Answer, Call, END_OF_FRAME, INTEGER, NOTHING, Reply, Takes, all};
use crate::basic::engine::Flow;
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::compile::Parameter::{Integer, Long, Text};
use crate::basic::microsoft::compile::{Compiler, Expr, Node, Parsed};
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::runtime::{Microsoft, Pointer, Type, disk_name};

const BSAVE_MARK: u8 = 0xFD;
const KEYBOARD_PORT: u16 = 0x60;
const STATUS_PORT: u16 = 0x3DA;
/// The bits of the status port that are set during the vertical retrace.
const RETRACE: u8 = 0b1001;

/// In a window, the least that a picture from BLOAD stays: the disk took longer.
const LOADING_TIME: Duration = Duration::from_millis(20);

pub fn statement(compiler: &mut Compiler, keyword: &str) -> Option<Parsed> {
    Some(match keyword {
        "DEF" if compiler.accept("SEG") => {
            let takes = if compiler.accept("=") { all(&[Long]) } else { NOTHING };
            compiler.command(takes, |basic, call| {
                basic.addresses.set_segment(call.operand(0).map(|_| call.address(0)).transpose()?);
                Ok(Reply::Done)
            })
        }
        // DEF USR only says where machine code is; USR, which would run it, is refused.
        "DEF" => compiler.ignored(),
        "POKE" => compiler.command(all(&[Long, Integer]), |basic, call| {
            let (offset, byte) = (call.address(0)?, call.byte(1)?);
            basic.poke(basic.addresses.segment(), offset, byte, call.context.registers);
            Ok(Reply::Done)
        }),
        "OUT" => compiler.command(all(&[Long, Integer]), |basic, call| {
            basic.display.machine.out(call.address(0)?, call.byte(1)?);
            Ok(Reply::Done)
        }),
        "WAIT" => compiler.command(Takes(&[Long, Integer, Integer], 2), wait),
        "BSAVE" => compiler.command(all(&[Text, Long, Long]), bsave),
        "BLOAD" => compiler.command(Takes(&[Text, Long], 1), bload),
        _ => return None,
    })
}

pub fn function(compiler: &mut Compiler, keyword: &str) -> Option<Parsed<Expr>> {
    Some(match keyword {
        "PEEK" => compiler.built_in(INTEGER, all(&[Long]), |basic, call| {
            let offset = call.address(0)?;
            let finds_no_key = basic.addresses.is_keyboard_tail(offset) && basic.keyboard.buffer.is_empty();
            if finds_no_key && basic.is_idle(call.context) {
                return Ok(Reply::Flow(Flow::Wait));
            }
            Reply::whole(basic.peek(basic.addresses.segment(), offset, call.context))
        }),
        "INP" => compiler.built_in(INTEGER, all(&[Long]), |basic, call| match call.address(0)? {
            KEYBOARD_PORT if basic.is_idle(call.context) => Ok(Reply::Flow(Flow::Wait)),
            port => Reply::whole(read_port(basic, port)),
        }),
        "VARPTR" => of_variable(compiler, INTEGER, |basic, call| Reply::whole(address(basic, call, false).1 as i16)),
        "VARSEG" => of_variable(compiler, INTEGER, |basic, call| Reply::whole(address(basic, call, false).0 as i16)),
        "VARPTR$" => of_variable(compiler, Type::Text, |basic, call| {
            // The first byte tells a string from the types of number; DRAW finds the type by the address.
            let size = call.format(call.operand(0)).map_or(3, |format| format.size as u8);
            let [low, high] = address(basic, call, true).1.to_le_bytes();
            Ok(Reply::Text(vec![size, low, high]))
        }),
        _ => return None,
    })
}

impl Call<'_, '_> {
    /// QuickBASIC keeps the low eight bits of anything (`qb08_poke`).
    fn byte(&self, index: usize) -> Parsed<u8> {
        Ok(if self.variant == Variant::Quick {
            self.int(index) as u8
        } else {
            self.within(index, 0..=255, "the byte")? as u8
        })
    }
}

fn of_variable(compiler: &mut Compiler, ty: Type, handler: super::Handler) -> Parsed<Expr> {
    let place = compiler.bracketed(Compiler::place)?;
    Expr::new(ty, Node::Function(handler, ty, vec![Some(Expr::new(place.ty, Node::Pointer(place))?)]))
}

fn address(basic: &mut Microsoft, call: &Call, near: bool) -> (u16, u16) {
    let variable = call.operand(0).map(|operand| (call.context.registers[operand.register].into(), operand.ty));
    let (pointer, ty): (Pointer, _) = variable.expect("the variable is a required argument");
    basic.address_of(pointer, ty, near)
}

fn read_port(basic: &mut Microsoft, port: u16) -> u8 {
    match port {
        KEYBOARD_PORT => basic.keyboard.scan_code,
        // The retrace comes and goes with every reading, so that a loop that waits for either ends.
        STATUS_PORT => {
            basic.clock.in_retrace ^= true;
            if basic.clock.in_retrace { RETRACE } else { 0 }
        }
        _ => basic.display.machine.inp(port).unwrap_or(0xFF),
    }
}

/// Waiting for the retrace to begin takes until the next frame.
fn wait(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let (port, mask, flip) = (call.address(0)?, call.int(1) as u8, call.int(2) as u8);
    Ok(match port {
        STATUS_PORT if mask & !flip & 8 != 0 => {
            let frames_a_second = if basic.display.machine.height() == 480 { 60 } else { 70 };
            Reply::Flow(Flow::Sleep(Duration::from_secs(1) / frames_a_second))
        }
        STATUS_PORT => Reply::Done,
        _ if (read_port(basic, port) ^ flip) & mask != 0 => Reply::Done,
        _ => Reply::Flow(Flow::Wait),
    })
}

/// A name without an extension gets that of a program.
pub(super) fn with_extension(name: &str) -> String {
    if name.contains('.') { name.trim_end_matches('.').to_owned() } else { format!("{name}.BAS") }
}

fn bsave(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let given = disk_name(call.text(0))?;
    let name = with_extension(&given);
    // The original would write over the program FERN.BAS when told to save the picture FERN.
    if !given.contains('.') && call.context.host.disk().read(&name).is_ok_and(|old| !old.starts_with(&[BSAVE_MARK])) {
        return Err(
            Error::FileExists.because(format!("{name} is not a BSAVE file, and is kept: give the name an extension"))
        );
    }
    let (segment, offset, length) = (basic.addresses.segment(), call.address(1)?, call.address(2)?);
    let mut bytes = vec![BSAVE_MARK];
    bytes.extend([segment, offset, length].map(u16::to_le_bytes).as_flattened());
    bytes.extend((0..length).map(|index| basic.peek(segment, offset.wrapping_add(index), call.context)));
    bytes.extend((basic.variant == Variant::Gw).then_some(0x1A));
    basic.files.write_whole(&name, &bytes, call.context.host)?;
    Ok(Reply::Flow(END_OF_FRAME))
}

fn bload(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let (name, host) = (disk_name(call.text(0))?, &mut *call.context.host);
    let bytes =
        basic.files.read_whole(&with_extension(&name), host).or_else(|_| basic.files.read_whole(&name, host))?;
    let Some((&[BSAVE_MARK, ref header @ ..], data)) = bytes.split_first_chunk::<7>() else {
        return Err(Error::BadFileMode.because(format!("{name} was not written by BSAVE")));
    };
    let [segment, offset, length] = [0, 2, 4].map(|at| u16::from_le_bytes([header[at], header[at + 1]]));
    let (segment, offset) =
        if call.operand(1).is_some() { (basic.addresses.segment(), call.address(1)?) } else { (segment, offset) };
    for (index, &byte) in (0..length).zip(data) {
        basic.poke(segment, offset.wrapping_add(index), byte, call.context.registers);
    }
    Ok(Reply::Flow(if basic.clock.keeps_delays() { Flow::Sleep(LOADING_TIME) } else { END_OF_FRAME }))
}
