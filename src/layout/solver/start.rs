//! A first valid answer, so that the search always holds one and has a value to beat.

use super::graph::slots;
use super::search::{Answer, Table};
use super::state::State;

/// Why a part has no first answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NoAnswer {
    Impossible,
    OutOfSteps,
}

/// Writes any valid labeling of the part to `choice`. The state is left as it was.
pub(super) fn any_answer(state: &mut State, part: &[u32], choice: &mut [u8], steps: u64) -> Result<(), NoAnswer> {
    let mark = state.trail.len();
    // Leaders come last among the candidates, and leaders of one direction or one fan never conflict.
    let easy = part.iter().all(|&anchor| {
        let options: Vec<usize> = slots(state.live[anchor as usize]).collect();
        take_first(state, anchor as usize, options)
    });
    if easy {
        record(state, part, choice);
    }
    state.undo_to(mark);
    if easy { Ok(()) } else { search_any(state, part, choice, steps) }
}

/// With nothing to gain, the dynamic program stops at the first valid labeling.
fn search_any(state: &mut State, part: &[u32], choice: &mut [u8], steps: u64) -> Result<(), NoAnswer> {
    let worthless = vec![0; state.graph.candidates()];
    let mut plain = State::new(state.graph, &worthless, state.live.clone());
    let mut table = Table::default();
    let mut search = || {
        if !plain.reduce(0, part) {
            return Err(NoAnswer::Impossible);
        }
        for piece in plain.split(part).1 {
            match table.solve(&mut plain, &piece, 0, steps) {
                Ok(Answer::Exactly(_)) => table.apply(&mut plain, &piece),
                Ok(Answer::AtMost(_)) => return Err(NoAnswer::Impossible),
                Err(_) => return Err(NoAnswer::OutOfSteps),
            }
        }
        record(&plain, part, choice);
        Ok(())
    };
    let result = search();
    state.steps += plain.steps;
    result
}

/// Improves a valid `choice` in one sweep: each anchor takes its best candidate for which the
/// anchors that it displaces find another. The state is left as it was.
pub(super) fn sweep(state: &mut State, part: &[u32], choice: &mut [u8]) {
    let start = state.trail.len();
    for anchor in part.iter().map(|&anchor| anchor as usize) {
        for slot in state.ranked(anchor).into_iter().rev() {
            let mark = state.trail.len();
            if state.choose(anchor, slot) && rehouse(state, mark, choice) {
                for &(moved, _) in &state.trail[mark..] {
                    if !state.is_open(moved as usize) {
                        record(state, &[moved], choice);
                    }
                }
                break;
            }
            state.undo_to(mark);
        }
    }
    state.undo_to(start);
}

fn rehouse(state: &mut State, mut mark: usize, choice: &[u8]) -> bool {
    while let Some(&(anchor, _)) = state.trail.get(mark) {
        mark += 1;
        let anchor = anchor as usize;
        if state.is_open(anchor) && state.live[anchor] & 1 << choice[anchor] == 0 {
            let options = state.ranked(anchor);
            if !take_first(state, anchor, options) {
                return false;
            }
        }
    }
    true
}

/// Chooses the last of the options that propagation accepts.
fn take_first(state: &mut State, anchor: usize, options: Vec<usize>) -> bool {
    let mark = state.trail.len();
    options.into_iter().rev().any(|slot| {
        state.undo_to(mark);
        state.choose(anchor, slot)
    })
}

pub(super) fn record(state: &State, anchors: &[u32], choice: &mut [u8]) {
    for &anchor in anchors {
        choice[anchor as usize] = state.live[anchor as usize].trailing_zeros() as u8;
    }
}
