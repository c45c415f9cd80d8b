//! Looks at the picture, and states the problem for the layout.

mod anchors;
mod demands;
mod groups;
mod insets;
mod instance;
mod picture;
mod size;
mod structure;
mod subjects;
mod tint;
mod unseen;

use kurbo::{Point, Rect};

pub(crate) use anchors::sites::{BADGE_TEXT_SIZE, BOX_PADDING, MARK_RADIUS, badge_side, badge_size};
pub(crate) use insets::Inset;
pub(crate) use picture::ground::GroundMap;
pub(crate) use picture::raster::Raster;
#[cfg(feature = "cli")]
pub(crate) use picture::raster::can_draw;
pub(crate) use subjects::Subject;
pub(crate) use unseen::{crop, drop_unseen};

use crate::diagnostic::{Diagnostic, Log};
use crate::layout::{Frame, Group, Mode, Pin, Series, Site};
use crate::read::{AnchorKind, AnchorMark, Body, Drawing, Figure, Leaf, bounds_of};
use crate::settings::{Settings, Style};
use crate::text::{Measures, Typeset};
use anchors::kind::{self, Kind};
use anchors::{beside, highlights, icons, locate, plotted, sites};
use picture::ground::Named;
use picture::grounds::Grounds;
use picture::pixels::Pixels;
use picture::raster;
use structure::chart::Chart;
use structure::interface;

/// Pixels per em: parts are measured finely, and the ground under dots' labels more coarsely.
const PIXELS_FOR_PARTS: f64 = 12.0;
const PIXELS_FOR_DOTS: f64 = 8.0;
const FEWEST_PIXELS_ACROSS: f64 = 300.0;
const MOST_PIXELS_ACROSS: f64 = 1400.0;

/// What can be known before the labels are set.
pub(crate) struct Survey<'a> {
    figure: &'a Figure<'a>,
    drawing: &'a Drawing<'a>,
    settings: &'a Settings,
    pub page: Rect,
    pub em: f64,
    kinds: Vec<Kind<'a>>,
    /// For each anchor, what its point lies on in an image. Empty unless leaders are free.
    icons: Vec<Option<Rect>>,
    lettering: Vec<Rect>,
    chart: Chart,
    pub is_interface: bool,
    /// Whether most anchors lie on an image, where marks have one accent, and whether that has no blank ground for labels.
    pub is_on_image: bool,
    has_plates: bool,
    /// Its `style` elements, one after the other.
    style_text: String,
}

/// What the picture shows of the anchors.
pub(crate) struct Findings {
    sites: Vec<Site>,
    series: Vec<Series>,
    frame: Option<Frame>,
}

/// What the picture is, for the layout and for the writer.
pub(crate) struct Scene {
    pub grounds: Grounds,
    pub insets: Vec<Inset>,
    /// The frames of the boxes that have no label.
    pub bare_boxes: Vec<Rect>,
    /// Whether it has a cluster that `--insets auto` would enlarge.
    pub wants_inset: bool,
    /// For each anchor. Empty unless labels may stand anywhere.
    pub subjects: Vec<Subject>,
}

impl<'a> Survey<'a> {
    /// With the artwork rendered. An automatic font size is taken at this `share`. Bad marks go to the log.
    pub fn new(
        figure: &'a Figure,
        drawing: &'a Drawing,
        page: Rect,
        settings: &'a Settings,
        share: f64,
        log: &mut Log,
    ) -> (Self, Raster) {
        let is_text =
            |leaf: &&Leaf| matches!(leaf.body, Body::Lettering(_)) && leaf.opacity > 0.0 && leaf.bounds.overlaps(page);
        let lettering: Vec<Rect> = drawing.leaves.iter().filter(is_text).map(|leaf| leaf.bounds).collect();
        let heights = lettering.iter().map(|text| text.size().min_side()).collect();
        let usual =
            size::font_size(page, figure.page.scale, figure.marks.anchors.len(), Mode::of(&settings.rules), heights);
        let (kinds, chart) = Default::default();
        let styles = figure.document.elements.iter().filter(|element| element.name == "style");
        let style_text = styles.map(|style| &figure.document.source.text[style.whole()]).collect();
        let mut survey = Self {
            figure,
            drawing,
            settings,
            page,
            em: usual,
            kinds,
            icons: Vec::new(),
            lettering,
            chart,
            is_interface: false,
            is_on_image: false,
            has_plates: false,
            style_text,
        };
        survey.chart = survey.find_chart();
        let own = survey.chart.text_size.map_or(usual, |own| size::in_chart(usual, own));
        survey.set_size(share * own);
        let raster = survey.raster(log);
        if survey.mode().is_free() {
            let anchors: Vec<Point> = survey.kinds.iter().map(Kind::centre).collect();
            let image = interface::image_under(drawing, &anchors, usual);
            if let Some(own) = image.and_then(|image| interface::text_size(image, &raster, usual)) {
                survey.is_interface = true;
                survey.set_size(share * size::on_interface(usual, own));
            }
            survey.is_on_image = image.is_some();
            survey.has_plates = survey.mode() == Mode::Callouts
                && settings.style.is_none_or(|style| style != Style::Plain)
                && image.is_some_and(|image| survey.is_interface || interface::is_photograph(image, &raster));
            survey.icons = icons::find(&survey.kinds, drawing, &raster, survey.em);
        }
        survey.check_marks(log);
        (survey, raster)
    }

    fn mode(&self) -> Mode {
        Mode::of(&self.settings.rules)
    }

    /// Where a mark is, before its kind is known.
    fn place_of(&self, anchor: &AnchorMark) -> Option<Point> {
        anchor.point.or_else(|| Some(bounds_of(self.drawing.leaves_of(anchor.element?))?.center()))
    }

    /// What is a dot and what a part depends on the font size.
    fn set_size(&mut self, automatic: f64) {
        let (em, drawing) = (self.settings.font_size.unwrap_or(size::rounded(automatic)), self.drawing);
        let is_plotted = |point: Point| self.mode().is_free() && self.chart.panel_at(point, em).is_some();
        let kind = |anchor| kind::of(self.figure, drawing, anchor, em, self.settings, is_plotted);
        let mut kinds: Vec<Kind> = self.figure.marks.anchors.iter().filter_map(kind).collect();
        kind::adopt_dots(&mut kinds, drawing, em);
        if self.mode().is_free() {
            plotted::refine(&mut kinds, drawing, self.page, em, is_plotted);
        }
        (self.em, self.kinds) = (em, kinds);
    }

    pub fn measures(&self) -> Measures {
        size::measures(self.page, self.em, self.kinds.len())
    }

    /// A label that may stand on a screenshot or a photograph has room for a plate.
    pub fn style(&self, anchor: usize) -> Style {
        let mark = &self.figure.marks.anchors[anchor];
        match mark.form(self.settings) {
            Style::Plain if self.has_plates && mark.style.form.is_none() && self.settings.halo.is_none() => Style::Box,
            given => given,
        }
    }

    pub fn is_part(&self, anchor: usize) -> bool {
        matches!(self.kinds[anchor], Kind::Part { .. } | Kind::Area(_))
    }

    /// Whether the artwork shows a dot at the anchor.
    pub fn has_dot(&self, anchor: usize) -> bool {
        matches!(self.kinds[anchor], Kind::Dot { drawn: Some(_), .. } | Kind::Arrow(_))
    }

    pub fn icon(&self, anchor: usize) -> Option<Rect> {
        *self.icons.get(anchor)?
    }

    /// By how much the figure must be shown larger for its labels to be read.
    pub fn enlargement(&self) -> f64 {
        let free = self.settings.font_size.is_none() && !self.settings.keep_size && !self.settings.rules.strict;
        let shown =
            self.figure.page.scale.map(|scale| self.em * scale).filter(|&pixels| free && pixels < size::LEAST_PIXELS);
        shown.map_or(1.0, |pixels| size::GOOD_PIXELS / pixels)
    }

    /// Whether some of the artwork lies off the canvas.
    pub fn bleeds(&self) -> bool {
        let canvas = self.page.inset(0.5 * self.em);
        self.drawing.leaves.iter().any(|it| it.opacity > 0.0 && it.clip.is_none() && !canvas.contains_rect(it.bounds))
    }

    /// Finds each anchor's point in the picture, and what the anchors are to each other.
    pub fn look(&self, raster: Raster, typeset: &Typeset, log: &mut Log) -> (Scene, Findings) {
        let (anchors, settings, em) = (&self.figure.marks.anchors, self.settings, self.em);
        let mut ground = GroundMap::new(raster, self.lettering.clone(), self.page, settings.avoid, em);
        let badges = badge_side(typeset);
        let bare = |at: usize| Site {
            panel: self.chart.panel_at(self.kinds[at].centre(), em),
            ..sites::bare(&anchors[at], &typeset.labels[at], self.style(at), settings, badges, em)
        };
        let mut sites: Vec<Site> = (0..self.kinds.len()).map(bare).collect();
        let cramped = locate::locate(&mut sites, &self.kinds, anchors, self.drawing, &settings.rules, &mut ground);
        for (site, icon) in sites.iter_mut().zip(&self.icons).filter_map(|(site, icon)| Some((site, (*icon)?))) {
            site.radius = site.radius.max(icon.size().min_side() / 2.0);
        }
        let (frame, mut series) = (self.frame(&sites, log), Vec::new());
        if self.mode() != Mode::Strict {
            ground.study(&sites, self.named(&sites), &self.chart.panels, self.mode().is_free());
        }
        if self.mode() != Mode::Strict && settings.rules.positions.is_none() {
            for (index, patch) in &cramped {
                let site = &mut sites[*index];
                if matches!(site.pin, None | Some(Pin::Inside)) && !site.needs_leader() {
                    site.boxes = Some(beside::places(site, patch, &ground)).filter(|boxes| !boxes.is_empty());
                }
            }
        }
        let mut scene = self.scene(&mut sites, ground, log);
        self.set_along(&mut sites, typeset, &scene);
        if self.mode() == Mode::Callouts && settings.rules.positions.is_none() {
            scene.subjects = self.subjects(&sites, cramped, &scene);
            series = self.find_series(&mut sites, &mut scene);
        }
        (scene, Findings { sites, series, frame })
    }

    fn bare_boxes(&self, raster: &Raster) -> Vec<Rect> {
        let kind = |mark| kind::of(self.figure, self.drawing, mark, self.em, self.settings, |_| false);
        let kinds: Vec<Kind> = self.figure.marks.bare_boxes.iter().filter_map(kind).collect();
        highlights::bare_boxes(&kinds, raster, self.page, self.em)
    }

    fn named(&self, sites: &[Site]) -> Vec<Named> {
        sites.iter().enumerate().map(|(index, site)| self.named_by(index, site)).collect()
    }

    fn named_by(&self, index: usize, site: &Site) -> Named {
        let anchor = &self.figure.marks.anchors[index];
        match site.part {
            _ if self.has_plates && self.style(index) != Style::Plain => Named::ByPlate,
            _ if site.highlight.is_some() => Named::Bare(site.point),
            Some(_) if anchor.kind == AnchorKind::Area => Named::Area,
            Some(_) => Named::Shape,
            None if site.panel.is_some() && self.has_dot(index) => Named::Plotted,
            None if self.has_dot(index) && anchor.point.is_none() => Named::Dot(site.point),
            None if self.is_interface => Named::Control,
            None => Named::Bare(site.point),
        }
    }

    /// The joined labels and the headings that the layout is to gather.
    pub fn groups(&self, typeset: &Typeset, log: &mut Log) -> Vec<Group> {
        groups::groups(&self.figure.marks.anchors, typeset, self.settings, self.em, log)
    }

    /// The colour of an anchor whose label has its leader, or its middle, at this point.
    pub fn tint(&self, anchor: usize, point: Point, raster: &Raster) -> [u8; 3] {
        let mark = &self.figure.marks.anchors[anchor];
        let element = if mark.point.is_some() { None } else { mark.element };
        tint::of(element.map_or(&[], |element| self.drawing.leaves_of(element)), point, raster, self.em)
    }

    /// The figure's dark variant. Only its colours are used.
    pub fn dark_raster(&self, drawing: &Drawing, light: &GroundMap) -> Raster {
        // A plain sheet was not rendered, and has no grid to go by.
        let pixels = Pixels::new(self.page, self.page.size().max_side() / FEWEST_PIXELS_ACROSS);
        let pixels = if light.raster.pixels.width > 2 { light.raster.pixels } else { pixels };
        // The light one has warned of whatever cannot be drawn.
        Raster::render(drawing, pixels, self.figure.page.paper(true).unwrap_or([0; 3]), (&[], &[]), &mut Log::default())
    }

    fn raster(&self, log: &mut Log) -> Raster {
        let dots: Vec<Rect> = self
            .kinds
            .iter()
            .filter_map(|kind| if let Kind::Dot { drawn, .. } = kind { *drawn } else { None })
            .collect();
        let (longest, paper) = (self.page.size().max_side(), self.figure.page.paper(false).unwrap_or([255; 3]));
        let painted = || self.drawing.leaves.iter().filter(|leaf| leaf.opacity > 0.0);
        let sheets: Vec<[u8; 3]> = painted().filter_map(|leaf| raster::sheet_color(leaf, self.page)).collect();
        let only_dots = self.kinds.iter().all(|kind| matches!(kind, Kind::Dot { .. }));
        // Dots on a plain sheet, as in a scatter plot: there is nothing to render.
        if only_dots && painted().count() <= dots.len() + sheets.len() {
            return Raster::plain(Pixels::new(self.page, longest), sheets.last().copied(), paper);
        }
        let per_em = if only_dots { PIXELS_FOR_DOTS } else { PIXELS_FOR_PARTS };
        let size = (self.em / per_em).clamp(longest / MOST_PIXELS_ACROSS, longest / FEWEST_PIXELS_ACROSS);
        Raster::render(self.drawing, Pixels::new(self.page, size), paper, (&dots, &self.chart.grid), log)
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
}
