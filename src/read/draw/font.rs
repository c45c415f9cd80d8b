//! Sets all the artwork's text in one font, so that the layout does not depend on what is installed.

use usvg::{FontData, FontKey};

pub(crate) struct BuiltInFont;

impl usvg::FontResolver for BuiltInFont {
    fn select_font(&self, font: &usvg::Font) -> Option<FontKey> {
        Some(FontKey(u64::from(font.weight() >= 600)))
    }

    fn select_fallback(&self, _: char, _: &usvg::Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        Some(FontData::new(if key.0 == 0 { notosans::REGULAR_TTF } else { notosans::BOLD_TTF }, 0))
    }
}
