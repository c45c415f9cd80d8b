//! The directions in which each leader meets each box or obstacle: its shadows.

use kurbo::{Line, Point};

use crate::layout::candidates::CandidateSpace;
use crate::layout::geometry::{Obstacles, angle_of, clip, distance_to_segment, normal_angle, shadow};

/// Critical angles closer than this, in degrees, are one.
pub(super) const SAME_ANGLE: f64 = 1e-8;

/// A leader begins or ceases to meet something.
#[derive(Clone, Copy)]
pub(super) struct Event {
    pub angle: f64,
    pub begins: bool,
    pub site: usize,
    /// Another anchor's box, or `None` for an obstacle.
    pub target: Option<(usize, usize)>,
}

pub(super) fn at_one_angle(events: &[Event]) -> impl Iterator<Item = &[Event]> {
    events.chunk_by(|a, b| b.angle - a.angle <= SAME_ANGLE)
}

/// The ends of the intervals, from 0 to 360.
pub(super) fn critical_angles(events: &[Event]) -> Vec<f64> {
    at_one_angle(events).map(|group| group[0].angle).chain([360.0]).collect()
}

/// Sorted by angle. A shadow that covers direction 0 begins there too.
pub(super) fn events(space: &CandidateSpace) -> Vec<Event> {
    let sites = &space.instance.sites;
    let mut events = vec![Event { angle: 0.0, begins: false, site: 0, target: None }];
    for site in (0..sites.len()).filter(|&site| space.may_lead(site)) {
        let from = sites[site].point;
        let mut cast = |ranges: Vec<(f64, f64)>, target| {
            for (first, last) in ranges {
                events.push(Event { angle: first, begins: true, site, target });
                events.extend((last < 360.0).then_some(Event { angle: last, begins: false, site, target }));
            }
        };
        for (other, offer) in space.spots.iter().enumerate().filter(|&(other, _)| other != site) {
            for (slot, spot) in offer.open.iter().filter_map(|candidate| candidate.spot()).enumerate() {
                let shape = sites[other].footprint(spot.form, spot.against_lines());
                let range =
                    if shape.holds(from, space.tolerance) { (0.0, 360.0) } else { shadow(from, &shape.corners()) };
                cast(united(vec![range]), Some((other, slot)));
            }
        }
        cast(united(obstacle_shadows(space, site)), None);
    }
    events.sort_by(|a, b| a.angle.total_cmp(&b.angle));
    events
}

/// The directions in which the site's leader is barred: by obstacles, by a pin, or by an anchor on top of its own.
fn obstacle_shadows(space: &CandidateSpace, site: usize) -> Vec<(f64, f64)> {
    let (instance, from) = (space.instance, space.instance.sites[site].point);
    let exempt = space.exempt(from);
    let doubled = (0..instance.sites.len()).any(|other| other != site && space.coincide(site, other));
    if space.is_literal() && (doubled || space.leader_obstacles.holding(from).next().is_some()) {
        return vec![(0.0, 360.0)];
    }
    let mut shadows = Vec::new();
    let mut turns: Vec<f64> = space.rim.corners().iter().map(|&corner| angle_of(corner - from)).collect();
    let mut needs_probing = instance.sites[site].pin.is_some();
    for &(_, edge) in space.leader_obstacles.edges().iter().filter(|edge| !exempt.contains(&edge.0)) {
        if distance_to_segment(edge, from) <= space.tolerance {
            turns.extend([edge.p0, edge.p1].map(|end| angle_of(end - from)));
            needs_probing = true;
        } else if let Some((low, high)) = clip(edge, space.rim.bounds()) {
            let seen = Line::new(edge.p0.lerp(edge.p1, low), edge.p0.lerp(edge.p1, high));
            let clearance = Obstacles::clearance_from(edge, from, space.leader_clearance());
            shadows.push(shadow(from, &[seen.p0, seen.p1]));
            let around = |end: Point| {
                let half = (clearance / end.distance(from)).asin().to_degrees();
                (normal_angle(angle_of(end - from) - half), 2.0 * half)
            };
            shadows.extend([seen.p0, seen.p1].map(around));
        }
    }
    if needs_probing {
        turns.extend(shadows.iter().flat_map(|&(first, width)| [first, normal_angle(first + width)]));
        turns.extend([0.0, 360.0]);
        turns.sort_by(f64::total_cmp);
        let barred = |pair: &&[f64]| space.leader(site, pair[0] + 0.4137 * (pair[1] - pair[0]), false).is_err();
        shadows.extend(turns.windows(2).filter(barred).map(|pair| (pair[0], pair[1] - pair[0])));
    }
    shadows
}

/// Shadows, each a first angle and a width, as disjoint ranges within `0..=360`.
fn united(shadows: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    let cut = |(first, width): (f64, f64)| [(first, (first + width).min(360.0)), (0.0, first + width - 360.0)];
    let mut ranges: Vec<_> = shadows.into_iter().flat_map(cut).filter(|range| range.1 > range.0).collect();
    ranges.sort_by(|a, b| a.0.total_cmp(&b.0));
    ranges.dedup_by(|later, kept| {
        let meets = later.0 <= kept.1 + 4.0 * SAME_ANGLE;
        kept.1 = if meets { kept.1.max(later.1) } else { kept.1 };
        meets
    });
    ranges.retain(|range| range.1 - range.0 > 4.0 * SAME_ANGLE);
    ranges.into_iter().map(|(first, last)| (first, if last > 360.0 - SAME_ANGLE { 360.0 } else { last })).collect()
}
