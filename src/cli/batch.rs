//! Builds the planned figures in parallel, writes or checks them, and says how it went.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::Status;
use super::args::Args;
use super::audit;
use super::build::{Built, build};
use super::depfile::depfile;
use super::files::resolved;
use super::listing::Listing;
use super::messages::Messages;
use super::output::{Output, write_all};
use super::plan::{Plan, Task, is_found_figure, is_image, plan};
use super::progress::Progress;
use super::site;
use super::strays::leftovers;
use super::withheld::{self, Withheld};
use crate::diagnostic::{Diagnostic, Error, Log};
use crate::read::Language;

/// usvg recurses once per level of nesting, and a thread's default stack is small.
pub(super) const STACK_BYTES: usize = 16 << 20;

pub(super) struct Outcome {
    pub built: Built,
    /// Whether an output was, or under `--check` would be, rewritten.
    pub changed: bool,
    stale: Vec<Diagnostic>,
    pub has_output: bool,
}

pub(super) fn run(args: &Args, messages: &Messages) -> Result<Status, Error> {
    let mut plan = plan(args)?;
    let withheld = withheld(args, &mut plan)?;
    messages.diagnostics(&plan.problems);
    let is_tree = args.inputs.iter().any(|input| input.is_dir());
    if let Some(output) = args.output.as_deref().filter(|_| args.check && is_tree) {
        messages.diagnostics(&leftovers(output, &plan.tasks));
    }
    if plan.tasks.is_empty() && plan.problems.is_empty() && !args.for_plugin {
        let diagnostic = Diagnostic::warning("no SVG files were found, and no images with a labels file")
            .hint("check the folder's name");
        messages.diagnostics(&[Diagnostic { is_error: args.deny_warnings, ..diagnostic }]);
        return Ok(if args.deny_warnings { Status::BadInput } else { Status::Done });
    }
    let outcomes = settle_all(args, &plan.tasks, messages);
    let mut status = if plan.problems.is_empty() { Status::Done } else { Status::BadInput };
    for (task, outcome) in plan.tasks.iter().zip(&outcomes) {
        if args.for_plugin {
            let output = task.output.as_deref().filter(|_| outcome.has_output && outcome.built.result.is_ok());
            let shown = outcome.built.result.as_ref().ok().and_then(|made| made.shown.as_ref());
            messages.files(&task.name(), output, shown, outcome.built.seen.iter().map(|seen| &*seen.path));
        }
        status = status.max(outcome.tell(args, task, !plan.is_batch || outcome.changed && !args.check, messages));
    }
    if status == Status::Done && !withheld.is_empty() {
        let mut log = Log::default();
        // Earlier outputs ship too, unless the folder is that of the sources.
        let files = match args.output.as_deref().filter(|folder| site::check_usage(args, folder).is_ok()) {
            Some(folder) => Listing::shipped(folder, &mut log).files,
            None => plan.tasks.iter().filter_map(|task| task.output.clone()).filter(|it| it.is_file()).collect(),
        };
        audit::look(args, &withheld, &files, &mut log);
        log.checkpoint()?;
        messages.diagnostics(&log.finish());
    }
    if plan.is_batch {
        let failed = outcomes.iter().filter(|outcome| outcome.built.result.is_err()).count();
        let changed = outcomes.iter().filter(|outcome| outcome.changed).count();
        let (count, verb) = (outcomes.len(), if args.check { "stale" } else { "written" });
        let (plural, current) = (if count == 1 { "" } else { "s" }, count - changed - failed);
        let skipped = if plan.problems.is_empty() { "" } else { "; others were left out, as the errors say" };
        messages.status(&format!(
            "{count} figure{plural}: {changed} {verb}, {current} up to date, {failed} failed{skipped}"
        ));
    }
    if let Some(path) = args.depfile.as_deref().filter(|_| !args.check && status == Status::Done) {
        write_all(&[Output::new(Some(path), depfile(&plan.tasks, outcomes.iter().map(|it| &it.built)))], false)?;
    }
    Ok(status)
}

/// What the images of a tree withhold. A hide or a crop that would not be applied is one of the plan's problems, and stops
/// an image that was named, and would be written bare. A plugin's audit comes later.
fn withheld(args: &Args, plan: &mut Plan) -> Result<Vec<Withheld>, Error> {
    let (mut log, is_spoken) = (Log::default(), |language: &Language| args.lang.as_ref() == Some(language));
    let is_bare = |path: &&PathBuf| is_image(path) && !is_found_figure(path, args.lang.as_ref());
    let is_unguarded = args.labels.is_none() && !args.for_plugin;
    let named: Vec<PathBuf> = args.inputs.iter().filter(is_bare).filter(|_| is_unguarded).cloned().collect();
    withheld::find(&Listing::of(&named, None, &mut log), &is_spoken, &mut log);
    log.checkpoint()?;
    let trees: Vec<PathBuf> = args.inputs.iter().filter(|input| input.is_dir()).cloned().collect();
    // The plan has told of what cannot be read.
    let withheld =
        withheld::find(&Listing::of(&trees, args.output.as_deref(), &mut Log::default()), &is_spoken, &mut log);
    plan.problems.extend(log.finish());
    Ok(withheld)
}

/// Only the first call sets the pool up; a later one is refused, and changes nothing.
pub(super) fn set_up_threads() {
    _ = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build_global();
}

pub(super) fn settle_all(args: &Args, tasks: &[Task], messages: &Messages) -> Vec<Outcome> {
    Progress::during(messages.is_watched(), |progress| match tasks {
        [only] => vec![settle(args, only, &|share| progress.set(share))],
        _ => {
            set_up_threads();
            let done = AtomicUsize::new(0);
            let counted = |task| {
                let outcome = settle(args, task, &|_| ());
                progress.set((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / tasks.len() as f64);
                outcome
            };
            tasks.par_iter().with_max_len(1).map(counted).collect()
        }
    })
}

fn settle(args: &Args, task: &Task, progress: &(dyn Fn(f64) + Sync)) -> Outcome {
    deliver(args, task, build(args, task, progress))
}

/// Writes what was built, or checks it.
pub(super) fn deliver(args: &Args, task: &Task, built: Built) -> Outcome {
    let mut outcome = Outcome { built, changed: false, stale: Vec::new(), has_output: false };
    let Ok(made) = &mut outcome.built.result else { return outcome };
    let mut outputs = std::mem::take(&mut made.outputs);
    outcome.has_output = !outputs.is_empty();
    if args.serve.is_none() {
        // A large tree is not held in memory.
        (made.annotated, made.source.text) = (None, String::new());
    } else if task.output.is_none() && outcome.has_output {
        outputs.remove(0);
    }
    if args.check {
        let stale = outputs.iter().filter(|output| !output.is_current()).filter_map(|output| output.path.as_ref());
        let tell = |path: &PathBuf| {
            Diagnostic::error(format!("{} is {}", path.display(), if path.exists() { "stale" } else { "missing" }))
        };
        outcome.stale = stale.map(|path| tell(path).hint("run the same command without --check")).collect();
        outcome.changed = !outcome.stale.is_empty();
        return outcome;
    }
    let in_place =
        task.input.as_deref().map(resolved).is_some_and(|input| Some(input) == task.output.as_deref().map(resolved));
    match write_all(&outputs, in_place) {
        Ok(changed) => outcome.changed = changed,
        Err(diagnostic) => outcome.built.result = Err(diagnostic.into()),
    }
    if let Some(figure) = outcome.built.seen.first_mut().filter(|_| in_place && outcome.changed) {
        // What was just written is no change to watch for.
        figure.digest = Some(super::files::digest(&outputs[0].bytes));
    }
    outcome
}

impl Outcome {
    pub fn tell(&self, args: &Args, task: &Task, with_summary: bool, messages: &Messages) -> Status {
        let made = match &self.built.result {
            Ok(made) => made,
            Err(error) => {
                messages.diagnostics(&error.diagnostics);
                return error.into();
            }
        };
        messages.diagnostics(&made.warnings);
        messages.diagnostics(&self.stale);
        made.explanation.iter().for_each(|text| messages.tell("explanation", text));
        if with_summary && self.stale.is_empty() {
            messages.status(&format!("{}: {}", task.name(), made.summary));
        }
        if args.timings {
            let stages =
                self.built.timings.iter().map(|(stage, seconds)| format!("{stage} {:.2} ms", 1000.0 * seconds));
            messages.tell("timings", &stages.chain(peak_memory()).collect::<Vec<_>>().join(", "));
        }
        if self.stale.is_empty() { Status::Done } else { Status::Unmet }
    }
}

fn peak_memory() -> Option<String> {
    let kilobytes: f64 = super::process_status("VmHWM:")?.parse().ok()?;
    Some(format!("peak {:.1} MB", kilobytes * 1.024e-3))
}
