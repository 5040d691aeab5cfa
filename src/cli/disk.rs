//! `disk`: list, extract, create and add.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{Args, Subcommand};

use super::Status;
use crate::format::disk::{self, Container, Existing, File, Full, Image};
use crate::host::files;
use crate::host::terminal::{note, say, say_json};

/// List, extract, create and add to Atari and PC disk images
#[derive(Args)]
#[command(after_help = "Examples:\n  retrofrac disk list ANTIC.ATR\n  retrofrac disk create MOVIE.IMG JULIA*.SCN")]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Show the files on a disk
    #[command(after_help = "Example:\n  retrofrac disk list ANTIC.ATR")]
    List {
        /// An ATR, XFD or FAT12 image
        image: PathBuf,
        /// Answer in JSON
        #[arg(long)]
        json: bool,
    },
    /// Copy files out of a disk
    #[command(after_help = "Example:\n  retrofrac disk extract ANTIC.ATR --dir antic")]
    Extract {
        /// An ATR, XFD or FAT12 image
        image: PathBuf,
        /// The files to copy [default: all]
        #[arg(value_name = "NAME")]
        names: Vec<String>,
        /// The folder to put them in, made if it is missing
        #[arg(long, default_value = ".")]
        dir: PathBuf,
    },
    /// Make a new disk with these files on it
    #[command(after_help = "Examples:\n  retrofrac disk create CHAOS.ATR GASKET.PIC\n  \
                            retrofrac disk create MOVIE.IMG --size 1440 JULIA*.SCN")]
    Create {
        /// Its extension chooses the kind: .atr or .xfd for Atari DOS 2, .img for FAT12
        image: PathBuf,
        /// The files to put on it
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Atari: 90, 130 or 180. PC: 160, 180, 320, 360, 720, 1200 or 1440 [default: the first common size that fits]
        #[arg(long, value_name = "KB")]
        size: Option<usize>,
        /// Replace the image if it exists
        #[arg(long)]
        force: bool,
    },
    /// Put more files on a disk
    #[command(after_help = "Example:\n  retrofrac disk add CHAOS.ATR PENTAGON.PIC")]
    Add {
        /// An ATR, XFD or FAT12 image
        image: PathBuf,
        /// The files to put on it
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Replace files of the same names
        #[arg(long)]
        force: bool,
    },
}

impl Arguments {
    pub fn execute(self) -> Result<Status> {
        match self.action {
            Action::List { image, json } => list(&open(&image)?, json)?,
            Action::Extract { image, names, dir } => return extract(&image, &names, &dir),
            Action::Create { image, files, size, force } => {
                ensure!(
                    force || !image.is_file(),
                    "{}: it exists; use `disk add`, or --force to replace it",
                    image.display()
                );
                let new = create(&files::file_name(&image), &read_all(&files)?, size);
                save(&image, &new.with_context(|| image.display().to_string())?)?;
            }
            Action::Add { image, files, force } => {
                let existing = if force { Existing::Replace } else { Existing::Refuse };
                let new = disk::add(&files::read(&image)?, &files::file_name(&image), &read_all(&files)?, existing);
                save(&image, &new.with_context(|| format!("{} is unchanged", image.display()))?)?;
            }
        }
        Ok(Status::Success)
    }
}

fn open(path: &Path) -> Result<Image> {
    mount(path, &files::read(path)?)
}

fn mount(path: &Path, bytes: &[u8]) -> Result<Image> {
    let image = Image::read(bytes, &files::file_name(path));
    image.and_then(|image| image.context(disk::NOT_AN_IMAGE)).with_context(|| path.display().to_string())
}

fn summary(image: &Image) -> String {
    let count = image.files.len();
    format!("{}, {count} file{}, {} bytes free", image.kind, if count == 1 { "" } else { "s" }, image.free_bytes)
}

fn list(image: &Image, json: bool) -> Result<()> {
    if json {
        return say_json(&super::info::disk(image).into());
    }
    let width = image.files.iter().map(|file| file.name.chars().count()).max().unwrap_or(0);
    for File { name, size, locked, content } in &image.files {
        let remark = match content {
            Err(cause) => format!("  unreadable: {cause}"),
            Ok(_) => (if *locked { "  locked" } else { "" }).to_owned(),
        };
        say(format_args!("{name:width$} {size:8}{remark}"))?;
    }
    say(summary(image))
}

/// Goes on past a damaged file, so that what can be saved is.
fn extract(path: &Path, names: &[String], folder: &Path) -> Result<Status> {
    let image = open(path)?;
    let named: Result<Vec<&File>> = names.iter().map(|name| image.entry(name)).collect();
    let chosen =
        if names.is_empty() { image.files.iter().collect() } else { named.context(path.display().to_string())? };
    files::make_folder(folder)?;
    let mut written = 0;
    for file in &chosen {
        match &file.content {
            Ok(content) => {
                write_inside(folder, Path::new(&file.name), content)?;
                written += 1;
            }
            Err(cause) => note(format_args!("{}: {} was left out: {cause}", path.display(), file.name)),
        }
    }
    note(format_args!("{written} of {} files extracted to {}", chosen.len(), folder.display()));
    Ok(if written == chosen.len() { Status::Success } else { Status::Trouble })
}

/// A name from a disk must not choose where a file goes, even by way of a link that is in the folder already.
fn write_inside(folder: &Path, name: &Path, content: &[u8]) -> Result<()> {
    for part in name.ancestors().filter(|part| part.file_name().is_some()).map(|part| folder.join(part)) {
        ensure!(!part.is_symlink(), "{}: it is a link, and nothing is extracted through one", part.display());
    }
    files::make_folder(&folder.join(name.parent().unwrap_or(Path::new(""))))?;
    files::write(&folder.join(name), content)
}

fn read_all(paths: &[PathBuf]) -> Result<Vec<(String, Vec<u8>)>> {
    paths.iter().map(|path| Ok((files::file_name(path), files::read(path)?))).collect()
}

fn create(name: &str, contents: &[(String, Vec<u8>)], size: Option<usize>) -> Result<Vec<u8>> {
    let container =
        Container::named(name).context("end the name in .atr or .xfd for an Atari disk, or .img for a PC's")?;
    let fill = |kilobytes: &usize| disk::add(&container.blank(*kilobytes)?, name, contents, Existing::Refuse);
    let sizes = if size.is_some() { size.as_slice() } else { container.usual_sizes_kb() };
    let (largest, smaller) = sizes.split_last().expect("there is a size");
    let fits = |attempt: &Result<Vec<u8>>| !attempt.as_ref().is_err_and(|error| error.is::<Full>());
    smaller.iter().map(fill).find(fits).unwrap_or_else(|| fill(largest))
}

fn save(path: &Path, bytes: &[u8]) -> Result<()> {
    let image = mount(path, bytes)?;
    files::write(path, bytes)?;
    note(format_args!("{}: {}", path.display(), summary(&image)));
    Ok(())
}
