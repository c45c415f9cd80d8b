//! A unit's places, cheapest first. They are made and priced only as far as anyone looks.

use std::rc::Rc;

use kurbo::Line;

use super::berth::Berth;
use super::board::{Blocker, Board};
use super::cost::FORBIDDEN;
use super::place::Place;
use super::rings::{Edges, Ring};
use super::units::Unit;
use crate::layout::candidates::Offer;
use crate::layout::model::Side;
use crate::layout::taste::TASTE;

/// No label goes further than so many times the figure's size.
const FURTHEST: f64 = 3.0;

#[derive(Clone)]
enum Source {
    Berth(Berth),
    Whole(Rc<Place>),
}

#[derive(Clone)]
struct Entry {
    source: Source,
    /// The menu is in this order.
    least: f64,
    /// Its own cost, once that is known.
    cost: Option<f64>,
    /// What the canvas would cost if it alone stood out.
    growth: f64,
    /// Who was in its way when it was last tried. That rules most places out again with no geometry.
    blockers: [Blocker; 3],
}

#[derive(Default)]
pub(super) struct Menu {
    entries: Vec<Entry>,
    /// The first ring that is not in yet. `None` before the first look.
    ring: Option<Ring>,
}

/// What a unit goes by when it chooses.
#[derive(Clone, Copy)]
pub(super) struct Wish<'t> {
    /// Only what costs less is of interest.
    pub limit: f64,
    /// The price of being in each other unit's way.
    pub clash: &'t dyn Fn(usize) -> f64,
    pub growth_share: f64,
    pub takes_boxes: bool,
}

impl Wish<'_> {
    /// For a place that is in nobody's way.
    pub fn free(limit: f64) -> Self {
        Self { limit, clash: &|_| FORBIDDEN, growth_share: TASTE.canvas.planned_share, takes_boxes: true }
    }
}

/// What all menus are made from.
#[derive(Clone, Copy)]
pub(super) struct Supply<'a> {
    pub offers: &'a [Offer],
    pub edges: Edges,
}

impl Menu {
    /// About the least that the unit can cost.
    pub fn least(&self) -> f64 {
        self.entries.first().map_or(0.0, |entry| entry.least)
    }

    /// The cheapest place on these terms, with what it costs on them.
    pub fn best(&mut self, board: &Board, unit: &Unit, supply: Supply, wish: &Wish) -> Option<(Rc<Place>, f64)> {
        let (mut best, mut limit) = (None, wish.limit.min(FORBIDDEN));
        let (mut at, mut settled) = (0, 0);
        while board.has_time() {
            if at == settled {
                settled = self.extend(board, unit, supply, at, limit);
            }
            let Some(entry) = self.entries[..settled].get_mut(at).filter(|entry| entry.least < limit) else { break };
            if let Some(found) = entry.under(board, unit, wish, limit) {
                (limit, best) = (found.1, Some(found));
            }
            at += 1;
        }
        board.spend(at / 4);
        best
    }

    /// Adds rings until an entry past `at` has its final place in the order, or none could be under `limit`. Returns
    /// how many have.
    fn extend(&mut self, board: &Board, unit: &Unit, supply: Supply, at: usize, limit: f64) -> usize {
        let costs = board.costs;
        let by_least = |a: &Entry, b: &Entry| a.least.total_cmp(&b.least);
        let mut ring = self.ring.unwrap_or_else(|| {
            let places = unit.whole_places(costs, supply.offers);
            board.spend(places.iter().map(|place| 10 * place.pieces.len()).sum());
            let entry =
                |place: Place| Entry::new(place.cost, costs.growth(place.body()), Source::Whole(Rc::new(place)));
            self.entries.extend(places.into_iter().map(entry));
            self.entries.sort_by(by_least);
            Ring::default()
        });
        let extent = costs.space.core.size().max_side() + costs.instance.sites.len() as f64 * costs.em;
        let last = Ring::default().least(costs, unit)
            + unit.sites().len() as f64 * costs.length((FURTHEST * extent).min(costs.instance.longest_leader()));
        let has_berths = Side::ALL.iter().any(|&side| unit.may_go(costs, side));
        loop {
            self.ring = Some(ring);
            let least = ring.least(costs, unit);
            if !has_berths || least > last {
                return self.entries.len();
            }
            let settled = at + self.entries[at..].partition_point(|entry| entry.least <= least);
            if settled > at || least >= limit || !board.has_time() {
                return settled;
            }
            let berths = ring.berths(costs, unit, supply.edges);
            board.spend(berths.len() * (2 + unit.sites().len()));
            let entry = |berth: Berth| {
                let own = unit.least_at(costs, &berth)?;
                let growth = costs.growth(berth.rect(unit.extent(berth.form, costs.instance)));
                Some(Entry::new(own.max(least), growth, Source::Berth(berth)))
            };
            self.entries.extend(berths.into_iter().filter_map(entry));
            self.entries[at..].sort_by(by_least);
            ring = ring.next();
        }
    }
}

impl Entry {
    fn new(least: f64, growth: f64, source: Source) -> Self {
        let cost = matches!(source, Source::Whole(_)).then_some(least);
        Self { source, least, cost, growth, blockers: Default::default() }
    }

    /// The place and what it costs on these terms, if that is under `limit`.
    #[inline]
    fn under(&mut self, board: &Board, unit: &Unit, wish: &Wish, limit: f64) -> Option<(Rc<Place>, f64)> {
        let (costs, number, growth) = (board.costs, unit.number(), wish.growth_share * self.growth);
        let room = limit - growth - self.cost.unwrap_or(self.least);
        let known = self.blockers.iter().filter(|&&it| board.still_stands(it)).map(|it| (wish.clash)(it.unit()));
        if known.sum::<f64>() >= room {
            return None;
        }
        self.blockers = Default::default();
        let mut slots = self.blockers.iter_mut();
        let mut note = |blocker: Blocker| {
            if let Some(slot) = slots.next() {
                *slot = blocker;
            }
            (wish.clash)(blocker.unit())
        };
        let is_possible = match &self.source {
            Source::Whole(place) => board.quote(number, place, room, &mut note).is_some(),
            Source::Berth(berth) => {
                let extent = unit.extent(berth.form, costs.instance);
                let leader = berth.leader(extent, costs.em);
                let leader = if matches!(unit, Unit::Label(_)) { leader } else { Line::new(leader.p1, leader.p1) };
                board.may_be_under(
                    number,
                    costs.instance.sites[number].footprint(berth.form, berth.rect(extent)).core(),
                    leader,
                    room,
                    &mut note,
                )
            }
        };
        if !is_possible {
            return None;
        }
        let mut place = match &self.source {
            Source::Whole(place) if place.is_inside() && !wish.takes_boxes => return None,
            Source::Whole(place) => place.clone(),
            Source::Berth(berth) => {
                board.spend(3 * unit.sites().len());
                let Some(place) = unit.sketch(costs, berth) else {
                    self.cost = Some(FORBIDDEN);
                    return None;
                };
                Rc::new(place)
            }
        };
        let own = *self.cost.get_or_insert_with(|| {
            board.spend(board.pricing_steps() * place.pieces.len());
            unit.price(costs, &place).unwrap_or(FORBIDDEN)
        });
        if let Some(fresh) = Rc::get_mut(&mut place) {
            fresh.cost = own;
        }

        let among_others = board.quote(number, &place, limit - own - growth, |blocker| (wish.clash)(blocker.unit()))?;
        Some((place, own + growth + among_others))
    }
}
