//! How PRINT lays out items, zones and tabs, on the screen or in a file (`qb15_cursor`).

const ZONE_COLUMNS: usize = 14;

/// Somewhere that PRINT writes to.
pub trait Printer {
    /// Where the next character goes, from 0.
    fn column(&self) -> usize;

    /// Columns in a line; `None` if lines have no end.
    fn width(&self) -> Option<usize>;

    /// Writes characters as PRINT USING does, wrapping wherever the line ends.
    fn write(&mut self, text: &[u8]);

    fn new_line(&mut self);

    /// Writes a string or a number, which moves whole to the next line if it does not fit on this one.
    fn item(&mut self, text: &[u8]) {
        let first_line = text.iter().take_while(|byte| !b"\r\n".contains(byte)).count();
        if self.column() > 0 && self.width().is_some_and(|width| self.column() + first_line > width) {
            self.new_line();
        }
        self.write(text);
    }

    /// A comma. Only complete zones count.
    fn comma(&mut self) {
        let next = (self.column() / ZONE_COLUMNS + 1) * ZONE_COLUMNS;
        if self.width().is_some_and(|width| next + ZONE_COLUMNS > width) {
            self.new_line();
        } else {
            self.spaces(next - self.column());
        }
    }

    /// TAB to a column counted from 1, on the next line if it is already past.
    fn tab(&mut self, column: usize) {
        let column = column.saturating_sub(1) % self.width().unwrap_or(usize::MAX);
        if column < self.column() {
            self.new_line();
        }
        self.spaces(column.saturating_sub(self.column()));
    }

    /// SPC.
    fn spaces(&mut self, count: usize) {
        self.write(&vec![b' '; count % self.width().unwrap_or(usize::MAX)]);
    }
}
