//! Shorthands and aliases. Each longhand gets the shorthand's whole value, and takes its own piece once any
//! variables are filled in.

use super::declaration::Declaration;
use super::value::Value;

const WHOLE: &str = "shorthand";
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
        "text-decoration" => (&["text-decoration", "text-decoration-style"], true),
        "text-decoration-line" => (&["text-decoration"], false),
        "white-space-collapse" => (&["white-space"], false),
        "outline" => (&["outline-style"], true),
        "border" | "border-top" | "border-right" | "border-bottom" | "border-left" => (&["border-style"], true),
        "padding-top" | "padding-right" | "padding-bottom" | "padding-left" => (&["padding"], false),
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
        "text-decoration-style" | "outline-style" | "border-style" => or(among(all, &LINE_STYLES), "none"),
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
