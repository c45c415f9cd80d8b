//! Moves of the margins that the solver's leaders run to: they draw in to the artwork and take some air, and
//! each leader reaches its label by its simplest route. With given directions, these are the only moves.

use crate::layout::arrange::arrangement::Arrangement;
use crate::layout::arrange::cost::FORBIDDEN;
use crate::layout::margins::{Drafter, Margin, Route, Routed};
use crate::layout::model::Side;

/// How far a margin tries moving in, and the gaps that a column tries, in ems.
const INWARD: [f64; 11] = [16.0, 8.0, 8.0, 4.0, 4.0, 2.0, 1.0, 0.5, -1.0, -1.0, -2.0];
const GAPS: [f64; 2] = [0.4, 0.75];
const ROUTES: [Route; 5] = [Route::Elbow, Route::Straight, Route::Ray(0.75), Route::Ray(0.5), Route::Ray(0.25)];
/// The shortest run from an anchor to the knee, in ems.
const SHORTEST_RUN: f64 = 0.8;
const LEAST_GAIN: f64 = 0.5;
const STEPS: f64 = 600_000.0;

/// Moves the labels of the margins to where those now have them.
pub(in crate::layout::arrange) fn take_margins(arrangement: &mut Arrangement, routed: &Routed) -> bool {
    let labels = || routed.margins.iter().flat_map(|margin| margin.labels.iter().map(move |label| (label, margin)));
    labels().for_each(|(label, _)| arrangement.lift(label.site));
    let is_whole = labels().all(|(label, margin)| {
        let priced =
            arrangement.costs.led(label.site, routed.drafter.draw(label, margin), FORBIDDEN, &mut arrangement.steps);
        priced.is_some_and(|priced| arrangement.try_put(label.site, priced, FORBIDDEN))
    });
    arrangement.decide(is_whole, LEAST_GAIN)
}

pub(in crate::layout::arrange) fn draw_in_margins(arrangement: &mut Arrangement, routed: Routed) {
    let Routed { drafter, margins, .. } = routed;
    let em = arrangement.costs.em;
    for (mut margin, side) in margins.into_iter().zip(Side::ALL).filter(|(margin, _)| !margin.labels.is_empty()) {
        let until = arrangement.steps + (STEPS * arrangement.costs.instance.rules.effort) as u64;
        let mut attempt = |margin: &mut Margin, edit: &dyn Fn(&mut Margin)| {
            if arrangement.steps < until {
                let mut edited = margin.clone();
                edit(&mut edited);
                if try_margin(arrangement, &drafter, margin, &edited) {
                    *margin = edited;
                }
            }
        };
        let outermost = margin.labels.iter().map(|label| side.out(label.tip)).fold(f64::NEG_INFINITY, f64::max);
        for _ in 0..2 {
            for step in INWARD.map(|ems| ems * em) {
                if margin.knee - step >= outermost + SHORTEST_RUN * em {
                    attempt(&mut margin, &|margin| move_in(&drafter, side, margin, step));
                }
            }
            for gap in GAPS.into_iter().filter(|_| side.is_column()) {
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

fn try_margin(arrangement: &mut Arrangement, drafter: &Drafter, old: &Margin, new: &Margin) -> bool {
    let changed = new.labels.iter().zip(&old.labels).filter(|(now, was)| now != was || new.knee != old.knee);
    let changed: Vec<_> = changed.map(|(label, _)| label).collect();
    arrangement.steps += new.labels.len() as u64;
    changed.iter().for_each(|label| arrangement.lift(label.site));
    let is_whole = changed.iter().all(|label| {
        let placement = drafter.draw(label, new);
        let goes_out =
            placement.segments().all(|segment| label.side.rise_and_run(segment).1 >= -drafter.space.tolerance);
        // The shoulder lies off the artwork too.
        let shouldered =
            placement.rect.union_pt(label.side.point(label.along, new.knee)).inset(0.2 * arrangement.costs.em);
        let stands_off = arrangement.costs.is_outside(label.side, shouldered);
        let priced = arrangement.costs.led(label.site, placement, FORBIDDEN, &mut arrangement.steps);
        priced.is_some_and(|priced| goes_out && stands_off && arrangement.try_put(label.site, priced, FORBIDDEN))
    });
    arrangement.decide(is_whole, -LEAST_GAIN)
}
