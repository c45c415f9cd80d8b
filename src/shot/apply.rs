//! Paints the hides into an image's own file, and keeps the stamps of its labels valid.

use std::io::Cursor;

use image::codecs::jpeg::{JpegEncoder, PixelDensity};
use image::codecs::webp::{WebPDecoder, WebPEncoder};
use image::{DynamicImage, ImageEncoder, RgbaImage};

use super::{Shot, retouch, stamp};
use crate::diagnostic::{Diagnostic, Log, Source};
use crate::limits;
use crate::read::bitmap::{Bitmap, Format, INCHES_PER_METRE};
use crate::read::spots::{self, Spot, Update};

const JPEG_QUALITY: u8 = 95;

/// The file's new bytes, in its own format. `None` if it has been painted already.
pub(crate) fn with_hides(shot: &Shot, spots: &[Spot]) -> Result<Option<Vec<u8>>, Diagnostic> {
    let (painted, patches) = retouch::painted(shot, spots)?;
    if patches.iter().all(|patch| patch.is_applied) {
        return Ok(None);
    }
    if is_animated(&shot.bitmap) {
        let message = format!("{} is animated, and all but its first frame would be lost", shot.name());
        return Err(Diagnostic::error(message).hint("save the frame that you want as a still image"));
    }
    let bytes = encoded(painted, &shot.bitmap).filter(|bytes| bytes.len() <= limits::IMAGE_BYTES);
    bytes.map(Some).ok_or_else(|| retouch::too_large(shot))
}

/// The labels file's new text. Each hide gets a stamp, so that a retake is noticed, and a stale stamp stays so.
pub(crate) fn restamped(labels: &Source, [old, new]: [&Shot; 2]) -> Result<String, Diagnostic> {
    let mut updates = Vec::new();
    for spot in spots::read(labels, &mut Log::default()) {
        if (spot.seen.is_some() || spot.kind == "hide") && stamp::holds(&spot, old)? {
            updates.push(Update { row: spot.row, rect: None, pin: None, seen: Some(new.stamp(spot.kind, spot.rect)?) });
        }
    }
    Ok(spots::update(labels, &updates))
}

fn is_animated(bitmap: &Bitmap) -> bool {
    let file = Cursor::new(&bitmap.input.bytes);
    match bitmap.format {
        Format::Png => png::Decoder::new(file).read_info().is_ok_and(|it| it.info().is_animated()),
        Format::Webp => WebPDecoder::new(file).is_ok_and(|it| it.has_animation()),
        Format::Jpeg => false,
    }
}

/// Besides the pixels it has only the density, which says how large they are shown.
fn encoded(pixels: RgbaImage, source: &Bitmap) -> Option<Vec<u8>> {
    let (is_opaque, image) = (pixels.pixels().all(|pixel| pixel[3] == 255), DynamicImage::from(pixels));
    let (image, mut bytes) = (if is_opaque { image.into_rgb8().into() } else { image }, Vec::new());
    match source.format {
        Format::Png => {
            let mut encoder = png::Encoder::new(&mut bytes, image.width(), image.height());
            encoder.set_color(if is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
            let per_metre = source.stated_density.map(|dots| (dots * INCHES_PER_METRE).round() as u32);
            encoder.set_pixel_dims(per_metre.map(|it| png::PixelDimensions {
                xppu: it,
                yppu: it,
                unit: png::Unit::Meter,
            }));
            encoder.write_header().ok()?.write_image_data(image.as_bytes()).ok()?;
        }
        Format::Jpeg => {
            let mut encoder = JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY);
            if let Some(dots) = source.stated_density {
                encoder.set_pixel_density(PixelDensity::dpi(dots.round() as u16));
            }
            image.write_with_encoder(encoder).ok()?;
        }
        Format::Webp => {
            let mut encoder = WebPEncoder::new_lossless(&mut bytes);
            if let Some(dots) = source.stated_density {
                encoder.set_exif_metadata(exif_of_density(dots)?).ok()?;
            }
            image.write_with_encoder(encoder).ok()?;
        }
    }
    Some(bytes)
}

/// A WebP has no other place for it.
fn exif_of_density(dots: f64) -> Option<Vec<u8>> {
    let value = exif::Value::Rational(vec![(dots.round() as u32, 1).into()]);
    let field = exif::Field { tag: exif::Tag::XResolution, ifd_num: exif::In::PRIMARY, value };
    let (mut writer, mut bytes) = (exif::experimental::Writer::new(), Cursor::new(Vec::new()));
    writer.push_field(&field);
    writer.write(&mut bytes, true).ok()?;
    Some(bytes.into_inner())
}
