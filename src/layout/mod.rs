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
mod arrange;
mod candidates;
mod check;
mod choice;
mod direction;
mod explain;
mod geometry;
mod margins;
mod model;
mod solver;
mod taste;
#[cfg(test)]
mod tests;

pub use api::{Anchor, Label, Layout, LayoutError, Obstacle, Problem, layout};
pub use model::Position;

pub(crate) use direction::MOST_ANCHORS_FOR_SWEEP;
pub(crate) use geometry::{
    Bands, Barrier, Footprint, Frame, Grid, Region, Tilt, around, bounds_of, clip, distance_to_segment, gaps_between,
    median, nearest_in_box, normal_angle,
};
pub(crate) use model::{
    Bar, Beside, Chain, Clutter, Directions, Failure, Fault, Forms, Ground, Group, Heading, Highlight, Home, Impasse,
    Instance, Interval, Labeling, Lettering, Link, Mode, Part, Pin, Placement, Reason, Rules, Series, Side, Site,
    Underlay, Way,
};
pub(crate) use taste::TASTE;

use candidates::CandidateSpace;
use choice::{Chosen, PRIORITY_UNIT};
use direction::Aimed;
use geometry::{angle_of, turn_between};
use model::Arranged;

/// The most directions in a list; with the positions they must fit one anchor's set of candidates.
pub(crate) const MOST_DIRECTIONS: usize = 16;

/// Work beyond the layout itself.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extras {
    pub sweep: bool,
    pub reasons: bool,
}

pub(crate) fn lay_out(instance: &Instance, extras: Extras) -> Result<Labeling, Failure> {
    let space = CandidateSpace::new(instance);
    let aimed = direction::aim(&space, extras.sweep);
    let (chosen, impasse) = choose(&space, &aimed).map_err(Failure::Impasse)?;
    let routed = margins::route(&space, &chosen);
    let mut arranged = arrange::arrange(&space, &chosen.offers, routed)?;
    omit_the_furthest(instance, &mut arranged.labels);
    let faults = check::check(instance, &arranged);
    if !faults.is_empty() && !instance.rules.force {
        return Err(impasse.map_or(Failure::Invalid(faults), Failure::Impasse));
    }
    Ok(Labeling { faults, ..conclude(&space, aimed, &chosen, arranged, extras) })
}

/// A ray that was short enough may have grown too long on its way to a margin.
fn omit_the_furthest(instance: &Instance, labels: &mut [Placement]) {
    for (label, site) in labels.iter_mut().zip(&instance.sites).filter(|it| it.1.at.is_none()) {
        if label.segments().map(|segment| segment.length()).sum::<f64>() > instance.longest_leader() {
            *label = Placement::omitted(site.point);
        }
    }
}

/// The solver's answer. One that comes with an impasse leaves some anchors out: with no way to the
/// margin, they may still find room for a callout.
fn choose(space: &CandidateSpace, aimed: &Aimed) -> Result<(Chosen, Option<Impasse>), Impasse> {
    let instance = space.instance;
    let (mut chosen, impasse) = match choice::choose(space, aimed.aim(), instance.rules.force) {
        Err(impasse) if instance.mode == Mode::Callouts => (choice::choose(space, aimed.aim(), true)?, Some(impasse)),
        solved => (solved?, None),
    };
    chosen.polish(instance);
    Ok((chosen, impasse))
}

/// What can be said of the finished labels.
fn conclude(space: &CandidateSpace, aimed: Aimed, chosen: &Chosen, arranged: Arranged, extras: Extras) -> Labeling {
    let Arranged { labels, owners, headings } = arranged;
    let (instance, sites) = (space.instance, || 0..labels.len());
    let value: i64 =
        sites().filter(|&site| labels[site].is_inside()).map(|site| choice::worth_inside(instance, site)).sum();
    let (bound, proven) = if instance.mode.is_free() {
        // A label that is pinned to a point may be inside where the model has no box.
        let pinned = sites().filter(|&site| instance.sites[site].at.is_some() && labels[site].is_inside());
        let pinned: i64 = pinned.map(|site| choice::worth_inside(instance, site)).sum();
        let all: i64 = sites().map(|site| choice::worth_inside(instance, site)).sum();
        (
            (choice::whatever_the_leaders(space, chosen) + pinned).min(all),
            chosen.abandoned.is_empty() || !instance.rules.force,
        )
    } else {
        // The sweep knows of no labels that are left out.
        let is_exact = aimed.sweep.as_ref().is_some_and(|sweep| sweep.exact) && instance.rules.longest_leader.is_none();
        let swept = aimed.best.is_none() || is_exact;
        (chosen.solution.bound, chosen.abandoned.is_empty() && swept)
    };
    let offered = |site: usize| Some(chosen.candidate(site)?.ray()?.angle);
    // A leader that kept its direction is reported with the very number that was asked for.
    let angle = |site: usize| {
        let leaves = angle_of(*labels[site].leader().get(1)? - labels[site].point);
        Some(offered(site).filter(|&angle| space.is_literal() || turn_between(angle, leaves) < 1e-6).unwrap_or(leaves))
    };
    let off_course = |&site: &usize| offered(site).is_some_and(|angle| !aimed.asked.contains(&angle));
    let from_highlight = |(label, site): (&Placement, &Site)| match site.highlight {
        Some(Highlight::Box(rect)) => label.led_from(rect),
        _ => *label,
    };
    let outside = sites().filter(|&site| extras.reasons && !labels[site].is_inside());
    Labeling {
        angles: sites().map(angle).collect(),
        value: value as f64 / PRIORITY_UNIT,
        bound: value.max(bound) as f64 / PRIORITY_UNIT,
        optimal: proven && value >= bound,
        redirected: if aimed.asked.is_empty() { Vec::new() } else { sites().filter(off_course).collect() },
        forced: sites().filter(|&site| explain::is_forced(space, chosen, site)).collect(),
        reasons: outside.map(|site| explain::why_outside(space, chosen, &labels, site)).collect(),
        best_angle: aimed.best,
        sweep: aimed.sweep,
        faults: Vec::new(),
        labels: labels.iter().zip(&instance.sites).map(from_highlight).collect(),
        owners,
        headings,
    }
}

/// For the benchmark: the number of the sweep's intervals, and the highest optimum among them.
#[cfg(feature = "cli")]
pub(crate) fn solve_each_interval_afresh(problem: &Problem) -> (usize, Option<f64>) {
    direction::solve_each_interval_afresh(&CandidateSpace::new(&api::instance(problem)))
}
