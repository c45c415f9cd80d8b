//! Chooses colours and widths that stay legible on what lies beneath.

use kurbo::{Affine, Point, Rect};

use super::Finished;
use crate::settings::{Color, Theme};
use crate::survey::{MARK_RADIUS, Raster};

pub(super) const DARK_TEXT: Color = Color::rgb([0x1a, 0x1c, 0x1f]);
pub(super) const LIGHT_TEXT: Color = Color::rgb([0xf4, 0xf5, 0xf7]);
const DARK_LINE: Color = Color::rgb([0x2e, 0x32, 0x38]);
const LIGHT_LINE: Color = Color::rgb([0xd5, 0xd8, 0xdd]);
/// Has a contrast of 3 or more with both white and near-black, for leaders that go without a halo.
const MIDDLE_LINE: Color = Color::rgb([0x68, 0x6d, 0x75]);
pub(super) const WHITE: [u8; 3] = [255; 3];
const NEAR_BLACK: [u8; 3] = [0x14, 0x16, 0x19];
/// In ems.
const HALO_WIDTH: f64 = 0.13;
/// Where a label stands clear of all else, its halo is this wide: it closes into a plate that can be read on a dark page.
const WIDE_HALO_WIDTH: f64 = 0.22;
const LEADER_WIDTH: f64 = 0.08;
/// On an image, leaders and their dots are so many times as heavy.
const ON_IMAGE: f64 = 1.4;
/// Stands out from white and from near-black, and from the greys and blues of an interface.
pub(super) const ACCENT: Color = Color::rgb([0xe0, 0x3a, 0x3e]);

/// What a label lies on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tone {
    /// Nothing of the figure's: the page that it is shown on, whose colour is not known.
    Page,
    Light,
    Dark,
}

impl Tone {
    pub fn class(self) -> &'static str {
        ["annotate-on-page", "annotate-on-light", "annotate-on-dark"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ink {
    pub tone: Tone,
    pub text: Color,
    pub halo: Color,
    pub ground: [u8; 3],
}

impl Ink {
    /// For the labels that have this ink in the figure's dark variant.
    pub fn dark_class(self) -> String {
        format!("annotate-dark-{}{}{}", self.tone as usize, self.text, self.halo)
            .replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    }
}

#[derive(Clone, Copy)]
pub(super) struct Palette {
    /// For text on the page.
    pub page: Ink,
    pub leader: Color,
    /// Under leaders that cross artwork.
    pub casing: Color,
    pub halo_width: f64,
    pub wide_halo_width: f64,
    pub leader_width: f64,
    pub dot_radius: f64,
    /// The colour of the figure's own sheet, if it has one.
    pub paper: Option<[u8; 3]>,
    /// Whether leaders change colour with the artwork under them.
    pub recolors: bool,
    /// Text is set this many times too large, and scaled back. Browsers round a font's metrics to whole
    /// user units and enforce a least font size, both before any transform.
    pub text_zoom: f64,
    shown_on: [u8; 3],
    is_dark: bool,
}

/// The colour of the figure's sheet, if that goes on under its margins. One that turns dark leaves them to the page.
pub(super) fn sheet(finished: &Finished) -> Option<[u8; 3]> {
    finished.ground.raster.sheet.filter(|_| finished.dark.is_none())
}

impl Palette {
    pub fn new(finished: &Finished, theme: Theme) -> Self {
        let (settings, em, raster) = (finished.settings, finished.survey.em, &finished.ground.raster);
        let on_dark = theme == Theme::Dark;
        let paper = finished.figure.page.paper(on_dark).or(sheet(finished));
        let shown_on = paper.unwrap_or(if on_dark { NEAR_BLACK } else { WHITE });
        let page = ink(finished, Tone::Page, shown_on);
        let line = match (raster.is_plain(), Color::rgb(shown_on).is_dark()) {
            // One colour must serve both the figure's plain ground and the margins.
            (true, dark)
                if Color::rgb(seen(finished, on_dark, finished.survey.page, shown_on).0).is_dark() != dark || !dark =>
            {
                MIDDLE_LINE
            }
            (_, true) => LIGHT_LINE,
            (_, false) => DARK_LINE,
        };
        let (line, weight) = if finished.survey.is_on_image { (ACCENT, ON_IMAGE) } else { (line, 1.0) };
        Self {
            page,
            dot_radius: weight * MARK_RADIUS * em,
            leader: settings.leader_color.or(settings.color).unwrap_or(line),
            casing: if raster.is_plain() { Color::Nothing } else { page.halo },
            halo_width: settings.halo_width.unwrap_or(HALO_WIDTH * em),
            wide_halo_width: settings.halo_width.unwrap_or(WIDE_HALO_WIDTH * em),
            leader_width: settings.leader_width.unwrap_or(weight * LEADER_WIDTH * em),
            paper,
            text_zoom: if settings.outlines { 1.0 } else { 10_f64.powi((1.0 - em.log10()).ceil().max(0.0) as i32) },
            recolors: !raster.is_plain() && settings.leader_color.or(settings.color).or(settings.halo).is_none(),
            shown_on,
            is_dark: on_dark,
        }
    }

    /// The tone that a leader must stand out from at a point; `Page` where its own colour serves.
    pub fn line_tone(&self, finished: &Finished, point: Point) -> Tone {
        let (raster, to_raster) = raster_at(finished, self.is_dark, point);
        self.tone_over(finished, raster.color_at(to_raster * point, self.shown_on))
    }

    /// The same for a leader's end, which is wider than an outline that it may lie on.
    pub fn end_tone(&self, finished: &Finished, point: Point) -> Tone {
        let (ground, covered) = seen(
            finished,
            self.is_dark,
            Rect::from_points(point, point).inset(0.3 * finished.survey.em),
            self.shown_on,
        );
        self.tone_over(finished, covered.then_some(ground))
    }

    fn tone_over(&self, finished: &Finished, ground: Option<[u8; 3]>) -> Tone {
        let Some(ground) = ground.filter(|_| self.recolors) else { return Tone::Page };
        let is_dark = Color::rgb(ground).is_dark();
        let page_may_change = finished.settings.theme == Theme::Auto && self.paper.is_none() && finished.dark.is_none();
        match is_dark {
            _ if is_dark != self.leader.is_dark() && !page_may_change => Tone::Page,
            true => Tone::Dark,
            false => Tone::Light,
        }
    }

    /// The colours of a leader and of its halo.
    pub fn line_on(&self, tone: Tone) -> (Color, Color) {
        match tone {
            Tone::Page => (self.leader, self.casing),
            Tone::Light => (DARK_LINE, Color::rgb(WHITE)),
            Tone::Dark => (LIGHT_TEXT, Color::rgb(NEAR_BLACK)),
        }
    }

    pub fn ink_under(&self, finished: &Finished, rect: Rect) -> Ink {
        let (ground, covered) = seen(finished, self.is_dark, rect, self.shown_on);
        let tone = if Color::rgb(ground).is_dark() { Tone::Dark } else { Tone::Light };
        if covered || self.paper.is_some() { ink(finished, tone, ground) } else { self.page }
    }
}

/// The commonest shade in a rectangle, and whether the artwork mostly covers it.
fn seen(finished: &Finished, is_dark: bool, rect: Rect, paper: [u8; 3]) -> ([u8; 3], bool) {
    let (raster, to_raster) = raster_at(finished, is_dark, rect.center());
    raster.ground(to_raster.transform_rect_bbox(rect), paper)
}

/// The picture that shows at a point, and the way into it. The dark variant is not rendered again for an inset.
fn raster_at<'a>(finished: &Finished<'a>, is_dark: bool, point: Point) -> (&'a Raster, Affine) {
    let inset = || finished.scene.insets.iter().find(|inset| inset.frame.contains(point));
    match finished.dark.filter(|_| is_dark) {
        Some(dark) => (dark, inset().map_or(Affine::IDENTITY, |inset| inset.zoom().inverse())),
        None => (&finished.scene.grounds.at(point).raster, Affine::IDENTITY),
    }
}

/// The halo has the ground's own colour, so that it shows only where it hides something.
fn ink(finished: &Finished, tone: Tone, beneath: [u8; 3]) -> Ink {
    let (settings, ground) = (finished.settings, Color::rgb(beneath));
    let behind = settings.halo.filter(|halo| matches!(halo, Color::Rgba([.., 200..=255]))).unwrap_or(ground);
    let text = settings.color.unwrap_or(if behind.is_dark() { LIGHT_TEXT } else { DARK_TEXT });
    let contrasting = match (text.is_dark(), ground.is_dark()) {
        (true, true) if text != Color::Current => Color::rgb(WHITE),
        (false, false) if is_pale(text) => Color::rgb(NEAR_BLACK),
        _ => ground,
    };
    Ink { tone, text, halo: settings.halo.unwrap_or(contrasting), ground: beneath }
}

/// As WCAG has it, from 1 to 21.
pub(super) fn contrast(a: [u8; 3], b: [u8; 3]) -> f64 {
    let [a, b] =
        [a, b].map(|[red, green, blue]| color::OpaqueColor::from_rgb8(red, green, blue).relative_luminance() + 0.05);
    f64::from(a.max(b) / a.min(b))
}

/// Too light to be read on a light ground.
fn is_pale(color: Color) -> bool {
    matches!(color, Color::Rgba([red, green, blue, _]) if 3 * u32::from(red) + 6 * u32::from(green) + u32::from(blue) > 1700)
}
