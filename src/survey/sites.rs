//! Turns anchors and their labels into the sites that the layout places.

use kurbo::{Point, Rect, Size};

use super::anchors::Kind;
use super::coverage::{self, Patch};
use super::ground::{BUSIEST, BUSIEST_IN_AREA, GroundMap};
use super::interior::Interior;
use super::lines;
use super::pixels::Sums;
use super::seen::Seen;
use super::{areas, beside, groups};
use crate::layout::{Highlight, Part, Side, Site};
use crate::read::{AnchorKind, AnchorMark, Drawing, Leaf};
use crate::settings::{Avoid, Settings, Style};
use crate::text::Label;

/// The radius of the dot that is drawn where the artwork has none, in ems.
pub(crate) const MARK_RADIUS: f64 = 0.16;
/// Between a label's text and the edge of its box under `--style box`, in ems.
pub(crate) const BOX_PADDING: Size = Size::new(0.4, 0.14);
/// A part's own text, and this many ems around it, is no place for a leader to end.
const TEXT_CLEARANCE: f64 = 0.2;

const EXTRA_LINE_COST: f64 = 0.9;
/// For text that is set a tenth smaller.
const SHRINKING_COST: f64 = 1.4;
const UNQUIET_COST: f64 = 3.0;

/// The side of the badges of a figure with this many labels, in ems.
pub(crate) fn badge_side(labels: usize) -> f64 {
    (0.55 * labels.to_string().len() as f64 + 0.55).max(1.45)
}

/// The site of a label whose anchor is still to be found.
pub(super) fn bare(anchor: &AnchorMark, label: &Label, settings: &Settings, badges: usize, em: f64) -> Site {
    let size = |block: &crate::text::Block| match settings.style {
        Style::Plain => block.size * (em * block.zoom),
        Style::Box => (block.size + BOX_PADDING * 2.0) * (em * block.zoom),
        Style::Badge => Size::new(1.0, 1.0) * badge_side(badges) * (em * block.zoom),
    };
    Site {
        sizes: label.blocks.iter().map(|block| anchor.size.unwrap_or_else(|| size(block))).collect(),
        forms: label.forms,
        priority: anchor.priority,
        pin: anchor.pin,
        at: anchor.at,
        is_grouped: groups::is_grouped(anchor, settings),
        ..Site::new(Point::ZERO, Size::ZERO)
    }
}

/// Finds each site's point, and for a part its other ends and the places for its label. Returns the parts
/// that are small and have no such place.
pub(super) fn locate(
    sites: &mut [Site],
    kinds: &[Kind],
    anchors: &[AnchorMark],
    drawing: &Drawing,
    strict: bool,
    ground: &mut GroundMap,
) -> Vec<(usize, Patch)> {
    let (pixels, em) = (ground.raster.pixels, ground.em);
    let range_of = |site: usize| anchors[site].element.map_or(0..0, |element| drawing.range_of(element));
    let points: Vec<Point> =
        kinds.iter().filter_map(|kind| if let Kind::Area(it) = kind { Some(*it) } else { None }).collect();
    let areas = areas::find(&points, drawing, &ground.raster, ground.page, em);
    let wanted: Vec<_> =
        kinds.iter().filter_map(|kind| if let Kind::Highlight(it) = kind { Some(it) } else { None }).collect();
    let shaped = (0..sites.len()).filter(|&site| matches!(kinds[site], Kind::Line { .. } | Kind::Part { .. }));
    let painted = shaped.filter(|&site| drawing.leaves[range_of(site)].iter().any(|leaf| leaf.opacity > 0.0));
    let ends = painted.map(|site| range_of(site).end).chain(areas.iter().filter_map(|area| Some(area.leaf? + 1)));
    let topmost = ends.min().map(|from| coverage::topmost(drawing, pixels, from));
    let is_covered = |end: usize, pixel: usize| topmost.as_ref().is_some_and(|topmost| topmost[pixel] as usize > end);
    let is_hidden = |site: usize, pixel: usize| is_covered(range_of(site).end, pixel);
    let lettering = if ground.avoid == Avoid::Nothing { &[][..] } else { &ground.lettering };
    let mut areas = areas.into_iter();
    let mut broken: Vec<(usize, Seen)> = Vec::new();
    let mut patches: Vec<(usize, Patch, Point)> = Vec::new();
    for (index, (site, kind)) in sites.iter_mut().zip(kinds).enumerate() {
        match kind {
            Kind::Dot { centre, drawn } => {
                (site.point, site.radius) =
                    (*centre, drawn.map_or(MARK_RADIUS * em, |dot| dot.size().max_side() / 2.0));
            }
            Kind::Line { course, stops, half_width, leaf } => {
                let seen = Seen::of(drawing, pixels, leaf, ground.page, em);
                let (course, stops) = seen.as_ref().map_or((course, stops), |seen| (&seen.course, &seen.stops));
                let shows = |stop: &Point| pixels.at(*stop).is_some_and(|pixel| !is_hidden(index, pixel));
                let tips: Vec<Point> = stops.iter().copied().filter(shows).collect();
                (site.point, site.radius) =
                    (tips.first().copied().unwrap_or(stops[0]), half_width.max(MARK_RADIUS * em));
                site.part = Some(Part { tips, course: course.clone(), ..Part::default() });
                broken.extend(seen.map(|seen| (index, seen)));
            }
            Kind::Part { leaves, centre } => {
                (site.point, site.radius, site.part) =
                    (on_outline(leaves, ground.page, em).unwrap_or(*centre), MARK_RADIUS * em, Some(Part::default()));
                if let Some(patch) = coverage::covered(drawing, pixels, leaves) {
                    let is_painted = leaves[0].opacity > 0.0;

                    let patch =
                        if is_painted { patch.without(pixels.width, |pixel| is_hidden(index, pixel)) } else { patch };
                    patches.push((index, patch.clear_of(lettering, TEXT_CLEARANCE * em), *centre));
                }
            }
            Kind::Area(point) => {
                (site.point, site.radius, site.part) = (*point, MARK_RADIUS * em, Some(Part::default()));
                patches.extend(areas.next().map(|areas::Area { patch, leaf }| {
                    let patch = patch.without(pixels.width, |pixel| leaf.is_some_and(|it| is_covered(it + 1, pixel)));
                    (index, patch.clear_of(lettering, TEXT_CLEARANCE * em), *point)
                }));
            }
            Kind::Highlight(own) => lead_from(site, own.highlight(&wanted, &ground.raster, ground.page, em)),
        }
    }

    if !strict {
        lines::spread_anchors(sites, ground);
    }
    broken.iter().for_each(|(index, seen)| seen.snap(&mut sites[*index]));

    // Smallest first: a part within another keeps its pixels, and the larger one is what is left.
    patches.sort_by_cached_key(|(_, patch, _)| patch.count());
    ground.owners = GroundMap::unowned(if patches.is_empty() { 0 } else { pixels.width * pixels.height });
    let mut taken: Vec<Point> = sites.iter().filter(|site| !site.has_area()).map(|site| site.point).collect();
    let mut small = Vec::new();
    for (index, patch, centre) in patches {
        let mut patch = patch.without(pixels.width, |pixel| GroundMap::is_owned(ground.owners[pixel]));
        for (row, range) in patch.rows(pixels.width) {
            let owners = ground.owners[range]
                .iter_mut()
                .zip(row)
                .filter(|(owner, on)| **on != 0 && !GroundMap::is_owned(**owner));
            owners.for_each(|(owner, _)| *owner = index as u16);
        }
        let (site, interior) = (&mut sites[index], Interior::new(&patch, em));
        site.point = interior.pole(centre, &taken, em);
        let limits = &[BUSIEST, BUSIEST_IN_AREA][..if anchors[index].kind == AnchorKind::Area { 2 } else { 1 }];
        let mut found = limits.iter().map(|&busiest| middles(site, &patch, &interior, &taken, busiest, ground));
        let middles = found.find(|middles| !middles.is_empty()).unwrap_or_default();
        let is_small =
            middles.is_empty() && patch.grid.rect(patch.grid.all()).size().max_side() <= beside::LARGEST * em;
        site.part = Some(Part { tips: interior.tips(site.point, em), middles, ..Part::default() });
        taken.push(site.point);
        small.extend(is_small.then_some((index, patch)));
    }
    ground.homes = sites.iter().map(|site| ground.parts_under(site)).collect();
    small
}

/// A leader of a given direction starts in a box's middle, and is cut off at its rim afterwards.
fn lead_from(site: &mut Site, highlight: Highlight) {
    let sides = Side::ALL.into_iter().filter(|&side| highlight.facing().is_none_or(|facing| facing == side));
    site.point = highlight.facing().map_or(highlight.rect().center(), |side| highlight.tip(side));
    site.part = Some(Part { tips: sides.map(|side| highlight.tip(side)).collect(), ..Part::default() });
    site.highlight = Some(highlight);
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
    busiest: f64,
    ground: &GroundMap,
) -> Vec<(usize, Point)> {
    let em = ground.em;
    if interior.deepest() < 0.3 * site.sizes[0].height {
        return Vec::new();
    }
    let (sums, reach) = (Sums::new(&patch.on, patch.grid.width), patch.grid.rect(patch.grid.all()));
    let near: Vec<Point> = taken.iter().copied().filter(|&point| reach.contains(point)).collect();
    let flaw = |rect: Rect| {
        ground
            .quiet_within(busiest, rect)
            .ok()
            .filter(|_| {
                !ground.is_beside_lettering(rect) && !near.iter().any(|&point| rect.inset(0.5 * em).contains(point))
            })
            .map(|unquiet| UNQUIET_COST * unquiet)
    };
    let no_wider = site.sizes[site.forms.beside].width;
    let mut found: Vec<(f64, usize, Point)> = Vec::new();
    for (form, &size) in site.sizes.iter().enumerate().filter(|(_, size)| size.width <= no_wider) {
        // The smaller forms repeat the others, in their order.
        let full = site.sizes[form % (site.sizes.len() - site.forms.shrunk)];
        let (taller, smaller) = ((full.height - site.sizes[0].height) / em, 10.0 * (1.0 - size.height / full.height));
        found.extend(
            interior
                .middle(patch, &sums, size, site.point, em, flaw)
                .map(|(centre, cost)| (cost + EXTRA_LINE_COST * taller + SHRINKING_COST * smaller, form, centre)),
        );
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().take(3).map(|(_, form, centre)| (form, centre)).collect()
}
