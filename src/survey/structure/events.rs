//! Upright lines through a panel, which mark events. Their names hang side by side from its top, or stand on its foot.

use kurbo::{Point, Rect, Vec2};

use crate::layout::{Beside, Position, Side, Site, bounds_of, nearest_in_box};
use crate::survey::picture::ground::GroundMap;

/// In ems. From a line to its label, and from a label to its panel's edge.
const GAP: f64 = 0.22;
/// From that edge to the anchor, which is then level with the label.
const ANCHOR_INSET: f64 = 0.82;
/// An event line runs through this share of its panel's height.
const EVENT_HEIGHT: f64 = 0.8;
/// How far a label may slide along its line, as shares of that height.
const SLIDES: [f64; 4] = [0.0, 0.15, 0.3, 0.5];
/// Ground that is less unquiet than this is calm.
const CALM: f64 = 0.3;

fn width(site: &Site) -> f64 {
    site.sizes[site.forms.beside].width
}

fn is_event(site: &Site, panel: Rect) -> bool {
    let span = bounds_of(site.course().iter().copied()).unwrap_or_default();
    span.height() >= EVENT_HEIGHT * panel.height() && span.width() < 1e-3 * span.height()
}

/// Sets those of the panel's `members` that are events, and returns them.
pub(crate) fn set(
    sites: &mut [Site],
    members: &[usize],
    panel: Rect,
    ground: &GroundMap,
    may_stand: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let mut events: Vec<usize> = members.iter().copied().filter(|&it| is_event(&sites[it], panel)).collect();
    events.sort_by(|&a, &b| sites[a].point.x.total_cmp(&sites[b].point.x));
    let em = ground.em;
    let xs: Vec<f64> =
        [panel.x0].into_iter().chain(events.iter().map(|&it| sites[it].point.x)).chain([panel.x1]).collect();
    let rooms = xs.windows(3).map(|three| (three[1] - three[0]).max(three[2] - three[1]));
    let is_crowded = events.iter().zip(rooms).any(|(&site, room)| width(&sites[site]) + em > room);
    for &event in &events {
        let site = &mut sites[event];
        let ends = [panel.y0, panel.y1].map(|y| Point::new(site.point.x, y));
        let on_line = bounds_of(site.course().iter().copied()).unwrap_or_default();
        site.part.iter_mut().for_each(|part| part.tips.extend(ends.map(|end| nearest_in_box(on_line, end))));
        if is_crowded && may_stand(event) && site.pin.is_none() {
            site.forms.beside = site.add_upright_form();
        }
    }
    let calm = |side: Side| {
        let is_calm = |site: &Site, it: &Beside| {
            ground.quiet(Rect::from_center_size(it.centre, site.sizes[it.form])).is_ok_and(|unquiet| unquiet < CALM)
        };
        events
            .iter()
            .map(|&it| &sites[it])
            .filter(|site| beside_line(site, panel, side, em).iter().any(|it| is_calm(site, it)))
            .count()
    };
    let side = if calm(Side::Bottom) > calm(Side::Top) { Side::Bottom } else { Side::Top };
    for &event in &events {
        let site = &mut sites[event];
        if site.pin.is_none() && site.kept_side.is_none() {
            // One that the data are in the way of slides along its line.
            let inward = |slide: f64| Vec2::new(0.0, -side.out(Point::new(0.0, 1.0)) * slide * panel.height());
            let slid = |slide: f64| {
                beside_line(site, panel, side, em).map(|it| Beside { centre: it.centre + inward(slide), ..it })
            };
            site.boxes =
                Some(SLIDES.into_iter().flat_map(slid).chain(beside_line(site, panel, side.opposite(), em)).collect());
            site.point = side.point(site.point.x, side.edge(panel) - ANCHOR_INSET * em);
        }
    }
    events
}

fn beside_line(site: &Site, panel: Rect, end: Side, em: f64) -> [Beside; 2] {
    let (form, size) = (site.forms.beside, site.sizes[site.forms.beside]);
    [Position::East, Position::West].map(|position| {
        let x = site.point.x + position.signs().x * (GAP * em + size.width / 2.0);
        Beside { position, form, centre: end.point(x, end.edge(panel) - GAP * em - size.height / 2.0), price: 0.0 }
    })
}
