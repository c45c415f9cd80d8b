//! What an illustrator would object to in one label, as numbers. The unit is one em of leader over blank page.

use kurbo::{Line, Point, Rect, Vec2};

use super::berth::Berth;
use super::tidy::Dock;
use crate::layout::candidates::{CandidateSpace, Spot, rows};
use crate::layout::geometry::{
    Bands, angle_of, bounds, boxes_meet, clip, distance_to_box, distance_to_segment, segment_enters, turn_between,
};
use crate::layout::margins::Routed;
use crate::layout::model::{Footing, Instance, Mode, Pin, Placement, Side};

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
const PER_LINE_CROSSED: f64 = 0.5;
const PER_EM_ON_SUBJECT: f64 = 0.45;
const PER_PART_CROSSED: f64 = 3.5;
const CUTTING_LETTERING: f64 = 20.0;
const GRAZING_OBSTACLE: f64 = 10.0;
/// For passing another anchor's dot, which fades to nothing `GRAZING_REACH` ems from its rim, and for touching it.
const GRAZING_ANCHOR: (f64, f64) = (8.0, 14.0);
const GRAZING_REACH: f64 = 0.3;
/// For a label that touches another's anchor, and could be taken for its name. It fades over one em.
const BESIDE_ANCHOR: f64 = 5.0;
/// For each em that a leader's end is from the middle of its part, up to three.
const PER_EM_OFF_CENTRE: f64 = 0.25;

const NO_CLEARANCE: f64 = 25.0;
const ON_SUBJECT: f64 = 28.0;
const UNQUIET: f64 = 10.0;
const CRAMPED: f64 = 14.0;
/// For each line more than the label needs. A label that is this many ems wide or less pays more.
const PER_EXTRA_LINE: f64 = 1.6;
const SHORT_LABEL: f64 = 7.0;
/// Times the logarithm of the canvas's area and of its longer side: for the figure, for each leader, and for
/// each inside label. A figure whose labels mostly fit should not shrink for the few that do not.
const CANVAS: (f64, f64, f64) = (40.0, 2.0, 4.0);
/// Only the outermost label changes the canvas, so this leads the others in. It is times the share of the page's
/// side by which a label stands out: for the figure, for each inside label, and at most.
const OVERHANG: (f64, f64, f64) = (8.0, 0.9, 80.0);

/// Room that a label with a leader keeps from other boxes, and from leaders, in ems.
const BOX_CLEARANCE: Vec2 = Vec2::new(0.3, 0.05);
const LINE_CLEARANCE: f64 = 0.12;

/// A label with its own cost, and what others must keep off.
#[derive(Clone, Copy)]
pub(super) struct Priced {
    pub label: Placement,
    pub cost: f64,
    pub against_boxes: Rect,
    pub against_lines: Rect,
    /// Around the box, the leader and the anchor.
    pub bounds: Rect,
    pub dock: Option<Dock>,
}

pub(super) struct Costs<'a> {
    pub space: &'a CandidateSpace<'a>,
    pub instance: &'a Instance<'a>,
    pub em: f64,
    /// What each label pays for having a leader.
    leading: Vec<f64>,
    /// The direction of each leader that has to keep one.
    asked: Vec<Option<f64>>,
    /// The rows of anchors, and for each site whether it is in one.
    pub rows: Vec<Vec<usize>>,
    in_row: Vec<bool>,
    /// The anchors that never move, with their radii. A part's anchor goes with its label.
    dots: Vec<(usize, Point, f64)>,
    dot_index: Bands,
    lettering_index: Bands,
    canvas_weight: f64,
    overhang_weight: f64,
    /// What tidiness counts for. A few callouts among many inside labels need little.
    tidiness: f64,
}

impl<'a> Costs<'a> {
    pub fn new(space: &'a CandidateSpace<'a>, routed: &Routed) -> Self {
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
        let mut in_row = vec![false; sites.len()];
        let rows = rows(instance);
        rows.iter().flatten().for_each(|&site| in_row[site] = true);
        Self {
            rows,
            in_row,
            space,
            instance,
            em: instance.em,
            leading: sites.iter().map(|site| LEADER.0 + LEADER.1 * (site.priority / usual).min(1e3)).collect(),
            asked: asked.collect(),
            dot_index: Bands::of(instance.page, dots.iter().map(|dot| around(dot.1, dot.2))),
            dots,
            lettering_index: Bands::of(instance.page, instance.lettering.iter().copied()),
            canvas_weight: CANVAS.0 + CANVAS.1 * leaders as f64 + CANVAS.2 * inside,
            overhang_weight: (OVERHANG.0 + OVERHANG.1 * inside).min(OVERHANG.2),
            tidiness: (0.1 + 1.2 * leaders as f64 / sites.len() as f64).min(1.0),
        }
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
        let label = spot.placement(self.instance.sites[site].point);
        // A box that gave up its clearance was the solver's last resort.
        let cost = cost + if spot.room == 0.0 { self.leading[site] + NO_CLEARANCE } else { 0.0 };
        let (against_boxes, against_lines) = (spot.against_boxes(), spot.against_lines());
        Priced { label, cost, against_boxes, against_lines, bounds: spot.rect.union_pt(label.point), dock: None }
    }

    /// `None` if it breaks a rule, or costs `limit` or more.
    pub fn berthed(&self, site: usize, berth: &Berth, limit: f64, steps: &mut u64) -> Option<Priced> {
        let anchor = &self.instance.sites[site];
        let (rise, run) = berth.side.rise_and_run(Line::new(berth.tip, berth.end(anchor.sizes[berth.form], self.em)));
        let length = (rise * rise + run * run).sqrt();
        *steps += 2;
        let shows = length >= anchor.radius + 0.999 * SHORTEST_LEADER * self.em;
        let is_sound = shows && run > 0.0 && rise.abs() <= STEEPEST * length && self.may_go(site, berth.side);
        if !is_sound || self.leading[site] + length / self.em >= limit {
            return None;
        }
        self.led(site, berth.placement(self.space, site), limit, steps)
    }

    pub fn may_go(&self, site: usize, side: Side) -> bool {
        self.instance.sites[site].pin.is_none_or(|pin| pin == Pin::Margin || pin == Pin::Side(side))
    }

    /// The same for a label with any leader.
    pub fn led(&self, site: usize, label: Placement, limit: f64, steps: &mut u64) -> Option<Priced> {
        let within = |cost: f64| (cost < limit.min(FORBIDDEN)).then_some(cost);
        *steps += 10;
        let mut cost =
            self.leading[site] + self.shape(site, &label) + self.form(site, &label) + self.overhang(label.rect);
        cost = within(cost + self.footing(site, label.side()?, label.rect)?)?;
        cost = within(cost + self.beside_anchors(site, label.rect, steps))?;
        for segment in label.segments() {
            cost = within(cost + self.crossing_artwork(site, label.point, segment, steps))?;
            cost = within(cost + self.grazing_anchors(site, label.point, segment, steps))?;
        }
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
        }
    }

    /// The leader's length, bends and direction.
    fn shape(&self, site: usize, label: &Placement) -> f64 {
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
        let off_centre = start.distance_squared(self.instance.sites[site].point).sqrt() / self.em;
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
            + PER_EM_OFF_CENTRE * off_centre.min(3.0)
    }

    fn form(&self, site: usize, label: &Placement) -> f64 {
        let site = &self.instance.sites[site];
        let widest = site.sizes[site.forms.beside];
        let lines = (site.sizes[label.form].height - widest.height).max(0.0) / (1.16 * self.em);
        PER_EXTRA_LINE * lines * lines.max(1.0) * if widest.width <= SHORT_LABEL * self.em { 3.5 } else { 1.0 }
    }

    fn overhang(&self, rect: Rect) -> f64 {
        let page = self.instance.page;
        let (across, down) = ((page.x0 - rect.x0).max(rect.x1 - page.x1), (page.y0 - rect.y0).max(rect.y1 - page.y1));
        self.overhang_weight
            * (across.max(0.0) / page.width().max(0.7 * page.height()) + down.max(0.0) / page.height()).min(2.0)
    }

    /// For a canvas that holds the page and these bounds of the labels.
    pub fn canvas(&self, labels: Rect) -> f64 {
        let size = self.instance.page.union(labels.inset(0.6 * self.em)).size();
        // A narrow figure has width to spare in the column of text that it stands in.
        let width = size.width.max(f64::midpoint(size.width, 0.8 * size.height));
        self.canvas_weight * (width * size.height * size.max_side()).ln()
    }

    /// What the ground under a label with a leader costs, unless it may not stand there.
    #[inline]
    pub fn footing(&self, site: usize, side: Side, rect: Rect) -> Option<f64> {
        let footing = self.instance.ground.map_or(Some(Footing::default()), |ground| ground.under_callout(site, rect));
        let footing = match self.instance.may_call_out(site) {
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

    fn crossing_artwork(&self, site: usize, start: Point, segment: Line, steps: &mut u64) -> f64 {
        let (space, em, mut cost) = (self.space, self.em, 0.0);
        if !space.leader_obstacles.edges().is_empty() {
            *steps += 40 + space.leader_obstacles.edges().len() as u64 / 8;
            let exempt = space.exempt(start);
            if space.leader_obstacles.across(segment, space.leader_clearance(), &exempt).is_some() {
                cost += space.leader_obstacles.across(segment, 0.0, &exempt).map_or(GRAZING_OBSTACLE, |_| FORBIDDEN);
            }
        }
        for text in self.lettering_index.near(bounds(segment).inset(0.15 * em)).map(|at| self.instance.lettering[at]) {
            *steps += 1;
            // A leader that points at text cannot help touching it, but leaves by the shortest way.
            cost += match clip(segment, text.inset(0.15 * em)) {
                Some((from, to)) if distance_to_box(text, start) <= 0.15 * em => {
                    3.0 * (to - from) * segment.length() / em
                }
                Some(_) if segment_enters(segment, text, 0.0) => CUTTING_LETTERING,
                Some(_) => 0.4 * CUTTING_LETTERING,
                None => 0.0,
            };
        }
        let Some(ground) = self.instance.ground else { return cost };
        let clutter = ground.along_leader(site, segment);
        *steps += 6;
        cost + PER_LINE_CROSSED * clutter.lines
            + PER_PART_CROSSED * clutter.parts
            + (PER_EM_ON_SUBJECT * clutter.on_subject) / em
    }

    fn other_dots(&self, site: usize, rect: Rect) -> impl Iterator<Item = (Point, f64)> {
        self.dot_index.near(rect).map(|at| self.dots[at]).filter(move |dot| dot.0 != site).map(|dot| (dot.1, dot.2))
    }

    fn beside_anchors(&self, site: usize, rect: Rect, steps: &mut u64) -> f64 {
        let dots = self.other_dots(site, rect.inset(self.em)).inspect(|_| *steps += 1);
        dots.map(|dot| self.beside_anchor(rect, dot)).sum()
    }

    fn grazing_anchors(&self, site: usize, start: Point, segment: Line, steps: &mut u64) -> f64 {
        let dots = self.other_dots(site, bounds(segment).inset(GRAZING_REACH * self.em)).inspect(|_| *steps += 1);
        let (worst, sum) = dots
            .map(|dot| self.grazing(start, segment, dot))
            .fold((0.0, 0.0), |(worst, sum), cost| (cost.max(worst), sum + cost));
        // In a heap of dots there is no clear way out, and one more makes little odds.
        worst + (0.3 * (sum - worst)).min(GRAZING_ANCHOR.0)
    }

    #[inline]
    pub fn beside_anchor(&self, rect: Rect, (point, radius): (Point, f64)) -> f64 {
        let room = (distance_to_box(rect, point) - radius) / self.em;
        if room <= 0.1 { FORBIDDEN } else { BESIDE_ANCHOR * (1.0 - room).max(0.0).powi(2) }
    }

    /// For a leader from `start` that passes another anchor.
    #[inline]
    pub fn grazing(&self, start: Point, segment: Line, (point, radius): (Point, f64)) -> f64 {
        let (along, reach) = (segment.p1 - segment.p0, radius + GRAZING_REACH * self.em);
        if along.cross(point - segment.p0).powi(2) > reach * reach * along.hypot2() {
            return 0.0;
        }
        // It cannot keep further off than it starts.
        let (distance, apart) = (distance_to_segment(segment, point), start.distance_squared(point).sqrt());
        match distance <= 4.0 * self.space.tolerance {
            _ if apart <= self.space.tolerance => 0.0,
            true => FORBIDDEN,
            false => {
                let nearness = |reach: f64| (1.0 - distance / reach.min(0.9 * apart)).max(0.0);
                let is_on_dot = (4.0 * nearness(radius + 0.08 * self.em)).min(1.0);
                (GRAZING_ANCHOR.0 * nearness(reach) + GRAZING_ANCHOR.1 * is_on_dot) * (apart / reach).min(1.0).powi(2)
            }
        }
    }
}

pub(super) fn around(point: Point, reach: f64) -> Rect {
    Rect::new(point.x - reach, point.y - reach, point.x + reach, point.y + reach)
}
