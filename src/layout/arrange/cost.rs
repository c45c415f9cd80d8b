//! What an illustrator would object to in one label, as numbers. The unit is one em of leader over blank page.

use std::borrow::Cow;
use std::sync::Arc;

use kurbo::{Line, Point, Rect, Vec2};

use super::berth::Berth;
use super::block::{Block, Branch};
use super::plan::Tether;
use super::tidy::Dock;
use crate::layout::candidates::{CandidateSpace, Spot, rows};
use crate::layout::geometry::{Bands, angle_of, boxes_meet, turn_between};
use crate::layout::margins::Routed;
use crate::layout::model::{Footing, Group, Highlight, Instance, Mode, Pin, Placement, Side, Site};

/// A broken rule. No gain in looks outweighs it.
pub(super) const FORBIDDEN: f64 = 1e7;

/// For having a leader at all, and more for each usual priority that the label has.
const LEADER: (f64, f64) = (3.0, 22.0);
/// The least of a leader that must show, in ems.
pub(super) const SHORTEST_LEADER: f64 = 1.0;
/// Past this many ems, each further one costs double.
const LONG_LEADER: f64 = 10.0;
/// With a given direction, and where a straight leader is to be had.
const PER_BEND: (f64, f64) = (2.5, 15.0);
const PER_DEGREE_OFF_ASKED: f64 = 2.5;
/// For not being square to the label's edge, and times the square of the sine of the slant.
const SLANT: (f64, f64) = (0.7, 3.0);
/// From this sine on, a leader begins to run along its label's edge. `STEEP` is for lying flat on it.
const STEEP_FROM: f64 = 0.72;
const STEEP: f64 = 9.0;
pub(super) const STEEPEST: f64 = 0.997;
/// Text is read from the side, so a leader that meets it from above or below is second best.
const FROM_ABOVE_OR_BELOW: f64 = 1.8;
/// But a row of anchors reads best with a row of labels.
const OUT_OF_ROW: f64 = 30.0;
/// And any disorder shows the more beside it.
const ROW_TIDINESS: f64 = 2.5;
/// For each em that a leader's end is from the middle of its part, up to three.
const PER_EM_OFF_CENTRE: f64 = 0.25;

/// For a leader that runs along the side of the box that it starts from.
const ALONG_HIGHLIGHT: f64 = 25.0;
/// For each em that such a leader ends off its label's middle. A caption is centred on what it names.
const OFF_HIGHLIGHT: f64 = 1.5;

const NO_CLEARANCE: f64 = 25.0;
const ON_SUBJECT: f64 = 28.0;
const UNQUIET: f64 = 10.0;
const CRAMPED: f64 = 14.0;
/// For each line more than the label needs. A label that is this many ems wide or less pays more.
const PER_EXTRA_LINE: f64 = 1.6;
const SHORT_LABEL: f64 = 7.0;
/// Times the logarithm of the canvas's area and of its longer side: for the figure, for each leader, and for
/// each inside label. A figure whose labels mostly fit should not shrink for the few that do not.
const CANVAS: (f64, f64, f64) = (40.0, 4.0, 4.0);
/// A canvas is narrow if its width is under this share of its height.
const NARROW: f64 = 0.48;
/// Only the outermost label changes the canvas, so this leads the others in. It is times the share of the page's
/// side by which a label stands out: for the figure, for each inside label, and at most.
const OVERHANG: (f64, f64, f64) = (8.0, 0.9, 80.0);
/// More for standing out at all, in full from this share on, so that a label that nearly fits is made to.
const OFF_PAGE: (f64, f64) = (3.0, 0.08);

/// Room that a label with a leader keeps from other boxes, and from leaders, in ems.
const BOX_CLEARANCE: Vec2 = Vec2::new(0.3, 0.05);
const LINE_CLEARANCE: f64 = 0.12;

/// A label with its own cost, and what others must keep off.
#[derive(Clone)]
pub(super) struct Priced {
    pub label: Placement,
    pub cost: f64,
    pub against_boxes: Rect,
    pub against_lines: Rect,
    /// Around the box, the leader and the anchor.
    pub bounds: Rect,
    pub dock: Option<Dock>,
    /// Set for a block, whose own label has no leader.
    pub branches: Option<Arc<[Branch]>>,
}

impl Priced {
    pub fn branches(&self) -> &[Branch] {
        self.branches.as_deref().unwrap_or_default()
    }
}

pub(super) struct Costs<'a> {
    pub space: &'a CandidateSpace<'a>,
    pub instance: &'a Instance<'a>,
    /// The instance's sites, and then one for each block.
    pub sites: Cow<'a, [Site]>,
    blocks: Vec<Block>,
    pub tether: Tether,
    pub em: f64,
    /// What each label pays for having a leader.
    leading: Vec<f64>,
    /// The direction of each leader that has to keep one.
    asked: Vec<Option<f64>>,
    /// The rows of anchors, and for each site whether it is in one.
    pub rows: Vec<Vec<usize>>,
    in_row: Vec<bool>,
    /// The anchors that never move, with their radii. A part's anchor goes with its label.
    pub dots: Vec<(usize, Point, f64)>,
    pub dot_index: Bands,
    pub lettering_index: Bands,
    canvas_weight: f64,
    overhang_weight: f64,
    /// What tidiness counts for. A few callouts among many inside labels need little.
    tidiness: f64,
}

impl<'a> Costs<'a> {
    pub fn new(space: &'a CandidateSpace<'a>, routed: &Routed, groups: &[Group]) -> Self {
        let (instance, sites) = (space.instance, &space.instance.sites);
        let mut priorities: Vec<f64> = sites.iter().map(|site| site.priority).filter(|&it| it > 0.0).collect();
        priorities.sort_by(f64::total_cmp);
        let usual = priorities.get(priorities.len().saturating_sub(1) / 2).copied().unwrap_or(1.0);
        let dots = sites.iter().enumerate().filter(|(_, site)| site.part.is_none());
        let dots: Vec<_> = dots.map(|(index, site)| (index, site.point, site.radius)).collect();
        let asked =
            routed.taken.iter().map(|taken| Some(taken.ray().filter(|_| instance.mode == Mode::Directed)?.angle));
        let leaders = routed.labels.iter().filter(|label| !label.is_inside()).count();
        let inside = (sites.len() - leaders) as f64;
        let (blocks, own_sites): (Vec<Block>, Vec<Site>) = groups.iter().map(|it| Block::new(it, instance)).unzip();
        let all = if groups.is_empty() { Cow::from(sites) } else { Cow::from([&sites[..], &own_sites].concat()) };
        let mut in_row = vec![false; all.len()];
        let rows = rows(instance);
        rows.iter().flatten().filter(|&&site| !sites[site].is_grouped).for_each(|&site| in_row[site] = true);
        Self {
            rows,
            in_row,
            space,
            instance,
            em: instance.em,
            leading: all.iter().map(|site| LEADER.0 + LEADER.1 * (site.priority / usual).min(1e3)).collect(),
            asked: asked.chain(std::iter::repeat(None)).take(all.len()).collect(),
            sites: all,
            blocks,
            tether: Tether::default(),
            dot_index: Bands::of(instance.page, dots.iter().map(|dot| around(dot.1, dot.2))),
            dots,
            lettering_index: Bands::of(instance.page, instance.lettering.iter().copied()),
            canvas_weight: CANVAS.0 + CANVAS.1 * leaders as f64 + CANVAS.2 * inside,
            overhang_weight: (OVERHANG.0 + OVERHANG.1 * inside).min(OVERHANG.2),
            tidiness: (0.1 + 1.2 * leaders as f64 / sites.len() as f64).min(1.0),
        }
    }

    #[inline]
    pub fn block(&self, site: usize) -> Option<&Block> {
        self.blocks.get(site.checked_sub(self.instance.sites.len())?)
    }

    /// For a block, its first member, which speaks for all.
    #[inline]
    pub fn in_instance(&self, site: usize) -> usize {
        self.block(site).map_or(site, |block| block.group.rows[0][0])
    }

    pub fn may_lead(&self, site: usize) -> bool {
        self.space.may_lead(self.in_instance(site))
    }

    #[inline]
    pub fn may_call_out(&self, site: usize) -> bool {
        self.instance.may_call_out(self.in_instance(site))
    }

    pub fn row_of(&self, site: usize) -> Option<&[usize]> {
        self.rows.iter().take_while(|_| self.in_row[site]).find(|row| row.contains(&site)).map(Vec::as_slice)
    }

    pub fn share_in_rows(&self) -> f64 {
        self.in_row.iter().filter(|&&it| it).count() as f64 / self.in_row.len() as f64
    }

    /// What the label costs at least if it has a leader.
    pub fn leading(&self, site: usize) -> f64 {
        self.leading[site]
    }

    /// `cost` is the solver's ranking of the box.
    pub fn inside(&self, site: usize, spot: &Spot, cost: f64) -> Priced {
        let label = spot.placement(self.sites[site].point);
        // A box that gave up its clearance was the solver's last resort.
        let cost = cost + if spot.room == 0.0 { self.leading[site] + NO_CLEARANCE } else { 0.0 };
        let (against_boxes, against_lines) = (spot.against_boxes(), spot.against_lines());
        Priced {
            label,
            cost: cost + self.tether.strain(site, spot.rect),
            against_boxes,
            against_lines,
            bounds: spot.rect.union_pt(label.point),
            dock: None,
            branches: None,
        }
    }

    /// `None` if it breaks a rule, or costs `limit` or more.
    pub fn berthed(&self, site: usize, berth: &Berth, limit: f64, steps: &mut u64) -> Option<Priced> {
        *steps += 2;
        if let Some(block) = self.block(site) {
            return self.may_go(site, berth.side).then(|| self.berthed_block(site, block, berth, limit, steps))?;
        }
        self.sound_length(site, berth).filter(|length| self.leading[site] + length / self.em < limit)?;
        self.led(site, berth.placement(self, site), limit, steps)
    }

    /// The length of the leader to a berth, if that shows and goes a way that it may.
    #[inline]
    pub fn sound_length(&self, site: usize, berth: &Berth) -> Option<f64> {
        let anchor = &self.sites[site];
        let (rise, run) = berth.side.rise_and_run(Line::new(berth.tip, berth.end(anchor.sizes[berth.form], self.em)));
        let length = (rise * rise + run * run).sqrt();
        let shows = length >= anchor.radius + 0.999 * SHORTEST_LEADER * self.em;
        (shows && run > 0.0 && rise.abs() <= STEEPEST * length && self.may_go(site, berth.side)).then_some(length)
    }

    pub fn may_go(&self, site: usize, side: Side) -> bool {
        self.sites[site].pin.is_none_or(|pin| pin == Pin::Margin || pin == Pin::Side(side))
            && (side.is_column() || self.block(site).is_none_or(|block| block.group.heading.is_none()))
    }

    /// The same for a label with any leader.
    pub fn led(&self, site: usize, label: Placement, limit: f64, steps: &mut u64) -> Option<Priced> {
        let within = |cost: f64| (cost < limit.min(FORBIDDEN)).then_some(cost);
        *steps += 10;
        let mut cost =
            self.leading[site] + self.shape(site, &label) + self.form(site, label.form) + self.overhang(label.rect);
        cost += self.tether.strain(site, label.rect);
        cost = within(cost + self.footing(site, label.side()?, label.rect)?)?;
        cost = within(cost + self.beside_anchors(site, label.rect, steps))?;
        cost = within(cost + self.course(site, &label, limit - cost, steps)?)?;
        Some(self.at_cost(site, label, cost))
    }

    #[inline]
    pub fn at_cost(&self, site: usize, label: Placement, cost: f64) -> Priced {
        let rect = label.rect;
        Priced {
            label,
            cost,
            against_boxes: rect.inflate(BOX_CLEARANCE.x * self.em, BOX_CLEARANCE.y * self.em),
            against_lines: rect.inset(LINE_CLEARANCE * self.em),
            bounds: label.leader().iter().fold(rect, |bounds, &point| bounds.union_pt(point)),
            dock: Dock::of(&label, self.em, self.tidiness * if self.in_row[site] { ROW_TIDINESS } else { 1.0 }),
            branches: None,
        }
    }

    /// The leader's length, bends and direction.
    pub fn shape(&self, site: usize, label: &Placement) -> f64 {
        let (Some(side), [start, next, ..]) = (label.side(), label.leader()) else { return 0.0 };
        let (mut length, mut sine) = (0.0, 0.0_f64);
        for segment in label.segments() {
            let (rise, run) = side.rise_and_run(segment);
            let piece = (rise * rise + run * run).sqrt();
            (length, sine) = (length + piece / self.em, sine.max(rise.abs() / piece.max(self.em * 1e-9)));
        }
        let steep = (sine - STEEP_FROM).max(0.0) / (1.0 - STEEP_FROM);
        let direction = match self.asked[site] {
            Some(asked) => {
                let turn = turn_between(asked, angle_of(*next - *start));
                PER_DEGREE_OFF_ASKED * (turn + 6.0 * f64::from(turn > 0.01))
            }
            None => SLANT.0 * f64::from(sine > 1e-3) + SLANT.1 * sine * sine,
        };
        let anchor = &self.sites[site];
        let askew = OFF_HIGHLIGHT * (side.along(label.rect.center()) - side.along(*next)).abs() / self.em;
        let off_centre = start.distance_squared(anchor.point).sqrt() / self.em;
        length
            + (length - LONG_LEADER).max(0.0)
            + if self.asked[site].is_some() { PER_BEND.0 } else { PER_BEND.1 } * (label.leader().len() - 2) as f64
            + direction
            + STEEP * steep * steep
            + match (side.is_column(), self.in_row[site]) {
                (true, true) => OUT_OF_ROW,
                (false, false) => FROM_ABOVE_OR_BELOW,
                _ => 0.0,
            }
            + anchor
                .highlight
                .map_or(PER_EM_OFF_CENTRE * off_centre.min(3.0), |it| self.leaving(it, *start, *next) + askew)
    }

    /// For a leader that does not go squarely away from its box or its brace.
    fn leaving(&self, highlight: Highlight, start: Point, next: Point) -> f64 {
        let nearest = |a: &Side, b: &Side| {
            highlight.tip(*a).distance_squared(start).total_cmp(&highlight.tip(*b).distance_squared(start))
        };
        let side = highlight.facing().or_else(|| Side::ALL.into_iter().min_by(nearest)).unwrap_or(Side::Left);
        let cosine = side.rise_and_run(Line::new(start, next)).1 / start.distance(next).max(1e-9 * self.em);
        ALONG_HIGHLIGHT * (1.0 - cosine).powi(2)
    }

    pub fn form(&self, site: usize, form: usize) -> f64 {
        let site = &self.sites[site];
        let widest = site.sizes[site.forms.beside];
        let lines = (site.sizes[form].height - widest.height).max(0.0) / (1.16 * self.em);
        PER_EXTRA_LINE * lines * lines.max(1.0) * if widest.width <= SHORT_LABEL * self.em { 3.5 } else { 1.0 }
    }

    pub fn overhang(&self, rect: Rect) -> f64 {
        let page = self.instance.page;
        let (across, down) = ((page.x0 - rect.x0).max(rect.x1 - page.x1), (page.y0 - rect.y0).max(rect.y1 - page.y1));
        let share = across.max(0.0) / page.width().max(0.7 * page.height()) + down.max(0.0) / page.height();
        self.overhang_weight * share.min(2.0) + OFF_PAGE.0 * (share / OFF_PAGE.1).min(1.0)
    }

    /// For a canvas that holds the page and these bounds of the labels.
    pub fn canvas(&self, labels: Rect) -> f64 {
        let size = self.instance.page.union(labels.inset(0.6 * self.em)).size();
        // A narrow figure has width to spare in the column of text that it stands in.
        let width = size.width.max(0.25 * size.width + 0.75 * NARROW * size.height);
        self.canvas_weight * (width * size.height * size.max_side()).ln()
    }

    /// What the ground under a label with a leader costs, unless it may not stand there.
    #[inline]
    pub fn footing(&self, site: usize, side: Side, rect: Rect) -> Option<f64> {
        let footing = self
            .instance
            .ground
            .map_or(Some(Footing::default()), |ground| ground.under_callout(self.in_instance(site), rect));
        let footing = match self.may_call_out(site) {
            true => footing?,
            false => self.is_outside(side, rect).then(|| footing.unwrap_or_default())?,
        };
        let is_clear = self.space.label_obstacles.under(rect.inflate(0.3 * self.em, 0.15 * self.em)).is_none();
        is_clear.then_some(ON_SUBJECT * footing.subject + UNQUIET * footing.unquiet + CRAMPED * footing.cramped)
    }

    /// Whether the box is in a margin. Blank ground with artwork beyond it is the inside of an outline.
    pub fn is_outside(&self, side: Side, rect: Rect) -> bool {
        let instance = self.instance;
        let beyond = side.point(side.along(rect.center()), side.edge(self.space.core).max(side.edge(rect)));
        let room = rect.union_pt(beyond).inflate(0.25 * self.em, 0.05 * self.em);
        !instance.marked_frame.is_some_and(|frame| boxes_meet(frame, room))
            && (instance.artwork.is_none_or(|artwork| !boxes_meet(artwork, room))
                || instance.ground.is_some_and(|ground| ground.is_blank(room)))
    }
}

pub(super) fn around(point: Point, reach: f64) -> Rect {
    Rect::new(point.x - reach, point.y - reach, point.x + reach, point.y + reach)
}
