//! Finds the icon or the word that a point on an image names, so that nothing is drawn over it.

use kurbo::{Point, Rect, Size};

use super::kind::Kind;
use crate::layout::around;
use crate::read::{Body, Drawing};
use crate::survey::picture::pixels::Window;
use crate::survey::picture::raster::Raster;

/// In ems. What is larger is no icon and no word, and a dot on it hides little.
const LARGEST: Size = Size::new(10.0, 2.5);
/// A point on flat ground is in an icon's hollow, or between letters, if it has ink to both sides within so many ems.
const HOLLOW: f64 = 0.8;
/// The letters of a word are nearer to each other than so many ems.
const LETTER_GAP: f64 = 0.2;
/// Colours that differ by less in each channel are one. A JPEG's flat ground varies so much.
const SAME: u8 = 20;

/// For each anchor: the bounds of what its point lies on, if that stands alone on flat ground.
pub(crate) fn find(kinds: &[Kind], drawing: &Drawing, raster: &Raster, em: f64) -> Vec<Option<Rect>> {
    let images = drawing.leaves.iter().filter(|leaf| matches!(leaf.body, Body::Image(_)) && leaf.opacity > 0.0);
    let images: Vec<Rect> = images.map(|leaf| leaf.bounds).collect();
    let icon = |kind: &Kind| match *kind {
        Kind::Dot { centre, drawn: None } if images.iter().any(|it| it.contains(centre)) => at(centre, raster, em),
        _ => None,
    };
    kinds.iter().map(icon).collect()
}

fn at(point: Point, raster: &Raster, em: f64) -> Option<Rect> {
    let (pixels, start) = (raster.pixels, raster.pixels.window(around(point, raster.pixels.size)));
    let is_flat = |window: Window| {
        let mut colors = window.cells().map(|(x, y)| raster.shown(x, y));
        let first = colors.next().unwrap_or_default();
        colors.all(|color| (0..3).all(|channel| color[channel].abs_diff(first[channel]) < SAME))
    };
    let mut window = start;
    if is_flat(start) {
        let reach = pixels.window(around(point, HOLLOW * em));
        window.x0 = (reach.x0..start.x0).rfind(|&x0| !is_flat(Window { x0, ..start }))?;
        window.x1 = (start.x1..=reach.x1).find(|&x1| !is_flat(Window { x1, ..start }))?;
    }
    let gap = (LETTER_GAP * em / pixels.size).round().max(1.0) as usize;
    // Each side moves out until the line of pixels beyond it is flat.
    loop {
        let Window { x0, y0, x1, y1 } = window;
        let rim = Window { x0: x0.checked_sub(gap)?, y0: y0.checked_sub(1)?, x1: x1 + gap, y1: y1 + 1 };
        let size = pixels.rect(window).size() / em;
        if rim.x1 > pixels.width || rim.y1 > pixels.height || size.width > LARGEST.width || size.height > LARGEST.height
        {
            return None;
        }
        let moved = |line: Window, from: usize, to: usize| if is_flat(line) { from } else { to };
        let grown = Window {
            x0: moved(Window { x1: x0, ..rim }, x0, x0 - 1),
            y0: moved(Window { y1: y0, ..rim }, y0, rim.y0),
            x1: moved(Window { x0: x1, ..rim }, x1, x1 + 1),
            y1: moved(Window { y0: y1, ..rim }, y1, rim.y1),
        };
        if std::mem::replace(&mut window, grown) == grown {
            return Some(pixels.rect(window));
        }
    }
}
