//! Finds a piece of one picture in another.
//!
//! A screenshot is mostly flat, so a few telling pixels rule out nearly every place at once. Only what they let
//! pass is compared whole. That takes a thousandth of the work of correlating everywhere.

use image::{GrayImage, imageops};
use kurbo::{Point, Rect, Size, Vec2};
use rustc_hash::FxHashSet;

/// Pieces that are further apart than this show different things. Unrelated ones are about 1 apart.
pub(super) const SAME: f64 = 0.45;
/// A plane is looked at in steps of about so many to a unit, and blurred by one step.
const STEPS_PER_UNIT: f64 = 11.0;
/// In units: the part of a patch that is probed, and the side of the tiles in which it is compared.
const PROBED: Size = Size::new(4.0, 2.5);
const TILE: f64 = 1.3;
/// The darkest and the lightest pixel of each cell of this grid are probes.
const PROBE_GRID: (u32, u32) = (6, 3);
/// As shares of a patch's range of shades: how far a probe may be off, and the contrast that counts as noise.
const PROBE_TOLERANCE: f64 = 0.33;
const NOISE: f64 = 0.08;
/// In shades: what is noise in any patch.
const LEAST_NOISE: f64 = 3.0;
/// At another density, letters drift by this share of their distance.
const DRIFT: f64 = 0.04;
/// What passes the probes at more places than this tells nothing.
const MOST_PLACES: usize = 2000;

pub(super) struct Plane {
    image: GrayImage,
    /// The height of letters, and the step, in pixels.
    pub unit: f64,
    pub step: i32,
    drift: f64,
    /// What it is not known to show.
    pub holes: Vec<Rect>,
}

impl Plane {
    pub fn new(image: &GrayImage, unit: f64, is_rescaled: bool) -> Self {
        let step = (unit / STEPS_PER_UNIT).round().max(1.0);
        Self {
            image: imageops::blur(image, step as f32),
            unit,
            step: step as i32,
            drift: if is_rescaled { DRIFT } else { 0.0 },
            holes: Vec::new(),
        }
    }

    /// With all that the blur has carried it into.
    pub fn leave_out(&mut self, rect: Rect) {
        self.holes.push(rect.inset(f64::from(3 * self.step)));
    }

    pub fn bounds(&self) -> Rect {
        Rect::new(0.0, 0.0, self.image.width().into(), self.image.height().into())
    }

    /// Its edges go on for ever.
    #[inline]
    pub fn at(&self, x: i32, y: i32) -> i32 {
        let (width, height) = (self.image.width() as i32, self.image.height() as i32);
        self.image.as_raw()[(y.clamp(0, height - 1) * width + x.clamp(0, width - 1)) as usize].into()
    }

    pub fn differs(&self, a: Point, b: Point) -> bool {
        f64::from((self.at(a.x as i32, a.y as i32) - self.at(b.x as i32, b.y as i32)).abs()) >= LEAST_NOISE
    }

    /// How far a piece may have slid by itself, at this distance from a piece that was found.
    pub fn slack(&self, distance: f64) -> f64 {
        f64::from(self.step) + (self.drift * distance).min(self.unit / 2.0).round()
    }

    fn points(&self, rect: Rect) -> impl Iterator<Item = (i32, i32)> {
        self.steps(rect).filter(|&(x, y)| !self.holes.iter().any(|hole| hole.contains((f64::from(x), f64::from(y)))))
    }

    fn steps(&self, rect: Rect) -> impl Iterator<Item = (i32, i32)> + use<> {
        let step = self.step as usize;
        (rect.y0 as i32..rect.y1 as i32)
            .step_by(step)
            .flat_map(move |y| (rect.x0 as i32..rect.x1 as i32).step_by(step).map(move |x| (x, y)))
    }

    /// The change from pixel to pixel, across or down, whichever is less. A straight line has none.
    fn detail(&self, rect: Rect) -> f64 {
        let change = |dx: i32, dy: i32| {
            self.points(rect)
                .map(|(x, y)| f64::from((self.at(x + dx, y + dy) - self.at(x, y)).abs()))
                .filter(|&it| it >= LEAST_NOISE)
                .sum::<f64>()
        };
        change(self.step, 0).min(change(0, self.step))
    }

    /// The part of a rectangle, of this size at most, that has the most detail.
    pub fn busiest(&self, rect: Rect, size: Size) -> Rect {
        let size = Size::new(size.width.min(rect.width()), size.height.min(rect.height())).floor();
        let parts = tiles(rect, size).map(|tile| Rect::from_center_size(tile.center(), size).round());
        parts.map(|part| (self.detail(part), part)).max_by(|a, b| a.0.total_cmp(&b.0)).map_or(rect, |it| it.1)
    }
}

/// Even parts, none much smaller than `size`.
fn tiles(rect: Rect, size: Size) -> impl Iterator<Item = Rect> {
    let count = |whole: f64, side: f64| (whole / side.max(1.0)).round().max(1.0) as u32;
    grid(rect, (count(rect.width(), size.width), count(rect.height(), size.height)))
}

fn grid(rect: Rect, (columns, rows): (u32, u32)) -> impl Iterator<Item = Rect> {
    let size = Size::new(rect.width() / f64::from(columns), rect.height() / f64::from(rows));
    let corner =
        move |at: u32| rect.origin() + (f64::from(at % columns) * size.width, f64::from(at / columns) * size.height);
    (0..columns * rows).map(move |at| Rect::from_origin_size(corner(at), size).round())
}

#[derive(Clone, Copy)]
pub(super) struct Match {
    pub shift: Vec2,
    pub distance: f64,
}

pub(super) struct Patch<'a> {
    plane: &'a Plane,
    pub rect: Rect,
    probed: Rect,
    /// Each with its shade. The most telling come first.
    probes: Vec<(i32, i32, i32)>,
    range: f64,
}

impl<'a> Patch<'a> {
    pub fn new(plane: &'a Plane, rect: Rect) -> Self {
        let rect = rect.round().intersect(plane.bounds());
        let probed = plane.busiest(rect, PROBED * plane.unit);
        let shaded = |cell: Rect| plane.points(cell).map(|(x, y)| (x, y, plane.at(x, y)));
        let extremes = |cell: Rect| [shaded(cell).min_by_key(|it| it.2), shaded(cell).max_by_key(|it| it.2)];
        let mut probes: Vec<_> = grid(probed, PROBE_GRID).flat_map(extremes).flatten().collect();
        probes.sort_by_key(|probe| probe.2);
        let range = probes.first().zip(probes.last()).map_or(0.0, |(dark, light)| f64::from(light.2 - dark.2));
        let by_turns = (0..probes.len()).map(|at| probes[if at % 2 == 0 { at / 2 } else { probes.len() - 1 - at / 2 }]);
        Self { plane, rect, probed, probes: by_turns.collect(), range }
    }

    /// Whether it shows enough to fix its place both ways.
    pub fn has_corners(&self) -> bool {
        self.range >= 2.0 * LEAST_NOISE && self.plane.detail(self.probed) >= self.range * STEPS_PER_UNIT / 3.0
    }

    /// Every place that shows the same.
    pub fn search(&self, other: &Plane) -> Vec<Match> {
        let Rect { x0, y0, x1, y1 } = self.probed;
        self.search_within(other, Rect::new(-x0, -y0, other.bounds().x1 - x1, other.bounds().y1 - y1).abs())
    }

    /// The same, among these shifts.
    pub fn search_within(&self, other: &Plane, shifts: Rect) -> Vec<Match> {
        let tolerance = (PROBE_TOLERANCE * self.range + LEAST_NOISE) as i32;
        let probe = |(dx, dy): (i32, i32)| {
            let off = |sum: i32, &(x, y, shade): &(i32, i32, i32)| {
                Some((other.at(x + dx, y + dy) - shade).abs()).filter(|&off| off <= tolerance).map(|off| sum + off)
            };
            Some((self.probes.iter().try_fold(0, off)?, dx, dy))
        };
        let mut passed: Vec<_> =
            other.steps(Rect { x1: shifts.x1 + 1.0, y1: shifts.y1 + 1.0, ..shifts }).filter_map(probe).collect();
        passed.sort_unstable();
        // Of the places in one cell or the next, the best stands for all.
        let (side, mut taken) = (3 * other.step, FxHashSet::default());
        passed.retain(|&(_, dx, dy)| {
            let (x, y) = (dx.div_euclid(side), dy.div_euclid(side));
            (0..9).all(|at| !taken.contains(&(x + at % 3 - 1, y + at / 3 - 1))) && taken.insert((x, y))
        });
        if passed.len() > MOST_PLACES {
            return Vec::new();
        }
        let mut matches: Vec<Match> = Vec::new();
        for (_, dx, dy) in passed {
            let shift = self.settle(other, dx, dy);
            if matches.iter().all(|known| (known.shift - shift).length() > f64::from(side)) {
                matches.extend(self.distance(other, shift).map(|distance| Match { shift, distance }));
            }
        }
        matches
    }

    /// Goes downhill to the shift at which the probed part fits best.
    fn settle(&self, other: &Plane, dx: i32, dy: i32) -> Vec2 {
        let fit = |(dx, dy): (i32, i32)| (self.tile_distance(other, self.probed, dx, dy), (dx, dy));
        let mut best = fit((dx, dy));
        for _ in 0..3 * other.step {
            let (dx, dy) = best.1;
            let near = [(dx - 1, dy), (dx + 1, dy), (dx, dy - 1), (dx, dy + 1)].map(fit);
            let Some(better) = near.into_iter().filter(|it| it.0 < best.0).min_by(|a, b| a.0.total_cmp(&b.0)) else {
                break;
            };
            best = better;
        }
        Vec2::new(best.1.0.into(), best.1.1.into())
    }

    /// That of the worst tile, so that one other letter counts. `None` past [`SAME`].
    fn distance(&self, other: &Plane, shift: Vec2) -> Option<f64> {
        let (dx, dy, side) = (shift.x as i32, shift.y as i32, TILE * other.unit);
        tiles(self.rect, Size::new(side, side)).try_fold(0.0, |worst: f64, tile| {
            let own = self.tile_distance(other, tile, dx, dy);
            if own <= worst {
                return Some(worst);
            }
            let reach = tile.center() - self.probed.center();
            let [across, down] = [reach.x, reach.y].map(|it| other.slack(it.abs()) as i32);
            let slid = (-down..=down).flat_map(|y| (-across..=across).map(move |x| (dx + x, dy + y)));
            let best = slid.map(|(dx, dy)| self.tile_distance(other, tile, dx, dy)).fold(own, f64::min);
            (best <= SAME).then_some(worst.max(best))
        })
    }

    /// The difference between the pixels, as a share of their contrast. A change of brightness counts for little.
    fn tile_distance(&self, other: &Plane, tile: Rect, dx: i32, dy: i32) -> f64 {
        let mut sums = [0_i64; 6];
        for (x, y) in self.plane.points(tile) {
            let (a, b) = (self.plane.at(x, y), other.at(x + dx, y + dy));
            sums.iter_mut().zip([1, a, b, a * a, b * b, a * b]).for_each(|(sum, term)| *sum += i64::from(term));
        }
        let [_, a, b, aa, bb, ab] = sums.map(|sum| sum as f64 / sums[0].max(1) as f64);
        let (spread, shared, noise) = (aa - a * a + bb - b * b, ab - a * b, NOISE * self.range + LEAST_NOISE);
        ((spread - 2.0 * shared + (a - b).powi(2) / 8.0).max(0.0) / (spread + noise * noise)).sqrt()
    }
}
