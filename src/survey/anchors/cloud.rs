//! A cloud of markers is named beside its bulk, whatever strays it has.

use kurbo::{Point, Rect};

use crate::layout::{Beside, Part, Position, Site, median};

/// The share of the markers that is the bulk.
const BULK: f64 = 0.7;
/// From a marker to the name, and how much further than the bulk's edge that may go to be clear of strays. In ems.
const GAP: f64 = 0.2;
const PAST_STRAYS: f64 = 2.5;

pub(super) fn locate(site: &mut Site, markers: &[Rect], offers_boxes: bool, em: f64) {
    let (middle, mut markers) = (median(markers.iter().map(Rect::center)), markers.to_vec());
    markers.sort_by(|a, b| a.center().distance(middle).total_cmp(&b.center().distance(middle)));
    let bulk = &markers[..(BULK * markers.len() as f64).ceil() as usize];
    let outermost = |position: &Position| {
        let lead = |point: &Point| point.to_vec2().dot(position.signs());
        bulk.iter().map(Rect::center).max_by(|a, b| lead(a).total_cmp(&lead(b)))
    };
    site.point = bulk[0].center();
    site.part = Some(Part { tips: Position::ALL[..8].iter().filter_map(outermost).collect(), ..Part::default() });
    let (form, size) = (site.forms.beside, site.sizes[site.forms.beside]);
    let beside = |position: Position| {
        let way = position.signs().normalize();
        let centre = |step: usize| middle + way * (GAP * em * step as f64);
        let is_clear = |step: usize, of: &[Rect]| {
            let room = Rect::from_center_size(centre(step), size).inset(GAP * em);
            of.iter().all(|marker| !marker.overlaps(room))
        };
        // A gap within the bulk is no place for it, so the way is gone from outside.
        let outside = (bulk[bulk.len() - 1].center().distance(middle) + size.max_side()) / (GAP * em);
        let edge = 1 + (0..=outside as usize).rfind(|&step| !is_clear(step, bulk))?;
        let step = (edge..=edge + (PAST_STRAYS / GAP) as usize).find(|&step| is_clear(step, &markers))?;
        Some((step - edge, Beside { position, form, centre: centre(step), price: 0.0 }))
    };
    let mut boxes: Vec<(usize, Beside)> = Position::ALL[..8].iter().rev().copied().filter_map(beside).collect();
    boxes.sort_by_key(|it| it.0);
    site.boxes = offers_boxes.then(|| boxes.into_iter().map(|it| it.1).collect());
}
