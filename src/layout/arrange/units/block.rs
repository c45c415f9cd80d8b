//! A joined label, or the labels under a heading, as one box with a leader from each of its anchors.

use kurbo::{Line, Point, Rect, Size, Vec2};

use crate::layout::arrange::berth::{Berth, text_gap};
use crate::layout::arrange::cost::{Costs, lawful};
use crate::layout::arrange::place::{Piece, Place};
use crate::layout::geometry::{Footprint, distance_to_box};
use crate::layout::model::{Group, Heading, Instance, Placement, Side, Site, Stance};
use crate::layout::taste::TASTE;

/// Between the rows under a heading, in ems. The wider gap may let leaders run level.
const ROW_GAPS: [f64; 2] = [0.14, 0.8];
/// The rows are also tried within these shares of the widest one's width.
const MEASURES: [f64; 2] = [1.0, 0.65];
/// From the rows to the bracket, from the heading to the bracket's arm, and the least of that arm, in ems.
const BRACKET_GAP: f64 = 0.45;
const ARM_GAP: f64 = 0.3;
const ARM: f64 = 0.35;

#[derive(Clone)]
pub(crate) struct Block {
    pub group: Group,
    pub members: Vec<usize>,
    /// The middle of its anchors, and its size in each form.
    pub outline: Site,
    forms: Vec<Form>,
}

/// One way to set a block.
#[derive(Clone)]
struct Form {
    /// The form of each row's label.
    rows: Vec<usize>,
    gap: f64,
}

impl Block {
    pub fn new(group: Group, instance: &Instance) -> Self {
        let (sites, em) = (&instance.sites, instance.em);
        let labels = || group.rows.iter().map(|row| &sites[row[0]]);
        let widest = labels().map(|site| site.sizes[site.forms.beside].width).fold(0.0, f64::max);
        let mut choices: Vec<Vec<usize>> = match group.heading {
            None => labels().flat_map(Site::led_forms).map(|form| vec![form]).collect(),
            Some(_) => MEASURES.map(|share| labels().map(|site| site.form_within(share * widest)).collect()).to_vec(),
        };
        choices.dedup();
        let gaps = &ROW_GAPS[..group.rows.len().min(ROW_GAPS.len())];
        let forms = choices.iter().flat_map(|rows| gaps.iter().map(|gap| Form { rows: rows.clone(), gap: gap * em }));
        let forms: Vec<Form> = forms.collect();
        let members: Vec<usize> = group.members().collect();
        let middle = members.iter().map(|&member| sites[member].point.to_vec2()).sum::<Vec2>() / members.len() as f64;
        let mut outline = Site::new(middle.to_point(), Size::ZERO);
        outline.sizes = forms.iter().map(|form| size(&group, form, instance)).collect();
        let wider = |&a: &usize, &b: &usize| outline.sizes[a].width.total_cmp(&outline.sizes[b].width);
        outline.forms.beside = (0..forms.len()).rev().max_by(wider).unwrap_or(0);
        Self { group, members, outline, forms }
    }

    pub fn may_go(&self, costs: &Costs, side: Side) -> bool {
        (side.is_column() || self.group.heading.is_none()) && self.members.iter().all(|&it| costs.may_go(it, side))
    }

    /// What its box costs, wherever the leaders run.
    fn box_cost(&self, costs: &Costs, berth: &Berth, rect: Rect) -> Option<f64> {
        let (rows, form) = (&self.group.rows, &self.forms[berth.form]);
        if self.members.iter().any(|&member| costs.instance.foreign_panel(member, rect).is_some()) {
            return None;
        }
        let ground = rows.len() as f64 * costs.ground(self.members[0], berth.side, &Footprint::new(rect, None))?;
        let loose = TASTE.text.per_em_of_row_gap * (form.gap / costs.em - ROW_GAPS[0]) * (rows.len() - 1) as f64;
        let breaks: f64 = rows.iter().zip(&form.rows).map(|(row, &form)| costs.form(row[0], form)).sum();
        Some(costs.leading(self.members[0]) + ground + loose + breaks + costs.overhang(rect))
    }

    pub fn least_at(&self, costs: &Costs, berth: &Berth) -> Option<f64> {
        let rect = berth.rect(self.outline.extent(berth.form));
        let reach = rect.inset(text_gap(Side::Left, costs.em));
        let nearest = |site: &Site| site.tips().map(|tip| distance_to_box(reach, tip)).fold(f64::INFINITY, f64::min);
        let leaders = self.members.iter().map(|&member| costs.length(nearest(&costs.instance.sites[member])));
        Some(self.box_cost(costs, berth, rect)? + leaders.sum::<f64>())
    }

    /// It stands only if every anchor is reached.
    pub fn sketch(&self, costs: &Costs, berth: &Berth) -> Option<Place> {
        let (group, form, whole) = (&self.group, &self.forms[berth.form], berth.rect(self.outline.extent(berth.form)));
        let mut pieces = Vec::with_capacity(self.members.len());
        for (row, rect) in self.rows(berth, costs.instance) {
            // Under a heading, a leader can reach only the edge that the rows share, or the last one's foot.
            let is_last = rect.y1 >= whole.y1 - 1e-6 * costs.em;
            let is_open = |side: Side| group.heading.is_none() || side == berth.side || side == Side::Top && is_last;
            for &member in &group.rows[row] {
                pieces.push(costs.piece(member, branch(costs, member, (form.rows[row], rect), berth.side, is_open)?));
            }
        }
        if group.heading.is_some() {
            pieces[0] = Piece::new(pieces[0].site, pieces[0].label, whole, Stance::Level, costs.em);
        }
        let heading = self.heading(berth.side, whole, &pieces, costs.em).map(Box::new);
        Some(Place { pieces, cost: 0.0, berth: Some(*berth), heading })
    }

    pub fn price(&self, costs: &Costs, place: &Place) -> Option<f64> {
        let (berth, whole) = (place.berth?, place.pieces[0].body);
        let mut cost = lawful(
            self.box_cost(costs, &berth, whole)? + costs.beside_anchors(usize::MAX, &Footprint::new(whole, None)),
        )?;
        for (at, piece) in place.pieces.iter().enumerate() {
            cost += branch_shape(costs, piece.site, &piece.label, berth.side) + costs.course(piece.site, &piece.label);
            cost = lawful(cost + place.pieces[..at].iter().map(|other| costs.siblings(piece, other)).sum::<f64>())?;
        }
        Some(cost)
    }

    fn heading(&self, side: Side, block: Rect, pieces: &[Piece], em: f64) -> Option<Heading> {
        let (number, size) = self.group.heading?;
        let (inner, outer, level) = (side.inner_edge(block), side.edge(block), block.y0 + size.height / 2.0);
        let arm = inner + size.width + ARM_GAP * em;
        let bracket = [(level, arm), (level, outer), (block.y1, outer), (block.y1, outer - ARM * em)];
        Some(Heading {
            number,
            rect: Rect::from_points(
                side.point(block.y0, inner),
                side.point(block.y0 + size.height, inner + size.width),
            ),
            side,
            bracket: bracket.map(|(along, out)| side.point(along, out)),
            members: pieces.iter().map(|piece| piece.site).collect(),
        })
    }

    /// Each row's number and box. A place goes to the row that has all the others below its leader.
    pub fn rows(&self, berth: &Berth, instance: &Instance) -> Vec<(usize, Rect)> {
        let whole = berth.rect(self.outline.extent(berth.form));
        let Some((_, heading)) = self.group.heading else { return vec![(0, whole)] };
        let (form, side, em) = (&self.forms[berth.form], berth.side, instance.em);
        let size = |row: usize| instance.sites[self.group.rows[row][0]].sizes[form.rows[row]];
        let (mut top, mut waiting) = (whole.y0 + heading.height + ROW_GAPS[0] * em, Vec::from_iter(0..form.rows.len()));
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

fn size(group: &Group, form: &Form, instance: &Instance) -> Size {
    let rows = || group.rows.iter().zip(&form.rows).map(|(row, &form)| instance.sites[row[0]].sizes[form]);
    let (width, em) = (rows().map(|row| row.width).fold(0.0, f64::max), instance.em);
    let height = rows().map(|row| row.height + form.gap).sum::<f64>() - form.gap;
    group.heading.map_or(Size::new(width, height), |(_, heading)| {
        let width = (width + BRACKET_GAP * em).max(heading.width + (ARM_GAP + ARM) * em);
        Size::new(width, heading.height + ROW_GAPS[0] * em + height)
    })
}

/// The best leader from a member to this box.
fn branch(
    costs: &Costs,
    member: usize,
    (form, rect): (usize, Rect),
    own: Side,
    is_open: impl Fn(Side) -> bool,
) -> Option<Placement> {
    let anchor = &costs.instance.sites[member];
    let to_side = |side: Side| {
        let berth = Berth::at(anchor.point, side, form, (rect, anchor.extent(form)));
        let end = berth.leader(anchor.extent(form), costs.em).p1;
        let nearer = |a: &Point, b: &Point| a.distance_squared(end).total_cmp(&b.distance_squared(end));
        let mut label = costs.berthed(member, &Berth { tip: anchor.tips().min_by(nearer)?, ..berth })?;
        // The very box of the other members, with no rounding of its own.
        label.rect = rect;
        Some((label, branch_shape(costs, member, &label, own)))
    };
    let labels = Side::ALL.into_iter().filter(|&side| is_open(side)).filter_map(to_side);
    labels.min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
}

fn branch_shape(costs: &Costs, member: usize, label: &Placement, own: Side) -> f64 {
    costs.shape(member, label) + TASTE.whole.other_edge * f64::from(label.side() != Some(own))
}
