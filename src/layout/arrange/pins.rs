//! Puts the labels that an author has pinned to a point there, and moves those in their way.
//!
//! This comes last, when all labels stand as they would with no pins. So a pin moves only what it must, and
//! releasing it brings the old picture back.

use std::sync::Arc;

use kurbo::{Line, Point, Rect};

use super::berth::Berth;
use super::block::Branch;
use super::cost::{Costs, FORBIDDEN, Priced};
use super::proposals::{Evicted, Proposer};
use crate::layout::check::check_some;
use crate::layout::geometry::{box_holds, distance_to_box};
use crate::layout::model::{Failure, Home, Placement, Position, Side};

/// A box nearer to its anchor than this many ems needs no leader.
const NEAR: f64 = 0.7;
/// Around a pinned label, in ems.
const CLEARANCE: f64 = 0.1;
/// What a label that is pinned on rough ground counts it for, when it chooses its line breaks.
const ROUGH_GROUND: f64 = 20.0;

pub(super) fn apply(proposer: &mut Proposer) -> Result<(), Failure> {
    let (costs, instance) = (proposer.arrangement.costs, proposer.arrangement.costs.instance);
    let pinned: Vec<Vec<Branch>> = labels(costs).iter().map(|members| place(costs, members)).collect();
    let faults = check_some(instance, &pinned);
    if pinned.is_empty() || !faults.is_empty() && !instance.rules.force {
        return if faults.is_empty() { Ok(()) } else { Err(Failure::Pinned(faults)) };
    }
    let is_pinned = |site: usize| instance.sites[costs.in_instance(site)].at.is_some();
    let standing: Vec<usize> = proposer.arrangement.sites().filter(|&site| is_pinned(site)).collect();
    let mut evicted = Vec::new();
    proposer.arrangement.outright(|arrangement| {
        standing.iter().for_each(|&site| arrangement.lift(site));
        for branches in &pinned {
            let (site, priced) = (branches[0].0, priced(costs, branches));
            let blockers = arrangement.blockers(site, &priced, instance.sites.len()).unwrap_or_default();
            for blocker in blockers.into_iter().filter(|&blocker| !is_pinned(blocker)) {
                arrangement.lift(blocker);
                evicted.push((blocker, site));
            }
            arrangement.put(site, priced, 0.0);
        }
    });
    let fixed: Vec<usize> = pinned.iter().map(|branches| branches[0].0).collect();
    let mut evicted = Evicted::new(evicted);
    while let Err((site, pin)) = proposer.rehouse(&mut evicted, &fixed) {
        if !instance.rules.force {
            return Err(Failure::Displaced { pin, other: costs.in_instance(site) });
        }
        proposer.arrangement.outright(|arrangement| arrangement.put(site, arrangement.get(site).clone(), 0.0));
    }
    Ok(())
}

/// The sites of each pinned label.
fn labels(costs: &Costs) -> Vec<Vec<usize>> {
    let instance = costs.instance;
    let joined = instance.groups.iter().flat_map(|group| &group.rows).cloned();
    let single = (0..instance.sites.len()).filter(|&site| !instance.sites[site].is_grouped).map(|site| vec![site]);
    joined.chain(single).filter(|members| instance.sites[members[0]].at.is_some()).collect()
}

/// In the form that breaks no rule, and has the calmest ground and the fewest lines.
fn place(costs: &Costs, members: &[usize]) -> Vec<Branch> {
    let (first, site) = (members[0], &costs.sites[members[0]]);
    let in_form = |form: usize| {
        let rect = Rect::from_center_size(site.at.unwrap_or(site.point), site.sizes[form]);
        let branches: Vec<Branch> =
            members.iter().map(|&member| (member, attach(costs, member, (form, rect)))).collect();
        let is_rough = costs.instance.ground.is_some_and(|ground| ground.under_label(first, rect).is_err());
        let faults = check_some(costs.instance, std::slice::from_ref(&branches)).len() as f64;
        (faults * FORBIDDEN + ROUGH_GROUND * f64::from(is_rough) + costs.form(first, form), branches)
    };
    site.led_forms().map(in_form).min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1).unwrap_or_default()
}

/// The label with a straight leader from the nearest point of its anchor, or with none if it is on that or beside it.
fn attach(costs: &Costs, member: usize, (form, rect): (usize, Rect)) -> Placement {
    let (site, centre) = (&costs.sites[member], rect.center());
    let nearer = |a: &Point, b: &Point| distance_to_box(rect, *a).total_cmp(&distance_to_box(rect, *b));
    let tip = site.tips().min_by(nearer).unwrap_or(site.point);
    let is_on_part = costs.instance.ground.is_some_and(|ground| ground.part_at(centre) == Some(member));
    if !site.needs_leader() && (is_on_part || box_holds(rect, tip, 0.0)) {
        return Placement::inside(if is_on_part { centre } else { tip }, Position::Center, (form, rect));
    }
    let to_side = |side: Side| {
        let berth = Berth { tip, side, form, along: side.along(centre), out: side.inner_edge(rect) };
        let run = side.rise_and_run(Line::new(tip, berth.end(rect.size(), costs.em))).1;
        let mut label = berth.placement(costs, member);
        label.rect = rect;
        (run > 0.0).then(|| (costs.shape(member, &label), label))
    };
    let is_near = distance_to_box(rect, tip) < site.radius + NEAR * costs.em && !site.needs_leader();
    let led = Side::ALL.into_iter().filter(|_| !is_near).filter_map(to_side).min_by(|a, b| a.0.total_cmp(&b.0));
    led.map_or_else(|| Placement::inside(tip, Position::of_box(rect, tip), (form, rect)), |led| led.1)
}

fn priced(costs: &Costs, branches: &[Branch]) -> Priced {
    let (site, first) = branches[0];
    let bare = Placement::led(
        first.point,
        [],
        Home::Margin(first.side().unwrap_or(Side::Right)),
        (first.form, first.rect),
        0.0,
    );
    let priced = costs.at_cost(site, bare, 0.0);
    let bounds = branches.iter().fold(priced.bounds, |bounds, branch| bounds.union_pt(branch.1.point));
    // The author has seen how near its neighbours are.
    let against_boxes = first.rect.inflate(CLEARANCE * costs.em, 0.0);
    Priced {
        bounds,
        against_boxes,
        against_lines: first.rect.inset(CLEARANCE * costs.em),
        branches: Some(Arc::from(branches)),
        ..priced
    }
}
