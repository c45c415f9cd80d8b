//! What the cascade could not follow, and where that is written.

use std::ops::Range;

use super::Sheets;
use crate::diagnostic::{Diagnostic, Log, Span, quoted};
use crate::read::Document;

/// A stretch of an element's text, or of one of its attributes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub element: usize,
    pub attribute: Option<usize>,
    /// In the value as parsed. Empty for all of an attribute, or for the element's tag.
    pub within: Range<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Doubt {
    Unknown(Place),
    /// A variable that the figure does not define.
    NoValue(Place),
    /// A declaration under a condition that is not understood.
    Condition(Place),
    Moves(Place),
    /// A non-scaling stroke in something that `use` draws.
    ClonedStroke(Place),
    /// A filter that changes colours, where filters are not drawn.
    Recolored(Place),
    /// A declaration that a PNG or a PDF does not show.
    Undrawn(Place),
}

impl Place {
    pub fn in_text(element: usize, within: Range<usize>) -> Self {
        Self { element, attribute: None, within }
    }

    pub fn attribute(element: usize, attribute: usize) -> Self {
        Self { element, attribute: Some(attribute), within: 0..0 }
    }

    /// Where it is in the file, and what it says.
    pub fn find<'a>(&self, document: &Document<'a>) -> (Span<'a>, String) {
        let (element, source) = (&document.elements[self.element], &document.source.text);
        let (parsed, raw, whole) = match self.attribute.map(|at| &element.attributes[at]) {
            Some(attribute) => (&*attribute.value, attribute.raw.clone(), attribute.whole.clone()),
            None => {
                (&element.text[..], element.tag.end..element.end_tag.start.max(element.tag.end), element.tag.clone())
            }
        };
        let Some(text) = parsed.get(self.within.clone()).map(str::trim).filter(|text| !text.is_empty()) else {
            return (document.span(&whole), quoted(&source[whole.clone()]));
        };
        // References and line ends make the file longer than what was parsed, and never shorter.
        let from = source.floor_char_boundary((raw.start + self.within.start).min(raw.end));
        let found = source[from..raw.end].find(text).map(|at| from + at..from + at + text.len());
        (document.span(&found.unwrap_or(whole)), quoted(text))
    }
}

impl Doubt {
    /// What was not followed for the labels' sake is not drawn either.
    pub fn in_export(self) -> Self {
        match self {
            Self::Unknown(place) | Self::Moves(place) => Self::Undrawn(place),
            other => other,
        }
    }

    pub fn warn(&self, document: &Document, log: &mut Log) {
        let (place, what, hint) = match self {
            Self::Unknown(place) => (
                place,
                "is not understood, so labels are placed without it",
                "if a browser follows it, write it another way; a transform needs units in `style`, and takes none as an attribute",
            ),
            Self::NoValue(place) => (
                place,
                "uses a variable that the figure does not define, so labels are placed without it",
                "give it a fallback, as in var(--accent, #c33)",
            ),
            Self::Condition(place) => (
                place,
                "is under a condition that is not understood, so labels are placed without it",
                "if it should always apply, move it out of its at-rule",
            ),
            Self::ClonedStroke(place) => (
                place,
                "has a non-scaling stroke, which labels take for one that scales with each clone",
                "unlink the clone that is marked",
            ),
            Self::Recolored(place) => (
                place,
                "is recoloured by a filter, and labels take their colours from the figure without it",
                "set the labels' colours with --color and --halo",
            ),
            Self::Undrawn(place) => {
                (place, "is not drawn in a PNG or a PDF as a browser draws it", "remove it, or write an SVG")
            }
            Self::Moves(place) => (
                place,
                "animates something that is marked, and labels are placed for the figure at rest",
                "mark something that stays as it is, or give the label an x and y",
            ),
        };
        let (span, text) = place.find(document);
        log.at(&span, Diagnostic::warning(format!("{text} {what}")).hint(hint));
    }
}

impl Sheets {
    /// Warns of the rules that could be about any element, and were not read.
    pub fn warn_of_unread(&self, document: &Document, log: &mut Log) {
        const HINT: &str = "copy the rules that matter into a <style> in the figure, with plain selectors";
        for (span, text) in self.unread.iter().map(|place| place.find(document)) {
            log.at(
                &span,
                Diagnostic::warning(format!("{text} is not read, so labels are placed without it")).hint(HINT),
            );
        }
        if let Some(at) = document.source.text[..document.root().tag.start].find("<?xml-stylesheet") {
            let diagnostic = Diagnostic::warning("a linked style sheet is not read, so labels are placed without it");
            log.at(&document.span(&(at..at + "<?xml-stylesheet".len())), diagnostic.hint(HINT));
        }
    }
}
