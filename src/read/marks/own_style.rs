//! The style of one label. Each value is parsed and written anew, so none can become markup or CSS.

use crate::diagnostic::{Diagnostic, quoted};
use crate::limits;
use crate::settings::{Color, LeaderEnd, Style};

const LONGEST_CLASSES: usize = 200;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct OwnStyle {
    pub color: Option<OwnColor>,
    pub font_size: Option<FontSize>,
    pub class: Option<String>,
    pub form: Option<Style>,
    pub end: Option<LeaderEnd>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum OwnColor {
    Given(Color),
    /// The anchor's own colour.
    Match,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FontSize {
    Units(f64),
    /// Of the figure's font size.
    Share(f64),
}

impl OwnStyle {
    /// The label's font size, as a share of the figure's.
    pub fn zoom(&self, em: f64) -> f64 {
        match self.font_size {
            None => 1.0,
            Some(FontSize::Units(size)) => size / em,
            Some(FontSize::Share(share)) => share,
        }
    }

    pub fn set_color(&mut self, text: &str) -> Result<(), Diagnostic> {
        self.color = Some(match Color::parse(text.trim()) {
            _ if text.trim().eq_ignore_ascii_case("match") => OwnColor::Match,
            Ok(color @ (Color::Rgba([.., 1..=255]) | Color::Current)) => OwnColor::Given(color),
            _ => {
                return Err(Diagnostic::error(format!("{} is not a colour for a label", quoted(text))).hint(
                    "give a CSS colour that can be seen, such as #b3261e or navy, or `match` for the anchor's own",
                ));
            }
        });
        Ok(())
    }

    pub fn set_font_size(&mut self, text: &str) -> Result<(), Diagnostic> {
        let number = |text: &str| {
            let value = text.trim().replace(',', ".").parse::<f64>().ok();
            value.filter(|value| (limits::SMALLEST_LENGTH..=limits::COORDINATE).contains(value))
        };
        let (bare, share) = (text.trim(), |text, whole: f64| Some(FontSize::Share(number(text)? / whole)));
        let size = match (bare.strip_suffix('%'), bare.strip_suffix("em")) {
            (Some(percent), _) => share(percent, 100.0),
            (_, Some(ems)) => share(ems, 1.0),
            _ => number(bare.strip_suffix("px").unwrap_or(bare)).map(FontSize::Units),
        };
        self.font_size = Some(size.ok_or_else(|| {
            Diagnostic::error(format!("{} is not a font size", quoted(text))).hint(
                "give a positive number in the user units of the figure, or a share of its font size such as 120%",
            )
        })?);
        Ok(())
    }

    pub fn set_class(&mut self, text: &str) -> Result<(), Diagnostic> {
        let classes: Vec<&str> = text.split_whitespace().collect();
        let is_name = |class: &&str| {
            class.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && class.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
        };
        let hint = if classes.is_empty() || !classes.iter().all(is_name) || text.len() > LONGEST_CLASSES {
            "give a few names of letters, digits, `-` and `_`, each beginning with a letter, with spaces between them"
        } else if classes.iter().any(|class| class.split('-').next() == Some("annotate")) {
            "choose another name: `annotate` and those that begin with `annotate-` are the output's own"
        } else {
            self.class = Some(classes.join(" "));
            return Ok(());
        };
        Err(Diagnostic::error(format!("{} is not a class for a label", quoted(text))).hint(hint))
    }
}
