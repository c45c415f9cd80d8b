//! The units as they stand, and what a place would cost among them. A unit goes by the lowest number of its sites.

mod trial;

use std::cell::Cell;
use std::rc::Rc;

use kurbo::{Line, Rect};
use rustc_hash::FxHashSet;

use super::berth::Berth;
use super::cost::{Costs, FORBIDDEN, Link};
use super::place::{Piece, Place, Sketch};
use super::units::Unit;
use crate::layout::geometry::{Bands, boxes_meet};
use crate::layout::model::{Arranged, Placement, Side, Site};
use crate::layout::taste::TASTE;

/// How many ems around the page the index tells labels apart.
const INDEXED_MARGIN: f64 = 12.0;

#[derive(Clone)]
struct Standing {
    place: Rc<Place>,
    link: Option<Link>,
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
    sketches: Vec<Sketch>,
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
            sketches: vec![Sketch::new(0, Rect::ZERO, Line::new((0.0, 0.0), (0.0, 0.0))); count],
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
        for piece in place.drawn() {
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
        place.drawn().iter().flat_map(move |piece| {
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
        let own = Sketch::new(unit, rect.inset(0.05 * self.costs.em), leader);
        for site in self.index.near(rect.union_pt(leader.p0)) {
            let theirs = &self.sketches[site];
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

    /// A quote for a place that must be in nobody's way.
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

    /// What the canvas would cost if the unit alone stood out.
    pub fn growth_of(&self, unit: usize) -> f64 {
        self.place(unit).map_or(0.0, |place| self.costs.growth(place.body()))
    }

    /// Moves the unit, whoever is in its way.
    pub fn put(&mut self, unit: usize, place: Rc<Place>) {
        self.serial += 1;
        self.set(unit, Some(Standing { link: Link::of(&place, self.costs.em), place, serial: self.serial }));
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
        for piece in standing.iter().flat_map(|now| now.place.drawn()) {
            self.index.set(piece.site, piece.bounds);
            self.pieces[piece.site] = Some((unit, *piece));
            let core = self.costs.shape_of(piece, piece.body).core();
            let centre = core.center();
            self.sketches[piece.site] = Sketch::new(
                unit,
                core.inset(0.04 * self.costs.em),
                piece.label.segments().next().unwrap_or(Line::new(centre, centre)),
            );
        }
        self.spend(4);
        std::mem::replace(&mut self.standing[unit], standing)
    }

    /// A site that has no piece is left out.
    pub fn arranged(&self) -> Arranged {
        let label = |(piece, site): (&Option<(usize, Piece)>, &Site)| {
            piece.map_or(Placement::omitted(site.point), |it| it.1.label)
        };
        let mut arranged = Arranged::apart(self.pieces.iter().zip(&self.costs.instance.sites).map(label).collect());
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
