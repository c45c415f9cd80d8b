//! Gathers the labels of a group into their block, and finds other places for the labels in its way.

use fastrand::Rng;

use super::Proposer;
use super::scout::{self, scout};
use super::thread::Homeless;
use crate::layout::arrange::berth::Berth;
use crate::layout::arrange::cost::{FORBIDDEN, Priced};
use crate::layout::model::Mode;

/// What a block may add to the cost for each of its anchors. A label that is repeated reads better than leaders that
/// go half round the figure; a heading is worth more, since splitting it changes what the figure says.
const WORTH: (f64, f64) = (120.0, 400.0);
/// How many labels may have to move for it, in a first round of tries and in a second.
const MOST_EVICTED: [usize; 2] = [5, 24];
/// Berths that are tried beside each member's own label, and further off.
const NEAR_TRIES: usize = 8;
const FAR_TRIES: usize = 60;

impl Proposer<'_> {
    /// Takes the best of the berths that it tries. Once it has one, it stops after about `steps`.
    pub fn gather(&mut self, site: usize, members: &[usize], steps: u64) -> bool {
        let (costs, until) = (self.arrangement.costs, self.arrangement.steps + steps);
        let has_heading = costs.block(site).is_some_and(|block| block.group.heading.is_some());
        let worth = (members.len() + 1) as f64 * if has_heading { WORTH.1 } else { WORTH.0 };
        let berths = self.berths_for_block(site, members);
        let mut best: Option<(f64, Priced, Rng, usize)> = None;
        for (most, berth) in MOST_EVICTED.into_iter().flat_map(|most| berths.iter().map(move |berth| (most, berth))) {
            let is_late = |share: u64| self.arrangement.steps > until + (share - 1) * steps;
            if best.as_ref().map_or(is_late(8), |best| is_late(1) || best.3 < most) {
                break;
            }
            let Some(priced) = costs.berthed(site, berth, FORBIDDEN, &mut self.arrangement.steps) else { continue };
            let (rng, limit) = (self.rng.clone(), best.as_ref().map_or(worth, |best| best.0));
            self.allow(limit);
            if self.try_block(site, members, &priced, most) {
                let rise = self.arrangement.rise - self.arrangement.canvas_saving();
                best = if rise < limit { Some((rise, priced, rng, most)) } else { best };
            }
            self.decide(false);
        }
        let Some((_, priced, rng, most)) = best else { return false };
        // The same draws find the same places again, or as good ones.
        self.rng = rng;
        self.allow(worth);
        let is_whole = self.try_block(site, members, &priced, most);
        self.decide(is_whole)
    }

    fn try_block(&mut self, site: usize, members: &[usize], priced: &Priced, most: usize) -> bool {
        members.iter().for_each(|&member| self.arrangement.lift(member));
        let mut homeless = Homeless { sites: Vec::new(), most, spared: &[] };
        self.evict_for(site, priced.clone(), &mut homeless) && self.settle(&homeless.sites, &[site])
    }

    fn berths_for_block(&mut self, site: usize, members: &[usize]) -> Vec<Berth> {
        let (costs, block) = (self.arrangement.costs, &self.arrangement.costs.sites[site]);
        // Even where margins are straight: a heading's may have no label yet, and so no edge.
        self.arrangement.steps += scout::STEPS * members.len() as u64;
        let mut berths: Vec<Berth> =
            self.scouted[site].get_or_init(|| scout(costs, site)).iter().map(|it| it.0).collect();
        for &member in members.iter().take(12) {
            let Some(own) = Berth::of(&self.arrangement.get(member).label) else { continue };
            for _ in 0..NEAR_TRIES {
                let form = self.any_form(site);
                let shift = self.between(-1.0, 1.0) * own.side.extents(block.sizes[form]).0;
                let along = self.pick(&[own.along, own.side.along(block.point)]) + shift;
                berths.push(Berth { tip: block.point, form, along, ..own });
            }
        }
        if costs.instance.mode == Mode::Callouts {
            berths.extend((0..FAR_TRIES).map(|_| self.anywhere(site, 60.0)));
        }
        berths
    }
}
