//! Between usvg's geometry and kurbo's.

use kurbo::{Affine, BezPath, PathEl, Point, Rect};
use usvg::tiny_skia_path::{self, PathSegment};

pub(crate) fn affine(it: usvg::Transform) -> Affine {
    Affine::new([it.sx, it.ky, it.kx, it.sy, it.tx, it.ty].map(f64::from))
}

pub(crate) fn skia(transform: Affine) -> usvg::Transform {
    let [a, b, c, d, e, f] = transform.as_coeffs().map(|value| value as f32);
    usvg::Transform::from_row(a, b, c, d, e, f)
}

pub(crate) fn rect(it: usvg::Rect) -> Rect {
    Rect::new(it.left().into(), it.top().into(), it.right().into(), it.bottom().into())
}

pub(super) fn bezier(path: &tiny_skia_path::Path, transform: Affine) -> BezPath {
    let at = |point: tiny_skia_path::Point| transform * Point::new(point.x.into(), point.y.into());
    let element = |segment| match segment {
        PathSegment::MoveTo(to) => PathEl::MoveTo(at(to)),
        PathSegment::LineTo(to) => PathEl::LineTo(at(to)),
        PathSegment::QuadTo(a, to) => PathEl::QuadTo(at(a), at(to)),
        PathSegment::CubicTo(a, b, to) => PathEl::CurveTo(at(a), at(b), at(to)),
        PathSegment::Close => PathEl::ClosePath,
    };
    path.segments().map(element).collect()
}
