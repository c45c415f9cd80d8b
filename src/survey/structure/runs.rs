//! The runs of marks in a panel, whose labels all take like boxes: peaks over a baseline, and event lines.

use kurbo::{Point, Rect, Vec2};

use crate::layout::{Beside, Position, Side, Site, bounds_of, nearest_in_box};
use crate::survey::picture::ground::GroundMap;
use crate::survey::picture::raster::color_step;

/// In ems. From a mark to its label, and from a label to its panel's edge.
const GAP: f64 = 0.22;
/// A peak has ink for so far under its tip, and none for so far over it.
const STEM: f64 = 0.8;
/// The top of a bar parts colours that differ by more levels than this.
const BAR_CONTRAST: u8 = 24;
const FEWEST_PEAKS: usize = 3;
/// Peaks differ in height, so their level labels fit until they are together this many times as wide as the panel.
const CROWDED: f64 = 1.2;
/// An event line runs through this share of its panel's height.
const EVENT_HEIGHT: f64 = 0.8;

/// As shares of that height.
const SLIDES: [f64; 4] = [0.0, 0.15, 0.3, 0.5];

/// `members` are the panel's sites that the structure may set. Returns those of them that are in a run.
pub(crate) fn set(
    sites: &mut [Site],
    members: &[usize],
    panel: Rect,
    ground: &GroundMap,
    may_stand: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let points: Vec<usize> = members.iter().copied().filter(|&it| sites[it].part.is_none()).collect();
    let is_run = |side: &Side| {
        let peaks = points.iter().filter(|&&site| is_peak(&sites[site], *side, ground)).count();
        peaks >= FEWEST_PEAKS && 3 * peaks >= 2 * points.len()
    };
    let growth = [Side::Top, Side::Right].into_iter().find(is_run);
    let mut events: Vec<usize> = members.iter().copied().filter(|&it| is_event(&sites[it], panel)).collect();
    events.sort_by(|&a, &b| sites[a].point.x.total_cmp(&sites[b].point.x));
    set_events(sites, &events, panel, ground, &may_stand);
    let Some(side) = growth else { return events };
    let is_crowded = points.iter().map(|&site| width(&sites[site])).sum::<f64>() > CROWDED * panel.width();
    for &site in &points {
        set_peak(&mut sites[site], side, panel, is_crowded && may_stand(site), ground.em);
    }
    [events, points].concat()
}

fn width(site: &Site) -> f64 {
    site.sizes[site.forms.beside].width
}

/// Whether the site is at the tip of something that grows towards this side.
fn is_peak(site: &Site, side: Side, ground: &GroundMap) -> bool {
    let em = ground.em;
    let back = |distance: f64| site.point - side.point(0.0, distance).to_vec2();
    let has_edge = |ems: f64, reach: f64| {
        let (middle, across) = (back(ems.signum() * site.radius + ems * em), side.point(reach * em, 0.0).to_vec2());
        ground.raster.busyness(Rect::from_points(middle - across, middle + across).inset(GAP * em / 2.0), em) > 0.1
    };
    let color = |ems: f64| ground.raster.color_at(back(ems * em), ground.raster.paper).unwrap_or(ground.raster.paper);
    let is_on_bar = color_step(color(STEM), color(-STEM)) > BAR_CONTRAST;
    // The flanks of a curve's peak part as they fall.
    (is_on_bar || [0.4, 0.7, 1.0].into_iter().all(|share| has_edge(share * STEM, share * STEM / 2.0)))
        && [0.6, 1.0].into_iter().all(|share| !has_edge(-share * STEM, 0.0))
}

fn set_peak(site: &mut Site, side: Side, panel: Rect, stands: bool, em: f64) {
    site.best_side = Some(side);
    if site.pin.is_some() || site.kept_side.is_some() {
        return;
    }
    if side.is_column() {
        let centre = site.point + Vec2::new(site.radius + GAP * em + width(site) / 2.0, 0.0);
        site.boxes = Some(vec![Beside { position: Position::East, form: site.forms.beside, centre }]);
        return;
    }
    let (level, foot) = (site.forms.beside, site.point.y - site.radius - GAP * em);
    // One that is too tall to stand in the panel stays level.
    if stands && foot - width(site) > panel.y0 {
        site.forms.beside = site.add_upright_form();
    }
    let (form, size) = (site.forms.beside, site.sizes[site.forms.beside]);
    let shift = if form == level { size.width / 2.0 - GAP * em } else { 2.0 * GAP * em };
    let above = |(position, signs): (Position, f64)| Beside {
        position,
        form,
        centre: Point::new(site.point.x + signs * shift, foot - size.height / 2.0),
    };
    site.boxes =
        Some([(Position::North, 0.0), (Position::NorthEast, 1.0), (Position::NorthWest, -1.0)].map(above).into());
}

fn is_event(site: &Site, panel: Rect) -> bool {
    let span = bounds_of(site.course().iter().copied()).unwrap_or_default();
    span.height() >= EVENT_HEIGHT * panel.height() && span.width() < 1e-3 * span.height()
}

/// Their names hang side by side from the top of the panel, or stand on its foot if that is calmer.
fn set_events(
    sites: &mut [Site],
    events: &[usize],
    panel: Rect,
    ground: &GroundMap,
    may_stand: impl Fn(usize) -> bool,
) {
    let em = ground.em;
    let xs: Vec<f64> =
        [panel.x0].into_iter().chain(events.iter().map(|&it| sites[it].point.x)).chain([panel.x1]).collect();
    let rooms = xs.windows(3).map(|three| (three[1] - three[0]).max(three[2] - three[1]));
    let is_crowded = events.iter().zip(rooms).any(|(&site, room)| width(&sites[site]) + em > room);
    for &event in events {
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
            ground.quiet(Rect::from_center_size(it.centre, site.sizes[it.form])).is_ok_and(|unquiet| unquiet < 0.3)
        };
        events
            .iter()
            .map(|&it| &sites[it])
            .filter(|site| beside_line(site, panel, side, em).iter().any(|it| is_calm(site, it)))
            .count()
    };
    let side = if calm(Side::Bottom) > calm(Side::Top) { Side::Bottom } else { Side::Top };
    for &event in events {
        let site = &mut sites[event];
        if site.pin.is_none() && site.kept_side.is_none() {
            // One that the data are in the way of slides along its line.
            let inward = |slide: f64| Vec2::new(0.0, -side.out(Point::new(0.0, 1.0)) * slide * panel.height());
            let slid = |slide: f64| {
                beside_line(site, panel, side, em).map(|it| Beside { centre: it.centre + inward(slide), ..it })
            };
            site.boxes =
                Some(SLIDES.into_iter().flat_map(slid).chain(beside_line(site, panel, side.opposite(), em)).collect());
            site.point = side.point(site.point.x, side.edge(panel) - (GAP + 0.6) * em);
        }
    }
}

fn beside_line(site: &Site, panel: Rect, end: Side, em: f64) -> [Beside; 2] {
    let (form, size) = (site.forms.beside, site.sizes[site.forms.beside]);
    [Position::East, Position::West].map(|position| {
        let x = site.point.x + position.signs().x * (GAP * em + size.width / 2.0);
        Beside { position, form, centre: end.point(x, end.edge(panel) - GAP * em - size.height / 2.0) }
    })
}
