//! Prints to standard error, for people or as JSON.

use std::io::{IsTerminal, Write};
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::{Value, json};

use super::args::MessageFormat;
use super::summary::Shown;
use crate::diagnostic::Diagnostic;

pub(super) struct Messages {
    format: MessageFormat,
    quiet: bool,
}

impl Messages {
    pub fn new(format: MessageFormat, quiet: bool) -> Self {
        Self { format, quiet }
    }

    /// Whether a person is watching, who would want a progress bar.
    pub fn is_watched(&self) -> bool {
        self.format == MessageFormat::Human && !self.quiet && std::io::stderr().is_terminal()
    }

    pub fn diagnostics(&self, diagnostics: &[Diagnostic]) {
        let colored =
            std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        for diagnostic in diagnostics {
            print(&match self.format {
                MessageFormat::Human => render(diagnostic, colored) + "\n",
                MessageFormat::Json => as_json(diagnostic).to_string(),
            });
        }
    }

    /// A line on how things went, which `--quiet` silences.
    pub fn status(&self, text: &str) {
        if !self.quiet {
            self.tell("status", text);
        }
    }

    /// For a plugin: where the annotated figure is, if there is one, and each file that was read or looked for.
    pub fn files<'p>(
        &self,
        figure: &str,
        output: Option<&Path>,
        shown: Option<&Shown>,
        inputs: impl Iterator<Item = &'p Path>,
    ) {
        let whole = |path: &Path| std::path::absolute(path).unwrap_or_else(|_| path.into()).display().to_string();
        let (output, inputs) = (output.map(whole), inputs.map(whole).collect::<Vec<_>>());
        let (words, density) = shown.map(|it| (&it.words, it.density)).unzip();
        print(
            &json!({ "level": "files", "message": figure, "output": output, "words": words, "density": density, "inputs": inputs })
                .to_string(),
        );
    }

    /// Something that was asked for.
    pub fn tell(&self, level: &str, text: &str) {
        print(&match self.format {
            MessageFormat::Human => printable(text),
            MessageFormat::Json => json!({ "level": level, "message": text }).to_string(),
        });
    }
}

/// With standard error closed there is nobody to tell, and the work goes on.
fn print(text: &str) {
    _ = std::io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// A name from a file must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

pub(super) fn render(diagnostic: &Diagnostic, colored: bool) -> String {
    let level = if diagnostic.is_error { Level::ERROR } else { Level::WARNING };
    let mut group = Group::with_title(level.primary_title(printable(&diagnostic.message)));
    if let Some(place) = &diagnostic.place {
        let snippet = Snippet::source(&place.excerpt).line_start(place.line).path(printable(&place.file));
        group = group.element(snippet.annotation(AnnotationKind::Primary.span(place.marked.clone())));
    }
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(printable(note)));
    let group = group.elements(notes.chain(diagnostic.hint.iter().map(|hint| Level::HELP.message(printable(hint)))));
    let text = if colored { Renderer::styled() } else { Renderer::plain() }.render(&[group]);
    // The excerpt of a long line does not begin at the line's first column.
    let Some(place) = &diagnostic.place else { return text };
    let at = |column: usize| format!("{}:{}:{column}", printable(&place.file), place.line);
    text.replacen(&at(place.excerpt[..place.marked.start].chars().count() + 1), &at(place.column), 1)
}

fn as_json(diagnostic: &Diagnostic) -> Value {
    let place = diagnostic.place.as_deref();
    json!({
        "level": if diagnostic.is_error { "error" } else { "warning" },
        "message": diagnostic.message,
        "file": place.map(|place| &place.file),
        "line": place.map(|place| place.line),
        "column": place.map(|place| place.column),
        "source": place.map(|place| &place.excerpt),
        "notes": diagnostic.notes,
        "hint": diagnostic.hint,
    })
}
