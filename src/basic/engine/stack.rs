//! The run-time stack of FOR loops and GOSUBs.

use std::hash::{Hash, Hasher};

use super::{Address, Fault, Register, Stepper, Word};

/// Unfinished GOSUBs and FOR loops. The originals ran out of memory after a few thousand at most.
pub const MAX_STACK_DEPTH: usize = 100_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Loop {
    pub stepper: Stepper,
    pub counter: Register,
    pub limit: Word,
    pub step: Word,
    pub body: Address,
}

#[derive(Clone, Copy, Debug)]
enum Frame {
    Gosub { back: Address },
    For(Loop),
}

#[derive(Debug, Default)]
pub struct Stack {
    frames: Vec<Frame>,
}

impl Stack {
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// Forgets all but the oldest `depth` frames: one fewer than there are for POP, none for RUN.
    pub fn truncate(&mut self, depth: usize) {
        self.frames.truncate(depth);
    }

    /// Drops the last GOSUB with the loops begun since, and says where it would have come back to.
    pub fn leave_gosub(&mut self) -> Option<Address> {
        loop {
            if let Frame::Gosub { back } = self.frames.pop()? {
                return Some(back);
            }
        }
    }

    pub(super) fn enter_gosub(&mut self, back: Address) -> Result<(), Fault> {
        self.push(Frame::Gosub { back })
    }

    pub(super) fn enter_loop(&mut self, new: Loop) -> Result<(), Fault> {
        if self.unwind_to_loop(Some(new.counter)).is_some() {
            self.frames.pop();
        }
        self.push(Frame::For(new))
    }

    /// Finds a loop of the present subroutine and drops the loops inside it.
    pub(super) fn unwind_to_loop(&mut self, counter: Option<Register>) -> Option<Loop> {
        for (index, frame) in self.frames.iter().enumerate().rev() {
            let Frame::For(found) = *frame else { break };
            if counter.is_none_or(|counter| counter == found.counter) {
                self.frames.truncate(index + 1);
                return Some(found);
            }
        }
        None
    }

    fn push(&mut self, frame: Frame) -> Result<(), Fault> {
        if self.frames.len() == MAX_STACK_DEPTH {
            let cause = format!("{MAX_STACK_DEPTH} GOSUBs and loops are unfinished, the limit: is a RETURN missing?");
            return Err(Fault::fatal(cause));
        }
        self.frames.push(frame);
        Ok(())
    }
}

impl Hash for Stack {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for frame in &self.frames {
            match *frame {
                Frame::Gosub { back } => back.hash(state),
                Frame::For(Loop { limit, step, body, .. }) => (limit, step, body).hash(state),
            }
        }
    }
}
