//! Text that can be selected and searched, with each glyph where usvg set it.

use krilla::geom::Point;
use krilla::surface::Surface;
use krilla::text::{Font, GlyphId, KrillaGlyph, Tag};
use usvg::layout::{PositionedGlyph, Span};
use usvg::{FontKey, Paint, Transform};

use super::{Painter, transform};

/// Glyphs of one font on one straight baseline.
struct Run {
    font: Font,
    size: f32,
    /// From the start of its baseline.
    place: Transform,
    glyphs: Vec<KrillaGlyph>,
    text: String,
}

impl Painter<'_> {
    pub(super) fn text(&mut self, text: &usvg::Text, surface: &mut Surface) {
        // A gradient would follow each run about, so such text is drawn as its outlines.
        let is_plain = |span: &Span| {
            let paints = span.fill.iter().map(usvg::Fill::paint).chain(span.stroke.iter().map(usvg::Stroke::paint));
            paints.into_iter().all(|paint| matches!(paint, Paint::Color(_)))
        };
        let spans = || text.layouted().iter().filter(|span| span.visible);
        let runs: Option<Vec<Vec<Run>>> = spans().map(|span| is_plain(span).then(|| self.runs(span))?).collect();
        let Some(runs) = runs else { return self.group(text.flattened(), surface) };
        for (span, runs) in spans().zip(runs) {
            [&span.underline, &span.overline].into_iter().flatten().for_each(|line| self.path(line, surface));
            self.in_order(
                (span.fill.as_ref(), span.stroke.as_ref()),
                span.paint_order,
                text.bounding_box(),
                surface,
                |surface| {
                    // A halo is drawn as outlines, or the text would be found twice.
                    let is_outline = surface.get_stroke().is_some() && span.fill.is_some();
                    for Run { font, size, place, glyphs, text } in &runs {
                        surface.push_transform(&transform(*place));
                        surface.draw_glyphs(Point::from_xy(0.0, 0.0), glyphs, font.clone(), text, *size, is_outline);
                        surface.pop();
                    }
                },
            );
            span.line_through.iter().for_each(|line| self.path(line, surface));
        }
    }

    fn font(&mut self, key: FontKey, span: &Span) -> Option<Font> {
        let variations = span.variations.iter().map(|it| (it.tag, it.value.to_bits())).collect();
        let load = || {
            let (face, axes) = (self.shelf.load(key)?, span.variations.iter().map(|it| (Tag::new(&it.tag), it.value)));
            Font::new_variable(face.data.into(), face.index, &axes.collect::<Vec<_>>())
        };
        self.fonts.entry((key.0, variations)).or_insert_with(load).clone()
    }

    /// `None` if a font cannot be embedded.
    fn runs(&mut self, span: &Span) -> Option<Vec<Run>> {
        let (mut runs, mut last_origin): (Vec<Run>, f32) = (Vec::new(), 0.0);
        for glyph in &span.positioned_glyphs {
            let (font, size) = (self.font(glyph.font, span)?, glyph.font_size());
            let place = glyph.transform().pre_scale(font.units_per_em() / size, font.units_per_em() / size);
            let along = |run: &Run| {
                let own = run.place.invert()?.pre_concat(place);
                let is_level =
                    [own.sx - 1.0, own.sy - 1.0, own.kx, own.ky, own.ty / size].iter().all(|off| off.abs() < 1e-3);
                (is_level && run.font == font && run.size == size).then_some(own.tx / size)
            };
            match runs.last_mut().and_then(|run| Some((along(run)?, run))) {
                Some((origin, run)) => run.push(glyph, origin - std::mem::replace(&mut last_origin, origin)),
                None => {
                    let mut run = Run { font, size, place, glyphs: Vec::new(), text: String::new() };
                    run.push(glyph, 0.0);
                    runs.push(run);
                    last_origin = 0.0;
                }
            }
        }
        Some(runs)
    }
}

impl Run {
    /// `step` is from the glyph before it, in ems.
    fn push(&mut self, glyph: &PositionedGlyph, step: f32) {
        let (start, before) = (self.text.len(), self.glyphs.last_mut());
        self.text += &glyph.text;
        // The further glyphs of a cluster have no text of their own.
        let shared = before.as_ref().filter(|_| glyph.text.is_empty()).map(|before| before.text_range.clone());
        before.into_iter().for_each(|before| before.x_advance = step);
        let range = shared.unwrap_or(start..self.text.len());
        self.glyphs.push(KrillaGlyph::new(GlyphId::new(glyph.id.0), 0.0, 0.0, 0.0, 0.0, range, None));
    }
}
