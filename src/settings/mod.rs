//! The layout and style options. One table defines them for flags, root attributes and `annotate.toml`.

mod config;
mod table;
mod values;

use std::path::PathBuf;

pub(crate) use config::read_config;
pub(crate) use table::SETTINGS;
#[cfg(feature = "cli")]
pub(crate) use table::Setting;
pub(crate) use values::Color;

use crate::diagnostic::{Diagnostic, quoted, suggest};
use crate::layout::Rules;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub rules: Rules,
    pub avoid: Avoid,
    pub marked_panels_only: bool,
    pub finds_insets: bool,
    pub turn: Turn,
    pub font: Option<FontChoice>,
    pub font_size: Option<f64>,
    pub wrap: Wrap,
    pub markup: bool,
    /// `None` leaves it to each label: one that has a number is a badge.
    pub style: Option<Style>,
    pub omits_legend: bool,
    pub leader_end: Option<LeaderEnd>,
    pub theme: Theme,
    /// No option sets it.
    pub is_for_page: bool,
    pub color: Option<Color>,
    pub halo: Option<Color>,
    pub halo_width: Option<f64>,
    pub leader_color: Option<Color>,
    pub leader_width: Option<f64>,
    pub outlines: bool,
    pub keep_size: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Turn {
    /// Level, but a crowded series may stand upright.
    #[default]
    Auto,
    /// Anticlockwise.
    Degrees(f64),
    /// Along the anchor's line, and level if it is none.
    Along,
}

impl Turn {
    pub fn parse(text: &str) -> Result<Self, String> {
        match text.trim().to_lowercase().trim_end_matches('°').trim_end_matches("deg") {
            "auto" => Ok(Self::Auto),
            "along" => Ok(Self::Along),
            number => match number.parse::<f64>() {
                Ok(degrees) if (-90.0..=90.0).contains(&degrees) => Ok(Self::Degrees(degrees + 0.0)),
                _ => Err("give auto, along, or degrees from -90 to 90: 0 is level, and 90 reads upward".into()),
            },
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum FontChoice {
    Family(String),
    File(PathBuf),
    /// A file that the figure itself names, and that only the host may read.
    Linked(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Avoid {
    #[default]
    Artwork,
    Text,
    Nothing,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Wrap {
    #[default]
    Auto,
    Never,
    Characters(f64),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Style {
    #[default]
    Plain,
    Box,
    Badge,
}

impl Style {
    pub fn parse(text: &str) -> Result<Self, String> {
        values::one_of(text, &[("plain", Self::Plain), ("box", Self::Box), ("badge", Self::Badge)])
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum LeaderEnd {
    #[default]
    Dot,
    Arrow,
    Nothing,
}

impl LeaderEnd {
    pub fn parse(text: &str) -> Result<Self, String> {
        values::one_of(text, &[("dot", Self::Dot), ("arrow", Self::Arrow), ("none", Self::Nothing)])
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Theme {
    #[default]
    Light,
    Dark,
    Auto,
}

impl Settings {
    /// Sets one option from its text. `spelling` is its name as the user wrote it.
    pub fn set(&mut self, name: &str, value: &str, spelling: &str) -> Result<(), Diagnostic> {
        let Some(setting) = SETTINGS.iter().find(|setting| setting.name == name) else {
            let names: Vec<&str> = SETTINGS.iter().map(|setting| setting.name).collect();
            return Err(Diagnostic::error(format!("`{spelling}` is not an option")).hint(suggest(name, &names)));
        };
        (setting.apply)(self, value.trim())
            .map_err(|hint| Diagnostic::error(format!("{} is not a value for `{spelling}`", quoted(value))).hint(hint))
    }
}
