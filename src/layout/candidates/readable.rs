//! Boxes that the model allows, and that read worse than a short leader would. They are given up only
//! where leaders are free, and they still count towards the bound.

use kurbo::{Line, Rect, Vec2};

use super::{CandidateSpace, Offer, Spot};
use crate::layout::geometry::{bounds_of, boxes_meet, segment_enters};
use crate::layout::model::{Bar, Instance, Position, Way};

/// Another labelled line keeps this many ems from a line's label.
const LINE_ROOM: Vec2 = Vec2::new(0.25, 0.75);

/// Each anchor's boxes, less those. An author who pins a label has seen what lies there.
pub(super) fn readable(space: &CandidateSpace) -> Vec<Offer> {
    let (instance, mut offers) = (space.instance, space.spots.clone());
    let lines: Vec<(usize, Rect)> = (instance.sites.iter().enumerate())
        .filter_map(|(index, site)| Some((index, bounds_of(site.course().iter().copied())?)))
        .collect();
    for (site, offer) in offers.iter_mut().enumerate() {
        if instance.sites[site].pin.is_some() || instance.sites[site].boxes.is_some() {
            continue;
        }
        let anchor = instance.sites[site].point;
        strike(offer, |spot| {
            nearer_line(instance, &lines, site, spot)
                .or_else(|| instance.ground?.against_beside(site, anchor, spot.rect))
        });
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
    let room = spot.rect.inflate(LINE_ROOM.x * instance.em, LINE_ROOM.y * instance.em);
    let enters = |piece: Line| segment_enters(piece, room, 0.0);
    if !instance.sites[site].is_line() {
        return None;
    }
    let rival = lines.iter().find(|&&(other, reach)| {
        other != site
            && boxes_meet(reach, room)
            && instance.sites[other].course().windows(2).any(|ends| enters(Line::new(ends[0], ends[1])))
    });
    rival.map(|rival| Bar::NearerLine(rival.0))
}
