//! Tells a control from its look-alikes by the words that stand in its row, and failing that in its column.
//!
//! The nearest words that tell any of them apart have the say: those right beside it, or else all in its panel, or else
//! those past the next wall. If they contradict each other, or as many of them are gone as are left, nothing is sure.

use kurbo::{Rect, Vec2};

use super::pair::Pair;
use super::patch::{Match, Patch, Plane, SAME};

/// In units: half the thickness of a row and of a column, the gap that ends a word, and a word's greatest length.
const ROW: f64 = 1.0;
const COLUMN: f64 = 3.0;
const WORD_GAP: f64 = 0.7;
const LONGEST_WORD: f64 = 10.0;
/// In units: a word within so many stands right beside the control, and an edge that runs on for so many is a wall.
const BESIDE: f64 = 2.0;
const WALL: f64 = 3.0;
/// In units. A narrower control has no text of its own, and looks like any other in the same state.
const WIDEST_ICON: f64 = 5.0;
/// In shades, over two steps.
const INK_EDGE: i32 = 14;
const WALL_EDGE: i32 = 2;
const MOST_WORDS: usize = 12;
/// The same thing is no further off than the best match is, times the first and plus the second.
const AS_GOOD: (f64, f64) = (1.5, 0.1);

/// Shifts from the mark: to its look-alikes in the old picture, and to where it may be in the new.
#[derive(Clone)]
pub(super) struct Suspects {
    rivals: Vec<Vec2>,
    candidates: Vec<Vec2>,
}

impl Suspects {
    /// Those that show the piece about as well as the best does.
    pub fn of(pair: &Pair, piece: Rect, mut rivals: Vec<Match>, mut candidates: Vec<Match>) -> Self {
        let bound = |distance: f64| AS_GOOD.0 * distance + AS_GOOD.1;
        let best = candidates.iter().map(|it| it.distance).fold(SAME, f64::min);
        rivals.retain(|it| it.distance <= bound(best));
        candidates.retain(|it| it.distance <= bound(best));
        // With "Item 3" gone, "Item 8" is its best match; but that is a better one for the old "Item 8".
        for rival in rivals.iter().filter(|it| it.distance > AS_GOOD.1) {
            let patch = Patch::new(&pair.old, piece + rival.shift);
            candidates.retain(|it| {
                distance_at(&patch, &pair.new, it.shift - rival.shift, 0.0).is_none_or(|own| it.distance <= bound(own))
            });
        }
        let shifts = |matches: Vec<Match>| matches.iter().map(|it| it.shift).collect();
        Self { rivals: shifts(rivals), candidates: shifts(candidates) }
    }

    fn count(&self) -> usize {
        self.rivals.len() + self.candidates.len()
    }

    fn is_settled(&self) -> bool {
        self.rivals.is_empty() && self.candidates.len() == 1
    }

    fn keep_common(&mut self, other: &Self) {
        self.rivals.retain(|it| other.rivals.contains(it));
        self.candidates.retain(|it| other.candidates.contains(it));
    }

    /// The candidate that is to the others as the mark is to its rivals, if all of them have moved as one.
    fn moved_as_one(&self, tolerance: f64) -> Option<Vec2> {
        let is_there = |place: Vec2| self.candidates.iter().any(|&it| (it - place).length() <= tolerance);
        let mut fitting = self.candidates.iter().filter(|&&own| self.rivals.iter().all(|&rival| is_there(own + rival)));
        fitting.next().copied().filter(|_| self.candidates.len() == self.rivals.len() + 1)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Row,
    Column,
}

struct Word {
    rect: Rect,
    /// Between it and the mark.
    walls: usize,
    gap: f64,
}

/// How far the core has moved, if that is sure.
pub(super) fn identify(pair: &Pair, core: Rect, all: Suspects) -> Option<Vec2> {
    all.candidates.first()?;
    let row = words(&pair.old, core, Axis::Row, &all.rivals);
    if all.is_settled() {
        return (!is_contradicted(pair, core, &row, &all)).then(|| all.candidates[0]);
    }
    let (mut left, walls) = hear(pair, core, &row, Axis::Row, &all)?;
    // Past a wall, the words of a row may be those of the next card.
    if !left.is_settled() || walls > 0 {
        let column = words(&pair.old, core, Axis::Column, &all.rivals);
        match hear(pair, core, &column, Axis::Column, &all) {
            Some((heard, own_walls)) if !left.is_settled() || own_walls < walls => left.keep_common(&heard),
            None if !left.is_settled() => return None,
            _ => {}
        }
    }
    left.moved_as_one(pair.old.unit / 2.0)
}

/// The only switch that is on may be another one now. Then the word that stood nearest to it stands elsewhere, or its
/// whole row is gone.
fn is_contradicted(pair: &Pair, core: Rect, row: &[Word], only: &Suspects) -> bool {
    let (rest, others): (Vec<&Word>, Vec<&Word>) = row.iter().partition(|word| word.gap <= 2.0 * pair.old.slack(0.0));
    let control = rest.iter().fold(core, |control, word| control.union(word.rect));
    let nearest = others.first().filter(|word| word.walls == 0 && control.width() <= WIDEST_ICON * pair.old.unit);
    let has_left = |word: &&Word| testimony(pair, core, word, Axis::Row, only).candidates.is_empty();
    let is_elsewhere = |word: &Word| !Patch::new(&pair.old, word.rect).search(&pair.new).is_empty();
    nearest.is_some_and(|word| {
        has_left(word) && (is_elsewhere(word) || others.iter().filter(|it| it.walls == 0).all(has_left))
    })
}

/// The suspects that the nearest telling words leave, and the walls before those. `None` if too many of them are gone.
fn hear(pair: &Pair, core: Rect, words: &[Word], axis: Axis, all: &Suspects) -> Option<(Suspects, usize)> {
    let level = |word: &Word| (word.walls, word.gap > BESIDE * pair.old.unit);
    let (mut left, mut walls) = (all.clone(), 0);
    for words in words.chunk_by(|a, b| level(a) == level(b)) {
        let heard = words.iter().map(|word| testimony(pair, core, word, axis, all));
        let tells = |it: &Suspects| {
            if it.candidates.is_empty() { it.rivals.len() < all.rivals.len() } else { it.count() < all.count() }
        };
        let (gone, found): (Vec<Suspects>, Vec<Suspects>) =
            heard.filter(tells).partition(|it| it.candidates.is_empty());
        if !gone.is_empty() && gone.len() >= found.len() {
            return None;
        }
        found.iter().for_each(|it| left.keep_common(it));
        walls = words[0].walls;
        if left.rivals.is_empty() && left.candidates.len() <= 1 {
            break;
        }
    }
    Some((left, walls))
}

/// The suspects that have this word beside them. In a layout of another width, it may have slid along its row.
fn testimony(pair: &Pair, core: Rect, word: &Word, axis: Axis, all: &Suspects) -> Suspects {
    let (patch, reach) = (Patch::new(&pair.old, word.rect), word.rect.center() - core.center());
    let having = |plane: &Plane, shifts: &[Vec2], slides: bool| -> Vec<Match> {
        let distance = |shift: Vec2| match slides {
            false => distance_at(&patch, plane, shift, plane.slack(reach.length())),
            true => {
                let [nearest, furthest] =
                    [-word.gap, plane.bounds().width()].map(|it| shift + Vec2::new(it * reach.x.signum(), 0.0));
                let slack = f64::from(plane.step);
                least(
                    patch.search_within(plane, Rect::from_points(nearest.to_point(), furthest.to_point()).inset(slack)),
                )
            }
        };
        shifts.iter().filter_map(|&shift| Some(Match { shift, distance: distance(shift)? })).collect()
    };
    let heard = |slides| {
        Suspects::of(
            pair,
            word.rect,
            having(&pair.old, &all.rivals, slides),
            having(&pair.new, &all.candidates, slides),
        )
    };
    Some(heard(false)).filter(|it| !it.candidates.is_empty() || axis == Axis::Column).unwrap_or_else(|| heard(true))
}

fn distance_at(patch: &Patch, plane: &Plane, shift: Vec2, slack: f64) -> Option<f64> {
    least(patch.search_within(plane, Rect::from_points(shift.to_point(), shift.to_point()).inset(slack)))
}

fn least(matches: Vec<Match>) -> Option<f64> {
    matches.iter().map(|it| it.distance).reduce(f64::min)
}

/// Nearest first. A look-alike is no witness, and in a column it ends the walk: what lies past it would only count rows.
fn words(plane: &Plane, core: Rect, axis: Axis, rivals: &[Vec2]) -> Vec<Word> {
    let is_rival = |word: &Word| rivals.iter().any(|&rival| (core + rival).contains(word.rect.center()));
    let side = |direction: i32| {
        let words =
            walk(plane, core, axis, direction).into_iter().take_while(|word| axis == Axis::Row || !is_rival(word));
        words.filter(|word| !is_rival(word) && Patch::new(plane, word.rect).has_corners()).take(MOST_WORDS)
    };
    let mut words: Vec<Word> = side(-1).chain(side(1)).collect();
    words.sort_by(|a, b| a.walls.cmp(&b.walls).then(a.gap.total_cmp(&b.gap)));
    words
}

/// The runs of ink from the core to one edge of the picture.
fn walk(plane: &Plane, core: Rect, axis: Axis, direction: i32) -> Vec<Word> {
    // From here on a column is a row.
    let flip = |it: Rect| if axis == Axis::Row { it } else { Rect::new(it.y0, it.x0, it.y1, it.x1) };
    let at = |x: i32, y: i32| if axis == Axis::Row { plane.at(x, y) } else { plane.at(y, x) };
    let (core, bounds, unit, step) = (flip(core), flip(plane.bounds()), plane.unit, plane.step);
    let half = if axis == Axis::Row { ROW * unit } else { (core.height() / 2.0).max(COLUMN * unit) };
    let (middle, wall) = (core.center().y as i32, (core.height() / 2.0 + WALL * unit) as i32);
    let edges = |x: i32, from: i32, to: i32| {
        (middle + from..=middle + to).step_by(step as usize).map(move |y| at(x + step, y) - at(x - step, y))
    };
    let is_wall = |x: i32| {
        let runs_on =
            |from: i32, to: i32| [-1, 1].iter().any(|sign| edges(x, from, to).all(|edge| sign * edge >= WALL_EDGE));
        runs_on(-wall, 0) || runs_on(0, wall)
    };
    let start = if direction < 0 { core.x0 } else { core.x1 };
    let places = (0..).map(|at| start as i32 + direction * at).take_while(|&x| x >= 0 && x < bounds.x1 as i32);
    let (mut words, mut walls, mut last_wall) = (Vec::<Word>::new(), 0, f64::NEG_INFINITY);
    for x in places {
        let (gap, slice) = (
            (f64::from(x) - start).abs(),
            Rect::new(x.into(), core.center().y - half, f64::from(x + 1), core.center().y + half),
        );
        if is_wall(x) {
            walls += usize::from(gap - std::mem::replace(&mut last_wall, gap) > WORD_GAP * unit);
        } else if edges(x, -half as i32, half as i32).any(|edge| edge.abs() >= INK_EDGE) {
            let goes_on = |word: &&mut Word| {
                let length = gap - word.gap;
                word.walls == walls && length - word.rect.width() <= WORD_GAP * unit && length <= LONGEST_WORD * unit
            };
            match words.last_mut().filter(goes_on) {
                Some(word) => word.rect = word.rect.union(slice),
                None => words.push(Word { rect: slice, walls, gap }),
            }
        }
    }
    words.into_iter().map(|word| Word { rect: flip(word.rect), ..word }).collect()
}
