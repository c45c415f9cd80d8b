//! Finds the stroke that a point lies on.

use std::rc::Rc;

use kurbo::{Line, Point, Size};

use crate::layout::{Bands, around, distance_to_segment};
use crate::read::Drawing;
use crate::survey::anchors::plotted::LARGEST_MARKER;
use crate::survey::picture::ground::GroundMap;

/// A point that was set by eye is within so many ems of its stroke's edge.
const SLIP: f64 = 0.15;
/// The points one em before and after are at least so many apart, unless the stroke has a corner between them.
const STRAIGHT: f64 = 1.9;
/// A letter or a number is less than so many times as wide as high.
const SHORT_NAME: f64 = 1.4;

#[derive(Clone)]
pub(crate) struct Stroke {
    pub course: Rc<[Point]>,
    /// The piece of that which the point is on.
    piece: usize,
    pub half_width: f64,
    pub color: [u8; 3],
    pub is_outline: bool,
    /// Whether the label is that of the point, and not of the whole line.
    pub names_point: bool,
}

impl Stroke {
    /// The course from the point on, backward and forward, for so long each.
    fn ways_from(&self, point: Point, length: f64) -> [Vec<Point>; 2] {
        let walk = |onward: &mut dyn Iterator<Item = &Point>| {
            let (mut way, mut left) = (vec![point], length);
            while let Some(&next) = onward.next().filter(|_| left > 0.0) {
                let (last, step) = (way[way.len() - 1], way[way.len() - 1].distance(next));
                way.push(if step > left { last.lerp(next, left / step) } else { next });
                left -= step;
            }
            way
        };
        let (before, after) = self.course.split_at(self.piece + 1);
        [walk(&mut before.iter().rev()), walk(&mut after.iter())]
    }

    /// The stretch that a label of this size can meet. A letter or a number names its point, and so does any name at a corner.
    pub(super) fn near(self, point: Point, label: Size, em: f64) -> Self {
        let [back, forth] = self.ways_from(point, em).map(|way| way[way.len() - 1] - point);
        let is_corner = back.length().min(forth.length()) > em / 2.0 && (back - forth).length() < STRAIGHT * em;
        let [back, forth] = self.ways_from(point, label.width + 2.0 * em);
        let course = back.into_iter().skip(1).rev().chain(forth.into_iter().skip(1)).collect();
        Self { course, names_point: is_corner || label.width < SHORT_NAME * label.height, ..self }
    }
}

/// For each point the uppermost one, unless a marker is drawn over that.
pub(super) fn under(points: &[Point], drawing: &Drawing, ground: &GroundMap) -> Vec<Option<Stroke>> {
    let (em, mut found) = (ground.em, vec![None; points.len()]);
    let index = Bands::of(ground.page, points.iter().map(|&point| around(point, 0.0)));
    for leaf in drawing.leaves.iter().filter(|leaf| leaf.opacity > 0.0 && index.near(leaf.bounds).next().is_some()) {
        let Some(path) = leaf.path() else { continue };
        if path.fill().is_some()
            && leaf.bounds.size().max_side() <= LARGEST_MARKER * em
            && leaf.bounds.size().min_side() > SLIP * em
        {
            index.near(leaf.bounds).filter(|&at| leaf.bounds.contains(points[at])).for_each(|at| found[at] = None);
            continue;
        }
        let Some(stroke) = path.stroke() else { continue };
        let usvg::Paint::Color(color) = stroke.paint() else { continue };
        let (color, half_width) =
            ([color.red, color.green, color.blue], f64::from(stroke.width().get()) * leaf.scale() / 2.0);
        for contour in leaf.contours(em / 50.0) {
            let course: Rc<[Point]> =
                contour.points.iter().chain(contour.points.first().filter(|_| contour.closed)).copied().collect();
            let is_outline = contour.closed || path.fill().is_some() && course.len() > 2;
            for (nth, piece) in course.windows(2).map(|ends| Line::new(ends[0], ends[1])).enumerate() {
                let reach = half_width + SLIP * em;
                let near = index.near(kurbo::Rect::from_points(piece.p0, piece.p1).inset(reach));
                for at in near.filter(|&at| distance_to_segment(piece, points[at]) <= reach) {
                    found[at] = Some(Stroke {
                        course: course.clone(),
                        piece: nth,
                        half_width,
                        color,
                        is_outline,
                        names_point: false,
                    });
                }
            }
        }
    }
    found
}
