//! Solves the model for given directions, relaxing locally until every anchor has a label.

mod bound;
mod causes;
mod restart;

pub(crate) use bound::{boxes_alone, whatever_the_leaders};
pub(crate) use causes::chain;

use crate::layout::candidates::{Aim, COMMON_DIRECTION, Candidate, CandidateSpace, Ladder, Offer, conflicts};
use crate::layout::model::{Impasse, Instance};
use crate::layout::solver::{self, Budget, Graph, Mask, Propagated, Solution, Task};

/// Priorities count in thousandths.
pub(crate) const PRIORITY_UNIT: f64 = 1000.0;
const BUDGET: Budget = Budget { exact: 30_000_000, per_anchor: 30_000 };
/// Costs count in hundredths, up to this; a window's costs together stay under one unit of priority.
const MOST_COST: i64 = 1 << 14;

/// A solved model.
pub(crate) struct Chosen {
    pub offers: Vec<Offer>,
    pub graph: Graph,
    pub propagated: Propagated,
    pub solution: Solution,
    /// Anchors that were left out of the model.
    pub abandoned: Vec<usize>,
}

impl Chosen {
    pub fn candidate(&self, site: usize) -> Option<&Candidate> {
        let slot = usize::from(self.solution.choice[site]);
        self.offers[site].open.get(slot).filter(|_| self.propagated.live[site] != 0)
    }

    /// Among the answers of this value, moves to one that looks better.
    pub fn polish(&mut self, instance: &Instance) {
        let costs = self.offers.iter().flat_map(|offer| &offer.open).map(|candidate| candidate.cost);
        let ranked = ranked(&worth(instance, &self.offers), costs);
        let order = sweep_order(instance, &self.offers);
        Task { graph: &self.graph, worth: &ranked, live: &self.propagated.live, order: &order }
            .polish(&mut self.solution.choice);
    }
}

/// Each candidate's worth, with its cost to break ties.
fn ranked(worth: &[i64], costs: impl Iterator<Item = f64>) -> Vec<i64> {
    let rank = |(worth, cost): (&i64, f64)| 16 * MOST_COST * worth + (MOST_COST - (100.0 * cost) as i64).max(0);
    worth.iter().zip(costs).map(rank).collect()
}

pub(crate) fn worth_inside(instance: &Instance, site: usize) -> i64 {
    (instance.sites[site].priority * PRIORITY_UNIT).round() as i64
}

fn worth(instance: &Instance, offers: &[Offer]) -> Vec<i64> {
    let candidates =
        offers.iter().enumerate().flat_map(|(site, offer)| offer.open.iter().map(move |open| (site, open)));
    candidates.map(|(site, candidate)| candidate.spot().map_or(0, |_| worth_inside(instance, site))).collect()
}

pub(crate) fn budget(effort: f64) -> Budget {
    let scaled = |steps: u64| (steps as f64 * effort) as u64;
    Budget { exact: scaled(BUDGET.exact).max(1000), per_anchor: scaled(BUDGET.per_anchor) }
}

/// Farthest from the exit first, so that a chosen leader cuts off the most. When leaders go
/// both ways there is no such end, and the sweep runs across them.
fn sweep_order(instance: &Instance, offers: &[Offer]) -> Vec<u32> {
    let rays = |site: usize| offers[site].open.iter().filter_map(Candidate::ray);
    let both_ways = (0..offers.len()).filter(|&site| rays(site).count() > 1).count() * 2 > offers.len();
    // Labels that may be left out have short leaders or none, which cut off little.
    let runs_across = both_ways || instance.rules.longest_leader.is_some();
    let keys: Vec<f64> = (0..offers.len())
        .map(|site| match rays(site).next() {
            _ if runs_across => instance.sites[site].point.y,
            Some(ray) => -ray.line.length(),
            None => f64::NEG_INFINITY,
        })
        .collect();
    let mut order: Vec<u32> = (0..offers.len() as u32).collect();
    order.sort_by(|&a, &b| keys[a as usize].total_cmp(&keys[b as usize]));
    order
}

/// With `force`, anchors that can have no label are left out of the model, where that would be an impasse.
pub(crate) fn choose(space: &CandidateSpace, aim: Aim, force: bool) -> Result<Chosen, Impasse> {
    match (relax_and_solve(space, aim, force), aim) {
        // Extra directions for many anchors cross all the others. Parallel leaders need none.
        (Err(Impasse::TooManyCrossings), Aim::Own(_)) => {
            relax_and_solve(space, Aim::Shared(&[COMMON_DIRECTION]), force)
        }
        (result, _) => result,
    }
}

fn relax_and_solve(space: &CandidateSpace, aim: Aim, force: bool) -> Result<Chosen, Impasse> {
    let (instance, count) = (space.instance, space.instance.sites.len());
    let mut ladder = Ladder::new(space, aim);
    let mut offers = ladder.first_offers();
    let mut abandoned: Vec<usize> = Vec::new();
    loop {
        let graph = conflicts(space, &offers).map_err(|_| Impasse::TooManyCrossings)?;
        let mut live: Vec<Mask> = (0..count).map(|site| graph.all_of(site)).collect();
        abandoned.iter().for_each(|&site| live[site] = 0);
        let propagated = solver::propagate(&graph, live, |site| !abandoned.contains(&site));
        let (trouble, impasse) = if propagated.stuck.is_empty() {
            let (worth, order) = (worth(instance, &offers), sweep_order(instance, &offers));
            let task = Task { graph: &graph, worth: &worth, live: &propagated.live, order: &order };
            match task.solve(budget(instance.rules.effort), None, instance.progress) {
                Ok(mut solution) => {
                    if let Aim::Shared(angles @ [_, _, ..]) = aim {
                        restart::from_fewer_directions(instance, &task, &offers, angles, &mut solution);
                    }
                    return Ok(Chosen { offers, graph, propagated, solution, abandoned });
                }
                Err(deadlock) => {
                    let anchors = Task::smallest_deadlock(&graph, &propagated.live, deadlock.anchors, BUDGET.exact / 4);
                    let links = anchors.iter().map(|&site| causes::link(&offers, &graph, &propagated, site)).collect();
                    (anchors, Impasse::Deadlock { links, proven: deadlock.why == solver::NoAnswer::Impossible })
                }
            }
        } else {
            let with_causes =
                |&site: &usize| propagated.chain(&graph, site, if ladder.is_as_asked(site) { 1 } else { 12 });
            (propagated.stuck.iter().flat_map(with_causes).collect(), causes::stuck(&offers, &graph, &propagated))
        };
        if matches!(aim, Aim::Exactly(_)) {
            return Err(impasse);
        }
        if !space.is_literal() && (ladder.raise(&trouble, &mut offers) || ladder.last_resort(&mut offers)) {
            continue;
        }
        match impasse {
            _ if !force => return Err(impasse),
            // One at a time where they are few: a stuck anchor may be all that blocks the next.
            Impasse::Stuck(_) => abandoned.extend(&propagated.stuck[..propagated.stuck.len().div_ceil(2)]),
            _ => abandoned.extend(trouble.last()),
        }
    }
}
