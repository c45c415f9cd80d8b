//! The paper's staircase, for a row with more labels than fit side by side.
//!
//! Each leader leaves square to the margin, and its label stands beside its end, facing away from
//! the middle. A label goes one step further out than every leader that it would otherwise cover.

use kurbo::Rect;

use super::draft::{Drafter, Margin};
use super::spread::{extent_on, least_gap};
use crate::layout::model::{Home, Placement, Side};

/// A row that would be this many times as long as its side of the figure becomes a staircase.
const LONGEST_ROW: f64 = 1.3;
/// In ems.
const SHOULDER: f64 = 0.5;
const TEXT_GAP: f64 = 0.3;

pub(super) fn is_needed(drafter: &Drafter, side: Side, margin: &Margin, core: Rect) -> bool {
    let space = drafter.space;
    let length: f64 = margin.labels.iter().map(|label| extent_on(space, label.site, side) + margin.gap).sum();
    !side.is_column() && length > LONGEST_ROW * core.width().max(space.instance.page.width())
}

/// The margin's labels, from `base` outward. `edge` is where their rays end.
pub(super) fn staircase(
    drafter: &Drafter,
    side: Side,
    margin: &Margin,
    edge: f64,
    base: f64,
) -> Vec<(usize, Placement)> {
    let (instance, em) = (drafter.space.instance, drafter.space.instance.em);
    let exits: Vec<_> =
        margin.labels.iter().filter_map(|label| Some((label.site, drafter.exits[label.site]?.ray))).collect();
    let (left, right) = exits.split_at(exits.len() / 2);
    let mut drawn = Vec::new();
    for (half, facing) in [(left.iter().collect::<Vec<_>>(), -1.0), (right.iter().rev().collect(), 1.0)] {
        // Each step's place along the margin, and how far out its label reaches.
        let mut steps: Vec<(f64, f64)> = Vec::new();
        for &(site, ray) in half {
            let form = instance.sites[site].forms.column;
            let (size, along) = (instance.sites[site].sizes[form], side.along(ray.p1));
            let reach = size.width + (SHOULDER + 2.0 * TEXT_GAP) * em;
            let covered = steps.iter().rev().take_while(|step| (step.0 - along).abs() <= reach);
            let out = covered.map(|step| step.1).fold(base, f64::max) + least_gap(Side::Left, em) + size.height / 2.0;
            steps.push((along, out + size.height / 2.0));
            let end = along + facing * SHOULDER * em;
            let rect = Rect::from_center_size(side.point(end + facing * (TEXT_GAP * em + size.width / 2.0), out), size);
            let leader = [ray.p1, side.point(along, edge), side.point(along, out), side.point(end, out)];
            drawn.push((
                site,
                Placement::led(ray.p0, leader, Home::Margin(side), (form, rect), drafter.space.tolerance),
            ));
        }
    }
    drawn
}
