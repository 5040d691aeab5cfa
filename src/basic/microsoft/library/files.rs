//! Opening and closing files, records and bytes in them, and the directory.

use super::strings::text_variable;
use super::{Answer, Call, INTEGER, NOTHING, Read, Reply, all};
use crate::basic::engine::{Flow, Registers};
use crate::basic::microsoft::compile::Parameter::{Any, Integer, Long, Text};
use crate::basic::microsoft::compile::{Compiler, Expr, Node, Parsed};
use crate::basic::microsoft::error::{Error, of_disk};
use crate::basic::microsoft::runtime::{Channel, Field, FileMode, Location, Microsoft, OpenFile, Type, disk_name};
use crate::firmware::pc::Printer;

/// Each mode's word after FOR. The short form of OPEN uses its first letter.
const MODES: [(&str, FileMode); 5] = [
    ("INPUT", FileMode::Input),
    ("OUTPUT", FileMode::Output),
    ("APPEND", FileMode::Append),
    ("RANDOM", FileMode::Random),
    ("BINARY", FileMode::Binary),
];

pub fn statement(compiler: &mut Compiler, keyword: &str) -> Option<Parsed> {
    Some(match keyword {
        "OPEN" => open_statement(compiler),
        "CLOSE" if !compiler.at_end() => compiler.list(Compiler::file_number).and_then(|numbers| {
            numbers.into_iter().try_for_each(|number| compiler.emit_handler(close, &[Some(number)], None))
        }),
        "CLOSE" | "RESET" => {
            compiler.command(NOTHING, |basic, call| Reply::done(basic.files.close_all(call.context.host)))
        }
        "GET" | "PUT" => transfer(compiler, keyword == "PUT"),
        "FIELD" => field(compiler),
        "SEEK" => {
            compiler.accept("#");
            compiler.command(all(&[Integer, Long]), |basic, call| {
                Reply::done(seek(basic.files.get(call.int(0))?, call.int(1)))
            })
        }
        "KILL" => compiler.command(all(&[Text]), |_, call| {
            let name = disk_name(call.text(0))?;
            Reply::done(call.context.host.disk().remove(&name).map_err(of_disk))
        }),
        "NAME" => rename_statement(compiler),
        "FILES" => compiler.command(super::Takes(&[Text], 0), directory),
        // The disk has one folder, which every path stands for, and one user.
        "CHDIR" | "MKDIR" | "RMDIR" | "LOCK" | "UNLOCK" => compiler.ignored(),
        _ => return None,
    })
}

pub fn function(compiler: &mut Compiler, keyword: &str) -> Option<Parsed<Expr>> {
    let (ty, handler): (Type, super::Handler) = match keyword {
        "EOF" => (INTEGER, |basic, call| Reply::whole(-i32::from(basic.files.get(call.int(0))?.is_at_end()))),
        "LOF" => (compiler.long(), |basic, call| Reply::whole(basic.files.get(call.int(0))?.bytes.len())),
        "LOC" => (compiler.long(), |basic, call| {
            let file = basic.files.get(call.int(0))?;
            Reply::whole(file.position.div_ceil(if file.mode == FileMode::Binary { 1 } else { file.record_length }))
        }),
        "SEEK" => (compiler.long(), |basic, call| {
            let file = basic.files.get(call.int(0))?;
            Reply::whole(file.position / unit(file) + 1)
        }),
        "FREEFILE" => {
            return Some(compiler.built_in(INTEGER, NOTHING, |basic, _| Reply::whole(basic.files.free_number())));
        }
        "LPOS" => {
            return Some(
                compiler.built_in(INTEGER, all(&[Any]), |basic, _| Reply::whole(basic.files.printer.column() + 1)),
            );
        }
        _ => return None,
    };
    Some(compiler.bracketed(|compiler| Expr::new(ty, Node::Function(handler, ty, vec![Some(compiler.file_number()?)]))))
}

impl Compiler<'_> {
    pub(super) fn file_number(&mut self) -> Parsed<Expr> {
        self.accept("#");
        self.argument(Integer)
    }
}

/// `OPEN name FOR mode AS number LEN = length`, or `OPEN mode, number, name, length`.
fn open_statement(compiler: &mut Compiler) -> Parsed {
    let first = compiler.argument(Text)?;
    if compiler.accept(",") {
        let number = compiler.file_number()?;
        compiler.expect(",")?;
        let mut arguments = vec![Some(first), Some(number)];
        arguments.extend(compiler.listed(super::Takes(&[Text, Integer], 1))?);
        return compiler.emit_handler(open, &arguments, None);
    }
    let word = match compiler.accept("FOR") {
        true => {
            MODES
                .iter()
                .find(|mode| compiler.accept(mode.0))
                .ok_or_else(|| compiler.expected("a mode, such as OUTPUT"))?
                .0
        }
        false => "RANDOM",
    };
    while ["ACCESS", "READ", "WRITE", "SHARED", "LOCK"].iter().any(|word| compiler.accept(word)) {}
    compiler.expect("AS")?;
    let number = compiler.file_number()?;
    let length =
        compiler.accept("LEN").then(|| compiler.expect("=").and_then(|()| compiler.argument(Integer))).transpose()?;
    let mode = Expr::new(Type::Text, Node::Literal(word.into()))?;
    compiler.emit_handler(open, &[Some(mode), Some(number), Some(first), length], None)
}

fn open(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let letter = call.text(0).first().map(u8::to_ascii_uppercase);
    let mode = MODES.iter().find(|mode| mode.0.bytes().next() == letter);
    let (_, mode) = mode.ok_or_else(|| Error::BadFileMode.because("a mode is I, O, A, R or B"))?;
    let length = call.operand(3).map(|_| call.within(3, 1..=32_767, "the record's length")).transpose()?;
    let (number, path) = (call.int(1), call.text(2).to_vec());
    let file = basic.files.open(number, &path, *mode, call.context.host)?;
    file.record_length = length.unwrap_or(file.record_length);
    Ok(Reply::Done)
}

fn close(basic: &mut Microsoft, call: &mut Call) -> Answer {
    Reply::done(basic.files.close(call.int(0), call.context.host))
}

/// The bytes that positions in a file are counted in.
fn unit(file: &OpenFile) -> usize {
    if file.mode == FileMode::Random { file.record_length } else { 1 }
}

fn seek(file: &mut OpenFile, position: i32) -> Parsed {
    let index = usize::try_from(position).ok().and_then(|position| position.checked_sub(1));
    file.position =
        index.ok_or_else(|| Error::BadRecordNumber.because("positions count from 1"))?.saturating_mul(unit(file));
    Ok(())
}

fn field(compiler: &mut Compiler) -> Parsed {
    let number = compiler.file_number()?;
    let (number, mut parts) = (compiler.emit(&number)?, Vec::new());
    while compiler.accept(",") {
        let width = compiler.register(Integer)?;
        compiler.expect("AS")?;
        parts.push((width, text_variable(compiler)?));
    }
    compiler.code.serve(move |basic, context| {
        let (file, mut start) = (basic.files.in_mode(context.registers.int(number), &[FileMode::Random])?, 0);
        for (width, variable) in &parts {
            let width =
                usize::try_from(context.registers.int(*width)).ok().filter(|width| start + width <= file.record_length);
            let width = width.ok_or_else(|| Error::FieldOverflow.because("the fields do not fit in the record"))?;
            let variable = basic.memory.pointer(variable, context.registers)?;
            basic.memory.set_text(variable, Type::Text, vec![0; width], context.registers)?;
            file.fields.retain(|field| field.variable != variable);
            file.fields.push(Field { variable, start, width });
            start += width;
        }
        Ok(Flow::Next)
    });
    Ok(())
}

/// GET, or PUT if `writes`: a variable, or without one the record that FIELD has laid out.
fn transfer(compiler: &mut Compiler, writes: bool) -> Parsed {
    let number = compiler.file_number()?;
    let (number, position) = (compiler.emit(&number)?, compiler.optional(Long)?);
    let variable =
        compiler.accept(",").then(|| compiler.place().and_then(|place| compiler.locate(&place))).transpose()?;
    compiler.code.serve(move |basic, context| {
        let (number, registers) = (context.registers.int(number), &mut *context.registers);
        let file = basic.files.in_mode(number, &[FileMode::Random, FileMode::Binary])?;
        registers.optional(position).map_or(Ok(()), |position| seek(file, position))?;
        match (&variable, writes) {
            (Some(variable), true) => put_variable(basic, number, variable, registers),
            (Some(variable), false) => get_variable(basic, number, variable, registers),
            (None, _) => transfer_fields(basic, number, writes, registers),
        }
        .map(|()| Flow::Next)
    });
    Ok(())
}

/// A variable's bytes as a file holds them. In a record, a string follows its length.
fn bytes_of(basic: &mut Microsoft, variable: &Location, mode: FileMode, registers: &mut Registers) -> Parsed<Vec<u8>> {
    let pointer = basic.memory.pointer(variable, registers)?;
    if let Type::Number(precision) = variable.ty {
        return Ok(basic.variant.format(precision).to_bytes(basic.memory.number(pointer, precision, registers)?));
    }
    let text = basic.memory.text(pointer, variable.ty, registers)?;
    let length = (text.len() as u16).to_le_bytes();
    Ok([if variable.ty == Type::Text && mode == FileMode::Random { &length[..] } else { &[] }, text].concat())
}

/// How many bytes of the file a variable of this size takes.
fn room(file: &OpenFile, size: usize) -> Parsed<usize> {
    match file.mode {
        FileMode::Random if size > file.record_length => {
            Err(Error::BadRecordLength.because("the variable is longer than a record"))
        }
        FileMode::Random => Ok(file.record_length),
        _ => Ok(size),
    }
}

fn put_variable(basic: &mut Microsoft, number: i32, variable: &Location, registers: &mut Registers) -> Parsed {
    let mode = basic.files.get(number)?.mode;
    let (mut bytes, file) = (bytes_of(basic, variable, mode, registers)?, basic.files.get(number)?);
    bytes.resize(room(file, bytes.len())?, 0);
    file.check_size().map(|()| file.put(&bytes))
}

fn get_variable(basic: &mut Microsoft, number: i32, variable: &Location, registers: &mut Registers) -> Parsed {
    let mode = basic.files.get(number)?.mode;
    let (size, file) = (bytes_of(basic, variable, mode, registers)?.len(), basic.files.get(number)?);
    let (bytes, pointer) = (file.get(room(file, size)?), basic.memory.pointer(variable, registers)?);
    match (variable.ty, &bytes[..]) {
        (Type::Number(precision), _) => {
            basic.memory.set_number(pointer, precision, basic.variant.format(precision).read(&bytes), registers)
        }
        (Type::Text, &[low, high, ref text @ ..]) if mode == FileMode::Random => {
            let text = text.iter().take(u16::from_le_bytes([low, high]).into()).copied().collect();
            basic.memory.set_text(pointer, Type::Text, text, registers)
        }
        (ty, _) => basic.memory.set_text(pointer, ty, bytes, registers),
    }
}

fn transfer_fields(basic: &mut Microsoft, number: i32, writes: bool, registers: &mut Registers) -> Parsed {
    let file = basic.files.get(number)?;
    if !writes {
        let record = file.get(file.record_length);
        return file.fields.iter().try_for_each(|field| {
            basic.memory.set_text(field.variable, Type::Text, record[field.start..][..field.width].to_vec(), registers)
        });
    }
    let mut record = vec![0; file.record_length];
    for field in &file.fields {
        let text = basic.memory.text(field.variable, Type::Text, registers)?;
        record[field.start..][..field.width].iter_mut().zip(text).for_each(|(place, byte)| *place = *byte);
    }
    file.check_size().map(|()| file.put(&record))
}

fn rename_statement(compiler: &mut Compiler) -> Parsed {
    let old = compiler.argument(Text)?;
    compiler.expect("AS")?;
    let names = [Some(old), Some(compiler.argument(Text)?)];
    compiler.emit_handler(rename, &names, None)
}

fn rename(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let (old, new, host) = (disk_name(call.text(0))?, disk_name(call.text(1))?, &mut *call.context.host);
    let bytes = basic.files.read_whole(&old, host)?;
    if host.disk().read(&new).is_ok() {
        return Err(Error::FileExists.because(format!("{new} exists already")));
    }
    basic.files.write_whole(&new, &bytes, host)?;
    Reply::done(host.disk().remove(&old).map_err(of_disk))
}

/// FILES. Of a pattern only what stands before the first wildcard of the name and of the extension counts.
fn directory(basic: &mut Microsoft, call: &mut Call) -> Answer {
    let pattern = disk_name(call.text(0)).unwrap_or_else(|_| "*.*".to_owned());
    let parts = |name: &str| name.split_once('.').map_or([name, ""], Into::into).map(str::to_uppercase);
    let fits = |(pattern, part): (String, String)| {
        pattern.split_once(['*', '?']).map_or(pattern == part, |(start, _)| part.starts_with(start))
    };
    let mut names = call.context.host.disk().names();
    names.retain(|name| name.is_ascii() && parts(&pattern).into_iter().zip(parts(name)).all(fits));
    if names.is_empty() {
        return Err(Error::FileNotFound.because(format!("no file matches {pattern}")));
    }
    Reply::done(basic.print(Channel::Screen, call.context.host, |printer| {
        for [stem, extension] in names.iter().map(|name| parts(name)) {
            printer.item(format!("{stem:8}.{extension:9}").as_bytes());
        }
        printer.new_line();
    }))
}
