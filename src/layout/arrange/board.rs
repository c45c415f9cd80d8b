//! The labels as they stand, and a change under trial, which is kept if it lowers the cost and undone otherwise.
//!
//! A unit goes by the number of its first site.

use std::cell::Cell;
use std::rc::Rc;

use kurbo::{Line, Rect};
use rustc_hash::FxHashSet;

use super::berth::Berth;
use super::cost::{Costs, FORBIDDEN, Step};
use super::place::{Outline, Piece, Place};
use super::units::Unit;
use crate::layout::geometry::{Bands, boxes_meet};
use crate::layout::model::{Arranged, Side};
use crate::layout::taste::TASTE;

/// How many ems around the page the index tells labels apart.
const INDEXED_MARGIN: f64 = 12.0;

#[derive(Clone)]
struct Standing {
    place: Rc<Place>,
    step: Option<Step>,
    serial: u32,
}

/// A unit as it stood once. While it stands so, whatever was in its way still is.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Blocker {
    unit: u32,
    serial: u32,
}

impl Blocker {
    pub fn unit(self) -> usize {
        self.unit as usize
    }
}

pub(super) struct Board<'a> {
    pub costs: &'a Costs<'a>,
    /// The work done so far. It is counted, not timed, so that the result is the same on every machine.
    work: Cell<u64>,
    /// The work at which the present stage ends.
    until: u64,
    standing: Vec<Option<Standing>>,
    /// Each site's piece, with its unit.
    pieces: Vec<Option<(usize, Piece)>>,
    outlines: Vec<Outline>,
    index: Bands,
    serial: u32,
    /// The stacks that have been tried: their units' serials, and the side.
    tried: FxHashSet<Vec<u32>>,
    /// In a trial, how each unit that it has moved stood before.
    trial: Option<Vec<(usize, Option<Standing>)>>,
}

impl<'a> Board<'a> {
    pub fn new(costs: &'a Costs<'a>) -> Self {
        let count = costs.instance.sites.len();
        Self {
            costs,
            work: Cell::new(0),
            until: 0,
            standing: vec![None; count],
            pieces: vec![None; count],
            outlines: vec![Outline::new(0, Rect::ZERO, Line::new((0.0, 0.0), (0.0, 0.0))); count],
            index: Bands::new(costs.instance.page.inset(INDEXED_MARGIN * costs.em), count),
            serial: 0,
            tried: Default::default(),
            trial: None,
        }
    }

    /// Begins a stage that may take so many steps at the usual effort.
    pub fn allow(&mut self, steps: f64) {
        self.until = self.work() + (steps * self.costs.instance.rules.effort) as u64;
    }

    #[inline]
    pub fn has_time(&self) -> bool {
        self.work() < self.until
    }

    pub fn work(&self) -> u64 {
        self.work.get()
    }

    #[inline]
    pub fn spend(&self, steps: usize) {
        self.work.set(self.work.get() + steps as u64);
    }

    pub fn place(&self, unit: usize) -> Option<&Rc<Place>> {
        self.standing[unit].as_ref().map(|standing| &standing.place)
    }

    /// The units that stand.
    pub fn units(&self) -> impl Iterator<Item = (usize, &Rc<Place>)> {
        (0..self.standing.len()).filter_map(|unit| Some((unit, self.place(unit)?)))
    }

    #[inline]
    pub fn still_stands(&self, blocker: Blocker) -> bool {
        self.standing[blocker.unit()].as_ref().is_some_and(|standing| standing.serial == blocker.serial)
    }

    /// The pieces that have their box, leader or anchor about the rectangle, each with its unit.
    #[inline]
    pub fn near(&self, rect: Rect) -> impl Iterator<Item = &(usize, Piece)> {
        self.spend(2 + self.pieces.len() / 400);
        self.index
            .near(rect)
            .filter_map(|site| self.pieces[site].as_ref())
            .filter(move |it| boxes_meet(rect, it.1.bounds))
    }

    /// What pricing one label counts for: the more anchors and edges there are, the more its leader passes.
    pub fn pricing_steps(&self) -> usize {
        10 + self.pieces.len() / 50 + self.costs.space.leader_obstacles.edges().len() / 8
    }

    /// The unit at a berth, unless it breaks a rule there by itself.
    pub fn priced(&self, unit: &Unit, berth: &Berth) -> Option<Place> {
        self.spend(self.pricing_steps() * unit.sites().len());
        unit.at(self.costs, berth)
    }

    /// The other units among `those` that would clash with this one here.
    pub fn in_the_way(&self, unit: usize, place: &Place, those: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut blockers = Vec::new();
        for piece in &place.pieces {
            for (other, theirs) in self.near(piece.bounds.inset(self.costs.em)).filter(|it| it.0 != unit && those(it.0))
            {
                self.spend(1);
                blockers.extend((self.costs.pair(piece, theirs) >= FORBIDDEN).then_some(*other));
            }
        }
        blockers.sort_unstable();
        blockers.dedup();
        blockers
    }

    /// What the place costs with each piece of another unit that is near it.
    #[inline]
    fn pairs<'s>(&'s self, unit: usize, place: &'s Place) -> impl Iterator<Item = (usize, f64)> + 's {
        place.pieces.iter().flat_map(move |piece| {
            let near = self.near(piece.bounds.inset(TASTE.pair.reach * self.costs.em));
            near.filter(move |other| other.0 != unit).map(move |(other, theirs)| {
                self.spend(1);
                (*other, self.costs.pair(piece, theirs))
            })
        })
    }

    /// What the unit would cost here among the others, if that is under `limit`. `clash` prices each unit in its way, once.
    #[inline]
    pub fn quote(&self, unit: usize, place: &Place, limit: f64, mut clash: impl FnMut(Blocker) -> f64) -> Option<f64> {
        let (mut sum, mut blockers) = (0.0, Vec::new());
        self.pairs(unit, place).try_for_each(|(other, cost)| {
            if cost < FORBIDDEN {
                sum += cost;
            } else if !blockers.contains(&other) {
                sum += clash(self.blocker(other));
                if sum < limit {
                    blockers.push(other);
                }
            }
            (sum < limit).then_some(())
        })?;
        (sum < limit).then_some(sum)
    }

    /// A quick test before a quote: whether the plainest clashes of a box and a leader come to less than `limit`.
    #[inline]
    pub fn may_be_under(
        &self,
        unit: usize,
        rect: Rect,
        leader: Line,
        limit: f64,
        clash: &mut impl FnMut(Blocker) -> f64,
    ) -> bool {
        let (mut sum, mut last, mut steps) = (0.0, unit, 2 + self.pieces.len() / 400);
        let own = Outline::new(unit, rect.inset(0.05 * self.costs.em), leader);
        for site in self.index.near(rect.union_pt(leader.p0)) {
            let theirs = &self.outlines[site];
            steps += 1;
            if own.meets(theirs) && theirs.unit != unit && theirs.unit != last && self.pieces[site].is_some() {
                last = theirs.unit;
                sum += clash(self.blocker(last));
                if sum >= limit {
                    break;
                }
            }
        }
        self.spend(1 + steps / 6);
        sum < limit
    }

    /// When the unit took its place, counted in all units' moves.
    pub fn last_move(&self, unit: usize) -> u32 {
        self.blocker(unit).serial
    }

    fn blocker(&self, unit: usize) -> Blocker {
        Blocker { unit: unit as u32, serial: self.standing[unit].as_ref().map_or(0, |standing| standing.serial) }
    }

    /// True the first time that it is asked of these units, as they stand, for this side.
    pub fn is_new(&mut self, units: impl Iterator<Item = usize>, side: Side) -> bool {
        let mut serials: Vec<u32> = units.map(|unit| self.blocker(unit).serial).collect();
        serials.sort_unstable();
        serials.push(side as u32);
        self.tried.insert(serials)
    }

    /// Whether the unit stands, and in nobody's way.
    pub fn is_settled(&self, unit: usize) -> bool {
        self.place(unit).is_some() && self.blockers(unit).next().is_none()
    }

    pub fn has_moved(&self, unit: usize) -> bool {
        self.trial.iter().flatten().any(|moved| moved.0 == unit)
    }

    /// The same where it may be in nobody's way.
    pub fn quote_free(&self, unit: usize, place: &Place, limit: f64) -> Option<f64> {
        self.quote(unit, place, limit.min(FORBIDDEN), |_| FORBIDDEN)
    }

    /// The units that clash with this one where it stands. One may come more than once.
    pub fn blockers(&self, unit: usize) -> impl Iterator<Item = usize> {
        let pairs = self.place(unit).into_iter().flat_map(move |place| self.pairs(unit, place));
        pairs.filter(|pair| pair.1 >= FORBIDDEN).map(|pair| pair.0)
    }

    /// What the unit costs where it stands, with its pairs.
    pub fn cost(&self, unit: usize) -> f64 {
        self.place(unit).map_or(0.0, |place| place.cost + self.pairs(unit, place).map(|pair| pair.1).sum::<f64>())
    }

    /// Moves the unit, whoever is in its way.
    pub fn put(&mut self, unit: usize, place: Rc<Place>) {
        self.serial += 1;
        self.set(unit, Some(Standing { step: Step::of(&place, self.costs.em), place, serial: self.serial }));
    }

    pub fn lift(&mut self, unit: usize) {
        self.set(unit, None);
    }

    fn set(&mut self, unit: usize, standing: Option<Standing>) {
        let was = self.exchange(unit, standing);
        if let Some(trial) = &mut self.trial
            && trial.iter().all(|moved| moved.0 != unit)
        {
            trial.push((unit, was));
        }
    }

    fn exchange(&mut self, unit: usize, standing: Option<Standing>) -> Option<Standing> {
        for piece in self.standing[unit].iter().flat_map(|was| &was.place.pieces) {
            self.pieces[piece.site] = None;
        }
        for piece in standing.iter().flat_map(|now| &now.place.pieces) {
            self.index.set(piece.site, piece.bounds);
            self.pieces[piece.site] = Some((unit, *piece));
            let centre = piece.body.center();
            self.outlines[piece.site] = Outline::new(
                unit,
                piece.body.inset(0.04 * self.costs.em),
                piece.label.segments().next().unwrap_or(Line::new(centre, centre)),
            );
        }
        self.spend(4);
        std::mem::replace(&mut self.standing[unit], standing)
    }

    /// A trial of what `change` does, which tells whether it came to an end.
    pub fn attempt(&mut self, least_gain: f64, change: impl FnOnce(&mut Self) -> bool) -> Vec<usize> {
        self.begin();
        let is_whole = change(self);
        self.decide(is_whole, least_gain)
    }

    pub fn begin(&mut self) {
        self.trial = Some(Vec::new());
    }

    /// Ends a trial. The change is kept if it `is_whole`, leaves no clash, and gains more than `least_gain`. Returns the
    /// units that have moved.
    pub fn decide(&mut self, is_whole: bool, least_gain: f64) -> Vec<usize> {
        let mut other_way = self.trial.take().unwrap_or_default();
        let moved: Vec<usize> = other_way.iter().map(|it| it.0).collect();
        let both_ways = || other_way.iter().flat_map(|(unit, was)| [was, &self.standing[*unit]]).flatten();
        let page = self.costs.instance.page.inset(-self.costs.em);
        let may_grow = both_ways().any(|it| !page.contains_rect(it.place.body()));
        let steps: Vec<Step> = both_ways().filter_map(|it| it.step).collect();
        let total = |board: &Self, limit: f64| {
            let cost = board.cost_of_all(&moved, limit)? + board.stacks(&steps);
            Some(if may_grow { cost + board.growth() } else { cost })
        };
        let shift = |(unit, was): &(usize, Option<Standing>)| {
            Some(was.as_ref()?.place.body().center().distance(self.place(*unit)?.body().center()) / self.costs.em)
        };
        let travel: f64 =
            other_way.iter().filter_map(shift).map(|ems| (ems - 1.0).clamp(0.0, TASTE.change.furthest)).sum();
        let least_gain = least_gain + self.costs.inertia * travel;
        let after = if is_whole { total(self, FORBIDDEN) } else { None };
        self.exchange_all(&mut other_way);
        // What the solver placed may count as forbidden, and then any valid change gains.
        if after.is_some_and(|after| total(self, FORBIDDEN).is_none_or(|before| after < before - least_gain)) {
            self.exchange_all(&mut other_way);
            return moved;
        }
        Vec::new()
    }

    fn exchange_all(&mut self, others: &mut [(usize, Option<Standing>)]) {
        for (unit, other) in others {
            *other = self.exchange(*unit, other.take());
        }
    }

    fn cost_of_all(&self, units: &[usize], limit: f64) -> Option<f64> {
        let mut sum = 0.0;
        for &unit in units {
            let Some(place) = self.place(unit) else {
                sum += TASTE.knot.unplaced;
                continue;
            };
            sum += place.cost;
            for (other, cost) in self.pairs(unit, place) {
                sum += if cost < limit && units.contains(&other) { cost / 2.0 } else { cost };
                if sum >= limit {
                    return None;
                }
            }
        }
        (sum < limit).then_some(sum)
    }

    /// The steps of the units about a rectangle.
    fn steps_near(&self, rect: Rect) -> impl Iterator<Item = &Step> {
        self.index.near(rect).filter_map(|unit| self.standing[unit].as_ref()?.step.as_ref())
    }

    /// What the labels cost in their stacks that stand at these steps, or are their neighbours.
    fn stacks(&self, changed: &[Step]) -> f64 {
        let em = self.costs.em;
        let Some(reach) = changed.iter().map(|step| step.neighbourhood(em)).reduce(|a, b| a.union(b)) else {
            return 0.0;
        };
        let is_touched = |step: &&Step| changed.iter().any(|other| other == *step || other.is_near(step));
        let cost = |step: &Step| {
            self.spend(6);
            step.cost(self.steps_near(step.neighbourhood(em)))
        };
        self.costs.tidiness * self.steps_near(reach).filter(is_touched).map(cost).sum::<f64>()
    }

    fn growth(&self) -> f64 {
        self.spend(self.pieces.len() / 8);
        let led = self.pieces.iter().flatten().filter(|it| !it.1.label.is_inside());
        led.map(|it| it.1.body).reduce(|a, b| a.union(b)).map_or(0.0, |labels| self.costs.growth(labels))
    }

    /// Every site must stand.
    pub fn arranged(&self) -> Arranged {
        let mut arranged = Arranged::apart(self.pieces.iter().flatten().map(|it| it.1.label).collect());
        for (_, place) in self.units() {
            for row in place.pieces.chunk_by(|a, b| a.label.rect == b.label.rect) {
                let owner = row.iter().map(|piece| piece.site).fold(usize::MAX, usize::min);
                row.iter().for_each(|piece| arranged.owners[piece.site] = owner);
            }
            arranged.headings.extend(place.heading.as_deref().cloned());
        }
        arranged
    }
}
