//! Decodes an image to the colours that a browser shows, in sRGB.

use std::io::Cursor;

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngDecoder, PngEncoder};
use image::{AnimationDecoder, DynamicImage, ImageDecoder, ImageReader, ImageResult, Rgba, RgbaImage};
use moxcms::{Chromaticity, ColorPrimaries, ColorProfile, DataColorSpace, Layout, TransformOptions};
use zune_jpeg::zune_core::colorspace::ColorSpace;

/// A PNG whose gamma is this near to that of sRGB, as a share, is taken for sRGB.
const SAME_GAMMA: f32 = 0.05;
const SRGB_GAMMA: f32 = 2.2;
const JPEG_QUALITY: u8 = 95;

/// As it is stored, whatever its EXIF says.
pub(super) fn decode(bytes: &[u8]) -> ImageResult<DynamicImage> {
    let (mut decoder, png) = (decoder(bytes)?, png_header(bytes));
    let embedded = embedded_profile(&mut decoder);
    let frame = match png.as_ref().is_some_and(starts_with_no_frame) {
        true => PngDecoder::new(Cursor::new(bytes))?.apng()?.into_frames().next().transpose()?,
        false => None,
    };
    let image = frame.map_or_else(|| DynamicImage::from_decoder(decoder), |it| Ok(it.into_buffer().into()))?;
    let profile = embedded.or_else(|| described_profile(png.as_ref()?));
    Ok(profile.and_then(|profile| to_srgb(&image, &profile)).map_or(image, DynamicImage::from))
}

/// What an image is read for.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Purpose {
    /// An ICC profile hardly moves a label, and is passed over.
    #[default]
    Layout,
    Png,
    /// A JPEG stays one, or a photograph would swell the file.
    Pdf,
}

/// The image in plain sRGB, if resvg or a PDF would show its own bytes in other colours than a browser does.
pub(super) fn plain(bytes: &[u8], purpose: Purpose) -> Option<Vec<u8>> {
    let mut jpeg = zune_jpeg::JpegDecoder::new(Cursor::new(bytes));
    let is_jpeg = jpeg.decode_headers().is_ok();
    let is_odd_jpeg = is_jpeg && !matches!(jpeg.input_colorspace(), Some(ColorSpace::YCbCr | ColorSpace::Luma));
    let is_odd_png = png_header(bytes).is_some_and(|it| starts_with_no_frame(&it) || described_profile(&it).is_some());
    let has_profile = || decoder(bytes).is_ok_and(|mut it| embedded_profile(&mut it).is_some());
    if !(is_odd_jpeg || is_odd_png || purpose != Purpose::Layout && has_profile()) {
        return None;
    }
    let (image, mut plain) = (decode(bytes).ok()?, Vec::new());
    let written = if is_jpeg && purpose == Purpose::Pdf {
        image.into_rgb8().write_with_encoder(JpegEncoder::new_with_quality(&mut plain, JPEG_QUALITY))
    } else {
        image.write_with_encoder(PngEncoder::new_with_quality(
            &mut plain,
            CompressionType::Uncompressed,
            FilterType::NoFilter,
        ))
    };
    written.ok().map(|()| plain)
}

/// `None` also for one that changes no colour, as the many copies of sRGB do.
fn embedded_profile(decoder: &mut impl ImageDecoder) -> Option<ColorProfile> {
    let profile = ColorProfile::new_from_slice(&decoder.icc_profile().ok()??).ok()?;
    let probe = RgbaImage::from_fn(4, 1, |x, _| {
        Rgba([[200, 60, 60, 255], [60, 200, 60, 255], [60, 60, 200, 255], [99, 99, 99, 255]][x as usize])
    });
    let is_kept = |converted: RgbaImage| converted.iter().zip(probe.iter()).all(|(a, b)| a.abs_diff(*b) <= 1);
    (!to_srgb(&probe.clone().into(), &profile).is_some_and(is_kept)).then_some(profile)
}

fn decoder(bytes: &[u8]) -> ImageResult<impl ImageDecoder> {
    let mut reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format()?;
    // Its size has been held against our own limits.
    reader.no_limits();
    reader.into_decoder()
}

fn png_header(bytes: &[u8]) -> Option<png::Info<'static>> {
    Some(png::Decoder::new(Cursor::new(bytes)).read_info().ok()?.info().clone())
}

/// Such an animation's first image is only for programs that know no animations.
fn starts_with_no_frame(png: &png::Info) -> bool {
    png.animation_control.is_some() && png.frame_control.is_none()
}

/// The profile that a PNG's gamma and chromaticities come to, unless that is sRGB.
fn described_profile(png: &png::Info) -> Option<ColorProfile> {
    let gamma = 1.0 / png.gama_chunk?.into_value();
    let is_usual = (gamma / SRGB_GAMMA - 1.0).abs() < SAME_GAMMA && png.chrm_chunk.is_none();
    if is_usual || !gamma.is_finite() || png.srgb.is_some() || png.icc_profile.is_some() {
        return None;
    }
    let mut profile = ColorProfile::new_srgb();
    if let Some(own) = png.chrm_chunk {
        let [white, red, green, blue] =
            [own.white, own.red, own.green, own.blue].map(|(x, y)| Chromaticity::new(x.into_value(), y.into_value()));
        profile.update_rgb_colorimetry(white.to_xyyb(), ColorPrimaries { red, green, blue });
    }
    let curve = Some(moxcms::curve_from_gamma(gamma));
    (profile.red_trc, profile.green_trc, profile.blue_trc, profile.cicp) = (curve.clone(), curve.clone(), curve, None);
    Some(profile)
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
