//! Writes files so that each is whole: the old one, or the new.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::files::{folder_of, links, resolved};
use super::interrupt;
use super::io_error;
use crate::diagnostic::Diagnostic;

/// A file to write; `None` is standard output.
pub(super) struct Output {
    pub path: Option<PathBuf>,
    pub bytes: Vec<u8>,
}

impl Output {
    pub fn new(path: Option<&Path>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { path: path.filter(|path| *path != Path::new("-")).map(Path::to_owned), bytes: bytes.into() }
    }

    pub fn is_current(&self) -> bool {
        let same_size = |path: &&PathBuf| {
            !is_stream(path) && path.metadata().is_ok_and(|about| about.len() == self.bytes.len() as u64)
        };
        self.path
            .as_ref()
            .filter(same_size)
            .is_some_and(|path| std::fs::read(path).is_ok_and(|bytes| bytes == self.bytes))
    }
}

/// A device, a pipe, or a file that is already open, as `/dev/stdout` may be. None of these can be replaced.
fn is_stream(path: &Path) -> bool {
    let is_descriptor = |link: PathBuf| {
        let folder = folder_of(&link).canonicalize().unwrap_or_default();
        folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
    };
    path.metadata().is_ok_and(|about| !about.is_file()) || links(path).any(is_descriptor)
}

/// A reader such as `head` leaves when it has seen enough.
fn unless_left(error: io::Error) -> io::Result<()> {
    if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) }
}

pub(super) fn to_stdout(bytes: &[u8]) -> Result<(), Diagnostic> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).or_else(unless_left).map_err(|error| {
        Diagnostic::error(format!("cannot write to standard output: {error}")).hint("name a file with -o")
    })
}

/// Writes the outputs whose bytes change, and says whether any did. All are staged before the first
/// is put in place. `precious` ones replace an author's own file, and must reach the disk first.
pub(super) fn write_all(outputs: &[Output], precious: bool) -> Result<bool, Diagnostic> {
    let (mut staged, mut streams) = (Vec::new(), Vec::new());
    for output in outputs.iter().filter(|output| !output.is_current()) {
        match output.path.as_ref().filter(|path| !is_stream(path)) {
            Some(path) => staged
                .push((stage(path, &output.bytes, precious).map_err(|error| io_error("write", path, &error))?, path)),
            None => streams.push(output),
        }
    }
    let changed = !staged.is_empty() || !streams.is_empty();
    for Output { path, bytes } in streams {
        match path {
            Some(path) => {
                let written = std::fs::File::options().append(true).open(path).and_then(|mut it| it.write_all(bytes));
                written.or_else(unless_left).map_err(|error| io_error("write", path, &error))?;
            }
            None => to_stdout(bytes)?,
        }
    }
    let mut unfinished = interrupt::staged();
    for (file, path) in staged {
        unfinished.remove(file.path());
        file.persist(resolved(path)).map_err(|error| io_error("write", path, &error.error))?;
    }
    Ok(changed)
}

/// Replaces an author's own file, unless at the last moment it `is_as_it_was` no longer.
pub(super) fn write_if(path: &Path, bytes: &[u8], is_as_it_was: impl Fn() -> bool) -> Result<bool, Diagnostic> {
    let file = stage(path, bytes, true).map_err(|error| io_error("write", path, &error))?;
    let mut unfinished = interrupt::staged();
    unfinished.remove(file.path());
    let persisted = is_as_it_was().then(|| file.persist(resolved(path))).transpose();
    persisted.map(|file| file.is_some()).map_err(|error| io_error("write", path, &error.error))
}

fn stage(path: &Path, bytes: &[u8], precious: bool) -> io::Result<NamedTempFile> {
    // Through a link, the file that it points to is the one to replace.
    let target = resolved(path);
    std::fs::create_dir_all(folder_of(&target))?;
    interrupt::exit_on_interrupt(interrupt::INTERRUPTED);
    let mut unfinished = interrupt::staged();
    let mut file = tempfile::Builder::new()
        .prefix(".annotate-")
        .suffix(".tmp")
        .make_in(folder_of(&target), |path| std::fs::File::create_new(path))?;
    unfinished.insert(file.path().to_owned());
    drop(unfinished);
    file.write_all(bytes)?;
    if let Ok(about) = target.metadata() {
        file.as_file().set_permissions(about.permissions())?;
    }
    if precious {
        file.as_file().sync_all()?;
    }
    Ok(file)
}
