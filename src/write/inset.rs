//! Draws the insets. They show the artwork's own elements again through `use`, so that it is stored once.
//!
//! What a `use` shows is out of reach of style rules that name its ancestors, and browsers leave a `foreignObject` out of it.
//! A figure that has those is copied, but for its images.

use std::fmt::Write;

use kurbo::{Affine, Point, Rect};
use rustc_hash::{FxHashMap, FxHashSet};
use svg::Node;
use svg::node::Blob;
use svg::node::element::Element;

use super::backdrop::backdrop;
use super::palette::Tone;
use super::pen::Pen;
use super::viewport::OWN_STYLE;
use crate::layout::Ground;
use crate::read::restore::{INSETS_CLASS, LAYER_CLASS, SHOWN_ID};
use crate::read::{Document, Edits, SVG_NAMESPACE, XLINK_NAMESPACE};
use crate::settings::Color;
use crate::survey::Inset;

const DRAWN: [&str; 15] = [
    "a",
    "circle",
    "ellipse",
    "foreignObject",
    "g",
    "image",
    "line",
    "path",
    "polygon",
    "polyline",
    "rect",
    "svg",
    "switch",
    "text",
    "use",
];
/// A tie's dashes and their gaps, in ems. They tell it from a leader.
const DASH: f64 = 0.3;

/// Refers to the artwork's elements, and gives those that have none an id.
struct Borrower<'a> {
    document: &'a Document<'a>,
    /// Sets the ids apart from those of other figures on one page.
    digest: u32,
    copies: bool,
    ids: FxHashMap<usize, String>,
    edits: &'a mut Edits,
}

impl Borrower<'_> {
    fn show(&mut self, index: usize) -> String {
        let element = &self.document.elements[index];
        if self.copies && element.name != "image" {
            return self.document.source.text[element.whole()].to_owned();
        }
        let id = self.ids.entry(index).or_insert_with(|| match element.get("id") {
            Some(own) => own.to_owned(),
            None => {
                let id = format!("{SHOWN_ID}{:08x}-{index}", self.digest);
                self.edits.set(element, "id", &id);
                id
            }
        });
        reference(id)
    }

    /// The start tag of a group that passes on to its children what this one does.
    fn copy_of(&self, index: usize) -> String {
        let text = &self.document.source.text;
        let passes_on = |name: &str| {
            let is_own = name == "id" || name.starts_with("data-") || name.contains(':') && !name.starts_with("xml");
            self.copies || !is_own
        };
        let kept = self.document.elements[index].attributes.iter().filter(|it| passes_on(&it.name));
        kept.fold("<g".to_owned(), |tag, attribute| tag + " " + &text[attribute.whole.clone()]) + ">"
    }

    /// All that the group draws but what is `left_out`. The `holders` are taken child by child.
    fn without(&mut self, group: usize, left_out: &FxHashSet<usize>, holders: &FxHashSet<usize>, markup: &mut String) {
        let document = self.document;
        let is_drawn =
            |&child: &usize| document.elements[child].is_svg && DRAWN.contains(&document.elements[child].name);
        for child in document.children(group).filter(is_drawn).filter(|child| !left_out.contains(child)) {
            if holders.contains(&child) {
                *markup += &self.copy_of(child);
                self.without(child, left_out, holders, markup);
                *markup += "</g>";
            } else {
                *markup += &self.show(child);
            }
        }
    }

    fn alone(&mut self, symbol: usize) -> String {
        let shown = self.show(symbol);
        groups_around(self.document, symbol).fold(shown, |inner, group| format!("{}{inner}</g>", self.copy_of(group)))
    }
}

fn reference(id: &str) -> String {
    let mut element = Element::new("use");
    element.assign("xlink:href", format!("#{id}"));
    element.to_string()
}

fn groups_around<'d>(document: &'d Document, element: usize) -> impl Iterator<Item = usize> + 'd {
    let parent = |index: usize| document.elements[index].parent.filter(|&parent| parent != 0);
    std::iter::successors(parent(element), move |&group| parent(group))
}

/// What the insets show. It stands outside the layer, where it inherits what the artwork does.
pub(super) fn pictures(pen: &Pen, canvas: Rect, edits: &mut Edits) -> String {
    let (finished, numbers) = (pen.finished, pen.numbers);
    let (document, to_page) = (&finished.figure.document, finished.figure.page.to_page);
    if finished.scene.insets.is_empty() {
        return String::new();
    }
    let mut digest = flate2::Crc::new();
    digest.update(document.source.text.as_bytes());
    let named = |name: &'static str| (0..document.elements.len()).filter(move |&it| document.elements[it].name == name);
    let copies = finished.figure.sheets.go_by_context() || named("foreignObject").next().is_some();
    let is_in_groups = |&image: &usize| groups_around(document, image).all(|it| document.elements[it].name == "g");
    let images: Vec<usize> = if copies { named("image").filter(is_in_groups).collect() } else { Vec::new() };
    let mut borrower = Borrower { document, copies, digest: digest.sum(), ids: FxHashMap::default(), edits };
    let page = to_page.inverse().transform_rect_bbox(finished.survey.page);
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
        let holders = left_out.iter().chain(&images).flat_map(|&symbol| groups_around(document, symbol)).collect();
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
        for tie in inset.ties() {
            let mut line = self.line("annotate-inset-tie", &[tie.p0, tie.p1], self.palette.leader);
            line.assign("stroke-dasharray", &dashes[..]);
            group.append(line);
        }
        for Rect { x0, y0, x1, y1 } in [inset.source, inset.frame] {
            let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)].map(Point::from);
            let tone = self.palette.end_tone(self.finished, corners[0]);
            let class = if tone == Tone::Page { "annotate-inset-frame" } else { "annotate-stretch" };
            group.append(self.line(class, &corners, self.palette.line_on(tone).0));
        }
        Blob::new(group.to_string())
    }
}
