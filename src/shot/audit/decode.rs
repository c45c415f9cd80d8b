//! Decodes, in grey, each picture that some bytes hold as it is: every frame, a thumbnail, or one in a program's data.

use std::io::Cursor;
use std::sync::LazyLock;

use aho_corasick::AhoCorasick;
use image::codecs::{gif::GifDecoder, png::PngDecoder, webp::WebPDecoder};
use image::{AnimationDecoder, ColorType, Frames, GrayImage, ImageDecoder, ImageReader, Rgba};
use imagesize::ImageType;
use kurbo::Size;
use re_rav1d::{Decoder, PlanarImageComponent, Settings};
use zune_jpeg::zune_core::{colorspace::ColorSpace, options::DecoderOptions};

use super::unpack::Content;
use crate::limits;
use crate::shot::{brightness, grey};

/// Those that are long enough to be looked for anywhere. Any format is known at a file's start.
static SIGNATURES: LazyLock<AhoCorasick> = LazyLock::new(|| {
    let all: [&[u8]; 5] = [b"\x89PNG\r\n", b"\xff\xd8\xff\xe0", b"\xff\xd8\xff\xe1", b"\xff\xd8\xff\xdb", b"GIF89a"];
    AhoCorasick::new(all).expect("a few short patterns fit")
});

pub(super) fn pictures(bytes: &[u8], visit: &mut dyn FnMut(Content)) {
    let within = SIGNATURES.find_iter(bytes).map(|found| found.start()).filter(|&start| start > 0);
    for bytes in [0].into_iter().chain(within).map(|start| &bytes[start..]) {
        let (Ok(kind), Ok(size)) = (imagesize::image_type(bytes), imagesize::blob_size(bytes)) else { continue };
        let mut show = |picture: GrayImage| visit(Content::Picture(&picture));
        if size.width == 0 || size.height == 0 {
            continue;
        }
        if size.width.saturating_mul(size.height) > limits::PNG_PIXELS || decode(kind, bytes, &mut show).is_none() {
            visit(Content::Undecoded(Size::new(size.width as f64, size.height as f64)));
        }
    }
}

fn decode(kind: ImageType, bytes: &[u8], show: &mut dyn FnMut(GrayImage)) -> Option<()> {
    let mut play = |frames: Frames| frames.map_while(Result::ok).for_each(|frame| show(grey(frame.buffer())));
    let cursor = Cursor::new(bytes);
    match kind {
        ImageType::Gif => play(GifDecoder::new(cursor).ok()?.into_frames()),
        ImageType::Webp => match WebPDecoder::new(cursor).ok()? {
            decoder if decoder.has_animation() => play(decoder.into_frames()),
            decoder => show(still(decoder)?),
        },
        ImageType::Png => {
            let decoder = PngDecoder::new(cursor.clone()).ok()?;
            if decoder.is_apng().ok()? {
                play(PngDecoder::new(cursor).ok()?.apng().ok()?.into_frames());
            }
            show(still(decoder)?);
        }
        ImageType::Jpeg => show(jpeg(bytes)?),
        ImageType::Heif(_) => show(avif(bytes)?),
        _ => show(grey(&ImageReader::new(cursor).with_guessed_format().ok()?.decode().ok()?.into_rgba8())),
    }
    Some(())
}

/// What comes before a fault counts, since a browser shows that.
fn still(decoder: impl ImageDecoder) -> Option<GrayImage> {
    let ((width, height), color) = (decoder.dimensions(), decoder.color_type());
    let mut samples = vec![0; usize::try_from(decoder.total_bytes()).ok()?];
    _ = decoder.read_image(&mut samples);
    if ![ColorType::L8, ColorType::La8, ColorType::Rgb8, ColorType::Rgba8].contains(&color) {
        samples = samples.as_chunks().0.iter().map(|&pair| (u16::from_ne_bytes(pair) >> 8) as u8).collect();
    }
    GrayImage::from_raw(width, height, shades(&samples, color.channel_count().into()))
}

/// Of grey or RGB, each with or without alpha.
pub(super) fn shades(samples: &[u8], channels: usize) -> Vec<u8> {
    fn each<const N: usize>(samples: &[u8], color: impl Fn([u8; N]) -> [u8; 4]) -> Vec<u8> {
        samples.as_chunks().0.iter().map(|&pixel| brightness(&Rgba(color(pixel)))).collect()
    }
    match channels {
        1 => samples.to_vec(),
        2 => each(samples, |[grey, alpha]| [grey, grey, grey, alpha]),
        3 => each(samples, |[red, green, blue]| [red, green, blue, 255]),
        _ => each(samples, |rgba| rgba),
    }
}

fn jpeg(bytes: &[u8]) -> Option<GrayImage> {
    let options = DecoderOptions::default().set_strict_mode(false).set_max_width(1 << 16).set_max_height(1 << 16);
    let mut decoder = zune_jpeg::JpegDecoder::new_with_options(Cursor::new(bytes), options);
    decoder.decode_headers().ok()?;
    let has_grey = matches!(decoder.input_colorspace()?, ColorSpace::YCbCr | ColorSpace::Luma);
    let colors = if has_grey { ColorSpace::Luma } else { ColorSpace::RGB };
    decoder.set_options(options.jpeg_set_out_colorspace(colors));
    let (samples, (width, height)) = (decoder.decode().ok()?, decoder.dimensions()?);
    GrayImage::from_raw(width as u32, height as u32, shades(&samples, colors.num_components()))
}

/// Its luma, which is all that is needed.
fn avif(mut bytes: &[u8]) -> Option<GrayImage> {
    let (file, mut settings) = (avif_parse::read_avif(&mut bytes).ok()?, Settings::new());
    settings.set_n_threads(1);
    settings.set_frame_size_limit(limits::PNG_PIXELS as u32);
    let mut decoder = Decoder::with_settings(&settings).ok()?;
    decoder.send_data(Some(file.primary_item.to_vec()).filter(|it| !it.is_empty())?, None, None, None).ok()?;
    let picture = decoder.get_picture().ok()?;
    let (plane, stride) = (picture.plane(PlanarImageComponent::Y), picture.stride(PlanarImageComponent::Y) as usize);
    let (bits, is_limited) =
        (picture.bits_per_component()?.0, picture.color_range() == re_rav1d::pixel::YUVRange::Limited);
    Some(GrayImage::from_fn(picture.width(), picture.height(), |x, y| {
        let (row, x) = (&plane[y as usize * stride..], x as usize);
        let luma =
            if bits == 8 { row[x].into() } else { u16::from_ne_bytes([row[2 * x], row[2 * x + 1]]) >> (bits - 8) };
        [if is_limited { (luma.clamp(16, 235) - 16) * 255 / 219 } else { luma } as u8].into()
    }))
}
