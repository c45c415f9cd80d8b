//! Draws one label: its box and its text, after its leader.

use kurbo::Rect;
use svg::Node;
use svg::node::element::Element;

use super::dress::Dress;
use super::lettering::Lettering;
use super::palette::{Ink, Palette, Tone};
use super::{Finished, Numbers};
use crate::layout::{Ground, Home, Position};
use crate::settings::{Color, Style};
use crate::survey::BOX_PADDING;

const BADGE_TEXT_SIZE: f64 = 0.85;

pub(super) struct Pen<'a> {
    pub finished: &'a Finished<'a>,
    pub dress: Dress,
    pub palette: Palette,
    /// For a figure that turns dark with the page.
    pub dark: Option<Palette>,
    pub numbers: Numbers,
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
    pub fn length(&self, length: f64) -> String {
        self.numbers.round(length).to_string()
    }

    pub fn label(&self, index: usize) -> Element {
        let (finished, placed) = (self.finished, &self.finished.labeling.labels[index]);
        let (anchor, em) = (&finished.figure.marks.anchors[index], finished.survey.em);
        let ink = self.palette.ink_under(finished, placed.rect);
        let stands_clear = match placed.home {
            Home::Margin(_) => true,
            Home::Callout(_) => ink.tone == Tone::Page && finished.ground.is_blank(placed.rect),
            Home::Inside(Position::Center) => ink.tone == Tone::Page,
            Home::Inside(_) => false,
        };
        let home = match placed.home {
            Home::Inside(_) => "inside",
            Home::Callout(_) => "margin annotate-callout",
            Home::Margin(_) => "margin",
        };
        let clear = if stands_clear { " annotate-clear" } else { "" };
        let dark = self.dark.map(|dark| format!(" {}", dark.ink_under(finished, placed.rect).dark_class()));
        let class = format!("annotate-label annotate-{home} {}{clear}{}", ink.tone.class(), dark.unwrap_or_default());
        let mut group = self.dress.on(self.numbers.element("g", &class, &[]), &[]);
        group.assign("data-anchor", &anchor.id[..]);
        self.leader(index).into_iter().for_each(|element| group.append(element));
        let block = &finished.typeset.labels[index].blocks[placed.form];
        let align = match placed.home {
            // Without a leader, lines are flush with their start.
            Home::Inside(position) if position.signs().x > 0.0 && block.starts_at_right() => 1.0,
            Home::Inside(position) => (1.0 - position.signs().x) / 2.0,
            // Flush against the leader's end where that is beside it.
            _ if placed.leader().last().is_some_and(|end| end.x > placed.rect.x1) => 1.0,
            _ if placed.leader().last().is_some_and(|end| end.x < placed.rect.x0) => 0.0,
            _ => 0.5,
        };
        let paint = self.haloed(ink, stands_clear);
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

    pub fn haloed(&self, ink: Ink, stands_clear: bool) -> Vec<(&'static str, String)> {
        let reach = if stands_clear { self.palette.wide_halo_width } else { self.palette.halo_width };
        vec![
            ("fill", ink.text.to_string()),
            ("stroke", ink.halo.to_string()),
            ("stroke-width", self.length(2.0 * reach * self.palette.text_zoom)),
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
}
