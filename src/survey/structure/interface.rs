//! Tells a screenshot from a photograph or a drawing: it is an image of flat colours, with words on it.

use kurbo::{Point, Rect};

use crate::read::{Body, Drawing};
use crate::survey::picture::glyphs;
use crate::survey::picture::raster::Raster;

const FEWEST_WORDS: usize = 5;
/// The share of its painted pixels that are like their neighbours.
const LEAST_FLATNESS: f64 = 0.5;
/// A word's ink, as a share of its font size.
const WORD_HEIGHT: f64 = 0.85;

/// The bounds of the image that most of the anchors are on.
pub(crate) fn image_under(drawing: &Drawing, anchors: &[Point], em: f64) -> Option<Rect> {
    let images = drawing.leaves.iter().filter(|leaf| matches!(leaf.body, Body::Image(_)) && leaf.opacity > 0.0);
    let on_it = |image: &Rect| anchors.iter().filter(|&&anchor| image.inset(em).contains(anchor)).count();
    images.map(|leaf| leaf.bounds).find(|image| 2 * on_it(image) > anchors.len())
}

/// Whether it fills its corners, as a thing that is cut out on white does not.
pub(crate) fn is_photograph(image: Rect, raster: &Raster) -> bool {
    let shown = image.intersect(raster.pixels.rect(raster.pixels.all())).inset(-3.0 * raster.pixels.size);
    let corners = [(shown.x0, shown.y0), (shown.x1, shown.y0), (shown.x0, shown.y1), (shown.x1, shown.y1)];
    !raster.is_plain()
        && corners.into_iter().all(|corner| raster.has_ink(Rect::from_points(corner, corner).inset(raster.pixels.size)))
}

/// The font size of the interface that an image shows, if it shows one.
pub(crate) fn text_size(shot: Rect, raster: &Raster, em: f64) -> Option<f64> {
    if raster.flatness(shot) < LEAST_FLATNESS {
        return None;
    }
    let is_word = |word: &Rect| shot.contains(word.center()) && word.width() >= 2.0 * word.height();
    let mut heights: Vec<f64> = glyphs::find(raster, em).into_iter().filter(is_word).map(|it| it.height()).collect();
    heights.sort_by(f64::total_cmp);
    // An edge is a pixel wider than its ink.
    (heights.len() >= FEWEST_WORDS).then(|| (heights[heights.len() / 2] - raster.pixels.size) / WORD_HEIGHT)
}
