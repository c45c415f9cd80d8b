//! Shorthands and aliases. Each longhand gets the shorthand's whole value, and takes its own piece once any
//! variables are filled in.

use super::declaration::Declaration;
use super::value::Value;

const WHOLE: &str = "shorthand";
pub(super) const BORDERS: [&str; 4] =
    ["border-top-style", "border-right-style", "border-bottom-style", "border-left-style"];
pub(super) const PADDINGS: [&str; 4] = ["padding-top", "padding-right", "padding-bottom", "padding-left"];
const LINE_STYLES: [&str; 9] = ["solid", "dotted", "dashed", "double", "wavy", "groove", "ridge", "inset", "outset"];

fn among<'v>(values: &'v [Value], words: &[&str]) -> Option<&'v Value> {
    values.iter().find(|value| words.iter().any(|word| value.is(word)))
}

pub(super) fn expand(declaration: Declaration, into: &mut Vec<Declaration>) {
    let (names, is_whole): (&[&str], bool) = match &declaration.name[..] {
        "marker" => (&["marker-start", "marker-mid", "marker-end"], false),
        "-webkit-transform" => (&["transform"], false),
        "-webkit-transform-origin" => (&["transform-origin"], false),
        "animation" => (&["animation-name"], false),
        "font" => (&["font-style", "font-weight", "font-size", "font-family", "font-variant", "font-stretch"], true),
        "text-decoration" => (&["text-decoration", "text-decoration-style", "text-decoration-thickness"], true),
        "text-decoration-line" => (&["text-decoration"], false),
        "white-space-collapse" => (&["white-space"], false),
        "outline" => (&["outline-style"], true),
        "border" => (&BORDERS, true),
        "border-style" => (&BORDERS, false),
        "border-top" => (&BORDERS[..1], true),
        "border-right" => (&BORDERS[1..2], true),
        "border-bottom" => (&BORDERS[2..3], true),
        "border-left" => (&BORDERS[3..], true),
        "padding" => (&PADDINGS, false),
        "-webkit-filter" => (&["filter"], false),
        "-webkit-clip-path" => (&["clip-path"], false),
        "-webkit-mask-image" | "-webkit-mask" => (&["mask-image"], false),
        "background" => (&["background-color", "background-image"], true),
        _ => return into.push(declaration),
    };
    let values =
        if is_whole { vec![Value::Call(WHOLE.into(), declaration.values.clone())] } else { declaration.values.clone() };
    into.extend(names.iter().map(|&name| Declaration {
        name: name.into(),
        values: values.clone(),
        ..declaration.clone()
    }));
}

/// The piece of a shorthand's value that is this longhand's, if the value is a shorthand's.
pub(super) fn piece(name: &str, values: &[Value], is_color: impl Fn(&Value) -> bool) -> Option<Vec<Value>> {
    let [Value::Call(call, all)] = values else { return None };
    if call != WHOLE {
        return None;
    }
    let or = |found: Option<&Value>, default: &str| vec![found.cloned().unwrap_or(Value::Word(default.into()))];
    let is_size = |value: &Value| match value {
        Value::Number(_, unit) => !unit.is_empty() && unit != "deg",
        Value::Word(word) => {
            ["small", "medium", "large"].iter().any(|size| word.contains(size)) && word != "small-caps"
        }
        other => matches!(other, Value::Call(..)),
    };
    let size = all.iter().position(is_size);
    let (before, after) = all.split_at(size.unwrap_or(0));
    Some(match name {
        _ if matches!(&all[..], [only] if super::is_wide_keyword(only)) => all.clone(),
        "background-color" => or(all.iter().find(|value| is_color(value)), "transparent"),
        "background-image" => {
            or(all.iter().find(|value| matches!(value, Value::Url(_) | Value::Call(..)) && !is_color(value)), "none")
        }
        "text-decoration" => all.clone(),
        "text-decoration-thickness" => or(all.iter().find(|it| matches!(it, Value::Number(..))), "auto"),
        _ if name.ends_with("-style") && name != "font-style" => {
            let has_no_width = all.iter().any(|it| matches!(it, Value::Number(0.0, _)));
            or(if has_no_width { None } else { among(all, &LINE_STYLES) }, "none")
        }
        _ if size.is_none() => vec![Value::Word("inherit".into())],
        "font-size" => after[..1].to_vec(),
        "font-family" => after.get(if after.get(1) == Some(&Value::Sign('/')) { 3 } else { 1 }..)?.to_vec(),
        "font-style" => or(among(before, &["italic", "oblique"]), "normal"),
        "font-weight" => {
            or(before.iter().find(|it| it.is("bold") || it.is("bolder") || matches!(it, Value::Number(..))), "normal")
        }
        "font-variant" => or(among(before, &["small-caps"]), "normal"),
        _ => or(
            before.iter().find(|it| it.to_string().ends_with("condensed") || it.to_string().ends_with("expanded")),
            "normal",
        ),
    })
}
