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

use super::{Shot, retouch, stamp};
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

/// Stamps every mark where it is.
pub(crate) fn accept(labels: &Source, spots: &[Spot], shot: &Shot) -> Result<Followed, Diagnostic> {
    let (mut updates, mut summary) = (Vec::new(), format!("{} stamped", marks(spots.len())));
    for spot in spots {
        if spot.kind == "hide" && !stamp::holds(spot, shot)? {
            summary += &format!("; the image has changed under the hide of line {}, so look at it", spot.span.line());
        }
        updates.push(Update { row: spot.row, rect: None, pin: None, seen: Some(shot.stamp(spot.kind, spot.rect)?) });
    }
    Ok(Followed { text: spots::update(labels, &updates), summary })
}

/// Each mark that stays behind is a warning in the log.
pub(crate) fn follow(
    labels: &Source,
    spots: &[Spot],
    [old, new]: [&Shot; 2],
    log: &mut Log,
) -> Result<Followed, Diagnostic> {
    let (before, after) = rayon::join(|| old.pixels(), || new.pixels());
    let (before, after) = (before?, after?);
    let pair = (before != after).then(|| Pair::new(before, after).without(&retouch::applied(old, spots)));
    let fates: Vec<Fate> =
        spots.par_iter().map(|spot| fate(spot, pair.as_ref(), old, new)).collect::<Result<_, _>>()?;
    let pin_of = |(spot, fate): (&Spot, &Fate)| {
        let Fate::Found(rect) = *fate else { return None };
        Some(moved_pin(spot.pin?, [spot.rect, rect], [old, new].map(|it| it.bitmap.size()), pair.as_ref()?.scale))
    };
    // The rows of a join must agree on their pin, whether or not each was found.
    let joined: FxHashMap<&String, Point> =
        spots.iter().zip(&fates).rev().filter_map(|it| Some((it.0.join.as_ref()?, pin_of(it)?))).collect();
    let (mut updates, mut moved, mut lost) = (Vec::new(), 0, 0);
    for (spot, fate) in spots.iter().zip(&fates) {
        let pin =
            spot.pin.and_then(|_| spot.join.as_ref().map_or(pin_of((spot, fate)), |join| joined.get(join).copied()));
        let (rect, seen) = match *fate {
            Fate::Arrived => (None, None),
            Fate::Found(rect) => {
                moved += usize::from(rect != spot.rect);
                (Some(rect), Some(new.stamp(spot.kind, rect)?))
            }
            Fate::Lost(ref why) => {
                let diagnostic = Diagnostic::warning(format!("{} is left where it was: {why}", spot.name()));
                let hint = format!("move it with --edit, or mend its row and run `--follow {}`", new.name());
                log.at(&spot.span, diagnostic.hint(hint));
                lost += 1;
                // Later runs must go on telling of it.
                (None, stamp::holds(spot, new)?.then(|| stamp::of_file(old)))
            }
        };
        updates.push(Update { row: spot.row, rect, pin, seen });
    }
    let summary =
        format!("{}: {moved} moved, {} in place, {lost} not found", marks(spots.len()), spots.len() - moved - lost);
    Ok(Followed { text: spots::update(labels, &updates), summary })
}

fn marks(count: usize) -> String {
    format!("{count} mark{}", if count == 1 { "" } else { "s" })
}

/// There is no `pair` if the two show the same.
fn fate(spot: &Spot, pair: Option<&Pair>, old: &Shot, new: &Shot) -> Result<Fate, Diagnostic> {
    let is_stale = !stamp::holds(spot, old)?;
    let pair = match pair {
        Some(_) if stamp::was_made_on(spot, new) => return Ok(Fate::Arrived),
        _ if is_stale && stamp::holds(spot, new)? => return Ok(Fate::Arrived),
        _ if is_stale => return Ok(Fate::Lost(format!("it was not made on {}", old.name()))),
        None => return Ok(Fate::Found(spot.rect)),
        Some(pair) if !pair.is_related => return Ok(Fate::Lost("the two images have too little in common".into())),
        Some(pair) => pair,
    };
    let found = if spot.kind == "hide" { locate::secret(pair, spot.rect) } else { locate::find(pair, spot.rect) };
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
