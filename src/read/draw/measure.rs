//! The geometry that some styles depend on, from a pass of usvg made for it.

use kurbo::{Affine, BezPath, Rect};
use rustc_hash::FxHashMap;
use usvg::{Group, Node};

use super::convert::{affine, bezier, rect};
use super::tag::Tag;
use crate::read::css::TransformBox;

/// With an element's number, the id of a group in the element's own coordinates.
pub(super) const MEASURED_ID: &str = "annotate-measured-";

#[derive(Default)]
pub(super) struct Measures {
    /// Of the fill, and of the stroke.
    boxes: FxHashMap<usize, [Rect; 2]>,
    strokes: FxHashMap<usize, Stroke>,
}

pub(super) struct Stroke {
    path: BezPath,
    /// From the element's coordinates to the root's.
    transform: Affine,
    width: f64,
    dashes: Vec<f32>,
    offset: f32,
}

impl Measures {
    pub fn of(tree: &usvg::Tree) -> Self {
        let mut measures = Self::default();
        measures.add(tree.root(), Affine::IDENTITY);
        measures
    }

    fn add(&mut self, group: &Group, outer: Affine) {
        let transform = outer * affine(group.transform());
        if let Some(index) = group.id().strip_prefix(MEASURED_ID).and_then(|number| number.parse().ok()) {
            let boxes = group.bounding_box().zip(group.stroke_bounding_box());
            self.boxes.extend(boxes.map(|(fill, stroke)| (index, [fill, stroke].map(rect))));
            self.strokes.extend(stroke_in(group, transform).map(|stroke| (index, stroke)));
        }
        for node in group.children() {
            if let Node::Group(inner) = node {
                self.add(inner, transform);
            }
        }
    }

    pub fn box_of(&self, element: usize, which: TransformBox) -> Option<Rect> {
        self.boxes.get(&element).map(|boxes| boxes[usize::from(which == TransformBox::Stroke)])
    }

    pub fn stroke_of(&self, element: usize) -> Option<&Stroke> {
        self.strokes.get(&element)
    }
}

fn stroke_in(group: &Group, transform: Affine) -> Option<Stroke> {
    group.children().iter().find_map(|node| match node {
        Node::Group(inner) => stroke_in(inner, transform),
        Node::Path(path) => path.stroke().map(|stroke| Stroke {
            path: bezier(path.data(), Affine::IDENTITY),
            transform,
            width: stroke.width().get().into(),
            dashes: stroke.dasharray().unwrap_or_default().to_vec(),
            offset: stroke.dashoffset(),
        }),
        _ => None,
    })
}

impl Stroke {
    /// Restates a stroke that is measured on the screen. Where that is stretched, it becomes a path of its own.
    pub fn keep_on_screen<'a>(&self, tag: &mut Tag<'a>, to_screen: Affine) -> Option<Tag<'a>> {
        let shown = to_screen * self.transform;
        let ([a, b, c, d, ..], scale) = (shown.as_coeffs(), shown.determinant().abs().sqrt());
        let is_even = a * a + b * b + c * c + d * d <= 2.0001 * scale * scale;
        let restate = |tag: &mut Tag, scale: f64| {
            let along = |length: f32| (f64::from(length) / scale).to_string();
            tag.unset("pathLength");
            tag.set("stroke-width", (self.width / scale).to_string());
            if !self.dashes.is_empty() {
                tag.set("stroke-dasharray", self.dashes.iter().copied().map(along).collect::<Vec<_>>().join(" "));
                tag.set("stroke-dashoffset", along(self.offset));
            }
        };
        if is_even || scale == 0.0 {
            restate(tag, scale.max(f64::MIN_POSITIVE));
            return None;
        }
        let is_kept =
            |name: &str| name.starts_with("stroke") || ["color", "opacity", "display", "visibility"].contains(&name);
        let mut apart = tag.part("path", is_kept).with("d", (shown * &self.path).to_svg());
        ["fill", "marker-start", "marker-end"].into_iter().for_each(|name| apart.set(name, "none"));
        restate(&mut apart, 1.0);
        apart.set_transform(tag.transform() * shown.inverse());
        tag.set("stroke", "none");
        Some(apart)
    }
}
