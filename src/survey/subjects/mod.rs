//! What each anchor names, and where people put the name of such a thing.
//!
//! Each convention is a file that proposes places without a leader, with their prices. The solver chooses among them.
//! An anchor that has none keeps the nine usual positions.

mod bar;
mod brace;
mod frame;
mod line;
mod point;
mod region;
mod room;
mod stroke;

use kurbo::Rect;

use super::anchors::kind::Kind;
use super::picture::coverage::Patch;
use super::{Scene, Survey};
use crate::layout::{Beside, Highlight, Side, Site, TASTE};
use crate::read::AnchorMark;
use crate::settings::Style;
use frame::Frames;
use room::Room;
use stroke::Stroke;

/// The solver takes 32 candidates for an anchor, its leaders among them.
const MOST_PLACES: usize = 12;

pub(crate) enum Subject {
    /// A marker, a corner or a tip, with open ground around it.
    Point,
    /// A point on a stroke of the artwork, which it may name as a whole.
    OnLine(Stroke),
    Line,
    /// With the way that it grows.
    Bar(Rect, Side),
    /// One that has no room for its name as it stands, and the least share of a name that must lie on it.
    Region(Patch, f64),
    /// A plain rectangle that has none, such as a pad or the node of a flow.
    Slat(Patch),
    Box(Rect),
    Brace(Rect, Side),
    /// A part of a drawing, or anything else that has no convention.
    Part,
}

impl Survey<'_> {
    /// `cramped` are the parts that have no room for their names.
    pub(super) fn subjects(&self, sites: &[Site], cramped: Vec<(usize, Patch)>, scene: &Scene) -> Vec<Subject> {
        let of_kind = |(site, kind): (&Site, &Kind)| match (site.highlight, kind) {
            (Some(Highlight::Box(rect)), _) => Subject::Box(rect),
            (Some(Highlight::Brace(strip, side)), _) => Subject::Brace(strip, side),
            (_, Kind::Line { .. }) => Subject::Line,
            _ => Subject::Part,
        };
        let mut subjects: Vec<Subject> = sites.iter().zip(&self.kinds).map(of_kind).collect();
        let regions = region::find(sites, &self.kinds, cramped);
        let bars = bar::find(sites, &self.kinds, self.drawing);
        let mut points = point::find(sites, &self.kinds, self.drawing, &scene.grounds.figure);
        // A point of a photograph needs its leader, wherever it lies.
        points.retain(|it| !self.is_on_image || !self.has_plates && matches!(it.1, Subject::OnLine(_)));
        regions.into_iter().chain(bars).chain(points).for_each(|(site, subject)| subjects[site] = subject);
        subjects
    }

    /// Gives each site the places of its subject's convention, unless its author or the chart has said where it goes.
    pub(super) fn propose(&self, sites: &mut [Site], scene: &Scene) {
        let (anchors, subjects) = (&self.figure.marks.anchors, &scene.subjects);
        let lines = line::Lines::of(sites, self.page);
        let is_badge = |site: usize| self.style(site) == Style::Badge;
        let (panels, frames): (Vec<_>, _) = (sites.iter().map(|it| it.panel).collect(), Frames::of(sites, scene));
        let room = |site: usize| Room {
            ground: &scene.grounds.figure,
            site,
            panel: panels[site].and_then(|panel| self.chart.panels.get(panel).copied()),
            is_plate: self.style(site) != Style::Plain,
        };
        let (mut tabs, are_contours) = (frame::places(sites, subjects, &frames, is_badge, room), are_contours(sites));
        for (index, site) in sites.iter_mut().enumerate() {
            let is_set = site.boxes.is_some() && !matches!(subjects[index], Subject::Bar(..));
            if is_set || !is_left_to_us(site, &anchors[index], scene) {
                continue;
            }
            let (room, may_turn) = (room(index), anchors[index].degrees(self.settings).is_none());
            let is_along = anchors[index].is_along(self.settings);
            let mut places = match &subjects[index] {
                Subject::Point => {
                    [point::places(site, site.point, &room), point::upright(site, may_turn, &room)].concat()
                }
                Subject::OnLine(stroke) => line::places_at_point(site, stroke, may_turn || is_along, &room),
                Subject::Line if are_contours && is_along => line::in_gaps(site, &lines, &room),
                Subject::Line => line::places(site, &lines, may_turn, &room),
                Subject::Bar(rect, side) => bar::places(site, *rect, *side, may_turn, &room),
                Subject::Region(patch, cover) => region::places(site, patch, *cover, may_turn, &room),
                Subject::Slat(patch) => region::against(site, patch, &room),
                Subject::Box(_) => std::mem::take(&mut tabs[index]),
                Subject::Brace(strip, side) => brace::places(site, *strip, *side, &frames, &room),
                Subject::Part => continue,
            };
            places.retain(|place| place.price < TASTE.convention.dearest);
            places.sort_by(|a, b| a.price.total_cmp(&b.price));
            places.truncate(MOST_PLACES);
            if !places.is_empty() {
                site.part.iter_mut().for_each(|part| part.middles.clear());
                (site.boxes, site.has_convention) = (Some(places), true);
            }
        }
    }
}

/// A given end is that of a leader.
pub(super) fn is_left_to_us(site: &Site, anchor: &AnchorMark, scene: &Scene) -> bool {
    let is_in_inset = scene.insets.iter().any(|it| it.frame.contains(site.point));
    !is_in_inset
        && site.pin.is_none()
        && site.kept_side.is_none()
        && !site.is_grouped
        && site.turn == 0.0
        && anchor.style.end.is_none()
}

/// Whether the labelled lines are contours: several of them are rings.
pub(super) fn are_contours(sites: &[Site]) -> bool {
    sites.iter().filter(|site| site.is_ring()).nth(1).is_some()
}

impl Subject {
    /// The least for a dot, if a name beside it needs one.
    pub fn dot_radius(&self) -> Option<f64> {
        if let Self::OnLine(stroke) = self { stroke.names_point.then_some(2.0 * stroke.half_width) } else { None }
    }

    pub fn is_line(&self) -> bool {
        matches!(self, Self::Line) || matches!(self, Self::OnLine(stroke) if !stroke.names_point)
    }
}

/// Its level forms at full size, each with the price of its line breaks.
fn forms(site: &Site, em: f64) -> impl Iterator<Item = (usize, f64)> {
    site.led_forms().map(move |form| (form, site.price_of_breaks(form, em)))
}

fn place(rect: Rect, form: usize, from: kurbo::Point, price: f64) -> Beside {
    Beside { position: crate::layout::Position::of_box(rect, from), form, centre: rect.center(), price }
}
