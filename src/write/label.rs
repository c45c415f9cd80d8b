//! Draws one label: its leader, the leader's end, its box and its text.

use kurbo::{Point, Rect};
use svg::Node;
use svg::node::element::Element;

use super::dress::Dress;
use super::lettering::Lettering;
use super::palette::{Ink, Palette};
use super::{Finished, Numbers};
use crate::layout::{Home, Position, Side};
use crate::settings::{Color, LeaderEnd, Style};
use crate::survey::{BOX_PADDING, MARK_RADIUS};

/// The length and half the width of an arrowhead, in ems.
const ARROW: (f64, f64) = (0.6, 0.19);
const CASING_OPACITY: &str = "0.8";
const BADGE_TEXT_SIZE: f64 = 0.85;

pub(super) struct Pen<'a> {
    pub finished: &'a Finished<'a>,
    pub dress: Dress,
    pub palette: Palette,
    pub numbers: Numbers,
}

/// How far a leader's halo reaches past it; a line needs less than text does.
pub(super) fn casing_reach(palette: &Palette) -> f64 {
    0.5 * palette.halo_width
}

/// The colours of a box or badge, and of the text on it.
pub(super) fn plate_colors(finished: &Finished, palette: &Palette) -> [Color; 2] {
    let Ink { text, halo, .. } = palette.page;
    let contrasting = Color::rgb(if text.is_dark() { [255; 3] } else { [0; 3] });
    if finished.settings.style == Style::Box {
        [halo, text]
    } else {
        [text, if halo == Color::Nothing { contrasting } else { halo }]
    }
}

impl Pen<'_> {
    fn length(&self, length: f64) -> String {
        self.numbers.round(length).to_string()
    }

    pub fn label(&self, index: usize) -> Element {
        let (finished, placed) = (self.finished, &self.finished.labeling.labels[index]);
        let (anchor, em) = (&finished.figure.marks.anchors[index], finished.survey.em);
        let ink = self.palette.ink_under(finished, placed.rect);
        let class = format!(
            "annotate-label annotate-{} {}",
            if placed.is_inside() { "inside" } else { "margin" },
            ink.tone.class()
        );
        let mut group = self.dress.on(self.numbers.element("g", &class, &[]), &[]);
        group.assign("data-anchor", &anchor.id[..]);
        if !placed.is_inside() {
            let stroke = [
                ("fill", "none".into()),
                ("stroke", self.palette.leader.to_string()),
                ("stroke-width", self.length(self.palette.leader_width)),
            ];
            group.append(
                self.dress
                    .on(self.numbers.path_through("polyline", "annotate-leader", &self.leader(index, 0.0)), &stroke),
            );
        }
        self.end(index).into_iter().for_each(|end| group.append(end));
        let block = &finished.typeset.labels[index].blocks[placed.form];
        let align = match placed.home {
            Home::Inside(position) => (1.0 - position.signs().x) / 2.0,
            Home::Margin(Side::Left, _) => 1.0,
            Home::Margin(Side::Right, _) => 0.0,
            Home::Margin(..) => 0.5,
        };
        let paint = self.haloed(ink);
        let mut lettering = Lettering {
            block,
            rect: placed.rect,
            align,
            size: em,
            class: "annotate-text",
            paint,
            href: anchor.href.as_deref(),
        };
        if finished.settings.style != Style::Plain {
            group.append(self.plate(placed.rect, &mut lettering));
        }
        group.append(lettering.write(self));
        group
    }

    pub fn haloed(&self, ink: Ink) -> Vec<(&'static str, String)> {
        vec![
            ("fill", ink.text.to_string()),
            ("stroke", ink.halo.to_string()),
            ("stroke-width", self.length(2.0 * self.palette.halo_width)),
        ]
    }

    /// The box or badge behind some lettering, which is changed to suit it.
    pub fn plate(&self, rect: Rect, lettering: &mut Lettering) -> Element {
        let (em, [face, letters]) = (self.finished.survey.em, plate_colors(self.finished, &self.palette));
        let is_badge = self.finished.settings.style == Style::Badge;
        lettering.paint = vec![("fill", letters.to_string()), ("stroke", "none".into())];
        if is_badge {
            (lettering.align, lettering.size) = (0.5, BADGE_TEXT_SIZE * em);
        } else {
            lettering.rect = rect.inflate(-(BOX_PADDING.width * em).min(0.25 * rect.width()), 0.0);
        }
        let mut plate = self.numbers.rectangle("annotate-box", rect);
        plate.assign("rx", self.length(if is_badge { rect.size().min_side() / 2.0 } else { 0.22 * em }));
        // The stroke is painted first, so half of it shows.
        let (rim, width) =
            if is_badge { (letters, 0.16 * em) } else { (self.palette.leader, 1.6 * self.palette.leader_width) };
        self.dress
            .on(plate, &[("fill", face.to_string()), ("stroke", rim.to_string()), ("stroke-width", self.length(width))])
    }

    /// The leader as it is drawn. `clear` keeps its start that far outside the anchor's dot.
    fn leader(&self, index: usize, clear: f64) -> Vec<Point> {
        let (finished, placed) = (self.finished, &self.finished.labeling.labels[index]);
        let mut points = placed.leader.clone();
        points.dedup();
        if clear > 0.0 && finished.survey.has_dot(index) {
            points[0] = towards(points[0], points[1], finished.scene.sites[index].radius + clear);
        }
        // Plain text stands off from its leader, and a box is joined to it.
        if let (Some(end), true) = (points.last_mut(), finished.settings.style != Style::Plain) {
            *end = Point::new(end.x.clamp(placed.rect.x0, placed.rect.x1), end.y.clamp(placed.rect.y0, placed.rect.y1));
        }
        points
    }

    pub fn casing(&self, index: usize) -> Element {
        let (palette, reach) = (&self.palette, casing_reach(&self.palette));
        let stroke = [
            ("fill", "none".into()),
            ("stroke", palette.casing.to_string()),
            ("stroke-width", self.length(palette.leader_width + 2.0 * reach)),
            ("stroke-opacity", CASING_OPACITY.into()),
        ];
        self.dress.on(
            self.numbers.path_through("polyline", "annotate-casing", &self.leader(index, reach + palette.leader_width)),
            &stroke,
        )
    }

    /// A dot or an arrowhead at the anchor. A dot that the artwork has is not drawn again.
    fn end(&self, index: usize) -> Option<Element> {
        let (finished, placed, em) = (self.finished, &self.finished.labeling.labels[index], self.finished.survey.em);
        let (site, has_dot) = (&finished.scene.sites[index], finished.survey.has_dot(index));
        let is_on_line = site.part.as_ref().is_some_and(|part| part.thin) && placed.is_inside();
        let end = match finished.settings.leader_end {
            LeaderEnd::Arrow if !placed.is_inside() => {
                let leader = self.leader(index, 0.0);
                let tip = if has_dot { towards(leader[0], leader[1], site.radius) } else { leader[0] };
                let along = (leader[1] - leader[0]).normalize() * em;
                let (base, across) = (tip + along * ARROW.0, along.turn_90() * ARROW.1);
                self.numbers.path_through(
                    "polygon",
                    "annotate-end",
                    &[tip - along * 0.08, base + across, base - across],
                )
            }
            _ if has_dot || is_on_line || placed.home == Home::Inside(Position::Center) => return None,
            LeaderEnd::Nothing => return None,
            _ => self.numbers.circle("annotate-end", placed.point, MARK_RADIUS * em),
        };
        let rim = self.length(2.0 * casing_reach(&self.palette));
        Some(self.dress.on(
            end,
            &[
                ("fill", self.palette.leader.to_string()),
                ("stroke", self.palette.casing.to_string()),
                ("stroke-width", rim),
            ],
        ))
    }
}

fn towards(from: Point, to: Point, distance: f64) -> Point {
    from.lerp(to, (distance / from.distance(to)).min(0.9))
}
