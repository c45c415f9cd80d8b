//! What one image withholds, and whether another picture shows it.

use std::cell::OnceCell;

use image::metadata::Orientation;
use image::{GrayImage, imageops};
use kurbo::{Affine, Point, Rect, Size};

use super::cells::{Cells, Grid};
use super::unpack::{self, Content};
use crate::diagnostic::Diagnostic;
use crate::read::spots::Spot;
use crate::shot::retouch::{self, Patch};
use crate::shot::{Shot, brightness, grey};

/// In pixels, the least side of a cell: in the source, so that two renderings of a word are alike, and in a copy.
const OWN_CELL: f64 = 2.0;
const COPY_CELL: f64 = 1.5;
/// A large place is compared in no more cells than this.
const MOST_CELLS: f64 = 6000.0;
/// A place is shown if this share of its details is. Another value after the same caption has less in common.
const SHOWN: f32 = 0.75;
/// Whole pictures are kept with so many pixels across, and compared in cells of so many of those.
const SKETCH: u32 = 320;
const SKETCH_CELL: f64 = 2.5;
/// In shades: how far a cell of a resized copy may be off, and how far a flat colour may be.
const RESIZED: f32 = 32.0;
const RECOLOURED: f32 = 10.0;
/// The shapes of a picture and its copy differ by less than this share.
const SAME_SHAPE: f64 = 0.02;

pub(crate) struct Secret {
    size: Size,
    pub(super) turn: Orientation,
    pub(super) hides: Vec<Hide>,
    /// The row that crops something away, and a sketch of what it keeps.
    crop: Option<(usize, GrayImage)>,
    sketch: GrayImage,
    /// How far each pixel of the sketch may be off, since a copy can have any ground behind what is transparent.
    clearness: GrayImage,
}

pub(super) struct Hide {
    pub row: usize,
    rect: Rect,
    pub pixels: GrayImage,
    paint: f32,
    /// Whether the source itself has been painted over, so that what it showed is not known.
    pub is_applied: bool,
}

/// A picture that ships.
pub(super) struct Candidate<'a> {
    picture: &'a GrayImage,
    sketch: OnceCell<GrayImage>,
}

impl<'a> Candidate<'a> {
    pub fn new(picture: &'a GrayImage) -> Self {
        Self { picture, sketch: OnceCell::new() }
    }

    fn sketch(&self) -> &GrayImage {
        self.sketch.get_or_init(|| sketch(self.picture))
    }
}

fn bounds(image: &GrayImage) -> Rect {
    Rect::new(0.0, 0.0, image.width().into(), image.height().into())
}

fn sketch(image: &GrayImage) -> GrayImage {
    let (own, scale) = (bounds(image), (f64::from(SKETCH) / bounds(image).size().max_side()).min(1.0));
    let [columns, rows] = [own.width(), own.height()].map(|side| (side * scale).ceil() as usize);
    // Half a cell more all round puts the cells' middles where those of a smaller image's pixels are.
    let rect = own.inflate(own.width() / columns as f64 / 2.0, own.height() / rows as f64 / 2.0);
    let shades = Cells::of(image, rect, Grid { columns, rows }).shades.iter().map(|it| it.round() as u8).collect();
    GrayImage::from_raw(columns as u32, rows as u32, shades).unwrap_or_default()
}

/// Whether a file holds the image whole, at any size.
pub(crate) fn is_copy(bytes: &[u8], shot: &Shot) -> bool {
    let (Ok(source), mut is_found) = (Secret::new(shot, &[]), false) else { return false };
    unpack::walk("", bytes, &mut |_, content| {
        is_found |= match content {
            Content::Picture(picture) => source.is_copied_by(&Candidate::new(picture)),
            Content::Undecoded(size) => source.has_shape(size),
            Content::TooMuch => false,
        };
    });
    is_found
}

impl Secret {
    pub fn new(shot: &Shot, spots: &[Spot]) -> Result<Self, Diagnostic> {
        let (pixels, (_, patches)) = (shot.pixels()?, retouch::painted(shot, spots)?);
        let whole = grey(pixels);
        let part = |rect: Rect| {
            let rect = rect.intersect(bounds(&whole));
            imageops::crop_imm(&whole, rect.x0 as u32, rect.y0 as u32, rect.width() as u32, rect.height() as u32)
                .to_image()
        };
        let hide = |&Patch { row, rect, color, is_applied }: &Patch| Hide {
            row,
            rect,
            pixels: part(rect),
            paint: brightness(&color).into(),
            is_applied,
        };
        let cuts = |spot: &&Spot| {
            spot.kind == "crop"
                && !spot.rect.intersect(bounds(&whole)).is_zero_area()
                && !spot.rect.expand().contains_rect(bounds(&whole))
        };
        let clearness =
            GrayImage::from_raw(whole.width(), whole.height(), pixels.pixels().map(|it| 255 - it[3]).collect());
        Ok(Self {
            size: bounds(&whole).size(),
            turn: shot.bitmap.turn(),
            hides: patches.iter().map(hide).collect(),
            crop: spots.iter().find(cuts).map(|spot| (spot.row, sketch(&part(spot.rect.expand())))),
            sketch: sketch(&whole),
            clearness: sketch(&clearness.unwrap_or_default()),
        })
    }

    /// Whether the image's own file shows anything that is withheld.
    pub fn is_in_source(&self) -> bool {
        self.crop.is_some() || self.hides.iter().any(|it| !it.is_applied)
    }

    /// A side may have been rounded.
    pub(super) fn has_shape(&self, size: Size) -> bool {
        let height = size.width * self.size.height / self.size.width;
        (height - size.height).abs() <= (SAME_SHAPE * height).max(1.0)
    }

    /// The ways in which a generator fits an image into a size: stretched, or by one side and then cut or padded.
    fn fits(&self, size: Size) -> Vec<Affine> {
        let (across, down) = (size.width / self.size.width, size.height / self.size.height);
        let centred = |scale: f64| Affine::translate((size - self.size * scale).to_vec2() / 2.0) * Affine::scale(scale);
        let mut fits = vec![Affine::scale_non_uniform(across, down)];
        if across != down {
            fits.extend([Affine::scale(across), centred(across), centred(down)]);
        }
        fits
    }

    /// The row whose place the picture shows where a resized copy would.
    pub(super) fn shown_by(&self, candidate: &Candidate) -> Option<usize> {
        let (picture, fits) = (candidate.picture, self.fits(bounds(candidate.picture).size()));
        let is_shown = |hide: &&Hide| {
            let mut rects = fits.iter().map(|fit| fit.transform_rect_bbox(hide.rect));
            // Where the place is too small or too spoilt to speak for itself, the picture around it must.
            let in_copy = |rect| hide.seems_bare_at(picture, rect) && self.is_copied_by(candidate);
            rects.any(|rect| hide.is_legible_at(picture, rect) || in_copy(rect))
        };
        self.hides.iter().find(is_shown).map(|it| it.row).or_else(|| self.crop_shown_by(candidate))
    }

    /// What is cropped away is mostly a window's frame, which other screenshots have too. So only a copy counts.
    fn crop_shown_by(&self, candidate: &Candidate) -> Option<usize> {
        let (row, kept) = self.crop.as_ref()?;
        let theirs = self.is_copied_by(candidate).then(|| candidate.sketch())?;
        let grid = Grid::over(bounds(theirs), SKETCH_CELL)?;
        let [whole, kept, theirs] = [&self.sketch, kept, theirs].map(|it| Cells::of(it, bounds(it), grid));
        // A slight trim looks much like the whole.
        (theirs.distance(whole.shades) < theirs.distance(kept.shades)).then_some(*row)
    }

    /// Whether it is the same picture everywhere, the hides apart.
    fn is_copied_by(&self, candidate: &Candidate) -> bool {
        if !self.has_shape(bounds(candidate.picture).size()) {
            return false;
        }
        let theirs = candidate.sketch();
        let smaller = if theirs.width() < self.sketch.width() { theirs } else { &self.sketch };
        let Some(grid) = Grid::over(bounds(smaller), SKETCH_CELL) else { return false };
        let [own, theirs, clearness] =
            [&self.sketch, theirs, &self.clearness].map(|it| Cells::of(it, bounds(it), grid));
        let step = Size::new(self.size.width / (grid.columns + 1) as f64, self.size.height / (grid.rows + 1) as f64);
        let is_hidden = |at: usize| {
            let middle =
                Point::new((at % grid.columns + 1) as f64 * step.width, (at / grid.columns + 1) as f64 * step.height);
            self.hides.iter().any(|it| it.rect.inflate(step.width, step.height).contains(middle))
        };
        let is_same = |at: usize| (own.shades[at] - theirs.shades[at]).abs() <= RESIZED + clearness.shades[at];
        (0..own.shades.len()).all(|at| is_same(at) || is_hidden(at))
    }
}

impl Hide {
    /// Its cells, and those of this part of a picture. `None` if the part is too small, or half of it juts out.
    fn beside(&self, picture: &GrayImage, rect: Rect) -> Option<[Cells; 2]> {
        let shown = Some(rect.intersect(bounds(picture))).filter(|it| 2.0 * it.area() > rect.area())?;
        let (across, down) = (self.rect.width() / rect.width(), self.rect.height() / rect.height());
        let own = Affine::scale_non_uniform(across, down).transform_rect_bbox(shown - rect.origin().to_vec2());
        let grid = Grid::over(own, OWN_CELL.max(COPY_CELL * across.max(down)).max((own.area() / MOST_CELLS).sqrt()))?;
        Some([Cells::of(&self.pixels, own, grid), Cells::of(picture, shown, grid)])
    }

    /// Not if it has too little detail, at that size, to be known by.
    pub fn is_legible_at(&self, picture: &GrayImage, rect: Rect) -> bool {
        let details = || self.beside(picture, rect).map(|cells| cells.map(|it| it.details()));
        !self.is_applied && details().is_some_and(|[own, theirs]| own.are_telling() && own.share_in(&theirs) >= SHOWN)
    }

    /// Whether a copy has this place as it was before it was painted over.
    fn seems_bare_at(&self, picture: &GrayImage, rect: Rect) -> bool {
        let Some([own, theirs]) = self.beside(picture, rect) else { return false };
        if self.is_applied {
            return (theirs.rim() - self.paint).abs() > RECOLOURED && theirs.details().are_telling();
        }
        let (off, contrast) =
            (theirs.distance(own.shades.iter().copied()), own.distance(std::iter::repeat(own.mean())));
        off <= RECOLOURED.max(contrast / 2.0) && off < theirs.distance(std::iter::repeat(self.paint))
    }
}
