//! One figure, from its bytes to everything that was asked of it.

use std::path::PathBuf;

use kurbo::Rect;

use crate::diagnostic::{Diagnostic, Error, ErrorKind, Log, Source};
use crate::host::{Host, Input};
use crate::layout::{self, Directions, Extras, Failure, Impasse, MOST_ANCHORS_FOR_SWEEP, Mode};
use crate::read::{self, Drawing, Figure, Geometry, Labels, Language, Storage};
use crate::settings::{Settings, Theme, read_config};
use crate::survey::{Survey, crop, drop_unseen};
use crate::text;
use crate::write::reasons::{Explanation, Words};
use crate::write::{self, Finished, Written};

pub(crate) struct Job<'a> {
    pub labels: Option<&'a Input>,
    pub language: Option<&'a Language>,
    /// `annotate.toml` and its folder.
    pub config: Option<&'a (Input, PathBuf)>,
    /// Options by name. They win over the root's attributes, which win over the config.
    pub flags: &'a [(String, String)],
    /// Whether the figure was made of an image, which has been cropped and painted over already.
    pub is_image: bool,
    /// Whether it is shown on a page whose colour scheme it is to follow, unless an option says otherwise.
    pub is_for_page: bool,
    pub extras: Extras,
    pub host: &'a dyn Host,
}

/// The shares of an automatic font size that are tried when a figure has no labeling.
const SMALLER: [f64; 3] = [0.8, 0.64, 0.5];

/// What does not depend on the font size.
struct Read<'a> {
    figure: &'a Figure<'a>,
    geometry: &'a Geometry,
    drawing: &'a Drawing<'a>,
    page: Rect,
    uncropped: Rect,
    settings: &'a Settings,
    storage: Option<Storage>,
}

/// A figure that was annotated.
pub(crate) struct Done<'a> {
    pub finished: &'a Finished<'a>,
    pub written: Written,
    pub explanations: Vec<Explanation>,
}

#[derive(Clone, Copy, PartialEq)]
enum Sides {
    Hold,
    GiveWay,
}

impl Job<'_> {
    /// Runs the stages, and has `collect` take what it needs from their results, which are `None`
    /// for a figure with no marks. Returns that and the warnings.
    pub fn run<T>(
        &self,
        source: &Source,
        storage: Option<Storage>,
        collect: impl FnOnce(Option<Done>) -> T,
    ) -> Result<(T, Vec<Diagnostic>), Error> {
        let (host, mut log) = (self.host, Log::default());
        let unannotated = read::unannotated(source)?;
        let labels = self.labels.and_then(|input| read::decode_plain(input, &mut log));
        let labels = labels.as_ref().map(|source| Labels { source, language: self.language });
        let mut figure = Figure::read(unannotated.as_ref().unwrap_or(source), labels, &mut log)?;
        let settings = self.settings(&figure, &mut log);
        for hide in figure.marks.hides.iter().filter(|_| !self.is_image) {
            log.at(&hide.span, cannot_hide());
        }
        if figure.marks.change_nothing() {
            read::check_well_formed(source).unwrap_or_else(|diagnostic| log.add(diagnostic));
            log.checkpoint()?;
            return Ok((collect(None), log.finish()));
        }
        let marked: Vec<usize> = figure.marks.elements().collect();
        let geometry = Geometry::resolve(&figure, &marked, settings.theme != Theme::Light, host, &mut log)?;
        let (drawing, uncropped) = geometry.drawing(&figure);
        let page = if self.is_image { uncropped } else { crop(&figure, &drawing, uncropped, &mut log) };
        let is_cropped = figure.marks.crop.is_some();
        drop_unseen(&mut figure, &drawing, page, is_cropped, &mut log);
        if figure.marks.change_nothing() {
            log.checkpoint()?;
            return Ok((collect(None), log.finish()));
        }
        let read = Read {
            figure: &figure,
            geometry: &geometry,
            drawing: &drawing,
            page,
            uncropped,
            settings: &settings,
            storage,
        };
        let mut collect = Some(collect);
        let mut attempt = |share: f64, sides: Sides| self.label(&read, share, sides, log.clone(), &mut collect);
        let first = attempt(1.0, Sides::Hold);
        if !first.as_ref().is_err_and(|error| error.kind == ErrorKind::NoLabeling) {
            return first;
        }
        // Neither a size that the author did not ask for, nor a `label-side`, may be why there is no picture.
        let may_shrink = settings.font_size.is_none() && Mode::of(&settings.rules).is_free();
        let smaller = if may_shrink { &SMALLER[..] } else { &[] };
        if let Some(done) = smaller.iter().find_map(|&share| attempt(share, Sides::Hold).ok()) {
            return Ok(done);
        }
        let has_sides = figure.marks.anchors.iter().any(|anchor| anchor.side.is_some());
        if has_sides && !settings.rules.strict { attempt(1.0, Sides::GiveWay) } else { first }
    }

    /// With this share of the automatic font size. `collect` is taken only on success.
    fn label<T>(
        &self,
        &Read { figure, geometry, drawing, page, uncropped, settings, storage }: &Read,
        share: f64,
        sides: Sides,
        mut log: Log,
        collect: &mut Option<impl FnOnce(Option<Done>) -> T>,
    ) -> Result<(T, Vec<Diagnostic>), Error> {
        let host = self.host;
        let (survey, raster) = Survey::new(figure, drawing, page, settings, share, &mut log);
        log.checkpoint()?;
        host.finished("read");

        let is_part = |anchor| survey.is_part(anchor);
        let typeset =
            text::set(&figure.marks.anchors, is_part, (survey.measures(), survey.em), settings, host, &mut log);
        let typeset = typeset.map_err(|diagnostic| log.fatal(diagnostic))?;
        host.finished("text");

        let (scene, findings) = survey.look(raster, &typeset, &mut log);
        log.checkpoint()?;
        let dark = geometry.dark_drawing(figure).map(|drawing| survey.dark_raster(&drawing, &scene.grounds.figure));
        let progress = |share: f64| host.progress(share);
        let mut instance = survey.instance(findings, survey.groups(&typeset, &mut log), &scene, &progress);
        host.finished("survey");

        let mut labeling = layout::lay_out(&instance, self.extras);
        while sides == Sides::GiveWay && labeling.as_ref().is_err_and(|failure| instance.free_sides(failure)) {
            labeling = layout::lay_out(&instance, self.extras);
        }
        let labeling = labeling.map_err(|failure| {
            Words(figure).failure(&failure, settings.rules.strict, &mut log);
            log.fail(if matches!(failure, Failure::Impasse(Impasse::TooManyCrossings)) {
                ErrorKind::BadInput
            } else {
                ErrorKind::NoLabeling
            })
        })?;
        host.finished("layout");

        Words(figure).concessions(&instance, &labeling, &mut log);
        let finished = Finished {
            figure,
            settings,
            uncropped,
            survey: &survey,
            scene: &scene,
            ground: &scene.grounds.figure,
            dark: dark.as_ref(),
            typeset: &typeset,
            instance: &instance,
            labeling: &labeling,
            shows_plates: labeling.labels.iter().any(|it| it.is_inside() || !it.is_omitted() && it.rect.overlaps(page)),
        };
        let written = write::figure(&finished, storage.is_some_and(|storage| !storage.is_unicode()), &mut log);
        let explanations = labeling.reasons.iter().map(|chain| Words(figure).explain(chain)).collect();
        let collect = collect.take().expect("a figure is finished once");
        let collected = collect(Some(Done { finished: &finished, written, explanations }));
        host.finished("write");
        Ok((collected, log.finish()))
    }

    fn settings(&self, figure: &Figure, log: &mut Log) -> Settings {
        let theme = if self.is_for_page { Theme::Auto } else { Theme::default() };
        let mut settings = Settings { theme, is_for_page: self.is_for_page, ..Settings::default() };
        if let Some((source, folder)) =
            self.config.and_then(|(input, folder)| Some((read::decode_plain(input, log)?, folder)))
        {
            read_config(&source, folder, &mut settings, log);
        }
        figure.read_settings(&mut settings, log);
        for (name, value) in self.flags {
            settings.set(name, value, name).unwrap_or_else(|diagnostic| log.add(diagnostic));
        }
        let sweeps = self.extras.sweep || settings.rules.directions == Directions::Best;
        if sweeps && let Some(anchor) = figure.marks.anchors.get(MOST_ANCHORS_FOR_SWEEP) {
            let diagnostic =
                Diagnostic::error(format!("--angle best and --chart take at most {MOST_ANCHORS_FOR_SWEEP} anchors"));
            log.at(&anchor.span, diagnostic.hint("give --angle a direction, or leave it at auto"));
        }
        settings
    }
}

impl Done<'_> {
    pub fn report(done: Option<&Self>) -> String {
        write::report(
            done.map(|done| (done.finished, done.written.canvas)),
            done.map_or(&[], |done| &done.explanations),
        )
    }
}

fn cannot_hide() -> Diagnostic {
    Diagnostic::error("`hide` works only on a PNG, JPEG or WebP figure: an SVG would still hold what is painted over")
        .hint("delete the part in your editor, or export the figure as a PNG and hide it there")
}

pub(crate) fn no_anchors(name: &str) -> Diagnostic {
    Diagnostic::warning(format!("{name} has no anchors, and is passed through unchanged"))
        .hint("add data-label=\"Piston\" to a shape, name it `label: Piston` in your editor, or start a labels file with --list")
}
