//! Warns of what was not followed, where that bears on a mark.

use rustc_hash::FxHashSet;

use crate::diagnostic::Log;
use crate::read::css::{Doubt, Place, changes_place_or_color};
use crate::read::xml::document::Document;

/// `doubts` each come with the element that they are about.
pub(super) fn warn(document: &Document, marked: &[usize], doubts: &[(usize, Doubt)], log: &mut Log) {
    let animations: Vec<_> = animations(document).collect();
    if doubts.is_empty() && animations.is_empty() {
        return;
    }
    let (bears, mut told) = (bearing(document, marked), FxHashSet::default());
    for (_, doubt) in doubts.iter().chain(&animations).filter(|(element, _)| bears[*element]) {
        if told.insert(doubt) {
            doubt.warn(document, log);
        }
    }
}

/// Of all that a PNG or a PDF would show otherwise than a browser.
#[cfg(feature = "cli")]
pub(super) fn warn_of_all(figure: &crate::read::Figure, doubts: &[(usize, Doubt)], log: &mut Log) {
    let (document, is_undisplayed, mut told) = (&figure.document, figure.undisplayed(), FxHashSet::default());
    for (element, doubt) in doubts.iter().cloned().chain(animations(document)) {
        let doubt = doubt.in_export();
        if !told.contains(&doubt) && !is_undisplayed(element) {
            doubt.warn(document, log);
            told.insert(doubt);
        }
    }
}

/// For each element, whether it is marked, holds a mark, or is drawn as part of one.
fn bearing(document: &Document, marked: &[usize]) -> Vec<bool> {
    let (mut bears, mut waiting) = (vec![false; document.elements.len()], marked.to_vec());
    while let Some(index) = waiting.pop() {
        if !std::mem::replace(&mut bears[index], true) {
            let element = &document.elements[index];
            waiting.extend(document.children(index).chain(document.referenced(element).filter(|_| element.is("use"))));
        }
    }
    marked.iter().flat_map(|&index| document.ancestors(index)).chain([0]).for_each(|index| bears[index] = true);
    bears
}

/// SMIL that starts by itself.
fn animations<'a>(document: &'a Document) -> impl Iterator<Item = (usize, Doubt)> + 'a {
    document.elements.iter().enumerate().filter_map(|(index, element)| {
        let changes = element.is("animateMotion")
            || ["set", "animate", "animateTransform"].contains(&element.name)
                && element.get("attributeName").is_some_and(changes_place_or_color);
        let waits = |begin: &str| ["click", "mouse", "focus", "indefinite"].iter().any(|event| begin.contains(event));
        (changes && !element.get("begin").is_some_and(waits)).then_some(())?;
        Some((document.referenced(element).or(element.parent)?, Doubt::Moves(Place::in_text(index, 0..0))))
    })
}
