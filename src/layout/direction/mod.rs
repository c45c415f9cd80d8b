//! The directions of the leaders that the solver is offered.

mod nearest;
mod shadows;
mod sweep;

pub(crate) use sweep::MOST_ANCHORS as MOST_ANCHORS_FOR_SWEEP;
#[cfg(test)]
pub(super) use sweep::{afresh, sweep};

use super::candidates::{Aim, CandidateSpace};
use super::model::{Directions, Sweep};

/// What `auto` means in the paper's model, whose leaders are not free.
const STRICT_DIRECTIONS: [f64; 2] = [20.0, 200.0];

pub(crate) struct Aimed {
    /// The directions that every anchor is offered. Empty where leaders are free.
    pub asked: Vec<f64>,
    /// Where they are, one for each anchor to start with.
    own: Vec<f64>,
    pub sweep: Option<Sweep>,
    /// The direction that `--angle best` chose.
    pub best: Option<f64>,
}

impl Aimed {
    pub fn aim(&self) -> Aim<'_> {
        if self.asked.is_empty() { Aim::Own(&self.own) } else { Aim::Shared(&self.asked) }
    }
}

/// `chart` asks for the optimum in every direction, whichever is used.
pub(crate) fn aim(space: &CandidateSpace, chart: bool) -> Aimed {
    let directions = &space.instance.rules.directions;
    let sweep = (chart || *directions == Directions::Best).then(|| sweep::sweep(space));
    let best = sweep.as_ref().filter(|_| *directions == Directions::Best).map(|sweep| sweep.best);
    let (asked, own) = match directions {
        Directions::Listed(angles) => (angles.clone(), Vec::new()),
        Directions::Best => (Vec::from_iter(best), Vec::new()),
        Directions::Auto if space.is_literal() => (STRICT_DIRECTIONS.to_vec(), Vec::new()),
        Directions::Auto => (Vec::new(), nearest::ways_out(space)),
    };
    Aimed { asked, own, sweep, best }
}

/// What the sweep is measured against: one solve from nothing in each of its intervals. Returns their
/// number and the highest optimum.
#[cfg(feature = "cli")]
pub(crate) fn solve_each_interval_afresh(space: &CandidateSpace) -> (usize, Option<f64>) {
    let angles = shadows::critical_angles(&shadows::events(space));
    let values = angles.windows(2).filter_map(|ends| sweep::afresh(space, f64::midpoint(ends[0], ends[1])));
    (angles.len() - 1, values.reduce(f64::max))
}
