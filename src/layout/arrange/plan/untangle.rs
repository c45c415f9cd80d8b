//! Ends the clashes that the odds have left, by moving few labels.
//!
//! A clash has a price, which rises whenever no label gains by moving. In the end one of the two takes another
//! place, if need be in the way of a third label that has somewhere to go.

use super::clashes::Clashes;
use super::odds::CLASH;
use super::places::Place;

const MOST_ROUNDS: usize = 100;
const RISE: f64 = 1.5;

/// Each label's place. In a figure that is too full, some still clash.
pub(super) fn untangle(places: &[Vec<Place>], clashes: &Clashes, mut chosen: Vec<usize>) -> Vec<usize> {
    let mut prices = vec![vec![CLASH; places.len()]; places.len()];
    for _ in 0..MOST_ROUNDS {
        let (mut has_moved, mut clashing) = (false, Vec::new());
        for (site, places) in places.iter().enumerate() {
            let (mut costs, known): (Vec<f64>, _) = (places.iter().map(|place| place.cost).collect(), clashing.len());
            for rival in clashes.rivals(site) {
                for place in rival.rules_out(chosen[rival.site]) {
                    costs[place] += prices[site][rival.site];
                    clashing.extend((place == chosen[site]).then_some((site, rival.site)));
                }
            }
            let best = (0..places.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0);
            // A label that is in nobody's way moves only to a free place.
            if costs[best] < costs[chosen[site]] && (clashing.len() > known || costs[best] == places[best].cost) {
                (chosen[site], has_moved) = (best, true);
            }
        }
        match (has_moved, clashing.is_empty()) {
            (true, _) => {}
            (false, true) => break,
            (false, false) => clashing.into_iter().for_each(|(site, rival)| prices[site][rival] *= RISE),
        }
    }
    chosen
}
