//! usvg takes the lines of `text-decoration` from the font. Chromium has measures of its own, which are written into a copy.

use skrifa::raw::TableProvider;
use skrifa::{FontRef, Tag};
use usvg::FontData;

/// `None` for a font that lacks the tables.
pub(super) fn with_browsers_lines(face: &FontData) -> Option<FontData> {
    let font = FontRef::from_index(face.as_bytes(), face.index).ok()?;
    let (tenth, ascent) = ((font.head().ok()?.units_per_em() / 10) as i16, font.hhea().ok()?.ascender().to_i16());
    // The middle of an underline, the thickness of each line, and the middle of a line through.
    let fields = [(b"post", 8, -tenth), (b"post", 10, tenth), (b"OS/2", 28, ascent / 3)];
    let mut bytes = face.as_bytes().to_vec();
    for (table, offset, value) in fields {
        let record = font.table_directory().table_records().iter().find(|it| it.tag() == Tag::new(table))?;
        let at = record.offset() as usize + offset;
        bytes.get_mut(at..at + 2)?.copy_from_slice(&value.to_be_bytes());
    }
    Some(FontData::new(bytes, face.index))
}
