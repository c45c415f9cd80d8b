//! Shapes one line of a label. All lengths are in ems.

use std::ops::Range;

use kurbo::{Affine, BezPath, Vec2};
use unicode_bidi::ParagraphBidiInfo;
use unicode_script::{Script, UnicodeScript};

use super::fonts::Fonts;
use super::markup::{Level, Look, Styled};

/// A font's ascent and descent leave room for stacked accents. A label's box does without this much.
const SPARE_ABOVE: f64 = 0.11;
const SPARE_BELOW: f64 = 0.04;
const FALSE_ITALIC_SLANT: f64 = 0.2;

#[derive(Clone, Debug)]
pub(crate) struct Line {
    /// In reading order.
    pub runs: Vec<(String, Look)>,
    /// Runs before which the pen moves, and how far: a subscript and a superscript that meet are stacked.
    pub shifts: Vec<(usize, f64)>,
    pub right_to_left: bool,
    /// From its block's start to its own.
    pub indent: f64,
    pub width: f64,
    pub above: f64,
    pub below: f64,
    glyphs: Vec<Glyph>,
}

#[derive(Clone, Copy, Debug)]
struct Glyph {
    face: u16,
    id: u32,
    at: (f32, f32),
    look: Look,
}

/// Characters that are shaped together.
struct Run {
    range: Range<usize>,
    face: usize,
    look: Look,
    script: Script,
}

impl Line {
    pub(super) fn shape(fonts: &mut Fonts, styled: &Styled, range: Range<usize>) -> Self {
        let (text, looks) = (&styled.text[range.clone()], &styled.looks[range]);
        let mut line = Self {
            runs: Vec::new(),
            shifts: Vec::new(),
            right_to_left: styled.right_to_left,
            indent: 0.0,
            width: 0.0,
            above: 0.0,
            below: 0.0,
            glyphs: Vec::new(),
        };
        line.take_height(fonts, 0, Look::default());
        for (at, character) in text.char_indices() {
            match line.runs.last_mut() {
                Some((run, look)) if *look == looks[at] => run.push(character),
                _ => line.runs.push((character.to_string(), looks[at])),
            }
        }
        let mut directed = vec![(0..text.len(), false)];
        if !text.is_empty() && (!text.is_ascii() || styled.right_to_left) {
            let bidi = ParagraphBidiInfo::new(text, Some(unicode_bidi::Level::from(u8::from(styled.right_to_left))));
            let (levels, ranges) = bidi.visual_runs(0..text.len());
            directed = ranges.into_iter().map(|range| (range.clone(), levels[range.start].is_rtl())).collect();
        }
        let may_stack = matches!(directed[..], [(_, false)]);
        // The pen, the level that it is on, and where that began if the next may go over or under it.
        let (mut pen, mut level, mut open): (f64, _, Option<f64>) = (0.0, Level::Base, None);
        for (range, right_to_left) in directed {
            let mut runs = runs(fonts, text, looks, range);
            if right_to_left {
                runs.reverse();
            }
            for Run { range, face, look, .. } in runs {
                if may_stack && std::mem::replace(&mut level, look.level) != level {
                    let stacked = open.take().filter(|_| level != Level::Base);
                    let to = stacked.unwrap_or(line.width);
                    open = (stacked.is_none() && level != Level::Base).then_some(to);
                    let run = looks[..range.start].chunk_by(PartialEq::eq).count();
                    line.shifts.extend((to != pen).then_some((run, to - pen)));
                    pen = to;
                }
                let scale = look.level.scale();
                for glyph in fonts.faces[face].shape(&text[range], right_to_left) {
                    let at = (pen + scale * glyph.offset.0, look.level.drop() + scale * glyph.offset.1);
                    line.glyphs.push(Glyph { face: face as u16, id: glyph.id, at: (at.0 as f32, at.1 as f32), look });
                    pen += scale * glyph.advance;
                }
                line.width = line.width.max(pen);
                line.take_height(fonts, face, look);
            }
        }
        line.width = line.width.max(0.1);
        line
    }

    fn take_height(&mut self, fonts: &Fonts, face: usize, look: Look) {
        let (face, level) = (&fonts.faces[face], look.level);
        self.above = self.above.max(level.scale() * face.ascent - level.drop() - SPARE_ABOVE);
        self.below = self.below.max(level.scale() * face.descent + level.drop() - SPARE_BELOW);
    }

    /// Where each character begins, if each is a glyph that stands by itself. Other text would come apart in a bend.
    pub fn letter_starts(&self) -> Option<Vec<f64>> {
        let [(text, look)] = &self.runs[..] else { return None };
        let stands_apart = |character: char| {
            use Script::{Common, Cyrillic, Greek, Han, Hiragana, Katakana, Latin};
            character.len_utf16() == 1
                && [Common, Latin, Greek, Cyrillic, Han, Hiragana, Katakana].contains(&character.script())
        };
        let is_plain = *look == Look::default() && !self.right_to_left && text.chars().all(stands_apart);
        (is_plain && self.glyphs.len() == text.chars().count())
            .then(|| self.glyphs.iter().map(|it| it.at.0.into()).collect())
    }

    /// What the line's outlines lack, if anything.
    pub(super) fn lost_in_outlines(&self, fonts: &Fonts) -> Option<&'static str> {
        self.glyphs.iter().filter(|glyph| glyph.id != 0).find_map(|glyph| {
            let face = &fonts.faces[usize::from(glyph.face)];
            let lacks_bold = (glyph.look.bold && !face.bold).then_some("its bold, for which the font has no face");
            face.is_picture(glyph.id).then_some("its emoji, which are pictures").or(lacks_bold)
        })
    }

    /// The glyphs' outlines, from the line's left end on its baseline.
    pub fn outline(&self, fonts: &Fonts) -> BezPath {
        let placed = self.glyphs.iter().flat_map(|glyph| {
            let face = &fonts.faces[usize::from(glyph.face)];
            let scale = glyph.look.level.scale() / face.units_per_em;
            let slant = if glyph.look.italic && !face.italic { FALSE_ITALIC_SLANT } else { 0.0 };
            let at = Affine::translate(Vec2::new(glyph.at.0.into(), glyph.at.1.into()));
            at * Affine::scale_non_uniform(scale, -scale) * Affine::skew(slant, 0.0) * face.outline(glyph.id)
        });
        placed.collect()
    }
}

fn runs(fonts: &mut Fonts, text: &str, looks: &[Look], range: Range<usize>) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (at, character) in text[range.clone()].char_indices().map(|(at, character)| (range.start + at, character)) {
        let (look, end) = (looks[at], at + character.len_utf8());
        let face = fonts.face_for(character, look, runs.last().map(|run| run.face));
        let script = match character {
            'a'..='z' | 'A'..='Z' => Script::Latin,
            '\0'..='\u{7f}' => Script::Common,
            _ => character.script(),
        };
        let neutral = |script: Script| matches!(script, Script::Common | Script::Inherited);
        match runs.last_mut() {
            Some(run)
                if run.face == face
                    && run.look == look
                    && (run.script == script || neutral(script) || neutral(run.script)) =>
            {
                run.range.end = end;
                run.script = if neutral(script) { run.script } else { script };
            }
            _ => runs.push(Run { range: at..end, face, look, script }),
        }
    }
    runs
}
