//! What each action of the editor does to a labels file.
//!
//! An action names its rows by what they held when the page last saw them, so it can be applied to a file that has
//! changed since. Only a change to the very cells that it would set is a conflict.

use std::collections::BTreeMap;

use kurbo::Rect;
use serde::{Deserialize, Serialize};

use super::header::{COLUMNS, EXTENT, PIN, SEEN};
use super::labels_file::{Labels, region_kind};
use super::list::handle;
use super::names::{Names, tidy};
pub(crate) use super::revision::RowChange;
use super::revision::{Cell, Revision, is_same_row, rounded};
use super::spots::spot;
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
    /// What the label has in the columns of [`TRAITS`], from its row or from the figure.
    traits: Cells,
    /// Its row's x, y, width and height, if it has a size.
    rect: Option<[f64; 4]>,
    /// Whether no other row had its text.
    is_only: bool,
}

/// A row that is only a rectangle: a box without a label, a hide, a crop, a zoom or a panel.
#[derive(Serialize)]
pub(crate) struct Region {
    kind: &'static str,
    origin: Origin,
}

/// The columns that the form sets besides the text.
const TRAITS: [&str; 4] = ["label-detail", "label-style", "label-number", "label-end"];
const NUMBER: &str = TRAITS[2];

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "lowercase")]
pub(crate) enum Action {
    Add {
        text: String,
        target: Option<String>,
        point: Option<[f64; 2]>,
        size: Option<[f64; 2]>,
        kind: Option<String>,
        #[serde(default)]
        traits: Cells,
    },
    /// `traits` has those that change.
    Rename {
        label: Vec<Origin>,
        text: String,
        #[serde(default)]
        traits: Cells,
    },
    /// Two labels change places in the order of the rows.
    Swap {
        labels: [Origin; 2],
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
    /// Moves a leader's end, or the corner of a rectangle, which may get another size too.
    Point {
        anchor: Origin,
        point: [f64; 2],
        size: Option<[f64; 2]>,
    },
}

fn cells(row: &Row) -> Cells {
    COLUMNS.iter().filter_map(|column| Some(((*column).to_owned(), row.get(column)?.to_owned()))).collect()
}

/// For each of the figure's anchors, and its regions.
pub(crate) fn origins(figure: &Figure) -> (Vec<Origin>, Vec<Region>) {
    let (document, names) = (&figure.document, Names::new(&figure.document));
    let (targets, table) = (
        Targets::new(document, &names),
        figure.labels.and_then(|it| table::read_in(it.source, it.language, &mut Log::default())),
    );
    let rows = table.as_ref().map_or(&[][..], |table| &table.rows);
    let mut texts: BTreeMap<Option<&str>, usize> = BTreeMap::new();
    rows.iter().for_each(|row| *texts.entry(row.get("label")).or_default() += 1);
    let of_row = |row: Option<usize>, element: Option<usize>| {
        let rect = row
            .zip(table.as_ref())
            .and_then(|(row, table)| spot(row, &rows[row], table, &mut Log::default()))
            .map(|it| it.rect);
        let own = |column: &str| document.elements[element?].get(&format!("data-{column}"));
        let of_trait = |column: &str| {
            Some((column.into(), row.and_then(|it| rows[it].get(column)).or_else(|| own(column))?.into()))
        };
        Origin {
            row: row.map(|row| cells(&rows[row])),
            mark: None,
            is_pinned_in_figure: own("label-at").is_some(),
            text: String::new(),
            traits: TRAITS.into_iter().filter_map(of_trait).collect(),
            rect: rect.filter(|it| it.size().max_side() > 0.0).map(|it| [it.x0, it.y0, it.width(), it.height()]),
            is_only: row.is_some_and(|row| texts[&rows[row].get("label")] == 1),
        }
    };
    let origin = |anchor: &super::mark::AnchorMark| Origin {
        mark: anchor.element.filter(|_| anchor.is_in_figure).and_then(|it| handle(document, &names, &targets, it)),
        text: anchor.text.clone(),
        ..of_row(anchor.row, anchor.element)
    };
    let boxes = figure.marks.bare_boxes.iter().map(|mark| Region { kind: "box", origin: origin(mark) });
    let others = rows
        .iter()
        .enumerate()
        .filter_map(|(at, row)| Some(Region { kind: region_kind(row)?, origin: of_row(Some(at), None) }));
    let regions = boxes.chain(others).filter(|region| region.origin.rect.is_some());
    (figure.marks.anchors.iter().map(origin).collect(), regions.collect())
}

/// What a new labels file holds. With the columns that most actions set, each changes one line.
pub(crate) fn empty_file(is_image: bool) -> String {
    let (target, seen) = if is_image { ("", ",label-seen") } else { ("target,", "") };
    format!("label,{target}x,y,kind,width,height,label-x,label-y{seen}\n")
}

fn conflict() -> Diagnostic {
    Diagnostic::error("this label has just been changed in the labels file, and that change is kept").hint("try again")
}

fn revise(
    Labels { source, language }: Labels,
    change: impl FnOnce(&mut Editor) -> Result<(), Diagnostic>,
) -> Result<(String, Vec<RowChange>), Error> {
    let mut log = Log::default();
    let table = table::read_in(source, language, &mut log);
    log.checkpoint()?;
    let table = table.ok_or_else(conflict)?;
    let mut editor = Editor {
        revision: Revision::new(&source.text, &table).in_language(language),
        table: &table,
        taken: Vec::new(),
    };
    change(&mut editor)?;
    Ok(editor.revision.finish())
}

/// The new text, and the rows that changed. Coordinates get this many decimals. On an image, a mark that is set down
/// gets a `stamp`, by its kind and its rectangle: the author has just seen it.
pub(crate) fn apply(
    labels: Labels,
    action: &Action,
    decimals: usize,
    stamp: impl Fn(&str, Rect) -> Result<Option<String>, Diagnostic>,
) -> Result<(String, Vec<RowChange>), Error> {
    let stamp = |kind: Option<&String>, [x, y]: [f64; 2], size: Option<[f64; 2]>| {
        let [width, height] = size.unwrap_or_default();
        let [x, y, width, height] = [x, y, width, height].map(|it| rounded(it, decimals));
        stamp(&kind.map_or(String::new(), |it| it.to_lowercase()), Rect::from_origin_size((x, y), (width, height)))
    };
    let pair =
        |columns: [&'static str; 2], values: &[f64; 2]| [0, 1].map(|k| (columns[k], Cell::Number(values[k], decimals)));
    revise(labels, |editor| match action {
        Action::Add { text, target, point, size, kind, traits } => {
            let is_step = traits.get("label-style").is_some_and(|it| it == "badge")
                || traits.get(NUMBER).is_some_and(|it| !it.is_empty());
            let text = typed(text, is_step || size.is_some() && kind.as_deref() != Some("brace"))?;
            let seen = point.map_or(Ok(None), |point| stamp(kind.as_ref(), point, *size))?;
            let texts = [("label", Some(&text)), ("target", target.as_ref()), ("kind", kind.as_ref())];
            let texts = texts.into_iter().filter_map(|(column, text)| Some((column, Cell::Text(text?))));
            let numbers = point.iter().flat_map(|it| pair(["x", "y"], it));
            let numbers = numbers.chain(size.iter().flat_map(|it| pair(EXTENT, it)));
            let more = trait_cells(traits).chain(seen.iter().map(|it| (SEEN, Cell::Text(it))));
            editor.revision.add_label(&texts.chain(numbers).chain(more).collect::<Vec<_>>());
            Ok(())
        }
        Action::Rename { label, text, traits } => {
            let now =
                |column: &str| traits.get(column).or(label.first()?.traits.get(column)).filter(|it| !it.is_empty());
            let is_box =
                label.iter().all(|it| it.row.as_ref().and_then(|row| row.get("kind")).is_some_and(|it| it == "box"));
            let text =
                typed(text, is_box || now(NUMBER).is_some() || now("label-style").is_some_and(|it| it == "badge"))?;
            let cells: Vec<_> = [("label", Cell::Text(&text))].into_iter().chain(trait_cells(traits)).collect();
            let speaks =
                |it: &Origin| it.has("label") || it.mark.is_some() || TRAITS.iter().any(|column| it.has(column));
            editor.set_on(label, speaks, &cells)
        }
        Action::Swap { labels } => editor.swap(labels),
        Action::Delete { label } => label.iter().try_for_each(|origin| editor.delete(origin)),
        Action::Pin { label, point } => editor.set_on(label, Origin::is_pinned, &pair(PIN, point)),
        Action::Release { label } => label.iter().filter(|it| it.is_pinned()).try_for_each(|it| editor.release(it)),
        Action::Point { anchor, point, size } => {
            // The target stays only to override the figure's own mark.
            let target = (anchor.mark.is_none() && anchor.has("label")).then_some(("target", Cell::Text("")));
            let kind = anchor.row.as_ref().and_then(|row| row.get("kind"));
            let seen = stamp(kind, *point, size.or(anchor.rect.map(|[_, _, width, height]| [width, height])))?;
            let size = size.iter().flat_map(|it| pair(EXTENT, it)).chain(seen.iter().map(|it| (SEEN, Cell::Text(it))));
            editor.set(anchor, &pair(["x", "y"], point).into_iter().chain(size).chain(target).collect::<Vec<_>>())
        }
    })
}

/// Takes changes back, in a file that has had others since.
pub(crate) fn revert(source: &Source, changes: &[RowChange]) -> Result<(String, Vec<RowChange>), Error> {
    revise(Labels { source, language: None }, |editor| {
        for change in changes {
            let rows = 0..editor.table.rows.len();
            let find = |text: &String| {
                rows.clone()
                    .rfind(|row| is_same_row(editor.revision.text_of(*row), text) && !editor.taken.contains(row))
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

fn trait_cells(traits: &Cells) -> impl Iterator<Item = (&'static str, Cell<'_>)> {
    TRAITS.into_iter().filter_map(|column| Some((column, Cell::Text(traits.get(column)?.trim()))))
}

fn typed(text: &str, may_be_empty: bool) -> Result<String, Diagnostic> {
    Some(tidy(text))
        .filter(|text| may_be_empty || !text.is_empty())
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
        let by_text = || only(&["label"]).filter(|_| origin.has("label") && origin.is_only);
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

    /// The numbers stay where they are, since the steps are what is to change places.
    fn swap(&mut self, labels: &[Origin; 2]) -> Result<(), Diagnostic> {
        if labels.iter().any(|origin| origin.row.is_none() || origin.mark.is_some()) {
            return Err(Diagnostic::error("the figure itself marks these labels, and so gives their order")
                .hint("give each a number instead"));
        }
        let mut row = |origin| self.find(origin, &COLUMNS)?.ok_or_else(conflict);
        let rows = [row(&labels[0])?, row(&labels[1])?];
        let texts = [rows, [rows[1], rows[0]]].map(|[to, from]| {
            self.revision.with_cells(from, &[(NUMBER, Cell::Text(self.table.rows[to].get(NUMBER).unwrap_or("")))])
        });
        rows.into_iter().zip(texts).for_each(|(row, text)| self.revision.replace(row, Some(text)));
        Ok(())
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
