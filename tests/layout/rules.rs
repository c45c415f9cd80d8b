//! The model's rules, written once more and as plainly as possible.

use svg_annotate::layout::{Layout, Obstacle, Position, Problem};

pub type Xy = [f64; 2];
const SLACK: f64 = 1e-6;

#[derive(Clone, Debug)]
pub enum Drawn {
    Label([f64; 4]),
    Leader(Xy, Xy),
}

pub fn box_at(point: Xy, [width, height]: Xy, position: Position) -> [f64; 4] {
    let (x, y) = match position {
        Position::NorthEast => (0.0, -1.0),
        Position::NorthWest => (-1.0, -1.0),
        Position::SouthEast => (0.0, 0.0),
        Position::SouthWest => (-1.0, 0.0),
        Position::East => (0.0, -0.5),
        Position::West => (-1.0, -0.5),
        Position::North => (-0.5, -1.0),
        Position::South => (-0.5, 0.0),
        _ => (-0.5, -0.5),
    };
    [point[0] + x * width, point[1] + y * height, width, height]
}

pub fn ray_to_frame(point: Xy, angle: f64, frame: [f64; 4]) -> Drawn {
    let step = [-angle.to_radians().cos(), -angle.to_radians().sin()];
    let reach = |k: usize| {
        if step[k].abs() < 1e-12 {
            f64::INFINITY
        } else {
            (frame[k] + if step[k] > 0.0 { frame[k + 2] } else { 0.0 } - point[k]) / step[k]
        }
    };
    let reach = reach(0).min(reach(1));
    Drawn::Leader(point, [point[0] + reach * step[0], point[1] + reach * step[1]])
}

fn side(a: Xy, b: Xy, point: Xy) -> f64 {
    ((b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0]))
        / (b[0] - a[0]).hypot(b[1] - a[1]).max(1e-30)
}

fn corners(drawn: &Drawn) -> Vec<Xy> {
    match *drawn {
        Drawn::Label([x, y, width, height]) => vec![[x, y], [x + width, y], [x + width, y + height], [x, y + height]],
        Drawn::Leader(from, to) => vec![from, to],
    }
}

/// Two convex shapes meet unless the line through an edge of one has the other on its far side.
fn convex_shapes_meet(first: &[Xy], second: &[Xy]) -> bool {
    let separates = |shape: &[Xy], other: &[Xy]| {
        (0..shape.len()).map(|at| (shape[at], shape[(at + 1) % shape.len()])).any(|(a, b)| {
            let all = |points: &[Xy], sign: f64| points.iter().all(|&point| sign * side(a, b, point) >= -SLACK);
            all(shape, 1.0) && all(other, -1.0) || all(shape, -1.0) && all(other, 1.0)
        })
    };
    !separates(first, second) && !separates(second, first)
}

pub fn meet(first: &Drawn, second: &Drawn) -> bool {
    convex_shapes_meet(&corners(first), &corners(second))
}

/// The obstacles of these tests are convex.
pub fn is_barred(drawn: &Drawn, obstacle: &Obstacle) -> bool {
    let applies = if matches!(drawn, Drawn::Label(_)) { obstacle.bars_labels } else { obstacle.bars_leaders };
    applies && convex_shapes_meet(&corners(drawn), &obstacle.outline)
}

pub fn hits_anchor(drawn: &Drawn, point: Xy) -> bool {
    match *drawn {
        Drawn::Label(rect) => (0..2).all(|k| rect[k] + SLACK < point[k] && point[k] < rect[k] + rect[k + 2] - SLACK),
        Drawn::Leader(a, b) => {
            side(a, b, point).abs() < 1e-8
                && (0..2).all(|k| a[k].min(b[k]) - 1e-8 <= point[k] && point[k] <= a[k].max(b[k]) + 1e-8)
        }
    }
}

pub fn is_in_frame(rect: [f64; 4], frame: [f64; 4]) -> bool {
    (0..2).all(|k| rect[k] >= frame[k] - SLACK && rect[k] + rect[k + 2] <= frame[k] + frame[k + 2] + SLACK)
}

pub fn value(problem: &Problem, layout: &Layout) -> f64 {
    problem
        .anchors
        .iter()
        .zip(&layout.labels)
        .filter(|(_, label)| label.position.is_some())
        .map(|(anchor, _)| anchor.priority)
        .sum()
}

/// Panics unless the finished layout, margins and all, keeps every rule.
pub fn assert_valid(problem: &Problem, layout: &Layout, seed: u64) {
    assert_eq!(layout.labels.len(), problem.anchors.len());
    let pieces = |index: usize| {
        let label = &layout.labels[index];
        let segments =
            label.leader.windows(2).filter(|pair| pair[0] != pair[1]).map(|pair| Drawn::Leader(pair[0], pair[1]));
        segments.chain([Drawn::Label(label.rect)]).collect::<Vec<_>>()
    };
    for (index, (anchor, label)) in problem.anchors.iter().zip(&layout.labels).enumerate() {
        assert!(
            (0..2).all(|k| (label.rect[k + 2] - anchor.size[k]).abs() < SLACK),
            "seed {seed}: label {index} changed size"
        );
        match label.position {
            Some(position) => assert!(
                is_in_frame(label.rect, problem.frame) && problem.positions.contains(&position),
                "seed {seed}: {index}"
            ),
            None => assert!(
                label.leader[0] == anchor.point
                    && (label.callout || !meet(&Drawn::Label(label.rect), &Drawn::Label(problem.frame)))
                    && (!label.callout || problem.callouts && problem.angles.is_empty() && !problem.strict),
                "seed {seed}: {index}"
            ),
        }
        for piece in pieces(index) {
            for obstacle in &problem.obstacles {
                let lets_out = !problem.strict
                    && matches!(piece, Drawn::Leader(..))
                    && convex_shapes_meet(
                        &corners(&Drawn::Label([anchor.point[0], anchor.point[1], 1e-4, 1e-4])),
                        &obstacle.outline,
                    );
                assert!(lets_out || !is_barred(&piece, obstacle), "seed {seed}: {index} meets an obstacle");
            }
            for (other, neighbour) in problem.anchors.iter().enumerate().filter(|&(other, _)| other != index) {
                assert!(
                    neighbour.point == anchor.point || !hits_anchor(&piece, neighbour.point),
                    "seed {seed}: {index} hits anchor {other}"
                );
                assert!(pieces(other).iter().all(|theirs| !meet(&piece, theirs)), "seed {seed}: {index} meets {other}");
            }
        }
    }
}
