//! Why a label is not inside, and why a figure has no labeling. The reasons are data; `write` words them.

use super::candidates::{Field, Offer, Way};
use super::choose::Chosen;
use super::geometry::{boxes_overlap, segment_enters};
use super::labeling::Placed;
use super::scene::Bar;
use super::solver::{Graph, Propagated, slots};

const LONGEST_CHAIN: usize = 8;
const MOST_STUCK_SHOWN: usize = 10;

#[derive(Clone, Debug)]
pub(crate) enum Reason {
    Barred(Bar),
    /// It conflicts with everything that this anchor has left.
    Forced(usize),
    /// It would take the place of these anchors' labels or leaders.
    Displaces(Vec<usize>),
}

/// An anchor, what it has left, and why not the rest.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub site: usize,
    pub left: Vec<Way>,
    pub lost: Vec<(Way, Reason)>,
}

/// The first link is the anchor in question; the others are the forced anchors that it names, and so on.
pub(crate) type Chain = Vec<Link>;

#[derive(Clone, Debug)]
pub(crate) enum Impasse {
    /// Propagation left anchors with nothing: a chain for each of the first few, and how many there are.
    Stuck((Vec<Chain>, usize)),
    /// Each of these anchors has candidates, but no choice suits them all.
    Deadlock {
        links: Vec<Link>,
        proven: bool,
    },
    TooManyCrossings,
}

pub(crate) fn link(offers: &[Offer], graph: &Graph, propagated: &Propagated, site: usize) -> Link {
    let offer = &offers[site];
    let barred = offer.barred.iter().map(|&(way, bar)| (way, Reason::Barred(bar)));
    let struck = offer.open.iter().enumerate().filter_map(|(slot, candidate)| {
        Some((candidate.way(), Reason::Forced(propagated.causes[graph.index(site, slot)]? as usize)))
    });
    let left = slots(propagated.live[site]).map(|slot| offer.open[slot].way()).collect();
    Link { site, left, lost: barred.chain(struck).collect() }
}

fn chain(offers: &[Offer], graph: &Graph, propagated: &Propagated, site: usize) -> Chain {
    let sites = propagated.chain(graph, site, LONGEST_CHAIN);
    sites.into_iter().map(|site| link(offers, graph, propagated, site)).collect()
}

pub(crate) fn stuck(offers: &[Offer], graph: &Graph, propagated: &Propagated) -> Impasse {
    let shown = propagated.stuck.iter().take(MOST_STUCK_SHOWN);
    Impasse::Stuck((shown.map(|&site| chain(offers, graph, propagated, site)).collect(), propagated.stuck.len()))
}

/// Why each of a margin label's boxes was not taken.
pub(crate) fn why_outside(field: &Field, chosen: &Chosen, labels: &[Placed], site: usize) -> Chain {
    let Chosen { offers, graph, propagated, solution, .. } = chosen;
    let mut chain = chain(offers, graph, propagated, site);
    chain[0].lost.retain(|(way, _)| matches!(way, Way::Inside(_)));
    for slot in slots(propagated.live[site]) {
        let Some(spot) = offers[site].open[slot].spot() else { continue };
        let in_the_way = |label: &Placed| {
            boxes_overlap(spot.against_boxes(), label.rect, field.tolerance)
                || label.segments().any(|segment| segment_enters(segment, spot.against_lines(), field.tolerance))
        };
        // The solver's own answer, less what has since moved out of the way, unless that is all of it.
        let clashes = graph.clashes(site, slot).iter();
        let held = clashes.filter(|clash| clash.mask & 1 << solution.choice[clash.anchor as usize] != 0);
        let mut displaced: Vec<usize> = held.map(|clash| clash.anchor as usize).collect();
        let drawn: Vec<usize> =
            (0..labels.len()).filter(|&other| other != site && in_the_way(&labels[other])).collect();
        if !drawn.is_empty() {
            displaced = drawn;
        }
        chain[0].lost.push((Way::Inside(spot.position), Reason::Displaces(displaced)));
    }
    chain
}
