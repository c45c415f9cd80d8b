//! Finds a figure's labels file, in a language.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use kurbo::Rect;

use super::args::Args;
use super::files::Files;
use super::plan::{IMAGES, Task, is_found_figure, is_image};
use crate::diagnostic::{Diagnostic, Log};
use crate::host::{Host, Input};
use crate::read::spots::Spot;
use crate::read::{self, Labels, Language, spots};

const ENDINGS: [&str; 2] = ["labels.csv", "labels.tsv"];
/// What people write when they mean to withhold something.
const SECRETIVE: [&str; 6] = ["hide", "hidden", "crop", "blur", "mask", "redact"];

pub(super) fn default_labels(figure: &Path) -> PathBuf {
    figure.with_extension(ENDINGS[0])
}

pub(super) fn is_labels(path: &Path) -> bool {
    ENDINGS.iter().any(|ending| path.as_os_str().as_encoded_bytes().ends_with(ending.as_bytes()))
}

/// The files that are looked for, best first.
pub(super) fn labels_files<'a>(figure: &'a Path, language: Option<&'a Language>) -> impl Iterator<Item = PathBuf> + 'a {
    // `pump.de.labels.csv` is that of `pump.de.svg`, if there is one.
    let tags = tags(language).filter(move |tag| !twins(figure, tag).any(|twin| twin.exists()));
    let prefixes = tags.map(|tag| tag + ".").chain([String::new()]);
    prefixes.flat_map(|prefix| ENDINGS.map(|ending| figure.with_extension(format!("{prefix}{ending}"))))
}

/// Whether the figure takes this labels file, in any language.
pub(super) fn is_read_for(table: &Path, figure: &Path) -> bool {
    labels_files(figure, language_of(&table.with_extension("")).as_ref()).any(|it| it == table)
}

/// What `shot.de.png` would be in. `shot.png.labels` is in none.
pub(super) fn language_of(path: &Path) -> Option<Language> {
    Language::parse(path.file_stem().map(Path::new).filter(|stem| !is_image(stem))?.extension()?.to_str()?)
}

/// What the same figure may be called in the language of a tag.
fn twins(figure: &Path, tag: &str) -> impl Iterator<Item = PathBuf> {
    let own = figure.extension().unwrap_or_default().to_str().unwrap_or_default();
    let others = IMAGES.into_iter().filter(move |other| is_image(figure) && *other != own);
    [own].into_iter().chain(others).map(move |ending| figure.with_extension(format!("{tag}.{ending}")))
}

pub(super) fn labelled_twin(image: &Path, language: &Language) -> Option<PathBuf> {
    let is_labelled = |twin: &PathBuf| is_image(twin) && twin.is_file() && is_found_figure(twin, None);
    tags(Some(language)).find_map(|tag| twins(image, &tag).find(is_labelled))
}

fn tags(language: Option<&Language>) -> impl Iterator<Item = String> {
    language.into_iter().flat_map(Language::fallbacks).flat_map(spellings)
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
    // Which file is read depends on whether there is a twin.
    if let Some(figure) = task.input.as_deref().filter(|_| args.labels.is_none()) {
        tags(task.language.as_ref()).for_each(|tag| twins(figure, &tag).for_each(|twin| files.depends_on(&twin)));
    }
    let Some(path) = path else { return Ok(None) };
    let usual = if args.labels.is_some() { Some(path.clone()) } else { beside(None) };
    let found = Found { input: files.read(&path)?, is_languages_own: usual.as_ref() != Some(&path) };
    // The editor is where such files are mended.
    if let Some(usual) = usual
        && found.is_languages_own
        && args.edit.is_none()
        && task.input.as_deref().is_some_and(is_image)
    {
        check_alike(&found.input, &files.read(&usual)?)?;
    }
    Ok(Some(found))
}

/// An image's labels files must all hide and crop the same.
pub(super) fn check_alike(labels: &Input, usual: &Input) -> Result<(), Diagnostic> {
    if withholding_rows(usual, &mut Log::default()) == withholding_rows(labels, &mut Log::default()) {
        return Ok(());
    }
    let message = format!("{} does not hide and crop what {} does", labels.name, usual.name);
    let hint = "give both the same `hide` and `crop` rows, or put the translations in columns such as `label:de`";
    Err(Diagnostic::error(message).hint(hint))
}

/// `--labels` takes the place of an image's own file, and so of the rows that keep its secrets.
pub(super) fn unhidden(args: &Args, task: &Task, files: &Files, given: &Input) -> Option<Diagnostic> {
    let image = task.input.as_deref().filter(|path| args.labels.is_some() && is_image(path))?;
    let own = files.read(&files.first_of(labels_files(image, None))?).ok()?;
    (hides(&own) && withholding_rows(given, &mut Log::default()).is_empty()).then(|| {
        Diagnostic::warning(format!("{} is passed over, so what it hides is shown", own.name))
            .hint("copy its `hide` rows to the labels that take its place")
    })
}

/// The kind and the pixels of each hide and crop.
fn withholding_rows(labels: &Input, log: &mut Log) -> BTreeSet<(&'static str, [i64; 4])> {
    let Some(source) = read::decode_plain(labels, log) else { return BTreeSet::new() };
    let spots = spots::read(&source, log).into_iter().filter(Spot::withholds);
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

pub(super) fn hides(labels: &Input) -> bool {
    withholding_rows(labels, &mut Log::default()).iter().any(|(kind, _)| *kind == "hide")
}

pub(super) fn has_withholding_rows(labels: &Input) -> bool {
    !withholding_rows(labels, &mut Log::default()).is_empty()
}

/// Whether a labels file hides or crops a part of an image. One that has an error does if a cell nearly says so.
pub(super) fn may_withhold(labels: &Input) -> bool {
    let mut log = Log::default();
    let has_rows = !withholding_rows(labels, &mut log).is_empty();
    if has_rows || log.checkpoint().is_ok() {
        return has_rows;
    }
    let text = String::from_utf8_lossy(&labels.bytes).replace('\0', "").to_lowercase();
    let mut cells = text.split([',', ';', '\t', '|', '\r', '\n']).map(|cell| cell.trim_matches([' ', '"']));
    cells.any(|cell| cell.len() < 10 && SECRETIVE.iter().any(|word| strsim::osa_distance(cell, word) <= 1))
}
