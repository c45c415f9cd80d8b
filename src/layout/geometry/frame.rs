//! The convex region that inside labels must lie in.

use kurbo::{Line, Point, Rect, Vec2};

use super::{bounds_of, corners};

/// A convex polygon, clockwise on the screen.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    corners: Vec<Point>,
    bounds: Rect,
}

impl Frame {
    pub fn from_rect(rect: Rect) -> Self {
        Self { corners: corners(rect).to_vec(), bounds: rect }
    }

    /// The convex hull of the points, or `None` if it has no area.
    pub fn hull(mut points: Vec<Point>) -> Option<Self> {
        points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let chain = |points: &mut dyn Iterator<Item = &Point>| {
            let mut kept: Vec<Point> = Vec::new();
            for &point in points {
                while matches!(kept[..], [.., a, b] if (b - a).cross(point - b) <= 0.0) {
                    kept.pop();
                }
                kept.push(point);
            }
            kept.pop();
            kept
        };
        let corners = [chain(&mut points.iter()), chain(&mut points.iter().rev())].concat();
        let bounds = bounds_of(corners.iter().copied())?;
        (corners.len() >= 3).then_some(Self { corners, bounds })
    }

    pub fn corners(&self) -> &[Point] {
        &self.corners
    }

    pub fn bounds(&self) -> Rect {
        self.bounds
    }

    /// Each edge's first point and outward unit normal.
    fn edges(&self) -> impl Iterator<Item = (Point, Vec2)> + '_ {
        let next = self.corners.iter().cycle().skip(1);
        self.corners.iter().zip(next).map(|(&a, &b)| {
            let normal = Vec2::new(b.y - a.y, a.x - b.x);
            (a, normal / normal.hypot2().sqrt())
        })
    }

    pub fn holds(&self, point: Point, tolerance: f64) -> bool {
        self.edges().all(|(start, normal)| (point - start).dot(normal) <= tolerance)
    }

    pub fn holds_box(&self, rect: Rect, tolerance: f64) -> bool {
        let corners = corners(rect);
        self.edges().all(|(start, normal)| corners.iter().all(|&point| (point - start).dot(normal) <= tolerance))
    }

    /// The ray from a point in the frame to where it leaves, and the outward normal there.
    pub fn exit(&self, from: Point, direction: Vec2) -> (Line, Vec2) {
        let (reach, normal) = self
            .edges()
            .filter(|(_, normal)| normal.dot(direction) > 1e-12)
            .map(|(start, normal)| ((start - from).dot(normal) / normal.dot(direction), normal))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or((0.0, direction));
        (Line::new(from, from + direction * reach.max(0.0)), normal)
    }
}
