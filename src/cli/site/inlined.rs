//! Images that a generator has written into a text, as `data:` addresses.

use std::ops::Range;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};

const TEXTS: [&str; 8] = ["html", "htm", "js", "mjs", "css", "json", "xml", "svg"];
const OPENING: &str = "data:image/";

pub(super) fn may_hold_images(path: &Path) -> bool {
    super::copies::has_extension(path, &TEXTS)
}

/// Each address, with its image.
pub(super) fn images(text: &[u8]) -> Vec<(Range<usize>, Vec<u8>)> {
    let text = str::from_utf8(text).unwrap_or_default();
    let image = |(start, _): (usize, &str)| {
        let rest = text[start + OPENING.len()..].trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '+');
        let data = rest.strip_prefix(";base64,")?;
        let after = data.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "+/=".contains(c));
        let bytes = BASE64_STANDARD.decode(&data[..data.len() - after.len()]).ok()?;
        Some((start..text.len() - after.len(), bytes))
    };
    text.match_indices(OPENING).filter_map(image).collect()
}

/// With the SVG that `find` gives for an image in its place.
pub(super) fn replaced<'a>(text: &[u8], find: impl Fn(&[u8]) -> Option<&'a [u8]>) -> Vec<u8> {
    let mut result = text.to_vec();
    for (range, image) in images(text).into_iter().rev() {
        if let Some(svg) = find(&image) {
            result.splice(range, format!("{OPENING}svg+xml;base64,{}", BASE64_STANDARD.encode(svg)).into_bytes());
        }
    }
    result
}
