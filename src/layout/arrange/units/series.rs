//! The whole arrangements of a series: beside its anchors, or in a stack of one or two tiers, level or upright.

use kurbo::Point;

use crate::layout::arrange::berth::{Berth, outermost_tip, text_gap};
use crate::layout::arrange::cost::{Costs, lawful};
use crate::layout::arrange::place::{Piece, Place};
use crate::layout::arrange::stack::{self, Member};
use crate::layout::candidates::Offer;
use crate::layout::model::{Series, Side, Site, Stance};
use crate::layout::taste::TASTE;

/// Between the tiers of a row, in ems.
const TIER_GAP: f64 = 0.5;
/// An edge moves outward by this many ems, and by this share of the way that it has come.
const STEP: f64 = 0.35;
const GROWTH: f64 = 0.06;
/// So many ems past the artwork it ends, or further for a long stack, whose leaders fan out.
const PAST_ARTWORK: f64 = 4.0;
/// So many edges with good ground are offered, since other labels may be in the way of the first.
const GOOD_EDGES: usize = 4;

pub(super) fn arrangements(costs: &Costs, offers: &[Offer], series: &Series) -> Vec<Place> {
    let mut places = Vec::new();
    for &side in &series.sides {
        // Where both sides are open, the labels may also take them by turns.
        places.extend(series.sides.iter().filter_map(|&other| beside(costs, offers, &series.members, [side, other])));
        let slope = slope_between_pins(costs, &series.members, side);
        for forms in settings(costs, &series.members, side) {
            let members = aligned(costs, &series.members, &forms, side);
            let most_tiers = if side.is_column() || members[0].extent.stance != Stance::Level { 1 } else { 2 };
            for tiers in 1..=most_tiers {
                places.extend(on_edges(costs, &members, slope, tiers));
            }
        }
    }
    places
}

/// With no leaders, if each label has a box squarely on its side.
fn beside(costs: &Costs, offers: &[Offer], members: &[usize], sides: [Side; 2]) -> Option<Place> {
    let square = |(&site, side): (&usize, &Side)| {
        let mut boxes = offers[site].open.iter().filter_map(|open| Some((open.spot()?, open.cost)));
        boxes.find(|(spot, _)| spot.position == side.position()).map(|(spot, cost)| costs.inside(site, spot, cost))
    };
    let places: Vec<Place> = members.iter().zip(sides.iter().cycle()).map(square).collect::<Option<_>>()?;
    let by_turns = TASTE.whole.by_turns * f64::from(sides[0] != sides[1]);
    together(costs, places.iter().map(|it| it.pieces[0]).collect(), places.iter().map(|it| it.cost + by_turns).sum())
}

fn together(costs: &Costs, pieces: Vec<Piece>, mut cost: f64) -> Option<Place> {
    for (at, piece) in pieces.iter().enumerate() {
        cost = lawful(cost + pieces[..at].iter().rev().map(|other| costs.pair(piece, other)).sum::<f64>())?;
    }
    Some(Place::whole(pieces, cost))
}

/// Each is a form for every member. A column has one size; a row may break its labels alike, or stand them upright.
fn settings(costs: &Costs, members: &[usize], side: Side) -> Vec<Vec<usize>> {
    let each = |form: &dyn Fn(&Site) -> usize| members.iter().map(|&it| form(&costs.instance.sites[it])).collect();
    let mut settings: Vec<Vec<usize>> = vec![each(&|site| site.forms.beside)];
    if !side.is_column() {
        settings.push(each(&|site| site.form_within(site.sizes[site.forms.row].width)));
        settings.push(each(&|site| site.form_within(0.0)));
        settings.push(each(&|site| site.forms.upright.unwrap_or(site.forms.beside)));
    }
    settings.dedup();
    settings
}

/// In their order along the side, each level with its anchor.
fn aligned(costs: &Costs, sites: &[usize], forms: &[usize], side: Side) -> Vec<Member> {
    let member = |(&unit, &form): (&usize, &usize)| {
        let site = &costs.instance.sites[unit];
        let tip = outermost_tip(site, side, 0.0);
        let out = side.out(tip) + site.radius + TASTE.leader.shortest * costs.em + text_gap(side, costs.em);
        let berth = Berth { tip, side, form, along: side.along(tip), out };
        Member { unit, berth, extent: site.extent(form) }
    };
    let mut members: Vec<Member> = sites.iter().zip(forms).map(member).collect();
    members.sort_by(|a, b| a.berth.along.total_cmp(&b.berth.along));
    members
}

/// Where pins stand in two rows, the slope at which the far row's leaders pass between the near pins. Of each pair,
/// that which is marked first comes first.
fn slope_between_pins(costs: &Costs, members: &[usize], side: Side) -> f64 {
    let mut pins: Vec<(usize, Point)> = members.iter().map(|&site| (site, costs.instance.sites[site].point)).collect();
    pins.sort_by(|a, b| side.along(a.1).total_cmp(&side.along(b.1)));
    let step = |from: Point, to: Point| side.along(to) - side.along(from);
    let slope = |three: &[(usize, Point)]| {
        let &[a, b, next] = three else { return None };
        let (first, second) = if a.0 < b.0 { (a.1, b.1) } else { (b.1, a.1) };
        let (depth, pitch) = (side.out(first) - side.out(second), step(b.1, next.1));
        let is_pair = step(a.1, b.1) < 0.1 * pitch && (0.5 * pitch..2.0 * pitch).contains(&depth.abs());
        is_pair.then(|| pitch / 2.0 / depth)
    };
    let slopes: Vec<f64> = pins.windows(3).filter_map(slope).collect();
    if 3 * slopes.len() >= pins.len() { slopes[0] } else { 0.0 }
}

/// The stack on edges further and further out, for as long as that gains, and some more.
fn on_edges(costs: &Costs, members: &[Member], slope: f64, tiers: usize) -> Vec<Place> {
    let (side, em) = (members[0].berth.side, costs.em);
    let nearest = members.iter().map(|member| member.berth.out).fold(f64::NEG_INFINITY, f64::max);
    let length: f64 = members.iter().map(|member| member.length(em)).sum();
    let furthest = nearest.max(side.edge(costs.space.core)) + length / 4.0 + PAST_ARTWORK * em;
    let edges = std::iter::successors(Some(nearest), |out| Some(out + STEP * em + GROWTH * (out - nearest)));
    let (mut places, mut least) = (Vec::new(), f64::INFINITY);
    let mut since_gain = 0;
    for out in edges.take_while(|&out| out <= furthest) {
        let Some(place) = on_edge(costs, members, out, slope, tiers) else { continue };
        since_gain = if place.cost < least { 0 } else { since_gain + 1 };
        least = least.min(place.cost);
        if since_gain < GOOD_EDGES {
            places.push(place);
        }
    }
    places
}

fn on_edge(costs: &Costs, members: &[Member], mut out: f64, slope: f64, tiers: usize) -> Option<Place> {
    let (side, em) = (members[0].berth.side, costs.em);
    let (mut pieces, mut cost) = (Vec::new(), 0.0);
    for tier in 0..tiers {
        let mut members: Vec<Member> = members.iter().copied().skip(tier).step_by(tiers).collect();
        for Member { berth, .. } in &mut members {
            (berth.along, berth.out) = (berth.along + slope * (out - text_gap(side, em) - side.out(berth.tip)), out);
        }
        stack::set(&mut members, 0.0, em);
        for Member { unit, berth, .. } in &members {
            let label = costs.berthed(*unit, berth)?;
            let own = costs.led(*unit, &label).filter(|own| own - costs.leading(*unit) < TASTE.whole.series)?;
            cost += own + TASTE.whole.second_tier * tier as f64;
            pieces.push(costs.piece(*unit, label));
        }
        out += members.iter().map(|member| side.extents(member.extent.size).1).fold(0.0, f64::max) + TIER_GAP * em;
    }
    together(costs, pieces, cost)
}
