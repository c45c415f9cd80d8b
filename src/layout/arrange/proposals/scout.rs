//! Looks around an anchor for calm ground, whatever the other labels do.

use kurbo::{Point, Vec2};

use crate::layout::arrange::berth::{Berth, text_gap};
use crate::layout::arrange::cost::{Costs, FORBIDDEN, SHORTEST_LEADER};
use crate::layout::model::{Side, Site};

/// For each side, the slopes at which leaders are sent out.
const COLUMN_SLOPES: [f64; 9] = [0.0, 0.27, -0.27, 0.6, -0.6, 1.05, -1.05, 1.9, -1.9];
const ROW_SLOPES: [f64; 5] = [0.0, 0.35, -0.35, 0.8, -0.8];
/// Ground that costs no more than this is as good as any.
pub(super) const GOOD_GROUND: f64 = 0.4;
/// Labels may be in the way of the first good ground, so berths this many ems further out are kept too.
const FURTHER: [f64; 3] = [1.1, 2.6, 5.0];
/// In ems from the middle of a joined label's anchors.
const BETWEEN: [(f64, f64); 9] =
    [(0.0, 0.0), (2.0, 0.0), (-2.0, 0.0), (4.5, 0.0), (-4.5, 0.0), (0.0, 1.5), (0.0, -1.5), (0.0, 3.5), (0.0, -3.5)];
const MOST_KEPT: usize = 80;
/// What scouting counts for. It is charged whether or not another thread has done it already.
pub(super) const STEPS: u64 = 3000;

/// The point of the part that lies furthest this way.
pub(in crate::layout::arrange) fn outermost_tip(site: &Site, side: Side, slope: f64) -> Point {
    let (way, middle) = (side.point(slope, 1.0).to_vec2(), site.point);
    let lead = |tip: &Point| (*tip - middle).dot(way) - 0.3 * (*tip - middle).cross(way).abs();
    site.tips().max_by(|a, b| lead(a).total_cmp(&lead(b))).unwrap_or(middle)
}

/// The nearest berth at the end of a leader of this slope.
pub(super) fn nearest(costs: &Costs, site: usize, tip: Point, side: Side, form: usize, slope: f64) -> Berth {
    let length = costs.sites[site].radius + SHORTEST_LEADER * costs.em;
    let run = length / Vec2::new(slope, 1.0).hypot2().sqrt();
    let mut berth = Berth {
        tip,
        side,
        form,
        along: side.along(tip) + slope * run,
        out: side.out(tip) + run + text_gap(side, costs.em),
    };
    // A leader meets the top or bottom of a box as near to square as it can, which is shorter.
    if !side.is_column() {
        berth.out = berth.out.max(side.out(tip) + length + text_gap(side, costs.em));
    }
    berth
}

/// Moves a berth outward, at a slope, to the first ground that costs at most `tolerated`. Returns what that
/// costs. Beyond the artwork all ground is free, so this ends.
pub(super) fn march(costs: &Costs, site: usize, berth: &mut Berth, slope: f64, tolerated: f64, steps: &mut u64) -> f64 {
    let size = costs.sites[site].sizes[berth.form];
    let (shortest, mut gone) = (0.35 * costs.em / (1.0 + 0.6 * slope.abs()), 0.0);
    loop {
        *steps += 2;
        let footing = costs.footing(site, berth.side, berth.rect(size));
        match footing {
            Some(cost) if cost <= tolerated => return cost,
            _ if !berth.out.is_finite() => return FORBIDDEN,
            _ => {}
        }
        let step = (shortest + 0.04 * gone) * if footing.is_some() { 1.0 } else { 1.7 };
        (berth.along, berth.out, gone) = (berth.along + slope * step, berth.out + step, gone + step);
    }
}

/// The site's best berths, cheapest first.
pub(in crate::layout::arrange) fn scout(costs: &Costs, site: usize) -> Vec<(Berth, f64)> {
    let (anchor, mut found) = (&costs.sites[site], Vec::new());
    let mut add =
        |berth: Berth| found.extend(costs.berthed(site, &berth, FORBIDDEN, &mut 0).map(|priced| (berth, priced.cost)));
    for side in Side::ALL.into_iter().filter(|&side| costs.may_go(site, side)) {
        for &slope in if side.is_column() { &COLUMN_SLOPES[..] } else { &ROW_SLOPES } {
            let tip = outermost_tip(anchor, side, slope);
            for form in anchor.led_forms() {
                let mut berth = nearest(costs, site, tip, side, form, slope);
                // The first ground that will do at all, the first that is fair, and the first that is good.
                let mut cost = FORBIDDEN;
                for tolerated in [16.0, 4.0, GOOD_GROUND] {
                    if cost > tolerated {
                        cost = march(costs, site, &mut berth, slope, tolerated, &mut 0);
                        add(berth);
                    }
                }
                for ems in FURTHER.into_iter().filter(|_| form == anchor.forms.beside) {
                    let run = ems * costs.em / Vec2::new(slope, 1.0).hypot2().sqrt();
                    add(Berth { along: berth.along + slope * run, out: berth.out + run, ..berth });
                }
            }
        }
    }
    // A joined label may stand between its anchors.
    let joined = costs.block(site).filter(|block| block.group.heading.is_none());
    for (form, shift) in
        joined.iter().flat_map(|_| anchor.led_forms()).flat_map(|form| BETWEEN.map(|shift| (form, shift)))
    {
        let (size, centre) = (anchor.sizes[form], anchor.point + costs.em * Vec2::from(shift));
        for side in [Side::Left, Side::Right] {
            add(Berth { tip: anchor.point, side, form, along: centre.y, out: side.out(centre) - size.width / 2.0 });
        }
    }
    found.sort_by(|a, b| a.1.total_cmp(&b.1));
    found.truncate(MOST_KEPT);
    found
}
