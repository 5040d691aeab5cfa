//! ON ERROR and RESUME.

use super::{Channel, Microsoft};
use crate::basic::engine::{Address, Context, Fault, Flow, Label, LineNumber, Outcome};
use crate::basic::microsoft::error::{self, Error};

/// Where RESUME goes.
#[derive(Clone, Copy)]
pub enum Resume {
    Again,
    Next,
    At(Label),
}

#[derive(Default)]
pub struct Errors {
    handler: Option<Address>,
    /// The error being handled, and the instruction that raised it.
    pending: Option<(Fault, Address)>,
    /// ERR and ERL.
    pub number: u8,
    pub line: LineNumber,
}

impl Errors {
    /// Turning the handler off from within it makes the error that it was handling final.
    pub fn set_handler(&mut self, handler: Option<Address>) -> Outcome<Microsoft> {
        self.handler = handler;
        self.pending.take_if(|_| handler.is_none()).map_or(Ok(Flow::Next), |(fault, _)| Err(fault))
    }
}

impl Microsoft {
    pub(super) fn handle(&mut self, number: u8, fault: &Fault, context: &mut Context<Self>) -> Option<Flow<Self>> {
        if let Some(handler) = self.errors.handler.filter(|_| self.errors.pending.is_none()) {
            let statement = context.code.statement(context.address);
            self.errors.pending = Some((fault.clone().at(statement.span), context.address));
            (self.errors.number, self.errors.line) = (number, statement.line.unwrap_or(0));
            return Some(Flow::Jump(handler));
        }
        // GW-BASIC reports an overflow or a division by zero on the screen, and goes on.
        context.registers[context.code.destination(context.address)?] = fault.substitute?;
        let message = error::message(self.variant, number, None);
        let report = self.print(Channel::Screen, context.host, |printer| {
            printer.write(message.as_bytes());
            printer.new_line();
        });
        report.ok().map(|()| Flow::Next)
    }

    pub fn resume(&mut self, resume: Resume, context: &mut Context<Self>) -> Outcome<Self> {
        let pending = self.errors.pending.take();
        let Some((_, address)) = pending else {
            self.errors.handler = None;
            return Err(Error::StrayResume.because("no error is being handled"));
        };
        self.errors.number = 0;
        Ok(Flow::Jump(match resume {
            Resume::Again => context.code.statement(address).start,
            Resume::Next => context.code.statement_after(address),
            Resume::At(label) => {
                self.memory.unwind(context)?;
                context.code.address(label)
            }
        }))
    }
}
