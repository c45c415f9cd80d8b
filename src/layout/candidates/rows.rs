//! Finds rows of anchors, such as the pins of a board, which read best with their labels in a row too.

use crate::layout::model::Instance;

/// Anchors within this many ems of one height, and at least `ROW_STEP` ems apart, form a row.
const ROW_THICKNESS: f64 = 0.25;
const ROW_STEP: f64 = 0.5;
const SHORTEST_ROW: usize = 4;
/// Scattered points line up by chance; rows count only when they hold this share of the anchors.
const ROW_SHARE: f64 = 0.25;
/// More rows than this are a grid, or a crowd, whose labels fit columns better.
const MOST_ROWS: usize = 4;

/// The horizontal rows of anchors, each from left to right. A sideways leader cannot leave a row.
pub(crate) fn rows(instance: &Instance) -> Vec<Vec<usize>> {
    let (sites, em) = (&instance.sites, instance.em);
    let mut by_height: Vec<usize> = (0..sites.len()).collect();
    by_height.sort_by(|&a, &b| sites[a].point.y.total_cmp(&sites[b].point.y));
    let (mut rows, mut rest) = (Vec::new(), &by_height[..]);
    while let Some(&first) = rest.first() {
        let level = rest.partition_point(|&site| sites[site].point.y - sites[first].point.y <= ROW_THICKNESS * em);
        let (mut row, x): (Vec<usize>, _) = ((0..level).collect(), |at: usize| sites[rest[at]].point.x);
        row.sort_by(|&a, &b| x(a).total_cmp(&x(b)));
        // Two that are too close spoil every level that starts no later than both.
        let close = row.windows(2).filter(|pair| x(pair[1]) - x(pair[0]) < ROW_STEP * em);
        let spoiled = close.map(|pair| pair[0].min(pair[1])).max();
        if level >= SHORTEST_ROW && spoiled.is_none() {
            rows.push(row.iter().map(|&at| rest[at]).collect());
            rest = &rest[level..];
        } else {
            rest = &rest[spoiled.unwrap_or(0) + 1..];
        }
    }
    let in_rows: usize = rows.iter().map(Vec::len).sum();
    if rows.len() <= MOST_ROWS && in_rows as f64 >= ROW_SHARE * sites.len() as f64 { rows } else { Vec::new() }
}
