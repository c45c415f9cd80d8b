//! Finds each site's point, and for a part its other ends and the places for its label.

use kurbo::{Point, Rect};

use super::areas::{self, Area};
use super::interior::Interior;
use super::kind::Kind;
use super::seen::Seen;
use super::sites::MARK_RADIUS;
use super::{cloud, highlights, lines};
use crate::layout::{Bands, Highlight, Mode, Part, Rules, Side, Site, TASTE, around};
use crate::read::{AnchorMark, Drawing, Leaf};
use crate::settings::Avoid;
use crate::survey::picture::coverage::{self, Patch};
use crate::survey::picture::ground::{BUSIEST, BUSIEST_IN_AREA, GroundMap};
use crate::survey::picture::pixels::Sums;

/// A part's own text, and this many ems around it, is no place for a leader to end.
const TEXT_CLEARANCE: f64 = 0.2;
/// Boxes that are nearer than so many ems touch.
const TOUCHING: f64 = 0.2;
/// So many areas that are marked within so many ems of one level stand side by side.
const FEWEST_IN_ROW: usize = 3;
const ROW_THICKNESS: f64 = 0.25;

/// The pixels of a part or an area.
struct Shape {
    site: usize,
    patch: Patch,
    centre: Point,
    is_area: bool,
    /// The level of its name, if it is one of a row.
    level: Option<f64>,
}

struct Locator<'a> {
    drawing: &'a Drawing<'a>,
    ground: &'a GroundMap,
    /// For each pixel, one more than the last leaf that covers it.
    topmost: Option<Vec<u32>>,
}

/// Returns the parts that have no place for their label.
pub(crate) fn locate(
    sites: &mut [Site],
    kinds: &[Kind],
    anchors: &[AnchorMark],
    drawing: &Drawing,
    rules: &Rules,
    ground: &mut GroundMap,
) -> Vec<(usize, Patch)> {
    let (pixels, em) = (ground.raster.pixels, ground.em);
    let range_of = |site: usize| anchors[site].element.map_or(0..0, |element| drawing.range_of(element));
    let points: Vec<Point> = kinds.iter().filter(|kind| matches!(kind, Kind::Area(_))).map(Kind::centre).collect();
    let areas = areas::find(&points, drawing, &ground.raster, ground.page, em);
    let wanted = highlights::wanted(kinds);
    let shaped = (0..sites.len()).filter(|&site| matches!(kinds[site], Kind::Line { .. } | Kind::Part { .. }));
    let painted = shaped.filter(|&site| drawing.leaves[range_of(site)].iter().any(|leaf| leaf.opacity > 0.0));
    let ends = painted.map(|site| range_of(site).end).chain(areas.iter().filter_map(|area| Some(area.leaf? + 1)));
    let locator = Locator { drawing, ground, topmost: ends.min().map(|from| coverage::topmost(drawing, pixels, from)) };
    let level_of = |point: Point| {
        let row = points.iter().filter(|other| (other.y - point.y).abs() <= ROW_THICKNESS * em);
        let levels: Vec<f64> = row.map(|other| other.y).collect();
        (levels.len() >= FEWEST_IN_ROW && Mode::of(rules).is_free()).then(|| levels[0])
    };

    let (mut areas, mut broken, mut shapes) = (areas.into_iter(), Vec::new(), Vec::new());
    for (index, (site, kind)) in sites.iter_mut().zip(kinds).enumerate() {
        (site.point, site.radius) = (kind.centre(), MARK_RADIUS * em);
        let shape = |patch: Patch, is_area: bool| {
            let level = if is_area { level_of(kind.centre()) } else { None };
            Shape { site: index, patch: locator.clear_of_text(patch), centre: kind.centre(), is_area, level }
        };
        match kind {
            Kind::Dot { drawn, .. } => site.radius = drawn.map_or(site.radius, |dot| dot.size().max_side() / 2.0),
            Kind::Arrow(shaft) => site.best_side = Some(Side::facing(shaft.p1 - shaft.p0)),
            Kind::Cloud(markers) => cloud::locate(site, markers, site.takes_any_box() && rules.positions.is_none(), em),
            Kind::Line { .. } => broken.extend(locator.line(site, kind, range_of(index).end).map(|seen| (index, seen))),
            Kind::Part { leaves, .. } => {
                shapes.extend(locator.part(site, leaves, range_of(index).end).map(|it| shape(it, false)))
            }
            Kind::Area(_) => shapes.extend(areas.next().map(|area| shape(locator.area(site, area), true))),
            Kind::Highlight(own) => lead_from(site, own.highlight(&wanted, &ground.raster, ground.page, em)),
        }
    }
    if !rules.strict {
        lines::spread_anchors(sites, ground);
    }
    if Mode::of(rules).is_free() {
        drop_shared_tips(sites, ground.page, em);
    }
    broken.iter().for_each(|(index, seen)| seen.snap(&mut sites[*index]));
    let cramped = share_out(sites, shapes, ground);
    ground.homes = sites.iter().map(|site| ground.parts_under(site)).collect();
    cramped
}

impl Locator<'_> {
    /// Whether a leaf after the first `end` paints over the pixel.
    fn is_covered(&self, end: usize, pixel: usize) -> bool {
        self.topmost.as_ref().is_some_and(|topmost| topmost[pixel] as usize > end)
    }

    fn clear_of_text(&self, patch: Patch) -> Patch {
        match self.ground.avoid {
            Avoid::Nothing => patch,
            _ => patch.clear_of(&self.ground.lettering, TEXT_CLEARANCE * self.ground.em),
        }
    }

    /// Returns what shows of the line, if some of it does not.
    fn line(&self, site: &mut Site, kind: &Kind, end: usize) -> Option<Seen> {
        let Kind::Line { course, stops, half_width, leaf } = kind else { return None };
        let pixels = self.ground.raster.pixels;
        let seen = Seen::of(self.drawing, pixels, leaf, self.ground.page, self.ground.em);
        let (course, stops) = seen.as_ref().map_or((course, stops), |seen| (&seen.course, &seen.stops));
        let shows = |stop: &Point| pixels.at(*stop).is_some_and(|pixel| !self.is_covered(end, pixel));
        let tips: Vec<Point> = stops.iter().copied().filter(shows).collect();
        (site.point, site.radius) = (tips.first().copied().unwrap_or(stops[0]), half_width.max(site.radius));
        site.part = Some(Part { tips, course: course.clone(), ..Part::default() });
        seen
    }

    fn part(&self, site: &mut Site, leaves: &[Leaf], end: usize) -> Option<Patch> {
        let pixels = self.ground.raster.pixels;
        site.point = on_outline(leaves, self.ground.page, self.ground.em).unwrap_or(site.point);
        site.part = Some(Part::default());
        let patch = coverage::covered(self.drawing, pixels, leaves)?;
        Some(if leaves[0].opacity > 0.0 {
            patch.without(pixels.width, |pixel| self.is_covered(end, pixel))
        } else {
            patch
        })
    }

    fn area(&self, site: &mut Site, Area { patch, leaf }: Area) -> Patch {
        site.part = Some(Part::default());
        patch
            .without(self.ground.raster.pixels.width, |pixel| leaf.is_some_and(|leaf| self.is_covered(leaf + 1, pixel)))
    }
}

/// Smallest first: a part within another keeps its pixels, and the larger one is what is left.
fn share_out(sites: &mut [Site], mut shapes: Vec<Shape>, ground: &mut GroundMap) -> Vec<(usize, Patch)> {
    let (pixels, em, mut cramped) = (ground.raster.pixels, ground.em, Vec::new());
    shapes.sort_by_cached_key(|shape| shape.patch.count());
    ground.owners = GroundMap::unowned(if shapes.is_empty() { 0 } else { pixels.width * pixels.height });
    let mut taken: Vec<Point> = sites.iter().filter(|site| !site.has_area()).map(|site| site.point).collect();
    for Shape { site: index, patch, centre, is_area, level } in shapes {
        let mut patch = patch.without(pixels.width, |pixel| GroundMap::is_owned(ground.owners[pixel]));
        for (row, range) in patch.rows(pixels.width) {
            let owners = ground.owners[range].iter_mut().zip(row);
            let unowned = owners.filter(|(owner, on)| **on != 0 && !GroundMap::is_owned(**owner));
            unowned.for_each(|(owner, _)| *owner = index as u16);
        }
        let (site, interior) = (&mut sites[index], Interior::new(&patch, em));
        site.point = interior.pole(centre, &taken, em);
        let in_row = level.map(|level| (BUSIEST, Some(level)));
        let tries = in_row.into_iter().chain([(BUSIEST, None)]).chain(is_area.then_some((BUSIEST_IN_AREA, None)));
        let mut found = tries.map(|demands| middles(site, &patch, &interior, &taken, demands, ground));
        let middles = found.find(|middles| !middles.is_empty()).unwrap_or_default();
        let is_cramped = middles.is_empty();
        site.part = Some(Part { tips: interior.tips(site.point, em), middles, ..Part::default() });
        taken.push(site.point);
        cramped.extend(is_cramped.then_some((index, patch)));
    }
    cramped
}

/// A leader of a given direction starts in a box's middle, and is cut off at its rim afterwards.
fn lead_from(site: &mut Site, highlight: Highlight) {
    let sides = Side::ALL.into_iter().filter(|&side| highlight.facing().is_none_or(|facing| facing == side));
    site.point = highlight.facing().map_or(highlight.rect().center(), |side| highlight.tip(side));
    site.part = Some(Part { tips: sides.map(|side| highlight.tip(side)).collect(), ..Part::default() });
    site.highlight = Some(highlight);
}

/// A leader that ends where two boxes touch could mean either.
fn drop_shared_tips(sites: &mut [Site], page: Rect, em: f64) {
    let boxes: Vec<Rect> = sites.iter().filter_map(|site| Some(site.highlight?.rect().inset(TOUCHING * em))).collect();
    let index = Bands::of(page, boxes.iter().copied());
    for site in sites.iter_mut().filter(|site| site.highlight.is_some()) {
        let (middle, Some(part)) = (site.point, &mut site.part) else { continue };
        let is_free = |tip: &Point| {
            index.near(around(*tip, 0.0)).all(|at| !boxes[at].contains(*tip) || boxes[at].contains(middle))
        };
        if part.tips.iter().any(is_free) {
            part.tips.retain(is_free);
        }
    }
}

/// For a part too thin to cover a pixel.
fn on_outline(leaves: &[Leaf], page: Rect, em: f64) -> Option<Point> {
    let leaf = leaves.first()?;
    let points: Vec<Point> = (leaf.dashes(em / 50.0).unwrap_or_else(|| leaf.contours(em)))
        .into_iter()
        .flat_map(|contour| contour.points)
        .filter(|&point| page.contains(point))
        .collect();
    points.get(points.len() / 2).copied()
}

fn middles(
    site: &Site,
    patch: &Patch,
    interior: &Interior,
    taken: &[Point],
    (busiest, level): (f64, Option<f64>),
    ground: &GroundMap,
) -> Vec<(usize, Point)> {
    let em = ground.em;
    let form = site.forms.beside;
    if site.tilt(form).is_some() {
        let fits = |centre: &Point| {
            let shape = site.footprint(form, Rect::from_center_size(*centre, site.sizes[form]));
            let samples = shape.samples().into_iter().map(|sample| sample.center());
            shape.corners().into_iter().chain(samples).all(|point| patch.has(point))
        };
        let middle = patch.grid.rect(patch.grid.all()).center();
        return [middle, site.point].into_iter().filter(fits).map(|centre| (form, centre)).collect();
    }
    if interior.deepest() < 0.3 * site.sizes[0].height {
        return Vec::new();
    }
    let (sums, reach) = (Sums::new(&patch.on, patch.grid.width), patch.grid.rect(patch.grid.all()));
    let near: Vec<Point> = taken.iter().copied().filter(|&point| reach.contains(point)).collect();
    let flaw = |rect: Rect| {
        let unquiet = ground.quiet_within(busiest, rect).ok()?;
        let is_clear =
            !ground.is_beside_lettering(rect) && !near.iter().any(|&point| rect.inset(0.5 * em).contains(point));
        is_clear.then_some(TASTE.beside.unquiet * unquiet)
    };
    let no_wider = site.sizes[site.forms.beside].width;
    let mut found: Vec<(f64, usize, Point)> = Vec::new();
    for (form, &size) in site.sizes.iter().enumerate().filter(|(_, size)| size.width <= no_wider) {
        let middle = interior.middle(patch, &sums, size, (site.point, level), em, flaw);
        found.extend(middle.map(|(centre, cost)| (cost + site.price_in_middle(form, em), form, centre)));
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().take(3).map(|(_, form, centre)| (form, centre)).collect()
}
