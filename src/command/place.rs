//! What the path of an output file leads to.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// The folder that `path` lies in.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether `path` names an open descriptor, as /dev/fd/1 does. What that leads to was opened by someone else, perhaps
/// for appending.
fn is_descriptor(path: &Path) -> bool {
    let holds_descriptors =
        |folder: PathBuf| folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd");
    folder(path).canonicalize().is_ok_and(holds_descriptors)
}

/// Where output goes.
pub enum Place {
    /// To the standard output.
    StandardOutput,
    /// To the standard error.
    StandardError,
    /// To the end of a device, a pipe or another descriptor, which cannot be replaced.
    Stream(PathBuf),
    /// To a file, which need not exist yet.
    File(PathBuf),
}

impl Place {
    /// Follows the links from `path`, even to a file that does not exist. Refuses a file that may not be written.
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            if is_descriptor(&path) {
                let is_own = |number: &str| {
                    path.ends_with(number)
                        && folder(&path).canonicalize().ok() == Path::new("/dev/fd").canonicalize().ok()
                };
                return Ok(match (is_own("1"), is_own("2")) {
                    (true, _) => Self::StandardOutput,
                    (_, true) => Self::StandardError,
                    _ => Self::Stream(path),
                });
            }
            match path.read_link() {
                Ok(target) => path = folder(&path).join(target),
                Err(_) => return Self::past_links(path),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }

    fn past_links(path: PathBuf) -> io::Result<Self> {
        let Ok(metadata) = path.metadata() else { return Ok(Self::File(path)) };
        if !metadata.is_file() {
            return Ok(Self::Stream(path));
        }
        // Renaming over a file asks only for the right to its folder.
        if metadata.permissions().readonly() {
            return Err(io::Error::other("it is read-only"));
        }
        File::options().append(true).open(&path)?;
        Ok(Self::File(path))
    }
}
