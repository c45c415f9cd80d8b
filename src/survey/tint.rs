//! The colour that a reader would call an anchor's own.

use kurbo::{Point, Rect};

use super::picture::raster::{Raster, color_step};
use crate::read::Leaf;

/// A fill within this many levels of the paper leaves a shape the colour of its outline.
const BLANK: u8 = 24;

/// That of the largest shape if it is a plain one, and otherwise what shows at the point.
pub(super) fn of(leaves: &[Leaf], point: Point, raster: &Raster, em: f64) -> [u8; 3] {
    let plain = |paint: &usvg::Paint| match paint {
        usvg::Paint::Color(color) => Some([color.red, color.green, color.blue]),
        _ => None,
    };
    let painted = leaves.iter().rev().filter(|leaf| leaf.opacity > 0.0 && !leaf.veiled);
    let largest = painted.max_by(|a, b| a.bounds.area().total_cmp(&b.bounds.area()));
    let own = largest.and_then(Leaf::path).and_then(|path| {
        let stroke = path.stroke().and_then(|stroke| plain(stroke.paint()));
        // A straight line has a fill too, black by default, which paints nothing.
        let Some(fill) = path.fill().filter(|_| path.data().points().len() > 2) else { return stroke };
        let fill = plain(fill.paint())?;
        Some(stroke.filter(|_| color_step(fill, raster.paper) <= BLANK).unwrap_or(fill))
    });
    own.unwrap_or_else(|| raster.ground(Rect::from_points(point, point).inset(0.1 * em), raster.paper).0)
}
