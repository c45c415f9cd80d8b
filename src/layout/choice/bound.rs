//! What the inside labels could be worth if leaders were in nobody's way. No choice of leaders beats it.

use super::{Chosen, worth_inside};
use crate::layout::candidates::{CandidateSpace, Offer, box_graph};
use crate::layout::solver::{Mask, Task};

/// The dynamic program's steps, for a figure and for each of its anchors.
const STEPS: (f64, f64) = (1_500_000.0, 3_000.0);

/// The optimum of the boxes alone or, past the budget, a bound on it.
pub(crate) fn whatever_the_leaders(space: &CandidateSpace, chosen: &Chosen) -> i64 {
    let (instance, sites) = (space.instance, &space.instance.sites);
    // An anchor that gave up its clearance has more boxes than the model began with.
    let boxes = |(site, offer): (usize, &Offer)| match offer.open.first().and_then(|first| first.spot()) {
        Some(spot) if spot.room == 0.0 => space.boxes(site, true),
        _ => space.spots[site].clone(),
    };
    let boxes: Vec<Offer> = chosen.offers.iter().enumerate().map(boxes).collect();
    let graph = box_graph(space, &boxes);
    let worth = |(site, offer): (usize, &Offer)| std::iter::repeat_n(worth_inside(instance, site), offer.open.len());
    let worth: Vec<i64> = boxes.iter().enumerate().flat_map(|offer| worth(offer).chain([0])).collect();
    let live: Vec<Mask> = (0..sites.len()).map(|site| graph.all_of(site)).collect();
    let mut order: Vec<u32> = (0..sites.len() as u32).collect();
    order.sort_by(|&a, &b| sites[a as usize].point.y.total_cmp(&sites[b as usize].point.y));
    let steps = instance.rules.effort * (STEPS.0 + STEPS.1 * sites.len() as f64);
    Task { graph: &graph, worth: &worth, live: &live, order: &order }.bound(steps as u64)
}
