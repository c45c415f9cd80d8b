//! Turns anchors and their labels into the sites that the layout places.

use kurbo::{Point, Size};

use crate::layout::Site;
use crate::read::AnchorMark;
use crate::settings::{Settings, Style};
use crate::survey::groups;
use crate::text::Label;

/// The radius of the dot that is drawn where the artwork has none, in ems.
pub(crate) const MARK_RADIUS: f64 = 0.16;
/// Between a label's text and the edge of its box under `--style box`, in ems.
pub(crate) const BOX_PADDING: Size = Size::new(0.4, 0.14);

/// The side of the badges of a figure with this many labels, in ems.
pub(crate) fn badge_side(labels: usize) -> f64 {
    (0.55 * labels.to_string().len() as f64 + 0.55).max(1.45)
}

/// The site of a label whose anchor is still to be found.
pub(crate) fn bare(anchor: &AnchorMark, label: &Label, settings: &Settings, badges: usize, em: f64) -> Site {
    let size = |block: &crate::text::Block| match settings.style {
        Style::Plain => block.size * (em * block.zoom),
        Style::Box => (block.size + BOX_PADDING * 2.0) * (em * block.zoom),
        Style::Badge => Size::new(1.0, 1.0) * badge_side(badges) * (em * block.zoom),
    };
    let mut site = Site {
        sizes: label.blocks.iter().map(|block| anchor.size.unwrap_or_else(|| size(block))).collect(),
        kept_side: anchor.side,
        forms: label.forms,
        priority: anchor.priority,
        pin: anchor.pin,
        at: anchor.at,
        is_grouped: groups::is_grouped(anchor, settings),
        ..Site::new(Point::ZERO, Size::ZERO)
    };
    // The labels under a heading are lines of one paragraph.
    if !(site.is_grouped && anchor.heading.is_some()) {
        site.turn_by(settings.turn_of(anchor.turn).unwrap_or(0.0));
    }
    site
}
