//! Paints over and cuts away pixels, and encodes what is left afresh, so that nothing else of the file goes with it.

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{DynamicImage, Rgba, RgbaImage, imageops};
use kurbo::Rect;

use super::{Shot, brightness};
use crate::diagnostic::{Diagnostic, Source, quoted};
use crate::limits;
use crate::read::bitmap::Format;
use crate::read::spots::Spot;
use crate::settings::Color;

/// A lossy image stays lossy if it would otherwise take more bytes than this, as a photograph does.
const LARGEST_LOSSLESS: usize = 3 << 20;
const JPEG_QUALITY: u8 = 92;
/// In shades: how far a patch's colour is from that of the ground around it, and how far a JPEG may take it off that.
const PATCH_CONTRAST: u8 = 56;
const JPEG_RIPPLE: u8 = 24;

/// What is painted for one `hide`.
pub(super) struct Patch {
    pub row: usize,
    pub rect: Rect,
    pub color: Rgba<u8>,
    /// Whether the image's own pixels have it already.
    pub is_applied: bool,
}

pub(super) fn figure(shot: &Shot, spots: &[Spot]) -> Result<Source, Diagnostic> {
    if !spots.iter().any(Spot::withholds) {
        return Ok(shot.bitmap.as_figure());
    }
    let ((image, _), whole) = (painted(shot, spots)?, shot.bitmap.size().to_rect());
    let kept = spots.iter().find(|spot| spot.kind == "crop").map_or(Ok(whole), |crop| covered(crop, whole))?;
    let image = imageops::crop_imm(&image, kept.x0 as u32, kept.y0 as u32, kept.width() as u32, kept.height() as u32);
    let (format, bytes) = encode(image.to_image(), shot.bitmap.format).ok_or_else(|| too_large(shot))?;
    Ok(shot.bitmap.as_figure_of(kept, format, &bytes))
}

pub(super) fn too_large(shot: &Shot) -> Diagnostic {
    let message =
        format!("{} would be larger than {} MiB once it is encoded again", shot.name(), limits::IMAGE_BYTES >> 20);
    Diagnostic::error(message).hint("crop it, or scale it down")
}

/// The hides that have been painted into the image's own file.
pub(super) fn applied(shot: &Shot, spots: &[Spot]) -> Vec<Rect> {
    let patches = painted(shot, spots).map_or(Vec::new(), |it| it.1);
    patches.iter().filter(|patch| patch.is_applied).map(|patch| patch.rect).collect()
}

/// The image with a patch over each hide.
pub(super) fn painted(shot: &Shot, spots: &[Spot]) -> Result<(RgbaImage, Vec<Patch>), Diagnostic> {
    let (own, whole) = (shot.pixels()?, shot.bitmap.size().to_rect());
    let hides = spots.iter().filter(|spot| spot.kind == "hide").map(|hide| Ok((covered(hide, whole)?, hide)));
    let hides = hides.collect::<Result<Vec<_>, Diagnostic>>()?;
    let mut image = own.clone();
    // All are blanked first, so that no hidden pixel has a say in a neighbour's colour.
    hides.iter().for_each(|hide| paint(&mut image, hide.0, Rgba([128, 128, 128, 255])));
    let mut patches = Vec::new();
    for (rect, hide) in hides {
        let color = own_color(hide)?.unwrap_or_else(|| shade_around(&image, rect));
        paint(&mut image, rect, color);
        patches.push(Patch { row: hide.row, rect, color, is_applied: false });
    }
    let is_same = |a: &Rgba<u8>, b: &Rgba<u8>| match shot.bitmap.format {
        Format::Jpeg => brightness(a).abs_diff(brightness(b)) <= JPEG_RIPPLE,
        _ => a == b,
    };
    for patch in &mut patches {
        patch.is_applied = pixels_in(patch.rect).all(|(x, y)| is_same(own.get_pixel(x, y), image.get_pixel(x, y)));
    }
    Ok((image, patches))
}

/// Every pixel that the spot touches.
fn covered(spot: &Spot, whole: Rect) -> Result<Rect, Diagnostic> {
    Some(spot.rect.expand().intersect(whole)).filter(|rect| !rect.is_zero_area()).ok_or_else(|| {
        let hint = format!("x runs from 0 to {} and y from 0 to {}, in the image's pixels", whole.x1, whole.y1);
        spot.span.locate(Diagnostic::error(format!("this {} lies outside the image", spot.kind)).hint(hint))
    })
}

fn pixels_in(rect: Rect) -> impl Iterator<Item = (u32, u32)> {
    (rect.y0 as u32..rect.y1 as u32).flat_map(move |y| (rect.x0 as u32..rect.x1 as u32).map(move |x| (x, y)))
}

fn paint(image: &mut RgbaImage, rect: Rect, color: Rgba<u8>) {
    pixels_in(rect).for_each(|(x, y)| image.put_pixel(x, y, color));
}

fn own_color(hide: &Spot) -> Result<Option<Rgba<u8>>, Diagnostic> {
    let Some(text) = &hide.color else { return Ok(None) };
    match Color::parse(text) {
        Ok(Color::Rgba(channels @ [.., 255])) => Ok(Some(Rgba(channels))),
        _ => {
            let diagnostic = Diagnostic::error(format!("{} is not a colour for a hide", quoted(text)));
            Err(hide.span.locate(diagnostic.hint("give an opaque CSS colour, such as #444 or white")))
        }
    }
}

/// A grey that shows that something is hidden, and does not shout.
fn shade_around(image: &RgbaImage, rect: Rect) -> Rgba<u8> {
    let [x0, y0, x1, y1] = [rect.x0, rect.y0, rect.x1, rect.y1].map(|it| it as u32);
    let rows = (x0..x1).flat_map(|x| [(x, y0.wrapping_sub(1)), (x, y1)]);
    let rim = rows.chain((y0..y1).flat_map(|y| [(x0.wrapping_sub(1), y), (x1, y)]));
    let mut shades: Vec<u8> = rim.filter_map(|(x, y)| image.get_pixel_checked(x, y)).map(brightness).collect();
    shades.sort_unstable();
    let ground = shades.get(shades.len() / 2).copied().unwrap_or(u8::MAX);
    let grey = if ground < 128 { ground + PATCH_CONTRAST } else { ground - PATCH_CONTRAST };
    Rgba([grey, grey, grey, 255])
}

fn encode(image: RgbaImage, source: Format) -> Option<(Format, Vec<u8>)> {
    let (is_opaque, image) = (image.pixels().all(|pixel| pixel[3] == 255), DynamicImage::from(image));
    let image = if is_opaque { image.into_rgb8().into() } else { image };
    let png = |compression: CompressionType| {
        let mut bytes = Vec::new();
        image.write_with_encoder(PngEncoder::new_with_quality(&mut bytes, compression, FilterType::Adaptive)).ok()?;
        Some((Format::Png, bytes))
    };
    let jpeg = || {
        let mut bytes = Vec::new();
        image.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY)).ok()?;
        Some((Format::Jpeg, bytes))
    };
    let is_photograph = source != Format::Png && is_opaque && png(CompressionType::Fast)?.1.len() > LARGEST_LOSSLESS;
    let encoded = if is_photograph { jpeg() } else { png(CompressionType::Default) };
    encoded.filter(|it| it.1.len() <= limits::IMAGE_BYTES)
}
