//! The figure's canvas: its user units, its size on a page, and its background.

use kurbo::{Affine, Rect, Size, Vec2};
use svgtypes::{Align, AspectRatio, Length, LengthUnit};

use super::css::{Cascade, Sheets};
use super::xml::document::Document;
use crate::diagnostic::{Diagnostic, Log, quoted};
use crate::limits;

/// A size and a viewBox whose shapes differ by less than this share differ by rounding.
const SAME_SHAPE: f64 = 0.005;

/// Labels are laid out in the page's coordinates: the root's user units, unless the root stretches or mirrors those.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Page {
    /// In user units. `None` if the root gives neither a viewBox nor a size; the drawing's own bounds then serve.
    pub view_box: Option<Rect>,
    /// What shows, which is more or less than the viewBox if the size has another shape.
    pub view: Option<Rect>,
    /// From user units. It only scales each axis.
    pub to_page: Affine,
    /// CSS pixels per unit, unless the figure takes whatever room it is given.
    pub scale: Option<f64>,
    /// The size at which the figure is shown, as far as that is known.
    pub window: Size,
    /// Whether one side is fixed and the other follows the page, so that more than the viewBox may show.
    pub is_elastic: bool,
    /// In a light scheme, and in a dark one.
    pub backgrounds: [[u8; 4]; 2],
}

impl Page {
    /// The scale of each axis that undoes the root's stretching or mirroring, if there is any.
    pub fn undistortion(&self) -> Option<[f64; 2]> {
        let [across, _, _, down, ..] = self.to_page.inverse().as_coeffs();
        (self.to_page != Affine::IDENTITY).then_some([across, down])
    }

    /// The root's background, unless the page shows through it for the most part.
    pub fn paper(&self, is_dark: bool) -> Option<[u8; 3]> {
        let [red, green, blue, alpha] = self.backgrounds[usize::from(is_dark)];
        (alpha >= 128).then_some([red, green, blue])
    }

    /// What percentages are of.
    pub(super) fn viewport(&self) -> Size {
        self.view_box.map_or(self.window, |view| view.size())
    }
}

/// A length in CSS pixels, unless it is a percentage.
pub(crate) fn pixels(length: Length) -> Option<f64> {
    let unit = match length.unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::Em | LengthUnit::Pc => 16.0,
        LengthUnit::Ex => 8.0,
        LengthUnit::In => 96.0,
        LengthUnit::Cm => 96.0 / 2.54,
        LengthUnit::Mm => 96.0 / 25.4,
        LengthUnit::Pt => 96.0 / 72.0,
        _ => return None,
    };
    Some(length.number * unit)
}

pub(super) fn read(document: &Document, sheets: &Sheets, log: &mut Log) -> Page {
    let root = document.root();
    let sized = |length: f64| (limits::SMALLEST_LENGTH..=limits::COORDINATE).contains(&length);
    let mut refuse = |name: &str, hint: &str| {
        if let Some(attribute) = root.attribute(name) {
            let message = format!("{} is not a usable {name}", quoted(&attribute.value));
            log.at(
                &document.span(&attribute.whole),
                Diagnostic::error(message).hint(format!("{hint}, up to {}", limits::COORDINATE)),
            );
        }
    };
    let view_box = root.get("viewBox").and_then(|text| text.parse::<svgtypes::ViewBox>().ok());
    let view_box = view_box.filter(|it| sized(it.w) && sized(it.h) && it.x.abs().max(it.y.abs()) <= limits::COORDINATE);
    if view_box.is_none() {
        refuse("viewBox", "give four numbers: x, y, and a positive width and height");
    }
    let [width, height] = ["width", "height"].map(|name| {
        let text = root.get(name)?.trim();
        let length = text.parse::<Length>().ok();
        // Browsers take units that are not known here, such as vw, and `auto`.
        let number = text.trim_end_matches(char::is_alphabetic);
        let foreign =
            length.is_none() && (text == "auto" || text.starts_with("calc(") || number.parse().is_ok_and(sized));
        if !foreign && !length.is_some_and(|length| sized(length.number)) {
            refuse(name, "give a positive length");
        }
        pixels(length?).filter(|&length| sized(length))
    });
    let view_box = view_box.map(|it| Rect::from_origin_size((it.x, it.y), (it.w, it.h)));
    let size = width.zip(height).map(Size::from);
    let scale = view_box.map_or(Some(1.0), |it| {
        [width.map(|width| width / it.width()), height.map(|height| height / it.height())]
            .into_iter()
            .flatten()
            .reduce(f64::min)
    });
    let shown = view_box.map(|view| view.size() * scale.unwrap_or(1.0));
    let view_box = view_box.or(size.map(Size::to_rect));
    let window = size.or(shown).unwrap_or(Size::new(300.0, 150.0));
    let is_share = |name: &str| root.get(name).is_some_and(|length| length.trim_end().ends_with('%'));
    let is_elastic = is_share("width") && height.is_some() || is_share("height") && width.is_some();
    let mut page = Page {
        view_box,
        view: view_box,
        to_page: Affine::IDENTITY,
        scale,
        window,
        is_elastic,
        backgrounds: [[0; 4]; 2],
    };
    let aspect = root.get("preserveAspectRatio").and_then(|text| text.parse::<AspectRatio>().ok()).unwrap_or_default();
    if let Some((view_box, size)) = view_box.zip(size) {
        fit(&mut page, view_box, size, aspect);
    } else if let Some(attribute) =
        root.attribute("preserveAspectRatio").filter(|_| is_elastic && (aspect.slice || aspect.align == Align::None))
    {
        let diagnostic =
            Diagnostic::warning("the figure's shape depends on the page, which will stretch or crop its labels");
        log.at(&document.span(&attribute.whole), diagnostic.hint("give the root both a width and a height in pixels"));
    }
    apply_root_style(&mut page, document, sheets, log);
    page
}

/// Follows `preserveAspectRatio`.
fn fit(page: &mut Page, view_box: Rect, size: Size, aspect: AspectRatio) {
    let (across, down) = (size.width / view_box.width(), size.height / view_box.height());
    if (across / down - 1.0).abs() < SAME_SHAPE {
        return;
    }
    let scale = if aspect.slice && aspect.align != Align::None { across.max(down) } else { across.min(down) };
    page.scale = Some(scale);
    let share = match aspect.align {
        Align::None => {
            page.to_page = Affine::scale_non_uniform(across / scale, down / scale);
            page.view = Some(page.to_page.transform_rect_bbox(view_box));
            return;
        }
        Align::XMinYMin => (0.0, 0.0),
        Align::XMidYMin => (0.5, 0.0),
        Align::XMaxYMin => (1.0, 0.0),
        Align::XMinYMid => (0.0, 0.5),
        Align::XMidYMid => (0.5, 0.5),
        Align::XMaxYMid => (1.0, 0.5),
        Align::XMinYMax => (0.0, 1.0),
        Align::XMidYMax => (0.5, 1.0),
        Align::XMaxYMax => (1.0, 1.0),
    };
    let spare = size / scale - view_box.size();
    let origin = view_box.origin() - Vec2::new(share.0 * spare.width, share.1 * spare.height);
    page.view = Some(Rect::from_origin_size(origin, size / scale));
}

/// The root's background, and what it does to the labels along with the artwork.
fn apply_root_style(page: &mut Page, document: &Document, sheets: &Sheets, log: &mut Log) {
    let styles = [false, true].map(|prefers_dark| {
        let cascade = Cascade::new(document, sheets, page.window, prefers_dark);
        cascade.style(0, &cascade.outermost(page.window), None)
    });
    let [a, b, c, d, ..] = styles[0].transform.unwrap_or_default().as_coeffs();
    let is_level = b.abs().max(c.abs()) < 1e-6 && (a.abs() - d.abs()).abs() < 1e-6;
    if !is_level || page.view.is_none() && a.min(d) < 0.0 {
        let diagnostic = Diagnostic::warning("the root's transform will turn or distort the labels too");
        log.at(&document.span(&document.root().tag), diagnostic.hint("move it to a group around the artwork"));
    } else if a.min(d) < 0.0 {
        let mirror = Affine::scale_non_uniform(a.signum(), d.signum());
        (page.to_page, page.view) = (mirror * page.to_page, page.view.map(|view| mirror.transform_rect_bbox(view)));
    }
    let is_cut =
        |name: &&str| styles[0].get(name).or(document.root().get(name)).is_some_and(|it| it.starts_with("url("));
    if let Some(name) = ["clip-path", "mask"].into_iter().find(is_cut) {
        let diagnostic = Diagnostic::warning(format!("the root's `{name}` will cut off the labels too"));
        log.at(&document.span(&document.root().tag), diagnostic.hint("move it to a group around the artwork"));
    }
    page.backgrounds = styles.map(|style| style.background.unwrap_or_default());
}

/// Refuses sizes and positions that no renderer can draw. Browsers skip a shape with a negative size or with no
/// number, and so does usvg: that matters only where it is marked.
pub(super) fn check_numbers(document: &Document, marked: &[usize], log: &mut Log) {
    let marked: rustc_hash::FxHashSet<usize> = marked.iter().copied().collect();
    for (index, element) in document.elements.iter().enumerate().skip(1).filter(|(_, element)| element.is_graphic()) {
        for attribute in &element.attributes {
            let is_size = matches!(&*attribute.name, "width" | "height" | "r");
            if !is_size && !matches!(&*attribute.name, "x" | "y" | "cx" | "cy" | "x1" | "y1" | "x2" | "y2") {
                continue;
            }
            let text = attribute.value.trim();
            let Some(number) =
                text.parse::<f64>().ok().or_else(|| text.parse::<Length>().ok().map(|length| length.number))
            else {
                continue;
            };
            let is_skipped = is_size && number < 0.0 || !number.is_finite();
            if is_skipped && marked.contains(&index) || !is_skipped && number.abs() > limits::COORDINATE {
                let hint = format!(
                    "give a {}number of at most {}",
                    if is_size { "non-negative " } else { "" },
                    limits::COORDINATE
                );
                let message = format!("{} is not a usable `{}`", quoted(text), attribute.name);
                log.at(&document.span(&attribute.whole), Diagnostic::error(message).hint(hint));
            }
        }
    }
}
