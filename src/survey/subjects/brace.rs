//! A brace's name is centred on its point.

use kurbo::Rect;

use super::forms;
use super::frame::Frames;
use super::room::Room;
use crate::layout::{Beside, Side, Site, TASTE};

/// From the point to the name, in ems.
const GAP: f64 = 0.2;
/// A name that does not fit there slides by these shares of its length.
const SLIDES: [f64; 3] = [0.0, -0.3, 0.3];

pub(super) fn places(site: &Site, strip: Rect, side: Side, frames: &Frames, room: &Room) -> Vec<Beside> {
    let at = |((form, breaks), slide): ((usize, f64), f64)| {
        let (length, depth) = side.extents(site.sizes[form]);
        let centre =
            side.point(side.along(strip.center()) + slide * length, side.edge(strip) + GAP * room.em() + depth / 2.0);
        let rect = Rect::from_center_size(centre, site.sizes[form]);
        let ground = room.price(rect).filter(|_| !frames.mislead(rect, strip, room.em()))?;
        let price = breaks + ground + TASTE.convention.per_em_away * slide.abs() * length / room.em();
        Some(Beside { position: side.position(), form, centre, price })
    };
    forms(site, room.em()).flat_map(|form| SLIDES.map(|slide| (form, slide))).filter_map(at).collect()
}
