//! What a label costs by how it stands to the one before it and the one after it on its side.
//!
//! Each stack costs once, at its last label. A straight one costs no more, one that follows a smooth curve a
//! little for each label, and a ragged one more than if its labels stood alone.

use kurbo::Rect;

use crate::layout::arrange::place::Place;
use crate::layout::model::Side;
use crate::layout::taste::TASTE;

/// Edges that differ by less than this many ems are one.
const SAME_EDGE: f64 = 1e-6;

/// A label with a leader as one link of a stack, in ems.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Link {
    side: Side,
    along: f64,
    out: f64,
    half: f64,
    sine: f64,
}

impl Link {
    pub fn of(place: &Place, em: f64) -> Option<Self> {
        let (berth, size) = (place.berth?, place.pieces[0].body.size());
        let end = match &place.pieces[..] {
            [only] => *only.label.leader().last()?,
            _ => berth.leader(place.pieces[0].extent(), em).p1,
        };
        let (side, length) = (berth.side, berth.tip.distance_squared(end).sqrt().max(1e-9 * em));
        Some(Self {
            side,
            along: berth.along / em,
            out: berth.out / em,
            half: side.extents(size).0 / (2.0 * em),
            sine: (side.along(end) - side.along(berth.tip)) / length,
        })
    }

    /// Every neighbour's box meets this.
    pub fn neighbourhood(&self, em: f64) -> Rect {
        let (along, out) = (self.half + TASTE.stack.reach_along, TASTE.stack.reach_out);
        let corner = |sign: f64| self.side.point((self.along + sign * along) * em, (self.out + sign * out) * em);
        Rect::from_points(corner(-1.0), corner(1.0))
    }

    #[inline]
    pub fn is_near(&self, other: &Self) -> bool {
        self.side == other.side
            && self.along != other.along
            && (other.out - self.out).abs() <= TASTE.stack.reach_out
            && self.gap(other) <= TASTE.stack.reach_along
    }

    /// Among these others.
    pub fn cost<'a>(&self, others: impl Iterator<Item = &'a Self>) -> f64 {
        let mut nearest: [Option<(f64, &Self)>; 2] = [None; 2];
        for other in others.filter(|other| self.is_near(other)) {
            let (along, out) = (other.along - self.along, (other.out - self.out).abs());
            let remoteness =
                along.abs() + out + TASTE.stack.other_tier * f64::from(!self.side.is_column() && out >= SAME_EDGE);
            let known = &mut nearest[usize::from(along > 0.0)];
            if known.is_none_or(|known| remoteness < known.0) {
                *known = Some((remoteness, other));
            }
        }
        match nearest {
            [_, None] => TASTE.stack.each,
            [None, Some((_, after))] => self.joint(after),
            [Some((_, before)), Some((_, after))] => self.joint(after) + self.between(before, after),
        }
    }

    #[inline]
    fn gap(&self, other: &Self) -> f64 {
        (other.along - self.along).abs() - self.half - other.half
    }

    fn joint(&self, after: &Self) -> f64 {
        let (taste, gap, offset) = (&TASTE.stack, self.gap(after).max(0.0), (after.out - self.out).abs());
        let nearness = 1.0 - gap / taste.reach_along;
        let slopes = taste.unlike_slopes * nearness * (after.sine - self.sine).abs();
        if offset < SAME_EDGE {
            return slopes + taste.each * (1.0 - nearness).powi(2);
        }
        let parted = match self.side.is_column() {
            true => ((gap - taste.curve_gap) / (taste.parting_gap - taste.curve_gap)).clamp(0.0, 1.0),
            false => 1.0,
        };
        let near_miss =
            nearness * (1.0 - offset / taste.near_miss_reach).max(0.0) * parted.max(taste.near_miss_on_curve);
        slopes + taste.step + (taste.each - taste.step) * parted + taste.near_miss * near_miss
    }

    /// Both faults count in full from half an em on.
    fn between(&self, before: &Self, after: &Self) -> f64 {
        let (taste, first, second) = (&TASTE.stack, self.gap(before), self.gap(after));
        let closeness = (2.0 * (1.0 - first.max(second) / taste.close)).clamp(0.0, 1.0);
        let share = (self.along - before.along) / (after.along - before.along);
        let off_line = self.out - (before.out + (after.out - before.out) * share);
        let fault = |ems: f64| (2.0 * ems.abs()).min(1.0);
        closeness * (taste.kink * fault(off_line) + taste.uneven * fault(first - second))
    }
}
