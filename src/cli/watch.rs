//! Rebuilds figures as their files change.
//!
//! An event only says when to look. What is rebuilt follows from comparing each figure's files with
//! what they held at its last build, so it does not matter how an editor saves, and writing an
//! output, which no figure depends on, starts nothing.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use super::args::Args;
use super::batch::settle_all;
use super::files::{Seen, digest, folder_of, read_file, resolved, stamp};
use super::messages::Messages;
use super::plan::{Task, is_figure, plan};
use super::serve::Server;
use super::{Status, interrupt, io_error};
use crate::diagnostic::Diagnostic;

/// A save is over when its events have paused this long.
const LULL: Duration = Duration::from_millis(12);
const LONGEST_BURST: Duration = Duration::from_millis(400);
/// After a failure, the time that a file has to change again before the failure is told.
const GRACE: Duration = Duration::from_millis(80);
const POLL: Duration = Duration::from_millis(250);
/// Events can be lost, so the files are looked at this often in any case.
const SAFETY_POLL: Duration = Duration::from_secs(2);
/// A file system's clock may be this coarse, so the stamp of a younger file proves nothing.
const CLOCK_STEP: Duration = Duration::from_secs(3);

pub(super) fn watch(args: &Args, messages: &Messages) -> Result<Status, Diagnostic> {
    plan(args)?;
    if let Some((input, error)) = args.inputs.iter().find_map(|input| Some((input, input.metadata().err()?))) {
        return Err(io_error("read", input, &error));
    }
    interrupt::exit_on_interrupt(0);
    let server = args.serve.as_deref().map(|port| Server::start(port, args.open, messages)).transpose()?;
    let trees: Vec<PathBuf> = args.inputs.iter().filter(|input| input.is_dir()).map(|input| resolved(input)).collect();
    let mut events = if args.poll { None } else { Some(Events::new(trees)?) };
    let mut session =
        Session { args, messages, server, known: BTreeMap::new(), written: BTreeSet::new(), problems: Vec::new() };
    let mut touched = BTreeSet::new();
    session.refresh(&touched);
    loop {
        let Some(events) = &mut events else {
            std::thread::sleep(POLL);
            session.refresh(&touched);
            continue;
        };
        // What changed before a folder was watched sent no event, so a new watch means another look.
        if !events.follow(session.known.values().flatten(), messages) {
            touched = events.wait();
        }
        session.refresh(&std::mem::take(&mut touched));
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
            let seen = outcome.built.seen.clone();
            let half_written = outcome.built.result.is_err() && seen.iter().any(|seen| stamp(&seen.path) != seen.stamp);
            self.known.insert(task.name(), seen);
            self.written.remove(&task.name());
            self.written.extend(outcome.built.result.is_ok().then(|| task.name()));
            if !half_written {
                outcome.tell(self.args, task, true, self.messages);
                if let Some(server) = &self.server {
                    server.show(task, outcome.built.result);
                }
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

/// Watches folders, since a watch on a file ends when an editor saves by renaming.
struct Events {
    watcher: RecommendedWatcher,
    receiver: Receiver<notify::Result<Event>>,
    trees: Vec<PathBuf>,
    /// The files that figures depend on, and the folders above them.
    paths: BTreeSet<PathBuf>,
    watched: BTreeSet<PathBuf>,
}

impl Events {
    fn new(trees: Vec<PathBuf>) -> Result<Self, Diagnostic> {
        let (sender, receiver) = channel();
        let watcher = notify::recommended_watcher(sender)
            .map_err(|error| Diagnostic::error(format!("cannot watch files: {error}")).hint("use --poll"))?;
        Ok(Self { watcher, receiver, trees, paths: BTreeSet::new(), watched: BTreeSet::new() })
    }

    /// Watches the folders of these files. True if any is new.
    fn follow<'a>(&mut self, seen: impl Iterator<Item = &'a Seen>, messages: &Messages) -> bool {
        let paths: BTreeSet<&PathBuf> = seen.map(|seen| &seen.path).collect();
        // A link can be replaced, and so can what it points to.
        let ends =
            |path: &PathBuf| [resolved(path), resolved(folder_of(path)).join(path.file_name().unwrap_or_default())];
        let files: BTreeSet<PathBuf> = paths.into_iter().flat_map(ends).chain(self.trees.iter().cloned()).collect();
        self.paths = files.iter().flat_map(|file| file.ancestors()).map(Path::to_owned).collect();
        let folders = files.iter().filter_map(|file| file.ancestors().skip(1).find(|folder| folder.is_dir()));
        let loose = folders
            .filter(|folder| !self.trees.iter().any(|tree| folder.starts_with(tree)))
            .map(|folder| (folder, RecursiveMode::NonRecursive));
        let mut any_new = false;
        for (folder, mode) in
            self.trees.iter().filter(|tree| tree.is_dir()).map(|tree| (&**tree, RecursiveMode::Recursive)).chain(loose)
        {
            if self.watched.insert(folder.to_owned()) {
                any_new = true;
                if let Some(error) = self.watcher.watch(folder, mode).err().filter(|_| mode == RecursiveMode::Recursive)
                {
                    let diagnostic = Diagnostic::warning(format!(
                        "cannot watch {}, so changes there are seen late: {error}",
                        folder.display()
                    ));
                    messages.diagnostics(&[diagnostic.hint("use --poll")]);
                }
            }
        }
        any_new
    }

    /// Waits for a burst of events that could matter to end, and returns its paths.
    fn wait(&mut self) -> BTreeSet<PathBuf> {
        let (mut touched, mut began) = (BTreeSet::new(), None);
        let mut deadline = Instant::now() + SAFETY_POLL;
        while let Some(event) =
            deadline.checked_duration_since(Instant::now()).and_then(|left| self.receiver.recv_timeout(left).ok())
        {
            // Our own reading of a figure is an event too.
            let Some(event) = event.ok().filter(|event| !event.kind.is_access()) else { continue };
            for path in event.paths {
                let in_tree =
                    self.trees.iter().any(|tree| path.starts_with(tree)) && (is_figure(&path) || !path.is_file());
                if in_tree || self.paths.contains(&path) {
                    // A folder that was replaced needs a new watch.
                    if self.watched.remove(&path) {
                        _ = self.watcher.unwatch(&path);
                    }
                    touched.insert(path);
                    deadline = (Instant::now() + LULL).min(*began.get_or_insert_with(Instant::now) + LONGEST_BURST);
                }
            }
        }
        touched
    }
}
