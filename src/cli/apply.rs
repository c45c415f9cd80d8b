//! `--apply-hides`: paints the hides into the images' own files.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::args::Args;
use super::audit;
use super::files::{Files, folder_of, read_whole, resolved};
use super::labels::{self, is_labels};
use super::listing::{Listing, family};
use super::messages::Messages;
use super::output::{Output, write_all};
use super::plan::{Task, is_image, plan};
use super::stored_labels::{StoredLabels, check_writable};
use super::summary::counted;
use super::withheld::{self, Withheld};
use crate::diagnostic::{Diagnostic, Error, Log};
use crate::host::Input;
use crate::read::spots;
use crate::shot::{self, Shot};

/// An image that is painted over, in memory.
pub(super) struct Painted {
    /// As it still is on disk.
    withheld: Withheld,
    hides: usize,
    /// The image, and its labels files with their new stamps.
    outputs: Vec<Output>,
}

pub(super) fn run(args: &Args, messages: &Messages) -> Result<(), Error> {
    let (plan, mut log) = (plan(args)?, Log::default());
    plan.problems.into_iter().for_each(|it| log.add(it));
    let folders: Vec<PathBuf> = args.inputs.iter().filter(|it| it.is_dir()).cloned().collect();
    withheld::find(&Listing::of(&folders, None, &mut log), &|_| false, &mut log);
    log.checkpoint()?;
    let mut all: Vec<Painted> = Vec::new();
    for task in plan.tasks.iter().filter(|task| task.tree.is_none() || task.input.as_deref().is_some_and(is_image)) {
        let is_new = |new: &Painted| all.iter().all(|it| resolved(&it.withheld.image) != resolved(&new.withheld.image));
        all.extend(Painted::of(args, task)?.filter(is_new));
    }
    if all.is_empty() {
        messages.status("No image is changed: none has a hide that is still to be painted in.");
        return Ok(());
    }
    let copies = copies(args, &all);
    messages.diagnostics(&copies);
    if args.deny_warnings && !copies.is_empty() {
        return Err(Diagnostic::error("no image is changed, since --deny-warnings is set")
            .hint("mend the copies first")
            .into());
    }
    let list: String =
        all.iter().map(|it| format!("\n  {}: {}", it.withheld.image.display(), counted(it.hides, "hide"))).collect();
    let notice = format!(
        "This cannot be undone. The hides are painted into the files themselves, which lose their metadata:{list}"
    );
    if messages.is_watched() && std::io::stdin().is_terminal() {
        messages.status(&format!("{notice}\nGo on? [y/N]"));
        if !std::io::stdin()
            .lines()
            .next()
            .and_then(Result::ok)
            .is_some_and(|it| it.trim().to_lowercase().starts_with('y'))
        {
            return Err(Diagnostic::error("no image is changed").hint("answer y to paint them").into());
        }
    } else {
        messages.status(&notice);
    }
    all.iter().try_for_each(Painted::write)?;
    let history = "An earlier version in git still shows what is hidden.";
    messages.status(&format!("{} painted. {history}", counted(all.len(), "image")));
    Ok(())
}

/// Warns of each file near the images that shows what they hide, since afterwards that is no longer known.
pub(super) fn copies(args: &Args, all: &[Painted]) -> Vec<Diagnostic> {
    let mut log = Log::default();
    let mut near = Listing::of(&args.inputs, None, &mut Log::default()).files;
    for image in all.iter().map(|it| &it.withheld.image) {
        let beside = folder_of(image).read_dir().into_iter().flatten().flatten();
        near.extend(beside.map(|it| image.with_file_name(it.file_name())).filter(|it| withheld::is_picture(it)));
    }
    near.retain(|path| !is_labels(path));
    // An image that has hides of its own counts as it will be once they are painted.
    let as_painted = |path: &Path| {
        let task = Task { input: Some(path.into()), ..Task::default() };
        let other = || Painted::of(&Args::default(), &task).ok()??.outputs.into_iter().next().map(|it| it.bytes);
        let own = all.iter().find(|it| resolved(&it.withheld.image) == resolved(path));
        own.map(|it| it.outputs[0].bytes.clone()).or_else(other).map_or_else(|| read_whole(path), Ok)
    };
    let withheld: Vec<Withheld> = all.iter().map(|it| it.withheld.clone()).collect();
    audit::look_with(args, &withheld, &near, &as_painted, &mut log);
    let hint = "hide the place there too, or delete that file: once the image is painted, an audit finds only its exact copies";
    log.finish().into_iter().map(|it| Diagnostic { is_error: false, ..it }.hint(hint)).collect()
}

impl Painted {
    /// `None` if there is nothing left to paint.
    pub fn of(args: &Args, task: &Task) -> Result<Option<Self>, Error> {
        let Some(image) = task.input.as_deref().filter(|path| is_image(path)) else {
            let message = format!("--apply-hides paints PNG, JPEG and WebP files, and {} is none", task.name());
            return Err(Diagnostic::error(message).hint("name the image, or its folder").into());
        };
        let (input, mut log) = (Files::new(None, None, false, &|_| ()).read(image)?, Log::default());
        let (old, labels) = (Shot::read(&input)?, StoredLabels::read(args, task)?);
        let spots = spots::read(&labels.source, &mut log);
        old.check_stamps(&labels.source, &mut log)?;
        log.checkpoint()?;
        let hides = spots.iter().filter(|spot| spot.kind == "hide").count();
        if hides == 0 && task.tree.is_none() {
            let hint = format!("add a row of the kind `hide` to {}, as with --edit", labels.path.display());
            return Err(Diagnostic::error(format!("{} has no hide", task.name())).hint(hint).into());
        }
        let Some(bytes) = shot::with_hides(&old, &spots)? else { return Ok(None) };
        check_writable(image)?;
        let painted = Input { name: input.name.clone(), bytes };
        let (new, mut outputs) = (Shot::read(&painted)?, vec![Output::new(Some(image), painted.bytes.clone())]);
        let others = translations(image).filter(|path| resolved(path) != resolved(&labels.path));
        let others: Vec<StoredLabels> = others.map(|path| StoredLabels::at(path, image)).collect::<Result<_, _>>()?;
        for file in [&labels].into_iter().chain(&others) {
            outputs.push(Output::new(Some(&file.path), file.encode(&shot::restamped(&file.source, [&old, &new])?)?));
        }
        let labels = Input { name: labels.source.name.clone(), bytes: labels.on_disk.unwrap_or_default() };
        Ok(Some(Self { withheld: Withheld { image: image.into(), labels }, hides, outputs }))
    }

    pub fn write(&self) -> Result<(), Diagnostic> {
        write_all(&self.outputs, true).map(drop)
    }
}

/// Its labels files, in every language.
fn translations(image: &Path) -> impl Iterator<Item = PathBuf> {
    family(image).filter(|table| is_labels(table) && labels::is_read_for(table, image))
}
