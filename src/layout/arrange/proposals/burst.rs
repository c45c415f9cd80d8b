//! Opens a cluster: its labels stand on an arc to each side of it.

use fastrand::Rng;
use kurbo::{Point, Vec2};

use super::Proposer;
use super::thread::{Fan, Homeless};
use crate::layout::arrange::berth::Berth;
use crate::layout::arrange::cost::around;
use crate::layout::margins::least_gap;
use crate::layout::model::{Mode, Side};

const FEWEST: usize = 4;
/// From this many labels on they stand as close as they may, in ems, since each row lengthens the leaders after it.
const MANY: usize = 24;
const TIGHTEST_GAP: f64 = 0.105;

/// Part of an ellipse to each side of `centre`.
struct Arcs {
    centre: Point,
    wide: f64,
    tall: f64,
    /// An arc goes straight on from where it has this share of its width, so that leaders do not run along the labels.
    narrowest: f64,
    gap: f64,
    most_shade: f64,
}

impl Proposer<'_> {
    /// How many anchors are within `reach` of a point, up to `most`.
    pub fn crowd(&self, middle: Point, reach: f64, most: usize) -> usize {
        let is_near = |&site: &usize| self.arrangement.get(site).label.point.distance_squared(middle) <= reach * reach;
        self.arrangement.near(around(middle, reach)).filter(is_near).take(most).count()
    }

    /// The labels whose anchors are that near, and that are free to go anywhere.
    fn cluster(&mut self, middle: Point, reach: f64) -> Vec<usize> {
        let costs = self.arrangement.costs;
        let is_member = |&site: &usize| {
            self.arrangement.get(site).label.point.distance_squared(middle) <= reach * reach
                && costs.sites[site].pin.is_none()
        };
        let cluster: Vec<usize> = self.arrangement.near(around(middle, reach)).filter(is_member).collect();
        self.arrangement.steps += 6 + cluster.len() as u64;
        cluster
    }

    /// Takes the best of so many tries, or of as many as there are steps for.
    pub fn burst(&mut self, seed: usize, tries: usize, until: u64) -> bool {
        let (costs, reach) = (self.arrangement.costs, self.mostly_low(1.5, if tries > 1 { 2.0 } else { 8.0 }));
        let mut sites = vec![seed];
        // The more labels there are, the more of their surroundings their leaders need.
        for _ in 0..4 {
            sites = self.cluster(self.centre_of(&sites), costs.em * reach.max(0.5 * (sites.len() as f64).sqrt()));
            if costs.instance.mode != Mode::Callouts || sites.len() < FEWEST {
                return false;
            }
        }
        sites.iter().for_each(|&site| self.arrangement.lift(site));
        let (cleared, mut best) = (self.arrangement.mark(), None);
        for _ in 0..tries {
            let (rng, limit) = (self.rng.clone(), best.as_ref().map_or(self.slack, |best: &(f64, Rng)| best.0));
            let is_whole = self.open(&sites, limit);
            if tries == 1 {
                return self.decide(is_whole);
            }
            if is_whole && self.arrangement.rise < limit {
                best = Some((self.arrangement.rise, rng));
            }
            self.arrangement.rewind(cleared);
            if self.arrangement.steps >= until {
                break;
            }
        }
        // The same draws give the same arcs again.
        let is_whole = best.is_some_and(|(_, rng)| {
            let after = std::mem::replace(&mut self.rng, rng);
            let is_whole = self.open(&sites, self.slack);
            self.rng = after;
            is_whole
        });
        self.decide(is_whole)
    }

    fn centre_of(&self, sites: &[usize]) -> Point {
        let anchors = &self.arrangement.costs.sites;
        (sites.iter().map(|&site| anchors[site].point.to_vec2()).sum::<Vec2>() / sites.len() as f64).to_point()
    }

    /// Puts the lifted labels down on arcs drawn at random, unless the cost rises past `limit`.
    fn open(&mut self, sites: &[usize], limit: f64) -> bool {
        let (anchors, arcs) = (&self.arrangement.costs.sites, self.any_arcs(sites));
        let mut by_height = sites.to_vec();
        by_height.sort_by(|&a, &b| anchors[a].point.y.total_cmp(&anchors[b].point.y));
        let (upper, lower) = by_height.split_at(self.cut(sites.len(), 0.06));
        let start = f64::midpoint(anchors[upper[upper.len() - 1]].point.y, anchors[lower[0]].point.y);
        let mut homeless = Homeless { sites: Vec::new(), most: 0, spared: sites };
        let least: f64 = lower.iter().map(|&site| self.arrangement.costs.leading(site)).sum();
        self.fill(&arcs, (start, -1.0), upper.to_vec(), limit - least, &mut homeless);
        self.fill(&arcs, (start, 1.0), lower.to_vec(), limit, &mut homeless);
        homeless.sites.len() <= 3 + sites.len() / 16 && self.settle(&homeless.sites, sites)
    }

    fn any_arcs(&mut self, sites: &[usize]) -> Arcs {
        let (costs, centre) = (self.arrangement.costs, self.centre_of(sites));
        let (anchors, em) = (&costs.sites, costs.em);
        let gap = if sites.len() < MANY {
            least_gap(Side::Left, em) + self.pick(&[0.0, 0.15, 0.3]) * em
        } else {
            TIGHTEST_GAP * em
        };
        let height: f64 = sites.iter().map(|&site| anchors[site].sizes[anchors[site].forms.beside].height + gap).sum();
        let radius = sites.iter().map(|&site| anchors[site].point.distance_squared(centre)).fold(0.0, f64::max).sqrt();
        let tall = (height / 4.0 * self.between(1.1, 1.7)).max(radius + 2.0 * em);
        Arcs {
            centre,
            tall,
            wide: (tall * self.between(0.5, 0.85)).max(radius + 1.5 * em),
            narrowest: self.between(0.7, 1.0),
            gap,
            most_shade: self.between(2.0, 7.0) * em,
        }
    }

    /// Within a share of the middle, with some on each side if there are two.
    fn cut(&mut self, count: usize, leeway: f64) -> usize {
        ((count as f64 * self.between(0.5 - leeway, 0.5 + leeway)).round() as usize).min(count - 1).max(1)
    }

    /// Fills the arcs from `start` upward, for a `way` of -1, or downward. What one side has no room for goes to the other.
    fn fill(
        &mut self,
        arcs: &Arcs,
        (start, way): (f64, f64),
        mut sites: Vec<usize>,
        limit: f64,
        homeless: &mut Homeless,
    ) {
        let anchors = &self.arrangement.costs.sites;
        let sides = self.pick(&[[Side::Left, Side::Right], [Side::Right, Side::Left]]);
        sites.sort_by(|&a, &b| sides[0].out(anchors[b].point).total_cmp(&sides[0].out(anchors[a].point)));
        let (first, second) = sites.split_at(self.cut(sites.len(), 0.08));
        let mut waiting = Vec::new();
        for (side, members) in sides.into_iter().zip([first, second]) {
            let width = |along: f64| (1.0 - ((along - start) / arcs.tall).powi(2)).max(arcs.narrowest.powi(2)).sqrt();
            let rail = |along: f64| side.out(arcs.centre) + arcs.wide * width(along);
            let planned = |&site: &usize| {
                (
                    site,
                    Berth { tip: anchors[site].point, side, form: anchors[site].forms.beside, along: start, out: 0.0 },
                )
            };
            let fan = Fan {
                start,
                way,
                gap: arcs.gap,
                most_shade: arcs.most_shade,
                persists: side == sides[1],
                limit,
                rail: &rail,
            };
            waiting = self.thread(&fan, &members.iter().chain(&waiting).map(planned).collect::<Vec<_>>(), homeless);
        }
        homeless.sites.extend(waiting);
    }
}
