//! The berths that a unit is offered, ring by ring around its anchor. They grow sparser with the distance.

use super::berth::{Berth, GIVE_OF_LINE, outermost_tip, text_gap};
use super::cost::Costs;
use super::units::Unit;
use crate::layout::model::{Side, Site};
use crate::layout::taste::TASTE;

/// From one ring to the next: so many ems, and this share of the radius.
const RING_GAP: f64 = 0.3;
const RING_GROWTH: f64 = 0.13;
/// Between neighbours on a ring, in ems: half a line in a column, and more in a row.
const COLUMN_SPACING: f64 = 0.65;
const ROW_SPACING: f64 = 1.8;
/// The least and the most of that in radians. The near rings are fine, since a short leader has to hit a narrow gap.
const FINEST_ANGLE: f64 = 0.055;
const COARSEST_ANGLE: f64 = 0.18;
/// From this radius on, columns share their levels, so that neighbours come to stand just a line apart.
const SHARED_FROM: f64 = 3.0;
/// The most that a leader slants, in radians.
const COLUMN_SLANT: f64 = 1.4;
const ROW_SLANT: f64 = 0.95;

/// Where callouts are off, the edge on which each side's labels stand, in the order of [`Side::ALL`].
pub(super) type Edges = Option<[f64; 4]>;

#[derive(Clone, Copy, Default)]
pub(super) struct Ring {
    number: usize,
    /// In ems beyond the shortest leader.
    radius: f64,
}

impl Ring {
    pub fn all() -> impl Iterator<Item = Self> {
        std::iter::successors(Some(Self::default()), |ring| Some(ring.next()))
    }

    pub fn radius(self) -> f64 {
        self.radius
    }

    /// Of a leader from this anchor.
    pub fn length(self, site: &Site, em: f64) -> f64 {
        site.radius + (TASTE.leader.shortest + self.radius) * em
    }

    pub fn next(self) -> Self {
        Self { number: self.number + 1, radius: self.radius + RING_GAP + RING_GROWTH * self.radius }
    }

    /// About the least that a berth costs from this ring on.
    pub fn least(self, costs: &Costs, unit: &Unit) -> f64 {
        costs.leading(unit.sites()[0]) + unit.sites().len() as f64 * costs.length(self.radius * costs.em)
    }

    pub fn berths(self, costs: &Costs, unit: &Unit, edges: Edges) -> Vec<Berth> {
        let Some(site) = unit.outline(costs.instance) else { return Vec::new() };
        let mut berths = Vec::new();
        for side in Side::ALL.into_iter().filter(|&side| unit.may_go(costs, side)) {
            match edges {
                Some(edges) => self.along_edge(site, side, edges[side as usize], costs.em, &mut berths),
                None => self.on_arc(site, side, costs, &mut berths),
            }
        }
        berths
    }

    fn on_arc(self, site: &Site, side: Side, costs: &Costs, berths: &mut Vec<Berth>) {
        let (em, origin) = (costs.em, costs.instance.page.origin());
        let length = self.length(site, em);
        let (spacing, slant) = if side.is_column() { (COLUMN_SPACING, COLUMN_SLANT) } else { (ROW_SPACING, ROW_SLANT) };
        let angle = (spacing * (em / length).max(FINEST_ANGLE / COLUMN_SPACING)).min(COARSEST_ANGLE);
        let (turns, tips) = ((slant / angle) as i32, Vec::from_iter(site.tips()));
        for turn in -turns..=turns {
            let (sine, cosine) = (f64::from(turn) * angle).sin_cos();
            // The outermost tip gives the shortest leader, and the others take turns for where that is barred.
            let outermost = outermost_tip(site, side, sine / cosine);
            let other = tips[(self.number + (turn + turns) as usize) % tips.len()];
            let is_others_turn = other != outermost && (self.number as i32 + turn) % 3 == 0;
            for &tip in &[outermost, other][..1 + usize::from(is_others_turn)] {
                let (along, out) =
                    (side.along(tip) + sine * length, side.out(tip) + cosine * length + text_gap(side, em));
                let step = COLUMN_SPACING * em;
                let along = if turn != 0 && side.is_column() && self.radius >= SHARED_FROM {
                    origin.y + step * ((along - origin.y) / step).round()
                } else {
                    along
                };
                for form in site.led_forms() {
                    // A leader meets the top or the bottom of a box as near to square as it can.
                    let give = if side.is_column() || site.tilt(form).is_some() {
                        0.0
                    } else {
                        GIVE_OF_LINE * site.sizes[form].width
                    };
                    let shifts: &[f64] = match turn {
                        0 if give > 0.0 => &[0.0, -1.0, 1.0],
                        ..0 => &[-1.0],
                        _ => &[1.0],
                    };
                    berths.extend(shifts.iter().map(|shift| Berth {
                        tip,
                        side,
                        form,
                        along: along + shift * give,
                        out,
                    }));
                }
            }
        }
    }

    /// The part of the edge that is from this ring's radius to the next one's away from the anchor's level.
    fn along_edge(self, site: &Site, side: Side, out: f64, em: f64, berths: &mut Vec<Berth>) {
        let (tip, gap) = (outermost_tip(site, side, 0.0), self.next().radius - self.radius);
        for ems in [self.radius, -self.radius - gap / 2.0, self.radius + gap / 2.0, -self.radius - gap] {
            berths.extend(site.led_forms().map(|form| Berth {
                tip,
                side,
                form,
                along: side.along(tip) + ems * em,
                out,
            }));
        }
    }
}
