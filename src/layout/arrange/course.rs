//! What a leader costs by the artwork and the anchors that it passes, and a label by the anchors beside it.

use kurbo::{Line, Point, Rect};

use super::cost::{Costs, FORBIDDEN};
use crate::layout::geometry::{bounds, clip, distance_to_box, distance_to_segment, segment_enters};
use crate::layout::model::Placement;

const PER_LINE_CROSSED: f64 = 0.5;
const PER_EM_ON_SUBJECT: f64 = 0.45;
const PER_PART_CROSSED: f64 = 3.5;
const CUTTING_LETTERING: f64 = 20.0;
const GRAZING_OBSTACLE: f64 = 10.0;
/// For passing another anchor's dot, which fades to nothing `GRAZING_REACH` ems from its rim, and for touching it.
const GRAZING_ANCHOR: (f64, f64) = (8.0, 14.0);
const GRAZING_REACH: f64 = 0.3;
/// For a label that touches another's anchor, and could be taken for its name. It fades over one em.
const BESIDE_ANCHOR: f64 = 5.0;

impl Costs<'_> {
    /// What the leader passes over, if that costs less than `limit`.
    #[inline]
    pub fn course(&self, site: usize, label: &Placement, limit: f64, steps: &mut u64) -> Option<f64> {
        let (within, mut cost) = (|cost: f64| (cost < limit.min(FORBIDDEN)).then_some(cost), 0.0);
        for segment in label.segments() {
            cost = within(cost + self.crossing_artwork(site, label.point, segment, steps))?;
            cost = within(cost + self.grazing_anchors(site, label.point, segment, steps))?;
        }
        Some(cost)
    }

    fn crossing_artwork(&self, site: usize, start: Point, segment: Line, steps: &mut u64) -> f64 {
        let (space, em, mut cost) = (self.space, self.em, 0.0);
        if !space.leader_obstacles.edges().is_empty() {
            *steps += 40 + space.leader_obstacles.edges().len() as u64 / 8;
            let exempt = space.exempt(start);
            if space.leader_obstacles.across(segment, space.leader_clearance(), &exempt).is_some() {
                cost += space.leader_obstacles.across(segment, 0.0, &exempt).map_or(GRAZING_OBSTACLE, |_| FORBIDDEN);
            }
        }
        for text in self.lettering_index.near(bounds(segment).inset(0.15 * em)).map(|at| self.instance.lettering[at]) {
            *steps += 1;
            // A leader that points at text cannot help touching it, but leaves by the shortest way.
            cost += match clip(segment, text.inset(0.15 * em)) {
                Some((from, to)) if distance_to_box(text, start) <= 0.15 * em => {
                    3.0 * (to - from) * segment.length() / em
                }
                Some(_) if segment_enters(segment, text, 0.0) => CUTTING_LETTERING,
                Some(_) => 0.4 * CUTTING_LETTERING,
                None => 0.0,
            };
        }
        let Some(ground) = self.instance.ground else { return cost };
        let clutter = ground.along_leader(site, segment);
        *steps += 6;
        cost + PER_LINE_CROSSED * clutter.lines
            + PER_PART_CROSSED * clutter.parts
            + (PER_EM_ON_SUBJECT * clutter.on_subject) / em
    }

    /// The part of a label's own cost that is owed to the other anchors.
    pub fn owed_to_others(&self, site: usize, label: &Placement) -> f64 {
        let parts = |segment| self.instance.ground.map_or(0.0, |ground| ground.along_leader(site, segment).parts);
        let passing =
            |segment| PER_PART_CROSSED * parts(segment) + self.grazing_anchors(site, label.point, segment, &mut 0);
        self.beside_anchors(site, label.rect, &mut 0) + label.segments().map(passing).sum::<f64>()
    }

    fn other_dots(&self, site: usize, rect: Rect) -> impl Iterator<Item = (Point, f64)> {
        self.dot_index.near(rect).map(|at| self.dots[at]).filter(move |dot| dot.0 != site).map(|dot| (dot.1, dot.2))
    }

    pub fn beside_anchors(&self, site: usize, rect: Rect, steps: &mut u64) -> f64 {
        let dots = self.other_dots(site, rect.inset(self.em)).inspect(|_| *steps += 1);
        dots.map(|dot| self.beside_anchor(rect, dot)).sum()
    }

    fn grazing_anchors(&self, site: usize, start: Point, segment: Line, steps: &mut u64) -> f64 {
        let dots = self.other_dots(site, bounds(segment).inset(GRAZING_REACH * self.em)).inspect(|_| *steps += 1);
        let (worst, sum) = dots
            .map(|dot| self.grazing(start, segment, dot))
            .fold((0.0, 0.0), |(worst, sum), cost| (cost.max(worst), sum + cost));
        // In a heap of dots there is no clear way out, and one more makes little odds.
        worst + (0.3 * (sum - worst)).min(GRAZING_ANCHOR.0)
    }

    #[inline]
    pub fn beside_anchor(&self, rect: Rect, (point, radius): (Point, f64)) -> f64 {
        let room = (distance_to_box(rect, point) - radius) / self.em;
        if room <= 0.1 { FORBIDDEN } else { BESIDE_ANCHOR * (1.0 - room).max(0.0).powi(2) }
    }

    /// For a leader from `start` that passes another anchor.
    #[inline]
    pub fn grazing(&self, start: Point, segment: Line, (point, radius): (Point, f64)) -> f64 {
        let (along, reach) = (segment.p1 - segment.p0, radius + GRAZING_REACH * self.em);
        if along.cross(point - segment.p0).powi(2) > reach * reach * along.hypot2() {
            return 0.0;
        }
        // It cannot keep further off than it starts.
        let (distance, apart) = (distance_to_segment(segment, point), start.distance_squared(point).sqrt());
        match distance <= 4.0 * self.space.tolerance {
            _ if apart <= self.space.tolerance => 0.0,
            true => FORBIDDEN,
            false => {
                let nearness = |reach: f64| (1.0 - distance / reach.min(0.9 * apart)).max(0.0);
                let is_on_dot = (4.0 * nearness(radius + 0.08 * self.em)).min(1.0);
                (GRAZING_ANCHOR.0 * nearness(reach) + GRAZING_ANCHOR.1 * is_on_dot) * (apart / reach).min(1.0).powi(2)
            }
        }
    }
}
