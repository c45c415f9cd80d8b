//! The last touch: in a stack of long, steep leaders, each gets a level end that ties it to its label.

use kurbo::Vec2;

use crate::layout::arrange::arrangement::Arrangement;
use crate::layout::arrange::cost::FORBIDDEN;
use crate::layout::model::Placement;

/// In ems.
const SHOULDER: f64 = 0.6;
/// A stack gets them if it has this many leaders that rise by more than so many ems, and more than they run.
const STEEP: (usize, f64) = (3, 7.0);

pub(in crate::layout::arrange) fn add_shoulders(arrangement: &mut Arrangement) {
    let (costs, mut seen) = (arrangement.costs, vec![false; arrangement.costs.sites.len()]);
    let is_straight =
        |label: &Placement| label.leader().len() == 2 && label.side().is_some_and(|side| side.is_column());
    let firsts: Vec<usize> = arrangement.sites().filter(|&site| arrangement.neighbour(site, 0).is_none()).collect();
    for first in firsts {
        let stack = std::iter::successors(Some(first), |&site| arrangement.neighbour(site, 1));
        let stack = stack.take_while(|&site| !std::mem::replace(&mut seen[site], true));
        let stack: Vec<(usize, Placement)> = stack.map(|site| (site, arrangement.get(site).label)).collect();
        let reach = |(_, label): &(usize, Placement)| label.leader()[1] - label.point;
        let is_steep = |reach: &Vec2| reach.y.abs() > reach.x.abs().max(STEEP.1 * costs.em);
        if !stack.iter().all(|(_, label)| is_straight(label))
            || stack.iter().map(reach).filter(is_steep).count() < STEEP.0
        {
            continue;
        }
        stack.iter().for_each(|&(site, _)| arrangement.lift(site));
        let is_whole = stack.iter().all(|member @ &(site, label)| {
            let (knee, step) = (label.leader()[1], Vec2::new(SHOULDER * costs.em * reach(member).x.signum(), 0.0));
            let moved = Placement::led(
                label.point,
                [knee, knee + step],
                label.home,
                (label.form, label.rect + step),
                costs.space.tolerance,
            );
            let priced = costs.led(site, moved, FORBIDDEN, &mut 0);
            priced.is_some_and(|priced| arrangement.try_put(site, priced, FORBIDDEN))
        });
        arrangement.decide(is_whole, FORBIDDEN);
    }
}
