//! Resolves a figure's CSS as a browser does, so that usvg, which knows little of it, gets plain attributes.
//!
//! `sheet` reads the rules, `cascade` finds those of an element, and `style` computes its values.

mod calc;
mod cascade;
mod case;
mod colors;
mod condition;
mod declaration;
mod disturbance;
mod doubt;
mod property;
mod select;
mod sheet;
mod shorthand;
mod style;
mod transform;
mod undrawn;
mod value;
mod variables;

pub(crate) use cascade::Cascade;
pub(crate) use doubt::{Doubt, Place};
pub(crate) use sheet::Sheets;
pub(crate) use style::{Context, Style, TransformBox};
pub(crate) use transform::attribute_transform;

use value::Value;

/// A keyword that every property takes.
fn is_wide_keyword(value: &Value) -> bool {
    ["inherit", "initial", "unset", "revert", "revert-layer"].iter().any(|word| value.is(word))
}

/// Whether a label would be wrong if this property or attribute were animated.
pub(crate) fn changes_place_or_color(name: &str) -> bool {
    const PLACE: [&str; 12] = ["x", "y", "cx", "cy", "x1", "y1", "x2", "y2", "d", "points", "width", "height"];
    PLACE.contains(&name)
        || ["transform", "translate", "rotate", "scale", "offset-distance", "viewBox", "fill"].contains(&name)
}

/// The last value that an element's `style` attribute gives a property, outside any cascade.
pub(crate) fn inline_value(element: &super::xml::document::Element, property: &str) -> Option<String> {
    let declarations = sheet::inline(element.get("style")?, Place::in_text(0, 0..0));
    declarations.into_iter().rfind(|it| it.name == property).map(|it| value::written(&it.values))
}
