//! Finds and reads a figure's files, and remembers which it looked at.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Instant, SystemTime};

use super::io_error;
use crate::diagnostic::Diagnostic;
use crate::host::{Host, Input};
use crate::limits;

const CONFIG: &str = "annotate.toml";
/// A folder with one of these is the top of a project.
const PROJECT_MARKS: [&str; 5] = [CONFIG, ".git", "book.toml", "mkdocs.yml", "hugo.toml"];

/// A file that a result depends on, as it was when it was read. One that was missing counts too.
#[derive(Clone, Debug)]
pub(super) struct Seen {
    pub path: PathBuf,
    pub stamp: Option<(u64, SystemTime)>,
    /// Taken only for watching and for the cache.
    pub digest: Option<u128>,
}

pub(super) fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    path.metadata()
        .ok()
        .filter(|about| about.is_file())
        .map(|about| (about.len(), about.modified().unwrap_or(SystemTime::UNIX_EPOCH)))
}

pub(super) fn digest(bytes: &[u8]) -> u128 {
    xxhash_rust::xxh3::xxh3_128(bytes)
}

/// Reads one byte past the limit at most, so that the limit's own message is the one given.
pub(super) fn read_limited(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity((expected as usize).min(limits::BYTES) + 1);
    reader.take(limits::BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(super) fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    read_limited(std::fs::File::open(path)?, stamp(path).map_or(0, |stamp| stamp.0))
}

pub(super) fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|own| known.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The path, and each that it leads to as a link.
pub(super) fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    const LONGEST_CHAIN: usize = 40;
    let next = |link: &PathBuf| Some(folder_of(link).join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(LONGEST_CHAIN)
}

/// The absolute path with its links resolved as far as it exists.
pub(super) fn resolved(path: &Path) -> PathBuf {
    // A link to nothing yet still says where the file is to be.
    let path = links(path).last().unwrap_or_else(|| path.to_owned());
    let absolute = std::path::absolute(&path).unwrap_or(path);
    let existing = absolute
        .ancestors()
        .find_map(|ancestor| Some((ancestor.canonicalize().ok()?, absolute.strip_prefix(ancestor).ok()?)));
    let Some((mut path, rest)) = existing else { return absolute };
    for component in rest.components() {
        if component == Component::ParentDir { _ = path.pop() } else { path.push(component) }
    }
    path
}

/// The path that a relative address names, or `None` for any other kind of address.
pub(super) fn relative_path(href: &str) -> Option<PathBuf> {
    let address = href.split(['?', '#']).next().unwrap_or("");
    let has_scheme = address.split('/').next().is_some_and(|head| head.contains(':'));
    let path = PathBuf::from(&*percent_encoding::percent_decode_str(address).decode_utf8_lossy());
    (!address.is_empty() && !has_scheme && !path.has_root()).then_some(path)
}

/// The top of the project that holds an absolute path.
pub(super) fn project_of(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| PROJECT_MARKS.iter().any(|mark| folder.join(mark).exists()))
}

pub(super) struct Files<'a> {
    /// The figure's folder.
    folder: PathBuf,
    /// A folder that the user named, which counts as part of the project.
    tree: Option<&'a Path>,
    takes_digests: bool,
    /// Whether a font was looked for among those that are installed.
    pub searches_fonts: AtomicBool,
    /// A file that is read as if it held these bytes already.
    pub pending: Option<(&'a Path, &'a [u8])>,
    seen: Mutex<Vec<Seen>>,
    stages: Mutex<Vec<(&'static str, Instant)>>,
    progress: &'a (dyn Fn(f64) + Sync),
}

impl<'a> Files<'a> {
    pub fn new(
        figure: Option<&Path>,
        tree: Option<&'a Path>,
        takes_digests: bool,
        progress: &'a (dyn Fn(f64) + Sync),
    ) -> Self {
        let folder = figure.map_or(Path::new("."), folder_of).to_owned();
        Self {
            folder,
            tree,
            takes_digests,
            searches_fonts: AtomicBool::new(false),
            pending: None,
            seen: Mutex::default(),
            stages: Mutex::new(vec![("", Instant::now())]),
            progress,
        }
    }

    fn note(&self, seen: Seen) {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner).push(seen);
    }

    fn read_bytes(&self, path: &Path) -> io::Result<Vec<u8>> {
        // The stamp comes first: a save during the reading then shows as a change.
        let pending = self.pending.filter(|pending| pending.0 == path);
        let (stamp, bytes) = (stamp(path), pending.map_or_else(|| read_file(path), |pending| Ok(pending.1.to_vec())));
        self.note(Seen {
            path: path.to_owned(),
            stamp,
            digest: bytes.as_deref().ok().filter(|_| self.takes_digests).map(digest),
        });
        bytes
    }

    pub fn read(&self, path: &Path) -> Result<Input, Diagnostic> {
        let bytes = self.read_bytes(path).map_err(|error| io_error("read", path, &error))?;
        Ok(Input { name: path.display().to_string(), bytes })
    }

    pub fn first_of(&self, paths: impl IntoIterator<Item = PathBuf>) -> Option<PathBuf> {
        paths.into_iter().find(|path| {
            let exists = path.is_file() || self.pending.is_some_and(|pending| pending.0 == path);
            (!exists).then(|| self.note(Seen { path: path.clone(), stamp: None, digest: None }));
            exists
        })
    }

    /// The nearest `annotate.toml` upward, and its folder.
    pub fn config(&self) -> Result<Option<(Input, PathBuf)>, Diagnostic> {
        let here = resolved(Path::new("."));
        let short = |path: PathBuf| path.strip_prefix(&here).map_or_else(|_| path.clone(), Path::to_owned);
        let Some(path) = self.first_of(resolved(&self.folder).ancestors().map(|folder| short(folder.join(CONFIG))))
        else {
            return Ok(None);
        };
        Ok(Some((self.read(&path)?, folder_of(&path).to_owned())))
    }

    fn is_in_project(&self, path: &Path) -> bool {
        let folder = resolved(&self.folder);
        path.starts_with(project_of(&folder).unwrap_or(&folder))
            || self.tree.is_some_and(|tree| path.starts_with(resolved(tree)))
    }

    /// The files that were looked at, and each stage's time in seconds.
    pub fn finish(self) -> (Vec<Seen>, Vec<(&'static str, f64)>) {
        let stages = self.stages.into_inner().unwrap_or_else(PoisonError::into_inner);
        let times = stages.windows(2).map(|pair| (pair[1].0, (pair[1].1 - pair[0].1).as_secs_f64())).collect();
        (self.seen.into_inner().unwrap_or_else(PoisonError::into_inner), times)
    }
}

impl Host for Files<'_> {
    fn linked(&self, href: &str) -> Result<Vec<u8>, String> {
        let path = self
            .folder
            .join(relative_path(href).ok_or("only relative paths within the figure's project are followed")?);
        if !self.is_in_project(&resolved(&path)) {
            return Err("it lies outside the figure's project".into());
        }
        let path = self.first_of([path]).ok_or("there is no such file")?;
        let bytes = self.read_bytes(&path).map_err(|error| error.to_string())?;
        if bytes.len() > limits::BYTES {
            Err(format!("it is larger than {} MiB", limits::BYTES >> 20))
        } else {
            Ok(bytes)
        }
    }

    fn depends_on(&self, path: &Path) {
        let stamp = stamp(path);
        let digest =
            (self.takes_digests && stamp.is_some()).then(|| read_file(path).ok()).flatten().map(|bytes| digest(&bytes));
        self.note(Seen { path: path.to_owned(), stamp, digest });
    }

    fn searches_fonts(&self) {
        self.searches_fonts.store(true, Ordering::Relaxed);
    }

    fn progress(&self, share: f64) {
        (self.progress)(share);
    }

    fn finished(&self, stage: &'static str) {
        self.stages.lock().unwrap_or_else(PoisonError::into_inner).push((stage, Instant::now()));
    }
}

/// Of any size, as a site's files may be.
pub(super) fn read_whole(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    std::fs::read(path).map_err(|error| super::io_error("read", path, &error))
}
