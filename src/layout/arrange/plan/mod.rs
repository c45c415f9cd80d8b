//! Decides roughly where each unit goes. The units `negotiate`. A knot that does not settle so is opened as a `fan`,
//! and what is left takes its place in the solver's answer.

mod fan;
mod negotiation;

pub(super) use negotiation::Negotiation;

use std::rc::Rc;

use super::arrangement::Arrangement;
use super::menu::Wish;
use super::place::Place;

/// The steps that a knot of labels may spend on negotiating, in each turn. Fans are tried in between.
const PATIENCE: [f64; 3] = [1e6, 2e6, 8e6];

/// Places the `waiting` units. Returns those that are left without a place, or in a clash.
pub(super) fn plan(arrangement: &mut Arrangement, mut negotiation: Negotiation, mut waiting: Vec<usize>) -> Vec<usize> {
    for (turn, patience) in PATIENCE.into_iter().enumerate() {
        (arrangement.costs.instance.progress)(turn as f64 / PATIENCE.len() as f64);
        waiting = negotiation.run(arrangement, waiting, patience);
        if arrangement.edges.is_none() {
            let opened = fan::open_knots(arrangement, &waiting);
            negotiation.in_fan.extend(&opened);
            waiting.extend(opened);
            waiting.sort_unstable();
            waiting.dedup();
            waiting.retain(|&unit| !arrangement.board.is_settled(unit));
        }
    }
    waiting
}

/// A label that found no place but the solver's, where a pinned label is in its way.
pub(super) struct Stuck {
    pub site: usize,
    pub pinned: usize,
}

/// Gives each `unsettled` unit a free place or, failing that, the one that it has in the solver's answer. Whoever is in
/// the way there does the same. That answer is valid as a whole, so this ends with no clash but with a pinned label.
pub(super) fn fall_back(
    arrangement: &mut Arrangement,
    mut unsettled: Vec<usize>,
    solved: impl Fn(usize) -> Place,
    is_pinned: impl Fn(usize) -> bool,
) -> Vec<Stuck> {
    let (mut has_fallen_back, mut stuck) = (vec![false; arrangement.costs.instance.sites.len()], Vec::new());
    while let Some(unit) = unsettled.pop() {
        if has_fallen_back[unit] || arrangement.board.is_settled(unit) {
            continue;
        }
        if arrangement.settle(unit, Wish::free(arrangement.unit(unit).worth(arrangement.costs))) {
            continue;
        }
        if !arrangement.unit(unit).is_label() {
            unsettled.extend(arrangement.split(unit));
            continue;
        }
        let place = solved(unit);
        has_fallen_back[unit] = true;
        for other in arrangement.board.in_the_way(unit, &place, |other| !has_fallen_back[other]) {
            if is_pinned(other) {
                stuck.push(Stuck { site: unit, pinned: other });
            } else {
                arrangement.board.lift(other);
                unsettled.push(other);
            }
        }
        arrangement.board.put(unit, Rc::new(place));
    }
    stuck
}
