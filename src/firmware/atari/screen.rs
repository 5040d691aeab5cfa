//! The screen (S:): GRAPHICS, and points, lines and fills at the cursor.

use super::atascii::{self, CLEAR, END_OF_LINE};
use super::{ErrorCode, System};
use crate::machine::Video;
use crate::machine::atari::address::*;
use crate::machine::atari::{Graphics, screen_code};

/// Bits of OPEN's first auxiliary byte.
pub const TEXT_WINDOW: u8 = 16;
const KEEP_MEMORY: u8 = 32;

/// A column and a row.
pub type Point = (usize, usize);

impl System {
    /// Whether the screen is a picture rather than a page or a title of text.
    pub(super) fn shows_picture(&self) -> bool {
        self.ram().graphics().number() > 2
    }

    pub(super) fn open_screen(&mut self, mode: u8, options: u8) -> Result<(), ErrorCode> {
        let (graphics, text_window) = (Graphics::from_low_bits(mode), options & TEXT_WINDOW != 0);
        if self.ram().list_address(graphics, text_window) < self.ram().word(APPMHI) {
            return Err(ErrorCode::ScreenMemory);
        }
        if self.shows_picture() && graphics.number() <= 2 {
            self.last_picture = Some(self.machine.clone());
        }
        let ram = self.ram_mut();
        ram.open_screen(graphics, text_window, options & KEEP_MEMORY == 0 || graphics.number() == 0);
        ram.memory[usize::from(OLDROW)..][..3].fill(0);
        self.home();
        self.open_editor();
        Ok(())
    }

    #[inline]
    pub(super) fn cursor(&self) -> Point {
        (self.ram().word(COLCRS).into(), self.ram().byte(ROWCRS).into())
    }

    /// POSITION.
    #[inline]
    pub fn set_cursor(&mut self, (column, row): Point) {
        self.ram_mut().set_word(COLCRS, column as u16);
        self.ram_mut().set_byte(ROWCRS, row as u8);
    }

    #[inline]
    pub(super) fn in_text_mode(&self) -> bool {
        self.ram().graphics().number() == 0
    }

    /// The column at which rows begin.
    pub(super) fn left_margin(&self) -> usize {
        if self.in_text_mode() { self.right_margin().min(self.ram().byte(LMARGN).into()) } else { 0 }
    }

    pub(super) fn home(&mut self) {
        self.set_cursor((self.left_margin(), 0));
    }

    /// There is no clipping: a point outside `size` is an error, and sends the cursor home.
    #[inline]
    pub(super) fn within(&mut self, point: Point, size: Point) -> Result<Point, ErrorCode> {
        if point.0 < size.0 && point.1 < size.1 {
            return Ok(point);
        }
        self.home();
        Err(ErrorCode::OffScreen)
    }

    /// Stores a character or a colour, and makes its place the start of the next line.
    #[inline]
    pub(super) fn mark(&mut self, (column, row): Point, value: u8) {
        let ram = self.ram_mut();
        ram.store(column, row, screen_code(value));
        ram.set_byte(OLDROW, row as u8);
        ram.set_word(OLDCOL, column as u16);
    }

    #[inline]
    fn step_right(&mut self, (column, row): Point) {
        self.set_cursor(if column + 1 < self.ram().size().0 { (column + 1, row) } else { (0, row + 1) });
    }

    /// PLOT and PRINT #6. A colour is a character, so COLOR 125 clears the screen and COLOR 155 ends the row.
    #[inline]
    pub(super) fn put_point(&mut self, value: u8) -> Result<(), ErrorCode> {
        self.ram_mut().set_byte(ATACHR, value);
        if self.in_text_mode() {
            return self.put_text(value);
        }
        if value == CLEAR {
            self.ram_mut().clear();
            self.home();
            return Ok(());
        }
        let point = self.within(self.cursor(), self.ram().size())?;
        if value == END_OF_LINE {
            self.set_cursor((0, point.1 + 1));
        } else {
            self.mark(point, value);
            self.step_right(point);
        }
        Ok(())
    }

    /// LOCATE.
    pub(super) fn get_point(&mut self) -> Result<u8, ErrorCode> {
        let point = self.within(self.cursor(), self.ram().size())?;
        if self.in_text_mode() {
            self.hide_cursor();
        }
        self.step_right(point);
        let stored = self.ram().stored(point.0, point.1);
        Ok(if self.ram().graphics().is_text() { atascii::from_screen_code(stored) } else { stored })
    }

    /// DRAWTO and XIO 18: from the last point, which is not drawn again, to the cursor (cases 03 and 07). A line that
    /// leaves the screen is drawn as far as the edge (case 11).
    pub(super) fn draw_line(&mut self, fill: bool) -> Result<(), ErrorCode> {
        let (value, size, to) = (self.ram().byte(ATACHR), self.ram().size(), self.cursor());
        let from: Point = (self.ram().word(OLDCOL).into(), self.ram().byte(OLDROW).into());
        let steps = from.0.abs_diff(to.0).max(from.1.abs_diff(to.1));
        for step in 1..=steps {
            let along = |from: usize, to: usize| {
                let moved = (step * from.abs_diff(to) + steps / 2) / steps;
                if to < from { from - moved } else { from + moved }
            };
            let point = self.within((along(from.0, to.0), along(from.1, to.1)), size)?;
            self.mark(point, value);
            if fill {
                self.fill_right(point, size.0);
            }
        }
        Ok(())
    }

    /// Fills up to the first pixel that is set, going round from the right edge to the left. The original goes round
    /// an empty row for ever if the colour is 0.
    fn fill_right(&mut self, (start, row): Point, width: usize) {
        let ram = self.ram_mut();
        let value = screen_code(ram.byte(FILDAT));
        for column in (start + 1..width).chain(0..=start) {
            if ram.stored(column, row) != 0 {
                break;
            }
            ram.store(column, row, value);
        }
    }
}
