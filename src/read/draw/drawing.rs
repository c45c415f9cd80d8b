//! The resolved figure as a flat list of what it draws, in the page's coordinates.

use std::ops::Range;

use kurbo::{Affine, Point, Rect, Vec2};
use rustc_hash::FxHashMap;
use usvg::{Group, Node};

use super::convert::{affine, rect};
use super::resolve::Resolved;
use super::stand_in::{LETTERING_ID, POINT_ID};
use crate::read::page::Page;

pub(crate) struct Drawing<'t> {
    pub tree: &'t usvg::Tree,
    /// From the tree's coordinates to the page's.
    pub transform: Affine,
    /// In painting order.
    pub leaves: Vec<Leaf<'t>>,
    pub clips: Vec<Clip<'t>>,
    /// The leaves of each element that was asked for.
    of_element: FxHashMap<usize, Range<usize>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Body<'t> {
    Path(&'t usvg::Path),
    Lettering(Rect),
    Image(Rect),
    Point,
}

#[derive(Clone, Copy)]
pub(crate) struct Leaf<'t> {
    pub body: Body<'t>,
    pub transform: Affine,
    /// With the stroke.
    pub bounds: Rect,
    /// That of all its groups together; 0 if nothing of it is painted.
    pub opacity: f32,
    /// Whether a mask, a filter or a blend mode changes what it paints.
    pub veiled: bool,
    pub clip: Option<usize>,
}

pub(crate) struct Clip<'t> {
    pub shapes: &'t Group,
    /// Whether it is a mask, in which what is black hides.
    pub by_luminance: bool,
    pub transform: Affine,
    pub outer: Option<usize>,
}

impl<'t> Drawing<'t> {
    pub(super) fn new(resolved: &'t Resolved, page: &Page) -> Self {
        // usvg shifted by the origin as it rounds it, so the same rounding undoes that exactly.
        let origin = page.view_box.map_or(Point::ZERO, |view| view.origin());
        let transform = page.to_page * Affine::translate(Vec2::new((origin.x as f32).into(), (origin.y as f32).into()));
        let (leaves, clips, of_element) = Default::default();
        let mut drawing = Self { tree: &resolved.tree, transform, leaves, clips, of_element };
        let context =
            Leaf { body: Body::Point, transform, bounds: Rect::ZERO, opacity: 1.0, veiled: false, clip: None };
        drawing.add_group(resolved.tree.root(), context, resolved);
        drawing
    }

    pub fn range_of(&self, element: usize) -> Range<usize> {
        self.of_element.get(&element).cloned().unwrap_or(0..0)
    }

    pub fn leaves_of(&self, element: usize) -> &[Leaf<'t>] {
        &self.leaves[self.range_of(element)]
    }

    /// Lets a text element stand for the shape that holds it. False if none does.
    pub fn widen_to_holder(&mut self, element: usize, page: Rect) -> bool {
        self.holder_of(element, page).map(|leaf| self.of_element.insert(element, leaf..leaf + 1)).is_some()
    }

    /// Takes in elements that only a second pass could see. They paint nothing.
    pub(super) fn adopt(&mut self, other: &Self, elements: &[usize]) {
        for &element in elements {
            let start = self.leaves.len();
            self.leaves.extend(other.leaves_of(element).iter().map(|leaf| Leaf { opacity: 0.0, clip: None, ..*leaf }));
            self.of_element.insert(element, start..self.leaves.len());
        }
    }

    fn add_group(&mut self, group: &'t Group, mut context: Leaf<'t>, resolved: &Resolved) {
        context.transform *= affine(group.transform());
        context.opacity *= group.opacity().get();
        context.veiled |=
            group.mask().is_some() || !group.filters().is_empty() || group.blend_mode() != usvg::BlendMode::Normal;
        let paths = std::iter::successors(group.clip_path(), |path| path.clip_path());
        let mask = group.mask().map(|mask| (mask.root(), mask.kind() == usvg::MaskType::Luminance, Affine::IDENTITY));
        for (shapes, by_luminance, own) in paths.map(|path| (path.root(), false, affine(path.transform()))).chain(mask)
        {
            let transform = context.transform * own;
            // Plots clip each of their points alike.
            let is_same = |last: &Clip| {
                std::ptr::eq(last.shapes, shapes) && (last.transform, last.outer) == (transform, context.clip)
            };
            if !self.clips.last().is_some_and(is_same) {
                self.clips.push(Clip { shapes, by_luminance, transform, outer: context.clip });
            }
            context.clip = Some(self.clips.len() - 1);
        }
        if group.id().starts_with(POINT_ID) {
            self.add_leaf(context, Body::Point, Rect::ZERO, false);
        }
        for node in group.children() {
            let start = self.leaves.len();
            match node {
                Node::Group(group) => self.add_group(group, context, resolved),
                Node::Path(path) => self.add_path(path, context),
                Node::Image(image) => self.add_leaf(
                    context,
                    Body::Image(rect(image.bounding_box())),
                    rect(image.bounding_box()),
                    image.is_visible(),
                ),
                Node::Text(text) => {
                    let bounds = text.flattened().bounding_box().map_or_else(|| rect(text.bounding_box()), rect);
                    let visible = text.chunks().iter().flat_map(usvg::TextChunk::spans).any(usvg::TextSpan::is_visible);
                    self.add_leaf(context, Body::Lettering(bounds), bounds, visible);
                }
            }
            if let Some(&element) = resolved.ids.get(node.id()) {
                self.of_element.entry(element).or_insert(start..self.leaves.len());
            }
        }
    }

    fn add_path(&mut self, path: &'t usvg::Path, context: Leaf<'t>) {
        let bounds = path.stroke_bounding_box().map_or_else(|| rect(path.data().bounds()), rect);
        if path.id().starts_with(LETTERING_ID) {
            return self.add_leaf(context, Body::Lettering(bounds), bounds, true);
        }
        let shows = |opacity: Option<usvg::Opacity>| opacity.is_some_and(|opacity| opacity.get() > 0.0);
        let painted = shows(path.fill().map(usvg::Fill::opacity)) || shows(path.stroke().map(usvg::Stroke::opacity));
        self.add_leaf(context, Body::Path(path), bounds, path.is_visible() && painted);
    }

    fn add_leaf(&mut self, context: Leaf<'t>, body: Body<'t>, bounds: Rect, painted: bool) {
        let bounds = context.transform.transform_rect_bbox(bounds);
        if bounds.is_finite() {
            self.leaves.push(Leaf { body, bounds, opacity: if painted { context.opacity } else { 0.0 }, ..context });
        }
    }
}

pub(crate) fn bounds_of<'a>(leaves: impl IntoIterator<Item = &'a Leaf<'a>>) -> Option<Rect> {
    leaves.into_iter().map(|leaf| leaf.bounds).reduce(|a, b| a.union(b))
}
