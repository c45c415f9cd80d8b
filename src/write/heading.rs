//! Draws a heading and its bracket.

use kurbo::{Point, Rect};
use svg::Node;
use svg::node::element::Element;

use super::lettering::Lettering;
use super::palette::Tone;
use super::pen::Pen;

impl Pen<'_> {
    /// `align` is as for [`Lettering`].
    pub fn heading(&self, number: usize, rect: Rect, align: f64, bracket: &[Point]) -> Element {
        let (finished, ink) = (self.finished, self.palette.ink_under(self.finished, rect));
        let mut group = self
            .dress
            .on(self.numbers.element("g", &format!("annotate-heading {}", self.ground_classes(rect)), &[]), &[]);
        let tone = self.palette.end_tone(finished, rect.center());
        let class = if tone == Tone::Page {
            "annotate-bracket annotate-as-leader"
        } else {
            "annotate-bracket annotate-stretch"
        };
        group.append(self.line(class, bracket, self.palette.line_on(tone).0));
        let lettering = Lettering {
            block: &finished.typeset.headings[number].block,
            rect,
            align,
            size: finished.survey.em,
            class: "annotate-heading-text",
            paint: self.haloed(ink, ink.tone == Tone::Page),
            href: None,
            bend: None,
        };
        group.append(lettering.write(self));
        group
    }
}
