//! Moves the marks of one screenshot to where they are in the next.
//!
//! `pair` brings both to one scale. `patch` finds a piece of the old one in either. `locate` finds what a mark is on,
//! and has `witness` tell it from its look-alikes by what stands beside it. Any doubt leaves the mark where it is.

mod locate;
mod pair;
mod patch;
mod witness;

use kurbo::{Point, Rect, Size};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Shot, stamp};
use crate::diagnostic::{Diagnostic, Log, Source};
use crate::read::spots::{self, Spot, Update};
use pair::Pair;

pub(crate) struct Followed {
    /// Of the labels file.
    pub text: String,
    pub summary: String,
}

enum Fate {
    /// An earlier run has brought it here.
    Arrived,
    Found(Rect),
    Lost(String),
}

/// Each mark that stays behind is a warning in the log.
pub(crate) fn follow(labels: &Source, old: &Shot, new: &Shot, log: &mut Log) -> Result<Followed, Diagnostic> {
    let spots = spots::read(labels);
    if old.bitmap.input.bytes == new.bitmap.input.bytes {
        return Ok(Followed { text: new.stamp(labels, |_| true)?, summary: format!("{} stamped", marks(spots.len())) });
    }
    let (before, after) = rayon::join(|| old.pixels(), || new.pixels());
    let pair = Pair::new(before?, after?);
    let fates: Vec<Fate> = spots.par_iter().map(|spot| fate(spot, &pair, old, new)).collect::<Result<_, _>>()?;
    let (mut updates, mut pins, mut moved, mut lost) = (Vec::new(), FxHashMap::default(), 0, 0);
    for (spot, fate) in spots.iter().zip(fates) {
        match fate {
            Fate::Arrived => {}
            Fate::Found(rect) => {
                let own = spot
                    .pin
                    .map(|pin| moved_pin(pin, [spot.rect, rect], [old, new].map(|it| it.bitmap.size()), pair.scale));
                // The rows of a join must agree on their pin.
                let pin = own.map(|own| spot.join.as_ref().map_or(own, |join| *pins.entry(join).or_insert(own)));
                moved += usize::from(rect != spot.rect);
                updates.push(Update { row: spot.row, rect: Some(rect), pin, seen: stamp::of(rect, new)? });
            }
            Fate::Lost(why) => {
                let diagnostic = Diagnostic::warning(format!("{} is left where it was: {why}", spot.name()));
                let hint = format!("move it with --edit, or mend its row and run `--follow {}`", new.name());
                log.at(&spot.span, diagnostic.hint(hint));
                lost += 1;
                // Later runs must go on telling of it.
                if stamp::holds(spot, new)? {
                    updates.push(Update { row: spot.row, rect: None, pin: None, seen: stamp::of_file(old) });
                }
            }
        }
    }
    let summary =
        format!("{}: {moved} moved, {} in place, {lost} not found", marks(spots.len()), spots.len() - moved - lost);
    Ok(Followed { text: spots::update(labels, &updates), summary })
}

fn marks(count: usize) -> String {
    format!("{count} mark{}", if count == 1 { "" } else { "s" })
}

fn fate(spot: &Spot, pair: &Pair, old: &Shot, new: &Shot) -> Result<Fate, Diagnostic> {
    if stamp::was_made_on(spot, new) {
        return Ok(Fate::Arrived);
    }
    if !stamp::holds(spot, old)? {
        let is_here = stamp::holds(spot, new)?;
        return Ok(if is_here { Fate::Arrived } else { Fate::Lost(format!("it was not made on {}", old.name())) });
    }
    // What a hide covers must be found whole: another secret may be longer.
    let found = if spot.kind == "hide" { locate::whole(pair, spot.rect) } else { locate::find(pair, spot.rect) };
    Ok(match found {
        // At another scale, the same words take a pixel more or less.
        Some(rect) if spot.kind == "hide" && pair.scale != 1.0 => Fate::Found(rect.inset(pair.scale.max(1.0)).expand()),
        Some(rect) if pair.scale != 1.0 => Fate::Found(rect.round()),
        Some(rect) => Fate::Found(rect),
        None => Fate::Lost(format!("it was not found for sure in {}", new.name())),
    })
}

/// It keeps its place by its mark. In a margin, it keeps its distance from that edge.
fn moved_pin(pin: Point, [from, to]: [Rect; 2], [old, new]: [Size; 2], scale: f64) -> Point {
    let by_mark = to.center() + (pin - from.center()) * scale;
    let along = |own: f64, by_mark: f64, old: f64, new: f64| match own {
        ..0.0 => own * scale,
        _ if own > old => new + (own - old) * scale,
        _ => by_mark,
    };
    Point::new(along(pin.x, by_mark.x, old.width, new.width), along(pin.y, by_mark.y, old.height, new.height))
}
