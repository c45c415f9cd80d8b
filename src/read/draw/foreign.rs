//! Estimates where the HTML text of a `foreignObject` stands, since no SVG library lays that out.

use kurbo::{Point, Rect, Size};

use crate::read::css::inline_value;
use crate::read::marks::names::tidy;
use crate::read::xml::document::Document;

pub(super) const CHARACTER_WIDTH: f64 = 0.56;
pub(super) const LINE_HEIGHT: f64 = 1.25;

/// The text's box in the element's own coordinates, or `None` if it holds no text.
pub(super) fn text_box(document: &Document, index: usize) -> Option<Rect> {
    let (element, text) = (&document.elements[index], tidy(&document.text_of(index)));
    let number = |text: &str| text.trim_end_matches("px").parse::<f64>().ok().filter(|value| value.is_finite());
    let get = |name: &str| element.get(name).and_then(number);
    let origin = Point::new(get("x").unwrap_or(0.0), get("y").unwrap_or(0.0));
    if text.is_empty() {
        return None;
    }
    if let Some((width, height)) = get("width").zip(get("height")) {
        return Some(Rect::from_origin_size(origin, (width, height)));
    }
    // draw.io spans the whole canvas, and places the text with a flex box one pixel high.
    let inner = &document.elements[index + 1..element.after];
    let outer = inner.first()?;
    let style = |name: &str| inline_value(outer, name).as_deref().and_then(number).unwrap_or(0.0);
    let em = inner
        .iter()
        .filter_map(|it| inline_value(it, "font-size").as_deref().and_then(number))
        .rfind(|&size| size > 0.0)
        .unwrap_or(16.0);
    let room = style("width");
    let widths = text.lines().map(|line| line.chars().count() as f64 * CHARACTER_WIDTH * em);
    let (width, lines) = widths.fold((0.0_f64, 0.0), |(widest, lines), width| {
        let wrapped = if room > 2.0 * em { width.min(room) } else { width };
        (widest.max(wrapped), lines + (width / wrapped).ceil())
    });
    let size = Size::new(width, lines * LINE_HEIGHT * em);
    let share = |name: &str| {
        inline_value(outer, name)
            .map_or(0.0, |align| if align.ends_with("center") { 0.5 } else { f64::from(align.ends_with("end")) })
    };
    let x = origin.x + style("margin-left") + share("justify-content") * (room - size.width);
    Some(Rect::from_origin_size((x, origin.y + style("padding-top") - share("align-items") * size.height), size))
}
