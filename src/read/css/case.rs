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

    /// `is_in_word` says whether a word has begun, before the text and then after it.
    pub fn apply(self, text: &str, is_in_word: &mut bool) -> String {
        let mut capitalized = String::new();
        for letter in text.chars() {
            if *is_in_word {
                capitalized.push(letter)
            } else {
                capitalized.extend(letter.to_uppercase())
            }
            *is_in_word = letter.is_alphanumeric() || *is_in_word && matches!(letter, '\'' | '’' | '_');
        }
        match self {
            Self::AsWritten => text.to_owned(),
            Self::Upper => text.to_uppercase(),
            Self::Lower => text.to_lowercase(),
            Self::Capitalized => capitalized,
        }
    }
}
