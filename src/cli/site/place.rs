//! Makes the files that stand for a figure in a site.
//!
//! Pages are pointed at an SVG. But scripts, feeds and style sheets refer to an image too, in ways that cannot be
//! mended, so its copy is also replaced by the labelled picture, in its own format.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Cursor;
use std::path::{Path, PathBuf};

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage, imageops};

use super::Mark;
use super::survey::{Holder, Picture};
use crate::cli::args::Args;
use crate::cli::build::build;
use crate::cli::files::read_file;
use crate::cli::plan::{IMAGES, Task, is_figure, is_image};
use crate::cli::summary::Shown;
use crate::diagnostic::{Diagnostic, Error};
use crate::read::Language;

/// What a page in one language is to show in place of a file.
#[derive(Clone)]
pub(super) struct Replacement {
    pub svg: PathBuf,
    pub shown: Shown,
}

#[derive(Default)]
pub(super) struct Placed {
    pub outputs: Vec<(PathBuf, Vec<u8>)>,
    /// For each file of the site that stands for the figure. `None` serves the languages that are not listed.
    pub replacements: BTreeMap<PathBuf, BTreeMap<Option<Language>, Replacement>>,
    /// As an SVG, in the usual language.
    pub svg: Option<Vec<u8>>,
    pub warnings: Vec<Diagnostic>,
    /// What was read or looked for.
    pub inputs: BTreeSet<PathBuf>,
}

/// `shown_in` gives the languages of the pages that refer to a file.
pub(super) fn place(
    args: &Args,
    picture: &Picture,
    holders: &[&Holder],
    shown_in: impl Fn(&Path) -> Vec<Language>,
    placed: &mut Placed,
) -> Result<(), Error> {
    let usual = args.lang.clone().filter(|it| picture.languages.contains(it));
    let mut maker = Maker { args, picture, made: BTreeMap::new(), placed };
    maker.placed.svg = maker.make(&usual, "svg")?.map(|it| it.0);
    for holder in holders {
        let image = match &holder.mark {
            Some(mark) => {
                mark.image.as_ref().map(|ending| image_beside(&holder.path, ending)).filter(|it| it.is_file())
            }
            None => is_image(&picture.path).then(|| holder.path.clone()),
        };
        let svg = if holder.mark.is_none() && image.is_some() {
            svg_beside(&holder.path, picture)
        } else {
            holder.path.clone()
        };
        let own = holder.mark.as_ref().map_or(usual.clone(), |mark| mark.language.clone());
        let named: Vec<&PathBuf> = [&svg].into_iter().chain(&image).collect();
        let others = named
            .iter()
            .flat_map(|path| shown_in(path))
            .filter(|it| picture.languages.contains(it) && Some(it) != own.as_ref());
        let mut replacements = BTreeMap::new();
        for language in [None].into_iter().chain(others.map(Some)).collect::<BTreeSet<_>>() {
            let (path, beside) = match &language {
                Some(language) => (in_language(&svg, language, picture), None),
                None => (svg.clone(), image.as_deref()),
            };
            let replacement = maker.put_svg(path, language.clone().or(own.clone()), beside)?;
            replacements.extend(replacement.map(|it| (language, it)));
        }
        if let Some(image) = &image {
            maker.put_image(image, &own)?;
        }
        maker.placed.replacements.extend(named.into_iter().map(|path| (path.clone(), replacements.clone())));
    }
    Ok(())
}

/// The first of the names that no other file has.
fn free(names: [PathBuf; 2], picture: &Picture) -> PathBuf {
    let is_own = |path: &Path| {
        let mark = read_file(path).ok().and_then(|bytes| Mark::read(&String::from_utf8_lossy(&bytes)));
        mark.is_some_and(|mark| mark.key == picture.key)
    };
    let [first, second] = names;
    if !first.exists() || is_own(&first) { first } else { second }
}

fn svg_beside(image: &Path, picture: &Picture) -> PathBuf {
    let has_namesake = IMAGES.iter().map(|it| image.with_extension(it)).any(|it| it != image && it.exists());
    let whole = image.with_added_extension("svg");
    if has_namesake { whole } else { free([image.with_extension("svg"), whole], picture) }
}

fn image_beside(svg: &Path, ending: &str) -> PathBuf {
    let stem = svg.with_extension("");
    if stem.extension().is_some_and(|it| it == ending) { stem } else { svg.with_extension(ending) }
}

fn in_language(svg: &Path, language: &Language, picture: &Picture) -> PathBuf {
    free(["svg", "annotated.svg"].map(|ending| svg.with_extension(format!("{}.{ending}", language.tag()))), picture)
}

/// `None` if the figure has no marks in the language.
type Made = Option<(Vec<u8>, Shown)>;

struct Maker<'a> {
    args: &'a Args,
    picture: &'a Picture,
    made: BTreeMap<(Option<Language>, &'static str), Made>,
    placed: &'a mut Placed,
}

impl Maker<'_> {
    fn make(&mut self, language: &Option<Language>, format: &'static str) -> Result<Made, Error> {
        if let Some(known) = self.made.get(&(language.clone(), format)) {
            return Ok(known.clone());
        }
        let output = Some(Path::new("figure").with_extension(format));
        let built =
            build(self.args, &Task { output, language: language.clone(), ..self.picture.task.clone() }, &|_| ());
        self.placed.inputs.extend(built.seen.into_iter().map(|seen| seen.path));
        let made = built.result?;
        for warning in made.warnings {
            if !self.placed.warnings.contains(&warning) {
                self.placed.warnings.push(warning);
            }
        }
        let result = made.outputs.into_iter().next().map(|output| output.bytes).zip(made.shown);
        self.made.insert((language.clone(), format), result.clone());
        Ok(result)
    }

    fn put_svg(
        &mut self,
        svg: PathBuf,
        language: Option<Language>,
        image: Option<&Path>,
    ) -> Result<Option<Replacement>, Error> {
        let is_packed = is_figure(&svg) && !svg.extension().is_some_and(|it| it.eq_ignore_ascii_case("svg"));
        let Some((mut bytes, shown)) = self.make(&language, if is_packed { "svgz" } else { "svg" })? else {
            return Ok(None);
        };
        if let Some(ending) = image.and_then(Path::extension) {
            let image = Some(ending.to_string_lossy().into());
            bytes.extend(Mark { image, ..Mark::of(&self.picture.path, language.as_ref()) }.comment().bytes());
        }
        self.placed.outputs.push((svg.clone(), bytes));
        Ok(Some(Replacement { svg, shown }))
    }

    fn put_image(&mut self, path: &Path, language: &Option<Language>) -> Result<(), Error> {
        let Some((png, _)) = self.make(language, "png")? else { return Ok(()) };
        let bytes = match ImageFormat::from_path(path) {
            Ok(format @ (ImageFormat::Jpeg | ImageFormat::WebP)) => converted(&png, format).map_err(|error| {
                Diagnostic::error(format!("cannot encode {}: {error}", path.display())).hint("save the source as a PNG")
            })?,
            _ => png,
        };
        self.placed.outputs.push((path.into(), bytes));
        Ok(())
    }
}

fn converted(png: &[u8], format: ImageFormat) -> image::ImageResult<Vec<u8>> {
    let (picture, mut bytes) = (image::load_from_memory(png)?, Cursor::new(Vec::new()));
    if format != ImageFormat::Jpeg {
        return picture.write_to(&mut bytes, format).map(|()| bytes.into_inner());
    }
    let mut paper = RgbaImage::from_pixel(picture.width(), picture.height(), Rgba([255; 4]));
    imageops::overlay(&mut paper, &picture.into_rgba8(), 0, 0);
    DynamicImage::from(paper).into_rgb8().write_to(&mut bytes, format)?;
    Ok(bytes.into_inner())
}
