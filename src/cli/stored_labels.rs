//! A labels file that is to be changed: how it is stored, and that nobody else changes it meanwhile.

use std::path::{Path, PathBuf};

use super::args::Args;
use super::files::read_file;
use super::io_error;
use super::labels::{default_labels, labels_files};
use super::output::write_if;
use super::plan::{Task, is_image};
use crate::diagnostic::{Diagnostic, Error, ErrorKind, Log, Source};
use crate::host::Input;
use crate::read::{Language, Storage, decode_stored, edit};

pub(super) struct StoredLabels {
    pub path: PathBuf,
    /// A header alone, if there is no file yet.
    pub source: Source,
    /// That whose columns take the texts. A language's own file has them in the usual ones.
    pub language: Option<Language>,
    storage: Storage,
    pub on_disk: Option<Vec<u8>>,
}

impl StoredLabels {
    /// The one file that is ever written for this figure.
    pub fn read(args: &Args, task: &Task) -> Result<Self, Error> {
        let figure = task.input.as_deref().unwrap_or(Path::new(""));
        let beside = |language| labels_files(figure, language).find(|path| path.is_file());
        let [path, usual] = [task.language.as_ref(), None]
            .map(|language| args.labels.clone().or_else(|| beside(language)).unwrap_or_else(|| default_labels(figure)));
        let language = task.language.clone().filter(|_| path == usual);
        Ok(Self { language, ..Self::at(path, figure)? })
    }

    pub fn at(path: PathBuf, figure: &Path) -> Result<Self, Error> {
        check_writable(&path)?;
        let (on_disk, mut log) = (read_if_there(&path)?, Log::default());
        let empty = || edit::empty_file(is_image(figure)).into_bytes();
        let bytes = on_disk.clone().filter(|bytes| !bytes.trim_ascii().is_empty()).unwrap_or_else(empty);
        let (source, storage) = decode_stored(&Input { name: path.display().to_string(), bytes }, &mut log)
            .ok_or_else(|| log.fail(ErrorKind::BadInput))?;
        Ok(Self { path, source, language: None, storage, on_disk })
    }

    pub fn encode(&self, text: &str) -> Result<Vec<u8>, Diagnostic> {
        match self.storage.lacks(text) {
            None => Ok(self.storage.encode(text)),
            Some(character) => {
                Err(Diagnostic::error(format!("{} is in Windows-1252, which has no {character}", self.path.display()))
                    .hint("save it as \"CSV UTF-8\", and try again"))
            }
        }
    }

    /// False if the file has changed since it was read. It is then left as it is.
    pub fn replace(&self, bytes: &[u8]) -> Result<bool, Diagnostic> {
        write_if(&self.path, bytes, || read_if_there(&self.path).is_ok_and(|now| now == self.on_disk))
    }
}

/// A new file would replace it whatever its permissions.
pub(super) fn check_writable(path: &Path) -> Result<(), Diagnostic> {
    if path.metadata().is_ok_and(|about| about.permissions().readonly()) {
        return Err(Diagnostic::error(format!("{} is read-only", path.display())).hint("allow writing to it"));
    }
    Ok(())
}

fn read_if_there(path: &Path) -> Result<Option<Vec<u8>>, Diagnostic> {
    match read_file(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(None),
        read => read.map(Some).map_err(|error| io_error("read", path, &error)),
    }
}
