//! How a front end writes [`Code`].

use std::collections::{BTreeMap, HashMap};

use super::code::{Instruction, Service, Statement};
use super::registers::REGISTER_COUNT;
use super::{Address, Code, Context, Fault, Label, LineNumber, Op, Outcome, Register, Runtime, Source, Span, Word};

/// Code under construction.
pub struct Builder<R: Runtime> {
    instructions: Vec<Instruction<Label>>,
    services: Vec<Service<R>>,
    statements: Vec<Statement>,
    labels: Vec<Option<Address>>,
    lines: BTreeMap<LineNumber, Address>,
    line: Option<LineNumber>,
    initial: Vec<(Word, Vec<u8>)>,
    constants: HashMap<(Word, Vec<u8>), Register>,
}

impl<R: Runtime> Builder<R> {
    pub fn new() -> Self {
        Self {
            instructions: Vec::new(),
            services: Vec::new(),
            statements: Vec::new(),
            labels: Vec::new(),
            lines: BTreeMap::new(),
            line: None,
            initial: Vec::new(),
            constants: HashMap::new(),
        }
    }

    /// A new register, zero and empty at the start.
    pub fn register(&mut self) -> Result<Register, Fault> {
        let index = u16::try_from(self.initial.len()).map_err(|_| {
            Fault::fatal(format!("the listing has more than {REGISTER_COUNT} variables and constants, the limit"))
        })?;
        self.initial.push(Default::default());
        Ok(Register(index))
    }

    /// A register that holds this number. It must never be written.
    pub fn constant(&mut self, value: Word) -> Result<Register, Fault> {
        self.interned((value, Vec::new()))
    }

    /// A register that holds this string. It must never be written.
    pub fn literal(&mut self, text: &[u8]) -> Result<Register, Fault> {
        self.interned((Word::ZERO, text.to_vec()))
    }

    fn interned(&mut self, content: (Word, Vec<u8>)) -> Result<Register, Fault> {
        if let Some(&register) = self.constants.get(&content) {
            return Ok(register);
        }
        let register = self.register()?;
        self.initial[usize::from(register.0)] = content.clone();
        self.constants.insert(content, register);
        Ok(register)
    }

    /// A new label. One that is never placed leads to the end of the program.
    pub fn label(&mut self) -> Label {
        self.labels.push(None);
        Label(self.labels.len() as u32 - 1)
    }

    /// Puts a label at the next instruction.
    pub fn place(&mut self, label: Label) {
        self.labels[label.0 as usize] = Some(self.here());
    }

    /// Starts a numbered line, or more code that belongs to an earlier one.
    pub fn line(&mut self, number: LineNumber) {
        self.line = Some(number);
        let here = self.here();
        self.lines.entry(number).or_insert(here);
    }

    pub fn present_line(&self) -> Option<LineNumber> {
        self.line
    }

    /// Starts a statement, whose first instruction counts as a step. Every cycle in the code must pass through one.
    pub fn statement(&mut self, span: Span) {
        let start = self.here();
        self.statements.pop_if(|empty| empty.start == start);
        self.statements.push(Statement { start, line: self.line, span });
    }

    pub fn emit(&mut self, op: Op) {
        let begins = self.statements.last().is_some_and(|statement| statement.start == self.here());
        self.instructions.push(Instruction { op, address: self.here(), begins });
    }

    /// Emits a call of the dialect's own code.
    pub fn serve(&mut self, service: impl Fn(&mut R, &mut Context<R>) -> Outcome<R> + 'static) {
        self.emit(Op::Serve(self.services.len() as u32));
        self.services.push(Box::new(service));
    }

    /// Emits an error that is raised only if the program gets here.
    pub fn fail(&mut self, fault: Fault) {
        self.serve(move |_, _| Err(fault.clone()));
    }

    fn here(&self) -> Address {
        Address(self.instructions.len() as u32)
    }

    pub fn finish(mut self, source: Source) -> Code<R> {
        let end = self.here();
        self.instructions.push(Instruction { op: Op::End, address: end, begins: false });
        let labels: Vec<Address> = self.labels.iter().map(|address| address.unwrap_or(end)).collect();
        let resolve = |Instruction { op, address, begins }: Instruction<Label>| {
            let op = op.resolved(|label| labels[label.0 as usize]);
            Instruction {
                op: if matches!(op, Op::Jump(target) if target == address) { Op::Halt } else { op },
                address,
                begins,
            }
        };
        let instructions = self.instructions.into_iter().map(resolve).collect();
        let Self { services, statements, lines, initial, .. } = self;
        Code { source, instructions, services, statements, labels, lines, initial }
    }
}
