//! Threads a fan of leaders between the labels that stand in its way.
//!
//! The places along a rail are filled in turn, and one that cannot be reached is passed over. Each goes to
//! the anchor that has all the others behind its leader, so no later leader can cross that one.

use super::Proposer;
use crate::layout::arrange::berth::{Berth, text_gap};
use crate::layout::arrange::cost::{FORBIDDEN, Priced};
use crate::layout::margins::extent_of;
use crate::layout::model::{Home, Position, Side};

/// How far the next place is from one that is passed over, in ems. It grows with each in a row, up to `MOST_SKIPS`.
const SKIP: f64 = 0.25;
const MOST_SKIPS: (u32, u32) = (15, 32);
/// An anchor that the places have gone this far past is left behind; at 1 its leader would lie along the rail.
const STEEPEST_LEAN: f64 = 0.925;

/// What came of trying a place.
enum Outcome {
    Stands,
    /// Something that was in the way has moved.
    Cleared,
    Blocked,
}

/// The places of one half of a fan, from its middle outward.
pub(super) struct Fan<'a> {
    /// Where along the side it begins, and 1 or -1 for the way that it goes.
    pub start: f64,
    pub way: f64,
    pub gap: f64,
    /// How much of the rail an inside label may shade before it is taken into the fan.
    pub most_shade: f64,
    /// Whether it is the labels' last chance, and goes on past what is far and wide in its way.
    pub persists: bool,
    /// It is given up once the change has added this much to the cost.
    pub limit: f64,
    /// `out` for each `along`.
    pub rail: &'a dyn Fn(f64) -> f64,
}

/// The labels that a change has lifted, and has yet to find places for.
pub(super) struct Homeless<'a> {
    pub sites: Vec<usize>,
    /// How many there may be by eviction.
    pub most: usize,
    /// Those that are not evicted.
    pub spared: &'a [usize],
}

impl Proposer<'_> {
    /// Puts lifted labels down. No label stands nearer to the start than its berth in the plan does.
    /// Returns those that found no place.
    pub(super) fn thread(&mut self, fan: &Fan, plan: &[(usize, Berth)], homeless: &mut Homeless) -> Vec<usize> {
        let (costs, mut waiting) = (self.arrangement.costs, plan.to_vec());
        let half = |(site, berth): &(usize, Berth)| {
            extent_of(costs.sites[*site].sizes[berth.form], berth.side, costs.em) / 2.0
        };
        let (mut reached, mut skips, mut left) = (fan.gap / 2.0, 0, Vec::new());
        let mut planned = plan.iter().chain(plan.last().into_iter().cycle()).peekable();
        while let Some(next) = planned
            .peek()
            .filter(|_| skips <= if fan.persists { MOST_SKIPS.1 } else { MOST_SKIPS.0 } && !waiting.is_empty())
        {
            if self.arrangement.rise >= fan.limit {
                break;
            }
            let skipped = SKIP * costs.em * f64::from(skips) * (1.0 + f64::from(skips * skips) / 300.0);
            let taken = reached.max(fan.way * (next.1.along - fan.start) - half(next)) + skipped;
            // The place must be final before its anchor is chosen, and tall enough for that one's label.
            let (mut room, side) = (waiting.iter().map(half).fold(f64::INFINITY, f64::min), next.1.side);
            let (at, lean, along) = loop {
                let along = fan.start + fan.way * (taken + room);
                let (at, lean) = foremost(&waiting, (along, (fan.rail)(along) - text_gap(side, costs.em)), fan.way);
                if half(&waiting[at]) <= room {
                    break (at, lean, along);
                }
                room = half(&waiting[at]);
            };
            self.arrangement.steps += waiting.len() as u64 / 4;
            let (site, tip) = (waiting[at].0, waiting[at].1.tip);
            // An anchor that lies near the rail, or beyond it, has its label further out.
            let is_abreast = fan.most_shade.is_finite() && (along - side.along(tip)).abs() < 3.0 * costs.em;
            let least = if is_abreast { side.out(tip) + 1.5 * costs.em } else { f64::NEG_INFINITY };
            let berth = Berth { along, out: (fan.rail)(along).max(least), ..waiting[at].1 };
            if lean < -STEEPEST_LEAN && !is_abreast {
                left.push(waiting.swap_remove(at).0);
                continue;
            }
            match self.try_place(fan, site, berth, &mut waiting, homeless) {
                Outcome::Stands => {
                    (reached, skips) = (taken + room + half(&waiting.swap_remove(at)) + fan.gap, 0);
                    planned.next();
                }
                Outcome::Cleared => {}
                Outcome::Blocked => skips += 1,
            }
        }
        left.extend(waiting.iter().map(|label| label.0));
        left
    }

    fn try_place(
        &mut self,
        fan: &Fan,
        site: usize,
        berth: Berth,
        waiting: &mut Vec<(usize, Berth)>,
        homeless: &mut Homeless,
    ) -> Outcome {
        let costs = self.arrangement.costs;
        // Most places fail far from the anchors, where there is little to test against.
        let end = berth.end(costs.sites[site].sizes[berth.form], costs.em);
        let outer = Berth { tip: berth.tip.lerp(end, 0.25), ..berth }.placement(costs, site);
        let Some(blockers) = self.arrangement.blockers(site, &costs.at_cost(site, outer, 0.0), 8) else {
            return Outcome::Blocked;
        };
        if blockers.is_empty() {
            let Some(priced) = costs.berthed(site, &berth, FORBIDDEN, &mut self.arrangement.steps) else {
                return Outcome::Blocked;
            };
            if self.arrangement.try_put(site, priced.clone(), FORBIDDEN) {
                return Outcome::Stands;
            }
            let blockers = self.arrangement.blockers(site, &priced, 8).unwrap_or_default();
            return self.clear(fan, &berth, &blockers, waiting, homeless);
        }
        self.clear(fan, &berth, &blockers, waiting, homeless)
    }

    fn clear(
        &mut self,
        fan: &Fan,
        berth: &Berth,
        blockers: &[usize],
        waiting: &mut Vec<(usize, Berth)>,
        homeless: &mut Homeless,
    ) -> Outcome {
        if let Some(&joiner) = blockers.iter().find(|&&blocker| self.had_better_join(blocker, berth, fan)) {
            let (tip, form) =
                (self.arrangement.get(joiner).label.point, self.arrangement.costs.sites[joiner].forms.beside);
            waiting.push((joiner, Berth { tip, form, ..*berth }));
            self.arrangement.lift(joiner);
            return Outcome::Cleared;
        }
        if blockers.iter().any(|&blocker| self.turn_away(blocker, berth.side))
            || !blockers.is_empty() && self.evict(blockers, homeless)
        {
            Outcome::Cleared
        } else {
            Outcome::Blocked
        }
    }

    /// Moves an inside label to where it points the way that the leaders go, and shades the least.
    fn turn_away(&mut self, site: usize, side: Side) -> bool {
        let ahead = [Position::West, Position::East, Position::North, Position::South][side as usize];
        let (costs, mark) = (self.arrangement.costs, self.arrangement.mark());
        let is_free = matches!(self.arrangement.get(site).label.home, Home::Inside(position) if position != ahead);
        let mut boxes = self.offers[site].open.iter().filter_map(|candidate| Some((candidate.spot()?, candidate.cost)));
        let Some((spot, cost)) = boxes.find(|(spot, _)| is_free && spot.position == ahead) else { return false };
        if self.arrangement.has_moved(site) {
            return false;
        }
        self.arrangement.lift(site);
        let has_turned = self.arrangement.try_put(site, costs.inside(site, spot, cost), FORBIDDEN);
        if !has_turned {
            self.arrangement.rewind(mark);
        }
        has_turned
    }

    /// Whether a label in the way of a leader to this berth shades so much of the rail that it should be part of the fan.
    fn had_better_join(&self, site: usize, berth: &Berth, fan: &Fan) -> bool {
        let (costs, label, side) = (self.arrangement.costs, &self.arrangement.get(site).label, berth.side);
        let (run, depth) = (berth.out - side.out(berth.tip), side.out(label.point) - side.out(berth.tip));
        let is_free = costs.sites[site].pin.is_none() && (label.is_inside() || !self.arrangement.has_moved(site));
        let is_within = side.out(label.point) + 0.5 * costs.em < (fan.rail)(side.along(label.point)).min(berth.out);
        let (length, width) = side.extents(label.rect.size());
        let slope = (berth.along - side.along(berth.tip)).abs() / run;
        let shade = (length + slope * width) * run / depth.max(costs.em);
        let reach = ((fan.rail)(fan.start) - side.out(berth.tip)) * if fan.persists { 3.0 } else { 1.3 };
        let is_near = label.point.distance_squared(berth.tip) < reach * reach;
        is_free
            && is_within
            && is_near
            && if label.is_inside() { shade > fan.most_shade } else { fan.most_shade.is_finite() }
    }

    /// Lifts the labels that are in the way of this one, and puts it down.
    pub(super) fn evict_for(&mut self, site: usize, priced: Priced, homeless: &mut Homeless) -> bool {
        let blockers = self.arrangement.blockers(site, &priced, homeless.most.saturating_sub(homeless.sites.len()));
        blockers.is_some_and(|blockers| self.evict(&blockers, homeless))
            && self.arrangement.try_put(site, priced, FORBIDDEN)
    }

    /// Lifts all of them, or none.
    fn evict(&mut self, blockers: &[usize], homeless: &mut Homeless) -> bool {
        let has_room = blockers.is_empty() || homeless.sites.len() + blockers.len() <= homeless.most;
        let may_evict = has_room && !blockers.iter().any(|blocker| homeless.spared.contains(blocker));
        for &blocker in blockers.iter().filter(|_| may_evict) {
            self.arrangement.lift(blocker);
            homeless.sites.push(blocker);
        }
        may_evict
    }
}

/// Which of the waiting anchors has all the others behind a leader to this place, and by how much that
/// leader leans: a measure that grows with its angle, from -2 to 2, and is 0 when it is square to the rail.
fn foremost(waiting: &[(usize, Berth)], (along, out): (f64, f64), way: f64) -> (usize, f64) {
    let lean = |(_, Berth { tip, side, .. }): &(usize, Berth)| {
        let (rise, run) = (way * (side.along(*tip) - along), out - side.out(*tip));
        let lean = rise / (rise.abs() + run.abs()).max(f64::MIN_POSITIVE);
        if run >= 0.0 { lean } else { 2.0 * rise.signum() - lean }
    };
    waiting.iter().map(lean).enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}
