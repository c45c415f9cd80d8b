//! Boxes that the model allows, and that read worse than a short leader would. They are given up only
//! where leaders are free, and they still count towards the bound.

use kurbo::{Line, Rect};

use super::{CandidateSpace, Offer, Spot, rows};
use crate::layout::geometry::{bounds_of, boxes_meet, segment_enters};
use crate::layout::model::{Bar, Instance, Position, Way};

/// Another labelled line keeps this many ems from a line's label: beside it, and above or below.
const LINE_ROOM: (f64, f64) = (0.25, 0.75);

/// Each anchor's boxes, less those. An author who pins a label has seen what lies there.
pub(super) fn tasteful(space: &CandidateSpace) -> Vec<Offer> {
    let (instance, mut offers) = (space.instance, space.spots.clone());
    let lines: Vec<(usize, Rect)> = (instance.sites.iter().enumerate())
        .filter_map(|(index, site)| Some((index, bounds_of(site.course().iter().copied())?)))
        .collect();
    for (site, offer) in offers.iter_mut().enumerate().filter(|(site, _)| instance.sites[*site].pin.is_none()) {
        let anchor = instance.sites[site].point;
        strike(offer, |spot| {
            nearer_line(instance, &lines, site, spot)
                .or_else(|| instance.ground?.against_beside(site, anchor, spot.rect))
        });
    }
    if instance.rules.positions.is_none() {
        rows(instance).iter().for_each(|row| keep_together(instance, row, &mut offers));
    }
    offers
}

/// Strikes out the boxes beside the anchor that there is an objection to.
fn strike(offer: &mut Offer, objection: impl Fn(&Spot) -> Option<Bar>) {
    let Offer { open, barred } = offer;
    open.retain(|candidate| {
        let beside = candidate.spot().filter(|spot| spot.position != Position::Center);
        beside
            .and_then(|spot| Some((Way::Inside(spot.position), objection(spot)?)))
            .map(|lost| barred.push(lost))
            .is_none()
    });
}

fn nearer_line(instance: &Instance, lines: &[(usize, Rect)], site: usize, spot: &Spot) -> Option<Bar> {
    let room = spot.rect.inflate(LINE_ROOM.0 * instance.em, LINE_ROOM.1 * instance.em);
    let enters = |piece: Line| segment_enters(piece, room, 0.0);
    let mut others = lines.iter().take_while(|_| instance.sites[site].is_line());
    let rival = others.find(|&&(other, reach)| {
        other != site
            && boxes_meet(reach, room)
            && instance.sites[other].course().windows(2).any(|ends| enters(Line::new(ends[0], ends[1])))
    });
    rival.map(|rival| Bar::NearerLine(rival.0))
}

/// A few short labels squeezed between pins, while their neighbours have leaders, read as belonging to either pin.
fn keep_together(instance: &Instance, row: &[usize], offers: &mut [Offer]) {
    let sites = &instance.sites;
    let needed: f64 = row.iter().map(|&site| sites[site].sizes[sites[site].forms.beside].width).sum();
    let pitch = (sites[row[row.len() - 1]].point.x - sites[row[0]].point.x) / (row.len() - 1) as f64;
    let homeless = row.iter().filter(|&&site| offers[site].open.is_empty()).count();
    if needed > 1.2 * pitch * row.len() as f64 || 2 * homeless > row.len() {
        let free = row.iter().filter(|&&site| sites[site].pin.is_none());
        free.for_each(|&site| strike(&mut offers[site], |_| Some(Bar::Row)));
    }
}
