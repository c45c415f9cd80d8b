//! Changes a labels file's text where it must, and keeps every other character.

use std::ops::Range;

use super::header::{COLUMNS, column_name};
use super::language::{Language, TRANSLATED};
use super::table::{FORMULA_SIGNS, Table, records, tight_quotes};
use crate::read::Edits;

#[derive(Clone, Copy)]
pub(super) enum Cell<'a> {
    Text(&'a str),
    /// With this many decimals at most.
    Number(f64, usize),
}

/// One row's text before and after a change; `None` where it is not there.
#[derive(Clone)]
pub(crate) struct RowChange {
    pub before: Option<String>,
    pub after: Option<String>,
    /// The row above it.
    pub above: Option<String>,
}

pub(super) fn rounded(value: f64, decimals: usize) -> f64 {
    let unit = 10_f64.powi(decimals as i32);
    (value * unit).round() / unit + 0.0
}

/// A row gains empty cells when the file gains a column.
pub(super) fn is_same_row(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|row| row.trim_end_matches([',', ';', '\t', '|']));
    a == b
}

pub(super) struct Revision<'a> {
    text: &'a str,
    table: &'a Table<'a>,
    /// The columns that the header gains.
    added_columns: Vec<String>,
    /// Texts go to its columns.
    language: Option<&'a Language>,
    edits: Edits,
    changes: Vec<RowChange>,
}

impl<'a> Revision<'a> {
    pub fn new(text: &'a str, table: &'a Table<'a>) -> Self {
        Self { text, table, added_columns: Vec::new(), language: None, edits: Edits::default(), changes: Vec::new() }
    }

    pub fn in_language(self, language: Option<&'a Language>) -> Self {
        Self { language, ..self }
    }

    /// A column's name in a language, and its place if the file has it.
    fn column(&self, name: &str, language: Option<&Language>) -> (String, Option<usize>) {
        match TRANSLATED.iter().position(|known| *known == name).zip(language) {
            Some((at, language)) => {
                (format!("{name}:{}", language.tag()), self.table.translations[at].first().copied())
            }
            None => {
                (name.into(), COLUMNS.iter().position(|known| *known == name).and_then(|at| self.table.columns[at]))
            }
        }
    }

    fn added(&mut self, name: String) -> usize {
        let at = self.added_columns.iter().take_while(|added| **added != name).count();
        if at == self.added_columns.len() {
            self.added_columns.push(name);
        }
        self.table.width + at
    }

    fn delimiter(&self) -> String {
        char::from(self.table.delimiter).to_string()
    }

    fn line_end(&self) -> &'static str {
        ["\r\n", "\r"].into_iter().find(|end| self.text[self.table.header.end..].starts_with(end)).unwrap_or("\n")
    }

    /// A cell as it is written, so that a spreadsheet and the reader both take it for what it is.
    fn written(&self, cell: Cell) -> String {
        let text = match cell {
            Cell::Text(text) if text.starts_with(FORMULA_SIGNS) => format!("'{text}"),
            Cell::Text(text) => text.to_owned(),
            Cell::Number(value, decimals) => {
                rounded(value, decimals).to_string().replace('.', self.table.decimal_sign())
            }
        };
        let needs_quotes = text.contains(['"', '\n', '\r', char::from(self.table.delimiter)]);
        if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
    }

    /// A row's cells as they are written.
    fn cells_of(&self, row: &str) -> Vec<String> {
        let (mut is_quoted, mut may_open) = (false, true);
        let ends_cell = |c: char| {
            let is_end = !is_quoted && c == char::from(self.table.delimiter);
            is_quoted ^= c == '"' && (is_quoted || may_open);
            // A quote that closes and opens again is one that is written twice.
            may_open = is_end || may_open && c == ' ' || c == '"' && (may_open || !is_quoted);
            is_end
        };
        row.split(ends_cell).map(str::to_owned).collect()
    }

    fn fill(&mut self, row: &mut Vec<String>, cells: &[(&'static str, Cell)], language: Option<&Language>) {
        for &(column, cell) in cells {
            let (written, (name, place)) = (self.written(cell), self.column(column, language));
            if let Some(at) = place.or_else(|| (!written.is_empty()).then(|| self.added(name))) {
                row.resize(row.len().max(at + 1), String::new());
                row[at] = written;
            }
        }
    }

    fn range_of(&self, row: usize) -> Range<usize> {
        self.table.rows[row].span.range.clone()
    }

    pub fn text_of(&self, row: usize) -> &'a str {
        &self.text[self.range_of(row)]
    }

    pub fn add_row(&mut self, cells: &[(&'static str, Cell)]) {
        self.add_in(&[self.language], cells);
    }

    /// A new label's texts stand for the other languages too, until those get their own.
    pub fn add_label(&mut self, cells: &[(&'static str, Cell)]) {
        self.add_in(&[None, self.language], cells);
    }

    fn add_in(&mut self, languages: &[Option<&Language>], cells: &[(&'static str, Cell)]) {
        let mut row = vec![String::new(); self.table.width + self.added_columns.len()];
        languages.iter().for_each(|&language| self.fill(&mut row, cells, language));
        self.insert(self.table.rows.len().checked_sub(1), row.join(&self.delimiter()));
    }

    pub fn with_cells(&mut self, row: usize, cells: &[(&'static str, Cell)]) -> String {
        let mut row = self.cells_of(self.text_of(row));
        self.fill(&mut row, cells, self.language);
        row.join(&self.delimiter())
    }

    pub fn set(&mut self, row: usize, cells: &[(&'static str, Cell)]) {
        let text = self.with_cells(row, cells);
        self.replace(row, Some(text));
    }

    /// Under a row, or else under the header.
    pub fn insert(&mut self, above: Option<usize>, text: String) {
        let end = above.map_or(self.table.header.end, |row| self.range_of(row).end);
        self.edits.insert(end, format!("{}{text}", self.line_end()));
        self.changes.push(RowChange {
            before: None,
            after: Some(text),
            above: above.map(|it| self.text_of(it).into()),
        });
    }

    /// With `None`, the row goes.
    pub fn replace(&mut self, row: usize, text: Option<String>) {
        let Range { start, end } = self.range_of(row);
        let line_end = if self.text[..start].ends_with("\r\n") { 2 } else { 1 };
        self.edits.replace(start - if text.is_some() { 0 } else { line_end }..end, text.clone().unwrap_or_default());
        let above = row.checked_sub(1).map(|above| self.text_of(above).into());
        self.changes.push(RowChange { before: Some(self.text_of(row).into()), after: text, above });
    }

    pub fn finish(mut self) -> (String, Vec<RowChange>) {
        let (header, mut names) = (self.table.header.clone(), self.cells_of(&self.text[self.table.header.clone()]));
        // A header in other words is read by which columns it has, so with more it could read otherwise.
        for (name, at) in COLUMNS.iter().zip(self.table.columns).filter(|_| !self.added_columns.is_empty()) {
            if let Some(own) = at.and_then(|at| names.get_mut(at)).filter(|own| column_name(own) != *name) {
                *own = (*name).into();
            }
        }
        names.extend(self.added_columns.iter().cloned());
        let names = names.join(&self.delimiter());
        let mut text = std::mem::take(&mut self.edits).apply(self.text);
        if !self.added_columns.is_empty() {
            text = self.padded(&text);
        }
        text.replace_range(header, &names);
        (text, self.changes)
    }

    /// Strict readers want as many cells in each row as in the header.
    fn padded(&self, text: &str) -> String {
        let (width, mut edits) = (self.table.width + self.added_columns.len(), Edits::default());
        let (tight, _) = tight_quotes(text, self.table.header.end, self.table.delimiter);
        let rows = records(&tight, self.table.delimiter)
            .filter(|(cells, range)| range.start > self.table.header.start && cells != &[""]);
        rows.for_each(|(cells, range)| {
            edits.insert(range.end, self.delimiter().repeat(width.saturating_sub(cells.len())))
        });
        edits.apply(text)
    }
}
