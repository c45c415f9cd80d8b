//! Finds every labels file that hides or crops something, and makes sure that an image takes it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::files::{digest, folder_of, has_extension, read_file};
use super::labels::{self, is_labels, labels_files};
use super::listing::Listing;
use super::plan::{is_figure, is_found_figure, is_image};
use super::{io_error, strays};
use crate::diagnostic::{Diagnostic, Log};
use crate::host::Input;
use crate::read::Language;

/// Pictures that are no figures, since they are not read.
const UNREAD: [&str; 11] = ["gif", "avif", "heic", "heif", "jxl", "bmp", "tif", "tiff", "ico", "jfif", "apng"];

/// An image, and a labels file that hides or crops a part of it.
#[derive(Clone)]
pub(super) struct Withheld {
    pub image: PathBuf,
    pub labels: Input,
}

pub(super) fn is_picture(path: &Path) -> bool {
    is_image(path) || has_extension(path, &UNREAD)
}

/// Each hide or crop that would not be applied is an error in the log. `is_spoken` says whether a site has a language.
pub(super) fn find(listing: &Listing, is_spoken: &dyn Fn(&Language) -> bool, log: &mut Log) -> Vec<Withheld> {
    let mut all = Vec::new();
    for table in listing.files.iter().filter(|path| is_labels(path)) {
        let found = match read_file(table) {
            Ok(bytes) => take(table, Input { name: table.display().to_string(), bytes }, listing, &mut all),
            Err(error) => Err(io_error("read", table, &error)),
        };
        found.err().into_iter().for_each(|error| log.add(error));
    }
    let private: BTreeSet<&Path> = all.iter().map(|it| &*it.image).collect();
    let bare = listing.files.iter().filter(|path| is_picture(path) && !private.contains(&***path));
    for picture in bare {
        let misnamed = strays::misnamed_labels(picture).filter(|it| it.is_error);
        misnamed.or_else(|| bare_twin(picture, &private, is_spoken)).into_iter().for_each(|error| log.add(error));
    }
    all
}

/// Adds the images that take a labels file, if that withholds anything.
fn take(table: &Path, labels: Input, listing: &Listing, all: &mut Vec<Withheld>) -> Result<(), Diagnostic> {
    if !labels::may_withhold(&labels) {
        return Ok(());
    }
    let stem = table.with_extension("").with_extension("");
    // Without a figure of its own, `shot.de.labels.csv` is a translation for `shot.png`.
    let has_figure = listing.named(&stem).any(|it| is_figure(it) || is_picture(it));
    let language = labels::language_of(&table.with_extension("")).filter(|_| !has_figure);
    let name = if language.is_some() { stem.with_extension("") } else { stem };
    let images = listing.named(&name).filter(|it| is_image(it) && is_found_figure(it, language.as_ref()));
    let (before, mut result) = (all.len(), Ok(()));
    for image in images {
        all.push(Withheld { image: image.clone(), labels: labels.clone() });
        let usual = labels_files(image, None).find(|it| it.is_file()).unwrap_or_else(|| labels::default_labels(image));
        let usual = Input { name: usual.display().to_string(), bytes: read_file(&usual).unwrap_or_default() };
        result = result.and(labels::check_alike(&labels, &usual));
    }
    // A drawing is only clipped by a crop, and has nothing to withhold.
    if all.len() > before || listing.named(&name).any(|it| is_figure(it)) && !labels::hides(&labels) {
        return result;
    }
    let (message, hint) = match listing.named(&name).find(|it| is_figure(it) || has_extension(it, &UNREAD)) {
        Some(other) => (
            format!("it cannot be applied to {}", other.display()),
            "only a PNG, JPEG or WebP image is painted over and cropped; save the figure as one, and remove this one",
        ),
        None => (
            "no image takes it".into(),
            "give it its image's name, as in shot.png and shot.labels.csv; if that is gone, delete it",
        ),
    };
    Err(Diagnostic::error(format!("{} hides or crops something, and {message}", labels.name)).hint(hint))
}

/// For `shot.de.png` or `de/shot.png`, if it has no labels file and `shot.png` or `en/shot.png` withholds something.
fn bare_twin(picture: &Path, private: &BTreeSet<&Path>, is_spoken: &dyn Fn(&Language) -> bool) -> Option<Diagnostic> {
    let untranslated = |path: &Path| -> PathBuf {
        let stem = path.with_extension("");
        // Of longer words, as in `shot.old.png`, only a site's own languages count.
        let is_tag = |tag: &Language| {
            tag.fallbacks().last().is_some_and(|it| it.len() == 2 && it.bytes().all(|it| it.is_ascii_alphabetic()))
                || is_spoken(tag)
        };
        let language = |part: &std::ffi::OsStr| Language::parse(part.to_str()?);
        let name = if stem.extension().and_then(language).is_some_and(|it| is_tag(&it)) {
            stem.with_extension("")
        } else {
            stem
        };
        let folders = folder_of(&name).iter().filter(|part| !language(part).is_some_and(|it| is_spoken(&it)));
        folders.chain(name.file_name()).collect()
    };
    let namesakes = private.iter().filter(|it| it.file_prefix() == picture.file_prefix());
    let mut others = namesakes.filter(|it| it.with_extension("") != picture.with_extension(""));
    let first = others.find(|it| untranslated(it) == untranslated(picture))?;
    if labels_files(picture, None).any(|it| it.is_file()) {
        return None;
    }
    let message = format!(
        "{} seems to be {} in another language, and has no labels file, so nothing in it is hidden or cropped",
        picture.display(),
        first.display()
    );
    let hint = format!(
        "mark it in {}, as with `--edit`; if it has nothing to hide, a header is enough",
        labels::default_labels(picture).display()
    );
    Some(Diagnostic::error(message).hint(hint))
}

impl Withheld {
    /// Its content, for the cache.
    pub fn digests(&self) -> [Option<u128>; 2] {
        [read_file(&self.image).ok().map(|bytes| digest(&bytes)), Some(digest(&self.labels.bytes))]
    }
}
