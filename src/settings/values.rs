//! Reads the values of options. An error is the hint to give.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::FontChoice;
use crate::diagnostic::suggest;
use crate::layout::{Directions, MOST_DIRECTIONS, Position, normal_angle};
use crate::limits;

/// Colours are parsed and written anew, so no text of the user's reaches a style sheet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Color {
    Rgba([u8; 4]),
    Current,
    Nothing,
}

impl Color {
    pub const fn rgb([red, green, blue]: [u8; 3]) -> Self {
        Self::Rgba([red, green, blue, 255])
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_str() {
            "none" => Ok(Self::Nothing),
            "currentcolor" => Ok(Self::Current),
            text => svgtypes::Color::from_str(text)
                .map(|color| Self::Rgba([color.red, color.green, color.blue, color.alpha]))
                .map_err(|_| "give a CSS colour such as #1a1a1a, navy or rgb(20,20,20)".into()),
        }
    }

    /// Whether white has more contrast with it than near-black has.
    pub fn is_dark(self) -> bool {
        let Self::Rgba(channels) = self else { return true };
        let linear = |channel: usize| (f64::from(channels[channel]) / 255.0).powf(2.2);
        0.2126 * linear(0) + 0.7152 * linear(1) + 0.0722 * linear(2) < 0.2
    }
}

impl std::fmt::Display for Color {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match *self {
            Self::Rgba([red, green, blue, 255]) => write!(out, "#{red:02x}{green:02x}{blue:02x}"),
            Self::Rgba([red, green, blue, alpha]) => {
                write!(out, "rgba({red},{green},{blue},{:.3})", f64::from(alpha) / 255.0)
            }
            Self::Current => out.write_str("currentColor"),
            Self::Nothing => out.write_str("none"),
        }
    }
}

pub(super) fn ink(text: &str) -> Result<Color, String> {
    Color::parse(text).and_then(|color| {
        if color == Color::Nothing { Err("give a colour that can be seen".into()) } else { Ok(color) }
    })
}

pub(super) fn one_of<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(text));
    found
        .map(|choice| choice.1)
        .ok_or_else(|| suggest(text, &choices.iter().map(|choice| choice.0).collect::<Vec<_>>()))
}

pub(super) fn switch(text: &str) -> Result<bool, String> {
    if text.is_empty() { Ok(true) } else { one_of(text, &[("true", true), ("false", false)]) }
}

pub(super) fn number(text: &str, range: RangeInclusive<f64>) -> Result<f64, String> {
    let hint = || format!("give a number from {} to {}", range.start(), range.end());
    text.parse().ok().filter(|value| range.contains(value)).ok_or_else(hint)
}

pub(super) fn length(text: &str, least: f64) -> Result<f64, String> {
    let hint = |_| {
        format!(
            "give a {} number, in the user units of the figure",
            if least > 0.0 { "positive" } else { "non-negative" }
        )
    };
    number(text.strip_suffix("px").unwrap_or(text), least..=limits::COORDINATE).map_err(hint)
}

fn list(text: &str) -> impl Iterator<Item = &str> {
    text.split([',', ' ']).filter(|item| !item.is_empty())
}

pub(super) fn directions(text: &str) -> Result<Directions, String> {
    if let Ok(best) = one_of(text, &[("auto", false), ("best", true)]) {
        return Ok(if best { Directions::Best } else { Directions::Auto });
    }
    let hint = || {
        format!("give auto, best, or up to {MOST_DIRECTIONS} angles in degrees such as 20,160 (0 is left, 90 is up)")
    };
    let mut angles = Vec::new();
    for item in list(text) {
        let angle = normal_angle(number(item, -3600.0..=3600.0).map_err(|_| hint())?);
        angles.extend((!angles.contains(&angle)).then_some(angle));
    }
    if (1..=MOST_DIRECTIONS).contains(&angles.len()) { Ok(Directions::Listed(angles)) } else { Err(hint()) }
}

pub(super) fn positions(text: &str) -> Result<Option<Vec<Position>>, String> {
    let text = text.to_ascii_lowercase();
    let hint = || format!("give all, none, or a list from: {}", Position::ALL.map(Position::name).join(", "));
    match text.as_str() {
        "all" => Ok(None),
        "none" => Ok(Some(Vec::new())),
        _ => {
            let listed: Vec<Position> = list(&text).map(Position::named).collect::<Option<_>>().ok_or_else(hint)?;
            let each_once = Position::ALL.into_iter().filter(|position| listed.contains(position));
            if listed.is_empty() { Err(hint()) } else { Ok(Some(each_once.collect())) }
        }
    }
}

pub(super) fn font(text: &str) -> Result<FontChoice, String> {
    let lower = text.to_ascii_lowercase();
    if text.is_empty() {
        Err("give a font family or the path of a font file".into())
    } else if text.contains(['/', '\\'])
        || [".ttf", ".otf", ".ttc", ".otc", ".woff", ".woff2"].iter().any(|end| lower.ends_with(end))
    {
        Ok(FontChoice::File(text.into()))
    } else {
        Ok(FontChoice::Family(text.trim_matches(['"', '\'']).to_owned()))
    }
}
