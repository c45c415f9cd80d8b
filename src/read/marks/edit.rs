//! What each action of the editor does to a labels file.
//!
//! An action names its rows by what they held when the page last saw them, so it can be applied to a file that has
//! changed since. Only a change to the very cells that it would set is a conflict.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::header::{COLUMNS, PIN};
use super::list::handle;
use super::names::{Names, tidy};
pub(crate) use super::revision::RowChange;
use super::revision::{Cell, Revision};
use super::table::{self, Row, Table};
use super::targets::Targets;
use crate::diagnostic::{Diagnostic, Error, Log, Source};
use crate::read::Figure;

type Cells = BTreeMap<String, String>;

/// Where an anchor comes from.
#[derive(Serialize, Deserialize)]
pub(crate) struct Origin {
    /// The cells of its row that are not empty.
    row: Option<Cells>,
    /// If the figure itself marks it: the target that names it, and whether it is pinned there.
    mark: Option<String>,
    is_pinned_in_figure: bool,
    /// As it was typed, with its markup.
    text: String,
}

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "lowercase")]
pub(crate) enum Action {
    Add {
        text: String,
        target: Option<String>,
        point: Option<[f64; 2]>,
        size: Option<[f64; 2]>,
        kind: Option<String>,
    },
    Rename {
        label: Vec<Origin>,
        text: String,
    },
    Delete {
        label: Vec<Origin>,
    },
    Pin {
        label: Vec<Origin>,
        point: [f64; 2],
    },
    Release {
        label: Vec<Origin>,
    },
    /// Moves a leader's end, or the corner of a box or a brace.
    Point {
        anchor: Origin,
        point: [f64; 2],
    },
}

fn cells(row: &Row) -> Cells {
    COLUMNS.iter().filter_map(|column| Some(((*column).to_owned(), row.get(column)?.to_owned()))).collect()
}

/// For each of the figure's anchors.
pub(crate) fn origins(figure: &Figure) -> Vec<Origin> {
    let (document, names) = (&figure.document, Names::new(&figure.document));
    let (targets, table) =
        (Targets::new(document, &names), figure.labels.and_then(|it| table::read(it, &mut Log::default())));
    let origin = |anchor: &super::mark::AnchorMark| Origin {
        row: table.as_ref().zip(anchor.row).map(|(table, row)| cells(&table.rows[row])),
        mark: anchor.element.filter(|_| anchor.is_in_figure).and_then(|it| handle(document, &names, &targets, it)),
        is_pinned_in_figure: anchor.element.is_some_and(|it| document.elements[it].get("data-label-at").is_some()),
        text: anchor.text.clone(),
    };
    figure.marks.anchors.iter().map(origin).collect()
}

/// What a new labels file holds. With every column that an action sets, each changes one line.
pub(crate) fn empty_file(has_targets: bool) -> String {
    format!("label,{}x,y,kind,width,height,label-x,label-y\n", if has_targets { "target," } else { "" })
}

fn conflict() -> Diagnostic {
    Diagnostic::error("this label has just been changed in the labels file, and that change is kept").hint("try again")
}

fn revise(
    source: &Source,
    change: impl FnOnce(&mut Editor) -> Result<(), Diagnostic>,
) -> Result<(String, Vec<RowChange>), Error> {
    let mut log = Log::default();
    let table = table::read(source, &mut log);
    log.checkpoint()?;
    let table = table.ok_or_else(conflict)?;
    let mut editor = Editor { revision: Revision::new(&source.text, &table), table: &table, taken: Vec::new() };
    change(&mut editor)?;
    Ok(editor.revision.finish())
}

/// The new text, and the rows that changed. Coordinates get this many decimals.
pub(crate) fn apply(source: &Source, action: &Action, decimals: usize) -> Result<(String, Vec<RowChange>), Error> {
    let pair =
        |columns: [&'static str; 2], values: &[f64; 2]| [0, 1].map(|k| (columns[k], Cell::Number(values[k], decimals)));
    revise(source, |editor| match action {
        Action::Add { text, target, point, size, kind } => {
            let text = typed(text)?;
            let texts = [("label", Some(&text)), ("target", target.as_ref()), ("kind", kind.as_ref())];
            let texts = texts.into_iter().filter_map(|(column, text)| Some((column, Cell::Text(text?))));
            let numbers = point.iter().flat_map(|it| pair(["x", "y"], it));
            let numbers = numbers.chain(size.iter().flat_map(|it| pair(["width", "height"], it)));
            editor.revision.add_row(&texts.chain(numbers).collect::<Vec<_>>());
            Ok(())
        }
        Action::Rename { label, text } => {
            let text = typed(text)?;
            editor.set_on(label, |it| it.has("label") || it.mark.is_some(), &[("label", Cell::Text(&text))])
        }
        Action::Delete { label } => label.iter().try_for_each(|origin| editor.delete(origin)),
        Action::Pin { label, point } => editor.set_on(label, Origin::is_pinned, &pair(PIN, point)),
        Action::Release { label } => label.iter().filter(|it| it.is_pinned()).try_for_each(|it| editor.release(it)),
        Action::Point { anchor, point } => {
            // The target stays only to override the figure's own mark.
            let target = (anchor.mark.is_none() && anchor.has("label")).then_some(("target", Cell::Text("")));
            editor.set(anchor, &[&pair(["x", "y"], point)[..], target.as_slice()].concat())
        }
    })
}

/// Takes changes back, in a file that has had others since.
pub(crate) fn revert(source: &Source, changes: &[RowChange]) -> Result<(String, Vec<RowChange>), Error> {
    revise(source, |editor| {
        for change in changes {
            let rows = 0..editor.table.rows.len();
            let find = |text: &String| {
                rows.clone().rfind(|row| editor.revision.text_of(*row) == text && !editor.taken.contains(row))
            };
            match (&change.after, &change.before) {
                (Some(after), before) => {
                    let row = find(after).ok_or_else(conflict)?;
                    editor.taken.push(row);
                    editor.revision.replace(row, before.clone());
                }
                (None, before) => {
                    let above = change.above.as_ref().and_then(|above| find(above).or(rows.clone().last()));
                    editor.revision.insert(above, before.clone().unwrap_or_default());
                }
            }
        }
        Ok(())
    })
}

fn typed(text: &str) -> Result<String, Diagnostic> {
    Some(tidy(text))
        .filter(|text| !text.is_empty())
        .ok_or_else(|| Diagnostic::error("a label needs a text").hint("type one"))
}

impl Origin {
    fn has(&self, column: &str) -> bool {
        self.row.as_ref().is_some_and(|row| row.contains_key(column))
    }

    fn is_pinned(&self) -> bool {
        self.has(PIN[0]) || self.is_pinned_in_figure
    }
}

struct Editor<'a> {
    table: &'a Table<'a>,
    revision: Revision<'a>,
    /// The rows that this action has changed already.
    taken: Vec<usize>,
}

impl Editor<'_> {
    /// The origin's row as the file now has it, if it has one. It must be as it was in these columns.
    fn find(&mut self, origin: &Origin, columns: &[&str]) -> Result<Option<usize>, Diagnostic> {
        let named = origin.mark.iter().map(|mark| ("target".to_owned(), mark.clone())).collect();
        let seen = origin.row.as_ref().unwrap_or(&named);
        let is_like = |row: usize, columns: &[&str]| {
            columns.iter().all(|column| self.table.rows[row].get(column) == seen.get(*column).map(String::as_str))
        };
        let like = |columns: &[&str]| -> Vec<usize> {
            (0..self.table.rows.len()).filter(|row| !self.taken.contains(row) && is_like(*row, columns)).collect()
        };
        let only = |columns: &[&str]| Some(like(columns)).filter(|rows| rows.len() == 1).map(|rows| rows[0]);
        let by_text = || only(&["label"]).filter(|_| origin.has("label"));
        match like(&COLUMNS).first().copied().or_else(|| only(&["target", "x", "y"])).or_else(by_text) {
            Some(row) if is_like(row, columns) => {
                self.taken.push(row);
                Ok(Some(row))
            }
            None if origin.row.is_none() => Ok(None),
            _ => Err(conflict()),
        }
    }

    fn set(&mut self, origin: &Origin, cells: &[(&'static str, Cell)]) -> Result<(), Diagnostic> {
        match (self.find(origin, &cells.iter().map(|cell| cell.0).collect::<Vec<_>>())?, &origin.mark) {
            (Some(row), _) => self.revision.set(row, cells),
            (None, Some(mark)) => self.revision.add_row(&[&[("target", Cell::Text(mark))], cells].concat()),
            (None, None) => {
                return Err(Diagnostic::error("no row can name this mark").hint("give its element an id"));
            }
        }
        Ok(())
    }

    /// Of a label's anchors, on those that say something of the matter, or else on the first.
    fn set_on(
        &mut self,
        label: &[Origin],
        speaks: fn(&Origin) -> bool,
        cells: &[(&'static str, Cell)],
    ) -> Result<(), Diagnostic> {
        let is_silent = !label.iter().any(speaks);
        let mut chosen = label.iter().enumerate().filter(|(at, origin)| speaks(origin) || is_silent && *at == 0);
        chosen.try_for_each(|(_, origin)| self.set(origin, cells))
    }

    fn release(&mut self, origin: &Origin) -> Result<(), Diagnostic> {
        let only_pins = origin.row.iter().flat_map(Cells::keys).all(|it| it == "target" || PIN.contains(&&it[..]));
        if only_pins && !origin.is_pinned_in_figure {
            return self.remove_row(origin);
        }
        self.set(
            origin,
            &[(PIN[0], Cell::Text(if origin.is_pinned_in_figure { "auto" } else { "" })), (PIN[1], Cell::Text(""))],
        )
    }

    fn delete(&mut self, origin: &Origin) -> Result<(), Diagnostic> {
        if origin.mark.is_some() { self.set(origin, &[("kind", Cell::Text("none"))]) } else { self.remove_row(origin) }
    }

    fn remove_row(&mut self, origin: &Origin) -> Result<(), Diagnostic> {
        let row = self.find(origin, &COLUMNS)?.ok_or_else(conflict)?;
        self.revision.replace(row, None);
        Ok(())
    }
}
