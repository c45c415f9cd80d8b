//! The columns of a labels file that hold its texts in another language, such as `label:de`.

use super::header::column_name;

pub(super) const TRANSLATED: [&str; 3] = ["label", "label-detail", "heading"];

/// A language tag, in lower case and with hyphens.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Language(String);

impl Language {
    /// `None` unless it has the shape of `de`, `pt-BR` or `zh_Hans`.
    pub fn parse(tag: &str) -> Option<Self> {
        let tag = tag.trim().to_lowercase().replace('_', "-");
        let is_part = |part: &str| (1..=8).contains(&part.len()) && part.bytes().all(|it| it.is_ascii_alphanumeric());
        (tag.starts_with(|c: char| c.is_ascii_alphabetic()) && tag.split('-').all(is_part)).then_some(Self(tag))
    }

    pub fn tag(&self) -> &str {
        &self.0
    }

    /// The tags that serve for it, best first: `de-ch`, and then `de`.
    pub fn fallbacks(&self) -> impl Iterator<Item = &str> {
        std::iter::successors(Some(self.tag()), |tag| Some(tag.rsplit_once('-')?.0))
    }

    /// The places in the header of a column's translations, best first.
    pub(super) fn columns(&self, header: &[String], column: &str) -> Vec<usize> {
        let place =
            |tag: &str| header.iter().position(|it| translation(it).is_some_and(|it| it.0 == column && it.1.0 == tag));
        self.fallbacks().filter_map(place).collect()
    }
}

/// The column that a header's cell translates, and into what.
pub(super) fn translation(cell: &str) -> Option<(&'static str, Language)> {
    let name = column_name(cell);
    let (column, tag) = name.split_once(':')?;
    Some((TRANSLATED.into_iter().find(|known| *known == column_name(column))?, Language::parse(tag)?))
}
