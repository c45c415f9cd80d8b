//! Which places of each label rule out which places of the others.

use std::array::from_fn;

use rayon::prelude::*;

use super::batch::{BATCH, Batch};
use super::places::Place;
use crate::layout::arrange::cost::Costs;

/// For each label, its rivals.
pub(super) struct Clashes(Vec<Vec<Rival>>);

/// Another label, and what its places rule out of one's own.
pub(super) struct Rival {
    pub site: usize,
    squares: Vec<Square>,
    /// Where each of the rival's batches begins among them.
    starts: Vec<usize>,
}

/// What one of the rival's batches rules out of one of the label's own. None is empty.
#[derive(Clone, Copy)]
pub(super) struct Square {
    theirs: u8,
    pub own: u8,
    /// For each of the rival's places, a bit for each of the label's.
    pub rows: [u8; BATCH],
}

impl Clashes {
    pub fn among(costs: &Costs, places: &[Vec<Place>]) -> Self {
        let batched: Vec<Vec<Batch>> =
            places.par_iter().map(|places| places.chunks(BATCH).map(|some| Batch::of(costs, some)).collect()).collect();
        let pairs: Vec<(usize, usize)> = (0..places.len()).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        let both_ways = |&(a, b): &(usize, usize)| {
            let squares = Some(squares(&batched[a], &batched[b])).filter(|squares| !squares.is_empty())?;
            let turned = squares.iter().map(Square::turned).collect();
            Some([(a, Rival::new(b, batched[b].len(), turned)), (b, Rival::new(a, batched[a].len(), squares))])
        };
        let mut rivals: Vec<Vec<Rival>> = places.iter().map(|_| Vec::new()).collect();
        for (site, rival) in pairs.par_iter().filter_map(both_ways).collect::<Vec<_>>().into_iter().flatten() {
            rivals[site].push(rival);
        }
        Self(rivals)
    }

    pub fn rivals(&self, site: usize) -> &[Rival] {
        &self.0[site]
    }
}

impl Rival {
    fn new(site: usize, batches: usize, mut squares: Vec<Square>) -> Self {
        squares.sort_by_key(|square| square.theirs);
        let start = |batch: usize| squares.partition_point(|square| usize::from(square.theirs) < batch);
        Self { site, starts: (0..=batches).map(start).collect(), squares }
    }

    #[inline]
    pub fn squares(&self, batch: usize) -> &[Square] {
        &self.squares[self.starts[batch]..self.starts[batch + 1]]
    }

    /// The label's places that the rival rules out by standing at this one of its own.
    pub fn rules_out(&self, place: usize) -> impl Iterator<Item = usize> {
        self.squares(place / BATCH).iter().flat_map(move |square| {
            let set = (0..BATCH).filter(move |bit| square.rows[place % BATCH] >> bit & 1 == 1);
            set.map(|bit| usize::from(square.own) * BATCH + bit)
        })
    }
}

impl Square {
    /// As the rival sees it.
    fn turned(&self) -> Self {
        let rows = u64::from_le_bytes(self.rows);
        // The product gathers the lowest bit of each byte in the highest byte.
        let column =
            |bit: usize| ((rows >> bit & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        Self { theirs: self.own, own: self.theirs, rows: from_fn(column) }
    }
}

fn squares(theirs: &[Batch], own: &[Batch]) -> Vec<Square> {
    let mut squares = Vec::new();
    for (row, first) in theirs.iter().enumerate() {
        for (column, second) in own.iter().enumerate().filter(|(_, second)| first.is_near(second)) {
            let rows = second.ruled_out_by(first);
            squares.extend((rows != [0; BATCH]).then_some(Square { theirs: row as u8, own: column as u8, rows }));
        }
    }
    squares
}
