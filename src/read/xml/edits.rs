//! Changes to a figure's text that leave every other byte as it was.

use std::ops::Range;

use super::document::{Document, Element};

/// Marks a guide layer that was made unseen, so that this can be undone.
pub(crate) const GUIDE_MARK: &str = "data-annotate-guide";
pub(crate) const UNSEEN: &str = "opacity:0";

#[derive(Default)]
pub(crate) struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    pub fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.0.push((range, text.into()));
    }

    /// Insertions at one place keep the order in which they were made.
    pub fn insert(&mut self, at: usize, text: impl Into<String>) {
        self.replace(at..at, text);
    }

    /// Sets an attribute to a value that is already escaped.
    pub fn set(&mut self, element: &Element, name: &str, raw: &str) {
        match element.attribute(name) {
            Some(attribute) => self.replace(attribute.raw.clone(), raw),
            None => self.insert(element.attributes_end(), format!(" {name}=\"{raw}\"")),
        }
    }

    /// Removes an attribute, and one space before it.
    pub fn unset(&mut self, document: &Document, element: &Element, name: &str) {
        if let Some(attribute) = element.attribute(name) {
            let spaced = document.source.text[..attribute.whole.start].ends_with(' ');
            self.replace(attribute.whole.start - usize::from(spaced)..attribute.whole.end, "");
        }
    }

    pub fn hide_guide(&mut self, element: &Element) {
        match element.attribute("style") {
            Some(style) => self.insert(
                style.raw.end,
                format!("{}{UNSEEN}", if style.value.trim_end().ends_with(';') { " " } else { ";" }),
            ),
            None => self.set(element, "style", UNSEEN),
        }
        self.set(element, GUIDE_MARK, "");
    }

    /// An edit within the range of another is dropped.
    pub fn apply(mut self, text: &str) -> String {
        self.0.sort_by_key(|(range, _)| (range.start, !range.is_empty(), std::cmp::Reverse(range.end)));
        let mut edited = String::with_capacity(text.len() + self.0.iter().map(|edit| edit.1.len()).sum::<usize>());
        let mut copied = 0;
        for (range, replacement) in &self.0 {
            if range.start >= copied {
                edited.push_str(&text[copied..range.start]);
                edited.push_str(replacement);
                copied = range.end;
            }
        }
        edited + &text[copied..]
    }
}
