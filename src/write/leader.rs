//! Draws a leader, its halo and its end. Over dark artwork the line turns light, as an illustrator's would.

use kurbo::{Line, Point};
use svg::node::element::Element;

use super::palette::{Palette, Tone};
use super::pen::Pen;
use crate::layout::{Home, Position, clip};
use crate::settings::{Color, LeaderEnd, Style};

/// The length and half the width of an arrowhead, in ems.
const ARROW: (f64, f64) = (0.6, 0.19);
pub(super) const CASING_OPACITY: &str = "0.7";
/// A coloured leader has less contrast than a black one, and is this many times as wide.
pub(super) const COLORED_WEIGHT: f64 = 1.45;
/// From an icon's bounds to the middle of a leader's dot, and to the tip of any other leader, in ems.
const DOT_FROM_ICON: f64 = 0.25;
const TIP_FROM_ICON: f64 = 0.12;
/// The ground is looked at in steps of this many ems.
const STEP: f64 = 0.1;
/// A leader keeps its colour over anything narrower than this many steps, such as an outline.
const SHORTEST_STRETCH: usize = 9;

/// How far a leader's halo reaches past it; a line needs less than text does.
pub(super) fn casing_reach(palette: &Palette) -> f64 {
    0.45 * palette.halo_width
}

impl Pen<'_> {
    pub fn line(&self, class: &str, points: &[Point], color: Color) -> Element {
        self.line_of_weight(1.0, class, points, color)
    }

    fn line_of_weight(&self, weight: f64, class: &str, points: &[Point], color: Color) -> Element {
        let stroke = [
            ("fill", "none".into()),
            ("stroke", color.to_string()),
            ("stroke-width", self.length(weight * self.palette.leader_width)),
        ];
        self.dress.on(self.numbers.path_through("polyline", class, points), &stroke)
    }

    /// The leader, the stretches of it that have another colour, and its end.
    pub fn leader(&self, index: usize) -> Vec<Element> {
        let own = self.inks.of(index).leader;
        let (color, weight) = own.map_or((self.palette.leader, 1.0), |own| (own, COLORED_WEIGHT));
        let (points, from_rim) = (self.points(index, None), self.points(index, Some(0.0)));
        // The anchor's own dot is no ground: a light stretch would cut a notch in it.
        let (stretches, mut elements) = (self.stretches(&from_rim), Vec::new());
        // The paper's leader starts at its point. A free one covers none of what it names.
        let drawn = if self.finished.instance.mode.is_free() { &from_rim } else { &points };
        elements.extend((!drawn.is_empty()).then(|| self.line_of_weight(weight, "annotate-leader", drawn, color)));
        let keeps_color = own.is_some() || self.finished.survey.is_on_image;
        let recolored = stretches.iter().filter(|stretch| stretch.0 != Tone::Page && !keeps_color);
        elements.extend(
            recolored.map(|(tone, points)| self.line("annotate-stretch", points, self.palette.line_on(*tone).0)),
        );
        let point = points.first().copied().unwrap_or(self.finished.labeling.labels[index].point);
        let beside_dot = stretches.first().filter(|_| self.finished.survey.has_dot(index)).map(|stretch| stretch.0);
        let tone = beside_dot.unwrap_or_else(|| self.palette.end_tone(self.finished, point));
        elements.extend(self.end(index, &points, if keeps_color { Tone::Page } else { tone }));
        elements
    }

    pub fn casings(&self, index: usize) -> Vec<Element> {
        let (palette, reach) = (&self.palette, casing_reach(&self.palette));
        let casing = |(tone, points): (Tone, Vec<Point>)| {
            let stroke = [
                ("fill", "none".into()),
                ("stroke", palette.line_on(tone).1.to_string()),
                ("stroke-width", self.length(palette.leader_width + 2.0 * reach)),
                ("stroke-opacity", CASING_OPACITY.into()),
                ("stroke-linecap", "butt".into()),
            ];
            let class = if tone == Tone::Page { "annotate-casing" } else { "annotate-stretch-casing" };
            self.dress.on(self.numbers.path_through("polyline", class, &points), &stroke)
        };
        let points = self.points(index, Some(reach));
        // A leader of a given colour has the page's halo all along.
        let has_own = self.inks.of(index).leader.is_some() && self.finished.instance.sites[index].highlight.is_none();
        let stretches =
            if has_own && !points.is_empty() { vec![(Tone::Page, points)] } else { self.stretches(&points) };
        self.highlight_casing(index).into_iter().chain(stretches.into_iter().map(casing)).collect()
    }

    /// The leader as it is drawn. `clear` keeps its start that far outside the anchor's dot.
    fn points(&self, index: usize, clear: Option<f64>) -> Vec<Point> {
        let (finished, placed) = (self.finished, &self.finished.labeling.labels[index]);
        let mut points = placed.leader().to_vec();
        points.dedup();
        if let Some(clear) = clear.filter(|_| points.len() > 1 && finished.survey.has_dot(index)) {
            points[0] = towards(points[0], points[1], finished.instance.sites[index].radius + clear);
        }
        if let Some(icon) = finished.survey.icon(index).filter(|_| points.len() > 1) {
            let shown = finished.to_figure(index).inverse().transform_rect_bbox(icon);
            let gap = if self.leader_end(index) == LeaderEnd::Dot { DOT_FROM_ICON } else { TIP_FROM_ICON };
            let exit = clip(Line::new(points[0], points[1]), shown.inset(gap * finished.survey.em));
            points[0] = points[0].lerp(points[1], exit.map_or(0.0, |exit| exit.1.min(0.9)));
        }
        // Plain text stands off from its leader, and a box is joined to it.
        if let Some(end) = points.last_mut().filter(|_| finished.style(index) != Style::Plain) {
            *end = finished.shape(index).nearest(*end);
        }
        points
    }

    /// The line cut where the ground under it changes.
    pub fn stretches(&self, points: &[Point]) -> Vec<(Tone, Vec<Point>)> {
        let step = (STEP * self.finished.survey.em).max(self.finished.survey.page.size().max_side() / 2000.0);
        if points.is_empty() || !self.palette.recolors {
            return Vec::from_iter((!points.is_empty()).then(|| (Tone::Page, points.to_vec())));
        }
        // Each sample is its segment's number, its point and its tone.
        let mut samples: Vec<(usize, Point, Tone)> = Vec::new();
        for (segment, pair) in points.windows(2).enumerate() {
            let count = (pair[0].distance(pair[1]) / step).ceil().clamp(1.0, 4000.0);
            let along = (0..count as usize).map(|at| pair[0].lerp(pair[1], at as f64 / count));
            samples.extend(along.map(|point| (segment, point, self.palette.line_tone(self.finished, point))));
        }
        let mut runs: Vec<(Tone, usize, Point)> = Vec::new();
        for run in samples
            .chunk_by(|a, b| a.2 == b.2)
            .filter(|run| run.len() >= SHORTEST_STRETCH || run[0].1 == points[0] && 3 * run.len() >= SHORTEST_STRETCH)
        {
            match runs.last() {
                None => runs.push((run[0].2, 0, points[0])),
                Some(last) if last.0 != run[0].2 => runs.push((run[0].2, run[0].0, run[0].1)),
                Some(_) => {}
            }
        }
        runs.extend(runs.is_empty().then_some((Tone::Page, 0, points[0])));
        runs.push((Tone::Page, points.len() - 2, points[points.len() - 1]));
        runs.windows(2)
            .map(|pair| (pair[0].0, [&[pair[0].2], &points[pair[0].1 + 1..pair[1].1 + 1], &[pair[1].2]].concat()))
            .collect()
    }

    fn leader_end(&self, index: usize) -> LeaderEnd {
        let finished = self.finished;
        // A dot on a curve would pass for a data point.
        let is_plotted = finished.instance.sites[index].panel.is_some();
        let usual = if is_plotted && finished.subject(index).is_line() { LeaderEnd::Nothing } else { LeaderEnd::Dot };
        finished.figure.marks.anchors[index].style.end.or(finished.settings.leader_end).unwrap_or(usual)
    }

    /// A dot or an arrowhead at the anchor. A dot that the artwork has is not drawn again.
    fn end(&self, index: usize, leader: &[Point], tone: Tone) -> Option<Element> {
        let (finished, placed, em) = (self.finished, &self.finished.labeling.labels[index], self.finished.survey.em);
        let (site, has_dot) = (&finished.instance.sites[index], finished.survey.has_dot(index));
        let is_asked_for =
            site.has_convention && site.part.is_none() && finished.settings.leader_end == Some(LeaderEnd::Dot);
        let has_places = site.boxes.is_some() && finished.subject(index).dot_radius().is_none() && !is_asked_for;
        let is_plain_to_see = site.is_line() || has_places || finished.survey.icon(index).is_some();
        let needs_no_dot = has_dot || placed.is_inside() && is_plain_to_see;
        let class = if tone == Tone::Page { "annotate-end" } else { "annotate-stretch-end" };
        let end = match (self.leader_end(index), leader) {
            _ if site.highlight.is_some()
                && (leader.is_empty() || finished.figure.marks.anchors[index].style.end.is_none()) =>
            {
                return None;
            }
            (LeaderEnd::Arrow, &[start, next, ..]) => {
                let tip = if has_dot { towards(start, next, site.radius) } else { start };
                let along = (next - start).normalize() * em;
                let (base, across) = (tip + along * ARROW.0, along.turn_90() * ARROW.1);
                self.numbers.path_through("polygon", class, &[tip - along * 0.08, base + across, base - across])
            }
            (LeaderEnd::Nothing, _) => return None,
            _ if needs_no_dot || placed.home == Home::Inside(Position::Center) => return None,
            _ => {
                // It must show on a thick line too.
                let radius = self.palette.dot_radius.max(finished.subject(index).dot_radius().unwrap_or(0.0));
                self.numbers.circle(class, leader.first().copied().unwrap_or(placed.point), radius)
            }
        };
        let ((line, casing), rim) = (self.palette.line_on(tone), self.length(2.0 * casing_reach(&self.palette)));
        let line = self.inks.of(index).leader.unwrap_or(line);
        Some(self.dress.on(end, &[("fill", line.to_string()), ("stroke", casing.to_string()), ("stroke-width", rim)]))
    }
}

fn towards(from: Point, to: Point, distance: f64) -> Point {
    from.lerp(to, (distance / from.distance(to)).min(0.9))
}
