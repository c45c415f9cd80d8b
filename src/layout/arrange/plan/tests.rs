//! The batched tests against the exact rules, and the choice among places.

use fastrand::Rng;

use super::clashes::Clashes;
use super::places::{self, Place};
use super::{odds, untangle};
use crate::layout::arrange::cost::{Costs, FORBIDDEN};
use crate::layout::arrange::proposals::scout;
use crate::layout::candidates::CandidateSpace;
use crate::layout::{Anchor, Problem, api, choose, direction, margins};

/// Hands over the places of so many labels, whose anchors are close together.
fn with_places(seed: u64, count: usize, test: impl FnOnce(&Costs, &[Vec<Place>], &Clashes)) {
    let (mut rng, mut problem) = (Rng::with_seed(seed), Problem::new([0.0, 0.0, 400.0, 300.0]));
    for _ in 0..count {
        let point = [160.0 + 80.0 * rng.f64(), 120.0 + 60.0 * rng.f64()];
        problem.anchors.push(Anchor::new(point, [25.0 + 40.0 * rng.f64(), 12.0]));
    }
    let instance = api::instance(&problem);
    let space = CandidateSpace::new(&instance);
    let (chosen, _) = choose(&space, &direction::aim(&space, false)).unwrap();
    let costs = Costs::new(&space, &margins::route(&space, &chosen), &[]);
    let of = |site: usize| places::of(&costs, site, &chosen.offers[site], &scout(&costs, site), false);
    let places: Vec<_> = (0..count).map(of).collect();
    test(&costs, &places, &Clashes::among(&costs, &places));
}

fn is_forbidden(costs: &Costs, places: &[Vec<Place>], (a, first): (usize, usize), (b, second): (usize, usize)) -> bool {
    costs.pair((a, &places[a][first].priced), (b, &places[b][second].priced)) >= FORBIDDEN
}

#[test]
fn places_clash_where_the_exact_rules_say_so() {
    let (mut forbidden, mut missed, mut needless) = (0, 0, 0);
    for seed in 0..4 {
        with_places(seed, 3, |costs, places, clashes| {
            for (site, other) in [(0, 1), (1, 0), (0, 2), (2, 0), (1, 2), (2, 1)] {
                let rival = clashes.rivals(site).iter().find(|rival| rival.site == other).unwrap();
                for theirs in 0..places[other].len() {
                    let mut clashing = vec![false; places[site].len()];
                    rival.rules_out(theirs).for_each(|own| clashing[own] = true);
                    for (own, clashes) in clashing.into_iter().enumerate() {
                        let exact = is_forbidden(costs, places, (site, own), (other, theirs));
                        forbidden += usize::from(exact);
                        missed += usize::from(exact && !clashes);
                        needless += usize::from(clashes && !exact);
                    }
                }
            }
        });
    }
    // The plan leaves leaders a little more room, and draws them straight up to their boxes.
    let is_close = missed * 200 < forbidden && needless * 25 < forbidden;
    assert!(forbidden > 50_000 && is_close, "of {forbidden}: {missed} missed, {needless} needless");
}

#[test]
fn labels_that_all_want_the_same_ground_end_up_apart() {
    for seed in 0..4 {
        with_places(seed, 14, |_, places, clashes| {
            let clashing = |chosen: &[usize]| {
                let is_ruled_out = |&site: &usize| {
                    let mut ruled_out = clashes.rivals(site).iter().flat_map(|it| it.rules_out(chosen[it.site]));
                    ruled_out.any(|place| place == chosen[site])
                };
                (0..chosen.len()).filter(is_ruled_out).count()
            };
            let cheapest = |own: &Vec<Place>| (0..own.len()).min_by(|&a, &b| own[a].cost.total_cmp(&own[b].cost));
            let selfish: Vec<usize> = places.iter().filter_map(cheapest).collect();
            assert!(clashing(&selfish) >= 4, "seed {seed}");
            assert_eq!(clashing(&odds::likeliest(places, clashes)), 0, "seed {seed}");
            assert_eq!(clashing(&untangle::untangle(places, clashes, selfish)), 0, "seed {seed}");
        });
    }
}
