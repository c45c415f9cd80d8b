//! Solves the model for given directions, relaxing locally until every anchor has a label.

use super::candidates::{Candidate, Field, Offer};
use super::conflicts::conflicts;
use super::explain::{self, Impasse};
use super::ladder::{Aim, Ladder};
use super::restart;
use super::scene::Scene;
use super::solver::{self, Budget, Graph, Mask, Propagated, Solution, Task};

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
    /// Anchors that `--force` left out of the model.
    pub abandoned: Vec<usize>,
}

impl Chosen {
    pub fn candidate(&self, site: usize) -> Option<&Candidate> {
        let slot = usize::from(self.solution.choice[site]);
        self.offers[site].open.get(slot).filter(|_| self.propagated.live[site] != 0)
    }

    /// Among the answers of this value, moves to one that looks better.
    pub fn polish(&mut self, scene: &Scene) {
        let costs = self.offers.iter().flat_map(|offer| &offer.open).map(|candidate| (100.0 * candidate.cost) as i64);
        let plain = worth(scene, &self.offers);
        let ranked: Vec<i64> =
            plain.iter().zip(costs).map(|(worth, cost)| 16 * MOST_COST * worth + (MOST_COST - cost).max(0)).collect();
        let order = sweep_order(scene, &self.offers);
        Task { graph: &self.graph, worth: &ranked, live: &self.propagated.live, order: &order }
            .polish(&mut self.solution.choice);
    }
}

pub(crate) fn worth_inside(scene: &Scene, site: usize) -> i64 {
    (scene.sites[site].priority * PRIORITY_UNIT).round() as i64
}

fn worth(scene: &Scene, offers: &[Offer]) -> Vec<i64> {
    let candidates =
        offers.iter().enumerate().flat_map(|(site, offer)| offer.open.iter().map(move |open| (site, open)));
    candidates.map(|(site, candidate)| candidate.spot().map_or(0, |_| worth_inside(scene, site))).collect()
}

pub(crate) fn budget(effort: f64) -> Budget {
    let scaled = |steps: u64| (steps as f64 * effort) as u64;
    Budget { exact: scaled(BUDGET.exact).max(1000), per_anchor: scaled(BUDGET.per_anchor) }
}

/// Farthest from the exit first, so that a chosen leader cuts off the most. When leaders go
/// both ways there is no such end, and the sweep runs across them.
fn sweep_order(scene: &Scene, offers: &[Offer]) -> Vec<u32> {
    let rays = |site: usize| offers[site].open.iter().filter_map(Candidate::ray);
    let both_ways = (0..offers.len()).filter(|&site| rays(site).count() > 1).count() * 2 > offers.len();
    let keys: Vec<f64> = (0..offers.len())
        .map(|site| match rays(site).next() {
            _ if both_ways => scene.sites[site].point.y,
            Some(ray) => -ray.line.length(),
            None => f64::NEG_INFINITY,
        })
        .collect();
    let mut order: Vec<u32> = (0..offers.len() as u32).collect();
    order.sort_by(|&a, &b| keys[a as usize].total_cmp(&keys[b as usize]));
    order
}

pub(crate) fn choose(field: &Field, aim: Aim) -> Result<Chosen, Impasse> {
    let (scene, count) = (field.scene, field.scene.sites.len());
    let mut ladder = Ladder::new(field, aim);
    let mut offers = ladder.first_offers();
    let mut abandoned: Vec<usize> = Vec::new();
    loop {
        let graph = conflicts(field, &offers).map_err(|_| Impasse::TooManyCrossings)?;
        let mut live: Vec<Mask> = (0..count).map(|site| graph.all_of(site)).collect();
        abandoned.iter().for_each(|&site| live[site] = 0);
        let propagated = solver::propagate(&graph, live, |site| !abandoned.contains(&site));
        let (trouble, impasse) = if propagated.stuck.is_empty() {
            let (worth, order) = (worth(scene, &offers), sweep_order(scene, &offers));
            let task = Task { graph: &graph, worth: &worth, live: &propagated.live, order: &order };
            match task.solve(budget(scene.rules.effort), None, scene.progress) {
                Ok(mut solution) => {
                    if let Aim::Shared(angles @ [_, _, ..]) = aim {
                        restart::from_fewer_directions(scene, &task, &offers, angles, &mut solution);
                    }
                    return Ok(Chosen { offers, graph, propagated, solution, abandoned });
                }
                Err(deadlock) => {
                    let anchors = Task::smallest_deadlock(&graph, &propagated.live, deadlock.anchors, BUDGET.exact / 4);
                    let links = anchors.iter().map(|&site| explain::link(&offers, &graph, &propagated, site)).collect();
                    (anchors, Impasse::Deadlock { links, proven: deadlock.why == solver::NoAnswer::Impossible })
                }
            }
        } else {
            let with_causes =
                |&site: &usize| propagated.chain(&graph, site, if ladder.is_as_asked(site) { 1 } else { 12 });
            (propagated.stuck.iter().flat_map(with_causes).collect(), explain::stuck(&offers, &graph, &propagated))
        };
        if matches!(aim, Aim::Exactly(_)) {
            return Err(impasse);
        }
        if !scene.rules.strict && (ladder.raise(&trouble, &mut offers) || ladder.last_resort(&mut offers)) {
            continue;
        }
        match impasse {
            _ if !scene.rules.force => return Err(impasse),
            // One at a time where they are few: a stuck anchor may be all that blocks the next.
            Impasse::Stuck(_) => abandoned.extend(&propagated.stuck[..propagated.stuck.len().div_ceil(2)]),
            _ => abandoned.extend(trouble.last()),
        }
    }
}
