//! Tells of the figures that a site shows without their labels.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::Site;
use super::survey::Picture;
use crate::cli::audit::is_exposed;
use crate::cli::files::{Files, digest, read_file};
use crate::cli::labels::{is_labels, labels_files};
use crate::cli::plan::is_image;
use crate::cli::strays::misnamed_labels;
use crate::cli::withheld::is_picture;
use crate::diagnostic::{Diagnostic, Log};
use crate::shot::{Shot, is_copy};

const AS_IT_IS: &str = "have the generator copy it as it is, as most do from `public/` or `static/`";

/// `shot_hu3f9a.webp` and `shot.B4x-9.png` are named after `shot.png`.
fn is_named_after(path: &Path, source: &Path) -> bool {
    let [name, stem] = [path.file_name(), source.file_stem()].map(|it| it.unwrap_or_default().to_string_lossy());
    name.strip_prefix(&*stem).is_some_and(|rest| rest.starts_with(['.', '_', '-', '@']))
}

impl Site<'_> {
    /// A labels file that ships beside its image, from a folder that was not named among the sources.
    pub(super) fn tell_of_strangers(&self, log: &mut Log) {
        let before_dot = |path: &Path| path.with_file_name(path.file_prefix().unwrap_or_default());
        let placed: BTreeSet<PathBuf> = self.holders.iter().map(|it| it.path.with_extension("")).collect();
        let translated: BTreeMap<PathBuf, _> =
            self.files.iter().filter(|it| is_labels(it)).map(|it| (before_dot(it), it)).collect();
        for image in self.files.iter().filter(|path| is_image(path) && !placed.contains(&path.with_extension(""))) {
            if translated.contains_key(&image.with_extension("")) || labels_files(image, None).any(|it| it.is_file()) {
                let message = format!(
                    "{} has a labels file, and is not among the sources, so its labels are not shown",
                    image.display()
                );
                log.add(Diagnostic::warning(message).hint("name the folder that it comes from too"));
            }
        }
    }

    /// `made` are the files that stand for figures now.
    pub(super) fn tell_of_bare(&self, used: &[usize], made: &BTreeSet<&Path>, log: &mut Log) {
        let others: Vec<&PathBuf> = self.files.iter().filter(|it| is_picture(it) && !made.contains(&***it)).collect();
        // The audit looks for those of a private image, by more than their names.
        let public = self.pictures.par_iter().filter(|it| it.is_marked && it.withheld.is_empty() && is_image(&it.path));
        public.flat_map(|it| self.resized(it, &others)).collect::<Vec<_>>().into_iter().for_each(|it| log.add(it));
        for (at, picture) in self.pictures.iter().enumerate() {
            if !picture.is_marked {
                misnamed_labels(&picture.path).into_iter().filter(|it| !it.is_error).for_each(|it| log.add(it));
            } else if !used.contains(&at) && !self.args.for_plugin {
                // A plugin's generator has left such a figure out on purpose.
                log.add(self.missing(picture));
            }
        }
    }

    fn resized(&self, picture: &Picture, others: &[&PathBuf]) -> Vec<Diagnostic> {
        let is_made_of_it = |path: &Path| {
            let is_source =
                |bytes: &[u8]| Some(digest(bytes)).is_some_and(|own| self.pictures.iter().any(|it| it.digest == own));
            let bytes = read_file(path).ok().filter(|bytes| !is_source(bytes))?;
            let input = Files::new(None, None, false, &|_| ()).read(&picture.path).ok()?;
            Some(is_copy(&bytes, &Shot::read(&input).ok()?))
        };
        let copies = others.iter().filter(|it| is_named_after(it, &picture.path) && is_made_of_it(it) == Some(true));
        let tell = |copy: &&PathBuf| {
            let message = format!(
                "{} is a resized or converted copy of {}, and has no labels",
                copy.display(),
                picture.path.display()
            );
            Diagnostic::warning(message).hint(AS_IT_IS)
        };
        copies.map(tell).collect()
    }

    fn missing(&self, picture: &Picture) -> Diagnostic {
        let message = format!("no file in {} has the content of {}", self.folder.display(), picture.task.name());
        let diagnostic = match picture.withheld.iter().any(is_exposed) {
            true => Diagnostic::error(format!("{message}, so what it hides or crops away may ship in another form")),
            false => Diagnostic::warning(format!("{message}, so its labels are not shown")),
        };
        diagnostic.hint(format!("{AS_IT_IS}; if no page shows it, move it away"))
    }
}
