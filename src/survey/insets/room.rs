//! Finds an inset its place: on calm ground or in a margin, near its source.

use kurbo::{Point, Rect, Size};

use crate::layout::{Bands, Site, TASTE, around, gaps_between};
use crate::survey::picture::ground::GroundMap;

/// Around an inset, in ems. Anchors need more, for their labels.
const GAP: f64 = 1.0;
const FROM_ANCHORS: f64 = 2.5;
/// Places are tried on a grid of so many steps each way.
const STEPS: u32 = 96;

pub(super) fn find(
    source: Rect,
    size: Size,
    taken: &[Rect],
    panels: &[Rect],
    sites: &[Site],
    ground: &GroundMap,
) -> Rect {
    let (page, em) = (ground.page, ground.em);
    let anchors = Bands::of(page, sites.iter().map(|site| around(site.point, 0.0)));
    let is_free = |frame: &Rect| {
        let (room, clear) = (frame.inset(GAP * em), frame.inset(FROM_ANCHORS * em));
        taken.iter().all(|other| !other.overlaps(room))
            && panels.iter().all(|panel| panel.contains_rect(room) || !panel.overlaps(room))
            && anchors.near(clear).all(|site| !clear.contains(sites[site].point))
            && ground.is_vacant(room)
    };
    let canvas = taken.iter().fold(page, |canvas, other| canvas.union(*other));
    let cost = |frame: &Rect| {
        let gaps = gaps_between(source, *frame);
        let apart = gaps.x.max(0.0).hypot(gaps.y.max(0.0)) + source.center().distance(frame.center()) / 4.0;
        apart / page.size().max_side()
            + TASTE.inset.growth * (canvas.union(frame.inset(GAP * em)).area() / canvas.area()).ln()
    };
    // Its rim is clear of everything, so there is always a place.
    let field = canvas.inflate(size.width / 2.0, size.height / 2.0).inset(1.01 * FROM_ANCHORS * em);
    let share = |step: u32| f64::from(step) / f64::from(STEPS);
    let at = |x: u32, y: u32| Point::new(field.x0 + share(x) * field.width(), field.y0 + share(y) * field.height());
    let all = (0..=STEPS).flat_map(|y| (0..=STEPS).map(move |x| Rect::from_center_size(at(x, y), size)));
    let best = all.filter(is_free).min_by(|a, b| cost(a).total_cmp(&cost(b)));
    best.unwrap_or(Rect::from_center_size(field.origin(), size))
}
