//! Carries out the live page's edits. Each is tried in memory first, and written only if the figure then builds.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::args::Args;
use super::build::{Built, build_with};
use super::files::{Files, default_labels, read_file};
use super::io_error;
use super::output::write_if;
use super::plan::{Task, is_image};
use crate::diagnostic::{Diagnostic, Error, Log, Source};
use crate::host::Input;
use crate::read::edit::{self, Action, RowChange};
use crate::read::{Storage, decode_stored};

/// How often an edit is made anew because the file changed while it was being tried.
const TRIES: usize = 4;
const MOST_STEPS: usize = 200;

#[derive(Deserialize)]
pub(super) struct Request {
    /// The figure's.
    pub name: String,
    pub command: Command,
    /// The width of its canvas, which says how exact a coordinate need be.
    pub width: f64,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Command {
    Undo,
    Redo,
    #[serde(untagged)]
    Act(Action),
}

/// A change that can be taken back.
struct Step {
    before: String,
    after: String,
    rows: Vec<RowChange>,
}

/// What can be undone, and what redone. No picture depends on it.
#[derive(Default)]
struct History([Vec<Step>; 2]);

#[derive(Default)]
pub(super) struct Editor {
    histories: BTreeMap<String, History>,
}

impl Editor {
    /// Whether there is anything to undo, and to redo.
    pub fn can_step(&self, name: &str) -> [bool; 2] {
        self.histories.get(name).map_or([false; 2], |history| history.0.each_ref().map(|steps| !steps.is_empty()))
    }

    /// The figure as it is after the edit. Its outputs are still to be written.
    pub fn edit(&mut self, args: &Args, task: &Task, request: &Request) -> Result<Built, Error> {
        let (path, history) = (labels_path(args, task), self.histories.entry(task.name()).or_default());
        let taken_from = match request.command {
            Command::Undo => Some(0),
            Command::Redo => Some(1),
            Command::Act(_) => None,
        };
        for _ in 0..TRIES {
            let on_disk = read_if_there(&path)?;
            let (source, storage) = decode(&path, on_disk.as_deref(), task)?;
            let (after, rows) = match (&request.command, taken_from.and_then(|stack| history.0[stack].last())) {
                (Command::Act(action), _) => edit::apply(&source, action, decimals(request.width))?,
                (_, Some(step)) => step.reverted(&source)?,
                (_, None) => return Err(Diagnostic::error("there is no such step").hint("make a change first").into()),
            };
            let bytes = encode(&path, &after, storage)?;
            let built = build_with(args, task, Some((&path, &bytes)), &|_| ());
            built.result.as_ref().map_err(Error::clone)?;
            if write_if(&path, &bytes, || read_if_there(&path).is_ok_and(|now| now == on_disk))? {
                history.record(taken_from, Step { before: source.text, after, rows });
                return Ok(built);
            }
        }
        Err(Diagnostic::error(format!("{} keeps changing, so it is left as it is", path.display()))
            .hint("try again")
            .into())
    }
}

impl History {
    fn record(&mut self, taken_from: Option<usize>, step: Step) {
        match taken_from {
            Some(stack) => _ = self.0[stack].pop(),
            None if step.before == step.after => return,
            None => self.0[1].clear(),
        }
        let steps = &mut self.0[taken_from.map_or(0, |stack| 1 - stack)];
        steps.push(step);
        steps.drain(..steps.len().saturating_sub(MOST_STEPS));
    }
}

impl Step {
    /// To the very bytes if nothing else has changed, and otherwise row by row.
    fn reverted(&self, source: &Source) -> Result<(String, Vec<RowChange>), Error> {
        let back = |row: &RowChange| RowChange { before: row.after.clone(), after: row.before.clone(), ..row.clone() };
        match source.text == self.after {
            true => Ok((self.before.clone(), self.rows.iter().map(back).collect())),
            false => edit::revert(source, &self.rows),
        }
    }
}

/// The one file that the editor writes for this figure.
fn labels_path(args: &Args, task: &Task) -> PathBuf {
    let figure = task.input.as_deref().unwrap_or(Path::new(""));
    let beside = || Files::new(Some(figure), None, false, &|_| ()).labels_beside(figure);
    args.labels.clone().or_else(beside).unwrap_or_else(|| default_labels(figure))
}

fn read_if_there(path: &Path) -> Result<Option<Vec<u8>>, Diagnostic> {
    match read_file(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(None),
        read => read.map(Some).map_err(|error| io_error("read", path, &error)),
    }
}

fn decode(path: &Path, bytes: Option<&[u8]>, task: &Task) -> Result<(Source, Storage), Error> {
    // A new file would replace it whatever its permissions.
    if path.metadata().is_ok_and(|about| about.permissions().readonly()) {
        return Err(Diagnostic::error(format!("{} is read-only", path.display())).hint("allow writing to it").into());
    }
    let empty = || edit::empty_file(!task.input.as_deref().is_some_and(is_image)).into_bytes();
    let bytes = bytes.filter(|bytes| !bytes.trim_ascii().is_empty()).map_or_else(empty, <[u8]>::to_vec);
    let mut log = Log::default();
    decode_stored(&Input { name: path.display().to_string(), bytes }, &mut log)
        .ok_or_else(|| log.fail(crate::ErrorKind::BadInput))
}

fn encode(path: &Path, text: &str, storage: Storage) -> Result<Vec<u8>, Diagnostic> {
    match storage.lacks(text) {
        None => Ok(storage.encode(text)),
        Some(character) => {
            Err(Diagnostic::error(format!("{} is in Windows-1252, which has no {character}", path.display()))
                .hint("save it as \"CSV UTF-8\", and try again"))
        }
    }
}

/// To a thousandth of the canvas or better. Never three, which would read as a thousands separator's.
fn decimals(width: f64) -> usize {
    let decimals = (3.0 - width.log10()).ceil().clamp(0.0, 12.0) as usize;
    decimals + usize::from(decimals == 3)
}
