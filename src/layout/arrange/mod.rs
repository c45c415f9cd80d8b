//! From valid to good: one cost, and one search that lowers it and keeps every rule.
//!
//! `cost`, `course`, `pairs` and `tidy` say what an illustrator would object to. `arrangement` holds the labels, and tries a
//! change. `proposals` thinks of changes, and `search` shares out the work among them. On a drawing, `plan` first
//! decides roughly where each label goes.

mod arrangement;
mod berth;
mod block;
mod cost;
mod course;
mod groups;
mod pairs;
mod pins;
mod plan;
mod proposals;
mod search;
mod tidy;

use std::sync::OnceLock;

use super::candidates::{CandidateSpace, Offer};
use super::margins::Routed;
use super::model::{Arranged, Failure, Mode, Placement};

use arrangement::Arrangement;
use cost::Costs;
use plan::Plan;
use proposals::Proposer;

/// Where there are groups: the share of the usual search that comes before they are gathered, and after.
const AROUND_GATHERING: (f64, f64) = (0.3, 5.0);
/// Blocks are hard to move, and need that much. Past this many anchors, the share falls towards 1.
const FEW_ANCHORS: f64 = 60.0;

/// `offers` holds the boxes that each label may take beside its anchor.
pub(crate) fn arrange(space: &CandidateSpace, offers: &[Offer], routed: Routed) -> Result<Arranged, Failure> {
    let instance = space.instance;
    let is_settled =
        routed.labels.iter().all(Placement::is_inside) && instance.sites.iter().all(|site| site.at.is_none());
    if instance.mode == Mode::Strict || is_settled {
        return Ok(Arranged::apart(routed.labels));
    }
    let mut costs = Costs::new(space, &routed, &[]);
    let (mut arrangement, scouted) = match plan::plan(&mut costs, offers, &routed.labels) {
        Some(Plan { standing, scouted }) => (Arrangement::resume(&costs, standing), scouted),
        None => (Arrangement::new(&costs, &routed), vec![OnceLock::new(); offers.len()].into()),
    };
    if !instance.mode.is_free() {
        proposals::draw_in_margins(&mut arrangement, routed);
        return Ok(arrangement.arranged());
    }
    if instance.groups.is_empty() {
        return finish(search::search(arrangement, offers, &scouted, 1.0), routed);
    }
    let apart = search::search(arrangement, offers, &scouted, AROUND_GATHERING.0).arrangement;
    let (groups, standing) = groups::gather(space, &routed, offers, apart.standing());
    let costs = Costs::new(space, &routed, &groups);
    let (offers, scouted) = (groups::with_blocks(offers, &costs), vec![OnceLock::new(); costs.sites.len()]);
    let effort = (AROUND_GATHERING.1 * FEW_ANCHORS / instance.sites.len() as f64).clamp(1.0, AROUND_GATHERING.1);
    finish(search::search(Arrangement::resume(&costs, standing), &offers, &scouted, effort), routed)
}

fn finish(mut proposer: Proposer, mut routed: Routed) -> Result<Arranged, Failure> {
    let arrangement = &mut proposer.arrangement;
    proposals::add_shoulders(arrangement);
    if arrangement.costs.instance.mode == Mode::Callouts {
        // In a figure too full for callouts, many labels are still where the solver led them.
        routed.close_up(|site, label| !arrangement.is_lifted(site) && arrangement.get(site).label == *label);
        if proposals::take_margins(arrangement, &routed) {
            proposals::draw_in_margins(arrangement, routed);
        }
    }
    pins::apply(&mut proposer)?;
    Ok(proposer.arrangement.arranged())
}
