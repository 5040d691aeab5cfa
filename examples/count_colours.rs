//! Opens any picture file and counts the pixels of each colour: `cargo run --example count_colours GASKET.PIC`.

use retrofrac::format::Still;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let name = std::env::args().nth(1).ok_or("name a picture file")?;
    let still = Still::load(&name, &std::fs::read(&name)?, None)?;
    let picture = still.picture();
    println!("{}, {}x{}", still.format(), picture.width(), picture.height());
    for (value, colour) in (0..=u8::MAX).zip(picture.palette()) {
        let count = picture.pixels().iter().filter(|&&pixel| pixel == value).count();
        println!("{value:3} {colour} {count:7}");
    }
    Ok(())
}
