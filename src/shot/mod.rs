//! What is done to the pixels of an image that is the figure: hiding, cropping, and keeping its marks on them.

mod follow;
mod retouch;
mod stamp;

use std::sync::OnceLock;

use image::RgbaImage;

pub(crate) use follow::follow;

use crate::diagnostic::{Diagnostic, Log, Source};
use crate::host::Input;
use crate::read::bitmap::{self, Bitmap};
use crate::read::spots::{self, Spot, Update};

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

    fn name(&self) -> &str {
        &self.bitmap.input.name
    }

    fn pixels(&self) -> Result<&RgbaImage, Diagnostic> {
        self.pixels.get_or_init(|| self.bitmap.pixels()).as_ref().map_err(Clone::clone)
    }

    /// The SVG that stands for it, without what its labels file hides or crops away.
    pub fn as_figure(&self, labels: Option<&Source>) -> Result<Source, Diagnostic> {
        retouch::figure(self, &labels.map(spots::read).unwrap_or_default())
    }

    /// Names each mark that was made on other pixels than these.
    pub fn check_stamps(&self, labels: &Source, log: &mut Log) -> Result<(), Diagnostic> {
        for spot in spots::read(labels) {
            if !stamp::holds(&spot, self)? {
                log.at(&spot.span, self.stale(&spot));
            }
        }
        Ok(())
    }

    fn stale(&self, spot: &Spot) -> Diagnostic {
        let (name, is_hide) = (self.name(), spot.kind == "hide");
        let risk = if is_hide { "what it hid may show" } else { "it may be in the wrong place" };
        let hint = format!(
            "move the marks with `--follow OLD_IMAGE`; once you have seen that all are right, `--follow {name}` accepts them"
        );
        let warning = Diagnostic::warning(format!("{name} has changed at {}, so {risk}", spot.name())).hint(hint);
        Diagnostic { is_error: is_hide, ..warning }
    }

    /// The labels file with a new stamp on those of its spots that `is_chosen`.
    pub fn stamp(&self, labels: &Source, is_chosen: impl Fn(&Spot) -> bool) -> Result<String, Diagnostic> {
        let update =
            |spot: &Spot| Ok(Update { row: spot.row, rect: None, pin: None, seen: stamp::of(spot.rect, self)? });
        let updates: Result<Vec<_>, Diagnostic> =
            spots::read(labels).iter().filter(|it| is_chosen(it)).map(update).collect();
        Ok(spots::update(labels, &updates?))
    }
}

/// From 0 to 255, on a grey page. Clear ground so differs from both dark and light ink.
fn brightness(&image::Rgba([red, green, blue, alpha]): &image::Rgba<u8>) -> u8 {
    let own = (77 * u32::from(red) + 150 * u32::from(green) + 29 * u32::from(blue)) >> 8;
    ((own * u32::from(alpha) + 160 * (255 - u32::from(alpha))) / 255) as u8
}
