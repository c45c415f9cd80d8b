//! What two labels cost by being near each other.

use kurbo::{Line, Rect};

use super::cost::{Costs, FORBIDDEN, Priced};
use crate::layout::geometry::{
    bounds, box_holds, boxes_meet, boxes_overlap, clip_to_bands, segment_enters, segments_cross,
};
use crate::layout::model::{Home, Position};

/// Labels further apart than this many ems cost each other nothing.
pub(super) const REACH: f64 = 1.4;
/// Labels on one line run together sooner than stacked ones. Each has its reach in ems, and its cost at no distance.
const SIDE_BY_SIDE: (f64, f64) = (REACH, 6.0);
const STACKED: (f64, f64) = (0.55, 1.3);
/// Between labels of several lines there must be more room than between their lines.
const PARAGRAPHS: (f64, f64) = (0.9, 3.0);
/// For a leader within this many ems of another's box: beside it, and above or below.
const GRAZING_LABEL: f64 = 2.0;
const GRAZING_REACH: (f64, f64) = (0.24, 0.3);
/// Two leaders nearer than `BUNDLE_WIDTH` ems read as one. The first `BUNDLE_FREE` ems of that are free.
const BUNDLE_WIDTH: f64 = 0.3;
const BUNDLE_FREE: f64 = 0.8;
const PER_EM_BUNDLED: f64 = 4.0;
const WORST_BUNDLE: f64 = 24.0;

impl Costs<'_> {
    /// The same whichever comes first.
    #[inline]
    pub fn pair(&self, (a, first): (usize, &Priced), (b, second): (usize, &Priced)) -> f64 {
        if boxes_overlap(first.against_boxes, second.against_boxes, self.space.tolerance) {
            return FORBIDDEN;
        }
        // The solver has ranked the boxes of two inside labels already.
        if first.dock.is_none() && second.dock.is_none() {
            return 0.0;
        }
        let leaders = if a < b { self.leaders(first, second) } else { self.leaders(second, first) };
        if leaders >= FORBIDDEN {
            return FORBIDDEN;
        }
        leaders
            + self.crowding(first.label.rect, second.label.rect)
            + self.passing(first, b, second)
            + self.passing(second, a, first)
    }

    #[inline]
    fn crowding(&self, a: Rect, b: Rect) -> f64 {
        let across = (a.x0.max(b.x0) - a.x1.min(b.x1)) / self.em;
        let down = (a.y0.max(b.y0) - a.y1.min(b.y1)) / self.em;
        let near = |gap: f64, reach: f64| (1.0 - gap.max(0.0) / reach).max(0.0);
        let stacked = if a.height().max(b.height()) > 2.0 * self.em { PARAGRAPHS } else { STACKED };
        let on_one_line = (-down / 0.8).clamp(0.0, 1.0);
        SIDE_BY_SIDE.1 * on_one_line * near(across, SIDE_BY_SIDE.0).powi(2)
            + stacked.1 * (1.0 - on_one_line) * near(across, 0.6) * near(down, stacked.0).powi(2)
    }

    #[inline]
    fn leaders(&self, first: &Priced, second: &Priced) -> f64 {
        let (width, mut bundled) = (BUNDLE_WIDTH * self.em, 0.0);
        for segment in first.label.segments() {
            let reach = bounds(segment).inset(width);
            for other in second.label.segments() {
                if boxes_meet(reach, bounds(other)) && !is_clear_of(segment, other, width) {
                    if segments_cross(segment, other, 0.0) {
                        return FORBIDDEN;
                    }
                    bundled += beside(segment, other, width);
                }
            }
        }
        let bundle = PER_EM_BUNDLED * (bundled / self.em - BUNDLE_FREE).max(0.0);
        bundle.min(WORST_BUNDLE + 0.05 * bundle)
    }

    /// What one label costs by passing the other's box and, if that is on a part, its anchor.
    #[inline]
    fn passing(&self, passer: &Priced, site: usize, other: &Priced) -> f64 {
        let (tolerance, mut cost) = (self.space.tolerance, 0.0);
        let near = other.label.rect.inflate(GRAZING_REACH.0 * self.em, GRAZING_REACH.1 * self.em);
        for segment in passer.label.segments().filter(|&segment| segment_enters(segment, near, 0.0)) {
            cost += if segment_enters(segment, other.against_lines, tolerance) { FORBIDDEN } else { GRAZING_LABEL };
        }
        let site = &self.instance.sites[site];
        if site.part.is_none() {
            return cost;
        }
        let dot = (other.label.point, site.radius);
        let grazing =
            passer.label.segments().map(|segment| self.grazing(passer.label.point, segment, dot)).fold(0.0, f64::max);
        // A part that carries its name has no dot, so only the rules hold.
        if other.label.home == Home::Inside(Position::Center) {
            let breaks_rule = grazing >= FORBIDDEN || box_holds(passer.label.rect, dot.0, tolerance);
            return if breaks_rule { FORBIDDEN } else { cost };
        }
        cost + grazing + self.beside_anchor(passer.label.rect, dot)
    }
}

/// Whether all of `other` lies to one side of `line`, further than `width` from it. Most pairs end here.
#[inline]
fn is_clear_of(line: Line, other: Line, width: f64) -> bool {
    let along = line.p1 - line.p0;
    let (u, v) = (along.cross(other.p0 - line.p0), along.cross(other.p1 - line.p0));
    u * v > 0.0 && (u * u).min(v * v) > width * width * along.hypot2()
}

/// The length of `line` that runs alongside `other`, within `width` of it.
fn beside(line: Line, other: Line, width: f64) -> f64 {
    let length = other.p0.distance_squared(other.p1).sqrt();
    if length == 0.0 {
        return 0.0;
    }
    let (axis, from, step) = ((other.p1 - other.p0) / length, line.p0 - other.p0, line.p1 - line.p0);
    let bands = [(axis.cross(from), axis.cross(step), -width, width), (axis.dot(from), axis.dot(step), 0.0, length)];
    clip_to_bands(bands).map_or(0.0, |(low, high)| (high - low) * step.hypot2().sqrt())
}
