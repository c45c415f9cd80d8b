//! What the layout is given: plain geometry and rules.

use kurbo::{Point, Rect, Size};

use super::{Extent, Failure, Ground, Group, Highlight, Lettering, Pin, Position, Series, Side, Stance};
use crate::layout::geometry::{Barrier, Footprint, Frame, Tilt, bounds_of, boxes_overlap};
use crate::layout::taste::TASTE;

/// In ems.
const LINE_HEIGHT: f64 = 1.16;

pub(crate) struct Instance<'a> {
    pub sites: Vec<Site>,
    /// Empty unless leaders are free.
    pub groups: Vec<Group>,
    /// Empty unless there are callouts.
    pub series: Vec<Series>,
    /// The plotting areas of a chart, and then the frames of the insets.
    pub panels: Vec<Rect>,
    /// The regions that those enlarge.
    pub sources: Vec<Rect>,
    pub barriers: Vec<Barrier>,
    pub frame: Frame,
    /// The canvas. What lies beyond it is not drawn, so it bars nothing.
    pub page: Rect,
    /// What margin labels stay outside of, besides anchors, obstacles and inside labels.
    pub artwork: Option<Rect>,
    /// A frame that the author drew. Only a callout may stand in it.
    pub marked_frame: Option<Rect>,
    /// The artwork's own text, which leaders avoid where they can.
    pub lettering: Vec<Lettering>,
    pub ground: Option<&'a dyn Ground>,
    /// The font size; every distance that is a matter of taste is a multiple of it.
    pub em: f64,
    pub rules: Rules,
    /// Follows from the rules.
    pub mode: Mode,
    /// Hears what share of a long task is done.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

impl Instance<'_> {
    /// Overlaps thinner than this count as touching.
    pub fn tolerance(&self) -> f64 {
        1e-9 * self.frame.bounds().size().max_side()
    }

    /// Whether the site's label may stand on the figure's calm ground, and need not go to a margin.
    pub fn may_call_out(&self, site: usize) -> bool {
        self.mode == Mode::Callouts && self.sites[site].pin.is_none()
    }

    pub fn chart_panels(&self) -> &[Rect] {
        &self.panels[..self.panels.len() - self.sources.len()]
    }

    /// The number of the inset that the site is labelled in.
    pub fn inset_of(&self, site: usize) -> Option<usize> {
        self.sites[site].panel?.checked_sub(self.chart_panels().len())
    }

    /// In user units.
    #[inline]
    pub fn longest_leader(&self) -> f64 {
        self.rules.longest_leader.map_or(f64::INFINITY, |ems| ems * self.em)
    }

    /// Whether the site's label may be left out. One that is pinned beside its anchor needs no leader.
    pub fn may_omit(&self, site: usize) -> bool {
        self.rules.longest_leader.is_some() && !self.sites[site].pin.is_some_and(Pin::is_inside)
    }

    /// The canvas grows for a label that is pinned to a position or keeps a convention, unless the author has drawn the frame.
    pub fn may_leave_frame(&self, site: usize) -> bool {
        let site = &self.sites[site];
        self.mode.is_free()
            && self.marked_frame.is_none()
            && (site.has_convention || matches!(site.pin, Some(Pin::At(_))))
    }

    /// Makes a preference of the sides of the labels that a failure names or, if those have none, of all. False if there were none.
    pub fn free_sides(&mut self, failure: &Failure) -> bool {
        let has_side = |site: &usize| self.sites[*site].kept_side.is_some();
        let mut freed: Vec<usize> = failure.sites().into_iter().filter(has_side).collect();
        if freed.is_empty() {
            freed = (0..self.sites.len()).filter(has_side).collect();
        }
        for &site in &freed {
            let site = &mut self.sites[site];
            site.best_side = site.kept_side.take().or(site.best_side);
        }
        !freed.is_empty()
    }

    /// A panel that the box meets, and that does not hold the site's anchor.
    #[inline]
    pub fn foreign_panel(&self, site: usize, rect: Rect) -> Option<usize> {
        let own = self.sites[site].panel.map(|own| self.panels[own]);
        let is_foreign = |panel: Rect| own.is_none_or(|own| !panel.contains_rect(own));
        self.panels.iter().position(|&panel| boxes_overlap(panel, rect, 0.0) && is_foreign(panel))
    }
}

/// An anchor and its label.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub point: Point,
    /// The radius of the dot at the point.
    pub radius: f64,
    /// Set when the anchor is a shape rather than a point.
    pub part: Option<Part>,
    /// The label's size in each of its forms, which are ways to break it into lines.
    pub sizes: Vec<Size>,
    pub forms: Forms,
    pub priority: f64,
    pub pin: Option<Pin>,
    /// The centre of its box, if the author has fixed that. It overrules `pin`.
    pub at: Option<Point>,
    pub is_grouped: bool,
    /// The box or the brace that its leader starts from.
    pub highlight: Option<Highlight>,
    /// The smallest panel that holds it.
    pub panel: Option<usize>,
    /// The side of its anchor that the author wants it on, and that which the figure's structure suggests.
    pub kept_side: Option<Side>,
    pub best_side: Option<Side>,
    /// The boxes that the structure calls for in place of the usual ones, best first.
    pub boxes: Option<Vec<Beside>>,
    /// Whether those are its subject's convention, whose prices hold all that counts of the ground and the canvas.
    pub has_convention: bool,
    /// Of all its forms, in degrees anticlockwise. `sizes` holds their upright bounds.
    pub turn: f64,
    /// For each form that is neither level nor upright. It may be shorter than `sizes`.
    pub tilts: Vec<Option<Tilt>>,
}

/// A box that needs no leader.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Beside {
    pub position: Position,
    pub form: usize,
    pub centre: Point,
    pub price: f64,
}

impl Site {
    pub fn new(point: Point, size: Size) -> Self {
        Self {
            point,
            radius: 0.0,
            part: None,
            sizes: vec![size],
            forms: Forms::default(),
            priority: 1.0,
            pin: None,
            at: None,
            is_grouped: false,
            highlight: None,
            panel: None,
            kept_side: None,
            best_side: None,
            boxes: None,
            has_convention: false,
            turn: 0.0,
            tilts: Vec::new(),
        }
    }

    /// Adds a form in which the label stands upright, and returns it.
    pub fn add_upright_form(&mut self) -> usize {
        let level = self.sizes[self.forms.beside];
        *self.forms.upright.get_or_insert_with(|| {
            self.sizes.push(Size::new(level.height, level.width));
            self.sizes.len() - 1
        })
    }

    /// Turns all its forms, which must be level.
    pub fn turn_by(&mut self, degrees: f64) {
        self.turn = degrees;
        if degrees.abs() == 90.0 {
            self.sizes.iter_mut().for_each(|size| *size = Size::new(size.height, size.width));
        } else if degrees != 0.0 {
            self.tilts = self.sizes.iter().map(|&size| Some(Tilt::new(size, degrees, 0.0))).collect();
            self.sizes = self.tilts.iter().flatten().map(|tilt| tilt.upright).collect();
        }
    }

    /// Adds a form in which the label lies along its line, and returns it.
    pub fn add_form_along(&mut self, tilt: Tilt) -> usize {
        self.tilts.resize(self.sizes.len(), None);
        self.tilts.push(Some(tilt));
        self.sizes.push(tilt.upright);
        self.sizes.len() - 1
    }

    #[inline]
    pub fn tilt(&self, form: usize) -> Option<&Tilt> {
        self.tilts.get(form)?.as_ref()
    }

    /// Whether it is offered boxes along its line.
    pub fn follows_line(&self) -> bool {
        self.boxes.iter().flatten().any(|it| self.is_along(it.form))
    }

    pub fn is_along(&self, form: usize) -> bool {
        self.turn == 0.0 && self.tilt(form).is_some()
    }

    /// The label's shape in a form, with these upright bounds.
    #[inline]
    pub fn footprint(&self, form: usize, bounds: Rect) -> Footprint<'_> {
        Footprint::new(bounds, self.tilt(form))
    }

    pub fn turn_in(&self, form: usize) -> f64 {
        if self.forms.upright == Some(form) { 90.0 } else { self.tilt(form).map_or(self.turn, |tilt| tilt.degrees) }
    }

    #[inline]
    pub fn stance(&self, form: usize) -> Stance {
        match self.tilt(form) {
            Some(tilt) => Stance::Tilted { reach: tilt.axis * (tilt.size.width / 2.0), thickness: tilt.size.height },
            None if self.turn != 0.0 || self.forms.upright == Some(form) => Stance::Upright,
            None => Stance::Level,
        }
    }

    #[inline]
    pub fn extent(&self, form: usize) -> Extent {
        Extent { size: self.sizes[form], stance: self.stance(form) }
    }

    pub fn needs_leader(&self) -> bool {
        self.is_grouped || self.highlight.is_some() && !self.has_convention
    }

    /// Whether its author has left it to us where its label stands.
    pub fn takes_any_box(&self) -> bool {
        self.pin.is_none() && !self.needs_leader()
    }

    /// The side that its leader must go to, or should.
    pub fn side(&self) -> Option<Side> {
        if let Some(Pin::Side(side)) = self.pin {
            Some(side)
        } else {
            self.kept_side.or_else(|| self.highlight?.facing())
        }
    }

    /// The points at which its leader may end. The middle of a box is none.
    pub fn tips(&self) -> impl Iterator<Item = Point> + '_ {
        let own = self.highlight.is_none().then_some(self.point);
        own.into_iter().chain(self.part.iter().flat_map(|part| part.tips.iter().copied()))
    }

    /// The forms in which its label may stand at the end of a leader.
    pub fn led_forms(&self) -> impl Iterator<Item = usize> + '_ {
        let (beside, [from, to]) = (self.forms.beside, self.forms.shrunk);
        let full_size = (0..from).chain(to..self.sizes.len());
        let is_level = move |form: usize| self.stance(form) == Stance::Level && self.stance(beside) == Stance::Level;
        full_size
            .filter(move |&form| form == beside || is_level(form) && self.sizes[form].width <= self.sizes[beside].width)
    }

    /// What its line breaks cost where it has room for fewer.
    pub fn price_of_breaks(&self, form: usize, em: f64) -> f64 {
        let (widest, taste) = (self.sizes[self.forms.beside], &TASTE.text);
        let lines = (self.sizes[form].height - widest.height).max(0.0) / (LINE_HEIGHT * em);
        let factor = if widest.width <= taste.short * em { taste.short_factor } else { 1.0 };
        taste.per_extra_line * lines * lines.max(1.0) * factor
    }

    /// What a form costs in a part's middle, where it may be smaller too.
    pub fn price_in_middle(&self, form: usize, em: f64) -> f64 {
        let full = self.sizes[form.checked_rem(self.forms.shrunk[0]).unwrap_or(form)];
        let (taller, smaller) =
            ((full.height - self.sizes[0].height) / em, 1.0 - self.sizes[form].height / full.height);
        TASTE.text.per_extra_line_in_part * taller + TASTE.text.per_tenth_smaller * 10.0 * smaller
    }

    /// The widest of those that is within the measure, or else the narrowest.
    pub fn form_within(&self, measure: f64) -> usize {
        let misfit = |form: usize| (self.sizes[form].width > measure, (self.sizes[form].width - measure).abs());
        let nearer = |&a: &usize, &b: &usize| misfit(a).partial_cmp(&misfit(b)).unwrap_or(std::cmp::Ordering::Equal);
        self.led_forms().min_by(nearer).unwrap_or(self.forms.beside)
    }

    /// Its points, if it is a line.
    pub fn course(&self) -> &[Point] {
        self.part.as_ref().map_or(&[], |part| &part.course)
    }

    pub fn is_line(&self) -> bool {
        !self.course().is_empty()
    }

    /// Whether it is a line that is neither level nor plumb.
    pub fn is_curve(&self, em: f64) -> bool {
        bounds_of(self.course().iter().copied()).is_some_and(|it| it.size().min_side() > em / 10.0)
    }

    /// Whether it is a line that ends where it starts, as a contour does.
    pub fn is_ring(&self) -> bool {
        let size = bounds_of(self.course().iter().copied()).unwrap_or_default().size();
        matches!(self.course(), [first, _, .., last] if first.distance(*last) < 0.1 * size.min_side())
    }

    /// Whether it is neither a dot nor a line.
    pub fn has_area(&self) -> bool {
        self.part.is_some() && !self.is_line()
    }
}

/// Which of a label's sizes serves where.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Forms {
    pub beside: usize,
    pub column: usize,
    pub row: usize,
    /// From which to which they are set smaller, to serve in the middle of an area. Those repeat the first ones.
    pub shrunk: [usize; 2],
    /// The last, if a crowded series may stand the label upright.
    pub upright: Option<usize>,
    /// That of a label which is pinned along its line.
    pub pinned: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    /// Other points of the part at which its leader may end.
    pub tips: Vec<Point>,
    /// Forms of the label that fit on the part, each with its centre; the best comes first.
    pub middles: Vec<(usize, Point)>,

    /// Set for a part that is a line. It has no middle, and takes a label beside it as a point does.
    pub course: Vec<Point>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Directions {
    Auto,
    Listed(Vec<f64>),
    Best,
}

#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub directions: Directions,
    /// `None` offers every position that suits the anchor.
    pub positions: Option<Vec<Position>>,
    pub callouts: bool,
    pub strict: bool,
    pub force: bool,
    pub effort: f64,
    /// In ems. A label that would need a longer leader is left out.
    pub longest_leader: Option<f64>,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            directions: Directions::Auto,
            positions: None,
            callouts: true,
            strict: false,
            force: false,
            effort: 1.0,
            longest_leader: None,
        }
    }
}

/// How free the leaders are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    /// The paper's model, literally.
    Strict,
    /// Leaders keep to given directions, and lead to straight margins.
    Directed,
    /// Leaders take any direction, and lead to straight margins.
    Margins,
    /// Leaders take any direction, and lead to any calm ground.
    Callouts,
}

impl Mode {
    pub fn of(rules: &Rules) -> Self {
        match rules.directions {
            _ if rules.strict => Self::Strict,
            Directions::Listed(_) | Directions::Best => Self::Directed,
            Directions::Auto if !rules.callouts || rules.positions.as_ref().is_some_and(Vec::is_empty) => Self::Margins,
            Directions::Auto => Self::Callouts,
        }
    }

    /// Whether each leader's direction and side are free to choose.
    pub fn is_free(self) -> bool {
        matches!(self, Self::Margins | Self::Callouts)
    }
}
