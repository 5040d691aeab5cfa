//! The escape sequences by which programs control the LCD's text.
//!
//! Written from the machine's manual; no recorded case uses them. Left out: inserting and deleting rows, and the lock
//! on scrolling.

use crate::firmware::pc::{Printer, Teletype};

const ESCAPE: u8 = 27;

/// The part of a sequence that has been printed so far.
#[derive(Clone, Debug, Default)]
pub struct Escapes(Vec<u8>);

/// The LCD, to print on.
pub struct Terminal<'a> {
    pending: &'a mut Vec<u8>,
    teletype: Teletype<'a>,
}

impl Escapes {
    pub fn on<'a>(&'a mut self, teletype: Teletype<'a>) -> Terminal<'a> {
        Terminal { pending: &mut self.0, teletype }
    }
}

impl Printer for Terminal<'_> {
    fn column(&self) -> usize {
        self.teletype.column()
    }

    fn width(&self) -> Option<usize> {
        self.teletype.width()
    }

    fn write(&mut self, text: &[u8]) {
        for &code in text {
            self.pending.push(code);
            let console = &mut *self.teletype.console;
            match self.pending[..] {
                [ESCAPE] | [ESCAPE, b'Y'] | [ESCAPE, b'Y', _] => continue,
                [ESCAPE, b'Y', row, column] => {
                    console.locate(row.saturating_sub(b' ').into(), column.saturating_sub(b' ').into())
                }
                [ESCAPE, b'p'] => (console.ink, console.paper) = (0, 1),
                [ESCAPE, b'q'] => (console.ink, console.paper) = (1, 0),
                [ESCAPE, b'H'] => console.home(),
                [ESCAPE, b'E' | b'j'] => self.teletype.write(&[12]),
                [ESCAPE, arrow @ b'A'..=b'D'] => self.teletype.write(&[[30, 31, 28, 29][usize::from(arrow - b'A')]]),
                [ESCAPE, b'K'] => {
                    let ((row, column), columns) = (console.cursor(), console.size().0);
                    self.teletype.write(&vec![b' '; columns - column]);
                    self.teletype.console.locate(row, column);
                }
                [ESCAPE, _] => {}
                _ => self.teletype.write(&[code]),
            }
            self.pending.clear();
        }
    }

    fn new_line(&mut self) {
        self.teletype.new_line();
    }
}
