//! The places that the plan may give one label: its boxes beside the anchor, and berths on a lattice.
//!
//! All labels share the lattice, so that neighbours come to stand on one edge and a line apart.

use kurbo::{Point, Rect, Vec2};

use crate::layout::arrange::berth::Berth;
use crate::layout::arrange::cost::{Costs, Priced};
use crate::layout::arrange::proposals::outermost_tip;
use crate::layout::candidates::Offer;
use crate::layout::model::Side;

/// The lattice's steps in ems, along a side and out from it. Two along a column just hold a line and its clearance.
const COLUMN_STEPS: (f64, f64) = (0.67, 1.6);
const ROW_STEPS: (f64, f64) = (2.0, 1.4);
/// A part's leader may start so many ems behind its middle.
const BEHIND: f64 = 3.0;
/// How much dearer than the label's home a berth may be, and one at every other step.
const DEARER: (f64, f64) = (25.0, 60.0);
const MOST_PLACES: usize = 192;
/// Times the square of the ems from the label's home, across and down. Being squared, it has many labels give way
/// a little, and not one of them far.
const FROM_HOME: Vec2 = Vec2::new(0.05, 0.15);
/// The plan knows nothing of stacks, which columns make more readily than rows.
const IN_A_ROW: f64 = 1.5;
/// The share that a label bears of what the canvas would cost if it alone stood out.
const CANVAS_SHARE: f64 = 0.7;
/// The share that counts of what a label owes to other anchors. An edit changes that, and tidying saves much of it.
const OWED_SHARE: f64 = 0.5;
/// What the boxes of a label that the solver put inside are favoured by.
const SOLVED_INSIDE: f64 = 10.0;
/// In radians.
const SECTOR: f64 = 0.2;

pub(super) struct Place {
    pub priced: Priced,
    /// To the plan.
    pub cost: f64,
}

/// `scouted` holds the label's best berths, and `is_inside` is the solver's answer.
pub(super) fn of(costs: &Costs, site: usize, offer: &Offer, scouted: &[(Berth, f64)], is_inside: bool) -> Vec<Place> {
    let inside = offer.open.iter().filter_map(|candidate| Some(costs.inside(site, candidate.spot()?, candidate.cost)));
    let favour = SOLVED_INSIDE * f64::from(is_inside);
    let mut places: Vec<Place> = inside.map(|priced| Place { cost: priced.cost - favour, priced }).collect();
    if let Some(home) = Home::of(costs, site, scouted) {
        let mut led = home.berths_around(MOST_PLACES.saturating_sub(places.len()));
        led.sort_by_cached_key(|place| {
            turn_in_tour((place.priced.label.rect.center() - costs.sites[site].point) / costs.em)
        });
        places.extend(led);
    }
    places
}

/// The tour goes round the anchor, out along one sector and back along the next. That keeps batches small.
fn turn_in_tour(from_anchor: Vec2) -> (i64, i64) {
    let (sector, remoteness) = ((from_anchor.atan2() / SECTOR).floor() as i64, from_anchor.hypot2() as i64);
    (sector, if sector % 2 == 0 { remoteness } else { -remoteness })
}

/// Where a label would stand if the figure had no other anchor. So an edit of another label seldom moves it.
struct Home<'a> {
    costs: &'a Costs<'a>,
    site: usize,
    centre: Point,
    cost: f64,
}

impl<'a> Home<'a> {
    fn of(costs: &'a Costs<'a>, site: usize, scouted: &[(Berth, f64)]) -> Option<Self> {
        let alone = scouted.iter().map(|&(berth, cost)| {
            let label = berth.placement(costs, site);
            let home = Self { costs, site, centre: label.rect.center(), cost };
            (cost - costs.owed_to_others(site, &label), home)
        });
        alone.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// The cheapest, up to `most`.
    fn berths_around(&self, most: usize) -> Vec<Place> {
        let mut found = self.on_lattice(1, DEARER.0);
        if found.len() < most {
            let least = self.cost + DEARER.0;
            found.extend(self.on_lattice(2, DEARER.1).into_iter().filter(|found| found.own + found.extra >= least));
        }
        let (costs, site) = (self.costs, self.site);
        found.iter_mut().for_each(|found| found.extra += growth(costs, self.rect(&found.berth)));
        found.sort_by(|a, b| (a.own + a.extra).total_cmp(&(b.own + b.extra)));
        let place = |found: &Found| {
            let label = found.berth.placement(costs, site);
            let cost = found.own + found.extra - (1.0 - OWED_SHARE) * costs.owed_to_others(site, &label);
            Place { priced: costs.at_cost(site, label, found.own), cost }
        };
        found.iter().take(most).map(place).collect()
    }

    /// The berths at every `stride`th step that are less than so much dearer than home.
    fn on_lattice(&self, stride: i32, dearer: f64) -> Vec<Found> {
        let (costs, anchor, mut found) = (self.costs, &self.costs.sites[self.site], Vec::new());
        let reach = costs.em * Vec2::new((dearer / FROM_HOME.x).sqrt(), (dearer / FROM_HOME.y).sqrt());
        let (origin, unit) = (costs.instance.page.origin(), f64::from(stride) * costs.em);
        for side in Side::ALL.into_iter().filter(|&side| costs.may_go(self.site, side)) {
            let steps = if side.is_column() { COLUMN_STEPS } else { ROW_STEPS };
            let (length, depth) = side.extents(reach.to_size());
            for form in anchor.led_forms() {
                let (along, out) =
                    (side.along(self.centre), side.out(self.centre) - side.extents(anchor.sizes[form]).1 / 2.0);
                let outs = ((out - depth).max(side.out(anchor.point) - BEHIND * costs.em), out + depth);
                for along in marks(side.along(origin), steps.0 * unit, (along - length, along + length)) {
                    let berth = |out: f64| Berth { tip: anchor.point, side, form, along, out };
                    let outs = marks(side.out(origin), steps.1 * unit, outs);
                    found.extend(outs.filter_map(|out| self.price(berth(out), dearer)));
                }
            }
        }
        found
    }

    #[inline]
    fn price(&self, berth: Berth, dearer: f64) -> Option<Found> {
        let (costs, anchor, side) = (self.costs, &self.costs.sites[self.site], berth.side);
        let away = (self.rect(&berth).center() - self.centre) / costs.em;
        let extra =
            FROM_HOME.x * away.x * away.x + FROM_HOME.y * away.y * away.y + IN_A_ROW * f64::from(!side.is_column());
        if extra >= dearer {
            return None;
        }
        let slope = (berth.along - side.along(anchor.point)) / (berth.out - side.out(anchor.point)).max(costs.em);
        let berth = Berth { tip: outermost_tip(anchor, side, slope), ..berth };
        let priced = costs.berthed(self.site, &berth, self.cost + dearer - extra, &mut 0)?;
        Some(Found { berth, own: priced.cost, extra })
    }

    fn rect(&self, berth: &Berth) -> Rect {
        berth.rect(self.costs.sites[self.site].sizes[berth.form])
    }
}

/// A berth with its own cost, and what the plan adds.
struct Found {
    berth: Berth,
    own: f64,
    extra: f64,
}

/// Those of a ruler that lie within a range.
fn marks(zero: f64, step: f64, (from, to): (f64, f64)) -> impl Iterator<Item = f64> {
    (((from - zero) / step).ceil() as i64..=((to - zero) / step).floor() as i64)
        .map(move |nth| zero + nth as f64 * step)
}

/// What the plan charges a box for the canvas that it adds.
fn growth(costs: &Costs, rect: Rect) -> f64 {
    let middle = costs.instance.page.center();
    CANVAS_SHARE * (costs.canvas(rect) - costs.canvas(Rect::from_points(middle, middle)))
}
