//! Units find places as the tracks of a circuit board do under a router.
//!
//! Each takes its best place, and pays a price for each unit that is in its way there. The price between two rises in
//! each round in which they clash. So the one that has somewhere else to go gives way, if need be into the way of a
//! third. No random number is drawn and all prices are local, so an edit fades out within a few labels.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::layout::arrange::arrangement::Arrangement;
use crate::layout::arrange::berth::Berth;
use crate::layout::arrange::cost::FORBIDDEN;
use crate::layout::arrange::menu::Wish;
use crate::layout::arrange::stack::Member;
use crate::layout::geometry::segments_cross;
use crate::layout::taste::TASTE;

/// After a round in which two clash, each pays so many times what it did for that, and a share of the first price.
const RISE: f64 = 1.3;
const RISE_SHARE: f64 = 0.4;
/// Dearer than any detour, and still short of a broken rule.
const HIGHEST_PRICE: f64 = 3000.0;
const MOST_ROUNDS: usize = 200;
/// Fewer anchors than this get no more patience.
const SMALLEST_KNOT: usize = 4;

#[derive(Default)]
pub(crate) struct Negotiation {
    /// The units that hold their places against all others.
    pub fixed: FxHashSet<usize>,
    /// Those in a fan, which have little room to give way.
    pub in_fan: FxHashSet<usize>,
    /// The labels that the solver has left out of the boxes beside the anchors.
    pub led: FxHashSet<usize>,
    /// For each unit, those that it has clashed with, and what it pays more for that.
    surcharges: FxHashMap<usize, Vec<(usize, f64)>>,
}

impl Negotiation {
    /// What it costs the unit to be in each other's way. The one with fewer anchors has more choice, and gives way.
    fn prices_for<'s>(&'s self, unit: usize, members: &'s [usize]) -> impl Fn(usize) -> f64 + 's {
        let surcharges = self.surcharges.get(&unit).map_or(&[][..], Vec::as_slice);
        move |other: usize| {
            if self.fixed.contains(&other) {
                return FORBIDDEN;
            }
            let first = if self.in_fan.contains(&other) { TASTE.knot.clash_with_fan } else { TASTE.knot.clash };
            let surcharge = surcharges.iter().find(|it| it.0 == other).map_or(0.0, |it| it.1);
            (first + surcharge) * members[other] as f64 / members[unit] as f64
        }
    }

    /// Places the `waiting` units. Returns those that are left without a place, or in a clash. A knot's labels share
    /// `patience`, in steps. Each one's share falls with the square of their number, as their clashes grow with that.
    pub fn run(&mut self, arrangement: &mut Arrangement, mut waiting: Vec<usize>, patience: f64) -> Vec<usize> {
        let (mut spent, mut given_up) = (FxHashMap::<usize, u64>::default(), Vec::new());
        let patience = patience * arrangement.costs.instance.rules.effort;
        waiting.sort_by_key(|&unit| Reverse(arrangement.members[unit]));
        for _ in 0..MOST_ROUNDS {
            let mut asked = Vec::new();
            waiting.reverse();
            while let Some(unit) = waiting.pop() {
                let before = arrangement.board.work();
                let is_content = arrangement.board.is_settled(unit) || self.choose(arrangement, unit);
                let spent = spent.entry(unit).or_default();
                *spent += arrangement.board.work() - before;
                if !is_content && !arrangement.unit(unit).is_label() {
                    waiting.extend(arrangement.split(unit));
                } else if arrangement.is_free_label(unit)
                    && !arrangement.board.is_settled(unit)
                    && *spent as f64 * arrangement.crowd(unit).max(SMALLEST_KNOT).pow(2) as f64 > patience
                {
                    arrangement.board.lift(unit);
                    given_up.push(unit);
                } else {
                    asked.push(unit);
                }
            }
            waiting = self.in_trouble(arrangement, &asked);
            if waiting.is_empty() || !arrangement.board.has_time() {
                break;
            }
            waiting.iter().for_each(|&unit| self.raise_prices(arrangement, unit));
            waiting.iter().for_each(|&unit| self.trade(arrangement, unit));
            waiting = self.in_trouble(arrangement, &waiting);
            // Otherwise a newcomer would hop from one rival to the next, and none of them would be asked to give way.
            waiting.sort_by_key(|&unit| arrangement.board.last_move(unit));
        }
        [waiting, given_up].concat()
    }

    /// What the unit pays where it stands, at today's prices.
    fn paid(&self, arrangement: &Arrangement, unit: usize) -> Option<f64> {
        let (place, price) = (arrangement.board.place(unit)?, self.prices_for(unit, &arrangement.members));
        let among_others = arrangement.board.quote(unit, place, FORBIDDEN, |blocker| price(blocker.unit()))?;
        Some(place.cost + TASTE.canvas.planned_share * arrangement.costs.growth(place.body()) + among_others)
    }

    /// Moves the unit to its best place. False if it has none that it is worth.
    fn choose(&self, arrangement: &mut Arrangement, unit: usize) -> bool {
        let (paid, worth, members) = (
            self.paid(arrangement, unit),
            arrangement.unit(unit).worth(arrangement.costs),
            arrangement.members.clone(),
        );
        let limit = paid.map_or(worth, |paid| worth.min(paid - 1e-6));
        let takes_boxes = !self.led.contains(&unit);
        arrangement.settle(unit, Wish { clash: &self.prices_for(unit, &members), takes_boxes, ..Wish::free(limit) })
            || paid.is_some_and(|paid| paid <= worth)
    }

    fn raise_prices(&mut self, arrangement: &Arrangement, unit: usize) {
        let Some(place) = arrangement.board.place(unit) else { return };
        let (surcharges, step) = (self.surcharges.entry(unit).or_default(), RISE_SHARE * TASTE.knot.clash);
        for rival in arrangement.board.in_the_way(unit, place, |_| true) {
            match surcharges.iter_mut().find(|it| it.0 == rival) {
                Some(known) => known.1 = (known.1 * RISE + step).min(HIGHEST_PRICE),
                None => surcharges.push((rival, step)),
            }
        }
    }

    /// Lets the unit trade places with one whose leader crosses its own, if the two pay less so.
    fn trade(&self, arrangement: &mut Arrangement, unit: usize) {
        let em = arrangement.costs.em;
        for other in arrangement.board.blockers(unit).filter(|&other| !self.fixed.contains(&other)).collect::<Vec<_>>()
        {
            let (Some(a), Some(b)) = (arrangement.member(unit), arrangement.member(other)) else { continue };
            if !segments_cross(a.berth.leader(a.extent, em), b.berth.leader(b.extent, em), 0.0) {
                continue;
            }
            let moved = |own: Member, to: Member| {
                arrangement.board.priced(
                    &arrangement.unit(own.unit),
                    &Berth { tip: own.berth.tip, form: own.berth.form, ..to.berth },
                )
            };
            let (Some(first), Some(second)) = (moved(a, b), moved(b, a)) else { continue };
            let both = |arrangement: &Arrangement| {
                [unit, other].map(|it| self.paid(arrangement, it).unwrap_or(FORBIDDEN)).iter().sum::<f64>()
            };
            let before = both(arrangement);
            arrangement.board.begin();
            arrangement.board.put(unit, Rc::new(first));
            arrangement.board.put(other, Rc::new(second));
            let gains = both(arrangement) < before;
            arrangement.board.end(gains);
        }
    }

    /// Those of the units that have no place or are in a clash, and those that they clash with.
    fn in_trouble(&self, arrangement: &Arrangement, units: &[usize]) -> Vec<usize> {
        let mut troubled = Vec::new();
        for &unit in units {
            let known = troubled.len();
            // Once the time is up, it is enough to know that there is one.
            troubled.extend(arrangement.board.blockers(unit).take(if arrangement.board.has_time() {
                usize::MAX
            } else {
                1
            }));
            if troubled.len() > known || arrangement.board.place(unit).is_none() {
                troubled.push(unit);
            }
        }
        troubled.retain(|unit| !self.fixed.contains(unit));
        troubled.sort_unstable();
        troubled.dedup();
        troubled
    }
}
