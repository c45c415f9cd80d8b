//! An index of boxes that move. A query costs the same whatever its size, and gives each item once.

use kurbo::Rect;

const BANDS: usize = 96;

/// Each axis is cut into bands, and each band has two sets of items: those that begin in or before it,
/// and those that end in or after it. Four such sets have in common what meets a rectangle.
#[derive(Clone)]
pub(crate) struct Bands {
    area: Rect,
    per_unit: (f64, f64),
    words: usize,
    /// A set for each band, for each of a box's four edges.
    sets: Vec<u64>,
    /// For each item and edge, the first band whose set holds it.
    firsts: Vec<[usize; 4]>,
}

impl Bands {
    /// What lies beyond `area` counts as on its rim.
    pub fn new(area: Rect, items: usize) -> Self {
        let (words, per_unit) = (items.div_ceil(64), (BANDS as f64 / area.width(), BANDS as f64 / area.height()));
        Self { area, per_unit, words, sets: vec![0; 4 * BANDS * words], firsts: vec![[BANDS; 4]; items] }
    }

    pub fn of(area: Rect, boxes: impl ExactSizeIterator<Item = Rect>) -> Self {
        let mut bands = Self::new(area, boxes.len());
        boxes.enumerate().for_each(|(item, rect)| bands.set(item, rect));
        bands
    }

    /// The bands of the left, top, right and bottom edges.
    #[inline]
    fn bands(&self, rect: Rect) -> [usize; 4] {
        let band = |offset: f64, per_unit: f64| ((offset * per_unit) as u32 as usize).min(BANDS - 1);
        let (x, y) =
            (|x: f64| band(x - self.area.x0, self.per_unit.0), |y: f64| band(y - self.area.y0, self.per_unit.1));
        [x(rect.x0), y(rect.y0), x(rect.x1), y(rect.y1)]
    }

    /// Adds an item, or moves it.
    pub fn set(&mut self, item: usize, rect: Rect) {
        // The sets of the ends are numbered from the far side, so that all four grow with their number.
        let [left, top, right, bottom] = self.bands(rect);
        for (edge, first) in [left, top, BANDS - 1 - right, BANDS - 1 - bottom].into_iter().enumerate() {
            let was = std::mem::replace(&mut self.firsts[item][edge], first);
            for band in was.min(first)..was.max(first) {
                self.sets[(edge * BANDS + band) * self.words + item / 64] ^= 1 << (item % 64);
            }
        }
    }

    /// The items that meet the rectangle, and some that nearly do.
    #[inline]
    pub fn near(&self, rect: Rect) -> impl Iterator<Item = usize> + '_ {
        let [left, top, right, bottom] = self.bands(rect);
        let set = |edge: usize, band: usize| &self.sets[(edge * BANDS + band) * self.words..][..self.words];
        let sets = [set(0, right), set(1, bottom), set(2, BANDS - 1 - left), set(3, BANDS - 1 - top)];
        let (mut next_word, mut bits) = (0, 0_u64);
        std::iter::from_fn(move || {
            while bits == 0 {
                bits = sets[0].get(next_word)? & sets[1][next_word] & sets[2][next_word] & sets[3][next_word];
                next_word += 1;
            }
            let item = 64 * (next_word - 1) + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(item)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::boxes_meet;
    use super::*;

    #[test]
    fn a_query_finds_all_that_it_meets_and_little_else() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut random =
            || Rect::from_origin_size((120.0 * rng.f64() - 10.0, 100.0 * rng.f64()), (9.0 * rng.f64(), 5.0));
        let (area, mut boxes) = (Rect::new(0.0, 0.0, 100.0, 100.0), Vec::from_iter((0..150).map(|_| random())));
        let mut bands = Bands::of(area, boxes.iter().copied());
        let (mut met, mut found) = (0, 0);
        for round in 0..600 {
            boxes[round % 150] = random();
            bands.set(round % 150, boxes[round % 150]);
            let query = random();
            let near: Vec<usize> = bands.near(query).collect();
            let meeting: Vec<usize> = (0..150).filter(|&item| boxes_meet(boxes[item], query)).collect();
            assert!(meeting.iter().all(|item| near.contains(item)));
            (met, found) = (met + meeting.len(), found + near.len());
        }
        assert!(met > 300 && found < 2 * met, "{met} met, {found} found");
    }
}
