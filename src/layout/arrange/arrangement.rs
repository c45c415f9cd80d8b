//! The labels as they stand, and a change under trial: labels are lifted and put down, and the change
//! is then kept or undone. Nothing is put where it breaks a rule, so what is kept is valid.

use kurbo::Rect;

use super::cost::{Costs, FORBIDDEN, Priced};
use super::pairs::REACH;
use super::tidy::{Dock, MOST_GAINED};
use crate::layout::geometry::{Bands, boxes_meet};
use crate::layout::margins::Routed;
use crate::layout::model::{Arranged, Placement, Position};

/// What a look at a pair of labels counts for, and one at the index.
const PAIR_STEPS: u64 = 3;
const QUERY_STEPS: u64 = 3;
/// A trial is given up after this many steps, and so many more for each label. Moving a whole margin whose leaders all
/// come from one heap would take the square of their number.
const STEPS_FOR_TRIAL: (f64, f64) = (3e6, 100.0);
/// For the same reason, labels that are still to be priced after this many steps count as bad as can be.
const STEPS_FOR_PRICING: u64 = 20_000_000;

/// A label's nearest neighbour on its side, before it and after it, each with its remoteness.
type Neighbours = [Option<(usize, f64)>; 2];

#[derive(Clone)]
enum Undo {
    Lifted(usize),
    Put(usize, Box<Priced>),
    Linked(usize, Neighbours),
}

/// A point in a trial to go back to.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    length: usize,
    rise: f64,
    more_leaders: i32,
}

/// How the labels stand, apart from the costs that they were placed under.
pub(super) struct Standing {
    labels: Vec<Priced>,
    lifted: Vec<bool>,
}

#[derive(Clone)]
pub(super) struct Arrangement<'a> {
    pub costs: &'a Costs<'a>,
    /// The work done so far. It is counted, not timed, so that the result is the same on every machine.
    pub steps: u64,
    /// What the change under trial has added to the cost.
    pub rise: f64,
    /// How many more leaders it has.
    more_leaders: i32,
    /// What a change must gain besides, for each of those.
    pub reluctance: f64,
    /// What all kept changes have added to the cost.
    pub total: f64,
    /// A lifted label is still here, as it last stood. Of a block and its members, one or the other is always lifted.
    labels: Vec<Priced>,
    lifted: Vec<bool>,
    neighbours: Vec<Neighbours>,
    index: Bands,
    trail: Vec<Undo>,
    /// The count of steps at which the trial is given up.
    trial_ends: u64,
    canvas: f64,
    canvas_is_stale: bool,
}

impl<'a> Arrangement<'a> {
    pub fn new(costs: &'a Costs<'a>, routed: &Routed) -> Self {
        let mut steps = 0;
        let price = |(site, &label): (usize, &Placement)| match routed.taken[site].spot() {
            Some(spot) => costs.inside(site, spot, routed.taken[site].cost),
            None => {
                let priced = (steps < STEPS_FOR_PRICING).then(|| costs.led(site, label, FORBIDDEN, &mut steps));
                priced.flatten().unwrap_or_else(|| costs.at_cost(site, label, FORBIDDEN))
            }
        };
        let labels: Vec<Priced> = routed.labels.iter().enumerate().map(price).collect();
        Self::resume(costs, Standing { lifted: vec![false; labels.len()], labels })
    }

    /// With all the labels lifted.
    pub fn vacant(costs: &'a Costs<'a>, labels: Vec<Priced>) -> Self {
        Self::resume(costs, Standing { lifted: vec![true; labels.len()], labels })
    }

    /// Sites that are new under these costs are lifted.
    pub fn resume(costs: &'a Costs<'a>, Standing { mut labels, mut lifted }: Standing) -> Self {
        for site in labels.len()..costs.sites.len() {
            let point = costs.sites[site].point;
            let nowhere = Placement::inside(point, Position::Center, (0, Rect::from_points(point, point)));
            labels.push(costs.at_cost(site, nowhere, 0.0));
            lifted.push(true);
        }
        let mut arrangement = Self {
            costs,
            steps: 0,
            rise: 0.0,
            more_leaders: 0,
            reluctance: 0.0,
            total: 0.0,
            lifted,
            neighbours: Vec::new(),
            index: Bands::of(costs.instance.page.inset(12.0 * costs.em), labels.iter().map(|label| label.bounds)),
            labels,
            trail: Vec::new(),
            trial_ends: 0,
            canvas: 0.0,
            canvas_is_stale: false,
        };
        arrangement.neighbours = (0..costs.sites.len()).map(|site| arrangement.find_neighbours(site)).collect();
        arrangement.canvas = arrangement.canvas_cost();
        arrangement.steps = 0;
        arrangement
    }

    pub fn labels(&self) -> Vec<Placement> {
        self.labels.iter().map(|priced| priced.label).collect()
    }

    pub fn standing(self) -> Standing {
        Standing { labels: self.labels, lifted: self.lifted }
    }

    /// With each block taken apart into its labels and its heading.
    pub fn arranged(&self) -> Arranged {
        let mut arranged = Arranged::apart(self.labels()[..self.costs.instance.sites.len()].to_vec());
        for (site, priced) in self.sites().map(|site| (site, &self.labels[site])) {
            for row in priced.branches().chunk_by(|a, b| a.1.rect == b.1.rect) {
                for &(member, label) in row {
                    arranged.labels[member] = label;
                    arranged.owners[member] = row.iter().map(|branch| branch.0).fold(member, usize::min);
                }
            }
            arranged.headings.extend(self.costs.block(site).and_then(|block| block.heading(priced, self.costs.em)));
        }
        arranged
    }

    /// Those whose labels stand.
    pub fn sites(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.labels.len()).filter(|&site| !self.lifted[site])
    }

    pub fn get(&self, site: usize) -> &Priced {
        &self.labels[site]
    }

    pub fn is_lifted(&self, site: usize) -> bool {
        self.lifted[site]
    }

    /// Whether the change under trial has put the label down.
    pub fn has_moved(&self, site: usize) -> bool {
        self.trail.iter().any(|undo| matches!(undo, Undo::Put(put, _) if *put == site))
    }

    /// The labels that stand, and have their box, leader or anchor about the rectangle.
    #[inline]
    pub fn near(&self, rect: Rect) -> impl Iterator<Item = usize> + '_ {
        self.index.near(rect).filter(|&site| !self.lifted[site])
    }

    /// The label before this one on its side, for 0, or the one after it, for 1.
    pub fn neighbour(&self, site: usize, which: usize) -> Option<usize> {
        self.neighbours[site][which].map(|neighbour| neighbour.0)
    }

    /// What putting a lifted label here would add to the cost, if that is under `limit`.
    pub fn quote(&mut self, site: usize, priced: &Priced, limit: f64) -> Option<f64> {
        if self.is_given_up() {
            return None;
        }
        let (mut cost, mut steps, most) = (priced.cost, self.query_steps(), (limit + MOST_GAINED).min(FORBIDDEN));
        let within = self.rivals(priced).all(|other| {
            steps += self.pair_steps(priced, other);
            cost += self.costs.pair((site, priced), (other, &self.labels[other]));
            cost < most
        });
        self.steps += steps;
        Some(cost + within.then(|| self.untidiness(site, priced))?).filter(|&cost| cost < limit)
    }

    /// The labels that stand in the way of one here, unless there are more than `most`.
    pub fn blockers(&mut self, site: usize, priced: &Priced, most: usize) -> Option<Vec<usize>> {
        let mut steps = self.query_steps();
        let blocks = |&other: &usize| self.costs.pair((site, priced), (other, &self.labels[other])) >= FORBIDDEN;
        let rivals =
            self.rivals(priced).filter(|&other| other != site).inspect(|&it| steps += self.pair_steps(priced, it));
        let blockers: Vec<usize> = rivals.filter(blocks).take(most + 1).collect();
        self.steps += steps;
        (blockers.len() <= most).then_some(blockers)
    }

    /// Puts a lifted label down at what it was quoted.
    pub fn put(&mut self, site: usize, priced: Priced, quoted: f64) {
        self.begin();
        self.rise += quoted;
        self.more_leaders += i32::from(priced.dock.is_some()) - i32::from(self.labels[site].dock.is_some());
        self.index.set(site, priced.bounds);
        let dock = priced.dock;
        self.trail.push(Undo::Put(site, Box::new(std::mem::replace(&mut self.labels[site], priced))));
        self.note_canvas(site);
        let mut own = [None; 2];
        for (other, which, remoteness) in dock.iter().flat_map(|dock| self.kin(dock)).collect::<Vec<_>>() {
            own[which] = nearer(own[which], (other, remoteness));
            let mut theirs = self.neighbours[other];
            theirs[1 - which] = nearer(theirs[1 - which], (site, remoteness));
            self.link(other, theirs);
        }
        self.link(site, own);
        self.lifted[site] = false;
        self.steps += 12;
    }

    /// Puts a lifted label down if that adds less than `limit`.
    pub fn try_put(&mut self, site: usize, priced: Priced, limit: f64) -> bool {
        self.quote(site, &priced, limit).map(|quoted| self.put(site, priced, quoted)).is_some()
    }

    pub fn lift(&mut self, site: usize) {
        self.begin();
        self.lifted[site] = true;
        self.trail.push(Undo::Lifted(site));
        if self.is_given_up() {
            return;
        }
        self.note_canvas(site);
        let (priced, mut steps) = (self.labels[site].clone(), 2 * self.query_steps());
        let pairs = self.rivals(&priced).inspect(|&other| steps += self.pair_steps(&priced, other));
        let pairs: f64 = pairs.map(|other| self.costs.pair((site, &priced), (other, &self.labels[other]))).sum();
        self.rise -= priced.cost + pairs + self.tidy_cost(site);
        self.steps += steps;
        let kin = priced.dock.iter().flat_map(|dock| self.kin(dock));
        let bereft = kin.filter(|&(other, which, _)| self.neighbour(other, 1 - which) == Some(site));
        for other in bereft.map(|kin| kin.0).collect::<Vec<_>>() {
            let (before, neighbours) = (self.tidy_cost(other), self.find_neighbours(other));
            self.link(other, neighbours);
            self.rise += self.tidy_cost(other) - before;
        }
    }

    /// Ends a trial. The change is kept if it `is_whole`, with every label down again, and adds less than `slack`.
    pub fn decide(&mut self, is_whole: bool, slack: f64) -> bool {
        let canvas = if is_whole && self.canvas_is_stale { self.canvas_cost() } else { self.canvas };
        let rise = self.rise + canvas - self.canvas;
        let keep =
            is_whole && !self.is_given_up() && rise + self.reluctance * f64::from(self.more_leaders.max(0)) < slack;
        if keep {
            (self.canvas, self.total) = (canvas, self.total + rise);
            self.trail.clear();
        }
        self.rewind(Mark::default());
        self.canvas_is_stale = false;
        keep
    }

    /// Makes a change that is kept whatever it costs, and may leave labels lifted.
    pub fn outright(&mut self, change: impl FnOnce(&mut Self)) {
        change(self);
        self.trail.clear();
        (self.canvas, self.canvas_is_stale) = (self.canvas_cost(), false);
        self.rewind(Mark::default());
    }

    pub fn mark(&self) -> Mark {
        Mark { length: self.trail.len(), rise: self.rise, more_leaders: self.more_leaders }
    }

    pub fn rewind(&mut self, Mark { length, rise, more_leaders }: Mark) {
        for undo in self.trail.drain(length..).rev() {
            match undo {
                Undo::Lifted(site) => self.lifted[site] = false,
                Undo::Put(site, was) => {
                    self.index.set(site, was.bounds);
                    (self.labels[site], self.lifted[site]) = (*was, true);
                }
                Undo::Linked(site, was) => self.neighbours[site] = was,
            }
        }
        (self.rise, self.more_leaders) = (rise, more_leaders);
    }

    /// A trial begins with its first change.
    #[inline]
    fn begin(&mut self) {
        if self.trail.is_empty() {
            let steps = STEPS_FOR_TRIAL.0 + STEPS_FOR_TRIAL.1 * self.labels.len() as f64;
            self.trial_ends = self.steps + (steps * self.costs.instance.rules.effort.max(1.0)) as u64;
        }
    }

    fn is_given_up(&self) -> bool {
        self.steps > self.trial_ends && !self.trail.is_empty()
    }

    #[inline]
    fn pair_steps(&self, priced: &Priced, other: usize) -> u64 {
        PAIR_STEPS + (priced.branches().len().max(1) * self.labels[other].branches().len().max(1)) as u64 - 1
    }

    fn query_steps(&self) -> u64 {
        QUERY_STEPS + self.labels.len() as u64 / 400
    }

    #[inline]
    fn rivals(&self, priced: &Priced) -> impl Iterator<Item = usize> + '_ {
        let reach = priced.bounds.inset(REACH * self.costs.em);
        self.near(reach).filter(move |&other| boxes_meet(reach, self.labels[other].bounds))
    }

    /// The labels that could be neighbours of one that docks here, with their relation to it.
    #[inline]
    fn kin(&self, dock: &Dock) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let dock = *dock;
        self.near(dock.neighbourhood(self.costs.em)).filter_map(move |other| {
            dock.relation(self.labels[other].dock.as_ref()?).map(|(which, remoteness)| (other, which, remoteness))
        })
    }

    fn find_neighbours(&mut self, site: usize) -> Neighbours {
        let (mut neighbours, mut steps) = ([None; 2], 2 * self.query_steps());
        for (other, which, remoteness) in self.labels[site].dock.iter().flat_map(|dock| self.kin(dock)) {
            neighbours[which] = nearer(neighbours[which], (other, remoteness));
            steps += 1;
        }
        self.steps += steps;
        neighbours
    }

    fn link(&mut self, site: usize, neighbours: Neighbours) {
        if self.neighbours[site] != neighbours {
            self.trail.push(Undo::Linked(site, std::mem::replace(&mut self.neighbours[site], neighbours)));
        }
    }

    fn docks(&self, neighbours: Neighbours) -> [Option<&Dock>; 2] {
        neighbours.map(|neighbour| self.labels[neighbour?.0].dock.as_ref())
    }

    pub fn tidy_cost(&self, site: usize) -> f64 {
        let [before, after] = self.docks(self.neighbours[site]);
        self.labels[site].dock.map_or(0.0, |dock| dock.cost(before, after))
    }

    /// What a label here would add to the cost of tidiness: its own, and its neighbours'.
    fn untidiness(&mut self, site: usize, priced: &Priced) -> f64 {
        let Some(dock) = &priced.dock else { return 0.0 };
        let (mut own, mut rise, mut steps) = ([None; 2], 0.0, 2 * self.query_steps());
        for (other, which, remoteness) in self.kin(dock) {
            own[which] = nearer(own[which], (other, remoteness));
            steps += 1;
            if nearer(self.neighbours[other][1 - which], (site, remoteness)) == Some((site, remoteness)) {
                let mut docks = self.docks(self.neighbours[other]);
                docks[1 - which] = Some(dock);
                rise += self.labels[other].dock.map_or(0.0, |it| it.cost(docks[0], docks[1])) - self.tidy_cost(other);
                steps += 3;
            }
        }
        self.steps += steps;
        let [before, after] = self.docks(own);
        rise + dock.cost(before, after)
    }

    /// What the canvas would save, or cost more for a negative, if no lifted label came to stand out.
    pub fn canvas_saving(&mut self) -> f64 {
        if self.canvas_is_stale { self.canvas - self.canvas_cost() } else { 0.0 }
    }

    fn note_canvas(&mut self, site: usize) {
        self.canvas_is_stale |=
            !self.costs.instance.page.contains_rect(self.labels[site].label.rect.inset(self.costs.em));
    }

    fn canvas_cost(&mut self) -> f64 {
        self.steps += self.labels.len() as u64 / 4;
        let standing =
            self.labels.iter().zip(&self.lifted).filter(|(priced, lifted)| priced.dock.is_some() && !**lifted);
        let led = standing.map(|(priced, _)| priced.label.rect);
        let middle = self.costs.instance.page.center();
        self.costs.canvas(led.fold(Rect::from_points(middle, middle), |all, rect| all.union(rect)))
    }
}

/// Of equals, the first site, so that the order in which labels were put down plays no part.
#[inline]
fn nearer(known: Option<(usize, f64)>, other: (usize, f64)) -> Option<(usize, f64)> {
    Some(known.filter(|known| (known.1, known.0) < (other.1, other.0)).unwrap_or(other))
}
