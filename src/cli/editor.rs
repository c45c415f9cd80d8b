//! Carries out the live page's edits. Each is tried in memory first, and written only if the figure then builds.

use std::collections::BTreeMap;

use kurbo::Rect;
use serde::Deserialize;

use super::apply::{self, Painted};
use super::args::Args;
use super::build::{Built, build_with, read_figure};
use super::files::Files;
use super::plan::Task;
use super::stored_labels::StoredLabels;
use crate::diagnostic::{Diagnostic, Error, Source};
use crate::read::Labels;
use crate::read::bitmap::is_bitmap;
use crate::read::edit::{self, Action, RowChange};
use crate::shot::Shot;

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
    #[serde(rename = "apply-hides")]
    ApplyHides,
    #[serde(untagged)]
    Act(Box<Action>),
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
        let history = self.histories.entry(task.name()).or_default();
        let taken_from = match request.command {
            Command::Undo => Some(0),
            Command::Redo => Some(1),
            Command::ApplyHides => {
                let built = apply_hides(args, task)?;
                // Earlier steps have the old pixels' stamps.
                *history = History::default();
                return Ok(built);
            }
            Command::Act(_) => None,
        };
        for _ in 0..TRIES {
            let labels = StoredLabels::read(args, task)?;
            let (after, rows) = match (&request.command, taken_from.and_then(|stack| history.0[stack].last())) {
                (Command::Act(action), _) => {
                    let stored = Labels { source: &labels.source, language: labels.language.as_ref() };
                    edit::apply(stored, action, decimals(request.width), |kind, rect| stamp(task, kind, rect))?
                }
                (_, Some(step)) => step.reverted(&labels.source)?,
                (_, None) => return Err(Diagnostic::error("there is no such step").hint("make a change first").into()),
            };
            let bytes = labels.encode(&after)?;
            let built = build_with(args, task, Some((&labels.path, &bytes)), &|_| ());
            built.result.as_ref().map_err(Error::clone)?;
            if labels.replace(&bytes)? {
                history.record(taken_from, Step { before: labels.source.text, after, rows });
                return Ok(built);
            }
        }
        Err(Diagnostic::error("the labels file keeps changing, so it is left as it is").hint("try again").into())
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

fn apply_hides(args: &Args, task: &Task) -> Result<Built, Error> {
    let done = || Diagnostic::error("every hide has been painted into the image already");
    let painted = [Painted::of(args, task)?.ok_or_else(done)?];
    if let Some(copy) = apply::copies(args, &painted).into_iter().next() {
        let hint = "delete it, or hide the place there too; `--apply-hides` paints all the same";
        return Err(Diagnostic::error(copy.message).hint(hint).into());
    }
    painted[0].write()?;
    Ok(build_with(args, task, None, &|_| ()))
}

/// `None` unless the figure is an image.
fn stamp(task: &Task, kind: &str, rect: Rect) -> Result<Option<String>, Diagnostic> {
    let input = read_figure(task.input.as_deref(), &Files::new(None, None, false, &|_| ()))?;
    is_bitmap(&input.bytes).then(|| Shot::read(&input)?.stamp(kind, rect)).transpose()
}

/// To a thousandth of the canvas or better. Never three, which would read as a thousands separator's.
fn decimals(width: f64) -> usize {
    let decimals = (3.0 - width.log10()).ceil().clamp(0.0, 12.0) as usize;
    decimals + usize::from(decimals == 3)
}
