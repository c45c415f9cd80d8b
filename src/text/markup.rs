//! Splits a label into styled characters. Without `--markup`, every character stays as typed.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Look {
    pub bold: bool,
    pub italic: bool,
    pub level: Level,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Level {
    #[default]
    Base,
    Sub,
    Super,
}

impl Level {
    pub fn scale(self) -> f64 {
        if self == Self::Base { 1.0 } else { 0.7 }
    }

    /// How far below the baseline it stands, in ems.
    pub fn drop(self) -> f64 {
        [0.0, 0.18, -0.36][self as usize]
    }
}

/// A label's text, and the look of each of its bytes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Styled {
    pub text: String,
    pub looks: Vec<Look>,
    /// The direction of all its lines: that of its first letter.
    pub right_to_left: bool,
}

impl Styled {
    pub fn plain(text: &str) -> Self {
        Self { text: text.to_owned(), looks: vec![Look::default(); text.len()], right_to_left: is_right_to_left(text) }
    }

    fn push(&mut self, character: char, look: Look) {
        self.text.push(character);
        self.looks.resize(self.text.len(), look);
    }

    /// A line that ends at a soft hyphen, with that made visible.
    pub fn hyphenated(&self, range: std::ops::Range<usize>) -> Option<Self> {
        let stem = self.text[range.clone()].strip_suffix('\u{ad}')?;
        let looks = self.looks[range.start..=range.start + stem.len()].to_vec();
        Some(Self { text: format!("{stem}-"), looks, right_to_left: self.right_to_left })
    }

    /// A sign counts only as one of a pair that hugs its text; any other stands for itself.
    pub fn parse(source: &str) -> Self {
        let (mut styled, mut look, mut rest) = (Self::default(), Look::default(), source);
        while let Some(first) = rest.chars().next() {
            if let Some(escaped) =
                rest.strip_prefix('\\').and_then(|after| after.chars().next()).filter(|c| "*~^\\n".contains(*c))
            {
                styled.push(if escaped == 'n' { '\n' } else { escaped }, look);
                rest = &rest[2..];
                continue;
            }
            let closes = !styled.text.ends_with(char::is_whitespace);
            let toggled = ["**", "*", "~", "^"].into_iter().find_map(|sign| {
                let after = rest.strip_prefix(sign)?;
                let level = if sign == "~" { Level::Sub } else { Level::Super };
                let (is_on, toggled) = match sign {
                    "**" => (look.bold, Look { bold: !look.bold, ..look }),
                    "*" => (look.italic, Look { italic: !look.italic, ..look }),
                    _ if look.level == level => (true, Look { level: Level::Base, ..look }),
                    _ => (false, Look { level, ..look }),
                };
                (if is_on { closes } else { is_closed(after, sign) }).then_some((toggled, after))
            });
            match toggled {
                Some(toggled) => (look, rest) = toggled,
                None => {
                    styled.push(first, look);
                    rest = &rest[first.len_utf8()..];
                }
            }
        }
        if styled.text.trim().is_empty() {
            Self::plain(source)
        } else {
            Self { right_to_left: is_right_to_left(&styled.text), ..styled }
        }
    }
}

fn is_right_to_left(text: &str) -> bool {
    !text.is_ascii() && unicode_bidi::get_base_direction_full(text) == unicode_bidi::Direction::Rtl
}

/// Whether text follows an opening sign at once, and the sign comes again right after text.
fn is_closed(after: &str, sign: &str) -> bool {
    let hugs = |(at, _): (usize, &str)| at > 0 && !after[..at].ends_with(|c: char| c.is_whitespace() || c == '\\');
    let empty = sign == "*" && after.starts_with('*');
    !empty && !after.starts_with(char::is_whitespace) && after.match_indices(sign).any(hugs)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn having(source: &str, test: impl Fn(Look) -> bool) -> (String, String) {
        let styled = Styled::parse(source);
        let picked = styled.text.char_indices().filter(|&(at, _)| test(styled.looks[at])).map(|(_, c)| c).collect();
        (styled.text, picked)
    }

    #[test]
    fn pairs_of_signs_style_their_text() {
        assert_eq!(having("a **b *c* d** e", |look| look.bold), ("a b c d e".into(), "b c d".into()));
        assert_eq!(having("***a*** b", |look| look.italic && look.bold), ("a b".into(), "a".into()));
        assert_eq!(having("H~2~O x^2^", |look| look.level == Level::Sub), ("H2O x2".into(), "2".into()));
    }

    #[test]
    fn lone_and_escaped_signs_stay() {
        for text in ["2 * 3 * 4", "~5 km", "a^b", "C:\\temp", "**"] {
            assert_eq!(having(text, |look| look != Look::default()), (text.into(), String::new()));
        }
        assert_eq!(Styled::parse("\\*a\\*\\nb").text, "*a*\nb");
    }
}
