//! What a leader costs by the artwork and the anchors that it passes, and a label by the anchors beside it.

use kurbo::{Line, Point, Rect};

use super::{Costs, Dot, FORBIDDEN};
use crate::layout::geometry::{
    Footprint, bounds, box_holds, clip, distance_to_box, distance_to_segment, segment_enters,
};
use crate::layout::model::{Lettering, Placement};
use crate::layout::taste::TASTE;

/// The least between a dot's rim and another label, and what counts as touching it, in ems.
const DOT_CLEARANCE: f64 = 0.1;
const DOT_RIM: f64 = 0.08;

impl Costs<'_> {
    pub fn course(&self, site: usize, label: &Placement) -> f64 {
        let start = label.point;
        let cost = |segment: Line| {
            self.passing_obstacles(start, segment)
                + self.crossing_frames(site, segment)
                + self.cutting_lettering(site, start, segment)
                + self.crossing_artwork(site, segment)
                + self.grazing_anchors(site, start, segment)
        };
        label.segments().map(cost).sum()
    }

    fn passing_obstacles(&self, start: Point, segment: Line) -> f64 {
        let (space, obstacles) = (self.space, &self.space.leader_obstacles);
        if obstacles.edges().is_empty() {
            return 0.0;
        }
        let exempt = space.exempt(start);
        let exempt = |obstacle: usize| exempt.contains(&obstacle);
        match obstacles.across(segment, space.leader_clearance(), exempt) {
            None => 0.0,
            Some(_) => obstacles.across(segment, 0.0, exempt).map_or(TASTE.course.grazing_obstacle, |_| FORBIDDEN),
        }
    }

    /// The boxes, the panels and the insets' sources that do not hold its anchor.
    fn crossing_frames(&self, site: usize, segment: Line) -> f64 {
        let enters =
            |rect: Rect| !box_holds(rect, self.instance.sites[site].point, 0.0) && segment_enters(segment, rect, 0.0);
        let near = self.highlight_index.near(bounds(segment)).map(|at| self.highlights[at]);
        let boxes = near.filter(|&(owner, rect)| owner != site && enters(rect.inset(DOT_CLEARANCE * self.em))).count();
        let panels = self.instance.panels.iter().chain(&self.instance.sources).filter(|&&panel| enters(panel)).count();
        TASTE.course.per_box * boxes as f64 + TASTE.course.per_other_panel * panels as f64
    }

    fn cutting_lettering(&self, site: usize, start: Point, segment: Line) -> f64 {
        let (taste, room) = (&TASTE.course, TASTE.course.lettering_room * self.em);
        let cost = |Lettering { rect, is_certain }| match clip(segment, rect.inset(room)) {
            None => 0.0,
            Some((from, to)) if distance_to_box(rect, start) <= room => {
                taste.per_em_on_own_lettering * (to - from) * segment.length() / self.em
            }
            Some(_) if !segment_enters(segment, rect, 0.0) => taste.grazing_lettering,
            // A leader of a given direction has no other way.
            Some(_) if is_certain && self.asked[site].is_none() => taste.cutting_lettering,
            Some(_) => taste.cutting_fine_print,
        };
        self.lettering_index.near(bounds(segment).inset(room)).map(|at| cost(self.instance.lettering[at])).sum()
    }

    fn crossing_artwork(&self, site: usize, segment: Line) -> f64 {
        let Some(ground) = self.instance.ground else { return 0.0 };
        let (clutter, taste) = (ground.along_leader(site, segment), &TASTE.course);
        taste.per_line * clutter.lines
            + taste.per_part * clutter.parts
            + taste.per_em_on_subject * clutter.on_subject / self.em
    }

    fn other_dots(&self, site: usize, rect: Rect) -> impl Iterator<Item = Dot> {
        self.dot_index.near(rect).map(|at| self.dots[at]).filter(move |dot| dot.site != site)
    }

    pub fn beside_anchors(&self, site: usize, shape: &Footprint) -> f64 {
        self.other_dots(site, shape.bounds.inset(self.em)).map(|dot| self.beside_anchor(shape, dot)).sum()
    }

    fn grazing_anchors(&self, site: usize, start: Point, segment: Line) -> f64 {
        let taste = &TASTE.course;
        let dots = self.other_dots(site, bounds(segment).inset(taste.anchor_room * self.em));
        let costs = dots.map(|dot| self.grazing(start, segment, dot));
        let (worst, sum) = costs.fold((0.0, 0.0), |(worst, sum), cost| (cost.max(worst), sum + cost));
        worst + (taste.further_anchors * (sum - worst)).min(taste.grazing_anchor)
    }

    #[inline]
    pub(super) fn beside_anchor(&self, shape: &Footprint, dot: Dot) -> f64 {
        let room = (shape.distance(dot.point) - dot.radius) / self.em;
        if room <= DOT_CLEARANCE { FORBIDDEN } else { TASTE.ground.beside_anchor * (1.0 - room).max(0.0).powi(2) }
    }

    /// For a leader from `start` that passes another anchor.
    #[inline]
    pub(super) fn grazing(&self, start: Point, segment: Line, Dot { point, radius, .. }: Dot) -> f64 {
        let taste = &TASTE.course;
        let (along, reach) = (segment.p1 - segment.p0, radius + taste.anchor_room * self.em);
        if along.cross(point - segment.p0).powi(2) > reach * reach * along.hypot2() {
            return 0.0;
        }
        let (distance, apart) = (distance_to_segment(segment, point), start.distance_squared(point).sqrt());
        if apart <= self.space.tolerance {
            return 0.0;
        }
        if distance <= 4.0 * self.space.tolerance {
            return FORBIDDEN;
        }
        // It cannot keep further off than it starts.
        let nearness = |reach: f64| (1.0 - distance / reach.min(0.9 * apart)).max(0.0);
        let touching = (4.0 * nearness(radius + DOT_RIM * self.em)).min(1.0);
        (taste.grazing_anchor * nearness(reach) + taste.touching_anchor * touching) * (apart / reach).min(1.0).powi(2)
    }
}
