//! Errors and warnings as data. They are returned, never printed.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

/// Past this many, a file's messages are only counted.
const MOST_MESSAGES: usize = 100;
/// Minified files are one long line; this many characters before a place are kept, and twice as many after.
const CONTEXT: usize = 70;

/// An error or a warning.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it stops the figure from being written.
    pub is_error: bool,
    /// What is wrong.
    pub message: String,
    /// Where, if it has a place in a file.
    pub place: Option<Box<Place>>,
    /// More about the cause, a line each.
    pub notes: Vec<String>,
    /// How to mend it.
    pub hint: Option<String>,
}

/// A place in an input file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// The file's name.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column, in characters from 1.
    pub column: usize,
    /// The text of the line; of a very long line, the part around the place.
    pub excerpt: String,
    /// The bytes of `excerpt` that are meant.
    pub marked: Range<usize>,
}

/// Why a figure was not annotated.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Error {
    /// What kind of failure this is.
    pub kind: ErrorKind,
    /// Every error that was found, and the warnings.
    pub diagnostics: Vec<Diagnostic>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The figure, its labels or an option cannot be used as it is.
    BadInput,
    /// The input is sound, but its marks leave no valid labeling.
    NoLabeling,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self { is_error: true, message: message.into(), place: None, notes: Vec::new(), hint: None }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self { is_error: false, ..Self::error(message) }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { kind: ErrorKind::BadInput, diagnostics: vec![diagnostic] }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(out, "{}:{}:{}: ", place.file, place.line, place.column)?;
        }
        write!(out, "{}: {}", if self.is_error { "error" } else { "warning" }, self.message)?;
        self.notes.iter().try_for_each(|note| write!(out, "\n  {note}"))?;
        self.hint.iter().try_for_each(|hint| write!(out, "\n  help: {hint}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Error {}

/// A decoded input file.
#[derive(Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    line_starts: OnceLock<Vec<usize>>,
}

/// Some bytes of a source.
#[derive(Clone, Debug)]
pub(crate) struct Span<'a> {
    pub source: &'a Source,
    pub range: Range<usize>,
}

impl Source {
    pub fn new(name: &str, text: String) -> Self {
        Self { name: name.to_owned(), text, line_starts: OnceLock::new() }
    }

    pub fn span(&self, range: Range<usize>) -> Span<'_> {
        Span { source: self, range }
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends_line = |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
            std::iter::once(0).chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect()
        })
    }

    fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.text.len())).rev().find(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }
}

impl Span<'_> {
    pub fn line(&self) -> usize {
        self.source.line_starts().partition_point(|&start| start <= self.range.start)
    }

    fn place(&self) -> Place {
        let (source, line) = (self.source, self.line());
        let (text, start) = (&source.text, source.boundary(self.range.start));
        let before = &text[source.line_starts()[line - 1].min(start)..start];
        let from = start - before.chars().rev().take(CONTEXT).map(char::len_utf8).sum::<usize>();
        let after = text[start..].chars().take_while(|c| !matches!(c, '\n' | '\r')).take(2 * CONTEXT);
        let to = start + after.map(char::len_utf8).sum::<usize>();
        Place {
            file: source.name.clone(),
            line,
            column: before.chars().count() + 1,
            excerpt: text[from..to].to_owned(),
            marked: start - from..source.boundary(self.range.end).clamp(start, to) - from,
        }
    }

    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        Diagnostic { place: Some(Box::new(self.place())), ..diagnostic }
    }
}

/// Collects a figure's messages, so that all its errors are told at once.
#[derive(Clone, Default)]
pub(crate) struct Log {
    messages: Vec<Diagnostic>,
    untold: usize,
    failed: bool,
}

impl Log {
    /// The first error is told however many warnings came before it.
    fn tells(&self, diagnostic: &Diagnostic) -> bool {
        self.messages.len() < MOST_MESSAGES || diagnostic.is_error && !self.failed
    }

    pub fn add(&mut self, diagnostic: Diagnostic) {
        let told = self.tells(&diagnostic);
        self.failed |= diagnostic.is_error;
        self.untold += usize::from(!told);
        self.messages.extend(told.then_some(diagnostic));
    }

    pub fn at(&mut self, span: &Span, diagnostic: Diagnostic) {
        self.add(if self.tells(&diagnostic) { span.locate(diagnostic) } else { diagnostic });
    }

    /// Fails if any error has been logged.
    pub fn checkpoint(&mut self) -> Result<(), Error> {
        if self.failed { Err(self.fail(ErrorKind::BadInput)) } else { Ok(()) }
    }

    /// Logs an error after which nothing more can be read.
    pub fn fatal(&mut self, diagnostic: Diagnostic) -> Error {
        self.add(diagnostic);
        self.fail(ErrorKind::BadInput)
    }

    pub fn fail(&mut self, kind: ErrorKind) -> Error {
        Error { kind, diagnostics: self.finish() }
    }

    pub fn finish(&mut self) -> Vec<Diagnostic> {
        let Self { mut messages, untold, .. } = std::mem::take(self);
        messages.extend((untold > 0).then(|| Diagnostic::warning(format!("{untold} more messages are not shown"))));
        messages
    }
}

/// Up to three of the known words that are nearest to a mistyped one.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let short = |text: &str| text.to_lowercase().chars().take(60).collect::<String>();
    let word = short(word);
    let likeness = |known: &'a str| {
        let lower = short(known);
        let within = word.len() >= 3 && lower.len() >= 3 && (lower.contains(&word) || word.contains(&lower));
        (strsim::normalized_damerau_levenshtein(&word, &lower).max(if within { 0.6 } else { 0.0 }), known)
    };
    let mut ranked: Vec<(f64, &str)> = known.into_iter().map(likeness).filter(|ranked| ranked.0 >= 0.55).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    ranked.dedup();
    let best = ranked.first().map_or(0.0, |ranked| ranked.0);
    ranked.into_iter().take(3).filter(|ranked| ranked.0 >= best - 0.15).map(|ranked| ranked.1).collect()
}

/// "did you mean …?" if a known word is near, and otherwise all of them.
pub(crate) fn suggest(word: &str, known: &[&str]) -> String {
    match nearest(word, known.iter().copied()).first() {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("use one of: {}", known.join(", ")),
    }
}

/// A user's text in quotes, short and on one line.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(60).is_some() { "…" } else { "" })
}
