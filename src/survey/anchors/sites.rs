//! Turns anchors and their labels into the sites that the layout places.

use kurbo::{Point, Size};

use crate::layout::Site;
use crate::read::AnchorMark;
use crate::settings::{Settings, Style};
use crate::survey::groups;
use crate::text::{Block, Label, Typeset};

/// The radius of the dot that is drawn where the artwork has none, in ems.
pub(crate) const MARK_RADIUS: f64 = 0.16;
/// Between a label's text and the edge of its box under `--style box`, in ems.
pub(crate) const BOX_PADDING: Size = Size::new(0.4, 0.14);
/// A badge's number is set at this share of the font size.
pub(crate) const BADGE_TEXT_SIZE: f64 = 0.85;

/// The height of all badges of a figure, in ems. It makes circles of them, unless a number is long.
pub(crate) fn badge_side(typeset: &Typeset) -> f64 {
    let lengths = typeset.labels.iter().filter_map(|label| Some(label.number.as_ref()?.text.chars().count()));
    let all = lengths.clone().count().to_string().len();
    (0.55 * lengths.max().unwrap_or(0).min(all.max(2)) as f64 + 0.55).max(1.45)
}

/// In the number's own ems.
pub(crate) fn badge_size(number: &Block, side: f64) -> Size {
    Size::new(side.max(BADGE_TEXT_SIZE * number.size.width + 0.5), side)
}

/// The site of a label whose anchor is still to be found.
pub(crate) fn bare(
    anchor: &AnchorMark,
    label: &Label,
    style: Style,
    settings: &Settings,
    badge_side: f64,
    em: f64,
) -> Site {
    let size = |block: &Block| match style {
        Style::Plain => block.size * (em * block.zoom),
        Style::Box => (block.size + BOX_PADDING * 2.0) * (em * block.zoom),
        Style::Badge => badge_size(block, badge_side) * (em * block.zoom),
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
        site.turn_by(anchor.degrees(settings).unwrap_or(0.0));
    }
    site
}
