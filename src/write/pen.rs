//! What every part of the layer is drawn with.

use std::collections::BTreeSet;

use kurbo::Rect;

use super::dress::Dress;
use super::own_ink::OwnInks;
use super::palette::Palette;
use super::{Finished, Numbers};
use crate::settings::{Style, Theme};

pub(super) struct Pen<'a> {
    pub finished: &'a Finished<'a>,
    pub dress: Dress,
    pub palette: Palette,
    /// For a dark page, under `--theme auto`.
    pub dark: Option<Palette>,
    pub inks: OwnInks,
    pub numbers: Numbers,
    /// Those that its labels have.
    pub styles: BTreeSet<Style>,
}

impl<'a> Pen<'a> {
    pub fn new(finished: &'a Finished<'a>) -> Self {
        let palette = Palette::new(finished, finished.settings.theme);
        let dark = (finished.settings.theme == Theme::Auto).then(|| Palette::new(finished, Theme::Dark));
        let (dress, inks) = (Dress::new(&finished.figure.sheets), OwnInks::new(finished, &palette, dark.as_ref()));
        let styles = (0..finished.labeling.labels.len()).map(|index| finished.style(index)).collect();
        Self { finished, dress, palette, dark, inks, numbers: Numbers::new(finished.survey.em), styles }
    }

    /// Where styles are mixed, the class that tells the labels of this one.
    pub fn style_class(&self, style: Style) -> Option<&'static str> {
        let classes = ["annotate-style-plain", "annotate-style-box", "annotate-style-badge"];
        (self.styles.len() > 1).then_some(classes[style as usize])
    }

    /// What text here lies on, and in the figure's dark variant.
    pub fn ground_classes(&self, rect: Rect) -> String {
        let dark = self.dark.filter(|_| self.finished.dark.is_some());
        let dark = dark.map(|dark| format!(" {}", dark.ink_under(self.finished, rect).dark_class()));
        format!("{}{}", self.palette.ink_under(self.finished, rect).tone.class(), dark.unwrap_or_default())
    }

    /// Those of the label's own style and colour, and its author's, each after a space.
    pub fn own_classes(&self, index: usize) -> String {
        let given = self.finished.figure.marks.anchors[index].style.class.clone();
        let style = self.style_class(self.finished.style(index)).map(str::to_owned);
        style.into_iter().chain(self.inks.class_of(index)).chain(given).map(|class| format!(" {class}")).collect()
    }

    pub fn length(&self, length: f64) -> String {
        self.numbers.round(length).to_string()
    }
}
