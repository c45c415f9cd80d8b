//! Finds the stroke that a point lies on.

use std::rc::Rc;

use kurbo::{Line, Point};

use crate::layout::{Bands, around, distance_to_segment};
use crate::read::Drawing;
use crate::survey::picture::ground::GroundMap;
use crate::survey::picture::raster::color_step;

/// A point that was set by eye is within so many ems of its stroke's edge.
const SLIP: f64 = 0.15;

#[derive(Clone)]
pub(crate) struct Stroke {
    pub course: Rc<[Point]>,
    pub half_width: f64,
    pub color: [u8; 3],
    /// Whether the label is that of the point, and not of the whole line.
    pub names_point: bool,
}

/// For each point the uppermost one, unless a marker is drawn over that.
pub(super) fn under(points: &[Point], drawing: &Drawing, ground: &GroundMap) -> Vec<Option<Stroke>> {
    let (em, mut found) = (ground.em, vec![None; points.len()]);
    let index = Bands::of(ground.page, points.iter().map(|&point| around(point, 0.0)));
    for leaf in drawing.leaves.iter().filter(|leaf| leaf.opacity > 0.0 && index.near(leaf.bounds).next().is_some()) {
        let Some(stroke) = leaf.path().and_then(usvg::Path::stroke) else { continue };
        let usvg::Paint::Color(color) = stroke.paint() else { continue };
        let (color, half_width) = ([color.red, color.green, color.blue], f64::from(stroke.width().get()) * leaf.scale() / 2.0);
        let is_marked = |point: Point| {
            let shown = ground.raster.color_at(point, ground.raster.paper).unwrap_or(ground.raster.paper);
            half_width > 2.0 * ground.raster.pixels.size && 2 * color_step(shown, color).min(127) > color_step(ground.raster.paper, color)
        };
        for contour in leaf.contours(em / 50.0) {
            let course: Rc<[Point]> = contour.points.iter().chain(contour.points.first().filter(|_| contour.closed)).copied().collect();
            for piece in course.windows(2).map(|ends| Line::new(ends[0], ends[1])) {
                let reach = half_width + SLIP * em;
                let near = index.near(kurbo::Rect::from_points(piece.p0, piece.p1).inset(reach));
                for at in near.filter(|&at| distance_to_segment(piece, points[at]) <= reach && !is_marked(points[at])) {
                    found[at] = Some(Stroke { course: course.clone(), half_width, color, names_point: false });
                }
            }
        }
    }
    found
}
