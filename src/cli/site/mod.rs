//! `--site`: puts the annotated figures into a site that a generator has built.
//!
//! `survey` finds each figure's copies by their content, `place` makes what stands for them, `page` mends the references,
//! and `copies` looks for what is left bare.

mod copies;
mod inlined;
mod mark;
mod page;
mod place;
mod survey;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

pub(super) use mark::Mark;

use super::args::Args;
use super::batch::set_up_threads;
use super::files::{digest, read_file, resolved};
use super::labels::{is_labels, labels_files, withholds};
use super::messages::Messages;
use super::output::{Output, write_all};
use super::plan::is_image;
use super::strays::misnamed_labels;
use super::summary::counted;
use super::{Status, io_error};
use crate::diagnostic::{Diagnostic, Error, Log};
use page::Page;
use place::Placed;
use survey::{Holder, Picture};

pub(super) fn run(args: &Args, folder: &Path, messages: &Messages) -> Result<Status, Error> {
    check_usage(args, folder)?;
    set_up_threads();
    let (files, mut log) = (survey::site_files(folder)?, Log::default());
    let known: BTreeSet<&Path> = files.iter().map(PathBuf::as_path).collect();
    let is_page = |path: &&PathBuf| path.extension().is_some_and(|it| it == "html" || it == "htm");
    let pages = files.par_iter().filter(is_page).map(|path| Ok(Page::read(path, folder, &read(path)?, &known)));
    let mut pages: Vec<Page> = pages.collect::<Result<_, Diagnostic>>()?;
    pages.iter_mut().for_each(|page| page.language = args.lang.clone().or(page.language.take()));
    let languages = pages.iter().filter_map(|page| page.language.clone()).chain(args.lang.clone()).collect();
    let pictures = survey::pictures(args, folder, &languages, &mut log);
    let holders = survey::holders(&files, &pictures, &mut log);
    let site = Site { args, folder, files: &files, known, pages, pictures, holders };
    let (status, summary) = site.annotate(messages, &mut log)?;

    let diagnostics = log.finish();
    messages.diagnostics(&diagnostics);
    let status = if diagnostics.iter().any(|it| it.is_error || args.deny_warnings) { Status::BadInput } else { status };
    messages.status(&if status == Status::Done { summary } else { summary + "; not fit to publish" });
    Ok(status)
}

fn check_usage(args: &Args, folder: &Path) -> Result<(), Diagnostic> {
    if !folder.is_dir() {
        return Err(Diagnostic::error(format!("{} is no folder", folder.display()))
            .hint("build the site first, and name its folder"));
    }
    match args.inputs.iter().find(|input| resolved(input).starts_with(resolved(folder)) || *input == Path::new("-")) {
        Some(input) => Err(Diagnostic::error(format!(
            "{} is not apart from the site, whose files are written over",
            input.display()
        ))
        .hint("name the sources, and after --site the folder that the generator writes")),
        None => Ok(()),
    }
}

fn read(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    std::fs::read(path).map_err(|error| io_error("read", path, &error))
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
    fn annotate(&self, messages: &Messages, log: &mut Log) -> Result<(Status, String), Diagnostic> {
        // Before any labels file is taken out.
        self.tell_of_strangers(log);
        let inlined = self.inlined()?;
        let is_used =
            |at: usize| inlined.values().flatten().any(|&it| it == at) || self.holders_of(at).next().is_some();
        let used: Vec<usize> = (0..self.pictures.len()).filter(|&at| is_used(at)).collect();
        let results: Vec<_> = used.par_iter().with_max_len(1).map(|&at| self.place(at)).collect();
        let (mut status, mut all, mut written) = (Status::Done, BTreeMap::new(), 0);
        for (&at, (placed, result)) in used.iter().zip(results) {
            messages.diagnostics(result.as_ref().map_or_else(|error| &error.diagnostics, |_| &placed.warnings));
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
        self.tell_of_bare(&used, &all, log);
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
        (placed, result.and_then(|()| Ok(outputs.into_iter().map(|it| self.write(it)).sum::<Result<usize, _>>()?)))
    }

    /// 1 if the file has changed. A link is replaced, and what it leads to is left alone.
    fn write(&self, output: Output) -> Result<usize, Diagnostic> {
        if let Some(link) = output.path.as_ref().filter(|path| path.is_symlink() && !output.is_current()) {
            remove(link)?;
        }
        write_all(&[output], false).map(usize::from)
    }

    /// Takes out what would give a private image away: its labels files, and any copy that is still bare.
    fn withhold(&self, at: usize, is_placed: bool, log: &mut Log) -> Result<(), Diagnostic> {
        let picture = &self.pictures[at];
        if !picture.is_private {
            return Ok(());
        }
        let is_one_of =
            |path: &Path, digests: &[u128]| read_file(path).is_ok_and(|bytes| digests.contains(&digest(&bytes)));
        self.files
            .iter()
            .filter(|path| is_labels(path) && is_one_of(path, &picture.labels_digests))
            .try_for_each(|it| remove(it))?;
        for copy in self.holders_of(at).filter(|it| it.mark.is_none() && is_one_of(&it.path, &[picture.digest])) {
            remove(&copy.path)?;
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
            let lookup = |path: &Path| replacements.get(path).and_then(|it| it.get(&page.language).or(it.get(&None)));
            self.write(Output::new(Some(page.path), page.mended(&read(page.path)?, &self.known, lookup)))
        };
        let shows_figure = |page: &&Page| page.references.iter().any(|path| replacements.contains_key(&**path));
        self.pages.par_iter().filter(shows_figure).map(mend).sum()
    }

    /// The texts that hold figures as `data:` addresses, as bundlers write small ones.
    fn inlined(&self) -> Result<BTreeMap<&Path, Vec<usize>>, Diagnostic> {
        let is_own = |path: &Path| self.holders.iter().any(|holder| holder.path == path);
        let texts = self.files.par_iter().filter(|path| inlined::may_hold_images(path) && !is_own(path));
        let figures_in = |path: &Path| -> Result<Vec<usize>, Diagnostic> {
            Ok(inlined::images(&read(path)?).into_iter().filter_map(|(_, image)| self.source_of(&image)).collect())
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
            all.get(&at).and_then(|it| it.svg.as_deref()).or(self.pictures[at].is_private.then_some(&[]))
        };
        let mend = |path: &&Path| self.write(Output::new(Some(path), inlined::replaced(&read(path)?, find)));
        inlined.keys().map(mend).sum()
    }

    /// A labels file that ships beside its image, from a folder that was not named among the sources.
    fn tell_of_strangers(&self, log: &mut Log) {
        let before_dot = |path: &Path| path.with_file_name(path.file_prefix().unwrap_or_default());
        let placed: BTreeSet<PathBuf> = self.holders.iter().map(|it| it.path.with_extension("")).collect();
        let labels: BTreeMap<PathBuf, &PathBuf> =
            self.files.iter().filter(|it| is_labels(it)).map(|it| (before_dot(it), it)).collect();
        for image in self.files.iter().filter(|path| is_image(path) && !placed.contains(&path.with_extension(""))) {
            // Without a usual file, one in any language.
            let is_undotted = image.file_stem() == image.file_prefix();
            let any = labels.get(&before_dot(image)).filter(|it| is_undotted && it.exists()).map(|it| it.to_path_buf());
            let Some(bytes) = labels_files(image, None).chain(any).find_map(|it| read_file(&it).ok()) else { continue };
            let message = format!("{} has a labels file, and is not among the sources", image.display());
            let diagnostic = match withholds(&bytes) {
                true => Diagnostic::error(format!("{message}, so it shows what is to be hidden or cropped away")),
                false => Diagnostic::warning(format!("{message}, so its labels are not shown")),
            };
            log.add(diagnostic.hint("name the folder that it comes from too"));
        }
    }

    fn tell_of_bare(&self, used: &[usize], all: &BTreeMap<usize, Placed>, log: &mut Log) {
        let is_other = |path: &&PathBuf| {
            !self.holders.iter().any(|it| it.path == **path)
                && !all.values().any(|it| it.replacements.contains_key(*path))
        };
        let others: Vec<&PathBuf> = self.files.iter().filter(is_other).collect();
        copies::bare_copies(&others, &self.pictures, |at| used.contains(&at)).into_iter().for_each(|it| log.add(it));
        let unmarked = self.pictures.iter().filter(|it| !it.is_marked);
        unmarked.filter_map(|it| misnamed_labels(&it.path)).for_each(|it| log.add(it));
        // A plugin's generator has left such a figure out on purpose.
        let missing = self
            .pictures
            .iter()
            .enumerate()
            .filter(|(at, it)| it.is_marked && !used.contains(at) && !self.args.for_plugin);
        for (_, picture) in missing {
            let message = format!("no file in {} has the content of {}", self.folder.display(), picture.task.name());
            let diagnostic = match picture.is_private {
                true => {
                    Diagnostic::error(format!("{message}, so what it hides or crops away may ship in another form"))
                }
                false => Diagnostic::warning(format!("{message}, so its labels are not shown")),
            };
            log.add(diagnostic.hint("have the generator copy it as it is, without resizing or optimising it; if no page shows it, move it away"));
        }
    }
}

fn remove(path: &Path) -> Result<(), Diagnostic> {
    std::fs::remove_file(path).map_err(|error| io_error("remove", path, &error))
}
