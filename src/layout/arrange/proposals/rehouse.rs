//! Finds places for labels that have lost theirs for good, whatever that costs.

use fastrand::Rng;

use super::Proposer;
use crate::layout::arrange::cost::FORBIDDEN;
use crate::layout::model::Mode;

/// Searches for a free place for each label.
const TRIES: u64 = 12;
/// How often one that finds none may put others out.
const MOST_PUSHES: usize = 200;

pub(in crate::layout::arrange) struct Evicted {
    /// Lifted labels, each with the one that is to blame.
    waiting: Vec<(usize, usize)>,
    /// Each label, as often as it has been pushed or has pushed.
    ousted: Vec<usize>,
    pushes: usize,
}

impl Evicted {
    pub fn new(waiting: Vec<(usize, usize)>) -> Self {
        Self { pushes: MOST_PUSHES + waiting.len(), waiting, ousted: Vec::new() }
    }
}

impl Proposer<'_> {
    /// Moves none of the `fixed`. It stops at a label that finds no place, which stays lifted, and returns it with the
    /// one to blame.
    pub fn rehouse(&mut self, evicted: &mut Evicted, fixed: &[usize]) -> Result<(), (usize, usize)> {
        let costs = self.arrangement.costs;
        while let Some((site, blamed)) = evicted.waiting.pop() {
            if self.take_free_place(site, fixed) {
                continue;
            }
            let may_push = evicted.pushes > 0 && costs.instance.mode == Mode::Callouts && costs.may_lead(site);
            let place = may_push.then(|| self.least_contested(site, fixed, &evicted.ousted));
            let (priced, blockers) = place.flatten().ok_or((site, blamed))?;
            self.arrangement.outright(|arrangement| {
                blockers.iter().for_each(|&blocker| arrangement.lift(blocker));
                arrangement.put(site, priced, 0.0);
            });
            evicted.waiting.extend(blockers.iter().map(|&blocker| (blocker, blamed)));
            evicted.ousted.extend(blockers.into_iter().chain([site]));
            evicted.pushes -= 1;
        }
        Ok(())
    }

    fn take_free_place(&mut self, site: usize, spared: &[usize]) -> bool {
        let attempt = |proposer: &mut Self, seed: u64| {
            proposer.rng = Rng::with_seed(seed);
            proposer.allow(FORBIDDEN / 2.0);
            proposer.settle(&[site], spared)
        };
        let (rng, mut best) = (self.rng.fork(), None::<(f64, u64)>);
        for seed in 0..TRIES {
            if attempt(self, seed) {
                let rise = self.arrangement.rise - self.arrangement.canvas_saving();
                best = best.filter(|best| best.0 <= rise).or(Some((rise, seed)));
            }
            self.arrangement.decide(false, 0.0);
        }
        let is_whole = best.is_some_and(|best| attempt(self, best.1));
        self.rng = rng;
        self.arrangement.decide(is_whole, FORBIDDEN)
    }
}
