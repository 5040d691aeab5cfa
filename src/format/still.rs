//! One picture, with whatever lies behind it: a dump, a machine, or a photograph's full colour.

use anyhow::{Context, Result, bail, ensure};

use super::chunk::Carried;
use super::dump::{Dump, Hints, Part};
use super::{Format, detect, epson, film, import, planes, png, redraw, sprite, table};
use crate::Error;
use crate::machine::{Machine, Mode};
use crate::picture::{Photo, Picture};

/// A picture that was loaded from a file or taken from a machine.
#[derive(Clone, Debug)]
pub struct Still {
    format: Format,
    /// The screen's own pixel values, in the colours that it is shown in.
    picture: Picture,
    /// Which pixels of a sprite are solid.
    solid: Option<Vec<bool>>,
    origin: Origin,
    /// The size to enlarge it to in a PNG or a film.
    enlarged: Option<(usize, usize)>,
}

#[derive(Clone, Debug)]
enum Origin {
    /// A period file, or a PNG that carried one.
    Dump(Box<Dump>),
    Screen(Machine),
    /// A picture that came from no dump, in full colour if it was not indexed. `-m` names the machine it is meant for.
    Image {
        photo: Option<Photo>,
        asked: Option<Mode>,
    },
}

impl Still {
    /// Reads a picture file, or the first frame of a film. It is recognised by its content, then by `name`.
    /// `mode` says how to read the bytes where the file cannot; without it the mode is guessed.
    pub fn load(name: &str, bytes: &[u8], mode: Option<Mode>) -> Result<Self, Error> {
        let hints = Hints { name: name.to_owned(), mode, ..Hints::default() };
        Self::read(bytes, &hints).with_context(|| name.to_owned()).map_err(Error::new)
    }

    /// What a machine shows now.
    pub fn of(machine: &Machine) -> Self {
        Self::new(Format::own(machine.mode()), machine.picture(), Origin::Screen(machine.clone()))
    }

    /// The format that it was read from; for a machine's screen, the one in which that machine saved pictures.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The picture.
    pub fn picture(&self) -> &Picture {
        &self.picture
    }

    /// The machine that shows it. A photograph, a frame of a film or a small sprite has none.
    pub fn machine(&self) -> Option<&Machine> {
        match &self.origin {
            Origin::Dump(dump) => dump.machine.as_ref(),
            Origin::Screen(machine) => Some(machine),
            Origin::Image { .. } => None,
        }
    }

    /// The picture as a file. In the format that it came from, even by way of a PNG, every byte is as it was.
    /// [`Format::Planes`], being four files, is refused.
    pub fn to_bytes(&self, format: Format) -> Result<Vec<u8>, Error> {
        match <[Vec<u8>; 1]>::try_from(self.files(format).map_err(Error::new)?) {
            Ok([only]) => Ok(only),
            Err(_) => Err(Error::new("a screen of four planes is four BSAVE files; save it as raw or png")),
        }
    }

    fn new(format: Format, picture: Picture, origin: Origin) -> Self {
        Self { format, picture, solid: None, origin, enlarged: None }
    }

    fn of_dump(dump: Dump) -> Self {
        Self { solid: dump.mask(), ..Self::new(dump.format, dump.picture.clone(), Origin::Dump(Box::new(dump))) }
    }

    /// A picture that came from no dump, such as a frame of a film.
    pub(crate) fn of_picture(format: Format, picture: Picture, asked: Option<Mode>) -> Self {
        Self::new(format, picture, Origin::Image { photo: None, asked })
    }

    /// Four BSAVE files as the planes of one screen.
    pub(crate) fn of_planes(files: [&[u8]; 4], hints: &Hints) -> Result<Self> {
        Dump::read(Format::Planes, &planes::join(files), hints).map(Self::of_dump)
    }

    pub(crate) fn read(bytes: &[u8], hints: &Hints) -> Result<Self> {
        ensure!(!bytes.is_empty(), "the file is empty");
        let format = detect(&hints.name, bytes, hints.mode).with_context(|| {
            format!("not a picture of a known kind ({} bytes); if it is a raw dump, -m names its machine", bytes.len())
        })?;
        match format {
            Format::Png => Self::read_png(bytes, hints),
            _ if format.is_film() => {
                let first = film::frames(format, std::io::Cursor::new(bytes))?.next().context("it has no frames")??;
                Ok(Self::of_picture(format, first.picture, hints.mode))
            }
            _ => Dump::read(format, bytes, hints).map(Self::of_dump),
        }
    }

    fn read_png(bytes: &[u8], hints: &Hints) -> Result<Self> {
        let image = png::decode(bytes)?;
        let carried = png::own_chunk(bytes).map(Carried::decode).transpose().context("the dump that it carries")?;
        // A picture that was cropped or resized no longer shows that dump.
        if let Some(carried) = carried.filter(|carried| carried.size == image.picture.size()) {
            return Self::restore(&carried, &image, hints);
        }
        let origin = Origin::Image { photo: image.photo, asked: hints.mode };
        Ok(Self { solid: image.solid, ..Self::new(Format::Png, image.picture, origin) })
    }

    /// The carried dump, with whatever was edited in the PNG.
    fn restore(carried: &Carried, image: &png::Decoded, hints: &Hints) -> Result<Self> {
        let original = carried.read(&carried.bytes, hints).context("the dump that it carries")?;
        ensure!(carried.palette.len() == original.picture.palette.len(), "the dump that it carries has other colours");
        let size = original.picture.size();
        let shown = Picture { palette: carried.palette.clone(), ..original.picture.clone() };
        let solid = image.solid.as_ref().map(|solid| resize_mask(solid, image.picture.size(), size));
        let mut pixels = import::seen_as(&image.picture.resized(size), &shown).expect("it was given that size");
        for at in solid.iter().flat_map(|solid| (0..solid.len()).filter(|&at| !solid[at])) {
            pixels[at] = shown.pixels[at];
        }
        let dump = carried.read(&original.repainted(&pixels, solid.as_deref())?, hints)?;
        if let Some(at) = (0..pixels.len()).find(|&at| pixels[at] != dump.picture.pixels[at]) {
            bail!("the pixel at ({}, {}) was edited, but its dump holds no byte for it", at % size.0, at / size.0);
        }
        Ok(Self { format: Format::Png, picture: Picture { pixels, ..shown }, ..Self::of_dump(dump) })
    }

    fn dump(&self) -> Option<&Dump> {
        if let Origin::Dump(dump) = &self.origin { Some(dump) } else { None }
    }

    /// The mode that it is a picture of.
    pub(crate) fn mode(&self) -> Option<Mode> {
        self.dump().map_or_else(|| self.machine().map(Machine::mode), |dump| dump.mode)
    }

    /// Whether its pixel values are those of a screen, rather than an arbitrary numbering of its colours.
    pub(crate) fn is_screen(&self) -> bool {
        !matches!(self.origin, Origin::Image { .. })
    }

    pub(super) fn has_own_indexes(&self) -> bool {
        self.photo().is_none()
    }

    /// Its full colour, if its file was not indexed.
    pub(crate) fn photo(&self) -> Option<&Photo> {
        if let Origin::Image { photo, .. } = &self.origin { photo.as_ref() } else { None }
    }

    /// Why its mode was taken to be what it is, if the file could not say.
    pub(crate) fn guess(&self) -> Option<&str> {
        self.dump()?.guess.as_deref()
    }

    /// What the file says of itself, for `info`.
    pub(crate) fn facts(&self) -> Vec<String> {
        let Some(dump) = self.dump() else { return Vec::new() };
        let carried = (dump.format != self.format).then(|| format!("carries a {}", dump.format.entry().title));
        let tail = (0..dump.bytes.len()).rev().take_while(|&offset| dump.part_at(offset) == Part::Tail).count();
        let tail = (tail > 0).then(|| format!("a tail of {tail} byte{}", if tail == 1 { "" } else { "s" }));
        carried.into_iter().chain(dump.facts.iter().cloned()).chain(tail).collect()
    }

    pub(crate) fn warnings(&self) -> &[String] {
        self.dump().map_or(&[], |dump| &dump.warnings)
    }

    /// What a byte of its file is for, if the file is a dump.
    pub(crate) fn part_at(&self, offset: usize) -> Option<Part> {
        self.dump().filter(|dump| dump.format == self.format).map(|dump| dump.part_at(offset))
    }

    pub(crate) fn drop_mask(&mut self) {
        self.solid = None;
    }

    /// Shows it otherwise. If only the colours differ it is still the same screen; if not, it is only a picture.
    pub(crate) fn show_as(&mut self, picture: Picture) {
        if picture.pixels != self.picture.pixels || picture.palette.len() != self.picture.palette.len() {
            *self = Self::of_picture(self.format, picture, None);
        } else {
            self.picture = picture;
        }
    }

    /// In a PNG or a film, makes the shorter side of each pixel `factor` long.
    pub(crate) fn enlarge(&mut self, factor: usize) -> Result<()> {
        let (width, height) = self.picture.corrected_size(factor);
        crate::limits::check_size(width, height).with_context(|| format!("--scale {factor}"))?;
        self.enlarged = Some((width, height));
        Ok(())
    }

    /// The picture for a PNG or a film.
    pub(crate) fn exported(&self) -> Picture {
        self.enlarged.map_or_else(|| self.picture.clone(), |size| self.picture.resized(size))
    }

    /// Drawn anew on another machine.
    pub(crate) fn redrawn(&self, machine: Machine) -> Self {
        Self::of(&redraw::redraw(machine, &self.picture, self.photo()))
    }

    /// The format to write under a name. `.PIC` was used on the PC too, and by two Atari formats. Period programs used
    /// extensions freely, so a dump keeps its format under that of `read_from`, the file that was read.
    pub(crate) fn format_for(&self, name: &str, read_from: Option<&str>) -> Option<Format> {
        let own = self.dump().map(|dump| dump.format).or(self.mode().map(Format::own));
        let extension = table::extension(name);
        let same_extension = read_from.is_some_and(|from| table::extension(from) == extension);
        match (Format::named(name), own) {
            (Some(named), _) if named == Format::Png || named.is_film() => Some(named),
            (_, Some(Format::Bsave | Format::Planes | Format::Koala)) if extension.as_deref() == Some("pic") => own,
            (named, Some(_)) if same_extension && (named.is_none() || self.dump().is_some()) => own,
            (named, _) => named,
        }
    }

    /// The picture as one file, or as four for a screen of four planes.
    pub(crate) fn files(&self, format: Format) -> Result<Vec<Vec<u8>>> {
        let bytes = match format {
            Format::Png => self.png()?,
            Format::Epson => epson::write(&self.picture),
            _ if format.is_film() => film::of_one_frame(format, &self.exported())?,
            _ => match self.dump_bytes(format)? {
                (Format::Planes, joined) => return Ok(planes::split(&joined)?.into_iter().map(Vec::from).collect()),
                (_, bytes) => bytes,
            },
        };
        Ok(vec![bytes])
    }

    /// The bytes, and their format: BSAVE stands for the four planes too.
    fn dump_bytes(&self, format: Format) -> Result<(Format, Vec<u8>)> {
        let kinds = if format == Format::Bsave { &[Format::Bsave, Format::Planes][..] } else { &[format] };
        if let Some(dump) = self.dump().filter(|dump| kinds.contains(&dump.format)) {
            return Ok((dump.format, dump.bytes.clone()));
        }
        let imported = match self.origin {
            Origin::Image { asked, .. } => Some(import::screen_for(self, format, asked)),
            _ => None,
        };
        let machine = imported.as_ref().map_or(self.machine(), |imported| imported.as_ref().ok());
        let written = kinds.iter().find_map(|&kind| Some((kind, Dump::write(kind, machine?)?)));
        match (written, imported) {
            (Some(written), _) => Ok(written),
            _ if format == Format::Sprite => Ok((format, sprite::write_picture(&self.picture))),
            (_, Some(Err(error))) => Err(error),
            _ => {
                let target =
                    crate::machine::MODES.iter().find(|entry| Dump::write(format, &Machine::new(entry.mode)).is_some());
                let this = self.mode().map_or_else(|| "this picture".to_owned(), |mode| format!("a screen of {mode}"));
                let advice = target.map(|entry| format!("; convert --to {} redraws it for one", entry.name));
                bail!("a {} cannot hold {this}{}", format.entry().title, advice.unwrap_or_default())
            }
        }
    }

    fn png(&self) -> Result<Vec<u8>> {
        let picture = self.exported();
        let solid = self.solid.as_ref().map(|solid| resize_mask(solid, self.picture.size(), picture.size()));
        let own = match &self.origin {
            Origin::Screen(machine) => own_dump(machine),
            _ => None,
        };
        // A screen with a text window shows more than its dump holds.
        let shows = |dump: &&Dump| {
            dump.picture.pixels == self.picture.pixels && dump.picture.palette.len() == picture.palette.len()
        };
        let carried = own.as_ref().or(self.dump()).filter(shows);
        let chunk = carried.map(|dump| Carried::encode(dump, picture.size(), &picture.palette));
        png::encode(&picture, solid.as_deref(), chunk.as_deref())
    }
}

/// The names and bytes of the files in which a machine's owner would have saved its screen.
pub fn own_files(machine: &Machine, stem: &str) -> Result<Vec<(String, Vec<u8>)>> {
    let format = Format::own(machine.mode());
    let extension = format.entry().extensions[0];
    let suffix = match format {
        Format::Sprite => format!(",{extension}"),
        Format::Png | Format::Lcd => format!(".{extension}"),
        _ => format!(".{}", extension.to_uppercase()),
    };
    let bytes = Dump::write(format, machine).map_or_else(|| Still::of(machine).png(), Ok)?;
    if format != Format::Planes {
        return Ok(vec![(format!("{stem}{suffix}"), bytes)]);
    }
    let planes = planes::split(&bytes)?.into_iter().enumerate();
    Ok(planes.map(|(plane, file)| (format!("{stem}P{plane}{suffix}"), file.to_vec())).collect())
}

/// A screen as the dump that its machine would save.
fn own_dump(machine: &Machine) -> Option<Dump> {
    let (mode, format) = (machine.mode(), Format::own(machine.mode()));
    Dump::read(format, &Dump::write(format, machine)?, &Hints { mode: Some(mode), ..Hints::default() }).ok()
}

fn resize_mask(solid: &[bool], from: (usize, usize), to: (usize, usize)) -> Vec<bool> {
    let mask = Picture::from_fn(from, Vec::new(), crate::picture::Aspect::SQUARE, |x, y| solid[y * from.0 + x].into());
    mask.resized(to).pixels.iter().map(|&bit| bit != 0).collect()
}
