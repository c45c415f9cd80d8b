//! Splices the layer into the figure's own text, and grows the canvas around the artwork.

use kurbo::{Rect, Vec2};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use svg::Node;
use svg::node::element::Element;

use super::palette::WHITE;
use super::pen::Pen;
use super::{Finished, Numbers, backdrop, inset, layer, viewport};
use crate::diagnostic::Log;
use crate::read::restore::{ADDED_MARK, CANVAS_MARK, was_mark};
use crate::read::{Edits, SVG_NAMESPACE};
use crate::settings::Color;

/// An XML parser would turn a line end in a recorded attribute into a space.
const KEPT_BY_CODE: &AsciiSet = &CONTROLS.add(b'%');

pub(crate) struct Written {
    pub text: String,
    /// In user units.
    pub canvas: Rect,
    /// The bounds of the legend's entries, each with its anchor.
    pub legend: Vec<(usize, Rect)>,
}

/// With `ascii`, what is added uses character references for all else.
pub(crate) fn figure(finished: &Finished, ascii: bool, log: &mut Log) -> Written {
    let (document, page) = (&finished.figure.document, finished.uncropped);
    let (root, prefix, to_user) = (document.root(), document.prefix(), finished.figure.page.to_page.inverse());
    let pen = Pen::new(finished);
    let (mut layer, canvas, mut legend) = layer::layer(&pen, log);
    let mut edits = Edits::default();
    resize_root(finished, canvas, &mut layer, &mut edits);
    viewport::keep_overflow(finished, canvas, &mut layer);
    finished.figure.marks.guides.iter().for_each(|&guide| edits.hide_guide(&document.elements[guide]));
    if !document.svg_is_default {
        layer.assign("xmlns", SVG_NAMESPACE);
    }
    let mut added = format!("{}{layer}\n", inset::pictures(&pen, canvas, &mut edits));
    if ascii {
        added =
            added.chars().map(|c| if c.is_ascii() { c.to_string() } else { format!("&#{};", u32::from(c)) }).collect();
    }
    if root.end_tag.is_empty() {
        edits.replace(root.attributes_end()..root.tag.end, format!(">{added}</{prefix}svg>"));
    } else {
        viewport::keep_artwork(finished, canvas, &mut edits, log);
        edits.insert(root.end_tag.start, added);
    }
    if canvas != page || finished.survey.enlargement() != 1.0 {
        viewport::warn_of_window_units(finished, log);
    }
    legend.iter_mut().for_each(|entry| entry.1 = to_user.transform_rect_bbox(entry.1));
    Written { text: edits.apply(&document.source.text), canvas: to_user.transform_rect_bbox(canvas), legend }
}

/// Changes the root's attributes, and records on the layer what they were.
fn resize_root(finished: &Finished, canvas: Rect, layer: &mut Element, edits: &mut Edits) {
    let (document, page, numbers) = (&finished.figure.document, finished.uncropped, Numbers::new(finished.survey.em));
    let (root, text) = (document.root(), &document.source.text);
    let raw = |name: &str| root.attribute(name).map(|attribute| &text[attribute.raw.clone()]);
    let growth =
        Vec2::new(canvas.width() / page.width(), canvas.height() / page.height()) * finished.survey.enlargement();
    let kept = finished.figure.page.view_box.filter(|_| canvas == page);
    let view_box = numbers.view_box(kept.unwrap_or(finished.figure.page.to_page.inverse().transform_rect_bbox(canvas)));
    let mut changes: Vec<(&str, String)> = Vec::new();
    if growth != Vec2::new(1.0, 1.0) || canvas != page {
        changes.push(("viewBox", view_box.clone()));
        for (name, factor, own) in [("width", growth.x, page.width()), ("height", growth.y, page.height())] {
            // Without a viewBox the figure was drawn at one pixel to the unit, and must stay so.
            let unscaled = raw("viewBox").is_none().then(|| Numbers(1000.0).round(own * factor).to_string());
            changes.extend(
                root.get(name).and_then(|length| scaled(length, factor)).or(unscaled).map(|value| (name, value)),
            );
        }
        // A white sheet goes on under the margins so. A colour would flood the whole window, and gets a backdrop.
        let sheet = backdrop::margin_color(finished, canvas).filter(|&color| color == WHITE);
        let is_open = root.get("style").is_some_and(|style| style.trim().is_empty() || style.trim_end().ends_with(';'));
        let own = raw("style").map(|style| scaled_style(style, growth));
        let style = match (own, sheet.map(|color| format!("background-color:{}", Color::rgb(color)))) {
            (Some(own), Some(paper)) => Some(format!("{own}{}{paper}", if is_open { "" } else { ";" })),
            (own, paper) => own.or(paper),
        };
        changes.extend(style.map(|style| ("style", style)));
    }
    if document.prefix().is_empty() && raw("xmlns").is_none() {
        changes.push(("xmlns", SVG_NAMESPACE.into()));
    }
    changes.retain(|(name, value)| raw(name) != Some(value));
    for (name, value) in &changes {
        raw(name)
            .into_iter()
            .for_each(|was| layer.assign(was_mark(name), utf8_percent_encode(was, KEPT_BY_CODE).to_string()));
        edits.set(root, name, value);
    }
    let added: Vec<&str> = changes.iter().map(|change| change.0).filter(|name| raw(name).is_none()).collect();
    if !added.is_empty() {
        layer.assign(ADDED_MARK, added.join(" "));
    }
    layer.assign(CANVAS_MARK, view_box);
}

/// A length times a factor, in the same unit. A share of something else stays as it is.
pub(super) fn scaled(length: &str, factor: f64) -> Option<String> {
    let number = length.trim().trim_end_matches(char::is_alphabetic);
    let unit = &length.trim()[number.len()..];
    let value = number.parse::<f64>().ok().filter(|_| !unit.starts_with('v'))?;
    Some(if factor == 1.0 {
        length.to_owned()
    } else {
        format!("{}{unit}", Numbers::new(value * factor).round(value * factor))
    })
}

fn scaled_style(style: &str, growth: Vec2) -> String {
    let declaration = |declaration: &str| {
        let (name, value) = declaration.split_once(':')?;
        let factor = match name.trim().trim_start_matches("max-").trim_start_matches("min-") {
            "width" => growth.x,
            "height" => growth.y,
            _ => return None,
        };
        Some(format!("{name}:{}", scaled(value, factor)?))
    };
    style.split(';').map(|text| declaration(text).unwrap_or_else(|| text.to_owned())).collect::<Vec<_>>().join(";")
}
