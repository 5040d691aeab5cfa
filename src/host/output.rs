//! `-o`: one picture, numbered pictures, or a film.

use std::io::BufWriter;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::files::{self, Draft};
use super::spool::Spool;
use super::terminal;
use crate::format::{Format, Still, film};
use crate::machine::monitor::Look;

/// The frame rate of a film, if neither the user nor its source gives one.
pub const USUAL_FRAMES_A_SECOND: f64 = 10.0;

/// How pictures are written.
#[derive(Clone, Debug, Default)]
pub struct Export {
    /// `--format`.
    pub format: Option<Format>,
    pub look: Look,
    /// `--scale`.
    pub scale: Option<usize>,
    /// `--fps`.
    pub frames_a_second: Option<f64>,
    pub bounce: bool,
}

impl Export {
    fn dress(&self, still: &mut Still) -> Result<()> {
        still.show_as(self.look.apply(still.picture().clone(), still.mode()));
        self.scale.map_or(Ok(()), |factor| still.enlarge(factor))
    }

    /// Writes one picture, and gives the paths of its files. `read_from` is the name of the file that it came from.
    pub fn write(&self, mut still: Still, path: &Path, read_from: Option<&str>) -> Result<Vec<PathBuf>> {
        let format = self.format.or_else(|| still.format_for(&files::file_name(path), read_from));
        let format = format.with_context(|| unknown_format(path))?;
        if format == Format::Png || format.is_film() {
            self.dress(&mut still)?;
        }
        let contents = still.files(format).with_context(|| path.display().to_string())?;
        let paths = match contents.len() {
            1 => vec![path.to_owned()],
            planes => (0..planes).map(|plane| with_suffix(path, &format!("P{plane}"))).collect(),
        };
        // All are drafted before any takes its place.
        let drafts = paths.iter().zip(&contents).map(|(path, bytes)| Draft::holding(path, bytes));
        drafts.collect::<Result<Vec<Draft>>>()?.into_iter().try_for_each(Draft::commit)?;
        Ok(paths)
    }
}

fn unknown_format(path: &Path) -> String {
    format!("{}: its extension names no format; use one such as .png, .scn or .pic, or --format", path.display())
}

/// A path with something added before its extension.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let name = files::file_name(path);
    let (stem, extension) = name.split_at(name.rfind(['.', ',']).unwrap_or(name.len()));
    path.with_file_name(format!("{stem}{suffix}{extension}"))
}

/// A path whose `%d` or `%03d` is replaced by a number; `None` if it has neither.
pub fn numbered(pattern: &Path, number: usize) -> Option<PathBuf> {
    let name = files::file_name(pattern);
    name.match_indices('%').find_map(|(at, _)| {
        let (width, rest) = name[at + 1..].split_once('d')?;
        let width = if width.is_empty() { 0 } else { usize::from(width.parse::<u8>().ok()?) };
        Some(pattern.with_file_name(format!("{}{number:0width$}{rest}", &name[..at])))
    })
}

/// A film on its way to a file.
struct Filming {
    draft: Draft,
    writer: film::Writer<'static>,
    /// The frames so far, for `--bounce`.
    spool: Option<Spool>,
    /// Whether the user has been told that frames are being resized.
    warned: bool,
}

enum Target {
    Single(Option<Still>),
    Numbered,
    Film(Format, Option<Filming>),
}

/// Takes pictures one at a time, and writes what `-o` asks for.
pub struct Recorder {
    path: PathBuf,
    pub export: Export,
    /// The number of the next picture.
    pub number: usize,
    /// The name of the file that the pictures come from.
    pub read_from: Option<String>,
    target: Target,
}

impl Recorder {
    /// Refuses a name that gives no format, or a folder that is not there, before any work is done.
    /// Numbered files get their folder made.
    pub fn new(path: &Path, export: Export, read_from: Option<&str>) -> Result<Self> {
        let extension = |name: &str| Path::new(name).extension().map(|extension| extension.to_ascii_lowercase());
        let name = files::file_name(path);
        let target = match export.format.or(Format::named(&name)) {
            None if read_from.is_none_or(|from| extension(from) != extension(&name)) => bail!(unknown_format(path)),
            _ if numbered(path, 1).is_some() => Target::Numbered,
            Some(format) if format.is_film() => Target::Film(format, None),
            _ => Target::Single(None),
        };
        match (path.parent().filter(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()), &target) {
            (Some(folder), Target::Numbered) => files::make_folder(folder)?,
            (Some(_), _) => bail!("{}: cannot write it: its folder does not exist", path.display()),
            (None, _) => {}
        }
        Ok(Self { path: path.to_owned(), export, number: 1, read_from: read_from.map(str::to_owned), target })
    }

    /// Whether it keeps every picture rather than only the last.
    pub fn takes_many(&self) -> bool {
        !matches!(self.target, Target::Single(_))
    }

    pub fn push(&mut self, mut still: Still) -> Result<()> {
        match &mut self.target {
            Target::Single(last) => *last = Some(still),
            Target::Numbered => {
                let path = numbered(&self.path, self.number).expect("the target was chosen by the pattern");
                self.export.write(still, &path, self.read_from.as_deref())?;
            }
            Target::Film(format, filming) => {
                self.export.dress(&mut still)?;
                film_frame(filming, *format, &still, &self.path, &self.export)
                    .with_context(|| self.path.display().to_string())?;
            }
        }
        self.number += 1;
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        match self.target {
            Target::Single(Some(still)) => {
                let paths = self.export.write(still, &self.path, self.read_from.as_deref())?;
                if let [first, .., last] = &paths[..] {
                    terminal::note(format_args!("The four planes are in {} to {}.", first.display(), last.display()));
                }
                Ok(())
            }
            Target::Film(_, Some(Filming { draft, writer, spool, .. })) => {
                end_film(writer, spool).with_context(|| self.path.display().to_string())?;
                draft.commit()
            }
            Target::Numbered if self.number > 1 => Ok(()),
            _ => bail!("{}: there is no picture to write", self.path.display()),
        }
    }
}

fn film_frame(
    filming: &mut Option<Filming>,
    format: Format,
    still: &Still,
    path: &Path,
    export: &Export,
) -> Result<()> {
    let picture = still.exported();
    let filming = if let Some(filming) = filming {
        filming.writer.push(&picture)?;
        filming
    } else {
        let (draft, rate) = (Draft::new(path)?, export.frames_a_second.unwrap_or(USUAL_FRAMES_A_SECOND));
        let writer = film::Writer::new(format, BufWriter::new(draft.handle()?), &picture, rate)?;
        filming.insert(Filming { draft, writer, spool: export.bounce.then(Spool::new).transpose()?, warned: false })
    };
    let ((width, height), (across, down)) = (picture.size(), filming.writer.size());
    if (width, height) != (across, down) && !std::mem::replace(&mut filming.warned, true) {
        terminal::note(format_args!(
            "{}: frames of {width}x{height} are fitted to its {across}x{down}.",
            path.display()
        ));
    }
    filming.spool.as_mut().map_or(Ok(()), |spool| spool.push(&picture))
}

/// Adds the way back, without the two end frames, which the loop already shows.
fn end_film(mut writer: film::Writer, spool: Option<Spool>) -> Result<()> {
    if let Some(mut spool) = spool {
        (1..spool.len() - 1).rev().try_for_each(|number| writer.push(&spool.get(number)?))?;
    }
    writer.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_are_numbered() {
        let name = |pattern: &str| numbered(Path::new(pattern), 7);
        assert_eq!(name("out/f%d.png"), Some("out/f7.png".into()));
        assert_eq!(name("100% f%03d.png"), Some("100% f007.png".into()));
        assert_eq!(name("50%red.png"), None);
    }
}
