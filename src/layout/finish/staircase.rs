//! The paper's staircase, for a row with more labels than fit side by side.
//!
//! Each leader leaves square to the margin, and its label stands beside its end, facing away from
//! the middle. A label goes one step further out than every leader that it would otherwise cover.

use kurbo::Rect;

use super::draft::{Drafter, Drawn, Margin};
use crate::layout::place::Side;
use crate::layout::spread::{extent_on, least_gap};

/// A row that would be this many times as long as its side of the figure becomes a staircase.
const LONGEST_ROW: f64 = 1.3;
/// In ems.
const SHOULDER: f64 = 0.5;
const TEXT_GAP: f64 = 0.3;

pub(super) fn is_needed(drafter: &Drafter, side: Side, margin: &Margin, core: Rect) -> bool {
    let field = drafter.field;
    let length: f64 = margin.seats.iter().map(|seat| extent_on(field, seat.site, side) + margin.gap).sum();
    !side.is_column() && length > LONGEST_ROW * core.width().max(field.scene.page.width())
}

/// The margin's labels, from `base` outward. `edge` is where their rays end.
pub(super) fn staircase(drafter: &Drafter, side: Side, margin: &Margin, edge: f64, base: f64) -> Vec<(usize, Drawn)> {
    let (scene, em) = (drafter.field.scene, drafter.field.scene.em);
    let exits: Vec<_> =
        margin.seats.iter().filter_map(|seat| Some((seat.site, drafter.exits[seat.site]?.ray))).collect();
    let (left, right) = exits.split_at(exits.len() / 2);
    let mut drawn = Vec::new();
    for (half, facing) in [(left.iter().collect::<Vec<_>>(), -1.0), (right.iter().rev().collect(), 1.0)] {
        // Each step's place along the margin, and how far out its label reaches.
        let mut steps: Vec<(f64, f64)> = Vec::new();
        for &(site, ray) in half {
            let form = scene.sites[site].forms.column;
            let (size, along) = (scene.sites[site].sizes[form], side.along(ray.p1));
            let reach = size.width + (SHOULDER + 2.0 * TEXT_GAP) * em;
            let covered = steps.iter().rev().take_while(|step| (step.0 - along).abs() <= reach);
            let out = covered.map(|step| step.1).fold(base, f64::max) + least_gap(Side::Left, em) + size.height / 2.0;
            steps.push((along, out + size.height / 2.0));
            let end = along + facing * SHOULDER * em;
            let rect = Rect::from_center_size(side.point(end + facing * (TEXT_GAP * em + size.width / 2.0), out), size);
            let leader = [ray.p1, side.point(along, edge), side.point(along, out), side.point(end, out)];
            drawn.push((site, Drawn::led(scene, ray.p0, leader, (side, form), rect)));
        }
    }
    drawn
}
