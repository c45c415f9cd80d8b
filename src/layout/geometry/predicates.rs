//! The predicates that decide conflicts. Touching, within `tolerance`, is never a conflict.

use kurbo::{Line, Point, Rect, Vec2};

/// The unit vector of a direction in degrees: 0 left, 90 up, 180 right, 270 down.
pub(crate) fn direction(degrees: f64) -> Vec2 {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let exact = |value: f64| if value.abs() < 1e-15 { 0.0 } else { value };
    Vec2::new(exact(-cos), exact(-sin))
}

/// The inverse of [`direction`], in `0..360`.
pub(crate) fn angle_of(vector: Vec2) -> f64 {
    normal_angle((-vector.y).atan2(-vector.x).to_degrees())
}

pub(crate) fn normal_angle(degrees: f64) -> f64 {
    let turned = degrees.rem_euclid(360.0);
    if turned >= 360.0 { 0.0 } else { turned + 0.0 }
}

/// The smaller turn between two directions, in `0..=180`.
pub(crate) fn turn_between(a: f64, b: f64) -> f64 {
    let turn = normal_angle(a - b);
    turn.min(360.0 - turn)
}

pub(crate) fn are_parallel(a: f64, b: f64) -> bool {
    (a - b) % 180.0 == 0.0
}

/// How far a direction is from level, in `0..=90`.
pub(crate) fn steepness(angle: f64) -> f64 {
    turn_between(angle, 0.0).min(turn_between(angle, 180.0))
}

#[inline]
pub(crate) fn boxes_overlap(a: Rect, b: Rect, tolerance: f64) -> bool {
    a.x1.min(b.x1) - a.x0.max(b.x0) > tolerance && a.y1.min(b.y1) - a.y0.max(b.y0) > tolerance
}

pub(crate) fn box_holds(rect: Rect, point: Point, tolerance: f64) -> bool {
    point.x > rect.x0 + tolerance
        && point.x < rect.x1 - tolerance
        && point.y > rect.y0 + tolerance
        && point.y < rect.y1 - tolerance
}

#[inline]
pub(crate) fn nearest_in_box(rect: Rect, point: Point) -> Point {
    Point::new(point.x.clamp(rect.x0, rect.x1), point.y.clamp(rect.y0, rect.y1))
}

#[inline]
pub(crate) fn distance_to_box(rect: Rect, point: Point) -> f64 {
    let dx = (rect.x0 - point.x).max(point.x - rect.x1).max(0.0);
    let dy = (rect.y0 - point.y).max(point.y - rect.y1).max(0.0);
    (dx * dx + dy * dy).sqrt()
}

#[inline]
pub(crate) fn bounds(line: Line) -> Rect {
    Rect::from_points(line.p0, line.p1)
}

/// The square that reaches this far from a point.
#[inline]
pub(crate) fn around(point: Point, reach: f64) -> Rect {
    Rect::new(point.x - reach, point.y - reach, point.x + reach, point.y + reach)
}

/// The room between two boxes, across and down. It is negative where their ranges overlap.
#[inline]
pub(crate) fn gaps_between(a: Rect, b: Rect) -> Vec2 {
    Vec2::new(a.x0.max(b.x0) - a.x1.min(b.x1), a.y0.max(b.y0) - a.y1.min(b.y1))
}

pub(crate) fn bounds_of(points: impl IntoIterator<Item = Point>) -> Option<Rect> {
    points.into_iter().map(|point| Rect::from_points(point, point)).reduce(|a, b| a.union(b))
}

/// The range of the line's parameter that lies in the closed rectangle.
#[inline]
pub(crate) fn clip(line: Line, rect: Rect) -> Option<(f64, f64)> {
    let step = line.p1 - line.p0;
    clip_to_bands([(line.p0.x, step.x, rect.x0, rect.x1), (line.p0.y, step.y, rect.y0, rect.y1)])
}

/// The range of `t` in `0..=1` for which `start + t * step` lies from `near` to `far` in both bands.
#[inline]
pub(crate) fn clip_to_bands(bands: [(f64, f64, f64, f64); 2]) -> Option<(f64, f64)> {
    let (mut low, mut high) = (0.0_f64, 1.0_f64);
    for (start, step, near, far) in bands {
        if step == 0.0 {
            if start < near || start > far {
                return None;
            }
        } else {
            let (a, b) = ((near - start) / step, (far - start) / step);
            (low, high) = (low.max(a.min(b)), high.min(a.max(b)));
        }
    }
    (low <= high).then_some((low, high))
}

#[inline]
pub(crate) fn segment_enters(line: Line, rect: Rect, tolerance: f64) -> bool {
    boxes_meet(bounds(line), rect) && clip(line, rect.inset(-tolerance)).is_some_and(|(low, high)| low < high)
}

/// Whether two closed rectangles share a point; the quick test before an exact one.
#[inline]
pub(crate) fn boxes_meet(a: Rect, b: Rect) -> bool {
    (a.x0 <= b.x1) & (b.x0 <= a.x1) & (a.y0 <= b.y1) & (b.y0 <= a.y1)
}

#[inline]
pub(crate) fn segments_cross(a: Line, b: Line, tolerance: f64) -> bool {
    let straddles = |line: Line, other: Line| {
        let along = line.p1 - line.p0;
        let (u, v) = (along.cross(other.p0 - line.p0), along.cross(other.p1 - line.p0));
        u * v < 0.0 && (u * u).min(v * v) > tolerance * tolerance * along.hypot2()
    };
    straddles(a, b) && straddles(b, a)
}

/// The parameter of the segment's point that is nearest to `point`.
#[inline]
pub(crate) fn nearest_on(line: Line, point: Point) -> f64 {
    let along = line.p1 - line.p0;
    let length2 = along.hypot2();
    if length2 == 0.0 { 0.0 } else { ((point - line.p0).dot(along) / length2).clamp(0.0, 1.0) }
}

#[inline]
pub(crate) fn distance_to_segment(line: Line, point: Point) -> f64 {
    line.p0.lerp(line.p1, nearest_on(line, point)).distance_squared(point).sqrt()
}

/// The distance between two segments that do not cross.
pub(crate) fn gap_between(a: Line, b: Line) -> f64 {
    let from = |line: Line, other: Line| distance_to_segment(line, other.p0).min(distance_to_segment(line, other.p1));
    from(a, b).min(from(b, a))
}

/// The open range of directions in which a ray from `from` meets the convex hull of `corners`:
/// its first angle and its width. `from` must not be inside the hull.
pub(crate) fn shadow(from: Point, corners: &[Point]) -> (f64, f64) {
    let sum = corners.iter().fold(Vec2::ZERO, |sum, corner| sum + (*corner - from));
    let middle = angle_of(sum);
    let (mut low, mut high) = (0.0_f64, 0.0_f64);
    for corner in corners.iter().filter(|corner| **corner != from) {
        let towards = *corner - from;
        let turn = sum.cross(towards).atan2(sum.dot(towards)).to_degrees();
        (low, high) = (low.min(turn), high.max(turn));
    }
    (normal_angle(middle + low), high - low)
}

pub(crate) fn corners(rect: Rect) -> [Point; 4] {
    [(rect.x0, rect.y0), (rect.x1, rect.y0), (rect.x1, rect.y1), (rect.x0, rect.y1)].map(Point::from)
}

/// A middle of one or more points that a few strays do not move.
pub(crate) fn median(points: impl Iterator<Item = Point>) -> Point {
    let (xs, ys): (Vec<f64>, Vec<f64>) = points.map(|point| (point.x, point.y)).unzip();
    let middle = |mut values: Vec<f64>| {
        let half = values.len() / 2;
        *values.select_nth_unstable_by(half, f64::total_cmp).1
    };
    Point::new(middle(xs), middle(ys))
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIT: Rect = Rect::new(0.0, 0.0, 1.0, 1.0);

    #[test]
    fn directions_follow_the_paper() {
        assert_eq!(direction(0.0), Vec2::new(-1.0, 0.0));
        assert_eq!(direction(90.0), Vec2::new(0.0, -1.0));
        assert!((angle_of(direction(310.0)) - 310.0).abs() < 1e-9);
    }

    #[test]
    fn touching_is_not_entering() {
        assert!(!segment_enters(Line::new((-1.0, 0.0), (2.0, 0.0)), UNIT, 1e-9));
        assert!(!segment_enters(Line::new((-1.0, 1.0), (1.0, -1.0)), UNIT, 1e-9));
        assert!(segment_enters(Line::new((-1.0, -1.0), (2.0, 2.0)), UNIT, 1e-9));
    }

    #[test]
    fn a_shadow_from_a_corner_is_a_quarter_turn() {
        let (first, width) = shadow(Point::ZERO, &corners(UNIT));
        assert!((first - 180.0).abs() < 1e-9 && (width - 90.0).abs() < 1e-9);
    }
}
