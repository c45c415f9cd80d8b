//! Two screenshots at one scale, in grey, and blurred enough that two renderings of a word look alike.

use image::{GrayImage, RgbaImage, imageops};
use kurbo::{Affine, Rect, Size, Vec2};
use rayon::prelude::*;

use super::patch::{Patch, Plane, SAME};
use crate::shot::grey;

/// The ratios of the usual densities of screens, and of a browser's zooms.
const SCALES: [(u8, u8); 10] = [(2, 1), (3, 2), (3, 1), (5, 4), (4, 3), (6, 5), (8, 5), (7, 4), (11, 10), (10, 9)];
/// Past this likeness no other scale is tried, and past the second only those that differ by so small a share.
const CERTAIN: f64 = 0.9;
const LIKELY: (f64, f64) = (0.5, 0.12);
const LEAST_LIKENESS: f64 = 0.1;
/// The scale is tried on a piece from each cell of a grid of so many each way.
const SAMPLE_GRID: u32 = 4;
/// In pixels: the height of letters where none are found, and the strips in which they are looked for.
const USUAL_UNIT: f64 = 11.0;
const STRIP: usize = 32;
/// A row of a strip runs through letters if it has so many steps of so many shades. A border has two.
const LETTER_STEPS: (usize, u8) = (5, 28);

pub(super) struct Pair {
    pub old: Plane,
    pub new: Plane,
    /// Pixels of the new image to one of the old.
    pub scale: f64,
    /// Whether they have more in common than any two pages do.
    pub is_related: bool,
}

impl Pair {
    /// At the scale at which the most of the old one is found again.
    pub fn new(old: &RgbaImage, new: &RgbaImage) -> Self {
        let (old, new) = rayon::join(|| grey(old), || grey(new));
        let (unit, new_unit) = rayon::join(|| letter_height(&old), || letter_height(&new));
        // The heights of the letters tell the scale roughly, and so which to try first.
        let misfit = |scale: f64| (scale * unit / new_unit).ln().abs();
        let ratios = SCALES.iter().flat_map(|&(a, b)| [f64::from(a) / f64::from(b), f64::from(b) / f64::from(a)]);
        let by_width =
            Some(f64::from(new.width()) / f64::from(old.width())).filter(|it| it.ln().abs() > LIKELY.1 / 2.0);
        let mut scales: Vec<f64> = ratios.chain(by_width).collect();
        scales.sort_by(|&a, &b| misfit(a).total_cmp(&misfit(b)));
        let mut best = Self::at(1.0, &old, &new, unit);
        let mut likeness = best.likeness();
        for scale in scales {
            if likeness > CERTAIN || likeness > LIKELY.0 && (scale / best.scale).ln().abs() > LIKELY.1 {
                continue;
            }
            let pair = Self::at(scale, &old, &new, unit);
            if let Some(better) = Some(pair.likeness()).filter(|&own| own > likeness) {
                (best, likeness) = (pair, better);
            }
        }
        Self { is_related: likeness >= LEAST_LIKENESS, ..best }
    }

    /// The denser one is shrunk to the other.
    fn at(scale: f64, old: &GrayImage, new: &GrayImage, unit: f64) -> Self {
        let plane = |image: &GrayImage, factor: f64| {
            let [width, height] =
                [image.width(), image.height()].map(|side| (f64::from(side) * factor).round().max(1.0) as u32);
            let shrunk =
                (factor < 1.0).then(|| imageops::resize(image, width, height, imageops::FilterType::CatmullRom));
            Plane::new(shrunk.as_ref().unwrap_or(image), unit * scale.min(1.0), scale != 1.0)
        };
        let (old, new) = rayon::join(|| plane(old, scale), || plane(new, scale.recip()));
        Self { old, new, scale, is_related: false }
    }

    /// From 0 to 1.
    fn likeness(&self) -> f64 {
        let (whole, unit) = (self.old.bounds(), self.old.unit);
        let size = whole.size() / f64::from(SAMPLE_GRID);
        let cell = |at: u32| {
            size.to_rect()
                + Vec2::new(f64::from(at % SAMPLE_GRID) * size.width, f64::from(at / SAMPLE_GRID) * size.height)
        };
        let sample = |at: u32| {
            let patch = Patch::new(&self.old, self.old.busiest(cell(at), Size::new(6.0 * unit, 2.0 * unit)));
            patch
                .has_corners()
                .then(|| patch.search(&self.new).iter().map(|it| 1.0 - it.distance / SAME / 2.0).fold(0.0, f64::max))
        };
        let samples: Vec<f64> = (0..SAMPLE_GRID * SAMPLE_GRID).into_par_iter().filter_map(sample).collect();
        samples.iter().sum::<f64>() / samples.len().max(1) as f64
    }

    /// Leaves these parts of the old image out of every comparison, since they have been painted over.
    pub fn without(mut self, painted: &[Rect]) -> Self {
        let entry = self.entry();
        painted.iter().for_each(|&rect| self.old.leave_out(entry.transform_rect_bbox(rect)));
        self
    }

    /// From the old image's pixels to the planes'.
    pub fn entry(&self) -> Affine {
        Affine::scale(self.scale.min(1.0))
    }

    /// A rectangle of the old image, in the new one, given how far it has moved between the planes.
    pub fn moved(&self, rect: Rect, shift: Vec2) -> Rect {
        (Affine::scale(self.scale.max(1.0)) * Affine::translate(shift) * self.entry()).transform_rect_bbox(rect)
    }
}

/// The usual height of a line of text, in pixels. Every other length here is a multiple of it.
fn letter_height(image: &GrayImage) -> f64 {
    let (mut runs, mut heights) = (vec![0_u32; (image.width() as usize).div_ceil(STRIP)], Vec::new());
    for row in image.chunks(image.width() as usize) {
        for (strip, run) in row.chunks(STRIP).zip(&mut runs) {
            if strip.windows(2).filter(|pair| pair[0].abs_diff(pair[1]) >= LETTER_STEPS.1).count() >= LETTER_STEPS.0 {
                *run += 1;
            } else {
                heights.extend(Some(std::mem::take(run)).filter(|height| (5..=60).contains(height)));
            }
        }
    }
    heights.sort_unstable();
    // Past the middle, since many strips have no tall letter.
    heights.get(heights.len() * 2 / 3).map_or(USUAL_UNIT, |&height| f64::from(height).max(8.0))
}
