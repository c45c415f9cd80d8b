//! Rebuilds figures as their files change.
//!
//! An event only says when to look. What is rebuilt follows from comparing each figure's files with
//! what they held at its last build, so it does not matter how an editor saves, and writing an
//! output, which no figure depends on, starts nothing.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::Duration;

use super::args::Args;
use super::batch::{Outcome, deliver, settle_all};
use super::editor::{Editor, Request};
use super::events::{Edit, Events};
use super::files::{Seen, digest, read_file, resolved, stamp};
use super::messages::Messages;
use super::plan::{Task, plan};
use super::serve::Server;
use super::{Status, interrupt, io_error};
use crate::diagnostic::{Diagnostic, Error};

/// After a failure, the time that a file has to change again before the failure is told.
const GRACE: Duration = Duration::from_millis(80);
/// A file system's clock may be this coarse, so the stamp of a younger file proves nothing.
const CLOCK_STEP: Duration = Duration::from_secs(3);

pub(super) fn watch(args: &Args, messages: &Messages) -> Result<Status, Diagnostic> {
    plan(args)?;
    if let Some((input, error)) = args.inputs.iter().find_map(|input| Some((input, input.metadata().err()?))) {
        return Err(io_error("read", input, &error));
    }
    interrupt::exit_on_interrupt(0);
    let trees: Vec<PathBuf> = args.inputs.iter().filter(|input| input.is_dir()).map(|input| resolved(input)).collect();
    let mut events = Events::new(trees, args.poll)?;
    let edits = args.edit.as_ref().map(|_| events.sender.clone());
    let server = args.serve.as_deref().map(|port| Server::start(port, args.open, edits, messages)).transpose()?;
    let (known, written, problems, editor) = Default::default();
    let mut session = Session { args, messages, server, known, written, problems, editor };
    session.refresh(&BTreeSet::new());
    loop {
        // What changed before a folder was watched sent no event, so a new watch means another look.
        let is_new = events.follow(session.known.values().flatten(), messages);
        let (touched, edit) = if is_new { Default::default() } else { events.wait() };
        if let Some(Edit(request, outcome)) = edit {
            _ = outcome.send(session.edit(&request));
        }
        session.refresh(&touched);
    }
}

struct Session<'a> {
    args: &'a Args,
    messages: &'a Messages,
    server: Option<Server>,
    /// What each figure's last build looked at.
    known: BTreeMap<String, Vec<Seen>>,
    /// The figures whose last build left an output.
    written: BTreeSet<String>,
    problems: Vec<Diagnostic>,
    editor: Editor,
}

impl Session<'_> {
    fn refresh(&mut self, touched: &BTreeSet<PathBuf>) {
        let (tasks, problems) =
            plan(self.args).map_or_else(|problem| (Vec::new(), vec![problem]), |plan| (plan.tasks, plan.problems));
        if problems != self.problems {
            self.messages.diagnostics(&problems);
            self.problems = problems;
        }
        let names: BTreeSet<String> = tasks.iter().map(Task::name).collect();
        for gone in self.known.keys().filter(|name| !names.contains(*name)) {
            self.messages.status(&format!("{gone}: removed; its output is kept"));
            self.server.iter().for_each(|server| server.remove(gone));
        }
        self.known.retain(|name, _| names.contains(name));
        let mut is_due = |task: &Task| {
            let is_lost = self.written.contains(&task.name()) && task.output.as_ref().is_some_and(|it| !it.exists());
            self.known.get_mut(&task.name()).is_none_or(|seen| seen.iter_mut().any(|seen| has_changed(seen, touched)))
                || is_lost
        };
        let due: Vec<Task> = tasks.into_iter().filter(&mut is_due).collect();
        let outcomes = if due.is_empty() { Vec::new() } else { settle_all(self.args, &due, self.messages) };
        if outcomes.iter().any(|outcome| outcome.built.result.is_err()) {
            std::thread::sleep(GRACE);
        }
        for (task, outcome) in due.iter().zip(outcomes) {
            let seen = &outcome.built.seen;
            let half_written = outcome.built.result.is_err() && seen.iter().any(|seen| stamp(&seen.path) != seen.stamp);
            self.note(task, outcome, !half_written);
        }
    }

    fn edit(&mut self, request: &Request) -> Result<(), Error> {
        let task = plan(self.args)?.tasks.into_iter().find(|task| task.name() == request.name);
        let task = task.ok_or_else(|| Diagnostic::error("this figure is not watched").hint("reload the page"))?;
        let built = self.editor.edit(self.args, &task, request)?;
        self.note(&task, deliver(self.args, &task, built), true);
        Ok(())
    }

    fn note(&mut self, task: &Task, outcome: Outcome, is_told: bool) {
        self.known.insert(task.name(), outcome.built.seen.clone());
        self.written.remove(&task.name());
        self.written.extend((outcome.built.result.is_ok() && outcome.has_output).then(|| task.name()));
        if is_told {
            outcome.tell(self.args, task, true, self.messages);
            if let Some(server) = &self.server {
                server.show(task, outcome.built.result, self.editor.can_step(&task.name()));
            }
        }
    }
}

fn has_changed(seen: &mut Seen, touched: &BTreeSet<PathBuf>) -> bool {
    let now = stamp(&seen.path);
    let is_young = now.is_some_and(|(_, modified)| modified.elapsed().is_ok_and(|age| age < CLOCK_STEP));
    if now == seen.stamp && !is_young && (touched.is_empty() || !touched.contains(&resolved(&seen.path))) {
        return false;
    }
    seen.stamp = now;
    now.and_then(|_| read_file(&seen.path).ok()).map(|bytes| digest(&bytes)) != seen.digest
}
