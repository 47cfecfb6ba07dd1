//! Where results go.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::{Format, Result};

use super::arguments::{Column, Output};
use super::place::{Place, folder};

const BUFFER: usize = 1 << 16;

pub fn refusal(message: String) -> crate::Error {
    io::Error::new(io::ErrorKind::InvalidInput, message).into()
}

fn cannot_write(path: &Path, cause: &dyn Display) -> crate::Error {
    refusal(format!("cannot write {}: {cause}", path.display()))
}

/// Standard output or a file, with the format to write.
pub struct Destination {
    pub format: Format,
    pub path: Option<PathBuf>,
}

impl Destination {
    /// Refuses, before any work is done, a file that is one of the `inputs`, is read-only, or whose format is unknown.
    pub fn new(output: &Output, default: Format, inputs: &[&Path]) -> Result<Self> {
        let path = output.output.clone().filter(|path| path != Path::new("-"));
        let real = path.as_ref().and_then(|file| file.canonicalize().ok());
        // Standard input may be redirected from the very file.
        let resolved =
            |input: &&Path| if *input == Path::new("-") { Path::new("/dev/stdin") } else { input }.canonicalize().ok();
        if let Some(file) =
            real.as_ref().filter(|file| file.is_file() && inputs.iter().any(|input| resolved(input) == real))
        {
            return Err(refusal(format!(
                "{} is the input, and will not be overwritten: choose another file",
                file.display()
            )));
        }
        path.iter().try_for_each(|file| Place::of(file).map(drop).map_err(|e| cannot_write(file, &e)))?;
        let format = match (output.format, path.as_ref().filter(|file| file.extension().is_some())) {
            (Some(format), _) => format,
            (None, None) => {
                if output.standalone || output.align.is_some() {
                    Format::Latex
                } else {
                    default
                }
            }
            (None, Some(file)) => Format::of_path(file).ok_or_else(|| {
                refusal(format!(
                    "the ending of {} names no format: add `--format`, or use an ending such as .txt",
                    file.display()
                ))
            })?,
        };
        let format = match (format, output.align) {
            (Format::Latex, Some(Column::Narrow)) => Format::Align,
            (Format::Latex, Some(Column::Wide)) => Format::AlignWide,
            (Format::LatexDocument, Some(_)) => Format::AlignDocument,
            (_, Some(_)) => return Err(refusal(format!("`--align` is for LaTeX, and the format is {format}"))),
            (_, None) => format,
        };
        let format = match (format, output.standalone) {
            (Format::Latex | Format::LatexDocument, true) => Format::LatexDocument,
            (Format::Align | Format::AlignWide | Format::AlignDocument, true) => Format::AlignDocument,
            (_, true) => return Err(refusal(format!("`--standalone` is for LaTeX, and the format is {format}"))),
            (_, false) => format,
        };
        Ok(Self { format, path })
    }

    /// Calls `write`. A file appears only when it is whole.
    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let buffered = |sink: &mut dyn Write| {
            let mut out = BufWriter::with_capacity(BUFFER, sink);
            write(&mut out)?;
            Ok(out.flush()?)
        };
        super::terminal::clear_progress();
        let Some(path) = &self.path else { return buffered(&mut io::stdout().lock()) };
        let failed = |error: &dyn Display| cannot_write(path, error);
        let named = |error: crate::Error| if error.io_kind().is_some() { failed(&error.message()) } else { error };
        let target = match Place::of(path).map_err(|e| failed(&e))? {
            Place::StandardOutput => return buffered(&mut io::stdout().lock()),
            Place::StandardError => return buffered(&mut io::stderr()),
            Place::Stream(stream) => {
                return buffered(&mut File::options().append(true).open(stream).map_err(|e| failed(&e))?)
                    .map_err(named);
            }
            Place::File(target) => target,
        };
        let (existing, create) = (target.metadata().ok(), super::shutdown::create_scratch);
        let scratch = tempfile::Builder::new().prefix(".homotopia-").make_in(folder(&target), create);
        let mut file = scratch.map_err(|e| failed(&e.kind()))?;
        existing.map(|metadata| file.as_file().set_permissions(metadata.permissions())).transpose()?;
        buffered(file.as_file_mut()).map_err(named)?;
        file.persist(target).map(drop).map_err(|e| failed(&e.error))
    }
}
