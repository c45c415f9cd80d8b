//! The figure's canvas: its user units, its size on a page, and its background.

use kurbo::{Rect, Size};
use svgtypes::{Length, LengthUnit};

use super::document::{Document, Element};
use crate::diagnostic::{Diagnostic, Log, quoted};
use crate::limits;
use crate::settings::Color;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Page {
    /// `None` if the root gives neither a viewBox nor a size; the drawing's own bounds then serve.
    pub view: Option<Rect>,
    /// CSS pixels per user unit, unless the figure takes whatever room it is given.
    pub scale: Option<f64>,
    pub background: Option<[u8; 3]>,
}

/// A length in CSS pixels, unless it is a percentage.
pub(super) fn pixels(length: Length) -> Option<f64> {
    let unit = match length.unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::Em | LengthUnit::Pc => 16.0,
        LengthUnit::Ex => 8.0,
        LengthUnit::In => 96.0,
        LengthUnit::Cm => 96.0 / 2.54,
        LengthUnit::Mm => 96.0 / 25.4,
        LengthUnit::Pt => 96.0 / 72.0,
        _ => return None,
    };
    Some(length.number * unit)
}

pub(super) fn read(document: &Document, log: &mut Log) -> Page {
    let root = document.root();
    let sized = |length: f64| (limits::SMALLEST_LENGTH..=limits::COORDINATE).contains(&length);
    let mut refuse = |name: &str, hint: &str| {
        if let Some(attribute) = root.attribute(name) {
            let message = format!("{} is not a usable {name}", quoted(&attribute.value));
            log.at(
                &document.span(&attribute.whole),
                Diagnostic::error(message).hint(format!("{hint}, up to {}", limits::COORDINATE)),
            );
        }
    };
    let view_box = root.get("viewBox").and_then(|text| text.parse::<svgtypes::ViewBox>().ok());
    let view_box = view_box.filter(|it| sized(it.w) && sized(it.h) && it.x.abs().max(it.y.abs()) <= limits::COORDINATE);
    if view_box.is_none() {
        refuse("viewBox", "give four numbers: x, y, and a positive width and height");
    }
    let [width, height] = ["width", "height"].map(|name| {
        let text = root.get(name)?.trim();
        let length = text.parse::<Length>().ok();
        // Browsers take units that are not known here, such as vw, and `auto`.
        let number = text.trim_end_matches(char::is_alphabetic);
        let foreign =
            length.is_none() && (text == "auto" || text.starts_with("calc(") || number.parse().is_ok_and(sized));
        if !foreign && !length.is_some_and(|length| sized(length.number)) {
            refuse(name, "give a positive length");
        }
        pixels(length?).filter(|&length| sized(length))
    });
    let view = view_box
        .map(|it| Rect::from_origin_size((it.x, it.y), (it.w, it.h)))
        .or_else(|| Some(Size::new(width?, height?).to_rect()));
    let scale = match view_box {
        Some(it) => {
            [width.map(|width| width / it.w), height.map(|height| height / it.h)].into_iter().flatten().reduce(f64::min)
        }
        None => Some(1.0),
    };
    Page { view, scale, background: background(root) }
}

fn background(root: &Element) -> Option<[u8; 3]> {
    match Color::parse(root.style("background-color").or_else(|| root.style("background"))?) {
        Ok(Color::Rgba([red, green, blue, 128..=255])) => Some([red, green, blue]),
        _ => None,
    }
}

/// Whether anything in the figure is measured against the canvas, and so would move if that grew.
pub(crate) fn depends_on_canvas(document: &Document) -> bool {
    let relative_css = |css: &str| css.contains('%') || css.contains("transform-origin");
    let relative = |element: &Element| {
        let in_user_space = element.attributes.iter().any(|attribute| attribute.value == "userSpaceOnUse");
        let of_own_box =
            element.name == "stop" || element.name.starts_with("fe") || element.is("filter") && !in_user_space;
        // A size that is left out defaults to a share of the canvas.
        let sizeless = ["width", "x2", "r"].iter().all(|name| element.get(name).is_none());
        let defaults = element.is("svg")
            || element.is("symbol") && element.get("viewBox").is_some()
            || in_user_space && !element.is("clipPath");
        let measured = element.attributes.iter().any(|attribute| match &*attribute.name {
            "style" => relative_css(&attribute.value),
            name => {
                name == "transform-origin" || attribute.value.trim_end().ends_with('%') && !name.starts_with("data-")
            }
        });
        element.is_svg && !of_own_box && (defaults && sizeless || measured)
    };
    document.elements[1..].iter().any(relative) || document.style_sheets().any(relative_css)
}

/// Refuses sizes and positions that no renderer can draw; each would silently drop its element.
pub(super) fn check_numbers(document: &Document, log: &mut Log) {
    for element in document.elements[1..].iter().filter(|element| element.is_graphic()) {
        for attribute in &element.attributes {
            let is_size = matches!(&*attribute.name, "width" | "height" | "r");
            if !is_size && !matches!(&*attribute.name, "x" | "y" | "cx" | "cy" | "x1" | "y1" | "x2" | "y2") {
                continue;
            }
            let text = attribute.value.trim();
            let Some(number) =
                text.parse::<f64>().ok().or_else(|| text.parse::<Length>().ok().map(|length| length.number))
            else {
                continue;
            };
            if !(if is_size { 0.0 } else { -limits::COORDINATE }..=limits::COORDINATE).contains(&number) {
                let hint = format!(
                    "give a {}number of at most {}",
                    if is_size { "non-negative " } else { "" },
                    limits::COORDINATE
                );
                let message = format!("{} is not a usable `{}`", quoted(text), attribute.name);
                log.at(&document.span(&attribute.whole), Diagnostic::error(message).hint(hint));
            }
        }
    }
}
