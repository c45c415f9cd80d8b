//! What an anchor names on a board or in a chart: a pin, a marker of any size, or a cloud of markers.

use kurbo::{Point, Rect};

use super::kind::Kind;
use crate::layout::{Bands, around};
use crate::read::{Drawing, Leaf};

/// In ems.
pub(crate) const LARGEST_MARKER: f64 = 1.6;

/// Outside a chart, a larger disc than this is a part of the drawing.
const LARGEST_PIN: f64 = 3.0;
/// A point is on a marker within this share of its width from its middle.
const ON_MARKER: f64 = 0.2;
const FEWEST_IN_CLOUD: usize = 6;

/// `is_plotted` tells whether a point is in a panel.
pub(crate) fn refine(kinds: &mut [Kind], drawing: &Drawing, page: Rect, em: f64, is_plotted: impl Fn(Point) -> bool) {
    let painted = drawing.leaves.iter().filter(|leaf| leaf.opacity > 0.0 && is_plotted(leaf.bounds.center()));
    let markers: Vec<Rect> = painted.filter(|leaf| is_marker(leaf, em)).map(|leaf| leaf.bounds).collect();
    let index = Bands::of(page, markers.iter().map(|marker| around(marker.center(), ON_MARKER * marker.width())));
    let marker_at = |point: Point| {
        let near = index.near(around(point, 0.0)).map(|at| markers[at]);
        let under = near.filter(|marker| marker.center().distance(point) <= ON_MARKER * marker.width());
        under.min_by(|a, b| a.center().distance(point).total_cmp(&b.center().distance(point)))
    };
    for kind in kinds {
        let is_plotted = is_plotted(kind.centre());
        match kind {
            Kind::Dot { centre, drawn: drawn @ None } if is_plotted => *drawn = marker_at(*centre),
            Kind::Part { leaves, .. } => {
                if let Some(named) = named_by(leaves, is_plotted, em) {
                    *kind = named;
                }
            }
            _ => {}
        }
    }
}

fn named_by<'t>(leaves: &[Leaf<'t>], is_plotted: bool, em: f64) -> Option<Kind<'t>> {
    let is_small = |leaf: &Leaf| leaf.bounds.width() <= LARGEST_PIN * em;
    match leaves {
        [only] if (is_plotted || is_small(only)) && only.opacity > 0.0 && is_marker(only, em) && is_round(only) => {
            Some(Kind::Dot { centre: only.bounds.center(), drawn: Some(only.bounds) })
        }
        _ if is_plotted && leaves.len() >= FEWEST_IN_CLOUD && leaves.iter().all(|leaf| is_marker(leaf, em)) => {
            Some(Kind::Cloud(leaves.iter().map(|leaf| leaf.bounds).collect()))
        }
        _ => None,
    }
}

fn is_marker(leaf: &Leaf, em: f64) -> bool {
    let size = leaf.bounds.size();
    leaf.path().is_some()
        && size.min_side() >= 0.7 * size.max_side()
        && (size.max_side() <= LARGEST_MARKER * em || is_round(leaf))
}

fn is_round(leaf: &Leaf) -> bool {
    let (centre, radius) = (leaf.bounds.center(), leaf.bounds.width() / 2.0);
    let is_on_rim = |point: &Point| (0.7..1.05).contains(&(point.distance(centre) / radius));
    leaf.contours(radius / 50.0).iter().all(|contour| contour.points.len() > 8 && contour.points.iter().all(is_on_rim))
}
