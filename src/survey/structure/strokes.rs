//! The level and upright lines of a drawing, and its rectangles.

use kurbo::{Affine, Point, Rect};
use usvg::tiny_skia_path::PathVerb;

use crate::layout::bounds_of;
use crate::read::{Clip, Drawing, Leaf, affine};

/// A path with more points than this plots data.
const MOST_POINTS: usize = 64;

/// A level or upright line.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    /// Of its middle line, so one side has no length.
    pub span: Rect,
    pub leaf: usize,
    /// Whether it is a path by itself, and no side of an outline.
    pub is_lone: bool,
}

impl Rule {
    pub fn is_upright(&self) -> bool {
        self.span.height() > self.span.width()
    }
}

/// The corners of a path of few straight pieces, each with whether a line leads to it.
fn corners(path: &usvg::Path, transform: Affine) -> Option<Vec<(Point, bool)>> {
    let data = path.data();
    if data.points().len() > MOST_POINTS || data.verbs().iter().any(|it| matches!(it, PathVerb::Quad | PathVerb::Cubic))
    {
        return None;
    }
    let verbs = data.verbs().iter().filter(|&&verb| verb != PathVerb::Close);
    let points = data.points().iter().map(|point| transform * Point::new(point.x.into(), point.y.into()));
    Some(points.zip(verbs.map(|&verb| verb == PathVerb::Line)).collect())
}

pub(super) fn rules(drawing: &Drawing) -> Vec<Rule> {
    let mut rules = Vec::new();
    for (index, leaf) in drawing.leaves.iter().enumerate().filter(|(_, leaf)| leaf.opacity > 0.0) {
        let stroked = leaf.path().filter(|path| path.stroke().is_some());
        let Some(corners) = stroked.and_then(|path| corners(path, leaf.transform)) else { continue };
        let spans = corners.windows(2).filter(|ends| ends[1].1).map(|ends| Rect::from_points(ends[0].0, ends[1].0));
        let straight = spans.filter(|span| span.size().min_side() < 1e-3 * span.size().max_side());
        rules.extend(straight.map(|span| Rule { span, leaf: index, is_lone: corners.len() == 2 }));
    }
    rules
}

fn as_rectangle(path: &usvg::Path, transform: Affine) -> Option<Rect> {
    let corners = corners(path, transform).filter(|corners| (4..=6).contains(&corners.len()))?;
    let rect = bounds_of(corners.iter().map(|corner| corner.0))?;
    let slack = 1e-3 * rect.size().max_side();
    let is_end = |at: f64, low: f64, high: f64| at - low <= slack || high - at <= slack;
    corners.iter().all(|(at, _)| is_end(at.x, rect.x0, rect.x1) && is_end(at.y, rect.y0, rect.y1)).then_some(rect)
}

pub(crate) fn rectangle(leaf: &Leaf) -> Option<Rect> {
    as_rectangle(leaf.path()?, leaf.transform)
}

pub(super) fn clip_rectangle(clip: &Clip) -> Option<Rect> {
    let (mut group, mut transform) = (clip.shapes, clip.transform);
    loop {
        match group.children() {
            [usvg::Node::Path(path)] => return as_rectangle(path, transform),
            [usvg::Node::Group(inner)] => (group, transform) = (inner, transform * affine(inner.transform())),
            _ => return None,
        }
    }
}
