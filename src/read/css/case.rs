//! `text-transform`.

use super::value::Value;

#[derive(Clone, Copy)]
pub(crate) enum Case {
    AsWritten,
    Upper,
    Lower,
    Capitalized,
}

impl Case {
    pub(super) fn named(word: &Value) -> Option<Self> {
        let all = [
            ("none", Self::AsWritten),
            ("uppercase", Self::Upper),
            ("lowercase", Self::Lower),
            ("capitalize", Self::Capitalized),
        ];
        all.into_iter().find(|known| word.is(known.0)).map(|known| known.1)
    }

    pub fn apply(self, text: &str) -> String {
        let capitalized = |word: &str| {
            let (opening, rest) = word.split_at(word.find(char::is_alphanumeric).unwrap_or(0));
            let mut letters = rest.chars();
            format!(
                "{opening}{}{}",
                letters.next().map_or(String::new(), |it| it.to_uppercase().collect()),
                letters.as_str()
            )
        };
        match self {
            Self::AsWritten => text.to_owned(),
            Self::Upper => text.to_uppercase(),
            Self::Lower => text.to_lowercase(),
            Self::Capitalized => {
                text.split_inclusive(|c: char| c.is_whitespace() || c == '-').map(capitalized).collect()
            }
        }
    }
}
