//! Sets some labels as a stack: one after the other on a rail. A column in the margin, a row above a wide
//! figure and a run along a coast are all stacks.

use kurbo::Line;

use super::Proposer;
use super::rail::Rail;
use super::scout::{self, GOOD_GROUND};
use crate::layout::arrange::berth::{Berth, text_gap};
use crate::layout::arrange::cost::SHORTEST_LEADER;
use crate::layout::geometry::segments_cross;
use crate::layout::margins::{extent_of, least_gap, spread};
use crate::layout::model::{Mode, Side};

pub(super) const MOST_MEMBERS: usize = 64;
/// In ems.
const TIER_GAP: f64 = 0.5;

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub site: usize,
    pub berth: Berth,
    /// Where it would stand, were it alone.
    pub target: f64,
}

/// How a stack is set.
struct Style {
    side: Side,
    /// The slope that its leaders would like; with none, labels stay where they are if they can.
    slope: Option<f64>,
    gap: f64,
    /// Whether the gaps are all the same.
    is_even: bool,
    shift: f64,
    /// An edge to stand on. Otherwise the rail is fitted to the ground.
    edge: Option<f64>,
    degree: usize,
    steepest: f64,
    tolerated: f64,
    standoff: f64,
}

impl Proposer<'_> {
    /// A stack in a style drawn at random, with its rail and its gap unless it has two tiers.
    pub(super) fn draft(&mut self, side: Side, sites: &[usize]) -> (Vec<Member>, Option<(Rail, f64)>) {
        if sites.is_empty() {
            return (Vec::new(), None);
        }
        let style = self.any_style(side, sites);
        let mut members = self.members(sites, &style);
        let may_tier =
            !side.is_column() && members.len() >= 3 && self.arrangement.costs.instance.mode == Mode::Callouts;
        if may_tier && self.chance(0.3) {
            self.set_in_tiers(&mut members, &style);
            return (members, None);
        }
        let rail = self.set(&mut members, &style);
        (members, Some((rail, style.gap)))
    }

    fn any_style(&mut self, side: Side, sites: &[usize]) -> Style {
        let (em, is_straight) = (self.arrangement.costs.em, self.arrangement.costs.instance.mode == Mode::Margins);
        let model = self.pick(sites);
        let model = Berth::of(&self.arrangement.get(model).label).filter(|berth| berth.side == side);
        let slope = match (self.rng.u8(..10), model) {
            (0..=1, Some(_)) => None,
            (2, Some(model)) => Some(
                ((model.along - side.along(model.tip)) / (model.out - side.out(model.tip)).max(em)).clamp(-2.0, 2.0),
            ),
            (0..=6, _) => Some(0.0),
            _ => Some(self.pick(&[-1.0, 1.0]) * self.mostly_low(0.2, 1.6)),
        };
        Style {
            side,
            slope,
            gap: least_gap(side, em) + self.pick(&[0.0, 0.15, 0.3, 0.3, 0.45, 0.8]) * em,
            is_even: self.chance(0.1),
            shift: if self.chance(0.25) { self.between(-1.5, 1.5) * em } else { 0.0 },
            edge: model.filter(|_| self.chance(0.35)).map(|model| model.out),
            degree: if is_straight || sites.len() < 3 || !side.is_column() {
                0
            } else {
                self.pick(&[0, 0, 0, 1, 2, 2])
            },
            steepest: self.pick(&[0.7, 1.0, 1.4, 2.0, 3.0]),
            tolerated: self.pick(&[GOOD_GROUND, GOOD_GROUND, 1.5, 3.0, 6.0, 16.0]),
            standoff: if self.chance(0.5) { 0.0 } else { self.mostly_low(0.2, 7.0) * em },
        }
    }

    fn members(&mut self, sites: &[usize], style: &Style) -> Vec<Member> {
        let (costs, side, slope) = (self.arrangement.costs, style.side, style.slope.unwrap_or(0.0));
        let (keeps_tips, widest) = (self.chance(0.6), self.chance(0.5).then(|| self.between(1.0, 16.0) * costs.em));
        let member = |&site: &usize| {
            let anchor = &costs.sites[site];
            let was = Berth::of(&self.arrangement.get(site).label).filter(|berth| berth.side == side);
            let tip =
                was.filter(|_| keeps_tips).map_or_else(|| scout::outermost_tip(anchor, side, slope), |was| was.tip);
            let fitting = widest.map(|widest| anchor.form_within(widest));
            let form = fitting.or(was.map(|was| was.form)).unwrap_or(anchor.forms.column);
            let mut berth = scout::nearest(costs, site, tip, side, form, slope);
            match (style.edge, was.filter(|_| style.slope.is_none())) {
                (_, Some(was)) => berth.along = was.along,
                _ if slope == 0.0 => {}
                (Some(edge), _) => berth.along = side.along(tip) + slope * (edge - side.out(tip)),
                (None, _) => {
                    _ = scout::march(costs, site, &mut berth, slope, style.tolerated, &mut self.arrangement.steps)
                }
            }
            Member { site, berth, target: berth.along + style.shift }
        };
        let mut members: Vec<Member> = sites.iter().map(member).collect();
        members.sort_by(|a, b| a.target.total_cmp(&b.target));
        members
    }

    /// Spreads the members, and stands them on a rail, in an order in which their leaders do not cross.
    fn set(&mut self, members: &mut [Member], style: &Style) -> Rail {
        let costs = self.arrangement.costs;
        self.space_out(members, style);
        let mut rail = style.edge.map_or_else(|| self.fit(members, style), Rail::straight);
        for round in 0..4 {
            members.iter_mut().for_each(|member| member.berth.out = rail.at(member.berth.along));
            if round == 3 || !self.uncross(members) {
                break;
            }
            self.space_out(members, style);
            // Those that traded places may differ in size, and in how far out they need to be.
            if round == 0 && style.edge.is_none() && costs.instance.mode == Mode::Callouts {
                rail = self.fit(members, style);
            }
        }
        rail
    }

    /// Every other label stands in a second row, with its leader between two labels of the first.
    fn set_in_tiers(&mut self, members: &mut Vec<Member>, style: &Style) {
        let (costs, first) = (self.arrangement.costs, usize::from(self.chance(0.5)));
        let tier = |parity: usize| members.iter().copied().skip(parity).step_by(2).collect::<Vec<Member>>();
        let (mut inner, mut outer) = (tier(first), tier(1 - first));
        self.set(&mut inner, style);
        let height =
            inner.iter().map(|member| costs.sites[member.site].sizes[member.berth.form].height).fold(0.0, f64::max);
        self.set(&mut outer, &Style { edge: Some(inner[0].berth.out + height + TIER_GAP * costs.em), ..*style });
        *members = [inner, outer].concat();
    }

    fn space_out(&mut self, members: &mut [Member], style: &Style) {
        let (costs, count) = (self.arrangement.costs, members.len() as f64);
        let extent =
            |member: &Member| extent_of(costs.sites[member.site].sizes[member.berth.form], style.side, costs.em);
        let mut items: Vec<(f64, f64)> =
            members.iter().map(|member| (member.target, extent(member) + style.gap)).collect();
        if let (true, [first, .., last]) = (style.is_even, &items[..]) {
            let needed = items.iter().map(|item| item.1).sum::<f64>() - f64::midpoint(first.1, last.1);
            let (spare, mean) =
                ((last.0 - first.0 - needed).max(0.0), items.iter().map(|item| item.0).sum::<f64>() / count);
            items.iter_mut().for_each(|item| *item = (mean, item.1 + spare / (count - 1.0)));
        }
        members.iter_mut().zip(spread(&items)).for_each(|(member, along)| member.berth.along = along);
        self.arrangement.steps += 8 + 2 * members.len() as u64;
    }

    /// The rail on which every member has good ground, and a leader that shows and is not too steep.
    fn fit(&mut self, members: &[Member], style: &Style) -> Rail {
        let (costs, side) = (self.arrangement.costs, style.side);
        let least = |member: &Member| {
            let (Berth { tip, along, .. }, radius) = (member.berth, costs.sites[member.site].radius);
            let rise = (along - side.along(tip)).abs();
            let run = (radius + SHORTEST_LEADER * costs.em).max(rise / style.steepest);
            (along, side.out(tip) + run + text_gap(side, costs.em))
        };
        let mut points: Vec<(f64, f64)> = members.iter().map(least).collect();
        let mut rail = Rail::around(&points, 0);
        for round in 0..3 {
            let mut has_moved = false;
            for (member, point) in members.iter().zip(&mut points) {
                // A curve is first fitted to where each label would stand by itself.
                let from = if round == 0 && style.degree > 0 { point.1 } else { rail.at(point.0) };
                let mut berth = Berth { out: from, ..member.berth };
                scout::march(costs, member.site, &mut berth, 0.0, style.tolerated, &mut self.arrangement.steps);
                if berth.out > from {
                    (point.1, has_moved) = (berth.out, true);
                    rail = if style.degree == 0 { Rail::straight(berth.out) } else { rail };
                }
            }
            rail = Rail::around(&points, style.degree);
            if !has_moved {
                break;
            }
        }
        points.iter_mut().for_each(|point| point.1 += style.standoff);
        Rail::around(&points, style.degree)
    }

    /// Lets members whose leaders cross trade places. Each trade shortens the two, so this would end by itself.
    fn uncross(&mut self, members: &mut [Member]) -> bool {
        let costs = self.arrangement.costs;
        let leader = |member: &Member| {
            Line::new(member.berth.tip, member.berth.end(costs.sites[member.site].sizes[member.berth.form], costs.em))
        };
        let (mut leaders, mut any): (Vec<Line>, bool) = (members.iter().map(leader).collect(), false);
        for _ in 0..8 {
            let mut traded = false;
            for a in 0..members.len() {
                for b in a + 1..members.len().min(a + MOST_MEMBERS) {
                    if segments_cross(leaders[a], leaders[b], 0.0) {
                        let (first, second) = (members[a], members[b]);
                        for (at, place, taker) in [(a, first, second), (b, second, first)] {
                            let berth = Berth { tip: taker.berth.tip, form: taker.berth.form, ..place.berth };
                            members[at] = Member { site: taker.site, berth, target: place.target };
                            leaders[at] = leader(&members[at]);
                        }
                        traded = true;
                    }
                }
            }
            self.arrangement.steps += (members.len() * members.len().min(MOST_MEMBERS) / 6) as u64;
            any |= traded;
            if !traded {
                break;
            }
        }
        any
    }
}
