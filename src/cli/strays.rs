//! Files that seem to belong to a figure, and are not used.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use walkdir::WalkDir;

use super::files::{folder_of, read_file, resolved};
use super::plan::{Task, is_figure};
use crate::diagnostic::Diagnostic;
use crate::host::Input;
use crate::read::{decode_figure, restore::CANVAS_MARK};

const TABLES: [&str; 7] = ["csv", "tsv", "txt", "xlsx", "xls", "ods", "numbers"];

/// When a folder last changed, and its tables with `label` in their names.
type Listing = (Option<SystemTime>, Vec<String>);

/// A folder may hold thousands of figures, so it is listed once.
static LISTINGS: Mutex<BTreeMap<PathBuf, Listing>> = Mutex::new(BTreeMap::new());

/// For a figure that has no labels file: one that is nearly named as such.
pub(super) fn misnamed_labels(figure: &Path) -> Option<Diagnostic> {
    let (folder, stem) = (folder_of(figure), figure.file_stem()?.to_string_lossy().to_lowercase());
    let changed = folder.metadata().and_then(|about| about.modified()).ok();
    let mut listings = LISTINGS.lock().unwrap_or_else(PoisonError::into_inner);
    if listings.get(folder).is_none_or(|known| known.0 != changed) {
        let names = folder.read_dir().ok()?.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
        let is_table = |name: &str| name.contains("label") && TABLES.contains(&name.rsplit('.').next().unwrap_or(""));
        listings.insert(folder.to_owned(), (changed, names.filter(|name| is_table(&name.to_lowercase())).collect()));
    }
    let is_near = |name: &&String| {
        let name = name.to_lowercase();
        let rest = name.strip_prefix(&stem).map(|rest| rest.trim_start_matches(".svgz").trim_start_matches(".svg"));
        let rest = rest.and_then(|rest| rest.strip_prefix(['.', '-', '_', ' ']));
        rest.is_some_and(|rest| rest.starts_with("labels.") || rest.starts_with("label."))
    };
    let found = figure.with_file_name(listings[folder].1.iter().filter(is_near).min()?);
    let hint = format!("save it as CSV, under the name {}", figure.with_extension("labels.csv").display());
    Some(Diagnostic::warning(format!("{} looks like a labels file, and is not read", found.display())).hint(hint))
}

/// The annotated figures in the output folder that no figure of the tree leads to.
pub(super) fn leftovers(output: &Path, tasks: &[Task]) -> Vec<Diagnostic> {
    let known: BTreeSet<PathBuf> =
        tasks.iter().flat_map(|task| [&task.input, &task.output]).flatten().map(|it| resolved(it)).collect();
    let is_annotated = |path: &Path| {
        let input = read_file(path).map(|bytes| Input { name: String::new(), bytes });
        input.is_ok_and(|input| decode_figure(&input).is_ok_and(|(source, _)| source.text.contains(CANVAS_MARK)))
    };
    let files = WalkDir::new(output).sort_by_file_name().into_iter().flatten().filter(|it| it.file_type().is_file());
    let left =
        files.map(|it| it.into_path()).filter(|it| is_figure(it) && !known.contains(&resolved(it)) && is_annotated(it));
    let tell =
        |path: PathBuf| Diagnostic::warning(format!("{} is left over: no figure here leads to it", path.display()));
    left.map(|path| tell(path).hint("delete it if its figure is gone")).collect()
}
