//! Text on any machine, through its own glyphs and cell size.

use super::Machine;
use crate::text::to_cp437;

impl Machine {
    /// Columns and rows of text.
    pub fn text_size(&self) -> (usize, usize) {
        let ((width, height), (cell_width, cell_height)) = (self.size(), self.cell());
        (width / cell_width, height / cell_height)
    }

    /// Writes text into the cells from (`column`, `row`) on, in `ink` on value 0. What does not fit is dropped.
    pub fn print_at(&mut self, column: usize, row: usize, text: &str, ink: u8) {
        self.print_on(column, row, text, ink, 0);
    }

    pub(crate) fn print_on(&mut self, column: usize, row: usize, text: &str, ink: u8, paper: u8) {
        for (offset, character) in text.chars().enumerate() {
            self.draw_char(column.saturating_add(offset), row, self.code_of(character), ink, paper);
        }
    }

    /// Draws only the ink of some text, with its top left corner at any pixel. A text mode uses the cell there.
    pub(crate) fn label(&mut self, left: i32, top: i32, text: &str, ink: u8) {
        let (width, height) = self.cell();
        if self.mode().is_text() {
            return self.print_at(left.max(0) as usize / width, top.max(0) as usize / height, text, ink);
        }
        let font = self.font().clone();
        for (offset, character) in text.chars().enumerate() {
            for (x, y) in font.dots(self.code_of(character)) {
                self.set_pixel(left.saturating_add((offset * width + x) as i32), top.saturating_add(y as i32), ink);
            }
        }
    }

    /// The machine's code for a character; that of `?` if it has none.
    fn code_of(&self, character: char) -> u8 {
        let code = match self {
            Self::Cga(_) | Self::Ega(_) | Self::Vga(_) => to_cp437(character),
            Self::Archimedes(_) => u8::try_from(character).ok(),
            Self::Atari(_) | Self::Model100(_) => u8::try_from(character).ok().filter(u8::is_ascii),
        };
        code.unwrap_or(b'?')
    }
}
