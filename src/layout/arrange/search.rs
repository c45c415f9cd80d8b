//! Shares out the work among the proposals. At first a change may cost a little and still be kept, which
//! lets labels get past each other; towards the end only gains are.

use fastrand::Rng;

use super::arrangement::Arrangement;
use super::proposals::{Proposer, Scouted};
use crate::layout::candidates::Offer;
use crate::layout::model::{Ground, Mode, Side};

/// Steps for each of the first `FEW` labels that have a leader, and for each further one.
const STEPS: (f64, f64) = (125_000.0, 3_500.0);
const FEW: f64 = 6.0;
/// Past this many leaders there is no room for callouts, and more work finds none.
const MOST_LEADERS: usize = 3000;
/// Times this on a drawing, where there is more to weigh than on plain ground.
const ON_ARTWORK: f64 = 1.7;
/// The opening may take this share of them.
const OPENING: f64 = 0.8;
/// The most that a change may cost at the start. It falls to nothing when this share of the work is done.
const SLACK: f64 = 20.0;
const SLACK_UNTIL: f64 = 0.75;
/// Two searches run side by side, and after each round both go on from the best of each. The number of
/// threads plays no part in the result.
const ROUNDS: u32 = 8;
/// While leaders are long, almost any change gains. One that gives up an inside label of the solver's must
/// gain this much more, in the first two rounds.
const RELUCTANCE: f64 = 30.0;
/// A label is in a heap if this many anchors are within so many ems of its own. It can hardly move by itself.
const HEAP: (usize, f64) = (24, 3.0);
const TRIES_FOR_ROW: usize = 50;
const BURSTS_FOR_HEAP: usize = 12;

/// After a plan, the share of the steps that is spent where that counts for nothing, and where it counts in full.
const AFTER_PLAN: (f64, f64) = (0.85, 0.3);

/// `effort` is the share of the usual budget.
pub(super) fn search<'a>(
    arrangement: Arrangement<'a>,
    offers: &'a [Offer],
    scouted: &'a Scouted,
    effort: f64,
) -> Proposer<'a> {
    let (costs, instance) = (arrangement.costs, arrangement.costs.instance);
    let mut best = Proposer::new(arrangement, offers, scouted);
    let leaders = led(&best).len().min(MOST_LEADERS) as f64;
    if leaders == 0.0 {
        return best;
    }
    let richness = if instance.ground.is_none_or(Ground::is_plain) { 1.0 } else { ON_ARTWORK };
    // A row of anchors is set as a whole, in few moves.
    let share = effort * (1.0 - 0.55 * costs.share_in_rows());
    let plans_share = costs.tether.plans_share();
    let share = share * plans_share.map_or(1.0, |it| AFTER_PLAN.0 + (AFTER_PLAN.1 - AFTER_PLAN.0) * it);
    let budget =
        share * richness * instance.rules.effort * (STEPS.0 * leaders.min(FEW) + STEPS.1 * (leaders - FEW).max(0.0));
    let crowds = costs.sites.iter().map(|site| best.crowd(site.point, HEAP.1 * instance.em, 4 * HEAP.0)).collect();
    let schedule = Schedule { budget, crowds };
    for round in 0..ROUNDS {
        let run = |number: u32| {
            let mut proposer = best.clone();
            proposer.rng = Rng::with_seed(u64::from(2 * round + number));
            proposer.arrangement.reluctance = if round < 2 { RELUCTANCE } else { 0.0 };
            if round == 0 && plans_share.is_none() {
                schedule.open(&mut proposer);
            }
            schedule.wander(&mut proposer, f64::from(round + 2) / f64::from(ROUNDS + 1));
            proposer
        };
        let (first, second) = rayon::join(|| run(0), || run(1));
        let (better, worse) =
            if second.arrangement.total < first.arrangement.total { (second, first) } else { (first, second) };
        best = better;
        best.adopt(&worse.arrangement);
        (instance.progress)(f64::from(round + 1) / f64::from(ROUNDS));
    }
    schedule.close(&mut best);
    best
}

fn led(proposer: &Proposer) -> Vec<usize> {
    proposer.arrangement.sites().filter(|&site| !proposer.arrangement.get(site).label.is_inside()).collect()
}

struct Schedule {
    budget: f64,
    /// How many anchors are around each.
    crowds: Vec<usize>,
}

impl Schedule {
    fn steps(&self, share: f64) -> u64 {
        (share * self.budget) as u64
    }

    fn is_in_heap(&self, site: usize) -> bool {
        self.crowds[site] >= HEAP.0
    }

    /// The solver's leaders run all the way to the margins, and are in each other's way. This shortens them:
    /// heaps first, then whole sides and rows, then each label from the loneliest on, then the clusters that are left.
    fn open(&self, proposer: &mut Proposer) {
        let (mut sites, start, until) = (led(proposer), proposer.arrangement.labels(), self.steps(OPENING));
        sites.sort_by_key(|&site| self.crowds[site]);
        let has_time = |proposer: &Proposer| proposer.arrangement.steps < until;
        let is_waiting = |proposer: &Proposer, site: usize| {
            has_time(proposer) && proposer.arrangement.get(site).label == start[site]
        };
        let (loose, heaped) = sites.split_at(sites.partition_point(|&site| !self.is_in_heap(site)));
        for &site in heaped.iter().rev() {
            let done = proposer.arrangement.steps;
            _ = is_waiting(proposer, site) && proposer.burst(site, BURSTS_FOR_HEAP, done + (until - done) / 2);
        }
        let tries = if proposer.arrangement.costs.instance.mode == Mode::Margins {
            12
        } else {
            3 * usize::from(heaped.is_empty())
        };
        for side in Side::ALL.into_iter().cycle().take(4 * tries) {
            let members = proposer.all_on(side);
            _ = has_time(proposer) && proposer.stack(side, members);
        }
        for _ in 0..4 * tries {
            let site = proposer.pick(&sites);
            _ = has_time(proposer) && proposer.part(site);
        }
        for row in
            proposer.arrangement.costs.rows.iter().cycle().take(TRIES_FOR_ROW * proposer.arrangement.costs.rows.len())
        {
            _ = has_time(proposer) && proposer.set_row(row);
        }
        for &site in loose {
            let is_set = proposer.arrangement.costs.row_of(site).is_some() && !is_waiting(proposer, site);
            _ = has_time(proposer) && !is_set && proposer.resettle(site);
        }
        for &site in loose.iter().rev() {
            _ = is_waiting(proposer, site) && proposer.burst(site, 4, until);
        }
    }

    /// Of a few labels, the one in most trouble.
    fn troubled(&self, proposer: &mut Proposer, sites: &[usize]) -> usize {
        let mut site = proposer.pick(sites);
        while proposer.chance(0.75) {
            let other = proposer.pick(sites);
            site =
                if !self.is_in_heap(other) && proposer.trouble(other) > proposer.trouble(site) { other } else { site };
        }
        site
    }

    /// Tries proposals at random until this share of the work is done.
    fn wander(&self, proposer: &mut Proposer, share: f64) {
        let mut sites = Vec::new();
        for turn in 0.. {
            if turn % (16 + proposer.offers.len() / 8) == 0 {
                sites = led(proposer);
            }
            proposer.arrangement.steps += 10;
            if proposer.arrangement.steps >= self.steps(share) || sites.is_empty() {
                return;
            }
            let site = self.troubled(proposer, &sites);
            if self.is_in_heap(site) && proposer.chance(0.9) {
                continue;
            }
            let heat = (1.0 - proposer.arrangement.steps as f64 / (SLACK_UNTIL * self.budget)).max(0.0);
            let slack = SLACK * heat * proposer.rng.f64().powi(2);
            proposer.allow(slack);
            proposer.propose(site);
        }
    }

    /// A label whose way has come free since its last turn takes it.
    fn close(&self, proposer: &mut Proposer) {
        let until = proposer.arrangement.steps + self.steps(0.3);
        proposer.allow(0.0);
        for site in led(proposer) {
            let is_free = !self.is_in_heap(site) && proposer.arrangement.costs.row_of(site).is_none();
            _ = is_free && proposer.arrangement.steps < until && proposer.resettle(site);
        }
    }
}
