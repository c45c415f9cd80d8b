//! The properties that bear on the picture, and their values in the plain form that usvg reads.

use kurbo::Size;

use super::colors::{Colors, hex};
use super::value::{COMMA, Value, written};

/// What a percentage is of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Axis {
    Across,
    Down,
    Diagonal,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grammar {
    Paint,
    Color,
    Opacity,
    Length(Axis),
    Dashes,
    /// `url(#id)` or `none`.
    Reference,
    Path,
    Filter,
    /// Left to usvg.
    Words,
    /// Read apart from the others.
    Special,
    /// It would move or recolour the element, and is not followed.
    Unknown,
}

#[derive(Clone, Copy)]
pub(super) struct Property {
    pub grammar: Grammar,
    pub is_inherited: bool,
    pub initial: &'static str,
}

pub(super) fn property(name: &str) -> Option<Property> {
    use Grammar::{Color, Dashes, Filter, Length, Opacity, Paint, Path, Reference, Special, Unknown, Words};
    let (grammar, is_inherited, initial) = match name {
        "fill" => (Paint, true, "black"),
        "stroke" => (Paint, true, "none"),
        "stop-color" | "flood-color" => (Color, false, "black"),
        "lighting-color" => (Color, false, "white"),
        "fill-opacity" | "stroke-opacity" => (Opacity, true, "1"),
        "opacity" | "stop-opacity" | "flood-opacity" => (Opacity, false, "1"),
        "stroke-width" => (Length(Axis::Diagonal), true, "1"),
        "stroke-dashoffset" | "letter-spacing" | "word-spacing" => (Length(Axis::Diagonal), true, "0"),
        "x" | "cx" | "x1" | "x2" | "dx" => (Length(Axis::Across), false, "0"),
        "y" | "cy" | "y1" | "y2" | "dy" => (Length(Axis::Down), false, "0"),
        "width" | "rx" => (Length(Axis::Across), false, "auto"),
        "height" | "ry" => (Length(Axis::Down), false, "auto"),
        "r" => (Length(Axis::Diagonal), false, "0"),
        "d" => (Path, false, ""),
        "stroke-dasharray" => (Dashes, true, "none"),
        "clip-path" | "mask" => (Reference, false, "none"),
        "marker-start" | "marker-mid" | "marker-end" => (Reference, true, "none"),
        "filter" => (Filter, false, "none"),
        "display" => (Words, false, "inline"),
        "overflow" => (Words, false, "visible"),
        "visibility" => (Words, true, "visible"),
        "fill-rule" | "clip-rule" => (Words, true, "nonzero"),
        "stroke-linecap" => (Words, true, "butt"),
        "stroke-linejoin" => (Words, true, "miter"),
        "stroke-miterlimit" => (Words, true, "4"),
        "text-anchor" => (Words, true, "start"),
        "direction" => (Words, true, "ltr"),
        "writing-mode" => (Words, true, "horizontal-tb"),
        "mask-type" => (Words, false, "luminance"),
        "font-family" => (Words, true, "serif"),
        "font-style"
        | "font-weight"
        | "font-variant"
        | "font-stretch"
        | "font-variation-settings"
        | "paint-order"
        | "white-space" => (Words, true, "normal"),
        "shape-rendering"
        | "image-rendering"
        | "text-rendering"
        | "dominant-baseline"
        | "font-kerning"
        | "color-interpolation-filters" => (Words, true, "auto"),
        "mix-blend-mode" | "unicode-bidi" => (Words, false, "normal"),
        "isolation" | "alignment-baseline" => (Words, false, "auto"),
        "baseline-shift" => (Words, false, "baseline"),
        "text-decoration" | "vector-effect" => (Words, false, "none"),
        "color" | "color-scheme" | "font-size" | "text-transform" => (Special, true, ""),
        "transform" | "translate" | "rotate" | "scale" | "transform-origin" | "transform-box" | "animation-name"
        | "background-color" | "background-image" => (Special, false, ""),
        "offset" | "offset-path" | "zoom" | "all" | "mask-image" => (Unknown, false, "none"),
        _ if super::undrawn::is_listed(name) => (Special, false, ""),
        _ => return None,
    };
    Some(Property { grammar, is_inherited, initial })
}

/// Whether a style sheet can set the property on this kind of element. Others have such attributes too.
pub(super) fn applies(name: &str, element: &str) -> bool {
    match name {
        "x" | "y" => matches!(element, "rect" | "image" | "foreignObject" | "use"),
        "width" | "height" => matches!(element, "rect" | "image" | "foreignObject"),
        "cx" | "cy" => matches!(element, "circle" | "ellipse"),
        "rx" | "ry" => matches!(element, "rect" | "ellipse"),
        "r" => element == "circle",
        "d" => element == "path",
        _ => !matches!(name, "x1" | "x2" | "y1" | "y2" | "dx" | "dy"),
    }
}

/// Whether usvg reads this attribute as a browser does, as it does nearly all.
pub(super) fn is_plain(grammar: Grammar, text: &str) -> bool {
    let is_length = |text: &str| text.is_empty() || text.parse::<svgtypes::Length>().is_ok();
    match grammar {
        Grammar::Paint | Grammar::Color => {
            !text.contains('(') && text.parse::<svgtypes::Color>().is_ok() || matches!(text, "none" | "currentColor")
        }
        Grammar::Length(_) | Grammar::Dashes | Grammar::Opacity => {
            text == "none" || text.split([' ', ',']).all(is_length)
        }
        Grammar::Reference => text.starts_with("url(") || text == "none",
        Grammar::Words => !text.contains("var(") && !matches!(text, "initial" | "unset" | "inherit"),
        Grammar::Path | Grammar::Unknown => true,
        Grammar::Filter | Grammar::Special => false,
    }
}

/// `None` if the value is not understood. `viewport` is what percentages are of.
pub(super) fn plain(grammar: Grammar, values: &[Value], colors: Colors, viewport: Size) -> Option<String> {
    let color =
        |value: &Value| if value.is("currentcolor") { Some("currentColor".into()) } else { colors.of(value).map(hex) };
    let length = |value: &Value, axis: Axis| match value {
        // These depend on where a clone is drawn, and usvg knows that.
        Value::Number(_, unit) if matches!(&unit[..], "%" | "em" | "ex") => Some(value.to_string()),
        _ => {
            let diagonal = viewport.to_vec2().length() / std::f64::consts::SQRT_2;
            colors
                .units
                .length(value, [viewport.width, viewport.height, diagonal][axis as usize])
                .map(|it| (it as f32).to_string())
        }
    };
    let list = |axis: Axis| {
        let lengths = values.iter().filter(|value| **value != COMMA).map(|value| length(value, axis));
        Some(lengths.collect::<Option<Vec<_>>>()?.join(" "))
    };
    let is_any = |word: &Value, words: &[&str]| words.iter().any(|known| word.is(known));
    match (grammar, values) {
        (Grammar::Paint, [word]) if is_any(word, &["none", "context-fill", "context-stroke"]) => {
            Some(word.to_string().to_ascii_lowercase())
        }
        (Grammar::Paint | Grammar::Reference, [url @ Value::Url(_)]) => Some(url.to_string()),
        (Grammar::Paint, [url @ Value::Url(_), fallback]) => {
            Some(format!("{url} {}", color(fallback).unwrap_or("none".into())))
        }
        (Grammar::Paint | Grammar::Color, [only]) => color(only),
        (Grammar::Opacity, [only]) => colors.units.number(only).map(|it| (it as f32).to_string()),
        (Grammar::Length(_), [word]) if is_any(word, &["auto", "normal"]) => Some(word.to_string()),
        (Grammar::Dashes | Grammar::Reference | Grammar::Unknown, [word]) if word.is("none") => Some("none".into()),
        (Grammar::Length(axis), _) => list(axis),
        (Grammar::Dashes, _) => list(Axis::Diagonal),
        (Grammar::Path, [Value::Call(name, inner)]) if name == "path" => match &inner[..] {
            [Value::Text(data)] => Some(data.clone()),
            _ => None,
        },
        (Grammar::Path, [word]) if word.is("none") => Some(String::new()),
        (Grammar::Words, [Value::Word(word)]) if word.chars().all(|c| !c.is_ascii_lowercase()) => {
            Some(word.to_ascii_lowercase())
        }
        (Grammar::Filter, _) => Some(values.iter().map(|it| filter_function(it, colors)).collect::<Vec<_>>().join(" ")),
        (Grammar::Words, _) => Some(written(values)),
        _ => None,
    }
}

/// With its colours and calculations worked out.
fn filter_function(value: &Value, colors: Colors) -> String {
    let Value::Call(name, inner) = value else { return value.to_string() };
    let argument = |value: &Value| {
        let number = match &name[..] {
            "drop-shadow" | "blur" => colors.units.length(value, 0.0).map(|it| format!("{}px", it as f32)),
            _ => colors.units.number(value).map(|it| (it as f32).to_string()),
        };
        colors.of(value).map(hex).or(number).unwrap_or_else(|| value.to_string())
    };
    let lacks_color = name == "drop-shadow" && inner.iter().all(|it| colors.of(it).is_none());
    let color = if lacks_color { format!(" {}", hex(colors.current)) } else { String::new() };
    format!("{name}({}{color})", inner.iter().map(argument).collect::<Vec<_>>().join(" "))
}
