//! The rows of a labels file that say where they are by coordinates.

use kurbo::{Point, Rect};

use super::header::{EXTENT, PIN, SEEN};
use super::labels_file::{coordinate, no_kind, rectangle, region_kind};
use super::mark::AnchorKind;
use super::revision::{Cell, Revision};
use super::table::{self, Row, Table};
use crate::diagnostic::{Log, Source, Span, quoted};

pub(crate) struct Spot<'a> {
    pub row: usize,
    /// As the `kind` column names it.
    pub kind: &'static str,
    /// Of no size for a point.
    pub rect: Rect,
    pub pin: Option<Point>,
    pub join: Option<String>,
    pub color: Option<String>,
    pub seen: Option<String>,
    text: Option<String>,
    pub span: Span<'a>,
}

/// New values for a spot's row.
pub(crate) struct Update {
    pub row: usize,
    pub rect: Option<Rect>,
    pub pin: Option<Point>,
    pub seen: Option<String>,
}

impl Spot<'_> {
    /// Whether it takes pixels out of an image.
    pub fn withholds(&self) -> bool {
        ["hide", "crop"].contains(&self.kind)
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        self.text.as_deref().map_or_else(|| format!("this {}", self.kind), quoted)
    }
}

/// A row that is not sound is left out, and is an error in the log.
pub(crate) fn read<'a>(labels: &'a Source, log: &mut Log) -> Vec<Spot<'a>> {
    let Some(table) = table::read(labels, log) else { return Vec::new() };
    table.rows.iter().enumerate().filter_map(|(number, row)| spot(number, row, &table, log)).collect()
}

pub(super) fn spot<'a>(number: usize, row: &Row<'a>, table: &Table, log: &mut Log) -> Option<Spot<'a>> {
    let [corner, pin] = [["x", "y"], PIN].map(|columns| {
        let [x, y] = columns
            .map(|it| row.get(it).filter(|&cell| cell != "auto").and_then(|_| coordinate(row, it, table, log)?.ok()));
        Some(Point::new(x?, y?))
    });
    let (named, corner) = (row.get("kind").unwrap_or("label"), corner?);
    let Some(kind) = region_kind(row).or(AnchorKind::named(named).map(|kind| AnchorKind::NAMES[kind as usize])) else {
        if !named.eq_ignore_ascii_case("none") {
            log.at(&row.span_of("kind"), no_kind(named));
        }
        return None;
    };
    let rect = match kind {
        "label" | "area" => Rect::from_points(corner, corner),
        _ => rectangle(corner, kind, row, table, log).ok()?,
    };
    let cell = |column: &str| row.get(column).map(str::to_owned);
    Some(Spot {
        row: number,
        kind,
        rect,
        pin,
        join: cell("join"),
        color: cell("label-color"),
        seen: cell(SEEN),
        text: cell("label").or_else(|| cell("label-number")),
        span: row.span.clone(),
    })
}

/// The file's new text. A cell that keeps its value keeps its spelling.
pub(crate) fn update(labels: &Source, updates: &[Update]) -> String {
    let Some(table) = table::read(labels, &mut Log::default()) else { return labels.text.clone() };
    let mut revision = Revision::new(&labels.text, &table);
    for Update { row: number, rect, pin, seen } in updates {
        let corner = rect.iter().flat_map(|it| [("x", it.x0), ("y", it.y0)]);
        let size = rect.iter().flat_map(|it| EXTENT.into_iter().zip([it.width(), it.height()])).filter(|it| it.1 > 0.0);
        let pin = pin.iter().flat_map(|it| PIN.into_iter().zip([it.x, it.y]));
        let was = |column: &str| coordinate(&table.rows[*number], column, &table, &mut Log::default())?.ok();
        let changed = corner.chain(size).chain(pin).filter(|it| was(it.0).is_none_or(|was| (was - it.1).abs() > 1e-6));
        let cells = changed
            .map(|(column, value)| (column, Cell::Number(value, 2)))
            .chain(seen.iter().map(|it| (SEEN, Cell::Text(it))));
        revision.set(*number, &cells.collect::<Vec<_>>());
    }
    revision.finish().0
}
