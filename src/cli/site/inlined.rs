//! Images that a generator has written into a text, as `data:` addresses.

use std::ops::Range;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::cli::files::has_extension;
use crate::read::embedded;

const TEXTS: [&str; 11] = ["html", "htm", "xhtml", "js", "mjs", "cjs", "css", "map", "json", "xml", "svg"];
const OPENING: &str = "data:image/";

pub(super) fn may_hold_images(path: &Path) -> bool {
    has_extension(path, &TEXTS)
}

/// Each address, with its image.
pub(super) fn images(text: &[u8]) -> Vec<(Range<usize>, Vec<u8>)> {
    let address = |(letters, image): (Range<usize>, Vec<u8>)| {
        let head = text[..letters.start].strip_suffix(b";base64,")?;
        let format = head.iter().rev().take_while(|&&it| it.is_ascii_alphanumeric() || it == b'+').count();
        Some((head[..head.len() - format].strip_suffix(OPENING.as_bytes())?.len()..letters.end, image))
    };
    embedded::files(text).filter_map(address).collect()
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
