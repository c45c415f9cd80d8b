//! Moves of several labels: a label and its nearest neighbours on a side are set as one stack.

use std::rc::Rc;

use super::LEAST_GAIN;
use crate::layout::arrange::arrangement::Arrangement;
use crate::layout::arrange::berth::{Berth, outermost_tip};
use crate::layout::arrange::stack::{self, Member};
use crate::layout::model::Side;
use crate::layout::taste::TASTE;

/// How many neighbours are tried with a label.
const NEIGHBOURS: [usize; 6] = [1, 2, 3, 5, 8, 14];
/// More than the least between the labels of a stack, in ems.
pub(super) const AIR: f64 = 0.25;
/// How far a whole margin tries moving in, in ems.
const INWARD: [f64; 9] = [16.0, 8.0, 8.0, 4.0, 2.0, 1.0, 0.5, -1.0, -2.0];

/// Returns the units that have moved.
pub(super) fn improve(arrangement: &mut Arrangement, number: usize) -> Vec<usize> {
    let (costs, unit, mut moved) = (arrangement.costs, arrangement.unit(number), Vec::new());
    let (Some(site), None) = (unit.outline(costs.instance), arrangement.edges) else { return moved };
    for side in Side::ALL.into_iter().filter(|&side| unit.may_go(costs, side)) {
        for count in NEIGHBOURS {
            let Some(mut own) = arrangement.member(number) else { return moved };
            let mut members = arrangement.neighbours(number, |berth| berth.side == side);
            if members.len() < count {
                break;
            }
            members.truncate(count);
            let mut edges: Vec<f64> = members.iter().map(|member| member.berth.out).collect();
            if own.berth.side == side {
                edges.push(own.berth.out);
            } else {
                let tip = outermost_tip(site, side, 0.0);
                own.berth = Berth { tip, side, along: side.along(tip), out: edges[0], ..own.berth };
            }
            members.push(own);
            if !arrangement.board.is_new(members.iter().map(|member| member.unit), side) {
                continue;
            }
            edges.sort_by(f64::total_cmp);
            let (middle, outermost) = (edges[edges.len() / 2], edges[edges.len() - 1]);
            let mut edges =
                vec![middle, outermost, outermost - 0.4 * costs.em, outermost - 1.2 * costs.em, outermost + costs.em];
            edges.dedup();
            let kept = edges.into_iter().map(|out| try_edge(arrangement, &members, out)).find(|it| !it.is_empty());
            moved.extend(kept.into_iter().flatten());
        }
    }
    moved
}

/// Where callouts are off, each side's labels move in and out together.
pub(crate) fn move_margins(arrangement: &mut Arrangement) {
    let Some(mut edges) = arrangement.edges else { return };
    for (side, edge) in Side::ALL.into_iter().zip(&mut edges) {
        for ems in INWARD.into_iter().chain(INWARD).chain([0.0]) {
            let all = arrangement.numbers().into_iter().filter_map(|unit| arrangement.member(unit));
            let members: Vec<Member> = all.filter(|member| member.berth.side == side).collect();
            let out = *edge - ems * arrangement.costs.em;
            if arrangement.board.has_time() && !members.is_empty() && !try_edge(arrangement, &members, out).is_empty() {
                *edge = out;
            }
        }
    }
    arrangement.move_edges(Some(edges));
}

/// Tries the members on an edge: level with their anchors, and where they are along it.
fn try_edge(arrangement: &mut Arrangement, members: &[Member], out: f64) -> Vec<usize> {
    let (costs, side) = (arrangement.costs, members[0].berth.side);
    for (is_level, air) in [(true, AIR), (false, AIR), (true, 0.0)] {
        let mut members = members.to_vec();
        for Member { berth, .. } in &mut members {
            (berth.along, berth.out) = (if is_level { side.along(berth.tip) } else { berth.along }, out);
        }
        arrangement.board.spend(members.len() * (4 + members.len() / 4));
        stack::set(&mut members, air * costs.em, costs.em);
        let moved = try_members(arrangement, &members);
        if !moved.is_empty() {
            return moved;
        }
    }
    Vec::new()
}

fn try_members(arrangement: &mut Arrangement, members: &[Member]) -> Vec<usize> {
    let costs = arrangement.costs;
    let was = || members.iter().filter_map(|member| arrangement.board.place(member.unit));
    let is_same = |member: &Member| {
        let was = arrangement.board.place(member.unit).and_then(|place| place.berth);
        was.is_some_and(|was| {
            (was.along - member.berth.along).abs() + (was.out - member.berth.out).abs() < 1e-6 * costs.em
        })
    };
    if members.iter().all(is_same) {
        return Vec::new();
    }
    // Most stacks are given up on their members' own costs, before anything is moved.
    let growth = was().map(|place| place.body()).reduce(|a, b| a.union(b)).map_or(0.0, |all| costs.growth(all));
    let mut affordable =
        growth.min(TASTE.stack.each) + was().map(|it| it.cost + 0.6 * costs.tidiness * TASTE.stack.each).sum::<f64>();
    let units: Vec<_> = members.iter().map(|member| arrangement.unit(member.unit)).collect();
    let leasts = units.iter().zip(members).map(|(unit, member)| unit.least_at(costs, &member.berth));
    let Some(leasts) = leasts.collect::<Option<Vec<f64>>>() else { return Vec::new() };
    affordable -= leasts.iter().sum::<f64>();
    let mut places = Vec::new();
    for ((unit, member), least) in units.iter().zip(members).zip(leasts) {
        let place = if affordable > 0.0 { arrangement.board.priced(unit, &member.berth) } else { None };
        let Some(place) = place else { return Vec::new() };
        affordable -= place.cost - least;
        places.push((member.unit, Rc::new(place)));
    }
    arrangement.board.attempt(LEAST_GAIN, |board| {
        places.into_iter().for_each(|(unit, place)| board.put(unit, place));
        true
    })
}
