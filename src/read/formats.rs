//! Names the formats of pictures that are not read.

use crate::diagnostic::Diagnostic;

const AS_IMAGE: &str = "save it as PNG, JPEG or WebP";
const AS_DRAWING: &str = "export the drawing as SVG; `pdftocairo -svg` does that for a PDF";

/// An error, if the file begins as one of those does.
pub(super) fn refusal(name: &str, bytes: &[u8]) -> Option<Diagnostic> {
    let (format, hint) = match bytes {
        [b'G', b'I', b'F', b'8', ..] => ("a GIF", AS_IMAGE),
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => ("a TIFF", AS_IMAGE),
        [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..] => ("a BMP", AS_IMAGE),
        [b'8', b'B', b'P', b'S', ..] => ("a Photoshop", AS_IMAGE),
        [0xff, 0x0a, ..] | [_, _, _, _, b'J', b'X', b'L', b' ', ..] => ("a JPEG XL", AS_IMAGE),
        [_, _, _, _, b'j', b'P', b' ', b' ', ..] => ("a JPEG 2000", AS_IMAGE),
        [0, 0, 1, 0, ..] => ("an icon", AS_IMAGE),
        [b'%', b'P', b'D', b'F', ..] => ("a PDF", AS_DRAWING),
        [b'%', b'!', b'P', b'S', ..] | [0xc5, 0xd0, 0xd3, 0xc6, ..] => ("a PostScript", AS_DRAWING),
        [_, _, _, length, b'f', b't', b'y', b'p', ..] => {
            let has_brand =
                |sign: &[u8]| bytes[..bytes.len().min((*length).into())].chunks(4).any(|it| it.starts_with(sign));
            match (has_brand(b"avi"), has_brand(b"hei") || has_brand(b"mif1")) {
                (true, _) => ("an AVIF", AS_IMAGE),
                (false, true) => ("a HEIC", AS_IMAGE),
                (false, false) => return None,
            }
        }
        _ => return None,
    };
    Some(Diagnostic::error(format!("{name} is {format} file, which annotate does not read")).hint(hint))
}
