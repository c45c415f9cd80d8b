//! Keeps the artwork as it looked: in a viewport of the old size once the canvas grows, and under the same rules.

use std::fmt::Write;

use kurbo::Rect;
use svg::Node;
use svg::node::Blob;
use svg::node::element::Element;

use super::{Finished, Numbers};
use crate::diagnostic::{Diagnostic, Log, Source};
use crate::read::restore::WRAPPER_CLASS;
use crate::read::{Document, Edits, inline_value, parse};

/// Rules for `svg` have already applied to the root.
pub(super) const OWN_STYLE: &str = "overflow:hidden;opacity:1;transform:scale(1);filter:none";

/// Puts the artwork in an inner `svg` if the canvas grew. That keeps percentages as they were, and cuts off what the
/// canvas did: fonts, filters and animation make it impossible to tell that nothing is. A crop is a second
/// `svg` around that.
pub(super) fn keep_artwork(finished: &Finished, canvas: Rect, edits: &mut Edits, log: &mut Log) {
    let (figure, numbers) = (finished.figure, Numbers::new(finished.survey.em));
    let (document, root, prefix) = (&figure.document, figure.document.root(), figure.document.prefix());
    let [page, kept] =
        [finished.uncropped, finished.survey.page].map(|it| figure.page.to_page.inverse().transform_rect_bbox(it));
    let has_grown = canvas != finished.uncropped || kept != page;
    let opening = |rect: Rect, view_box: &str| {
        let [x, y, width, height] = numbers.rect(rect);
        format!(
            "<{prefix}svg class=\"{WRAPPER_CLASS}\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" viewBox=\"{view_box}\""
        )
    };
    let view_box = numbers.view_box(figure.page.view_box.unwrap_or(page));
    let mut start = opening(page, &view_box);
    if let Some(aspect) = root.attribute("preserveAspectRatio").filter(|_| view_box != numbers.view_box(page)) {
        _ = write!(start, " {}", &document.source.text[aspect.whole.clone()]);
    }
    let begins = artwork_start(document);
    let wrap = |start: &str, style: &str, edits: &mut Edits| {
        if has_grown {
            edits.insert(begins, format!("{start} style=\"{OWN_STYLE}{style}\">"));
            edits.insert(root.end_tag.start, format!("</{prefix}svg>"));
        }
    };
    let mut guards = [String::new(), String::new()];
    if !figure.sheets.is_empty() {
        let mut trial = Edits::default();
        wrap(&start, "", &mut trial);
        trial.insert(root.end_tag.start, format!("<{prefix}g/>"));
        if let Ok(after) = parse(&Source::new("", trial.apply(&document.source.text))) {
            let wrapper = has_grown.then(|| document.elements.partition_point(|it| it.tag.start < begins));
            warn_of_rematching(finished, &after, wrapper, log);
            guards = wrapper
                .map(|wrapper| [kept, page].map(|it| guards_for(finished, &after, wrapper, it)))
                .unwrap_or_default();
        }
    }
    if kept != page {
        wrap(&opening(kept, &numbers.view_box(kept)), &guards[0], edits);
    }
    wrap(&start, &guards[1], edits);
    if has_grown && figure.page.is_elastic && finished.survey.bleeds() {
        let message = "artwork beside the viewBox, which a page of another shape would show, is now cut off";
        let hint = "give the root both a width and a height in pixels, or a viewBox that holds it all";
        log.at(&document.span(&root.tag), Diagnostic::warning(message).hint(hint));
    }
}

/// A child of the root that inherits its `overflow` would now get the inner `svg`'s, and a marker be cut off.
pub(super) fn keep_overflow(finished: &Finished, canvas: Rect, layer: &mut Element) {
    let document = &finished.figure.document;
    let overflow = |index: usize| {
        let element = &document.elements[index];
        inline_value(element, "overflow").or(element.get("overflow").map(str::to_owned))
    };
    let is_wrapped = canvas != finished.uncropped || finished.survey.page != finished.uncropped;
    let inherits = |child: usize| overflow(child).is_some_and(|it| it == "inherit");
    if is_wrapped && overflow(0).is_none_or(|it| it == "visible") && document.children(0).any(inherits) {
        let heirs = ["[overflow=inherit]", "[style*='overflow:inherit']", "[style*='overflow: inherit']"];
        let selector = heirs.map(|it| format!(".{WRAPPER_CLASS}>{it}")).join(",");
        layer.append(Blob::new(format!("<style>{selector}{{overflow:visible!important}}</style>")));
    }
}

/// After the title and the editor's own data, which must stay children of the root.
fn artwork_start(document: &Document) -> usize {
    let children = document.children(0).map(|child| &document.elements[child]);
    let leading = children.take_while(|child| !child.is_svg || ["title", "desc", "metadata"].contains(&child.name));
    leading.last().map_or(document.root().tag.end, |last| last.end_tag.end)
}

/// Declarations that undo the rules which match the inner `svg`.
fn guards_for(finished: &Finished, after: &Document, wrapper: usize, page: Rect) -> String {
    let (figure, numbers) = (finished.figure, Numbers::new(finished.survey.em));
    let guard = |(name, is_inherited, important): (&str, bool, bool)| {
        let value = match name {
            "width" => format!("{}px", numbers.round(page.width())),
            "height" => format!("{}px", numbers.round(page.height())),
            "overflow" => "hidden".into(),
            _ if is_inherited => "inherit".into(),
            "opacity" | "transform" | "filter" if !important => return None,
            "opacity" | "transform" | "filter" | "translate" | "rotate" | "scale" | "clip-path" | "mask" => {
                "initial".into()
            }
            "mix-blend-mode" | "animation-name" | "zoom" => "initial".into(),
            _ => return None,
        };
        let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        is_plain.then(|| format!(";{name}:{value}{}", if important { "!important" } else { "" }))
    };
    figure.sheets.set_on(after, wrapper, figure.page.window).into_iter().filter_map(guard).collect()
}

fn warn_of_rematching(finished: &Finished, after: &Document, wrapper: Option<usize>, log: &mut Log) {
    let (figure, document) = (finished.figure, &finished.figure.document);
    let moved = |index: usize| (index, index + usize::from(wrapper.is_some_and(|wrapper| index >= wrapper)));
    let pairs = (0..document.elements.len()).map(moved);
    if let Some(place) = figure.sheets.rematched([document, after], pairs, figure.page.window) {
        let message = "this rule picks elements by their place among the root's children, which annotating changes";
        let hint = "pick them by a class, or put the artwork in a group; write a space in place of `>`";
        log.at(&place.find(document).0, Diagnostic::warning(message).hint(hint));
    }
}

/// For a figure whose size has changed.
pub(super) fn warn_of_window_units(finished: &Finished, log: &mut Log) {
    let document = &finished.figure.document;
    if let Some((span, text)) = finished.figure.sheets.tied_to_window(document).map(|place| place.find(document)) {
        let message = format!("{text} depends on the size at which the figure is shown, and the figure has grown");
        log.at(
            &span,
            Diagnostic::warning(message).hint("write it in user units or percent, outside any query of size"),
        );
    }
}
