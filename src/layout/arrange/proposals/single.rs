//! Moves of one label: to the best free place, or to a good place whose holders must then move.

use kurbo::Point;

use super::thread::Homeless;
use super::{Proposer, scout};
use crate::layout::arrange::berth::Berth;
use crate::layout::arrange::cost::{FORBIDDEN, Priced, around};
use crate::layout::arrange::tidy::MOST_GAINED;
use crate::layout::margins::{extent_of, least_gap};
use crate::layout::model::{Mode, Side};

/// How many labels' edges are tried, how many scouted berths that are free, and how many small shifts.
const EDGES: usize = 3;
const FREE_BERTHS: usize = 2;
const NUDGES: usize = 5;
/// A label whose best place costs this much more than it would alone tries so many others, further off.
const FAR_WORSE: f64 = 20.0;
const FAR_TRIES: usize = 16;
const MOST_EVICTED: usize = 3;
/// How many labels in a row may each push the next out of its box.
const LONGEST_CHAIN: usize = 3;

/// The cheapest place for a lifted label so far.
struct Best {
    site: usize,
    found: Option<Priced>,
    cost: f64,
}

impl<'a> Proposer<'a> {
    /// Moves the label to the best free place.
    pub fn resettle(&mut self, site: usize) -> bool {
        self.arrangement.lift(site);
        let is_whole = self.settle(&[site], &[]);
        self.decide(is_whole)
    }

    /// Gives the label a place that would be good for it, and finds others for those that were there.
    pub fn shove(&mut self, site: usize) -> bool {
        let Some(priced) = self.covet(site) else { return false };
        if self.arrangement.blockers(site, &priced, MOST_EVICTED).is_none() {
            return false;
        }
        let mut homeless = Homeless { sites: Vec::new(), most: MOST_EVICTED, spared: &[] };
        self.arrangement.lift(site);
        let is_whole = self.evict_for(site, priced, &mut homeless) && self.settle(&homeless.sites, &[site]);
        self.decide(is_whole)
    }

    /// Of many places drawn at random for a lifted label, one that few labels are in the way of, and none of the `spared`.
    /// `ousted` has each label as often as it has had to move already, which counts against moving it again.
    pub(super) fn least_contested(
        &mut self,
        site: usize,
        spared: &[usize],
        ousted: &[usize],
    ) -> Option<(Priced, Vec<usize>)> {
        let place = |_| {
            let berth = self.anywhere(site, 60.0);
            let priced = self.arrangement.costs.berthed(site, &berth, FORBIDDEN, &mut self.arrangement.steps)?;
            let blockers = self.arrangement.blockers(site, &priced, 4 * MOST_EVICTED)?;
            blockers.iter().all(|blocker| !spared.contains(blocker)).then_some((priced, blockers))
        };
        let trouble = |(priced, blockers): &(Priced, Vec<usize>)| {
            priced.cost + FAR_WORSE * (blockers.len() + ousted.iter().filter(|it| blockers.contains(it)).count()) as f64
        };
        (0..20 * FAR_TRIES).filter_map(place).min_by(|a, b| trouble(a).total_cmp(&trouble(b)))
    }

    /// Lifts the labels around an anchor, and settles them anew in another order.
    pub fn reshuffle(&mut self, site: usize) -> bool {
        let count = self.pick(&[2, 3, 3, 4, 5]);
        let mut window = self.nearest(site, count);
        window.iter().for_each(|&member| self.arrangement.lift(member));
        (1..window.len()).for_each(|at| window.swap(at, self.rng.u32(..=at as u32) as usize));
        let is_whole = self.settle(&window, &[]);
        self.decide(is_whole)
    }

    /// Up to `count` labels whose anchors are nearest to the seed's.
    fn nearest(&mut self, seed: usize, count: usize) -> Vec<usize> {
        let middle = self.arrangement.get(seed).label.point;
        let remoteness = |other: &usize| self.arrangement.get(*other).label.point.distance_squared(middle);
        let mut window: Vec<usize> = self.arrangement.near(around(middle, 5.0 * self.arrangement.costs.em)).collect();
        window.sort_by(|a, b| remoteness(a).total_cmp(&remoteness(b)));
        self.arrangement.steps += 2 * window.len() as u64;
        window.truncate(count);
        window
    }

    fn covet(&mut self, site: usize) -> Option<Priced> {
        let costs = self.arrangement.costs;
        if let Some(priced) = self.any_box(site).filter(|_| self.chance(0.6)) {
            return Some(priced);
        }
        let worth_having = self.arrangement.get(site).cost + self.arrangement.tidy_cost(site) + 3.0;
        let berths = self.berths(site);
        let berths = &berths[..berths.partition_point(|berth| berth.1 < worth_having)];
        let (berth, _) = berths.get((berths.len() as f64 * self.rng.f64().powi(2)) as usize)?;
        costs.berthed(site, berth, FORBIDDEN, &mut self.arrangement.steps)
    }

    fn any_box(&mut self, site: usize) -> Option<Priced> {
        let open = &self.offers[site].open;
        let boxes = open.partition_point(|candidate| candidate.spot().is_some());
        let candidate = open.get(self.rng.u32(..boxes.max(1) as u32) as usize)?;
        Some(self.arrangement.costs.inside(site, candidate.spot()?, candidate.cost))
    }

    /// None where labels keep to straight margins, whose edges only a whole stack can move.
    pub(super) fn berths(&mut self, site: usize) -> &'a [(Berth, f64)] {
        let costs = self.arrangement.costs;
        if costs.instance.mode != Mode::Callouts || !costs.may_lead(site) {
            return &[];
        }
        self.arrangement.steps += if std::mem::replace(&mut self.has_scouted[site], true) { 0 } else { scout::STEPS };
        self.scouted[site].get_or_init(|| scout::scout(costs, site))
    }

    /// Puts lifted labels down, one by one. False as soon as the change can no longer be kept.
    pub fn settle(&mut self, lifted: &[usize], spared: &[usize]) -> bool {
        let (mut waiting, mut spared) = (lifted.to_vec(), spared.to_vec());
        let mut pushes = if self.chance(0.9) { LONGEST_CHAIN } else { 0 };
        let allowance = self.slack + self.arrangement.canvas_saving();
        while let Some(site) = waiting.pop() {
            let others: f64 = waiting.iter().map(|&other| self.least_cost(other)).sum();
            let limit = allowance - self.arrangement.rise - others + 0.5;
            let best = self.best_place(site, limit);
            if pushes > 0
                && best.found.as_ref().is_none_or(|found| !found.label.is_inside())
                && self.push_in(site, &mut waiting, &spared)
            {
                pushes -= 1;
            } else if let Some(found) = best.found {
                self.arrangement.put(site, found, best.cost);
            } else {
                return false;
            }
            spared.push(site);
        }
        true
    }

    /// Takes a box beside the anchor that only one other inside label is in the way of.
    fn push_in(&mut self, site: usize, waiting: &mut Vec<usize>, spared: &[usize]) -> bool {
        for _ in 0..3 {
            let Some(priced) = self.any_box(site) else { return false };
            if let Some(&[other]) = self.arrangement.blockers(site, &priced, 1).as_deref()
                && !spared.contains(&other)
            {
                self.arrangement.lift(other);
                waiting.push(other);
                return self.arrangement.try_put(site, priced, FORBIDDEN);
            }
        }
        false
    }

    /// About the least that the label can cost anywhere.
    pub fn least_cost(&mut self, site: usize) -> f64 {
        match self.offers[site].open.first().is_some_and(|candidate| candidate.spot().is_some()) {
            true => 0.0,
            false => self.berths(site).first().map_or(self.arrangement.costs.leading(site), |berth| berth.1),
        }
    }

    fn best_place(&mut self, site: usize, limit: f64) -> Best {
        let (costs, was) = (self.arrangement.costs, self.arrangement.get(site).clone());
        let mut best = Best { site, found: None, cost: limit };
        for candidate in &self.offers[site].open {
            candidate.spot().map(|spot| self.consider(&mut best, costs.inside(site, spot, candidate.cost)));
        }
        if !costs.may_lead(site) || best.cost < costs.leading(site) {
            return best;
        }
        self.consider(&mut best, was.clone());
        let mut free = 0;
        for (berth, cost) in self.berths(site) {
            if *cost >= best.cost || free == FREE_BERTHS {
                break;
            }
            let priced = match costs.block(site) {
                Some(_) => costs.berthed(site, berth, FORBIDDEN, &mut self.arrangement.steps),
                None => Some(costs.at_cost(site, berth.placement(costs, site), *cost)),
            };
            free += usize::from(priced.is_some_and(|priced| self.consider(&mut best, priced)));
        }
        self.try_edges(&mut best, &was);
        let excess = best.cost - self.least_cost(site);
        for _ in 0..if excess > FAR_WORSE && costs.instance.mode == Mode::Callouts { FAR_TRIES } else { 0 } {
            let berth = self.anywhere(site, excess.min(60.0));
            self.consider_berth(&mut best, berth);
        }
        for _ in 0..NUDGES {
            let Some(berth) = Berth::of(&best.found.as_ref().unwrap_or(&was).label) else { break };
            let berth = self.nudged(site, berth);
            self.consider_berth(&mut best, berth);
        }
        best
    }

    /// Tries the edges of the labels nearby: level with the anchor, and next to each.
    fn try_edges(&mut self, best: &mut Best, was: &Priced) {
        let (costs, site) = (self.arrangement.costs, best.site);
        let (anchor, em) = (&costs.sites[site], costs.em);
        let far = if costs.instance.mode == Mode::Callouts { 25.0 * em } else { f64::INFINITY };
        let reach = ((best.cost.min(was.cost + 6.0) - costs.leading(site)).max(3.0) * em).min(far);
        let nearby = self.arrangement.near(around(was.label.point, reach).union(was.label.rect.inset(em)));
        let docked: Vec<usize> = nearby.filter(|&other| self.arrangement.get(other).dock.is_some()).collect();
        self.arrangement.steps += 4 + docked.len() as u64 / 2;
        // Those that it stood between come first, and keep it on their edge.
        let former = [0, 1]
            .map(|which| self.arrangement.neighbour(site, which).filter(|&other| !self.arrangement.is_lifted(other)));
        for at in 0..EDGES.min(docked.len() + 1) {
            let Some(other) =
                former.get(at).copied().flatten().or_else(|| (!docked.is_empty()).then(|| self.pick(&docked)))
            else {
                continue;
            };
            let theirs = self.arrangement.get(other).label;
            let Some(Berth { side, along, out, .. }) = Berth::of(&theirs) else { continue };
            let stays = was.label.side() == Some(side) && self.chance(0.7);
            let (tip, form) =
                if stays { (was.label.point, was.label.form) } else { (self.any_tip(site, side), self.any_form(site)) };
            let extents =
                f64::midpoint(extent_of(anchor.sizes[form], side, em), extent_of(theirs.rect.size(), side, em));
            let apart = extents + least_gap(side, em) + self.pick(&[0.0, 0.3, 0.6]) * em;
            let towards = if side.along(tip) < along { -1.0 } else { 1.0 };
            for along in [side.along(tip), along + towards * apart, along - towards * apart] {
                self.consider_berth(best, Berth { tip, side, form, along, out });
            }
        }
    }

    pub(super) fn any_form(&mut self, site: usize) -> usize {
        let anchor = &self.arrangement.costs.sites[site];
        let nth = self.rng.u32(..anchor.led_forms().count() as u32 + 1);
        anchor.led_forms().nth(nth as usize).unwrap_or(anchor.forms.beside)
    }

    pub(super) fn any_tip(&mut self, site: usize, side: Side) -> Point {
        let anchor = &self.arrangement.costs.sites[site];
        let nth = self.rng.u32(..2 * anchor.tips().count() as u32);
        anchor.tips().nth(nth as usize).unwrap_or_else(|| scout::outermost_tip(anchor, side, 0.0))
    }

    /// A berth in any direction, up to `most` ems away.
    pub(super) fn anywhere(&mut self, site: usize, most: f64) -> Berth {
        let (costs, side) = (
            self.arrangement.costs,
            self.pick(&[Side::Left, Side::Right, Side::Left, Side::Right, Side::Top, Side::Bottom]),
        );
        let (tip, form) = (self.any_tip(site, side), self.any_form(site));
        let (length, sine) = (self.mostly_low(3.0, most) * costs.em, self.between(-0.93, 0.93));
        Berth {
            tip,
            side,
            form,
            along: side.along(tip) + sine * length,
            out: side.out(tip) + (1.0 - sine * sine).sqrt() * length,
        }
    }

    fn nudged(&mut self, site: usize, berth: Berth) -> Berth {
        let (costs, side) = (self.arrangement.costs, berth.side);
        let keeps_edge = costs.instance.mode != Mode::Callouts;
        let mut shift =
            || self.pick(&[-1.0, 1.0]) * self.mostly_low(0.1, if keeps_edge { 12.0 } else { 2.5 }) * costs.em;
        let (along, out) = (berth.along + shift(), berth.out + if keeps_edge { 0.0 } else { shift() });
        match self.rng.u8(..8) {
            0 => Berth { along: side.along(berth.tip), ..berth },
            1 if costs.sites[site].sizes.len() > 1 => Berth { form: self.any_form(site), ..berth },
            2 | 3 if costs.sites[site].part.is_some() => {
                let tip = self.any_tip(site, side);
                Berth { tip, along: self.pick(&[berth.along, side.along(tip)]), ..berth }
            }
            1 | 2 | 4 => Berth { along, ..berth },
            5 if !keeps_edge => {
                let share = self.between(0.5, 0.95);
                let nearer = |from: f64, to: f64| from + share * (to - from);
                Berth {
                    along: nearer(side.along(berth.tip), berth.along),
                    out: nearer(side.out(berth.tip), berth.out),
                    ..berth
                }
            }
            6 if !keeps_edge => Berth { out, ..berth },
            _ => Berth { along, out, ..berth },
        }
    }

    fn consider_berth(&mut self, best: &mut Best, berth: Berth) {
        let priced =
            self.arrangement.costs.berthed(best.site, &berth, best.cost + MOST_GAINED, &mut self.arrangement.steps);
        priced.map(|priced| self.consider(best, priced));
    }

    /// Whether it is the best so far.
    fn consider(&mut self, best: &mut Best, priced: Priced) -> bool {
        if priced.dock.is_some() && self.fence.is_some_and(|fence| !fence.contains_rect(priced.label.rect)) {
            return false;
        }
        let quoted = self.arrangement.quote(best.site, &priced, best.cost);
        quoted.map(|cost| (best.found, best.cost) = (Some(priced), cost)).is_some()
    }
}
