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
use super::spread::{extent_on, gap_on, spread};

/// The slope of the outermost leaders of a column; they lean away from the figure's middle.
const SLANT: f64 = 0.22;
/// A margin moves out until no leader is steeper than this.
const STEEPEST: f64 = 0.9;
/// A fan may always be this many ems long, however short the canvas.
const LONGEST_FAN: f64 = 32.0;
const MOST_UNCROSSING_PASSES: usize = 60;

pub(crate) struct Fan {
    pub angles: Vec<f64>,
    /// The leaders end on this rectangle.
    pub rim: Rect,
}

/// `expected` marks the anchors likely to need their leader. `openness` is the share of its
/// label's extent that each of those gets at the rim.
pub(crate) fn plan(field: &Field, expected: &[bool], openness: f64, airy: bool) -> Fan {
    let (sites, sides) = (&field.scene.sites, sides(field, expected));
    let mut fan = Fan { angles: vec![0.0; sites.len()], rim: field.core };
    let mut margins = Vec::new();
    for side in Side::ALL {
        let members: Vec<usize> = (0..sites.len()).filter(|&site| sides[site] == side).collect();
        let mut margin = Margin::new(field, side, members, expected, openness, airy);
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
    fn new(field: &Field, side: Side, mut sites: Vec<usize>, expected: &[bool], openness: f64, airy: bool) -> Self {
        let scene = field.scene;
        let target = |site: usize| ideal(field, side, scene.sites[site].point);
        sites.sort_by(|&a, &b| target(a).total_cmp(&target(b)));
        let needy = || sites.iter().copied().filter(|&site| expected[site]);
        let gap = gap_on(scene, side, needy(), airy);
        let full = |site: usize| extent_on(&scene.sites[site], side) + gap;
        let (low, high) = side.span(scene.page);
        let length = (high - low).max(LONGEST_FAN * scene.em) * if airy { 1.5 } else { 1.0 };
        let share = openness.min(length / needy().map(full).sum::<f64>().max(scene.em));
        let extent = |site: usize| if expected[site] { share * full(site) } else { 1e-3 * scene.em };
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
        for pass in 0..MOST_UNCROSSING_PASSES {
            let lean = |at: usize| self.side.along(self.leader(field, at).p0) - self.slots[at];
            let furthest_back = (0..self.members.len()).map(|at| -lean(at)).fold(0.0, f64::max);
            let mut swapped = false;
            for a in 0..self.members.len() {
                for b in a + 1..self.members.len() {
                    let own = self.leader(field, a);
                    if self.slots[b] - furthest_back > self.side.along(own.p0).max(self.slots[a]) {
                        break;
                    }
                    if segments_cross(own, self.leader(field, b), 0.0) {
                        self.members.swap(a, b);
                        swapped = true;
                    }
                }
            }
            if !swapped {
                return pass > 0;
            }
        }
        true
    }
}
