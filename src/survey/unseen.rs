//! What a reader sees of the figure, and the marks that lie outside that.

use kurbo::{Point, Rect};

use super::picture::coverage;
use crate::diagnostic::{Diagnostic, Log, quoted};
use crate::read::{AnchorMark, Body, Drawing, Figure, Leaf, RegionMark, bounds_of};

/// A point this share of the canvas outside it is on its edge.
const SLACK: f64 = 2e-3;

fn bounds(region: &RegionMark, drawing: &Drawing) -> Rect {
    region.rect.or_else(|| bounds_of(drawing.leaves_of(region.element?))).unwrap_or_default()
}

/// What is kept of the page.
pub(crate) fn crop(figure: &Figure, drawing: &Drawing, page: Rect, log: &mut Log) -> Rect {
    let Some(mark) = &figure.marks.crop else { return page };
    let kept = bounds(mark, drawing).intersect(page);
    if kept.size().min_side() < SLACK * page.size().max_side() {
        let hint = "give it a width and a height, within the viewBox";
        log.at(&mark.span, Diagnostic::error("this crop keeps next to nothing of the figure").hint(hint));
        return page;
    }
    kept
}

/// Each gets a warning that names it.
pub(crate) fn drop_unseen(figure: &mut Figure, drawing: &Drawing, page: Rect, is_cropped: bool, log: &mut Log) {
    let (to_user, reach) = (figure.page.to_page.inverse(), page.inset(SLACK * page.size().max_side()));
    let shown = if is_cropped { "crop" } else { "canvas" };
    let off_canvas = |point: Point| {
        let (at, Rect { x0, y0, x1, y1 }) = (to_user * point, to_user.transform_rect_bbox(page));
        let hint = format!("x runs from {x0} to {x1} and y from {y0} to {y1}");
        (format!("lies outside the {shown}, at {:.2}, {:.2}", at.x, at.y), hint)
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
    let mut is_seen = |anchor: &AnchorMark| {
        let Some((why, hint)) = why_unseen(anchor) else { return true };
        let message = match anchor.is_bare_box() {
            true => format!("this box is not drawn: it {why}"),
            false => format!("{} gets no label: it {why}", quoted(anchor.name())),
        };
        log.at(&anchor.span, Diagnostic::warning(message).hint(hint));
        false
    };
    figure.marks.anchors.retain(&mut is_seen);
    figure.marks.bare_boxes.retain(is_seen);
    let is_cut_off = |zoom: &mut RegionMark| is_cropped && bounds(zoom, drawing).intersect(page).is_zero_area();
    for zoom in figure.marks.zooms.extract_if(.., is_cut_off) {
        let diagnostic = Diagnostic::warning("this zoom is not drawn: it lies outside the crop");
        log.at(&zoom.span, diagnostic.hint("widen the crop, or remove the zoom"));
    }
}
