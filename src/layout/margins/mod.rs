//! The paper's routing: carries the solver's leaders on to straight margins, in a way that is always valid.

mod draft;
mod route;
mod spread;
mod staircase;

pub(crate) use draft::{Drafter, Margin, MarginLabel, Route};
pub(crate) use spread::{extent_of, least_gap, spread};

use kurbo::Rect;

use super::candidates::{Candidate, CandidateSpace, Ray, Shape};
use super::choice::Chosen;
use super::geometry::{boxes_overlap, segment_enters, segments_cross};
use super::model::{Placement, Site, Way};

/// A whole labeling, and how its margins came about.
pub(crate) struct Routed<'a> {
    /// Each anchor's candidate.
    pub taken: Vec<Candidate>,
    pub labels: Vec<Placement>,
    pub drafter: Drafter<'a>,
    /// In the order of `Side::ALL`.
    pub margins: [Margin; 4],
    /// What the margins stand around.
    core: Rect,
}

impl Routed<'_> {
    /// Closes up the margins, for only those of their labels that `stay`.
    pub fn close_up(&mut self, stays: impl Fn(usize, &Placement) -> bool) {
        for (site, exit) in self.drafter.exits.iter_mut().enumerate() {
            *exit = exit.filter(|_| stays(site, &self.labels[site]));
        }
        self.margins = route::margins(&self.drafter, self.core).0;
    }
}

pub(crate) fn route<'a>(space: &'a CandidateSpace, chosen: &Chosen) -> Routed<'a> {
    let sites = &space.instance.sites;
    let taken: Vec<Candidate> = (0..sites.len())
        .map(|site| chosen.candidate(site).copied().unwrap_or_else(|| least_bad(space, chosen, site)))
        .collect();
    let rays: Vec<Option<Ray>> = taken.iter().map(|candidate| candidate.ray().copied()).collect();
    let (core, exits) = route::exits(space, &rays);
    let drafter = Drafter { space, exits };
    let (margins, stairs) = route::margins(&drafter, core);

    let unled = |(site, taken): (&Site, &Candidate)| {
        taken.spot().map_or(Placement::omitted(site.point), |spot| spot.placement(site.point))
    };
    let mut labels: Vec<Placement> = sites.iter().zip(&taken).map(unled).collect();
    stairs.into_iter().for_each(|(site, step)| labels[site] = drafter.up_to_text(site, step));
    for margin in &margins {
        margin.labels.iter().for_each(|label| labels[label.site] = drafter.draw(label, margin));
    }
    Routed { taken, labels, drafter, margins, core }
}

/// For an anchor that was left out of the model: what it asked for that runs into the fewest other labels.
fn least_bad(space: &CandidateSpace, chosen: &Chosen, site: usize) -> Candidate {
    let offer = &chosen.offers[site];
    let ways = offer.open.iter().map(Candidate::way).chain(offer.barred.iter().map(|barred| barred.0));
    let rays = ways.filter_map(|way| if let Way::Leader(angle) = way { Some(angle) } else { None });
    let mut shapes: Vec<Shape> = rays.map(|angle| Shape::Ray(space.ray(site, angle))).collect();
    if shapes.is_empty() {
        shapes.extend(space.shapes(site, true).into_iter().map(Shape::Spot));
    }
    let meets = |a: Shape, b: Shape| match (a, b) {
        (Shape::Spot(a), Shape::Spot(b)) => boxes_overlap(a.rect, b.rect, space.tolerance),
        (Shape::Ray(a), Shape::Ray(b)) => segments_cross(a.line, b.line, space.tolerance),
        (Shape::Ray(ray), Shape::Spot(spot)) | (Shape::Spot(spot), Shape::Ray(ray)) => {
            segment_enters(ray.line, spot.rect, space.tolerance)
        }
        (Shape::Omitted, _) | (_, Shape::Omitted) => false,
    };
    let others = || (0..chosen.offers.len()).filter_map(|other| chosen.candidate(other));
    let least = shapes.into_iter().min_by_key(|&shape| others().filter(|other| meets(shape, other.shape)).count());
    Candidate { shape: least.unwrap_or_else(|| Shape::Ray(space.ray(site, 0.0))), cost: 0.0 }
}
