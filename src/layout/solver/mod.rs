//! Chooses one candidate per anchor so that none conflict and their worth is highest.
//! No geometry reaches this module.

mod graph;
mod propagate;
mod search;
mod start;
mod state;
mod windows;

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;

pub(crate) use graph::{Graph, MOST_CANDIDATES, Mask, slots};
pub(crate) use propagate::{Propagated, propagate};
use search::{Answer, OutOfSteps, Table};
pub(crate) use start::NoAnswer;
use state::State;
use windows::Windows;

const FIRST_WINDOW: usize = 24;
const WINDOW_SIZES: std::ops::RangeInclusive<usize> = 8..=400;
const STEPS_PER_WINDOW: u64 = 150_000;
/// Looking for a seed is not counted in steps, so it has a limit of its own.
const MOST_VISITS: u64 = 1000;
const POLISH_WINDOW: usize = 5;
const STEPS_PER_POLISH_WINDOW: u64 = 4_000;

pub(crate) struct Task<'a> {
    pub graph: &'a Graph,
    pub worth: &'a [i64],
    /// Each anchor's candidates after propagation. An anchor with none is left out.
    pub live: &'a [Mask],
    /// The anchors in sweep order.
    pub order: &'a [u32],
}

/// Work allowed, in steps, so that the answer does not depend on the machine.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    /// For the dynamic program, over all parts.
    pub exact: u64,
    /// For windows, per anchor of the parts that the dynamic program did not finish.
    pub per_anchor: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub choice: Vec<u8>,
    pub value: i64,
    /// No labeling is worth more. It equals `value` when that is proven highest.
    pub bound: i64,
}

/// Anchors that have no valid labeling together, or none that was found.
#[derive(Debug)]
pub(crate) struct Deadlock {
    pub anchors: Vec<usize>,
    pub why: NoAnswer,
}

/// Proven choices by the digest of a part and its conflicts; they hold whatever else changes.
#[derive(Default)]
pub(crate) struct Memory(FxHashMap<u64, Vec<u8>>);

impl Task<'_> {
    pub fn solve(
        &self,
        budget: Budget,
        mut memory: Option<&mut Memory>,
        progress: &dyn Fn(f64),
    ) -> Result<Solution, Deadlock> {
        let mut state = State::new(self.graph, self.worth, self.live.to_vec());
        // Dominance never empties an anchor of a labeling that exists, but what it forces can.
        if !state.reduce(0, self.order) {
            let emptied = state.trail.last().map_or(0, |strike| strike.0 as usize);
            return Err(Deadlock { anchors: self.connected_to(emptied), why: NoAnswer::Impossible });
        }
        let mut choice = vec![0; self.live.len()];
        start::record(&state, self.order, &mut choice);
        let (mut bound, mut parts) = state.split(self.order);
        parts.sort_by_key(Vec::len);
        let (mut unfinished, mut open_bound) = (Vec::<u32>::new(), 0);
        let limit = state.steps + budget.exact;
        for part in &parts {
            let key = memory.is_some().then(|| digest(&state, part));
            if let Some(known) = memory.as_ref().zip(key).and_then(|(memory, key)| memory.0.get(&key)) {
                part.iter().zip(known).for_each(|(&anchor, &slot)| choice[anchor as usize] = slot);
                bound += self.value_of(part, &choice);
                continue;
            }
            start::any_answer(&mut state, part, &mut choice, budget.exact)
                .map_err(|why| Deadlock { anchors: self.connected_to(part[0] as usize), why })?;
            start::sweep(&mut state, part, &mut choice);
            // Past the budget, a small part still gets the few steps that are likely to prove it.
            let limit = limit.max(state.steps + (budget.per_anchor / 4 * part.len() as u64).min(budget.exact));
            let mut table = Table::default();
            match table.solve(&mut state, part, self.value_of(part, &choice) + 1, limit) {
                Ok(answer) => {
                    if matches!(answer, Answer::Exactly(_)) {
                        let mark = state.trail.len();
                        table.apply(&mut state, part);
                        start::record(&state, part, &mut choice);
                        state.undo_to(mark);
                    }
                    bound += self.value_of(part, &choice);
                    if let Some((memory, key)) = memory.as_mut().zip(key) {
                        memory.0.insert(key, part.iter().map(|&anchor| choice[anchor as usize]).collect());
                    }
                }
                Err(OutOfSteps(part_bound)) => {
                    open_bound += part_bound;
                    unfinished.extend(part);
                }
            }
        }
        if !unfinished.is_empty() {
            open_bound = open_bound.min(self.bound_without_leaders(&state.live, &unfinished, budget.exact / 2));
            let steps = budget.per_anchor * unfinished.len() as u64;
            self.improve(&state.live, &unfinished, (steps, open_bound), &mut choice, progress);
        }
        let bound = bound + open_bound;
        Ok(Solution { value: self.value_of(self.order, &choice), bound, choice })
    }

    /// Improves a valid answer by windows alone, and returns its value.
    pub fn improve_from(&self, choice: &mut [u8], bound: i64, budget: Budget, progress: &dyn Fn(f64)) -> i64 {
        self.improve(self.live, self.order, (budget.per_anchor * self.order.len() as u64, bound), choice, progress);
        self.value_of(self.order, choice)
    }

    /// What no answer is worth more than. It is the optimum if the steps suffice.
    pub fn bound(&self, steps: u64) -> i64 {
        self.bound_without_leaders(self.live, self.order, steps)
    }

    /// What the anchors could be worth if candidates worth nothing were in nobody's way. Leaders tie
    /// distant anchors together; without them the rest fall into small parts.
    fn bound_without_leaders(&self, live: &[Mask], anchors: &[u32], steps: u64) -> i64 {
        let worthy =
            |anchor: usize| slots(live[anchor]).filter(move |&slot| self.worth[self.graph.index(anchor, slot)] > 0);
        let kept: Vec<Mask> =
            (0..live.len()).map(|anchor| worthy(anchor).fold(0, |mask, slot| mask | 1 << slot)).collect();
        let graph = self.graph.among(&kept);
        let mut state = State::new(&graph, self.worth, live.to_vec());
        state.reduce(0, anchors);
        let (decided, mut parts) = state.split(anchors);
        parts.sort_by_key(Vec::len);
        let limit = state.steps + steps;
        let bound = |part: &Vec<u32>| {
            Table::default().solve(&mut state, part, 0, limit).map_or_else(|OutOfSteps(bound)| bound, Answer::bound)
        };
        decided + parts.iter().map(bound).sum::<i64>()
    }

    fn value_of(&self, anchors: &[u32], choice: &[u8]) -> i64 {
        let present = anchors.iter().map(|&anchor| anchor as usize).filter(|&anchor| self.live[anchor] != 0);
        present.map(|anchor| self.worth[self.graph.index(anchor, choice[anchor].into())]).sum()
    }

    fn connected_to(&self, anchor: usize) -> Vec<usize> {
        let parts = State::new(self.graph, self.worth, self.live.to_vec()).split(self.order).1;
        let part = parts.into_iter().find(|part| part.contains(&(anchor as u32)));
        part.map_or(vec![anchor], |part| part.into_iter().map(|anchor| anchor as usize).collect())
    }

    fn ranks(&self) -> Vec<u32> {
        let mut rank = vec![0; self.live.len()];
        self.order.iter().enumerate().for_each(|(at, &anchor)| rank[anchor as usize] = at as u32);
        rank
    }

    /// Spends the steps on windows, which grow while they are solved in time and shrink when not. It stops early at the bound.
    fn improve(
        &self,
        allowed: &[Mask],
        anchors: &[u32],
        (steps, bound): (u64, i64),
        choice: &mut [u8],
        progress: &dyn Fn(f64),
    ) {
        let rank = self.ranks();
        let mut windows = Windows::new(self.graph, self.worth, allowed, &rank, choice);
        let (mut size, mut draws, mut idle) = (FIRST_WINDOW, 0, 0);
        let missing = bound - self.value_of(anchors, choice);
        while windows.steps() < steps
            && windows.gained < missing
            && idle < 20 * anchors.len()
            && draws < MOST_VISITS * (steps / STEPS_PER_WINDOW + 1)
        {
            draws += 1;
            let seed = anchors[search::mix(draws) as usize % anchors.len()] as usize;
            if !windows.could_gain(seed) {
                idle += 1;
                continue;
            }
            idle = 0;
            size = if windows.improve(seed, size, STEPS_PER_WINDOW, choice) { size + 1 } else { size * 4 / 5 };
            size = size.clamp(*WINDOW_SIZES.start(), *WINDOW_SIZES.end());
            progress(windows.steps() as f64 / steps as f64);
        }
    }

    /// Improves `choice` under a `worth` that ranks answers of equal value.
    pub fn polish(&self, choice: &mut [u8]) {
        let rank = self.ranks();
        let mut windows = Windows::new(self.graph, self.worth, self.live, &rank, choice);
        for size in [1, POLISH_WINDOW, 1] {
            for &anchor in self.order {
                if windows.could_gain(anchor as usize) {
                    windows.improve(anchor as usize, size, STEPS_PER_POLISH_WINDOW, choice);
                }
            }
        }
    }

    /// Shrinks an impossible set of anchors while it stays impossible, so that it can be shown.
    pub fn smallest_deadlock(graph: &Graph, live: &[Mask], mut anchors: Vec<usize>, steps: u64) -> Vec<usize> {
        let worthless = vec![0; graph.candidates()];
        let mut choice = vec![0; live.len()];
        let (mut spent, mut chunk) = (0, anchors.len().div_ceil(2));
        while chunk > 0 && spent < steps {
            let mut at = 0;
            while at < anchors.len() && spent < steps {
                let rest = [&anchors[..at], &anchors[(at + chunk).min(anchors.len())..]].concat();
                let mut only = vec![0; live.len()];
                rest.iter().for_each(|&anchor| only[anchor] = live[anchor]);
                let mut state = State::new(graph, &worthless, only);
                let part: Vec<u32> = rest.iter().map(|&anchor| anchor as u32).collect();
                if start::any_answer(&mut state, &part, &mut choice, steps / 8) == Err(NoAnswer::Impossible) {
                    anchors = rest;
                } else {
                    at += chunk;
                }
                spent += state.steps + live.len() as u64;
            }
            chunk /= 2;
        }
        anchors.sort_unstable();
        anchors
    }
}

fn digest(state: &State, part: &[u32]) -> u64 {
    let mut hasher = DefaultHasher::new();
    for anchor in part.iter().map(|&anchor| anchor as usize) {
        (anchor, state.live[anchor]).hash(&mut hasher);
        for slot in slots(state.live[anchor]) {
            for clash in state.graph.clashes(anchor, slot).iter().filter(|clash| clash.anchor as usize > anchor) {
                let blocked = clash.mask & state.live[clash.anchor as usize];
                if blocked != 0 {
                    (slot as u8, clash.anchor, blocked).hash(&mut hasher);
                }
            }
        }
    }
    hasher.finish()
}
