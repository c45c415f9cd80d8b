//! `--follow`: rewrites the labels file for a retaken screenshot.

use std::path::Path;

use super::args::Args;
use super::files::{Files, resolved};
use super::messages::Messages;
use super::plan::plan;
use super::stored_labels::StoredLabels;
use crate::diagnostic::{Diagnostic, Error, Log};
use crate::read::bitmap::is_bitmap;
use crate::read::spots;
use crate::shot::{self, Shot};

pub(super) fn run(args: &Args, old: &Path, messages: &Messages) -> Result<(), Error> {
    let (plan, mut log) = (plan(args)?, Log::default());
    let files = Files::new(None, None, false, &|_| ());
    let new = plan.tasks[0].input.as_ref().unwrap_or(&args.inputs[0]);
    let inputs = [files.read(old)?, files.read(new)?];
    if let Some(other) = inputs.iter().find(|input| !is_bitmap(&input.bytes)) {
        let diagnostic =
            Diagnostic::error(format!("--follow compares PNG, JPEG and WebP images, and {} is none", other.name));
        return Err(diagnostic.hint("in an SVG, name a `target`: its label then follows by itself").into());
    }
    let labels = StoredLabels::read(args, &plan.tasks[0])?;
    if labels.on_disk.is_none() {
        let diagnostic = Diagnostic::error(format!("there is no {} whose marks could follow", labels.path.display()));
        return Err(diagnostic
            .hint("give the new image the old one's name, or name the labels file with --labels")
            .into());
    }
    let spots = spots::read(&labels.source, &mut log);
    log.checkpoint()?;
    let (before, after) = rayon::join(|| Shot::read(&inputs[0]), || Shot::read(&inputs[1]));
    let followed = match resolved(old) == resolved(new) {
        true => shot::accept(&labels.source, &spots, &after?)?,
        false => shot::follow(&labels.source, &spots, [&before?, &after?], &mut log)?,
    };
    if followed.text != labels.source.text && !labels.replace(&labels.encode(&followed.text)?)? {
        let message = format!("{} has changed meanwhile, so it is left as it is", labels.path.display());
        return Err(Diagnostic::error(message).hint("try again").into());
    }
    let warnings = log.finish();
    messages.diagnostics(&warnings);
    messages.status(&format!("{}: {}", labels.path.display(), followed.summary));
    if args.deny_warnings && !warnings.is_empty() {
        return Err(Diagnostic::error("some marks were not found, and --deny-warnings is set")
            .hint("mend their rows")
            .into());
    }
    Ok(())
}
