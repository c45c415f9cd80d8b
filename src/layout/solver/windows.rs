//! Improves a valid answer by solving small windows of it exactly while the rest stands still.

use super::graph::{Graph, Mask, slots};
use super::search::{Answer, Table, mix};
use super::start::record;
use super::state::State;

pub(super) struct Windows<'a> {
    /// Every anchor is held at its present choice, except while it is in the window.
    state: State<'a>,
    allowed: &'a [Mask],
    rank: &'a [u32],
    table: Table,
    in_window: Vec<bool>,
    draws: u64,
    /// What all windows so far have added.
    pub gained: i64,
}

impl<'a> Windows<'a> {
    pub fn new(graph: &'a Graph, worth: &'a [i64], allowed: &'a [Mask], rank: &'a [u32], choice: &[u8]) -> Self {
        let held = allowed.iter().zip(choice).map(|(&allowed, &slot)| if allowed == 0 { 0 } else { 1 << slot });
        let state = State::new(graph, worth, held.collect());
        Self {
            state,
            allowed,
            rank,
            table: Table::default(),
            in_window: vec![false; choice.len()],
            draws: 0,
            gained: 0,
        }
    }

    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    /// Whether the anchor has a candidate that is worth more than the one it holds.
    pub fn could_gain(&self, anchor: usize) -> bool {
        let held = self.state.best_of(anchor);
        slots(self.allowed[anchor]).any(|slot| self.state.worth_of(anchor, slot) > held)
    }

    /// Solves a window of up to `size` anchors around `seed`. False if that took over `steps`.
    pub fn improve(&mut self, seed: usize, size: usize, steps: u64, choice: &mut [u8]) -> bool {
        let window = self.grow(seed, size);
        let state = &mut self.state;
        for &anchor in &window {
            self.gained -= state.best_of(anchor as usize);
            state.live[anchor as usize] = 0;
        }
        let free: Vec<Mask> = window.iter().map(|&anchor| unblocked(state, anchor as usize, self.allowed)).collect();
        for (&anchor, free) in window.iter().zip(free) {
            state.live[anchor as usize] = free;
            state.trail.push((anchor, free));
        }
        let limit = state.steps + steps;
        let table = &mut self.table;
        let solved = state.reduce(0, &window)
            && state.split(&window).1.iter().all(|part| {
                let exact = matches!(table.solve(state, part, 0, limit), Ok(Answer::Exactly(_)));
                exact.then(|| table.apply(state, part)).is_some()
            });
        if solved {
            record(state, &window, choice);
        }
        for &anchor in &window {
            state.live[anchor as usize] = 1 << choice[anchor as usize];
            self.gained += state.best_of(anchor as usize);
            self.in_window[anchor as usize] = false;
        }
        state.trail.clear();
        table.clear();
        solved
    }

    /// The seed, the anchors whose choices block it or that its choice blocks, and so on outward.
    fn grow(&mut self, seed: usize, size: usize) -> Vec<u32> {
        let graph = self.state.graph;
        let mut window = vec![seed as u32];
        self.in_window[seed] = true;
        let mut frontier = vec![seed];
        while window.len() < size && !frontier.is_empty() {
            // A seeded shuffle makes each visit to an anchor try another window.
            self.draws += 1;
            let draw = mix(self.draws) as usize;
            let member = frontier.remove(draw % frontier.len().min(4));
            let mut options: Vec<usize> = slots(self.allowed[member]).collect();
            let turn = (draw >> 8) % options.len();
            options.rotate_left(turn);
            for slot in options {
                let held = self.state.live[member] == 1 << slot;
                self.state.steps += graph.clashes(member, slot).len() as u64;
                for clash in graph.clashes(member, slot) {
                    let other = clash.anchor as usize;
                    let involved = clash.mask & if held { self.allowed[other] } else { self.state.live[other] } != 0;
                    if involved && window.len() < size && !std::mem::replace(&mut self.in_window[other], true) {
                        window.push(clash.anchor);
                        frontier.push(other);
                    }
                }
            }
        }
        window.sort_unstable_by_key(|&anchor| self.rank[anchor as usize]);
        window
    }
}

/// The anchor's candidates that conflict with nothing that is held.
fn unblocked(state: &mut State, anchor: usize, allowed: &[Mask]) -> Mask {
    let graph = state.graph;
    slots(allowed[anchor]).fold(0, |free, slot| {
        let clashes = graph.clashes(anchor, slot);
        state.steps += clashes.len() as u64;
        let blocked = clashes.iter().any(|clash| clash.mask & state.live[clash.anchor as usize] != 0);
        free | Mask::from(!blocked) << slot
    })
}
