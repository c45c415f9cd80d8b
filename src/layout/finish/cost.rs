//! What an illustrator would object to, as numbers. One em of leader costs `LENGTH`.

use kurbo::Line;

use super::draft::{Drafter, Drawn, Margin, Seat};
use crate::layout::geometry::{
    angle_of, bounds, box_holds, boxes_meet, boxes_overlap, distance_to_segment, segment_enters, segments_cross,
    turn_between,
};
use crate::layout::place::Side;
use crate::layout::scene::Directions;

/// A broken rule. No gain in looks outweighs it.
pub(super) const FORBIDDEN: f64 = 1e6;
pub(super) const LENGTH: f64 = 0.2;
const SECOND_BEND: f64 = 2.5;
const KINK: f64 = 5.0;
/// Slopes up to `EASY_SLOPE` degrees off the margin's normal are free; `STEEP` is for 20 more, and grows with the square.
const EASY_SLOPE: f64 = 28.0;
const STEEP: f64 = 1.8;
const PER_DEGREE_OFF_ASKED: f64 = 0.5;
const PER_LINE_CROSSED: f64 = 0.25;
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
const COLUMN: f64 = 2.0;
const ROW: f64 = 7.0;
const PER_UNEVEN_GAP: f64 = 0.6;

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
            let (rise, run) =
                (side.along(segment.p1) - side.along(segment.p0), side.out(segment.p1) - side.out(segment.p0));
            if run < -field.tolerance || field.leader_obstacles.across(segment, 0.0, &exempt).is_some() {
                return FORBIDDEN;
            }
            let length = segment.length() / em;
            let too_steep = (rise.abs().atan2(run).to_degrees() - EASY_SLOPE).max(0.0) / 20.0;
            cost += LENGTH * length + STEEP * too_steep * too_steep * length.min(2.0) / 2.0;
            rises = (rises.0 || rise > 0.02 * run + 0.05 * em, rises.1 || -rise > 0.02 * run + 0.05 * em);
            cost += GRAZING_LABEL
                * f64::from(field.leader_obstacles.across(segment, field.leader_clearance(), &exempt).is_some());
            cost += PER_LINE_CROSSED * scene.ground.map_or(0.0, |ground| ground.clutter_along(segment));
            cost += OVER_LETTERING
                * scene.lettering.iter().filter(|&&text| segment_enters(segment, text, 0.0)).count() as f64;
        }
        cost += SECOND_BEND * drawn.leader().len().saturating_sub(3) as f64 + KINK * f64::from(rises.0 && rises.1);
        if let Some(exit) = self.exits[seat.site].filter(|_| scene.rules.directions != Directions::Auto) {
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
        let (scene, gap) = (self.field.scene, self.gap(side, &margin.seats));
        let extent = |seat: &Seat| crate::layout::spread::extent_on(&scene.sites[seat.site], side);
        // A gap a little wider than the rest looks like a mistake; a much wider one parts two groups.
        let uneven = margin.seats.windows(2).filter(|pair| {
            let extra =
                (pair[1].along - pair[0].along - f64::midpoint(extent(&pair[0]), extent(&pair[1])) - gap) / scene.em;
            extra > 0.08 && extra < 1.2
        });
        PER_UNEVEN_GAP * uneven.count() as f64 + if side.is_column() { COLUMN } else { ROW }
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
            for other in second.segments().filter(|&other| boxes_meet(reach, bounds(other))) {
                if segments_cross(segment, other, 0.0) {
                    return FORBIDDEN;
                }
                bundled +=
                    f64::midpoint(beside(segment, other, BUNDLE_WIDTH * em), beside(other, segment, BUNDLE_WIDTH * em));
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
                cost += if segment_enters(segment, other.rect, tolerance) { FORBIDDEN } else { GRAZING_LABEL };
            }
            if bounds(segment).inset(reach).contains(other.anchor) {
                nearest = nearest.min(distance_to_segment(segment, other.anchor));
            }
        }
        if nearest <= tolerance && leading.anchor.distance(other.anchor) > tolerance {
            return FORBIDDEN;
        }
        cost + GRAZING_ANCHOR * (1.0 - nearest / reach)
    }
}

/// The length of `line` that runs alongside `other`, within `width` of it.
fn beside(line: Line, other: Line, width: f64) -> f64 {
    let length = other.p0.distance_squared(other.p1).sqrt();
    if length == 0.0 {
        return 0.0;
    }
    let (axis, from, step) = ((other.p1 - other.p0) / length, line.p0 - other.p0, line.p1 - line.p0);
    let (mut low, mut high) = (0.0_f64, 1.0_f64);
    for (start, step, near, far) in
        [(axis.cross(from), axis.cross(step), -width, width), (axis.dot(from), axis.dot(step), 0.0, length)]
    {
        if step == 0.0 {
            high = if start < near || start > far { 0.0 } else { high };
        } else {
            let (a, b) = ((near - start) / step, (far - start) / step);
            (low, high) = (low.max(a.min(b)), high.min(a.max(b)));
        }
    }
    (high - low).max(0.0) * step.hypot2().sqrt()
}
