//! Looks for what a generator has made of a figure besides copying it: other sizes and formats.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use image::GrayImage;
use rayon::prelude::*;

use super::survey::Picture;
use crate::cli::files::{digest, read_file};
use crate::cli::plan::{is_figure, is_image};
use crate::diagnostic::Diagnostic;
use crate::host::Input;
use crate::read::bitmap;

/// Pictures that cannot be decoded here, and are known only by their names.
const OTHER_FORMATS: [&str; 4] = ["avif", "gif", "jxl", "heic"];
/// Two images are one picture if their shapes differ by less than this share, and their thumbnails by less than so many shades.
const SAME_SHAPE: f64 = 0.02;
const SAME_SHADES: f64 = 2.0;
const THUMBNAIL: u32 = 32;

pub(super) fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension().is_some_and(|own| known.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

/// `shot_hu3f9a.webp` and `shot.B4x-9.png` are named after `shot.png`.
fn is_named_after(path: &Path, source: &Path) -> bool {
    let [name, stem] = [path.file_name(), source.file_stem()].map(|it| it.unwrap_or_default().to_string_lossy());
    name.strip_prefix(&*stem).is_some_and(|rest| rest.starts_with(['.', '_', '-', '@']))
}

/// An image, decoded only if it must be.
struct Look<'a> {
    path: &'a Path,
    size: Option<imagesize::ImageSize>,
    thumbnail: std::sync::OnceLock<Option<GrayImage>>,
}

impl<'a> Look<'a> {
    fn of(path: &'a Path) -> Self {
        Self { path, size: imagesize::size(path).ok(), thumbnail: Default::default() }
    }

    fn thumbnail(&self) -> Option<&GrayImage> {
        let make = || {
            let input = Input { name: String::new(), bytes: read_file(self.path).ok()? };
            let pixels = bitmap::read(&input).ok()?.pixels().ok()?;
            Some(image::imageops::grayscale(&image::imageops::thumbnail(&pixels, THUMBNAIL, THUMBNAIL)))
        };
        self.thumbnail.get_or_init(make).as_ref()
    }

    fn is_like(&self, other: &Self) -> bool {
        let shape = |look: &Self| look.size.map(|it| (it.width as f64 / it.height as f64).ln());
        let apart = |(a, b): (&GrayImage, &GrayImage)| {
            (a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum::<f64>() / a.len() as f64)
                .sqrt()
        };
        shape(self).zip(shape(other)).is_some_and(|(a, b)| (a - b).abs() < SAME_SHAPE)
            && self.thumbnail().zip(other.thumbnail()).is_some_and(|pair| apart(pair) < SAME_SHADES)
    }
}

/// A message for each file that shows a figure bare. `others` are the site's files that stand for no figure.
pub(super) fn bare_copies(
    others: &[&PathBuf],
    pictures: &[Picture],
    is_placed: impl Fn(usize) -> bool + Sync,
) -> Vec<Diagnostic> {
    let sources: BTreeSet<u128> = pictures.iter().map(|it| it.digest).collect();
    let others =
        others.par_iter().filter(|path| is_image(path) || is_figure(path) || has_extension(path, &OTHER_FORMATS));
    let others: Vec<(Look, u128)> =
        others.filter_map(|path| Some((Look::of(path), digest(&read_file(path).ok()?)))).collect();
    let copies_of = |(at, picture): (usize, &Picture)| {
        let own = Look::of(&picture.path);
        let is_copy = |(other, digest): &&(Look, u128)| {
            let is_namesake =
                is_named_after(other.path, &picture.path) && is_figure(other.path) == is_figure(&picture.path);
            if sources.contains(digest) {
                // The author's own copy, or the same shot at another size.
                let is_resized = || is_namesake && own.size != other.size && own.is_like(other);
                return picture.is_private && (*digest == picture.digest || is_resized());
            }
            match (is_namesake, picture.is_private) {
                (true, true) => true,
                (true, false) => !is_placed(at) || own.is_like(other),
                (false, true) => own.is_like(other),
                (false, false) => false,
            }
        };
        others.iter().filter(is_copy).map(|(copy, _)| bare(copy.path, picture)).collect::<Vec<_>>()
    };
    pictures.par_iter().enumerate().filter(|it| it.1.is_marked).flat_map(copies_of).collect()
}

fn bare(copy: &Path, picture: &Picture) -> Diagnostic {
    let seems = format!(
        "{} seems to be a copy of {}, resized, converted or under another name",
        copy.display(),
        picture.path.display()
    );
    let hint = "have the generator copy this figure as it is, as most do from `public/` or `static/`; if the file is another picture, rename one of them";
    match picture.is_private {
        true => Diagnostic::error(format!("{seems}, and would show what is hidden or cropped away")).hint(hint),
        false => Diagnostic::warning(format!("{seems}, and has no labels")).hint(hint),
    }
}
