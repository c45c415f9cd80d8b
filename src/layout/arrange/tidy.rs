//! What a label costs by how it stands to the one before it and the one after it on its side.
//!
//! Each stack costs once, at its last label. A straight one costs no more, one that follows a smooth curve a
//! little for each label, and a ragged one more than if its labels stood alone.

use kurbo::Rect;

use crate::layout::model::{Placement, Side};

const STACK: f64 = 7.0;
/// Labels are neighbours up to this many ems apart along their side, and out from it.
const REACH: (f64, f64) = (16.0, 4.0);
/// For following the neighbour closely, but not on its edge.
const STEP: f64 = 2.3;
/// A gap of more ems than the first of these begins to part a curve, and the second parts it.
const CURVE_GAPS: (f64, f64) = (0.8, 3.0);
/// For nearly sharing an edge, which looks like a slip.
const NEAR_MISS: f64 = 2.0;
/// For standing half an em or more off the line between both neighbours.
const KINK: f64 = 3.0;
/// For gaps that differ by half an em or more, while both are narrower than `EVEN_WITHIN` ems.
const UNEVEN: f64 = 0.7;
const EVEN_WITHIN: f64 = 3.0;
/// Times the difference between the sines of neighbouring leaders' slants.
const UNLIKE_SLOPES: f64 = 1.5;
/// The most that one more label can take off the cost of the others.
pub(super) const MOST_GAINED: f64 = STACK;

/// Where a label with a leader stands on its side, in ems.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dock {
    pub side: Side,
    along: f64,
    out: f64,
    half: f64,
    sine: f64,
    /// What its tidiness counts for.
    pub weight: f64,
}

impl Dock {
    #[inline]
    pub fn of(label: &Placement, em: f64, weight: f64) -> Option<Self> {
        let (side, &end) = (label.side()?, label.leader().last()?);
        let length = label.point.distance_squared(end).sqrt().max(1e-9 * em);
        Some(Self {
            side,
            weight,
            along: side.along(label.rect.center()) / em,
            out: side.inner_edge(label.rect) / em,
            half: side.extents(label.rect.size()).0 / (2.0 * em),
            sine: (side.along(end) - side.along(label.point)) / length,
        })
    }

    /// Every neighbour's box meets this.
    pub fn neighbourhood(&self, em: f64) -> Rect {
        let corner = |sign: f64| {
            self.side.point((self.along + sign * (self.half + REACH.0)) * em, (self.out + sign * REACH.1) * em)
        };
        Rect::from_points(corner(-1.0), corner(1.0))
    }

    /// If the other is a neighbour: 0 if it comes before this one and 1 if after, and how remote it is.
    #[inline]
    pub fn relation(&self, other: &Self) -> Option<(usize, f64)> {
        let (along, out) = (other.along - self.along, (other.out - self.out).abs());
        let is_near = self.side == other.side && along != 0.0 && out <= REACH.1 && self.gap(other) <= REACH.0;
        // In a row of two tiers, each tier is a stack.
        let off_tier = if self.side.is_column() || out < 1e-6 { 0.0 } else { 6.0 };
        is_near.then(|| (usize::from(along > 0.0), along.abs() + out + off_tier))
    }

    #[inline]
    fn gap(&self, other: &Self) -> f64 {
        (other.along - self.along).abs() - self.half - other.half
    }

    #[inline]
    pub fn cost(&self, before: Option<&Self>, after: Option<&Self>) -> f64 {
        let joined = |after| self.joint(after) + before.map_or(0.0, |before| self.between(before, after));
        self.weight * after.map_or(STACK, joined)
    }

    #[inline]
    fn joint(&self, after: &Self) -> f64 {
        let (gap, offset) = (self.gap(after).max(0.0), (after.out - self.out).abs());
        let nearness = 1.0 - gap / REACH.0;
        let slopes = UNLIKE_SLOPES * nearness * (after.sine - self.sine).abs();
        if offset < 1e-6 {
            return slopes + STACK * (1.0 - nearness).powi(2);
        }
        let parted = if self.side.is_column() {
            ((gap - CURVE_GAPS.0) / (CURVE_GAPS.1 - CURVE_GAPS.0)).clamp(0.0, 1.0)
        } else {
            1.0
        };
        slopes + STEP + (STACK - STEP) * parted + NEAR_MISS * nearness * (1.0 - offset / 1.5).max(0.0) * parted.max(0.3)
    }

    #[inline]
    fn between(&self, before: &Self, after: &Self) -> f64 {
        let (first, second) = (self.gap(before), self.gap(after));
        let closeness = (1.0 - first.max(second) / EVEN_WITHIN).clamp(0.0, 0.5) * 2.0;
        let on_line =
            before.out + (after.out - before.out) * (self.along - before.along) / (after.along - before.along);
        closeness
            * (KINK * (2.0 * (self.out - on_line).abs()).min(1.0) + UNEVEN * (2.0 * (first - second).abs()).min(1.0))
    }
}
