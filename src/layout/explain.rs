//! What the solver settled, and why a label is not inside.

use super::candidates::{Candidate, CandidateSpace};
use super::choice::{self, Chosen};
use super::model::{Chain, Link, Placement, Reason, Way};
use super::solver::slots;

/// Whether the anchor had no choice: of its candidate or, where leaders are free, of having a leader.
pub(super) fn is_forced(space: &CandidateSpace, chosen: &Chosen, site: usize) -> bool {
    let is_last = chosen.propagated.live[site].count_ones() == 1;
    if space.instance.mode.is_free() && space.may_lead(site) {
        chosen.offers[site].open.iter().all(|candidate| candidate.spot().is_none())
    } else {
        is_last
    }
}

/// Why each of a label's boxes was not taken.
pub(super) fn why_outside(space: &CandidateSpace, chosen: &Chosen, labels: &[Placement], site: usize) -> Chain {
    let Chosen { offers, graph, propagated, solution, .. } = chosen;
    // The leaders that the solver reasoned with are gone where they were free to move.
    let (mut chain, open) = if space.instance.mode.is_free() {
        let lost = offers[site].barred.iter().map(|&(way, bar)| (way, Reason::Barred(bar))).collect();
        (vec![Link { site, left: Vec::new(), lost }], graph.all_of(site))
    } else {
        (choice::chain(offers, graph, propagated, site), propagated.live[site])
    };
    chain[0].lost.retain(|(way, _)| matches!(way, Way::Inside(_)));
    for slot in slots(open) {
        let candidate = &offers[site].open[slot];
        let mut displaced = in_the_way(space, candidate, labels, site);
        if displaced.is_empty() && !space.instance.mode.is_free() {
            // The solver's own answer, whose leaders may have been straightened since.
            let clashes = graph.clashes(site, slot).iter();
            let held = clashes.filter(|clash| clash.mask & 1 << solution.choice[clash.anchor as usize] != 0);
            displaced.extend(held.map(|clash| clash.anchor as usize));
        }
        chain[0].lost.extend(candidate.spot().map(|spot| (Way::Inside(spot.position), Reason::Displaces(displaced))));
    }
    chain
}

fn in_the_way(space: &CandidateSpace, candidate: &Candidate, labels: &[Placement], site: usize) -> Vec<usize> {
    let Some(spot) = candidate.spot() else { return Vec::new() };
    // The other label keeps a clearance too.
    let room = spot.against_boxes().inflate(0.3 * spot.room, 0.05 * spot.room);
    let sites = &space.instance.sites;
    let (room, own) = (sites[site].footprint(spot.form, room), sites[site].footprint(spot.form, spot.against_lines()));
    let meets = |other: usize, label: &Placement| {
        room.overlaps(&sites[other].footprint(label.form, label.rect), space.tolerance)
            || label.segments().any(|segment| own.is_entered_by(segment, space.tolerance))
    };
    (0..labels.len()).filter(|&other| other != site && meets(other, &labels[other])).collect()
}
