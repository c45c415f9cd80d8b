//! The legend of `--style badge`, in columns under the figure.

use kurbo::{Point, Rect, Size};
use svg::Node;
use svg::node::element::Element;

use super::lettering::Lettering;
use super::pen::Pen;
use crate::survey::badge_side;
use crate::text::Block;

/// In ems.
const BADGE_GAP: f64 = 0.5;
const COLUMN_GAP: f64 = 1.8;
const ROW_GAP: f64 = 0.35;
const ABOVE: f64 = 1.2;
/// From a heading's bracket to the badges under it, and the length of the bracket's arms.
const INDENT: f64 = 0.7;
const ARM: f64 = 0.35;
/// A legend is not spread so wide that its columns have fewer entries than this.
const SHORTEST_COLUMN: usize = 3;

/// One entry, or those under one heading, which stay in one column.
struct Run<'a> {
    heading: Option<usize>,
    /// Each with the first anchor that has its number.
    entries: Vec<(usize, &'a Block)>,
}

impl Run<'_> {
    fn rows(&self) -> usize {
        self.entries.len() + usize::from(self.heading.is_some())
    }
}

fn runs<'a>(pen: &Pen<'a>) -> Option<Vec<Run<'a>>> {
    let typeset = pen.finished.typeset;
    let mut headings = vec![None; typeset.labels.len()];
    for (number, heading) in typeset.headings.iter().enumerate() {
        heading.members.iter().for_each(|&member| headings[member] = Some(number));
    }
    let entries = typeset.labels.iter().enumerate().map(|(index, label)| Some((index, label.legend.as_ref()?)));
    let mut entries: Vec<(usize, &Block)> = entries.collect::<Option<_>>()?;
    entries.retain(|entry| pen.finished.is_drawn(entry.0));
    entries.first()?;
    entries.sort_by_key(|entry| typeset.labels[entry.0].number);
    entries.dedup_by_key(|entry| typeset.labels[entry.0].number);
    let runs = entries.chunk_by(|a, b| headings[a.0].is_some() && headings[a.0] == headings[b.0]);
    Some(runs.map(|run| Run { heading: headings[run[0].0], entries: run.to_vec() }).collect())
}

/// Each column ends with the run that takes it to this many rows.
fn columns<'r, 'a>(runs: &'r [Run<'a>], rows: usize) -> impl Iterator<Item = &'r [Run<'a>]> {
    let mut filled = 0;
    runs.split_inclusive(move |run| {
        filled = if filled + run.rows() >= rows { 0 } else { filled + run.rows() };
        filled == 0
    })
}

/// The legend and its bounds, if the labels have one.
pub(super) fn legend(pen: &Pen, figure: Rect) -> Option<(Element, Rect)> {
    let (typeset, em, runs) = (pen.finished.typeset, pen.finished.survey.em, runs(pen)?);
    let side = badge_side(typeset.badges()) * em;
    let run_width = |run: &Run| {
        let entries = side + em * (BADGE_GAP + run.entries.iter().map(|it| it.1.size.width).fold(0.0, f64::max));
        run.heading.map_or(entries, |number| INDENT * em + entries.max(typeset.headings[number].block.size.width * em))
    };
    let width_of = |column: &[Run]| column.iter().map(run_width).fold(0.0, f64::max) + COLUMN_GAP * em;
    let total = |rows: usize| columns(&runs, rows).map(width_of).sum::<f64>() - COLUMN_GAP * em;
    let count: usize = runs.iter().map(Run::rows).sum();
    let mut row_counts = (1..=count.div_ceil(SHORTEST_COLUMN).min(40)).rev().map(|columns| count.div_ceil(columns));
    let rows = row_counts.find(|&rows| total(rows) <= figure.width() - 2.0 * em).unwrap_or(count);

    let mut group = pen.dress.on(pen.numbers.element("g", "annotate-legend", &[]), &[]);
    let (mut x, top) = (figure.center().x - total(rows) / 2.0, figure.y1 + ABOVE * em);
    let mut bounds = Rect::new(x, top, x + total(rows), top);
    for column in columns(&runs, rows) {
        let mut y = top;
        for run in column {
            let left = x + run.heading.map_or(0.0, |_| INDENT * em);
            let heading =
                run.heading.map(|it| (it, Rect::from_origin_size((left, y), typeset.headings[it].block.size * em)));
            y = heading.map_or(y, |heading| heading.1.y1 + ROW_GAP * em);
            for &(index, block) in &run.entries {
                let rect =
                    entry(pen, index, block, Rect::from_origin_size((left, y), Size::new(side, side)), &mut group);
                (bounds, y) = (bounds.union(rect), rect.y1 + ROW_GAP * em);
            }
            if let Some((number, rect)) = heading {
                let (from, to) = (rect.center().y, y - ROW_GAP * em);
                let bracket = [(x + ARM * em, from), (x, from), (x, to), (x + ARM * em, to)].map(Point::from);
                group.append(pen.heading(number, rect, 0.0, &bracket));
                y += ROW_GAP * em;
            }
        }
        x += width_of(column);
    }
    Some((group, bounds))
}

/// Adds a badge and its text to the group, and returns their bounds.
fn entry(pen: &Pen, index: usize, block: &Block, badge: Rect, legend: &mut Element) -> Rect {
    let (finished, em) = (pen.finished, pen.finished.survey.em);
    let mut number = Lettering {
        block: &finished.typeset.labels[index].blocks[0],
        rect: badge,
        align: 0.5,
        size: em,
        class: "annotate-legend-number",
        paint: Vec::new(),
        href: None,
        bend: None,
    };
    let classes = pen.own_classes(index);
    let mut own = pen.dress.on(pen.numbers.element("g", classes.trim_start(), &[]), &[]);
    let group = if classes.is_empty() { &mut *legend } else { &mut own };
    group.append(pen.plate(index, badge, &mut number));
    group.append(number.write(pen));
    let first_line = (block.lines[0].0.above + block.lines[0].0.below) * em;
    let corner = (badge.x1 + BADGE_GAP * em, badge.y0 + (badge.height() - first_line) / 2.0);
    let text = Lettering {
        bend: None,
        block,
        rect: Rect::from_origin_size(corner, block.size * em),
        align: f64::from(block.starts_at_right()),
        size: em,
        class: "annotate-legend-text",
        paint: pen.haloed(pen.palette.page, true),
        href: finished.figure.marks.anchors[index].href.as_deref(),
    };
    let bounds = text.rect.union(badge);
    group.append(text.write(pen));
    if !classes.is_empty() {
        legend.append(own);
    }
    bounds
}
