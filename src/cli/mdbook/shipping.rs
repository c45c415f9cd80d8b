//! The audit of a book. A preprocessor runs before mdBook copies anything, so it looks at all that will be copied.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::Book;
use crate::cli::files::{read_whole, resolved};
use crate::cli::listing::Listing;
use crate::cli::{audit, withheld};
use crate::diagnostic::{Diagnostic, Log};

pub(super) fn audit(book: &Book, root: &Path, config: &Value) -> Vec<Diagnostic> {
    let (mut log, html) = (Log::default(), &config["output"]["html"]);
    // Its sources, and the figures that it shows, may lie outside it.
    let outside = book.shown.iter().chain([&book.source]).filter(|path| !resolved(path).starts_with(resolved(root)));
    let inputs: Vec<PathBuf> = outside.cloned().chain([root.into()]).collect();
    let built = root.join(config["build"]["build-dir"].as_str().unwrap_or("book"));
    let sources = Listing::of(&inputs, Some(&built), &mut log);
    let withheld = withheld::find(&sources, &|it| book.args.lang.as_ref() == Some(it), &mut log);
    let copied = Listing::shipped(&book.source, &mut log).files;
    if let Some(private) = withheld.iter().find(|it| copied.contains(&it.image) && audit::is_exposed(it)) {
        let message = format!(
            "mdBook would copy {} into the book, with what its labels hide or crop away",
            private.image.display()
        );
        let hint = format!(
            "paint its hides in with --apply-hides, or keep it and its labels outside {}, and refer to it there",
            book.source.display()
        );
        return vec![Diagnostic::error(message).hint(hint)];
    }
    let theme = Listing::shipped(&root.join(html["theme"].as_str().unwrap_or("theme")), &mut log).files;
    let additions = ["additional-css", "additional-js"].iter().filter_map(|key| html[key].as_array()).flatten();
    let additions = additions.filter_map(|name| Some(root.join(name.as_str()?))).filter(|it| it.is_file());
    let files = copied.into_iter().chain(theme).chain(additions).chain(book.chapters.keys().cloned()).collect();
    let load = |path: &Path| match book.chapters.get(path) {
        Some(chapter) => Ok(chapter.clone().into_bytes()),
        None => read_whole(path),
    };
    audit::look_with(&book.args, &withheld, &files, &load, &mut log);
    log.finish()
}
