//! Decides which margin each anchor's leader heads for under `--angle auto`.

use super::candidates::Field;
use super::place::{Pin, Side};
use super::spread::extent_on;

/// Anchors within this many ems of one height, and at least `ROW_STEP` ems apart, form a row.
const ROW_THICKNESS: f64 = 0.25;
const ROW_STEP: f64 = 0.5;
const SHORTEST_ROW: usize = 4;
/// Scattered points line up by chance; rows count only when they hold this share of the anchors.
const ROW_SHARE: f64 = 0.25;
/// What crowding one column costs, against the length of the leaders.
const CROWDING_WEIGHT: f64 = 0.3;

/// `expected` marks the anchors that are likely to need their leader.
pub(crate) fn sides(field: &Field, expected: &[bool]) -> Vec<Side> {
    let sites = &field.scene.sites;
    let pinned = |pin| if let Some(Pin::Side(side)) = pin { Some(side) } else { None };
    let mut sides: Vec<Option<Side>> = sites.iter().map(|site| pinned(site.pin)).collect();
    let middle = field.core.center();
    for row in rows(field) {
        let offset = sites[row[0]].point.y - middle.y;
        let central = offset.abs() < 0.1 * field.core.height();
        // A row in the middle uses both margins, in turns.
        let mut upward = central || offset < 0.0;
        for site in row {
            sides[site].get_or_insert(if upward { Side::Top } else { Side::Bottom });
            upward ^= central && expected[site];
        }
    }
    let mut rest: Vec<usize> = (0..sites.len()).filter(|&site| sides[site].is_none()).collect();
    rest.sort_by(|&a, &b| sites[a].point.x.total_cmp(&sites[b].point.x));
    let cut = cheapest_cut(field, &rest, expected);
    for (at, site) in rest.into_iter().enumerate() {
        sides[site] = Some(if at < cut { Side::Left } else { Side::Right });
    }
    sides.into_iter().flatten().collect()
}

/// How many of the anchors, sorted from left to right, go left.
fn cheapest_cut(field: &Field, sorted: &[usize], expected: &[bool]) -> usize {
    let (sites, middle) = (&field.scene.sites, field.core.center().x);
    let total = sorted.iter().filter(|&&site| expected[site]).count() as f64;
    let (mut cost, mut left, mut best) = (0.0, 0.0, (0.0, 0));
    for (at, &site) in sorted.iter().enumerate() {
        let detour = 2.0 * (sites[site].point.x - middle);
        if expected[site] {
            let pitch = extent_on(&sites[site], Side::Left);
            cost += detour + CROWDING_WEIGHT * pitch * 2.0 * (2.0 * left + 1.0 - total);
            left += 1.0;
        } else {
            cost += 1e-3 * detour;
        }
        if cost < best.0 {
            best = (cost, at + 1);
        }
    }
    best.1
}

/// The horizontal rows of anchors, each from left to right. A sideways leader cannot leave a row.
fn rows(field: &Field) -> Vec<Vec<usize>> {
    let (sites, em) = (&field.scene.sites, field.scene.em);
    let mut by_height: Vec<usize> = (0..sites.len()).collect();
    by_height.sort_by(|&a, &b| sites[a].point.y.total_cmp(&sites[b].point.y));
    let (mut rows, mut rest) = (Vec::new(), &by_height[..]);
    while let Some(&first) = rest.first() {
        let level = rest.partition_point(|&site| sites[site].point.y - sites[first].point.y <= ROW_THICKNESS * em);
        let mut row = rest[..level].to_vec();
        row.sort_by(|&a, &b| sites[a].point.x.total_cmp(&sites[b].point.x));
        let spaced = row.windows(2).all(|pair| sites[pair[1]].point.x - sites[pair[0]].point.x >= ROW_STEP * em);
        if level >= SHORTEST_ROW && spaced {
            rows.push(row);
            rest = &rest[level..];
        } else {
            rest = &rest[1..];
        }
    }
    let in_rows: usize = rows.iter().map(Vec::len).sum();
    if in_rows as f64 >= ROW_SHARE * sites.len() as f64 { rows } else { Vec::new() }
}
