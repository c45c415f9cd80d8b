//! Lays out labels for bare points and sizes. Nothing here knows of SVG, fonts or files.
//!
//! ```
//! use svg_annotate::layout::{Anchor, Problem, layout};
//!
//! // Three points too close together for all their labels to fit beside them.
//! let mut problem = Problem::new([0.0, 0.0, 100.0, 24.0]);
//! for x in [46.0, 50.0, 54.0] {
//!     problem.anchors.push(Anchor::new([x, 12.0], [36.0, 12.0]));
//! }
//! let result = layout(&problem)?;
//! assert!(result.optimal);
//! let [left, middle, right] = &result.labels[..] else { unreachable!() };
//! assert!(left.position.is_some() && right.position.is_some());
//! assert_eq!(middle.leader[0], [50.0, 12.0]);
//! # Ok::<(), svg_annotate::layout::LayoutError>(())
//! ```

mod api;
mod auto;
mod candidates;
mod check;
mod choose;
mod conflicts;
mod explain;
mod fan;
mod finish;
mod frame;
mod geometry;
mod grid;
mod labeling;
mod ladder;
mod obstacles;
mod place;
mod restart;
mod rows;
mod scene;
mod shadows;
mod sides;
mod solver;
mod spread;
mod sweep;
#[cfg(test)]
mod tests;

pub use api::{Anchor, Label, Layout, LayoutError, Obstacle, Problem, layout};
pub use place::Position;

pub(crate) use candidates::Way;
pub(crate) use check::Fault;
pub(crate) use explain::{Chain, Impasse, Link, Reason};
pub(crate) use frame::Frame;
pub(crate) use geometry::{distance_to_segment, normal_angle};
pub(crate) use labeling::{Home, Labeling, Placed};
pub(crate) use place::{Pin, Side};
pub(crate) use scene::{Bar, Barrier, Directions, Forms, Ground, Part, Region, Rules, Scene, Site};
pub(crate) use sweep::{Interval, MOST_ANCHORS as MOST_ANCHORS_FOR_SWEEP};

use candidates::Field;
use choose::{PRIORITY_UNIT, choose, worth_inside};
use ladder::Aim;

/// The most directions in a list; with the positions they must fit one anchor's set of candidates.
pub(crate) const MOST_DIRECTIONS: usize = 16;
/// What `auto` means in the paper's model, which has no fans.
const STRICT_DIRECTIONS: [f64; 2] = [20.0, 200.0];

/// Work beyond the layout itself.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extras {
    pub sweep: bool,
    pub reasons: bool,
}

#[derive(Debug)]
pub(crate) enum Failure {
    Impasse(Impasse),
    /// The finished layout broke a rule, which is a bug.
    Invalid(Vec<Fault>),
}

/// What the sweep over all directions is measured against: one solve from nothing in each of its
/// intervals. Returns their number and the highest optimum.
#[cfg(feature = "cli")]
pub(crate) fn solve_each_interval_afresh(problem: &Problem) -> (usize, Option<f64>) {
    let scene = api::scene(problem);
    let field = Field::new(&scene);
    let angles = shadows::critical_angles(&shadows::events(&field));
    let values = angles.windows(2).filter_map(|ends| sweep::afresh(&field, f64::midpoint(ends[0], ends[1])));
    (angles.len() - 1, values.reduce(f64::max))
}

pub(crate) fn lay_out(scene: &Scene, extras: Extras) -> Result<Labeling, Failure> {
    let rules = &scene.rules;
    let mut field = Field::new(scene);
    let sweep = (extras.sweep || rules.directions == Directions::Best).then(|| sweep::sweep(&field));
    let best_angle = sweep.as_ref().filter(|_| rules.directions == Directions::Best).map(|sweep| sweep.best);
    let asked = match &rules.directions {
        Directions::Listed(angles) => angles,
        Directions::Auto if rules.strict => &STRICT_DIRECTIONS[..],
        _ => best_angle.as_slice(),
    };
    let solved = if asked.is_empty() { auto::solve(&mut field) } else { choose(&field, Aim::Shared(asked)) };
    let mut chosen = solved.map_err(Failure::Impasse)?;
    chosen.polish(scene);
    let labels = finish::finish(&field, &chosen);
    let faults = check::check(scene, &labels);
    if !faults.is_empty() && !rules.force {
        return Err(Failure::Invalid(faults));
    }

    let sites = || 0..labels.len();
    let value: i64 = sites().filter(|&site| labels[site].is_inside()).map(|site| worth_inside(scene, site)).sum();
    let proven =
        chosen.abandoned.is_empty() && (best_angle.is_none() || sweep.as_ref().is_some_and(|sweep| sweep.exact));
    let off_course = |site: usize| {
        chosen.candidate(site).and_then(|taken| taken.ray()).is_some_and(|ray| !asked.contains(&ray.angle))
    };
    let outside = sites().filter(|&site| extras.reasons && !labels[site].is_inside());
    Ok(Labeling {
        value: value as f64 / PRIORITY_UNIT,
        bound: value.max(chosen.solution.bound) as f64 / PRIORITY_UNIT,
        optimal: proven && value >= chosen.solution.bound,
        best_angle,
        sweep,
        redirected: sites().filter(|&site| !asked.is_empty() && off_course(site)).collect(),
        forced: sites().filter(|&site| chosen.propagated.live[site].count_ones() == 1).collect(),
        reasons: outside.map(|site| explain::why_outside(&field, &chosen, &labels, site)).collect(),
        faults,
        labels,
    })
}
