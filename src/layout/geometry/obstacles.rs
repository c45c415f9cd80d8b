//! Tests of boxes and leaders against obstacles of any shape.

use kurbo::{Line, Point, Rect};

use super::{
    Footprint, Grid, bounds, bounds_of, boxes_meet, distance_to_segment, gap_between, nearest_on, segment_enters,
    segments_cross,
};

/// An obstacle: the union of its regions.
#[derive(Clone, Debug)]
pub(crate) struct Barrier {
    pub regions: Vec<Region>,
    pub bars_labels: bool,
    pub bars_leaders: bool,
    /// A box, a brace, or an inset's source and ties: we draw it, so a pin may lie on it. Even in the paper's model, it lets out the leaders that start in it.
    pub is_highlight: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub rings: Vec<Vec<Point>>,
    pub even_odd: bool,
}

impl Region {
    pub fn from_rect(rect: Rect) -> Self {
        Self { rings: vec![super::corners(rect).to_vec()], even_odd: true }
    }

    pub fn holds(&self, point: Point) -> bool {
        let winding: i32 = self
            .edges()
            .filter(|edge| (edge.p0.y <= point.y) != (edge.p1.y <= point.y))
            .map(|edge| {
                let downward = edge.p0.y < edge.p1.y;
                let to_the_right = ((edge.p1 - edge.p0).cross(point - edge.p0) > 0.0) == downward;
                i32::from(to_the_right) * if downward { 1 } else { -1 }
            })
            .sum();
        if self.even_odd { winding % 2 != 0 } else { winding != 0 }
    }

    pub fn edges(&self) -> impl Iterator<Item = Line> + '_ {
        self.rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| Line::new(a, b)))
    }
}

/// The edges of the obstacles that bar one kind of thing, indexed by place.
pub(crate) struct Obstacles<'a> {
    regions: Vec<(usize, Rect, &'a Region)>,
    region_grid: Grid,
    edges: Vec<(usize, Line)>,
    edge_grid: Grid,
    tolerance: f64,
}

impl<'a> Obstacles<'a> {
    pub fn new(all: &'a [Barrier], keep: impl Fn(&Barrier) -> bool, area: Rect, tolerance: f64) -> Self {
        let regions: Vec<_> = all
            .iter()
            .enumerate()
            .filter(|(_, barrier)| keep(barrier))
            .flat_map(|(index, barrier)| barrier.regions.iter().map(move |region| (index, region)))
            .filter_map(|(index, region)| Some((index, bounds_of(region.rings.iter().flatten().copied())?, region)))
            .collect();
        let edges: Vec<_> =
            regions.iter().flat_map(|&(index, _, region)| region.edges().map(move |edge| (index, edge))).collect();
        let mut region_grid = Grid::new(area, regions.len().min(1024));
        regions.iter().enumerate().for_each(|(item, region)| region_grid.insert_box(region.1, item));
        let mut edge_grid = Grid::new(area, edges.len().min(16_384));
        edges.iter().enumerate().for_each(|(item, edge)| edge_grid.insert_segment(edge.1, item));
        Self { regions, region_grid, edges, edge_grid, tolerance }
    }

    pub fn edges(&self) -> &[(usize, Line)] {
        &self.edges
    }

    /// The obstacles that have the point in them, further than the tolerance from their outline.
    pub fn holding(&self, point: Point) -> impl Iterator<Item = usize> + '_ {
        let spot = Rect::from_points(point, point);
        self.region_grid.near_box(spot).filter_map(move |item| {
            let (index, bounds, region) = self.regions[item];
            let inside = boxes_meet(bounds, spot)
                && region.holds(point)
                && region.edges().all(|edge| distance_to_segment(edge, point) > self.tolerance);
            inside.then_some(index)
        })
    }

    /// An obstacle that the box meets.
    pub fn under(&self, rect: Rect) -> Option<usize> {
        if self.edges.is_empty() {
            return None;
        }
        let mut near = self.edge_grid.near_box(rect).map(|item| self.edges[item]);
        let cut = near.find(|(_, edge)| segment_enters(*edge, rect, self.tolerance));
        cut.map(|(index, _)| index).or_else(|| self.holding(rect.center()).next())
    }

    #[inline]
    pub fn under_shape(&self, shape: &Footprint) -> Option<usize> {
        let found = self.under(shape.bounds)?;
        if shape.is_tilted() { shape.tiles().into_iter().find_map(|tile| self.under(tile)) } else { Some(found) }
    }

    /// The clearance that a leader from `start` keeps from an edge: it cannot keep more than it starts with.
    pub fn clearance_from(edge: Line, start: Point, clearance: f64) -> f64 {
        clearance.min(0.5 * distance_to_segment(edge, start))
    }

    /// An obstacle, other than the `exempt` ones, that the segment meets or comes within `clearance` of.
    pub fn across(&self, line: Line, clearance: f64, exempt: impl Fn(usize) -> bool) -> Option<usize> {
        if self.edges.is_empty() {
            return None;
        }
        let reach = bounds(line).inset(clearance + self.tolerance);
        let mut touches = vec![0.0, 1.0];
        for (index, edge) in self.edge_grid.near_segment(line, clearance).map(|item| self.edges[item]) {
            if exempt(index) || !boxes_meet(reach, bounds(edge)) {
                continue;
            }
            if segments_cross(line, edge, self.tolerance)
                || clearance > 0.0 && gap_between(line, edge) < Self::clearance_from(edge, line.p0, clearance)
            {
                return Some(index);
            }
            let ends = [edge.p0, edge.p1].into_iter().filter(|end| distance_to_segment(line, *end) <= self.tolerance);
            touches.extend(ends.map(|end| nearest_on(line, end)));
        }
        // A segment can enter through a corner without crossing any edge.
        touches.sort_by(f64::total_cmp);
        touches.windows(2).find_map(|pair| {
            self.holding(line.p0.lerp(line.p1, f64::midpoint(pair[0], pair[1]))).find(|index| !exempt(*index))
        })
    }
}
