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

/// The font size of the interface that most of the anchors are on, if they are on one.
pub(crate) fn text_size(drawing: &Drawing, raster: &Raster, anchors: &[Point], em: f64) -> Option<f64> {
    let images = drawing.leaves.iter().filter(|leaf| matches!(leaf.body, Body::Image(_)) && leaf.opacity > 0.0);
    let on_it = |image: &Rect| anchors.iter().filter(|&&anchor| image.inset(em).contains(anchor)).count();
    let shot = images.map(|leaf| leaf.bounds).find(|image| 2 * on_it(image) > anchors.len())?;
    if raster.flatness(shot) < LEAST_FLATNESS {
        return None;
    }
    let is_word = |word: &Rect| shot.contains(word.center()) && word.width() >= 2.0 * word.height();
    let mut heights: Vec<f64> = glyphs::find(raster, em).into_iter().filter(is_word).map(|it| it.height()).collect();
    heights.sort_by(f64::total_cmp);
    // An edge is a pixel wider than its ink.
    (heights.len() >= FEWEST_WORDS).then(|| (heights[heights.len() / 2] - raster.pixels.size) / WORD_HEIGHT)
}
