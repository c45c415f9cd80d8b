//! Decodes an image to the colours that a browser shows, in sRGB.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageReader, RgbaImage};
use moxcms::{ColorProfile, DataColorSpace, Layout, TransformOptions};

/// As it is stored, whatever its EXIF says.
pub(crate) fn decode(bytes: &[u8]) -> Result<DynamicImage, String> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(|error| error.to_string())?;
    // Its size has been held against our own limits.
    reader.no_limits();
    let mut decoder = reader.into_decoder().map_err(|error| error.to_string())?;
    let profile = decoder.icc_profile().ok().flatten().and_then(|bytes| ColorProfile::new_from_slice(&bytes).ok());
    let image = DynamicImage::from_decoder(decoder).map_err(|error| error.to_string())?;
    Ok(profile.and_then(|profile| to_srgb(&image, &profile)).map_or(image, DynamicImage::from))
}

/// `None` for a profile that does not suit the image, which browsers pass over too.
fn to_srgb(image: &DynamicImage, profile: &ColorProfile) -> Option<RgbaImage> {
    let (layout, samples) = match profile.color_space {
        DataColorSpace::Rgb => (Layout::Rgba, image.to_rgba8().into_raw()),
        DataColorSpace::Gray if !image.color().has_color() => (Layout::GrayAlpha, image.to_luma_alpha8().into_raw()),
        _ => return None,
    };
    let transform =
        profile.create_transform_8bit(layout, &ColorProfile::new_srgb(), Layout::Rgba, TransformOptions::default());
    let mut converted = RgbaImage::new(image.width(), image.height());
    transform.ok()?.transform(&samples, &mut converted).ok()?;
    Some(converted)
}
