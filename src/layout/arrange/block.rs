//! A group of labels as one thing to place: a block, with a leader from each of its anchors.
//!
//! Each group has a site of its own, after the instance's. While that stands, its members' sites are lifted, so
//! every proposal moves a block as it would move a label.

use std::sync::Arc;

use kurbo::{Line, Point, Rect, Size, Vec2};

use super::berth::{Berth, text_gap};
use super::cost::{Costs, FORBIDDEN, Priced};
use super::tidy::Dock;
use crate::layout::geometry::{bounds_of, segments_cross};
use crate::layout::model::{Group, Heading, Instance, Part, Placement, Side, Site};

/// Between the rows under a heading, in ems. Wider gaps cost so much for each em, but may let leaders run level.
const ROW_GAPS: [f64; 3] = [0.14, 0.7, 1.5];
const PER_EM_OF_GAP: f64 = 1.5;
/// The rows are also tried within these shares of the widest one's width.
const MEASURES: [f64; 3] = [1.0, 0.75, 0.55];
/// From the rows to the bracket, from the heading to the bracket's arm, and the least of that arm, in ems.
const BRACKET_GAP: f64 = 0.45;
const ARM_GAP: f64 = 0.3;
const ARM: f64 = 0.35;

/// A member's box and leader.
pub(super) type Branch = (usize, Placement);

pub(super) struct Block {
    pub group: Group,
    forms: Vec<Form>,
}

/// One way to set a block.
struct Form {
    /// The form of each row's label.
    rows: Vec<usize>,
    gap: f64,
}

impl Block {
    /// The block, and the site that stands for it.
    pub fn new(group: &Group, instance: &Instance) -> (Self, Site) {
        let (sites, em) = (&instance.sites, instance.em);
        let labels = || group.rows.iter().map(|row| &sites[row[0]]);
        let widest = labels().map(|site| site.sizes[site.forms.beside].width).fold(0.0, f64::max);
        let mut choices: Vec<Vec<usize>> = match group.heading {
            None => labels().flat_map(Site::led_forms).map(|form| vec![form]).collect(),
            Some(_) => MEASURES.map(|share| labels().map(|site| site.form_within(share * widest)).collect()).to_vec(),
        };
        choices.dedup();
        let gaps = &ROW_GAPS[..if group.rows.len() > 1 { ROW_GAPS.len() } else { 1 }];
        let forms = choices.iter().flat_map(|rows| gaps.iter().map(|gap| Form { rows: rows.clone(), gap: gap * em }));
        let block = Self { group: group.clone(), forms: forms.collect() };

        let points = || group.members().map(|member| sites[member].point);
        let middle = (points().map(Point::to_vec2).sum::<Vec2>() / points().count() as f64).to_point();
        let reach = bounds_of(points()).unwrap_or_default();
        let tips = Side::ALL.map(|side| side.point(side.along(middle), side.edge(reach)));
        let sizes: Vec<Size> = block.forms.iter().map(|form| block.size(form, instance)).collect();
        let mut site = Site::new(middle, Size::ZERO);
        site.forms.beside =
            (0..sizes.len()).find(|&form| sizes.iter().all(|it| it.width <= sizes[form].width)).unwrap_or(0);
        site.forms.column = site.forms.beside;
        site.part = Some(Part { tips: tips.to_vec(), ..Part::default() });
        (block, Site { sizes, pin: sites[group.rows[0][0]].pin, is_grouped: true, ..site })
    }

    fn size(&self, form: &Form, instance: &Instance) -> Size {
        let rows = || self.group.rows.iter().zip(&form.rows).map(|(row, &form)| instance.sites[row[0]].sizes[form]);
        let width = rows().map(|row| row.width).fold(0.0, f64::max);
        let height = rows().map(|row| row.height + form.gap).sum::<f64>() - form.gap;
        let em = instance.em;
        self.group.heading.map_or(Size::new(width, height), |(_, heading)| {
            let width = (width + BRACKET_GAP * em).max(heading.width + (ARM_GAP + ARM) * em);
            Size::new(width, heading.height + ROW_GAPS[0] * em + height)
        })
    }

    /// The heading, if it has one, of the block that stands here.
    pub fn heading(&self, priced: &Priced, em: f64) -> Option<Heading> {
        let ((number, size), side, block) = (self.group.heading?, priced.label.side()?, priced.label.rect);
        let (inner, outer, level) = (side.inner_edge(block), side.edge(block), block.y0 + size.height / 2.0);
        let arm = inner + size.width + ARM_GAP * em;
        Some(Heading {
            number,
            rect: Rect::from_points(
                side.point(block.y0, inner),
                side.point(block.y0 + size.height, inner + size.width),
            ),
            side,
            bracket: [(level, arm), (level, outer), (block.y1, outer), (block.y1, outer - ARM * em)]
                .map(|(along, out)| side.point(along, out)),
            members: priced.branches().iter().map(|branch| branch.0).collect(),
        })
    }

    /// Each row's number and box. A place goes to the row that has all the others below its leader.
    fn rows(&self, berth: &Berth, rect: Rect, instance: &Instance) -> Vec<(usize, Rect)> {
        let Some((_, heading)) = self.group.heading else { return vec![(0, rect)] };
        let (form, side, em) = (&self.forms[berth.form], berth.side, instance.em);
        let size = |row: usize| instance.sites[self.group.rows[row][0]].sizes[form.rows[row]];
        let (mut top, mut waiting) = (rect.y0 + heading.height + ROW_GAPS[0] * em, Vec::from_iter(0..form.rows.len()));
        let next = || {
            let slope = |row: usize| {
                let end = side.point(top + size(row).height / 2.0, berth.out - text_gap(side, em));
                let (rise, run) = side.rise_and_run(Line::new(instance.sites[self.group.rows[row][0]].point, end));
                rise / run.max(1e-3 * em)
            };
            let at = (0..waiting.len()).max_by(|&a, &b| slope(waiting[a]).total_cmp(&slope(waiting[b])))?;
            let row = waiting.remove(at);
            let far = side.point(top + size(row).height, berth.out + size(row).width);
            let rect = Rect::from_points(side.point(top, berth.out), far);
            top = rect.y1 + form.gap;
            Some((row, rect))
        };
        std::iter::from_fn(next).collect()
    }
}

impl Costs<'_> {
    /// As [`Self::berthed`], for the site of a block. It stands only if every anchor is reached.
    pub fn berthed_block(
        &self,
        site: usize,
        block: &Block,
        berth: &Berth,
        limit: f64,
        steps: &mut u64,
    ) -> Option<Priced> {
        let within = |cost: f64| (cost < limit.min(FORBIDDEN)).then_some(cost);
        let (group, form, whole) = (&block.group, &block.forms[berth.form], berth.placement(self, site));
        let loose = PER_EM_OF_GAP * (form.gap / self.em - ROW_GAPS[0]) * (group.rows.len() - 1) as f64;
        *steps += 10 + (group.rows.len() * group.rows.len() / 4) as u64;
        let mut cost = self.leading(site) + loose + self.overhang(whole.rect);
        cost = within(cost + group.rows.len() as f64 * self.footing(site, berth.side, whole.rect)?)?;
        cost = within(cost + self.beside_anchors(site, whole.rect, steps))?;
        let mut branches: Vec<Branch> = Vec::new();
        for (row, rect) in block.rows(berth, whole.rect, self.instance) {
            cost += self.form(group.rows[row][0], form.rows[row]);
            for &member in &group.rows[row] {
                // Under a heading, a leader can reach only the edge that the rows share, or the last one's foot.
                let is_last = rect.y1 >= whole.rect.y1 - 1e-6 * self.em;
                let is_open =
                    |side: Side| group.heading.is_none() || side == berth.side || side == Side::Top && is_last;
                let (label, shape) = self.branch(member, (form.rows[row], rect), berth.side, is_open)?;
                cost = within(cost + shape)?;
                cost = within(cost + self.course(member, &label, limit - cost, steps)?)?;
                cost = within(cost + branches.iter().map(|other| self.siblings(&(member, label), other)).sum::<f64>())?;
                *steps += 6 + branches.len() as u64;
                branches.push((member, label));
            }
        }
        let bare = Placement::led(whole.point, [], whole.home, (whole.form, whole.rect), 0.0);
        let priced = self.at_cost(site, bare, cost);
        let bounds = branches.iter().fold(priced.bounds, |bounds, branch| bounds.union_pt(branch.1.point));
        let dock = priced.dock.and_then(|dock| Dock::of(&whole, self.em, dock.weight));
        Some(Priced { bounds, dock, branches: Some(Arc::from(branches)), ..priced })
    }

    /// The best leader from a member to this box, and what its shape costs. It meets the box on the block's own side
    /// if it can, so that the leaders end together.
    fn branch(
        &self,
        member: usize,
        (form, rect): (usize, Rect),
        own: Side,
        is_open: impl Fn(Side) -> bool,
    ) -> Option<(Placement, f64)> {
        const OTHER_SIDE: f64 = 2.0;
        let anchor = &self.sites[member];
        let to_side = |side: Side| {
            let berth =
                Berth { tip: anchor.point, side, form, along: side.along(rect.center()), out: side.inner_edge(rect) };
            let end = berth.end(rect.size(), self.em);
            let tip = anchor.tips().min_by(|a, b| a.distance_squared(end).total_cmp(&b.distance_squared(end)))?;
            let berth = Berth { tip, ..berth };
            self.sound_length(member, &berth)?;
            // The very box of the other members, with no rounding of its own.
            let mut label = berth.placement(self, member);
            label.rect = rect;
            Some((label, self.shape(member, &label) + if side == own { 0.0 } else { OTHER_SIDE }))
        };
        Side::ALL.into_iter().filter(|&side| is_open(side)).filter_map(to_side).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// What two leaders of one block cost. Those of one label may run together, since both lead there.
    fn siblings(&self, a: &Branch, b: &Branch) -> f64 {
        let line = |branch: &Branch| Line::new(branch.1.point, branch.1.leader()[1]);
        let grazing = |passer: &Branch, (site, label): &Branch| match self.sites[*site].part {
            Some(_) => self.grazing(passer.1.point, line(passer), (label.point, self.sites[*site].radius)),
            None => 0.0,
        };
        let meeting = match a.1.rect == b.1.rect {
            true => FORBIDDEN * f64::from(segments_cross(line(a), line(b), self.space.tolerance)),
            false => self.leaders(&a.1, &b.1),
        };
        meeting + grazing(a, b) + grazing(b, a)
    }
}
