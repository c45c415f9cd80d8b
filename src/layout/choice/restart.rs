//! A second start for a search in several directions that ran past its budget.

use super::budget;
use crate::layout::candidates::{Candidate, Offer, Ray};
use crate::layout::geometry::are_parallel;
use crate::layout::model::Instance;
use crate::layout::solver::{self, Mask, Solution, Task};

const MOST_RESTARTS: usize = 4;
const MOST_WIDENINGS: usize = 32;
const MOST_BLAMED: usize = 32;

/// Leaders that cross tie the windows' hands, so past the budget, more directions can give a worse
/// answer than fewer. This solves for sets of leaders that never cross, and goes on from the best.
pub(crate) fn from_fewer_directions(
    instance: &Instance,
    task: &Task,
    offers: &[Offer],
    angles: &[f64],
    solution: &mut Solution,
) {
    if solution.value == solution.bound {
        return;
    }
    // Of the leaders along one axis, or of all, each anchor keeps its shortest.
    let shortest = |axis: Option<f64>| {
        let counts = |ray: &Ray| axis.is_none_or(|axis| are_parallel(ray.angle, axis));
        let kept = |(offer, live): (&Offer, &Mask)| {
            let rivals = offer.open.iter().filter_map(Candidate::ray).filter(|ray| counts(ray));
            let least = rivals.map(|ray| ray.line.length()).fold(f64::INFINITY, f64::min);
            let stays = |open: &Candidate| open.ray().is_none_or(|ray| counts(ray) && ray.line.length() <= least);
            live & offer.open.iter().rev().fold(0, |mask, open| mask << 1 | Mask::from(stays(open)))
        };
        offers.iter().zip(task.live).map(kept).collect::<Vec<Mask>>()
    };
    let axes = angles
        .iter()
        .enumerate()
        .filter(|&(at, &angle)| !angles[..at].iter().any(|&earlier| are_parallel(earlier, angle)));
    let axes = axes.filter(|(_, angle)| !angles.iter().all(|&other| are_parallel(other, **angle))).take(MOST_RESTARTS);
    let subsets = axes.map(|(_, &angle)| Some(angle)).chain([None]).map(shortest);
    let solve = |live: Vec<Mask>| {
        let live = widened(task, live)?;
        Task { live: &live, ..*task }.solve(budget(instance.rules.effort / 2.0), None, instance.progress).ok()
    };
    if let Some(mut best) = subsets.filter_map(solve).max_by_key(|found| found.value) {
        let value =
            task.improve_from(&mut best.choice, solution.bound, budget(instance.rules.effort), instance.progress);
        if value > solution.value {
            (solution.value, solution.choice) = (value, best.choice);
        }
    }
}

/// Propagates a subset of the candidates. An anchor that it leaves with nothing gets all of its own
/// back, and then so do those in its way.
fn widened(task: &Task, mut live: Vec<Mask>) -> Option<Vec<Mask>> {
    for _ in 0..MOST_WIDENINGS {
        let propagated = solver::propagate(task.graph, live.clone(), |site| task.live[site] != 0);
        if propagated.stuck.is_empty() {
            return Some(propagated.live);
        }
        for &stuck in &propagated.stuck {
            let reach = if live[stuck] == task.live[stuck] { MOST_BLAMED } else { 1 };
            propagated.chain(task.graph, stuck, reach).into_iter().for_each(|site| live[site] = task.live[site]);
        }
    }
    None
}
