//! Which pixels show a part: what it paints, less what is clipped away or painted over.

use std::ops::Range;

use kurbo::{Affine, Point, Rect};
use resvg::tiny_skia::{self, BlendMode, FillRule, Mask, Paint, PathBuilder, Pixmap, Stroke};
use usvg::Node;

use super::pixels::{Pixels, Window};
use super::raster::can_render;
use crate::read::{Body, Clip, Drawing, Leaf, affine, bounds_of, rect, skia};

/// What is more opaque than this hides what lies beneath.
const OPAQUE: f32 = 0.85;

/// Some pixels of a window; each byte is 0 or 1.
#[derive(Clone)]
pub(crate) struct Patch {
    pub window: Window,
    pub grid: Pixels,
    pub on: Vec<u8>,
}

impl Patch {
    pub fn count(&self) -> usize {
        self.on.iter().map(|&on| usize::from(on)).sum()
    }

    pub fn has(&self, point: Point) -> bool {
        self.grid.at(point).is_some_and(|at| self.on[at] != 0)
    }

    /// Each row, with the range that it takes in a whole grid of this width.
    pub fn rows(&mut self, width: usize) -> impl Iterator<Item = (&mut [u8], Range<usize>)> {
        let window = self.window;
        let rows = self.on.chunks_exact_mut(self.grid.width).zip(window.y0..);
        rows.map(move |(row, y)| (row, y * width + window.x0..y * width + window.x1))
    }

    /// The patch without what lies within `reach` of the rectangles, unless nothing would be left.
    pub fn clear_of(self, rects: &[Rect], reach: f64) -> Self {
        let mut on = self.on.clone();
        for rect in rects {
            self.grid.window(rect.inset(reach)).cells().for_each(|(x, y)| on[y * self.grid.width + x] = 0);
        }
        if on.contains(&1) { Self { on, ..self } } else { self }
    }

    /// The patch without the pixels that `taken` holds for, unless under a twentieth of it would be left.
    pub fn without(mut self, width: usize, taken: impl Fn(usize) -> bool) -> Self {
        let (whole, before) = (self.on.clone(), self.count());
        for (row, range) in self.rows(width) {
            row.iter_mut().zip(range).for_each(|(on, at)| *on &= u8::from(!taken(at)));
        }
        if 20 * self.count() < before { Self { on: whole, ..self } } else { self }
    }
}

/// For each pixel, one more than the number of the last leaf that covers it opaquely.
pub(crate) fn topmost(drawing: &Drawing, pixels: Pixels, from: usize) -> Vec<u32> {
    let mut canvas = Canvas::new(drawing, pixels);
    for (index, leaf) in
        drawing.leaves.iter().enumerate().skip(from).filter(|(_, leaf)| leaf.opacity >= OPAQUE && !leaf.veiled)
    {
        let [red, green, blue, _] = (index as u32 + 1).to_le_bytes();
        let hides = |paint: &usvg::Paint, opacity: usvg::Opacity| {
            let stops = match paint {
                usvg::Paint::Color(_) => &[],
                usvg::Paint::LinearGradient(gradient) => gradient.stops(),
                usvg::Paint::RadialGradient(gradient) => gradient.stops(),
                usvg::Paint::Pattern(_) => return false,
            };
            opacity.get() >= OPAQUE && stops.iter().all(|stop| stop.opacity().get() >= OPAQUE)
        };
        // An image may be transparent anywhere, so only paths hide anything.
        let fill = leaf.path().and_then(usvg::Path::fill).is_some_and(|fill| hides(fill.paint(), fill.opacity()));
        let stroke =
            leaf.path().and_then(usvg::Path::stroke).is_some_and(|stroke| hides(stroke.paint(), stroke.opacity()));
        canvas.paint(leaf, [red, green, blue], fill, stroke, 0.0);
    }
    canvas.pixmap.data().chunks_exact(4).map(|pixel| u32::from_le_bytes([pixel[0], pixel[1], pixel[2], 0])).collect()
}

/// The pixels that the leaves cover, or `None` if they cover none.
pub(crate) fn covered(drawing: &Drawing, pixels: Pixels, leaves: &[Leaf]) -> Option<Patch> {
    let (window, mut canvas) = Canvas::around(drawing, pixels, bounds_of(leaves)?)?;
    for leaf in leaves {
        let stroke = leaf.path().is_some_and(|path| path.stroke().is_some());
        // The rings of a chart are often filled with `transparent`.
        let fill = leaf.path().is_none_or(|path| path.fill().is_some_and(|fill| fill.opacity().get() > 0.0));
        // A part that is not painted is what its outline encloses.
        let encloses =
            fill || !stroke || leaf.opacity == 0.0 && leaf.contours(pixels.size).iter().all(|contour| contour.closed);
        canvas.paint(leaf, [255; 3], encloses, stroke, 1.2 * pixels.size);
    }
    canvas.patch(window)
}

/// The pixels within a leaf's outline, whether or not it is filled.
pub(crate) fn enclosed(drawing: &Drawing, pixels: Pixels, leaf: &Leaf) -> Option<Patch> {
    let (window, mut canvas) = Canvas::around(drawing, pixels, leaf.bounds)?;
    canvas.paint(leaf, [255; 3], true, false, 0.0);
    canvas.patch(window)
}

/// Whether any of the leaf lies on the page and within its clips.
pub(crate) fn shows(drawing: &Drawing, leaf: &Leaf, page: Rect) -> bool {
    const PIXELS_ACROSS: f64 = 32.0;
    let bounds = leaf.bounds.inset(1e-6 * page.size().max_side());
    if leaf.clip.is_none() && page.contains_rect(leaf.bounds) {
        return true;
    }
    let reach = |clip: &Clip| Some(clip.transform.transform_rect_bbox(rect(clip.shapes.bounding_box()?)));
    let within = |within: Rect, clip: &Clip| within.intersect(reach(clip).unwrap_or(Rect::ZERO));
    let window = clips(drawing, leaf.clip).fold(bounds.intersect(page), within);
    if window.is_zero_area() {
        return false;
    }
    let pixels = Pixels::new(window, window.size().max_side() / PIXELS_ACROSS);
    let mut canvas = Canvas::new(drawing, pixels);
    // With its outline, so that what is thinner than a pixel shows too.
    canvas.paint(
        leaf,
        [255; 3],
        leaf.path().is_none_or(|path| path.fill().is_some() || path.stroke().is_none()),
        true,
        1.5 * pixels.size,
    );
    !can_render(leaf, pixels) || canvas.pixmap.data().iter().any(|&byte| byte > 0)
}

fn clips<'a>(drawing: &'a Drawing<'a>, innermost: Option<usize>) -> impl Iterator<Item = &'a Clip<'a>> {
    std::iter::successors(innermost.map(|clip| &drawing.clips[clip]), |clip| Some(&drawing.clips[clip.outer?]))
}

struct Canvas<'a> {
    drawing: &'a Drawing<'a>,
    pixels: Pixels,
    pixmap: Pixmap,
    /// The last clip that was needed; leaves under one clip come in runs.
    clip: Option<(usize, Mask)>,
}

impl<'a> Canvas<'a> {
    fn new(drawing: &'a Drawing, pixels: Pixels) -> Self {
        let pixmap = Pixmap::new(pixels.width as u32, pixels.height as u32).expect("the grid is small and not empty");
        Self { drawing, pixels, pixmap, clip: None }
    }

    /// For the window of the grid that has these bounds, unless they are off it.
    fn around(drawing: &'a Drawing, pixels: Pixels, bounds: Rect) -> Option<(Window, Self)> {
        let window = pixels.window(bounds.inset(pixels.size));
        (window.area() > 0).then(|| (window, Self::new(drawing, pixels.cropped(window))))
    }

    /// What has been painted, if anything has.
    fn patch(self, window: Window) -> Option<Patch> {
        let on: Vec<u8> = self.pixmap.data().chunks_exact(4).map(|pixel| u8::from(pixel[3] > 0)).collect();
        on.contains(&1).then_some(Patch { window, grid: self.pixels, on })
    }

    /// Strokes are drawn at least `thinnest` wide, in user units.
    fn paint(&mut self, leaf: &Leaf, [red, green, blue]: [u8; 3], fill: bool, stroke: bool, thinnest: f64) {
        if !(fill || stroke)
            || !can_render(leaf, self.pixels)
            || self.pixels.window(leaf.bounds.inset(thinnest)).area() == 0
        {
            return;
        }
        if let Some(clip) = leaf.clip.filter(|&clip| self.clip.as_ref().is_none_or(|known| known.0 != clip)) {
            self.clip = self.mask(clip).map(|mask| (clip, mask));
        }
        let mask = leaf.clip.and(self.clip.as_ref()).map(|clip| &clip.1);
        let mut paint = Paint { anti_alias: false, blend_mode: BlendMode::SourceOver, ..Paint::default() };
        paint.set_color_rgba8(red, green, blue, 255);
        let transform = skia(self.pixels.transform() * leaf.transform);
        match leaf.body {
            Body::Path(path) => {
                if fill {
                    self.pixmap.fill_path(path.data(), &paint, fill_rule(path), transform, mask);
                }
                let own = path.stroke().map_or(0.0, |stroke| stroke.width().get());
                let width = own.max((thinnest / leaf.scale()) as f32);
                if stroke && f64::from(width) * leaf.scale() >= self.pixels.size {
                    let dash = leaf.dash(self.pixels.size);
                    let dashed = path.stroke().filter(|_| dash.is_some()).map(usvg::Stroke::to_tiny_skia);
                    let stroke = Stroke { width, dash, ..dashed.unwrap_or_default() };
                    self.pixmap.stroke_path(path.data(), &paint, &stroke, transform, mask);
                }
            }
            Body::Lettering(rect) | Body::Image(rect) => {
                if let Some(rect) =
                    tiny_skia::Rect::from_ltrb(rect.x0 as f32, rect.y0 as f32, rect.x1 as f32, rect.y1 as f32)
                {
                    self.pixmap.fill_path(&PathBuilder::from_rect(rect), &paint, FillRule::Winding, transform, mask);
                }
            }
            Body::Point => {}
        }
    }

    fn mask(&self, clip: usize) -> Option<Mask> {
        let masks = clips(self.drawing, Some(clip)).filter_map(|clip| {
            let mut shapes = Pixmap::new(self.pixmap.width(), self.pixmap.height())?;
            fill_group(&mut shapes, clip.shapes, self.pixels.transform() * clip.transform, clip.by_luminance);
            Some(Mask::from_pixmap(shapes.as_ref(), tiny_skia::MaskType::Alpha))
        });
        masks.reduce(|mut inner, outer| {
            inner.data_mut().iter_mut().zip(outer.data()).for_each(|(inner, outer)| *inner &= outer);
            inner
        })
    }
}

fn fill_rule(path: &usvg::Path) -> FillRule {
    if path.fill().is_some_and(|fill| fill.rule() == usvg::FillRule::NonZero) {
        FillRule::Winding
    } else {
        FillRule::EvenOdd
    }
}

/// Opaque wherever a clip or a mask lets anything through.
fn fill_group(shapes: &mut Pixmap, group: &usvg::Group, transform: Affine, by_luminance: bool) {
    let transform = transform * affine(group.transform());
    let paint = |own: Option<&usvg::Paint>| {
        let is_black = matches!(own, Some(usvg::Paint::Color(it)) if it.red.max(it.green).max(it.blue) < 24);
        let blend_mode = if by_luminance && is_black { BlendMode::Clear } else { BlendMode::SourceOver };
        Paint { anti_alias: false, blend_mode, ..Paint::default() }
    };
    for node in group.children() {
        match node {
            Node::Group(group) => fill_group(shapes, group, transform, by_luminance),
            Node::Text(text) => fill_group(shapes, text.flattened(), transform, by_luminance),
            Node::Path(path) => {
                if let Some(fill) = path.fill() {
                    shapes.fill_path(path.data(), &paint(Some(fill.paint())), fill_rule(path), skia(transform), None);
                }
                if let Some(stroke) = path.stroke() {
                    let solid = Stroke { dash: None, ..stroke.to_tiny_skia() };
                    shapes.stroke_path(path.data(), &paint(Some(stroke.paint())), &solid, skia(transform), None);
                }
            }
            Node::Image(image) => shapes.fill_rect(image.bounding_box(), &paint(None), skia(transform), None),
        }
    }
}
