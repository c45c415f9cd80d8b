//! From valid to good. Labels, blocks and series are `units`, and each has a `menu` of places, priced by `cost`. The
//! `plan` gives each unit a place on the `board`, `tidy` improves on that, and `pins` have the last word.

mod arrangement;
mod berth;
mod board;
mod cost;
mod menu;
mod pins;
mod place;
mod plan;
mod rings;
mod solved_margins;
mod stack;
mod tidy;
mod units;

use std::rc::Rc;

use super::candidates::{Candidate, CandidateSpace, Offer};
use super::choice;
use super::margins::Routed;
use super::model::{Arranged, Failure, Mode, Placement, Side};
use super::taste::TASTE;

use arrangement::Arrangement;
use board::Board;
use cost::{Costs, FORBIDDEN};
use place::Place;
use plan::Negotiation;
use rings::Edges;
use units::Unit;

/// Steps for the plan: for a figure, for each of its labels, and the most that are worth spending on any crowd.
const PLAN_STEPS: f64 = 6e6;
const PLAN_STEPS_PER_LABEL: f64 = 4e4;
const MOST_STEPS: f64 = 2e7;
/// The same for tidying, and for each leader.
const TIDY_STEPS: f64 = 2.5e5;
const TIDY_STEPS_PER_LEADER: f64 = 1.3e4;

/// `offers` holds the boxes that each label may take beside its anchor.
pub(crate) fn arrange(space: &CandidateSpace, offers: &[Offer], routed: Routed) -> Result<Arranged, Failure> {
    let instance = space.instance;
    let has_no_room = instance.longest_leader() < TASTE.leader.shortest * instance.em;
    let is_settled = routed.labels.iter().all(|label| label.is_inside() || has_no_room)
        && instance.series.is_empty()
        && instance.sites.iter().all(|site| site.at.is_none());
    if instance.mode == Mode::Strict || is_settled {
        return Ok(Arranged::apart(routed.labels));
    }
    let costs = Costs::new(space, &routed);
    if instance.mode == Mode::Directed {
        return Ok(keep_directions(&costs, routed));
    }
    let mut arrangement = Arrangement::new(&costs, offers, straight_edges(&costs, &routed));
    let steps = (PLAN_STEPS + PLAN_STEPS_PER_LABEL * offers.len() as f64).min(MOST_STEPS);
    let (taken, labels) = (routed.taken.clone(), routed.labels.clone());
    let solved = |site: usize| as_solved(&costs, site, &taken[site], labels[site]);

    arrangement.board.allow(steps);
    let (negotiation, waiting) = start(&mut arrangement, offers);
    let unsettled = plan::plan(&mut arrangement, negotiation, waiting);
    arrangement.board.allow(steps / 4.0);
    plan::fall_back(&mut arrangement, unsettled, solved, |_| false);

    let leaders = arrangement.board.units().filter(|(_, place)| !place.is_inside()).count() as f64;
    arrangement.board.allow((TIDY_STEPS + TIDY_STEPS_PER_LEADER * leaders).min(MOST_STEPS / 2.0));
    tidy::tidy(&mut arrangement);

    if instance.mode == Mode::Margins {
        arrangement.board.allow(steps / 4.0);
        tidy::move_margins(&mut arrangement);
    } else {
        solved_margins::close_up(&mut arrangement.board, routed);
    }

    // A low effort must not be why a pin fails.
    arrangement.board.allow(steps / instance.rules.effort.min(1.0));
    hold_pins(&mut arrangement, solved)?;
    Ok(arrangement.board.arranged())
}

fn keep_directions(costs: &Costs, routed: Routed) -> Arranged {
    let mut board = Board::new(costs);
    for (site, (taken, &label)) in routed.taken.iter().zip(&routed.labels).enumerate() {
        board.put(site, Rc::new(as_solved(costs, site, taken, label)));
    }
    solved_margins::draw_in(&mut board, routed);
    board.arranged()
}

fn as_solved(costs: &Costs, site: usize, taken: &Candidate, label: Placement) -> Place {
    match taken.spot() {
        Some(spot) => costs.inside(site, spot, taken.cost),
        None if label.is_omitted() => costs.omitted(site),
        None => Place::of(costs.piece(site, label), costs.led(site, &label).unwrap_or(FORBIDDEN)),
    }
}

/// Those of the solver's margins, so that a label may fall back on its place there.
fn straight_edges(costs: &Costs, routed: &Routed) -> Edges {
    let edge = |side: Side| match routed.labels.iter().find(|label| label.side() == Some(side)) {
        Some(label) => side.inner_edge(label.rect),
        None => side.edge(costs.space.core) + 1.5 * costs.em,
    };
    (costs.instance.mode == Mode::Margins).then(|| Side::ALL.map(edge))
}

/// Forms the units, and puts down the most labels that fit beside their anchors. Returns the others too.
fn start(arrangement: &mut Arrangement, offers: &[Offer]) -> (Negotiation, Vec<usize>) {
    let (costs, units) = (arrangement.costs, units::form(arrangement.costs.instance));
    let mut is_alone = vec![false; offers.len()];
    units.iter().for_each(|unit| is_alone[unit.number()] = matches!(unit, Unit::Label(_)));
    let boxes = choice::boxes_alone(costs.space, offers, &is_alone);
    let mut waiting = Vec::new();
    for unit in units {
        let number = arrangement.add(unit);
        match boxes[number].as_ref().and_then(|taken| Some((taken.spot()?, taken.cost))) {
            Some((spot, cost)) => arrangement.board.put(number, Rc::new(costs.inside(number, spot, cost))),
            None => waiting.push(number),
        }
    }
    // Those that matter most have the first choice.
    let priority = |&unit: &usize| costs.instance.sites[unit].priority;
    waiting.sort_unstable_by(|a, b| priority(b).total_cmp(&priority(a)).then(a.cmp(b)));
    let mut negotiation = Negotiation::default();
    negotiation.led.extend(waiting.iter().filter(|&&unit| is_alone[unit]));
    (negotiation, waiting)
}

fn hold_pins(arrangement: &mut Arrangement, solved: impl Fn(usize) -> Place) -> Result<(), Failure> {
    let instance = arrangement.costs.instance;
    if instance.sites.iter().all(|site| site.at.is_none()) {
        return Ok(());
    }
    let (pinned, faults) = pins::places(arrangement.costs);
    if !faults.is_empty() && !instance.rules.force {
        return Err(Failure::Pinned(faults));
    }
    let mut negotiation = Negotiation::default();
    negotiation.fixed.extend(pinned.iter().map(|it| it.0.number()));
    let homeless = pins::put(arrangement, pinned);
    let unsettled = negotiation.run(arrangement, homeless, f64::INFINITY);
    match plan::fall_back(arrangement, unsettled, solved, |unit| negotiation.fixed.contains(&unit)).first() {
        Some(stuck) if !instance.rules.force => {
            // Of a heading's stack, it is the row that has the pin.
            let pin =
                arrangement.unit(stuck.pinned).sites().iter().copied().find(|&it| instance.sites[it].at.is_some());
            Err(Failure::Displaced { pin: pin.unwrap_or(stuck.pinned), other: stuck.site })
        }
        _ => Ok(()),
    }
}
