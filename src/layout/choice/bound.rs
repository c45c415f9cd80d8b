//! The boxes alone, with leaders in nobody's way. No choice of leaders beats their optimum, and the plan starts from it.

use super::{Chosen, budget, ranked, worth_inside};
use crate::layout::candidates::{Candidate, CandidateSpace, Offer, box_graph};
use crate::layout::solver::{Graph, Mask, Task};

/// The dynamic program's steps for a bound, for a figure and for each of its anchors.
const STEPS: f64 = 1_500_000.0;
const STEPS_PER_ANCHOR: f64 = 3_000.0;

/// Each anchor has its boxes, and one more candidate that stands for any leader.
struct Model {
    graph: Graph,
    worth: Vec<i64>,
    live: Vec<Mask>,
    order: Vec<u32>,
}

impl Model {
    fn new(space: &CandidateSpace, boxes: &[Offer]) -> Self {
        let (graph, sites) = (box_graph(space, boxes), &space.instance.sites);
        let worth = |site: usize| std::iter::repeat_n(worth_inside(space.instance, site), boxes[site].open.len());
        let mut order: Vec<u32> = (0..sites.len() as u32).collect();
        order.sort_by(|&a, &b| sites[a as usize].point.y.total_cmp(&sites[b as usize].point.y));
        Self {
            worth: (0..sites.len()).flat_map(|site| worth(site).chain([0])).collect(),
            live: (0..sites.len()).map(|site| graph.all_of(site)).collect(),
            graph,
            order,
        }
    }

    fn task(&self) -> Task<'_> {
        Task { graph: &self.graph, worth: &self.worth, live: &self.live, order: &self.order }
    }
}

/// The optimum or, past the budget, a bound on it.
pub(crate) fn whatever_the_leaders(space: &CandidateSpace, chosen: &Chosen) -> i64 {
    // An anchor that gave up its clearance has more boxes than the model began with.
    let boxes = |(site, offer): (usize, &Offer)| match offer.open.first().and_then(|first| first.spot()) {
        Some(spot) if spot.room == 0.0 => space.boxes(site, true),
        _ => space.spots[site].clone(),
    };
    let boxes: Vec<Offer> = chosen.offers.iter().enumerate().map(boxes).collect();
    let steps = space.instance.rules.effort * (STEPS + STEPS_PER_ANCHOR * boxes.len() as f64);
    Model::new(space, &boxes).task().bound(steps as u64)
}

/// The best of the offered boxes for the sites that `take_part`, or none for one that is to have a leader.
pub(crate) fn boxes_alone(space: &CandidateSpace, offers: &[Offer], take_part: &[bool]) -> Vec<Option<Candidate>> {
    let boxes = |(offer, &takes_part): (&Offer, &bool)| {
        let open = offer.open.iter().take_while(|open| takes_part && open.spot().is_some());
        Offer { open: open.copied().collect(), barred: Vec::new() }
    };
    let boxes: Vec<Offer> = offers.iter().zip(take_part).map(boxes).collect();
    let model = Model::new(space, &boxes);
    let Ok(mut solution) = model.task().solve(budget(space.instance.rules.effort / 10.0), None, &|_| ()) else {
        return vec![None; offers.len()];
    };
    let costs = boxes.iter().flat_map(|offer| offer.open.iter().map(|open| open.cost).chain([f64::INFINITY]));
    Task { worth: &ranked(&model.worth, costs), ..model.task() }.polish(&mut solution.choice);
    boxes.iter().zip(solution.choice).map(|(offer, slot)| offer.open.get(usize::from(slot)).copied()).collect()
}
