//! One font face: its metrics, its shaping and its outlines.

use std::collections::BTreeSet;
use std::sync::Arc;

use harfrust::{Buffer, Direction, Script, ShapeOptions, ShapePlan, ShaperFont};
use kurbo::BezPath;
use skrifa::instance::{Location, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::string::StringId;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};

/// Whether each face of a family is bold, and whether italic.
pub(super) const STYLES: [(bool, bool); 4] = [(false, false), (true, false), (false, true), (true, true)];

pub(super) type FontBytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

pub(crate) struct Face {
    pub(super) bytes: FontBytes,
    pub(super) index: u32,
    font: harfrust::Font,
    /// Where a variable font has this face's weight.
    location: Location,
    plans: Vec<(Option<Script>, Direction, ShapePlan)>,
    pub family: String,
    /// Its family's place in the order of fallback.
    pub rank: usize,
    pub bold: bool,
    pub italic: bool,
    pub(super) units_per_em: f64,
    pub(super) ascent: f64,
    pub(super) descent: f64,
    /// The characters that were set in it.
    pub(super) used: BTreeSet<char>,
}

/// A glyph, with its offset and advance in ems.
pub(super) struct Shaped {
    pub id: u32,
    pub offset: (f64, f64),
    pub advance: f64,
}

impl Face {
    /// `None` if the bytes are no TrueType or OpenType font.
    pub(super) fn new(bytes: FontBytes, index: u32, rank: usize, (bold, italic): (bool, bool)) -> Option<Self> {
        let tables = FontRef::from_index((*bytes).as_ref(), index).ok()?;
        let weight = [("wght", if bold { 700.0_f32 } else { 400.0 })];
        let location = tables.axes().location(weight);
        let metrics = tables.metrics(Size::unscaled(), &location);
        let units_per_em = f64::from(metrics.units_per_em);
        let name = |id| tables.localized_strings(id).english_or_first().map(|name| name.to_string());
        let family =
            name(StringId::TYPOGRAPHIC_FAMILY_NAME).or_else(|| name(StringId::FAMILY_NAME)).unwrap_or_default();
        let (ascent, descent) = (f64::from(metrics.ascent) / units_per_em, -f64::from(metrics.descent) / units_per_em);
        let font =
            harfrust::Font::new(bytes.clone(), index).filter(|_| units_per_em > 0.0 && tables.charmap().has_map())?;
        let is_variable = !tables.axes().is_empty();
        let font = if is_variable { font.instance_builder().variations(weight).build() } else { font };
        let family = if is_variable { without_weight(&family).to_owned() } else { family };
        let (ascent, descent) = (ascent.clamp(0.5, 3.0), descent.clamp(0.1, 3.0));
        Some(Self {
            bytes,
            index,
            font,
            location,
            plans: Vec::new(),
            family,
            rank,
            bold,
            italic,
            units_per_em,
            ascent,
            descent,
            used: BTreeSet::new(),
        })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }

    pub(super) fn tables(&self) -> Option<FontRef<'_>> {
        FontRef::from_index(self.bytes(), self.index).ok()
    }

    /// The same variable font at the weight of bold, if it goes that far.
    pub(super) fn emboldened(&self) -> Option<Self> {
        self.tables()?.axes().get_by_tag(Tag::new(b"wght")).filter(|axis| axis.max_value() >= 600.0 && !self.bold)?;
        Self::new(self.bytes.clone(), self.index, self.rank, (true, self.italic))
    }

    /// In font units.
    pub(super) fn advance(&self, id: u32) -> Option<f32> {
        self.tables()?.glyph_metrics(Size::unscaled(), &self.location).advance_width(GlyphId::new(id))
    }

    /// Whether the glyph is a picture, as an emoji is, which no outline stands for.
    pub(super) fn is_picture(&self, id: u32) -> bool {
        self.tables().is_some_and(|tables| {
            let id = GlyphId::new(id);
            tables.color_glyphs().get(id).is_some()
                || tables.outline_glyphs().get(id).is_none()
                || tables.bitmap_strikes().glyph_for_size(Size::unscaled(), id).is_some()
                    && self.outline(id.to_u32()).is_empty()
        })
    }

    pub(super) fn has(&self, character: char) -> bool {
        self.used.contains(&character)
            || self.tables().and_then(|tables| tables.charmap().map(character)).is_some_and(|glyph| glyph.to_u32() != 0)
    }

    /// The glyphs of a run of one script and direction, from left to right.
    pub(super) fn shape(&mut self, text: &str, right_to_left: bool) -> Vec<Shaped> {
        let direction = if right_to_left { Direction::RightToLeft } else { Direction::LeftToRight };
        let mut buffer = Buffer::new();
        buffer.push_str(text);
        buffer.set_direction(direction);
        buffer.guess_segment_properties();
        let script = buffer.script();
        let known = self.plans.iter().position(|plan| (plan.0, plan.1) == (script, direction)).unwrap_or_else(|| {
            self.plans.push((script, direction, ShapePlan::new(&self.font, direction, script, None, &[])));
            self.plans.len() - 1
        });
        let options = ShapeOptions::new().plan(Some(&self.plans[known].2));
        let ems = |units: i32| f64::from(units) / self.units_per_em;
        if harfrust::shape(&ShaperFont::new(&self.font), &mut buffer, options).is_err() {
            return text.chars().map(|_| Shaped { id: 0, offset: (0.0, 0.0), advance: 1.0 }).collect();
        }
        let glyphs = buffer.glyph_infos().iter().zip(buffer.glyph_positions());
        // The reader's machine may have the missing glyph, and few are wider than an em.
        let advance = |id: u32, advance: i32| if id == 0 { 1.0 } else { ems(advance) };
        glyphs
            .map(|(info, at)| Shaped {
                id: info.glyph_id,
                offset: (ems(at.x_offset), -ems(at.y_offset)),
                advance: advance(info.glyph_id, at.x_advance),
            })
            .collect()
    }

    /// A glyph's outline in font units, with y up.
    pub(super) fn outline(&self, id: u32) -> BezPath {
        let mut pen = Pen(BezPath::new());
        let glyph = self.tables().and_then(|tables| tables.outline_glyphs().get(GlyphId::new(id)));
        let drawn =
            glyph.and_then(|glyph| glyph.draw(DrawSettings::unhinted(Size::unscaled(), &self.location), &mut pen).ok());
        drawn.map_or_else(BezPath::new, |_| pen.0)
    }
}

/// A variable font is often named for its default instance, as in `Montserrat Thin`.
pub(super) fn without_weight(family: &str) -> &str {
    const WEIGHTS: [&str; 9] =
        [" Thin", " Hairline", " ExtraLight", " Light", " Medium", " SemiBold", " Bold", " ExtraBold", " Black"];
    WEIGHTS.iter().find_map(|weight| family.strip_suffix(weight)).unwrap_or(family)
}

struct Pen(BezPath);

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to((x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to((x, y));
    }

    fn quad_to(&mut self, ax: f32, ay: f32, x: f32, y: f32) {
        self.0.quad_to((ax, ay), (x, y));
    }

    fn curve_to(&mut self, ax: f32, ay: f32, bx: f32, by: f32, x: f32, y: f32) {
        self.0.curve_to((ax, ay), (bx, by), (x, y));
    }

    fn close(&mut self) {
        self.0.close_path();
    }
}
