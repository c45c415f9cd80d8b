//! Draws a resolved figure as pixels, through resvg.

use png::{ColorType, Encoder, EncodingError, PixelDimensions, SrgbRenderingIntent, Unit};
use resvg::tiny_skia::{BlendMode, Color, Paint, Pixmap, Transform};

use super::Picture;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::read::bitmap::INCHES_PER_METRE;
use crate::read::skia;

pub(super) fn png(picture: &Picture, dots_per_inch: f64) -> Result<Vec<u8>, Diagnostic> {
    let [across, down] = [picture.size.width, picture.size.height].map(|side| (side - 0.01).ceil().max(1.0));
    let fits = across * down <= limits::PNG_PIXELS as f64 && across.max(down) <= limits::IMAGE_SIDE as f64;
    let mut pixmap = fits.then(|| Pixmap::new(across as u32, down as u32)).flatten().ok_or_else(|| {
        let (megapixels, side) = (limits::PNG_PIXELS / 1_000_000, limits::IMAGE_SIDE);
        Diagnostic::error(format!(
            "the PNG would have {across} by {down} pixels; the limit is {megapixels} million, and {side} a side"
        ))
        .hint("lower --scale")
    })?;
    let [red, green, blue, alpha] = picture.background;
    pixmap.fill(Color::from_rgba8(red, green, blue, alpha));
    let ((paper, [red, green, blue]), mut paint) = (&picture.paper, Paint::default());
    // Under any background that the figure has.
    paint.blend_mode = BlendMode::DestinationOver;
    paint.set_color_rgba8(*red, *green, *blue, 255);
    for rect in paper.iter().map(|it| it.round()) {
        let rect = resvg::tiny_skia::Rect::from_ltrb(rect.x0 as f32, rect.y0 as f32, rect.x1 as f32, rect.y1 as f32);
        rect.into_iter().for_each(|rect| pixmap.fill_rect(rect, &paint, Transform::identity(), None));
    }
    resvg::render(picture.tree, skia(picture.transform), &mut pixmap.as_mut());
    encoded(pixmap, dots_per_inch)
        .map_err(|error| Diagnostic::error(format!("the PNG cannot be made: {error}")).hint("lower --scale"))
}

fn encoded(pixmap: Pixmap, dots_per_inch: f64) -> Result<Vec<u8>, EncodingError> {
    let (mut bytes, dots) = (Vec::new(), (dots_per_inch * INCHES_PER_METRE).round() as u32);
    let mut encoder = Encoder::new(&mut bytes, pixmap.width(), pixmap.height());
    encoder.set_color(ColorType::Rgba);
    encoder.set_source_srgb(SrgbRenderingIntent::Perceptual);
    encoder.set_pixel_dims(Some(PixelDimensions { xppu: dots, yppu: dots, unit: Unit::Meter }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixmap.take_demultiplied())?;
    writer.finish()?;
    Ok(bytes)
}
