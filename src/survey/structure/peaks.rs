//! Peaks and bars that grow from a baseline. Each is named past its tip.

use kurbo::{Point, Rect};

use crate::layout::{Beside, Position, Side, Site};
use crate::survey::picture::ground::GroundMap;
use crate::survey::picture::raster::color_step;

/// In ems. From a tip to its label.
const GAP: f64 = 0.22;
/// A peak has ink for so far behind its tip, and none for so far past it.
const STEM: f64 = 0.8;
/// Edges that come to less than this are no ink.
const FAINTEST: f64 = 0.1;
/// The end of a bar parts colours that differ by more levels than this.
const BAR_CONTRAST: u8 = 24;
const FEWEST: usize = 3;
/// A level label is hemmed in by a taller peak within its width. If this share of them is, all stand upright.
const CROWDED: f64 = 0.25;

/// Sets the panel's `points` if most of them are tips, and tells whether they are.
pub(crate) fn set(
    sites: &mut [Site],
    points: &[usize],
    panel: Rect,
    ground: &GroundMap,
    may_stand: impl Fn(usize) -> bool,
) -> bool {
    let Some(sides) =
        [Side::Top, Side::Right].into_iter().find_map(|usual| growth(sites, points, usual, panel, ground))
    else {
        return false;
    };
    let is_hemmed = |&(&site, side): &(&usize, &Side)| {
        let (own, reach) = (sites[site].point, width(&sites[site]));
        let mut others = points.iter().filter(|&&other| other != site).map(|&other| sites[other].point);
        !side.is_column() && others.any(|other| (other.x - own.x).abs() < reach && side.out(other) >= side.out(own))
    };
    let is_crowded = points.iter().zip(&sides).filter(is_hemmed).count() as f64 >= CROWDED * points.len() as f64;
    for (&site, side) in points.iter().zip(sides) {
        set_one(&mut sites[site], side, panel, is_crowded && may_stand(site), ground.em);
    }
    true
}

/// The way that each grows, if most grow the `usual` way or against it.
fn growth(sites: &[Site], points: &[usize], usual: Side, panel: Rect, ground: &GroundMap) -> Option<Vec<Side>> {
    let way = |&site: &usize| [usual, usual.opposite()].into_iter().find(|&it| is_tip(&sites[site], it, panel, ground));
    let ways: Vec<Option<Side>> = points.iter().map(way).collect();
    let (tips, as_usual) = (ways.iter().flatten().count(), ways.iter().filter(|&&way| way == Some(usual)).count());
    let commonest = if 2 * as_usual >= tips { usual } else { usual.opposite() };
    (tips >= FEWEST && 3 * tips >= 2 * points.len()).then(|| ways.iter().map(|way| way.unwrap_or(commonest)).collect())
}

fn width(site: &Site) -> f64 {
    site.sizes[site.forms.beside].width
}

fn is_tip(site: &Site, side: Side, panel: Rect, ground: &GroundMap) -> bool {
    let (em, raster) = (ground.em, &ground.raster);
    let back = |distance: f64| site.point - side.point(0.0, distance).to_vec2();
    let has_edge = |ems: f64, reach: f64| {
        let (middle, across) = (back(ems.signum() * site.radius + ems * em), side.point(reach * em, 0.0).to_vec2());
        raster.busyness(Rect::from_points(middle - across, middle + across).inset(GAP * em / 2.0), em) > FAINTEST
    };
    let color = |point: Point| raster.color_at(point, raster.paper).unwrap_or(raster.paper);
    let (behind, past) = (color(back(STEM * em)), color(back(-STEM * em)));
    // Most of the panel's corners show its ground.
    let Rect { x0, y0, x1, y1 } = panel.inset(-2.0 * GAP * em);
    let from_ground = |own: [u8; 3]| {
        let corners = [(x0, y0), (x0, y1), (x1, y0), (x1, y1)].map(|corner| color(corner.into()));
        corners.into_iter().map(|corner| u32::from(color_step(own, corner))).sum::<u32>()
    };
    let is_bar = color_step(behind, past) > BAR_CONTRAST && from_ground(past) <= from_ground(behind);
    // The flanks of a curve's peak part as they fall. What is thin and comes from the side is the end of a line.
    let is_peak =
        || !side.is_column() && [0.4, 0.7, 1.0].into_iter().all(|share| has_edge(share * STEM, share * STEM / 2.0));
    (is_bar || is_peak()) && [0.6, 1.0].into_iter().all(|share| !has_edge(-share * STEM, 0.0))
}

fn set_one(site: &mut Site, side: Side, panel: Rect, stands: bool, em: f64) {
    let side = site.kept_side.unwrap_or(side);
    site.best_side = Some(side);
    if site.pin.is_some() {
        return;
    }
    let (level, foot) = (site.forms.beside, side.out(site.point) + site.radius + GAP * em);
    // One that is too tall to stand in the panel stays level.
    if stands && !side.is_column() && foot + width(site) < side.edge(panel) {
        site.forms.beside = site.add_upright_form();
    }
    let (form, size) = (site.forms.beside, site.sizes[site.forms.beside]);
    let (length, depth) = side.extents(size);
    let shift = if form == level { length / 2.0 - GAP * em } else { 2.0 * GAP * em };
    let past = |shift: &f64| {
        let centre = side.point(side.along(site.point) + site.extent(form).shift(side) + shift, foot + depth / 2.0);
        let way = side.position().signs() + side.point(shift.signum() * f64::from(*shift != 0.0), 0.0).to_vec2();
        let position = Position::ALL.into_iter().find(|it| it.signs() == way).unwrap_or(side.position());
        Beside { position, form, centre, price: 0.0 }
    };
    let shifts: &[f64] = if side.is_column() || site.tilt(form).is_some() { &[0.0] } else { &[0.0, shift, -shift] };
    // A bar that reaches the panel's edge carries its name.
    let centre = side.point(side.along(site.point), side.out(site.point) - site.radius - GAP * em - depth / 2.0);
    let behind = Beside { position: side.opposite().position(), form, centre, price: 0.0 };
    let is_cramped = foot + depth + GAP * em > side.edge(panel);
    site.boxes = Some(shifts.iter().map(past).chain(is_cramped.then_some(behind)).collect());
}
