//! Cuts a face down to the characters that were used, as WOFF2, so that a browser draws what was measured.

use std::collections::BTreeMap;

use kurbo::{BezPath, CubicBez, PathEl, Point};
use skera::{Plan, SubsetFlags};
use write_fonts::FontBuilder;
use write_fonts::read::collections::IntSet;
use write_fonts::read::tables::kern::SubtableKind;
use write_fonts::read::{FontRef, TableProvider};
use write_fonts::tables::glyf::{GlyfLocaBuilder, Glyph, SimpleGlyph};
use write_fonts::types::{NameId, Tag};

use super::face::Face;

/// Bits of `fsType`. A restricted licence gives way to one that permits previews or editing; the bits against
/// subsets and outlines hold whatever else is set.
const RESTRICTED: u16 = 0x0002;
const PERMITTED: u16 = 0x000c;
const WHOLE_OR_BITMAPS_ONLY: u16 = 0x0300;
/// Higher settings take ten times as long, for a few percent.
const BROTLI_QUALITY: u8 = 5;

/// The subset, or why there is none.
pub(super) fn woff2(face: &Face) -> Result<Vec<u8>, &'static str> {
    const BROKEN: &str = "it could not be subset";
    let font = FontRef::from_index(face.bytes(), face.index).map_err(|_| BROKEN)?;
    let terms = font.os2().map_or(0, |os2| os2.fs_type());
    if terms & WHOLE_OR_BITMAPS_ONLY != 0 || terms & (RESTRICTED | PERMITTED) == RESTRICTED {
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
    if let Some(table) = kerning(&font, &plan) {
        let others = FontRef::new(&subset).map_err(|_| BROKEN)?;
        subset = FontBuilder::new().add_raw(Tag::new(b"kern"), table).copy_missing_tables(others).build();
    }
    ttf2woff2::encode(&subset, BROTLI_QUALITY.into()).map_err(|_| BROKEN)
}

/// The subsetter leaves out the `kern` table, where older fonts have their kerning. This is its pairs of kept glyphs.
fn kerning(font: &FontRef, plan: &Plan) -> Option<Vec<u8>> {
    /// As many as a subtable's length can count.
    const MOST_PAIRS: usize = 10_920;
    let table = font.kern().ok()?;
    let level =
        table.subtables().flatten().filter(|it| it.is_horizontal() && !it.is_cross_stream() && !it.is_variable());
    let kept: BTreeMap<u32, u16> =
        plan.old_to_new_glyph_mapping().map(|(old, new)| (old.to_u32(), new.to_u32() as u16)).collect();
    let mut pairs: BTreeMap<(u16, u16), i16> = BTreeMap::new();
    for kind in level.filter_map(|subtable| subtable.kind().ok()) {
        let SubtableKind::Format0(subtable) = kind else { continue };
        for pair in subtable.pairs() {
            if let Some((&left, &right)) = kept.get(&pair.left().to_u32()).zip(kept.get(&pair.right().to_u32())) {
                let value = pairs.entry((left, right)).or_default();
                *value = value.saturating_add(pair.value());
            }
        }
    }
    let count = pairs.len().min(MOST_PAIRS) as u16;
    let power = count.checked_ilog2()? as u16;
    // One horizontal subtable of format 0, with the figures for a binary search.
    let header = [0, 1, 0, 14 + 6 * count, 1, count, 6 << power, power, 6 * count - (6 << power)];
    let records = pairs.into_iter().take(MOST_PAIRS).flat_map(|((left, right), value)| [left, right, value as u16]);
    Some(header.into_iter().chain(records).flat_map(u16::to_be_bytes).collect())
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
    // A variable font's outlines are now those of one weight, so its advances must be too.
    let metrics = kept.iter().flat_map(|(old, _)| {
        let bearing = kurbo::Shape::bounding_box(&face.outline(old.to_u32())).x0.round() as i16;
        [face.advance(old.to_u32()).unwrap_or(0.0).round() as u16, bearing as u16]
    });
    let hmtx: Vec<u8> = metrics.flat_map(u16::to_be_bytes).collect();
    let hhea = subset.table_data(Tag::new(b"hhea"))?;
    const METRICS_COUNT_AT: usize = 34;
    let hhea = [hhea.as_bytes().get(..METRICS_COUNT_AT)?, &(kept.len() as u16).to_be_bytes()].concat();
    let mut builder = FontBuilder::new();
    builder.add_raw(Tag::new(b"hmtx"), hmtx).add_raw(Tag::new(b"hhea"), hhea);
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
