//! A place for a label with a straight leader, in the axes of the side that the leader goes to.

use kurbo::{Point, Rect, Size};

use super::cost::Costs;
use crate::layout::geometry::boxes_overlap;
use crate::layout::model::{Home, Placement, Side};

/// From the end of a leader to its label's box, in ems, beside the box and above or below it.
const TEXT_GAP: (f64, f64) = (0.28, 0.1);
/// How far from the middle of its top or bottom a leader may meet a box, as a share of the width: for
/// one line, and for several, whose nearest may be short.
const GIVE: (f64, f64) = (0.32, 0.14);

#[derive(Clone, Copy, Debug)]
pub(super) struct Berth {
    /// Where the leader begins.
    pub tip: Point,
    pub side: Side,
    pub form: usize,
    /// The box's middle.
    pub along: f64,
    /// The edge that the box turns to its anchor.
    pub out: f64,
}

pub(super) fn text_gap(side: Side, em: f64) -> f64 {
    em * if side.is_column() { TEXT_GAP.0 } else { TEXT_GAP.1 }
}

impl Berth {
    /// `None` for an inside label.
    pub fn of(label: &Placement) -> Option<Self> {
        let side = label.side()?;
        let (along, out) = (side.along(label.rect.center()), side.inner_edge(label.rect));
        Some(Self { tip: label.point, side, form: label.form, along, out })
    }

    #[inline]
    pub fn rect(&self, size: Size) -> Rect {
        let (length, depth) = self.side.extents(size);
        let (near, far) = ((self.along - length / 2.0, self.out), (self.along + length / 2.0, self.out + depth));
        Rect::from_points(self.side.point(near.0, near.1), self.side.point(far.0, far.1))
    }

    /// Where the leader ends.
    #[inline]
    pub fn end(&self, size: Size, em: f64) -> Point {
        let give = match self.side.is_column() {
            true => 0.0,
            false => size.width * if size.height < 2.0 * em { GIVE.0 } else { GIVE.1 },
        };
        let along = self.side.along(self.tip).clamp(self.along - give, self.along + give);
        self.side.point(along, self.out - text_gap(self.side, em))
    }

    #[inline]
    pub fn placement(&self, costs: &Costs, site: usize) -> Placement {
        let instance = costs.instance;
        let size = costs.sites[site].sizes[self.form];
        let rect = self.rect(size);
        let in_figure = boxes_overlap(rect, instance.frame.bounds().union(instance.page), 0.0);
        let home =
            if in_figure && costs.may_call_out(site) { Home::Callout(self.side) } else { Home::Margin(self.side) };
        Placement::led(self.tip, [self.end(size, instance.em)], home, (self.form, rect), costs.space.tolerance)
    }
}
