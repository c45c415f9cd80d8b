//! Stand-ins for what usvg would drop.

use super::foreign;
use super::images::Images;
use super::tag::Tag;
use crate::read::xml::document::Document;

/// Ids of stand-ins for text that usvg does not lay out begin with this.
pub(super) const LETTERING_ID: &str = "annotate-lettering";
/// A group whose id begins with this stands at a shape that has no size.
pub(super) const POINT_ID: &str = "annotate-point";

/// A rectangle to draw in place of HTML text, or of an image that was not read.
pub(super) fn stand_in<'a>(document: &Document, index: usize, tag: &Tag<'a>, images: &Images) -> Option<Tag<'a>> {
    if tag.name == "foreignObject" {
        // In a switch, this also takes the place of the fallback text, as the HTML does in a browser.
        let rect = foreign::text_box(document, index)?;
        let mut stand_in = tag.part("rect", |name| matches!(name, "transform" | "display"));
        for (name, value) in [("x", rect.x0), ("y", rect.y0), ("width", rect.width()), ("height", rect.height())] {
            stand_in.set(name, value.to_string());
        }
        return Some(
            stand_in.with("id", format!("{LETTERING_ID}-{index}")).with("fill", "none").with("stroke", "none"),
        );
    }
    let is_kept = |name: &str| !name.ends_with("href") && !name.starts_with("stroke");
    (tag.name == "image" && images.key_of(index).is_none()).then(|| tag.part("rect", is_kept).with("fill", "#bbb"))
}

/// The place of a circle, ellipse or rectangle that has no size, or of a path that only moves.
pub(super) fn lone_point(tag: &Tag) -> Option<(f64, f64)> {
    let number = |name: &str| tag.get(name).map_or(Some(0.0), |text| crate::read::page::pixels(text.parse().ok()?));
    let none = |names: &[&str]| names.iter().all(|name| number(name) == Some(0.0));
    let placed = |x: &str, y: &str| tag.get(x).or(tag.get(y)).and(number(x).zip(number(y)));
    match tag.name {
        "circle" | "ellipse" if none(&["r", "rx", "ry"]) => placed("cx", "cy"),
        "rect" if none(&["width", "height"]) => placed("x", "y"),
        "path" => match svgtypes::PathParser::from(tag.get("d")?).take(2).collect::<Vec<_>>()[..] {
            [Ok(svgtypes::PathSegment::MoveTo { x, y, .. })] => Some((x, y)),
            _ => None,
        },
        _ => None,
    }
}
