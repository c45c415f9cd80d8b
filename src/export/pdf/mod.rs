//! Draws a resolved figure on a PDF page, through krilla. Only what has a filter becomes pixels.

mod layers;
mod paint;
mod text;

use krilla::color::rgb;
use krilla::geom::{self, Transform};
use krilla::image::Image;
use krilla::page::PageSettings;
use krilla::paint::Fill;
use krilla::surface::Surface;
use krilla::text::Font;
use kurbo::Affine;
use rustc_hash::FxHashMap;
use usvg::{FontResolver, Group, ImageKind, ImageRendering, Node, PaintOrder};

use super::Picture;
use crate::diagnostic::Diagnostic;
use crate::read::{rect, skia};

const POINTS_PER_PIXEL: f64 = 0.75;

/// A font's key, and its variations' tags and bits.
type Instance = (u64, Vec<([u8; 4], u32)>);

struct Painter<'a> {
    shelf: &'a dyn FontResolver,
    fonts: FxHashMap<Instance, Option<Font>>,
    /// The first thing that could not be drawn.
    failure: Option<String>,
}

pub(super) fn pdf(picture: &Picture, shelf: &dyn FontResolver) -> Result<Vec<u8>, Diagnostic> {
    let failed =
        |why: String| Diagnostic::error(format!("the PDF cannot be made: {why}")).hint("write a PNG or an SVG");
    let [width, height] = [picture.size.width, picture.size.height].map(|side| (side * POINTS_PER_PIXEL) as f32);
    let (mut document, mut painter) =
        (krilla::Document::new(), Painter { shelf, fonts: FxHashMap::default(), failure: None });
    let mut page =
        document.start_page_with(PageSettings::from_wh(width, height).ok_or_else(|| failed("it has no size".into()))?);
    let mut surface = page.surface();
    if let ([red, green, blue, alpha @ 1..=255], Some(sheet)) =
        (picture.background, paint::rectangle(0.0, 0.0, width, height))
    {
        let (paint, opacity) = (rgb::Color::new(red, green, blue).into(), paint::share(f32::from(alpha) / 255.0));
        surface.set_fill(Some(Fill { paint, opacity, ..Fill::default() }));
        surface.draw_path(&sheet);
    }
    surface.push_transform(&transform(skia(Affine::scale(POINTS_PER_PIXEL) * picture.transform)));
    painter.children(picture.tree.root(), &mut surface);
    surface.pop();
    surface.finish();
    page.finish();
    painter.failure.map_or_else(|| document.finish().map_err(|error| error.to_string()), Err).map_err(failed)
}

fn transform(it: usvg::Transform) -> Transform {
    Transform::from_row(it.sx, it.ky, it.kx, it.sy, it.tx, it.ty)
}

impl Painter<'_> {
    fn children(&mut self, group: &Group, surface: &mut Surface) {
        for node in group.children() {
            match node {
                Node::Group(group) if group.blend_mode() == usvg::BlendMode::PlusLighter => {
                    self.failure.get_or_insert("it has no blend mode `plus-lighter`".into());
                }
                Node::Group(group) if group.filters().is_empty() => self.group(group, surface),
                Node::Group(group) => _ = layers::as_pixels(node, group, surface),
                Node::Path(path) => self.path(path, surface),
                Node::Image(image) => self.image(image, surface),
                Node::Text(text) => self.text(text, surface),
            }
        }
    }

    fn path(&mut self, path: &usvg::Path, surface: &mut Surface) {
        let Some(outline) = paint::outline(path.data()).filter(|_| path.is_visible()) else { return };
        self.in_order(
            (path.fill(), path.stroke()),
            path.paint_order(),
            path.stroke_bounding_box().unwrap_or(path.data().bounds()),
            surface,
            |surface| surface.draw_path(&outline),
        );
    }

    /// Has `draw` run once for the fill and once for the stroke, as far as there are any.
    fn in_order(
        &mut self,
        (fill, stroke): (Option<&usvg::Fill>, Option<&usvg::Stroke>),
        order: PaintOrder,
        bounds: usvg::Rect,
        surface: &mut Surface,
        draw: impl Fn(&mut Surface),
    ) {
        let (fill, stroke) = (
            fill.map(|it| self.fill(it, rect(bounds), surface)),
            stroke.map(|it| self.stroke(it, rect(bounds), surface)),
        );
        let mut passes = [(fill, None), (None, stroke)];
        if order == PaintOrder::StrokeAndFill {
            passes.reverse();
        }
        for (fill, stroke) in passes.into_iter().filter(|pass| pass.0.is_some() || pass.1.is_some()) {
            surface.set_fill(fill);
            surface.set_stroke(stroke);
            draw(surface);
        }
    }

    fn image(&mut self, image: &usvg::Image, surface: &mut Surface) {
        let is_smooth = matches!(
            image.rendering_mode(),
            ImageRendering::OptimizeQuality | ImageRendering::Smooth | ImageRendering::HighQuality
        );
        let decoded = match image.kind() {
            _ if !image.is_visible() => return,
            ImageKind::SVG(tree) => return self.inner_figure(tree, surface),
            ImageKind::PNG(bytes) => Image::from_png(bytes.clone().into(), is_smooth),
            ImageKind::JPEG(bytes) => Image::from_jpeg(bytes.clone().into(), is_smooth),
            ImageKind::GIF(bytes) => Image::from_gif(bytes.clone().into(), is_smooth),
            ImageKind::WEBP(bytes) => Image::from_webp(bytes.clone().into(), is_smooth),
        };
        match (decoded, geom::Size::from_wh(image.size().width(), image.size().height())) {
            (Ok(decoded), Some(size)) => surface.draw_image(decoded, size),
            (Ok(_), None) => {}
            (Err(why), _) => _ = self.failure.get_or_insert(format!("an image cannot be read: {why}")),
        }
    }

    /// Its text has fonts of its own, under keys that are not the shelf's.
    fn inner_figure(&mut self, tree: &usvg::Tree, surface: &mut Surface) {
        let Some(edge) = paint::rectangle(0.0, 0.0, tree.size().width(), tree.size().height()) else { return };
        let mut inner = Painter { shelf: &crate::read::BuiltInFont, fonts: FxHashMap::default(), failure: None };
        surface.push_clip_path(&edge, &krilla::paint::FillRule::NonZero);
        inner.children(tree.root(), surface);
        surface.pop();
        self.failure = self.failure.take().or(inner.failure);
    }
}
