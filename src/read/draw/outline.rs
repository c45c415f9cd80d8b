//! The outlines of what is drawn, as polygons.

use kurbo::{BezPath, PathEl, Point, Rect, Shape};
use usvg::tiny_skia_path;

use super::convert::bezier;
use super::drawing::{Body, Leaf};
use crate::layout::Region;

/// One subpath, flattened.
pub(crate) struct Contour {
    pub points: Vec<Point>,
    pub closed: bool,
}

/// usvg computes in single precision. This gives back the decimal that was written, where that is
/// what lies within the rounding error, so that drawings on a grid stay exactly on it.
pub(crate) fn clean(point: Point) -> Point {
    let clean = |value: f64| {
        let decimal = (value * 1000.0).round() / 1000.0;
        let is_binary = (value * 64.0).fract() == 0.0;
        if !is_binary && (decimal - value).abs() <= 2.0 * f64::from(f32::EPSILON) * value.abs() {
            decimal
        } else {
            value
        }
    };
    Point::new(clean(point.x), clean(point.y))
}

fn flatten(path: &BezPath, accuracy: f64) -> Vec<Contour> {
    let mut contours: Vec<Contour> = Vec::new();
    // A shape far larger than the page would flatten to countless points.
    let accuracy = accuracy.max(1e-6 * path.control_box().size().max_side());
    kurbo::flatten(path, accuracy, |element| match (element, contours.last_mut()) {
        (PathEl::MoveTo(point), _) => contours.push(Contour { points: vec![clean(point)], closed: false }),
        (PathEl::LineTo(point), Some(contour)) => contour.points.push(clean(point)),
        (PathEl::ClosePath, Some(contour)) => contour.closed = true,
        _ => {}
    });
    for contour in &mut contours {
        contour.points.dedup();
        contour.closed |= contour.points.len() > 2
            && contour.points[0].distance(contour.points[contour.points.len() - 1]) <= accuracy;
    }
    contours
}

impl<'t> Leaf<'t> {
    pub fn path(&self) -> Option<&'t usvg::Path> {
        if let Body::Path(path) = self.body { Some(path) } else { None }
    }

    pub fn contours(&self, accuracy: f64) -> Vec<Contour> {
        match self.body {
            Body::Path(path) => flatten(&bezier(path.data(), self.transform), accuracy),
            Body::Lettering(rect) | Body::Image(rect) => flatten(&(self.transform * rect.to_path(accuracy)), accuracy),
            Body::Point => flatten(&(self.transform * Rect::ZERO.to_path(accuracy)), accuracy),
        }
    }

    /// The middle lines of its dashes, if it has any that are no finer than `accuracy`.
    pub fn dashes(&self, accuracy: f64) -> Option<Vec<Contour>> {
        let path = self.path()?;
        let dash = self.dash(accuracy)?;
        let dashed = path.data().dash(&dash, (self.scale() / accuracy).clamp(0.01, 100.0) as f32)?;
        Some(flatten(&bezier(&dashed, self.transform), accuracy))
    }

    /// A pattern finer than `accuracy` looks solid.
    pub fn dash(&self, accuracy: f64) -> Option<tiny_skia_path::StrokeDash> {
        let stroke = self.path()?.stroke()?;
        let period = f64::from(stroke.dasharray()?.iter().sum::<f32>()) * self.scale();
        stroke.to_tiny_skia().dash.filter(|_| period >= 4.0 * accuracy)
    }

    /// How much the transform enlarges lengths.
    pub fn scale(&self) -> f64 {
        self.transform.determinant().abs().sqrt()
    }

    /// What the leaf covers: its inside where it is filled or closed, and its stroke.
    pub fn regions(&self, accuracy: f64) -> Vec<Region> {
        let fill = self.path().and_then(usvg::Path::fill);
        let ring = |contour: Contour| {
            if contour.closed || fill.is_some() {
                contour.points
            } else {
                // There and back: a line that bars crossing and encloses nothing.
                contour.points.iter().chain(contour.points.iter().rev()).copied().collect()
            }
        };
        let even_odd = fill.is_none_or(|fill| fill.rule() == usvg::FillRule::EvenOdd);
        let inside = Region { rings: self.contours(accuracy).into_iter().map(ring).collect(), even_odd };
        let stroked = self.path().and_then(|path| {
            let solid = tiny_skia_path::Stroke { dash: None, ..path.stroke()?.to_tiny_skia() };
            path.data().stroke(&solid, (0.25 * self.scale() / accuracy).clamp(0.01, 100.0) as f32)
        });
        let stroke = stroked.map(|outline| Region {
            rings: flatten(&bezier(&outline, self.transform), accuracy)
                .into_iter()
                .map(|contour| contour.points)
                .collect(),
            even_odd: false,
        });
        [inside].into_iter().chain(stroke).collect()
    }
}
