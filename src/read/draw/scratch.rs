//! A plain copy of the figure, which usvg resolves as a browser does the original.
//!
//! The copy has no CSS: each element carries its computed style as attributes. usvg keeps only ids, and drops
//! what it cannot draw, so each element of interest gets an id that survives, and what would vanish gets a stand-in.

use std::fmt::Write;

use kurbo::{Affine, Size};
use quick_xml::escape::escape;
use rustc_hash::{FxHashMap, FxHashSet};

use super::images::Images;
use super::measure::{MEASURED_ID, Measures};
use super::stand_in::{POINT_ID, lone_point, stand_in};
use super::tag::Tag;
use super::{filter, html_text};
use crate::read::css::{Cascade, Context, Doubt, Place, Style, TransformBox};
use crate::read::page::Page;
use crate::read::xml::document::{Document, Element};
use crate::read::xml::parse::SVG_NAMESPACE;

/// usvg's time grows with the square of a line's length, and this much of one spans any canvas.
const LONGEST_LINE: usize = 2000;
const UNSEEN: [&str; 9] =
    ["title", "desc", "metadata", "style", "script", "set", "animate", "animateTransform", "animateMotion"];
/// What these hold is drawn elsewhere, if at all.
const STORES: [&str; 6] = ["defs", "symbol", "clipPath", "mask", "marker", "pattern"];

#[derive(Default)]
pub(super) struct Scratch {
    pub text: String,
    /// The element that each id in the copy stands for.
    pub ids: FxHashMap<String, usize>,
    /// Each with the element that it is about.
    pub doubts: Vec<(usize, Doubt)>,
    /// The elements whose style depends on their own geometry.
    pub to_measure: FxHashSet<usize>,
    /// Whether any of them is transformed within a box of its own.
    pub has_own_boxes: bool,
    /// The elements that a filter function recolours.
    pub recolored: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub cascade: &'a Cascade<'a>,
    pub page: &'a Page,
    pub wanted: &'a [usize],
    /// Elements to show although the figure hides them.
    pub hidden: &'a [usize],
    pub guides: &'a [usize],
    pub images: &'a Images,
    pub measures: &'a Measures,
    /// Whether the copy is only for measuring the `hidden` elements.
    pub is_for_measuring: bool,
    /// Set for a copy that is to be shown, which leaves nothing out. Without them all text is in the built-in font.
    pub fonts: Option<&'a dyn usvg::FontResolver>,
}

struct Copier<'a> {
    document: &'a Document<'a>,
    request: &'a Request<'a>,
    wanted: FxHashSet<usize>,
    shown: FxHashSet<usize>,
    scratch: Scratch,
    /// Whether each element that a `use` draws has a variable in it.
    varies: FxHashMap<usize, bool>,
    /// A variable takes its value where a clone is drawn, so each context gets a copy: its element and its number.
    clones: FxHashMap<(usize, usize), usize>,
    /// With the targets of the clones that it lies in, since one of those would lead back to itself.
    waiting: Vec<(usize, Context, Vec<usize>)>,
    lineage: Vec<usize>,
    has_entities: bool,
    is_in_word: bool,
}

pub(super) fn scratch(document: &Document, request: &Request) -> Scratch {
    let mut copier = Copier {
        document,
        request,
        wanted: request.wanted.iter().copied().collect(),
        shown: request.hidden.iter().flat_map(|&hidden| document.ancestors(hidden).chain([hidden])).collect(),
        scratch: Scratch::default(),
        varies: FxHashMap::default(),
        clones: FxHashMap::default(),
        waiting: Vec::new(),
        lineage: Vec::new(),
        has_entities: document.source.text[..document.root().tag.start].contains("<!ENTITY"),
        is_in_word: false,
    };
    copier.element(0, &request.cascade.outermost(request.page.viewport()), None);
    copier.scratch
}

impl<'a> Copier<'a> {
    fn write(&mut self, text: impl std::fmt::Display) {
        _ = write!(self.scratch.text, "{text}");
    }

    /// `clone` is the number of the clone that begins with this element.
    fn element(&mut self, index: usize, outer: &Context, clone: Option<usize>) {
        let (element, request) = (&self.document.elements[index], self.request);
        let mut style = request.cascade.style(index, outer, None);
        if style.transform_box != TransformBox::View && element.is_graphic() && index > 0 {
            self.scratch.to_measure.insert(index);
            self.scratch.has_own_boxes = true;
            style = request.cascade.style(index, outer, request.measures.box_of(index, style.transform_box));
        }
        let mut tag = self.tag(index, &style);
        // Of elements that share an id, a browser takes the first, and usvg the last.
        let is_repeat = element.get("id").is_some_and(|id| self.document.by_id(id) != Some(index));
        if is_repeat || !self.lineage.is_empty() {
            tag.unset("id");
        }
        if element.is("use") {
            self.redirect(index, &style.inner, &mut tag);
        }
        if request.fonts.is_some() && index > 0 {
            self.widen_filter(index, &mut tag);
        }
        let point = self.wanted.contains(&index).then(|| lone_point(&tag)).flatten();
        let mut wrapper = self.wrapper(index, &mut tag);
        let stroke = self.mend_stroke(index, &mut tag, &mut wrapper);
        if let Some(number) = clone {
            tag.set("id", format!("annotate-clone-{number}"));
        }
        if let Some(wrapper) = &wrapper {
            self.write(format_args!("<{wrapper}>"));
        }
        if let Some((x, y)) = point {
            let mut marker = Tag::new("g").with("id", format!("{POINT_ID}-{index}"));
            marker.set_transform(tag.transform() * Affine::translate((x, y)));
            self.write(format_args!("<{marker}/>"));
        }
        let is_html = request.fonts.is_some() && element.is("foreignObject");
        let text =
            is_html.then(|| html_text::as_svg(self.document, index, &tag, request.cascade, &style.inner)).flatten();
        match text.or_else(|| Some(format!("<{}/>", stand_in(self.document, index, &tag, request.images)?))) {
            Some(markup) => self.write(markup),
            None => {
                self.write(format_args!("<{tag}>"));
                self.content(index, inner_context(&tag, index, style.inner));
                self.write(format_args!("</{}>", tag.name));
            }
        }
        stroke.into_iter().for_each(|stroke| self.write(format_args!("<{stroke}/>")));
        self.write(if wrapper.is_some() { "</g>" } else { "" });
        self.scratch.doubts.extend(style.doubts.into_iter().map(|doubt| (index, doubt)));
    }

    fn content(&mut self, index: usize, context: Context) {
        let (document, element) = (self.document, &self.document.elements[index]);
        self.is_in_word &= !element.is("text");
        self.text(element, &element.text, &context);
        for child in document.children(index).filter(|_| !element.is("foreignObject")) {
            if document.elements[child].is_svg && !UNSEEN.contains(&document.elements[child].name) {
                self.element(child, &context, None);
            }
            self.text(element, &document.elements[child].tail, &context);
        }
        if index == 0 {
            self.write("<defs>");
            let mut next = 0;
            while let Some((target, context, lineage)) = self.waiting.get(next).cloned() {
                self.lineage = lineage;
                self.element(target, &context, Some(next));
                next += 1;
            }
            self.write("</defs>");
        }
    }

    fn text(&mut self, parent: &Element, text: &str, context: &Context) {
        let is_in_text = || parent.parent.is_some_and(|outer| self.document.elements[outer].name.starts_with('t'));
        if ["text", "tspan", "textPath"].contains(&parent.name) || parent.is("a") && is_in_text() {
            let indent = text.len() - text.trim_start().len();
            let text =
                context.case.apply(&text[..text.floor_char_boundary(indent + LONGEST_LINE)], &mut self.is_in_word);
            self.write(escape(text));
        } else if self.has_entities && text.trim_start().starts_with('<') {
            // An entity has brought in elements.
            self.write(text);
        }
    }

    /// The element's start tag, with its style and the changes that were asked for.
    fn tag(&mut self, index: usize, style: &Style) -> Tag<'a> {
        let (element, request) = (&self.document.elements[index], self.request);
        let mut tag = Tag::styled(element, style);
        // Browsers ignore it. draw.io hides a notice behind it, for programs that do not.
        tag.unset("requiredFeatures");
        if index == 0 {
            plain_root(request.page, &mut tag);
            // The root's filter recolours the labels with their ground, so they are chosen without it.
            if request.fonts.is_none() {
                tag.unset("filter");
            }
        }
        if let Some(key) = request.images.key_of(index) {
            tag.set_href(key);
        }
        if request.guides.contains(&index) {
            tag.set("opacity", "0");
        }
        if self.shown.contains(&index) {
            tag.unset("display");
            if request.is_for_measuring && STORES.contains(&element.name) {
                tag.name = "g";
            }
        }
        if request.is_for_measuring {
            ["clip-path", "mask", "filter", "marker-start", "marker-end"].into_iter().for_each(|name| tag.unset(name));
        }
        let recolors = |filter: &str| {
            let functions = ["invert", "hue-rotate", "brightness", "contrast", "grayscale", "saturate", "sepia"];
            functions.iter().any(|function| filter.contains(&format!("{function}(")))
        };
        self.scratch.recolored.extend(tag.get("filter").is_some_and(recolors).then_some(index));
        tag
    }

    /// A group around an element of interest, which keeps its id where the element may not. One for measuring takes
    /// over its transform. Nothing in a clone gets one.
    fn wrapper<'d>(&mut self, index: usize, tag: &mut Tag<'d>) -> Option<Tag<'d>> {
        if self.request.is_for_measuring {
            let is_asked = self.request.hidden.binary_search(&index).is_ok() && self.lineage.is_empty();
            return is_asked.then(|| {
                let transform = tag.transform();
                let mut wrapper = tag.wrap().with("id", format!("{MEASURED_ID}{index}"));
                wrapper.set_transform(transform);
                tag.unset("transform");
                wrapper
            });
        }
        if !self.wanted.contains(&index) || !self.lineage.is_empty() {
            return None;
        }
        let id = format!("annotate-mark-{index}");
        self.scratch.ids.insert(id.clone(), index);
        Some(tag.wrap().with("id", id))
    }

    /// usvg does not know non-scaling strokes. Returns a path that draws the stroke, if the
    /// element itself cannot.
    fn mend_stroke<'d>(&mut self, index: usize, tag: &mut Tag<'d>, wrapper: &mut Option<Tag<'d>>) -> Option<Tag<'d>> {
        let (document, element) = (self.document, &self.document.elements[index]);
        let is_fixed = tag.get("vector-effect").is_some_and(|effect| effect.starts_with("non-scaling-stroke"));
        if !is_fixed || !element.is_shape() || self.request.is_for_measuring {
            return None;
        }
        if !document.is_drawn(index) || !self.lineage.is_empty() {
            self.scratch.doubts.push((index, Doubt::ClonedStroke(Place::in_text(index, 0..0))));
            return None;
        }
        self.scratch.to_measure.insert(index);
        let to_screen = Affine::scale(self.request.page.scale.unwrap_or(1.0)) * self.request.page.to_page;
        let apart = self.request.measures.stroke_of(index)?.keep_on_screen(tag, to_screen)?;
        wrapper.get_or_insert_with(|| tag.wrap());
        Some(apart)
    }

    fn widen_filter(&mut self, index: usize, tag: &mut Tag) {
        let Some(functions) = tag.get("filter").and_then(filter::functions) else { return };
        self.scratch.to_measure.insert(index);
        if let Some(bounds) = self.request.measures.box_of(index, TransformBox::Stroke) {
            let id = format!("annotate-filter-{}", self.scratch.text.len());
            self.write(filter::element(&id, &functions, bounds, self.request.page.viewport()));
            tag.set("filter", format!("url(#{id})"));
        }
    }

    /// Points a `use` at a copy of its own, if what it draws depends on variables.
    fn redirect(&mut self, index: usize, context: &Context, tag: &mut Tag) {
        let Some(target) = self.document.referenced(&self.document.elements[index]) else { return };
        // A browser draws nothing for one that leads back to itself.
        if self.lineage.contains(&target) || (target..self.document.elements[target].after).contains(&index) {
            return tag.set_href(String::new());
        }
        if self.varies(target, context) {
            let number = *self.clones.entry((target, context.identity())).or_insert_with(|| {
                self.waiting.push((target, context.clone(), [&self.lineage[..], &[target]].concat()));
                self.waiting.len() - 1
            });
            tag.set_href(format!("#annotate-clone-{number}"));
        }
    }

    fn varies(&mut self, target: usize, context: &Context) -> bool {
        if let Some(&known) = self.varies.get(&target) {
            return known;
        }
        self.varies.insert(target, false);
        let (document, cascade) = (self.document, self.request.cascade);
        let varies = (target..document.elements[target].after).any(|index| {
            let inner = document.referenced(&document.elements[index]).filter(|_| document.elements[index].is("use"));
            cascade.style(index, context, None).uses_variables || inner.is_some_and(|inner| self.varies(inner, context))
        });
        self.varies.insert(target, varies);
        varies
    }
}

/// With its size equal to its viewBox, usvg's canvas differs from user space by a shift alone.
fn plain_root(page: &Page, tag: &mut Tag) {
    ["width", "height", "transform", "transform-origin"].into_iter().for_each(|name| tag.unset(name));
    if let Some(size) = page.view_box.map(|view| view.size()) {
        tag.set("width", size.width.to_string());
        tag.set("height", size.height.to_string());
    }
    tag.set("xmlns", SVG_NAMESPACE);
    tag.set("xmlns:xlink", crate::read::XLINK_NAMESPACE);
}

/// An inner `svg` or a symbol is a viewport of its own.
fn inner_context(tag: &Tag, index: usize, mut context: Context) -> Context {
    if index > 0 && matches!(tag.name, "svg" | "symbol") {
        let view = tag.get("viewBox").and_then(|text| text.parse::<svgtypes::ViewBox>().ok());
        let side = |name: &str, outer: f64| match tag.get(name).and_then(|text| text.parse::<svgtypes::Length>().ok()) {
            Some(length) => crate::read::page::pixels(length).unwrap_or(length.number * outer / 100.0),
            None => outer,
        };
        let own = Size::new(side("width", context.viewport.width), side("height", context.viewport.height));
        context.viewport = view.map_or(own, |view| Size::new(view.w, view.h));
    }
    context
}
