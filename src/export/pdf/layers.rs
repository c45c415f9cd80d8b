//! Groups, with their clips, masks, opacity, blending and filters.

use krilla::blend::BlendMode;
use krilla::geom::{Size, Transform};
use krilla::image::Image;
use krilla::mask::{Mask, MaskType};
use krilla::paint::FillRule;
use krilla::stream::Stream;
use krilla::surface::Surface;
use resvg::tiny_skia::Pixmap;
use usvg::{ClipPath, Group, Node};

use super::{Painter, paint, transform};

/// Of what a filter makes: 300 to the inch, up to so many in all.
const PIXELS_PER_POINT: f32 = 300.0 / 72.0;
const MOST_PIXELS: f32 = 16e6;

impl Painter<'_> {
    pub(super) fn group(&mut self, group: &Group, surface: &mut Surface) {
        surface.push_transform(&transform(group.transform()));
        let mut pushed = 1 + blend(group, surface);
        if group.opacity().get() < 1.0 {
            surface.push_opacity(paint::share(group.opacity().get()));
            pushed += 1;
        } else if group.isolate() || group.blend_mode() != usvg::BlendMode::Normal {
            surface.push_isolated();
            pushed += 1;
        }
        for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
            self.clip(clip, surface);
            pushed += 1;
        }
        for mask in std::iter::successors(group.mask(), |mask| mask.mask()) {
            self.mask(mask, surface);
            pushed += 1;
        }
        self.children(group, surface);
        (0..pushed).for_each(|_| surface.pop());
    }

    /// A group's children, drawn apart.
    pub(super) fn stream(&mut self, group: &Group, within: usvg::Transform, surface: &mut Surface) -> Stream {
        let mut builder = surface.stream_builder();
        let mut apart = builder.surface();
        apart.push_transform(&transform(within));
        self.children(group, &mut apart);
        apart.pop();
        apart.finish();
        builder.finish()
    }

    /// A PDF clips to one path. Any other clip becomes a mask.
    fn clip(&mut self, clip: &ClipPath, surface: &mut Surface) {
        match only_path(clip.root(), clip.transform()) {
            Some((outline, rule)) => surface.push_clip_path(&outline, &rule),
            None => {
                let shapes = self.stream(clip.root(), clip.transform(), surface);
                surface.push_mask(Mask::new(shapes, MaskType::Alpha));
            }
        }
    }

    fn mask(&mut self, mask: &usvg::Mask, surface: &mut Surface) {
        let (rect, mut builder) = (mask.rect(), surface.stream_builder());
        let mut apart = builder.surface();
        if let Some(region) = paint::rectangle(rect.x(), rect.y(), rect.width(), rect.height()) {
            apart.push_clip_path(&region, &FillRule::NonZero);
            self.children(mask.root(), &mut apart);
            apart.pop();
        }
        apart.finish();
        let kind = if mask.kind() == usvg::MaskType::Alpha { MaskType::Alpha } else { MaskType::Luminosity };
        let mask = Mask::new(builder.finish(), kind);
        surface.push_mask(mask);
    }
}

fn only_path(group: &Group, within: usvg::Transform) -> Option<(krilla::geom::Path, FillRule)> {
    match group.children() {
        [Node::Path(path)] if path.is_visible() => {
            Some((paint::outline(path.data())?.transform(transform(within))?, paint::rule(path.fill()?.rule())))
        }
        [Node::Group(inner)] if inner.clip_path().is_none() => only_path(inner, within.pre_concat(inner.transform())),
        _ => None,
    }
}

/// Returns how many times the surface must be popped.
fn blend(group: &Group, surface: &mut Surface) -> usize {
    use usvg::BlendMode as Own;
    surface.push_blend_mode(match group.blend_mode() {
        Own::Normal | Own::PlusLighter => return 0,
        Own::Multiply => BlendMode::Multiply,
        Own::Screen => BlendMode::Screen,
        Own::Overlay => BlendMode::Overlay,
        Own::Darken => BlendMode::Darken,
        Own::Lighten => BlendMode::Lighten,
        Own::ColorDodge => BlendMode::ColorDodge,
        Own::ColorBurn => BlendMode::ColorBurn,
        Own::HardLight => BlendMode::HardLight,
        Own::SoftLight => BlendMode::SoftLight,
        Own::Difference => BlendMode::Difference,
        Own::Exclusion => BlendMode::Exclusion,
        Own::Hue => BlendMode::Hue,
        Own::Saturation => BlendMode::Saturation,
        Own::Color => BlendMode::Color,
        Own::Luminosity => BlendMode::Luminosity,
    });
    1
}

/// A PDF has no filters, so resvg draws the group, which is the node. `None` if it covers nothing.
pub(super) fn as_pixels(node: &Node, group: &Group, surface: &mut Surface) -> Option<()> {
    let (bounds, shown) = (group.layer_bounding_box()?.transform(group.transform())?, surface.ctm());
    let scale = PIXELS_PER_POINT * shown.sx().hypot(shown.ky()).max(shown.kx().hypot(shown.sy()));
    let scale = scale.min((MOST_PIXELS / (bounds.width() * bounds.height())).sqrt());
    let [width, height] = [bounds.width(), bounds.height()].map(|side| (side * scale).ceil().min(MOST_PIXELS));
    let (mut pixmap, own) = (Pixmap::new(width as u32, height as u32)?, node.abs_layer_bounding_box()?);
    // resvg moves the node by the corner of its absolute bounds.
    let to_pixels = usvg::Transform::from_scale(scale, scale).pre_translate(own.x() - bounds.x(), own.y() - bounds.y());
    resvg::render_node(node, to_pixels, &mut pixmap.as_mut())?;
    let pixels =
        pixmap.pixels().iter().map(|it| it.demultiply()).flat_map(|it| [it.red(), it.green(), it.blue(), it.alpha()]);
    let (image, size) = (
        Image::from_rgba8(pixels.collect(), width as u32, height as u32),
        Size::from_wh(width / scale, height / scale)?,
    );
    surface.push_transform(&Transform::from_translate(bounds.x(), bounds.y()));
    let pushed = 1 + blend(group, surface);
    surface.draw_image(image, size);
    (0..pushed).for_each(|_| surface.pop());
    Some(())
}
