//! Parses a figure into a [`Document`], within the limits.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::document::{Attribute, Document, Element};
use super::entities::Entities;
use crate::diagnostic::{Diagnostic, Source};
use crate::limits;

pub(crate) const XLINK_NAMESPACE: &str = "http://www.w3.org/1999/xlink";
pub(crate) const SVG_NAMESPACE: &str = "http://www.w3.org/2000/svg";
const USUAL_PREFIXES: [(&str, &str); 3] = [
    ("http://www.inkscape.org/namespaces/inkscape", "inkscape"),
    ("http://www.serif.com/", "serif"),
    (XLINK_NAMESPACE, "xlink"),
];

fn malformed(cause: &str) -> Diagnostic {
    Diagnostic::error(format!("malformed XML: {cause}")).hint("mend the markup, or export the figure again")
}

fn not_svg(why: &str) -> Diagnostic {
    Diagnostic::error(format!("this is not an SVG file: {why}")).hint("export the drawing as SVG")
}

pub(crate) fn parse(source: &Source) -> Result<Document<'_>, Diagnostic> {
    let document = Document {
        source,
        elements: Vec::new(),
        ids: FxHashMap::default(),
        comments: Vec::new(),
        svg_is_default: true,
    };
    let mut parser = Parser {
        document,
        entities: Entities::default(),
        open: Vec::new(),
        namespaces: Vec::new(),
        closed: None,
        attribute_count: 0,
    };
    if source.text.starts_with('\u{feff}') {
        return Err(source.span(0..3).locate(malformed("the file begins with two byte-order marks")));
    }
    let mut reader = Reader::from_str(&source.text);
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| {
            let (at, cause) = (reader.error_position() as usize, error.to_string());
            source.span(at..at + 1).locate(malformed(
                cause.trim_start_matches("ill-formed document: ").trim_start_matches("syntax error: "),
            ))
        })?;
        if matches!(event, Event::Eof) {
            return parser.finish();
        }
        let range = start..reader.buffer_position() as usize;
        let placed = |diagnostic: Diagnostic| {
            if diagnostic.place.is_some() { diagnostic } else { source.span(range.clone()).locate(diagnostic) }
        };
        parser.take(&event, range.clone()).map_err(placed)?;
    }
}

/// Has a second, stricter parser look for what the first lets pass, such as a repeated attribute.
pub(crate) fn check_well_formed(source: &Source) -> Result<(), Diagnostic> {
    let options = usvg::roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let text = source.text.trim_start();
    usvg::roxmltree::Document::parse_with_options(text, options).map(drop).map_err(|error| {
        let before: usize = text.split_inclusive('\n').take(error.pos().row as usize - 1).map(str::len).sum();
        let within: usize = text[before..].chars().take(error.pos().col as usize - 1).map(char::len_utf8).sum();
        let at = source.text.len() - text.len() + before + within;
        source.span(at..at + 1).locate(malformed(&error.to_string().replace(&format!(" at {}", error.pos()), "")))
    })
}

struct Parser<'a> {
    document: Document<'a>,
    entities: Entities<'a>,
    open: Vec<usize>,
    /// Each declaration's element, prefix and namespace.
    namespaces: Vec<(usize, &'a str, String)>,
    /// The element that ended last, if no other has begun since.
    closed: Option<usize>,
    attribute_count: usize,
}

impl<'a> Parser<'a> {
    fn take(&mut self, event: &Event, range: Range<usize>) -> Result<(), Diagnostic> {
        let raw = &self.document.source.text[range.clone()];
        match event {
            Event::Start(tag) => self.begin(tag, range)?,
            Event::Empty(tag) => {
                self.begin(tag, range.clone())?;
                self.end(range.end..range.end);
            }
            Event::End(_) => self.end(range),
            Event::Text(_) | Event::GeneralRef(_) => {
                let mut text = String::new();
                self.entities.expand(raw, &mut text, 0)?;
                self.add_text(&text)?;
            }
            Event::CData(_) => self.add_text(&raw["<![CDATA[".len()..raw.len() - "]]>".len()])?,
            Event::DocType(_) => self.entities.declare(raw),
            Event::Comment(_) if self.document.comments.len() < 4 => self.document.comments.push(raw),
            _ => {}
        }
        Ok(())
    }

    fn add_text(&mut self, text: &str) -> Result<(), Diagnostic> {
        let (elements, blank) = (&mut self.document.elements, text.trim().is_empty());
        match (self.open.last(), self.closed) {
            (None, _) if blank => {}
            (None, None) => return Err(not_svg("it begins with text, not with markup")),
            (None, Some(_)) => return Err(malformed("text follows the end of the figure")),
            (Some(&parent), _) if blank && elements[parent].is_container() => {}
            (Some(_), Some(sibling)) => elements[sibling].tail.push_str(text),
            (Some(&parent), None) => elements[parent].text.push_str(text),
        }
        Ok(())
    }

    fn begin(&mut self, tag: &BytesStart, range: Range<usize>) -> Result<(), Diagnostic> {
        let index = self.document.elements.len();
        if self.open.len() >= limits::NESTING {
            let message = format!("elements nest deeper than the limit of {}", limits::NESTING);
            return Err(Diagnostic::error(message).hint("ungroup some of the groups"));
        } else if index >= limits::ELEMENTS {
            return Err(crate::read::draw::expansion::too_much(&format!("{} elements", limits::ELEMENTS)));
        } else if index > 0 && self.open.is_empty() {
            return Err(malformed("an element follows the end of the figure"));
        }
        let mut attributes = self.attributes(tag, &range, index)?;
        for attribute in &mut attributes {
            let Some((prefix, local)) = attribute.name.split_once(':') else { continue };
            let usual =
                USUAL_PREFIXES.iter().find(|usual| usual.1 != prefix && Some(usual.0) == self.namespace(prefix));
            if let Some((_, usual)) = usual {
                attribute.name = Cow::Owned(format!("{usual}:{local}"));
            }
        }
        let written = &self.document.source.text[range.start + 1..][..tag.name().into_inner().len()];
        let (prefix, name) = written.split_once(':').unwrap_or(("", written));
        // A figure copied out of an HTML page has no namespace at all.
        let is_svg = self.namespace(prefix).map_or(prefix.is_empty(), |namespace| namespace == SVG_NAMESPACE);
        if index == 0 {
            self.document.svg_is_default = prefix.is_empty() || self.namespace("") == Some(SVG_NAMESPACE);
            if name != "svg" || !is_svg {
                return Err(not_svg(&format!("its root element is <{written}>, not the <svg> of {SVG_NAMESPACE}")));
            }
        }
        let (parent, end_tag) = (self.open.last().copied(), range.end..range.end);
        let element = Element {
            name,
            is_svg,
            parent,
            after: index + 1,
            attributes,
            tag: range,
            end_tag,
            text: String::new(),
            tail: String::new(),
        };
        if let Some(id) = element.get("id") {
            self.document.ids.entry(id.to_owned()).or_insert((index, 0)).1 += 1;
        }
        self.document.elements.push(element);
        self.open.push(index);
        self.closed = None;
        Ok(())
    }

    fn attributes(
        &mut self,
        tag: &BytesStart,
        range: &Range<usize>,
        element: usize,
    ) -> Result<Vec<Attribute<'a>>, Diagnostic> {
        let source = self.document.source;
        // The reader lends out slices of the source, so their addresses give their places.
        let place = |slice: &str| {
            let start = slice.as_ptr().addr().wrapping_sub(source.text.as_ptr().addr()).clamp(range.start, range.end);
            start..start + slice.len()
        };
        let mut attributes = Vec::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| {
                let cause = error.to_string();
                malformed(cause.split_once(": ").map_or(&cause[..], |split| split.1))
                    .hint("write each attribute as name=\"value\"")
            })?;
            let (key, raw) = (place(attribute.key.into_inner()), place(&attribute.value));
            let (name, whole) = (&source.text[key.clone()], key.start..raw.end + 1);
            let value = self
                .entities
                .attribute(&source.text[raw.clone()])
                .map_err(|error| source.span(whole.clone()).locate(error))?;
            if let Some(prefix) = name.strip_prefix("xmlns:").or((name == "xmlns").then_some("")) {
                self.namespaces.push((element, prefix, value.to_string()));
            }
            attributes.push(Attribute { name: Cow::Borrowed(name), value, whole, raw });
            if attributes.len().max(self.namespaces.len()) > limits::ATTRIBUTES_PER_ELEMENT {
                let message = format!(
                    "this element has more attributes or namespaces than the limit of {}",
                    limits::ATTRIBUTES_PER_ELEMENT
                );
                return Err(Diagnostic::error(message).hint("remove those that are not needed"));
            }
        }
        self.attribute_count += attributes.len();
        if self.attribute_count > limits::ATTRIBUTES {
            return Err(crate::read::draw::expansion::too_much(&format!("{} attributes", limits::ATTRIBUTES)));
        }
        attributes.shrink_to_fit();
        Ok(attributes)
    }

    fn namespace(&self, prefix: &str) -> Option<&str> {
        self.namespaces.iter().rev().find(|declared| declared.1 == prefix).map(|declared| &declared.2[..])
    }

    fn end(&mut self, range: Range<usize>) {
        self.closed = self.open.pop();
        if let Some(index) = self.closed {
            self.document.elements[index].after = self.document.elements.len();
            self.document.elements[index].end_tag = range;
            while self.namespaces.pop_if(|declared| declared.0 == index).is_some() {}
        }
    }

    fn finish(self) -> Result<Document<'a>, Diagnostic> {
        let document = self.document;
        match self.open.last().map(|&open| &document.elements[open]) {
            Some(open) => {
                let diagnostic = malformed(&format!("the file ends before this <{}> is closed", open.name));
                Err(document.span(&open.tag).locate(diagnostic.hint("the file may be cut short; save it again")))
            }
            None if document.elements.is_empty() => Err(document.span(&(0..0)).locate(not_svg("it has no elements"))),
            None => Ok(document),
        }
    }
}
