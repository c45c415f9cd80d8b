//! Tries a change to the picture, and keeps it if it lowers the cost.

use kurbo::Rect;

use super::cost::FORBIDDEN;
use super::draft::{Drafter, Drawn, Margin};
use crate::layout::candidates::{Candidate, Offer};
use crate::layout::geometry::{boxes_meet, segment_enters};
use crate::layout::place::Side;

/// A change must gain this much, so that noise moves nothing.
const LEAST_GAIN: f64 = 0.15;
/// Steps that one full look at a pair, and at a label alone, count for; a look at bounds is one.
const PAIR_STEPS: u64 = 70;
const SEAT_STEPS: u64 = 250;
const STEPS: f64 = 11_000_000.0;

/// The labels that one label is too near to, and what each costs.
type Pairs = Vec<(usize, f64)>;

pub(super) struct Picture<'a> {
    pub drafter: &'a Drafter<'a>,
    pub offers: &'a [Offer],
    pub margins: [Margin; 4],
    pub drawn: Vec<Drawn>,
    pub steps: u64,
    bounds: Vec<Rect>,
    /// Each label's cost by itself.
    alone: Vec<f64>,
    /// Each label's costly pairs.
    pairs: Vec<Pairs>,
    /// Where in the change under trial each site is.
    changed_at: Vec<Option<usize>>,
}

struct Change {
    site: usize,
    drawn: Drawn,
    alone: f64,
}

impl<'a> Picture<'a> {
    pub fn new(
        drafter: &'a Drafter<'a>,
        offers: &'a [Offer],
        margins: [Margin; 4],
        drawn: Vec<Drawn>,
        mut alone: Vec<f64>,
    ) -> Self {
        for seat in margins.iter().flat_map(|margin| &margin.seats) {
            alone[seat.site] = drafter.seat_cost(seat, &drawn[seat.site]);
        }
        let (count, bounds) = (drawn.len(), drawn.iter().map(|drawn| drawn.bounds).collect::<Vec<_>>());
        let mut pairs = vec![Vec::new(); count];
        for a in 0..count {
            for b in (0..a).filter(|&b| boxes_meet(bounds[a], bounds[b])) {
                let cost = drafter.pair_cost((a, &drawn[a]), (b, &drawn[b]));
                if cost > 0.0 {
                    pairs[a].push((b, cost));
                    pairs[b].push((a, cost));
                }
            }
        }
        Self { drafter, offers, margins, drawn, steps: 0, bounds, alone, pairs, changed_at: vec![None; count] }
    }

    pub fn is_spent(&self) -> bool {
        self.steps as f64 > STEPS * self.drafter.field.scene.rules.effort
    }

    /// All that a label costs.
    pub fn cost_of(&self, site: usize) -> f64 {
        self.alone[site] + self.pairs[site].iter().map(|pair| pair.1).sum::<f64>()
    }

    /// Tries these margins in place of the present ones. Inside labels that a moved leader runs
    /// into take another of their positions where they can.
    pub fn attempt(&mut self, proposal: Vec<(Side, Margin)>) -> bool {
        self.attempt_with(proposal, None, -LEAST_GAIN)
    }

    /// As [`Picture::attempt`], but the cost may rise by `allowance`, and a site that the margins no
    /// longer seat moves to a candidate inside.
    pub fn attempt_with(
        &mut self,
        proposal: Vec<(Side, Margin)>,
        moved_inside: Option<(usize, &Candidate)>,
        mut allowance: f64,
    ) -> bool {
        if self.is_spent() && moved_inside.is_none() {
            return false;
        }
        let drafter = self.drafter;
        let mut changes: Vec<Change> =
            moved_inside.and_then(|(site, candidate)| self.inside(site, candidate)).into_iter().collect();

        for (side, margin) in &proposal {
            let old = &self.margins[*side as usize];
            allowance += drafter.margin_cost(*side, old) - drafter.margin_cost(*side, margin);
            let same_lines = old.knee == margin.knee && old.gutter == margin.gutter;
            self.steps += 40 * margin.seats.len() as u64;
            for (at, seat) in margin.seats.iter().enumerate() {
                let mut nearby = old.seats.iter().skip(at.saturating_sub(1)).take(3);
                let key = |seat: &super::draft::Seat| (seat.site, seat.along, seat.tip, seat.route);
                if !(same_lines && nearby.any(|old| key(old) == key(seat))) {
                    let drawn = drafter.draw(seat, margin);
                    changes.push(Change { site: seat.site, alone: drafter.seat_cost(seat, &drawn), drawn });
                    self.steps += SEAT_STEPS;
                    if changes[changes.len() - 1].alone >= FORBIDDEN {
                        return false;
                    }
                }
            }
        }
        changes.iter().enumerate().for_each(|(at, change)| self.changed_at[change.site] = Some(at));
        let pairs = self.weigh(&mut changes, allowance);
        changes.iter().for_each(|change| self.changed_at[change.site] = None);
        let Some(pairs) = pairs else { return false };
        proposal.into_iter().for_each(|(side, margin)| self.margins[side as usize] = margin);
        self.commit(changes, pairs);
        true
    }

    fn inside(&self, site: usize, candidate: &Candidate) -> Option<Change> {
        let drawn = Drawn::inside(self.drafter.field.scene, site, *candidate.spot()?);
        Some(Change { site, drawn, alone: candidate.cost })
    }

    /// The costly pairs that the changes make, if the cost rises by less than `allowance`.
    fn weigh(&mut self, changes: &mut Vec<Change>, allowance: f64) -> Option<Vec<(usize, usize, f64)>> {
        let saved = |picture: &Self, change: &Change| {
            let share = |other: usize| if picture.changed_at[other].is_some() { 0.5 } else { 1.0 };
            picture.alone[change.site]
                + picture.pairs[change.site].iter().map(|&(other, cost)| cost * share(other)).sum::<f64>()
        };
        let mut left = allowance + changes.iter().map(|change| saved(self, change) - change.alone).sum::<f64>();
        let (mut pairs, mut evicted) = (Vec::new(), Vec::new());
        for at in 0..changes.len() {
            let Change { site, drawn, .. } = &changes[at];
            self.steps += self.bounds.len() as u64;
            let standing = (0..self.bounds.len())
                .filter(|&other| boxes_meet(drawn.bounds, self.bounds[other]) && self.changed_at[other].is_none());
            let earlier = changes[..at].iter().filter(|other| boxes_meet(drawn.bounds, other.drawn.bounds));
            for (other, theirs) in
                earlier.map(|other| (other.site, &other.drawn)).chain(standing.map(|other| (other, &self.drawn[other])))
            {
                self.steps += PAIR_STEPS;
                let in_the_way = theirs
                    .spot
                    .is_some_and(|spot| drawn.segments().any(|line| segment_enters(line, spot.against_lines(), 0.0)));
                if in_the_way && self.changed_at[other].is_none() && self.offers[other].open.len() > 2 {
                    evicted.extend((!evicted.contains(&other)).then_some(other));
                    continue;
                }
                let cost = self.drafter.pair_cost((*site, drawn), (other, theirs));
                left -= cost;
                if left <= 0.0 || cost >= FORBIDDEN {
                    return None;
                }
                pairs.extend((cost > 0.0).then_some((*site, other, cost)));
            }
        }
        for site in evicted {
            // Its pairs with the changed labels are counted anew, with whichever box it takes.
            pairs.retain(|&(a, b, cost)| {
                left += if a == site || b == site { cost } else { 0.0 };
                a != site && b != site
            });
            let standing = self.pairs[site].iter().filter(|pair| self.changed_at[pair.0].is_none());
            left += self.alone[site] + standing.map(|pair| pair.1).sum::<f64>();
            let (change, its_pairs, cost) = self.rehouse(site, changes, left)?;
            left -= cost;
            pairs.extend(its_pairs.into_iter().map(|(other, cost)| (site, other, cost)));
            self.changed_at[site] = Some(changes.len());
            changes.push(change);
        }
        (left > 0.0).then_some(pairs)
    }

    /// The cheapest of an inside label's boxes that costs less than `most`, with its pairs and its cost.
    fn rehouse(&mut self, site: usize, changes: &[Change], mut most: f64) -> Option<(Change, Pairs, f64)> {
        let mut best = None;
        'boxes: for candidate in &self.offers[site].open {
            let Some(change) = self.inside(site, candidate) else { continue };
            let (mut cost, mut pairs) = (change.alone, Vec::new());
            self.steps += self.bounds.len() as u64;
            let standing = (0..self.bounds.len()).filter(|&other| {
                boxes_meet(change.drawn.bounds, self.bounds[other]) && self.changed_at[other].is_none() && other != site
            });
            for (other, theirs) in changes
                .iter()
                .map(|other| (other.site, &other.drawn))
                .chain(standing.map(|other| (other, &self.drawn[other])))
            {
                self.steps += PAIR_STEPS;
                let pair = self.drafter.pair_cost((site, &change.drawn), (other, theirs));
                cost += pair;
                if cost >= most.min(FORBIDDEN) {
                    continue 'boxes;
                }
                pairs.extend((pair > 0.0).then_some((other, pair)));
            }
            most = cost;
            best = Some((change, pairs, cost));
        }
        best
    }

    fn commit(&mut self, changes: Vec<Change>, pairs: Vec<(usize, usize, f64)>) {
        for Change { site, drawn, alone } in changes {
            for (other, _) in std::mem::take(&mut self.pairs[site]) {
                self.pairs[other].retain(|pair| pair.0 != site);
            }
            (self.drawn[site], self.bounds[site], self.alone[site]) = (drawn, drawn.bounds, alone);
        }
        for (a, b, cost) in pairs {
            self.pairs[a].push((b, cost));
            self.pairs[b].push((a, cost));
        }
    }
}
