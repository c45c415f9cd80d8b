//! The optimum in every direction.
//!
//! As the direction turns, a leader meets a box or an obstacle over one range of angles, its
//! shadow. Between the ends of shadows nothing changes, so each such interval has one optimum. Most
//! ends cannot change it either, and are passed without solving; see [`Turning::apply`].

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::shadows::{Event, SAME_ANGLE, at_one_angle, critical_angles, events};
use crate::layout::candidates::{Aim, CandidateSpace, box_graph};
use crate::layout::choice::{PRIORITY_UNIT, budget, choose, worth_inside};
use crate::layout::geometry::{normal_angle, turn_between};
use crate::layout::model::{Interval, Sweep};
use crate::layout::solver::{self, Graph, Mask, Memory, Propagated, Solution, Task};

/// The number of shadows grows with the square of the anchors.
pub(crate) const MOST_ANCHORS: usize = 500;
/// The circle is cut into this many arcs whatever the number of threads, which keeps the answer the same.
const ARCS: usize = 24;
/// Slants that look well on either side of a figure.
const PLEASING: [f64; 4] = [20.0, 160.0, 340.0, 200.0];

pub(crate) fn sweep(space: &CandidateSpace) -> Sweep {
    let events = events(space);
    let (groups, critical): (Vec<&[Event]>, _) = (at_one_angle(&events).collect(), critical_angles(&events));
    let start = Turning::new(space);
    let (arc, done) = (groups.len().div_ceil(ARCS), AtomicUsize::new(0));
    let arcs: Vec<(Vec<Interval>, bool)> = (0..groups.len().div_ceil(arc))
        .into_par_iter()
        .map(|number| {
            let (mut turning, mut intervals) = (start.fork(), Vec::new());
            let first = number * arc;
            groups[..first].iter().for_each(|group| turning.apply_all(group));
            for at in first..(first + arc).min(groups.len()) {
                let (from, to) = (critical[at], critical[at + 1]);
                if groups[at].iter().any(|event| event.begins) && groups[at].iter().any(|event| !event.begins)
                    || at == 0
                {
                    // Touching is allowed, so where one shadow ends as another begins, the direction between is free of both.
                    groups[at].iter().filter(|event| !event.begins).for_each(|event| turning.apply(event));
                    intervals.push(Interval { from, to: from, value: turning.value() });
                }
                turning.apply_all(groups[at]);
                intervals.push(Interval { from, to, value: turning.value() });
                (space.instance.progress)(done.fetch_add(1, Ordering::Relaxed) as f64 / groups.len() as f64);
            }
            (intervals, turning.exact)
        })
        .collect();
    let exact = arcs.iter().all(|arc| arc.1);
    let intervals = joined(space, arcs.into_iter().flat_map(|arc| arc.0).collect());
    Sweep { best: pick(space, &intervals, exact), intervals, exact }
}

/// The optimum in one direction, solved from nothing and with nothing relaxed.
pub(crate) fn afresh(space: &CandidateSpace, angle: f64) -> Option<f64> {
    let chosen = choose(space, Aim::Exactly(angle), false).ok()?;
    Some(chosen.solution.value as f64 / PRIORITY_UNIT)
}

fn joined(space: &CandidateSpace, all: Vec<Interval>) -> Vec<Interval> {
    let mut joined: Vec<Interval> = Vec::new();
    for (at, mut interval) in all.iter().copied().enumerate() {
        if interval.from == interval.to {
            let beside = [all[(at + all.len() - 1) % all.len()].value, all[(at + 1) % all.len()].value];
            let stands_out = |value: Option<f64>| beside.iter().all(|&beside| value > beside);
            // The sweep does not see a leader that passes exactly through an anchor.
            interval.value = stands_out(interval.value).then(|| afresh(space, interval.from)).flatten();
            if !stands_out(interval.value) {
                continue;
            }
        }
        match joined.last_mut() {
            Some(last) if last.value == interval.value => last.to = interval.to,
            _ => joined.push(interval),
        }
    }
    joined
}

/// A direction with the highest optimum: well inside a wide interval, and near a pleasing slant.
fn pick(space: &CandidateSpace, intervals: &[Interval], exact: bool) -> f64 {
    let highest = intervals.iter().filter_map(|interval| interval.value).reduce(f64::max);
    let mut best: Vec<Interval> =
        intervals.iter().filter(|it| it.value.is_some() && it.value == highest).copied().collect();
    if best.len() > 1 && best[0].from == 0.0 && best[best.len() - 1].to == 360.0 {
        best[0].from = best.pop().map_or(0.0, |last| last.from - 360.0);
    }
    let mut options: Vec<(f64, f64)> = Vec::new();
    for Interval { from, to, .. } in best {
        let inset = ((to - from) / 2.0).min(5.0);
        for pleasing in PLEASING.into_iter().flat_map(|angle| [angle, angle - 360.0]) {
            let angle = pleasing.max(from + inset).min(to - inset);
            let flaw = turn_between(angle, pleasing) - 15.0 * (to - from).clamp(1e-6, 10.0).ln();
            let mut roundings = (0..9).map(|digits| (angle * 10_f64.powi(digits)).round() / 10_f64.powi(digits));
            let round = roundings.find(|round| (round - angle).abs() <= (inset / 4.0).max(SAME_ANGLE)).unwrap_or(angle);
            // A direction that lines up two anchors is worth less than its interval, so each has a spare.
            options.extend([(flaw, round), (flaw + 1e-6, angle + 0.137 * inset)]);
        }
    }
    options.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut angles = options.iter().map(|option| normal_angle(option.1));
    let first = angles.clone().next().unwrap_or(PLEASING[0]);
    angles.find(|&angle| !exact || afresh(space, angle) == highest).unwrap_or(first)
}

/// The model in the present direction. Each anchor's leader is its last candidate.
struct Turning<'a> {
    space: &'a CandidateSpace<'a>,
    graph: Graph,
    worth: Vec<i64>,
    order: Vec<u32>,
    allowed: Vec<Mask>,
    /// The last solve, while it still holds.
    solved: Option<(Propagated, Option<Solution>)>,
    memory: Memory,
    exact: bool,
}

impl<'a> Turning<'a> {
    fn new(space: &'a CandidateSpace<'a>) -> Self {
        let (instance, graph) = (space.instance, box_graph(space, &space.spots));
        let boxes = |site: usize| space.spots[site].open.len();
        let sites = || 0..instance.sites.len();
        let worth = sites()
            .flat_map(|site| std::iter::repeat_n(worth_inside(instance, site), boxes(site)).chain([0]))
            .collect();
        let allowed = sites().map(|site| graph.all_of(site) >> Mask::from(!space.may_lead(site))).collect();
        let mut order: Vec<u32> = sites().map(|site| site as u32).collect();
        order.sort_by(|&a, &b| instance.sites[a as usize].point.x.total_cmp(&instance.sites[b as usize].point.x));
        Self { space, graph, worth, order, allowed, solved: None, memory: Memory::default(), exact: true }
    }

    fn fork(&self) -> Self {
        let (graph, worth, order, allowed) =
            (self.graph.clone(), self.worth.clone(), self.order.clone(), self.allowed.clone());
        Self { graph, worth, order, allowed, solved: None, memory: Memory::default(), ..*self }
    }

    fn apply_all(&mut self, group: &[Event]) {
        group.iter().for_each(|event| self.apply(event));
    }

    /// A new conflict leaves the answer optimal unless the answer has that pair in it. A lifted one
    /// does unless both candidates had survived propagation, or one was struck because of the other.
    fn apply(&mut self, event: &Event) {
        let (site, leader) = (event.site, self.space.spots[event.site].open.len());
        let Some((other, slot)) = event.target else {
            if self.space.may_lead(site) {
                self.allowed[site] = self.graph.all_of(site) >> Mask::from(event.begins);
                self.solved = None;
            }
            return;
        };
        self.graph.set((site, leader), (other, slot), event.begins);
        let Some((propagated, solution)) = &self.solved else { return };
        let matters = if event.begins {
            solution
                .as_ref()
                .is_some_and(|it| usize::from(it.choice[site]) == leader && usize::from(it.choice[other]) == slot)
        } else {
            let cause = |anchor, slot| propagated.causes[self.graph.index(anchor, slot)];
            let both_live = propagated.live[site] >> leader & propagated.live[other] >> slot & 1 == 1;
            both_live && propagated.stuck.is_empty()
                || cause(site, leader) == Some(other as u32)
                || cause(other, slot) == Some(site as u32)
        };
        if matters {
            self.solved = None;
        }
    }

    fn value(&mut self) -> Option<f64> {
        let (_, solution) = self.solved.get_or_insert_with(|| {
            let propagated = solver::propagate(&self.graph, self.allowed.clone(), |_| true);
            let task = Task { graph: &self.graph, worth: &self.worth, live: &propagated.live, order: &self.order };
            let budget = budget(self.space.instance.rules.effort);
            let solved = propagated.stuck.is_empty().then(|| task.solve(budget, Some(&mut self.memory), &|_| ()));
            self.exact &= match &solved {
                Some(Ok(solution)) => solution.value == solution.bound,
                Some(Err(deadlock)) => deadlock.why == solver::NoAnswer::Impossible,
                None => true,
            };
            (propagated, solved.and_then(Result::ok))
        });
        solution.as_ref().map(|solution| solution.value as f64 / PRIORITY_UNIT)
    }
}
