//! What two labels cost by being near each other.

use kurbo::{Line, Rect};

use super::berth::text_gap;
use super::cost::{Costs, FORBIDDEN, Priced};
use crate::layout::geometry::{
    bounds, box_holds, boxes_meet, boxes_overlap, clip_to_bands, distance_to_segment, nearest_in_box, segment_enters,
    segments_cross,
};
use crate::layout::model::{Home, Placement, Position, Side};

/// Labels further apart than this many ems cost each other nothing.
pub(super) const REACH: f64 = 1.4;
/// Labels on one line run together sooner than stacked ones. Each has its reach in ems, and its cost at no distance.
const SIDE_BY_SIDE: (f64, f64) = (REACH, 6.0);
const STACKED: (f64, f64) = (0.55, 1.3);
/// Between labels of several lines there must be more room than between their lines.
const PARAGRAPHS: (f64, f64) = (0.9, 3.0);
/// For touching the name beside a part. It fades over one em.
const BESIDE_NAME: f64 = 8.0;
/// For a leader within this many ems of another's box: beside it, and above or below.
const GRAZING_LABEL: f64 = 2.0;
const GRAZING_REACH: (f64, f64) = (0.24, 0.3);
/// For one that passes right by the end of the other's leader, so that the two seem to fork.
const CUTTING_OFF: f64 = 12.0;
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
        if first.branches.is_some() || second.branches.is_some() {
            return if a < b {
                self.with_blocks((a, first), (b, second))
            } else {
                self.with_blocks((b, second), (a, first))
            };
        }
        let (one, other) = (&first.label, &second.label);
        let leaders = if a < b { self.leaders(one, other) } else { self.leaders(other, one) };
        if leaders >= FORBIDDEN {
            return FORBIDDEN;
        }
        leaders
            + self.crowding(one.rect, other.rect)
            + self.beside_name((a, one), other)
            + self.beside_name((b, other), one)
            + (self.passing_box(one, second) + self.passing_anchor(one, b, other))
            + (self.passing_box(other, first) + self.passing_anchor(other, a, one))
    }

    /// Only its nearness tells what a name beside a part belongs to, so it must not seem to be one of a stack.
    #[inline]
    fn beside_name(&self, (site, name): (usize, &Placement), other: &Placement) -> f64 {
        if !matches!(name.home, Home::Inside(position) if position != Position::Center) || !self.sites[site].has_area()
        {
            return 0.0;
        }
        let (a, b) = (name.rect, other.rect);
        let gap = (a.x0.max(b.x0) - a.x1.min(b.x1)).max(a.y0.max(b.y0) - a.y1.min(b.y1));
        BESIDE_NAME * (1.0 - gap / self.em).clamp(0.0, 1.0)
    }

    /// The same where either has many leaders.
    fn with_blocks(&self, (a, first): (usize, &Priced), (b, second): (usize, &Priced)) -> f64 {
        let own = [[(a, first.label)], [(b, second.label)]];
        let (ones, others) =
            (first.branches.as_deref().unwrap_or(&own[0]), second.branches.as_deref().unwrap_or(&own[1]));
        let mut cost = self.crowding(first.label.rect, second.label.rect);
        for (branches, rival) in [(ones, second), (others, first)] {
            for (site, label) in branches {
                cost += self.passing_box(label, rival);
                // The rival's own leaders are among the pairs below, but not the whole of its box.
                cost += rival.branches.as_ref().map_or(0.0, |_| self.passing_anchor(&rival.label, *site, label));
            }
        }
        for ((a, one), (b, other)) in ones.iter().flat_map(|one| others.iter().map(move |other| (one, other))) {
            cost +=
                self.leaders(one, other) + self.passing_anchor(one, *b, other) + self.passing_anchor(other, *a, one);
        }
        cost.min(FORBIDDEN)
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
    pub fn leaders(&self, first: &Placement, second: &Placement) -> f64 {
        let (width, mut bundled) = (BUNDLE_WIDTH * self.em, 0.0);
        for segment in first.segments() {
            let reach = bounds(segment).inset(width);
            for other in second.segments() {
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

    /// What one label's leader costs by passing the other's box.
    #[inline]
    fn passing_box(&self, passer: &Placement, other: &Priced) -> f64 {
        let (rect, em) = (other.label.rect, self.em);
        let labels = || other.branches().iter().map(|branch| &branch.1).chain([&other.label]);
        // From the end of each of its leaders to its text.
        let gaps = || {
            labels().filter_map(|label| {
                let (&end, own) = (label.leader().get(1..)?.last()?, label.rect);
                Some(Line::new(end, nearest_in_box(own, end)))
            })
        };
        let cost = |segment| match segment_enters(segment, other.against_lines, self.space.tolerance) {
            true => FORBIDDEN,
            // To the eye that is a crossing, and it is one in fact once the label has a box.
            false if gaps().any(|gap| segments_cross(segment, gap, 0.0)) => FORBIDDEN,
            false if gaps().any(|gap| distance_to_segment(segment, gap.p0) < BUNDLE_WIDTH * em) => CUTTING_OFF,
            false => {
                GRAZING_LABEL
                    * f64::from(segment_enters(segment, rect.inflate(GRAZING_REACH.0 * em, GRAZING_REACH.1 * em), 0.0))
            }
        };
        let near = rect.inset(text_gap(Side::Left, em) + BUNDLE_WIDTH * em);
        passer.segments().filter(|&segment| segment_enters(segment, near, 0.0)).map(cost).sum()
    }

    /// What one label costs by passing the other's anchor, if that is on a part and so goes with its label.
    #[inline]
    fn passing_anchor(&self, passer: &Placement, site: usize, other: &Placement) -> f64 {
        let site = &self.sites[site];
        if site.part.is_none() {
            return 0.0;
        }
        let dot = (other.point, site.radius);
        let grazing = passer.segments().map(|segment| self.grazing(passer.point, segment, dot)).fold(0.0, f64::max);
        // A part that carries its name has no dot, so only the rules hold.
        if other.home == Home::Inside(Position::Center) {
            let breaks_rule = grazing >= FORBIDDEN || box_holds(passer.rect, dot.0, self.space.tolerance);
            return if breaks_rule { FORBIDDEN } else { 0.0 };
        }
        grazing + self.beside_anchor(passer.rect, dot)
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
