//! A copy of the figure that usvg resolves without losing what the marks need.
//!
//! usvg keeps only ids, and drops what it cannot draw. So each element of interest gets an id that
//! survives, and what would vanish gets a stand-in.

use std::ops::Range;
use std::sync::Arc;

use kurbo::Rect;
use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{Document, Element};
use super::edits::{Edits, escape};
use super::foreign;
use super::xml::SVG_NAMESPACE;

/// Ids of stand-ins for text that usvg does not lay out begin with this.
pub(super) const LETTERING_ID: &str = "annotate-lettering";
/// Marks the elements that a second pass shows although the figure hides them.
pub(super) const SHOW_MARK: &str = "data-annotate-show";
/// A group whose id begins with this stands at a shape that has no size.
pub(super) const POINT_ID: &str = "annotate-point";

/// Linked images by their address.
pub(super) type Images = FxHashMap<String, Arc<Vec<u8>>>;

pub(super) struct Scratch {
    pub text: String,
    /// The element that each id in the copy stands for.
    pub ids: FxHashMap<String, usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub wanted: &'a [usize],
    /// The wanted elements that the first pass did not find.
    pub hidden: &'a [usize],
    pub guides: &'a [usize],
    pub view: Option<Rect>,
    pub images: &'a Images,
}

pub(super) fn scratch(document: &Document, request: &Request) -> Scratch {
    let (text, prefix) = (&document.source.text, document.prefix());
    let (mut edits, mut ids) = (Edits::default(), FxHashMap::default());
    edits.replace(0..text.len() - text.trim_start().len(), "");
    plain_root(document, request.view, &mut edits);
    request.guides.iter().for_each(|&guide| edits.hide_guide(&document.elements[guide]));
    let shown: FxHashSet<usize> =
        request.hidden.iter().flat_map(|&hidden| document.ancestors(hidden).chain([hidden])).collect();
    let wanted: FxHashSet<usize> = request.wanted.iter().copied().collect();
    let mut closings: Vec<usize> = Vec::new();
    for (index, element) in document.elements.iter().enumerate() {
        while let Some(end) = closings.pop_if(|end| *end <= element.tag.start) {
            edits.insert(end, format!("</{prefix}g>"));
        }
        if shown.contains(&index) {
            edits.set(element, SHOW_MARK, "");
        }
        if wanted.contains(&index) {
            let (point, made_up) = (lone_point(element), format!("annotate-mark-{index}"));
            // A group around the element always keeps its id, but changes which selectors match.
            let keeps_id =
                point.is_none() && !["svg", "switch", "image", "foreignObject", "text", "use"].contains(&element.name);
            match element.get("id") {
                Some(id) if keeps_id && document.ids[id].1 == 1 && !id.is_empty() => {
                    _ = ids.insert(id.to_owned(), index)
                }
                None if keeps_id => edits.set(element, "id", &made_up),
                _ => {
                    edits.insert(element.tag.start, format!("<{prefix}g id=\"{made_up}\">"));
                    closings.push(element.end_tag.end);
                }
            }
            ids.insert(made_up, index);
            if let Some((x, y)) = point {
                let transform = escape(element.get("transform").unwrap_or(""));
                edits.insert(
                    element.tag.start,
                    format!("<{prefix}g id=\"{POINT_ID}-{index}\" transform=\"{transform} translate({x} {y})\"/>"),
                );
            }
        }
        if let Some(attributes) = stand_in(document, index, request.images) {
            edits.replace(element.whole(), format!("<{prefix}rect {attributes}/>"));
        }
        for attribute in
            element.attributes.iter().filter(|it| matches!(&*it.name, "style" | "fill" | "stroke") && index > 0)
        {
            first_of_light_dark(text, attribute.raw.clone(), &mut edits);
        }
    }
    closings.into_iter().rev().for_each(|end| edits.insert(end, format!("</{prefix}g>")));
    Scratch { text: edits.apply(text), ids }
}

/// With its size equal to its viewBox, usvg's canvas differs from user space by a shift alone.
fn plain_root(document: &Document, view: Option<Rect>, edits: &mut Edits) {
    let root = document.root();
    match view {
        Some(view) => {
            edits.set(root, "width", &view.width().to_string());
            edits.set(root, "height", &view.height().to_string());
        }
        None => ["width", "height"].into_iter().for_each(|name| edits.unset(document, root, name)),
    }
    edits.unset(document, root, "transform");
    if document.svg_is_default && root.get("xmlns").is_none() {
        edits.set(root, "xmlns", SVG_NAMESPACE);
    }
}

/// The attributes of a rectangle to draw in place of HTML text, or of an image that was not read.
fn stand_in(document: &Document, index: usize, images: &Images) -> Option<String> {
    let element = &document.elements[index];
    let kept = |names: &[&str]| {
        let kept = element.attributes.iter().filter(|attribute| names.contains(&&*attribute.name));
        kept.map(|attribute| &document.source.text[attribute.whole.clone()]).collect::<Vec<_>>().join(" ")
    };
    if element.is("foreignObject") {
        // In a switch, this also takes the place of the fallback text, as the HTML does in a browser.
        let rect = foreign::text_box(document, index)?;
        let place =
            format!("x=\"{}\" y=\"{}\" width=\"{}\" height=\"{}\"", rect.x0, rect.y0, rect.width(), rect.height());
        let unpainted = "style=\"fill:none !important;stroke:none !important\"";
        return Some(format!("id=\"{LETTERING_ID}-{index}\" {place} {unpainted} {}", kept(&["transform"])));
    }
    let is_read =
        || element.href().is_some_and(|href| href.value.starts_with("data:") || images.contains_key(&*href.value));
    (element.is("image") && !is_read()).then(|| {
        format!(
            "fill=\"#bbb\" {}",
            kept(&["id", "x", "y", "width", "height", "transform", "style", "class", "display"])
        )
    })
}

/// The place of a circle, ellipse or rectangle that has no size, or of a path that only moves.
fn lone_point(element: &Element) -> Option<(f64, f64)> {
    let number = |name: &str| element.get(name).map_or(Some(0.0), |text| super::page::pixels(text.parse().ok()?));
    let none = |names: &[&str]| names.iter().all(|name| number(name) == Some(0.0));
    let placed = |x: &str, y: &str| element.get(x).or(element.get(y)).and(number(x).zip(number(y)));
    match element.name {
        "circle" | "ellipse" if none(&["r", "rx", "ry"]) => placed("cx", "cy"),
        "rect" if none(&["width", "height"]) => placed("x", "y"),
        "path" => match svgtypes::PathParser::from(element.get("d")?).take(2).collect::<Vec<_>>()[..] {
            [Ok(svgtypes::PathSegment::MoveTo { x, y, .. })] => Some((x, y)),
            _ => None,
        },
        _ => None,
    }
}

/// usvg paints `light-dark()` black; the light colour is the one to judge the ground by.
fn first_of_light_dark(text: &str, range: Range<usize>, edits: &mut Edits) {
    const CALL: &str = "light-dark(";
    for (start, _) in text[range.clone()].match_indices(CALL) {
        let from = range.start + start + CALL.len();
        let (mut depth, mut comma) = (0, None);
        for (at, byte) in text[from..range.end].bytes().enumerate().take(200) {
            match (byte, depth) {
                (b'(', _) => depth += 1,
                (b',', 0) => comma = comma.or(Some(at)),
                (b')', 0) => {
                    edits.replace(from - CALL.len()..from + at + 1, text[from..from + comma.unwrap_or(at)].trim());
                    break;
                }
                (b')', _) => depth -= 1,
                _ => {}
            }
        }
    }
}
