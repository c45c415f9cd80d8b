//! Solves the model for given directions, relaxing locally until every anchor has a label.

use super::candidates::{Candidate, Field, Offer, Way};
use super::conflicts::conflicts;
use super::explain::{self, Impasse};
use super::geometry::{normal_angle, turn_between};
use super::scene::Scene;
use super::solver::{self, Budget, Graph, MOST_CANDIDATES, Mask, Propagated, Solution, Task};

/// Priorities count in thousandths.
pub(crate) const PRIORITY_UNIT: f64 = 1000.0;
const BUDGET: Budget = Budget { exact: 30_000_000, per_anchor: 30_000 };
/// A direction that no two anchors of a real figure line up with.
const COMMON_DIRECTION: f64 = 11.3137085;
const COST_PER_DEGREE: f64 = 0.04;
/// Costs count in hundredths, up to this; a window's costs together stay under one unit of priority.
const MOST_COST: i64 = 1 << 14;

/// How far an anchor's rules have been relaxed. Each rung keeps what those before it allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Rung {
    AsAsked,
    NearDirections,
    AnyDirection,
    NoClearance,
}

impl Rung {
    fn next(self) -> Self {
        match self {
            Self::AsAsked => Self::NearDirections,
            Self::NearDirections => Self::AnyDirection,
            _ => Self::NoClearance,
        }
    }
}

/// The directions that leaders are offered before anything is relaxed.
#[derive(Clone, Copy)]
pub(crate) enum Aim<'a> {
    Shared(&'a [f64]),
    Own(&'a [f64]),
    /// One direction, and no relaxing or forcing.
    Exactly(f64),
}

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
        let inside =
            (0..scene.sites.len()).filter(|&site| self.candidate(site).is_some_and(|chosen| chosen.spot().is_some()));
        self.solution.value = inside.map(|site| worth_inside(scene, site)).sum();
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

pub(crate) fn choose(field: &Field, aim: Aim, effort: f64) -> Result<Chosen, Impasse> {
    let (scene, count) = (field.scene, field.scene.sites.len());
    let mut ladder = Ladder { field, aim, rungs: vec![Rung::AsAsked; count], common_direction: false };
    let mut offers: Vec<Offer> = (0..count).map(|site| ladder.offer(site)).collect();
    if matches!(aim, Aim::Own(_)) {
        // The plan does not see obstacles, so a leader that it aimed at one gets another chance at once.
        let misaimed = |site: &usize| offers[*site].barred.iter().any(|(way, _)| matches!(way, Way::Leader(_)));
        let misaimed: Vec<usize> = (0..count).filter(misaimed).collect();
        ladder.raise(&misaimed, &mut offers);
    }
    let mut abandoned: Vec<usize> = Vec::new();
    loop {
        let graph = conflicts(field, &offers).map_err(|_| Impasse::TooManyCrossings)?;
        let mut live: Vec<Mask> = (0..count).map(|site| graph.all_of(site)).collect();
        abandoned.iter().for_each(|&site| live[site] = 0);
        let propagated = solver::propagate(&graph, live, |site| !abandoned.contains(&site));
        let (trouble, impasse) = if propagated.stuck.is_empty() {
            let (worth, order) = (worth(scene, &offers), sweep_order(scene, &offers));
            let task = Task { graph: &graph, worth: &worth, live: &propagated.live, order: &order };
            match task.solve(budget(effort), None, scene.progress) {
                Ok(solution) => return Ok(Chosen { offers, graph, propagated, solution, abandoned }),
                Err(deadlock) => {
                    let anchors = Task::smallest_deadlock(&graph, &propagated.live, deadlock.anchors, BUDGET.exact / 4);
                    let links = anchors.iter().map(|&site| explain::link(&offers, &graph, &propagated, site)).collect();
                    (anchors, Impasse::Deadlock { links, proven: deadlock.why == solver::NoAnswer::Impossible })
                }
            }
        } else {
            let with_causes = |&site: &usize| {
                propagated.chain(&graph, site, if ladder.rungs[site] == Rung::AsAsked { 1 } else { 12 })
            };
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

struct Ladder<'a> {
    field: &'a Field<'a>,
    aim: Aim<'a>,
    rungs: Vec<Rung>,
    common_direction: bool,
}

impl Ladder<'_> {
    /// Moves each of the sites up a rung. False if none moved.
    fn raise(&mut self, sites: &[usize], offers: &mut [Offer]) -> bool {
        let mut sites = sites.to_vec();
        sites.sort_unstable();
        sites.dedup();
        sites.retain(|&site| self.rungs[site] < Rung::NoClearance);
        for &site in &sites {
            self.rungs[site] = self.rungs[site].next();
            offers[site] = self.offer(site);
        }
        !sites.is_empty()
    }

    /// Leaders of one direction never conflict, so without obstacles or pins this always gives a labeling.
    fn last_resort(&mut self, offers: &mut [Offer]) -> bool {
        let hopeless = offers.iter().any(|offer| offer.open.is_empty());
        if hopeless || std::mem::replace(&mut self.common_direction, true) {
            return false;
        }
        offers.iter_mut().enumerate().for_each(|(site, offer)| *offer = self.offer(site));
        true
    }

    fn offer(&self, site: usize) -> Offer {
        let (field, rung) = (self.field, self.rungs[site]);
        let relaxed = rung == Rung::NoClearance;
        let mut offer = if relaxed { field.boxes(site, true) } else { field.spots[site].clone() };
        if !field.may_lead(site) {
            return offer;
        }
        let asked = match &self.aim {
            Aim::Shared(angles) => angles,
            Aim::Exactly(angle) => std::slice::from_ref(angle),
            Aim::Own(angles) => &angles[site..=site],
        };
        for &angle in asked {
            offer.add(Way::Leader(angle), field.leader(site, angle, relaxed));
        }
        let turned = |angle: f64| {
            let turn = asked.iter().map(|&asked| turn_between(asked, angle)).fold(180.0, f64::min);
            let steepness = turn_between(angle, 0.0).min(turn_between(angle, 180.0));
            let mut candidate = field.leader(site, normal_angle(angle), relaxed).ok().filter(|_| turn > 1e-6)?;
            candidate.cost += 1.0 + COST_PER_DEGREE * (turn.min(60.0) + steepness);
            Some(candidate)
        };
        let room = (MOST_CANDIDATES - 1).saturating_sub(offer.open.len());
        let mut more: Vec<Candidate> = Vec::new();
        if rung >= Rung::NearDirections {
            let near = [4.0, -4.0, 9.0, -9.0, 16.0, -16.0, 25.0, -25.0].map(|turn| asked[0] + turn);
            more.extend(near.into_iter().chain([180.0 - asked[0]]).filter_map(turned).take(room));
        }
        if rung >= Rung::AnyDirection {
            let steps = if relaxed { 720 } else { 120 };
            let open: Vec<_> =
                (0..steps).filter_map(|step| turned(360.0 * f64::from(step) / f64::from(steps))).collect();
            let wanted = (room - more.len()).min(open.len());
            more.extend((0..wanted).map(|pick| open[(2 * pick + 1) * open.len() / (2 * wanted)]));
        }
        offer.open.extend(more);
        offer.open.extend(self.common_direction.then(|| turned(COMMON_DIRECTION)).flatten());
        offer
    }
}
