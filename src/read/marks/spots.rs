//! The rows of a labels file that say where they are by coordinates.

use kurbo::{Point, Rect};

use super::header::{EXTENT, PIN, SEEN};
use super::labels_file::{coordinate, rectangle, region_kind};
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
    pub seen: String,
}

impl Spot<'_> {
    /// What messages call it.
    pub fn name(&self) -> String {
        self.text.as_deref().map_or_else(|| format!("this {}", self.kind), quoted)
    }
}

/// A row that is not sound is left out. Reading the figure fails for it, and says why.
pub(crate) fn read(labels: &Source) -> Vec<Spot<'_>> {
    let Some(table) = table::read(labels, &mut Log::default()) else { return Vec::new() };
    table.rows.iter().enumerate().filter_map(|(number, row)| spot(number, row, &table)).collect()
}

pub(super) fn spot<'a>(number: usize, row: &Row<'a>, table: &Table) -> Option<Spot<'a>> {
    let point = |columns: [&str; 2]| {
        let [x, y] = columns.map(|column| coordinate(row, column, table, &mut Log::default())?.ok());
        Some(Point::new(x?, y?))
    };
    let of_label =
        || Some(AnchorKind::NAMES[row.get("kind").map_or(Some(AnchorKind::Plain), AnchorKind::named)? as usize]);
    let (kind, corner) = (region_kind(row).or_else(of_label)?, point(["x", "y"])?);
    let rect = match kind {
        "label" | "area" => Rect::from_points(corner, corner),
        _ => rectangle(corner, kind, row, table, &mut Log::default()).ok()?,
    };
    let cell = |column: &str| row.get(column).map(str::to_owned);
    Some(Spot {
        row: number,
        kind,
        rect,
        pin: point(PIN),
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
        let cells = changed.map(|(column, value)| (column, Cell::Number(value, 2))).chain([(SEEN, Cell::Text(seen))]);
        revision.set(*number, &cells.collect::<Vec<_>>());
    }
    revision.finish().0
}
