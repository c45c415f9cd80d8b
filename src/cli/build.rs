//! Makes one figure's outputs, in memory.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use kurbo::Rect;

use super::args::Args;
use super::cache;
use super::files::{Files, Seen, folder_of, read_limited, relative_path, resolved};
use super::format::{format_of, is_other_than_svg};
use super::labels::{self, is_labels};
use super::output::Output;
use super::plan::{Task, is_figure, is_found_figure, is_image};
use super::site::Mark;
use super::summary::{Shown, editor_summary, explanation, summary};
use crate::diagnostic::{Diagnostic, Error, ErrorKind, Log, Source, quoted};
use crate::export::{Request, export};
use crate::host::{Host, Input};
use crate::layout::Extras;
use crate::pipeline::{self, Done, Job};
use crate::read::{self, Attribute, Element, Figure, Language, Storage, bitmap, edit};
use crate::settings::Theme;
use crate::shot::Shot;
use crate::text::Embedded;
use crate::write::{chart, overlay};

pub(super) struct Built {
    pub result: Result<Made, Error>,
    pub seen: Vec<Seen>,
    pub timings: Vec<(&'static str, f64)>,
}

pub(super) struct Made {
    /// The figure comes first.
    pub outputs: Vec<Output>,
    pub warnings: Vec<Diagnostic>,
    pub summary: String,
    pub explanation: Option<String>,
    /// `None` if it has no marks.
    pub shown: Option<Shown>,
    /// Whether its warnings depend on what lies beside the output.
    pub has_links: bool,
    /// The figure as it was read.
    pub source: Source,
    /// `None` if it has no anchors.
    pub annotated: Option<Annotated>,
}

pub(super) struct Annotated {
    pub text: String,
    pub canvas: Rect,
    pub report: String,
    pub overlay: String,
    /// Under `--edit`: for each label of the report, and for each row that is only a rectangle.
    pub origins: Vec<edit::Origin>,
    pub regions: Vec<edit::Region>,
    /// The bounds of the legend's entries, each with its anchor's id.
    pub legend: Vec<(String, Rect)>,
}

pub(super) fn build(args: &Args, task: &Task, progress: &(dyn Fn(f64) + Sync)) -> Built {
    build_with(args, task, None, progress)
}

/// `pending` is a file that is read as if it held those bytes.
pub(super) fn build_with(
    args: &Args,
    task: &Task,
    pending: Option<(&Path, &[u8])>,
    progress: &(dyn Fn(f64) + Sync),
) -> Built {
    let mut files =
        Files::new(task.input.as_deref(), task.tree.as_deref(), args.watch || args.cache.is_some(), progress);
    files.pending = pending;
    let entry = cache::Entry::of(args, task);
    let Built { result, seen, timings } = entry.as_ref().and_then(|entry| entry.load(task)).unwrap_or_else(|| {
        let (result, searches_fonts) = (make(args, task, &files), files.searches_fonts.load(Ordering::Relaxed));
        let (seen, timings) = files.finish();
        if let (Some(entry), Ok(made)) = (&entry, &result) {
            entry.store(made, &seen, searches_fonts);
        }
        Built { result, seen, timings }
    });
    let result = result.and_then(|mut made| {
        let is_read = args.labels.is_some() || seen.iter().any(|it| it.stamp.is_some() && is_labels(&it.path));
        let misnamed = task.input.as_deref().filter(|_| !is_read).and_then(super::strays::misnamed_labels);
        made.warnings.splice(0..0, misnamed.map(|it| Diagnostic { is_error: false, ..it }));
        if !args.deny_warnings || made.warnings.is_empty() {
            return Ok(made);
        }
        let denial = Diagnostic::error(format!("{} has warnings, and --deny-warnings is set", task.name()))
            .hint("mend them, or drop the flag");
        Err(Error { kind: ErrorKind::BadInput, diagnostics: [made.warnings, vec![denial]].concat() })
    });
    Built { result: result.and_then(|made| spare_sources(args, task, made, &seen)), seen, timings }
}

/// Refuses to write over anything but the figure that was read for it: its labels, its options, a font or an image.
fn spare_sources(args: &Args, task: &Task, made: Made, seen: &[Seen]) -> Result<Made, Error> {
    let figure = task.input.as_deref().map(resolved);
    let sources = seen.iter().filter(|seen| seen.stamp.is_some()).map(|seen| resolved(&seen.path));
    let sources: Vec<_> = sources.filter(|source| Some(source) != figure.as_ref()).collect();
    let mut written = made.outputs.iter().filter_map(|output| output.path.as_ref()).chain(&args.depfile);
    match written.find(|path| !sources.is_empty() && sources.contains(&resolved(path))) {
        Some(path) => {
            let message = format!("{} is read for {}, and would be written over", path.display(), task.name());
            Err(Diagnostic::error(message).hint("write to another file").into())
        }
        None => Ok(made),
    }
}

pub(super) fn read_figure(path: Option<&Path>, files: &Files) -> Result<Input, Diagnostic> {
    let stdin = || {
        read_limited(std::io::stdin(), 0).map_err(|error| super::io_error("read", Path::new("standard input"), &error))
    };
    path.map_or_else(|| Ok(Input { name: "<stdin>".into(), bytes: stdin()? }), |path| files.read(path))
}

/// `None` for a drawing.
pub(super) fn as_shot<'a>(input: &'a Input, path: Option<&Path>) -> Result<Option<Shot<'a>>, Diagnostic> {
    let is_markup = input.bytes.trim_ascii_start().starts_with(b"<");
    (bitmap::is_bitmap(&input.bytes) || path.is_some_and(is_image) && !is_markup).then(|| Shot::read(input)).transpose()
}

/// An image comes without what its labels hide or crop away.
pub(super) fn decode(
    input: &Input,
    shot: Option<&Shot>,
    labels: Option<&Source>,
) -> Result<(Source, Storage), Diagnostic> {
    shot.map_or_else(|| read::decode_figure(input), |shot| Ok((shot.as_figure(labels)?, Storage::PLAIN)))
}

fn make(args: &Args, task: &Task, files: &Files) -> Result<Made, Error> {
    let is_skipped =
        |path: &Path| args.for_plugin && args.labels.is_none() && !is_found_figure(path, task.language.as_ref());
    if task.input.as_deref().is_some_and(is_skipped) {
        // So that it is watched for.
        labels::find(args, task, files)?;
        return Ok(Made::new(Vec::new(), "no labels".into()));
    }
    let input = read_figure(task.input.as_deref(), files)?;
    let (found, config) = (labels::find(args, task, files)?, files.config()?);
    let language = task.language.as_ref().filter(|it| found.as_ref().is_some_and(|found| found.has_texts_in(it)));
    let labels = found.map(|found| found.input);
    let (shot, mut stale) = (as_shot(&input, task.input.as_deref())?, Log::default());
    let unhidden = labels.as_ref().and_then(|given| labels::unhidden(args, task, files, given));
    // What is wrong with the labels file is told when the figure is read.
    let rows = shot.as_ref().and(labels.as_ref()).and_then(|it| read::decode_plain(it, &mut Log::default()));
    let may_leak =
        shot.as_ref().zip(rows.as_ref()).map_or(Ok(false), |(shot, rows)| shot.check_stamps(rows, &mut stale))?;
    // The editor still shows such a figure, since that is where it is mended.
    if may_leak && args.edit.is_none() {
        return Err(stale.fail(ErrorKind::BadInput));
    }
    let ((source, storage), is_image) = (decode(&input, shot.as_ref(), rows.as_ref())?, shot.is_some());
    let (image_density, image_scale) = shot.map(|it| (it.dots_per_inch(), it.scale())).unzip();
    if is_image && task.output.is_some() && task.output.as_deref().map(resolved) == task.input.as_deref().map(resolved)
    {
        return Err(Diagnostic::error(format!("the image {} would be written over", input.name))
            .hint("name an SVG file with -o")
            .into());
    }
    let extras = Extras { sweep: args.chart.is_some(), reasons: args.explain || args.serve.is_some() };
    let job = Job {
        labels: labels.as_ref(),
        language,
        is_for_page: args.for_page,
        config: config.as_ref(),
        flags: &args.flags,
        is_image,
        extras,
        host: files,
    };
    let (mut fonts, mut is_dark, mut paper) = (None, false, Vec::new());
    let (mut made, warnings) = job.run(&source, Some(storage), |done| match done {
        Some(done) => {
            (fonts, is_dark) =
                (Some(done.finished.typeset.fonts.embedded()), done.finished.settings.theme == Theme::Dark);
            if args.for_page && is_image {
                paper = lettered(&done);
            }
            collect(args, task, done, storage, language)
        }
        None if args.for_plugin || args.for_page => Made::new(Vec::new(), "no labels".into()),
        None => pass_through(args, task, input, || storage.encode(&source.text)),
    })?;
    // `--follow` has just named those that it left behind.
    let stale = stale.finish().into_iter().filter(|_| args.follow.is_none());
    made.warnings.splice(0..0, stale.chain(unhidden).chain(warnings));
    if let (Some(asked), None, Some(_)) = (&task.language, language, &made.shown) {
        made.warnings.extend(untranslated(args, task, asked));
    }
    made.shown.iter_mut().for_each(|shown| shown.density = image_scale.unwrap_or(1.0));
    if may_leak {
        made.outputs.clear();
    }
    if let Some(format) = format_of(task.output.as_deref(), args.scale)?.filter(|_| !made.outputs.is_empty()) {
        let svg = Source::new(&source.name, made.annotated.as_ref().map_or(&source.text, |it| &it.text).clone());
        let request =
            Request { format, fonts: fonts.unwrap_or_else(Embedded::built_in), is_dark, image_density, paper };
        let (bytes, mut warnings) = export(&svg, request, files)?;
        warnings.retain(|new| made.warnings.iter().all(|told| told.message != new.message));
        made.outputs[0].bytes = bytes;
        made.warnings.extend(warnings);
        files.finished("export");
    }
    Ok(Made { source, ..made })
}

/// Where the labels, their headings and the legend stand, with a margin.
fn lettered(done: &Done) -> Vec<Rect> {
    let (labeling, margin) = (done.finished.labeling, done.finished.survey.em / 4.0);
    let labels = labeling.labels.iter().filter(|it| !it.is_omitted()).map(|it| it.rect);
    let legend = done.written.legend.iter().map(|it| it.1).reduce(|all, entry| all.union(entry));
    labels.chain(labeling.headings.iter().map(|it| it.rect)).chain(legend).map(|it| it.inset(margin)).collect()
}

/// A page's language may be that of the usual texts, so only one that the author names must have its own.
fn untranslated(args: &Args, task: &Task, language: &Language) -> Option<Diagnostic> {
    let (tag, is_named) = (language.tag(), !args.for_plugin && !args.for_page && args.edit.is_none());
    let own = task.input.as_deref().and_then(labels::language_of);
    let is_named = is_named && !own.is_some_and(|own| language.fallbacks().any(|it| it == own.tag()));
    let diagnostic =
        Diagnostic::warning(format!("{} has no texts in `{tag}`, so its usual ones are shown", task.name()));
    is_named.then(|| diagnostic.hint(format!("add a column `label:{tag}` to its labels file, or drop --lang")))
}

impl Made {
    pub fn new(outputs: Vec<Output>, summary: String) -> Self {
        let source = Source::new("", String::new());
        Self {
            outputs,
            warnings: Vec::new(),
            summary,
            explanation: None,
            shown: None,
            has_links: false,
            source,
            annotated: None,
        }
    }
}

fn wants_gzip(task: &Task) -> bool {
    task.output.as_deref().and_then(Path::extension).is_some_and(|ending| ending.eq_ignore_ascii_case("svgz"))
}

fn figure_output(task: &Task, bytes: Vec<u8>) -> Output {
    let gzip = || {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        encoder.write_all(&bytes).and_then(|()| encoder.finish()).expect("writing to memory cannot fail")
    };
    Output::new(task.output.as_deref(), if wants_gzip(task) { gzip() } else { bytes })
}

fn pass_through(args: &Args, task: &Task, input: Input, inflated: impl FnOnce() -> Vec<u8>) -> Made {
    let is_image = bitmap::is_bitmap(&input.bytes);
    let same_packing = !is_image && (input.bytes.starts_with(&[0x1f, 0x8b]) == wants_gzip(task) || task.tree.is_some());
    let figure =
        if same_packing { Output::new(task.output.as_deref(), input.bytes) } else { figure_output(task, inflated()) };
    let report = args.report.iter().map(|path| Output::new(Some(path), Done::report(None)));
    // A tree is expected to hold pictures that need no labels.
    let unlabelled = || match is_image {
        true => Diagnostic::warning(format!("{} has no labels", input.name))
            .hint("add some with --edit, or write a labels file with the columns label,x,y, in pixels"),
        false => pipeline::no_anchors(&input.name),
    };
    let mut warnings = Vec::from_iter((task.tree.is_none() && args.edit.is_none()).then(unlabelled));
    for (flag, _) in args.side_outputs().filter(|side| side.0 != "--report") {
        warnings.push(Diagnostic::warning(format!("{flag} has nothing to show without anchors, and is not written")));
    }
    let summary = if is_image || args.edit.is_some() { "no labels yet" } else { "no anchors; copied" };
    Made { warnings, ..Made::new([figure].into_iter().chain(report).collect(), summary.into()) }
}

fn collect(args: &Args, task: &Task, done: Done, storage: Storage, language: Option<&Language>) -> Made {
    let (finished, live) = (done.finished, args.serve.is_some());
    let report = if live || args.report.is_some() { Done::report(Some(&done)) } else { String::new() };
    let overlay =
        if live || args.overlay.is_some() { overlay::overlay(finished, &done.written) } else { String::new() };
    let (origins, regions) = if args.edit.is_some() { edit::origins(finished.figure) } else { Default::default() };
    let legend = done
        .written
        .legend
        .iter()
        .map(|&(anchor, rect)| (finished.figure.marks.anchors[anchor].id.clone(), rect))
        .collect();
    // They go with the report's labels.
    let origins =
        origins.into_iter().zip(&finished.labeling.labels).filter(|it| !it.1.is_omitted()).map(|it| it.0).collect();
    let mark =
        task.input.as_deref().filter(|_| args.for_page).map_or(String::new(), |it| Mark::of(it, language).comment());
    let mut outputs = vec![figure_output(task, storage.encode(&(done.written.text.clone() + &mark)))];
    outputs.extend(args.report.iter().map(|path| Output::new(Some(path), report.clone())));
    outputs.extend(args.overlay.iter().map(|path| Output::new(Some(path), storage.encode(&overlay))));
    outputs.extend(args.chart.iter().filter_map(|path| Some(Output::new(Some(path), chart::chart(finished)?))));
    // A PNG or a PDF holds its images, and a plugin's output is not shown from where it is written.
    let keeps_links = !args.for_plugin && !args.for_page && !task.output.as_deref().is_some_and(is_other_than_svg);
    let links = if keeps_links { relative_links(finished.figure) } else { Vec::new() };
    let made = Made::new(outputs, if args.edit.is_some() { editor_summary(&done) } else { summary(&done) });
    Made {
        warnings: broken_links(finished.figure, &links, task),
        has_links: !links.is_empty(),
        shown: Some(Shown::of(&done)),
        explanation: args.explain.then(|| explanation(&done)),
        annotated: Some(Annotated {
            text: done.written.text,
            canvas: done.written.canvas,
            report,
            overlay,
            origins,
            regions,
            legend,
        }),
        ..made
    }
}

fn relative_links<'f>(figure: &'f Figure) -> Vec<(&'f Attribute<'f>, PathBuf)> {
    let is_undisplayed = figure.undisplayed();
    let link = |(index, element): (usize, &'f Element)| {
        let href = element.href().filter(|href| !href.value.starts_with("data:"))?;
        let path = relative_path(&href.value)?;
        (["image", "use", "feImage"].contains(&element.name) && !is_undisplayed(index)).then_some((href, path))
    };
    figure.document.elements.iter().enumerate().filter_map(link).collect()
}

/// The artwork's bytes are kept, so a relative link counts from wherever the output stands.
fn broken_links(figure: &Figure, links: &[(&Attribute, PathBuf)], task: &Task) -> Vec<Diagnostic> {
    let (Some(input), Some(output), mut log) = (&task.input, &task.output, Log::default()) else { return Vec::new() };
    for (href, path) in links {
        let (was, will_be) = (resolved(&folder_of(input).join(path)), resolved(&folder_of(output).join(path)));
        let is_mirrored = is_figure(path) && task.tree.as_ref().is_some_and(|tree| was.starts_with(resolved(tree)));
        if was != will_be && !will_be.exists() && !is_mirrored {
            let diagnostic = Diagnostic::warning(format!(
                "the link to {} will not resolve from {}",
                quoted(&href.value),
                folder_of(output).display()
            ));
            log.at(
                &figure.document.span(&href.whole),
                diagnostic.hint("copy the file there too, or embed it in the figure"),
            );
        }
    }
    log.finish()
}
