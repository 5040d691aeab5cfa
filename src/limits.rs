//! Limits that several parts share. `docs/limits.md` lists these and the ones that belong to one part.

/// The largest file that is read.
pub const FILE_BYTES: u64 = 256 << 20;

/// The longest side of a screen, picture or film.
pub const SIDE_PIXELS: usize = 16_384;

/// The most pixels in a screen, picture or frame.
pub const AREA_PIXELS: usize = 1 << 27;

/// The most frames in a film; FLI and FLC cannot count further.
pub const FRAMES: usize = 65_535;

/// Refuses a picture that is empty or too large, before anything is allocated for it.
pub fn check_size(width: usize, height: usize) -> anyhow::Result<()> {
    anyhow::ensure!(width > 0 && height > 0, "a picture of {width}x{height} has no pixels");
    anyhow::ensure!(
        width.max(height) <= SIDE_PIXELS && width * height <= AREA_PIXELS,
        "{width}x{height} is too large: the limit is {SIDE_PIXELS} pixels a side and {AREA_PIXELS} in all"
    );
    Ok(())
}
