//! Where PRINT goes: the screen with its copy on standard output, a file, or the printer.

use super::Microsoft;
use super::files::Device;
use crate::basic::engine::Fault;
use crate::basic::microsoft::Variant;
use crate::firmware::pc::Printer;
use crate::runtime::Host;
use crate::text::from_cp437;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Screen,
    LinePrinter,
    File(i32),
}

/// The screen's text for standard output: lines are not wrapped, and the cursor only goes forward.
#[derive(Default)]
pub struct Transcript {
    unsent: String,
    column: usize,
}

impl Printer for Transcript {
    fn column(&self) -> usize {
        self.column
    }

    fn width(&self) -> Option<usize> {
        None
    }

    fn write(&mut self, text: &[u8]) {
        for &code in text {
            match code {
                b'\r' | b'\n' => self.new_line(),
                b'\t' | b' '..=b'~' | 0x80.. => {
                    self.unsent.push(from_cp437(code));
                    self.column += 1;
                }
                _ => {}
            }
        }
    }

    fn new_line(&mut self) {
        self.unsent.push('\n');
        self.column = 0;
    }
}

impl Transcript {
    fn send(&mut self, host: &mut dyn Host) {
        if !self.unsent.is_empty() {
            host.print(&self.unsent);
            self.unsent.clear();
        }
    }

    pub(super) fn echo(&mut self, text: &[u8], host: &mut dyn Host) {
        self.write(text);
        self.send(host);
    }

    /// Starts a line, unless one has just been started: the cursor has moved elsewhere.
    pub fn end_line(&mut self, host: &mut dyn Host) {
        if self.column > 0 {
            self.echo(b"\n", host);
        }
    }
}

impl Microsoft {
    pub fn print(
        &mut self,
        channel: Channel,
        host: &mut dyn Host,
        action: impl Fn(&mut dyn Printer),
    ) -> Result<(), Fault> {
        let file = match channel {
            Channel::Screen => {
                match self.variant {
                    Variant::Model100 => action(&mut self.lcd.on(self.display.teletype())),
                    _ => action(&mut self.display.teletype()),
                }
                action(&mut self.transcript);
                self.transcript.send(host);
                return Ok(());
            }
            Channel::LinePrinter => &mut self.files.printer,
            Channel::File(number) => self.files.for_writing(number)?,
        };
        match file.device {
            Device::Screen => self.print(Channel::Screen, host, action),
            Device::LinePrinter if channel != Channel::LinePrinter => self.print(Channel::LinePrinter, host, action),
            _ => {
                action(file);
                file.check_size()
            }
        }
    }
}
