//! Memory locations, under the names that the Atari's operating system gave them.

/// The GRAPHICS number.
pub const DINDEX: u16 = 87;
/// The address of the screen.
pub const SAVMSC: u16 = 88;
/// The page at which RAM ends.
pub const RAMTOP: u16 = 106;
/// The address of the display list.
pub const SDLSTL: u16 = 560;
/// The top two bits select the GTIA modes of GRAPHICS 9, 10 and 11.
pub const GPRIOR: u16 = 623;
/// The address of the text window.
pub const TXTMSC: u16 = 660;
/// Rows of text: 24, or 4 with a text window.
pub const BOTSCR: u16 = 703;
/// The first of the four player colours, which GRAPHICS 10 borrows.
pub const PCOLR0: u16 = 704;
/// The first of the four playfield colours.
pub const COLOR0: u16 = 708;
/// The background colour.
pub const COLOR4: u16 = 712;
/// The last byte free for programs.
pub const MEMTOP: u16 = 741;
/// The page of the character set.
pub const CHBAS: u16 = 756;
/// Where the BASIC cartridge begins.
pub const RAM_END: u16 = 0xA000;
/// The character set in ROM.
pub const CHARACTER_SET: u16 = 0xE000;
