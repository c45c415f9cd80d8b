//! From valid to good: one cost, and one search that lowers it and keeps every rule.
//!
//! `cost` and `tidy` say what an illustrator would object to. `arrangement` holds the labels, and tries a
//! change. `proposals` thinks of changes, and `search` shares out the work among them.

mod arrangement;
mod berth;
mod cost;
mod pairs;
mod proposals;
mod search;
mod tidy;

use std::sync::OnceLock;

use super::candidates::{CandidateSpace, Offer};
use super::margins::Routed;
use super::model::{Mode, Placement};

use arrangement::Arrangement;
use cost::Costs;

/// `offers` holds the boxes that each label may take beside its anchor.
pub(crate) fn arrange(space: &CandidateSpace, offers: &[Offer], mut routed: Routed) -> Vec<Placement> {
    let mode = space.instance.mode;
    if mode == Mode::Strict || routed.labels.iter().all(Placement::is_inside) {
        return routed.labels;
    }
    let costs = Costs::new(space, &routed);
    let scouted = vec![OnceLock::new(); offers.len()];
    let mut arrangement = Arrangement::new(&costs, &routed);
    if mode.is_free() {
        arrangement = search::search(arrangement, offers, &scouted);
        proposals::add_shoulders(&mut arrangement, offers.len());
        if mode == Mode::Margins {
            return arrangement.labels();
        }
        // In a figure too full for callouts, many labels are still where the solver led them.
        routed.close_up(|site, label| arrangement.get(site).label == *label);
        if !proposals::take_margins(&mut arrangement, &routed) {
            return arrangement.labels();
        }
    }
    proposals::draw_in_margins(&mut arrangement, routed);
    arrangement.labels()
}
