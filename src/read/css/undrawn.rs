//! The properties that Chromium draws in SVG, and usvg does not. They hardly move a label, so only a PNG or a PDF is warned of them.

use super::shorthand::{BORDERS, PADDINGS};
use super::value::Value;
use crate::read::Document;

/// Those that may be attributes too.
pub(super) const ATTRIBUTES: [&str; 4] = ["font-variant", "direction", "unicode-bidi", "color-interpolation"];

#[derive(Clone, Copy)]
enum Scope {
    Text,
    Root,
    NoShape,
    Any,
}

/// Where the property counts, and the words besides `none`, `normal` and `auto` with which it changes nothing that matters.
fn undrawn(name: &str) -> Option<(Scope, &'static [&'static str])> {
    const SMALL_CHANGES: [&str; 5] =
        ["tabular-nums", "proportional-nums", "lining-nums", "no-common-ligatures", "common-ligatures"];
    Some(match name {
        "text-shadow"
        | "font-size-adjust"
        | "text-decoration-thickness"
        | "text-underline-offset"
        | "font-variant-caps"
        | "font-variant-position" => (Scope::Text, &[]),
        "font-variant" | "font-variant-numeric" | "font-variant-east-asian" => (Scope::Text, &SMALL_CHANGES),
        "font-feature-settings" => (Scope::Text, &["kern", "liga", "clig", "calt", "tnum", "lnum", "on"]),
        "direction" => (Scope::Text, &["ltr"]),
        "unicode-bidi" => (Scope::Text, &["embed", "isolate", "plaintext"]),
        "text-orientation" => (Scope::Text, &["mixed"]),
        "text-decoration-style" => (Scope::Text, &["solid"]),
        "color-interpolation" => (Scope::NoShape, &["srgb"]),
        "outline-style" => (Scope::Any, &[]),
        _ if BORDERS.contains(&name) || PADDINGS.contains(&name) || name == "border-radius" => {
            (Scope::Root, &["hidden"])
        }
        _ => return None,
    })
}

pub(super) fn is_listed(name: &str) -> bool {
    undrawn(name).is_some()
}

/// Whether this value makes the element look otherwise in a browser than it is drawn here.
pub(super) fn shows(name: &str, values: &[Value], document: &Document, index: usize) -> bool {
    let Some((scope, harmless)) = undrawn(name) else { return false };
    let is_harmless = |value: &Value| {
        matches!(value, Value::Number(0.0, _) | Value::Sign(','))
            || name == "font-feature-settings" && matches!(value, Value::Number(..))
            || matches!(value, Value::Text(feature) if harmless.contains(&&feature[..]))
            || super::is_wide_keyword(value)
            || ["none", "normal", "auto"].iter().chain(harmless).any(|word| value.is(word))
    };
    // Inkscape writes the properties of text on paths too.
    let has_text = || {
        document.elements[index..document.elements[index].after]
            .iter()
            .any(|it| matches!(it.name, "text" | "tspan" | "textPath"))
    };
    !values.iter().all(is_harmless)
        && match scope {
            Scope::Text => has_text(),
            Scope::Root => index == 0,
            Scope::NoShape => !document.elements[index].is_shape(),
            Scope::Any => true,
        }
}
