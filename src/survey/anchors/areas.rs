//! Finds the area that a point names: the shape that is drawn there or, failing one, the pixels of like colour.

use kurbo::{Point, Rect};
use rustc_hash::FxHashMap;

use crate::layout::nearest_in_box;
use crate::read::{Body, Drawing, Leaf};
use crate::survey::picture::coverage::{self, Patch};
use crate::survey::picture::pixels::{Pixels, Window};
use crate::survey::picture::raster::{Raster, color_step};

/// A region's pixels are within so many levels of its colour.
const LIKE_COLOR: u8 = 14;
/// In a gradient they may stray so far, by steps of at most so many.
const GRADIENT_RANGE: u8 = 44;
const GRADIENT_STEP: u8 = 3;
/// A point on a line or a speck names what is calm within this many ems of it.
const SEED_REACH: f64 = 0.3;
/// What surrounds the drawing, as a sea does, has no middle. It is the area only this many ems around the point.
const OPEN_REACH: f64 = 6.0;
/// A fill that is fainter than this tints what lies under it, and is no shape of its own.
const FAINTEST: f32 = 0.12;
/// A shape that covers this share of the canvas is its sheet.
const SHEET: f64 = 0.9;
/// A share of an area is bounded by this many of the nearest points.
const MOST_RIVALS: usize = 12;

pub(super) struct Area {
    pub patch: Patch,
    /// The leaf that it is the shape of. Later ones may hide some of it.
    pub leaf: Option<usize>,
}

/// All that hangs together of a shape, or of one colour.
struct Piece {
    patch: Patch,
    leaf: Option<usize>,
    count: usize,
    /// Whether it goes round the drawing.
    surrounds: bool,
}

struct Finder<'a> {
    drawing: &'a Drawing<'a>,
    raster: &'a Raster,
    page: Rect,
    em: f64,
    /// Those that have been met. Many points may lie on one.
    pieces: Vec<Piece>,
    /// For each leaf that has been tried, the pixels within it.
    insides: FxHashMap<usize, Option<Patch>>,
}

/// Points that name one and the same area share it out, as two oceans share the sea.
pub(super) fn find(points: &[Point], drawing: &Drawing, raster: &Raster, page: Rect, em: f64) -> Vec<Area> {
    // A point may lie on the very edge of the canvas.
    let within = page.inset(-0.49 * raster.pixels.size.min(page.size().min_side()));
    let inward = |point: &Point| nearest_in_box(within, *point);
    let mut finder = Finder { drawing, raster, page, em, pieces: Vec::new(), insides: FxHashMap::default() };
    let seed =
        |point: Point| finder.shape_at(point).map_or_else(|| finder.of_like_color(point), |piece| (piece, point));
    let seeds: Vec<(usize, Point)> = points.iter().map(inward).map(seed).collect();
    let share = |&(number, own): &(usize, Point)| {
        let Piece { patch, leaf, surrounds, .. } = &finder.pieces[number];
        let mut rivals: Vec<Point> = seeds.iter().filter(|it| it.0 == number && it.1 != own).map(|it| it.1).collect();
        if rivals.len() > MOST_RIVALS {
            rivals.select_nth_unstable_by(MOST_RIVALS, |a, b| {
                a.distance_squared(own).total_cmp(&b.distance_squared(own))
            });
        }
        let beyond = rivals.get(MOST_RIVALS).map(|rival| rival.distance(own));
        let reach = beyond.unwrap_or(f64::INFINITY).min(if *surrounds { OPEN_REACH * em } else { f64::INFINITY });
        rivals.truncate(MOST_RIVALS);
        let is_own = |_, at: usize| {
            let pixel = patch.grid.centre(at % patch.grid.width, at / patch.grid.width);
            let away = own.distance_squared(pixel);
            patch.on[at] != 0 && away <= reach * reach && rivals.iter().all(|it| it.distance_squared(pixel) >= away)
        };
        Area { patch: flood(raster.pixels, patch.window, patch.grid.at(own).unwrap_or(0), is_own), leaf: *leaf }
    };
    seeds.iter().map(share).collect()
}

impl Finder<'_> {
    fn known(&self, leaf: Option<usize>, point: Point) -> Option<usize> {
        self.pieces.iter().position(|piece| piece.leaf == leaf && piece.patch.has(point))
    }

    fn add(&mut self, patch: Patch, leaf: Option<usize>, surrounds: bool) -> usize {
        self.pieces.push(Piece { count: patch.count(), patch, leaf, surrounds });
        self.pieces.len() - 1
    }

    fn piece_of(&mut self, leaf: usize, point: Point) -> Option<usize> {
        let (drawing, pixels) = (self.drawing, self.raster.pixels);
        self.known(Some(leaf), point).or_else(|| {
            let inside =
                self.insides.entry(leaf).or_insert_with(|| coverage::enclosed(drawing, pixels, &drawing.leaves[leaf]));
            let inside = inside.as_ref().filter(|inside| inside.has(point))?;
            let piece = flood(pixels, inside.window, inside.grid.at(point)?, |_, at| inside.on[at] != 0);
            Some(self.add(piece, Some(leaf), false))
        })
    }

    /// The piece of the uppermost filled shape at the point, or of a smaller outline that is drawn over that.
    fn shape_at(&mut self, point: Point) -> Option<usize> {
        let (leaves, page, mut smallest) = (&self.drawing.leaves, self.page, None::<(usize, &Leaf)>);
        for (index, leaf) in
            leaves.iter().enumerate().rev().filter(|it| it.1.opacity > 0.0 && it.1.bounds.contains(point))
        {
            if matches!(leaf.body, Body::Image(_)) {
                // An outline that is as large as the image only frames it.
                smallest = smallest.filter(|it| it.1.bounds.area() < 0.8 * leaf.bounds.area());
                break;
            }
            let Some(path) = leaf.path() else { continue };
            let is_filled = path.fill().is_some_and(|fill| fill.opacity().get() * leaf.opacity >= FAINTEST);
            let encloses = is_filled || leaf.contours(self.raster.pixels.size).iter().all(|contour| contour.closed);
            let Some(piece) = encloses.then(|| self.piece_of(index, point)).flatten() else { continue };
            // What covers the canvas is its sheet or its border, and lines may part that into areas.
            let count = |piece: usize| self.pieces[piece].count;
            if (count(piece) as f64) * self.raster.pixels.size.powi(2) < SHEET * page.area() {
                smallest = smallest.filter(|it| count(it.0) < count(piece)).or(Some((piece, leaf)));
            }
            if is_filled {
                break;
            }
        }
        smallest.map(|it| it.0)
    }

    /// With a point that is on it.
    fn of_like_color(&mut self, point: Point) -> (usize, Point) {
        let (raster, pixels, all) = (self.raster, self.raster.pixels, self.raster.pixels.all());
        let color = |at: usize| raster.shown(at % pixels.width, at / pixels.width);
        let around = Rect::from_points(point, point).inset((SEED_REACH * self.em).max(pixels.size));
        let usual = raster.ground(around, raster.paper).0;
        let unlikeness = |&(x, y): &(usize, usize)| {
            (color_step(raster.shown(x, y), usual) > LIKE_COLOR, pixels.centre(x, y).distance_squared(point).to_bits())
        };
        let (x, y) = pixels.window(around).cells().min_by_key(unlikeness).unwrap_or_default();
        let (seed, point) = (y * pixels.width + x, pixels.centre(x, y));
        let piece = self.known(None, point).unwrap_or_else(|| {
            let patch = flood(pixels, all, seed, |from, at| {
                let step = color_step(color(at), color(seed));
                step <= LIKE_COLOR || step <= GRADIENT_RANGE && color_step(color(at), color(from)) <= GRADIENT_STEP
            });
            let Window { x0, y0, x1, y1 } = patch.window;
            let sides = [x0 == 0, y0 == 0, x1 == all.x1, y1 == all.y1].into_iter().filter(|&touches| touches).count();
            self.add(patch, None, sides == 4 || sides == 3 && color_step(color(seed), raster.paper) <= LIKE_COLOR)
        });
        (piece, point)
    }
}

/// The pixels of a window that can be reached from the seed, in a window of their own. `passes` is asked of
/// each step, from one pixel of the window to the next.
fn flood(pixels: Pixels, window: Window, seed: usize, passes: impl Fn(usize, usize) -> bool) -> Patch {
    let (width, mut seen, mut reached, mut next) = (window.x1 - window.x0, vec![false; window.area()], vec![seed], 0);
    seen[seed] = true;
    while let Some(&from) = reached.get(next) {
        next += 1;
        let (left, right) = ((from % width > 0).then(|| from - 1), ((from + 1) % width > 0).then_some(from + 1));
        for at in [left, right, from.checked_sub(width), Some(from + width)].into_iter().flatten() {
            if seen.get(at) == Some(&false) && passes(from, at) {
                seen[at] = true;
                reached.push(at);
            }
        }
    }
    let places = || reached.iter().map(|at| (window.x0 + at % width, window.y0 + at / width));
    // With a rim of pixels that are off, as far as the grid reaches.
    let own = places().fold(Window { x0: usize::MAX, y0: usize::MAX, x1: 0, y1: 0 }, |it, (x, y)| Window {
        x0: it.x0.min(x.saturating_sub(1)),
        y0: it.y0.min(y.saturating_sub(1)),
        x1: it.x1.max(x + 2).min(pixels.width),
        y1: it.y1.max(y + 2).min(pixels.height),
    });
    let mut on = vec![0; own.area()];
    places().for_each(|(x, y)| on[(y - own.y0) * (own.x1 - own.x0) + x - own.x0] = 1);
    Patch { window: own, grid: pixels.cropped(own), on }
}
