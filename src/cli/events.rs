//! What wakes watch mode: a change to a file, an edit on the live page, or the time to look anyway.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use super::editor::Request;
use super::files::{Seen, folder_of, resolved};
use super::labels::is_labels;
use super::messages::Messages;
use super::plan::is_found_figure;
use crate::diagnostic::{Diagnostic, Error};

/// A save is over when its events have paused this long.
const LULL: Duration = Duration::from_millis(12);
const LONGEST_BURST: Duration = Duration::from_millis(400);
const POLL: Duration = Duration::from_millis(250);
/// Events can be lost, so the files are looked at this often in any case.
const SAFETY_POLL: Duration = Duration::from_secs(2);

/// An edit, and where its outcome goes.
pub(super) struct Edit(pub Request, pub Sender<Result<(), Error>>);

pub(super) enum Wake {
    Files(notify::Result<Event>),
    Edit(Edit),
}

/// Watches folders, since a watch on a file ends when an editor saves by renaming.
pub(super) struct Events {
    /// `None` under `--poll`.
    watcher: Option<RecommendedWatcher>,
    pub sender: Sender<Wake>,
    receiver: Receiver<Wake>,
    trees: Vec<PathBuf>,
    /// The files that figures depend on, and the folders above them.
    paths: BTreeSet<PathBuf>,
    watched: BTreeSet<PathBuf>,
}

impl Events {
    pub fn new(trees: Vec<PathBuf>, polls: bool) -> Result<Self, Diagnostic> {
        let (sender, receiver) = channel();
        let files = sender.clone();
        let watcher = (!polls).then(|| notify::recommended_watcher(move |event| _ = files.send(Wake::Files(event))));
        let watcher = watcher
            .transpose()
            .map_err(|error| Diagnostic::error(format!("cannot watch files: {error}")).hint("use --poll"))?;
        Ok(Self { watcher, sender, receiver, trees, paths: BTreeSet::new(), watched: BTreeSet::new() })
    }

    /// Watches the folders of these files. True if any is new.
    pub fn follow<'a>(&mut self, seen: impl Iterator<Item = &'a Seen>, messages: &Messages) -> bool {
        let Some(watcher) = &mut self.watcher else { return false };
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
                if let Some(error) = watcher.watch(folder, mode).err().filter(|_| mode == RecursiveMode::Recursive) {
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

    /// Waits for a burst of events that could matter to end, and returns its paths. An edit ends the wait at once.
    pub fn wait(&mut self) -> (BTreeSet<PathBuf>, Option<Edit>) {
        let (mut touched, mut began) = (BTreeSet::new(), None);
        let mut deadline = Instant::now() + if self.watcher.is_some() { SAFETY_POLL } else { POLL };
        while let Some(wake) =
            deadline.checked_duration_since(Instant::now()).and_then(|left| self.receiver.recv_timeout(left).ok())
        {
            let event = match wake {
                Wake::Edit(edit) => return (touched, Some(edit)),
                // Our own reading of a figure is an event too.
                Wake::Files(Ok(event)) if !event.kind.is_access() => event,
                Wake::Files(_) => continue,
            };
            for path in event.paths {
                let in_tree = self.trees.iter().any(|tree| path.starts_with(tree))
                    && (is_found_figure(&path, None) || is_labels(&path) || !path.is_file());
                if in_tree || self.paths.contains(&path) {
                    // A folder that was replaced needs a new watch.
                    if self.watched.remove(&path) {
                        self.watcher.iter_mut().for_each(|watcher| _ = watcher.unwatch(&path));
                    }
                    touched.insert(path);
                    deadline = (Instant::now() + LULL).min(*began.get_or_insert_with(Instant::now) + LONGEST_BURST);
                }
            }
        }
        (touched, None)
    }
}
