//! Routes the outer leaders in a way that is valid at every angle and for every convex frame.
//!
//! Leaders that do not cross inside a rectangle leave each of its sides in some order. Labels in
//! that order, across a gutter, are reached by segments that cannot cross either.

use kurbo::{Line, Rect};

use super::draft::{Drafter, Exit, Margin, MarginLabel, Route};
use super::spread::{extent_on, least_gap};
use super::staircase;
use crate::layout::candidates::{CandidateSpace, Ray};
use crate::layout::geometry::{Frame, are_parallel, bounds, boxes_meet, direction, segments_cross, steepness};
use crate::layout::model::{Pin, Placement, Side};

/// Leaders flatter than this many degrees go on to a column even when they leave by the top or bottom.
const FLAT: f64 = 32.0;
/// The narrowest gutter where leaders are parallel, in ems.
const LEAST_GUTTER: f64 = 0.5;

/// Carries the rays on to a rectangle, and returns that with them.
pub(super) fn exits(space: &CandidateSpace, rays: &[Option<Ray>]) -> (Rect, Vec<Option<Exit>>) {
    let core = space.core.union(space.rim.bounds());
    let chosen = || rays.iter().enumerate().filter_map(|(site, ray)| Some((site, ray.as_ref()?)));
    let flat = chosen().all(|(site, ray)| {
        let sideways = !matches!(space.instance.sites[site].pin, Some(Pin::Side(side)) if !side.is_column());
        sideways && steepness(ray.angle) <= FLAT
    });
    let tall = (flat && chosen().any(|(_, ray)| !ray.side.is_column())).then(|| core.inflate(0.0, core.width()));
    let parallel = chosen().zip(chosen().skip(1)).all(|(a, b)| are_parallel(a.1.angle, b.1.angle));
    for rect in tall.into_iter().chain([core]) {
        let frame = Frame::from_rect(rect);
        let extended = |ray: &Ray| {
            let (line, normal) = frame.exit(ray.line.p0, direction(ray.angle));
            Exit { ray: line, side: Side::facing(normal), turns: false }
        };
        let exits: Vec<Option<Exit>> = rays.iter().map(|ray| ray.as_ref().map(extended)).collect();
        let lines: Vec<Line> = exits.iter().flatten().map(|exit| exit.ray).collect();
        let unchanged =
            lines.iter().zip(chosen()).all(|(line, (_, ray))| line.p1.distance(ray.line.p1) <= space.tolerance);
        if parallel || unchanged || !any_cross(lines, space.tolerance) {
            return (rect, exits);
        }
    }
    (core, rays.iter().map(|ray| ray.map(|ray| Exit { ray: ray.line, side: ray.side, turns: true })).collect())
}

fn any_cross(mut lines: Vec<Line>, tolerance: f64) -> bool {
    lines.sort_by(|a, b| bounds(*a).y0.total_cmp(&bounds(*b).y0));
    lines.iter().enumerate().any(|(at, &line)| {
        let mut level = lines[at + 1..].iter().take_while(|other| bounds(**other).y0 <= bounds(line).y1);
        level.any(|&other| boxes_meet(bounds(line), bounds(other)) && segments_cross(line, other, tolerance))
    })
}

/// The margins, and the labels that stand in staircases instead.
pub(super) fn margins(drafter: &Drafter, core: Rect) -> ([Margin; 4], Vec<(usize, Placement)>) {
    let mut margins = Side::ALL.map(|side| margin(drafter, side));
    // A column and a row that both run past a corner each get a gutter as wide as the other's overhang.
    let overhang = |margins: &[Margin; 4], side: Side, towards: Side| {
        let reach = |label: &MarginLabel| {
            let half = extent_on(drafter.space, label.site, side) / 2.0;
            towards.out(side.point(label.along, 0.0)) + half - towards.edge(core)
        };
        margins[side as usize].labels.iter().map(reach).fold(0.0, f64::max)
    };
    let mut stairs = Vec::new();
    // Leaders that are free leave an overfull row in the search, and a straight margin is no staircase.
    for row in [Side::Top, Side::Bottom] {
        if !drafter.space.instance.mode.is_free() && staircase::is_needed(drafter, row, &margins[row as usize], core) {
            let past_columns = overhang(&margins, Side::Left, row).max(overhang(&margins, Side::Right, row));
            let base = row.edge(core) + past_columns + LEAST_GUTTER * drafter.space.instance.em;
            stairs.extend(staircase::staircase(
                drafter,
                row,
                &std::mem::take(&mut margins[row as usize]),
                row.edge(core),
                base,
            ));
        }
    }
    for column in [Side::Left, Side::Right] {
        for row in [Side::Top, Side::Bottom] {
            let (past_row, past_column) = (overhang(&margins, column, row), overhang(&margins, row, column));
            if past_row > 0.0 && past_column > 0.0 {
                margins[row as usize].gutter = margins[row as usize].gutter.max(past_row);
                margins[column as usize].gutter = margins[column as usize].gutter.max(past_column);
            }
        }
    }
    for (margin, side) in margins.iter_mut().zip(Side::ALL) {
        margin.knee = side.edge(core) + margin.gutter;
    }
    (margins, stairs)
}

fn margin(drafter: &Drafter, side: Side) -> Margin {
    let instance = drafter.space.instance;
    let leaving = drafter
        .exits
        .iter()
        .enumerate()
        .filter_map(|(site, exit)| Some((site, exit.filter(|exit| exit.side == side)?)));
    let mut leaving: Vec<(usize, Exit)> = leaving.collect();
    // Rays that end at one point keep the order in which they came to it.
    let order = |ray: Line| {
        side.along(ray.p1)
            + drafter.space.tolerance
                * (side.along(ray.p0) - side.along(ray.p1)).atan2(side.out(ray.p1) - side.out(ray.p0))
    };
    leaving.sort_by(|a, b| order(a.1.ray).total_cmp(&order(b.1.ray)));
    let label = |&(site, exit): &(usize, Exit)| {
        let along = side.along(exit.ray.p1);
        MarginLabel { site, side, tip: exit.ray.p0, target: along, along, route: Route::Ray(1.0) }
    };
    let mut margin = Margin {
        labels: leaving.iter().map(label).collect(),
        knee: 0.0,
        gutter: 0.0,
        gap: least_gap(side, instance.em),
    };
    drafter.respread(side, &mut margin);
    let shift = margin.labels.iter().map(|label| (label.along - label.target).abs()).fold(0.0, f64::max);
    let gutter = (0.8 * shift).min(4.0 * instance.em + 0.4 * shift) + LEAST_GUTTER * instance.em;
    // A label with room to itself stands where its ray, carried across the gutter, arrives.
    for (label, (_, exit)) in margin.labels.iter_mut().zip(&leaving) {
        let (rise, run) = side.rise_and_run(exit.ray);
        if !exit.turns && run > 0.0 {
            label.target += gutter * (rise / run).clamp(-1.0, 1.0);
        }
    }
    drafter.respread(side, &mut margin);
    Margin { gutter, ..margin }
}
