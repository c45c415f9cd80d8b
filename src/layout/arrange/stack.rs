//! Sets labels one after the other on an edge. A column in the margin, a row above a figure and a series are all stacks.

use kurbo::Size;

use super::berth::Berth;
use crate::layout::geometry::segments_cross;
use crate::layout::margins::{extent_of, least_gap, spread};
use crate::layout::model::{Extent, Side, Stance};

/// Labels that trade places may differ in size, so the stack is spread again, so many times at most.
const ROUNDS: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub unit: usize,
    /// To begin with, where it would stand alone.
    pub berth: Berth,
    pub extent: Extent,
}

impl Member {
    /// How much of the edge it takes. Turned labels stand as close as level ones in a column, text to text.
    pub fn length(&self, em: f64) -> f64 {
        let (side, size) = (self.berth.side, self.extent.size);
        let in_column = |size: Size| extent_of(size, Side::Left, em) + least_gap(Side::Left, em);
        let boxed = extent_of(size, side, em) + least_gap(side, em);
        match self.extent.stance {
            Stance::Upright if !side.is_column() => in_column(Size::new(size.height, size.width)),
            Stance::Tilted { reach, thickness } => {
                let sine = side.out(reach.to_point()).abs() / reach.length();
                boxed.min(in_column(Size::new(0.0, thickness)) / sine)
            }
            _ => boxed,
        }
    }
}

/// Moves the members apart as little as can be, with `air` between them, in an order in which no leaders cross.
pub(super) fn set(members: &mut [Member], air: f64, em: f64) {
    members.sort_by(|a, b| a.berth.along.total_cmp(&b.berth.along));
    let targets: Vec<f64> = members.iter().map(|member| member.berth.along).collect();
    for round in 0..=ROUNDS {
        let items: Vec<_> = members.iter().zip(&targets).map(|(it, &target)| (target, it.length(em) + air)).collect();
        members.iter_mut().zip(spread(&items)).for_each(|(member, along)| member.berth.along = along);
        if round == ROUNDS || !uncross(members, em) {
            return;
        }
    }
}

/// Lets members whose leaders cross trade places, and tells whether any did. Each trade shortens the two.
fn uncross(members: &mut [Member], em: f64) -> bool {
    let leader = |member: &Member| member.berth.leader(member.extent, em);
    let (mut leaders, mut has_traded): (Vec<_>, bool) = (members.iter().map(leader).collect(), false);
    for a in 0..members.len() {
        for b in a + 1..members.len() {
            if segments_cross(leaders[a], leaders[b], 0.0) {
                let (first, second) = (members[a].berth, members[b].berth);
                members.swap(a, b);
                for (at, taken) in [(a, first), (b, second)] {
                    (members[at].berth.along, members[at].berth.out) = (taken.along, taken.out);
                    leaders[at] = leader(&members[at]);
                }
                has_traded = true;
            }
        }
    }
    has_traded
}
