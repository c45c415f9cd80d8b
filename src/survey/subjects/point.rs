//! A point is named next to it, in the free angle. The box slides round it, and out until it is clear of the ink there.

use std::f64::consts::TAU;

use kurbo::{Point, Rect, Vec2};

use super::room::Room;
use super::{Subject, forms, place, stroke};
use crate::layout::{Beside, Site, TASTE, around};
use crate::read::Drawing;
use crate::survey::anchors::kind::Kind;
use crate::survey::picture::ground::GroundMap;
use crate::survey::picture::raster::color_step;

/// In ems. A point is on what has ink within the first, and in the open if most of a circle of the second has one colour.
const ON_INK: f64 = 0.35;
const SURROUNDINGS: f64 = 1.1;
const DIRECTIONS: usize = 16;
/// In levels.
const ONE_COLOR: u8 = 24;
/// A name that is shorter than so many ems is a letter or a number, and so a point's.
const SHORT_NAME: f64 = 1.7;
/// From a point to its box, in ems.
const GAPS: [f64; 6] = [0.2, 0.32, 0.45, 0.6, 0.75, 0.9];
/// Where on the box's rim the point is, from the best: each a share of the half width and of the half height.
const RIM: [(f64, f64); 16] = [
    (1.0, 0.0),
    (0.0, -1.0),
    (1.0, -1.0),
    (-1.0, 0.0),
    (0.0, 1.0),
    (-1.0, -1.0),
    (1.0, 1.0),
    (-1.0, 1.0),
    (1.0, -0.5),
    (1.0, 0.5),
    (-1.0, -0.5),
    (-1.0, 0.5),
    (0.6, -1.0),
    (-0.6, -1.0),
    (0.6, 1.0),
    (-0.6, 1.0),
];

/// Where most points lie deep in a drawing, they name its parts, and the few at its edge do too.
pub(super) fn find(sites: &[Site], kinds: &[Kind], drawing: &Drawing, ground: &GroundMap) -> Vec<(usize, Subject)> {
    let is_inked = |point: Point| ground.lines_under(around(point, ON_INK * ground.em)) > 0.05 || !ground.is_open(around(point, 0.0));
    let inked = (0..sites.len()).filter(|&at| matches!(kinds[at], Kind::Dot { drawn: None, .. }) && is_inked(sites[at].point));
    let (mut open, deep): (Vec<usize>, Vec<usize>) = inked.partition(|&at| is_in_the_open(sites[at].point, ground));
    if deep.len() > open.len() {
        open.retain(|&at| sites[at].panel.is_some());
    }
    let points: Vec<Point> = open.iter().map(|&at| sites[at].point).collect();
    let subject = |(&at, stroke): (&usize, Option<stroke::Stroke>)| {
        let names_point = sites[at].sizes[0].width < SHORT_NAME * ground.em;
        (at, stroke.map_or(Subject::Point, |it| Subject::OnLine(stroke::Stroke { names_point, ..it })))
    };
    open.iter().zip(stroke::under(&points, drawing, ground)).map(subject).collect()
}

fn is_in_the_open(point: Point, ground: &GroundMap) -> bool {
    let circle = (0..DIRECTIONS).map(|nth| point + SURROUNDINGS * ground.em * Vec2::from_angle(TAU * (nth as f64 + 0.5) / DIRECTIONS as f64));
    let color = |point: Point| ground.raster.color_at(point, ground.raster.paper).unwrap_or(ground.raster.paper);
    let open: Vec<[u8; 3]> = circle.filter(|&it| !ground.is_subject(it)).map(color).collect();
    open.iter().any(|&own| 2 * open.iter().filter(|&&it| color_step(it, own) <= ONE_COLOR).count() > DIRECTIONS)
}

pub(super) fn places(site: &Site, point: Point, room: &Room) -> Vec<Beside> {
    let (em, taste, mut places) = (room.em(), &TASTE.convention, Vec::new());
    for (rank, &(x, y)) in RIM.iter().enumerate() {
        let (outward, mut best) = (Vec2::new(x.trunc(), y.trunc()).normalize(), None::<Beside>);
        for (form, breaks) in forms(site, em) {
            let size = site.sizes[form];
            for gap in GAPS {
                let least = breaks + taste.per_rank * rank as f64 + taste.per_em_away * gap;
                if best.is_some_and(|it| it.price <= least) {
                    break;
                }
                let centre = point + Vec2::new(x * size.width, y * size.height) / 2.0 + outward * gap * em;
                let rect = Rect::from_center_size(centre, size);
                let found = room.price(rect).map(|ground| place(rect, form, point, least + ground));
                best = best.into_iter().chain(found).min_by(|a, b| a.price.total_cmp(&b.price));
            }
        }
        places.extend(best);
    }
    places
}
