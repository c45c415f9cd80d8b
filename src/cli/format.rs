//! What an output's extension asks for.

use std::path::Path;

use crate::diagnostic::Diagnostic;
use crate::export::Format;

const OTHER_PICTURES: [&str; 18] = [
    "jpg", "jpeg", "jfif", "gif", "webp", "avif", "heic", "jxl", "bmp", "tif", "tiff", "ico", "eps", "ps", "ai", "emf",
    "wmf", "psd",
];

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// `None` for SVG, which any name that is no other picture's may hold.
pub(super) fn format_of(output: Option<&Path>, scale: Option<f64>) -> Result<Option<Format>, Diagnostic> {
    match (&output.map(extension).unwrap_or_default()[..], scale) {
        ("png", _) => Ok(Some(Format::Png(scale))),
        (ending, _) if OTHER_PICTURES.contains(&ending) => {
            Err(Diagnostic::error(format!("annotate cannot write a .{ending} file"))
                .hint("the formats are .svg, .svgz, .png and .pdf"))
        }
        (_, Some(_)) => {
            Err(Diagnostic::error("--scale is for a PNG").hint("give -o a name that ends in .png, or drop --scale"))
        }
        ("pdf", None) => Ok(Some(Format::Pdf)),
        _ => Ok(None),
    }
}

/// Whether the name is that of a picture in any format but SVG.
pub(super) fn is_other_than_svg(path: &Path) -> bool {
    !matches!(format_of(Some(path), None), Ok(None))
}
