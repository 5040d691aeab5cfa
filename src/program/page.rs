//! A screenful of text on any machine.

use crate::machine::Machine;

/// Breaks lines at spaces so that they fit.
pub fn wrapped(lines: &[impl AsRef<str>], columns: usize) -> Vec<String> {
    let mut rows = Vec::new();
    for line in lines {
        let mut rest: Vec<char> = line.as_ref().chars().collect();
        while rest.len() > columns.max(1) {
            let cut = rest[..=columns].iter().rposition(|&character| character == ' ').filter(|&cut| cut > 0);
            rows.push(rest.drain(..cut.unwrap_or(columns.max(1))).collect());
            rest.drain(..rest.iter().take_while(|&&character| character == ' ').count());
        }
        rows.push(rest.into_iter().collect());
    }
    rows
}

/// Clears the screen and shows some lines. On a small screen the blank ones go first, and then those at the top.
pub fn show(machine: &mut Machine, lines: &[impl AsRef<str>]) {
    let ((columns, height), ink) = (machine.text_size(), machine.ink());
    let mut rows = wrapped(lines, columns);
    if rows.len() > height {
        rows.retain(|row| !row.is_empty());
    }
    machine.clear();
    for (number, row) in rows[rows.len().saturating_sub(height)..].iter().enumerate() {
        machine.print_at(0, number, row, ink);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_at_spaces_or_else_anywhere() {
        assert_eq!(wrapped(&["ONE TWO THREE", "", "ABCDEFGHIJ"], 7), ["ONE TWO", "THREE", "", "ABCDEFG", "HIJ"]);
    }
}
