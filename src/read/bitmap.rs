//! Makes a figure of a PNG, JPEG or WebP image: an SVG that holds the image's own bytes, with one unit to a pixel.

use std::io::Cursor;

use base64::prelude::{BASE64_STANDARD, Engine};
use exif::{In, Tag};
use image::metadata::Orientation;
use imagesize::ImageType;
use kurbo::{Rect, Size};
use zune_jpeg::zune_core::options::DecoderOptions;

use super::{SVG_NAMESPACE, XLINK_NAMESPACE};
use crate::diagnostic::{Diagnostic, Source};
use crate::host::Input;
use crate::limits;

/// How each such figure begins.
pub(crate) const OPENING: &str = "<svg class=\"annotate-image\"";
/// Dots to the inch, and the scale of the screenshots that have them: from macOS, and from other systems.
const DENSITIES: [(f64, u32); 4] = [(144.0, 2), (216.0, 3), (192.0, 2), (288.0, 3)];
pub(crate) const INCHES_PER_METRE: f64 = 39.3701;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Png,
    Jpeg,
    Webp,
}

fn format(bytes: &[u8]) -> Option<Format> {
    match imagesize::image_type(bytes).ok()? {
        ImageType::Png => Some(Format::Png),
        ImageType::Jpeg => Some(Format::Jpeg),
        ImageType::Webp => Some(Format::Webp),
        _ => None,
    }
}

pub(crate) fn is_bitmap(bytes: &[u8]) -> bool {
    format(bytes).is_some()
}

fn damaged(name: &str, why: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} is a damaged image: {why}")).hint("save or export it again, as PNG, JPEG or WebP")
}

/// An image that is sound, and within the limits.
pub(crate) struct Bitmap<'a> {
    pub input: &'a Input,
    pub format: Format,
    /// In pixels, as it is stored.
    stored: (usize, usize),
    orientation: u32,
    /// Its pixels to one of a page's.
    pub scale: f64,
    /// The dots to the inch that the file gives, if they count.
    pub stated_density: Option<f64>,
}

pub(crate) fn read(input @ Input { name, bytes }: &Input) -> Result<Bitmap<'_>, Diagnostic> {
    let damaged = |why: &str| damaged(name, why);
    let oversized = |what: String| Diagnostic::error(format!("{name} {what}")).hint("crop it, or scale it down");
    let unknown = || damaged("it does not begin as a PNG, JPEG or WebP file does");
    let format = format(bytes).ok_or_else(|| super::formats::refusal(name, bytes).unwrap_or_else(unknown))?;
    let size = imagesize::blob_size(bytes).ok().filter(|size| size.width.min(size.height) > 0);
    let imagesize::ImageSize { width, height } = size.ok_or_else(|| damaged("it does not give its size"))?;
    if bytes.len() > limits::IMAGE_BYTES {
        return Err(oversized(format!("is larger than the limit of {} MiB for an image", limits::IMAGE_BYTES >> 20)));
    } else if width.saturating_mul(height) > limits::IMAGE_PIXELS || width.max(height) > limits::IMAGE_SIDE {
        let (megapixels, side) = (limits::IMAGE_PIXELS / 1_000_000, limits::IMAGE_SIDE);
        return Err(oversized(format!(
            "has {width} by {height} pixels; the limit is {megapixels} million, and {side} a side"
        )));
    }
    let own_density = decode(format, bytes).map_err(|why| damaged(why.trim().trim_matches('"')))?;

    let exif = read_exif(bytes);
    let field = |tag: Tag| Some(&exif.as_ref()?.get_field(tag, In::PRIMARY)?.value);
    let density = match field(Tag::XResolution) {
        Some(exif::Value::Rational(values)) => values.first().map(exif::Rational::to_f64),
        _ => None,
    };
    let by_density =
        DENSITIES.iter().find(|known| own_density.iter().chain(&density).any(|it| (it - known.0).abs() < 0.5));
    let file_name = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let by_name = [2, 3].into_iter().find(|scale| file_name.contains(&format!("@{scale}x.")));
    let scale = f64::from(by_name.or(by_density.map(|known| known.1)).unwrap_or(1));
    // A lower one is a program's default, which knows nothing of the name's `@2x`.
    let stated = own_density.into_iter().chain(density).find(|it| it.is_finite() && it.round() >= 72.0 * scale);
    let stated_density = by_density.map(|known| known.0).filter(|_| by_name.is_none()).or(stated);
    Ok(Bitmap {
        input,
        format,
        stored: (width, height),
        orientation: orientation(exif.as_ref()),
        scale,
        stated_density,
    })
}

impl Bitmap<'_> {
    /// Upright, in pixels.
    pub fn size(&self) -> Size {
        let (width, height) = (self.stored.0 as f64, self.stored.1 as f64);
        if (5..=8).contains(&self.orientation) { Size::new(height, width) } else { Size::new(width, height) }
    }

    pub fn dots_per_inch(&self) -> f64 {
        self.stated_density.unwrap_or(96.0 * self.scale)
    }

    pub fn turn(&self) -> Orientation {
        Orientation::from_exif(self.orientation as u8).unwrap_or(Orientation::NoTransforms)
    }

    pub fn as_figure(&self) -> Source {
        // Renderers differ on whether they turn an image, so they are told not to, and a transform does.
        let turned = turning(self.orientation, self.size()).map_or(String::new(), |matrix| {
            format!(" transform=\"matrix({matrix})\" style=\"image-orientation:none\"")
        });
        let place = format!("width=\"{}\" height=\"{}\"{turned}", self.stored.0, self.stored.1);
        self.figure(self.size().to_rect(), &place, self.format, &self.input.bytes)
    }

    /// With another image, which is upright, standing for a part of this one.
    pub fn as_figure_of(&self, part: Rect, format: Format, bytes: &[u8]) -> Source {
        let place =
            format!("x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\"", part.x0, part.y0, part.width(), part.height());
        self.figure(part, &place, format, bytes)
    }

    fn figure(&self, view: Rect, place: &str, format: Format, bytes: &[u8]) -> Source {
        let (kind, data) = (["png", "jpeg", "webp"][format as usize], BASE64_STANDARD.encode(bytes));
        let [x, y, across, down] = [view.x0, view.y0, view.width(), view.height()];
        let [shown_across, shown_down] = [across, down].map(|pixels| (100.0 * pixels / self.scale).round() / 100.0);
        let text = format!(
            "{OPENING} xmlns=\"{SVG_NAMESPACE}\" xmlns:xlink=\"{XLINK_NAMESPACE}\" width=\"{shown_across}\" height=\"{shown_down}\" viewBox=\"{x} {y} {across} {down}\">\n\
             <image {place} xlink:href=\"data:image/{kind};base64,{data}\"/>\n</svg>\n"
        );
        Source::new(&self.input.name, text)
    }

    pub fn pixels(&self) -> Result<image::RgbaImage, Diagnostic> {
        let mut image =
            super::pixels::decode(&self.input.bytes).map_err(|why| damaged(&self.input.name, &why.to_string()))?;
        image.apply_orientation(self.turn());
        Ok(image.into_rgba8())
    }
}

fn read_exif(bytes: &[u8]) -> Option<exif::Exif> {
    let exif = exif::Reader::new().continue_on_error(true).read_from_container(&mut Cursor::new(bytes));
    exif.or_else(|error| error.distill_partial_result(|_| ())).ok()
}

fn orientation(exif: Option<&exif::Exif>) -> u32 {
    exif.and_then(|exif| exif.get_field(Tag::Orientation, In::PRIMARY)?.value.get_uint(0))
        .filter(|it| *it <= 8)
        .unwrap_or(1)
}

pub(super) fn is_turned(bytes: &[u8]) -> bool {
    (2..=8).contains(&orientation(read_exif(bytes).as_ref()))
}

/// The matrix that stands an image of this EXIF orientation upright, in a picture of this size.
fn turning(orientation: u32, Size { width: across, height: down }: Size) -> Option<String> {
    Some(match orientation {
        2 => format!("-1 0 0 1 {across} 0"),
        3 => format!("-1 0 0 -1 {across} {down}"),
        4 => format!("1 0 0 -1 0 {down}"),
        5 => "0 1 1 0 0 0".into(),
        6 => format!("0 1 -1 0 {across} 0"),
        7 => format!("0 -1 -1 0 {across} {down}"),
        8 => format!("0 -1 1 0 0 {down}"),
        _ => return None,
    })
}

/// Reads every pixel, since the renderer would skip a damaged image without a word. Returns the dots to the inch
/// that the format's own header gives.
fn decode(format: Format, bytes: &[u8]) -> Result<Option<f64>, String> {
    match format {
        Format::Png => {
            let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().map_err(|error| error.to_string())?;
            while reader.next_row().map_err(|error| error.to_string())?.is_some() {}
            let density = reader.info().pixel_dims.filter(|density| density.unit == png::Unit::Meter);
            Ok(density.map(|density| f64::from(density.xppu) / INCHES_PER_METRE))
        }
        Format::Jpeg => {
            let decoded = |is_strict: bool| {
                let options = DecoderOptions::default().set_strict_mode(is_strict);
                zune_jpeg::JpegDecoder::new_with_options(Cursor::new(bytes), options).decode().map(drop)
            };
            // Cameras write much that is not to the letter. But a lenient decoder also fills in what was cut off.
            let has_end = || bytes[bytes.len() / 2..].windows(2).any(|pair| pair == [0xff, 0xd9]);
            if !has_end() {
                decoded(true).map_err(|_| "it ends before its last pixel")?;
            }
            decoded(false).map_err(|error| error.to_string())?;
            let jfif = bytes.get(6..16).and_then(|header| header.strip_prefix(b"JFIF\0"));
            let per_inch = |header: &[u8]| {
                let dots = f64::from(u16::from_be_bytes([header[3], header[4]]));
                [None, Some(dots), Some(dots * 2.54)].get(usize::from(header[2])).copied()?
            };
            Ok(jfif.and_then(per_inch))
        }
        Format::Webp => {
            let mut decoder = image_webp::WebPDecoder::new(Cursor::new(bytes)).map_err(|error| error.to_string())?;
            let mut pixels = vec![0; decoder.output_buffer_size().ok_or("its size is impossible")?];
            decoder.read_image(&mut pixels).map(|()| None).map_err(|error| error.to_string())
        }
    }
}
