//! Turns the solver's choice into a picture: routes the outer leaders, then improves the looks.

mod cost;
mod draft;
mod refine;
mod route;
mod staircase;
mod trial;

use super::candidates::{Candidate, Field, Ray, Shape, Way};
use super::choose::Chosen;
use super::geometry::{angle_of, boxes_overlap, segment_enters, segments_cross, turn_between};
use super::labeling::{Home, Placed};

use draft::{Drafter, Drawn};
use trial::Picture;

/// The search looks at all pairs of labels, and gains nothing where margins are this full.
const MOST_FOR_REFINING: usize = 1500;

pub(crate) fn finish(field: &Field, chosen: &Chosen) -> Vec<Placed> {
    let scene = field.scene;
    let taken: Vec<Candidate> = (0..scene.sites.len())
        .map(|site| chosen.candidate(site).copied().unwrap_or_else(|| least_bad(field, chosen, site)))
        .collect();
    let rays: Vec<Option<Ray>> = taken.iter().map(|candidate| candidate.ray().copied()).collect();
    let (core, exits) = route::exits(field, &rays);

    let drafter = Drafter { field, exits };
    let (margins, stairs) = route::margins(&drafter, core);

    let inside = taken
        .iter()
        .enumerate()
        .map(|(site, candidate)| candidate.spot().map(|&spot| Drawn::inside(scene, site, spot)));
    let mut drawn: Vec<Option<Drawn>> = inside.collect();
    stairs.into_iter().for_each(|(site, step)| drawn[site] = Some(step));
    for margin in &margins {
        margin.seats.iter().for_each(|seat| drawn[seat.site] = Some(drafter.draw(seat, margin)));
    }
    let mut drawn: Vec<Drawn> = drawn.into_iter().flatten().collect();
    if !scene.rules.strict && drawn.len() <= MOST_FOR_REFINING {
        let costs = taken.iter().map(|candidate| candidate.cost).collect();
        let mut picture = Picture::new(&drafter, &chosen.offers, margins, drawn, costs);
        refine::refine(&mut picture);
        drawn = picture.drawn;
    }

    let placed = |(site, drawn): (usize, Drawn)| {
        let home = match drawn.spot {
            Some(spot) => Home::Inside(spot.position),
            None => {
                let leaves = angle_of(drawn.leader()[1] - drawn.anchor);
                let asked = rays[site]
                    .map(|ray| ray.angle)
                    .filter(|&angle| scene.rules.strict || turn_between(angle, leaves) < 1e-6);
                Home::Margin(drawn.side, asked.unwrap_or(leaves))
            }
        };
        Placed { point: drawn.anchor, rect: drawn.rect, form: drawn.form, home, leader: drawn.leader().to_vec() }
    };
    drawn.into_iter().enumerate().map(placed).collect()
}

/// For an anchor that `--force` left out: what it asked for that runs into the fewest other labels.
fn least_bad(field: &Field, chosen: &Chosen, site: usize) -> Candidate {
    let offer = &chosen.offers[site];
    let ways = offer.open.iter().map(Candidate::way).chain(offer.barred.iter().map(|barred| barred.0));
    let rays = ways.filter_map(|way| if let Way::Leader(angle) = way { Some(angle) } else { None });
    let mut shapes: Vec<Shape> = rays.map(|angle| Shape::Ray(field.ray(site, angle))).collect();
    if shapes.is_empty() {
        shapes.extend(field.shapes(site, true).into_iter().map(Shape::Spot));
    }
    let meets = |a: Shape, b: Shape| match (a, b) {
        (Shape::Spot(a), Shape::Spot(b)) => boxes_overlap(a.rect, b.rect, field.tolerance),
        (Shape::Ray(a), Shape::Ray(b)) => segments_cross(a.line, b.line, field.tolerance),
        (Shape::Ray(ray), Shape::Spot(spot)) | (Shape::Spot(spot), Shape::Ray(ray)) => {
            segment_enters(ray.line, spot.rect, field.tolerance)
        }
    };
    let others = || (0..chosen.offers.len()).filter_map(|other| chosen.candidate(other));
    let least = shapes.into_iter().min_by_key(|&shape| others().filter(|other| meets(shape, other.shape)).count());
    Candidate { shape: least.unwrap_or_else(|| Shape::Ray(field.ray(site, 0.0))), cost: 0.0 }
}
