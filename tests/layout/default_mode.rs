//! Outside strict mode, every anchor gets a label that keeps the rules.

use fastrand::Rng;
use svg_annotate::layout::{Anchor, LayoutError, Obstacle, Problem, layout};

use crate::brute_force::random_problem;
use crate::rules::{assert_valid, value};

#[test]
fn without_obstacles_a_labeling_is_always_found() {
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(1..24);
        let mut problem = random_problem(&mut rng, count, seed % 2 == 0);
        problem.obstacles.clear();
        problem.angles.truncate(rng.usize(..3));
        problem.anchors.iter_mut().for_each(|anchor| anchor.radius = f64::from(seed as u8 % 3));
        (problem.effort, problem.callouts) = (0.1, seed % 3 > 0);
        let result = layout(&problem).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_valid(&problem, &result, seed);
        assert!(result.labels.iter().all(|label| label.leader.len() <= 4), "seed {seed}: a leader has three bends");
    }
}

#[test]
fn among_obstacles_a_labeling_is_valid_and_nearly_always_found() {
    let mut found = 0;
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(1..12);
        let mut problem = random_problem(&mut rng, count, seed % 2 == 0);
        problem.angles.truncate(rng.usize(..2));
        problem.effort = 0.1;
        if let Ok(result) = layout(&problem) {
            assert_valid(&problem, &result, seed);
            found += 1;
        }
    }
    assert!(found >= 396, "only {found} of 400");
}

#[test]
fn no_angle_does_better_than_the_bound_for_free_leaders() {
    let (mut proven, mut callouts) = (0, 0);
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(2..12);
        let mut problem = random_problem(&mut rng, count, false);
        problem.anchors.iter_mut().for_each(|anchor| anchor.size = anchor.size.map(|length| 0.5 * length));
        (problem.obstacles, problem.angles, problem.effort) = (Vec::new(), Vec::new(), 0.05);
        let free = layout(&problem).unwrap();
        assert_eq!(free.optimal, value(&problem, &free) == free.bound, "seed {seed}");
        for step in 0..12 {
            problem.angles = vec![30.0 * f64::from(step) + 7.0];
            assert!(value(&problem, &layout(&problem).unwrap()) <= free.bound, "seed {seed}, step {step}");
        }
        proven += usize::from(free.optimal);
        callouts += free.labels.iter().filter(|label| label.callout).count();
    }
    assert!(proven > 120 && callouts > 100, "{proven} proven, {callouts} callouts");
}

#[test]
fn an_anchor_walled_in_is_named() {
    let mut problem = Problem::new([0.0, 0.0, 100.0, 100.0]);
    problem.anchors = vec![Anchor::new([10.0, 10.0], [20.0, 8.0]), Anchor::new([50.0, 50.0], [20.0, 8.0])];
    let wall = |x: f64, y: f64, width: f64, height: f64| {
        Obstacle::new(vec![[x, y], [x + width, y], [x + width, y + height], [x, y + height]])
    };
    problem.obstacles = vec![
        wall(40.0, 40.0, 20.0, 2.0),
        wall(40.0, 58.0, 20.0, 2.0),
        wall(40.0, 40.0, 2.0, 20.0),
        wall(58.0, 40.0, 2.0, 20.0),
    ];
    assert_eq!(layout(&problem).unwrap_err(), LayoutError::NoLabeling(vec![1]));
}

#[test]
fn a_large_scatter_keeps_most_labels_inside() {
    // So many points line up by chance that taking them for rows would cross all the leaders.
    let mut rng = Rng::with_seed(1);
    let mut problem = Problem::new([0.0, 0.0, 2000.0, 2000.0]);
    problem.anchors = (0..700).map(|_| Anchor::new([2000.0 * rng.f64(), 2000.0 * rng.f64()], [70.0, 20.0])).collect();
    let result = layout(&problem).unwrap();
    assert!(
        value(&problem, &result) > 0.98 * result.bound && result.bound > 600.0,
        "{} of {}",
        value(&problem, &result),
        result.bound
    );
}

#[test]
fn values_out_of_range_are_refused() {
    let with = |change: fn(&mut Problem)| {
        let mut problem = Problem::new([0.0, 0.0, 10.0, 10.0]);
        problem.anchors.push(Anchor::new([5.0, 5.0], [2.0, 1.0]));
        change(&mut problem);
        layout(&problem)
    };
    let changes: [fn(&mut Problem); 5] = [
        |problem| problem.frame[2] = 0.0,
        |problem| problem.anchors[0].point[0] = f64::NAN,
        |problem| problem.anchors[0].size[1] = -1.0,
        |problem| problem.anchors[0].priority = f64::INFINITY,
        |problem| problem.angles = vec![f64::NAN],
    ];
    assert!(changes.into_iter().all(|change| matches!(with(change), Err(LayoutError::BadInput(_)))));
    assert!(with(|problem| problem.anchors.clear()).unwrap().labels.is_empty());
}
