//! Where leaders are free, each starts square to its nearest side. The anchors that are nearest to one
//! side lie in a convex region along it, so no two such leaders cross.

use kurbo::{Affine, Point};

use crate::layout::candidates::CandidateSpace;
use crate::layout::geometry::{angle_of, bounds_of, corners};
use crate::layout::model::{Side, Site};

/// The sides are turned by this many radians, so that no leader runs through a row of anchors.
const SKEW: f64 = 0.0123457;

pub(super) fn ways_out(space: &CandidateSpace) -> Vec<f64> {
    let (sites, unskew) = (&space.instance.sites, Affine::rotate(-SKEW));
    let core = bounds_of(corners(space.core).map(|corner| unskew * corner)).unwrap_or(space.core);
    // Rows hold few labels, so the more there are, the further away the top and bottom seem.
    let widths: f64 = sites.iter().map(|site| site.sizes[site.forms.row].width).sum();
    let row_weight = (widths / (2.0 * core.width())).max(1.0);
    let way_out = |site: &Site| {
        let point = unskew * site.point;
        let distance =
            |side: &Side| (side.edge(core) - side.out(point)) * if side.is_column() { 1.0 } else { row_weight };
        let nearest = Side::ALL.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(Side::Left);
        let side = site.side().unwrap_or(nearest);
        angle_of(Affine::rotate(SKEW) * side.point(0.0, 1.0) - Point::ZERO)
    };
    sites.iter().map(way_out).collect()
}
