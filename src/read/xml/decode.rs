//! Turns a file's bytes into text, and remembers how to turn them back.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::{Diagnostic, Log, Source, quoted};
use crate::host::Input;
use crate::limits;

/// How a figure's text is stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Storage {
    encoding: &'static Encoding,
    has_bom: bool,
}

impl Storage {
    #[cfg(feature = "cli")]
    pub const PLAIN: Self = Self { encoding: UTF_8, has_bom: false };

    /// Whether characters beyond ASCII can be written as themselves.
    pub fn is_unicode(self) -> bool {
        self.encoding.output_encoding() == UTF_8
    }

    /// The first character of the text that it has no bytes for.
    #[cfg(feature = "cli")]
    pub fn lacks(self, text: &str) -> Option<char> {
        text.chars().find(|c| !c.is_ascii() && self.encoding.encode(&c.to_string()).2)
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        let bom = if self.has_bom { "\u{feff}" } else { "" };
        let units = || bom.encode_utf16().chain(text.encode_utf16());
        if self.encoding == UTF_16LE {
            units().flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            units().flat_map(u16::to_be_bytes).collect()
        } else {
            [bom.as_bytes(), &self.encoding.encode(text).0].concat()
        }
    }
}

pub(crate) fn too_large(name: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} is larger than the limit of {} MiB", limits::BYTES >> 20))
        .hint("link large images instead of embedding them, or split the figure")
}

pub(crate) fn decode_figure(input: &Input) -> Result<(Source, Storage), Diagnostic> {
    if let Some(refusal) = crate::read::formats::refusal(&input.name, &input.bytes) {
        return Err(refusal);
    }
    let mut inflated = Vec::new();
    let mut bytes = &input.bytes[..];
    if bytes.starts_with(&[0x1f, 0x8b]) {
        flate2::read::MultiGzDecoder::new(bytes).take(limits::BYTES as u64 + 1).read_to_end(&mut inflated).map_err(
            |error| {
                Diagnostic::error(format!("{} is compressed, but cannot be inflated: {error}", input.name))
                    .hint("save it again as SVG or SVGZ")
            },
        )?;
        bytes = &inflated;
    }
    if bytes.len() > limits::BYTES {
        return Err(too_large(&input.name));
    }
    let (encoding, bom) = match marked_encoding(bytes) {
        Some(marked) => marked,
        None => (declared_encoding(&input.name, bytes)?, 0),
    };
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[bom..]);
    let source = Source::new(&input.name, text.into_owned());
    if malformed && !source.text.trim_start().starts_with('<') {
        return Err(Diagnostic::error(format!("{} is not an SVG file", input.name)).hint("export the drawing as SVG"));
    } else if malformed {
        let at = source.text.find('\u{fffd}').unwrap_or(0);
        let diagnostic = Diagnostic::error(format!("this byte is not valid {}", encoding.name()))
            .hint("save the file as UTF-8, or name its encoding: <?xml version=\"1.0\" encoding=\"windows-1252\"?>");
        return Err(source.span(at..at + 3).locate(diagnostic));
    }
    Ok((source, Storage { encoding, has_bom: bom > 0 }))
}

/// The encoding that a byte-order mark or the zero bytes of UTF-16 show, and the mark's length.
fn marked_encoding(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [1..=127, 0, 1..=127, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, 0, 1..=127, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

fn declared_encoding(name: &str, bytes: &[u8]) -> Result<&'static Encoding, Diagnostic> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split("?>").next());
    let Some(label) = declaration.and_then(|text| text.split_once("encoding")?.1.split(['"', '\'']).nth(1)) else {
        return Ok(UTF_8);
    };
    // Bytes that could be read this far are not UTF-16, whatever they say.
    Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding).ok_or_else(|| {
        Diagnostic::error(format!("{name} declares the encoding {}, which is not known", quoted(label)))
            .hint("save the file as UTF-8")
    })
}

/// Decodes a labels file or `annotate.toml`, which do not declare their encoding.
pub(crate) fn decode_plain(input: &Input, log: &mut Log) -> Option<Source> {
    decode_stored(input, log).map(|decoded| decoded.0)
}

/// The same, with how to write it back.
pub(crate) fn decode_stored(input: &Input, log: &mut Log) -> Option<(Source, Storage)> {
    if input.bytes.len() > limits::BYTES {
        log.add(too_large(&input.name));
        return None;
    }
    let (encoding, bom) = marked_encoding(&input.bytes).unwrap_or((UTF_8, 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&input.bytes[bom..]);
    let save = "in a spreadsheet, save it as \"CSV UTF-8\"; in an editor, as UTF-8";
    if text.contains('\0') || malformed && encoding != UTF_8 {
        log.add(Diagnostic::error(format!("{} is not a text file", input.name)).hint(save));
        return None;
    }
    if !malformed {
        return Some((Source::new(&input.name, text.into_owned()), Storage { encoding, has_bom: bom > 0 }));
    }
    // Words of other scripts are long runs of bytes beyond ASCII; Western ones have an accent here and there.
    let foreign = input.bytes.windows(4).any(|run| !run.iter().any(u8::is_ascii));
    if text.contains(|c: char| !c.is_ascii() && c != '\u{fffd}') && !foreign {
        let source = Source::new(&input.name, text.into_owned());
        let at = source.text.find('\u{fffd}').unwrap_or(0);
        let diagnostic = Diagnostic::error("this byte is not valid UTF-8, though other letters in the file are");
        log.at(&source.span(at..at + 3), diagnostic.hint("type the character again, and save the file as UTF-8"));
        return None;
    }
    // Excel's plain CSV is in the system's code page, and nothing in the file says which.
    let source = Source::new(&input.name, WINDOWS_1252.decode_without_bom_handling(&input.bytes[bom..]).0.into_owned());
    let first = source.text.find(|c: char| !c.is_ascii()).unwrap_or(0);

    let diagnostic = if foreign {
        Diagnostic::error("this file is neither UTF-8 nor Western European text, and its code page cannot be told")
    } else {
        Diagnostic::warning("this file is not UTF-8, and was read as Windows-1252; check the accented letters")
    };
    log.at(&source.span(first..first + 2), diagnostic.hint(save));
    (!foreign).then_some((source, Storage { encoding: WINDOWS_1252, has_bom: bom > 0 }))
}
