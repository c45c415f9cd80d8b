//! Finds the figures among the sources, and their copies among a site's files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::Mark;
use crate::cli::args::Args;
use crate::cli::files::{Files, digest, read_file, resolved};
use crate::cli::labels;
use crate::cli::listing::Listing;
use crate::cli::plan::{Task, is_figure, is_found_figure, is_image};
use crate::cli::withheld::Withheld;
use crate::diagnostic::{Diagnostic, Log};
use crate::host::Input;
use crate::read::{self, Figure, Language};

/// A picture among the sources.
pub(super) struct Picture {
    pub task: Task,
    pub path: PathBuf,
    /// As a [`Mark`] has it.
    pub key: u64,
    pub length: u64,
    pub digest: u128,
    /// Whether it has marks or a labels file.
    pub is_marked: bool,
    /// Its labels files that hide or crop a part of it. With any, it is private.
    pub withheld: Vec<Withheld>,
    /// Those of the site's languages in which it has texts.
    pub languages: BTreeSet<Language>,
    pub labels_digests: Vec<u128>,
}

/// A file of the site that stands for a figure.
pub(super) struct Holder {
    pub path: PathBuf,
    pub picture: usize,
    /// If it is an SVG that was made for a site. Otherwise it is a bare copy.
    pub mark: Option<Mark>,
}

pub(super) fn pictures(
    args: &Args,
    sources: &Listing,
    withheld: &[Withheld],
    languages: &BTreeSet<Language>,
    log: &mut Log,
) -> Vec<Picture> {
    // The output of a private image may stand beside it, and cannot be labelled again with its hides.
    let results: BTreeSet<PathBuf> = withheld.iter().map(|it| it.image.with_extension("svg")).collect();
    // Hidden folders are mostly tools' own, with thousands of icons.
    let counts = |path: &&PathBuf| {
        (is_figure(path) || is_image(path))
            && !results.contains(*path)
            && (!sources.is_hidden(path) || labels::labels_files(path, None).any(|it| it.exists()))
    };
    let (mut tasks, mut private) = (BTreeMap::new(), BTreeMap::<_, Vec<Withheld>>::new());
    for path in sources.files.iter().filter(counts) {
        if let Some(input) = args.inputs.iter().find(|input| path.starts_with(input)) {
            let tree = (input != path).then(|| input.clone());
            tasks.entry(resolved(path)).or_insert(Task { input: Some(path.clone()), tree, ..Task::default() });
        }
    }
    withheld.iter().for_each(|it| private.entry(resolved(&it.image)).or_default().push(it.clone()));
    let picture = |(path, task)| picture(args, task, private.get(&path).cloned().unwrap_or_default(), languages);
    let pictures: Vec<_> = tasks.into_par_iter().map(picture).collect();
    pictures.into_iter().filter_map(|it| it.map_err(|error| log.add(error)).ok()?).collect()
}

/// `None` for what was made for a site, as Sphinx keeps it among the sources.
fn picture(
    args: &Args,
    task: Task,
    withheld: Vec<Withheld>,
    languages: &BTreeSet<Language>,
) -> Result<Option<Picture>, Diagnostic> {
    let path = task.input.clone().unwrap_or_default();
    let files = Files::new(Some(&path), None, false, &|_| ());
    let input = files.read(&path)?;
    if str::from_utf8(&input.bytes).ok().and_then(Mark::read).is_some() {
        return Ok(None);
    }
    let (length, digest) = (input.bytes.len() as u64, digest(&input.bytes));
    let (mut own, mut labels_digests, mut has_error) = (BTreeSet::new(), Vec::new(), false);
    for language in languages.iter().map(Some).chain([None]).filter(|&it| is_found_figure(&path, it)) {
        match labels::find(args, &Task { language: language.cloned(), ..task.clone() }, &files) {
            Ok(Some(found)) => {
                own.extend(language.filter(|it| found.has_texts_in(it)).cloned());
                labels_digests.push(self::digest(&found.input.bytes));
            }
            Ok(None) => {}
            // Building it tells what is wrong.
            Err(_) => {
                own.extend(language.cloned());
                has_error = true;
            }
        }
    }
    let is_marked =
        has_error || !withheld.is_empty() || !labels_digests.is_empty() || is_figure(&path) && has_marks(&input);
    Ok(Some(Picture {
        task,
        key: Mark::of(&path, None).key,
        path,
        length,
        digest,
        is_marked,
        withheld,
        languages: own,
        labels_digests,
    }))
}

/// One that cannot be read counts if it seems to have some, so that its error is told.
fn has_marks(input: &Input) -> bool {
    let Ok((source, _)) = read::decode_figure(input) else { return false };
    Figure::read(&source, None, &mut Log::default())
        .map_or(source.text.contains("data-label"), |it| !it.marks.change_nothing())
}

pub(super) fn holders(files: &[PathBuf], pictures: &[Picture], log: &mut Log) -> Vec<Holder> {
    let mut by_digest: BTreeMap<u128, Vec<usize>> = BTreeMap::new();
    pictures.iter().enumerate().for_each(|(at, picture)| by_digest.entry(picture.digest).or_default().push(at));
    let marked = || pictures.iter().enumerate().filter(|it| it.1.is_marked);
    let lengths: BTreeSet<u64> = marked().map(|it| it.1.length).collect();
    let mut by_key: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
    marked().for_each(|(at, picture)| by_key.entry(picture.key).or_default().push(at));
    let holder = |path: &PathBuf| {
        let may_be_copy = path.metadata().is_ok_and(|about| lengths.contains(&about.len()));
        let bytes = (may_be_copy || is_figure(path)).then(|| read_file(path).ok())??;
        if let Some(twins) = by_digest.get(&digest(&bytes)) {
            return source_of(path, twins, pictures)
                .map(|it| it.map(|picture| Holder { path: path.clone(), picture, mark: None }));
        }
        let mark = Mark::read(&read::decode_figure(&Input { name: String::new(), bytes }).ok()?.0.text)?;
        Some(match by_key.get(&mark.key)?[..] {
            [first, other, ..] => {
                let [path, first, other] = [path, &pictures[first].path, &pictures[other].path].map(|it| it.display());
                Err(Diagnostic::error(format!("{path} may be made of {first} or of {other}"))
                    .hint("put an annotate.toml, even an empty one, in a folder above both"))
            }
            ref only => Ok(Holder { path: path.clone(), picture: only[0], mark: Some(mark) }),
        })
    };
    let holders: Vec<_> = files.par_iter().filter_map(holder).collect();
    holders.into_iter().filter_map(|it| it.map_err(|diagnostic| log.add(diagnostic)).ok()).collect()
}

/// Of sources that have the same bytes, that whose path is most like the copy's. `None` if that has no marks.
fn source_of(copy: &Path, twins: &[usize], pictures: &[Picture]) -> Option<Result<usize, Diagnostic>> {
    let likeness = |&twin: &usize| {
        let path = &pictures[twin].path;
        let is_renamed = path
            .file_stem()
            .zip(copy.file_name())
            .is_some_and(|(stem, name)| name.as_encoded_bytes().starts_with(stem.as_encoded_bytes()));
        (
            path.iter().rev().zip(copy.iter().rev()).take_while(|(a, b)| a == b).count(),
            is_renamed.then(|| path.file_stem().map(|it| it.len())),
        )
    };
    let best = twins.iter().map(likeness).max()?;
    let mut likeliest = twins.iter().copied().filter(|twin| likeness(twin) == best);
    let first = likeliest.next()?;
    match likeliest.find(|&other| pictures[other].labels_digests != pictures[first].labels_digests) {
        None => pictures[first].is_marked.then_some(Ok(first)),
        Some(other) => {
            let [copy, first, other] = [copy, &pictures[first].path, &pictures[other].path].map(Path::display);
            let message = format!("{copy} may be {first} or {other}, which have other labels, so it is left bare");
            Some(Err(Diagnostic::warning(message).hint("give the two sources different names")))
        }
    }
}
