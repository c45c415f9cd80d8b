//! Puts the labels that an author has pinned to a point there, and lifts those in their way.
//!
//! This comes last, when all labels stand as they would with no pins. So a pin moves only what it must, and
//! releasing it brings the old picture back.

use std::rc::Rc;

use kurbo::{Line, Point, Rect};

use super::arrangement::Arrangement;
use super::berth::Berth;
use super::cost::{Costs, FORBIDDEN};
use super::place::{Piece, Place};
use super::units::{Block, Unit};
use crate::layout::check::check_some;
use crate::layout::geometry::distance_to_box;
use crate::layout::model::{Fault, Group, Instance, Placement, Position, Side};
use crate::layout::taste::TASTE;

/// A box nearer to its anchor than this many ems needs no leader.
const NEAR: f64 = 0.7;
/// Around a pinned label, in ems. The author has seen how near its neighbours are.
const CLEARANCE: f64 = 0.1;

/// The pinned units, with their places, and the rules that those break whatever the others do.
pub(super) fn places(costs: &Costs) -> (Vec<(Unit, Place)>, Vec<Fault>) {
    let instance = costs.instance;
    let is_pinned = |site: usize| instance.sites[site].at.is_some();
    let alone = (0..instance.sites.len()).filter(|&site| !instance.sites[site].is_grouped).map(|site| vec![site]);
    let rows = instance.groups.iter().flat_map(|group| &group.rows).cloned().chain(alone);
    let unit = |row: Vec<usize>| {
        let place = label_at_pin(costs, &row);
        (Unit::of_group(Group { rows: vec![row], heading: None }, instance), place)
    };
    let mut pinned: Vec<(Unit, Place)> = rows.filter(|row| is_pinned(row[0])).map(unit).collect();
    let faults = faults(instance, pinned.iter().map(|it| &it.1));
    // A label under a heading takes its stack along, if that can stand there.
    for group in instance.groups.iter().filter(|group| group.heading.is_some()) {
        let [row] = group.rows.iter().filter(|row| is_pinned(row[0])).collect::<Vec<_>>()[..] else { continue };
        let Some(own) = pinned.iter().position(|it| it.0.sites() == &row[..]) else { continue };
        let others = || pinned.iter().filter(|it| it.0.sites() != &row[..]).flat_map(|it| &it.1.pieces);
        let is_free = |place: &Place| others().all(|it| place.pieces.iter().all(|own| costs.pair(own, it) < FORBIDDEN));
        let block = Block::new(group.clone(), instance);
        if let Some(place) =
            stacks_at_pin(costs, &block, row[0]).filter(is_free).min_by(|a, b| a.cost.total_cmp(&b.cost))
        {
            pinned[own] = (Unit::Block(Box::new(block)), place);
        }
    }
    (pinned, faults)
}

fn faults<'p>(instance: &Instance, places: impl Iterator<Item = &'p Place>) -> Vec<Fault> {
    let labels = places.map(|place| place.pieces.iter().map(|piece| (piece.site, piece.label)).collect());
    check_some(instance, &labels.collect::<Vec<_>>())
}

/// Puts them down. Returns the units that are left without a place.
pub(super) fn put(arrangement: &mut Arrangement, pinned: Vec<(Unit, Place)>) -> Vec<usize> {
    let instance = arrangement.costs.instance;
    let mut is_pinned = vec![false; instance.sites.len()];
    pinned.iter().flat_map(|it| it.0.sites()).for_each(|&site| is_pinned[site] = true);
    let mut homeless = Vec::new();
    for number in arrangement.numbers() {
        if arrangement.unit(number).sites().iter().any(|&site| is_pinned[site]) {
            homeless.extend(keep_the_rest(arrangement, number, &is_pinned));
        }
    }
    for (unit, place) in pinned {
        let number = arrangement.add(unit);
        for other in arrangement.board.in_the_way(number, &place, |other| !is_pinned[other]) {
            arrangement.board.lift(other);
            homeless.push(other);
        }
        arrangement.board.put(number, Rc::new(place));
    }
    homeless.sort_unstable();
    homeless.dedup();
    homeless
}

/// Takes the pinned sites out of a unit. What is left of a series stays; what is left of a block is returned, to be placed.
fn keep_the_rest(arrangement: &mut Arrangement, number: usize, is_pinned: &[bool]) -> Option<usize> {
    let (unit, place) = (arrangement.unit(number), arrangement.board.place(number).cloned());
    arrangement.remove(number);
    if let Unit::Block(block) = &*unit {
        let rows: Vec<Vec<usize>> = block.group.rows.iter().filter(|row| !is_pinned[row[0]]).cloned().collect();
        let rest = Group { rows, heading: block.group.heading };
        if rest.rows.is_empty() {
            return None;
        }
        return Some(arrangement.add(Unit::of_group(rest, arrangement.costs.instance)));
    }
    for piece in place.iter().flat_map(|place| &place.pieces).filter(|piece| !is_pinned[piece.site]) {
        let cost = arrangement.costs.led(piece.site, &piece.label).unwrap_or(0.0);
        let label = arrangement.add(Unit::Label(piece.site));
        arrangement.board.put(label, Rc::new(Place::of(*piece, cost)));
    }
    None
}

/// The places of a heading's stack that have this site's row on its pin.
fn stacks_at_pin<'s>(costs: &'s Costs, block: &'s Block, site: usize) -> impl Iterator<Item = Place> + 's {
    let at = costs.instance.sites[site].at.unwrap_or_default();
    let settle = move |(side, form): (Side, usize)| {
        let mut berth = Berth { tip: block.outline.point, side, form, along: side.along(at), out: side.out(at) };
        // The order of the rows depends on where the stack stands.
        for _ in 0..=block.group.rows.len() {
            let rows = block.rows(&berth, costs.instance);
            let centre = rows.iter().find(|row| block.group.rows[row.0][0] == site)?.1.center();
            if centre.distance(at) <= costs.space.tolerance {
                let place = block.sketch(costs, &berth)?;
                return Some(Place { cost: block.price(costs, &place)?, ..place });
            }
            berth.along += side.along(at) - side.along(centre);
            berth.out += side.out(at) - side.out(centre);
        }
        None
    };
    let forms = 0..block.outline.sizes.len();
    forms.flat_map(|form| [(Side::Left, form), (Side::Right, form)]).filter_map(settle)
}

/// In the form that breaks no rule, and has the calmest ground and the fewest lines.
fn label_at_pin(costs: &Costs, members: &[usize]) -> Place {
    let (first, site, em) = (members[0], &costs.instance.sites[members[0]], costs.em);
    let in_form = |form: usize| {
        let rect = Rect::from_center_size(site.at.unwrap_or(site.point), site.sizes[form]);
        let piece = |&member: &usize| Piece {
            against_boxes: rect.inflate(CLEARANCE * em, 0.0),
            against_lines: rect.inset(CLEARANCE * em),
            ..costs.piece(member, attach(costs, member, (form, rect)))
        };
        let place = Place::whole(members.iter().map(piece).collect(), 0.0);
        let is_rough = costs.instance.ground.is_some_and(|ground| ground.under_label(first, rect).is_err());
        let broken = faults(costs.instance, [&place].into_iter()).len() as f64;
        (broken * FORBIDDEN + TASTE.ground.subject * f64::from(is_rough) + costs.form(first, form), place)
    };
    if let Some(form) = site.forms.pinned {
        return in_form(form).1;
    }
    let best = site.led_forms().map(in_form).min_by(|a, b| a.0.total_cmp(&b.0));
    best.unwrap_or_else(|| in_form(site.forms.beside)).1
}

/// The label with a straight leader from its anchor, or with none if it is on that or beside it.
fn attach(costs: &Costs, member: usize, (form, rect): (usize, Rect)) -> Placement {
    let (site, centre) = (&costs.instance.sites[member], rect.center());
    let nearer = |a: &Point, b: &Point| distance_to_box(rect, *a).total_cmp(&distance_to_box(rect, *b));
    let tip = site.tips().min_by(nearer).unwrap_or(site.point);
    let is_on_part = costs.instance.ground.is_some_and(|ground| ground.part_at(centre) == Some(member));
    if site.highlight.is_some_and(|own| own.rect().contains(centre)) || is_on_part && !site.needs_leader() {
        return Placement::inside(centre, Position::Center, (form, rect));
    }
    let shape = site.footprint(form, rect);
    let is_tab =
        site.highlight.is_some_and(|own| own.rect().inset(NEAR * costs.em / 2.0).overlaps(rect)) && !site.is_grouped;
    if site.is_along(form) || is_tab {
        return Placement::inside(site.point, Position::of_box(rect, site.point), (form, rect));
    }
    if shape.holds(tip, 0.0) {
        return Placement::inside(tip, Position::Center, (form, rect));
    }
    let to_side = |side: Side| {
        let extent = site.extent(form);
        let leader = match shape.is_tilted() {
            true => Line::new(tip, shape.with_bounds(rect.inset(NEAR * costs.em / 2.0)).nearest(tip)),
            false => Berth::at(tip, side, form, (rect, extent)).leader(extent, costs.em),
        };
        let label = costs.placement(member, leader, side, (form, rect));
        (side.rise_and_run(leader).1 > 0.0).then(|| (costs.shape(member, &label) + costs.course(member, &label), label))
    };
    let is_near = shape.distance(tip) < site.radius + NEAR * costs.em && !site.needs_leader();
    match Side::ALL.into_iter().filter_map(to_side).min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((_, led)) if !is_near => led,
        _ => Placement::inside(tip, Position::of_box(rect, tip), (form, rect)),
    }
}
