//! What a label with a leader costs by where its box stands.

use kurbo::{Rect, Vec2};

use super::Costs;
use crate::layout::geometry::{Footprint, boxes_meet, boxes_overlap, gaps_between};
use crate::layout::model::{Pin, Side, Underlay};
use crate::layout::taste::TASTE;

/// From a box to an obstacle, a highlight or the border of a panel, in ems.
const ROOM: Vec2 = Vec2::new(0.3, 0.15);
/// From a label in a margin to the artwork.
const MARGIN_ROOM: Vec2 = Vec2::new(0.25, 0.05);
/// Between the outermost label and the edge of the canvas.
const BORDER: f64 = 0.6;

impl Costs<'_> {
    /// `None` where the site's label may not stand.
    #[inline]
    pub fn ground(&self, site: usize, side: Side, shape: &Footprint) -> Option<f64> {
        let rect = shape.bounds;
        let room = rect.inflate(ROOM.x * self.em, ROOM.y * self.em);
        let panel = self.panel(site, side, rect, room)?;
        let underlay = match self.instance.ground {
            Some(ground) if shape.is_tilted() => {
                let each: Option<Vec<_>> = shape.tiles().into_iter().map(|it| ground.under_callout(site, it)).collect();
                each.map(|each| Underlay::mean(&each))
            }
            Some(ground) => ground.under_callout(site, rect),
            None => Some(Underlay::default()),
        };
        let Underlay { subject, unquiet, cramped } = match self.instance.may_call_out(site) {
            true => underlay?,
            false => (self.is_outside(side, rect) && !self.is_round_the_corner(site, side, rect))
                .then(|| underlay.unwrap_or_default())?,
        };
        let taste = &TASTE.ground;
        (self.space.walls.under_shape(&shape.with_bounds(room)).is_none() && self.is_clear_of_highlights(site, room))
            .then_some(panel + taste.subject * subject + taste.unquiet * unquiet + taste.cramped * cramped)
    }

    /// A label that cannot stay in its panel goes past the ticks and titles around that.
    #[inline]
    fn panel(&self, site: usize, side: Side, rect: Rect, room: Rect) -> Option<f64> {
        let anchor = &self.instance.sites[site];
        if self.instance.foreign_panel(site, room).is_some() {
            return None;
        }
        let Some(number) = anchor.panel else { return Some(0.0) };
        let own = self.instance.panels[number];
        if own.contains_rect(room) {
            return Some(0.0);
        }
        if self.instance.inset_of(site).is_some() {
            return (!boxes_overlap(own, room, 0.0)).then_some(self.off_panel[number].min(TASTE.inset.off_frame));
        }
        // The names at the ends of lines stand beside the panel by custom.
        let is_line_end = anchor.is_line() && anchor.best_side == Some(side) && side.is_column();
        let is_sent_out = !self.instance.may_call_out(site) || is_line_end;
        (!boxes_overlap(own, rect, 0.0) && self.is_outside(side, rect))
            .then_some(self.off_panel[number] * f64::from(!is_sent_out))
    }

    /// A label may stand within a box that is around its anchor too.
    #[inline]
    fn is_clear_of_highlights(&self, site: usize, room: Rect) -> bool {
        let point = self.instance.sites[site].point;
        self.highlight_index.near(room).map(|at| self.highlights[at]).all(|(owner, rect)| {
            let is_around = owner != site && rect.contains_rect(room.inset(ROOM.x * self.em)) && rect.contains(point);
            is_around || !boxes_meet(rect.inset(ROOM.y * self.em), room)
        })
    }

    /// Whether the box is in a margin. Blank ground with artwork beyond it is the inside of an outline.
    pub fn is_outside(&self, side: Side, rect: Rect) -> bool {
        let instance = self.instance;
        let beyond = side.point(side.along(rect.center()), side.edge(self.space.core).max(side.edge(rect)));
        let room = rect.union_pt(beyond).inflate(MARGIN_ROOM.x * self.em, MARGIN_ROOM.y * self.em);
        !instance.marked_frame.is_some_and(|frame| boxes_meet(frame, room))
            && (instance.artwork.is_none_or(|artwork| !boxes_meet(artwork, room))
                || instance.ground.is_some_and(|ground| ground.is_blank(room)))
    }

    /// Whether a label that is pinned to a side is in the margin of another. Given directions decide that by themselves.
    fn is_round_the_corner(&self, site: usize, side: Side, rect: Rect) -> bool {
        let core = self.space.core;
        self.asked[site].is_none()
            && self.instance.sites[site].pin == Some(Pin::Side(side))
            && side.along(gaps_between(core, rect).to_point()) > 0.0
            && side.inner_edge(rect) < side.edge(core)
    }

    #[inline]
    pub fn overhang(&self, rect: Rect) -> f64 {
        let (page, taste) = (self.instance.page, &TASTE.canvas);
        let (across, down) = ((page.x0 - rect.x0).max(rect.x1 - page.x1), (page.y0 - rect.y0).max(rect.y1 - page.y1));
        let share =
            across.max(0.0) / page.width().max(taste.least_width * page.height()) + down.max(0.0) / page.height();
        self.overhang_weight * share.min(taste.furthest_overhang)
            + taste.off_page * (share / taste.off_page_share).min(1.0)
    }

    /// What the canvas costs more for holding these bounds of the labels too.
    #[inline]
    pub fn growth(&self, labels: Rect) -> f64 {
        let (page, taste) = (self.instance.page, &TASTE.canvas);
        let bulk = |canvas: Rect| {
            let (width, height) = (canvas.width(), canvas.height());
            width.max(width + taste.spare_width * (taste.narrow * height - width)) * height * width.max(height)
        };
        let canvas = page.union(labels.inset(BORDER * self.em));
        if canvas == page {
            return 0.0;
        }
        self.canvas_weight * (bulk(canvas) / bulk(page)).ln()
    }
}
