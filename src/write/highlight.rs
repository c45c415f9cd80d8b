//! Draws a label's box or brace.

use kurbo::{Point, Rect};
use svg::Node;
use svg::node::element::Element;

use super::leader::{CASING_OPACITY, casing_reach};
use super::palette::Tone;
use super::pen::Pen;
use crate::layout::{Highlight, Side};
use crate::settings::Color;

/// Times a leader's width.
const BOX_WEIGHT: f64 = 1.25;
const BRACE_WEIGHT: f64 = 1.1;
/// In ems.
const CORNER: f64 = 0.2;

impl Pen<'_> {
    pub fn highlight(&self, index: usize) -> Option<Element> {
        let color = self.inks.of(index).highlight.unwrap_or(self.palette.leader);
        Some(self.outline(self.finished.instance.sites[index].highlight?, "annotate-highlight", color, None))
    }

    pub fn highlight_casing(&self, index: usize) -> Option<Element> {
        let highlight = self.finished.instance.sites[index].highlight?;
        Some(self.casing_of(highlight, self.finished.labeling.labels[index].point))
    }

    pub fn bare_box(&self, number: usize) -> Element {
        let (mark, rect) = (&self.finished.figure.marks.bare_boxes[number], self.finished.scene.bare_boxes[number]);
        let ink = self.finished.labeling.labels.len() + number;
        let classes =
            ["annotate-bare-box".to_owned()].into_iter().chain(self.inks.class_of(ink)).chain(mark.style.class.clone());
        let mut group = self.dress.on(self.numbers.element("g", &classes.collect::<Vec<_>>().join(" "), &[]), &[]);
        let color = self.inks.of(ink).highlight.unwrap_or(self.palette.leader);
        if self.palette.casing != Color::Nothing {
            group.append(self.casing_of(Highlight::Box(rect), rect.origin()));
        }
        group.append(self.outline(Highlight::Box(rect), "annotate-highlight", color, None));
        group
    }

    /// Its colour suits the ground at the point.
    fn casing_of(&self, highlight: Highlight, point: Point) -> Element {
        let tone = self.palette.end_tone(self.finished, point);
        let class = if tone == Tone::Page { "annotate-highlight-casing" } else { "annotate-stretch-casing" };
        self.outline(highlight, class, self.palette.line_on(tone).1, Some(casing_reach(&self.palette)))
    }

    fn outline(&self, highlight: Highlight, class: &str, color: Color, casing: Option<f64>) -> Element {
        let (element, weight) = match highlight {
            Highlight::Box(rect) => {
                let mut frame = self.numbers.rectangle(class, rect);
                frame.assign("rx", self.length(CORNER * self.finished.survey.em));
                (frame, BOX_WEIGHT)
            }
            Highlight::Brace(strip, side) => {
                let mut brace = self.numbers.element("path", class, &[]);
                brace.assign("d", self.brace(strip, side));
                (brace, BRACE_WEIGHT)
            }
        };
        let width = weight * self.palette.leader_width + 2.0 * casing.unwrap_or(0.0);
        let mut paint =
            vec![("fill", "none".into()), ("stroke", color.to_string()), ("stroke-width", self.length(width))];
        paint.extend(casing.map(|_| ("stroke-opacity", CASING_OPACITY.into())));
        self.dress.on(element, &paint)
    }

    fn brace(&self, strip: Rect, side: Side) -> String {
        let (middle, (length, depth)) = (side.along(strip.center()), side.extents(strip.size()));
        let (half, bend) = (length / 2.0, (0.6 * depth).min(length / 4.0));
        // A pair is how far from the middle it is, and what share of the depth out.
        let through = |command: &str, pairs: &[(f64, f64)]| {
            let points =
                pairs.iter().map(|(along, out)| side.point(middle + along, side.inner_edge(strip) + out * depth));
            format!("{command}{}", self.numbers.points(&points.collect::<Vec<_>>()))
        };
        [
            through("M", &[(-half, 0.0)]),
            through("Q", &[(-half, 0.5), (bend - half, 0.5)]),
            through("L", &[(-bend, 0.5)]),
            through("Q", &[(0.0, 0.5), (0.0, 1.0), (0.0, 0.5), (bend, 0.5)]),
            through("L", &[(half - bend, 0.5)]),
            through("Q", &[(half, 0.5), (half, 0.0)]),
        ]
        .concat()
    }
}
