//! `--audit`, which is also the last step of `--site`: fails if a file that ships shows what is hidden or cropped away.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::args::Args;
use super::batch::set_up_threads;
use super::cache::Cleared;
use super::files::{Files, digest, read_whole};
use super::labels::is_labels;
use super::listing::Listing;
use super::messages::Messages;
use super::summary::counted;
use super::withheld::{self, Withheld};
use super::{Status, site};
use crate::diagnostic::{Diagnostic, Error, ErrorKind, Log};
use crate::read::{self, Language, spots};
use crate::shot::{Audit, Secret, Shot, Verdict, holds_pictures};

pub(super) fn run(args: &Args, folder: &Path, messages: &Messages) -> Result<Status, Error> {
    let mut log = Log::default();
    let sources = Listing::of(&args.inputs, Some(folder), &mut log);
    // A generator may write around its sources, which does no harm if they withhold nothing.
    if let Err(misuse) = site::check_usage(args, folder) {
        let is_harmless = folder.is_dir() && withheld::find(&sources, &|_| false, &mut log).is_empty();
        log.checkpoint()?;
        return if is_harmless { Ok(Status::Done) } else { Err(misuse.into()) };
    }
    let shipped = Listing::shipped(folder, &mut log);
    if shipped.files.is_empty() && !args.for_plugin {
        return Err(Diagnostic::error(format!("{} is empty", folder.display())).hint("build the site first").into());
    }
    let languages = LazyCell::new(|| site::languages(args, folder, &shipped.files));
    let withheld = withheld_in(&sources, &shipped, &|it| languages.contains(it), &mut log);
    look(args, &withheld, &shipped.files, &mut log);
    let images: BTreeSet<&PathBuf> = withheld.iter().map(|it| &it.image).collect();
    let summary = match images.len() {
        0 => "no image hides or crops anything".into(),
        count => format!(
            "{} searched for what is withheld in {}",
            counted(shipped.files.len(), "file"),
            counted(count, "image")
        ),
    };
    Ok(site::conclude(args, &log.finish(), Status::Done, format!("{}: {summary}", folder.display()), messages))
}

/// A labels file that ships, and is not among the sources, comes from a folder that was not named.
pub(super) fn withheld_in(
    sources: &Listing,
    shipped: &Listing,
    is_spoken: &dyn Fn(&Language) -> bool,
    log: &mut Log,
) -> Vec<Withheld> {
    let identity = |path: &PathBuf| Some((path.file_name()?.to_owned(), digest(&std::fs::read(path).ok()?)));
    let tables = |listing: &Listing| listing.files.iter().filter(|it| is_labels(it)).cloned().collect::<Vec<_>>();
    let known: BTreeSet<_> = tables(sources).iter().filter_map(identity).collect();
    let strangers: Vec<PathBuf> =
        tables(shipped).into_iter().filter(|it| identity(it).is_some_and(|it| !known.contains(&it))).collect();
    let mut all = withheld::find(sources, is_spoken, log);
    all.extend(withheld::find(&Listing::of(&strangers, None, log), is_spoken, log));
    all
}

/// The kind and the place of each row of a labels file.
type Rows = BTreeMap<usize, (&'static str, Diagnostic)>;

/// What an image withholds. It is an error if that is not sure, as when the image has changed under a hide.
fn known(Withheld { image, labels }: &Withheld) -> Result<(Secret, Rows), Error> {
    let (input, mut log) = (Files::new(None, None, false, &|_| ()).read(image)?, Log::default());
    let source = read::decode_plain(labels, &mut log).ok_or_else(|| log.fail(ErrorKind::BadInput))?;
    let (shot, spots) = (Shot::read(&input)?, spots::read(&source, &mut log));
    shot.check_stamps(&source, &mut log)?;
    log.checkpoint()?;
    let rows = spots.iter().map(|it| (it.row, (it.kind, it.span.locate(Diagnostic::error(""))))).collect();
    Ok((Secret::new(&shot, &spots)?, rows))
}

/// Whether its own file still shows something that is withheld, as far as that can be told.
pub(super) fn is_exposed(withheld: &Withheld) -> bool {
    known(withheld).map_or(true, |it| it.0.is_in_source())
}

/// Logs each of the files that shows something of `withheld`.
pub(super) fn look(args: &Args, withheld: &[Withheld], files: &BTreeSet<PathBuf>, log: &mut Log) {
    look_with(args, withheld, files, &read_whole, log);
}

/// `load` gives a file's content.
pub(super) fn look_with(
    args: &Args,
    withheld: &[Withheld],
    files: &BTreeSet<PathBuf>,
    load: &(dyn Fn(&Path) -> Result<Vec<u8>, Diagnostic> + Sync),
    log: &mut Log,
) {
    if withheld.is_empty() {
        return;
    }
    set_up_threads();
    let cache = Cleared::of(args, || withheld.par_iter().flat_map(Withheld::digests).collect());
    let (mut clear, mut pending) = (BTreeSet::new(), Vec::from_iter(files));
    if let Some(earlier) = cache.as_ref().and_then(Cleared::load) {
        // Decoding the sources is most of the work, and an edited page seldom needs it.
        let cleared = |path: &PathBuf| {
            let bytes = load(path).ok().filter(|bytes| withheld.iter().all(|it| it.labels.bytes != *bytes))?;
            Some(digest(&bytes)).filter(|it| earlier.contains(it) || !holds_pictures(&path.to_string_lossy(), &bytes))
        };
        let digests: Vec<Option<u128>> = pending.par_iter().map(|path| cleared(path)).collect();
        pending = pending.into_iter().zip(&digests).filter(|it| it.1.is_none()).map(|it| it.0).collect();
        clear.extend(digests.into_iter().flatten());
    }
    if !pending.is_empty() {
        let Some(search) = Search::new(withheld, log) else { return };
        let found = |path: &&PathBuf| load(path).map(|bytes| (digest(&bytes), search.faults(path, &bytes)));
        for result in pending.par_iter().with_max_len(1).map(found).collect::<Vec<_>>() {
            match result {
                Ok((digest, faults)) if faults.is_empty() => _ = clear.insert(digest),
                Ok((_, faults)) => faults.into_iter().for_each(|it| log.add(it)),
                Err(error) => log.add(error),
            }
        }
    }
    cache.iter().for_each(|cache| cache.store(&clear));
}

struct Search<'a> {
    audit: Audit,
    /// For each of its secrets.
    sources: Vec<Source<'a>>,
}

struct Source<'a> {
    withheld: &'a Withheld,
    rows: Rows,
    is_exposed: bool,
}

impl<'a> Search<'a> {
    /// `None`, with errors in the log, unless all that is withheld is known.
    fn new(withheld: &'a [Withheld], log: &mut Log) -> Option<Self> {
        let (mut secrets, mut sources) = (Vec::new(), Vec::new());
        for (withheld, known) in withheld.iter().zip(withheld.par_iter().map(known).collect::<Vec<_>>()) {
            match known {
                Ok((secret, rows)) => {
                    sources.push(Source { withheld, rows, is_exposed: secret.is_in_source() });
                    secrets.push(secret);
                }
                Err(error) => error.diagnostics.into_iter().filter(|it| it.is_error).for_each(|it| log.add(it)),
            }
        }
        (secrets.len() == withheld.len()).then(|| Self { audit: Audit::new(secrets), sources })
    }

    fn faults(&self, path: &Path, bytes: &[u8]) -> Vec<Diagnostic> {
        if self.sources.iter().any(|it| it.is_exposed && it.withheld.labels.bytes == bytes) {
            let message = format!("{} is a labels file that could confirm a guess at what it hides", path.display());
            return vec![Diagnostic::error(message).hint("leave it out of the build, or use --apply-hides")];
        }
        let verdicts = self.audit.look(&path.to_string_lossy(), bytes);
        verdicts.into_iter().map(|(verdict, member)| self.told(verdict, path, &member)).collect()
    }

    fn told(&self, verdict: Verdict, path: &Path, member: &str) -> Diagnostic {
        let file =
            if member.is_empty() { path.display().to_string() } else { format!("{member} in {}", path.display()) };
        match verdict {
            Verdict::Shows { secret, row } => {
                let (image, (kind, place)) =
                    (self.sources[secret].withheld.image.display(), &self.sources[secret].rows[&row]);
                let what = if *kind == "hide" { "hidden in" } else { "cropped away from" };
                let hint = "delete it and the source that it comes from, or hide the place there too; if the generator has made it of this image, have that copy the image as it is";
                Diagnostic { message: format!("{file} shows what is {what} {image}"), ..place.clone() }.hint(hint)
            }
            Verdict::Unpainted { secret, row } => {
                let (image, (_, place)) =
                    (self.sources[secret].withheld.image.display(), &self.sources[secret].rows[&row]);
                let hint = "delete it; if it is another picture that has nothing to hide, remove this row, which is painted in already";
                Diagnostic {
                    message: format!("{file} seems to be {image} as it was before it was painted"),
                    ..place.clone()
                }
                .hint(hint)
            }
            Verdict::MayShow { secret } => {
                let image = self.sources[secret].withheld.image.display();
                let message = format!(
                    "{file} has a picture that cannot be searched, in the shape of {image}, which hides or crops something"
                );
                Diagnostic::error(message).hint("save it as PNG, JPEG, WebP or a still AVIF")
            }
            Verdict::Unfinished => Diagnostic::warning(format!(
                "{file} unpacks to too much, and was not searched to its end for what is hidden"
            ))
            .hint("split it, or add it after the audit"),
        }
    }
}
