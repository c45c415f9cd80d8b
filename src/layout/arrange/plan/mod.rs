//! Decides roughly where each label of a drawing goes, in a way that a small edit changes little.
//!
//! Many pictures cost nearly the same, and which of them a random search finds is chance. The plan draws no random
//! numbers: each label has some `places`, `clashes` says which of those rule each other out, and `odds` lets all
//! labels make up their minds together. The search then starts from the plan, and tidies it on a `tether`.

mod batch;
mod clashes;
mod odds;
mod places;
#[cfg(test)]
mod tests;
mod tether;
mod untangle;

use std::sync::OnceLock;

use kurbo::Point;
use rayon::prelude::*;

use super::arrangement::{Arrangement, Standing};
use super::berth::Berth;
use super::cost::{Costs, FORBIDDEN, Priced};
use super::proposals::{Evicted, Proposer, Scouted, scout};
use crate::layout::candidates::Offer;
use crate::layout::model::{Mode, Placement};

use clashes::Clashes;
pub(super) use tether::Tether;

/// The work grows with the square of the anchors' number, and more leaders than this seldom all find a place.
const MOST_ANCHORS: usize = 120;
const MOST_LEADERS: usize = 64;
/// A row of so many anchors needs labels in a regular pattern, which only the search's own moves give.
const LONG_ROW: usize = 6;
/// If more labels than this are left in another's way, the figure is too crowded for a plan.
const MOST_IN_THE_WAY: usize = 3;

/// Valid labels to start from, and what was scouted on the way.
pub(super) struct Plan {
    pub standing: Standing,
    pub scouted: Box<Scouted>,
}

/// If there is a plan, `costs` is tethered to it. `solved` holds the solver's labels.
pub(super) fn plan(costs: &mut Costs, offers: &[Offer], solved: &[Placement]) -> Option<Plan> {
    if !is_worth_planning(costs, solved) {
        return None;
    }
    let (berths, places): (Vec<_>, Vec<_>) = (0..offers.len())
        .into_par_iter()
        .map(|site| {
            let berths = if costs.may_lead(site) { scout(costs, site) } else { Vec::new() };
            let places = places::of(costs, site, &offers[site], &berths, solved[site].is_inside());
            (berths, places)
        })
        .unzip();
    if places.iter().any(Vec::is_empty) {
        return None;
    }
    let clashes = Clashes::among(costs, &places);
    let chosen = untangle::untangle(&places, &clashes, odds::likeliest(&places, &clashes));
    let mut labels: Vec<Priced> = places.iter().zip(chosen).map(|(places, at)| places[at].priced.clone()).collect();
    costs.tether = Tether::new(&labels, best_berths(costs, &berths, solved), costs.em);
    for (site, priced) in labels.iter_mut().enumerate() {
        priced.cost += costs.tether.strain(site, priced.label.rect);
    }
    let scouted: Box<Scouted> =
        berths.into_iter().enumerate().map(|(site, berths)| OnceLock::from(tethered(costs, site, berths))).collect();
    let standing = stand(Proposer::new(Arrangement::vacant(costs, labels), offers, &scouted));
    if standing.is_none() {
        costs.tether = Tether::default();
    }
    Some(Plan { standing: standing?, scouted })
}

fn is_worth_planning(costs: &Costs, solved: &[Placement]) -> bool {
    let instance = costs.instance;
    instance.mode == Mode::Callouts
        // On plain ground most labels are inside, and the search alone is several times faster.
        && instance.ground.is_some_and(|ground| !ground.is_plain())
        // Blocks are placed after the rest, and put labels out of their places.
        && instance.groups.is_empty()
        && solved.len() <= MOST_ANCHORS
        && solved.iter().filter(|label| !label.is_inside()).count() <= MOST_LEADERS
        && costs.rows.iter().all(|row| row.len() < LONG_ROW)
}

/// The middle of the cheapest box of each label that the solver gave a leader.
fn best_berths(
    costs: &Costs,
    berths: &[Vec<(Berth, f64)>],
    solved: &[Placement],
) -> impl Iterator<Item = Option<Point>> {
    berths.iter().enumerate().map(|(site, berths)| {
        let (berth, _) = berths.first().filter(|_| !solved[site].is_inside())?;
        Some(berth.rect(costs.sites[site].sizes[berth.form]).center())
    })
}

fn tethered(costs: &Costs, site: usize, mut berths: Vec<(Berth, f64)>) -> Vec<(Berth, f64)> {
    for (berth, cost) in &mut berths {
        *cost += costs.tether.strain(site, berth.rect(costs.sites[site].sizes[berth.form]));
    }
    berths.sort_by(|a, b| a.1.total_cmp(&b.1));
    berths
}

/// Puts the lifted labels down by the exact rules, and finds other places for any that break one.
fn stand(mut proposer: Proposer) -> Option<Standing> {
    let mut in_the_way = Vec::new();
    for site in 0..proposer.offers.len() {
        let priced = proposer.arrangement.get(site).clone();
        proposer.arrangement.outright(|arrangement| {
            in_the_way.extend((!arrangement.try_put(site, priced, FORBIDDEN)).then_some((site, site)));
        });
    }
    let stands = in_the_way.len() <= MOST_IN_THE_WAY && proposer.rehouse(&mut Evicted::new(in_the_way), &[]).is_ok();
    stands.then(|| proposer.arrangement.standing())
}
