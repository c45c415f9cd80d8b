//! Plans one leader per anchor for `--angle auto`, before anything is solved.
//!
//! Parallel leaders from a cluster merge into one stroke, and by the time the inside labels are
//! placed there is no room left to part them. So the leaders that the solver is offered already fan
//! out to where their labels will stand, and it makes room for them.

use kurbo::{Line, Rect};

use super::candidates::Field;
use super::geometry::{angle_of, segments_cross};
use super::place::Side;
use super::sides::sides;
use super::spread::{extent_on, least_gap, spread};

/// The slope of the outermost leaders of a column; they lean away from the figure's middle.
const SLANT: f64 = 0.22;
/// A margin moves out until no leader is steeper than this.
const STEEPEST: f64 = 0.9;
/// A fan may always be this many ems long, however short the canvas.
const LONGEST_FAN: f64 = 32.0;
/// With more anchors than this, leaders run level: they then pass the fewest labels, and stay in order.
const MOST_FOR_SLANT: usize = 400;

pub(crate) struct Fan {
    pub angles: Vec<f64>,
    /// The leaders end on this rectangle.
    pub rim: Rect,
}

/// `expected` marks the anchors likely to need their leader. `openness` is the share of its
/// label's extent that each of those gets at the rim.
pub(crate) fn plan(field: &Field, expected: &[bool], openness: f64) -> Fan {
    let (sites, sides) = (&field.scene.sites, sides(field, expected));
    let mut fan = Fan { angles: vec![0.0; sites.len()], rim: field.core };
    let mut margins = Vec::new();
    for side in Side::ALL {
        let members: Vec<usize> = (0..sites.len()).filter(|&site| sides[site] == side).collect();
        let mut margin = Margin::new(field, side, members, expected, openness);
        margin.settle(field);
        for &along in margin.slots.first().into_iter().chain(margin.slots.last()) {
            let pad = 0.1 * field.scene.em;
            fan.rim =
                fan.rim.union_pt(side.point(along - pad, margin.out)).union_pt(side.point(along + pad, margin.out));
        }
        margins.push(margin);
    }
    for mut margin in margins {
        margin.out = margin.side.edge(fan.rim);
        margin.uncross(field);
        for at in 0..margin.members.len() {
            let line = margin.leader(field, at);
            fan.angles[margin.members[at].site] = angle_of(line.p1 - line.p0);
        }
    }
    fan
}

/// Where a label on this side would stand if it were alone.
pub(crate) fn ideal(field: &Field, side: Side, from: kurbo::Point) -> f64 {
    if field.scene.sites.len() > MOST_FOR_SLANT {
        return side.along(from);
    }
    let (low, high) = side.span(field.core);
    let (middle, reach) = (f64::midpoint(low, high), (side.edge(field.core) - side.out(from)).max(0.0));
    let lean = (side.along(from) - middle) / ((high - low) / 2.0).max(8.0 * field.scene.em);
    // The lean fades towards the ends, so that it takes no label past them.
    let room = (high - low) / 2.0 - (side.along(from) - middle).abs();
    side.along(from) + (SLANT * lean * reach).clamp(-0.6 * room.max(0.0), 0.6 * room.max(0.0))
}

#[derive(Clone, Copy)]
struct Member {
    site: usize,
    extent: f64,
}

struct Margin {
    side: Side,
    out: f64,
    members: Vec<Member>,
    targets: Vec<f64>,
    slots: Vec<f64>,
}

impl Margin {
    fn new(field: &Field, side: Side, mut sites: Vec<usize>, expected: &[bool], openness: f64) -> Self {
        let scene = field.scene;
        let target = |site: usize| ideal(field, side, scene.sites[site].point);
        sites.sort_by(|&a, &b| target(a).total_cmp(&target(b)));
        let needy = || sites.iter().copied().filter(|&site| expected[site]);

        let full = |site: usize| extent_on(field, site, side) + least_gap(side, scene.em);
        let (low, high) = side.span(scene.page);
        let length = (high - low).max(LONGEST_FAN * scene.em) * if expected.contains(&false) { 1.2 } else { 2.0 };
        let share = openness.min(length / needy().map(full).sum::<f64>().max(scene.em));
        // Uneven extents keep a leader from running exactly level, through an anchor at its own height.
        let uneven = |site: usize| 1e-3 * scene.em * (1.0 + (site as f64).sqrt().fract());
        let extent = |site: usize| uneven(site) + if expected[site] { share * full(site) } else { 0.0 };
        Self {
            side,
            out: side.edge(field.core),
            members: sites.iter().map(|&site| Member { site, extent: extent(site) }).collect(),
            targets: sites.iter().map(|&site| target(site)).collect(),
            slots: Vec::new(),
        }
    }

    /// Spreading can cross leaders, and uncrossing moves labels of other sizes; a few rounds agree.
    fn settle(&mut self, field: &Field) {
        for round in 0..4 {
            let items: Vec<_> =
                self.targets.iter().zip(&self.members).map(|(&at, member)| (at, member.extent)).collect();
            self.slots = spread(&items);
            let needed = self.members.iter().zip(&self.slots).map(|(member, slot)| {
                let point = field.scene.sites[member.site].point;
                self.side.out(point) + (slot - self.side.along(point)).abs() / STEEPEST
            });
            self.out = needed.fold(self.side.edge(field.core), f64::max);
            if round == 3 || !self.uncross(field) {
                break;
            }
        }
    }

    fn leader(&self, field: &Field, at: usize) -> Line {
        Line::new(field.scene.sites[self.members[at].site].point, self.side.point(self.slots[at], self.out))
    }

    /// Swaps the slots of leaders that cross. Each swap shortens the two, so this ends.
    fn uncross(&mut self, field: &Field) -> bool {
        let (side, count) = (self.side, self.members.len());
        let mut any_swapped = false;
        loop {
            let mut lines: Vec<Line> = (0..count).map(|at| self.leader(field, at)).collect();
            // For each slot, how far back along the margin any leader from there on reaches.
            let mut reach: Vec<f64> = lines.iter().map(|line| side.along(line.p0).min(side.along(line.p1))).collect();
            (1..count).rev().for_each(|at| reach[at - 1] = reach[at - 1].min(reach[at]));
            let mut swapped = false;
            for a in 0..count {
                let mut b = a + 1;
                while b < count && reach[b] <= side.along(lines[a].p0).max(self.slots[a]) {
                    if segments_cross(lines[a], lines[b], field.tolerance) {
                        self.members.swap(a, b);
                        (lines[a].p0, lines[b].p0) = (lines[b].p0, lines[a].p0);
                        swapped = true;
                    }
                    b += 1;
                }
            }
            if !swapped {
                return any_swapped;
            }
            any_swapped = true;
        }
    }
}
