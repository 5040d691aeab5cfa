//! The text cursor on any machine: LOCATE, wrapping and scrolling (`qb09_text`, `qb15_cursor`, `gw05_cursor`).
//!
//! Left out: the visible cursor, and the screen editor's memory of which rows continue the one before.

use std::ops::Range;

use super::{Basic, Printer};
use crate::machine::Machine;
use crate::machine::cga::{Cga, ROW_BYTES};
use crate::picture::Picture;

/// The state of text output. Rows and columns count from 0.
#[derive(Clone, Debug, Hash)]
pub struct Console {
    basic: Basic,
    columns: usize,
    rows: usize,
    row: usize,
    /// One past the last column while a wrap is pending.
    column: usize,
    /// The rows that scroll.
    region: Range<usize>,
    pub ink: u8,
    pub paper: u8,
}

/// A console with its machine, to print on.
pub struct Teletype<'a> {
    pub console: &'a mut Console,
    machine: &'a mut Machine,
}

impl Console {
    /// With the cursor at the top left. The last row does not scroll, and is reached only by LOCATE.
    pub fn new(basic: Basic, machine: &Machine, ink: u8) -> Self {
        let (columns, rows) = machine.text_size();
        let (columns, rows) = (columns.max(1), rows.max(1));
        Self { basic, columns, rows, row: 0, column: 0, region: 0..(rows - 1).max(1), ink, paper: 0 }
    }

    pub fn on<'a>(&'a mut self, machine: &'a mut Machine) -> Teletype<'a> {
        Teletype { console: self, machine }
    }

    /// Columns and rows.
    pub fn size(&self) -> (usize, usize) {
        (self.columns, self.rows)
    }

    /// The row and column at which the next character would appear, as CSRLIN and POS tell them.
    pub fn cursor(&self) -> (usize, usize) {
        if self.wrap_pending() { ((self.row + 1).min(self.region.end - 1), 0) } else { (self.row, self.column) }
    }

    fn wrap_pending(&self) -> bool {
        self.column == self.columns
    }

    /// Moves the cursor, as near as the screen allows.
    pub fn locate(&mut self, row: usize, column: usize) {
        (self.row, self.column) = (row.min(self.rows - 1), column.min(self.columns - 1));
    }

    pub fn home(&mut self) {
        self.locate(self.region.start, 0);
    }

    pub fn region(&self) -> Range<usize> {
        self.region.clone()
    }

    /// VIEW PRINT. The rows must be on the screen, and at least one.
    pub fn set_region(&mut self, rows: Range<usize>) {
        self.region = rows;
        self.home();
    }

    /// Underlines the cursor's cell in a picture of the screen.
    pub fn draw_cursor(&self, picture: &mut Picture) {
        let ((row, column), width, height) = (self.cursor(), picture.width / self.columns, picture.height / self.rows);
        for y in ((row + 1) * height).saturating_sub(2)..(row + 1) * height {
            picture.pixels[y * picture.width + column * width..][..width].fill(self.ink);
        }
    }

    /// SCREEN(row, column). In a graphics mode the cell is compared with each glyph.
    pub fn character_at(&self, machine: &Machine, row: usize, column: usize) -> u8 {
        if let Some([code, _]) = text_cell(machine, row, column) {
            return code;
        }
        let (width, height) = machine.cell();
        let is_set = |x, y| machine.pixel((column * width + x) as i32, (row * height + y) as i32) != Some(0);
        let shape: Vec<u8> =
            (0..height).map(|y| (0..width).fold(0, |bits, x| bits | u8::from(is_set(x, y)) << (7 - x))).collect();
        match (0..=255).find(|&code| machine.font().glyph(code) == shape) {
            None | Some(0) if self.basic == Basic::Quick => b' ',
            code => code.unwrap_or(0),
        }
    }
}

/// The character and attribute of a cell, if this is a text screen.
pub fn text_cell(machine: &Machine, row: usize, column: usize) -> Option<[u8; 2]> {
    match machine {
        Machine::Cga(cga) if cga.screen().is_text() => {
            cga.memory()[cga.cell_offset(column, row)..].first_chunk().copied()
        }
        _ => None,
    }
}

impl Teletype<'_> {
    /// Blanks whole rows.
    pub fn clear_rows(&mut self, rows: Range<usize>) {
        let Console { columns, ink, paper, .. } = *self.console;
        if self.machine.mode().is_text() {
            rows.for_each(|row| (0..columns).for_each(|column| self.machine.draw_char(column, row, b' ', ink, paper)));
        } else {
            let height = self.machine.cell().1;
            self.machine.fill(0..i32::MAX, (rows.start * height) as i32..(rows.end * height) as i32, 0);
        }
    }

    /// Shows what is typed. Control codes are characters like any other here.
    pub fn echo(&mut self, text: &[u8]) {
        text.iter().for_each(|&code| self.put(code));
    }

    /// Takes back the last character typed.
    pub fn rub_out(&mut self) {
        let console = &mut *self.console;
        (console.row, console.column) = match console.column.checked_sub(1) {
            Some(column) => (console.row, column),
            None => (console.row.saturating_sub(1), console.columns - 1),
        };
        self.machine.draw_char(console.column, console.row, b' ', console.ink, console.paper);
    }

    fn put(&mut self, code: u8) {
        if self.console.wrap_pending() {
            self.next_row();
        }
        let console = &mut *self.console;
        self.machine.draw_char(console.column, console.row, code, console.ink, console.paper);
        console.column += 1;
    }

    fn next_row(&mut self) {
        let last = self.console.region.end - 1;
        if self.console.row >= last {
            let height = self.machine.cell().1;
            (self.console.region.start * height..last * height).for_each(|y| copy_row(self.machine, y + height, y));
            self.clear_rows(last..last + 1);
        }
        (self.console.row, self.console.column) = ((self.console.row + 1).min(last), 0);
    }

    /// Moves the cursor by so many cells in reading order, unless that would leave the scrolling rows.
    fn shift(&mut self, cells: isize) {
        let Console { columns, row, column, ref region, .. } = *self.console;
        let target = (row * columns + column).checked_add_signed(cells);
        if let Some(cell) = target.filter(|cell| region.contains(&(cell / columns))) {
            self.console.locate(cell / columns, cell % columns);
        }
    }
}

impl Printer for Teletype<'_> {
    fn column(&self) -> usize {
        self.console.cursor().1
    }

    fn width(&self) -> Option<usize> {
        Some(self.console.columns)
    }

    fn write(&mut self, text: &[u8]) {
        for &code in text {
            match code {
                7 => {}
                b'\t' => self.spaces(8 - self.column() % 8),
                b'\n' | b'\r' => self.new_line(),
                11 => self.console.home(),
                12 => {
                    self.clear_rows(self.console.region());
                    self.console.home();
                }
                28 => self.shift(1),
                29 => self.shift(-1),
                30 => self.shift(-(self.console.columns as isize)),
                31 => self.shift(self.console.columns as isize),
                _ => self.put(code),
            }
        }
    }

    fn new_line(&mut self) {
        // After a full row GW-BASIC wraps and then ends the line as well.
        if self.console.wrap_pending() && self.console.basic == Basic::Gw {
            self.next_row();
        }
        self.next_row();
    }
}

/// Copies a row of pixels; on a PC by whole bytes.
fn copy_row(machine: &mut Machine, from: usize, to: usize) {
    let width = machine.width();
    let copy = |memory: &mut [u8], from: usize, to: usize, bytes: usize| memory.copy_within(from..from + bytes, to);
    match machine {
        Machine::Cga(cga) if cga.screen().is_text() => {
            let (from, to) = (cga.cell_offset(0, from / 2), cga.cell_offset(0, to / 2));
            copy(cga.memory_mut(), from, to, 2 * width);
        }
        Machine::Cga(cga) => copy(cga.memory_mut(), Cga::row_offset(from), Cga::row_offset(to), ROW_BYTES),
        Machine::Ega(ega) => {
            let (page, bytes) = (ega.active_page * ega.screen().page_bytes(), width / 8);
            ega.planes.iter_mut().for_each(|plane| copy(&mut plane[page..], from * bytes, to * bytes, bytes));
        }
        Machine::Vga(vga) => copy(vga.memory_mut(), from * width, to * width, width),
        _ => {
            let row: Vec<u8> = (0..width as i32).filter_map(|x| machine.pixel(x, from as i32)).collect();
            machine.set_row(to, &row);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::machine::{MODES, Mode};

    #[test]
    fn a_line_end_after_a_full_row_differs_by_dialect() {
        for (basic, row) in [(Basic::Quick, 1), (Basic::Gw, 2)] {
            let mut machine = Machine::new(Mode::CGA);
            let mut console = Console::new(basic, &machine, 3);
            console.on(&mut machine).item(&[b'A'; 40]);
            assert_eq!(console.cursor(), (1, 0));
            console.on(&mut machine).new_line();
            assert_eq!(console.cursor(), (row, 0));
        }
    }

    #[test]
    fn scrolling_equals_printing_a_row_higher_on_every_machine() {
        for entry in MODES.iter().filter(|entry| !matches!(entry.mode, Mode::Atari(graphics) if graphics.is_text())) {
            let (mut scrolled, mut plain) = (Machine::new(entry.mode), Machine::new(entry.mode));
            let mut console = Console::new(Basic::Quick, &scrolled, 1);
            let last = console.region().end - 1;
            console.locate(last, 0);
            console.on(&mut scrolled).write(b"UP\r");
            console.locate(last - 1, 0);
            console.on(&mut plain).write(b"UP");
            assert_eq!(scrolled.picture(), plain.picture(), "{}", entry.name);
        }
    }
}
