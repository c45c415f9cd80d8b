//! `--site`: puts the annotated figures into a site that a generator has built.
//!
//! `survey` finds each figure's copies by their content, `place` makes what stands for them, `page` mends the references,
//! and `bare` tells of what is left without labels. The audit comes last.

mod bare;
mod inlined;
mod mark;
mod page;
mod place;
mod store;
mod survey;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

pub(super) use mark::Mark;

use super::args::Args;
use super::batch::set_up_threads;
use super::files::{digest, has_extension, read_file, read_whole, resolved};
use super::labels::{is_labels, labelled_twin};
use super::listing::Listing;
use super::messages::Messages;
use super::summary::counted;
use super::{Status, audit};
use crate::diagnostic::{Diagnostic, Error, Log};
use crate::read::Language;
use page::Page;
use place::{Placed, Replacement};
use survey::{Holder, Picture};

pub(super) fn run(args: &Args, folder: &Path, messages: &Messages) -> Result<Status, Error> {
    check_usage(args, folder)?;
    set_up_threads();
    // Runs on one site take turns, where the system can lock a folder.
    let _turn = std::fs::File::open(folder).inspect(|folder| _ = folder.lock());
    let (mut log, mut told) = (Log::default(), Vec::new());
    let (sources, shipped) = (Listing::of(&args.inputs, Some(folder), &mut log), Listing::shipped(folder, &mut log));
    let files = own_files(folder, &shipped);
    let known: BTreeSet<&Path> = files.iter().map(PathBuf::as_path).collect();
    let pages = pages(args, folder, &files, &known)?;
    let languages: BTreeSet<Language> =
        pages.iter().filter_map(|it| it.language.clone()).chain(args.lang.clone()).collect();
    let withheld = audit::withheld_in(&sources, &shipped, &|it| languages.contains(it), &mut log);
    let pictures = survey::pictures(args, &sources, &withheld, &languages, &mut log);
    let holders = survey::holders(&files, &pictures, &mut log);
    let site = Site { args, folder, files: &files, known, pages, pictures, holders };
    let (status, summary) = site.annotate(messages, &mut told, &mut log)?;
    if !withheld.is_empty() {
        audit::look(args, &withheld, &Listing::shipped(folder, &mut Log::default()).files, &mut log);
    }
    let untold: Vec<Diagnostic> = log.finish().into_iter().filter(|it| !told.contains(it)).collect();
    Ok(conclude(args, &untold, status, summary, messages))
}

pub(super) fn conclude(
    args: &Args,
    diagnostics: &[Diagnostic],
    status: Status,
    summary: String,
    messages: &Messages,
) -> Status {
    messages.diagnostics(diagnostics);
    let status = if diagnostics.iter().any(|it| it.is_error || args.deny_warnings) { Status::BadInput } else { status };
    messages.status(&if status == Status::Done { summary } else { summary + "; not fit to publish" });
    status
}

pub(super) fn check_usage(args: &Args, folder: &Path) -> Result<(), Diagnostic> {
    if !folder.is_dir() {
        return Err(Diagnostic::error(format!("{} is no folder", folder.display()))
            .hint("build the site first, and name its folder"));
    }
    match args.inputs.iter().find(|input| resolved(input).starts_with(resolved(folder)) || *input == Path::new("-")) {
        Some(input) => Err(Diagnostic::error(format!("{} is not apart from the site", input.display()))
            .hint("name the sources, and after the flag the folder that the generator writes")),
        None => Ok(()),
    }
}

/// Those that may be written: nothing in a linked folder, which may be one of the sources'.
fn own_files(folder: &Path, shipped: &Listing) -> Vec<PathBuf> {
    let folders: BTreeSet<&Path> = shipped.files.iter().flat_map(|it| it.ancestors().skip(1)).collect();
    let links: Vec<&Path> = folders.into_iter().filter(|it| !folder.starts_with(it) && it.is_symlink()).collect();
    shipped.files.iter().filter(|path| !links.iter().any(|link| path.starts_with(link))).cloned().collect()
}

fn pages<'a>(
    args: &Args,
    folder: &'a Path,
    files: &'a [PathBuf],
    known: &BTreeSet<&Path>,
) -> Result<Vec<Page<'a>>, Diagnostic> {
    let page = |path: &'a PathBuf| {
        let mut page = Page::read(path, folder, &read_whole(path)?, known);
        page.language = args.lang.clone().or(page.language);
        Ok(page)
    };
    files.par_iter().filter(|path| has_extension(path, &["html", "htm"])).map(page).collect()
}

pub(super) fn languages(args: &Args, folder: &Path, files: &BTreeSet<PathBuf>) -> BTreeSet<Language> {
    let files = Vec::from_iter(files.iter().cloned());
    let pages = pages(args, folder, &files, &BTreeSet::new()).unwrap_or_default();
    pages.into_iter().filter_map(|page| page.language).chain(args.lang.clone()).collect()
}

struct Site<'a> {
    args: &'a Args,
    folder: &'a Path,
    files: &'a [PathBuf],
    known: BTreeSet<&'a Path>,
    pages: Vec<Page<'a>>,
    pictures: Vec<Picture>,
    holders: Vec<Holder>,
}

impl Site<'_> {
    /// `told` gets the figures' own messages, which the audit may come to again.
    fn annotate(
        &self,
        messages: &Messages,
        told: &mut Vec<Diagnostic>,
        log: &mut Log,
    ) -> Result<(Status, String), Diagnostic> {
        // Before any labels file is taken out.
        self.tell_of_strangers(log);
        self.withhold_labels()?;
        let inlined = self.inlined()?;
        let is_used =
            |at: usize| inlined.values().flatten().any(|&it| it == at) || self.holders_of(at).next().is_some();
        let used: Vec<usize> = (0..self.pictures.len()).filter(|&at| is_used(at)).collect();
        let results: Vec<_> = used.par_iter().with_max_len(1).map(|&at| self.place(at)).collect();
        let (mut status, mut all, mut written) = (Status::Done, BTreeMap::new(), 0);
        for (&at, (placed, result)) in used.iter().zip(results) {
            let diagnostics = result.as_ref().map_or_else(|error| &error.diagnostics, |_| &placed.warnings);
            messages.diagnostics(diagnostics);
            told.extend_from_slice(diagnostics);
            if self.args.for_plugin {
                let output = match result {
                    Ok(_) => placed.replacements.values().find_map(|it| Some(&*it.get(&None)?.svg)),
                    Err(_) => None,
                };
                messages.files(&self.pictures[at].task.name(), output, None, placed.inputs.iter().map(|it| &**it));
            }
            self.withhold(at, result.is_ok(), log)?;
            match result {
                Ok(count) => {
                    written += count;
                    all.insert(at, placed);
                }
                Err(error) => status = status.max(Status::from(&error)),
            }
        }
        written += self.mend_pages(&all)? + self.mend_inlined(&inlined, &all)?;
        let made = self.holders.iter().map(|it| &it.path).chain(all.values().flat_map(|it| it.replacements.keys()));
        self.tell_of_bare(&used, &made.map(PathBuf::as_path).collect(), log);
        let (figures, files) = (counted(all.len(), "figure"), counted(written, "file"));
        Ok((status, format!("{}: {figures}; {files} written", self.folder.display())))
    }

    fn holders_of(&self, picture: usize) -> impl Iterator<Item = &Holder> {
        self.holders.iter().filter(move |holder| holder.picture == picture)
    }

    /// With the number of files that have changed.
    fn place(&self, at: usize) -> (Placed, Result<usize, Error>) {
        let shown_in = |path: &Path| {
            self.pages
                .iter()
                .filter(|page| page.references.contains(path))
                .filter_map(|page| page.language.clone())
                .collect()
        };
        let (holders, mut placed): (Vec<_>, _) = (self.holders_of(at).collect(), Placed::default());
        let result = place::place(self.args, &self.pictures[at], &holders, shown_in, &mut placed);
        let outputs = std::mem::take(&mut placed.outputs);
        (
            placed,
            result.and_then(|()| {
                Ok(outputs.into_iter().map(|it| store::write(&it.0, &it.1)).sum::<Result<usize, _>>()?)
            }),
        )
    }

    /// A stamp could confirm a guess at what is hidden.
    fn withhold_labels(&self) -> Result<(), Diagnostic> {
        let private = || self.pictures.iter().flat_map(|it| &it.withheld);
        let is_private = |path: &Path| read_file(path).is_ok_and(|bytes| private().any(|it| it.labels.bytes == bytes));
        self.files.iter().filter(|path| is_labels(path) && is_private(path)).try_for_each(|path| store::remove(path))
    }

    /// Takes out any copy of a private image that is still bare.
    fn withhold(&self, at: usize, is_placed: bool, log: &mut Log) -> Result<(), Diagnostic> {
        let picture = &self.pictures[at];
        let is_bare =
            |it: &&Holder| it.mark.is_none() && read_file(&it.path).is_ok_and(|it| digest(&it) == picture.digest);
        for copy in self.holders_of(at).filter(|it| !picture.withheld.is_empty() && is_bare(it)) {
            if !picture.withheld.iter().any(audit::is_exposed) {
                break;
            }
            store::remove(&copy.path)?;
            let message = format!(
                "{} is taken out of the site, since it shows what {} hides or crops away",
                copy.path.display(),
                picture.task.name()
            );
            let hint = if is_placed {
                "give the image a labels file for every language"
            } else {
                "mend the figure, and build the site again"
            };
            log.add(Diagnostic::error(message).hint(hint));
        }
        Ok(())
    }

    fn mend_pages(&self, all: &BTreeMap<usize, Placed>) -> Result<usize, Diagnostic> {
        let replacements: BTreeMap<&Path, _> =
            all.values().flat_map(|it| &it.replacements).map(|(path, it)| (&**path, it)).collect();
        let mend = |page: &Page| {
            let own = |path: &Path| replacements.get(path).and_then(|it| it.get(&page.language).or(it.get(&None)));
            let lookup = |path: &Path| {
                let usual = own(path)?;
                Some(page.language.as_ref().and_then(|it| self.twin_beside(path, it, all)).unwrap_or(usual))
            };
            store::write(page.path, &page.mended(&read_whole(page.path)?, &self.known, lookup))
        };
        let shows_figure = |page: &&Page| page.references.iter().any(|path| replacements.contains_key(&**path));
        self.pages.par_iter().filter(shows_figure).map(mend).sum()
    }

    /// What stands for the image's twin in this language, in the folder of one of the image's files.
    fn twin_beside<'p>(
        &self,
        file: &Path,
        language: &Language,
        all: &'p BTreeMap<usize, Placed>,
    ) -> Option<&'p Replacement> {
        let (&usual, _) = all.iter().find(|it| it.1.replacements.contains_key(file))?;
        let twin = labelled_twin(&self.pictures[usual].path, language)?;
        let placed = all.get(&self.pictures.iter().position(|it| it.path == twin)?)?;
        placed.replacements.iter().find(|it| it.0.parent() == file.parent())?.1.get(&None)
    }

    /// The texts that hold figures as `data:` addresses, as bundlers write small ones.
    fn inlined(&self) -> Result<BTreeMap<&Path, Vec<usize>>, Diagnostic> {
        let is_own = |path: &Path| self.holders.iter().any(|holder| holder.path == path);
        let texts = self.files.par_iter().filter(|path| inlined::may_hold_images(path) && !is_own(path));
        let figures_in = |path: &Path| -> Result<Vec<usize>, Diagnostic> {
            Ok(inlined::images(&read_whole(path)?)
                .into_iter()
                .filter_map(|(_, image)| self.source_of(&image))
                .collect())
        };
        let mut found: BTreeMap<&Path, Vec<usize>> =
            texts.map(|path| Ok((&**path, figures_in(path)?))).collect::<Result<_, Diagnostic>>()?;
        found.retain(|_, figures| !figures.is_empty());
        Ok(found)
    }

    /// The figure that an image is a copy of, or that an earlier run made it of.
    fn source_of(&self, image: &[u8]) -> Option<usize> {
        let (digest, mark) = (digest(image), str::from_utf8(image).ok().and_then(Mark::read));
        let is_made_of = |picture: &Picture| mark.as_ref().is_some_and(|it| it.key == picture.key);
        self.pictures.iter().position(|it| it.is_marked && (it.digest == digest || is_made_of(it)))
    }

    fn mend_inlined(
        &self,
        inlined: &BTreeMap<&Path, Vec<usize>>,
        all: &BTreeMap<usize, Placed>,
    ) -> Result<usize, Diagnostic> {
        let find = |image: &[u8]| {
            let at = self.source_of(image)?;
            all.get(&at).and_then(|it| it.svg.as_deref()).or((!self.pictures[at].withheld.is_empty()).then_some(&[]))
        };
        let mend = |path: &&Path| store::write(path, &inlined::replaced(&read_whole(path)?, find));
        inlined.keys().map(mend).sum()
    }
}
