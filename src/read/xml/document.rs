//! A figure's elements, each with its place in the text.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Source, Span};

pub(crate) struct Document<'a> {
    pub source: &'a Source,
    /// In document order; the root is first.
    pub elements: Vec<Element<'a>>,
    /// The first element that has each id, and how many have it.
    pub(crate) ids: FxHashMap<String, (usize, usize)>,
    /// The first few, where editors sign their work.
    pub(crate) comments: Vec<&'a str>,
    /// Whether an element with no prefix under the root is in the SVG namespace.
    pub svg_is_default: bool,
}

pub(crate) struct Element<'a> {
    /// Without its prefix.
    pub name: &'a str,
    pub is_svg: bool,
    pub parent: Option<usize>,
    /// The element after its last descendant.
    pub after: usize,
    pub attributes: Vec<Attribute<'a>>,
    /// The start tag.
    pub tag: Range<usize>,
    /// The end tag; empty if the start tag closes itself.
    pub end_tag: Range<usize>,
    /// The text before its first child.
    pub text: String,
    /// The text between it and its next sibling.
    pub tail: String,
}

pub(crate) struct Attribute<'a> {
    /// With the usual prefix for its namespace, whichever the file uses.
    pub name: Cow<'a, str>,
    pub value: Cow<'a, str>,
    /// From the name to the closing quote.
    pub whole: Range<usize>,
    /// Between the quotes.
    pub raw: Range<usize>,
}

impl<'a> Element<'a> {
    pub fn attribute(&self, name: &str) -> Option<&Attribute<'a>> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.attribute(name).map(|attribute| &*attribute.value)
    }

    pub fn href(&self) -> Option<&Attribute<'a>> {
        self.attribute("href").or_else(|| self.attribute("xlink:href"))
    }

    pub fn has_class(&self, class: &str) -> bool {
        self.get("class").is_some_and(|classes| classes.split_whitespace().any(|own| own == class))
    }

    pub fn is(&self, name: &str) -> bool {
        self.is_svg && self.name == name
    }

    /// Whether it is of a kind that draws something where it stands.
    pub fn is_graphic(&self) -> bool {
        self.is_container()
            || self.is_shape()
            || self.is_svg && matches!(self.name, "text" | "image" | "use" | "foreignObject")
    }

    pub fn is_shape(&self) -> bool {
        self.is_svg && matches!(self.name, "path" | "rect" | "circle" | "ellipse" | "line" | "polyline" | "polygon")
    }

    pub fn is_container(&self) -> bool {
        self.is_svg && matches!(self.name, "g" | "a" | "svg" | "switch")
    }

    pub fn whole(&self) -> Range<usize> {
        self.tag.start..self.end_tag.end
    }

    /// Where a new attribute goes.
    pub fn attributes_end(&self) -> usize {
        self.tag.end - if self.end_tag.is_empty() { 2 } else { 1 }
    }
}

impl<'a> Document<'a> {
    pub fn root(&self) -> &Element<'a> {
        &self.elements[0]
    }

    /// The root's prefix, with its colon.
    pub fn prefix(&self) -> &'a str {
        let tag = &self.source.text[self.root().tag.clone()][1..];
        let name = tag.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next().unwrap_or("");
        name.strip_suffix("svg").unwrap_or("")
    }

    pub fn span(&self, range: &Range<usize>) -> Span<'a> {
        self.source.span(range.clone())
    }

    pub fn by_id(&self, id: &str) -> Option<usize> {
        self.ids.get(id).map(|found| found.0)
    }

    /// The element that another's `href` names.
    pub fn referenced(&self, element: &Element) -> Option<usize> {
        self.by_id(element.href()?.value.trim().strip_prefix('#')?)
    }

    /// The element's id, if a reference to it finds this element.
    pub fn own_id(&self, index: usize) -> Option<&str> {
        self.elements[index].get("id").filter(|id| !id.is_empty() && self.by_id(id) == Some(index))
    }

    pub fn children(&self, parent: usize) -> impl Iterator<Item = usize> + '_ {
        let within = move |child: usize| (child < self.elements[parent].after).then_some(child);
        std::iter::successors(within(parent + 1), move |&child| within(self.elements[child].after))
    }

    /// The element's ancestors from its parent outward, but for the root.
    pub fn groups_around(&self, element: usize) -> impl Iterator<Item = usize> + '_ {
        let parent = |index: usize| self.elements[index].parent.filter(|&parent| parent != 0);
        std::iter::successors(parent(element), move |&group| parent(group))
    }

    pub fn ancestors(&self, index: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(self.elements[index].parent, |&parent| self.elements[parent].parent)
    }

    /// Whether the element draws where it stands, and is not only kept for reference, as in `defs`.
    pub fn is_drawn(&self, index: usize) -> bool {
        self.elements[index].is_graphic()
            && self.ancestors(index).all(|ancestor| self.elements[ancestor].is_container())
    }

    /// The text in an element, with a line break for each block or positioned span.
    pub fn text_of(&self, index: usize) -> String {
        let mut text = self.elements[index].text.replace(['\n', '\r'], " ");
        for child in self.children(index) {
            let element = &self.elements[child];
            if ["br", "div", "p", "li", "text"].contains(&element.name)
                || element.is("tspan") && element.get("x").is_some()
            {
                text.push('\n');
            }
            if !["title", "desc", "style", "script"].contains(&element.name) {
                text += &self.text_of(child);
            }
            text += &element.tail.replace(['\n', '\r'], " ");
        }
        text
    }
}
