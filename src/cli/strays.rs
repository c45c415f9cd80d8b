//! Files that seem to belong to a figure, and are not used.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use walkdir::WalkDir;

use super::files::{folder_of, read_file, resolved};
use super::labels::{has_withholding_rows, labels_files};
use super::plan::{Task, is_figure};
use crate::diagnostic::Diagnostic;
use crate::host::Input;
use crate::read::{decode_figure, restore::CANVAS_MARK};

const TABLES: [&str; 7] = ["csv", "tsv", "txt", "xlsx", "xls", "ods", "numbers"];

/// When a folder last changed, and its tables.
type Listing = (Option<SystemTime>, Vec<String>);

/// A folder may hold thousands of figures, so it is listed once.
static LISTINGS: Mutex<BTreeMap<PathBuf, Listing>> = Mutex::new(BTreeMap::new());

/// For a figure that has no labels file: one that is nearly named as such. It is an error if that withholds something.
pub(super) fn misnamed_labels(figure: &Path) -> Option<Diagnostic> {
    let (folder, stem) = (folder_of(figure), figure.file_stem()?.to_string_lossy().to_lowercase());
    let changed = folder.metadata().and_then(|about| about.modified()).ok();
    let mut listings = LISTINGS.lock().unwrap_or_else(PoisonError::into_inner);
    if listings.get(folder).is_none_or(|known| known.0 != changed) {
        let names = folder.read_dir().ok()?.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned());
        let is_table = |name: &str| TABLES.contains(&name.rsplit('.').next().unwrap_or(""));
        listings.insert(folder.to_owned(), (changed, names.filter(|name| is_table(&name.to_lowercase())).collect()));
    }
    let ending = format!(".{}", figure.extension()?.to_string_lossy().to_lowercase());
    let rest = |name: &str| Some(name.to_lowercase().strip_prefix(&stem)?.trim_start_matches(&ending).to_owned());
    let is_near = |rest: &str| {
        let rest = rest.strip_prefix(['.', '-', '_', ' ']);
        rest.is_some_and(|rest| rest.starts_with("labels.") || rest.starts_with("label."))
    };
    let is_secretive = |name: &str| {
        let input = read_file(&figure.with_file_name(name)).map(|bytes| Input { name: String::new(), bytes });
        !is_figure(figure) && input.is_ok_and(|it| has_withholding_rows(&it))
    };
    // `shot.csv` may be data, unless it hides something.
    let stray = |name: &String| {
        let rest = rest(name).filter(|rest| is_near(rest) || [".csv", ".tsv"].contains(&&rest[..]))?;
        let is_error = is_secretive(name);
        (is_error || is_near(&rest)).then(|| (!is_error, figure.with_file_name(name)))
    };
    let is_unread = |it: &(bool, PathBuf)| !labels_files(figure, None).any(|own| own == it.1);
    let (is_harmless, found) = listings[folder].1.iter().filter_map(stray).filter(is_unread).min()?;
    let hint = format!("save it as CSV, under the name {}", figure.with_extension("labels.csv").display());
    let message = format!("{} looks like a labels file, and is not read", found.display());
    let diagnostic = match is_harmless {
        true => Diagnostic::warning(message),
        false => Diagnostic::error(format!("{message}, so nothing in {} is hidden or cropped", figure.display())),
    };
    Some(diagnostic.hint(hint))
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
