//! Memory locations, under the names that the Atari's operating system gave them.

/// The end of BASIC's memory, below which no screen may reach.
pub const APPMHI: u16 = 14;
/// The interrupts of POKEY that are enabled.
pub const POKMSK: u16 = 16;
/// 0 once BREAK has been pressed.
pub const BRKKEY: u16 = 17;
/// Frames since power-on, in three bytes, high byte first.
pub const RTCLOK: u16 = 18;
/// Counts towards the screen saver, which waiting loops hold off by clearing it.
pub const ATRACT: u16 = 77;
/// The left margin of text.
pub const LMARGN: u16 = 82;
/// The right margin of text.
pub const RMARGN: u16 = 83;
/// The cursor's row.
pub const ROWCRS: u16 = 84;
/// The cursor's column, a word.
pub const COLCRS: u16 = 85;
/// The GRAPHICS number.
pub const DINDEX: u16 = 87;
/// The address of the screen.
pub const SAVMSC: u16 = 88;
/// The row of the last point drawn.
pub const OLDROW: u16 = 90;
/// The column of the last point drawn, a word.
pub const OLDCOL: u16 = 91;
/// The screen code under the text cursor.
pub const OLDCHR: u16 = 93;
/// The address of the text cursor.
pub const OLDADR: u16 = 94;
/// The page at which RAM ends.
pub const RAMTOP: u16 = 106;
/// The row and column at which the line being typed began.
pub const BUFSTR: u16 = 108;
/// The floating-point accumulator, whose first word is the result of USR.
pub const FR0: u16 = 212;
/// The first of five timers that count down a frame at a time.
pub const CDTMV1: u16 = 536;
/// The flags that the third, fourth and fifth timer clear, two bytes apart.
pub const CDTMF3: u16 = 554;
/// Not 0 while a key is down: the timer of its repeat.
pub const SRTIMR: u16 = 555;
/// What ANTIC fetches: the playfield's width, players and missiles.
pub const SDMCTL: u16 = 559;
/// The address of the display list.
pub const SDLSTL: u16 = 560;
/// The top two bits select the GTIA modes of GRAPHICS 9, 10 and 11.
pub const GPRIOR: u16 = 623;
/// The first of eight paddles.
pub const PADDL0: u16 = 624;
/// The first of four joysticks.
pub const STICK0: u16 = 632;
/// The first of eight paddle triggers.
pub const PTRIG0: u16 = 636;
/// The first of four joystick triggers.
pub const STRIG0: u16 = 644;
/// The text window's own copy of the twelve bytes from ROWCRS on.
pub const TXTROW: u16 = 656;
/// The address of the text window.
pub const TXTMSC: u16 = 660;
/// Set after an Escape: the next control code is shown, not obeyed.
pub const ESCFLG: u16 = 674;
/// A bit for each of a logical line's 120 columns that is a tab stop.
pub const TABMAP: u16 = 675;
/// A bit for each row that begins a logical line.
pub const LOGMAP: u16 = 690;
/// 0 for lower case, 64 for capitals.
pub const SHFLOK: u16 = 702;
/// Rows of text: 24, or 4 with a text window.
pub const BOTSCR: u16 = 703;
/// The first of the four player colours, which GRAPHICS 10 borrows.
pub const PCOLR0: u16 = 704;
/// The first of the four playfield colours.
pub const COLOR0: u16 = 708;
/// The background colour.
pub const COLOR4: u16 = 712;
/// Set by the HELP key, which is never pressed here.
pub const HELPFG: u16 = 732;
/// The number of pages of RAM.
pub const RAMSIZ: u16 = 740;
/// The last byte free for programs.
pub const MEMTOP: u16 = 741;
/// The first byte free for programs.
pub const MEMLO: u16 = 743;
/// Not 0 hides the text cursor.
pub const CRSINH: u16 = 752;
/// Not 0 while a key is down: the timer against its bounce.
pub const KEYDEL: u16 = 753;
/// How inverse characters are shown.
pub const CHACT: u16 = 755;
/// The page of the character set.
pub const CHBAS: u16 = 756;
/// The last character or colour sent to the screen.
pub const ATACHR: u16 = 763;
/// The code of the last key pressed, or 255.
pub const CH: u16 = 764;
/// The colour of XIO 18's fill.
pub const FILDAT: u16 = 765;
/// Not 0 shows control codes instead of obeying them.
pub const DSPFLG: u16 = 766;
/// The table of devices, three bytes each.
pub const HATABS: u16 = 794;
/// The first of the eight I/O control blocks.
pub const IOCB0: u16 = 832;
/// The buffer for numbers as text and lines of input.
pub const LBUFF: u16 = 1408;
/// Where the BASIC cartridge begins.
pub const RAM_END: u16 = 0xA000;
/// The XL's second character set.
pub const INTERNATIONAL_SET: u16 = 0xCC00;
/// The registers of the GTIA, POKEY, PIA and ANTIC chips, which read differently from how they are written.
pub const CHIPS: u16 = 0xD000;
/// The first joystick's trigger.
pub const TRIG0: u16 = 0xD010;
/// 1 on a PAL machine, 15 on an NTSC one.
pub const PAL: u16 = 0xD014;
/// START, SELECT and OPTION in bits 0 to 2, clear when pressed.
pub const CONSOL: u16 = 0xD01F;
/// The code of the last key pressed.
pub const KBCODE: u16 = 0xD209;
/// POKEY's random number.
pub const RANDOM: u16 = 0xD20A;
/// Bit 2 is clear while a key is down.
pub const SKSTAT: u16 = 0xD20F;
/// The first two joysticks.
pub const PORTA: u16 = 0xD300;
/// Half the number of the scan line being drawn.
pub const VCOUNT: u16 = 0xD40B;
/// The floating-point ROM, which follows the chips.
pub const CHIPS_END: u16 = 0xD800;
/// The character set in ROM.
pub const CHARACTER_SET: u16 = 0xE000;
/// The devices' tables of routines.
pub const HANDLERS: u16 = 0xE400;
/// The entry of the central I/O routine.
pub const CIOV: u16 = 0xE456;
