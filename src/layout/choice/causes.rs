//! Reads from the solver's propagation what each anchor lost, and to whom.

use crate::layout::candidates::Offer;
use crate::layout::model::{Chain, Impasse, Link, Reason};
use crate::layout::solver::{Graph, Propagated, slots};

const LONGEST_CHAIN: usize = 8;
const MOST_STUCK_SHOWN: usize = 10;

pub(super) fn link(offers: &[Offer], graph: &Graph, propagated: &Propagated, site: usize) -> Link {
    let offer = &offers[site];
    let barred = offer.barred.iter().map(|&(way, bar)| (way, Reason::Barred(bar)));
    let struck = offer.open.iter().enumerate().filter_map(|(slot, candidate)| {
        Some((candidate.way(), Reason::Forced(propagated.causes[graph.index(site, slot)]? as usize)))
    });
    let left = slots(propagated.live[site]).map(|slot| offer.open[slot].way()).collect();
    Link { site, left, lost: barred.chain(struck).collect() }
}

pub(crate) fn chain(offers: &[Offer], graph: &Graph, propagated: &Propagated, site: usize) -> Chain {
    let sites = propagated.chain(graph, site, LONGEST_CHAIN);
    sites.into_iter().map(|site| link(offers, graph, propagated, site)).collect()
}

pub(super) fn stuck(offers: &[Offer], graph: &Graph, propagated: &Propagated) -> Impasse {
    let shown = propagated.stuck.iter().take(MOST_STUCK_SHOWN);
    Impasse::Stuck((shown.map(|&site| chain(offers, graph, propagated, site)).collect(), propagated.stuck.len()))
}
