//! Routes the outer leaders in a way that is valid at every angle and for every convex frame.
//!
//! Leaders that do not cross inside a rectangle leave each of its sides in some order. Labels in
//! that order, across a gutter, are reached by segments that cannot cross either.

use kurbo::{Line, Rect};

use super::draft::{Drafter, Drawn, Exit, Margin, Route, Seat};
use super::staircase;
use crate::layout::candidates::{Field, Ray};
use crate::layout::frame::Frame;
use crate::layout::geometry::{are_parallel, bounds, boxes_meet, direction, segments_cross, steepness};
use crate::layout::place::{Pin, Side};
use crate::layout::spread::{extent_on, least_gap};

/// Leaders flatter than this many degrees go on to a column even when they leave by the top or bottom.
const FLAT: f64 = 32.0;
/// The narrowest gutter where leaders are parallel, in ems.
const LEAST_GUTTER: f64 = 0.5;

/// Carries the rays on to a rectangle, and returns that with them.
pub(super) fn exits(field: &Field, rays: &[Option<Ray>]) -> (Rect, Vec<Option<Exit>>) {
    let core = field.core.union(field.rim.bounds());
    let chosen = || rays.iter().enumerate().filter_map(|(site, ray)| Some((site, ray.as_ref()?)));
    let flat = chosen().all(|(site, ray)| {
        let sideways = !matches!(field.scene.sites[site].pin, Some(Pin::Side(side)) if !side.is_column());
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
            lines.iter().zip(chosen()).all(|(line, (_, ray))| line.p1.distance(ray.line.p1) <= field.tolerance);
        if parallel || unchanged || !any_cross(lines, field.tolerance) {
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
pub(super) fn margins(drafter: &Drafter, core: Rect) -> ([Margin; 4], Vec<(usize, Drawn)>) {
    let mut margins = Side::ALL.map(|side| margin(drafter, side));
    // A column and a row that both run past a corner each get a gutter as wide as the other's overhang.
    let overhang = |margins: &[Margin; 4], side: Side, towards: Side| {
        let reach = |seat: &Seat| {
            let half = extent_on(drafter.field, seat.site, side) / 2.0;
            towards.out(side.point(seat.along, 0.0)) + half - towards.edge(core)
        };
        margins[side as usize].seats.iter().map(reach).fold(0.0, f64::max)
    };
    let mut stairs = Vec::new();
    // A fan is planned to fit its row, and is not undone here.
    for row in [Side::Top, Side::Bottom].into_iter().filter(|_| !drafter.field.scene.rules.fans()) {
        if staircase::is_needed(drafter, row, &margins[row as usize], core) {
            let past_columns = overhang(&margins, Side::Left, row).max(overhang(&margins, Side::Right, row));
            let base = row.edge(core) + past_columns + LEAST_GUTTER * drafter.field.scene.em;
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
    let scene = drafter.field.scene;
    let leaving = drafter
        .exits
        .iter()
        .enumerate()
        .filter_map(|(site, exit)| Some((site, exit.filter(|exit| exit.side == side)?)));
    let mut leaving: Vec<(usize, Exit)> = leaving.collect();
    // Rays that end at one point keep the order in which they came to it.
    let order = |ray: Line| {
        side.along(ray.p1)
            + drafter.field.tolerance
                * (side.along(ray.p0) - side.along(ray.p1)).atan2(side.out(ray.p1) - side.out(ray.p0))
    };
    leaving.sort_by(|a, b| order(a.1.ray).total_cmp(&order(b.1.ray)));
    let seat = |&(site, exit): &(usize, Exit)| {
        let along = side.along(exit.ray.p1);
        Seat { site, side, tip: exit.ray.p0, target: along, along, route: Route::Ray(1.0) }
    };
    let mut margin =
        Margin { seats: leaving.iter().map(seat).collect(), knee: 0.0, gutter: 0.0, gap: least_gap(side, scene.em) };
    drafter.respread(side, &mut margin);
    let shift = margin.seats.iter().map(|seat| (seat.along - seat.target).abs()).fold(0.0, f64::max);
    let mut gutter = (0.8 * shift).min(4.0 * scene.em + 0.4 * shift);
    if !scene.rules.fans() {
        // A label with room to itself stands where its ray, carried across the gutter, arrives.
        gutter += LEAST_GUTTER * scene.em;
        for (seat, (_, exit)) in margin.seats.iter_mut().zip(&leaving) {
            let (rise, run) = side.rise_and_run(exit.ray);
            if !exit.turns && run > 0.0 {
                seat.target += gutter * (rise / run).clamp(-1.0, 1.0);
            }
        }
        drafter.respread(side, &mut margin);
    }
    Margin { gutter, ..margin }
}
