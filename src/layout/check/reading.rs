//! A name that keeps a convention is nearer to its own point or line than to any other.

use kurbo::{Point, Rect};

use super::{Item, Thing, cuts, near_pairs};
use crate::layout::model::{Fault, Instance, Placement};

/// A gap to a line is found by so many halvings.
const HALVINGS: usize = 12;

fn item(thing: Thing, a: Point, b: Point) -> Item {
    Item { thing, a: [a.x, a.y], b: [b.x, b.y] }
}

fn gap(rect: Rect, point: Point) -> f64 {
    (rect.x0 - point.x).max(point.x - rect.x1).max(0.0).hypot((rect.y0 - point.y).max(point.y - rect.y1).max(0.0))
}

/// A turned name is read with the line that it follows, and an author who pins a label has seen what lies there.
pub(super) fn misread(instance: &Instance, labels: &[Placement], slack: f64) -> Vec<Fault> {
    let sites = &instance.sites;
    let pieces =
        |site: usize| sites[site].course().windows(2).map(move |ends| item(Thing::Edge(site), ends[0], ends[1]));
    let grown = |site: usize, by: f64| {
        let rect = labels[site].rect.inset(by);
        item(Thing::Label(site), rect.origin(), Point::new(rect.x1, rect.y1))
    };
    // The label, grown until it touches its subject.
    let reach = |site: usize| {
        let (mut clear, mut met) = (0.0, gap(labels[site].rect, sites[site].point));
        for _ in (0..HALVINGS).take_while(|_| sites[site].is_line()) {
            let by = f64::midpoint(clear, met);
            *(if pieces(site).any(|piece| cuts(&piece, &grown(site, by), 0.0)) { &mut met } else { &mut clear }) = by;
        }
        grown(site, if sites[site].is_line() { clear } else { met })
    };
    let is_held = |&at: &usize| {
        let site = &sites[at];
        site.has_convention
            && !site.has_area()
            && site.at.is_none()
            && labels[at].is_inside()
            && site.tilt(labels[at].form).is_none()
    };
    let mut items: Vec<Item> = (0..sites.len()).filter(is_held).map(reach).collect();
    if items.is_empty() {
        return Vec::new();
    }
    items.extend((0..sites.len()).flat_map(pieces));
    let points = sites.iter().enumerate().filter(|it| it.1.part.is_none());
    items.extend(points.map(|(at, site)| item(Thing::Anchor(at), site.point, site.point)));
    let between = |first: &Item, second: &Item| {
        let (Thing::Label(label), Thing::Edge(other) | Thing::Anchor(other)) = (first.thing, second.thing) else {
            return None;
        };
        let [own, theirs] = [label, other].map(|site| gap(labels[label].rect, sites[site].point));
        let is_nearer = if sites[label].is_line() { cuts(second, first, slack) } else { theirs < own - slack };
        (label != other && sites[label].is_line() == sites[other].is_line() && is_nearer)
            .then_some(Fault::Misread { label, other })
    };
    let mut faults = Vec::new();
    near_pairs(&items, slack, |a, b| faults.extend(between(a, b).or_else(|| between(b, a))));
    faults
}
