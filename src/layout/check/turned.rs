//! The check's own geometry for labels that are turned or bent.

use super::{Xy, offset};
use crate::layout::geometry::Tilt;

const PIECES: u8 = 8;

/// Convex outlines that make up the label, whose upright bounds have this middle.
pub(super) fn outlines(tilt: &Tilt, middle: Xy) -> Vec<Vec<Xy>> {
    let ((sine, cosine), size) = (tilt.degrees.to_radians().sin_cos(), tilt.size);
    let corner = |nth: u8, edge: f64| {
        let share = f64::from(nth) / f64::from(PIECES);
        let (x, y) = ((share - 0.5) * size.width, 4.0 * tilt.sag * share * (1.0 - share) + edge * size.height);
        [middle[0] + tilt.origin.x + x * cosine + y * sine, middle[1] + tilt.origin.y - x * sine + y * cosine]
    };
    let piece = |from: u8, to: u8| vec![corner(from, -0.5), corner(to, -0.5), corner(to, 0.5), corner(from, 0.5)];
    if tilt.sag == 0.0 { vec![piece(0, PIECES)] } else { (0..PIECES).map(|nth| piece(nth, nth + 1)).collect() }
}

/// Whether two convex outlines get into each other: no edge of either parts them. One may be a segment or a point.
pub(super) fn meet(first: &[Xy], second: &[Xy], slack: f64) -> bool {
    let mut edges = [first, second].into_iter().flat_map(|it| it.iter().zip(it.iter().cycle().skip(1)));
    edges.all(|(&a, &b)| {
        let range = |outline: &[Xy]| {
            let offsets = outline.iter().map(|&point| offset(a, b, point));
            offsets.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), it| (low.min(it), high.max(it)))
        };
        let (own, other) = (range(first), range(second));
        a == b || own.1 > other.0 + slack && other.1 > own.0 + slack
    })
}
