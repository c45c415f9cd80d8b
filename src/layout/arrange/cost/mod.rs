//! What a label costs: by its `shape`, its `ground` and its leader's `course`, in `pairs`, and in `stacks`.

mod course;
mod ground;
mod pairs;
mod shape;
mod stacks;

pub(super) use stacks::Link;

use kurbo::{Line, Point, Rect};

use super::berth::{Berth, short_of_upright};
use super::place::{Piece, Place};
use crate::layout::candidates::{CandidateSpace, Spot};
use crate::layout::geometry::{Bands, Footprint, around, boxes_overlap};
use crate::layout::margins::Routed;
use crate::layout::model::{Home, Instance, Mode, Pin, Placement, Side, Stance};
use crate::layout::taste::TASTE;

/// A broken rule. No gain in looks outweighs it.
pub(super) const FORBIDDEN: f64 = 1e7;
/// The sine of the slant at which a leader lies along its label's edge.
const STEEPEST: f64 = 0.997;

pub(super) struct Costs<'a> {
    pub space: &'a CandidateSpace<'a>,
    pub instance: &'a Instance<'a>,
    pub em: f64,
    /// What each label pays for having a leader.
    leading: Vec<f64>,
    /// The direction of each leader that has to keep one.
    asked: Vec<Option<f64>>,
    /// The anchors that never move. A part's anchor goes with its label.
    dots: Vec<Dot>,
    dot_index: Bands,
    lettering_index: Bands,
    highlights: Vec<(usize, Rect)>,
    highlight_index: Bands,
    overhang_weight: f64,
    /// For each panel, what it costs to leave it.
    off_panel: Vec<f64>,
    /// What stacks count for. A few callouts among many inside labels need little order.
    pub tidiness: f64,
    canvas_weight: f64,
    /// What a change must gain for each em that it moves a label.
    pub inertia: f64,
}

#[derive(Clone, Copy)]
struct Dot {
    site: usize,
    point: Point,
    radius: f64,
}

impl<'a> Costs<'a> {
    pub fn new(space: &'a CandidateSpace<'a>, routed: &Routed) -> Self {
        let (instance, sites, canvas) = (space.instance, &space.instance.sites, &TASTE.canvas);
        let mut priorities: Vec<f64> = sites.iter().map(|site| site.priority).filter(|&it| it > 0.0).collect();
        priorities.sort_by(f64::total_cmp);
        let usual = priorities.get(priorities.len().saturating_sub(1) / 2).copied().unwrap_or(1.0);
        let leading = |priority: f64| TASTE.leader.base + TASTE.leader.per_priority * (priority / usual).min(1e3);
        let dots = sites.iter().enumerate().filter(|(_, site)| site.part.is_none());
        let dots: Vec<Dot> = dots.map(|(site, it)| Dot { site, point: it.point, radius: it.radius }).collect();
        let highlights: Vec<(usize, Rect)> =
            sites.iter().enumerate().filter_map(|(site, it)| Some((site, it.highlight?.rect()))).collect();
        let asked = |site: usize| match instance.mode {
            Mode::Directed => routed.taken[site].ray().map(|ray| ray.angle),
            _ => None,
        };
        let inside = routed.labels.iter().filter(|label| label.is_inside()).count() as f64;
        let (page, is_free) = (instance.page, instance.mode.is_free());
        // A heat map or a section fills its panel, and is labelled from outside like any drawing.
        let off_panel = |&panel: &Rect| {
            let filled = instance.ground.map_or(0.0, |ground| ground.subject_share(panel));
            TASTE.ground.off_panel * (1.0 - filled / TASTE.ground.full_panel).max(0.0)
        };
        Self {
            space,
            instance,
            em: instance.em,
            leading: sites.iter().map(|site| leading(site.priority)).collect(),
            asked: (0..sites.len()).map(asked).collect(),
            dot_index: Bands::of(page, dots.iter().map(|dot| around(dot.point, dot.radius))),
            dots,
            lettering_index: Bands::of(page, instance.lettering.iter().map(|text| text.rect)),
            highlight_index: Bands::of(page, highlights.iter().map(|highlight| highlight.1)),
            highlights,
            off_panel: instance.panels.iter().map(off_panel).collect(),
            overhang_weight: (canvas.overhang + canvas.overhang_per_inside * inside).min(canvas.most_overhang),
            tidiness: (TASTE.stack.among_leaders - TASTE.stack.fading * inside / sites.len() as f64).min(1.0)
                * if is_free { TASTE.stack.free_share } else { 1.0 },
            canvas_weight: (canvas.base + canvas.per_label * sites.len() as f64)
                * if is_free { canvas.free_share } else { 1.0 },
            inertia: TASTE.change.per_em * f64::from(is_free),
        }
    }

    /// What the label costs at least if it has a leader.
    pub fn leading(&self, site: usize) -> f64 {
        self.leading[site]
    }

    pub fn may_go(&self, site: usize, side: Side) -> bool {
        let anchor = &self.instance.sites[site];
        anchor.pin.is_none_or(|pin| pin == Pin::Margin || pin == Pin::Side(side))
            && anchor.kept_side.is_none_or(|kept| kept == side)
    }

    /// `cost` is the solver's ranking of the box.
    pub fn inside(&self, site: usize, spot: &Spot, cost: f64) -> Place {
        let label = spot.placement(self.instance.sites[site].point);
        let piece = Piece {
            against_boxes: spot.against_boxes(),
            against_lines: spot.against_lines(),
            ..self.piece(site, label)
        };
        Place::of(piece, cost + if spot.room == 0.0 { self.leading[site] + TASTE.beside.no_clearance } else { 0.0 })
    }

    #[inline]
    pub fn piece(&self, site: usize, label: Placement) -> Piece {
        Piece::new(site, label, label.rect, self.instance.sites[site].stance(label.form), self.em)
    }

    /// The piece's shape, with one of its bounds.
    #[inline]
    pub fn shape_of(&self, piece: &Piece, bounds: Rect) -> Footprint<'a> {
        Footprint::new(
            bounds,
            if piece.stance.is_tilted() { self.instance.sites[piece.site].tilt(piece.label.form) } else { None },
        )
    }

    /// It costs more than any leader that is short enough, and more in step with the label's priority.
    pub fn omitted(&self, site: usize) -> Place {
        let (taste, piece) = (&TASTE.leader, self.piece(site, Placement::omitted(self.instance.sites[site].point)));
        let worth = (taste.base + taste.per_priority + taste.omitted) / (taste.base + taste.per_priority);
        Place::of(piece, worth * self.leading[site] + self.length(self.instance.longest_leader()))
    }

    /// The label at a berth, if its leader shows and goes a way that it may.
    #[inline]
    pub fn berthed(&self, site: usize, berth: &Berth) -> Option<Placement> {
        let anchor = &self.instance.sites[site];
        let extent = anchor.extent(berth.form);
        let (leader, rect) = (berth.leader(extent, self.em), berth.rect(extent));
        let (rise, run) = berth.side.rise_and_run(leader);
        let length = (rise * rise + run * run).sqrt();
        let shows = length >= anchor.radius + 0.999 * TASTE.leader.shortest * self.em;
        let is_sound = shows && run > 0.0 && rise.abs() <= STEEPEST * length && self.may_go(site, berth.side);
        let cuts_itself = extent.stance.is_tilted() && anchor.footprint(berth.form, rect).is_entered_by(leader, 0.0);
        (is_sound && !cuts_itself && length <= self.instance.longest_leader())
            .then(|| self.placement(site, leader, berth.side, (berth.form, rect)))
    }

    #[inline]
    pub fn placement(&self, site: usize, leader: Line, side: Side, (form, rect): (usize, Rect)) -> Placement {
        let instance = self.instance;
        let is_upright = instance.sites[site].stance(form) == Stance::Upright;
        let leader = if is_upright { short_of_upright(leader, side, self.em) } else { leader };
        let in_figure = boxes_overlap(rect, instance.frame.bounds().union(instance.page), 0.0);
        let home = if in_figure && instance.may_call_out(site) { Home::Callout(side) } else { Home::Margin(side) };
        Placement::led(leader.p0, [leader.p1], home, (form, rect), self.space.tolerance)
    }

    /// The own cost of a label with a leader, unless it breaks a rule.
    pub fn led(&self, site: usize, label: &Placement) -> Option<f64> {
        let cost = self.at_a_glance(site, label)?
            + self.beside_anchors(site, &self.instance.sites[site].footprint(label.form, label.rect));
        lawful(lawful(cost)? + self.course(site, label))
    }

    /// The part of that which is quick to tell.
    #[inline]
    pub fn at_a_glance(&self, site: usize, label: &Placement) -> Option<f64> {
        let ground = self.ground(site, label.side()?, &self.instance.sites[site].footprint(label.form, label.rect))?;
        Some(
            self.leading[site]
                + self.shape(site, label)
                + self.form(site, label.form)
                + self.overhang(label.rect)
                + ground,
        )
    }
}

#[inline]
pub(super) fn lawful(cost: f64) -> Option<f64> {
    (cost < FORBIDDEN).then_some(cost)
}
