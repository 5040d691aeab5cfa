//! What names stand for: variables, arrays, records and constants, in the module and in a procedure.

use std::collections::HashMap;
use std::rc::Rc;

use super::{Compiler, Expr, Parsed};
use crate::basic::engine::Register;
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::error::Error;
use crate::basic::microsoft::number::Precision;
use crate::basic::microsoft::read::{Kind, Suffix};
use crate::basic::microsoft::runtime::{Array, Implied, Locals, Procedure, Type};

/// Where a variable is kept.
#[derive(Clone)]
pub enum Storage {
    Register(Register),
    /// A parameter passed by reference: the register holds a pointer.
    Pointer(Register),
    /// An array; or a record or a string of fixed length, kept as an array without dimensions.
    Block(Rc<Array>),
}

#[derive(Clone)]
pub struct Symbol {
    pub ty: Type,
    pub storage: Storage,
    pub is_array: bool,
    /// Declared with AS, so that its bare name means it whatever DEFINT says.
    pub declared_as: bool,
    /// Seen from every procedure.
    pub shared: bool,
}

/// A variable, an element or a field, with its subscripts not yet worked out.
#[derive(Clone)]
pub struct Place {
    pub ty: Type,
    pub(super) storage: Storage,
    pub(super) subscripts: Vec<Expr>,
    /// Of a field, in bytes.
    pub(super) offset: usize,
}

#[derive(Default)]
pub struct Scope {
    pub symbols: HashMap<String, Vec<Symbol>>,
    pub constants: HashMap<String, Expr>,
}

/// The procedure being compiled.
pub struct Inner {
    pub procedure: Rc<Procedure>,
    pub scope: Scope,
    pub locals: Locals,
    /// Its variables keep their values from call to call.
    pub is_static: bool,
    /// A DEF FN, to which all the module's variables are open.
    pub is_def: bool,
}

pub struct Record {
    pub name: String,
    pub size: usize,
    /// Name, type and offset.
    pub fields: Vec<(String, Type, usize)>,
}

pub struct Names {
    pub module: Scope,
    pub inner: Option<Inner>,
    pub records: Vec<Record>,
    /// The type of a name without a suffix, by its first letter.
    pub letters: [Type; 26],
    pub option_base: i32,
    /// After `$DYNAMIC`.
    pub dynamic: bool,
}

impl Scope {
    fn find(&self, name: &str, suffix: Option<Suffix>, implied: Type, is_array: bool) -> Option<&Symbol> {
        let matches = |symbol: &&Symbol| symbol.declared_as && suffix.is_none() || symbol.ty.as_value() == implied;
        self.symbols.get(name)?.iter().filter(|symbol| symbol.is_array == is_array).find(matches)
    }
}

impl Names {
    pub fn new(variant: Variant) -> Self {
        let usual = if variant == Variant::Model100 { Precision::Double } else { Precision::Single };
        let letters = [Type::Number(usual); 26];
        Self { module: Scope::default(), inner: None, records: Vec::new(), letters, option_base: 0, dynamic: false }
    }

    /// The type that a name has without a declaration.
    pub fn implied_type(&self, name: &str, suffix: Option<Suffix>) -> Type {
        match suffix {
            Some(Suffix::Number(precision)) => Type::Number(precision),
            Some(Suffix::Text) => Type::Text,
            None => self.letters[usize::from(name.as_bytes()[0] - b'A')],
        }
    }

    pub fn scope(&mut self) -> &mut Scope {
        self.inner.as_mut().map_or(&mut self.module, |inner| &mut inner.scope)
    }

    pub fn find_in_module(&self, name: &str, suffix: Option<Suffix>, is_array: bool) -> Option<&Symbol> {
        self.module.find(name, suffix, self.implied_type(name, suffix), is_array)
    }

    pub fn find(&self, name: &str, suffix: Option<Suffix>, is_array: bool) -> Option<&Symbol> {
        let outer = self.find_in_module(name, suffix, is_array);
        let Some(inner) = &self.inner else { return outer };
        let own = inner.scope.find(name, suffix, self.implied_type(name, suffix), is_array);
        own.or(outer.filter(|symbol| symbol.shared || inner.is_def))
    }

    pub fn constant(&self, name: &str, suffix: Option<Suffix>) -> Option<&Expr> {
        let constant = match &self.inner {
            Some(inner) if inner.scope.symbols.contains_key(name) => None,
            Some(inner) => inner.scope.constants.get(name).or(self.module.constants.get(name)),
            None => self.module.constants.get(name),
        };
        constant.filter(|constant| suffix.is_none() || constant.ty == self.implied_type(name, suffix))
    }
}

/// How long a new variable lives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    /// For the whole run.
    Static,
    /// For a call of the procedure being compiled, if there is one and it is not STATIC.
    Call,
}

impl Compiler<'_> {
    /// A register of which each call of the present procedure has its own.
    pub(super) fn local(&mut self) -> Parsed<Register> {
        let register = self.code.register()?;
        if let Some(inner) = &mut self.names.inner {
            inner.locals.registers.push(register);
        }
        Ok(register)
    }

    /// Bytes in a record or a file.
    pub fn size_of(&self, ty: Type) -> usize {
        match ty {
            Type::Number(precision) => self.variant.format(precision).size,
            Type::Text => 0,
            Type::Fixed(size) | Type::Record { size, .. } => size,
        }
    }

    /// A variable, or an array with what its bounds are if no DIM has run.
    pub(super) fn new_symbol(
        &mut self,
        name: &str,
        ty: Type,
        array: Option<Implied>,
        life: Lifetime,
    ) -> Parsed<Symbol> {
        let is_local = life == Lifetime::Call && self.names.inner.as_ref().is_some_and(|inner| !inner.is_static);
        let register = if is_local { self.local()? } else { self.code.register()? };
        let is_array = array.is_some();
        let storage = match (array, ty) {
            (None, Type::Number(_) | Type::Text) => Storage::Register(register),
            (implied, _) => {
                if let (true, Some(inner)) = (is_local, &mut self.names.inner) {
                    inner.locals.blocks.push(register);
                }
                self.block(name, ty, register, implied.unwrap_or(Implied::Bounds(Vec::new())))
            }
        };
        Ok(Symbol { ty, storage, is_array, declared_as: false, shared: false })
    }

    pub(super) fn block(&self, name: &str, element: Type, handle: Register, implied: Implied) -> Storage {
        Storage::Block(Rc::new(Array {
            name: name.to_owned(),
            element,
            stride: self.size_of(element),
            handle,
            implied,
        }))
    }

    /// What a name stands for, made on its first use.
    fn symbol(&mut self, name: &str, suffix: Option<Suffix>, is_array: bool) -> Parsed<Symbol> {
        if let Some(symbol) = self.names.find(name, suffix, is_array) {
            return Ok(symbol.clone());
        }
        let in_module = self.names.inner.as_ref().is_none_or(|inner| inner.is_def);
        let (ty, array) = (self.names.implied_type(name, suffix), is_array.then_some(Implied::UpToTen));
        let symbol = self.new_symbol(name, ty, array, if in_module { Lifetime::Static } else { Lifetime::Call })?;
        let scope = if in_module { &mut self.names.module } else { self.names.scope() };
        scope.symbols.entry(name.to_owned()).or_default().push(symbol.clone());
        Ok(symbol)
    }

    /// An array by its bare name, as ERASE and UBOUND take it.
    pub fn array(&mut self) -> Parsed<Rc<Array>> {
        let (name, suffix) = self.name()?;
        self.accept_empty_brackets();
        match self.symbol(name, suffix, true)?.storage {
            Storage::Block(array) => Ok(array),
            _ => unreachable!("an array is kept in a block"),
        }
    }

    /// An element, or a bare array for its first element, as GET and PUT take them.
    pub fn array_start(&mut self) -> Parsed<Place> {
        if *self.peek_at(1) == Kind::Word("(") && *self.peek_at(2) != Kind::Word(")") {
            return self.place();
        }
        let array = self.array()?;
        Ok(Place { ty: array.element, storage: Storage::Block(array), subscripts: Vec::new(), offset: 0 })
    }

    pub fn place(&mut self) -> Parsed<Place> {
        let start = self.here();
        let (name, suffix) = self.name()?;
        if self.names.constant(name, suffix).is_some() && !self.is_next("(") {
            return Err(Error::DuplicateDefinition.because("this is a constant, not a variable").at(start));
        }
        // A name may contain dots, unless what stands before the first is a record.
        let is_record =
            |name| matches!(self.names.find(name, None, false), Some(Symbol { ty: Type::Record { .. }, .. }));
        let (name, suffix, fields) = match name.split_once('.') {
            Some((record, fields)) if is_record(record) => (record, None, Some(fields)),
            _ => (name, suffix, None),
        };
        let is_array = fields.is_none() && self.is_next("(");
        let Symbol { ty, storage, .. } = self.symbol(name, suffix, is_array)?;
        let mut place = Place { ty, storage, subscripts: Vec::new(), offset: 0 };
        if is_array {
            place.subscripts = self.bracketed(|this| this.list(|this| this.argument(super::Parameter::Long)))?;
        }
        let fields = if is_array && self.accept(".") { Some(self.name()?.0) } else { fields };
        for field in fields.iter().flat_map(|fields| fields.split('.')) {
            let fields = match place.ty {
                Type::Record { index, .. } => self.names.records[index].fields.as_slice(),
                _ => &[],
            };
            let missing = || Error::Syntax.because(format!("there is no field {field}")).at(self.since(start));
            let &(_, ty, offset) = fields.iter().find(|(name, ..)| name == field).ok_or_else(missing)?;
            (place.ty, place.offset) = (ty, place.offset + offset);
        }
        Ok(place)
    }

    /// Gives the runtime the module's variables and arrays by name, for DRAW.
    pub(super) fn export_variables(&mut self) {
        for (name, symbols) in &self.names.module.symbols {
            for symbol in symbols {
                let bare = (symbol.ty == self.names.implied_type(name, None)).then(|| name.clone());
                for spelling in bare.into_iter().chain([format!("{name}{}", symbol.ty.suffix())]) {
                    match &symbol.storage {
                        &Storage::Register(register) => {
                            _ = self.tables.variables.insert(spelling, (symbol.ty, register))
                        }
                        Storage::Block(array) if symbol.is_array => {
                            _ = self.tables.arrays.insert(spelling, array.clone())
                        }
                        _ => {}
                    }
                }
            }
        }
    }
}
