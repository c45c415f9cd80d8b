//! Takes an earlier run's work out of a figure, so that annotating it again starts from the same bytes.

use super::xml::document::{Document, Element};
use super::xml::edits::{Edits, GUIDE_MARK, UNSEEN};

pub(crate) const LAYER_CLASS: &str = "annotate";
pub(crate) const WRAPPER_CLASS: &str = "annotate-artwork";
pub(crate) const INSETS_CLASS: &str = "annotate-insets";
/// How the ids begin that elements are given so that an inset can show them.
pub(crate) const SHOWN_ID: &str = "annotate-shown-";
/// On the layer: the viewBox that was written. It also tells our layer from an author's group of that class.
pub(crate) const CANVAS_MARK: &str = "data-canvas";
/// On the layer: the root's attributes that were added.
pub(crate) const ADDED_MARK: &str = "data-added";
/// The root's attributes that a run may change.
const ROOT_ATTRIBUTES: [&str; 5] = ["viewBox", "width", "height", "style", "xmlns"];

/// On the layer: the text that a root attribute had, percent-encoded.
pub(crate) fn was_mark(attribute: &str) -> String {
    format!("data-was-{}", attribute.to_ascii_lowercase())
}

/// The figure as it was before it was annotated, or `None` if it never was.
pub(super) fn restore(document: &Document) -> Option<String> {
    // A layer deeper down belongs to an annotated figure that was placed in this one.
    let is_layer = |&child: &usize| {
        document.elements[child].has_class(LAYER_CLASS) && document.elements[child].get(CANVAS_MARK).is_some()
    };
    let index = document.children(0).find(is_layer)?;
    let (layer, text, mut edits) = (&document.elements[index], &document.source.text, Edits::default());

    // What an author has since drawn into the layer is theirs.
    let ours = |element: &Element| element.get("class").is_some_and(|class| class.starts_with("annotate-"));
    let theirs = document.children(index).map(|child| &document.elements[child]).filter(|child| !ours(child));
    let line_end = |at: usize| ["\r\n", "\n"].into_iter().find(|end| text[at..].starts_with(end)).map_or(0, str::len);
    edits.replace(
        layer.tag.start..layer.end_tag.end + line_end(layer.end_tag.end),
        theirs.map(|child| &text[child.whole()]).collect::<String>(),
    );

    let is_insets = |element: &&Element| element.has_class(INSETS_CLASS);
    let insets =
        document.children(0).map(|child| &document.elements[child]).find(is_insets).map_or(0..0, Element::whole);
    if !insets.is_empty() {
        edits.replace(insets.start..insets.end + line_end(insets.end), "");
    }

    for element in document.elements.iter().filter(|element| !insets.contains(&element.tag.start)) {
        if !insets.is_empty() && element.get("id").is_some_and(|id| id.starts_with(SHOWN_ID)) {
            edits.unset(document, element, "id");
        }
        let is_outermost = |it: &Element| it.has_class(WRAPPER_CLASS) && it.parent == Some(0);
        // A crop's wrapper holds the other.
        let is_cropped = || element.parent.is_some_and(|parent| is_outermost(&document.elements[parent]));
        if is_outermost(element) || element.has_class(WRAPPER_CLASS) && is_cropped() {
            edits.replace(element.tag.clone(), "");
            edits.replace(element.end_tag.clone(), "");
        } else if element.get(GUIDE_MARK).is_some() {
            edits.unset(document, element, GUIDE_MARK);
            match element.attribute("style") {
                Some(style) if style.value == UNSEEN => edits.unset(document, element, "style"),
                Some(style)
                    if text[style.raw.clone()].strip_suffix(UNSEEN).is_some_and(|rest| rest.ends_with([';', ' '])) =>
                {
                    edits.replace(style.raw.end - UNSEEN.len() - 1..style.raw.end, "");
                }
                _ => {}
            }
        }
    }

    // An author who has resized the page since then means it.
    let numbers = |text: Option<&str>| {
        text?.parse::<svgtypes::ViewBox>().ok().map(|it| [it.x, it.y, it.w, it.h].map(|n| n as f32))
    };
    let root = document.root();
    if root.get("viewBox").is_none() || numbers(root.get("viewBox")) == numbers(layer.get(CANVAS_MARK)) {
        for name in ROOT_ATTRIBUTES {
            let was =
                layer.get(&was_mark(name)).map(|was| percent_encoding::percent_decode_str(was).decode_utf8_lossy());
            if let Some(raw) = was.as_deref().filter(|raw| fits_between_quotes(text, root, name, raw)) {
                edits.set(root, name, raw);
            } else if layer.get(ADDED_MARK).is_some_and(|added| added.split(' ').any(|added| added == name)) {
                edits.unset(document, root, name);
            }
        }
    }
    Some(edits.apply(text))
}

/// An editor may have changed the kind of quotes, and a mark may have been tampered with.
fn fits_between_quotes(text: &str, root: &Element, name: &str, raw: &str) -> bool {
    let quote = root.attribute(name).map_or("\"", |attribute| &text[attribute.raw.end..attribute.whole.end]);
    !raw.contains(quote) && !raw.contains('<')
}
