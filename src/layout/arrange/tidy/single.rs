//! Moves of one unit: to a better place, whose holders may have to move on, or a little from where it stands.

use std::rc::Rc;

use super::LEAST_GAIN;
use crate::layout::arrange::arrangement::Arrangement;
use crate::layout::arrange::berth::{Berth, outermost_tip};
use crate::layout::arrange::board::Board;
use crate::layout::arrange::cost::FORBIDDEN;
use crate::layout::arrange::menu::Wish;
use crate::layout::arrange::stack::Member;
use crate::layout::arrange::units::Unit;
use crate::layout::model::Site;
use crate::layout::taste::TASTE;

/// What a unit expects it to cost that another must move for it. Each gives another try.
const CLASH_PRICES: [f64; 3] = [FORBIDDEN, 3.0, 20.0];
/// How many units may move in one change.
const LONGEST_CHAIN: usize = 6;
/// In ems.
const NUDGES: [f64; 4] = [-1.0, -0.25, 0.25, 1.0];
/// How many neighbours' edges a label tries.
const EDGES: usize = 4;

/// Returns the units that have moved.
pub(super) fn improve(arrangement: &mut Arrangement, unit: usize) -> Vec<usize> {
    let mut moved = Vec::new();
    let growth = |it: &Arrangement| it.board.growth_of(unit);
    let shares: &[f64] = if growth(arrangement) > 0.0 { &[0.0, 1.0] } else { &[TASTE.canvas.planned_share] };
    for &growth_share in shares {
        for price in CLASH_PRICES {
            // At a price above all that the unit could gain, it would only look for a free place again.
            if price == FORBIDDEN
                || price < arrangement.board.cost(unit) - arrangement.least(unit) + growth(arrangement)
            {
                moved.extend(push(arrangement, unit, price, growth_share));
            }
        }
    }

    let whole = arrangement.unit(unit);
    for berth in near_berths(arrangement, unit, &whole) {
        moved.extend(try_berth(&mut arrangement.board, unit, &whole, &berth));
    }
    moved
}

/// Gives the unit its best place at this price for a clash, and then each that it puts out.
fn push(arrangement: &mut Arrangement, first: usize, price: f64, growth_share: f64) -> Vec<usize> {
    let now = |it: &Arrangement, unit: usize| it.board.cost(unit) + growth_share * it.board.growth_of(unit);
    let wish = Wish { limit: now(arrangement, first) - LEAST_GAIN, clash: &|_| price, growth_share, takes_boxes: true };
    let Some((mut place, _)) = arrangement.best(first, wish) else { return Vec::new() };
    arrangement.board.begin();
    // What the change may still cost. Stacks may win some back.
    let mut allowance = wish.limit + 0.5 * arrangement.costs.tidiness * TASTE.stack.each;
    let (mut chain, mut lifted, mut unit) = (vec![first], Vec::new(), first);
    arrangement.board.lift(first);
    let is_whole = loop {
        for other in arrangement.board.in_the_way(unit, &place, |_| true) {
            allowance += now(arrangement, other);
            arrangement.board.lift(other);
            lifted.push(other);
            chain.push(other);
        }
        arrangement.board.put(unit, place);
        allowance -= now(arrangement, unit);
        let Some(next) = lifted.pop() else { break true };
        if chain.len() > LONGEST_CHAIN {
            break false;
        }
        let clash =
            |other: usize| if chain.len() >= LONGEST_CHAIN || chain.contains(&other) { FORBIDDEN } else { 2.0 * price };
        let limit = allowance - lifted.iter().map(|&other| arrangement.least(other)).sum::<f64>();
        let Some(best) = arrangement.best(next, Wish { limit, clash: &clash, ..wish }) else { break false };
        (unit, place) = (next, best.0);
    };
    arrangement.board.decide(is_whole, LEAST_GAIN)
}

fn try_berth(board: &mut Board, number: usize, unit: &Unit, berth: &Berth) -> Vec<usize> {
    let costs = board.costs;
    let Some(was) = board.place(number) else { return Vec::new() };
    let limit = board.cost(number) + costs.tidiness * TASTE.stack.each + costs.growth(was.body());
    let place = unit.least_at(costs, berth).filter(|&least| least < limit).and_then(|_| board.priced(unit, berth));
    match place.filter(|place| board.quote_free(number, place, limit - place.cost).is_some()) {
        Some(place) => board.attempt(LEAST_GAIN, |board| {
            board.put(number, Rc::new(place));
            true
        }),
        None => Vec::new(),
    }
}

/// Berths between those of the menu: near its own, and on its neighbours' edges.
fn near_berths(arrangement: &Arrangement, number: usize, unit: &Unit) -> Vec<Berth> {
    let (costs, em) = (arrangement.costs, arrangement.costs.em);
    let (Some(place), Some(site)) = (arrangement.board.place(number), unit.outline(costs.instance)) else {
        return Vec::new();
    };
    let Some(own) = place.berth else { return Vec::new() };
    let mut berths = Vec::from(NUDGES.map(|ems| Berth { along: own.along + ems * em, ..own }));
    berths.extend(site.tips().flat_map(|tip| [Berth { tip, ..own }, Berth { tip, along: own.side.along(tip), ..own }]));
    berths.extend(site.led_forms().filter(|&form| form != own.form).map(|form| Berth { form, ..own }));
    if arrangement.edges.is_some() {
        return berths;
    }
    for ems in NUDGES {
        let share = 1.0 + ems * em / own.leader(site.extent(own.form), em).length();
        let scaled = |from: f64, to: f64| from + share * (to - from);
        berths.push(Berth { out: own.out + ems * em, ..own });
        let (along, out) = (scaled(own.side.along(own.tip), own.along), scaled(own.side.out(own.tip), own.out));
        berths.push(Berth { along, out, ..own });
    }
    for neighbour in arrangement.neighbours(number, |berth| unit.may_go(costs, berth.side)).iter().take(EDGES) {
        berths.extend(on_edge_of(neighbour, site, own, em));
    }
    berths
}

/// Level with the anchor, where it is now, and to each side of the neighbour.
fn on_edge_of(neighbour: &Member, site: &Site, own: Berth, em: f64) -> Vec<Berth> {
    let Berth { side, along, out, .. } = neighbour.berth;
    let tip = if side == own.side { own.tip } else { outermost_tip(site, side, 0.0) };
    let berth = Berth { tip, side, form: own.form, along: side.along(tip), out };
    let member = Member { berth, extent: site.extent(own.form), ..*neighbour };
    let apart = f64::midpoint(member.length(em), neighbour.length(em)) + super::stacks::AIR * em;
    let mut alongs = vec![berth.along, along - apart, along + apart];
    alongs.extend((side == own.side).then_some(own.along));
    alongs.into_iter().map(|along| Berth { along, ..berth }).collect()
}
