//! `--cache`: keeps what was made of a figure, with the digest of each file that went into it.
//!
//! An entry's name is a digest of the program, the options and the figure. Which other files count is known only after a
//! build, so the entry lists them. Entries are replaced in one step, and one that is damaged is only a miss.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::args::Args;
use super::build::{Built, Made};
use super::files::{Seen, digest, folder_of, read_file, resolved, stamp};
use super::output::{Output, write_all};
use super::plan::Task;
use super::site::Mark;
use super::summary::Shown;
use crate::diagnostic::{Diagnostic, Place};
use crate::text::installed;

const ENDING: &str = "annotated";
/// Past this, the entries that were used longest ago go.
const MOST_BYTES: u64 = 512 << 20;
/// The folder is measured at a run's first store, and again after so many bytes.
const BYTES_BETWEEN_PRUNINGS: u64 = MOST_BYTES / 16;

/// Two builds of one version may differ, so the program is known by its bytes.
static PROGRAM: LazyLock<Option<u128>> =
    LazyLock::new(|| std::env::current_exe().and_then(std::fs::read).ok().map(|bytes| digest(&bytes)));
static FONTS: LazyLock<u128> = LazyLock::new(|| digest(format!("{:?}", installed::files()).as_bytes()));
static UNTIL_PRUNING: AtomicU64 = AtomicU64::new(0);

/// The user's own, which plugins share.
pub(super) fn usual_folder() -> Option<PathBuf> {
    let named = ["XDG_CACHE_HOME", "LOCALAPPDATA"]
        .into_iter()
        .find_map(|name| std::env::var_os(name).filter(|it| !it.is_empty()));
    Some(named.map(PathBuf::from).or_else(|| Some(std::env::home_dir()?.join(".cache")))?.join("annotate"))
}

/// It stands before the outputs' bytes.
#[derive(Serialize, Deserialize)]
pub(super) struct Head {
    /// With no digest if it was looked for and is missing.
    files: Vec<(PathBuf, Option<u128>)>,
    fonts: Option<u128>,
    outputs: Vec<(Option<PathBuf>, usize)>,
    pub warnings: Vec<Warning>,
    summary: String,
    explanation: Option<String>,
    shown: Option<Shown>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Warning {
    message: String,
    place: Option<(String, usize, usize, String, std::ops::Range<usize>)>,
    notes: Vec<String>,
    hint: Option<String>,
}

pub(super) struct Entry(PathBuf);

impl Entry {
    /// `None` where there is no cache, or the live page needs more than one holds.
    pub fn of(args: &Args, task: &Task) -> Option<Self> {
        if args.serve.is_some() || args.follow.is_some() {
            return None;
        }
        let folder = args.cache.as_ref()?;
        let figure = task.input.as_deref().filter(|figure| figure.is_file())?;
        let options =
            (&args.flags, &args.labels, args.scale, args.explain, args.for_plugin, &task.language, &task.tree);
        let mark = args.for_page.then(|| Mark::of(figure, None));
        let outputs = (task.output.as_deref().map(Path::extension), args.side_outputs().collect::<Vec<_>>());
        let key = ((*PROGRAM)?, figure, resolved(figure), digest(&read_file(figure).ok()?), options, mark, outputs);
        Some(Self::named(folder, key))
    }

    fn named(folder: &Path, key: impl std::fmt::Debug) -> Self {
        Self(folder.join(format!("{:032x}.{ENDING}", digest(format!("{key:?}").as_bytes()))))
    }

    fn read(&self) -> Option<Vec<u8>> {
        let mut bytes = std::fs::read(&self.0).ok()?;
        let (sum, body) = bytes.split_first_chunk::<16>()?;
        (u128::from_le_bytes(*sum) == digest(body)).then(|| bytes.split_off(16))
    }

    pub fn load(&self, task: &Task) -> Option<Built> {
        let body = self.read()?;
        let (head, contents) = parse(&body)?;
        let unchanged = |(path, then): (PathBuf, Option<u128>)| {
            let stamp = stamp(&path);
            let now = stamp.and_then(|_| read_file(&path).ok()).map(|bytes| digest(&bytes));
            (now == then).then_some(Seen { path, stamp, digest: now })
        };
        if head.fonts.is_some_and(|it| it != *FONTS) {
            return None;
        }
        let seen = head.files.into_iter().map(unchanged).collect::<Option<_>>()?;
        let paths = std::iter::once(&task.output).chain(head.outputs.iter().skip(1).map(|it| &it.0));
        let outputs = paths.zip(contents).map(|(path, bytes)| Output::new(path.as_deref(), bytes)).collect();
        let warnings = head.warnings.into_iter().map(Warning::replayed).collect();
        // Its age says when it was last used.
        _ = std::fs::File::options().append(true).open(&self.0).and_then(|file| file.set_modified(SystemTime::now()));
        let made =
            Made { warnings, explanation: head.explanation, shown: head.shown, ..Made::new(outputs, head.summary) };
        Some(Built { result: Ok(made), seen, timings: Vec::new() })
    }

    /// A cache that cannot be written costs only time.
    pub fn store(&self, made: &Made, seen: &[Seen], searches_fonts: bool) {
        // These depend on which other files there are.
        if made.has_links || made.outputs.is_empty() {
            return;
        }
        let head = Head {
            files: seen.iter().map(|it| (it.path.clone(), it.digest)).collect(),
            fonts: searches_fonts.then(|| *FONTS),
            outputs: made.outputs.iter().map(|it| (it.path.clone(), it.bytes.len())).collect(),
            warnings: made.warnings.iter().cloned().map(Warning::of).collect(),
            summary: made.summary.clone(),
            explanation: made.explanation.clone(),
            shown: made.shown.clone(),
        };
        let Ok(mut body) = serde_json::to_vec(&head) else { return };
        body.push(b'\n');
        made.outputs.iter().for_each(|output| body.extend(&output.bytes));
        self.write(&body);
    }

    fn write(&self, body: &[u8]) {
        _ = write_all(&[Output::new(Some(&self.0), [&digest(body).to_le_bytes()[..], body].concat())], false);
        if UNTIL_PRUNING
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(body.len() as u64))
            .is_err()
        {
            UNTIL_PRUNING.store(BYTES_BETWEEN_PRUNINGS, Ordering::Relaxed);
            prune(folder_of(&self.0), MOST_BYTES);
        }
    }
}

/// The digests of the files in which the last audit for the same secrets found none.
pub(super) struct Cleared(Entry);

impl Cleared {
    pub fn of(args: &Args, secrets: impl FnOnce() -> Vec<Option<u128>>) -> Option<Self> {
        let folder = args.cache.as_ref()?;
        Some(Self(Entry::named(folder, ((*PROGRAM)?, secrets()))))
    }

    pub fn load(&self) -> Option<BTreeSet<u128>> {
        Some(self.0.read()?.as_chunks().0.iter().copied().map(u128::from_le_bytes).collect())
    }

    pub fn store(&self, digests: &BTreeSet<u128>) {
        self.0.write(&Vec::from_iter(digests.iter().flat_map(|it| it.to_le_bytes())));
    }
}

/// An entry without its digest: the head, and the bytes of each output.
pub(super) fn parse(body: &[u8]) -> Option<(Head, Vec<&[u8]>)> {
    let line = body.iter().position(|&byte| byte == b'\n')?;
    let (head, mut rest): (Head, _) = (serde_json::from_slice(&body[..line]).ok()?, &body[line + 1..]);
    let contents = head.outputs.iter().map(|(_, length)| rest.split_off(..*length)).collect::<Option<_>>()?;
    Some((head, contents))
}

/// Touches no file but entries.
fn prune(folder: &Path, most_bytes: u64) {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|it| it.path());
    let entries = paths.filter(|path| path.extension().is_some_and(|it| it == ENDING));
    let mut entries: Vec<_> = entries.filter_map(|path| Some((stamp(&path)?, path))).collect();
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.0.1));
    let mut kept = 0;
    for ((length, _), path) in entries {
        // A file takes a block, however short it is.
        kept += length.max(4096);
        if kept > most_bytes {
            _ = std::fs::remove_file(path);
        }
    }
}

impl Warning {
    fn of(Diagnostic { message, place, notes, hint, .. }: Diagnostic) -> Self {
        Self { message, place: place.map(|it| (it.file, it.line, it.column, it.excerpt, it.marked)), notes, hint }
    }

    pub fn replayed(self) -> Diagnostic {
        let place = self
            .place
            .map(|(file, line, column, excerpt, marked)| Box::new(Place { file, line, column, excerpt, marked }));
        Diagnostic { place, notes: self.notes, hint: self.hint, ..Diagnostic::warning(self.message) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_entries_that_were_used_longest_ago_go_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let names = ["notes.txt", "a.annotated", "b.annotated", "c.annotated"];
        for (age, name) in (0..).zip(names) {
            std::fs::write(folder.path().join(name), [0; 5000]).unwrap();
            let file = std::fs::File::options().append(true).open(folder.path().join(name)).unwrap();
            file.set_modified(SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(age)).unwrap();
        }
        prune(folder.path(), 12_000);
        assert_eq!(names.map(|name| folder.path().join(name).exists()), [true, false, true, true]);
    }
}
