//! A second start for a search in several directions that ran past its budget.

use super::candidates::{Candidate, Offer, Ray};
use super::choose::budget;
use super::scene::Scene;
use super::solver::{self, Mask, Solution, Task};

const MOST_RESTARTS: usize = 4;

/// Leaders that cross tie the windows' hands, so past the budget, more directions can give a worse
/// answer than fewer. This solves for sets of leaders that never cross, and goes on from the best.
pub(crate) fn from_fewer_directions(
    scene: &Scene,
    task: &Task,
    offers: &[Offer],
    angles: &[f64],
    solution: &mut Solution,
) {
    if solution.value == solution.bound {
        return;
    }
    let keeping = |keep: &dyn Fn(usize, &Ray) -> bool| {
        let kept = |site: usize| {
            offers[site]
                .open
                .iter()
                .rev()
                .fold(0, |mask, open| mask << 1 | Mask::from(open.ray().is_none_or(|ray| keep(site, ray))))
        };
        (0..offers.len()).map(|site| kept(site) & task.live[site]).collect::<Vec<Mask>>()
    };
    let is_shortest = |site: usize, ray: &Ray| {
        offers[site].open.iter().filter_map(Candidate::ray).all(|other| other.line.length() >= ray.line.length())
    };
    let parallel = |a: f64, b: f64| (a - b) % 180.0 == 0.0;
    let families =
        angles.iter().enumerate().filter(|&(at, &angle)| !angles[..at].iter().any(|&earlier| parallel(earlier, angle)));
    let families =
        families.filter(|(_, angle)| !angles.iter().all(|&other| parallel(other, **angle))).take(MOST_RESTARTS);
    let subsets =
        families.map(|(_, &angle)| keeping(&|_, ray| parallel(ray.angle, angle))).chain([keeping(&is_shortest)]);
    let solve = |live: Vec<Mask>| {
        let propagated = solver::propagate(task.graph, live, |site| task.live[site] != 0);
        let narrower = Task { live: &propagated.live, ..*task };
        propagated
            .stuck
            .is_empty()
            .then(|| narrower.solve(budget(scene.rules.effort / 2.0), None, scene.progress).ok())?
    };
    if let Some(mut best) = subsets.filter_map(solve).max_by_key(|found| found.value) {
        let value = task.improve_from(&mut best.choice, solution.bound, budget(scene.rules.effort), scene.progress);
        if value > solution.value {
            (solution.value, solution.choice) = (value, best.choice);
        }
    }
}
