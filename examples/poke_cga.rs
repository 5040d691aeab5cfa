//! Pokes a pattern into a CGA's two banks, as a BASIC program would, and saves it as BSAVE does.

use retrofrac::format::{Format, Still};
use retrofrac::machine::{Machine, Mode};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut cga = Machine::new(Mode::CGA);
    for (y, column) in (0..200).flat_map(|y| (0..80).map(move |column| (y, column))) {
        cga.poke(0xB8000 + 0x2000 * (y % 2) + 80 * (y / 2) + column, (column & (y / 4)) as u8);
    }
    cga.out(0x3D9, 0x10); // Green, red and yellow.
    cga.print_at(1, 1, "COLUMN AND ROW", 3);

    let still = Still::of(&cga);
    std::fs::write("PATTERN.SCN", still.to_bytes(Format::Bsave)?)?;
    std::fs::write("pattern.png", still.to_bytes(Format::Png)?)?;
    Ok(())
}
