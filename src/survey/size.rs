//! Chooses the font size, and the widths at which labels wrap, to suit the figure.

use kurbo::Rect;

use crate::layout::Mode;
use crate::text::Measures;

/// The figure is this many ems wide. With two margins and shown 800 pixels wide, text is then 12 pixels or more.
const EMS_ACROSS: f64 = 40.0;
/// Each anchor has a square of at least this many ems a side to itself, on average.
const EMS_PER_ANCHOR: f64 = 6.4;
/// Their number counts in so many steps to a doubling, so that most edits leave the size as it is. Free labels have
/// fewer, since a step moves many of them.
const DENSITY_STEPS: f64 = 3.0;
const FREE_DENSITY_STEPS: f64 = 2.0;
/// The size in CSS pixels below which labels are hard to read, and that a figure is scaled up to give.
pub(super) const LEAST_PIXELS: f64 = 9.0;
pub(super) const GOOD_PIXELS: f64 = 13.0;
/// How far a figure's own type may take the size from the usual one, as shares of that.
const LIKE_CHART: std::ops::RangeInclusive<f64> = 0.7..=1.0;
const LIKE_INTERFACE: std::ops::RangeInclusive<f64> = 1.0..=2.0;

/// `lettering` holds the heights of the artwork's own lines of text. `scale` is in CSS pixels per user unit.
pub(super) fn font_size(page: Rect, scale: Option<f64>, anchors: usize, mode: Mode, mut lettering: Vec<f64>) -> f64 {
    // A tall figure is shown narrower than the column of text that it stands in.
    let by_extent = page.width().max(0.85 * page.height()) / EMS_ACROSS;
    let steps = if mode.is_free() { FREE_DENSITY_STEPS } else { DENSITY_STEPS };
    let roughly = ((steps * (anchors as f64).log2()).round() / steps).exp2();
    let by_density = (page.area() / roughly).sqrt() / EMS_PER_ANCHOR;
    lettering.sort_by(f64::total_cmp);
    let like_the_artwork = lettering.get(lettering.len() / 2).map_or(0.0, |height| height.min(1.5 * by_extent));
    // A figure of a few hundred pixels is shown at its own size, so its labels grow to be read there.
    let at_own_size = scale.map(|scale| 11.0 / scale).filter(|&size| size <= 2.3 * by_extent).unwrap_or(0.0);
    let size = by_extent.max(like_the_artwork).max(at_own_size).min(by_density.max(by_extent / 25.0));
    rounded(size)
}

/// A chart's labels are as large as its scales' numbers.
pub(super) fn in_chart(usual: f64, own: f64) -> f64 {
    rounded(own.clamp(LIKE_CHART.start() * usual, LIKE_CHART.end() * usual))
}

/// No smaller than the interface's own type.
pub(super) fn on_interface(usual: f64, own: f64) -> f64 {
    rounded(own.clamp(LIKE_INTERFACE.start() * usual, LIKE_INTERFACE.end() * usual))
}

/// To three figures.
pub(super) fn rounded(size: f64) -> f64 {
    let unit = 10_f64.powi(2 - size.log10().floor() as i32);
    (size * unit).round() / unit
}

pub(super) fn measures(page: Rect, em: f64, anchors: usize) -> Measures {
    let across = page.width() / em;
    // Two rows share the labels at best. Past a hundred, no wrapping would make rows fit.
    let row = if anchors > 100 { 14.0 } else { (2.4 * across / anchors as f64 - 0.7).min(14.0) };
    Measures { beside: 14.0, column: (0.24 * across).clamp(9.0, 14.0), row }
}
