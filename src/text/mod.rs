//! Sets the labels' text: fonts, shaping and line breaks. Lengths are in ems.

mod embed;
mod face;
mod fallback;
mod fonts;
pub(crate) mod installed;
mod line;
mod markup;
mod wrap;

pub(crate) use face::Face;
pub(crate) use fonts::Fonts;
pub(crate) use line::Line;
pub(crate) use markup::{Level, Look};
pub(crate) use wrap::Block;
#[cfg(feature = "cli")]
pub(crate) use {fonts::Embedded, installed::Located};

use crate::diagnostic::{Diagnostic, Log, quoted};
use crate::host::Host;
use crate::layout::Forms;
use crate::read::{AnchorKind, AnchorMark, sharing};
use crate::settings::{Settings, Style, Wrap};
use markup::Styled;
use wrap::Wrapper;

const AVERAGE_CHARACTER: f64 = 0.55;
/// A label is tried at up to this many narrower widths.
const NARROWER_FORMS: usize = 2;
/// The name of an area is also tried at these shares of its size.
const SHRUNK: [f64; 2] = [0.9, 0.8];

/// The widths past which `--wrap auto` breaks a label.
#[derive(Clone, Copy)]
pub(crate) struct Measures {
    pub beside: f64,
    pub column: f64,
    pub row: f64,
}

/// One label in the forms that the layout may choose from.
pub(crate) struct Label {
    /// Without its markup.
    pub text: String,
    pub blocks: Vec<Block>,
    pub forms: Forms,
    /// With `--style badge` the blocks hold a number, and this the text.
    pub legend: Option<Block>,
    /// The number of its badge.
    pub number: usize,
}

pub(crate) struct Typeset<'a> {
    pub fonts: Fonts<'a>,
    pub labels: Vec<Label>,
    pub headings: Vec<Heading>,
}

pub(crate) struct Heading {
    /// Without its markup.
    pub text: String,
    pub block: Block,
    pub members: Vec<usize>,
}

/// `is_part` tells the anchors that may carry their label in their middle.
pub(crate) fn set<'a>(
    anchors: &[AnchorMark],
    is_part: impl Fn(usize) -> bool,
    (measures, em): (Measures, f64),
    settings: &Settings,
    host: &'a dyn Host,
    log: &mut Log,
) -> Result<Typeset<'a>, Diagnostic> {
    let texts = anchors.iter().flat_map(|anchor| [Some(&anchor.text), anchor.heading.as_ref()]).flatten();
    let mut fonts = Fonts::new(settings.font.as_ref(), texts.flat_map(|text| text.chars()), host)?;
    let styled = |text: &str| if settings.markup { Styled::parse(text) } else { Styled::plain(text) };
    let (mut labels, numbers) = (Vec::new(), numbers(anchors));
    for (index, anchor) in anchors.iter().enumerate() {
        let styled = styled(&anchor.text);
        let missing_before = fonts.missing.len();
        let is_turned = settings.turn_of(anchor.turn).is_some_and(|turn| turn != 0.0);
        let measures = match (settings.wrap, anchor.size) {
            (Wrap::Characters(count), _) => Measures::all(count * AVERAGE_CHARACTER),
            (Wrap::Never, _) | (_, Some(_)) => Measures::all(f64::INFINITY),
            (Wrap::Auto, None) if is_turned => Measures::all(measures.beside),
            (Wrap::Auto, None) => measures,
        };
        let may_narrow =
            is_part(index) || settings.wrap == Wrap::Auto && (styled.text.contains(' ') || !styled.text.is_ascii());
        let narrower = if may_narrow && !is_turned && measures.beside.is_finite() { NARROWER_FORMS } else { 0 };
        let mut label = forms(&mut fonts, &styled, measures, narrower);
        label.number = numbers[index];
        if settings.style == Style::Badge {
            let number = Wrapper::new(&Styled::plain(&label.number.to_string())).as_typed(&mut fonts);
            let legend = label.blocks.swap_remove(label.forms.beside);
            label = Label { blocks: vec![number], forms: Forms::default(), legend: Some(legend), ..label };
        } else if anchor.kind == AnchorKind::Area && anchor.size.is_none() && anchor.style.font_size.is_none() {
            let smaller =
                SHRUNK.iter().flat_map(|&zoom| label.blocks.iter().map(move |it| Block { zoom, ..it.clone() }));
            let smaller: Vec<Block> = smaller.collect();
            label.forms.shrunk = smaller.len();
            label.blocks.extend(smaller);
        }
        label.blocks.iter_mut().for_each(|block| block.zoom *= anchor.style.zoom(em));
        let block = label.legend.as_ref().unwrap_or(&label.blocks[0]);
        shortfalls(&fonts, missing_before, &styled, block, settings).for_each(|it| log.at(&anchor.span, it));
        labels.push(label);
    }
    let mut headings = Vec::new();
    for members in sharing::headings(anchors) {
        let (anchor, missing_before) = (&anchors[members[0]], fonts.missing.len());
        let mut styled = styled(anchor.heading.as_deref().unwrap_or(""));
        styled.looks.iter_mut().for_each(|look| look.bold = true);
        let measure = if settings.wrap == Wrap::Never { f64::INFINITY } else { measures.column };
        let mut label = forms(&mut fonts, &styled, Measures::all(measure), 0);
        let block = label.blocks.swap_remove(label.forms.beside);
        shortfalls(&fonts, missing_before, &styled, &block, settings).for_each(|it| log.at(&anchor.span, it));
        headings.push(Heading { text: label.text, block, members });
    }
    // The space between a label's lines is set too.
    fonts.face_for(' ', Look::default(), None);
    Ok(Typeset { fonts, labels, headings })
}

/// Joined anchors have one number, and those under a heading follow each other.
fn numbers(anchors: &[AnchorMark]) -> Vec<usize> {
    let firsts = sharing::first_of_join(anchors);
    let mut ranks: Vec<(usize, usize)> = firsts.iter().map(|&first| (first, first)).collect();
    for members in sharing::headings(anchors) {
        members.iter().for_each(|&member| ranks[member].0 = members[0]);
    }
    let mut order = ranks.clone();
    order.sort_unstable();
    order.dedup();
    ranks.iter().map(|rank| order.partition_point(|other| other <= rank)).collect()
}

/// What the fonts cannot draw of a text that has just been set.
fn shortfalls(
    fonts: &Fonts,
    missing_before: usize,
    styled: &Styled,
    block: &Block,
    settings: &Settings,
) -> impl Iterator<Item = Diagnostic> {
    let missing = (fonts.missing.len() > missing_before).then(|| missing_glyphs(fonts, &styled.text));
    let lost = block.lines.iter().filter(|_| settings.outlines).find_map(|(line, _)| line.lost_in_outlines(fonts));
    missing.into_iter().chain(lost.map(|lost| {
        Diagnostic::warning(format!("as outlines, this label loses {lost}"))
            .hint("write it as text, without --text outlines, or choose another font")
    }))
}

impl Typeset<'_> {
    /// The highest number of a badge.
    pub fn badges(&self) -> usize {
        self.labels.iter().map(|label| label.number).max().unwrap_or(0)
    }
}

impl Measures {
    fn all(width: f64) -> Self {
        Self { beside: width, column: width, row: width }
    }
}

fn forms(fonts: &mut Fonts, styled: &Styled, measures: Measures, narrower: usize) -> Label {
    let mut wrapper = Wrapper::new(styled);
    let mut blocks = vec![wrapper.as_typed(fonts)];
    let mut form = |blocks: &mut Vec<Block>, width: f64| {
        if blocks[0].size.width <= width {
            return 0;
        }
        let block = wrapper.within(fonts, width);
        blocks.iter().position(|known| known.size == block.size).unwrap_or_else(|| {
            blocks.push(block);
            blocks.len() - 1
        })
    };
    let (beside, column) = (form(&mut blocks, measures.beside), form(&mut blocks, measures.column));
    // However little room a row has, a word to a line is no way to read a sentence.
    let least = 0.45 * blocks[beside].size.width;
    let row = form(&mut blocks, measures.row.max(least));
    let mut narrowest = beside;
    for _ in 0..narrower {
        let width = 0.9 * blocks[narrowest].size.width;
        narrowest = form(&mut blocks, width);
    }
    Label {
        text: styled.text.clone(),
        blocks,
        forms: Forms { beside, column, row, ..Forms::default() },
        legend: None,
        number: 0,
    }
}

fn missing_glyphs(fonts: &Fonts, text: &str) -> Diagnostic {
    let missing = fonts.missing.iter().filter(|&&character| text.contains(character));
    let named: Vec<String> =
        missing.take(8).map(|&character| format!("{character} (U+{:04X})", u32::from(character))).collect();
    Diagnostic::warning(format!("no font has a glyph for {}", named.join(", ")))
        .hint("install a font that has it, or name one with --font; until then the reader's browser picks one")
}

impl Fonts<'_> {
    /// Each face that was used, with its subset if it can be embedded.
    pub fn subsets<'s>(&'s self, log: &mut Log) -> Vec<(&'s Face, Option<Vec<u8>>)> {
        let used = self.faces.iter().filter(|face| !face.used.is_empty());
        let subset = |face: &'s Face| {
            let warn = |why| {
                let diagnostic =
                    Diagnostic::warning(format!("the font {} is not embedded: {why}", quoted(&face.family)));
                log.add(diagnostic.hint("readers who lack it see another; choose a different font with --font"));
            };
            (face, embed::woff2(face).map_err(warn).ok())
        };
        used.map(subset).collect()
    }
}
