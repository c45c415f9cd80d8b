//! Finds every pair of candidates that cannot both be chosen.

use kurbo::Rect;

use super::candidates::{Field, Offer, Ray, Spot};
use super::geometry::{bounds, boxes_meet, boxes_overlap, segment_enters, segments_cross};
use super::grid::Grid;
use super::solver::Graph;

/// More conflicts than this would take over half a gigabyte.
const MOST_CROSSINGS: usize = 16_000_000;

/// Leaders in crossing directions conflict in numbers that grow with the square of the anchors.
#[derive(Debug)]
pub(crate) struct TooManyCrossings;

pub(crate) fn conflicts(field: &Field, offers: &[Offer]) -> Result<Graph, TooManyCrossings> {
    let mut graph = Graph::new(offers.iter().map(|offer| offer.open.len()));
    box_conflicts(field, offers, &mut graph);
    crossings(field, offers, &mut graph)?;
    graph.seal();
    Ok(graph)
}

/// The conflicts among the boxes alone, with one more candidate per anchor left free for a leader.
pub(crate) fn box_graph(field: &Field) -> Graph {
    let mut graph = Graph::new(field.spots.iter().map(|offer| offer.open.len() + 1));
    box_conflicts(field, &field.spots, &mut graph);
    graph.seal();
    graph
}

fn spots(offer: &Offer) -> impl Iterator<Item = (usize, &Spot)> {
    offer.open.iter().enumerate().filter_map(|(slot, candidate)| Some((slot, candidate.spot()?)))
}

fn rays(offer: &Offer) -> impl Iterator<Item = (usize, &Ray)> {
    offer.open.iter().enumerate().filter_map(|(slot, candidate)| Some((slot, candidate.ray()?)))
}

/// Boxes against boxes, and leaders against boxes.
fn box_conflicts(field: &Field, offers: &[Offer], graph: &mut Graph) {
    let reach_of = |spot: &Spot| spot.against_boxes().union(spot.against_lines());
    let reaches: Vec<Option<Rect>> =
        offers.iter().map(|offer| spots(offer).map(|(_, spot)| reach_of(spot)).reduce(|a, b| a.union(b))).collect();
    let mut grid = Grid::new(field.core, offers.len());
    for (site, reach) in reaches.iter().enumerate() {
        reach.iter().for_each(|&reach| grid.insert_box(reach, site));
    }
    let mut seen_in = vec![0_usize; offers.len()];
    let mut query = 0;
    for (a, offer) in offers.iter().enumerate() {
        if let Some(reach) = reaches[a] {
            query += 1;
            for b in grid.near_box(reach).filter(|&b| b > a) {
                if std::mem::replace(&mut seen_in[b], query) == query {
                    continue;
                }
                for (slot, spot) in
                    spots(offer).filter(|own| reaches[b].is_some_and(|far| boxes_meet(far, reach_of(own.1))))
                {
                    let own = spot.against_boxes();
                    let hit =
                        spots(&offers[b]).filter(|other| boxes_overlap(own, other.1.against_boxes(), field.tolerance));
                    graph.forbid(a, slot, b, hit.fold(0, |mask, (slot, _)| mask | 1 << slot));
                }
            }
        }
        for (slot, ray) in rays(offer) {
            query += 1;
            for b in grid.near_segment(ray.line, 0.0).filter(|&b| b != a) {
                let fresh = std::mem::replace(&mut seen_in[b], query) != query;
                if fresh && reaches[b].is_some_and(|reach| segment_enters(ray.line, reach, 0.0)) {
                    let hit = spots(&offers[b])
                        .filter(|other| segment_enters(ray.line, other.1.against_lines(), field.tolerance));
                    graph.forbid(a, slot, b, hit.fold(0, |mask, (slot, _)| mask | 1 << slot));
                }
            }
        }
    }
}

/// Leaders against leaders, by a sweep from top to bottom.
fn crossings(field: &Field, offers: &[Offer], graph: &mut Graph) -> Result<(), TooManyCrossings> {
    let mut all: Vec<(Rect, usize, usize, &Ray)> = offers
        .iter()
        .enumerate()
        .flat_map(|(site, offer)| rays(offer).map(move |(slot, ray)| (bounds(ray.line), site, slot, ray)))
        .collect();
    if all.windows(2).all(|pair| (pair[0].3.angle - pair[1].3.angle) % 180.0 == 0.0) {
        return Ok(());
    }
    all.sort_by(|a, b| a.0.y0.total_cmp(&b.0.y0));
    let mut count = 0;
    for (at, &(rect, a, slot, ray)) in all.iter().enumerate() {
        for &(other_rect, b, other_slot, other) in all[at + 1..].iter().take_while(|other| other.0.y0 <= rect.y1) {
            if a != b && boxes_meet(rect, other_rect) && segments_cross(ray.line, other.line, field.tolerance) {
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
