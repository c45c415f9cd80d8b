//! The colours of labels that have their own, and of boxes and braces.

use color::{Oklch, OpaqueColor};

use super::Finished;
use super::palette::{ACCENT, Ink, Palette, Tone, contrast};
use crate::layout::Highlight;
use crate::read::{AnchorMark, OwnColor};
use crate::settings::{Color, Style};
use crate::survey::Subject;

/// The least contrast at which text reads, and that at which a given colour needs no halo of another.
const READS: (f64, f64) = (4.5, 3.0);
/// A colour with less chroma than this tells no line from another.
const GREY: f32 = 0.07;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct OwnInk {
    pub text: Option<Ink>,
    pub leader: Option<Color>,
    pub highlight: Option<Color>,
    pub style: Style,
}

/// The bare boxes count on from the labels. For the figure's own theme and, under `--theme auto`, for a dark page. Labels that have the same share a class.
pub(super) struct OwnInks {
    pub distinct: Vec<[OwnInk; 2]>,
    of_label: Vec<Option<usize>>,
}

impl OwnInks {
    pub fn new(finished: &Finished, palette: &Palette, dark: Option<&Palette>) -> Self {
        let mut distinct: Vec<[OwnInk; 2]> = Vec::new();
        let of_labels = (0..finished.labeling.labels.len()).map(|index| {
            let own = own_ink(finished, index, palette, false);
            let ground = palette.ink_under(finished, finished.labeling.labels[index].rect).tone;
            let dark = dark.filter(|_| own.style == Style::Plain || ground == Tone::Page);
            [own, dark.map_or(own, |dark| own_ink(finished, index, dark, true))]
        });
        let of_boxes = finished.figure.marks.bare_boxes.iter().map(|mark| [bare_box_ink(finished, mark); 2]);
        let number = |pair @ [own, _]: [OwnInk; 2]| {
            own.text.map(|ink| ink.text).or(own.leader).or(own.highlight).map(|_| {
                distinct.iter().rposition(|known| *known == pair).unwrap_or_else(|| {
                    distinct.push(pair);
                    distinct.len() - 1
                })
            })
        };
        Self { of_label: of_labels.chain(of_boxes).map(number).collect(), distinct }
    }

    pub fn of(&self, label: usize) -> OwnInk {
        self.of_label[label].map_or(OwnInk::default(), |number| self.distinct[number][0])
    }

    pub fn class_of(&self, label: usize) -> Option<String> {
        self.of_label[label].map(class)
    }
}

pub(super) fn class(number: usize) -> String {
    format!("annotate-ink-{number}")
}

/// With `may_adjust`, a given colour is changed as a matched one is: its author chose it for the other page.
fn own_ink(finished: &Finished, index: usize, palette: &Palette, may_adjust: bool) -> OwnInk {
    let (settings, owner) = (finished.settings, finished.labeling.owners[index]);
    let placed = &finished.labeling.labels[owner];
    let usual = match finished.style(owner) {
        Style::Plain => palette.ink_under(finished, placed.rect),
        Style::Box | Style::Badge => palette.page,
    };
    let text = finished.figure.marks.anchors[owner].style.color.map(|color| match color {
        OwnColor::Match => readable(
            finished.survey.tint(owner, finished.to_figure(owner) * placed.point, &finished.ground.raster),
            usual.ground,
        ),
        OwnColor::Given(Color::Rgba([red, green, blue, 255])) if may_adjust && usual.tone == Tone::Page => {
            readable([red, green, blue], usual.ground)
        }
        OwnColor::Given(color) => color,
    });
    let is_box = matches!(finished.instance.sites[index].highlight, Some(Highlight::Box(_)));
    let text = text.or_else(|| usual_color(finished, owner, is_box, usual).filter(|_| settings.color.is_none()));
    let highlight = match finished.instance.sites[index].highlight {
        Some(Highlight::Box(_)) => settings.leader_color.or(text).or(settings.color).or(Some(ACCENT)),
        Some(Highlight::Brace(..)) => {
            let tone = palette.end_tone(finished, finished.instance.sites[index].point);
            settings
                .leader_color
                .or(text)
                .or((tone != Tone::Page && !finished.survey.is_on_image).then(|| palette.line_on(tone).0))
        }
        None => None,
    };
    OwnInk {
        text: text.map(|text| Ink { text, halo: settings.halo.unwrap_or_else(|| halo(text, usual)), ..usual }),
        leader: text
            .or(highlight.filter(|_| is_box))
            .filter(|&it| settings.leader_color.is_none() && it != palette.leader),
        highlight,
        style: finished.style(owner),
    }
}

/// A badge matches its box, and a curve's name takes its colour unless that is a grey.
fn usual_color(finished: &Finished, index: usize, is_box: bool, usual: Ink) -> Option<Color> {
    let own = match finished.subject(index) {
        _ if finished.style(index) == Style::Badge => {
            return (is_box || finished.survey.is_on_image).then(|| finished.settings.leader_color.unwrap_or(ACCENT));
        }
        Subject::Line => finished.survey.tint(index, finished.labeling.labels[index].point, &finished.ground.raster),
        Subject::OnLine(stroke) if !stroke.names_point => stroke.color,
        _ => return None,
    };
    let chroma = OpaqueColor::from_rgb8(own[0], own[1], own[2]).convert::<Oklch>().components[1];
    (chroma > GREY).then(|| readable(own, usual.ground))
}

fn bare_box_ink(finished: &Finished, mark: &AnchorMark) -> OwnInk {
    let given = if let Some(OwnColor::Given(color)) = mark.style.color { Some(color) } else { None };
    let color = given.or(finished.settings.leader_color).or(finished.settings.color).unwrap_or(ACCENT);
    OwnInk { highlight: Some(color), ..OwnInk::default() }
}

/// The ground's own colour, unless the text would not read on that.
fn halo(text: Color, usual: Ink) -> Color {
    let Color::Rgba([red, green, blue, _]) = text else { return usual.halo };
    let against = |other: &[u8; 3]| contrast([red, green, blue], *other);
    let best = [[0; 3], [255; 3]].into_iter().max_by(|a, b| against(a).total_cmp(&against(b)));
    Color::rgb(best.filter(|_| against(&usual.ground) < READS.1).unwrap_or(usual.ground))
}

/// Darkened or lightened by as little as makes it read. A pale tint gains in strength as it goes, or it would turn grey.
fn readable(own: [u8; 3], ground: [u8; 3]) -> Color {
    let end = if contrast([0; 3], ground) >= contrast([255; 3], ground) { 0.0 } else { 1.0 };
    let [lightness, chroma, hue] = OpaqueColor::from_rgb8(own[0], own[1], own[2]).convert::<Oklch>().components;
    let shade = |step: u8| {
        let share = f32::from(step) / 50.0;
        let chroma = chroma.max((chroma * (1.0 + 5.0 * share)).min(0.1)) * (2.5 * (1.0 - share)).min(1.0);
        let rgba = OpaqueColor::<Oklch>::new([lightness + (end - lightness) * share, chroma, hue]).to_rgba8();
        if step == 0 { own } else { [rgba.r, rgba.g, rgba.b] }
    };
    Color::rgb((0..50).map(shade).find(|&it| contrast(it, ground) >= READS.0).unwrap_or(shade(50)))
}
