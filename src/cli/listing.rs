//! Lists the files of the sources, or of what ships.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::files::{folder_of, resolved};
use super::io_error;
use crate::diagnostic::Log;

#[derive(Default)]
pub(super) struct Listing {
    pub files: BTreeSet<PathBuf>,
    /// Those in hidden folders, which are mostly tools' own.
    hidden: BTreeSet<PathBuf>,
}

impl Listing {
    /// A folder gives all that is in it but `left_out`, and a file its [`family`].
    pub fn of(inputs: &[PathBuf], left_out: Option<&Path>, log: &mut Log) -> Self {
        let (mut listing, left_out) = (Self::default(), left_out.map(resolved));
        let (folders, files): (Vec<&PathBuf>, Vec<_>) = inputs.iter().partition(|input| input.is_dir());
        let is_foreign = |folder: &DirEntry| {
            folder.file_name() == "node_modules" || left_out.as_ref().is_some_and(|it| *it == resolved(folder.path()))
        };
        folders.iter().for_each(|folder| listing.walk(folder, &is_foreign, log));
        for file in files.into_iter().filter(|file| !listing.files.contains(*file)).collect::<Vec<_>>() {
            match file.metadata() {
                Ok(_) => listing.files.extend(family(file)),
                Err(error) => log.add(io_error("read", file, &error)),
            }
        }
        listing
    }

    /// All that a server would give out, through links too.
    pub fn shipped(folder: &Path, log: &mut Log) -> Self {
        let mut listing = Self::default();
        listing.walk(folder, &|_| false, log);
        listing
    }

    fn walk(&mut self, top: &Path, is_foreign: &dyn Fn(&DirEntry) -> bool, log: &mut Log) {
        let is_wanted = |it: &DirEntry| {
            it.depth() == 0 || !it.file_type().is_dir() || !(it.file_name() == ".git" || is_foreign(it))
        };
        for entry in WalkDir::new(top).follow_links(true).into_iter().filter_entry(is_wanted) {
            match entry {
                Ok(entry) if entry.file_type().is_file() => {
                    let mut own_parts = entry.path().iter().rev().take(entry.depth());
                    if own_parts.any(|part| part.as_encoded_bytes().starts_with(b".")) {
                        self.hidden.insert(entry.path().into());
                    }
                    self.files.insert(entry.path().into());
                }
                Ok(_) => {}
                // A link that leads nowhere, or in a circle, hides nothing.
                Err(error) if error.io_error().is_none_or(|it| it.kind() == ErrorKind::NotFound) => {}
                Err(error) => {
                    let path = error.path().unwrap_or(top).to_owned();
                    log.add(io_error("read", &path, &error.into()));
                }
            }
        }
    }

    pub fn is_hidden(&self, path: &Path) -> bool {
        self.hidden.contains(path)
    }

    /// Those that have this path but for their extension.
    pub fn named<'a>(&'a self, stem: &'a Path) -> impl Iterator<Item = &'a PathBuf> {
        let begins = |it: &&PathBuf| it.as_os_str().as_encoded_bytes().starts_with(stem.as_os_str().as_encoded_bytes());
        self.files.range(stem.to_owned()..).take_while(begins).filter(move |path| path.with_extension("") == stem)
    }
}

/// The files in its folder whose names are the same up to the first dot.
pub(super) fn family(file: &Path) -> impl Iterator<Item = PathBuf> {
    let all = folder_of(file).read_dir().into_iter().flatten().flatten().map(|it| file.with_file_name(it.file_name()));
    all.filter(|path| path.file_prefix() == file.file_prefix() && path.is_file())
}
