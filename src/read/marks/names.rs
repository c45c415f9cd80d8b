//! The names that authors give objects in their editors, in each editor's spelling.

use unicode_normalization::UnicodeNormalization;

use crate::read::xml::document::Document;

/// Attributes that hold an object's name as it was typed.
pub(crate) const TRUE_NAMES: [&str; 3] = ["inkscape:label", "serif:id", "data-name"];
/// What editors call objects that nobody has named, less their numbers.
const STOCK_NAMES: &str = "a artboard axes bitmap cell circle clip clust combinedshape defs edge ellipse figure fill g \
    graph group image layer line lined mask matplotlibaxis node oval page patch path polygon polyline rect rectangle shape \
    svg svgid switch text tspan union use vector xmlid xtick ytick";

/// Reads names from one figure, in the dialect of the program that saved it.
pub(crate) struct Names<'a> {
    document: &'a Document<'a>,
    /// What that program writes in an id for a space, if it is known.
    space: Option<char>,
}

impl<'a> Names<'a> {
    pub fn new(document: &'a Document<'a>) -> Self {
        let made_by = |program: &str| document.comments.iter().any(|comment| comment.contains(program));
        let space = if made_by("Illustrator") { Some('_') } else { made_by("Sketch").then_some('-') };
        Self { document, space }
    }

    /// The name as it was typed, if the editor kept that.
    pub fn typed(&self, index: usize) -> Option<String> {
        let element = &self.document.elements[index];
        TRUE_NAMES.iter().filter_map(|name| element.get(name)).map(tidy).find(|name| !name.is_empty())
    }

    pub fn name(&self, index: usize) -> Option<String> {
        self.typed(index).or_else(|| self.decoded_id(index))
    }

    pub fn title(&self, index: usize) -> Option<String> {
        let title = self.document.children(index).find(|&child| self.document.elements[child].is("title"))?;
        Some(tidy(&self.document.text_of(title))).filter(|title| !title.is_empty())
    }

    /// The first text that the element shows or holds.
    pub fn own_text(&self, index: usize) -> Option<String> {
        let texts = (index..self.document.elements[index].after)
            .filter(|&inner| ["text", "foreignObject"].contains(&self.document.elements[inner].name));
        texts.map(|inner| tidy(&self.document.text_of(inner))).find(|text| !text.is_empty())
    }

    pub fn decoded_id(&self, index: usize) -> Option<String> {
        let id = self.without_copy_number(self.document.elements[index].get("id")?);
        // Figma writes each byte of a UTF-8 name as one character.
        let bytes: Option<Vec<u8>> = id.chars().map(|c| u8::try_from(c).ok()).collect();
        let id = bytes.and_then(|bytes| String::from_utf8(bytes).ok()).unwrap_or_else(|| id.to_owned());
        if id.contains(' ') {
            return Some(tidy(&id));
        }
        let pieces = unescape(&id);
        let after_colon = pieces.iter().skip_while(|piece| piece.0 != ':').nth(1).filter(|piece| !piece.1);
        let spells_spaces = pieces.contains(&(' ', true));
        let escapes = pieces.iter().any(|piece| piece.1);
        let space = after_colon
            .map(|piece| piece.0)
            .filter(|c| matches!(c, '_' | '-'))
            .or(self.space)
            .or(escapes.then_some('_'));
        let spaced =
            pieces.iter().map(|&(c, escaped)| if !escaped && !spells_spaces && Some(c) == space { ' ' } else { c });
        Some(tidy(&spaced.collect::<String>())).filter(|name| !name.is_empty())
    }

    /// Illustrator numbers a repeated name `_1_` or with a long number, and Figma `_2`.
    fn without_copy_number<'i>(&self, id: &'i str) -> &'i str {
        let closed = id.strip_suffix('_');
        let Some((base, number)) = closed.unwrap_or(id).rsplit_once('_') else { return id };
        let is_number = !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit());
        let follows_escape =
            base.rsplit_once("_x").is_some_and(|(_, code)| code.len() <= 4 && u32::from_str_radix(code, 16).is_ok());
        let is_copy = if closed.is_some() {
            !follows_escape
        } else {
            self.space.is_none() && self.document.by_id(base).is_some()
        };
        if is_number && is_copy { base } else { id }
    }
}

/// The characters of an id, each with whether it was written as `_xHH_`.
fn unescape(id: &str) -> Vec<(char, bool)> {
    let (mut pieces, mut rest) = (Vec::new(), id);
    while let Some(first) = rest.chars().next() {
        let code = rest
            .strip_prefix("_x")
            .and_then(|after| after.split_once('_'))
            .filter(|(hex, _)| (2..=6).contains(&hex.len()));
        match code.and_then(|(hex, after)| Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, after))) {
            Some((escaped, after)) => {
                pieces.push((escaped, true));
                rest = after;
            }
            None => {
                pieces.push((first, false));
                rest = &rest[first.len_utf8()..];
            }
        }
    }
    pieces
}

/// Each line trimmed and its spaces single, with no empty lines. Accents, which macOS may store apart
/// from their letters, are composed.
pub(crate) fn tidy(text: &str) -> String {
    let lines = text.split(['\n', '\r']).map(|line| line.trim().split_ascii_whitespace().collect::<Vec<_>>().join(" "));
    let text = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
    if text.is_ascii() { text } else { text.nfc().collect() }
}

/// A name with the differences that editors and typing make taken out.
pub(crate) fn loosely(name: &str) -> String {
    tidy(name)
        .to_lowercase()
        .split(|c: char| c.is_whitespace() || c == '_' || c == '-')
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// Whether an editor, not an author, made this name up.
pub(crate) fn is_stock(name: &str) -> bool {
    let letters: String = name.to_lowercase().replace("copy", "").chars().filter(|c| c.is_alphabetic()).collect();
    STOCK_NAMES.split_whitespace().any(|stock| stock == letters)
}
