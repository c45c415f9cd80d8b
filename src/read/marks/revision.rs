//! Changes a labels file's text where it must, and keeps every other character.

use super::header::COLUMNS;
use super::table::{FORMULA_SIGNS, Table};

pub(crate) struct Revision<'a> {
    text: &'a str,
    table: &'a Table<'a>,
    /// The columns that the header gains.
    added_columns: Vec<&'static str>,
    added_rows: Vec<String>,
}

impl<'a> Revision<'a> {
    pub fn new(text: &'a str, table: &'a Table<'a>) -> Self {
        Self { text, table, added_columns: Vec::new(), added_rows: Vec::new() }
    }

    /// Where a column is, once it has been added if need be.
    fn column(&mut self, name: &'static str) -> usize {
        let known = COLUMNS.iter().position(|known| *known == name).and_then(|at| self.table.columns[at]);
        known.unwrap_or_else(|| {
            self.added_columns.extend((!self.added_columns.contains(&name)).then_some(name));
            self.table.width + self.added_columns.iter().take_while(|added| **added != name).count()
        })
    }

    fn delimiter(&self) -> String {
        char::from(self.table.delimiter).to_string()
    }

    /// A cell as it is written, so that a spreadsheet and the reader both take it for this text.
    fn written(&self, text: &str) -> String {
        let guard = if text.starts_with(FORMULA_SIGNS) { "'" } else { "" };
        match text.contains(['"', '\n', '\r', char::from(self.table.delimiter)]) {
            true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
            false => format!("{guard}{text}"),
        }
    }

    pub fn add_row(&mut self, cells: &[(&'static str, &str)]) {
        let placed: Vec<(usize, &str)> = cells.iter().map(|&(column, text)| (self.column(column), text)).collect();
        let mut row = vec![String::new(); self.table.width + self.added_columns.len()];
        placed.into_iter().for_each(|(at, text)| row[at] = self.written(text));
        self.added_rows.push(row.join(&self.delimiter()));
    }

    pub fn finish(self) -> String {
        let (head, body) = self.text.split_at(self.table.header.end);
        let line_end = ["\r\n", "\r"].into_iter().find(|end| body.starts_with(end)).unwrap_or("\n");
        let columns: String = self.added_columns.iter().map(|name| self.delimiter() + name).collect();
        let rows: String = self.added_rows.iter().map(|row| format!("{line_end}{row}")).collect();
        let (body, tail) = body.split_at(body.trim_end_matches(['\r', '\n', '\u{1a}']).len());
        [head, &columns, body, &rows, tail].concat()
    }
}
