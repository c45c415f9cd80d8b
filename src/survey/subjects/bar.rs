//! A bar is named past its tip.

use kurbo::{Point, Rect};
use rustc_hash::FxHashMap;

use super::room::Room;
use super::{Subject, forms};
use crate::layout::{Beside, Position, Side, Site, TASTE};
use crate::read::{Drawing, Leaf};
use crate::survey::anchors::kind::Kind;
use crate::survey::structure::strokes::rectangle;

/// From the tip to the name, in ems.
const GAP: f64 = 0.25;
/// Edges are the same if they are within this share of a bar's thickness.
const SAME: f64 = 0.02;

/// A bar shares its thickness and its foot with other rectangles, and not its tip with all those.
pub(super) fn find(sites: &[Site], kinds: &[Kind], drawing: &Drawing) -> Vec<(usize, Subject)> {
    let filled = |leaf: &Leaf| {
        rectangle(leaf).filter(|_| leaf.opacity > 0.0 && leaf.path().is_some_and(|it| it.fill().is_some()))
    };
    let own = |at: usize| match &kinds[at] {
        Kind::Part { leaves, .. } if leaves.len() == 1 && sites[at].panel.is_some() => Some((at, filled(&leaves[0])?)),
        _ => None,
    };
    let named: Vec<(usize, Rect)> = (0..sites.len()).filter_map(own).collect();
    let all: Vec<Rect> = drawing.leaves.iter().take_while(|_| !named.is_empty()).filter_map(filled).collect();
    // By the way that they lie, their thickness and an edge: how many have that edge.
    let key = |rect: Rect, side: Side| {
        let thickness = (side.extents(rect.size()).0.ln() / SAME).round();
        let level =
            if side.is_column() { side.point(0.0, side.edge(rect)).x } else { side.point(0.0, side.edge(rect)).y };
        (side.is_column(), thickness as i64, (level / (SAME * (SAME * thickness).exp())).round() as i64)
    };
    let mut peers: FxHashMap<_, usize> = FxHashMap::default();
    all.iter().for_each(|&rect| Side::ALL.iter().for_each(|&side| *peers.entry(key(rect, side)).or_default() += 1));
    let bar = |&(site, rect): &(usize, Rect)| {
        let sharing = |side: Side| peers.get(&key(rect, side)).copied().unwrap_or(0);
        let foot = Side::ALL
            .into_iter()
            .filter(|&it| sharing(it) > sharing(it.opposite()).max(2))
            .max_by_key(|&it| sharing(it))?;
        Some((site, rect, foot.opposite()))
    };
    let bars: Vec<(usize, Rect, Side)> = named.iter().filter_map(bar).collect();
    // The pieces of a stack carry their names.
    let is_topped = |&(_, rect, tip): &(usize, Rect, Side)| {
        let past = tip.point(tip.along(rect.center()), tip.edge(rect) + SAME * tip.extents(rect.size()).0);
        all.iter().any(|&it| it != rect && key(it, tip).1 == key(rect, tip).1 && it.contains(past))
    };
    if bars.first().is_some_and(is_topped) {
        return Vec::new();
    }
    bars.into_iter().map(|(site, rect, tip)| (site, Subject::Bar(rect, tip))).collect()
}

pub(super) fn places(site: &mut Site, bar: Rect, tip: Side, may_turn: bool, room: &Room) -> Vec<Beside> {
    let mut forms: Vec<(usize, f64)> = forms(site, room.em()).collect();
    if may_turn && !tip.is_column() {
        forms.push((site.add_upright_form(), TASTE.text.upright));
    }
    let past = |(form, breaks): (usize, f64)| {
        let depth = tip.extents(site.sizes[form]).1;
        let centre = tip.point(tip.along(bar.center()), tip.edge(bar) + GAP * room.em() + depth / 2.0);
        let price = breaks + room.price(Rect::from_center_size(centre, site.sizes[form]))?;
        Some(Beside { position: tip.position(), form, centre, price })
    };
    let within = |&(form, centre): &(usize, Point)| Beside {
        position: Position::Center,
        form,
        centre,
        price: TASTE.convention.in_bar,
    };
    forms.into_iter().filter_map(past).chain(site.part.iter().flat_map(|part| &part.middles).map(within)).collect()
}
