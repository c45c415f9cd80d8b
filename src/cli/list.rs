//! What can be labelled in a figure: for `--list`, and for the live page.

use std::path::Path;

use super::args::Args;
use super::build::{as_shot, decode, read_figure};
use super::files::Files;
use super::labels::labels_files;
use crate::diagnostic::{Diagnostic, Error, Log, Source};
use crate::read::pointer::Parts;
use crate::read::{self, Figure, list};

/// Faults in the marks do not stop a listing; it may be what mends them.
fn with_figure<T>(source: &Source, work: impl FnOnce(&Figure) -> Result<T, Error>) -> Result<T, Error> {
    let unannotated = read::unannotated(source)?;
    work(&Figure::read(unannotated.as_ref().unwrap_or(source), None, &mut Log::default())?)
}

pub(super) fn parts(source: &Source, files: &Files) -> Result<Parts, Error> {
    with_figure(source, |figure| Parts::of(figure, files))
}

/// The text of `--list`, and its warnings.
pub(super) fn list(args: &Args) -> Result<(String, Vec<Diagnostic>), Error> {
    let path = Some(args.inputs[0].as_path()).filter(|path| *path != Path::new("-"));
    let (files, mut log) = (Files::new(path, None, false, &|_| ()), Log::default());
    let input = read_figure(path, &files)?;
    let (source, _) = decode(&input, as_shot(&input, path)?.as_ref(), None)?;
    let labels = args
        .labels
        .clone()
        .or_else(|| files.first_of(labels_files(path?, args.lang.as_ref())))
        .map(|it| files.read(&it))
        .transpose()?;
    let labels = labels.and_then(|input| read::decode_plain(&input, &mut log));
    // A shell empties the file that it is to write before the command starts.
    let labels = labels.filter(|labels| !labels.text.trim().is_empty());
    let text = with_figure(&source, |figure| {
        let parts = list::nameable(figure, &files, &mut log, |parts, _, _| parts)?;
        if parts.is_empty() {
            let diagnostic = Diagnostic::warning(format!("nothing in {} has a name, an id or a text", source.name));
            log.add(
                diagnostic
                    .hint("point at the parts with --edit, name them in your editor, or use the columns label,x,y"),
            );
        }
        Ok(list::as_csv(figure, &parts, labels.as_ref(), &mut log))
    })?;
    log.checkpoint()?;
    Ok((text, log.finish()))
}
