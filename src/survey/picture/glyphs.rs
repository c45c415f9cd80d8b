//! Finds lettering that is not `<text>`: outlined glyphs, and the words in a screenshot. Both show as small,
//! dense islands of edge in the rendered artwork. So does other fine print, which leaders may as well avoid.

use kurbo::Rect;

use super::pixels::Window;
use super::raster::Raster;

/// A pixel with this much edge, of 1, belongs to an island.
const EDGE: f64 = 0.3;
/// The least and the most that a line of lettering is high, in ems.
const LOWEST: f64 = 0.42;
const HIGHEST: f64 = 2.2;
/// A word that is set upright is at most this many ems long. Hatching is longer.
const LONGEST_UPRIGHT: f64 = 6.0;
/// A glyph by itself is at least this many ems high; what is smaller is a dot.
const LONE_GLYPH: f64 = 0.7;
/// At least this share of a glyph's box is edge.
const LEAST_DENSITY: f64 = 0.4;
/// Glyphs that are nearer than this many ems are in one word.
const WORD_GAP: f64 = 0.45;

#[derive(Clone, Copy)]
struct Island {
    window: Window,
    pixels: usize,
    /// The island that this one turned out to be part of, or its own number.
    parent: usize,
}

pub(crate) fn find(raster: &Raster, em: f64) -> Vec<Rect> {
    let is_glyph = |island: &Island| {
        let size = raster.pixels.rect(island.window).size() / em;
        size.min_side() >= 0.15
            && (size.height <= HIGHEST || size.width <= HIGHEST && size.height <= LONGEST_UPRIGHT)
            && island.pixels as f64 >= LEAST_DENSITY * island.window.area() as f64
    };
    let mut glyphs: Vec<Rect> =
        islands(raster).filter(is_glyph).map(|island| raster.pixels.rect(island.window)).collect();
    glyphs.sort_by(|a, b| a.x0.total_cmp(&b.x0));
    let (mut words, mut open): (Vec<Rect>, Vec<Rect>) = (Vec::new(), Vec::new());
    for glyph in glyphs {
        words.extend(open.extract_if(.., |word| word.x1 + WORD_GAP * em < glyph.x0));
        let is_on_line = |word: &&mut Rect| {
            let shared = word.y1.min(glyph.y1) - word.y0.max(glyph.y0);
            shared >= 0.6 * word.height().min(glyph.height()) && word.union(glyph).height() <= HIGHEST * em
        };
        match open.iter_mut().find(is_on_line) {
            Some(word) => *word = word.union(glyph),
            None => open.push(glyph),
        }
    }
    words.append(&mut open);
    words.retain(|word| word.size().min_side() >= LOWEST * em && word.size().max_side() >= LONE_GLYPH * em);
    words
}

/// The connected pieces of edge. Each row is cut into runs, and runs that touch the row before are united.
fn islands(raster: &Raster) -> impl Iterator<Item = Island> {
    let (width, mut islands) = (raster.pixels.width, Vec::<Island>::new());
    let mut above: Vec<(usize, usize, usize)> = Vec::new();
    for y in 0..raster.pixels.height {
        let (mut runs, mut first, mut x) = (Vec::new(), 0, 0);
        let is_edge = |x: usize| raster.edge(y * width + x) >= EDGE;
        while let Some(x0) = (x..width).find(|&x| is_edge(x)) {
            x = (x0..width).find(|&x| !is_edge(x)).unwrap_or(width);
            let mut own = islands.len();
            islands.push(Island { window: Window { x0, y0: y, x1: x, y1: y + 1 }, pixels: x - x0, parent: own });
            first += above[first..].iter().take_while(|run| run.1 < x0).count();
            for run in above[first..].iter().take_while(|run| run.0 <= x) {
                own = unite(&mut islands, own, run.2);
            }
            runs.push((x0, x, own));
        }
        above = runs;
    }
    islands.into_iter().enumerate().filter(|(number, island)| island.parent == *number).map(|(_, island)| island)
}

/// `own` is part of no other. Returns the number of the two together.
fn unite(islands: &mut [Island], own: usize, mut other: usize) -> usize {
    while islands[other].parent != other {
        islands[other].parent = islands[islands[other].parent].parent;
        other = islands[other].parent;
    }
    if other != own {
        let (a, b) = (islands[own].window, islands[other].window);
        islands[other].window =
            Window { x0: a.x0.min(b.x0), y0: a.y0.min(b.y0), x1: a.x1.max(b.x1), y1: a.y1.max(b.y1) };
        islands[other].pixels += islands[own].pixels;
        islands[own].parent = other;
    }
    other
}
