//! Answers the layout's questions about the picture.

use std::f64::consts::FRAC_PI_4;

use kurbo::{Line, Point, Rect, Vec2};

use super::glyphs;
use super::raster::{Raster, color_step};
use super::terrain::Terrain;
use crate::layout::{Bands, Bar, Clutter, Ground, Site, Underlay};
use crate::settings::Avoid;

/// Ground with more edge than this, in ems per square em, is too busy for text. One line across a
/// short word comes to about this much.
pub(crate) const BUSIEST: f64 = 0.42;
/// An area that has no calmer place carries its name across a thin line, as a map does across a coast.
pub(crate) const BUSIEST_IN_AREA: f64 = 2.0 * BUSIEST;
/// The same for a callout, which can go elsewhere, and for the room around a point that has no dot of its own.
const BUSIEST_FOR_CALLOUT: f64 = 0.16;
const BUSIEST_AROUND_POINT: f64 = 0.11;
/// That room, in ems.
const ROOM_AROUND_POINT: Vec2 = Vec2::new(0.35, 0.5);
/// In a chart every mark is data, and a label hides none of it.
const BUSIEST_IN_CHART: f64 = 0.12;
/// Text on the subject does little harm if it leads to a dot in the open, as on a map, or names the very piece that it is on.
const SUBJECT_FOR_DOT: f64 = 0.3;
/// A callout does not straddle colours that are this many levels apart.
const PLAIN_EDGE: u8 = 48;
/// The edge of a sheet that is no more than this many levels from the paper does no harm.
const PALE_EDGE: u8 = 20;
/// How much of the subject the ground among the words of an image is.
const AMONG_GLYPHS: f64 = 0.7;
/// Ground that is less of the subject than this is open.
const OPEN: f64 = 0.15;
const NOBODY: u16 = u16::MAX;

/// What kind of thing a site names.
#[derive(Clone, Copy)]
pub(crate) enum Named {
    /// A dot that the artwork shows.
    Dot(Point),
    /// A point on the drawing.
    Bare(Point),
    Shape,
    Area,
    /// A mark in a chart's panel.
    Plotted,
    /// A point on a screenshot.
    Control,
    /// Anything on a screenshot or a photograph, whose label covers its ground.
    ByPlate,
}

pub(crate) struct GroundMap {
    pub raster: Raster,
    pub lettering: Vec<Rect>,
    /// For each pixel, the smallest labelled part that shows there. Empty if there are no parts.
    pub owners: Vec<u16>,
    /// For each site, the parts that it lies on, where its label may lie too.
    pub homes: Vec<Vec<usize>>,
    pub named: Vec<Named>,
    /// What looks like lettering and is not `<text>`. Like the terrain, it is sought only where leaders are free.
    pub glyphs: Vec<Rect>,
    /// Of `lettering` and then `glyphs`.
    text_index: Bands,
    /// `None` for artwork of one even colour.
    terrain: Option<Terrain>,
    pub page: Rect,
    pub avoid: Avoid,
    pub em: f64,
}

impl GroundMap {
    pub fn new(raster: Raster, lettering: Vec<Rect>, page: Rect, avoid: Avoid, em: f64) -> Self {
        Self {
            text_index: Bands::of(page, lettering.iter().copied()),
            raster,
            lettering,
            owners: Vec::new(),
            homes: Vec::new(),
            named: Vec::new(),
            glyphs: Vec::new(),
            terrain: None,
            page,
            avoid,
            em,
        }
    }

    /// Looks at all that only the search for a good picture asks about.
    pub fn study(&mut self, sites: &[Site], named: Vec<Named>, panels: &[Rect], leaders_are_free: bool) {
        self.named = named;
        if self.raster.is_plain() && self.lettering.is_empty() && self.owners.is_empty() {
            return;
        }
        if leaders_are_free && self.avoid != Avoid::Nothing {
            let is_new = |glyph: &Rect| {
                // Where a chart has live text, what looks like more of it is a cluster of markers.
                let is_data = panels.iter().any(|panel| panel.contains(glyph.center())) && !self.lettering.is_empty();
                !is_data && !self.lettering_near(*glyph).any(|text| text.contains(glyph.center()))
            };
            self.glyphs = glyphs::find(&self.raster, self.em).into_iter().filter(is_new).collect();
            self.text_index = Bands::of(self.page, [&self.lettering[..], &self.glyphs].concat().into_iter());
        }
        let points: Vec<Point> = sites.iter().filter(|site| site.part.is_none()).map(|site| site.point).collect();
        self.terrain = Some(Terrain::new(&self.raster, &self.lettering, &points, panels, self.em));
    }

    /// Where a callout would be taken for the name of what lies under it.
    pub fn subject(&self) -> impl Iterator<Item = Rect> + '_ {
        self.terrain.iter().flat_map(Terrain::subject)
    }

    /// The artwork's live text that overlaps the rectangle.
    fn lettering_near(&self, rect: Rect) -> impl Iterator<Item = &Rect> {
        self.text_index.near(rect).filter_map(|at| self.lettering.get(at)).filter(move |text| text.overlaps(rect))
    }

    fn has_glyphs(&self, rect: Rect) -> bool {
        let mut near =
            self.text_index.near(rect).filter_map(|at| self.glyphs.get(at.checked_sub(self.lettering.len())?));
        near.any(|glyph| glyph.overlaps(rect))
    }

    /// Whether a label here would lie on words of the artwork's.
    pub fn has_words(&self, rect: Rect) -> bool {
        self.avoid != Avoid::Nothing
            && (self.lettering_near(rect.inflate(0.2 * self.em, 0.0)).next().is_some()
                || self.has_glyphs(rect.inflate(0.0, -0.1 * self.em)))
    }

    /// About how many ems of line the artwork has here.
    pub fn lines_under(&self, rect: Rect) -> f64 {
        f64::from(self.avoid == Avoid::Artwork) * self.raster.edge_length(self.raster.pixels.window(rect))
            / (2.0 * self.em)
    }

    /// Whether text here would be taken for the name of what lies under it.
    pub fn is_subject(&self, point: Point) -> bool {
        self.terrain.as_ref().is_some_and(|terrain| terrain.is_drawing(point))
    }

    /// Another labelled part that a good stretch of the label would lie on.
    pub fn foreign_part(&self, site: usize, rect: Rect) -> Option<usize> {
        let spots = [0.1, 0.3, 0.5, 0.7, 0.9].map(|share| Point::new(rect.x0 + share * rect.width(), rect.center().y));
        let mut foreign = spots.into_iter().filter_map(|spot| self.foreign_owner(site, spot));
        foreign.next().filter(|_| foreign.next().is_some())
    }

    /// A plate reads on any ground, and pays for what it hides.
    fn under_plate(&self, site: usize, rect: Rect) -> Option<Underlay> {
        let hidden = self.lines_under(rect) * self.em * self.em / rect.area();
        let is_free = !self.has_words(rect.inset(0.2 * self.em)) && self.foreign_part(site, rect).is_none();
        let straddles = !self.page.contains_rect(rect.inset(0.15 * self.em)) && self.page.overlaps(rect);
        is_free.then(|| Underlay { subject: hidden.min(1.0), unquiet: 0.5 * f64::from(straddles), cramped: 0.0 })
    }

    fn foreign_owner(&self, site: usize, point: Point) -> Option<usize> {
        self.owner(point).filter(|owner| *owner != site && !self.homes[site].contains(owner))
    }

    /// How plain the artwork's edge is, from 0 to 1, where the rectangle straddles the edge of the canvas.
    fn straddling(&self, rect: Rect) -> f64 {
        let on_page = rect.intersect(self.page);
        if self.page.contains_rect(rect) || on_page.is_zero_area() {
            return 0.0;
        }
        let color = self.raster.color_at(on_page.center(), self.raster.paper).unwrap_or(self.raster.paper);
        f64::from(color_step(color, self.raster.sheet.unwrap_or(self.raster.paper)).saturating_sub(PALE_EDGE))
            / f64::from(PLAIN_EDGE - PALE_EDGE)
    }

    pub fn unowned(pixels: usize) -> Vec<u16> {
        vec![NOBODY; pixels]
    }

    pub fn is_owned(owner: u16) -> bool {
        owner != NOBODY
    }

    #[inline]
    fn owner(&self, point: Point) -> Option<usize> {
        if self.owners.is_empty() {
            return None;
        }
        self.owners.get(self.raster.pixels.at(point)?).filter(|&&owner| owner != NOBODY).map(|&owner| owner.into())
    }

    /// Whether this is blank page or a backdrop, and no part of the subject.
    pub fn is_open(&self, rect: Rect) -> bool {
        self.terrain.as_ref().is_none_or(|terrain| !terrain.is_drawing(rect.center()) && terrain.claim(rect) < OPEN)
    }

    /// Whether an inset here would hide nothing.
    pub fn is_vacant(&self, rect: Rect) -> bool {
        let on_page = rect.intersect(self.page);
        on_page.is_zero_area()
            || self.raster.edge_length(self.raster.pixels.window(on_page)) < self.em
                && self.raster.is_even(on_page)
                && self.lettering_near(rect).next().is_none()
                && self.owner(on_page.center()).is_none()
    }

    /// A dot or a line hides the part beneath it, so that is looked for around it.
    pub fn parts_under(&self, site: &Site) -> Vec<usize> {
        let reach = site.radius + 2.0 * self.raster.pixels.size;
        let ring = (0..8).map(|turn| site.point + reach * Vec2::from_angle(f64::from(turn) * FRAC_PI_4));

        let mut around: Vec<usize> = ring.filter(|_| !site.has_area()).filter_map(|point| self.owner(point)).collect();
        around.sort_unstable();
        let borders = around.chunk_by(PartialEq::eq).filter(|same| same.len() >= 3);
        borders.map(|same| same[0]).chain(self.owner(site.point)).collect()
    }

    /// Whether the artwork's own text is so near that a label here would read as part of it.
    pub fn is_beside_lettering(&self, rect: Rect) -> bool {
        let line = rect.inflate(self.em, 0.15 * self.em);
        self.avoid != Avoid::Nothing && self.lettering_near(line).next().is_some()
    }

    /// How unquiet the ground is, whichever part it belongs to.
    pub fn quiet(&self, rect: Rect) -> Result<f64, Bar> {
        self.quiet_within(BUSIEST, rect)
    }

    pub fn quiet_within(&self, busiest: f64, rect: Rect) -> Result<f64, Bar> {
        if self.avoid == Avoid::Nothing {
            return Ok(0.0);
        }
        if self.lettering_near(rect.inflate(0.2 * self.em, 0.0)).next().is_some() {
            return Err(Bar::Lettering);
        }
        let busyness = self.raster.busyness(rect.inflate(0.1 * self.em, -0.08 * self.em).abs(), self.em);
        if self.avoid == Avoid::Artwork && busyness > busiest {
            Err(Bar::Detail)
        } else {
            Ok(busyness.min(busiest) / BUSIEST)
        }
    }
}

impl Ground for GroundMap {
    fn under_label(&self, site: usize, rect: Rect) -> Result<f64, Bar> {
        match self.foreign_part(site, rect) {
            Some(other) => Err(Bar::OtherPart(other)),
            _ if matches!(self.named[site], Named::Area) => self.quiet_within(BUSIEST_IN_AREA, rect),
            _ if matches!(self.named[site], Named::Plotted) => self.quiet_within(BUSIEST_IN_CHART, rect),
            _ => self.quiet(rect),
        }
    }

    fn under_tilted(&self, site: usize, samples: &[Rect], follows: bool) -> Result<f64, Bar> {
        if let Some(other) = samples.iter().find_map(|it| self.foreign_owner(site, it.center())).filter(|_| !follows) {
            return Err(Bar::OtherPart(other));
        }
        let each = samples.iter().map(|&sample| self.quiet_within(f64::INFINITY, sample));
        let unquiet = each.sum::<Result<f64, Bar>>()? / samples.len() as f64;
        let busiest = match self.named[site] {
            _ if follows => BUSIEST_IN_AREA,
            Named::Plotted => BUSIEST_IN_CHART,
            _ => BUSIEST,
        };
        if self.avoid == Avoid::Artwork && unquiet * BUSIEST > busiest {
            Err(Bar::Detail)
        } else {
            Ok(unquiet.min(2.0))
        }
    }

    fn against_beside(&self, site: usize, anchor: Point, rect: Rect) -> Option<Bar> {
        let em = self.em;
        // With no leader, it would pass for a part of the interface.
        if matches!(self.named[site], Named::Control | Named::ByPlate) {
            return (self.avoid == Avoid::Artwork).then_some(Bar::Lettering);
        }
        if matches!(self.named[site], Named::Plotted) {
            return None;
        }
        if !matches!(self.named[site], Named::Bare(_)) {
            return self.has_glyphs(rect.inflate(0.0, -0.1 * em)).then_some(Bar::Lettering);
        }
        if self.is_beside_lettering(rect) || self.has_glyphs(rect.inflate(0.6 * em, 0.4 * em)) {
            return Some(Bar::Lettering);
        }
        // What lies right at the point may be a dot in an image.
        let room = rect.union_pt(anchor).inflate(ROOM_AROUND_POINT.x * em, ROOM_AROUND_POINT.y * em);
        let edges = |rect: Rect| self.raster.edge_length(self.raster.pixels.window(rect));
        let around = |ems: f64| Rect::from_points(anchor, anchor).inset(ems * em);
        let is_busy = (edges(room) - edges(around(0.3))) * em / room.area() > BUSIEST_AROUND_POINT;
        let color = |rect: Rect| self.raster.ground(rect, self.raster.paper).0;
        let stands_off = || color_step(color(rect), color(around(0.6))) > PLAIN_EDGE / 2;
        // A point just off the drawing, or on its outline, names that and not the ground.
        let is_on_subject = self.terrain.as_ref().is_none_or(|terrain| terrain.is_drawing(rect.center()));
        let is_at_outline = !is_on_subject && edges(around(1.2)) - edges(around(0.3)) > 0.8 * em;
        (self.avoid == Avoid::Artwork && (is_busy || is_at_outline || stands_off())).then_some(Bar::Squeezed)
    }

    fn under_callout(&self, site: usize, rect: Rect) -> Option<Underlay> {
        if matches!(self.named[site], Named::ByPlate) {
            return self.under_plate(site, rect);
        }
        let straddling = self.straddling(rect.inset(0.3 * self.em));
        let Some(terrain) = &self.terrain else {
            return (straddling <= 1.0).then_some(Underlay { unquiet: straddling, ..Underlay::default() });
        };
        let is_allowed = |unquiet: f64| (self.avoid != Avoid::Artwork || unquiet <= 1.0).then_some(unquiet);
        let unquiet = is_allowed(straddling + terrain.busyness(rect) / BUSIEST_FOR_CALLOUT)?;
        let unquiet =
            is_allowed(unquiet + f64::from(terrain.unevenness(rect).saturating_sub(6)) / f64::from(PLAIN_EDGE))?;
        if self.is_beside_lettering(rect) || self.has_glyphs(rect.inflate(1.6 * self.em, 0.3 * self.em)) {
            return None;
        }
        let mut spots =
            [0.08, 0.5, 0.92].into_iter().map(|share| Point::new(rect.x0 + share * rect.width(), rect.center().y));
        if spots.any(|spot| self.foreign_owner(site, spot).is_some()) {
            return None;
        }
        // Among regions, any text reads as the name of the one that it lies on.
        if matches!(self.named[site], Named::Area) && !self.is_open(rect) {
            return None;
        }
        let share = match self.named[site] {
            Named::Dot(point) if terrain.busyness(Rect::from_points(point, point).inset(2.0 * self.em)) < BUSIEST => {
                SUBJECT_FOR_DOT
            }
            Named::Plotted => SUBJECT_FOR_DOT,
            Named::Bare(point) if terrain.is_one_piece(point, rect.center()) => SUBJECT_FOR_DOT,
            _ => 1.0,
        };
        // Among the words on a panel, it would seem to be one of them.
        let claim = terrain.claim(rect);
        let is_on_artwork = match self.named[site] {
            Named::Bare(_) => claim > 0.0,
            Named::Control => self.page.contains(rect.center()),
            _ => false,
        };
        let is_in_list = is_on_artwork && self.has_glyphs(rect.inflate(3.5 * self.em, self.em));
        let subject = if is_in_list { claim.max(AMONG_GLYPHS) } else { share * claim };
        Some(Underlay { unquiet: unquiet.min(1.0), subject, cramped: terrain.cramp(rect) })
    }

    fn part_at(&self, point: Point) -> Option<usize> {
        self.owner(point)
    }

    fn subject_share(&self, rect: Rect) -> f64 {
        self.terrain.as_ref().map_or(0.0, |terrain| terrain.claim(rect))
    }

    fn is_blank(&self, rect: Rect) -> bool {
        let on_page = rect.intersect(self.page);
        on_page.is_zero_area() || !self.raster.has_ink(on_page) && self.lettering_near(rect).next().is_none()
    }

    fn along_leader(&self, site: usize, line: Line) -> Clutter {
        let Some(terrain) = self.terrain.as_ref().filter(|_| self.avoid == Avoid::Artwork) else {
            return Clutter::default();
        };
        terrain.clutter(line, |point| self.owner(point).filter(|&owner| owner != site))
    }
}
