//! Draws the box or the brace that a label is led from.

use kurbo::Rect;
use svg::Node;
use svg::node::element::Element;

use super::leader::{CASING_OPACITY, casing_reach};
use super::palette::Tone;
use super::pen::Pen;
use crate::layout::{Highlight, Side};
use crate::settings::Color;

/// Times a leader's width.
const BOX_WEIGHT: f64 = 1.9;
const BRACE_WEIGHT: f64 = 1.3;
/// In ems.
const CORNER: f64 = 0.2;

impl Pen<'_> {
    pub fn highlight(&self, index: usize) -> Option<Element> {
        let color = self.inks.of(index).highlight.unwrap_or(self.palette.leader);
        self.outline(index, "annotate-highlight", color, None)
    }

    pub fn highlight_casing(&self, index: usize) -> Option<Element> {
        let point = self.finished.labeling.labels[index].point;
        let tone = self.palette.end_tone(self.finished, point);
        let class = if tone == Tone::Page { "annotate-highlight-casing" } else { "annotate-stretch-casing" };
        self.outline(index, class, self.palette.line_on(tone).1, Some(casing_reach(&self.palette)))
    }

    fn outline(&self, index: usize, class: &str, color: Color, casing: Option<f64>) -> Option<Element> {
        let (element, weight) = match self.finished.instance.sites[index].highlight? {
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
        Some(self.dress.on(element, &paint))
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
