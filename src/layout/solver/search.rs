//! The dynamic program.
//!
//! A subproblem is a part: some undecided anchors, with the candidates that each has left. Its value
//! is the best, over the candidates of its first anchor in sweep order, of
//!
//! ```text
//! the worth of the anchors that this choice decides + the values of the parts that the rest fall into
//! ```
//!
//! A leader strikes out every box across it, so it cuts its part in two, as in the paper. The same
//! parts come up under many choices, and the table holds each one's value once.
//!
//! A part is asked for its value only if that reaches `need`, the least that would improve on the
//! best answer so far. Where it does not, the table keeps the upper bound that was proven instead.

use rustc_hash::FxHashMap;

use super::graph::slots;
use super::state::{Part, State};

/// Below every value; a part with no valid labeling has this bound.
pub(super) const IMPOSSIBLE: i64 = i64::MIN / 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Answer {
    Exactly(i64),
    AtMost(i64),
}

impl Answer {
    pub fn bound(self) -> i64 {
        let (Self::Exactly(bound) | Self::AtMost(bound)) = self;
        bound
    }
}

/// The search ran out of steps. The value of the part is at most this.
pub(super) struct OutOfSteps(pub i64);

/// Answers by the 128-bit digest of their part, each with the best candidate of its first anchor.
#[derive(Default)]
pub(super) struct Table(FxHashMap<u128, (Answer, u8)>);

struct Subproblem {
    anchors: Part,
    key: u128,
    bound: i64,
}

/// A subproblem whose candidates are being tried.
struct Node {
    problem: Subproblem,
    need: i64,
    untried: Vec<usize>,
    best: Option<(i64, usize)>,
    /// The highest bound among the candidates that fell short.
    shortfall: i64,
    mark: usize,
    branch: Option<Branch>,
}

/// The candidate being tried.
struct Branch {
    slot: usize,
    /// Exact values of the parts solved, and bounds of the others.
    total: i64,
    waiting: Vec<Subproblem>,
    /// The bound that `total` holds for the part being solved.
    assumed: i64,
}

pub(super) fn mix(mut value: u64) -> u64 {
    value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

fn digest(state: &State, anchors: &[u32]) -> u128 {
    anchors.iter().fold(0, |sum: u128, &anchor| {
        let word = u64::from(anchor) << 32 | u64::from(state.live[anchor as usize]);
        sum.wrapping_add(u128::from(mix(word)) << 64 | u128::from(mix(!word.rotate_left(23))))
    })
}

impl Table {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    fn subproblem(&self, state: &mut State, anchors: Part) -> Subproblem {
        let key = digest(state, &anchors);
        let bound = self.0.get(&key).map_or_else(|| bound(state, &anchors), |(answer, _)| answer.bound());
        Subproblem { anchors, key, bound }
    }

    /// Solves one reduced part, unless that takes the state past `limit` steps. The state is left as it was.
    pub fn solve(&mut self, state: &mut State, part: &[u32], need: i64, limit: u64) -> Result<Answer, OutOfSteps> {
        let start = state.trail.len();
        let root = self.subproblem(state, part.to_vec());
        let root_bound = root.bound;
        // An explicit stack: a part of ten thousand anchors can nest that deep.
        let mut stack: Vec<Node> = Vec::new();
        let mut returned = self.enter(state, root, need, &mut stack);
        while let Some(node) = stack.last_mut() {
            if state.steps > limit {
                state.undo_to(start);
                return Err(OutOfSteps(root_bound));
            }
            let Some(branch) = &mut node.branch else {
                returned = self.next_candidate(state, node);
                if returned.is_some() {
                    stack.pop();
                }
                continue;
            };
            if let Some(answer) = returned.take() {
                branch.total = (branch.total - branch.assumed + answer.bound()).max(IMPOSSIBLE);
            }
            if branch.total < node.need {
                node.shortfall = node.shortfall.max(branch.total);
            } else if let Some(part) = branch.waiting.pop() {
                branch.assumed = part.bound;
                let need = (node.need - (branch.total - part.bound)).max(0);
                returned = self.enter(state, part, need, &mut stack);
                continue;
            } else {
                node.best = Some((branch.total, branch.slot));
                node.need = branch.total + 1;
            }
            node.branch = None;
            state.undo_to(node.mark);
        }
        Ok(returned.unwrap_or(Answer::AtMost(root_bound)))
    }

    /// Answers from the table if it can, and otherwise opens a node.
    fn enter(&self, state: &mut State, problem: Subproblem, need: i64, stack: &mut Vec<Node>) -> Option<Answer> {
        match self.0.get(&problem.key) {
            Some(&(answer @ Answer::Exactly(_), _)) => return Some(answer),
            Some(&(answer @ Answer::AtMost(bound), _)) if bound < need => return Some(answer),
            _ => {}
        }
        let untried = state.ranked(problem.anchors[0] as usize);
        let mark = state.trail.len();
        stack.push(Node { problem, need, untried, best: None, shortfall: IMPOSSIBLE, mark, branch: None });
        None
    }

    /// Starts on the node's next candidate, or returns its answer when none is worth trying.
    fn next_candidate(&mut self, state: &mut State, node: &mut Node) -> Option<Answer> {
        if node.need > node.problem.bound {
            node.untried.clear();
            node.shortfall = node.problem.bound;
        }
        while let Some(slot) = node.untried.pop() {
            state.restrict(node.problem.anchors[0] as usize, 1 << slot);
            if state.reduce(node.mark, &[]) {
                let (decided, parts) = state.split(&node.problem.anchors);
                let mut waiting: Vec<_> = parts.into_iter().map(|part| self.subproblem(state, part)).collect();
                // Small parts go first: their exact values sharpen what the large ones must reach.
                waiting.sort_by_key(|part| std::cmp::Reverse(part.anchors.len()));
                let total = waiting.iter().fold(decided, |sum, part| (sum + part.bound).max(IMPOSSIBLE));
                node.branch = Some(Branch { slot, total, waiting, assumed: 0 });
                return None;
            }
            state.undo_to(node.mark);
        }
        let entry = match node.best {
            Some((value, slot)) => (Answer::Exactly(value), slot as u8),
            None => (Answer::AtMost(node.shortfall.min(node.problem.bound)), 0),
        };
        self.0.insert(node.problem.key, entry);
        Some(entry.0)
    }

    /// Makes the choices that reach the value of a part that was solved exactly.
    pub fn apply(&self, state: &mut State, part: &[u32]) {
        let mut waiting = vec![part.to_vec()];
        while let Some(part) = waiting.pop() {
            let (_, slot) = self.0[&digest(state, &part)];
            let mark = state.trail.len();
            state.restrict(part[0] as usize, 1 << slot);
            state.reduce(mark, &[]);
            waiting.extend(state.split(&part).1);
        }
    }
}

/// Every anchor at its best, less what disjoint pairs that cannot both be at their best must lose.
fn bound(state: &mut State, anchors: &[u32]) -> i64 {
    let graph = state.graph;
    // An anchor's best candidates, and what it loses by taking any other.
    let top = |state: &State, anchor: usize| {
        let best = state.best_of(anchor);
        slots(state.live[anchor]).fold((0, best), |(mask, loss), slot| match best - state.worth_of(anchor, slot) {
            0 => (mask | 1 << slot, loss),
            less => (mask, loss.min(less)),
        })
    };
    let mut total = 0;
    state.begin_pairing();
    for &anchor in anchors {
        let anchor = anchor as usize;
        total += state.best_of(anchor);
        if state.is_paired(anchor) {
            continue;
        }
        let (own, own_loss): (u32, i64) = top(state, anchor);
        let clashes = graph.clashes(anchor, own.trailing_zeros() as usize);
        state.steps += clashes.len() as u64;
        for clash in clashes {
            let other = clash.anchor as usize;
            if clash.mask & state.live[other] == 0 || state.is_paired(other) {
                continue;
            }
            let (theirs, their_loss) = top(state, other);
            if theirs & !clash.mask == 0
                && slots(own).skip(1).all(|slot| theirs & !graph.against(anchor, slot, clash.anchor) == 0)
            {
                state.pair(anchor, other);
                total -= own_loss.min(their_loss);
                break;
            }
        }
    }
    total
}
