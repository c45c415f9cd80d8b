//! What an illustrator would object to, as numbers. One em of leader costs `LENGTH`.

use kurbo::Line;

use super::draft::{Drafter, Drawn, Margin, Seat};
use crate::layout::geometry::{
    angle_of, bounds, box_holds, boxes_meet, boxes_overlap, clip_to_bands, distance_to_segment, segment_enters,
    segments_cross, turn_between,
};
use crate::layout::place::Side;

use crate::layout::spread::COLUMN_GAPS;

/// A broken rule. No gain in looks outweighs it.
pub(super) const FORBIDDEN: f64 = 1e6;
pub(super) const LENGTH: f64 = 0.2;
/// Past this many ems, each further one costs twice as much.
const LONG_LEADER: f64 = 18.0;
const SECOND_BEND: f64 = 2.5;
const KINK: f64 = 5.0;
/// Slopes up to `EASY_SLOPE` degrees off the margin's normal are free; `STEEP` is for 20 more, and grows with the square.
const EASY_SLOPE: f64 = 28.0;
const STEEP: f64 = 1.8;
const PER_DEGREE_OFF_ASKED: f64 = 0.5;
const PER_LINE_CROSSED: f64 = 0.28;
const PER_EM_ON_OTHER_PART: f64 = 0.25;
const OVER_LETTERING: f64 = 8.0;
const PER_EM_OFF_THE_PAGE: f64 = 0.5;
const GRAZING_LABEL: f64 = 5.0;
const GRAZING_ANCHOR: f64 = 5.0;
/// Two leaders nearer than `BUNDLE_WIDTH` ems read as one. The first `BUNDLE_FREE` ems of that are free.
const BUNDLE_WIDTH: f64 = 0.26;
const BUNDLE_FREE: f64 = 1.5;
const PER_EM_BUNDLED: f64 = 2.0;
const WORST_BUNDLE: f64 = 14.0;
/// For using a margin at all.
const MARGIN: f64 = 2.0;
const UNCALLED_FOR_ROW: f64 = 13.0;
/// Artwork this many times as wide as it is high calls for rows.
const FLAT_FIGURE: f64 = 2.5;
/// A gap this many ems wider than the rest looks like a mistake; a wider one parts two groups.
pub(super) const UNEVEN: std::ops::Range<f64> = 0.08..3.5;
const PER_UNEVEN_GAP: f64 = 1.1;
/// Times the square of a margin's count of labels, which balances the sides.
const CROWDING: f64 = 0.05;
const PER_LABEL_IN_ROW: f64 = 1.0;
const PER_TIGHT_GAP: f64 = 0.7;

impl Drafter<'_> {
    /// What a margin label costs by itself.
    pub fn seat_cost(&self, seat: &Seat, drawn: &Drawn) -> f64 {
        let (field, side) = (self.field, seat.side);
        let (scene, em) = (field.scene, field.scene.em);
        if !field.is_vacant(drawn.rect.inflate(0.25 * em, 0.05 * em)) {
            return FORBIDDEN;
        }
        let exempt = field.exempt(seat.tip);
        let (mut cost, mut rises) = (0.0, (false, false));
        for segment in drawn.segments() {
            let (rise, run) = side.rise_and_run(segment);
            if run < -field.tolerance || field.leader_obstacles.across(segment, 0.0, &exempt).is_some() {
                return FORBIDDEN;
            }
            let length = segment.length() / em;
            let too_steep = (rise.abs().atan2(run).to_degrees() - EASY_SLOPE).max(0.0) / 20.0;
            cost += LENGTH * length + STEEP * too_steep * too_steep * length.min(2.0) / 2.0;
            rises = (rises.0 || rise > 0.02 * run + 0.05 * em, rises.1 || -rise > 0.02 * run + 0.05 * em);
            cost += GRAZING_LABEL
                * f64::from(field.leader_obstacles.across(segment, field.leader_clearance(), &exempt).is_some());
            let (lines, trespass) = scene.ground.map_or((0.0, 0.0), |ground| ground.clutter_along(seat.site, segment));
            cost += PER_LINE_CROSSED * lines + PER_EM_ON_OTHER_PART * trespass / em;
            cost += OVER_LETTERING
                * scene.lettering.iter().filter(|&&text| segment_enters(segment, text.inset(0.15 * em), 0.0)).count()
                    as f64;
        }
        cost += LENGTH
            * (seat.tip.distance_squared(drawn.leader()[drawn.leader().len() - 1]).sqrt() / em - LONG_LEADER).max(0.0);
        cost += SECOND_BEND * drawn.leader().len().saturating_sub(3) as f64 + KINK * f64::from(rises.0 && rises.1);
        if let Some(exit) = self.exits[seat.site].filter(|_| !scene.rules.fans()) {
            let leaves = angle_of(drawn.leader()[1] - seat.tip);
            let turn = turn_between(leaves, angle_of(exit.ray.p1 - exit.ray.p0));
            cost += PER_DEGREE_OFF_ASKED * (turn + 6.0 * f64::from(turn > 0.01));
        }
        let ((low, high), (first, last)) = (side.span(scene.page), side.span(drawn.rect));
        cost + PER_EM_OFF_THE_PAGE * (low - first).max(last - high).max(0.0) / em
    }

    /// What a margin costs as a whole.
    pub fn margin_cost(&self, side: Side, margin: &Margin) -> f64 {
        if margin.seats.is_empty() {
            return 0.0;
        }
        let (mut cost, gap) = (0.0, margin.gap / self.field.scene.em);
        for slack in (1..margin.seats.len()).map(|at| self.slack(side, margin, at)) {
            cost += if UNEVEN.contains(&slack) { PER_UNEVEN_GAP } else { 0.0 };
            let tightness = (1.0 - (gap + slack) / COLUMN_GAPS[COLUMN_GAPS.len() - 1]).max(0.0);
            cost += if side.is_column() { PER_TIGHT_GAP * tightness * tightness } else { 0.0 };
        }
        // This must not depend on who sits here, or a row's anchor would cross the figure to make a margin cheap.
        let is_flat = self.field.scene.artwork.is_some_and(|artwork| artwork.width() > FLAT_FIGURE * artwork.height());
        let is_expected = side.is_column() || !self.field.rows.is_empty() || is_flat;
        let count = margin.seats.len() as f64;
        cost + CROWDING * count * count.min(20.0)
            + if is_expected { MARGIN } else { UNCALLED_FOR_ROW + PER_LABEL_IN_ROW * count }
    }

    /// What two labels, of the sites `a` and `b`, cost by being near each other.
    pub fn pair_cost(&self, (a, first): (usize, &Drawn), (b, second): (usize, &Drawn)) -> f64 {
        let (tolerance, em) = (self.field.tolerance, self.field.scene.em);
        let padded =
            |drawn: &Drawn| drawn.spot.map_or(drawn.rect.inflate(0.3 * em, 0.05 * em), |spot| spot.against_boxes());
        if boxes_overlap(padded(first), padded(second), tolerance) {
            return FORBIDDEN;
        }
        let mut bundled = 0.0;
        for segment in first.segments() {
            let reach = bounds(segment).inset(BUNDLE_WIDTH * em);
            for other in second
                .segments()
                .filter(|&other| boxes_meet(reach, bounds(other)) && !is_clear_of(segment, other, BUNDLE_WIDTH * em))
            {
                if segments_cross(segment, other, 0.0) {
                    return FORBIDDEN;
                }
                bundled += if a < b {
                    beside(segment, other, BUNDLE_WIDTH * em)
                } else {
                    beside(other, segment, BUNDLE_WIDTH * em)
                };
            }
        }
        let bundle = PER_EM_BUNDLED * (bundled / em - BUNDLE_FREE).max(0.0);
        bundle.min(WORST_BUNDLE + 0.05 * bundle) + self.passing(first, b, second) + self.passing(second, a, first)
    }

    /// What one label's leader costs by passing another's box and anchor.
    fn passing(&self, leading: &Drawn, site: usize, other: &Drawn) -> f64 {
        let (scene, tolerance) = (self.field.scene, self.field.tolerance);
        if box_holds(leading.rect, other.anchor, tolerance) {
            return FORBIDDEN;
        }
        let padded = other.spot.map_or(other.rect.inset(0.2 * scene.em), |spot| spot.against_lines());
        let reach = scene.sites[site].radius + 0.3 * scene.em;
        let (mut cost, mut nearest) = (0.0, reach);
        for segment in leading.segments() {
            if segment_enters(segment, padded, tolerance) {
                cost += if other.spot.is_some() || segment_enters(segment, other.rect.inset(0.1 * scene.em), tolerance)
                {
                    FORBIDDEN
                } else {
                    GRAZING_LABEL
                };
            }
            if !is_clear_of(segment, Line::new(other.anchor, other.anchor), reach) {
                nearest = nearest.min(distance_to_segment(segment, other.anchor));
            }
        }
        if nearest <= tolerance && leading.anchor.distance(other.anchor) > tolerance {
            return FORBIDDEN;
        }
        cost + GRAZING_ANCHOR * (1.0 - nearest / reach)
    }
}

/// Whether all of `other` lies to one side of `line`, further than `width` from it. Most pairs end here.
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
