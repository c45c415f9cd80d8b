//! Decides which figures to read, and where each goes.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::args::Args;
use super::files::{has_extension, resolved};
use super::format::{format_of, is_other_than_svg};
use super::io_error;
use super::labels::{labelled_twin, labels_files};
use crate::diagnostic::Diagnostic;
use crate::read::Language;
use crate::read::bitmap::OPENING;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Task {
    /// `None` is standard input.
    pub input: Option<PathBuf>,
    pub output: Option<PathBuf>,
    /// The folder that it was found in, if it was not named itself.
    pub tree: Option<PathBuf>,
    pub language: Option<Language>,
}

pub(super) struct Plan {
    pub tasks: Vec<Task>,
    /// Whether the command names a folder or several files.
    pub is_batch: bool,
    /// Folders that could not be read, and outputs that two figures claim. The other figures go ahead.
    pub problems: Vec<Diagnostic>,
}

impl Task {
    pub fn name(&self) -> String {
        self.input.as_ref().map_or("<stdin>".into(), |path| path.display().to_string())
    }

    /// An image's twin in the language takes its place, if that has a labels file.
    pub fn translated(self) -> Self {
        let twin = self.input.as_deref().zip(self.language.as_ref()).and_then(|it| labelled_twin(it.0, it.1));
        Self { input: twin.or(self.input), ..self }
    }
}

pub(super) const IMAGES: [&str; 4] = ["png", "jpg", "jpeg", "webp"];

pub(super) fn is_figure(path: &Path) -> bool {
    has_extension(path, &["svg", "svgz"])
}

pub(super) fn is_image(path: &Path) -> bool {
    has_extension(path, &IMAGES)
}

/// Whether this SVG is what was made of an image.
fn is_made_of_image(path: &Path) -> bool {
    let mut opening = [0; OPENING.len()];
    std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut opening)).is_ok()
        && opening == OPENING.as_bytes()
}

/// Whether a file that was not named itself is a figure. An image is one if it has a labels file, unless a drawing of
/// the same name has the first claim to that.
pub(super) fn is_found_figure(path: &Path, language: Option<&Language>) -> bool {
    let is_drawing =
        |ending: &str| Some(path.with_extension(ending)).is_some_and(|it| it.is_file() && !is_made_of_image(&it));
    is_figure(path)
        || is_image(path)
            && labels_files(path, language).any(|it| it.is_file())
            && !is_drawing("svg")
            && !is_drawing("svgz")
}

/// What a figure is called in an output folder.
fn output_name(path: &Path) -> PathBuf {
    if is_image(path) { path.with_extension("svg") } else { path.to_owned() }
}

fn names_folder(path: &Path) -> bool {
    path.is_dir() || path.as_os_str().to_string_lossy().ends_with(std::path::is_separator)
}

pub(super) fn plan(args: &Args) -> Result<Plan, Diagnostic> {
    let is_batch = args.inputs.len() > 1 || names_folder(&args.inputs[0]);
    let output = args.output.as_deref().filter(|output| *output != Path::new("-"));
    check_usage(args, is_batch, output)?;
    format_of(output.filter(|output| !is_batch && !names_folder(output)), args.scale)?;
    let mut plan = Plan { tasks: Vec::new(), is_batch, problems: Vec::new() };
    for input in &args.inputs {
        if input == Path::new("-") {
            plan.tasks.push(Task {
                output: output.map(Path::to_owned),
                language: args.lang.clone(),
                ..Task::default()
            });
        } else if names_folder(input) {
            plan.add_tree(input, output, args.lang.as_ref());
        } else {
            let within = |output: &Path| {
                if is_batch || names_folder(output) {
                    output.join(output_name(Path::new(input.file_name().unwrap_or_default())))
                } else {
                    output.to_owned()
                }
            };
            plan.tasks.push(Task {
                input: Some(input.clone()),
                output: output.map(within),
                tree: None,
                language: args.lang.clone(),
            });
        }
    }
    plan.drop_results();
    if args.labels.is_none() {
        plan.tasks = plan.tasks.into_iter().map(Task::translated).collect();
    }
    if is_batch {
        plan.drop_clashes();
    } else {
        check_distinct(args, &plan.tasks[0])?;
    }
    let is_in_place = |task: &&Task| task.input.as_deref().map(resolved) == task.output.as_deref().map(resolved);
    if let Some(task) = plan.tasks.iter().filter(|_| args.edit.is_some()).find(is_in_place) {
        let message = format!("--edit never writes the drawing, and the output is {} itself", task.name());
        return Err(Diagnostic::error(message).hint("give -o another place"));
    }
    Ok(plan)
}

fn check_usage(args: &Args, is_batch: bool, output: Option<&Path>) -> Result<(), Diagnostic> {
    let refuse = |message: &str, hint: &str| Err(Diagnostic::error(message).hint(hint));
    let reads_stdin = args.inputs.iter().any(|input| input == Path::new("-"));
    let single = args.side_outputs().map(|side| side.0).chain(args.labels.as_ref().map(|_| "--labels")).next();
    if reads_stdin && (is_batch || args.watch || output.is_some_and(names_folder)) {
        refuse("standard input is one figure, read once, with no name", "give it alone, and a file after -o")
    } else if output.is_none()
        && args.serve.is_none()
        && !args.apply_hides
        && (is_batch || args.watch || args.check || args.depfile.is_some())
    {
        refuse("this needs a place to write to", if is_batch { "name a folder with -o" } else { "name a file with -o" })
    } else if is_batch
        && output.is_some_and(|output| {
            output.is_file() || (is_figure(output) || is_other_than_svg(output)) && !names_folder(output)
        })
    {
        refuse("several figures cannot go to one file", "name a folder with -o")
    } else if let Some(flag) = single.filter(|_| is_batch) {
        refuse(
            &format!("{flag} is for one figure"),
            "name a single figure; in a tree, each figure's labels stand beside it as NAME.labels.csv",
        )
    } else {
        Ok(())
    }
}

/// No output may overwrite another, or the labels; only the figure may be written over itself.
fn check_distinct(args: &Args, task: &Task) -> Result<(), Diagnostic> {
    let key = |path: Option<&PathBuf>| path.filter(|path| *path != Path::new("-")).map(|path| resolved(path));
    let figure = (task.output.is_some() || args.serve.is_none()).then(|| ("the figure", key(task.output.as_ref())));
    let sides = args.side_outputs().chain(args.depfile.iter().map(|path| ("--depfile", path)));
    let written: Vec<_> = figure.into_iter().chain(sides.map(|(flag, path)| (flag, key(Some(path))))).collect();
    let read = [
        ("the input", key(task.input.as_ref())),
        ("the labels file", key(args.labels.as_ref())),
        ("the old image", key(args.follow.as_ref())),
    ];
    for (at, (name, path)) in written.iter().enumerate() {
        let sources =
            read.iter().filter(|source| source.1.is_some() && (*name, source.0) != ("the figure", "the input"));
        let is_device = path.as_ref().is_some_and(|path| path.metadata().is_ok_and(|about| !about.is_file()));
        if let Some((other, _)) = written[..at].iter().chain(sources).find(|other| other.1 == *path && !is_device) {
            return Err(
                Diagnostic::error(format!("{name} would be written over {other}")).hint("give each its own file")
            );
        }
    }
    Ok(())
}

impl Plan {
    fn add_tree(&mut self, root: &Path, output: Option<&Path>, language: Option<&Language>) {
        // An output folder inside the tree holds results, not figures.
        let results = output.map(resolved).filter(|results| *results != resolved(root));
        let is_wanted = |entry: &DirEntry| {
            let hidden = entry.depth() > 0 && entry.file_name().to_string_lossy().starts_with('.');
            !(hidden || entry.file_type().is_dir() && Some(resolved(entry.path())) == results)
        };
        for entry in WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_wanted) {
            match entry {
                Ok(entry) if entry.file_type().is_file() && is_found_figure(entry.path(), language) => {
                    let output = output
                        .zip(entry.path().strip_prefix(root).ok())
                        .map(|(output, within)| output.join(output_name(within)));
                    self.tasks.push(Task {
                        input: Some(entry.into_path()),
                        output,
                        tree: Some(root.to_owned()),
                        language: language.cloned(),
                    });
                }
                Ok(_) => {}
                Err(error) => {
                    let path = error.path().unwrap_or(root).to_owned();
                    // A loop leads to nothing new, and a dead link to something else, or an editor's lock, is no figure.
                    let is_lock =
                        path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.')) && path != root;
                    if let Some(error) =
                        error.io_error().filter(|_| !is_lock && (is_figure(&path) || path.is_dir() || path == root))
                    {
                        self.problems.push(io_error("read", &path, error));
                    }
                }
            }
        }
    }

    /// An image's output may stand beside it, and is no figure in its own right.
    fn drop_results(&mut self) {
        let images = self.tasks.iter().filter_map(|task| task.input.as_deref()).filter(|input| is_image(input));
        let results: Vec<PathBuf> = images.map(output_name).filter(|result| is_made_of_image(result)).collect();
        self.tasks.retain(|task| !task.input.as_ref().is_some_and(|input| results.contains(input)));
    }

    fn drop_clashes(&mut self) {
        let inputs: Vec<Option<PathBuf>> = self.tasks.iter().map(|task| task.input.as_deref().map(resolved)).collect();
        let mut claims: BTreeMap<PathBuf, Vec<usize>> = BTreeMap::new();
        for (at, task) in self.tasks.iter().enumerate() {
            task.output.iter().for_each(|output| claims.entry(resolved(output)).or_default().push(at));
        }
        let owners: BTreeMap<&PathBuf, usize> =
            inputs.iter().enumerate().filter_map(|(at, input)| Some((input.as_ref()?, at))).collect();
        let mut kept = vec![true; self.tasks.len()];
        for (output, claimants) in &claims {
            let first = claimants[0];
            let other = claimants.iter().find(|&&other| inputs[other] != inputs[first]).map(|&other| (other, "and"));
            let overwritten =
                owners.get(output).filter(|&&owner| inputs[owner] != inputs[first]).map(|&owner| (owner, "over"));
            let clash = other.or(overwritten);
            claimants[usize::from(clash.is_none())..].iter().for_each(|&claimant| kept[claimant] = false);
            if let Some((other, how)) = clash {
                let (a, b, to) = (
                    self.tasks[first].name(),
                    self.tasks[other].name(),
                    self.tasks[first].output.clone().unwrap_or_default(),
                );
                let message = if how == "and" {
                    format!("{a} and {b} would both be written to {}", to.display())
                } else {
                    format!("{a} would be written over the figure {b}")
                };
                self.problems
                    .push(Diagnostic::error(message).hint("rename one, or give them different output folders"));
            }
        }
        let mut kept = kept.into_iter();
        self.tasks.retain(|_| kept.next().unwrap_or(true));
    }
}
