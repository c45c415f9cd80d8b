//! Strict layouts against trying every assignment.

use fastrand::Rng;
use svg_annotate::layout::{Anchor, LayoutError, Obstacle, Problem, layout};

use crate::rules::{Drawn, assert_valid, box_at, hits_anchor, is_barred, is_in_frame, meet, ray_to_frame, value};

/// On the grid, anchors line up, coincide and touch the frame, and the angles are multiples of 45°.
pub fn random_problem(rng: &mut Rng, anchors: usize, on_grid: bool) -> Problem {
    let number = |rng: &mut Rng, low: u32, high: u32| {
        if on_grid {
            f64::from(rng.u32(low / 10..=high / 10) * 10)
        } else {
            f64::from(low) + rng.f64() * f64::from(high - low)
        }
    };
    let mut problem = Problem::new([0.0, 0.0, 100.0, 80.0]);
    for _ in 0..anchors {
        let mut anchor =
            Anchor::new([number(rng, 10, 90), number(rng, 10, 70)], [number(rng, 10, 50), number(rng, 10, 30)]);
        anchor.priority = [1.0, 1.0, 2.0, 3.5][rng.usize(..4)];
        problem.anchors.push(anchor);
    }
    for _ in 0..rng.usize(0..3) {
        let ([x, y], size) = ([number(rng, 0, 80), number(rng, 0, 60)], number(rng, 10, 20));
        let mut obstacle =
            Obstacle::new([[x, y], [x + size, y], [x + size, y + size], [x, y + size]][..rng.usize(3..5)].to_vec());
        (obstacle.bars_labels, obstacle.bars_leaders) = [(true, true), (true, false), (false, true)][rng.usize(..3)];
        problem.obstacles.push(obstacle);
    }
    rng.shuffle(&mut problem.positions);
    problem.positions.truncate([1, 2, 4, 8][rng.usize(..4)]);
    problem.angles =
        (0..rng.usize(1..4)).map(|_| if on_grid { 45.0 * f64::from(rng.u8(..8)) } else { 360.0 * rng.f64() }).collect();
    problem
}

fn candidates(problem: &Problem, index: usize) -> Vec<(f64, Drawn)> {
    let anchor = &problem.anchors[index];
    let boxes = problem.positions.iter().map(|&position| box_at(anchor.point, anchor.size, position));
    let boxes =
        boxes.filter(|&rect| is_in_frame(rect, problem.frame)).map(|rect| (anchor.priority, Drawn::Label(rect)));
    let leaders = problem.angles.iter().map(|&angle| (0.0, ray_to_frame(anchor.point, angle, problem.frame)));
    let others = || problem.anchors.iter().enumerate().filter(|&(other, _)| other != index);
    let is_free = |drawn: &Drawn| {
        !problem.obstacles.iter().any(|obstacle| is_barred(drawn, obstacle))
            && !others().any(|(_, other)| hits_anchor(drawn, other.point))
    };
    boxes.chain(leaders).filter(|(_, drawn)| is_free(drawn)).collect()
}

fn best(candidates: &[Vec<(f64, Drawn)>], chosen: &mut Vec<Drawn>) -> Option<f64> {
    let Some((first, rest)) = candidates.split_first() else { return Some(0.0) };
    let mut highest = None;
    for (worth, drawn) in first {
        if chosen.iter().all(|other| !meet(drawn, other)) {
            chosen.push(drawn.clone());
            highest = best(rest, chosen).map(|value| value + worth).into_iter().chain(highest).reduce(f64::max);
            chosen.pop();
        }
    }
    highest
}

#[test]
fn the_optimum_equals_brute_force() {
    let (mut feasible, mut infeasible) = (0, 0);
    // In the last, two leaders end at the same point of the frame.
    for seed in (0..1500).chain([12226]) {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(1..9);
        let mut problem = random_problem(&mut rng, count, seed % 2 == 0);
        problem.strict = true;
        let all: Vec<_> = (0..count).map(|index| candidates(&problem, index)).collect();
        match (layout(&problem), best(&all, &mut Vec::new())) {
            (Ok(result), Some(optimum)) => {
                assert_eq!(
                    (value(&problem, &result), result.bound, result.optimal),
                    (optimum, optimum, true),
                    "seed {seed}"
                );
                assert_valid(&problem, &result, seed);
                feasible += 1;
            }
            (Err(LayoutError::NoLabeling(anchors)), None) if !anchors.is_empty() => infeasible += 1,
            (result, optimum) => panic!("seed {seed}: {result:?}, but the optimum is {optimum:?}"),
        }
    }
    assert!(feasible > 500 && infeasible > 100, "{feasible} feasible, {infeasible} not");
}

#[test]
fn past_the_budget_the_answer_is_valid_and_the_bound_holds() {
    let mut unproven = 0;
    for seed in 0..12 {
        let mut rng = Rng::with_seed(seed);
        let mut problem = Problem::new([0.0, 0.0, 330.0, 330.0]);
        let anchor =
            |rng: &mut Rng| Anchor::new([330.0 * rng.f64(), 330.0 * rng.f64()], [30.0 + 50.0 * rng.f64(), 14.0]);
        problem.anchors = (0..60).map(|_| anchor(&mut rng)).collect();
        (problem.strict, problem.angles) = (true, vec![20.0, 200.0]);
        let exact = layout(&problem).unwrap();
        problem.effort = 0.001;
        let hasty = layout(&problem).unwrap();
        assert_valid(&problem, &hasty, seed);
        assert!(exact.optimal && value(&problem, &hasty) <= exact.bound && exact.bound <= hasty.bound, "seed {seed}");
        assert_eq!(hasty.optimal, value(&problem, &hasty) == hasty.bound);
        unproven += usize::from(!hasty.optimal);
    }
    assert!(unproven > 0, "the budget was never reached");
}
