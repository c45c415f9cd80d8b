//! Reads a labels file as a table, however a spreadsheet saved it.

use std::ops::Range;

use super::header::{
    COLUMNS, EXTENT, MOST_ROWS_ABOVE_HEADER, columns, is_header, is_textless_header, no_header, place_like, reworded,
};
use super::language::{Language, TRANSLATED};
use super::mark::AnchorMark;
use crate::diagnostic::{Diagnostic, Log, Source, Span, quoted};

/// A spreadsheet takes a cell that begins with one of these for a formula, unless a `'` comes first.
pub(super) const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

pub(crate) struct Table<'a> {
    pub(super) rows: Vec<Row<'a>>,
    pub(super) delimiter: u8,
    /// For each of [`TRANSLATED`], the columns that hold it in the language that was asked for, best first.
    pub(super) translations: [Vec<usize>; 3],
    #[cfg(feature = "cli")]
    pub(super) header: Range<usize>,
    /// The number of the header's cells, and which of them each of [`COLUMNS`] is.
    #[cfg(feature = "cli")]
    pub(super) width: usize,
    #[cfg(feature = "cli")]
    pub(super) columns: [Option<usize>; COLUMNS.len()],
}

pub(super) struct Row<'a> {
    /// In the order of [`COLUMNS`], trimmed.
    cells: [String; COLUMNS.len()],
    pub span: Span<'a>,
    /// The first of its texts that the language's columns leave out.
    pub untranslated: Option<&'static str>,
}

impl<'a> Row<'a> {
    pub fn get(&self, column: &str) -> Option<&str> {
        let cell = &self.cells[COLUMNS.iter().position(|known| *known == column)?];
        (!cell.is_empty()).then_some(cell)
    }

    /// The place of a cell, or failing that of the row.
    pub fn span_of(&self, column: &str) -> Span<'a> {
        let Span { source, range } = self.span.clone();
        let found = self
            .get(column)
            .and_then(|cell| Some((range.start + source.text.get(range.clone())?.find(cell)?, cell.len())));
        source.span(found.map_or(range, |(start, length)| start..start + length))
    }
}

pub(super) fn read<'a>(source: &'a Source, log: &mut Log) -> Option<Table<'a>> {
    read_in(source, None, log)
}

/// With the texts of a language in place of the usual ones, where it has them.
pub(super) fn read_in<'a>(source: &'a Source, language: Option<&Language>, log: &mut Log) -> Option<Table<'a>> {
    let find = |is_header: fn(&[String]) -> bool| {
        b",;\t|".iter().find_map(|&delimiter| {
            let mut head = records(&source.text, delimiter).take(MOST_ROWS_ABOVE_HEADER).enumerate();
            head.find(|(_, record)| is_header(&record.0)).map(|(at, record)| (delimiter, at, record))
        })
    };
    let found = find(is_header).or_else(|| find(|cells| reworded(cells).is_some()));
    let Some((delimiter, header_at, header)) = found.or_else(|| find(is_textless_header)) else {
        log.at(&source.span(0..source.text.len()), no_header(&source.text));
        return None;
    };
    let names = reworded(&header.0).filter(|_| !is_header(&header.0)).unwrap_or_else(|| header.0.clone());
    let columns = columns(&names, &source.span(header.1.clone()), log)?;
    let translations = TRANSLATED.map(|column| language.map_or(Vec::new(), |it| it.columns(&header.0, column)));
    let mut unread_places = place_like(&header.0);
    let (text, unclosed) = tight_quotes(&source.text, header.1.end, delimiter);
    if let Some(at) = unclosed {
        let hint = "close it at the end of its cell; a quote within a quoted cell is written twice";
        log.at(&source.span(at..at + 1), Diagnostic::error("this quote is not closed where its cell ends").hint(hint));
        return None;
    }
    let mut rows = Vec::new();
    for (record, range) in records(&text, delimiter).skip(header_at + 1) {
        let span = source.span(range);
        if record.iter().skip(header.0.len()).any(|cell| !cell.is_empty()) {
            let message = format!("this row has more cells than the header's {}", header.0.len());
            log.at(
                &span,
                Diagnostic::error(message)
                    .hint(format!("put quotes around a cell that holds a `{}`", char::from(delimiter))),
            );
            continue;
        }
        let holds_place = |at: &mut usize| {
            record
                .get(*at)
                .is_some_and(|cell| !cell.is_empty() && AnchorMark::new(None, span.clone()).set_place(cell).is_ok())
        };
        for at in unread_places.extract_if(.., holds_place) {
            let message = format!("the column {} seems to hold places, and is not read", quoted(&header.0[at]));
            let hint = "call it `place`, or `label-side` to keep the labels near their anchors";
            log.at(&source.span(header.1.clone()), Diagnostic::warning(message).hint(hint));
        }
        let mut cells =
            columns.map(|column| column.and_then(|at| record.get(at)).map_or(String::new(), |cell| unguard(cell)));
        let mut untranslated = None;
        for (column, places) in TRANSLATED.into_iter().zip(&translations) {
            let own = &mut cells[COLUMNS.iter().position(|known| *known == column).unwrap_or(0)];
            match places.iter().filter_map(|&at| record.get(at)).find(|cell| !cell.is_empty()) {
                Some(cell) => *own = unguard(cell),
                None => untranslated = untranslated.or((!own.is_empty()).then_some(column)),
            }
        }
        if rows.len() > 2 * crate::limits::ANCHORS {
            log.at(&span, crate::read::too_many_anchors());
            return None;
        }
        let says_something =
            COLUMNS.iter().zip(&cells).any(|(column, cell)| !cell.is_empty() && !EXTENT.contains(column));
        // Joined exports repeat their header.
        let filled = &record[..record.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)];
        if says_something && !(is_header(filled) && header.0.starts_with(filled)) && record != header.0 {
            let row = Row { cells, span, untranslated };
            if let Some(diagnostic) = misplaced_kind(&row, &record, &header.0) {
                log.at(&row.span, diagnostic);
            }
            rows.push(row);
        }
    }
    Some(Table {
        rows,
        delimiter,
        translations,
        #[cfg(feature = "cli")]
        header: header.1,
        #[cfg(feature = "cli")]
        width: header.0.len(),
        #[cfg(feature = "cli")]
        columns,
    })
}

/// A `hide` or a `crop` that stands in another column than `kind`, and so would not be applied.
fn misplaced_kind(row: &Row, record: &[String], header: &[String]) -> Option<Diagnostic> {
    let is_sized = EXTENT.iter().all(|column| row.get(column).is_some());
    // The word may be a label, or data of the author's own, as on the map of a farm.
    let is_meant = |&(cell, column): &(&String, &String)| {
        let is_near_kind = strsim::osa_distance(&column.to_lowercase(), "kind") <= 1;
        let is_wordless = row.get("label").is_none() && row.get("target").is_none() && row.get("join").is_none();
        match &cell.to_lowercase()[..] {
            "hide" | "crop" if is_wordless || is_near_kind => true,
            "hide" => {
                is_sized
                    && (cell == "hide" || !column.to_lowercase().starts_with("label") && row.get("label") != Some(cell))
            }
            _ => false,
        }
    };
    let (kind, column) = record.iter().zip(header).filter(|_| row.get("kind").is_none()).find(is_meant)?;
    let message = format!("this `{kind}` stands in the column {}, so it is not applied", quoted(column));
    Some(Diagnostic::error(message).hint("put it in a column that is called `kind`"))
}

pub(super) fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (Vec<String>, Range<usize>)> + '_ {
    let mut reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    std::iter::from_fn(move || {
        let (mut record, start) = (csv::StringRecord::new(), reader.position().byte() as usize);
        reader.read_record(&mut record).ok().filter(|more| *more)?;
        let raw = text.get(start..reader.position().byte() as usize)?;
        let start = start + raw.len() - raw.trim_start_matches(['\r', '\n']).len();
        let invisible = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
        let cells = record.iter().take(1 << 14).map(|cell| cell.trim_matches(invisible).to_owned()).collect();
        Some((cells, start..start + raw.trim_matches(['\r', '\n']).len()))
    })
}

/// Moves each opening quote before the spaces that people type after a delimiter, so that it is
/// taken for one and no place shifts. Also finds a quote that is not closed, which would swallow rows.
pub(super) fn tight_quotes(text: &str, from: usize, delimiter: u8) -> (String, Option<usize>) {
    let mut bytes = text.as_bytes().to_vec();
    let ends_cell = |byte: &u8| [delimiter, b'\n', b'\r'].contains(byte);
    let (mut cell_start, mut opened, mut at) = (Some(from), None, from);
    while let Some(&byte) = bytes.get(at) {
        match (byte, opened, cell_start) {
            (b'"', Some(_), _) if bytes.get(at + 1) == Some(&b'"') => at += 1,
            (b'"', Some(_), _) if bytes[at + 1..].iter().find(|&&byte| byte != b' ').is_none_or(ends_cell) => {
                opened = None
            }
            (b'"', Some(_), _) => break,
            (_, Some(_), _) | (b' ', ..) => {}
            (b'"', None, Some(start)) => {
                bytes.swap(start, at);
                (opened, cell_start) = (Some(at), None);
            }
            _ => cell_start = ends_cell(&byte).then_some(at + 1),
        }
        at += 1;
    }
    (String::from_utf8_lossy(&bytes).into_owned(), opened)
}

fn unguard(cell: &str) -> String {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_SIGNS)).unwrap_or(cell).to_owned()
}

impl Table<'_> {
    pub(super) fn is_translated(&self) -> bool {
        self.translations.iter().any(|places| !places.is_empty())
    }

    /// The one that its numbers have, or else the one that goes with its delimiter.
    #[cfg(feature = "cli")]
    pub(super) fn decimal_sign(&self) -> &'static str {
        [self.usual_sign(), ".", ","].into_iter().find(|sign| self.shows_decimals(sign)).unwrap_or(self.usual_sign())
    }

    fn usual_sign(&self) -> &'static str {
        if self.delimiter == b';' { "," } else { "." }
    }

    /// Whether some cell can only be read with this sign for decimals.
    fn shows_decimals(&self, sign: &str) -> bool {
        let cells = self
            .rows
            .iter()
            .take(200)
            .flat_map(|row| ["x", "y", "priority", "label-x", "label-y"].map(|it| row.get(it)));
        cells.flatten().any(|cell| cell.rsplit_once(sign).is_some_and(|split| split.1.len() != 3))
    }

    /// A number cell in Rust's spelling. Files with semicolons come from places with decimal commas.
    pub fn number(&self, cell: &str) -> Result<String, Diagnostic> {
        let text: String = cell
            .chars()
            .filter(|&c| !c.is_whitespace() && !matches!(c, '\'' | '’'))
            .map(|c| if c == '−' { '-' } else { c })
            .collect();
        let Some(last) = text.rfind([',', '.']) else { return Ok(text) };
        let (whole, sign, fraction) = (&text[..last], &text[last..=last], &text[last + 1..]);
        let digits = whole.trim_start_matches(['-', '+']);
        let could_be_thousands = fraction.len() == 3 && (1..=3).contains(&digits.len()) && !digits.starts_with('0');
        let (shown, usual) = (|sign: &str| self.shows_decimals(sign), self.usual_sign());
        let ambiguous =
            could_be_thousands && (shown(if sign == "," { "." } else { "," }) || sign != usual && !shown(sign));
        if whole.contains(sign) || ambiguous {
            let message = format!("in {}, `{sign}` may mark decimals or thousands", quoted(cell));
            return Err(Diagnostic::error(message)
                .hint(format!("write numbers with no thousands separator, and `{usual}` for decimals")));
        }
        Ok(format!("{}.{fraction}", whole.replace([',', '.'], "")))
    }
}
