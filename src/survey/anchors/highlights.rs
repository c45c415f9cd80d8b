//! Where the boxes and braces stand that an author asks for.

use kurbo::{Point, Rect};

use super::kind::Kind;
use crate::layout::{Highlight, Pin, Side};
use crate::survey::picture::raster::Raster;

/// From a target to its box or its brace, in ems.
const PADDING: f64 = 0.25;
/// The same on an image, where a rectangle is often a control's very own, and the stroke would touch its letters.
const CONTROL_PADDING: f64 = 0.16;
/// From a brace's ends to its point.
const BRACE_DEPTH: f64 = 0.7;
/// How far out the ground is looked at, to choose a brace's side.
const LOOK_OUT: f64 = 7.0;

pub(crate) struct Wanted {
    pub rect: Rect,
    pub is_brace: bool,
    /// Whether the rectangle is the author's own, and not a target's.
    pub is_exact: bool,
    pub is_on_image: bool,
    pub pin: Option<Pin>,
}

/// The frames of the boxes that have no label.
pub(crate) fn bare_boxes(kinds: &[Kind], raster: &Raster, page: Rect, em: f64) -> Vec<Rect> {
    let all = wanted(kinds);
    all.iter().map(|own| own.highlight(&all, raster, page, em).rect()).collect()
}

pub(super) fn wanted<'k>(kinds: &'k [Kind]) -> Vec<&'k Wanted> {
    kinds.iter().filter_map(|kind| if let Kind::Highlight(it) = kind { Some(it) } else { None }).collect()
}

impl Wanted {
    /// `all` has this one too.
    pub fn highlight(&self, all: &[&Self], raster: &Raster, page: Rect, em: f64) -> Highlight {
        // Only what is on the canvas shows, and a speck still needs room for its mark.
        let shown = self.rect.intersect(page);
        if !self.is_brace {
            return Highlight::Box(shown.inset(self.padding(all, em)));
        }
        let rect = if shown.size().max_side() < PADDING * em { shown.inset(PADDING * em) } else { shown };
        let strip = |side: Side, from: f64, to: f64| {
            let (start, end) = (side.along(rect.origin()), side.along(Point::new(rect.x1, rect.y1)));
            Rect::from_points(
                side.point(start, side.edge(rect) + from * em),
                side.point(end, side.edge(rect) + to * em),
            )
        };
        // The calmer side or, of like ones, that which has room on the canvas; by habit the right one, or the lower.
        let unfitness = |side: &Side| {
            let (room, outward) = (strip(*side, PADDING, LOOK_OUT), side.out(rect.center()) - side.out(page.center()));
            let off_page = 1.0 - room.intersect(page).area() / room.area();
            let inked = f64::from(raster.has_ink(strip(*side, PADDING + 0.2, 2.0)));
            raster.busyness(room, em) + 0.03 * inked + 0.02 * off_page - 0.02 * outward / page.size().max_side()
        };
        let sides = if rect.height() > rect.width() { [Side::Right, Side::Left] } else { [Side::Bottom, Side::Top] };
        let side = match self.pin {
            Some(Pin::Side(side)) if side.extents(rect.size()).0 > 0.0 => side,
            _ => sides.into_iter().min_by(|a, b| unfitness(a).total_cmp(&unfitness(b))).unwrap_or(sides[0]),
        };
        let from = if self.is_exact && side.extents(rect.size()).1 == 0.0 { 0.0 } else { PADDING };
        Highlight::Brace(strip(side, from, from + BRACE_DEPTH), side)
    }

    /// Less where the boxes of neighbours, as in a toolbar, would run into each other.
    fn padding(&self, all: &[&Self], em: f64) -> f64 {
        let gap = |other: &&Self| {
            let (a, b) = (self.rect, other.rect);
            (a.x0.max(b.x0) - a.x1.min(b.x1)).max(a.y0.max(b.y0) - a.y1.min(b.y1))
        };
        let own = match (self.is_exact, self.is_on_image) {
            (false, _) => PADDING,
            (true, true) => CONTROL_PADDING,
            (true, false) => 0.0,
        };
        let is_nested = |other: &Self| self.rect.contains_rect(other.rect) || other.rect.contains_rect(self.rect);
        let gaps = all.iter().filter(|other| !other.is_brace && !is_nested(other)).map(gap);
        gaps.map(|gap| 0.3 * gap.max(0.0)).fold(own * em, f64::min)
    }
}
