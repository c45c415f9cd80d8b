//! Tests some places against some others: for boxes that overlap, leaders that cross, and a leader through a box.
//!
//! There are millions of pairs. So the tests have no branches and single precision, which lets the compiler run them
//! side by side. The arrangement tests the chosen places again, exactly.

use std::array::from_fn;

use kurbo::{Point, Rect, Vec2};

use super::places::Place;
use crate::layout::arrange::cost::Costs;
use crate::layout::geometry::nearest_in_box;

/// The places in a batch.
pub(super) const BATCH: usize = 8;
/// More room than the rules ask between a leader and a callout, in ems.
const LINE_ROOM: f64 = 0.05;
/// Leaders that only touch, as from one point, do not cross.
const WITHIN: f32 = 0.9999;

/// An x and a y for each place, in ems from the page's middle. Past the last place they are not numbers, and so
/// meet nothing.
type Pairs = [[f32; BATCH]; 2];
type Pair = [f32; 2];

pub(super) struct Batch {
    /// Around the boxes, around the leaders, and around both.
    boxes: Octagon,
    leaders: Octagon,
    all: Octagon,
    /// The boxes' middles, and half their sizes with the room that other boxes leave them, and that leaders do.
    centres: Pairs,
    against_boxes: Pairs,
    against_lines: Pairs,
    /// The leaders' middles, and from there to their ends. An inside label's has no length.
    middles: Pairs,
    halves: Pairs,
}

impl Batch {
    pub fn of(costs: &Costs, places: &[Place]) -> Self {
        let (origin, em) = (costs.instance.page.center(), costs.em);
        let pairs = |of: &dyn Fn(&Place) -> Vec2| -> Pairs {
            let values: [Vec2; BATCH] = from_fn(|at| places.get(at).map_or(Vec2::splat(f64::NAN), of) / em);
            [values.map(|it| it.x as f32), values.map(|it| it.y as f32)]
        };
        let half = |rect: Rect| rect.size().to_vec2() / 2.0;
        let against_lines = |Place { priced, .. }: &Place| {
            priced.against_lines.inset(LINE_ROOM * em * f64::from(!priced.label.is_inside()))
        };
        let corners = |place: &Place| {
            let Rect { x0, y0, x1, y1 } = place.priced.against_boxes.union(against_lines(place));
            [(x0, y0), (x1, y0), (x0, y1), (x1, y1)].map(Point::from)
        };
        let corners = || places.iter().flat_map(corners).map(|point| (point - origin) / em);
        let ends = || places.iter().flat_map(|it| [it.priced.label.point, end(it)]).map(|point| (point - origin) / em);
        Self {
            boxes: Octagon::around(corners()),
            leaders: Octagon::around(ends()),
            all: Octagon::around(corners().chain(ends())),
            centres: pairs(&|place| place.priced.label.rect.center() - origin),
            against_boxes: pairs(&|place| half(place.priced.against_boxes)),
            against_lines: pairs(&|place| half(against_lines(place))),
            middles: pairs(&|place| place.priced.label.point.midpoint(end(place)) - origin),
            halves: pairs(&|place| (end(place) - place.priced.label.point) / 2.0),
        }
    }

    #[inline]
    pub fn is_near(&self, other: &Self) -> bool {
        self.all.meets(&other.all)
    }

    /// For each place of the other batch, a bit for each of these.
    pub fn ruled_out_by(&self, other: &Self) -> [u8; BATCH] {
        let mut rows = 0;
        if self.boxes.meets(&other.boxes) {
            rows |= each_pair(|own, theirs| self.overlaps(own, other, theirs));
        }
        if self.leaders.meets(&other.leaders) {
            rows |= each_pair(|own, theirs| self.crosses(own, other, theirs));
        }
        if self.leaders.meets(&other.boxes) {
            rows |= each_pair(|own, theirs| self.enters(own, other, theirs));
        }
        if self.boxes.meets(&other.leaders) {
            rows |= each_pair(|own, theirs| other.enters(theirs, self, own));
        }
        rows.to_le_bytes()
    }

    #[inline(always)]
    fn overlaps(&self, own: usize, other: &Self, theirs: usize) -> bool {
        let apart = minus(nth(&self.centres, own), nth(&other.centres, theirs));
        let (first, second) = (nth(&self.against_boxes, own), nth(&other.against_boxes, theirs));
        (apart[0].abs() < first[0] + second[0]) & (apart[1].abs() < first[1] + second[1])
    }

    #[inline(always)]
    fn crosses(&self, own: usize, other: &Self, theirs: usize) -> bool {
        let apart = minus(nth(&self.middles, own), nth(&other.middles, theirs));
        let (first, second) = (nth(&self.halves, own), nth(&other.halves, theirs));
        let turn = WITHIN * cross(first, second).abs();
        (cross(apart, first).abs() < turn) & (cross(apart, second).abs() < turn)
    }

    /// Whether this leader enters the other's box: it does if neither axis parts them, nor the leader's own line.
    #[inline(always)]
    fn enters(&self, own: usize, other: &Self, theirs: usize) -> bool {
        let apart = minus(nth(&self.middles, own), nth(&other.centres, theirs));
        let (half, extent) = (nth(&self.halves, own), nth(&other.against_lines, theirs));
        let (across, down) = (half[0].abs(), half[1].abs());
        (apart[0].abs() < extent[0] + across)
            & (apart[1].abs() < extent[1] + down)
            & (cross(apart, half).abs() <= extent[0] * down + extent[1] * across)
    }
}

/// A byte for each of their places, with a bit for each of one's own.
#[inline(always)]
fn each_pair(clashes: impl Fn(usize, usize) -> bool) -> u64 {
    let mut halves = [[0_u32; BATCH]; 2];
    for (half, lanes) in halves.iter_mut().enumerate() {
        for byte in 0..BATCH / 2 {
            for (own, lane) in lanes.iter_mut().enumerate() {
                *lane |= u32::from(clashes(own, half * BATCH / 2 + byte)).wrapping_neg() & 1 << (byte * BATCH + own);
            }
        }
    }
    let [low, high] = halves.map(|lanes| u64::from(lanes.into_iter().fold(0, |all, lane| all | lane)));
    high << 32 | low
}

/// The leader counts right up to its box: to the eye, the gap between them is part of it.
fn end(place: &Place) -> Point {
    let label = &place.priced.label;
    label.leader().last().map_or(label.point, |&end| nearest_in_box(label.rect, end))
}

/// Bounds along both axes and both diagonals. They hug slanted leaders, as a rectangle would not.
struct Octagon {
    low: [f32; 4],
    high: [f32; 4],
}

impl Octagon {
    fn around(points: impl Iterator<Item = Vec2>) -> Self {
        points.fold(
            Self { low: [f32::INFINITY; 4], high: [f32::NEG_INFINITY; 4] },
            |Self { low, high }, Vec2 { x, y }| {
                let point = [x, y, x + y, x - y].map(|it| it as f32);
                Self {
                    low: from_fn(|axis| low[axis].min(point[axis])),
                    high: from_fn(|axis| high[axis].max(point[axis])),
                }
            },
        )
    }

    #[inline(always)]
    fn meets(&self, other: &Self) -> bool {
        (0..4).fold(true, |all, axis| all & (self.low[axis] <= other.high[axis]) & (other.low[axis] <= self.high[axis]))
    }
}

#[inline(always)]
fn nth(pairs: &Pairs, at: usize) -> Pair {
    [pairs[0][at], pairs[1][at]]
}

#[inline(always)]
fn minus(a: Pair, b: Pair) -> Pair {
    [a[0] - b[0], a[1] - b[1]]
}

#[inline(always)]
fn cross(a: Pair, b: Pair) -> f32 {
    a[0] * b[1] - a[1] * b[0]
}
