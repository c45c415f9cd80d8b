//! Carries the colour of a figure's sheet on under its new margins.

use kurbo::{Point, Rect};
use svg::Node;
use svg::node::element::Element;

use super::Finished;
use super::palette::{self, WHITE};
use super::pen::Pen;
use crate::settings::Color;

/// It reaches this share of the page's side onto the artwork, so that no seam shows between them.
const OVERLAP: f64 = 1e-3;

/// The colour that the margins need, if the canvas has grown and has no background of its own.
pub(super) fn margin_color(finished: &Finished, canvas: Rect) -> Option<[u8; 3]> {
    palette::sheet(finished).filter(|_| canvas != finished.survey.page && finished.figure.page.paper(false).is_none())
}

/// `None` for white, which is the root's background.
pub(super) fn backdrop(pen: &Pen, canvas: Rect) -> Option<Element> {
    let (color, page) = (margin_color(pen.finished, canvas).filter(|&color| color != WHITE)?, pen.finished.survey.page);
    let outline = |Rect { x0, y0, x1, y1 }: Rect| {
        format!("M{}Z", pen.numbers.points(&[(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from)))
    };
    let mut path = pen.numbers.element("path", "annotate-backdrop", &[]);
    path.assign("d", outline(canvas) + &outline(page.inset(-OVERLAP * page.size().max_side())));
    let paint = [("fill", Color::rgb(color).to_string()), ("fill-rule", "evenodd".into()), ("stroke", "none".into())];
    Some(pen.dress.on(path, &paint))
}
