//! A part of a picture, averaged in cells, so that copies of any size and quality can be compared.

use std::ops::Range;

use image::GrayImage;
use kurbo::Rect;

/// In shades: less detail than this is noise.
const NOISE: f32 = 2.0;
/// With fewer cells of detail than this, a part cannot be told from its look-alikes. A frame's corners have 16.
const LEAST_DETAILS: usize = 24;
/// Details are compared in tiles of so many cells each way, which are the same if they correlate this well.
const TILE: usize = 8;
const SAME_TILE: f32 = 0.6;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    /// Cells of this side. `None` if not even one fits.
    pub fn over(rect: Rect, side: f64) -> Option<Self> {
        let [columns, rows] = [rect.width(), rect.height()].map(|length| ((length / side) as usize).saturating_sub(1));
        (columns > 0 && rows > 0).then_some(Self { columns, rows })
    }
}

pub(super) struct Cells {
    pub grid: Grid,
    pub shades: Vec<f32>,
}

/// The pixels that count for each of so many cells, and their weights. These fall to nothing at the next cell's middle.
fn tents(from: f64, to: f64, count: usize, pixels: u32) -> Vec<(Range<usize>, Vec<f32>)> {
    let step = (to - from) / (count + 1) as f64;
    let tent = |cell: usize| {
        let (middle, reach) = (from + step * (cell + 1) as f64, step.max(1.0));
        let [start, end] = [middle - reach, middle + reach].map(|it| (it.round() as usize).min(pixels as usize));
        let weights = (start..end).map(|at| (1.0 - (at as f64 + 0.5 - middle).abs() / reach) as f32);
        let sum = weights.clone().sum::<f32>().max(f32::MIN_POSITIVE);
        (start..end, weights.map(|weight| weight / sum).collect())
    };
    (0..count).map(tent).collect()
}

impl Cells {
    /// No pixel outside `rect` has a say.
    pub fn of(image: &GrayImage, rect: Rect, grid: Grid) -> Self {
        let across = tents(rect.x0, rect.x1, grid.columns, image.width());
        let (left, right) = (across[0].0.start, across[grid.columns - 1].0.end);
        let (mut line, mut shades) = (vec![0.0; right - left], Vec::with_capacity(grid.columns * grid.rows));
        for (rows, weights) in tents(rect.y0, rect.y1, grid.rows, image.height()) {
            line.fill(0.0);
            for (y, weight) in rows.zip(weights) {
                let pixels = &image.as_raw()[y * image.width() as usize..][left..right];
                line.iter_mut().zip(pixels).for_each(|(sum, &shade)| *sum += weight * f32::from(shade));
            }
            let mean = |(columns, weights): &(Range<usize>, Vec<f32>)| {
                line[columns.start - left..].iter().zip(weights).map(|(shade, weight)| shade * weight).sum::<f32>()
            };
            shades.extend(across.iter().map(mean));
        }
        Self { grid, shades }
    }

    /// What changes both across and down, as letters do, and no ground, rule or border does. Strong detail is
    /// damped, so that a frame's corners do not outweigh the words in it.
    pub fn details(&self) -> Self {
        let grid = Grid { columns: self.grid.columns - 1, rows: self.grid.rows - 1 };
        let rows = || self.shades.chunks(self.grid.columns);
        let changes = rows()
            .zip(rows().skip(1))
            .flat_map(|(above, below)| above.windows(2).zip(below.windows(2)).map(|(a, b)| a[0] - a[1] - b[0] + b[1]));
        let damped = |change: f32| (change.abs() - NOISE).max(0.0).sqrt().copysign(change);
        Self { grid, shades: changes.map(damped).collect() }
    }

    /// Of details.
    pub fn are_telling(&self) -> bool {
        self.shades.iter().filter(|&&it| it != 0.0).count() >= LEAST_DETAILS
    }

    /// The share of these details that the others have too, also in light on dark.
    pub fn share_in(&self, other: &Self) -> f32 {
        let across = self.grid.columns.div_ceil(TILE);
        let mut tiles = vec![[0.0_f32; 3]; across * self.grid.rows.div_ceil(TILE)];
        let rows = self.shades.chunks(self.grid.columns).zip(other.shades.chunks(self.grid.columns));
        for (y, (own, other)) in rows.enumerate() {
            for (x, (a, b)) in own.iter().zip(other).enumerate() {
                let [aa, bb, ab] = &mut tiles[y / TILE * across + x / TILE];
                (*aa, *bb, *ab) = (*aa + a * a, *bb + b * b, *ab + a * b);
            }
        }
        let found = |sign: f32| {
            tiles.iter().filter(|[aa, bb, ab]| sign * ab > SAME_TILE * (aa * bb).sqrt()).map(|it| it[0]).sum::<f32>()
        };
        found(1.0).max(found(-1.0)) / tiles.iter().map(|it| it[0]).sum::<f32>()
    }

    /// The root of the mean square, in shades.
    pub fn distance(&self, others: impl IntoIterator<Item = f32>) -> f32 {
        let squares = self.shades.iter().zip(others).map(|(a, b)| (a - b).powi(2));
        (squares.sum::<f32>() / self.shades.len() as f32).sqrt()
    }

    pub fn mean(&self) -> f32 {
        self.shades.iter().sum::<f32>() / self.shades.len() as f32
    }

    /// The median of the outermost cells.
    pub fn rim(&self) -> f32 {
        let Grid { columns, rows } = self.grid;
        let is_outermost =
            |at: usize| [0, columns - 1].contains(&(at % columns)) || [0, rows - 1].contains(&(at / columns));
        let mut rim: Vec<f32> =
            (0..self.shades.len()).filter(|&at| is_outermost(at)).map(|at| self.shades[at]).collect();
        rim.sort_by(f32::total_cmp);
        rim[rim.len() / 2]
    }
}
