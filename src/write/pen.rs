//! What every part of the layer is drawn with.

use kurbo::Rect;

use super::dress::Dress;
use super::own_ink::OwnInks;
use super::palette::Palette;
use super::{Finished, Numbers};
use crate::settings::Theme;

pub(super) struct Pen<'a> {
    pub finished: &'a Finished<'a>,
    pub dress: Dress,
    pub palette: Palette,
    /// For a dark page, under `--theme auto`.
    pub dark: Option<Palette>,
    pub inks: OwnInks,
    pub numbers: Numbers,
}

impl<'a> Pen<'a> {
    pub fn new(finished: &'a Finished<'a>) -> Self {
        let palette = Palette::new(finished, finished.settings.theme);
        let dark = (finished.settings.theme == Theme::Auto).then(|| Palette::new(finished, Theme::Dark));
        let (dress, inks) = (Dress::new(&finished.figure.sheets), OwnInks::new(finished, &palette, dark.as_ref()));
        Self { finished, dress, palette, dark, inks, numbers: Numbers::new(finished.survey.em) }
    }

    /// What text here lies on, and in the figure's dark variant.
    pub fn ground_classes(&self, rect: Rect) -> String {
        let dark = self.dark.filter(|_| self.finished.dark.is_some());
        let dark = dark.map(|dark| format!(" {}", dark.ink_under(self.finished, rect).dark_class()));
        format!("{}{}", self.palette.ink_under(self.finished, rect).tone.class(), dark.unwrap_or_default())
    }

    /// Those of the label's own colour and of its author's, each after a space.
    pub fn own_classes(&self, index: usize) -> String {
        let given = self.finished.figure.marks.anchors[index].style.class.clone();
        self.inks.class_of(index).into_iter().chain(given).map(|class| format!(" {class}")).collect()
    }

    pub fn length(&self, length: f64) -> String {
        self.numbers.round(length).to_string()
    }
}
