//! `label-seen`: which file a mark was made on, and what that showed at the mark.
//!
//! The pixels are averaged in small blocks, and summed with signs that are fixed and random, in several ways. The
//! differences between two sets of such sums tell how far apart the pictures are, however large the mark. So
//! recompressing stays under a bound that a shift or another word passes.

use image::RgbaImage;
use kurbo::Rect;

use super::{Shot, brightness};
use crate::diagnostic::Diagnostic;
use crate::read::spots::Spot;

/// No spreadsheet takes these for a number or a formula, given that a stamp begins with letters.
const DIGITS: &[u8; 62] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
const ID_LETTERS: u32 = 6;
const SUMS: usize = 16;
/// In pixels: around a point, around a rectangle, and a block's side.
const AROUND_POINT: f64 = 20.0;
const MARGIN: f64 = 6.0;
const BLOCK: u32 = 3;
/// The rim of a hide is as wide as that is high, within these bounds. A secret that has grown spills there.
const RIM: (f64, f64) = (16.0, 48.0);
/// In shades: contrast under this is noise, and brightness may differ by as much.
const NOISE: f64 = 12.0;
/// What one digit of a sum is worth, and how far the sums may be apart, as shares of the contrast.
const STEP: f64 = 0.1;
const FURTHEST: f64 = 0.22;
/// What one digit of the brightness is worth, and one of the contrast, in shades.
const SHADES: f64 = 4.2;

pub(super) fn of(kind: &str, rect: Rect, shot: &Shot) -> Result<String, Diagnostic> {
    let digits = digests(kind, rect, shot.pixels()?).concat().into_iter().map(|digit| char::from(DIGITS[digit]));
    Ok(of_file(shot) + &String::from_iter(digits))
}

/// A stamp that holds on this very file alone.
pub(super) fn of_file(shot: &Shot) -> String {
    (0..ID_LETTERS).map(|place| char::from(DIGITS[(shot.id / 26_u32.pow(place) % 26) as usize])).collect()
}

pub(super) fn was_made_on(spot: &Spot, shot: &Shot) -> bool {
    spot.seen.as_ref().is_some_and(|seen| seen.starts_with(&of_file(shot)))
}

/// A spot without a stamp holds anywhere. So does one that was moved by hand on the file that it was made on.
pub(super) fn holds(spot: &Spot, shot: &Shot) -> Result<bool, Diagnostic> {
    let Some(seen) = spot.seen.as_ref().filter(|_| !was_made_on(spot, shot)) else { return Ok(true) };
    let digits = seen.bytes().skip(ID_LETTERS as usize).map(|byte| DIGITS.iter().position(|&digit| digit == byte));
    let (then, now) =
        (digits.collect::<Option<Vec<usize>>>().unwrap_or_default(), digests(spot.kind, spot.rect, shot.pixels()?));
    let is_like = |(then, now): (&[usize], &Digest)| {
        let gaps: Vec<f64> = then.iter().zip(now).map(|(a, &b)| a.abs_diff(b) as f64).collect();
        let apart = STEP * (gaps[2..].iter().map(|gap| gap * gap).sum::<f64>() / SUMS as f64).sqrt();
        SHADES * gaps[0].max(gaps[1]) <= NOISE && apart <= FURTHEST
    };
    Ok(then.len() == now.concat().len() && then.chunks(SUMS + 2).zip(&now).all(is_like))
}

/// The brightness, the contrast and the sums.
type Digest = [usize; SUMS + 2];

fn digests(kind: &str, rect: Rect, image: &RgbaImage) -> Vec<Digest> {
    let own = digest(rect.inset(if rect.size().min_side() > 0.0 { MARGIN } else { AROUND_POINT }), Rect::ZERO, image);
    let rim = (kind == "hide").then(|| digest(rect.inset(rect.height().clamp(RIM.0, RIM.1)), rect, image));
    [own].into_iter().chain(rim).collect()
}

fn digest(window: Rect, hole: Rect, image: &RgbaImage) -> Digest {
    let window = window.round().intersect(Rect::new(0.0, 0.0, image.width().into(), image.height().into()));
    let [columns, rows] = [window.width(), window.height()].map(|side| side as u32 / BLOCK);
    let block = |at: u32| {
        let (x, y) = (window.x0 as u32 + at % columns * BLOCK, window.y0 as u32 + at / columns * BLOCK);
        let shades = (0..BLOCK * BLOCK).map(|k| f64::from(brightness(image.get_pixel(x + k % BLOCK, y + k / BLOCK))));
        let is_left_out = hole.contains((f64::from(x + BLOCK / 2), f64::from(y + BLOCK / 2)));
        (!is_left_out).then(|| shades.sum::<f64>() / f64::from(BLOCK * BLOCK))
    };
    let blocks: Vec<f64> = (0..columns * rows).filter_map(block).collect();
    let count = blocks.len().max(1) as f64;
    let mean = blocks.iter().sum::<f64>() / count;
    let values: Vec<f64> = blocks.iter().map(|shade| shade - mean).collect();
    let contrast = (values.iter().map(|value| value * value).sum::<f64>() / count).sqrt();
    let sum = |way: usize| {
        let signed = values.iter().zip(0..).map(|(value, at)| if signs(at) >> way & 1 == 1 { *value } else { -value });
        signed.sum::<f64>() / count.sqrt() / contrast.hypot(NOISE) / STEP + (DIGITS.len() / 2) as f64
    };
    let digit = |at: usize| match at {
        0 => mean / SHADES,
        1 => contrast / SHADES,
        _ => sum(at - 2),
    };
    std::array::from_fn(|at| (digit(at).round() as usize).min(DIGITS.len() - 1))
}

/// Stored stamps depend on these bits, so they come from no library.
fn signs(block: u64) -> u64 {
    let mix = |value: u64| (value ^ value >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(mix(mix(block + 1))) >> 32
}
