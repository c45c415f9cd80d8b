//! The shape that a label takes: an upright box, a turned one, or a short chain of those along a bend.

use kurbo::{Affine, Line, Point, Rect, Size, Vec2};

use super::{bounds_of, box_holds, boxes_overlap, clip, nearest_in_box, segment_enters};

/// The boxes in the chain of a bent label.
const LINKS: usize = 4;
/// Of the room around a turned label, the share that is kept along its text. The rest is kept across it.
const ROOM_ALONG: f64 = 0.8;

/// How a label is turned and bent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tilt {
    /// As it would stand level and straight.
    pub size: Size,
    /// Of its chord, anticlockwise.
    pub degrees: f64,
    /// How far its middle hangs below that chord, on a parabola.
    pub sag: f64,
    /// The way that it reads.
    pub axis: Vec2,
    /// From the middle of its upright bounds to that of its chord.
    pub origin: Vec2,
    /// The size of those bounds.
    pub upright: Size,
}

impl Tilt {
    pub fn new(size: Size, degrees: f64, sag: f64) -> Self {
        let axis = Vec2::from_angle(-degrees.to_radians());
        let tilt = Self { size, degrees, sag, axis, origin: Vec2::ZERO, upright: size };
        let bounds = bounds_of(tilt.slabs(Point::ZERO, Vec2::ZERO).flat_map(Slab::corners)).unwrap_or_default();
        Self { origin: -bounds.center().to_vec2(), upright: bounds.size(), ..tilt }
    }

    /// How far below the chord the text is at `x` from its middle, and its slope there.
    pub fn curve(&self, x: f64) -> (f64, f64) {
        let share = 2.0 * x / self.size.width;
        (self.sag * (1.0 - share * share), -4.0 * self.sag * share / self.size.width)
    }

    fn slabs(self, middle: Point, room: Vec2) -> impl Iterator<Item = Slab> {
        let count = if self.sag == 0.0 { 1 } else { LINKS };
        let joint = move |nth: usize| {
            let x = self.size.width * (nth as f64 / count as f64 - 0.5);
            middle + self.origin + self.axis * x + self.axis.turn_90() * self.curve(x).0
        };
        (0..count).map(move |nth| {
            let (from, to) = (joint(nth), joint(nth + 1));
            let (length, across) =
                (from.distance(to), self.size.height / 2.0 + self.sag.abs() / (count * count) as f64);
            let axis = (to - from) / length;
            // Neighbours overlap, so that the chain has no notches.
            let along = length / 2.0 + across * axis.cross(self.axis).abs();
            Slab { centre: from.midpoint(to), axis, half: Vec2::new(along, across) + room }
        })
    }
}

/// A turned box.
#[derive(Clone, Copy)]
struct Slab {
    centre: Point,
    axis: Vec2,
    half: Vec2,
}

impl Slab {
    fn to_page(self) -> Affine {
        Affine::new([self.axis.x, self.axis.y, -self.axis.y, self.axis.x, self.centre.x, self.centre.y])
    }

    fn local(self, point: Point) -> Point {
        Point::new(self.axis.dot(point - self.centre), self.axis.cross(point - self.centre))
    }

    fn local_line(self, line: Line) -> Line {
        Line::new(self.local(line.p0), self.local(line.p1))
    }

    fn rect(self) -> Rect {
        Rect::new(-self.half.x, -self.half.y, self.half.x, self.half.y)
    }

    fn corners(self) -> [Point; 4] {
        super::corners(self.rect()).map(|corner| self.to_page() * corner)
    }

    /// Whether neither of this one's axes parts the two.
    fn reaches(self, other: Self, tolerance: f64) -> bool {
        let (cosine, sine) = (self.axis.dot(other.axis).abs(), self.axis.cross(other.axis).abs());
        let size = (other.half.x * cosine + other.half.y * sine, other.half.x * sine + other.half.y * cosine);
        let theirs = Rect::from_center_size(self.local(other.centre), Size::from(size) * 2.0);
        boxes_overlap(self.rect(), theirs, tolerance)
    }
}

/// A label's shape where it stands, perhaps with some room around it.
#[derive(Clone, Copy)]
pub(crate) struct Footprint<'a> {
    /// Upright, and with the room.
    pub bounds: Rect,
    tilt: Option<&'a Tilt>,
}

impl<'a> Footprint<'a> {
    /// What `bounds` has more than the tilt's own is room.
    #[inline]
    pub fn new(bounds: Rect, tilt: Option<&'a Tilt>) -> Self {
        Self { bounds, tilt }
    }

    #[inline]
    pub fn with_bounds(&self, bounds: Rect) -> Self {
        Self { bounds, ..*self }
    }

    #[inline]
    pub fn is_tilted(&self) -> bool {
        self.tilt.is_some()
    }

    fn slabs(&self) -> impl Iterator<Item = Slab> {
        let (centre, size) = (self.bounds.center(), self.bounds.size());
        let chain = self.tilt.map(|tilt| {
            let spare = (size - tilt.upright).min_side().max(0.0) / 2.0;
            tilt.slabs(centre, Vec2::new(ROOM_ALONG, 1.0 - ROOM_ALONG) * spare)
        });
        let level = Slab { centre, axis: Vec2::new(1.0, 0.0), half: size.to_vec2() / 2.0 };
        chain.into_iter().flatten().chain(self.tilt.is_none().then_some(level))
    }

    #[inline]
    pub fn overlaps(&self, other: &Self, tolerance: f64) -> bool {
        let meets = |own: Slab| other.slabs().any(|it| own.reaches(it, tolerance) && it.reaches(own, tolerance));
        boxes_overlap(self.bounds, other.bounds, tolerance)
            && (!self.is_tilted() && !other.is_tilted() || self.slabs().any(meets))
    }

    #[inline]
    pub fn is_entered_by(&self, line: Line, tolerance: f64) -> bool {
        segment_enters(line, self.bounds, tolerance)
            && (!self.is_tilted() || self.slabs().any(|it| segment_enters(it.local_line(line), it.rect(), tolerance)))
    }

    /// Where the segment first meets it.
    pub fn entry(&self, line: Line) -> Option<Point> {
        let shares = self.slabs().filter_map(|slab| Some(clip(slab.local_line(line), slab.rect())?.0));
        shares.reduce(f64::min).map(|share| line.p0.lerp(line.p1, share))
    }

    #[inline]
    pub fn holds(&self, point: Point, tolerance: f64) -> bool {
        box_holds(self.bounds, point, tolerance)
            && (!self.is_tilted() || self.slabs().any(|slab| box_holds(slab.rect(), slab.local(point), tolerance)))
    }

    #[inline]
    pub fn nearest(&self, point: Point) -> Point {
        if !self.is_tilted() {
            return nearest_in_box(self.bounds, point);
        }
        let each = self.slabs().map(|slab| slab.to_page() * nearest_in_box(slab.rect(), slab.local(point)));
        each.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point))).unwrap_or(point)
    }

    #[inline]
    pub fn distance(&self, point: Point) -> f64 {
        self.nearest(point).distance_squared(point).sqrt()
    }

    pub fn corners(&self) -> Vec<Point> {
        if self.is_tilted() {
            self.slabs().flat_map(Slab::corners).collect()
        } else {
            super::corners(self.bounds).into()
        }
    }

    /// An upright box that lies within it.
    #[inline]
    pub fn core(&self) -> Rect {
        let Some(tilt) = self.tilt else { return self.bounds };
        let middle = self.bounds.center() + tilt.origin + tilt.axis.turn_90() * tilt.sag;
        Rect::from_center_size(middle, Size::new(0.5, 0.5) * tilt.size.min_side())
    }

    /// Upright boxes that cover it, for whatever can be asked only of those.
    pub fn tiles(&self) -> Vec<Rect> {
        if !self.is_tilted() {
            return vec![self.bounds];
        }
        let cut = |slab: Slab| {
            let count = (slab.half.x / slab.half.y).ceil().clamp(1.0, 64.0);
            let edge = move |nth: u32| slab.half.x * (2.0 * f64::from(nth) / count - 1.0);
            let tile = move |nth: u32| Rect::new(edge(nth), -slab.half.y, edge(nth + 1), slab.half.y);
            (0..count as u32).map(move |nth| slab.to_page().transform_rect_bbox(tile(nth)))
        };
        self.slabs().flat_map(cut).collect()
    }

    /// The middles of those, which lie within it.
    pub fn samples(&self) -> Vec<Rect> {
        self.tiles().into_iter().map(|tile| Rect::from_center_size(tile.center(), tile.size() / 2.0)).collect()
    }
}
