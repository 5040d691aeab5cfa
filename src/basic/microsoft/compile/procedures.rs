//! SUB, FUNCTION and DEF FN: their definitions and calls.

use std::rc::Rc;

use super::branches::BlockKind;
use super::names::{Inner, Scope, Storage, Symbol};
use super::{Compiler, Expr, Node, Parsed, Place};
use crate::basic::engine::{Flow, Label, Register};
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::error::{Error, unsupported};
use crate::basic::microsoft::read::Kind;
use crate::basic::microsoft::runtime::{Array, Implied, Locals, Passed, Passing, Procedure, Type};

/// What a procedure takes and gives.
#[derive(Clone, PartialEq)]
pub struct Signature {
    parameters: Vec<(Type, Passing)>,
    result: Option<Type>,
    /// False for one that is only declared, and so is in a library or another file.
    is_defined: bool,
}

/// A parameter as its procedure's heading names it.
struct Formal<'a> {
    name: &'a str,
    ty: Type,
    passing: Passing,
    declared_as: bool,
}

/// A SUB or FUNCTION that waits to be compiled.
pub struct Body {
    keyword: &'static str,
    /// Its first token, and the END that closes it.
    tokens: std::ops::Range<usize>,
    letters: [Type; 26],
}

#[derive(Clone)]
pub enum Argument {
    /// A value, or a [`Node::Pointer`] to the caller's variable.
    Simple(Expr),
    Array(Rc<Array>),
}

impl Argument {
    pub fn expression(&self) -> Option<&Expr> {
        if let Self::Simple(value) = self { Some(value) } else { None }
    }
}

impl<'a> Compiler<'a> {
    /// Gives every procedure that the first pass found its registers, so that it can be called before its definition.
    pub(super) fn create_procedures(&mut self) -> Parsed {
        let Some(known) = self.known else { return Ok(()) };
        let mut defined: Vec<_> = known.signatures.iter().filter(|(_, signature)| signature.is_defined).collect();
        defined.sort_by_key(|&(name, _)| name);
        defined.into_iter().try_for_each(|(name, signature)| self.create(name, signature).map(drop))
    }

    fn create(&mut self, name: &str, signature: &Signature) -> Parsed<Rc<Procedure>> {
        let parameters: Parsed<_> =
            signature.parameters.iter().map(|&(ty, passing)| Ok((ty, passing, self.code.register()?))).collect();
        let result = signature.result.map(|ty| self.code.register().map(|register| (ty, register))).transpose()?;
        let procedure = Rc::new(Procedure::new(name, parameters?, result));
        self.procedures.insert(name.to_owned(), procedure.clone());
        Ok(procedure)
    }

    fn signature(&self, name: &str) -> Option<&'a Signature> {
        self.known?.signatures.get(name)
    }

    pub(super) fn is_sub(&self, name: &str) -> bool {
        self.signature(name).is_some_and(|signature| signature.result.is_none())
    }

    pub(super) fn may_call(&self, token: &Kind) -> bool {
        match token {
            Kind::Name(name, _) => name.starts_with("FN") || self.procedures.contains_key(name),
            token => *token == Kind::Word("FN"),
        }
    }

    /// Takes the name of a FUNCTION or DEF FN, if one comes next. That of a DEF FN includes its type.
    pub(super) fn function_name(&mut self) -> Parsed<Option<String>> {
        match self.peek() {
            Kind::Name(name, _) if self.signature(name).is_some_and(|signature| signature.result.is_some()) => {
                self.at += 1;
                Ok(Some(name.clone()))
            }
            _ => Ok(self.fn_name()?.map(|(name, _)| name)),
        }
    }

    fn fn_name(&mut self) -> Parsed<Option<(String, Type)>> {
        let is_joined = matches!(self.peek(), Kind::Name(name, _) if name.starts_with("FN") && name[2..].starts_with(char::is_alphabetic));
        if self.variant == Variant::Model100 || !is_joined && !self.accept("FN") {
            return Ok(None);
        }
        let (name, suffix) = self.name()?;
        let name = if is_joined { &name[2..] } else { name };
        let ty = self.names.implied_type(name, suffix);
        Ok(Some((format!("FN{name}{}", ty.suffix()), ty)))
    }

    /// The variable that takes a function's result, if its name comes next within it.
    pub(super) fn result_place(&mut self) -> Parsed<Option<Place>> {
        let Some(procedure) = self.names.inner.as_ref().map(|inner| inner.procedure.clone()) else { return Ok(None) };
        let start = self.at;
        match (self.function_name()?, procedure.result) {
            (Some(name), Some((ty, register))) if name == procedure.name => {
                Ok(Some(Place { ty, storage: Storage::Register(register), subscripts: Vec::new(), offset: 0 }))
            }
            _ => {
                self.at = start;
                Ok(None)
            }
        }
    }

    fn formals(&mut self, usual: Passing) -> Parsed<Vec<Formal<'a>>> {
        if self.accept_empty_brackets() || !self.is_next("(") {
            return Ok(Vec::new());
        }
        self.bracketed(|this| {
            this.list(|this| {
                let by_value = matches!(this.peek_at(1), Kind::Name(..)) && this.accept("BYVAL");
                let (name, suffix) = this.name()?;
                let is_array =
                    this.accept_empty_brackets() || this.is_next("(") && this.bracketed(Self::expression).is_ok();
                let as_type = this.as_type()?;
                let ty = as_type.unwrap_or(this.names.implied_type(name, suffix));
                let passing = match ty {
                    _ if is_array => Passing::Array,
                    Type::Number(_) | Type::Text if by_value => Passing::Value,
                    Type::Number(_) | Type::Text => usual,
                    _ => Passing::Reference,
                };
                Ok(Formal { name, ty, passing, declared_as: as_type.is_some() })
            })
        })
    }

    /// Notes a definition, and makes its parameters the first variables of a new scope.
    fn open_procedure(
        &mut self,
        name: &str,
        formals: &[Formal],
        result: Option<Type>,
        is_def: bool,
    ) -> Parsed<Rc<Procedure>> {
        if self.names.inner.is_some() {
            return Err(self.misplaced("a procedure cannot be defined inside another"));
        }
        let parameters = formals.iter().map(|formal| (formal.ty, formal.passing)).collect();
        let signature = Signature { parameters, result, is_defined: true };
        match self.found.signatures.get(name).filter(|earlier| earlier.is_defined) {
            Some(_) if self.variant == Variant::Quick => {
                return Err(Error::DuplicateDefinition.because(format!("{name} is defined twice")));
            }
            Some(earlier) if *earlier != signature => {
                return Err(unsupported("redefining a function with other parameters"));
            }
            _ => self.found.signatures.insert(name.to_owned(), signature.clone()),
        };
        let procedure = match self.procedures.get(name) {
            Some(procedure) if self.signature(name) == Some(&signature) => procedure.clone(),
            _ => self.create(name, &signature)?,
        };
        let mut scope = Scope::default();
        for (formal, &(ty, passing, register)) in formals.iter().zip(&procedure.parameters) {
            let storage = match passing {
                Passing::Value => Storage::Register(register),
                Passing::Reference => Storage::Pointer(register),
                Passing::Array => self.block(formal.name, ty, register, Implied::Nothing),
            };
            let (is_array, declared_as) = (passing == Passing::Array, formal.declared_as);
            let symbol = Symbol { ty, storage, is_array, declared_as, shared: false };
            scope.symbols.entry(formal.name.to_owned()).or_default().push(symbol);
        }
        let locals = Locals::default();
        self.names.inner = Some(Inner { procedure: procedure.clone(), scope, locals, is_static: is_def, is_def });
        Ok(procedure)
    }

    fn close_procedure(&mut self) -> Parsed {
        self.leave_procedure()?;
        self.names.inner.take().into_iter().for_each(|inner| inner.procedure.add_locals(inner.locals));
        Ok(())
    }

    pub(super) fn leave_procedure(&mut self) -> Parsed {
        if self.names.inner.is_none() {
            return Err(self.misplaced("this is not inside a procedure"));
        }
        self.code.serve(|basic, context| basic.memory.leave(context));
        Ok(())
    }

    fn entry(&mut self) -> Label {
        let entry = self.code.label();
        self.code.place(entry);
        entry
    }

    pub(super) fn declare(&mut self) -> Parsed {
        let is_function =
            self.choose(&[("SUB", false), ("FUNCTION", true)]).ok_or_else(|| self.expected("SUB or FUNCTION"))?;
        let (name, suffix) = self.name()?;
        let result = is_function.then(|| self.names.implied_type(name, suffix));
        self.found.signatures.entry(name.to_owned()).or_insert(Signature {
            parameters: Vec::new(),
            result,
            is_defined: false,
        });
        self.skip_statement();
        Ok(())
    }

    /// Passes over a SUB or FUNCTION, which can see what the module shares wherever that is declared.
    pub(super) fn defer_body(&mut self, keyword: &'static str) -> Parsed {
        let is_end = |pair: &[super::Token]| pair[0].kind == Kind::Word("END") && pair[1].kind == Kind::Word(keyword);
        let length = self.tokens[self.at..].windows(2).position(is_end).filter(|_| self.names.inner.is_none());
        let Some(length) = length else {
            self.at = if self.names.inner.is_none() { self.tokens.len() } else { self.at };
            return Err(Error::Syntax.because(format!("this {keyword} has no END {keyword} of its own")));
        };
        self.bodies.push(Body { keyword, tokens: self.at - 1..self.at + length, letters: self.names.letters });
        self.at += length + 2;
        Ok(())
    }

    pub(super) fn body(&mut self, Body { keyword, tokens, letters }: Body) {
        (self.at, self.names.letters, self.names.inner) = (tokens.start, letters, None);
        self.begin_statement();
        self.at += 1;
        if let Err(fault) = self.heading(keyword) {
            return self.reject(fault);
        }
        self.lines(tokens.end);
        self.end_line();
        self.at = tokens.end;
        self.begin_statement();
        self.guarded(Self::close_procedure);
        self.close_blocks();
    }

    fn heading(&mut self, keyword: &str) -> Parsed {
        let (name, suffix) = self.name()?;
        let formals = self.formals(Passing::Reference)?;
        let result = (keyword == "FUNCTION").then(|| self.names.implied_type(name, suffix));
        let procedure = self.open_procedure(name, &formals, result, false)?;
        procedure.entry.set(Some(self.entry()));
        let is_static = self.accept("STATIC");
        self.names.inner.iter_mut().for_each(|inner| inner.is_static = is_static);
        if self.at_end() { Ok(()) } else { Err(self.expected("the end of the statement")) }
    }

    pub(super) fn def_fn(&mut self) -> Parsed {
        let (name, ty) = self.fn_name()?.ok_or_else(|| self.expected("a name that begins with FN"))?;
        let formals = self.formals(Passing::Value)?;
        let (procedure, entry, end) =
            (self.open_procedure(&name, &formals, Some(ty), true)?, self.code.label(), self.code.label());
        // An interpreter knows a function once its DEF has run, and a later DEF may replace it.
        procedure.entry.set(Some(entry).filter(|_| self.variant == Variant::Quick));
        let result = procedure.result.map(|(_, register)| register).expect("a function has a result");
        self.code.serve(move |_, context| {
            procedure.entry.set(Some(entry));
            Ok(Flow::Jump(context.code.address(end)))
        });
        self.code.place(entry);
        if self.variant == Variant::Quick && self.at_end() {
            return self.open_block(BlockKind::Def, end);
        }
        // Its own step, so that a function that only calls itself is still counted.
        self.code.statement(self.statement.span);
        self.guarded(|this| {
            let value = this.expect("=").and_then(|()| this.expression()).inspect_err(|_| this.skip_statement())?;
            this.emit_into(&this.stored_as(value, ty)?, result)
        });
        self.close_procedure()?;
        self.code.place(end);
        Ok(())
    }

    pub(super) fn end_def(&mut self) -> Parsed {
        let block = self.blocks.pop_if(|block| matches!(block.kind, BlockKind::Def));
        let end = block.ok_or_else(|| self.misplaced("the innermost open block is not a DEF FN"))?.end;
        self.close_procedure()?;
        self.code.place(end);
        Ok(())
    }

    /// CALL.
    pub(super) fn call(&mut self) -> Parsed {
        match self.peek() {
            Kind::Name(name, _) if self.is_sub(name) => self.sub_call(true),
            Kind::Name(name, _) if self.variant == Variant::Quick && !is_library_routine(name) => {
                Err(Error::Syntax.because(format!("there is no SUB {name}")).at(self.here()))
            }
            Kind::Name(name, _) if self.variant == Variant::Quick => {
                self.unsupported(&format!("CALL {name}, which runs machine code,"))
            }
            _ => self.unsupported("CALL, which runs machine code,"),
        }
    }

    pub(super) fn sub_call(&mut self, bracketed: bool) -> Parsed {
        let (name, _) = self.name()?;
        let Some(procedure) = self.procedures.get(name).cloned() else {
            return self.unsupported(&format!("{name}, a SUB that is declared but not in this file,"));
        };
        let arguments = self.arguments(&procedure, bracketed)?;
        self.emit_call(&procedure, &arguments, None)
    }

    pub(super) fn function_call(&mut self, name: &str) -> Parsed<Expr> {
        let missing = || Error::UndefinedFunction.because(format!("{name} is not defined in this file"));
        let procedure = self.procedures.get(name).cloned().ok_or_else(missing)?;
        let (ty, _) = procedure.result.ok_or_else(missing)?;
        let arguments = self.arguments(&procedure, true)?;
        Expr::new(ty, Node::Call(procedure, arguments))
    }

    fn arguments(&mut self, procedure: &Procedure, bracketed: bool) -> Parsed<Vec<Argument>> {
        let count = procedure.parameters.len();
        let miscounted = || Error::ArgumentCount.because(format!("{} takes {count} argument(s)", procedure.name));
        if count == 0 {
            self.accept_empty_brackets();
            return if bracketed || self.at_end() { Ok(Vec::new()) } else { Err(miscounted()) };
        }
        let mut parameters = procedure.parameters.iter();
        let mut all = |this: &mut Self| {
            this.list(|this| {
                parameters.next().ok_or_else(miscounted).and_then(|&(ty, passing, _)| this.actual(ty, passing))
            })
        };
        let arguments = if bracketed { self.bracketed(all)? } else { all(self)? };
        if arguments.len() == count { Ok(arguments) } else { Err(miscounted()) }
    }

    fn actual(&mut self, ty: Type, passing: Passing) -> Parsed<Argument> {
        let start = self.here();
        if passing == Passing::Array {
            let array = self.array()?;
            let mismatch = || Error::TypeMismatch.because("the array's elements are of another type").at(start);
            return (array.element == ty).then_some(Argument::Array(array)).ok_or_else(mismatch);
        }
        // Brackets round a variable make it a value.
        let is_bare = passing == Passing::Reference && matches!(self.peek(), Kind::Name(..));
        Ok(Argument::Simple(match self.expression()? {
            Expr { node: Node::Load(place), .. } if place.ty == ty && (is_bare || ty.is_record()) => {
                Expr::new(ty, Node::Pointer(place))?
            }
            _ if matches!(ty, Type::Fixed(_) | Type::Record { .. }) => {
                return Err(Error::TypeMismatch
                    .because("a variable of the parameter's type is needed here")
                    .at(self.since(start)));
            }
            value => self.stored_as(value, ty).map_err(|fault| fault.at(self.since(start)))?,
        }))
    }

    pub(super) fn emit_call(
        &mut self,
        procedure: &Rc<Procedure>,
        arguments: &[Argument],
        to: Option<Register>,
    ) -> Parsed {
        let mut passed = Vec::new();
        for (argument, &(_, passing, _)) in arguments.iter().zip(&procedure.parameters) {
            passed.push(match argument {
                Argument::Array(array) => Passed::Array(array.clone()),
                Argument::Simple(value) => {
                    // Never the register of a constant or a variable, which the procedure could then change.
                    let register = self.local()?;
                    self.emit_into(value, register)?;
                    match (&value.node, passing) {
                        (Node::Pointer(_), _) => Passed::Pointer(register),
                        (_, Passing::Reference) => Passed::Copy(register),
                        _ => Passed::Value(register),
                    }
                }
            });
        }
        let procedure = procedure.clone();
        self.code.serve(move |basic, context| basic.memory.enter(&procedure, &passed, to, context));
        Ok(())
    }
}

/// The routines of QuickBASIC's own library, which a listing calls without defining.
fn is_library_routine(name: &str) -> bool {
    matches!(name, "ABSOLUTE" | "INTERRUPT" | "INTERRUPTX" | "INT86" | "INT86X" | "INT86OLD" | "INT86XOLD")
}
