//! The legend of `--style badge`, in columns under the figure.

use kurbo::{Rect, Size};
use svg::Node;
use svg::node::element::Element;

use super::label::Pen;
use super::lettering::Lettering;
use crate::survey::badge_side;

/// In ems.
const BADGE_GAP: f64 = 0.5;
const COLUMN_GAP: f64 = 1.8;
const ROW_GAP: f64 = 0.35;
const ABOVE: f64 = 1.2;
/// A legend is not spread so wide that its columns have fewer entries than this.
const SHORTEST_COLUMN: usize = 3;

/// The legend and its bounds, if the labels have one.
pub(super) fn legend(pen: &Pen, figure: Rect) -> Option<(Element, Rect)> {
    let (finished, em) = (pen.finished, pen.finished.survey.em);
    let labels = &finished.typeset.labels;
    let texts: Vec<_> = labels.iter().map(|label| label.legend.as_ref()).collect::<Option<_>>()?;
    let side = badge_side(labels.len()) * em;
    let width_of = |column: &[&crate::text::Block]| {
        side + em * (BADGE_GAP + COLUMN_GAP + column.iter().map(|text| text.size.width).fold(0.0, f64::max))
    };
    let total = |rows: usize| texts.chunks(rows).map(width_of).sum::<f64>() - COLUMN_GAP * em;
    let most_columns = texts.len().div_ceil(SHORTEST_COLUMN).min(40);
    let mut row_counts = (1..=most_columns).rev().map(|columns| texts.len().div_ceil(columns));
    let rows = row_counts.find(|&rows| total(rows) <= figure.width() - 2.0 * em).unwrap_or(texts.len());

    let mut group = pen.dress.on(pen.numbers.element("g", "annotate-legend", &[]), &[]);
    let (mut x, top) = (figure.center().x - total(rows) / 2.0, figure.y1 + ABOVE * em);
    let mut bounds = Rect::new(x, top, x + total(rows), top);
    for (column, entries) in texts.chunks(rows).enumerate() {
        let mut y = top;
        for (index, &block) in (column * rows..).zip(entries) {
            let badge = Rect::from_origin_size((x, y), Size::new(side, side));
            let mut number = Lettering {
                block: &labels[index].blocks[0],
                rect: badge,
                align: 0.5,
                size: em,
                class: "annotate-legend-number",
                paint: Vec::new(),
                href: None,
            };
            group.append(pen.plate(badge, &mut number));
            group.append(number.write(pen));
            let first_line = (block.lines[0].0.above + block.lines[0].0.below) * em;
            let rect =
                Rect::from_origin_size((badge.x1 + BADGE_GAP * em, y + (side - first_line) / 2.0), block.size * em);
            let (paint, href) =
                (pen.haloed(pen.palette.page, true), finished.figure.marks.anchors[index].href.as_deref());
            group.append(
                Lettering {
                    block,
                    rect,
                    align: f64::from(block.starts_at_right()),
                    size: em,
                    class: "annotate-legend-text",
                    paint,
                    href,
                }
                .write(pen),
            );
            bounds = bounds.union(rect).union(badge);
            y = rect.y1.max(badge.y1) + ROW_GAP * em;
        }
        x += width_of(entries);
    }
    Some((group, bounds))
}
