//! Finds the files that are written into a text, as `data:` addresses or bare base64, however they are escaped.

use std::ops::Range;
use std::sync::LazyLock;

use aho_corasick::AhoCorasick;
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

const ANNOUNCED: &str = "base64,";
/// How a PNG, a JPEG, a WebP, a GIF, a PDF and a ZIP begin in base64, as in a notebook or a mail.
const IN_BASE64: [&str; 7] = ["iVBORw0KGg", "/9j/", "\\/9j\\/", "UklGR", "R0lGOD", "JVBERi0", "UEsDBB"];
const IN_PERCENTS: [&str; 3] = ["%89PNG", "%FF%D8%FF", "%ff%d8%ff"];
/// Base64 goes on after a space only if it is wrapped, in lines of at most so many letters.
const LONGEST_LINE: usize = 128;
const LONGEST_ENTITY: usize = 12;

static OPENINGS: LazyLock<AhoCorasick> = LazyLock::new(|| {
    AhoCorasick::new([ANNOUNCED].iter().chain(&IN_BASE64).chain(&IN_PERCENTS)).expect("a few short patterns fit")
});
const LENIENT: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// Each file, with where its letters stand.
pub(crate) fn files(text: &[u8]) -> impl Iterator<Item = (Range<usize>, Vec<u8>)> {
    let mut from = 0;
    std::iter::from_fn(move || {
        let found = OPENINGS.find(aho_corasick::Input::new(text).range(from..))?;
        let start = if text[found.range()] == *ANNOUNCED.as_bytes() { found.end() } else { found.start() };
        let read = if text[found.start()] == b'%' { in_percents } else { in_base64 };
        let (length, bytes) = read(&text[start..]);
        from = found.end().max(start + length);
        Some((start..start + length, bytes))
    })
}

fn in_percents(text: &[u8]) -> (usize, Vec<u8>) {
    let length = text.iter().take_while(|byte| !b"\"<>\r\n".contains(byte)).count();
    (length, percent_encoding::percent_decode(&text[..length]).collect())
}

fn in_base64(text: &[u8]) -> (usize, Vec<u8>) {
    let (mut letters, mut at, mut end, mut line_start, mut is_padded) = (Vec::new(), 0, 0, 0, false);
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
    while let Some((byte, length)) = unescaped(&text[at..]) {
        at += length;
        match byte {
            b'=' => (end, is_padded) = (at, true),
            _ if is_letter(&byte) && !is_padded => {
                // Most letters stand for themselves.
                let plain = &text[at..at + text[at..].iter().take_while(|it| is_letter(it)).count()];
                letters.push(byte);
                letters.extend(plain);
                at += plain.len();
                end = at;
            }
            _ if byte.is_ascii_whitespace() && letters.len() - line_start <= LONGEST_LINE => line_start = letters.len(),
            // A notebook keeps each line in a string of its own.
            b'"' | b',' if line_start == letters.len() && line_start > 0 => {}
            _ => break,
        }
    }
    letters.truncate(letters.len() - usize::from(letters.len() % 4 == 1));
    (end, LENIENT.decode(letters).unwrap_or_default())
}

/// The first character, and the bytes that it takes in HTML, an address, CSS, JavaScript or JSON.
fn unescaped(text: &[u8]) -> Option<(u8, usize)> {
    let hex = |digits: &[u8]| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    match text {
        [b'%', rest @ ..] => Some((hex(rest.get(..2)?)?, 3)),
        [b'&', ..] => {
            let length = text.iter().take(LONGEST_ENTITY).position(|&byte| byte == b';')? + 1;
            Some((htmlize::unescape_bytes_in(&text[..length], htmlize::Context::Attribute)[0], length))
        }
        [b'\\', ..] => {
            // A string within a string doubles them.
            let slashes = text.iter().take_while(|&&byte| byte == b'\\').count();
            let (byte, length) = match &text[slashes..] {
                [b'n' | b'r' | b't' | b'\n' | b'\r', ..] => (b'\n', 1),
                [b'u', rest @ ..] => (hex(rest.get(..4)?)?, 5),
                [b'x', rest @ ..] => (hex(rest.get(..2)?)?, 3),
                [byte @ (b'/' | b'+' | b'='), ..] => (*byte, 1),
                _ => return None,
            };
            Some((byte, slashes + length))
        }
        _ => Some((*text.first()?, 1)),
    }
}
