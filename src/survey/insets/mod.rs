//! Regions that are shown again, enlarged. Their anchors move there, and one layout places all labels.

mod clusters;
mod room;

use kurbo::{Affine, Line, Point, Rect};

use super::anchors::kind::Kind;
use super::picture::ground::GroundMap;
use super::picture::grounds::Grounds;
use super::picture::pixels::Pixels;
use super::picture::raster::Raster;
use super::{MOST_PIXELS_ACROSS, PIXELS_FOR_DOTS, Scene, Survey};
use crate::diagnostic::{Diagnostic, Log};
use crate::layout::{Highlight, Site};
use crate::read::{Body, bounds_of};

/// An inset has so many times the area of its labels.
const ROOM_FOR_LABELS: f64 = 6.0;
/// The longer side that an inset has at least, in ems, and that past which it is no more enlarged, as a share of the page's.
const SMALLEST: f64 = 9.0;
const LARGEST: f64 = 0.5;
const LEAST_SCALE: f64 = 2.0;

pub(crate) struct Inset {
    pub source: Rect,
    pub frame: Rect,
    pub scale: f64,
    /// The elements of the marked dots that show in it, with their middles. They keep their size, as a map's symbols do.
    pub symbols: Vec<(usize, Point)>,
}

impl Inset {
    /// From the source to the frame.
    pub fn zoom(&self) -> Affine {
        let (from, to) = (self.source.center().to_vec2(), self.frame.center().to_vec2());
        Affine::translate(to) * Affine::scale(self.scale) * Affine::translate(-from)
    }

    /// The lines from corner to corner that have both rectangles to one side.
    pub fn ties(&self) -> Vec<Line> {
        let Rect { x0, y0, x1, y1 } = self.source;
        let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from);
        let is_outer = |tie: &Line| {
            let sides = corners.map(|corner| (tie.p1 - tie.p0).cross(corner - tie.p0));
            sides.iter().all(|&side| side >= 0.0) || sides.iter().all(|&side| side <= 0.0)
        };
        corners.iter().map(|&corner| Line::new(corner, self.zoom() * corner)).filter(is_outer).collect()
    }
}

fn label_area(site: &Site) -> f64 {
    site.tilt(site.forms.beside).map_or(site.sizes[site.forms.beside], |tilt| tilt.size).area()
}

fn is_in(site: &Site, source: Rect, em: f64) -> bool {
    // A line or a part that only passes through is named in the figure.
    let mut spread = site.tips().chain(site.course().iter().copied());
    source.contains(site.point) && spread.all(|point| source.inset(em / 2.0).contains(point))
}

impl Survey<'_> {
    /// Makes the insets, and moves their sites into them. Bad zooms go to the log.
    pub(super) fn scene(&self, sites: &mut [Site], figure: GroundMap, log: &mut Log) -> Scene {
        let mut sources = self.zooms(log);
        let clusters = self.clusters(sites, &sources);
        let wants_inset = !self.settings.finds_insets && !clusters.is_empty();
        if self.settings.finds_insets {
            sources.extend(clusters);
        }
        let bare_boxes = self.bare_boxes(&figure.raster);
        let insets = self.insets(&sources, &bare_boxes, sites, &figure);
        let grounds = insets.iter().map(|inset| self.ground_of(inset, sites, figure.raster.paper)).collect();
        Scene { grounds: Grounds { figure, insets: grounds }, insets, bare_boxes, wants_inset, subjects: Vec::new() }
    }

    /// The regions that the author marked.
    fn zooms(&self, log: &mut Log) -> Vec<Rect> {
        let mut zooms: Vec<(Rect, usize)> = Vec::new();
        for mark in &self.figure.marks.zooms {
            let whole = mark.rect.or_else(|| bounds_of(self.drawing.leaves_of(mark.element?))).unwrap_or_default();
            let rect = whole.intersect(self.page);
            if rect.size().min_side() < 1e-4 * self.page.size().max_side() {
                let hint = "give it a width and a height, within the viewBox or, for an image, its pixels";
                let fault = if whole.overlaps(self.page) { "is too small to enlarge" } else { "is off the canvas" };
                log.at(&mark.span, Diagnostic::error(format!("this zoom {fault}")).hint(hint));
            } else if let Some((_, line)) = zooms.iter().find(|other| !other.0.intersect(rect).is_zero_area()) {
                let diagnostic = Diagnostic::error(format!("this zoom overlaps that of line {line}"));
                log.at(&mark.span, diagnostic.hint("move them apart, or make one of the two"));
            } else {
                zooms.push((rect, mark.span.line()));
            }
        }
        zooms.into_iter().map(|zoom| zoom.0).collect()
    }

    /// The clusters that are too dense to read, outside the marked zooms.
    fn clusters(&self, sites: &[Site], zooms: &[Rect]) -> Vec<Rect> {
        // A dot that would be enlarged with the gaps between its neighbours gains nothing.
        let counts =
            |site: usize| matches!(self.kinds[site], Kind::Dot { drawn: None, .. }) || self.symbol(site).is_some();
        clusters::find(sites, counts, zooms, self.page, self.em)
    }

    /// The element of the site's dot, if it can be drawn by itself within copies of its groups.
    fn symbol(&self, site: usize) -> Option<usize> {
        let (anchor, document) = (&self.figure.marks.anchors[site], &self.figure.document);
        let element = anchor.element.filter(|_| anchor.point.is_none() && self.has_dot(site))?;
        // A copy of a group has no id, and would lose the rules for that.
        let is_plain = |group: usize| {
            let group = &document.elements[group];
            group.name == "g" && !group.get("id").is_some_and(|id| self.style_text.contains(&format!("#{id}")))
        };
        let is_dot = matches!(self.kinds[site], Kind::Dot { .. });
        (is_dot && document.groups_around(element).all(is_plain)).then_some(element)
    }

    /// Finds each source a frame, and moves its sites there. Their panels are numbered after the chart's.
    fn insets(&self, sources: &[Rect], bare_boxes: &[Rect], sites: &mut [Site], ground: &GroundMap) -> Vec<Inset> {
        let (em, longest, mut insets) = (self.em, self.page.size().max_side(), Vec::<Inset>::new());
        let obstacles =
            self.figure.marks.obstacles.iter().filter_map(|it| bounds_of(self.drawing.leaves_of(it.element)));
        let boxes = sites.iter().filter_map(|site| Some(site.highlight?.rect())).chain(bare_boxes.iter().copied());
        let outside = sites.iter().filter(|site| sources.iter().all(|&source| !is_in(site, source, em)));
        let pinned = outside.filter_map(|site| Some(Rect::from_center_size(site.at?, site.sizes[site.forms.beside])));
        let mut taken: Vec<Rect> = sources.iter().copied().chain(obstacles).chain(boxes).chain(pinned).collect();
        for &source in sources {
            let members = sites.iter().filter(|site| is_in(site, source, em));
            let (needed, side) = (ROOM_FOR_LABELS * members.map(label_area).sum::<f64>(), source.size().max_side());
            let scale = (needed / source.area()).sqrt().min(LARGEST * longest / side).max(SMALLEST * em / side);
            let scale = (10.0 * scale.max(LEAST_SCALE)).round() / 10.0;
            let frame = room::find(source, source.size() * scale, &taken, &self.chart.panels, sites, ground);
            let shows = |&site: &usize| source.inset(sites[site].radius).contains(sites[site].point);
            let symbols = (0..sites.len()).filter(shows).filter_map(|it| Some((self.symbol(it)?, sites[it].point)));
            insets.push(Inset { source, frame, scale, symbols: symbols.collect() });
            taken.push(frame);
        }
        for (index, site) in sites.iter_mut().enumerate() {
            if let Some(number) = insets.iter().position(|inset| is_in(site, inset.source, em)) {
                let is_enlarged = self.has_dot(index) && self.symbol(index).is_none() || self.icon(index).is_some();
                enlarge(site, &insets[number], is_enlarged);
                site.panel = Some(self.chart.panels.len() + number);
            }
        }
        insets
    }

    /// What lies in the frame.
    fn ground_of(&self, inset: &Inset, sites: &[Site], paper: [u8; 3]) -> GroundMap {
        let size = (self.em / PIXELS_FOR_DOTS).max(inset.frame.size().max_side() / MOST_PIXELS_ACROSS);
        let leaves = inset.symbols.iter().flat_map(|symbol| self.drawing.leaves_of(symbol.0));
        let symbols: Vec<_> =
            leaves.filter_map(|leaf| if let Body::Path(path) = leaf.body { Some(path) } else { None }).collect();
        let raster = Raster::enlarged(
            self.drawing,
            &symbols,
            (inset.source, inset.zoom()),
            Pixels::new(inset.frame, size),
            paper,
        );
        let shown = self.lettering.iter().filter(|text| text.overlaps(inset.source));
        let lettering = shown.map(|text| inset.zoom().transform_rect_bbox(text.intersect(inset.source))).collect();
        let mut ground = GroundMap::new(raster, lettering, inset.frame, self.settings.avoid, self.em);
        ground.study(sites, self.named(sites), &[], self.mode().is_free());
        ground
    }
}

fn enlarge(site: &mut Site, inset: &Inset, has_enlarged_dot: bool) {
    let zoom = inset.zoom();
    site.point = zoom * site.point;
    if has_enlarged_dot || site.is_line() {
        site.radius *= inset.scale;
    }
    site.highlight = site.highlight.map(|highlight| match highlight {
        Highlight::Box(rect) => Highlight::Box(zoom.transform_rect_bbox(rect)),
        Highlight::Brace(rect, side) => Highlight::Brace(zoom.transform_rect_bbox(rect), side),
    });
    if let Some(part) = &mut site.part {
        let is_boxed = site.highlight.is_some();
        part.tips.retain(|&tip| is_boxed || inset.source.contains(tip));
        let middles = part.middles.iter_mut().map(|middle| &mut middle.1);
        for point in part.tips.iter_mut().chain(&mut part.course).chain(middles) {
            *point = zoom * *point;
        }
    }
    site.at = site.at.map(|at| if inset.source.contains(at) { zoom * at } else { at });
    site.boxes = None;
}
