//! Takes from another search's arrangement each piece in which that did better.

use super::Proposer;
use crate::layout::arrange::arrangement::Arrangement;
use crate::layout::arrange::cost::FORBIDDEN;
use crate::layout::arrange::pairs::REACH;
use crate::layout::geometry::boxes_meet;

impl Proposer<'_> {
    pub fn adopt(&mut self, other: &Arrangement) {
        self.allow(0.0);
        let differs = |site: usize| self.arrangement.get(site).label != other.get(site).label;
        let mut pending: Vec<bool> = (0..self.offers.len()).map(differs).collect();
        for seed in 0..pending.len() {
            if std::mem::take(&mut pending[seed]) {
                let piece = self.piece(seed, other, &mut pending);
                piece.iter().for_each(|&site| self.arrangement.lift(site));
                let is_whole =
                    piece.iter().all(|&site| self.arrangement.try_put(site, other.get(site).clone(), FORBIDDEN));
                self.decide(is_whole);
            }
        }
    }

    /// The seed, and the `pending` labels that must go with it: those that it would meet, or is in a stack with.
    fn piece(&mut self, seed: usize, other: &Arrangement, pending: &mut [bool]) -> Vec<usize> {
        let (own, mut piece, mut next) = (&self.arrangement, vec![seed], 0);
        let reach = 0.4 * REACH * own.costs.em;
        let mut looks = 0;
        while let Some(&site) = piece.get(next) {
            next += 1;
            for (from, to) in [(own, other), (other, own)] {
                let bounds = from.get(site).bounds.inset(reach);
                let meets = |&rival: &usize| {
                    looks += 3;
                    pending[rival]
                        && boxes_meet(bounds, to.get(rival).bounds)
                        && own.costs.pair((site, from.get(site)), (rival, to.get(rival))) > 1.0
                };
                let mut joined: Vec<usize> = to.near(bounds).filter(meets).collect();
                joined.extend([0, 1].into_iter().filter_map(|which| from.neighbour(site, which)));
                piece.extend(joined.into_iter().filter(|&rival| std::mem::take(&mut pending[rival])));
            }
        }
        self.arrangement.steps += looks;
        piece
    }
}
