//! Applies the rows of a labels file to a figure's marks.

use kurbo::{Point, Rect};
use rustc_hash::FxHashMap;

use super::find::{Role, anchor_on, role_of};
use super::header::{COLUMNS, PIN};
use super::language::Language;
use super::mark::{AnchorKind, AnchorMark, FrameMark, Marks, ObstacleMark, RegionMark};
use super::table::{self, Row, Table};
use super::targets::Targets;
use crate::diagnostic::{Diagnostic, Log, Source, quoted, suggest};
use crate::limits;
use crate::read::xml::document::Document;

/// Looking for near names reads every name in the figure, so only the first few unknown targets get it.
const MOST_SUGGESTIONS: usize = 20;
const REGIONS: [&str; 4] = ["panel", "zoom", "hide", "crop"];

/// A labels file, and the language whose columns are to be read.
#[derive(Clone, Copy)]
pub(crate) struct Labels<'a> {
    pub source: &'a Source,
    pub language: Option<&'a Language>,
}

impl Labels<'_> {
    /// Whether it has columns in that language.
    pub fn is_translated(self) -> bool {
        table::read_in(self.source, self.language, &mut Log::default()).is_some_and(|table| table.is_translated())
    }
}

pub(crate) fn apply<'a>(
    Labels { source, language }: Labels<'a>,
    document: &Document<'a>,
    targets: &Targets,
    marks: &mut Marks<'a>,
    log: &mut Log,
) {
    let Some(table) = table::read_in(source, language, log) else { return };
    let order: Vec<usize> = marks.anchors.iter().filter_map(|anchor| anchor.element).collect();
    let mut own: FxHashMap<usize, AnchorMark> = order.iter().copied().zip(marks.anchors.drain(..)).collect();
    let (mut taken, mut unknown): (FxHashMap<usize, usize>, usize) = Default::default();
    for (number, row) in table.rows.iter().enumerate() {
        if let Some((column, language)) = row.untranslated.zip(language).filter(|_| table.is_translated()) {
            let (tag, text) = (language.tag(), quoted(row.get(column).unwrap_or("")));
            let diagnostic = Diagnostic::warning(format!("{text} has no text in `{tag}`, and is shown as it is"));
            log.at(
                &row.span_of(column),
                diagnostic.hint(format!("fill in `{column}:{tag}`, with the same text if that is meant")),
            );
        }
        let element =
            match row.get("target").map(|target| targets.resolve(target, unknown < MOST_SUGGESTIONS)).transpose() {
                Ok(element) => element,
                Err(diagnostic) => {
                    unknown += 1;
                    log.at(&row.span_of("target"), diagnostic);
                    continue;
                }
            };
        marks
            .texts_for_nodes
            .extend(element.filter(|&it| row.get("target").is_some_and(|name| targets.is_loose_text(name, it))));
        marks.frames.retain(|frame| !(frame.by_name && Some(frame.element) == element));
        if let Some(kind) = region_kind(row) {
            region(kind, row, element, &table, log).into_iter().for_each(|mark| add_region(kind, mark, marks, log));
            continue;
        }
        if add_obstacle_or_frame(row, element, marks, log) {
            // The row is all that the element is now, unless another row labels it.
            element.and_then(|element| own.remove(&element));
            continue;
        }
        if let Some(earlier) =
            element.and_then(|element| taken.insert(element, row.span.line())).filter(|_| row.get("x").is_none())
        {
            let hint = "remove one of the rows, or give this one an x and y of its own";
            log.at(
                &row.span_of("target"),
                Diagnostic::error(format!("line {earlier} already labels this part")).hint(hint),
            );
            continue;
        }
        let mut anchor = match element {
            Some(element) => {
                own.remove(&element).unwrap_or_else(|| anchor_on(document, element, row.span.clone(), log))
            }
            None => AnchorMark::new(None, row.span.clone()),
        };
        anchor.row = Some(number);
        let is_label = fill_in(&mut anchor, row, &table, log);
        // The layout depends on the anchors' order, and a pin is to move nothing else.
        match element.filter(|_| anchor.is_in_figure && only_pins(row)) {
            _ if !is_label => {}
            Some(element) => _ = own.insert(element, anchor),
            None => marks.anchors.push(anchor),
        }
    }
    marks.anchors.splice(0..0, order.iter().filter_map(|element| own.remove(element)));
}

pub(super) fn region_kind(row: &Row) -> Option<&'static str> {
    REGIONS.into_iter().find(|name| row.get("kind").is_some_and(|kind| kind.eq_ignore_ascii_case(name)))
}

fn add_region<'a>(kind: &str, mark: RegionMark<'a>, marks: &mut Marks<'a>, log: &mut Log) {
    match (kind, &marks.crop) {
        ("panel", _) => marks.panels.push(mark),
        ("zoom", _) => marks.zooms.push(mark),
        ("hide", _) => marks.hides.push(mark),
        (_, None) => marks.crop = Some(mark),
        (_, Some(first)) => {
            let diagnostic = Diagnostic::error(format!("line {} already crops the figure", first.span.line()));
            log.at(&mark.span, diagnostic.hint("keep one of them; for a second view, write a second labels file"));
        }
    }
}

fn only_pins(row: &Row) -> bool {
    row.get(PIN[0]).is_some() && COLUMNS.iter().all(|it| *it == "target" || PIN.contains(it) || row.get(it).is_none())
}

/// False if the row is a label's.
fn add_obstacle_or_frame<'a>(row: &Row<'a>, element: Option<usize>, marks: &mut Marks<'a>, log: &mut Log) -> bool {
    let Some(kind) = row.get("kind").filter(|kind| AnchorKind::named(kind).is_none()) else {
        return false;
    };
    let span = row.span.clone();
    let result = match (role_of(kind), element) {
        (Some(Role::Obstacle(bars)), Some(element)) => ObstacleMark::new(element, &bars, span).map(|mark| {
            marks.obstacles.retain(|other| other.element != element);
            marks.obstacles.push(mark);
        }),
        (None, _) if kind.eq_ignore_ascii_case("none") => Ok(()),
        (Some(Role::Frame), Some(element)) => {
            marks.frames.push(FrameMark { element, by_name: false, span });
            Ok(())
        }
        (Some(Role::Obstacle(_) | Role::Frame), None) => {
            Err(Diagnostic::error(format!("a point cannot be of the kind {}", quoted(kind)))
                .hint("name a shape in the `target` column"))
        }
        _ => Err(no_kind(kind)),
    };
    result.unwrap_or_else(|diagnostic| log.at(&row.span_of("kind"), diagnostic));
    true
}

pub(super) fn no_kind(kind: &str) -> Diagnostic {
    Diagnostic::error(format!("{} is not a kind of row", quoted(kind)))
        .hint(suggest(kind, &[&AnchorKind::NAMES[..], &REGIONS, &["obstacle", "frame", "none"]].concat()))
}

/// An error is in the log.
fn region<'a>(
    kind: &str,
    row: &Row<'a>,
    element: Option<usize>,
    table: &Table,
    log: &mut Log,
) -> Option<RegionMark<'a>> {
    let span = row.span.clone();
    if let Some(unread) = ["label", "place", "label-x"].into_iter().find(|column| row.get(column).is_some()) {
        let diagnostic = Diagnostic::warning(format!("a {kind} has no `{unread}`, so this is not used"));
        log.at(&row.span_of(unread), diagnostic.hint("remove it, or give the label a row of its own"));
    }
    match (coordinate(row, "x", table, log), coordinate(row, "y", table, log)) {
        (Some(x), Some(y)) => {
            let rect = rectangle(Point::new(x.ok()?, y.ok()?), kind, row, table, log).ok()?;
            Some(RegionMark { element: None, rect: Some(rect), span })
        }
        (None, None) if element.is_some() => Some(RegionMark { element, rect: None, span }),
        _ => {
            let diagnostic = Diagnostic::error(format!("this row does not say where its {kind} is"));
            log.at(&span, diagnostic.hint("give a `target`, or `x`, `y`, `width` and `height`"));
            None
        }
    }
}

/// `None` for an empty cell. An error is in the log.
pub(super) fn coordinate(row: &Row, column: &str, table: &Table, log: &mut Log) -> Option<Result<f64, ()>> {
    let cell = row.get(column)?;
    let invalid = || {
        Diagnostic::error(format!("{} is not a coordinate", quoted(cell)))
            .hint("give a number, in the user units of the figure")
    };
    let parse = |text: String| {
        text.trim_end_matches("px")
            .parse()
            .ok()
            .filter(|value: &f64| value.abs() <= limits::COORDINATE)
            .ok_or_else(invalid)
    };
    Some(table.number(cell).and_then(parse).map_err(|diagnostic| log.at(&row.span_of(column), diagnostic)))
}

/// The rectangle of a box, a brace or a region that has its corner here. An error is in the log.
pub(super) fn rectangle(corner: Point, kind: &str, row: &Row, table: &Table, log: &mut Log) -> Result<Rect, ()> {
    let [width, height] = ["width", "height"].map(|column| coordinate(row, column, table, log).unwrap_or(Ok(0.0)));
    let (width, height) = (width?, height?);
    let (least, most) = (width.min(height), width.max(height));
    if least >= 0.0 && if kind == "brace" { most } else { least } >= limits::SMALLEST_LENGTH {
        return Ok(Rect::from_origin_size(corner, (width, height)));
    }
    let message = format!("a {kind} needs a positive `width` {} `height`", if kind == "brace" { "or" } else { "and" });
    let hint = "x and y are its top left corner; or leave them empty, and name a `target`";
    log.at(&row.span, Diagnostic::error(message).hint(hint));
    Err(())
}

fn pin(anchor: &mut AnchorMark, row: &Row, table: &Table, log: &mut Log) {
    // This releases a pin that the figure has.
    if row.get(PIN[0]).is_some_and(|cell| cell.eq_ignore_ascii_case("auto")) {
        anchor.at = None;
        return;
    }
    match PIN.map(|column| coordinate(row, column, table, log)) {
        [Some(Ok(x)), Some(Ok(y))] => anchor.at = Some(Point::new(x, y)),
        [Some(_), Some(_)] | [None, None] => {}
        _ => log
            .at(&row.span, Diagnostic::error("a pin needs both `label-x` and `label-y`").hint("give both, or neither")),
    }
}

/// False if the row gives no label.
fn fill_in<'a>(anchor: &mut AnchorMark<'a>, row: &Row<'a>, table: &Table, log: &mut Log) -> bool {
    match (coordinate(row, "x", table, log), coordinate(row, "y", table, log)) {
        (Some(Ok(x)), Some(Ok(y))) => anchor.point = Some(Point::new(x, y)),
        (Some(_), Some(_)) => return false,
        (None, None) if anchor.element.is_some() => {}
        _ => {
            log.at(
                &row.span,
                Diagnostic::error("this row does not say where its label belongs")
                    .hint("give a `target`, or both `x` and `y`"),
            );
            return false;
        }
    }
    for column in [
        "place",
        "priority",
        "href",
        "kind",
        "join",
        "heading",
        "label-color",
        "label-font-size",
        "label-class",
        "label-side",
        "label-turn",
        "label-detail",
        "label-number",
        "label-style",
        "label-end",
    ] {
        let result = row.get(column).map_or(Ok(()), |cell| match column {
            "priority" => table.number(cell).and_then(|number| anchor.set(column, &number)),
            _ => anchor.set(column, cell),
        });
        if let Err(mut diagnostic) = result {
            if column == "heading" {
                diagnostic.notes.push(super::sharing::renaming(column));
            }
            log.at(&row.span_of(column), diagnostic);
        }
    }
    pin(anchor, row, table, log);
    if let (Some(corner), AnchorKind::Box | AnchorKind::Brace) = (anchor.point, anchor.kind) {
        let Ok(rect) = rectangle(corner, AnchorKind::NAMES[anchor.kind as usize], row, table, log) else {
            return false;
        };
        (anchor.point, anchor.rect) = (Some(rect.center()), Some(rect));
    }
    match row.get("label") {
        Some(text) => (anchor.text, anchor.span) = (text.to_owned(), row.span.clone()),
        None if anchor.text.is_empty() && anchor.join.is_none() && !anchor.needs_no_text() => {
            log.at(
                &row.span,
                Diagnostic::warning("this row has no label, so nothing is drawn for it")
                    .hint("give it one, or remove the row"),
            );
            return false;
        }
        None => {}
    }
    true
}
