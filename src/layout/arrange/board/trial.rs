//! A change under trial, which is kept if it lowers the whole cost, and undone otherwise.

use kurbo::Rect;

use super::{Board, Standing};
use crate::layout::arrange::cost::{FORBIDDEN, Link};
use crate::layout::taste::TASTE;

impl Board<'_> {
    pub fn has_moved(&self, unit: usize) -> bool {
        self.trial.iter().flatten().any(|moved| moved.0 == unit)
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

    /// Ends a trial, and puts everything back if the change is not to be kept.
    pub fn end(&mut self, is_kept: bool) {
        let mut before = self.trial.take().unwrap_or_default();
        if !is_kept {
            self.exchange_all(&mut before);
        }
    }

    /// Ends a trial. The change is kept if it `is_whole`, leaves no clash, and gains more than `least_gain`. Returns the
    /// units that have moved.
    pub fn decide(&mut self, is_whole: bool, least_gain: f64) -> Vec<usize> {
        let mut other_way = self.trial.take().unwrap_or_default();
        let moved: Vec<usize> = other_way.iter().map(|it| it.0).collect();
        let both_ways = || other_way.iter().flat_map(|(unit, was)| [was, &self.standing[*unit]]).flatten();
        let page = self.costs.instance.page.inset(-self.costs.em);
        let may_grow = both_ways().any(|it| !page.contains_rect(it.place.body()));
        let links: Vec<Link> = both_ways().filter_map(|it| it.link).collect();
        let total = |board: &Self| {
            let cost = board.cost_of_all(&moved)? + board.stacks(&links);
            Some(if may_grow { cost + board.growth() } else { cost })
        };
        let shift = |(unit, was): &(usize, Option<Standing>)| {
            Some(was.as_ref()?.place.body().center().distance(self.place(*unit)?.body().center()) / self.costs.em)
        };
        let travel: f64 =
            other_way.iter().filter_map(shift).map(|ems| (ems - 1.0).clamp(0.0, TASTE.change.furthest)).sum();
        let least_gain = least_gain + self.costs.inertia * travel;
        let after = if is_whole { total(self) } else { None };
        self.exchange_all(&mut other_way);
        // What the solver placed may count as forbidden, and then any valid change gains.
        if after.is_some_and(|after| total(self).is_none_or(|before| after < before - least_gain)) {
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

    fn cost_of_all(&self, units: &[usize]) -> Option<f64> {
        let mut sum = 0.0;
        for &unit in units {
            let Some(place) = self.place(unit) else {
                sum += TASTE.knot.unplaced;
                continue;
            };
            sum += place.cost;
            for (other, cost) in self.pairs(unit, place) {
                sum += if cost < FORBIDDEN && units.contains(&other) { cost / 2.0 } else { cost };
                if sum >= FORBIDDEN {
                    return None;
                }
            }
        }
        (sum < FORBIDDEN).then_some(sum)
    }

    /// The links of the units about a rectangle.
    fn links_near(&self, rect: Rect) -> impl Iterator<Item = &Link> {
        self.index.near(rect).filter_map(|unit| self.standing[unit].as_ref()?.link.as_ref())
    }

    /// What the labels cost in their stacks that stand at these links, or are their neighbours.
    fn stacks(&self, changed: &[Link]) -> f64 {
        let em = self.costs.em;
        let Some(reach) = changed.iter().map(|link| link.neighbourhood(em)).reduce(|a, b| a.union(b)) else {
            return 0.0;
        };
        let is_touched = |link: &&Link| changed.iter().any(|other| other == *link || other.is_near(link));
        let cost = |link: &Link| {
            self.spend(6);
            link.cost(self.links_near(link.neighbourhood(em)))
        };
        self.costs.tidiness * self.links_near(reach).filter(is_touched).map(cost).sum::<f64>()
    }

    fn growth(&self) -> f64 {
        self.spend(self.pieces.len() / 8);
        let led = self.pieces.iter().flatten().filter(|it| !it.1.label.is_inside());
        led.map(|it| it.1.body).reduce(|a, b| a.union(b)).map_or(0.0, |labels| self.costs.growth(labels))
    }
}
