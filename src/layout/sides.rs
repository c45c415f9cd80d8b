//! Decides which margin each anchor's leader heads for under `--angle auto`.

use kurbo::Point;

use super::candidates::Field;
use super::place::{Pin, Side};
use super::spread::extent_on;

/// What crowding one column costs, against the length of the leaders.
const CROWDING_WEIGHT: f64 = 0.3;

/// `expected` marks the anchors that are likely to need their leader.
pub(crate) fn sides(field: &Field, expected: &[bool]) -> Vec<Side> {
    let sites = &field.scene.sites;
    let pinned = |pin| if let Some(Pin::Side(side)) = pin { Some(side) } else { None };
    let mut sides: Vec<Option<Side>> = sites.iter().map(|site| pinned(site.pin)).collect();
    let middle = field.core.center();
    for row in &field.rows {
        let offset = sites[row[0]].point.y - middle.y;
        let central = offset.abs() < 0.1 * field.core.height();
        // A row in the middle uses both margins, in turns.
        let mut upward = central || offset < 0.0;
        for &site in row {
            sides[site].get_or_insert(if upward { Side::Top } else { Side::Bottom });
            upward ^= central && expected[site];
        }
    }
    let mut rest: Vec<usize> = (0..sites.len()).filter(|&site| sides[site].is_none()).collect();
    rest.sort_by(|&a, &b| sites[a].point.x.total_cmp(&sites[b].point.x));
    let cut = cheapest_cut(field, &rest, expected);
    let upright: Vec<(Point, Side)> = (0..sites.len())
        .filter_map(|site| Some((sites[site].point, sides[site].filter(|side| !side.is_column())?)))
        .collect();
    for (at, site) in rest.into_iter().enumerate() {
        let point = sites[site].point;
        // A leader to the top or bottom is a wall for the anchors that it passes.
        let wall = |way: Side| {
            upright
                .iter()
                .find(|(start, side)| side.out(point) > side.out(*start) && way.out(*start) > way.out(point))
                .map(|wall| wall.1)
        };
        let [near, far] = if at < cut { [Side::Left, Side::Right] } else { [Side::Right, Side::Left] };
        sides[site] = Some(wall(near).map_or(near, |up| if wall(far).is_none() { far } else { up }));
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
            let pitch = extent_on(field, site, Side::Left);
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
