//! Lets all labels make up their minds together, by mean-field annealing.
//!
//! A label has odds of standing at each of its places. They are `exp(-cost / heat)`, times the chance that no rival
//! rules the place out, raised to a power of caution. In turn, each label reckons its odds anew from the others'.
//! Round by round the heat falls and the caution grows, until the odds are all but certain. Odds change smoothly with
//! the figure, so an edit fades out within a few labels, where a search would take another path altogether.

use std::array::from_fn;

use super::batch::BATCH;
use super::clashes::{Clashes, Rival};
use super::places::Place;

const ROUNDS: u32 = 20;
/// Each in the first round, and in the last.
const HEAT: (f64, f64) = (9.0, 3.5);
const CAUTION: (f64, f64) = (0.7, 2.5);
/// What a place costs more for a rival that is certain to rule it out. It is finite, since every place may be.
pub(super) const CLASH: f64 = 100.0;
/// Odds count in whole shares of this, and so many are taken off each. That leaves most places none, and no work.
const CERTAIN: f64 = 60_000.0;
const NEGLIGIBLE: f64 = 60.0;

type Lanes = [u16; BATCH];

/// For each row of a square, all bits set in the lanes that it rules out.
static LANES_OF: [Lanes; 256] = {
    let (mut all, mut at) = ([[0; BATCH]; 256], 0);
    while at < 256 * BATCH {
        all[at / BATCH][at % BATCH] = (((at / BATCH) >> (at % BATCH)) as u16 & 1).wrapping_neg();
        at += 1;
    }
    all
};

struct Odds {
    /// The batches that have any, with each place's share in all lanes.
    batches: Vec<(usize, [Lanes; BATCH])>,
    total: u16,
    likeliest: usize,
}

/// Each label's place. A few may still clash.
pub(super) fn likeliest(places: &[Vec<Place>], clashes: &Clashes) -> Vec<usize> {
    let alone = |places: &Vec<Place>| Odds::from_logs(places.iter().map(|place| -place.cost / HEAT.0).collect());
    let mut odds: Vec<Odds> = places.iter().map(alone).collect();
    for round in 0..ROUNDS {
        let done = f64::from(round) / f64::from(ROUNDS - 1);
        let (heat, caution) = (HEAT.0 * (HEAT.1 / HEAT.0).powf(done), CAUTION.0 + (CAUTION.1 - CAUTION.0) * done);
        let least = (-CLASH / (heat * caution)).exp();
        for (site, places) in places.iter().enumerate() {
            let free = chances_of_being_free(places.len(), clashes.rivals(site), &odds, least);
            let log = |(place, free): (&Place, &f64)| caution * free.max(f64::MIN_POSITIVE).ln() - place.cost / heat;
            odds[site] = Odds::from_logs(places.iter().zip(free.as_flattened()).map(log).collect());
        }
    }
    odds.iter().map(|odds| odds.likeliest).collect()
}

/// For each of `count` places, in batches. No one rival leaves it a chance under `least`.
fn chances_of_being_free(count: usize, rivals: &[Rival], odds: &[Odds], least: f64) -> Vec<[f64; BATCH]> {
    let mut free = vec![[1.0; BATCH]; count.div_ceil(BATCH)];
    let mut taken = vec![[0; BATCH]; free.len()];
    for rival in rivals {
        let theirs = &odds[rival.site];
        for (batch, shares) in &theirs.batches {
            for square in rival.squares(*batch) {
                let mut sums: Lanes = taken[usize::from(square.own)];
                for (&row, share) in square.rows.iter().zip(shares) {
                    let lanes = &LANES_OF[usize::from(row)];
                    sums = from_fn(|lane| sums[lane] + (lanes[lane] & share[lane]));
                }
                taken[usize::from(square.own)] = sums;
            }
        }
        let per_share = 1.0 / f64::from(theirs.total);
        for (free, taken) in free.iter_mut().zip(&mut taken).filter(|(_, taken)| **taken != [0; BATCH]) {
            let taken = std::mem::take(taken);
            *free = from_fn(|lane| free[lane] * (f64::from(theirs.total - taken[lane]) * per_share).max(least));
        }
    }
    free
}

impl Odds {
    /// From their logarithms, but for a constant.
    fn from_logs(mut odds: Vec<f64>) -> Self {
        let likeliest = (0..odds.len()).max_by(|&a, &b| odds[a].total_cmp(&odds[b])).unwrap_or(0);
        let (most, negligible) = (odds[likeliest], (NEGLIGIBLE / CERTAIN).ln());
        odds.iter_mut().for_each(|it| *it = if *it - most < negligible { 0.0 } else { (*it - most).exp() });
        let scale = CERTAIN / odds.iter().sum::<f64>();
        let shares = |odds: &[f64]| from_fn(|at| odds.get(at).map_or(0, |odds| (odds * scale - NEGLIGIBLE) as u16));
        let batches =
            odds.chunks(BATCH).map(shares).enumerate().filter(|(_, shares): &(_, Lanes)| *shares != [0; BATCH]);
        let batches: Vec<_> = batches.map(|(batch, shares)| (batch, shares.map(|share| [share; BATCH]))).collect();
        let total = batches.iter().flat_map(|batch| batch.1).map(|share| share[0]).sum();
        Self { batches, total, likeliest }
    }
}
