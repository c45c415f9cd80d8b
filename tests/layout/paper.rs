//! The paper's recurrence for leaders from the left on unit squares, as the paper states it. Its y axis points up.

use std::collections::HashMap;

use fastrand::Rng;
use svg_annotate::layout::{Anchor, Position, Problem, layout};

use crate::rules::{Xy, value};

struct Recurrence {
    /// The last two are the dummies below and above all others.
    points: Vec<Xy>,
    table: HashMap<(usize, usize, Option<usize>), f64>,
}

impl Recurrence {
    fn slab(&self, low: usize, up: usize) -> Vec<usize> {
        (0..self.points.len())
            .filter(|&p| self.points[low][1] < self.points[p][1] && self.points[p][1] < self.points[up][1])
            .collect()
    }

    /// The topmost point in E(p) that is above `low` or is `r`.
    fn rho(&self, p: usize, low: usize, r: Option<usize>) -> Option<usize> {
        let ([x, y], at) = (self.points[p], &self.points);
        let in_square = |q: usize| x < at[q][0] && at[q][0] < x + 1.0 && y - 1.0 < at[q][1] && at[q][1] < y;
        (0..at.len())
            .filter(|&q| in_square(q) && (at[q][1] > at[low][1] || Some(q) == r))
            .max_by(|&a, &b| at[a][1].total_cmp(&at[b][1]))
    }

    /// Ψ: the size of `set`, if its labels and those that are `given` as inside are disjoint and off both leaders.
    fn psi(&self, set: &[usize], given: &[usize], leaders: [usize; 2]) -> f64 {
        let (all, at) = ([set, given].concat(), &self.points);
        let overlap =
            |a: usize, b: usize| a != b && (at[a][0] - at[b][0]).abs() < 1.0 && (at[a][1] - at[b][1]).abs() < 1.0;
        let cut = |q: usize, leader: usize| {
            at[q][0] < at[leader][0] && at[q][1] < at[leader][1] && at[leader][1] < at[q][1] + 1.0
        };
        let clash =
            all.iter().any(|&a| all.iter().any(|&b| overlap(a, b)) || leaders.iter().any(|&leader| cut(a, leader)));
        if clash { f64::NEG_INFINITY } else { set.len() as f64 }
    }

    /// Φ(ℓ, u, r).
    fn phi(&mut self, low: usize, up: usize, r: Option<usize>) -> f64 {
        if let Some(&known) = self.table.get(&(low, up, r)) {
            return known;
        }
        let edge = self.points[low][0].min(self.points[up][0]);
        let (open, mut given): (Vec<usize>, Vec<usize>) =
            self.slab(low, up).into_iter().partition(|&p| self.points[p][0] < edge);
        given.extend(r);
        let mut best = self.psi(&open, &given, [low, up]);
        for &p in &open {
            let right: Vec<usize> = open.iter().copied().filter(|&q| self.points[q][0] > self.points[p][0]).collect();
            best = best
                .max(self.psi(&right, &given, [low, up]) + self.phi(low, p, r) + self.phi(p, up, self.rho(p, low, r)));
        }
        self.table.insert((low, up, r), best);
        best
    }
}

#[test]
fn the_optimum_equals_the_papers_recurrence() {
    let mut outside = 0.0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (count, side) = (rng.usize(2..26), 3.0 + 6.0 * rng.f64());
        let points: Vec<Xy> = (0..count).map(|_| [side * rng.f64(), side * rng.f64()]).collect();
        let mut problem = Problem::new([-2.0, -12.0, 14.0, 14.0]);
        problem.anchors = points.iter().map(|&[x, y]| Anchor::new([x, -y], [1.0, 1.0])).collect();
        (problem.strict, problem.angles, problem.positions) = (true, vec![0.0], vec![Position::NorthEast]);
        let mut recurrence =
            Recurrence { points: [points, vec![[100.0, -100.0], [101.0, 100.0]]].concat(), table: HashMap::new() };
        let expected = recurrence.phi(count, count + 1, None);
        assert_eq!(value(&problem, &layout(&problem).unwrap()), expected, "seed {seed}");
        outside += count as f64 - expected;
    }
    assert!(outside > 1000.0, "the cases were too easy");
}
