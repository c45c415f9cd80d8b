//! Brings out the streams of a PDF. An image there is bare samples, unless it is a JPEG.

use hayro_syntax::object::{self, Array, Object};
use hayro_syntax::{Filter, Pdf};
use image::GrayImage;
use kurbo::Size;

use super::decode::shades;
use crate::limits;

pub(super) enum Stream<'a> {
    Samples(GrayImage),
    Undecoded(Size),
    /// A JPEG, an attached file, or anything else.
    Other(&'a [u8]),
}

/// False if it cannot be read.
pub(super) fn streams(bytes: &[u8], visit: &mut dyn FnMut(Stream)) -> bool {
    let Ok(pdf) = Pdf::new(bytes.to_vec()) else { return false };
    for stream in pdf.objects().into_iter().filter_map(Object::into_stream) {
        let size = stream.dict().get::<u32>("Width").zip(stream.dict().get::<u32>("Height"));
        match (size, &stream.filters()[..]) {
            (_, [Filter::DctDecode]) => visit(Stream::Other(&stream.raw_data())),
            (Some((width, height)), _) => {
                let size = Size::new(width.into(), height.into());
                let is_sound = (1.0..=limits::PNG_PIXELS as f64).contains(&size.area());
                let picture = is_sound.then(|| samples(&stream, width, height)).flatten();
                visit(picture.map_or(Stream::Undecoded(size), Stream::Samples));
            }
            (None, _) => stream.decoded().iter().for_each(|data| visit(Stream::Other(data))),
        }
    }
    true
}

fn samples(stream: &object::Stream, width: u32, height: u32) -> Option<GrayImage> {
    let (data, bits) = (stream.decoded().ok()?, stream.dict().get::<usize>("BitsPerComponent").unwrap_or(1));
    let (columns, stride) = (width as usize, data.len() / height as usize);
    let channels = if bits < 8 { 1 } else { 8 * stride / bits / columns };
    if ![1, 2, 4, 8, 16].contains(&bits) || channels == 0 || 8 * stride < columns * bits {
        return None;
    }
    let palette = palette(stream);
    // Of sixteen bits, the first eight.
    let (kept, most) = (bits.min(8), (1 << bits.min(8)) - 1);
    let sample = |row: &[u8], at: usize| usize::from(row[at * bits / 8] >> (8 - kept - at * bits % 8)) & most;
    Some(GrayImage::from_fn(width, height, |x, y| {
        let own = |channel: usize| sample(&data[y as usize * stride..], x as usize * channels + channel);
        let shade = match (&palette, channels) {
            (Some(palette), _) => palette.get(own(0)).map_or(0, |&shade| shade.into()),
            (None, 1 | 2) => own(0) * 255 / most,
            (None, 3) => (77 * own(0) + 150 * own(1) + 29 * own(2)) >> 8,
            (None, _) => 255 - (((own(0) + own(1) + own(2)) / 3) + own(3)).min(255),
        };
        [shade as u8].into()
    }))
}

/// The shade of each index, if the colours are indexed.
fn palette(stream: &object::Stream) -> Option<Vec<u8>> {
    let space: Vec<Object> = stream.dict().get::<Array>("ColorSpace")?.iter().collect();
    let [_, _, Object::Number(highest), table] = &space[..] else { return None };
    let table = match table {
        Object::Stream(table) => table.decoded().ok()?.into_owned(),
        other => other.clone().into_string()?.as_bytes().to_vec(),
    };
    Some(shades(&table, table.len() / (highest.as_f64() as usize).saturating_add(1)))
}
