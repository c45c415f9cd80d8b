//! Drops the anchors that a reader cannot see.

use kurbo::{Point, Rect};

use super::picture::coverage;
use crate::diagnostic::{Diagnostic, Log, quoted};
use crate::read::{AnchorMark, Body, Drawing, Figure, Leaf, bounds_of};

/// A point this share of the canvas outside it is on its edge.
const SLACK: f64 = 2e-3;

/// Each gets a warning that names it.
pub(crate) fn drop_unseen(figure: &mut Figure, drawing: &Drawing, page: Rect, log: &mut Log) {
    let (to_user, reach) = (figure.page.to_page.inverse(), page.inset(SLACK * page.size().max_side()));
    let off_canvas = |point: Point| {
        let (at, Rect { x0, y0, x1, y1 }) = (to_user * point, to_user.transform_rect_bbox(page));
        let hint = format!("x runs from {x0} to {x1} and y from {y0} to {y1}, in the units of the viewBox");
        (format!("lies outside the canvas, at {:.2}, {:.2}", at.x, at.y), hint)
    };
    let why_unseen = |anchor: &AnchorMark| {
        if let Some(point) = anchor.point {
            return (!reach.contains(point)).then(|| off_canvas(point));
        }
        let leaves = drawing.leaves_of(anchor.element?);
        let bounds = bounds_of(leaves)?;
        let is_painted = leaves.iter().any(|leaf| leaf.opacity > 0.0);
        let shows = |leaf: &Leaf| match leaf.body {
            _ if is_painted && leaf.opacity == 0.0 => false,
            Body::Point => reach.contains(leaf.bounds.center()),
            _ => coverage::shows(drawing, leaf, page),
        };
        let clipped = || ("is wholly clipped away".into(), "bring it into view, or remove its label".into());
        (!leaves.iter().any(shows)).then(|| if bounds.overlaps(page) { clipped() } else { off_canvas(bounds.center()) })
    };
    figure.marks.anchors.retain(|anchor| {
        let Some((why, hint)) = why_unseen(anchor) else { return true };
        let message = format!("{} gets no label: it {why}", quoted(&anchor.text));
        log.at(&anchor.span, Diagnostic::warning(message).hint(hint));
        false
    });
}
