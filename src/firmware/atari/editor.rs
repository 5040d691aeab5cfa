//! The screen editor (E:): text in GRAPHICS 0 or in the text window, its control codes, and typed lines.
//!
//! Up to three rows make one logical line, which scrolls away, is deleted and is read back as a whole.

use std::collections::VecDeque;
use std::ops::Range;

use super::atascii::{self, *};
use super::screen::{Point, TEXT_WINDOW};
use super::{Caller, ErrorCode, Failure, System};
use crate::machine::atari::address::*;

const COLUMNS: usize = 40;
const ROWS: usize = 24;
const WINDOW_ROWS: usize = 4;
const LINE_ROWS: usize = 3;
/// The cursor, the mode, the screen's address and the last point: the text window has a second set.
const CURSOR_BYTES: usize = 12;
const CAPITALS: u8 = 64;
/// The interrupts of the keyboard and of BREAK. Programs subtract 128 from it.
const KEYS_ENABLED: u8 = 0xC0;

/// The state of input.
#[derive(Default)]
pub struct Typing {
    /// Whether a line has been begun and still lacks its RETURN.
    begun: bool,
    /// What is left of the last line, with its end.
    line: VecDeque<u8>,
}

impl System {
    pub(super) fn right_margin(&self) -> usize {
        usize::from(self.ram().byte(RMARGN)).min(COLUMNS - 1)
    }

    fn has_window(&self) -> bool {
        usize::from(self.ram().byte(BOTSCR)) == WINDOW_ROWS
    }

    /// Resets the editor for a screen that has just been laid out.
    pub(super) fn open_editor(&mut self) {
        let ram = self.ram_mut();
        let (window, margin) = (ram.word(TXTMSC), ram.byte(LMARGN));
        ram.memory[usize::from(TXTROW)..][..CURSOR_BYTES].fill(0);
        ram.set_byte(TXTROW + COLCRS - ROWCRS, margin);
        ram.set_word(TXTMSC, window);
        ram.set_word(OLDADR, 0);
        ram.memory[usize::from(TABMAP)..usize::from(LOGMAP)].fill(1);
        ram.memory[usize::from(LOGMAP)..][..4].fill(0xFF);
        for (address, value) in [(CRSINH, 0), (ESCFLG, 0), (SHFLOK, CAPITALS), (POKMSK, KEYS_ENABLED), (BRKKEY, 0x80)] {
            ram.set_byte(address, value);
        }
        if self.has_window() || self.in_text_mode() {
            // Only a left margin off the screen fails, and the first PRINT reports that.
            _ = self.edit(|_| {});
        }
    }

    /// Changes the editor's text: the window's if there is one, or else that of a GRAPHICS 0 opened if need be.
    fn edit<T>(&mut self, change: impl FnOnce(&mut Page) -> T) -> Result<T, ErrorCode> {
        if !self.has_window() {
            if !self.in_text_mode() {
                self.open_screen(0, TEXT_WINDOW)?;
            }
            return self.on_page(ROWS, change);
        }
        self.swap_cursors();
        self.ram_mut().set_byte(DINDEX, 0);
        let result = self.on_page(WINDOW_ROWS, change);
        self.swap_cursors();
        result
    }

    fn swap_cursors(&mut self) {
        let (low, high) = self.ram_mut().memory.split_at_mut(TXTROW.into());
        low[usize::from(ROWCRS)..][..CURSOR_BYTES].swap_with_slice(&mut high[..CURSOR_BYTES]);
    }

    fn on_page<T>(&mut self, rows: usize, change: impl FnOnce(&mut Page) -> T) -> Result<T, ErrorCode> {
        let (column, row) = self.within(self.cursor(), (COLUMNS, rows))?;
        self.hide_cursor();
        let (left, right) = (self.left_margin(), self.right_margin());
        let mut page = Page { system: self, rows, left, right, column, row };
        let result = change(&mut page);
        let Page { column, row, .. } = page;
        self.set_cursor((column, row));
        let ram = self.ram_mut();
        let address = ram.screen_start().wrapping_add((row * COLUMNS + column) as u16);
        let under = ram.byte(address);
        ram.set_word(OLDADR, address);
        ram.set_byte(OLDCHR, under);
        if ram.byte(CRSINH) == 0 {
            self.store(address, under ^ INVERSE);
        }
        Ok(result)
    }

    pub(super) fn hide_cursor(&mut self) {
        let (address, under) = (self.ram().word(OLDADR), self.ram().byte(OLDCHR));
        if address != 0 && self.ram().byte(address) == under ^ INVERSE {
            self.store(address, under);
        }
        self.ram_mut().set_word(OLDADR, 0);
    }

    /// A character for S: in GRAPHICS 0, where only two codes are commands.
    pub(super) fn put_text(&mut self, code: u8) -> Result<(), ErrorCode> {
        self.on_page(ROWS, |page| if matches!(code, CLEAR | END_OF_LINE) { page.obey(code) } else { page.show(code) })
    }

    /// Characters for E:. What is legible in them goes to standard output too.
    pub(super) fn print(&mut self, codes: &[u8], caller: &mut Caller) -> Result<(), ErrorCode> {
        let shown = self.edit(|page| codes.iter().filter_map(|&code| page.put(code)).collect::<String>())?;
        caller.host.print(&shown);
        self.activity += 1;
        Ok(())
    }

    /// The next character of input, from a line of standard input or else one typed on the screen. With `forced`,
    /// the mode of POKE 842,13, the editor presses RETURN itself.
    pub(super) fn read_typed(&mut self, forced: bool, caller: &mut Caller) -> Result<u8, Failure> {
        if self.typing.line.is_empty() {
            let given = if forced || self.typing.begun { None } else { caller.host.read_line() };
            let mut line = match given {
                Some(text) => {
                    let codes = text.chars().take(LINE_ROWS * COLUMNS).map(|typed| from_char(typed).unwrap_or(b'?'));
                    let line: Vec<u8> = codes.filter(|&code| code != END_OF_LINE).collect();
                    self.edit(|page| line.iter().for_each(|&code| page.show(code)))?;
                    line
                }
                None => self.type_line(forced)?,
            };
            caller.host.print(&to_text(&line));
            self.print(&[END_OF_LINE], caller)?;
            line.push(END_OF_LINE);
            self.typing.line = line.into();
        }
        Ok(self.typing.line.pop_front().unwrap_or(END_OF_LINE))
    }

    fn type_line(&mut self, forced: bool) -> Result<Vec<u8>, Failure> {
        if !std::mem::replace(&mut self.typing.begun, true) {
            self.edit(|page| page.system.store_all(BUFSTR, &[page.row as u8, page.column as u8]))?;
        }
        loop {
            let key = if forced { END_OF_LINE } else { self.read_key()? };
            if key == END_OF_LINE {
                self.typing.begun = false;
                return Ok(self.edit(|page| page.typed_line())?);
            }
            self.edit(|page| page.put(key))?;
        }
    }
}

/// The text on the screen, while its cursor is hidden.
struct Page<'a> {
    system: &'a mut System,
    rows: usize,
    left: usize,
    right: usize,
    column: usize,
    row: usize,
}

impl Page<'_> {
    fn bit(&self, map: u16, index: usize) -> bool {
        self.system.ram().byte(map + index as u16 / 8) & 0x80 >> (index % 8) != 0
    }

    fn set_bit(&mut self, map: u16, index: usize, set: bool) {
        let flip = u8::from(self.bit(map, index) != set) << (7 - index % 8);
        self.system.ram_mut().memory[usize::from(map) + index / 8] ^= flip;
    }

    fn cell(&self, (column, row): Point) -> u8 {
        self.system.ram().stored(column, row)
    }

    fn set_cell(&mut self, (column, row): Point, screen_code: u8) {
        self.system.ram_mut().store(column, row, screen_code);
    }

    /// The rows of the logical line that a row belongs to.
    fn line(&self, row: usize) -> Range<usize> {
        let first = (1..=row).rfind(|&above| self.bit(LOGMAP, above)).unwrap_or(0);
        first..(row + 1..self.rows).find(|&below| self.bit(LOGMAP, below)).unwrap_or(self.rows)
    }

    /// The cells from `start` to the end of its logical line.
    fn rest_of_line(&self, start: Point) -> Vec<Point> {
        let cells =
            (start.1..self.line(start.1).end).flat_map(|row| (self.left..=self.right).map(move |column| (column, row)));
        cells.filter(|&(column, row)| row > start.1 || column >= start.0).collect()
    }

    /// Where the cursor is in its logical line.
    fn logical_column(&self) -> usize {
        ((self.row - self.line(self.row).start) * COLUMNS + self.column) % (LINE_ROWS * COLUMNS)
    }

    /// Gives a row the text of another, or makes it a blank line.
    fn copy_row(&mut self, to: usize, from: Option<usize>) {
        for column in 0..COLUMNS {
            self.set_cell((column, to), from.map_or(0, |from| self.cell((column, from))));
        }
        self.set_bit(LOGMAP, to, from.is_none_or(|from| self.bit(LOGMAP, from)));
    }

    fn remove_rows(&mut self, rows: Range<usize>) {
        for row in rows.start..self.rows {
            self.copy_row(row, Some(row + rows.len()).filter(|&below| below < self.rows));
        }
    }

    fn insert_row(&mut self) {
        for row in (self.row..self.rows).rev() {
            self.copy_row(row, (row > self.row).then(|| row - 1));
        }
    }

    /// Goes to the start of the next row. Below the last, the top line scrolls away.
    fn new_row(&mut self) {
        (self.column, self.row) = (self.left, self.row + 1);
        if self.row == self.rows {
            let top = self.line(0);
            self.row -= top.len();
            let ram = self.system.ram_mut();
            ram.set_byte(BUFSTR, ram.byte(BUFSTR).wrapping_sub(top.len() as u8));
            self.remove_rows(top);
        }
    }

    /// Puts a character at the cursor. A line that passes the margin gets a new row, pushing down what is below.
    fn show(&mut self, code: u8) {
        self.system.mark((self.column, self.row), code);
        self.column += 1;
        if self.column > self.right {
            let grows = self.row + 1 - self.line(self.row).start < LINE_ROWS;
            self.new_row();
            if grows && self.row > 0 && self.bit(LOGMAP, self.row) {
                self.insert_row();
                self.set_bit(LOGMAP, self.row, false);
            }
        }
    }

    /// Shows or obeys a character, and gives its likeness in plain text.
    fn put(&mut self, code: u8) -> Option<char> {
        let ram = self.system.ram_mut();
        let literal = ram.byte(ESCFLG) | ram.byte(DSPFLG) != 0 && code != END_OF_LINE;
        ram.set_byte(ESCFLG, 0);
        if literal || !matches!(code & !INVERSE, ESCAPE..=RIGHT | CLEAR..=TAB) {
            self.show(code);
            return Some(to_char(code & !INVERSE));
        }
        self.obey(code);
        [(END_OF_LINE, '\n'), (TAB, '\t')].into_iter().find(|&(known, _)| known == code).map(|(_, plain)| plain)
    }

    fn obey(&mut self, code: u8) {
        match code {
            END_OF_LINE => self.new_row(),
            ESCAPE => self.system.store(ESCFLG, INVERSE),
            UP => self.row = (self.row + self.rows - 1) % self.rows,
            DOWN => self.row = (self.row + 1) % self.rows,
            LEFT => self.column = if self.column > self.left { self.column - 1 } else { self.right },
            RIGHT => self.column = if self.column < self.right { self.column + 1 } else { self.left },
            CLEAR => {
                self.remove_rows(0..self.rows);
                (self.column, self.row) = (self.left, 0);
            }
            BACKSPACE => self.backspace(),
            TAB => self.tab(),
            SET_TAB | CLEAR_TAB => self.set_bit(TABMAP, self.logical_column(), code == SET_TAB),
            DELETE_LINE => {
                let line = self.line(self.row);
                (self.column, self.row) = (self.left, line.start);
                self.remove_rows(line);
            }
            INSERT_LINE => {
                self.insert_row();
                self.column = self.left;
            }
            DELETE_CHARACTER | INSERT_CHARACTER => {
                let cells = self.rest_of_line((self.column, self.row));
                let old = cells.iter().map(|&cell| self.cell(cell));
                let new: Vec<u8> = if code == INSERT_CHARACTER {
                    [0].into_iter().chain(old).collect()
                } else {
                    old.skip(1).chain([0]).collect()
                };
                cells.into_iter().zip(new).for_each(|(cell, screen_code)| self.set_cell(cell, screen_code));
            }
            // The bell.
            _ => {}
        }
    }

    fn backspace(&mut self) {
        if self.column > self.left {
            self.column -= 1;
        } else if self.row > self.line(self.row).start {
            (self.column, self.row) = (self.right, self.row - 1);
        } else {
            return;
        }
        self.set_cell((self.column, self.row), 0);
    }

    fn tab(&mut self) {
        loop {
            if self.column < self.right {
                self.column += 1;
            } else {
                self.new_row();
                if self.row == self.line(self.row).start {
                    return;
                }
            }
            if self.bit(TABMAP, self.logical_column()) {
                return;
            }
        }
    }

    /// What RETURN enters: the cursor's logical line, but not the prompt before the place where typing began.
    fn typed_line(&mut self) -> Vec<u8> {
        let (line, ram) = (self.line(self.row), self.system.ram());
        let began: Point = (ram.byte(BUFSTR + 1).into(), ram.byte(BUFSTR).into());
        let cells = self.rest_of_line(if line.contains(&began.1) { began } else { (self.left, line.start) });
        let mut text: Vec<u8> = cells.into_iter().map(|cell| atascii::from_screen_code(self.cell(cell))).collect();
        while text.pop_if(|code| *code == b' ').is_some() {}
        self.row = line.end - 1;
        text
    }
}
