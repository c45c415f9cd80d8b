//! Finds a figure's labels file, in a language.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use kurbo::Rect;

use super::args::Args;
use super::files::Files;
use super::plan::{Task, is_image};
use crate::diagnostic::{Diagnostic, Log};
use crate::host::Input;
use crate::read::{self, Labels, Language, spots};

const ENDINGS: [&str; 2] = ["labels.csv", "labels.tsv"];

pub(super) fn default_labels(figure: &Path) -> PathBuf {
    figure.with_extension(ENDINGS[0])
}

pub(super) fn is_labels(path: &Path) -> bool {
    ENDINGS.iter().any(|ending| path.as_os_str().as_encoded_bytes().ends_with(ending.as_bytes()))
}

/// The files that are looked for, best first.
pub(super) fn labels_files<'a>(figure: &'a Path, language: Option<&'a Language>) -> impl Iterator<Item = PathBuf> + 'a {
    let own_ending = figure.extension().unwrap_or_default().to_string_lossy();
    let tags = language.into_iter().flat_map(Language::fallbacks).flat_map(spellings);
    // `pump.de.labels.csv` is that of `pump.de.svg`, if there is one.
    let tags = tags.filter(move |tag| !figure.with_extension(format!("{tag}.{own_ending}")).exists());
    let prefixes = tags.map(|tag| tag + ".").chain([String::new()]);
    prefixes.flat_map(|prefix| ENDINGS.map(|ending| figure.with_extension(format!("{prefix}{ending}"))))
}

/// `pt-br` is also written `pt-BR` and `pt_BR`, and `zh-hans` with one capital.
fn spellings(tag: &str) -> Vec<String> {
    let cased = |(at, part): (usize, &str)| match part.len() {
        2 if at > 0 => part.to_uppercase(),
        4 if at > 0 => part[..1].to_uppercase() + &part[1..],
        _ => part.to_owned(),
    };
    let parts: Vec<String> = tag.split('-').enumerate().map(cased).collect();
    let mut all = vec![parts.join("-"), parts.join("_"), tag.to_owned()];
    all.dedup();
    all
}

/// A figure's labels file, read.
pub(super) struct Found {
    pub input: Input,
    /// Whether it is the file of one language, whose usual columns are in that.
    pub is_languages_own: bool,
}

pub(super) fn find(args: &Args, task: &Task, files: &Files) -> Result<Option<Found>, Diagnostic> {
    let beside = |language| files.first_of(labels_files(task.input.as_deref()?, language));
    let path = match &args.labels {
        // The first edit makes it.
        Some(path) if args.edit.is_some() => files.first_of([path.clone()]),
        Some(path) => Some(path.clone()),
        None => beside(task.language.as_ref()),
    };
    let Some(path) = path else { return Ok(None) };
    let usual = if args.labels.is_some() { Some(path.clone()) } else { beside(None) };
    let found = Found { input: files.read(&path)?, is_languages_own: usual.as_ref() != Some(&path) };
    // The editor is where such files are mended.
    if let Some(usual) = usual
        && found.is_languages_own
        && args.edit.is_none()
        && task.input.as_deref().is_some_and(is_image)
        && withheld(&files.read(&usual)?, &mut Log::default()) != withheld(&found.input, &mut Log::default())
    {
        let message = format!("{} does not hide and crop what {} does", path.display(), usual.display());
        let hint = "give both the same `hide` and `crop` rows, or put the translations in columns such as `label:de`";
        return Err(Diagnostic::error(message).hint(hint));
    }
    Ok(Some(found))
}

/// `--labels` takes the place of an image's own file, and so of the rows that keep its secrets.
pub(super) fn unhidden(args: &Args, task: &Task, files: &Files, given: &Input) -> Option<Diagnostic> {
    let image = task.input.as_deref().filter(|path| args.labels.is_some() && is_image(path))?;
    let own = files.read(&files.first_of(labels_files(image, None))?).ok()?;
    let regions = |labels| withheld(labels, &mut Log::default());
    (regions(&own).iter().any(|(kind, _)| *kind == "hide") && regions(given).is_empty()).then(|| {
        Diagnostic::warning(format!("{} is passed over, so what it hides is shown", own.name))
            .hint("copy its `hide` rows to the labels that take its place")
    })
}

/// The kind and the pixels of each hide and crop.
fn withheld(labels: &Input, log: &mut Log) -> BTreeSet<(&'static str, [i64; 4])> {
    let Some(source) = read::decode_plain(labels, log) else { return BTreeSet::new() };
    let spots = spots::read(&source, log).into_iter().filter(|spot| ["hide", "crop"].contains(&spot.kind));
    let pixels = |rect: Rect| [rect.x0, rect.y0, rect.x1, rect.y1].map(|it| it as i64);
    spots.map(|spot| (spot.kind, pixels(spot.rect.expand()))).collect()
}

impl Found {
    pub fn has_texts_in(&self, language: &Language) -> bool {
        let source = || read::decode_plain(&self.input, &mut Log::default());
        self.is_languages_own
            || source().is_some_and(|source| Labels { source: &source, language: Some(language) }.is_translated())
    }
}

/// Whether a labels file hides or crops a part of an image. One that cannot be read is taken at its word.
pub(super) fn withholds(bytes: &[u8]) -> bool {
    let (labels, mut log) = (&Input { name: String::new(), bytes: bytes.into() }, Log::default());
    let text = String::from_utf8_lossy(bytes).replace('\0', "").to_lowercase();
    !withheld(labels, &mut log).is_empty()
        || log.checkpoint().is_err() && ["hid", "crop"].iter().any(|it| text.contains(it))
}
