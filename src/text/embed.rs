//! Cuts a face down to the characters that were used, as WOFF2, so that a browser draws what was measured.

use kurbo::{BezPath, CubicBez, PathEl, Point};
use skera::{Plan, SubsetFlags};
use write_fonts::FontBuilder;
use write_fonts::read::collections::IntSet;
use write_fonts::read::{FontRef, TableProvider};
use write_fonts::tables::glyf::{GlyfLocaBuilder, Glyph, SimpleGlyph};
use write_fonts::types::{NameId, Tag};

use super::face::Face;

/// Bits of `fsType` by which a font's licence forbids embedding, or embedding a part of it.
const NOT_TO_EMBED: u16 = 0x0002 | 0x0100 | 0x0200;
/// Higher settings take ten times as long, for a few percent.
const BROTLI_QUALITY: u8 = 5;

/// The subset, or why there is none.
pub(super) fn woff2(face: &Face) -> Result<Vec<u8>, &'static str> {
    const BROKEN: &str = "it could not be subset";
    let font = FontRef::from_index(face.bytes(), face.index).map_err(|_| BROKEN)?;
    if font.os2().is_ok_and(|os2| os2.fs_type() & NOT_TO_EMBED != 0 && os2.fs_type() & 0x000c == 0) {
        return Err("its licence forbids that");
    }
    let has = |tag: &[u8; 4]| font.table_data(Tag::new(tag)).is_some();
    if !has(b"glyf") && !has(b"CFF ") && !has(b"CFF2") {
        return Err("it has no outlines");
    }
    let mut dropped = vec![
        b"DSIG", b"JSTF", b"morx", b"mort", b"kerx", b"SVG ", b"EBDT", b"EBLC", b"MATH", b"FFTM", b"BASE", b"vhea",
        b"vmtx", b"VORG",
    ];
    if !has(b"glyf") {
        dropped.extend([b"CFF ", b"CFF2", b"fvar", b"avar", b"HVAR", b"VVAR", b"MVAR", b"STAT"]);
    }
    // The copyright, the names and the licence stay with the font.
    let names: IntSet<NameId> = [0, 1, 2, 3, 4, 5, 6, 14].map(NameId::new).into_iter().collect();
    let plan = Plan::new(
        &IntSet::empty(),
        &face.used.iter().map(|&character| u32::from(character)).collect(),
        &font,
        SubsetFlags::SUBSET_FLAGS_NO_HINTING,
        &dropped.into_iter().map(Tag::new).collect(),
        &IntSet::all(),
        &skera::DEFAULT_LAYOUT_FEATURES.iter().copied().collect(),
        &names,
        &[0x0409].into_iter().collect(),
    );
    let mut subset = skera::subset_font(&font, &plan).map_err(|_| BROKEN)?;
    if !has(b"glyf") {
        subset = with_quadratic_outlines(face, &subset, &plan).ok_or(BROKEN)?;
    }
    ttf2woff2::encode(&subset, BROTLI_QUALITY.into()).map_err(|_| BROKEN)
}

/// The subsetter leaves out PostScript outlines, which most CJK fonts have. This puts them back as TrueType ones.
fn with_quadratic_outlines(face: &Face, subset: &[u8], plan: &Plan) -> Option<Vec<u8>> {
    let subset = FontRef::new(subset).ok()?;
    let mut kept: Vec<_> = plan.old_to_new_glyph_mapping().collect();
    kept.sort_by_key(|&(_, new)| new);
    let mut glyphs = GlyfLocaBuilder::new();
    for (old, _) in &kept {
        let outline = quadratic(&face.outline(old.to_u32()));
        let glyph =
            if outline.is_empty() { Glyph::Empty } else { Glyph::Simple(SimpleGlyph::from_bezpath(&outline).ok()?) };
        glyphs.add_glyph(&glyph).ok()?;
    }
    let (glyf, loca, format) = glyphs.build();
    const LOCA_FORMAT_AT: usize = 51;
    let mut head = subset.table_data(Tag::new(b"head"))?.as_bytes().to_vec();
    *head.get_mut(LOCA_FORMAT_AT)? = format as u8;
    // Version 1.0: the count of glyphs, generous counts of points and contours, one zone, and no hinting.
    let maxp = [1, 0, u16::try_from(kept.len()).ok()?, 8192, 1024, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0]
        .map(u16::to_be_bytes)
        .concat();
    let mut builder = FontBuilder::new();
    builder.add_table(&glyf).ok()?.add_table(&loca).ok()?;
    Some(builder.add_raw(Tag::new(b"head"), head).add_raw(Tag::new(b"maxp"), maxp).copy_missing_tables(subset).build())
}

fn quadratic(path: &BezPath) -> BezPath {
    let (mut converted, mut last) = (BezPath::new(), Point::ZERO);
    for element in path.iter() {
        match element {
            PathEl::CurveTo(a, b, to) => {
                CubicBez::new(last, a, b, to).to_quads(0.5).for_each(|(_, _, quad)| converted.quad_to(quad.p1, quad.p2))
            }
            other => converted.push(other),
        }
        last = element.end_point().unwrap_or(last);
    }
    converted
}
