//! Looks at the picture, and states the problem for the layout.

mod anchors;
mod areas;
mod beside;
mod coverage;
mod demands;
mod glyphs;
mod ground;
mod groups;
mod highlights;
mod interior;
mod lines;
mod pixels;
mod raster;
mod regions;
mod seen;
mod sites;
mod size;
mod terrain;
mod tint;
mod unseen;

use kurbo::{Point, Rect};

pub(crate) use ground::GroundMap;
pub(crate) use raster::Raster;
#[cfg(feature = "cli")]
pub(crate) use raster::can_draw;
pub(crate) use sites::{BOX_PADDING, MARK_RADIUS, badge_side};
pub(crate) use unseen::drop_unseen;

use crate::diagnostic::{Diagnostic, Log, Span};
use crate::layout::{Barrier, Frame, Group, Instance, Mode, Pin, Region, Site};
use crate::read::{AnchorKind, Body, Drawing, Figure, Leaf};
use crate::settings::{Avoid, Settings};
use crate::text::{Measures, Typeset};
use anchors::Kind;
use ground::Mark;
use pixels::Pixels;

/// Pixels per em: parts are measured finely, and the ground under dots' labels more coarsely.
const PIXELS_PER_EM: (f64, f64) = (12.0, 8.0);
/// How far a box or a brace keeps others off, in ems. The ends of its own leaders lie within that.
const HIGHLIGHT_RIM: f64 = 0.12;
const PIXELS_ACROSS: (f64, f64) = (300.0, 1400.0);

/// What can be known before the labels are set.
pub(crate) struct Survey<'a> {
    figure: &'a Figure<'a>,
    drawing: &'a Drawing<'a>,
    settings: &'a Settings,
    pub page: Rect,
    pub em: f64,
    kinds: Vec<Kind<'a>>,
    lettering: Vec<Rect>,
}

fn no_geometry(span: &Span, log: &mut Log) {
    let hint = "give it a size, or mark another element; an empty group, a path with no data and a <use> of nothing draw nothing";
    log.at(span, Diagnostic::error("this mark is on an element that has no geometry").hint(hint));
}

impl<'a> Survey<'a> {
    /// Marks that have no geometry go to the log.
    pub fn new(figure: &'a Figure, drawing: &'a Drawing, page: Rect, settings: &'a Settings, log: &mut Log) -> Self {
        let marks = &figure.marks;
        let is_text =
            |leaf: &&Leaf| matches!(leaf.body, Body::Lettering(_)) && leaf.opacity > 0.0 && leaf.bounds.overlaps(page);
        let lettering: Vec<Rect> = drawing.leaves.iter().filter(is_text).map(|leaf| leaf.bounds).collect();
        let heights = lettering.iter().map(|text| text.size().min_side()).collect();
        let em = settings
            .font_size
            .unwrap_or_else(|| size::font_size(page, figure.page.scale, marks.anchors.len(), heights));
        for anchor in &marks.anchors {
            demands::check(anchor, page, em, &settings.rules)
                .unwrap_or_else(|diagnostic| log.at(&anchor.span, diagnostic));
        }
        let kind = |anchor| anchors::kind(figure, drawing, anchor, em, settings.rules.strict);
        let mut kinds: Vec<Kind> = marks
            .anchors
            .iter()
            .filter_map(|anchor| kind(anchor).ok_or_else(|| no_geometry(&anchor.span, log)).ok())
            .collect();
        anchors::adopt_dots(&mut kinds, drawing, em);
        let frames = marks.frames.iter().filter(|frame| !frame.by_name).map(|frame| (frame.element, &frame.span));
        for (element, span) in marks.obstacles.iter().map(|obstacle| (obstacle.element, &obstacle.span)).chain(frames) {
            if drawing.leaves_of(element).iter().all(|leaf| matches!(leaf.body, Body::Point)) {
                no_geometry(span, log);
            }
        }
        Self { figure, drawing, settings, page, em, kinds, lettering }
    }

    pub fn measures(&self) -> Measures {
        size::measures(self.page, self.em, self.kinds.len())
    }

    pub fn is_part(&self, anchor: usize) -> bool {
        matches!(self.kinds[anchor], Kind::Part { .. } | Kind::Area(_))
    }

    /// Whether the artwork shows a dot at the anchor.
    pub fn has_dot(&self, anchor: usize) -> bool {
        matches!(self.kinds[anchor], Kind::Dot { drawn: Some(_), .. })
    }

    /// By how much the figure must be shown larger for its labels to be read.
    pub fn enlargement(&self) -> f64 {
        let free = self.settings.font_size.is_none() && !self.settings.keep_size && !self.settings.rules.strict;
        let shown = self
            .figure
            .page
            .scale
            .map(|scale| self.em * scale)
            .filter(|&pixels| free && pixels < size::LEGIBLE_PIXELS.0);
        shown.map_or(1.0, |pixels| size::LEGIBLE_PIXELS.1 / pixels)
    }

    /// Whether some of the artwork lies off the canvas.
    pub fn bleeds(&self) -> bool {
        let canvas = self.page.inset(0.5 * self.em);
        self.drawing.leaves.iter().any(|it| it.opacity > 0.0 && it.clip.is_none() && !canvas.contains_rect(it.bounds))
    }

    /// Renders the artwork and finds each anchor's point in it.
    pub fn look(&self, typeset: &Typeset, log: &mut Log) -> (GroundMap, Vec<Site>, Option<Frame>) {
        let (anchors, settings, em) = (&self.figure.marks.anchors, self.settings, self.em);
        let mut ground = GroundMap::new(self.raster(log), self.lettering.clone(), self.page, settings.avoid, em);
        let badges = typeset.badges();
        let bare = |(anchor, label)| sites::bare(anchor, label, settings, badges, em);
        let mut sites: Vec<Site> = anchors.iter().zip(&typeset.labels).map(bare).collect();
        let small = sites::locate(&mut sites, &self.kinds, anchors, self.drawing, settings.rules.strict, &mut ground);
        let frame = self.frame(&sites, log);
        let mode = Mode::of(&settings.rules);
        if mode != Mode::Strict {
            let mark = |(index, site): (usize, &Site)| match site.part {
                _ if site.highlight.is_some() => Mark::Bare(site.point),
                Some(_) if anchors[index].kind == AnchorKind::Area => Mark::Area,
                Some(_) => Mark::Shape,
                None if self.has_dot(index) && anchors[index].point.is_none() => Mark::Dot(site.point),
                None => Mark::Bare(site.point),
            };
            ground.study(&sites, sites.iter().enumerate().map(mark).collect(), mode.is_free());
            for (index, patch) in small.iter().filter(|_| settings.rules.positions.is_none()) {
                let site = &mut sites[*index];
                let is_free = matches!(site.pin, None | Some(Pin::Inside)) && !site.needs_leader();
                let besides = if is_free { beside::places(site, patch, &ground) } else { Vec::new() };
                site.part.iter_mut().for_each(|part| part.besides.clone_from(&besides));
            }
        }
        (ground, sites, frame)
    }

    /// The joined labels and the headings that the layout is to gather.
    pub fn groups(&self, typeset: &Typeset, log: &mut Log) -> Vec<Group> {
        groups::groups(&self.figure.marks.anchors, typeset, self.settings, self.em, log)
    }

    /// The colour of an anchor whose label has its leader, or its middle, at this point.
    pub fn tint(&self, anchor: usize, point: Point, raster: &Raster) -> [u8; 3] {
        let mark = &self.figure.marks.anchors[anchor];
        let element = mark.element.filter(|_| mark.point.is_none());
        tint::of(element.map_or(&[], |element| self.drawing.leaves_of(element)), point, raster, self.em)
    }

    /// The figure's dark variant. Only its colours are used.
    pub fn dark_raster(&self, drawing: &Drawing, light: &GroundMap) -> Raster {
        // A plain sheet was not rendered, and has no grid to go by.
        let pixels = Pixels::new(self.page, self.page.size().max_side() / PIXELS_ACROSS.0);
        let pixels = if light.raster.pixels.width > 2 { light.raster.pixels } else { pixels };
        // The light one has warned of whatever cannot be drawn.
        Raster::render(drawing, pixels, self.figure.page.backgrounds[1].unwrap_or([0; 3]), &[], &mut Log::default())
    }

    fn raster(&self, log: &mut Log) -> Raster {
        let dots: Vec<Rect> = self
            .kinds
            .iter()
            .filter_map(|kind| if let Kind::Dot { drawn, .. } = kind { *drawn } else { None })
            .collect();
        let (longest, paper) = (self.page.size().max_side(), self.figure.page.backgrounds[0].unwrap_or([255; 3]));
        let painted = || self.drawing.leaves.iter().filter(|leaf| leaf.opacity > 0.0);
        let sheets: Vec<[u8; 3]> = painted().filter_map(|leaf| raster::sheet_color(leaf, self.page)).collect();
        let only_dots = self.kinds.iter().all(|kind| matches!(kind, Kind::Dot { .. }));
        // Dots on a plain sheet, as in a scatter plot: there is nothing to render.
        if only_dots && painted().count() <= dots.len() + sheets.len() {
            return Raster::plain(Pixels::new(self.page, longest), sheets.last().copied(), paper);
        }
        let per_em = if only_dots { PIXELS_PER_EM.1 } else { PIXELS_PER_EM.0 };
        let size = (self.em / per_em).clamp(longest / PIXELS_ACROSS.1, longest / PIXELS_ACROSS.0);
        Raster::render(self.drawing, Pixels::new(self.page, size), paper, &dots, log)
    }

    /// The frame that the author marked, if any.
    fn frame(&self, sites: &[Site], log: &mut Log) -> Option<Frame> {
        let frames = &self.figure.marks.frames;
        let explicit = frames.iter().any(|frame| !frame.by_name);
        let marked: Vec<_> = frames.iter().filter(|frame| frame.by_name != explicit).collect();
        let leaves = marked.iter().flat_map(|frame| self.drawing.leaves_of(frame.element));
        let hull = Frame::hull(
            leaves.flat_map(|leaf| leaf.contours(self.em / 50.0)).flat_map(|contour| contour.points).collect(),
        );
        let span = &marked.first()?.span;
        if explicit && hull.is_none() {
            log.at(span, Diagnostic::error("this frame has no area").hint("mark a shape that surrounds the anchors"));
        } else if !explicit
            && !hull.as_ref().is_some_and(|hull| sites.iter().all(|site| hull.holds(site.point, self.em)))
        {
            let diagnostic = Diagnostic::warning(
                "this object is called \"frame\" but does not surround the anchors, so it is not taken for the frame",
            );
            log.at(span, diagnostic.hint("rename it, or mark it with data-frame if it is meant"));
            return None;
        }
        hull
    }

    pub fn instance<'s>(
        &self,
        sites: Vec<Site>,
        groups: Vec<Group>,
        frame: Option<Frame>,
        ground: &'s GroundMap,
        progress: &'s (dyn Fn(f64) + Sync),
    ) -> Instance<'s> {
        let barriers = self.figure.marks.obstacles.iter().map(|mark| Barrier {
            regions: self
                .drawing
                .leaves_of(mark.element)
                .iter()
                .flat_map(|leaf| leaf.regions(self.em / 100.0))
                .collect(),
            bars_labels: mark.bars_labels,
            bars_leaders: mark.bars_leaders,
            is_highlight: false,
        });
        let highlights: Vec<Rect> =
            sites.iter().filter_map(|site| Some(site.highlight?.rect().inset(HIGHLIGHT_RIM * self.em))).collect();
        let barriers = barriers.chain(highlights.iter().map(|&rect| Barrier {
            regions: vec![Region::from_rect(rect)],
            bars_labels: true,
            bars_leaders: true,
            is_highlight: true,
        }));
        let inked = ground.raster.inked.map(|ink| ink.intersect(self.page));
        let (rules, marked_frame) = (self.settings.rules.clone(), frame.as_ref().map(Frame::bounds));
        Instance {
            sites,
            groups,
            barriers: barriers.collect(),
            artwork: inked
                .into_iter()
                .chain(marked_frame)
                .chain(highlights.iter().copied())
                .chain(self.lettering.iter().map(|text| text.intersect(self.page)))
                .reduce(|a, b| a.union(b)),
            page: highlights.iter().chain(&marked_frame).fold(self.page, |page, rect| page.union(*rect)),
            frame: frame.unwrap_or_else(|| Frame::from_rect(self.page)),
            lettering: if self.settings.avoid == Avoid::Nothing {
                Vec::new()
            } else {
                [&self.lettering[..], &ground.glyphs].concat()
            },
            marked_frame,
            mode: Mode::of(&rules),
            ground: (!rules.strict).then_some(ground),
            em: self.em,
            rules,
            progress,
        }
    }
}
