//! Guesses where a picture shows a hidden place at its own size or at another density, at a cost that hardly grows with their number.
//!
//! A small window has a code: which of its blocks are lighter than their mean. Every window of a hidden place is listed
//! under its code. Those of a picture are taken on a coarse grid, and each that is listed votes for where that puts the place.

use image::{GrayImage, imageops};
use kurbo::Rect;
use rustc_hash::FxHashMap;

use super::secret::{Hide, Secret};

/// A window has so many blocks, of two pixels each way.
const COLUMNS: usize = 8;
const ROWS: usize = 4;
/// In pixels, from one of a picture's windows to the next.
const STRIDE: usize = 4;
/// In shades, summed over a block: a window with less contrast is blank.
const BLANK: u16 = 4 * 16;
/// A code that a place has more often than this says little of where it is.
const MOST_ALIKE: usize = 4;
/// A guess takes one vote for so many of the place's windows on the grid, and three at least.
const WINDOWS_PER_VOTE: usize = 10;
const LEAST_VOTES: usize = 3;

struct Place {
    secret: usize,
    hide: usize,
    size: (f64, f64),
    quorum: usize,
}

pub(super) struct Index {
    places: Vec<Place>,
    /// By code: a place, and where in it the window is.
    windows: FxHashMap<u32, Vec<(u32, [i32; 2])>>,
}

pub(super) struct Guess {
    pub secret: usize,
    pub hide: usize,
    pub rect: Rect,
}

/// Each window that shows more than a line, with its corner. The first is at `origin`, and `stride` is even.
fn codes(image: &GrayImage, origin: [usize; 2], stride: usize, mut each: impl FnMut(u32, [i32; 2])) {
    let lines: Vec<&[u8]> = image.chunks(image.width() as usize).skip(origin[1]).map(|it| &it[origin[0]..]).collect();
    let sums = |pair: &[&[u8]]| -> Vec<u16> {
        let blocks = pair[0].chunks_exact(2).zip(pair[1].chunks_exact(2));
        blocks.map(|(a, b)| u16::from(a[0]) + u16::from(a[1]) + u16::from(b[0]) + u16::from(b[1])).collect()
    };
    let blocks: Vec<Vec<u16>> = lines.chunks_exact(2).map(sums).collect();
    for (y, rows) in blocks.windows(ROWS).enumerate().step_by(stride / 2) {
        for x in (0..rows[0].len().saturating_sub(COLUMNS - 1)).step_by(stride / 2) {
            let mut window = [0; COLUMNS * ROWS];
            window
                .chunks_exact_mut(COLUMNS)
                .zip(rows)
                .for_each(|(part, row)| part.copy_from_slice(&row[x..x + COLUMNS]));
            if let Some(code) = code(&window) {
                each(code, [origin[0] + 2 * x, origin[1] + 2 * y].map(|it| it as i32));
            }
        }
    }
}

/// The same for light on dark as for dark on light.
fn code(window: &[u16; COLUMNS * ROWS]) -> Option<u32> {
    if window.iter().all(|shade| shade.abs_diff(window[0]) < BLANK) {
        return None;
    }
    let mean = window.iter().sum::<u16>() / window.len() as u16;
    let bits = window.iter().fold(0_u32, |bits, &shade| bits << 1 | u32::from(shade > mean));
    let rows = bits.to_le_bytes();
    let is_line = rows.iter().all(|&row| row == rows[0]) || rows.iter().all(|&row| row == 0 || row == u8::MAX);
    (!is_line).then_some(bits.min(!bits))
}

impl Index {
    pub fn new(secrets: &[Secret]) -> Self {
        let mut index = Self { places: Vec::new(), windows: FxHashMap::default() };
        for (secret, own) in secrets.iter().enumerate() {
            for (hide, Hide { pixels, .. }) in own.hides.iter().enumerate() {
                let (width, height) = pixels.dimensions();
                index.add(secret, hide, pixels);
                for (width, height) in [(width.div_ceil(2), height.div_ceil(2)), (2 * width, 2 * height)] {
                    index.add(secret, hide, &imageops::resize(pixels, width, height, imageops::CatmullRom));
                }
            }
        }
        index
    }

    fn add(&mut self, secret: usize, hide: usize, pixels: &GrayImage) {
        let mut all = Vec::new();
        for origin in [[0, 0], [1, 0], [0, 1], [1, 1]] {
            codes(pixels, origin, 2, |code, corner| all.push((code, corner)));
        }
        all.sort_unstable();
        let mut count = 0;
        for &(code, corner) in all.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() <= MOST_ALIKE).flatten() {
            self.windows.entry(code).or_default().push((self.places.len() as u32, corner));
            count += 1;
        }
        let quorum = LEAST_VOTES.max(count / (STRIDE * STRIDE) / WINDOWS_PER_VOTE);
        self.places.push(Place { secret, hide, size: (pixels.width().into(), pixels.height().into()), quorum });
    }

    pub fn guesses(&self, picture: &GrayImage) -> Vec<Guess> {
        let mut votes = Vec::new();
        if !self.windows.is_empty() {
            codes(picture, [0, 0], STRIDE, |code, [x, y]| {
                let listed = self.windows.get(&code).into_iter().flatten();
                votes.extend(listed.map(|&(place, corner)| (place, x - corner[0], y - corner[1])));
            });
        }
        votes.sort_unstable();
        let guess = |alike: &[(u32, i32, i32)]| {
            let (place, x, y) = alike[0];
            let Place { secret, hide, size, quorum } = self.places[place as usize];
            let rect = Rect::from_origin_size((f64::from(x), f64::from(y)), size);
            (alike.len() >= quorum).then_some(Guess { secret, hide, rect })
        };
        votes.chunk_by(PartialEq::eq).filter_map(guess).collect()
    }
}
