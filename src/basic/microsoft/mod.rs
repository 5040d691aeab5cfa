//! Microsoft's BASICs: QuickBASIC 4.5, GW-BASIC 3.23 and the Model 100's.
//!
//! They share one front end and one runtime, and differ in their keywords, numbers and drawing rules. `read` turns a
//! file into tokens, `compile` turns those into code, and `library` holds the statements and functions that the code
//! calls, which work on the `runtime`.

mod compile;
mod error;
mod library;
mod number;
mod read;
mod runtime;
#[cfg(test)]
mod tests;

use anyhow::Result;

pub use compile::Evidence;
pub use read::{Form, Text};

use super::engine::Interpreter;
use crate::firmware::pc::Basic;
use crate::runtime::{Program, Setup};

/// Which of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Quick,
    Gw,
    Model100,
}

impl Variant {
    pub fn title(self) -> &'static str {
        match self {
            Self::Quick => "QuickBASIC",
            Self::Gw => "GW-BASIC",
            Self::Model100 => "Model 100 BASIC",
        }
    }

    /// Whose rules of text and drawing it follows.
    fn basic(self) -> Basic {
        if self == Self::Quick { Basic::Quick } else { Basic::Gw }
    }

    /// Whether it interprets line by line, so that a bad statement is an error only when it is reached.
    fn is_line_numbered(self) -> bool {
        self != Self::Quick
    }

    fn longest_string(self) -> usize {
        if self == Self::Quick { 32_767 } else { 255 }
    }
}

/// How well a text reads as one variant.
pub fn weigh(text: &Text, variant: Variant) -> Evidence {
    compile::compile("", text, variant).evidence
}

pub fn start(name: &str, text: &Text, variant: Variant, setup: &Setup) -> Result<Box<dyn Program>> {
    let (code, tables) = compile::compile(name, text, variant).program?;
    Ok(Box::new(Interpreter::new(code, runtime::Microsoft::new(variant, tables, setup))))
}

/// Reads bytes in any of the three forms, and runs them briefly as each variant.
#[cfg(fuzzing)]
pub fn fuzz_microsoft_basic(bytes: &[u8]) {
    let Ok(text) = Text::read(bytes) else { return };
    for variant in [Variant::Quick, Variant::Gw, Variant::Model100] {
        if let Ok(mut program) = start("FUZZ.BAS", &text, variant, &Setup::default()) {
            let _ = crate::runtime::Sandbox::default().run(&mut *program, "1 Enter F2", Some(200));
            program.last_screen().picture();
        }
    }
}
