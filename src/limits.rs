//! What is refused as too large. docs/errors.md lists these for users.

use std::ops::RangeInclusive;

/// Of a figure, a labels file or a linked file, also after inflating.
pub const BYTES: usize = 64 << 20;
pub const NESTING: usize = 256;
pub const ATTRIBUTES_PER_ELEMENT: usize = 1000;
pub const ATTRIBUTES: usize = 2_000_000;
/// Of the artwork's own text, with each `use` counted as what it draws.
pub const TEXT_BYTES: usize = 300_000;
/// In a figure, with each `use` counted as what it draws.
pub const ELEMENTS: usize = 500_000;
/// Of markup, with each `use` counted as what it draws.
pub const EXPANDED_BYTES: usize = 96 << 20;
/// What entities may expand to, over the whole figure.
pub const ENTITY_BYTES: usize = 8 << 20;
/// A larger image is refused as a figure, and taken for a plain rectangle within one.
pub const IMAGE_PIXELS: usize = 65_000_000;
/// Of a PNG that is written: the largest image, with margins.
#[cfg(feature = "cli")]
pub const PNG_PIXELS: usize = 2 * IMAGE_PIXELS;
/// Of an image that is the figure. In base64 it must stay under `BYTES`, with its labels.
#[cfg(feature = "cli")]
pub const IMAGE_BYTES: usize = 40 << 20;
#[cfg(feature = "cli")]
pub const IMAGE_SIDE: usize = 16_384;
/// What the audit unpacks of one file, and through how many archives and addresses.
#[cfg(feature = "cli")]
pub const UNPACKED_BYTES: u64 = 2 << 30;
#[cfg(feature = "cli")]
pub const UNPACKED_NESTING: usize = 16;
/// How many times its canvas's size a label may be pinned outside a figure.
pub const PIN_REACH: f64 = 5.0;
pub const ANCHORS: usize = 20_000;
pub const LABEL_CHARS: usize = 1000;
pub const NUMBER_CHARS: usize = 8;
pub const COORDINATE: f64 = 1e9;
pub const SMALLEST_LENGTH: f64 = 1e-6;
/// One label's font size, as a share of the figure's.
pub const LABEL_ZOOM: RangeInclusive<f64> = 0.2..=10.0;
pub const PRIORITY: RangeInclusive<f64> = 0.0..=1e6;
/// In ems.
pub const LONGEST_LEADER: RangeInclusive<f64> = 0.0..=1e6;
pub const EFFORT: RangeInclusive<f64> = 0.001..=1000.0;
