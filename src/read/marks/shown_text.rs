//! The texts that a figure shows, by which a labels file can name the nodes of a diagram.

use rustc_hash::FxHashMap;

use super::names::{loosely, tidy};
use crate::read::css::inline_value;
use crate::read::xml::document::{Document, Element};

pub(crate) const PREFIX: &str = "text:";
/// A group with one text and more shapes than this is a drawing with a caption, and no node.
const MOST_SHAPES_IN_NODE: usize = 5;
const MOST_ELEMENTS_IN_NODE: usize = 60;

pub(crate) struct ShownText {
    /// On one line.
    pub text: String,
    /// The group that holds the text and its shape or, if there is none, the text's own element.
    pub element: usize,
}

pub(crate) struct ShownTexts {
    pub all: Vec<ShownText>,
    /// By the whole text, by one of its lines, and by either loosely spelled.
    index: [FxHashMap<String, Vec<usize>>; 3],
}

pub(crate) fn is_text(element: &Element) -> bool {
    element.is("text") || element.is("foreignObject")
}

fn one_line(text: &str) -> String {
    tidy(text).split_whitespace().collect::<Vec<_>>().join(" ")
}

impl ShownTexts {
    pub fn new(document: &Document) -> Self {
        let texts: Vec<(usize, String)> = (1..document.elements.len())
            .filter(|&index| is_text(&document.elements[index]) && shows(document, index))
            .map(|index| (index, tidy(&document.text_of(index))))
            .filter(|(_, text)| !text.is_empty())
            .collect();
        let mut shown = Self { all: Vec::new(), index: Default::default() };
        for (at, (index, text)) in texts.iter().enumerate() {
            let neighbours = [at.checked_sub(1), Some(at + 1)].map(|other| Some(texts.get(other?)?.0));
            let element = node_around(document, *index, neighbours).unwrap_or(*index);
            let keys = [(0, one_line(text))].into_iter().chain(text.lines().map(|line| (1, one_line(line))));
            for (tier, key) in keys.flat_map(|(tier, key)| [(2, loosely(&key)), (tier, key)]) {
                let found = shown.index[tier].entry(key).or_default();
                found.extend((found.last() != Some(&element)).then_some(element));
            }
            shown.all.push(ShownText { text: one_line(text), element });
        }
        shown
    }

    /// The elements that show this text, in document order.
    pub fn matches(&self, text: &str) -> &[usize] {
        let ([whole, lines, loose], text) = (&self.index, one_line(text));
        whole.get(&text).or_else(|| lines.get(&text)).or_else(|| loose.get(&loosely(&text))).map_or(&[], Vec::as_slice)
    }
}

fn shows(document: &Document, index: usize) -> bool {
    let has = |at: usize, name: &str, value: &str| {
        let element = &document.elements[at];
        inline_value(element, name).as_deref().or(element.get(name)) == Some(value)
    };
    // Of a switch, a browser shows the first choice. The others are for renderers that have no HTML.
    let is_fallback = |at: usize| {
        let switch = document.elements[at].parent.filter(|&parent| document.elements[parent].is("switch"));
        let mut earlier = switch.into_iter().flat_map(|switch| document.children(switch)).take_while(|&it| it < at);
        earlier.any(|it| {
            let choice = &document.elements[it];
            choice.is_graphic() && choice.get("systemLanguage").or(choice.get("requiredExtensions")).is_none()
        })
    };
    let is_hidden = |at: usize| has(at, "display", "none") || has(at, "visibility", "hidden") || is_fallback(at);
    document.is_drawn(index) && ![index].into_iter().chain(document.ancestors(index)).any(is_hidden)
}

/// The innermost group that has shapes, if it has few, and no text but this one.
fn node_around(document: &Document, text: usize, neighbours: [Option<usize>; 2]) -> Option<usize> {
    // Mermaid puts a rectangle of no size behind each text.
    let has_size = |element: &&Element| element.is_shape() && (!element.is("rect") || element.get("width").is_some());
    let groups = document.ancestors(text).map(|group| group..document.elements[group].after);
    let mut own = groups.take_while(|inner| {
        inner.start > 0
            && inner.len() <= MOST_ELEMENTS_IN_NODE
            && !neighbours.iter().flatten().any(|other| inner.contains(other))
    });
    let (group, shapes) = own.find_map(|inner| {
        Some((inner.start, document.elements[inner].iter().filter(has_size).count())).filter(|found| found.1 > 0)
    })?;
    (shapes <= MOST_SHAPES_IN_NODE).then_some(group)
}
