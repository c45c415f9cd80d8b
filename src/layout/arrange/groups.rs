//! Brings each group's labels together. One that cannot stand as a whole is split, and its parts are tried in turn.

use std::sync::OnceLock;

use kurbo::Point;

use super::arrangement::{Arrangement, Standing};
use super::cost::Costs;
use super::proposals::Proposer;
use crate::layout::candidates::{CandidateSpace, Offer};
use crate::layout::geometry::bounds_of;
use crate::layout::margins::Routed;
use crate::layout::model::{Group, Side, Site};

/// A group with more anchors than this is split before it is tried.
const MOST_MEMBERS: usize = 48;
/// Steps for all groups together, and the least and the most for one.
const STEPS: (f64, f64, f64) = (4e6, 2e4, 4e5);
/// After this many in all, and so many more for each anchor, the groups that are left stay apart.
const MOST_STEPS: (f64, f64) = (6e7, 2e4);

/// The groups that were tried, each with a site in this order, and how all labels stand.
pub(super) fn gather(
    space: &CandidateSpace,
    routed: &Routed,
    offers: &[Offer],
    mut standing: Standing,
) -> (Vec<Group>, Standing) {
    let instance = space.instance;
    let (mut tried, mut waiting) = (Vec::new(), instance.groups.clone());
    // A heading needs the most room, and has the least choice.
    waiting.sort_by_key(|group| group.heading.is_none());
    let effort = instance.rules.effort;
    let mut left = (effort.max(1.0) * (MOST_STEPS.0 + MOST_STEPS.1 * instance.sites.len() as f64)) as u64;
    while !waiting.is_empty() && left > 0 {
        let steps = (effort * STEPS.0 / waiting.len() as f64).clamp(STEPS.1, effort.max(1.0) * STEPS.2);
        let (mut failed, fit): (Vec<Group>, Vec<Group>) =
            waiting.into_iter().partition(|it| it.members().count() > MOST_MEMBERS);
        let first = tried.len();
        tried.extend(fit);
        let costs = Costs::new(space, routed, &tried);
        let (offers, scouted) = (with_blocks(offers, &costs), vec![OnceLock::new(); costs.sites.len()]);
        let mut proposer = Proposer::new(Arrangement::resume(&costs, standing), &offers, &scouted);
        for (site, group) in (instance.sites.len()..).zip(&tried).skip(first) {
            if proposer.arrangement.steps < left
                && !proposer.gather(site, &Vec::from_iter(group.members()), steps as u64)
            {
                failed.push(group.clone());
            }
        }
        left = left.saturating_sub(proposer.arrangement.steps);
        standing = proposer.arrangement.standing();
        waiting = failed.iter().flat_map(|group| split(group, &instance.sites)).collect();
    }
    (tried, standing)
}

/// A block has no box beside an anchor.
pub(super) fn with_blocks(offers: &[Offer], costs: &Costs) -> Vec<Offer> {
    offers.iter().cloned().chain(std::iter::repeat(Offer::default())).take(costs.sites.len()).collect()
}

/// The smaller groups to try in its place.
fn split(group: &Group, sites: &[Site]) -> Vec<Group> {
    let with = |rows: Vec<Vec<usize>>| Group { rows, heading: group.heading };
    let parts = match &group.rows[..] {
        [only] if only.len() == 1 => return Vec::new(),
        [only] => apart(only.clone(), |&site| sites[site].point).map(|members| with(vec![members])),
        rows => apart(rows.to_vec(), |row| sites[row[0]].point).map(with),
    };
    parts.into_iter().filter(|part| part.heading.is_some() || part.members().count() > 1).collect()
}

/// Two or more things in two sets, cut across their longer extent: at a wide gap, and not too near an end.
fn apart<T>(mut things: Vec<T>, point: impl Fn(&T) -> Point) -> [Vec<T>; 2] {
    let size = bounds_of(things.iter().map(&point)).unwrap_or_default().size();
    let along = |thing: &T| if size.height > size.width { Side::Left } else { Side::Top }.along(point(thing));
    things.sort_by(|a, b| along(a).total_cmp(&along(b)));
    let merit = |at: usize| {
        let balance = at.min(things.len() - at) as f64;
        (along(&things[at]) - along(&things[at - 1]) + f64::EPSILON) * balance.sqrt()
    };
    let cuts = things.len().div_ceil(8)..=things.len() - things.len().div_ceil(8);
    let rest = things.split_off(cuts.max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or(1));
    [things, rest]
}
