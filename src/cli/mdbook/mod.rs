//! The mdBook preprocessor. It inlines figures, because a preprocessor can emit no files, and one
//! that rewrote the book's sources would make `mdbook serve` loop.

mod css;
mod inline;
mod markdown;
mod shipping;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use rayon::prelude::*;
use serde_json::Value;

use super::args::{Args, MessageFormat};
use super::batch::set_up_threads;
use super::build::build;
use super::files::{Files, folder_of, relative_path};
use super::messages::Messages;
use super::plan::{Task, is_found_figure};
use super::{Status, cache, labels, output};
use crate::diagnostic::{Diagnostic, Error};
use crate::host::Input;
use crate::read::{Language, decode_figure};

/// An mdBook preprocessor that turns each marked SVG, and each image that has a labels file, into the annotated figure.
///
/// Add a [preprocessor.annotate] table with `after = ["links"]` to book.toml, and mdBook runs it.
#[derive(Parser)]
#[command(name = "mdbook-annotate", version)]
struct Command {
    #[command(subcommand)]
    question: Option<Question>,
}

#[derive(Subcommand)]
enum Question {
    /// Exit with 0 if the renderer can show inline SVG
    Supports { renderer: String },
}

/// Runs `mdbook-annotate`.
pub fn main() -> ExitCode {
    if let Some(Question::Supports { renderer }) = Command::parse().question {
        return ExitCode::from(u8::from(!["html", "markdown"].contains(&&renderer[..])));
    }
    let messages = Messages::new(MessageFormat::Human, true);
    let status = preprocess(&messages).unwrap_or_else(|diagnostic| {
        messages.diagnostics(&[diagnostic]);
        Status::BadInput
    });
    ExitCode::from(status as u8)
}

fn preprocess(messages: &Messages) -> Result<Status, Diagnostic> {
    let (context, mut book): (Value, Value) = serde_json::from_reader(std::io::stdin().lock()).map_err(|error| {
        Diagnostic::error(format!("standard input is not what mdBook sends: {error}"))
            .hint("add [preprocessor.annotate] to book.toml, and run mdbook")
    })?;
    let root = Path::new(context["root"].as_str().unwrap_or("."));
    let source = root.join(context["config"]["book"]["src"].as_str().unwrap_or("src"));
    let language = context["config"]["book"]["language"].as_str().and_then(Language::parse);
    // mdBook 0.4 calls its items sections, and has no such lists.
    let has_definition_lists =
        book.get("items").is_some() && context["config"]["output"]["html"]["definition-lists"] != false;
    // The reader can switch the book's theme at any time.
    let mut args = Args::default();
    (args.for_plugin, args.cache, args.lang) = (true, cache::usual_folder(), language);
    args.flags.push(("theme".into(), "auto".into()));
    set_up_threads();
    let (dialect, (shown, chapters)) = (markdown::dialect(has_definition_lists), Default::default());
    let mut state = Book { source, args, dialect, messages, shown, chapters, status: Status::Done };
    for key in ["items", "sections"] {
        book.get_mut(key).into_iter().for_each(|items| state.items(items));
    }
    if state.status == Status::Done {
        let diagnostics = shipping::audit(&state, root, &context["config"]);
        messages.diagnostics(&diagnostics);
        if diagnostics.iter().any(|it| it.is_error) {
            return Ok(Status::BadInput);
        }
        output::to_stdout(book.to_string().as_bytes())?;
    }
    Ok(state.status)
}

struct Book<'a> {
    source: PathBuf,
    args: Args,
    dialect: pulldown_cmark::Options,
    messages: &'a Messages,
    /// The figures so far. They are numbered through the whole book, since its print page holds every chapter.
    shown: Vec<PathBuf>,
    /// Each as it is passed on, by its source's path.
    chapters: BTreeMap<PathBuf, String>,
    status: Status,
}

impl Book<'_> {
    fn items(&mut self, items: &mut Value) {
        for chapter in items.as_array_mut().into_iter().flatten().filter_map(|item| item.get_mut("Chapter")) {
            let path = chapter["source_path"].as_str().or(chapter["path"].as_str());
            if let Some((path, content)) = path.zip(chapter["content"].as_str()) {
                let path = self.source.join(path);
                let content = self.chapter(&path, content);
                chapter["content"] = content.clone().into();
                self.chapters.insert(path, content);
            }
            chapter.get_mut("sub_items").into_iter().for_each(|items| self.items(items));
        }
    }

    fn chapter(&mut self, path: &Path, content: &str) -> String {
        let file_of = |url: &str| match url.strip_prefix('/').filter(|rest| !rest.starts_with('/')) {
            Some(from_root) => Some(self.source.join(relative_path(from_root)?)),
            None => Some(folder_of(path).join(relative_path(url)?)),
        };
        let images = markdown::images(content, self.dialect).into_iter().filter_map(|image| {
            Some((
                file_of(&image.url).filter(|file| is_found_figure(file, self.args.lang.as_ref()) && file.is_file())?,
                image,
            ))
        });
        let images: Vec<_> = images.collect();
        let raw = markdown::raw_images(content, self.dialect).into_iter().filter_map(|url| file_of(&url));
        for file in raw.filter(|file| labels::labels_files(file, self.args.lang.as_ref()).any(|it| it.is_file())) {
            let message = format!("{} shows {} by HTML, and so without its labels", path.display(), file.display());
            self.messages.diagnostics(&[Diagnostic::warning(message).hint("write it as ![alt](address)")]);
        }
        let inlined = |(at, (file, image)): (usize, &(PathBuf, markdown::Image))| -> Result<_, Error> {
            let task = Task {
                input: Some(file.clone()),
                output: None,
                tree: Some(self.source.clone()),
                language: self.args.lang.clone(),
            }
            .translated();
            let made = build(&self.args, &task, &|_| ()).result?;
            let files = Files::new(Some(file), Some(&self.source), false, &|_| ());
            let html = made
                .outputs
                .into_iter()
                .next()
                .map(|output| {
                    let (figure, _) = decode_figure(&Input { name: task.name(), bytes: output.bytes })?;
                    inline::inline(figure.text, &format!("figure-{}", self.shown.len() + at + 1), image, &files)
                })
                .transpose()?;
            Ok((html, made.warnings))
        };
        let results: Vec<_> = images.par_iter().enumerate().map(inlined).collect();
        self.shown.extend(images.iter().map(|it| it.0.clone()));
        let mut edits = crate::read::Edits::default();
        for ((_, image), result) in images.into_iter().zip(results) {
            match result {
                Ok((html, warnings)) => {
                    self.messages.diagnostics(&warnings);
                    html.into_iter().for_each(|html| edits.replace(image.range.clone(), html));
                }
                Err(error) => {
                    self.messages.diagnostics(&error.diagnostics);
                    self.status = self.status.max((&error).into());
                }
            }
        }
        edits.apply(content)
    }
}
