//! Lowers the cost of a valid figure by small changes, each of which leaves it valid. Here stacks and the whole canvas
//! count, which the plan knows nothing of.

mod single;
mod stacks;

pub(super) use stacks::move_margins;

use super::arrangement::Arrangement;
use crate::layout::taste::TASTE;

/// A change must gain this much, so that labels do not move for what nobody could see.
const LEAST_GAIN: f64 = 0.05;
const MOST_PASSES: usize = 8;

pub(super) fn tidy(arrangement: &mut Arrangement) {
    let (mut units, em) = (arrangement.numbers(), arrangement.costs.em);
    // In a knot a label can hardly move, and finding that out is dear. So those come last, if the steps do.
    units.sort_by_cached_key(|&unit| arrangement.crowd(unit));
    let mut is_due = vec![true; arrangement.costs.instance.sites.len()];
    let mut moved = Vec::new();
    for _ in 0..MOST_PASSES {
        for &unit in &units {
            for place in moved.drain(..).filter_map(|unit| arrangement.board.place(unit)) {
                arrangement
                    .board
                    .near(place.bounds().inset(TASTE.stack.reach_out * em))
                    .for_each(|it| is_due[it.0] = true);
            }
            if !arrangement.board.has_time() {
                return;
            }
            if std::mem::take(&mut is_due[unit]) {
                moved = single::improve(arrangement, unit);
                moved.extend(stacks::improve(arrangement, unit));
            }
        }
    }
}
