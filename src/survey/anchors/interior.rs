//! Finds the points well inside a part, and the places on it where its label fits.

use kurbo::{Point, Rect, Size, Vec2};

use crate::survey::picture::coverage::Patch;
use crate::survey::picture::pixels::Sums;

/// A leader's end need be no deeper in its part than this, in ems.
const DEEP_ENOUGH: f64 = 0.9;
/// Ends nearer to each other than this, in ems, are no real choice.
const DISTINCT: f64 = 0.9;
/// The share of a label's box that must lie on the part. Its corners are blank, and borders are ragged.
const LEAST_COVER: f64 = 0.975;

/// The pixels of a patch that are candidates for a point, each with its distance from the patch's edge.
pub(super) struct Interior {
    deep: Vec<(Point, f64)>,
    deepest: f64,
    pixel: f64,
}

impl Interior {
    pub fn new(patch: &Patch, em: f64) -> Self {
        let (grid, depths) = (patch.grid, depths(patch));
        let unit = grid.size / 3.0;
        let deepest = f64::from(depths.iter().copied().max().unwrap_or(0)) * unit;
        let least = (0.7 * deepest).min(DEEP_ENOUGH * em);
        // A broad part needs no look at every pixel.
        let step = ((deepest / grid.size / 10.0) as usize).max(1);
        let cells = (0..grid.height).step_by(step).flat_map(|y| (0..grid.width).step_by(step).map(move |x| (x, y)));
        let measured = cells.map(|(x, y)| (x, y, f64::from(depths[y * grid.width + x]) * unit));
        let deep = measured.filter(|cell| cell.2 >= least).map(|(x, y, depth)| (grid.centre(x, y), depth)).collect();
        Self { deep, deepest, pixel: grid.size }
    }

    /// The deepest point; of several, the most central. It is `centre` itself if that is as good,
    /// and it keeps away from the `taken` points.
    pub fn pole(&self, centre: Point, taken: &[Point], em: f64) -> Point {
        let ridge = || self.deep.iter().filter(|cell| cell.1 >= 0.85 * self.deepest - 0.5 * self.pixel);
        let sum = ridge().fold(Vec2::ZERO, |sum, cell| sum + cell.0.to_vec2());
        let middle = (sum / ridge().count().max(1) as f64).to_point();
        let reach = self.deep.iter().map(|cell| cell.0.distance_squared(middle)).fold(0.0, f64::max).sqrt() + 1.5 * em;
        let taken: Vec<Point> = taken.iter().copied().filter(|point| point.distance(middle) < reach).collect();
        let crowding = |point: Point| {
            taken.iter().map(|other| (1.5 * em - other.distance_squared(point).sqrt()).max(0.0)).fold(0.0, f64::max)
        };
        let merit =
            |&(point, depth): &(Point, f64)| depth - 0.03 * point.distance_squared(middle).sqrt() - crowding(point);
        let best = self
            .deep
            .iter()
            .map(|cell| (merit(cell), cell.0))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(centre, |best| best.1);
        let is_on_ridge = || ridge().any(|cell| cell.0.distance(centre) <= self.pixel.max(self.deepest / 10.0));
        if best.distance(centre) <= (2.0 * self.pixel).max(0.25 * self.deepest)
            && is_on_ridge()
            && crowding(centre) == 0.0
        {
            centre
        } else {
            best
        }
    }

    /// The deep points furthest out in each of eight directions.
    pub fn tips(&self, pole: Point, em: f64) -> Vec<Point> {
        let mut tips: Vec<Point> = Vec::new();
        for turn in [0, 4, 2, 6, 1, 3, 5, 7] {
            let outward = Vec2::from_angle(f64::from(turn) * std::f64::consts::FRAC_PI_4);
            // The very end of a long part is too easily taken for whatever it joins.
            let furthest = self.deep.iter().map(|cell| (cell.0 - pole).dot(outward)).fold(0.0, f64::max);
            let aim = furthest - (DEEP_ENOUGH * em - self.deepest).max(0.0) * (furthest / (3.0 * em)).min(1.5);
            let merit = |&(point, depth): &(Point, f64)| {
                let offset = point - pole;
                2.0 * depth.min(1.4 * em) - (offset.dot(outward) - aim).abs() - 0.1 * offset.cross(outward).abs()
            };
            let best = self
                .deep
                .iter()
                .map(|cell| (merit(cell), cell.0))
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .map(|best| best.1);
            tips.extend(best.filter(|best| tips.iter().chain([&pole]).all(|tip| tip.distance(*best) >= DISTINCT * em)));
        }
        tips
    }

    pub fn deepest(&self) -> f64 {
        self.deepest
    }

    /// The best centre for a box of this size on the part, and how poor it is. `flaw` rates the
    /// ground under a box, or rules it out. A `level` fixes its height.
    pub fn middle(
        &self,
        patch: &Patch,
        sums: &Sums,
        size: Size,
        (pole, level): (Point, Option<f64>),
        em: f64,
        flaw: impl Fn(Rect) -> Option<f64>,
    ) -> Option<(Point, f64)> {
        let cover = |rect: Rect| {
            let window = patch.grid.window(rect.inset(-0.5 * self.pixel));
            let clipped = (patch.grid.rect(window).area() / rect.inset(-0.5 * self.pixel).area()).min(1.0);
            clipped * f64::from(sums.over(window)) / window.area().max(1) as f64
        };
        // The deepest point of a long part may lie at one end of it.
        let mean = (self.deep.iter().map(|cell| cell.0.to_vec2()).sum::<Vec2>() / self.deep.len() as f64).to_point();
        let reach = self.pixel.max(self.deepest / 10.0);
        let is_deep = self.deep.iter().any(|cell| cell.1 >= 0.7 * self.deepest && cell.0.distance(mean) <= reach);
        let pole = if is_deep && mean.distance(pole) > 0.5 * em { mean } else { pole };
        let rate = |centre: Point| {
            let centre = Point::new(centre.x, level.unwrap_or(centre.y));
            let rect = Rect::from_center_size(centre, size);
            if cover(rect.inflate(0.12 * em, -0.1 * em)) < LEAST_COVER {
                return None;
            }
            let cramped = 1.0 - cover(rect.inflate(0.8 * em, 0.6 * em));
            Some((centre, flaw(rect)? + 6.0 * cramped + 0.12 * centre.distance(pole) / em))
        };
        let centres = self.deep.iter().map(|cell| cell.0).step_by((self.deep.len() / 1500) | 1);
        [pole].into_iter().chain(centres).filter_map(rate).min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// The chamfer distance of each pixel from the nearest one that is off, in thirds of a pixel.
fn depths(patch: &Patch) -> Vec<u16> {
    let (width, height) = (patch.grid.width, patch.grid.height);
    let mut depths: Vec<u16> = patch.on.iter().map(|&on| if on == 0 { 0 } else { 3 }).collect();
    for y in 1..height.saturating_sub(1) {
        for at in (y * width + 1..(y + 1) * width - 1).filter(|&at| patch.on[at] != 0) {
            depths[at] = (depths[at - 1].min(depths[at - width]) + 3)
                .min(depths[at - width - 1].min(depths[at - width + 1]) + 4);
        }
    }
    for y in (1..height.saturating_sub(1)).rev() {
        for at in (y * width + 1..(y + 1) * width - 1).rev().filter(|&at| patch.on[at] != 0) {
            let behind = (depths[at + 1].min(depths[at + width]) + 3)
                .min(depths[at + width - 1].min(depths[at + width + 1]) + 4);
            depths[at] = depths[at].min(behind);
        }
    }
    depths
}
