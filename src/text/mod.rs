//! Sets the labels' text: fonts, shaping and line breaks. Lengths are in ems.

mod badges;
mod embed;
mod face;
mod fallback;
mod fonts;
pub(crate) mod installed;
mod line;
mod markup;
mod wrap;

pub(crate) use badges::Number;
pub(crate) use face::Face;
pub(crate) use fonts::Fonts;
pub(crate) use line::Line;
pub(crate) use markup::{Level, Look};
pub(crate) use wrap::Block;
#[cfg(feature = "cli")]
pub(crate) use {fonts::Embedded, installed::Located};

use crate::diagnostic::{Diagnostic, Log, quoted};
use crate::host::Host;
use crate::layout::{Forms, Mode};
use crate::read::{AnchorKind, AnchorMark, sharing};
use crate::settings::{Settings, Wrap};
use markup::Styled;
use wrap::Wrapper;

const AVERAGE_CHARACTER: f64 = 0.55;
/// A label is tried at up to this many narrower widths.
const NARROWER_FORMS: usize = 2;
/// The name of an area or a part is also tried at these shares of its size.
const SHRUNK: [f64; 2] = [0.9, 0.8];
/// A detail's font size, as a share of its title's, and how many times as wide as that it may be.
const DETAIL_SIZE: f64 = 0.8;
const DETAIL_MEASURE: f64 = 1.15;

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
    pub detail: Option<String>,
    /// If it is a badge. The blocks then hold that, and `legend` the text, if that is to be shown.
    pub number: Option<Number>,
    pub legend: Option<Block>,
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
    let numbers = badges::numbers(anchors, settings, log);
    let texts =
        anchors.iter().flat_map(|it| [Some(&it.text), it.detail.as_ref(), it.heading.as_ref(), it.number.as_ref()]);
    let mut fonts = Fonts::new(settings.font.as_ref(), texts.flatten().flat_map(|text| text.chars()), host)?;
    let styled = |text: &str| if settings.markup { Styled::parse(text) } else { Styled::plain(text) };
    // Beside titles, a label without details is a title too. Under a heading, only that is bold.
    let has_titles = anchors.iter().any(|anchor| anchor.detail.is_some());
    let is_size_free = settings.font_size.is_none() && Mode::of(&settings.rules) == Mode::Callouts;
    let mut labels = Vec::new();
    for (index, (anchor, number)) in anchors.iter().zip(numbers).enumerate() {
        let (mut title, detail) = (styled(&anchor.text), anchor.detail.as_deref().map(styled));
        title.looks.iter_mut().for_each(|look| look.bold |= has_titles && anchor.heading.is_none());
        let missing_before = fonts.missing.len();
        let mut label = match &number {
            Some(_) if settings.omits_legend || anchor.text.is_empty() => Label::unset(title.text),
            _ => words(&mut fonts, anchor, (&title, detail.as_ref()), is_part(index), measures, settings),
        };
        label.detail = detail.map(|detail| detail.text);
        if let Some(number) = number {
            let legend = label.blocks.drain(..).nth(label.forms.beside);
            let blocks = vec![Wrapper::new(&Styled::plain(&number.text)).as_typed(&mut fonts)];
            label = Label { blocks, forms: Forms::default(), legend, number: Some(number), ..label };
        } else if (anchor.kind == AnchorKind::Area || is_part(index) && is_size_free)
            && anchor.size.is_none()
            && anchor.style.font_size.is_none()
        {
            let smaller =
                SHRUNK.iter().flat_map(|&zoom| label.blocks.iter().map(move |it| Block { zoom, ..it.clone() }));
            let smaller: Vec<Block> = smaller.collect();
            label.forms.shrunk = [label.blocks.len(), label.blocks.len() + smaller.len()];
            label.blocks.extend(smaller);
        }
        label.blocks.iter_mut().for_each(|block| block.zoom *= anchor.style.zoom(em));
        let block = label.legend.as_ref().unwrap_or(&label.blocks[0]);
        let all = [Some(&label.text), label.detail.as_ref(), anchor.number.as_ref()].into_iter().flatten();
        let all: String = all.map(String::as_str).collect();
        shortfalls(&fonts, missing_before, &all, block, settings).for_each(|it| log.at(&anchor.span, it));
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
        shortfalls(&fonts, missing_before, &styled.text, &block, settings).for_each(|it| log.at(&anchor.span, it));
        headings.push(Heading { text: label.text, block, members });
    }
    // The space between a label's lines is set too.
    fonts.face_for(' ', Look::default(), None);
    Ok(Typeset { fonts, labels, headings })
}

/// An anchor's title and its detail, in each form.
fn words(
    fonts: &mut Fonts,
    anchor: &AnchorMark,
    (title, detail): (&Styled, Option<&Styled>),
    is_part: bool,
    measures: Measures,
    settings: &Settings,
) -> Label {
    let is_turned = anchor.degrees(settings).is_some_and(|turn| turn != 0.0);
    let measures = match (settings.wrap, anchor.size) {
        (Wrap::Characters(count), _) => Measures::all(count * AVERAGE_CHARACTER),
        (Wrap::Never, _) | (_, Some(_)) => Measures::all(f64::INFINITY),
        (Wrap::Auto, None) if is_turned || detail.is_some() => Measures::all(measures.beside),
        (Wrap::Auto, None) => measures,
    };
    let may_narrow = is_part || settings.wrap == Wrap::Auto && (title.text.contains(' ') || !title.text.is_ascii());
    let narrows = may_narrow && !is_turned && detail.is_none() && measures.beside.is_finite();
    let mut label = forms(fonts, title, measures, if narrows { NARROWER_FORMS } else { 0 });
    if let Some(detail) = detail {
        let block = Wrapper::new(detail).as_list(fonts, DETAIL_MEASURE * measures.column / DETAIL_SIZE);
        label.blocks.iter_mut().for_each(|title| title.add_detail(Block { zoom: DETAIL_SIZE, ..block.clone() }));
    }
    label
}

/// What the fonts cannot draw of a text that has just been set.
fn shortfalls(
    fonts: &Fonts,
    missing_before: usize,
    text: &str,
    block: &Block,
    settings: &Settings,
) -> impl Iterator<Item = Diagnostic> {
    let missing = (fonts.missing.len() > missing_before).then(|| missing_glyphs(fonts, text));
    let lost = block.all_lines().filter(|_| settings.outlines).find_map(|line| line.lost_in_outlines(fonts));
    missing.into_iter().chain(lost.map(|lost| {
        Diagnostic::warning(format!("as outlines, this label loses {lost}"))
            .hint("write it as text, without --text outlines, or choose another font")
    }))
}

impl Label {
    /// One whose words are not drawn.
    fn unset(text: String) -> Self {
        Self { text, blocks: Vec::new(), forms: Forms::default(), detail: None, number: None, legend: None }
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
    Label { blocks, forms: Forms { beside, column, row, ..Forms::default() }, ..Label::unset(styled.text.clone()) }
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
