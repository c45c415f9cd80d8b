//! Breaks a label into lines of balanced length. All lengths are in ems.

use std::ops::Range;

use kurbo::Size;

use super::fonts::Fonts;
use super::line::Line;
use super::markup::Styled;

/// The least distance between baselines.
const LEADING: f64 = 1.16;
/// What an item of a list begins with, before a space.
const BULLETS: [char; 7] = ['-', '*', '•', '◦', '·', '–', '+'];

/// A label in one of its forms.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// Each line, with the distance from the block's top to its baseline.
    pub lines: Vec<(Line, f64)>,
    pub size: Size,
    /// Its font size, as a share of the figure's. The other lengths are in its own ems.
    pub zoom: f64,
    /// Smaller lines at its foot, which `size` takes in. Their zoom is a share of its own.
    pub detail: Option<Box<Block>>,
    /// Whether some of its lines begin with bullets, which must stand under each other.
    pub(super) has_bullets: bool,
}

impl Block {
    pub fn may_bend(&self) -> bool {
        self.detail.is_none() && matches!(&self.lines[..], [(line, _)] if line.letter_starts().is_some())
    }

    pub fn all_lines(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().chain(self.detail.iter().flat_map(|detail| &detail.lines)).map(|(line, _)| line)
    }

    pub fn is_list(&self) -> bool {
        self.detail.as_ref().is_some_and(|detail| detail.has_bullets)
    }

    pub(super) fn add_detail(&mut self, detail: Self) {
        let size = detail.size * detail.zoom;
        self.size = Size::new(self.size.width.max(size.width), self.size.height + size.height);
        self.detail = Some(Box::new(detail));
    }

    /// Whether it has several lines, which run from right to left.
    pub fn starts_at_right(&self) -> bool {
        self.lines[0].0.right_to_left && self.all_lines().nth(1).is_some()
    }

    fn new(lines: Vec<Line>) -> Self {
        let mut block = Self { lines: Vec::new(), size: Size::ZERO, zoom: 1.0, detail: None, has_bullets: false };
        for line in lines {
            // Lines may come a little closer than two labels do: their boxes have room to spare.
            let step = |(last, baseline): &(Line, f64)| baseline + (last.below + line.above - 0.06).max(LEADING);
            let baseline = block.lines.last().map_or(line.above, step);
            block.size = Size::new(block.size.width.max(line.indent + line.width), baseline + line.below);
            block.lines.push((line, baseline));
        }
        block
    }
}

/// Sets one label at any width.
pub(super) struct Wrapper<'a> {
    styled: &'a Styled,
    /// For each line as typed, its words; measured when first needed.
    words: Option<Vec<Vec<Word>>>,
}

struct Word {
    range: Range<usize>,
    width: f64,
    /// With the space after it.
    advance: f64,
}

fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    let start = range.end - text[range.clone()].trim_start_matches(' ').len();
    start..start + text[range].trim_matches(' ').len()
}

impl<'a> Wrapper<'a> {
    pub fn new(styled: &'a Styled) -> Self {
        Self { styled, words: None }
    }

    fn typed_lines(&self) -> impl Iterator<Item = Range<usize>> + 'a {
        let (text, mut start) = (&self.styled.text, 0);
        let lines = text.split('\n').map(move |line| {
            start += line.len() + 1;
            trimmed(text, start - line.len() - 1..start - 1)
        });
        lines.filter(|range| !range.is_empty())
    }

    pub fn as_typed(&self, fonts: &mut Fonts) -> Block {
        Block::new(self.typed_lines().map(|range| Line::shape(fonts, self.styled, range)).collect())
    }

    /// In the fewest lines of at most `width`, as even as they can be. A longer word is not broken.
    pub fn within(&mut self, fonts: &mut Fonts, width: f64) -> Block {
        let styled = self.styled;
        let words =
            self.words.take().unwrap_or_else(|| self.typed_lines().map(|range| words(fonts, styled, range)).collect());
        let ranges = words.iter().flat_map(|words| balanced(words, width)).map(|range| trimmed(&styled.text, range));
        let block = Block::new(ranges.map(|range| broken_line(fonts, styled, range)).collect());
        self.words = Some(words);
        block
    }

    /// The same, but the further lines of an item hang beside its bullet.
    pub fn as_list(&self, fonts: &mut Fonts, width: f64) -> Block {
        let (styled, mut lines, mut has_bullets) = (self.styled, Vec::new(), false);
        for typed in self.typed_lines() {
            let marker = styled.text[typed.clone()].split_once(' ').map(|split| split.0).filter(|it| is_bullet(it));
            let indent =
                marker.map_or(0.0, |it| Line::shape(fonts, styled, typed.start..typed.start + it.len() + 1).width);
            has_bullets |= marker.is_some();
            for (at, range) in balanced(&words(fonts, styled, typed), width - indent).into_iter().enumerate() {
                let mut line = broken_line(fonts, styled, trimmed(&styled.text, range));
                line.indent = if at > 0 { indent } else { 0.0 };
                lines.push(line);
            }
        }
        Block { has_bullets, ..Block::new(lines) }
    }
}

/// A sign, or a number such as `2.` or `2)`.
fn is_bullet(word: &str) -> bool {
    word.strip_prefix(BULLETS) == Some("") || word.strip_suffix(['.', ')']).is_some_and(|it| it.parse::<u8>().is_ok())
}

fn broken_line(fonts: &mut Fonts, styled: &Styled, range: Range<usize>) -> Line {
    let goes_on = styled.text[range.end..].starts_with(|c: char| !c.is_whitespace());
    match styled.hyphenated(range.clone()).filter(|_| goes_on) {
        Some(line) => Line::shape(fonts, &line, 0..line.text.len()),
        None => Line::shape(fonts, styled, range),
    }
}

fn words(fonts: &mut Fonts, styled: &Styled, line: Range<usize>) -> Vec<Word> {
    let ends = unicode_linebreak::linebreaks(&styled.text[line.clone()]).map(|(end, _)| line.start + end);
    let mut start = line.start;
    let word = |end: usize| {
        let range = std::mem::replace(&mut start, end)..end;
        let (advance, bare) = (Line::shape(fonts, styled, range.clone()).width, trimmed(&styled.text, range.clone()));
        let is_whole = bare == range && !styled.text[..end].ends_with('\u{ad}');
        let width = if is_whole { advance } else { broken_line(fonts, styled, bare).width };
        Word { range, width, advance }
    };
    ends.map(word).collect()
}

fn filled(words: &[Word], width: f64) -> Vec<Range<usize>> {
    let (mut lines, mut used): (Vec<Range<usize>>, f64) = (Vec::new(), 0.0);
    for word in words {
        match lines.last_mut() {
            Some(line) if used + word.width <= width => (line.end, used) = (word.range.end, used + word.advance),
            _ => {
                lines.push(word.range.clone());
                used = word.advance;
            }
        }
    }
    lines
}

/// Narrows the measure for as long as that adds no line.
fn balanced(words: &[Word], width: f64) -> Vec<Range<usize>> {
    let whole: f64 = words.iter().map(|word| word.advance.max(word.width)).sum();
    let width = words.iter().map(|word| word.width).fold(if width.is_finite() { width } else { whole }, f64::max);
    let count = filled(words, width).len();
    let (mut too_narrow, mut enough) = (0.0, width);
    for _ in 0..16 {
        let middle = f64::midpoint(too_narrow, enough);
        if filled(words, middle).len() <= count { enough = middle } else { too_narrow = middle }
    }
    filled(words, enough)
}
