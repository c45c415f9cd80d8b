//! What two labels cost by being near each other.

use kurbo::{Line, Rect, Vec2};

use super::{Costs, Dot, FORBIDDEN};
use crate::layout::arrange::berth::text_gap;
use crate::layout::arrange::place::Piece;
use crate::layout::geometry::{
    bounds, boxes_meet, clip_to_bands, distance_to_segment, gaps_between, segment_enters, segments_cross,
};
use crate::layout::model::{Home, Placement, Position, Side, Stance};
use crate::layout::taste::TASTE;

/// A leader within so many ems of another's box grazes it.
const GRAZING_REACH: Vec2 = Vec2::new(0.24, 0.3);

impl Costs<'_> {
    /// `FORBIDDEN` or more if they clash. The same whichever comes first.
    #[inline]
    pub fn pair(&self, first: &Piece, second: &Piece) -> f64 {
        if self
            .shape_of(first, first.against_boxes)
            .overlaps(&self.shape_of(second, second.against_boxes), self.space.tolerance)
        {
            return FORBIDDEN;
        }
        // The solver has ranked the boxes of two inside labels already.
        if first.label.is_inside() && second.label.is_inside() {
            return self.covering(first, second) + self.covering(second, first);
        }
        let leaders = self.between_leaders(first, second);
        if leaders >= FORBIDDEN {
            return FORBIDDEN;
        }
        let one_way = |passer: &Piece, other: &Piece| {
            self.beside_name(passer, other)
                + self.passing_box(&passer.label, other)
                + self.passing_anchor(passer, other)
        };
        leaders + self.crowding(first, second) + (one_way(first, second) + one_way(second, first))
    }

    /// For two pieces of one block. The leaders of one label may run together, since both lead there.
    pub fn siblings(&self, first: &Piece, second: &Piece) -> f64 {
        let meeting = if first.label.rect == second.label.rect {
            let crosses = |own: Line| second.label.segments().any(|it| segments_cross(own, it, self.space.tolerance));
            FORBIDDEN * f64::from(first.label.segments().any(crosses))
        } else {
            self.between_leaders(first, second)
        };
        meeting + self.passing_anchor(first, second) + self.passing_anchor(second, first)
    }

    #[inline]
    fn covering(&self, piece: &Piece, other: &Piece) -> f64 {
        FORBIDDEN * f64::from(self.shape_of(piece, piece.body).holds(other.label.point, self.space.tolerance))
    }

    #[inline]
    fn beside_name(&self, name: &Piece, other: &Piece) -> f64 {
        let is_beside = matches!(name.label.home, Home::Inside(position) if position != Position::Center);
        let site = &self.instance.sites[name.site];
        if !is_beside || !site.has_area() || site.highlight.is_some() {
            return 0.0;
        }
        let gaps = gaps_between(name.body, other.body);
        TASTE.pair.beside_name * (1.0 - gaps.x.max(gaps.y) / self.em).clamp(0.0, 1.0)
    }

    #[inline]
    fn crowding(&self, first: &Piece, second: &Piece) -> f64 {
        // Its bounds say little of how near a tilted label is, and its slant sets it apart.
        if first.stance.is_tilted() || second.stance.is_tilted() {
            return 0.0;
        }
        let (taste, gaps) = (&TASTE.pair, gaps_between(first.body, second.body) / self.em);
        let thickest = |extent: fn(&Rect) -> f64| extent(&first.body).max(extent(&second.body)) / self.em;
        let (along_text, across_text, thickness) =
            match first.stance == Stance::Upright && second.stance == Stance::Upright {
                true => (gaps.y, gaps.x, thickest(Rect::width)),
                false => (gaps.x, gaps.y, thickest(Rect::height)),
            };
        let near = |gap: f64, reach: f64| (1.0 - gap.max(0.0) / reach).max(0.0);
        let (stacked, reach) = match thickness > taste.paragraph_height {
            true => (taste.paragraphs, taste.paragraphs_reach),
            false => (taste.stacked, taste.stacked_reach),
        };
        let on_one_line = (-across_text / taste.one_line).clamp(0.0, 1.0);
        taste.side_by_side * on_one_line * near(along_text, taste.reach).powi(2)
            + stacked * (1.0 - on_one_line) * near(along_text, taste.stacked_aside) * near(across_text, reach).powi(2)
    }

    #[inline]
    fn between_leaders(&self, a: &Piece, b: &Piece) -> f64 {
        let (first, second) = if a.site < b.site { (&a.label, &b.label) } else { (&b.label, &a.label) };
        let taste = &TASTE.pair;
        let (width, mut bundled) = (taste.bundle_width * self.em, 0.0);
        for segment in first.segments() {
            let reach = bounds(segment).inset(width);
            for other in second.segments() {
                if boxes_meet(reach, bounds(other)) && !is_clear_of(segment, other, width) {
                    if segments_cross(segment, other, 0.0) {
                        return FORBIDDEN;
                    }
                    bundled += alongside(segment, other, width);
                }
            }
        }
        let bundle = taste.per_em_bundled * (bundled / self.em - taste.bundle_free).max(0.0);
        bundle.min(taste.worst_bundle + taste.past_worst_bundle * bundle)
    }

    /// What one label's leader costs by passing the other's box.
    #[inline]
    fn passing_box(&self, passer: &Placement, other: &Piece) -> f64 {
        let (taste, em) = (&TASTE.pair, self.em);
        let cost = |segment: Line| {
            if self.shape_of(other, other.against_lines).is_entered_by(segment, self.space.tolerance) {
                return FORBIDDEN;
            }
            if let Some(&end) = other.label.leader().last() {
                // To the eye it is a crossing between a leader's end and its text, and it is one once the label has a box.
                if segments_cross(segment, Line::new(end, self.shape_of(other, other.label.rect).nearest(end)), 0.0) {
                    return FORBIDDEN;
                }
                if distance_to_segment(segment, end) < taste.bundle_width * em {
                    return taste.forking;
                }
            }
            let room = other.body.inflate(GRAZING_REACH.x * em, GRAZING_REACH.y * em);
            taste.grazing_label * f64::from(self.shape_of(other, room).is_entered_by(segment, 0.0))
        };
        let near = other.body.inset(text_gap(Side::Left, em) + taste.bundle_width * em);
        passer.segments().filter(|&segment| segment_enters(segment, near, 0.0)).map(cost).sum()
    }

    /// What one label costs by passing the other's anchor, if that is on a part and so goes with its label.
    #[inline]
    fn passing_anchor(&self, passer: &Piece, other: &Piece) -> f64 {
        let site = &self.instance.sites[other.site];
        if site.part.is_none() {
            return 0.0;
        }
        let dot = Dot { site: other.site, point: other.label.point, radius: site.radius };
        let grazing = passer.label.segments().map(|it| self.grazing(passer.label.point, it, dot)).fold(0.0, f64::max);
        // A part that carries its name has no dot, so only the rules hold.
        if other.label.home == Home::Inside(Position::Center) {
            return FORBIDDEN * f64::from(grazing >= FORBIDDEN) + self.covering(passer, other);
        }
        grazing + self.beside_anchor(&self.shape_of(passer, passer.body), dot)
    }
}

/// Whether all of `other` lies to one side of `line`, further than `width` from it. Most pairs end here.
#[inline]
fn is_clear_of(line: Line, other: Line, width: f64) -> bool {
    let along = line.p1 - line.p0;
    let (u, v) = (along.cross(other.p0 - line.p0), along.cross(other.p1 - line.p0));
    u * v > 0.0 && (u * u).min(v * v) > width * width * along.hypot2()
}

/// The length of `line` that runs within `width` of `other`.
fn alongside(line: Line, other: Line, width: f64) -> f64 {
    let length = other.p0.distance_squared(other.p1).sqrt();
    if length == 0.0 {
        return 0.0;
    }
    let (axis, from, step) = ((other.p1 - other.p0) / length, line.p0 - other.p0, line.p1 - line.p0);
    let bands = [(axis.cross(from), axis.cross(step), -width, width), (axis.dot(from), axis.dot(step), 0.0, length)];
    clip_to_bands(bands).map_or(0.0, |(low, high)| (high - low) * step.hypot2().sqrt())
}
