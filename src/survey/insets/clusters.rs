//! Finds the clusters of anchors that are too dense to read.

use kurbo::{Point, Rect};

use super::label_area;
use crate::layout::{Bands, Site, around, bounds_of, median};

/// In ems. A cluster is too dense if the labels of the anchors within so far of one would cover so many square ems.
const REACH: f64 = 3.0;
const MOST_LABEL_AREA: f64 = 90.0;
/// A badge is small, and its leader is not.
const LEAST_LABEL_AREA: f64 = 5.0;
/// Its core is this share of the anchors within so far of where it is densest. The rest have room once that is gone, and
/// would leave little of the enlargement to the core.
const CORE: f64 = 0.8;
const OUTSKIRTS: f64 = 4.0;
/// It also takes in the anchors that are within so much of it.
const RIM: f64 = 0.4;
/// Around it, as a share of its size.
const BORDER: f64 = 0.08;
/// No enlargement parts anchors that are all within so much.
const ONE_SPOT: f64 = 0.02;
/// More anchors than this around one are no worse.
const MOST_COUNTED: usize = 200;

/// Their regions, which meet neither each other nor the `zooms`.
pub(super) fn find(sites: &[Site], counts: impl Fn(usize) -> bool, zooms: &[Rect], page: Rect, em: f64) -> Vec<Rect> {
    let index = Bands::of(page, sites.iter().map(|site| around(site.point, 0.0)));
    let near = |point: Point, ems: f64| {
        index.near(around(point, ems * em)).filter(move |&site| sites[site].point.distance(point) <= ems * em)
    };
    let crowd = |site: usize| {
        near(sites[site].point, REACH)
            .take(MOST_COUNTED)
            .map(|it| label_area(&sites[it]).max(LEAST_LABEL_AREA * em * em))
            .sum()
    };
    let mut seeds: Vec<(f64, usize)> = (0..sites.len()).map(|site| (crowd(site), site)).collect();
    seeds.retain(|&(area, site)| area > MOST_LABEL_AREA * em * em && counts(site));
    seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut is_seen, mut regions) = (vec![false; sites.len()], zooms.to_vec());
    for (_, seed) in seeds {
        let middle = sites[seed].point;
        if is_seen[seed] || regions.iter().any(|region| region.inset(REACH * em).contains(middle)) {
            continue;
        }
        let mut members: Vec<usize> = near(middle, OUTSKIRTS).collect();
        members.iter().for_each(|&site| is_seen[site] = true);
        let middle = median(members.iter().map(|&site| sites[site].point));
        members.sort_by(|&a, &b| sites[a].point.distance(middle).total_cmp(&sites[b].point.distance(middle)));
        members.truncate((CORE * members.len() as f64).ceil() as usize);
        let core = bounds_of(members.iter().map(|&site| sites[site].point)).unwrap_or_default();
        // One that is just outside would have the frame between it and half of its places.
        let rim = core.inset(RIM * em);
        let bounds = bounds_of(index.near(rim).map(|site| sites[site].point).filter(|&point| rim.contains(point)))
            .unwrap_or(core);
        // A thin region would leave its labels no room.
        let side = bounds.size().max_side();
        let least = Rect::from_center_size(bounds.center(), (side / 2.0, side / 2.0));
        let region = bounds.union(least).inset(BORDER * side).intersect(page);
        if side > ONE_SPOT * em && regions.iter().all(|other| !other.overlaps(region)) {
            regions.push(region);
        }
    }
    regions.split_off(zooms.len())
}
