//! Draws the insets: their pictures, their frames and their ties.

use std::fmt::Write;

use kurbo::{Affine, Point, Rect};
use rustc_hash::FxHashSet;
use svg::Node;
use svg::node::Blob;
use svg::node::element::Element;

use super::backdrop::backdrop;
use super::borrower::Borrower;
use super::palette::Tone;
use super::pen::Pen;
use super::viewport::OWN_STYLE;
use crate::layout::Ground;
use crate::read::restore::{INSETS_CLASS, LAYER_CLASS};
use crate::read::{Edits, SVG_NAMESPACE, XLINK_NAMESPACE};
use crate::settings::Color;
use crate::survey::Inset;

/// A tie's dashes and their gaps, in ems. They tell it from a leader.
const DASH: f64 = 0.3;

/// What the insets show. It stands outside the layer, where it inherits what the artwork does.
pub(super) fn pictures(pen: &Pen, canvas: Rect, edits: &mut Edits) -> String {
    let (finished, numbers) = (pen.finished, pen.numbers);
    let (document, to_page) = (&finished.figure.document, finished.figure.page.to_page);
    if finished.scene.insets.is_empty() {
        return String::new();
    }
    let mut borrower = Borrower::new(finished.figure, edits);
    let images = (0..document.elements.len()).filter(|&it| borrower.copies && document.elements[it].name == "image");
    let is_in_groups = |&image: &usize| document.groups_around(image).all(|it| document.elements[it].name == "g");
    let images: Vec<usize> = images.filter(is_in_groups).collect();
    let page = to_page.inverse().transform_rect_bbox(finished.uncropped);
    let ([x, y, width, height], view_box) = (numbers.rect(page), numbers.view_box(page));
    let viewport =
        format!(r#"<svg x="{x}" y="{y}" width="{width}" height="{height}" viewBox="{view_box}" style="{OWN_STYLE}">"#);
    let matrix = |by: Affine| format!("matrix({})", by.as_coeffs().map(|it| numbers.round(it).to_string()).join(","));
    let moved =
        |by: Affine, inner: &str| format!(r#"<g transform="{}">{inner}</g>"#, matrix(to_page.inverse() * by * to_page));
    let mut markup = format!(
        r#"<g class="{LAYER_CLASS} {INSETS_CLASS}" xmlns="{SVG_NAMESPACE}" xmlns:xlink="{XLINK_NAMESPACE}" aria-hidden="true">"#
    );
    if let Some(backdrop) = backdrop(pen, canvas) {
        _ = write!(markup, r#"<g transform="{}">{backdrop}</g>"#, matrix(to_page.inverse()));
    }
    for (number, inset) in finished.scene.insets.iter().enumerate() {
        let left_out: FxHashSet<usize> =
            inset.symbols.iter().map(|symbol| symbol.0).chain(finished.figure.marks.guides.iter().copied()).collect();
        let holders = left_out.iter().chain(&images).flat_map(|&symbol| document.groups_around(symbol)).collect();
        let mut artwork = viewport.clone();
        borrower.without(0, &left_out, &holders, &mut artwork);
        let mut shown = moved(inset.zoom(), &(artwork + "</svg>"));
        for &(symbol, middle) in &inset.symbols {
            shown += &moved(Affine::translate(inset.zoom() * middle - middle), &borrower.alone(symbol));
        }
        let frame = to_page.inverse().transform_rect_bbox(inset.frame);
        let (id, clip) = (format!("annotate-inset-{:08x}-{number}", borrower.digest), numbers.rectangle("", frame));
        let plate = plate(pen, inset, frame).map(|plate| plate.to_string()).unwrap_or_default();
        _ = write!(
            markup,
            r#"{}<clipPath id="{id}">{clip}</clipPath><g clip-path="url(#{id})">{plate}{shown}</g>"#,
            '\n'
        );
    }
    markup + "\n</g>\n"
}

/// Where the artwork is clear, what lies under the inset must not show through.
fn plate(pen: &Pen, inset: &Inset, frame: Rect) -> Option<Element> {
    let fill = [("fill", Color::rgb(pen.palette.page.ground).to_string()), ("stroke", "none".into())];
    (!pen.finished.ground.is_blank(inset.frame)).then(|| pen.dress.on(pen.numbers.rectangle("", frame), &fill))
}

impl Pen<'_> {
    /// The frames of an inset and of its source, and the ties between them.
    pub fn inset(&self, inset: &Inset) -> Blob {
        let mut group = self.dress.on(self.numbers.element("g", "annotate-inset", &[]), &[]);
        let dashes = self.length(DASH * self.finished.survey.em);
        let ties = inset.ties().into_iter().map(|tie| ("tie", vec![tie.p0, tie.p1]));
        let corners = |Rect { x0, y0, x1, y1 }| [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)].map(Point::from);
        for (kind, points) in ties.chain([inset.source, inset.frame].map(|it| ("frame", corners(it).to_vec()))) {
            for (tone, points) in self.stretches(&points) {
                let class =
                    format!("annotate-inset-{kind}{}", if tone == Tone::Page { "" } else { " annotate-stretch" });
                let mut line = self.line(&class, &points, self.palette.line_on(tone).0);
                if kind == "tie" {
                    line.assign("stroke-dasharray", &dashes[..]);
                }
                group.append(line);
            }
        }
        Blob::new(group.to_string())
    }
}
