//! Applies the rows of a labels file to a figure's marks.

use kurbo::Point;
use rustc_hash::FxHashMap;

use super::find::{Role, anchor_on, role_of};
use super::mark::{AnchorMark, FrameMark, Marks, ObstacleMark};
use super::table::{self, Row, Table};
use super::targets::Targets;
use crate::diagnostic::{Diagnostic, Log, Source, quoted, suggest};
use crate::limits;
use crate::read::xml::document::Document;

/// Looking for near names reads every name in the figure, so only the first few unknown targets get it.
const MOST_SUGGESTIONS: usize = 20;

pub(crate) fn apply<'a>(
    source: &'a Source,
    document: &Document<'a>,
    targets: &Targets,
    marks: &mut Marks<'a>,
    log: &mut Log,
) {
    let Some(table) = table::read(source, log) else { return };
    let order: Vec<usize> = marks.anchors.iter().filter_map(|anchor| anchor.element).collect();
    let mut own: FxHashMap<usize, AnchorMark> = order.iter().copied().zip(marks.anchors.drain(..)).collect();
    let (mut taken, mut unknown): (FxHashMap<usize, usize>, usize) = Default::default();
    for row in &table.rows {
        let element =
            match row.get("target").map(|target| targets.resolve(target, unknown < MOST_SUGGESTIONS)).transpose() {
                Ok(element) => element,
                Err(diagnostic) => {
                    unknown += 1;
                    log.at(&row.span_of("target"), diagnostic);
                    continue;
                }
            };
        marks.frames.retain(|frame| !(frame.by_name && Some(frame.element) == element));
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
        if fill_in(&mut anchor, row, &table, log) {
            marks.anchors.push(anchor);
        }
    }
    marks.anchors.splice(0..0, order.iter().filter_map(|element| own.remove(element)));
}

/// False if the row is a label's.
fn add_obstacle_or_frame<'a>(row: &Row<'a>, element: Option<usize>, marks: &mut Marks<'a>, log: &mut Log) -> bool {
    let Some(kind) = row.get("kind").filter(|kind| !["label", "anchor"].contains(&&kind.to_lowercase()[..])) else {
        return false;
    };
    let span = row.span.clone();
    let result = match (role_of(kind), element) {
        (Some(Role::Obstacle(bars)), Some(element)) => ObstacleMark::new(element, &bars, span).map(|mark| {
            marks.obstacles.retain(|other| other.element != element);
            marks.obstacles.push(mark);
        }),
        (Some(Role::Frame), Some(element)) => {
            marks.frames.push(FrameMark { element, by_name: false, span });
            Ok(())
        }
        (Some(Role::Obstacle(_) | Role::Frame), None) => {
            Err(Diagnostic::error(format!("a point cannot be of the kind {}", quoted(kind)))
                .hint("name a shape in the `target` column"))
        }
        _ => Err(Diagnostic::error(format!("{} is not a kind of row", quoted(kind)))
            .hint(suggest(kind, &["label", "obstacle", "frame"]))),
    };
    result.unwrap_or_else(|diagnostic| log.at(&row.span_of("kind"), diagnostic));
    true
}

/// False if the row gives no label.
fn fill_in<'a>(anchor: &mut AnchorMark<'a>, row: &Row<'a>, table: &Table, log: &mut Log) -> bool {
    let mut coordinate = |column: &str| {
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
    };
    match (coordinate("x"), coordinate("y")) {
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
    for column in ["place", "priority", "href"] {
        let result = row.get(column).map_or(Ok(()), |cell| match column {
            "place" => anchor.set_place(cell),
            "priority" => table.number(cell).and_then(|number| anchor.set_priority(&number)),
            _ => anchor.set_href(cell),
        });
        result.unwrap_or_else(|diagnostic| log.at(&row.span_of(column), diagnostic));
    }
    match row.get("label") {
        Some(text) => (anchor.text, anchor.span) = (text.to_owned(), row.span.clone()),
        None if anchor.text.is_empty() => {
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
