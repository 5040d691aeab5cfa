//! Starting and stopping, errors, time, events and sound; and the things that are not supported, by name.

use std::rc::Rc;
use std::time::Duration;

use super::hardware::with_extension;
use super::{Answer, Call, INTEGER, NOTHING, Read, Reply, SINGLE, Takes, all};
use crate::basic::engine::{Address, Fault, Flow};
use crate::basic::microsoft::compile::Parameter::{Any, Integer, Long, Single, Text};
use crate::basic::microsoft::compile::{Compiler, Expr, Parsed, compile};
use crate::basic::microsoft::error::{Error, unsupported};
use crate::basic::microsoft::read::{self, Kind};
use crate::basic::microsoft::runtime::{Microsoft, Switch, TICKS_A_SECOND, Trigger, Type, disk_name};

pub fn statement(compiler: &mut Compiler, keyword: &str) -> Option<Parsed> {
    Some(match keyword {
        "STOP" | "SYSTEM" | "NEW" => compiler.command(NOTHING, |_, _| Ok(Reply::Flow(Flow::End))),
        // Its arguments divide up memory, of which there is plenty.
        "CLEAR" => compiler.command(Takes(&[Any; 4], 0), |basic, call| Reply::done(basic.clear(call.context))),
        "RUN" => run(compiler),
        "CHAIN" if !compiler.is_next("MERGE") => compiler.command(Takes(&[Text, Long], 1), chain),
        "ERROR" => compiler.command(all(&[Integer]), |_, call| {
            Err(Fault::new(call.within(0, 1..=255, "the error's number")? as u8, "the program raised this error"))
        }),
        "TIME$" => compiler.expect("=").and_then(|()| compiler.command(all(&[Text]), set_time)),
        "KEY" | "TIMER" => switch(compiler, keyword),
        "SOUND" => compiler.command(Takes(&[Single; 4], 2), |_, call| {
            let ticks = call.real(1).unwrap_or(0.0).clamp(0.0, u16::MAX.into());
            Ok(Reply::Flow(Flow::Sleep(Duration::from_secs_f64(ticks / TICKS_A_SECOND))))
        }),
        // The tune is worked out, as it may use up random numbers.
        "PLAY" if !matches!(compiler.peek(), Kind::Word("ON" | "OFF" | "STOP")) => {
            compiler.command(all(&[Text]), |_, _| Ok(Reply::Done))
        }
        "BEEP" | "PLAY" | "TRON" | "TROFF" | "MOTOR" | "LCOPY" | "PEN" | "STRIG" | "COM" | "DATE$" | "DAY$"
        | "ENVIRON" => compiler.ignored(),
        "SHELL" => compiler.unsupported("SHELL, which starts another program,"),
        "CHAIN" => compiler.unsupported("CHAIN MERGE"),
        "IOCTL" => compiler.unsupported(keyword),
        "LIST" | "LLIST" | "SAVE" | "LOAD" | "MERGE" | "EDIT" | "DELETE" | "RENUM" | "AUTO" | "CONT" | "CLOAD"
        | "CSAVE" => compiler.unsupported(&format!("{keyword}, a command of the editor,")),
        _ => return None,
    })
}

pub fn function(compiler: &mut Compiler, keyword: &str) -> Option<Parsed<Expr>> {
    let (ty, takes, handler): (Type, Takes, super::Handler) = match keyword {
        "ERR" => (INTEGER, NOTHING, |basic, _| Reply::whole(basic.errors.number)),
        "ERL" => (compiler.long(), NOTHING, |basic, _| Reply::whole(basic.errors.line)),
        "TIMER" => (SINGLE, NOTHING, |basic, call| Ok(Reply::Real(basic.clock.seconds(call.context)))),
        "TIME$" => (Type::Text, NOTHING, |basic, call| {
            let seconds = basic.clock.seconds(call.context) as u32;
            Ok(Reply::Text(format!("{:02}:{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60).into()))
        }),
        // What a PC without a calendar said.
        "DATE$" => (Type::Text, NOTHING, |_, _| Ok(Reply::Text("01-01-1980".into()))),
        "DAY$" => (Type::Text, NOTHING, |_, _| Ok(Reply::Text("Tue".into()))),
        "COMMAND$" => (Type::Text, NOTHING, |_, _| Ok(Reply::Text(Vec::new()))),
        "ENVIRON$" => (Type::Text, all(&[Any]), |_, _| Ok(Reply::Text(Vec::new()))),
        // Far memory, and any other kind: about what a small program had left.
        "FRE" | "SETMEM" => (compiler.long(), all(&[Any]), |_, call| {
            Reply::whole(if call.real(0) == Some(-1.0) { 300_000 } else { 30_000 })
        }),
        "MAXRAM" | "HIMEM" => (compiler.long(), NOTHING, |_, _| Reply::whole(62_960)),
        // No joystick, light pen or music is there to ask.
        "STICK" | "STRIG" | "PEN" | "PLAY" => (INTEGER, all(&[Any]), |_, _| Reply::whole(0)),
        "USR" => (INTEGER, Takes(&[Any], 0), |_, _| Err(unsupported("USR, which runs machine code,"))),
        "SADD" => (INTEGER, all(&[Any]), |_, _| Err(unsupported("SADD, the address of a string for machine code,"))),
        "FILEATTR" => (INTEGER, all(&[Any; 2]), |_, _| Err(unsupported("FILEATTR"))),
        "ERDEV" | "EXTERR" => (INTEGER, Takes(&[Any], 0), |_, _| Reply::whole(0)),
        _ => return None,
    };
    Some(compiler.built_in(ty, takes, handler))
}

fn run(compiler: &mut Compiler) -> Parsed {
    if matches!(compiler.peek(), Kind::Text(_) | Kind::Name(_, Some(read::Suffix::Text))) {
        return compiler.command(all(&[Text]), run_file).and_then(|()| compiler.ignored());
    }
    let start = (!compiler.at_end()).then(|| compiler.target()).transpose()?;
    compiler.code.serve(move |basic, context| {
        basic.clear(context)?;
        Ok(Flow::Jump(start.map_or(Address::START, |label| context.code.address(label))))
    });
    Ok(())
}

fn chain(basic: &mut Microsoft, call: &mut Call) -> Answer {
    if basic.tables.has_common { Err(unsupported("CHAIN with COMMON variables")) } else { run_file(basic, call) }
}

fn run_file(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let name = with_extension(&disk_name(call.text(0))?);
    let bytes = basic.files.read_whole(&name, call.context.host)?;
    let compiled = read::Text::read(&bytes).and_then(|text| compile(&name, &text, basic.variant).program);
    let (code, tables) = compiled.map_err(|error| Fault::fatal(format!("{name} cannot be run: {error:#}")))?;
    let missing = |line| Error::UndefinedLine.because(format!("{name} has no line {line}"));
    let start = call.optional(1).map(|line| code.line(line as u32).ok_or_else(|| missing(line))).transpose()?;
    basic.tables = tables;
    basic.clear(call.context)?;
    Ok(Reply::Flow(Flow::Chain(Rc::new(code), start.unwrap_or(Address::START))))
}

fn set_time(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let parts =
        call.text(0).split(|&byte| byte == b':').map(|part| str::from_utf8(part).ok()?.trim().parse::<u8>().ok());
    let seconds: Option<u64> = parts.zip([3600, 60, 1]).map(|(part, unit)| Some(u64::from(part?) * unit)).sum();
    basic.clock.set(seconds.ok_or_else(|| Error::IllegalCall.because("a time is written as hh:mm:ss"))?, call.context);
    Ok(Reply::Done)
}

/// The keys that KEY(n) names: 0 stands for all.
fn keys(number: i32) -> Parsed<impl Iterator<Item = Trigger>> {
    match number {
        0 => Ok((1..=31).map(Trigger::Key)),
        1..=31 => Ok((number..=number).map(Trigger::Key)),
        _ => Err(Error::IllegalCall.because("keys are numbered from 1 to 31")),
    }
}

/// KEY(n) or TIMER, then ON, OFF or STOP.
fn switch(compiler: &mut Compiler, keyword: &str) -> Parsed {
    let key = (keyword == "KEY").then(|| compiler.bracketed(|compiler| compiler.register(Integer))).transpose()?;
    let switch = compiler.choose(&[("ON", Switch::On), ("OFF", Switch::Off), ("STOP", Switch::Stop)]);
    let switch = switch.ok_or_else(|| compiler.expected("ON, OFF or STOP"))?;
    compiler.code.serve(move |basic, context| {
        match context.registers.optional(key) {
            Some(number) => keys(number)?.for_each(|key| basic.events.switch(key, switch)),
            None => basic.events.switch(Trigger::Timer, switch),
        }
        Ok(Flow::Next)
    });
    Ok(())
}

/// What follows ON, if it is an event.
pub fn on_event(compiler: &mut Compiler) -> Option<Parsed> {
    match (compiler.peek(), compiler.peek_at(1)) {
        (Kind::Word("KEY" | "TIMER"), Kind::Word("(")) => Some(trap(compiler)),
        (Kind::Word("KEY" | "PEN" | "STRIG" | "PLAY" | "COM" | "MDM" | "TIME$"), _) => Some(compiler.ignored()),
        _ => None,
    }
}

fn trap(compiler: &mut Compiler) -> Parsed {
    compiler.found.traps_events = true;
    let is_key = compiler.choose(&[("KEY", true), ("TIMER", false)]) == Some(true);
    let number = compiler.bracketed(|compiler| compiler.register(Long))?;
    compiler.expect("GOSUB")?;
    let handler = if compiler.accept_zero() { None } else { Some(compiler.target()?) };
    compiler.code.serve(move |basic, context| {
        let (number, handler) = (context.registers.int(number), handler.map(|label| context.code.address(label)));
        if is_key {
            keys(number)?.for_each(|key| basic.events.set_handler(key, handler));
        } else {
            let interval = Duration::from_secs(number.max(1) as u64);
            basic.events.timer = Some((interval, basic.clock.now(context) + interval));
            basic.events.set_handler(Trigger::Timer, handler);
        }
        Ok(Flow::Next)
    });
    Ok(())
}
