//! A place for a label with a straight leader, in the axes of the side that the leader goes to.

use kurbo::{Line, Point, Rect};

use crate::layout::model::{Extent, Placement, Side, Site};

/// From the end of a leader to its label's box, in ems.
const GAP_BESIDE: f64 = 0.28;
const GAP_ABOVE: f64 = 0.1;
/// How far from the middle of its top or bottom a leader may meet a box, as a share of the width. The nearest of
/// several lines may be short.
pub(super) const GIVE_OF_LINE: f64 = 0.32;
const GIVE_OF_LINES: f64 = 0.14;

#[derive(Clone, Copy, Debug)]
pub(super) struct Berth {
    /// Where the leader begins.
    pub tip: Point,
    pub side: Side,
    pub form: usize,
    /// The box's middle or, if it is tilted, the end that the leader meets.
    pub along: f64,
    /// The edge that the box turns to its anchor.
    pub out: f64,
}

pub(super) fn text_gap(side: Side, em: f64) -> f64 {
    em * if side.is_column() { GAP_BESIDE } else { GAP_ABOVE }
}

/// The ends of upright text have no room of their own, as the top and the foot of a line have. So a leader stops sooner.
pub(super) fn short_of_upright(leader: Line, side: Side, em: f64) -> Line {
    let (sooner, run) = (GAP_BESIDE * em - text_gap(side, em), side.rise_and_run(leader).1);
    Line::new(leader.p0, leader.p1.lerp(leader.p0, (sooner / run).min(0.5)))
}

/// The point of the part that lies furthest this way, and not far aside.
pub(super) fn outermost_tip(site: &Site, side: Side, slope: f64) -> Point {
    let (way, middle) = (side.point(slope, 1.0).to_vec2(), site.point);
    let lead = |tip: &Point| (*tip - middle).dot(way) - 0.3 * (*tip - middle).cross(way).abs();
    site.tips().max_by(|a, b| lead(a).total_cmp(&lead(b))).unwrap_or(middle)
}

impl Berth {
    pub fn at(tip: Point, side: Side, form: usize, (rect, extent): (Rect, Extent)) -> Self {
        Self { tip, side, form, along: side.along(rect.center()) - extent.shift(side), out: side.inner_edge(rect) }
    }

    /// `None` for an inside label.
    pub fn of(label: &Placement, extent: Extent) -> Option<Self> {
        Some(Self::at(label.point, label.side()?, label.form, (label.rect, extent)))
    }

    #[inline]
    pub fn rect(&self, extent: Extent) -> Rect {
        let ((length, depth), middle) = (self.side.extents(extent.size), self.along + extent.shift(self.side));
        let near = self.side.point(middle - length / 2.0, self.out);
        Rect::from_points(near, self.side.point(middle + length / 2.0, self.out + depth))
    }

    #[inline]
    pub fn leader(&self, extent @ Extent { size, stance }: Extent, em: f64) -> Line {
        if let Some(port) = stance.port(self.side) {
            return Line::new(self.tip, self.rect(extent).center() + port + port.normalize() * (GAP_BESIDE * em));
        }
        let give = match self.side.is_column() {
            true => 0.0,
            false => size.width * if size.height < 2.0 * em { GIVE_OF_LINE } else { GIVE_OF_LINES },
        };
        let along = self.side.along(self.tip).clamp(self.along - give, self.along + give);
        Line::new(self.tip, self.side.point(along, self.out - text_gap(self.side, em)))
    }
}
