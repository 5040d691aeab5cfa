//! Declarations: DIM and its kin, CONST, TYPE, DEFINT and OPTION BASE.

use super::names::{Lifetime, Record, Storage, Symbol};
use super::{Compiler, Expr, Node, Parameter, Parsed};
use crate::basic::engine::Flow;
use crate::basic::microsoft::Variant;
use crate::basic::microsoft::error::{Error, unsupported};
use crate::basic::microsoft::library::Read;
use crate::basic::microsoft::number::Precision;
use crate::basic::microsoft::read::{Kind, Suffix};
use crate::basic::microsoft::runtime::{Implied, Type};

/// QuickBASIC's own limit on a record.
const LARGEST_RECORD: usize = 65_535;

/// One variable of a declaration.
struct Declared<'a> {
    name: &'a str,
    suffix: Option<Suffix>,
    /// The lower and upper bound of each dimension, if it is an array. There are none after SHARED or STATIC.
    bounds: Option<Vec<[Expr; 2]>>,
    as_type: Option<Type>,
}

impl<'a> Compiler<'a> {
    /// DIM, REDIM, STATIC, SHARED or COMMON.
    pub(super) fn declaration(&mut self, keyword: &str) -> Parsed {
        let shared = self.accept("SHARED");
        if keyword == "COMMON" {
            self.tables.has_common = true;
            if self.accept("/") {
                self.name()?;
                self.expect("/")?;
            }
        }
        let sizes = matches!(keyword, "DIM" | "REDIM");
        self.list(|this| {
            let declared = this.declared(sizes)?;
            match keyword {
                "SHARED" => this.share(&declared),
                "STATIC" => this.declare_one(&declared, Implied::Nothing, Lifetime::Static, false).map(drop),
                "COMMON" => this.declare_one(&declared, Implied::Nothing, Lifetime::Call, shared).map(drop),
                _ => this.dimension(declared, keyword == "REDIM", shared),
            }
        })
        .map(drop)
    }

    fn declared(&mut self, with_sizes: bool) -> Parsed<Declared<'a>> {
        let (name, suffix) = self.name()?;
        let bounds = if self.accept_empty_brackets() {
            Some(Vec::new())
        } else if self.is_next("(") {
            let bounds = self.bracketed(|this| this.list(Self::bounds))?;
            Some(if with_sizes { bounds } else { Vec::new() })
        } else {
            None
        };
        Ok(Declared { name, suffix, bounds, as_type: self.as_type()? })
    }

    fn bounds(&mut self) -> Parsed<[Expr; 2]> {
        let first = self.argument(Parameter::Long)?;
        if self.variant == Variant::Quick && self.accept("TO") {
            return Ok([first, self.argument(Parameter::Long)?]);
        }
        Ok([Expr::whole(Precision::Long, self.names.option_base), first])
    }

    /// AS and a type, if that comes next.
    pub(super) fn as_type(&mut self) -> Parsed<Option<Type>> {
        const NUMBERS: [(&str, Precision); 4] = [
            ("INTEGER", Precision::Integer),
            ("LONG", Precision::Long),
            ("SINGLE", Precision::Single),
            ("DOUBLE", Precision::Double),
        ];
        if self.variant != Variant::Quick || !self.accept("AS") {
            return Ok(None);
        }
        if let Some(precision) = self.choose(&NUMBERS) {
            return Ok(Some(Type::Number(precision)));
        }
        if self.accept("STRING") {
            if !self.accept("*") {
                return Ok(Some(Type::Text));
            }
            let length = self.argument(Parameter::Integer)?.as_whole().filter(|&length| length > 0);
            let length = length.ok_or_else(|| self.misplaced("a string's length must be a constant above 0"))?;
            return Ok(Some(Type::Fixed(length as usize)));
        }
        let index = self.names.records.iter().position(|record| self.is_next(&record.name));
        let index =
            index.ok_or_else(|| self.expected("INTEGER, LONG, SINGLE, DOUBLE, STRING or a TYPE defined above"))?;
        self.at += 1;
        Ok(Some(Type::Record { index, size: self.names.records[index].size }))
    }

    /// The symbol of a declared variable: the one that the name has already, or a new one.
    fn declare_one(&mut self, declared: &Declared, implied: Implied, life: Lifetime, shared: bool) -> Parsed<Symbol> {
        let &Declared { name, suffix, as_type, .. } = declared;
        let (ty, is_array) = (as_type.unwrap_or(self.names.implied_type(name, suffix)), declared.bounds.is_some());
        let is_same = |symbol: &Symbol| {
            symbol.is_array == is_array
                && (symbol.ty == ty || symbol.declared_as && as_type.or(suffix.map(|_| ty)).is_none())
        };
        // Only a dynamic array of the module can be dimensioned from a procedure; anything else is hidden by a new one.
        let outer = self.names.find(name, suffix, is_array).filter(|symbol| {
            let is_dynamic = matches!(&symbol.storage, Storage::Block(array) if array.implied == Implied::Nothing);
            is_dynamic && life == Lifetime::Call && is_same(symbol) && self.names.inner.is_some()
        });
        if let Some(symbol) = outer {
            return Ok(symbol.clone());
        }
        if let Some(symbol) =
            self.names.scope().symbols.get_mut(name).and_then(|all| all.iter_mut().find(|one| is_same(one)))
        {
            symbol.shared |= shared;
            symbol.declared_as |= as_type.is_some();
            return Ok(symbol.clone());
        }
        let symbol = self.new_symbol(name, ty, is_array.then_some(implied), life)?;
        let symbol = Symbol { declared_as: as_type.is_some(), shared, ..symbol };
        self.names.scope().symbols.entry(name.to_owned()).or_default().push(symbol.clone());
        Ok(symbol)
    }

    /// SHARED in a procedure: one of the module's variables becomes its own too.
    fn share(&mut self, declared: &Declared) -> Parsed {
        let inner = self.names.inner.take().ok_or_else(|| self.misplaced("SHARED belongs in a SUB or FUNCTION"))?;
        let symbol = self.declare_one(declared, Implied::UpToTen, Lifetime::Static, false);
        self.names.inner = Some(inner);
        self.names.scope().symbols.entry(declared.name.to_owned()).or_default().push(symbol?);
        Ok(())
    }

    fn dimension(&mut self, declared: Declared, again: bool, shared: bool) -> Parsed {
        let bounds = declared.bounds.as_deref().unwrap_or_default();
        // QuickBASIC makes an array with constant bounds before the run, wherever its DIM stands.
        let constants: Option<_> = bounds.iter().map(|[lower, upper]| lower.as_whole().zip(upper.as_whole())).collect();
        let implied = match constants {
            _ if self.variant.is_line_numbered() => Implied::UpToTen,
            Some(constants) if !again && !self.names.dynamic => Implied::Bounds(constants),
            _ => Implied::Nothing,
        };
        let symbol = self.declare_one(&declared, implied, Lifetime::Call, shared)?;
        let (Storage::Block(array), [_, ..]) = (symbol.storage, bounds) else { return Ok(()) };
        let bounds: Parsed<Vec<_>> =
            bounds.iter().map(|[lower, upper]| Ok((self.emit(lower)?, self.emit(upper)?))).collect();
        let bounds = bounds?;
        self.code.serve(move |basic, context| {
            let registers = &mut *context.registers;
            let bounds = bounds.iter().map(|&(lower, upper)| (registers.int(lower), registers.int(upper))).collect();
            basic.memory.dimension(&array, bounds, again, registers).map(|()| Flow::Next)
        });
        Ok(())
    }

    pub(super) fn erase(&mut self) -> Parsed {
        for array in self.list(Self::array)? {
            self.code.serve(move |basic, context| {
                basic.memory.erase(&array, context.registers);
                Ok(Flow::Next)
            });
        }
        Ok(())
    }

    /// CONST.
    pub(super) fn constants(&mut self) -> Parsed {
        self.list(|this| {
            let (name, suffix) = this.name()?;
            this.expect("=")?;
            let value = this.expression()?;
            let ty = if suffix.is_some() { this.names.implied_type(name, suffix) } else { value.ty };
            let value = this.stored_as(value, ty)?;
            if !matches!(value.node, Node::Constant(_) | Node::Literal(_)) {
                return Err(this.misplaced("a CONST must be made of constants, and be within range"));
            }
            this.names.scope().constants.insert(name.to_owned(), value);
            Ok(())
        })
        .map(drop)
    }

    /// TYPE to END TYPE.
    pub(super) fn record_type(&mut self) -> Parsed {
        let mut record = Record { name: self.name()?.0.to_owned(), size: 0, fields: Vec::new() };
        loop {
            while matches!(self.peek(), Kind::EndOfLine | Kind::LineNumber(_) | Kind::Word(":"))
                && self.at < self.tokens.len()
            {
                self.at += 1;
            }
            if self.accept("END") {
                self.names.records.push(record);
                return self.expect("TYPE");
            }
            let (name, _) = self.name().map_err(|_| self.expected("a field or END TYPE"))?;
            let ty = self.as_type()?.filter(|&ty| ty != Type::Text);
            let ty = ty.ok_or_else(|| self.expected("AS and a type of fixed size, such as STRING * 8"))?;
            record.fields.push((name.to_owned(), ty, record.size));
            record.size += self.size_of(ty);
            if record.size > LARGEST_RECORD {
                return Err(Error::OutOfMemory.because(format!("a record holds at most {LARGEST_RECORD} bytes")));
            }
        }
    }

    /// DEFINT and its kin.
    pub(super) fn default_type(&mut self, keyword: &str) -> Parsed {
        let ty = match keyword {
            "DEFINT" => Type::Number(Precision::Integer),
            "DEFLNG" => Type::Number(Precision::Long),
            "DEFSNG" => Type::Number(Precision::Single),
            "DEFDBL" => Type::Number(Precision::Double),
            _ => Type::Text,
        };
        let letter = |this: &mut Self| this.name().map(|(name, _)| usize::from(name.as_bytes()[0] - b'A'));
        self.list(|this| {
            let first = letter(this)?;
            let last = if this.accept("-") { letter(this)? } else { first };
            for letter in first.min(last)..=first.max(last) {
                this.names.letters[letter] = ty;
                this.found.letters[letter].get_or_insert(ty);
            }
            Ok(())
        })
        .map(drop)
    }

    /// An interpreter obeys DEFINT when it gets there, often in a subroutine at the end that the first lines call. So
    /// from a listing's first jump on, a letter has the type that it is going to be given.
    pub(super) fn assume_declared_types(&mut self) {
        let Some(known) = self.known.filter(|_| self.variant.is_line_numbered()) else { return };
        for ((letter, coming), seen) in self.names.letters.iter_mut().zip(known.letters).zip(self.found.letters) {
            *letter = coming.filter(|_| seen.is_none()).unwrap_or(*letter);
        }
    }

    pub(super) fn option_base(&mut self) -> Parsed {
        self.expect("BASE")?;
        let base = self.argument(Parameter::Integer)?.as_whole().filter(|base| (0..=1).contains(base));
        let base = base.ok_or_else(|| self.misplaced("OPTION BASE takes 0 or 1"))?;
        (self.names.option_base, self.tables.option_base) = (base, base);
        Ok(())
    }

    pub(super) fn metacommand(&mut self, text: &str) -> Parsed {
        self.at += 1;
        if text.contains("$INCLUDE") {
            return Err(unsupported("$INCLUDE"));
        }
        self.names.dynamic = text.contains("$DYNAMIC") || self.names.dynamic && !text.contains("$STATIC");
        Ok(())
    }
}
