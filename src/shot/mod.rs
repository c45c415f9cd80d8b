//! What is done to the pixels of an image that is the figure: hiding, cropping, keeping its marks on them, and
//! looking for what is hidden in other files.

mod apply;
mod audit;
mod follow;
mod retouch;
mod stamp;

use std::sync::OnceLock;

use image::{GrayImage, RgbaImage};
use kurbo::Rect;

pub(crate) use apply::{restamped, with_hides};
pub(crate) use audit::{Audit, Secret, Verdict, holds_pictures, inflater, is_copy};
pub(crate) use follow::{accept, follow};

use crate::diagnostic::{Diagnostic, Log, Source};
use crate::host::Input;
use crate::read::bitmap::{self, Bitmap};
use crate::read::spots;

pub(crate) struct Shot<'a> {
    bitmap: Bitmap<'a>,
    /// Tells its file from others.
    id: u32,
    /// Decoded when first needed, which for most figures is never.
    pixels: OnceLock<Result<RgbaImage, Diagnostic>>,
}

impl<'a> Shot<'a> {
    pub fn read(input: &'a Input) -> Result<Self, Diagnostic> {
        let mut digest = flate2::Crc::new();
        digest.update(&input.bytes);
        Ok(Self { bitmap: bitmap::read(input)?, id: digest.sum(), pixels: OnceLock::new() })
    }

    pub fn dots_per_inch(&self) -> f64 {
        self.bitmap.dots_per_inch()
    }

    /// Its pixels to one of a page's.
    pub fn scale(&self) -> f64 {
        self.bitmap.scale
    }

    fn name(&self) -> &str {
        &self.bitmap.input.name
    }

    fn pixels(&self) -> Result<&RgbaImage, Diagnostic> {
        self.pixels.get_or_init(|| self.bitmap.pixels()).as_ref().map_err(Clone::clone)
    }

    /// The SVG that stands for it, without what its labels file hides or crops away.
    pub fn as_figure(&self, labels: Option<&Source>) -> Result<Source, Diagnostic> {
        retouch::figure(self, &labels.map(|it| spots::read(it, &mut Log::default())).unwrap_or_default())
    }

    /// Names each mark that was made on other pixels than these. Returns whether one of them is a hide.
    pub fn check_stamps(&self, labels: &Source, log: &mut Log) -> Result<bool, Diagnostic> {
        let (name, mut may_leak) = (self.name(), false);
        for spot in spots::read(labels, &mut Log::default()) {
            if stamp::holds(&spot, self)? {
                continue;
            }
            let changed = format!("{name} has changed at {}", spot.name());
            let diagnostic = match spot.kind {
                "hide" => Diagnostic::error(format!("{changed}, so what it hid may show")),
                _ => Diagnostic::warning(format!("{changed}, so it may be in the wrong place")),
            };
            may_leak |= diagnostic.is_error;
            let hint = format!(
                "`--follow OLD_IMAGE` moves the marks that it finds; move the others with --edit, or mend their rows and accept all with `--follow {name}`"
            );
            log.at(&spot.span, diagnostic.hint(hint));
        }
        Ok(may_leak)
    }

    /// For a mark of this kind of row.
    pub fn stamp(&self, kind: &str, rect: Rect) -> Result<String, Diagnostic> {
        stamp::of(kind, rect, self)
    }
}

fn grey(image: &RgbaImage) -> GrayImage {
    GrayImage::from_raw(image.width(), image.height(), image.pixels().map(brightness).collect()).unwrap_or_default()
}

/// From 0 to 255, on a grey page. Clear ground so differs from both dark and light ink.
fn brightness(&image::Rgba([red, green, blue, alpha]): &image::Rgba<u8>) -> u8 {
    let own = (77 * u32::from(red) + 150 * u32::from(green) + 29 * u32::from(blue)) >> 8;
    ((own * u32::from(alpha) + 160 * (255 - u32::from(alpha))) / 255) as u8
}
