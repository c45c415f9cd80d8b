//! Moves of the margins that the solver's leaders run to: they draw in to the artwork and take some air, and
//! each leader reaches its label by its simplest route. With given directions, these are the only moves.

use std::rc::Rc;

use super::board::Board;
use super::place::Place;
use crate::layout::margins::{Drafter, Margin, MarginLabel, Route, Routed};
use crate::layout::model::Side;

/// How far a margin tries moving in, and the gaps that a column tries, in ems.
const INWARD: [f64; 11] = [16.0, 8.0, 8.0, 4.0, 4.0, 2.0, 1.0, 0.5, -1.0, -1.0, -2.0];
const GAPS: [f64; 2] = [0.4, 0.75];
const ROUTES: [Route; 5] = [Route::Elbow, Route::Straight, Route::Ray(0.75), Route::Ray(0.5), Route::Ray(0.25)];
/// The shortest run from an anchor to the knee, in ems.
const SHORTEST_RUN: f64 = 0.8;
const LEAST_GAIN: f64 = 0.5;
const STEPS: f64 = 600_000.0;

/// Closes up the margins, for those of their labels that are still where the solver led them.
pub(super) fn close_up(board: &mut Board, mut routed: Routed) {
    routed.close_up(|site, label| {
        board.place(site).is_some_and(|it| it.pieces.len() == 1 && it.pieces[0].label == *label)
    });
    let moved = board.attempt(-LEAST_GAIN, |board| {
        let mut labels =
            routed.margins.iter().flat_map(|margin| margin.labels.iter().map(move |label| (label, margin)));
        labels.all(|(label, margin)| put(board, &routed.drafter, label, margin))
    });
    if !moved.is_empty() {
        draw_in(board, routed);
    }
}

pub(super) fn draw_in(board: &mut Board, routed: Routed) {
    let Routed { drafter, margins, .. } = routed;
    for (margin, side) in margins.into_iter().zip(Side::ALL).filter(|(margin, _)| !margin.labels.is_empty()) {
        draw_in_one(board, &drafter, side, margin);
    }
}

fn draw_in_one(board: &mut Board, drafter: &Drafter, side: Side, mut margin: Margin) {
    let em = board.costs.em;
    board.allow(STEPS);
    let mut attempt = |margin: &mut Margin, edit: &dyn Fn(&mut Margin)| {
        if board.has_time() {
            let mut edited = margin.clone();
            edit(&mut edited);
            if try_margin(board, drafter, margin, &edited) {
                *margin = edited;
            }
        }
    };
    let outermost = margin.labels.iter().map(|label| side.out(label.tip)).fold(f64::NEG_INFINITY, f64::max);
    let gaps: &[f64] = if side.is_column() { &GAPS } else { &[] };
    for _ in 0..2 {
        for step in INWARD.map(|ems| ems * em) {
            if margin.knee - step >= outermost + SHORTEST_RUN * em {
                attempt(&mut margin, &|margin| move_in(drafter, side, margin, step));
            }
        }
        for gap in gaps {
            attempt(&mut margin, &|margin| {
                margin.gap = gap * em;
                drafter.respread(side, margin);
            });
        }
        // Neighbours may be in each other's way until they all change.
        for route in ROUTES {
            attempt(&mut margin, &|margin| margin.labels.iter_mut().for_each(|label| label.route = route));
        }
        for (at, route) in (0..margin.labels.len()).flat_map(|at| ROUTES.map(|route| (at, route))) {
            attempt(&mut margin, &|margin| margin.labels[at].route = route);
        }
    }
}

/// The labels slide along their rays.
fn move_in(drafter: &Drafter, side: Side, margin: &mut Margin, step: f64) {
    margin.knee -= step;
    for label in &mut margin.labels {
        let (rise, run) = drafter.exits[label.site].map_or((0.0, 0.0), |exit| side.rise_and_run(exit.ray));
        label.target -= if run > 0.0 { step * rise / run } else { 0.0 };
    }
    drafter.respread(side, margin);
}

fn try_margin(board: &mut Board, drafter: &Drafter, old: &Margin, new: &Margin) -> bool {
    let costs = board.costs;
    let is_sound = |label: &MarginLabel| {
        let (placement, side) = (drafter.draw(label, new), label.side);
        // The shoulder lies off the artwork too.
        let shouldered = placement.rect.union_pt(side.point(label.along, new.knee)).inset(0.2 * costs.em);
        placement.segments().all(|segment| side.rise_and_run(segment).1 >= -drafter.space.tolerance)
            && costs.is_outside(side, shouldered)
    };
    board.spend(new.labels.len());
    let mut changed = new.labels.iter().zip(&old.labels).filter(|(now, was)| now != was || new.knee != old.knee);
    let change = |board: &mut Board| changed.all(|(label, _)| is_sound(label) && put(board, drafter, label, new));
    !board.attempt(LEAST_GAIN, change).is_empty()
}

fn put(board: &mut Board, drafter: &Drafter, label: &MarginLabel, margin: &Margin) -> bool {
    let (costs, placement) = (board.costs, drafter.draw(label, margin));
    board.spend(board.pricing_steps());
    let Some(cost) = costs.led(label.site, &placement) else { return false };
    board.put(label.site, Rc::new(Place::of(costs.piece(label.site, placement), cost)));
    true
}
