//! Draws one label: its box and its text, after its leader.

use kurbo::{Affine, Point, Rect, Vec2};
use svg::Node;
use svg::node::element::Element;

use super::lettering::Lettering;
use super::palette::{Ink, Palette, Tone};
use super::pen::Pen;
use crate::layout::{Ground, Home, Position};
use crate::settings::{Color, Style};
use crate::survey::{BADGE_TEXT_SIZE, BOX_PADDING};

/// The colours of a box or badge, and of the text on it. `own` is the label's own ink, if it has one.
pub(super) fn plate_colors(style: Style, palette: &Palette, own: Option<Ink>) -> [Color; 2] {
    let Ink { text, halo, .. } = own.unwrap_or(palette.page);
    let contrasting = Color::rgb(if text.is_dark() { [255; 3] } else { [0; 3] });
    if style == Style::Box {
        [halo, text]
    } else {
        [text, if halo == Color::Nothing || own.is_some() { contrasting } else { halo }]
    }
}

impl<'a> Pen<'a> {
    /// `members` are the anchors that share it.
    pub fn label(&self, members: &[usize]) -> Element {
        let index = members[0];
        let (finished, placed) = (self.finished, &self.finished.labeling.labels[index]);
        let (anchor, em) = (&finished.figure.marks.anchors[index], finished.survey.em);
        let (tilt, core) = (finished.instance.sites[index].tilt(placed.form), finished.shape(index).core());
        let site = &finished.instance.sites[index];
        let is_in_gap = site.is_line() && site.has_convention && placed.home == Home::Inside(Position::Center);
        // Its own line is no ground.
        let core = if is_in_gap { placed.rect.inset(em / 2.0) } else { core };
        let ink = self.inks.of(index).text.unwrap_or_else(|| self.palette.ink_under(finished, core));
        let stands_clear = match placed.home {
            Home::Margin(_) => true,
            Home::Callout(_) => ink.tone == Tone::Page && finished.scene.grounds.is_blank(placed.rect),
            Home::Inside(Position::Center) => ink.tone == Tone::Page || is_in_gap,
            Home::Inside(_) | Home::Omitted => false,
        };
        let home = match placed.home {
            Home::Inside(_) => "inside",
            Home::Callout(_) => "margin annotate-callout",
            Home::Margin(_) | Home::Omitted => "margin",
        };
        let clear = if stands_clear { " annotate-clear" } else { "" };
        let (ground, own) = (self.ground_classes(core), self.own_classes(index));
        let inset = if finished.instance.inset_of(index).is_some() { " annotate-in-inset" } else { "" };
        let class = format!("annotate-label annotate-{home}{inset} {ground}{clear}{own}");
        let mut group = self.dress.on(self.numbers.element("g", &class, &[]), &[]);
        group.assign("data-anchor", &anchor.id[..]);
        for &member in members {
            self.highlight(member).into_iter().chain(self.leader(member)).for_each(|element| group.append(element));
        }
        let ends = || members.iter().filter_map(|&member| finished.labeling.labels[member].leader().last());
        let (right, left) = (ends().any(|end| end.x > placed.rect.x1), ends().any(|end| end.x < placed.rect.x0));
        let (block, turn) = (finished.block(index), finished.instance.sites[index].turn_in(placed.form));
        let align = match placed.home {
            _ if block.is_list() => f64::from(block.starts_at_right()),
            // Flush with the end that is nearer to the anchor.
            _ if finished.instance.sites[index].is_along(placed.form) => 0.5,
            _ if turn != 0.0 => {
                f64::from((placed.point - placed.rect.center()).dot(Vec2::from_angle(-turn.to_radians())) > 0.0)
            }
            // Without a leader, lines are flush with their start.
            Home::Inside(_) if finished.style(index) != Style::Plain => 0.5,
            Home::Inside(position) if position.signs().x > 0.0 && block.starts_at_right() => 1.0,
            Home::Inside(position) => (1.0 - position.signs().x) / 2.0,
            // Flush against the leader's end where that is beside it.
            _ if right != left => f64::from(right),
            _ => 0.5,
        };
        let (paint, centre, size) = (
            self.haloed(ink, stands_clear),
            placed.rect.center() + tilt.map_or(Vec2::ZERO, |tilt| tilt.origin),
            placed.rect.size(),
        );
        // Turned text is set level, in a group that turns it about its middle.
        let level = match tilt {
            Some(tilt) => Rect::from_center_size(centre, tilt.size),
            None if turn == 0.0 => placed.rect,
            None => Rect::from_center_size(centre, (size.height, size.width)),
        };
        let mut lettering = Lettering {
            block,
            rect: level,
            align,
            size: em * block.zoom,
            class: "annotate-text",
            paint,
            href: anchor.href.as_deref(),
            bend: tilt.filter(|tilt| tilt.sag != 0.0),
        };
        let plate = (finished.style(index) != Style::Plain).then(|| self.plate(index, level, &mut lettering));
        let fill = |parent: &mut Element| {
            plate.into_iter().for_each(|plate| parent.append(plate));
            parent.append(lettering.write(self));
        };
        if turn == 0.0 {
            fill(&mut group);
        } else {
            let mut turned = self.turned(turn, centre);
            fill(&mut turned);
            group.append(turned);
        }
        group
    }

    fn turned(&self, turn: f64, centre: Point) -> Element {
        // A rounded sine shifts the label by its distance from the origin, so the shift goes by the rounded one.
        let [cosine, sine] =
            [turn.to_radians().cos(), turn.to_radians().sin()].map(|it| (it * 1e6).round() / 1e6 + 0.0);
        let shift = centre - Affine::new([cosine, -sine, sine, cosine, 0.0, 0.0]) * centre;
        let matrix = [cosine, 0.0 - sine, sine, cosine, self.numbers.round(shift.x), self.numbers.round(shift.y)]
            .map(|it| it.to_string());
        self.dress.on(
            self.numbers.element("g", "annotate-turned", &[]),
            &[("transform", format!("matrix({})", matrix.join(",")))],
        )
    }

    pub fn haloed(&self, ink: Ink, stands_clear: bool) -> Vec<(&'static str, String)> {
        let reach = if stands_clear { self.palette.wide_halo_width } else { self.palette.halo_width };
        vec![
            ("fill", ink.text.to_string()),
            ("stroke", ink.halo.to_string()),
            ("stroke-width", self.length(2.0 * reach * self.palette.text_zoom)),
        ]
    }

    /// The box or badge behind some lettering, which is changed to suit it.
    pub fn plate(&self, index: usize, rect: Rect, lettering: &mut Lettering) -> Element {
        let (em, own) = (lettering.size, self.inks.of(index));
        let [face, letters] = plate_colors(self.finished.style(index), &self.palette, own.text);
        let is_badge = self.finished.style(index) == Style::Badge;
        lettering.paint = vec![("fill", letters.to_string()), ("stroke", "none".into())];
        if is_badge {
            (lettering.align, lettering.size) = (0.5, BADGE_TEXT_SIZE * em);
        } else {
            lettering.rect = rect.inflate(-(BOX_PADDING.width * em).min(0.25 * rect.width()), 0.0);
        }
        let mut plate = self.numbers.rectangle("annotate-box", rect);
        plate.assign("rx", self.length(if is_badge { rect.size().min_side() / 2.0 } else { 0.22 * em }));
        // The stroke is painted first, so half of it shows.
        let (rim, width) = if is_badge {
            (letters, 0.16 * em)
        } else {
            (own.leader.unwrap_or(self.palette.leader), 1.6 * self.palette.leader_width)
        };
        self.dress
            .on(plate, &[("fill", face.to_string()), ("stroke", rim.to_string()), ("stroke-width", self.length(width))])
    }
}
