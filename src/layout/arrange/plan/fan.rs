//! Opens a knot of anchors: their leaders fan out, and each label stands as near as leaves room for the others.
//!
//! Each quarter of the knot is swept from level towards plumb. In any direction, the next leader is that of the anchor
//! which has all the others behind it, so no later one need cross it. A near box blocks a wide angle, and a high one
//! lengthens the leaders after it. Both have a price, by the number of labels that still wait.

use std::rc::Rc;

use kurbo::{Point, Vec2};

use crate::layout::arrange::arrangement::Arrangement;
use crate::layout::arrange::berth::{Berth, outermost_tip, text_gap};
use crate::layout::arrange::cost::FORBIDDEN;
use crate::layout::arrange::menu::Wish;
use crate::layout::arrange::place::{BOX_CLEARANCE, Place};
use crate::layout::arrange::rings::Ring;
use crate::layout::arrange::units::Unit;
use crate::layout::geometry::{around, median};
use crate::layout::model::Side;
use crate::layout::taste::TASTE;

/// Angles are in radians from level. A sweep goes no further than this.
const STEEPEST: f64 = 1.48;
/// How far past the angle that the last box blocks it looks when few labels wait, and how many directions it tries there.
const LOOK_AHEAD: f64 = 0.3;
const DIRECTIONS: usize = 12;
/// A knot reaches so many ems from its middle, and further by this times the root of the number of its anchors.
const REACH: f64 = 2.0;
const REACH_PER_ROOT: f64 = 0.4;
const FEWEST: usize = 4;
/// Shares of the price of angle at which the labels would just fill a quarter. They are tried while the steps last.
const ANGLE_PRICES: [f64; 3] = [1.0, 0.4, 2.5];
const STEPS: u64 = 1_000_000;
/// How often a fan is made again, with the labels that it has walled in.
const WIDENINGS: usize = 4;
/// Between stacked boxes, which is just over their clearances, and from a box to the next leader, in ems.
const LINE_GAP: f64 = 2.1 * BOX_CLEARANCE.y;
const LEADER_GAP: f64 = 0.2;
/// The angle that is left never counts as less than this.
const LEAST_ANGLE_LEFT: f64 = 0.2;

/// Tries fans around each of the labels that are unsettled, and keeps those that gain. Returns the units that have moved.
pub(super) fn open_knots(arrangement: &mut Arrangement, unsettled: &[usize]) -> Vec<usize> {
    let (mut is_tried, mut moved) = (vec![false; arrangement.costs.instance.sites.len()], Vec::new());
    for &seed in unsettled {
        if !is_tried[seed]
            && arrangement.board.has_time()
            && arrangement.is_free_label(seed)
            && !arrangement.board.is_settled(seed)
        {
            let knot = knot(arrangement, seed);
            knot.iter().for_each(|&member| is_tried[member] = true);
            moved.extend(open(arrangement, knot));
        }
    }
    moved
}

fn open(arrangement: &mut Arrangement, mut knot: Vec<usize>) -> Vec<usize> {
    let (mut moved, until) =
        (Vec::new(), arrangement.board.work() + (STEPS as f64 * arrangement.costs.instance.rules.effort) as u64);
    for angle_price in ANGLE_PRICES {
        if knot.len() < FEWEST || arrangement.board.work() > until {
            break;
        }
        for _ in 0..WIDENINGS {
            arrangement.board.begin();
            let mut walled_in = spread(arrangement, &knot, angle_price);
            moved.extend(arrangement.board.decide(true, 0.0));
            walled_in.retain(|site| !knot.contains(site));
            if walled_in.is_empty() || !arrangement.board.has_time() {
                break;
            }
            knot.extend(walled_in);
        }
    }
    moved
}

/// The labels around the seed. The more they are, the more of their surroundings they need.
fn knot(arrangement: &Arrangement, seed: usize) -> Vec<usize> {
    let (instance, mut knot) = (arrangement.costs.instance, vec![seed]);
    for _ in 0..WIDENINGS {
        let (middle, radius) =
            (middle(arrangement, &knot), instance.em * REACH.hypot(REACH_PER_ROOT * (knot.len() as f64).sqrt()));
        let is_member = |&site: &usize| {
            instance.sites[site].point.distance_squared(middle) <= radius * radius && arrangement.is_free_label(site)
        };
        knot = arrangement.costs.space.anchors_near(around(middle, radius)).filter(is_member).chain([seed]).collect();
        knot.sort_unstable();
        knot.dedup();
        arrangement.board.spend(knot.len());
    }
    knot
}

fn middle(arrangement: &Arrangement, labels: &[usize]) -> Point {
    median(labels.iter().map(|&site| arrangement.costs.instance.sites[site].point))
}

/// Returns the labels that are left without a place.
fn spread(arrangement: &mut Arrangement, knot: &[usize], angle_price: f64) -> Vec<usize> {
    let (sites, mut by_height, mut left_over) = (&arrangement.costs.instance.sites, knot.to_vec(), Vec::new());
    knot.iter().for_each(|&site| arrangement.board.lift(site));
    by_height.sort_by(|&a, &b| sites[a].point.y.total_cmp(&sites[b].point.y));
    let (upper, lower) = by_height.split_at_mut(knot.len() / 2);
    for (half, way) in [(upper, -1.0), (lower, 1.0)] {
        half.sort_by(|&a, &b| sites[a].point.x.total_cmp(&sites[b].point.x));
        let (left, right) = half.split_at(half.len() / 2);
        for (side, members) in [(Side::Left, left), (Side::Right, right)] {
            let sweep = Sweep { side, way, angle_price, waiting: members.to_vec(), last: 0.0, blocked: 0.0, top: None };
            left_over.extend(sweep.run(arrangement));
        }
    }
    // Those at the rim may have room beside their anchors after all.
    for &site in knot {
        if arrangement.board.place(site).is_some_and(|place| !place.is_inside()) {
            take_box(arrangement, site);
        }
    }
    for &site in &left_over {
        arrangement.settle(site, Wish::free(TASTE.knot.unplaced));
    }
    left_over.retain(|&site| arrangement.board.place(site).is_none());
    left_over
}

fn take_box(arrangement: &mut Arrangement, site: usize) {
    arrangement.settle(site, Wish::free(arrangement.costs.leading(site)));
}

struct Sweep {
    side: Side,
    /// Up for -1, down for 1.
    way: f64,
    angle_price: f64,
    waiting: Vec<usize>,
    /// The angle of the last leader, and that up to which the boxes block the way out.
    last: f64,
    blocked: f64,
    /// How far the last box reaches that way.
    top: Option<f64>,
}

struct Choice {
    site: usize,
    place: Place,
    angle: f64,
    blocked: f64,
    cost: f64,
}

impl Sweep {
    /// Returns the labels that it leaves without a place.
    fn run(mut self, arrangement: &mut Arrangement) -> Vec<usize> {
        let (mut from, mut left_over) = (0.0, Vec::new());
        while !self.waiting.is_empty() && arrangement.board.has_time() {
            let to = (self.blocked.max(from) + LOOK_AHEAD / (1.0 + self.waiting.len() as f64 / DIRECTIONS as f64))
                .min(STEEPEST);
            if let Some(choice) = self.choose(arrangement, from, to) {
                left_over.extend(self.take(arrangement, choice));
                from = self.last;
            } else if to == STEEPEST || to > self.blocked + 2.0 * LOOK_AHEAD {
                // It would keep all those behind it waiting.
                let first = self.first(arrangement, to);
                self.waiting.retain(|&site| site != first);
                left_over.push(first);
                from = self.last;
            } else {
                from = to;
            }
        }
        [left_over, self.waiting].concat()
    }

    /// Returns the labels that it puts out, and that cannot join the fan.
    fn take(
        &mut self,
        arrangement: &mut Arrangement,
        Choice { site, place, angle, blocked, .. }: Choice,
    ) -> Vec<usize> {
        let (body, mut evicted) = (place.body(), arrangement.board.in_the_way(site, &place, |_| true));
        (self.last, self.blocked, self.top) = (angle, blocked, Some((self.way * body.y0).max(self.way * body.y1)));
        self.waiting.retain(|&other| other != site);
        evicted.iter().for_each(|&other| arrangement.board.lift(other));
        arrangement.board.put(site, Rc::new(place));
        evicted.iter().for_each(|&other| take_box(arrangement, other));
        evicted.retain(|&other| arrangement.board.place(other).is_none());
        let (ahead, behind): (Vec<usize>, _) =
            evicted.iter().partition(|&&other| self.is_ahead(arrangement, other, site, angle));
        self.waiting.extend(ahead);
        behind
    }

    /// Square to a leader at this angle, and the way that the sweep goes.
    fn forward(&self, angle: f64) -> Vec2 {
        let (sine, cosine) = angle.sin_cos();
        self.side.point(self.way * cosine, -sine).to_vec2()
    }

    fn is_ahead(&self, arrangement: &Arrangement, other: usize, site: usize, angle: f64) -> bool {
        let sites = &arrangement.costs.instance.sites;
        (sites[other].point - sites[site].point).dot(self.forward(angle)) >= 0.0
    }

    /// The waiting label that has all the others ahead of its leader.
    fn first(&self, arrangement: &Arrangement, angle: f64) -> usize {
        let (sites, forward) = (&arrangement.costs.instance.sites, self.forward(angle));
        let offset = |site: usize| sites[site].point.to_vec2().dot(forward);
        arrangement.board.spend(self.waiting.len() / 8);
        self.waiting.iter().copied().min_by(|&a, &b| offset(a).total_cmp(&offset(b))).unwrap_or(0)
    }

    fn choose(&self, arrangement: &Arrangement, from: f64, to: f64) -> Option<Choice> {
        let (costs, em, others) = (arrangement.costs, arrangement.costs.em, (self.waiting.len() - 1) as f64);
        // Leaders of equal length r fill the angle a if r = n h / a, and that is the optimum at a price of r² / h.
        let per_radian = self.angle_price * (others / (STEEPEST - self.blocked).max(LEAST_ANGLE_LEFT)).powi(2);
        let (knot, mut best) = (middle(arrangement, &self.waiting), None::<Choice>);
        for angle in (0..=DIRECTIONS).map(|step| from + (to - from) * step as f64 / DIRECTIONS as f64) {
            let site = self.first(arrangement, angle);
            let clash = |other: usize| self.eviction(arrangement, other, site, angle);
            for berth in self.berths(arrangement, site, angle, 2.0 * (per_radian.sqrt() + TASTE.leader.long)) {
                let anchor = &costs.instance.sites[site];
                let extent = anchor.extent(berth.form);
                let top = self.way * berth.along + extent.size.height / 2.0;
                let corner = Vec2::new(
                    berth.out - LEADER_GAP * em - self.side.out(knot),
                    top + LEADER_GAP * em - self.way * knot.y,
                );
                let (blocked, leader) = (corner.atan2().max(self.blocked).max(angle), berth.leader(extent, em));
                let higher = (top - self.top.unwrap_or(self.way * knot.y)) / em;
                let taken = per_radian * (blocked - self.blocked) + TASTE.knot.per_em_of_height * others * higher;
                let limit = best.as_ref().map_or(FORBIDDEN, |best| best.cost) - taken;
                let room = limit - costs.length(leader.length());
                if room <= 0.0
                    || !arrangement.board.may_be_under(
                        site,
                        anchor.footprint(berth.form, berth.rect(extent)).core(),
                        leader,
                        room,
                        &mut |it| clash(it.unit()),
                    )
                {
                    continue;
                }
                let Some(place) = arrangement.board.priced(&Unit::Label(site), &berth) else { continue };
                let own = place.cost - costs.leading(site);
                if let Some(among) = arrangement.board.quote(site, &place, limit - own, |it| clash(it.unit())) {
                    best = Some(Choice { site, place, angle, blocked, cost: taken + own + among });
                }
            }
        }
        best
    }

    /// Right on top of the last box, a little further, and then on rings, to `reach` ems past that box.
    fn berths(&self, arrangement: &Arrangement, site: usize, angle: f64, reach: f64) -> impl Iterator<Item = Berth> {
        let (anchor, em, (sine, cosine)) =
            (&arrangement.costs.instance.sites[site], arrangement.costs.em, angle.sin_cos());
        let (tip, form) = (outermost_tip(anchor, self.side, self.way * sine / cosine), anchor.forms.beside);
        let rise = self.top.map_or(0.0, |top| top - self.way * tip.y + anchor.sizes[form].height / 2.0 + LINE_GAP * em);
        let furthest = reach * em + 1.3 * rise.max(0.0);
        let stacked = Ring::all()
            .step_by(2)
            .take(4)
            .map(move |ring| rise / sine + ring.radius() * em)
            .filter(move |&it| it > 0.0 && it < 2.0 * furthest);
        let rings = Ring::all()
            .step_by(2)
            .map(move |ring| ring.length(anchor, em))
            .take_while(move |&length| length < furthest);
        stacked.chain(rings).map(move |length| Berth {
            tip,
            side: self.side,
            form,
            along: tip.y + self.way * sine * length,
            out: self.side.out(tip) + cosine * length + text_gap(self.side, em),
        })
    }

    /// A label whose anchor is ahead of the leader can join the fan. One that is behind it may be walled in.
    fn eviction(&self, arrangement: &Arrangement, other: usize, site: usize, angle: f64) -> f64 {
        let is_in_fan = arrangement.board.has_moved(other)
            && arrangement.board.place(other).is_some_and(|place| !place.is_inside());
        if is_in_fan || !arrangement.is_free_label(other) {
            return FORBIDDEN;
        }
        let share =
            if self.is_ahead(arrangement, other, site, angle) { TASTE.knot.evicting } else { TASTE.knot.walling_in };
        share * arrangement.costs.leading(other)
    }
}
