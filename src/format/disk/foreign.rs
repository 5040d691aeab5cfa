//! Disk images that are known by sight and not read.

/// Where to look, what is there, and what that makes it.
type Signature = (usize, &'static [u8], &'static str);

/// Signatures that no picture or listing has.
const DISTINCT: [Signature; 6] = [
    (0, b"AT8X", "an ATX image of a copy-protected Atari disk"),
    (0, b"HXCPICFE", "an HFE image of a floppy's tracks"),
    (3, b"NTFS    ", "an NTFS volume"),
    (3, b"EXFAT   ", "an exFAT volume"),
    (54, b"FAT16   ", "a FAT16 volume"),
    (82, b"FAT32   ", "a FAT32 volume"),
];

/// Signatures that count only in a file which is named as a disk image.
const SUGGESTIVE: [Signature; 13] = [
    (0, b"IMD ", "an ImageDisk image"),
    (0, b"TD\0", "a Teledisk image"),
    (0, b"td\0", "a Teledisk image"),
    (0, b"MV - CPC", "an Amstrad CPC disk"),
    (0, b"EXTENDED CPC", "an Amstrad CPC disk"),
    (0, b"DOS\0", "an AmigaDOS disk"),
    (0, b"DOS\x01", "an AmigaDOS disk"),
    (0, b"PK\x03\x04", "a ZIP archive"),
    (0x201, b"Hugo", "an Acorn ADFS disk"),
    (0x801, b"Nick", "an Acorn ADFS disk"),
    (0x400, b"BD", "a Macintosh HFS disk"),
    (0x438, b"\x53\xEF", "a Linux ext2 volume"),
    (0x8001, b"CD001", "an ISO 9660 CD image"),
];

/// What kind of image this is, with its article.
pub fn name(bytes: &[u8], named_as_disk: bool) -> Option<&'static str> {
    let suggestive: &[Signature] = if named_as_disk { &SUGGESTIVE } else { &[] };
    let matches = |(offset, mark, _): &&Signature| bytes.get(*offset..).is_some_and(|rest| rest.starts_with(mark));
    DISTINCT.iter().chain(suggestive).find(matches).map(|(_, _, name)| *name)
}
