//! Tells the subject of a picture from its backdrop.
//!
//! The artwork's lines cut the grid into calm regions. Blank page is open ground. A large, flat region is a
//! backdrop if it is pale, runs along the canvas's edge, or has several anchors on it, as a map's land has.
//! The rest is the subject, where text reads as the name of what lies under it.

use kurbo::Point;

use super::pixels::Pixels;
use super::raster::color_step;

/// Colours that differ by no more than this many levels are one: between cells, and on average over a region.
const SAME_COLOR: u8 = 14;
const SAME_ON_AVERAGE: f64 = 5.0;
/// A region that is at most this many levels from the paper is blank, or pale.
const BLANK: u8 = 7;
const PALE: u8 = 36;
/// In square ems.
const LEAST_BACKDROP: f64 = 45.0;
/// Its area over the length of its border, in ems.
const LEAST_DEPTH: f64 = 1.2;
/// A backdrop that is not pale has this share of the canvas's edge, or this many anchors.
const RIM_SHARE: f64 = 0.15;
const FEWEST_ANCHORS: usize = 4;
/// No channel of a light colour is under this.
const LIGHT: u8 = 165;
/// A region that has this share of its bounding box's edge is a panel or a plot's area, and no outline's inside.
const BOXY: f64 = 0.3;

/// What a calm cell is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Open,
    Backdrop,
    /// Blank ground within an outline.
    Enclosed,
    /// A light, flat stretch at the drawing's outside, such as a sky.
    Light,
    Subject,
}

impl Kind {
    /// How readily text on it is taken for its name, of 255.
    pub fn claim(self) -> u8 {
        [0, 6, 90, 70, 255][self as usize]
    }

    pub fn is_drawing(self) -> bool {
        matches!(self, Self::Light | Self::Subject)
    }
}

pub(super) struct Regions<'a> {
    pub grid: Pixels,
    pub edges: &'a [u8],
    pub colors: &'a [[u8; 3]],
    pub paper: [u8; 3],
    pub em: f64,
}

impl Regions<'_> {
    /// `None` for a cell that has a line in it.
    pub fn kinds(&self, anchors: &[Point]) -> Vec<Option<Kind>> {
        let mut anchors_at = vec![0_u8; self.edges.len()];
        anchors.iter().filter_map(|&anchor| self.grid.at(anchor)).for_each(|cell| anchors_at[cell] = 1);
        let mut kinds = vec![None; self.edges.len()];
        let mut seen: Vec<bool> = self.edges.iter().map(|&edge| edge > 0).collect();
        let (mut region, is_enclosed) = (Vec::new(), self.enclosure());
        for start in 0..seen.len() {
            if !seen[start] {
                self.flood(start, &mut seen, &mut region);
                let kind = self.kind(&region, &anchors_at);
                let is_blank = |cell: usize| color_step(self.colors[cell], self.paper) <= BLANK;
                let is_bare = is_blank(region[region.len() / 2]);
                let may_be_enclosed = kind == Kind::Open || kind == Kind::Backdrop && is_bare && !self.is_boxy(&region);
                // A pale subject may fade into the page with no line between them.
                let has_page = kind.is_drawing()
                    && region.iter().any(|&cell| self.is_on_rim(cell) && is_blank(cell))
                    && 2 * region.iter().filter(|&&cell| is_blank(cell)).count() > region.len();
                for &cell in &region {
                    let kind = if has_page && is_blank(cell) { Kind::Open } else { kind };
                    kinds[cell] = Some(if may_be_enclosed && is_enclosed(cell) { Kind::Enclosed } else { kind });
                }
            }
        }
        kinds
    }

    /// Whether a cell has lines in all eight directions. An outline drawing is often not closed.
    fn enclosure(&self) -> impl Fn(usize) -> bool {
        let Pixels { width, height, .. } = self.grid;
        // Each cell is on a row, a column and two diagonals; along each of those, cells' numbers only grow.
        let tracks = move |cell: usize| {
            let (x, y) = (cell % width, cell / width);
            [y, x, x + y, x + height - y].into_iter().enumerate()
        };
        let mut spans = vec![[(usize::MAX, 0); 4]; width + height];
        for cell in (0..self.edges.len()).filter(|&cell| self.edges[cell] > 0) {
            tracks(cell).for_each(|(way, track)| spans[track][way] = (spans[track][way].0.min(cell), cell));
        }
        move |cell| tracks(cell).all(|(way, track)| spans[track][way].0 < cell && cell < spans[track][way].1)
    }

    fn is_on_rim(&self, cell: usize) -> bool {
        let Pixels { width, height, .. } = self.grid;
        cell < width || cell + width >= width * height || (cell + 1) % width <= 1
    }

    fn flood(&self, start: usize, seen: &mut [bool], region: &mut Vec<usize>) {
        let width = self.grid.width;
        region.clear();
        region.push(start);
        seen[start] = true;
        let mut next = 0;
        while let Some(&cell) = region.get(next) {
            next += 1;
            let (left, right) = ((cell % width > 0).then(|| cell - 1), ((cell + 1) % width > 0).then_some(cell + 1));
            for other in [left, right, cell.checked_sub(width), Some(cell + width)].into_iter().flatten() {
                if seen.get(other) == Some(&false) && color_step(self.colors[cell], self.colors[other]) <= SAME_COLOR {
                    seen[other] = true;
                    region.push(other);
                }
            }
        }
    }

    fn kind(&self, region: &[usize], anchors_at: &[u8]) -> Kind {
        let Pixels { width, height, size, .. } = self.grid;
        let samples = || region.iter().step_by(1 + region.len() / 400).map(|&cell| self.colors[cell]);
        let count = samples().count();
        let mean =
            [0, 1, 2].map(|channel| (samples().map(|color| usize::from(color[channel])).sum::<usize>() / count) as u8);
        let is_flat =
            samples().map(|color| f64::from(color_step(color, mean))).sum::<f64>() <= SAME_ON_AVERAGE * count as f64;
        let is_large = region.len() as f64 * size * size >= LEAST_BACKDROP * self.em * self.em;
        let (rim, tint) = (region.iter().filter(|&&cell| self.is_on_rim(cell)).count(), color_step(mean, self.paper));
        let anchors: usize = region.iter().map(|&cell| usize::from(anchors_at[cell])).sum();
        // A strip, such as a toolbar or a field of a form, is nearly all border.
        let borders = |&&cell: &&usize| {
            [cell.wrapping_sub(1), cell + 1, cell.wrapping_sub(width), cell + width]
                .iter()
                .any(|&other| self.edges.get(other).is_none_or(|&edge| edge > 0))
        };
        let is_broad =
            || region.len() as f64 * size >= LEAST_DEPTH * self.em * region.iter().filter(borders).count() as f64;
        let is_backdrop =
            tint <= PALE || rim as f64 >= RIM_SHARE * 2.0 * (width + height) as f64 || anchors >= FEWEST_ANCHORS;
        if tint <= BLANK && rim > 0 {
            Kind::Open
        } else if is_flat && is_large && is_backdrop && is_broad() {
            Kind::Backdrop
        } else if tint <= BLANK {
            Kind::Enclosed
        } else if is_flat && is_large && mean.iter().all(|&channel| channel >= LIGHT) && self.is_outermost(region) {
            Kind::Light
        } else {
            Kind::Subject
        }
    }

    /// Whether only an outline parts a good stretch of it from blank ground.
    fn is_outermost(&self, region: &[usize]) -> bool {
        let is_blank =
            |cell: usize| self.edges.get(cell) == Some(&0) && color_step(self.colors[cell], self.paper) <= BLANK;
        let beyond = |cell: usize| {
            [3, 3 * self.grid.width].into_iter().flat_map(move |step| [cell.wrapping_sub(step), cell + step])
        };
        region.iter().filter(|&&cell| beyond(cell).any(is_blank)).count().pow(2) >= region.len()
    }

    fn is_boxy(&self, region: &[usize]) -> bool {
        let places = || region.iter().map(|cell| (cell % self.grid.width, cell / self.grid.width));
        let (x0, y0, x1, y1) = places()
            .fold((usize::MAX, usize::MAX, 0, 0), |it, (x, y)| (it.0.min(x), it.1.min(y), it.2.max(x), it.3.max(y)));
        let on_edge = places().filter(|&(x, y)| x <= x0 + 1 || x + 1 >= x1 || y <= y0 + 1 || y + 1 >= y1).count();
        on_edge as f64 >= BOXY * 4.0 * (x1 - x0 + y1 - y0) as f64
    }
}
