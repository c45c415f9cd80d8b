//! Moves of a stack: which labels belong together, and whether they do better so.

use kurbo::Rect;

use super::Proposer;
use super::rail::Rail;
use super::setting::{MOST_MEMBERS, Member};
use super::thread::{Fan, Homeless};
use crate::layout::arrange::berth::Berth;
use crate::layout::arrange::cost::{FORBIDDEN, Priced};
use crate::layout::model::{Mode, Side};

/// What a member may have cost by crowding others, and so may gain by moving.
const LIKELY_PAIR_COST: f64 = 0.3;

impl Proposer<'_> {
    /// Sets the label and some others as one stack.
    pub fn restack(&mut self, seed: usize) -> bool {
        let Some(own) = self.arrangement.get(seed).label.side() else { return false };
        let (side, mut sites) = match self.rng.u8(..10) {
            0..=2 => (own, self.run_around(seed)),
            3 | 4 => self.joining_another(seed).unwrap_or((own, vec![seed])),
            5..=7 => {
                let only_those_there = self.chance(0.6);
                (own, self.window(seed, own, only_those_there))
            }
            _ => {
                let side = self.promising_side(seed);
                (side, self.window(seed, side, false))
            }
        };
        sites.retain(|&site| self.arrangement.costs.may_go(site, side));
        self.stack(side, sites)
    }

    /// Sets the labels as one stack on this side, in a style drawn at random.
    pub fn stack(&mut self, side: Side, mut sites: Vec<usize>) -> bool {
        let costs = self.arrangement.costs;
        if costs.instance.mode == Mode::Margins {
            sites.extend(self.all_on(side));
            sites.sort_unstable();
            sites.dedup();
        }
        let (members, rail) = self.draft(side, &sites);
        let threads = members.len() >= 3 && self.chance(if costs.instance.mode == Mode::Margins { 0.6 } else { 0.15 });
        self.try_members(&members, &sites, rail.filter(|_| threads))
    }

    /// Shares the labels around this one out between two opposite sides: by turns, or each to the one that suits it.
    pub fn part(&mut self, seed: usize) -> bool {
        let side = self.promising_side(seed);
        let sites = self.window(seed, side, false);
        self.share_out(side, sites, 0.3)
    }

    /// Sets a row of anchors as a whole: above it, below it, or by turns.
    pub fn set_row(&mut self, row: &[usize]) -> bool {
        let has_leader = |site: &usize| {
            !self.arrangement.is_lifted(*site)
                && self.arrangement.get(*site).dock.is_some()
                && self.arrangement.costs.sites[*site].pin.is_none()
        };
        let sites: Vec<usize> = row.iter().copied().filter(has_leader).collect();
        let Some(&any) = sites.get(sites.len() / 2) else { return false };
        match self.promising_side(any) {
            side if !side.is_column() && self.chance(0.6) => self.stack(side, sites),
            _ => self.share_out(Side::Top, sites, 1.0),
        }
    }

    fn share_out(&mut self, side: Side, mut sites: Vec<usize>, chance_of_turns: f64) -> bool {
        let costs = self.arrangement.costs;
        let sides = if side.is_column() { [Side::Left, Side::Right] } else { [Side::Top, Side::Bottom] };
        sites.retain(|&site| costs.may_call_out(site));
        let along = |site: usize| side.along(costs.sites[site].point);
        sites.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
        let (by_turns, lean) =
            (self.chance(chance_of_turns).then(|| usize::from(self.chance(0.5))), self.between(-3.0, 3.0));
        let mut halves = [Vec::new(), Vec::new()];
        for (at, &site) in sites.iter().enumerate() {
            let berths = self.berths(site);
            let least =
                |side: Side| berths.iter().find(|berth| berth.0.side == side).map_or(FORBIDDEN, |berth| berth.1);
            halves[by_turns.map_or(usize::from(least(sides[1]) + lean < least(sides[0])), |first| (first + at) % 2)]
                .push(site);
        }
        let members = [0, 1].map(|half| self.draft(sides[half], &halves[half]).0).concat();
        self.try_members(&members, &sites, None)
    }

    /// Moves a run of labels as one.
    pub fn slide(&mut self, seed: usize) -> bool {
        let (costs, Some(side)) = (self.arrangement.costs, self.arrangement.get(seed).label.side()) else {
            return false;
        };
        let sites = if costs.instance.mode == Mode::Margins { self.all_on(side) } else { self.run_around(seed) };
        let shift = self.pick(&[-1.0, -1.0, 1.0]) * self.mostly_low(0.15, 2.5) * costs.em;
        let (along, out) = self.pick(&[(0.0, shift), (0.0, shift), (shift, 0.0), (-shift, 0.0)]);
        let moved = |&site: &usize| {
            let berth = Berth::of(&self.arrangement.get(site).label)?;
            Some(Member {
                site,
                berth: Berth { along: berth.along + along, out: berth.out + out, ..berth },
                target: 0.0,
            })
        };
        let members: Vec<Member> = sites.iter().filter_map(moved).collect();
        self.try_members(&members, &sites, None)
    }

    pub fn all_on(&mut self, side: Side) -> Vec<usize> {
        self.arrangement.steps += self.offers.len() as u64 / 4;
        self.arrangement.sites().filter(|&site| self.arrangement.get(site).label.side() == Some(side)).collect()
    }

    /// The label with some or all of those before and after it.
    fn run_around(&mut self, seed: usize) -> Vec<usize> {
        let mut run = vec![seed];
        for which in [0, 1] {
            let count = self.pick(&[0, 1, 2, 3, 5, 8, MOST_MEMBERS / 2, MOST_MEMBERS / 2]);
            let next = |&site: &usize| self.arrangement.neighbour(site, which);
            run.extend(std::iter::successors(next(&seed), next).take(count));
        }
        run
    }

    /// The label with a run of another stack, whose anchors are near its own.
    fn joining_another(&mut self, seed: usize) -> Option<(Side, Vec<usize>)> {
        let own = self.arrangement.get(seed).label.side();
        let side = self.promising_side(seed);
        let mut hosts = self.window(seed, side, true);
        hosts.retain(|&host| host != seed || own == Some(side));
        let mut run = self.run_around(*hosts.first()?);
        run.extend((!run.contains(&seed)).then_some(seed));
        Some((side, run))
    }

    fn promising_side(&mut self, site: usize) -> Side {
        let berths = self.berths(site);
        let berth = berths.get((berths.len() as f64 * self.rng.f64().powi(2)) as usize);
        berth.map_or_else(|| self.pick(&Side::ALL), |berth| berth.0.side)
    }

    /// The labels with leaders whose anchors lie in a window around the seed's, nearest first.
    fn window(&mut self, seed: usize, side: Side, only_those_there: bool) -> Vec<usize> {
        let (em, middle) = (self.arrangement.costs.em, self.arrangement.get(seed).label.point);
        let (length, depth) = (self.mostly_low(2.5, 40.0) * em, self.mostly_low(2.0, 14.0) * em);
        let (along, out) = (side.along(middle) + self.between(-0.6, 0.6) * length, side.out(middle));
        let window =
            Rect::from_points(side.point(along - length, out - depth), side.point(along + length, out + 2.0 * depth));
        let belongs = |site: &usize| {
            let label = &self.arrangement.get(*site).label;
            window.contains(label.point) && label.side().is_some_and(|own| own == side || !only_those_there)
        };
        let mut sites: Vec<usize> = self.arrangement.near(window).filter(belongs).collect();
        self.arrangement.steps += 6 + 2 * sites.len() as u64;
        let remoteness = |site: &usize| self.arrangement.get(*site).label.point.distance_squared(middle);
        sites.sort_by(|a, b| remoteness(a).total_cmp(&remoteness(b)));
        sites.truncate(MOST_MEMBERS);
        sites
    }

    /// With a rail and a gap, the members give way to other labels, where otherwise those give way to them.
    fn try_members(&mut self, members: &[Member], sites: &[usize], threaded: Option<(Rail, f64)>) -> bool {
        let costs = self.arrangement.costs;
        // Most stacks are given up here, on their members' own costs, before anything is lifted.
        let now = |&site: &usize| self.arrangement.get(site).cost + self.arrangement.tidy_cost(site) + LIKELY_PAIR_COST;
        let mut affordable = self.slack + sites.iter().map(now).sum::<f64>() + 1.0;
        affordable -= sites.iter().map(|&site| costs.leading(site)).sum::<f64>();
        let mut priced: Vec<(usize, Priced)> = Vec::with_capacity(members.len());
        for Member { site, berth, .. } in members {
            affordable += costs.leading(*site);
            let Some(label) = costs.berthed(*site, berth, affordable, &mut self.arrangement.steps) else {
                return false;
            };
            affordable -= label.cost;
            priced.push((*site, label));
        }
        sites.iter().for_each(|&site| self.arrangement.lift(site));
        let mut homeless = Homeless { sites: Vec::new(), most: 2 + members.len() / 3, spared: sites };
        let all_stand = match threaded {
            Some((rail, gap)) => {
                let mut plan: Vec<(usize, Berth)> = members.iter().map(|member| (member.site, member.berth)).collect();
                let (before, after) = plan.split_at_mut(members.len() / 2);
                before.reverse();
                let start = f64::midpoint(before[0].1.along, after[0].1.along);
                homeless.most = self.pick(&[0, 2]);
                for (way, half) in [(-1.0, before), (1.0, after)] {
                    let left = self.thread(
                        &Fan {
                            start,
                            way,
                            gap,
                            most_shade: f64::INFINITY,
                            persists: true,
                            limit: self.slack + 3.0,
                            rail: &|along| rail.at(along),
                        },
                        half,
                        &mut homeless,
                    );
                    homeless.sites.extend(left);
                }
                // A label that is left behind would still stand on the margin's old edge.
                homeless.sites.iter().all(|site| !sites.contains(site)) || costs.instance.mode == Mode::Callouts
            }
            None => priced.into_iter().all(|(site, label)| {
                self.arrangement.try_put(site, label.clone(), FORBIDDEN) || self.evict_for(site, label, &mut homeless)
            }),
        };
        let is_whole = all_stand && self.settle(&homeless.sites, sites);
        self.decide(is_whole)
    }
}
