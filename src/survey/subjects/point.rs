//! A point is named next to it, in the free angle. The box slides round it, and out until it is clear of the ink there.

use std::f64::consts::TAU;

use kurbo::{Point, Rect, Vec2};

use super::room::Room;
use super::stroke::{self, Stroke};
use super::{Subject, forms, place};
use crate::layout::{Beside, Site, TASTE, around};
use crate::read::Drawing;
use crate::survey::anchors::kind::Kind;
use crate::survey::picture::ground::GroundMap;
use crate::survey::picture::raster::color_step;

/// In ems. A point is on what has ink within the first, and in the open if most of a circle of the second has one colour.
const ON_INK: f64 = 0.35;
const SURROUNDINGS: f64 = 1.1;
/// That circle counts where it has less than the first of these in ems of line, within the second.
const FAINTEST: f64 = 0.05;
const CALM: f64 = 0.08;
const DIRECTIONS: usize = 16;
/// In levels.
const ONE_COLOR: u8 = 24;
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

/// Where most points lie deep in a drawing, they name its parts, and the few on its outlines do too.
pub(super) fn find(sites: &[Site], kinds: &[Kind], drawing: &Drawing, ground: &GroundMap) -> Vec<(usize, Subject)> {
    let is_inked =
        |point: Point| ground.lines_under(around(point, ON_INK * ground.em)) >= FAINTEST || ground.is_subject(point);
    let is_bare = |&at: &usize| matches!(kinds[at], Kind::Dot { drawn: None, .. }) && is_inked(sites[at].point);
    let inked: Vec<usize> = (0..sites.len()).filter(is_bare).collect();
    let points: Vec<Point> = inked.iter().map(|&at| sites[at].point).collect();
    let is_open = |point: Point| has_one_ground(point, |it| !ground.is_subject(it), ground);
    let is_drawing = 2 * points.iter().filter(|&&point| is_open(point)).count() < points.len();
    let subject = |(&at, stroke): (&usize, Option<Stroke>)| {
        let site = &sites[at];
        let is_on_line =
            stroke.as_ref().is_some_and(|it| !it.is_outline) && has_one_ground(site.point, |_| true, ground);
        let subject =
            stroke.map_or(Subject::Point, |it| Subject::OnLine(it.near(site.point, site.sizes[0], ground.em)));
        (is_on_line || (!is_drawing || site.panel.is_some()) && is_open(site.point)).then_some((at, subject))
    };
    inked.iter().zip(stroke::under(&points, drawing, ground)).filter_map(subject).collect()
}

/// Whether most of a circle around the point has one colour, where it `counts`.
fn has_one_ground(point: Point, counts: impl Fn(Point) -> bool, ground: &GroundMap) -> bool {
    let way = |nth: usize| Vec2::from_angle(TAU * (nth as f64 + 0.5) / DIRECTIONS as f64);
    let circle = (0..DIRECTIONS).map(|nth| point + SURROUNDINGS * ground.em * way(nth));
    let color = |point: Point| ground.raster.color_at(point, ground.raster.paper).unwrap_or(ground.raster.paper);
    let colors: Vec<[u8; 3]> = circle
        .filter(|&it| counts(it) && ground.lines_under(around(it, CALM * ground.em)) < FAINTEST)
        .map(color)
        .collect();
    colors.iter().any(|&own| 2 * colors.iter().filter(|&&it| color_step(it, own) <= ONE_COLOR).count() >= DIRECTIONS)
}

/// Above and below it, as the names of stations stand on a crowded line.
pub(super) fn upright(site: &mut Site, may_turn: bool, room: &Room) -> Vec<Beside> {
    if !may_turn || site.sizes[site.forms.beside].height > 1.5 * room.em() {
        return Vec::new();
    }
    let (form, taste) = (site.add_upright_form(), &TASTE.convention);
    let at = |way: f64, gap: f64| {
        let centre = site.point + Vec2::new(0.0, way * (gap * room.em() + site.sizes[form].height / 2.0));
        let rect = Rect::from_center_size(centre, site.sizes[form]);
        Some(place(
            rect,
            form,
            site.point,
            TASTE.text.upright + taste.turned + taste.per_em_away * gap + room.price(rect)?,
        ))
    };
    let best = |way: f64| GAPS.into_iter().filter_map(|gap| at(way, gap)).min_by(|a, b| a.price.total_cmp(&b.price));
    [-1.0, 1.0].into_iter().filter_map(best).collect()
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
