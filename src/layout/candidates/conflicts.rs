//! Finds every pair of candidates that cannot both be chosen.

use std::ops::Range;

use kurbo::Rect;

use super::{Candidate, CandidateSpace, Offer, Ray, Spot};
use crate::layout::geometry::{Footprint, Grid, are_parallel, bounds, boxes_meet, segments_cross};
use crate::layout::solver::{Graph, Mask};

/// More conflicts than this would take over half a gigabyte.
const MOST_CROSSINGS: usize = 16_000_000;

/// Leaders in crossing directions conflict in numbers that grow with the square of the anchors.
#[derive(Debug)]
pub(crate) struct TooManyCrossings;

pub(crate) fn conflicts(space: &CandidateSpace, offers: &[Offer]) -> Result<Graph, TooManyCrossings> {
    let mut graph = Graph::new(offers.iter().map(|offer| offer.open.len()));
    box_conflicts(space, offers, &mut graph);
    crossings(space, offers, &mut graph)?;
    graph.seal();
    Ok(graph)
}

/// The conflicts among the boxes alone, with one more candidate per anchor left free for a leader.
pub(crate) fn box_graph(space: &CandidateSpace, boxes: &[Offer]) -> Graph {
    let mut graph = Graph::new(boxes.iter().map(|offer| offer.open.len() + 1));
    box_conflicts(space, boxes, &mut graph);
    graph.seal();
    graph
}

fn rays(offer: &Offer) -> impl Iterator<Item = (usize, &Ray)> {
    offer.open.iter().enumerate().filter_map(|(slot, candidate)| Some((slot, candidate.ray()?)))
}

/// One anchor's boxes, which come first among its candidates.
struct Boxes {
    site: usize,
    /// Around them all, with their clearance.
    reach: Rect,
    against_boxes: Range<usize>,
    against_lines: Range<usize>,
}

/// Boxes against boxes, and leaders against boxes.
fn box_conflicts(space: &CandidateSpace, offers: &[Offer], graph: &mut Graph) {
    // Laid out and visited from top to bottom, what is near in the figure is near in memory.
    let mut order: Vec<usize> = (0..offers.len()).collect();
    order.sort_by(|&a, &b| space.instance.sites[a].point.y.total_cmp(&space.instance.sites[b].point.y));
    let (mut rects, mut all, mut grid) = (Vec::new(), Vec::new(), Grid::new(space.core, offers.len()));
    for &site in &order {
        let spots = || offers[site].open.iter().map_while(Candidate::spot);
        let start = rects.len();
        rects.extend(spots().map(Spot::against_boxes).chain(spots().map(Spot::against_lines)));
        if let Some(reach) = rects[start..].iter().copied().reduce(|a, b| a.union(b)) {
            let middle = usize::midpoint(start, rects.len());
            grid.insert_box(reach, all.len());
            all.push(Boxes { site, reach, against_boxes: start..middle, against_lines: middle..rects.len() });
        }
    }
    let sites = &space.instance.sites;
    let shape = |site: usize, slot: usize, rect: Rect| {
        let anchor = &sites[site];
        let tilt = if anchor.tilts.is_empty() {
            None
        } else {
            offers[site].open[slot].spot().and_then(|it| anchor.tilt(it.form))
        };
        Footprint::new(rect, tilt)
    };
    let mask = |site: usize, range: &Range<usize>, hit: &dyn Fn(Footprint) -> bool| {
        let boxes = rects[range.clone()].iter().enumerate().rev();
        boxes.fold(0, |mask, (slot, &rect)| mask << 1 | Mask::from(hit(shape(site, slot, rect))))
    };
    let (mut seen_in, mut query) = (vec![0_usize; all.len()], 0);
    for (at, own) in all.iter().enumerate() {
        query += 1;
        for other in grid
            .near_box(own.reach)
            .filter(|&other| other > at && std::mem::replace(&mut seen_in[other], query) != query)
        {
            let other = &all[other];
            for (slot, &rect) in
                rects[own.against_boxes.clone()].iter().enumerate().filter(|own| boxes_meet(*own.1, other.reach))
            {
                let ours = shape(own.site, slot, rect);
                let hit = mask(other.site, &other.against_boxes, &|theirs| ours.overlaps(&theirs, space.tolerance));
                graph.forbid(own.site, slot, other.site, hit);
            }
        }
    }
    for (site, (slot, ray)) in order.iter().flat_map(|&site| rays(&offers[site]).map(move |ray| (site, ray))) {
        query += 1;
        let (along, extent) = (ray.line.p1 - ray.line.p0, bounds(ray.line));
        // A box that the ray's line passes by, as most are, needs no division to tell.
        let is_near = |rect: Rect| {
            boxes_meet(extent, rect)
                && 2.0 * along.cross(rect.center() - ray.line.p0).abs()
                    <= along.x.abs() * rect.height() + along.y.abs() * rect.width()
        };
        for other in
            grid.near_segment(ray.line, 0.0).filter(|&other| std::mem::replace(&mut seen_in[other], query) != query)
        {
            let other = &all[other];
            if other.site != site && is_near(other.reach) {
                graph.forbid(
                    site,
                    slot,
                    other.site,
                    mask(other.site, &other.against_lines, &|theirs| {
                        is_near(theirs.bounds) && theirs.is_entered_by(ray.line, space.tolerance)
                    }),
                );
            }
        }
    }
}

/// Leaders against leaders, by a sweep from top to bottom.
fn crossings(space: &CandidateSpace, offers: &[Offer], graph: &mut Graph) -> Result<(), TooManyCrossings> {
    let mut all: Vec<(Rect, usize, usize, &Ray)> = offers
        .iter()
        .enumerate()
        .flat_map(|(site, offer)| rays(offer).map(move |(slot, ray)| (bounds(ray.line), site, slot, ray)))
        .collect();
    if all.windows(2).all(|pair| are_parallel(pair[0].3.angle, pair[1].3.angle)) {
        return Ok(());
    }
    all.sort_by(|a, b| a.0.y0.total_cmp(&b.0.y0));
    let mut count = 0;
    for (at, &(rect, a, slot, ray)) in all.iter().enumerate() {
        for &(other_rect, b, other_slot, other) in all[at + 1..].iter().take_while(|other| other.0.y0 <= rect.y1) {
            if a != b && boxes_meet(rect, other_rect) && segments_cross(ray.line, other.line, space.tolerance) {
                graph.forbid(a, slot, b, 1 << other_slot);
                count += 1;
            }
        }
        if count > MOST_CROSSINGS {
            return Err(TooManyCrossings);
        }
    }
    Ok(())
}
