//! Labels SVG figures: beside the anchor where a label fits, and nearby, with a leader, where
//! it does not. Nothing overlaps or crosses, and no label is dropped.
//!
//! ```
//! use svg_annotate::{Options, annotate};
//!
//! let figure = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 100">
//!   <circle id="inlet" cx="60" cy="50" r="2" data-label="Inlet"/>
//! </svg>"#;
//! let options = Options::new().set("font-size", "12")?;
//! let result = annotate(figure, &options)?;
//! assert!(result.svg.contains(r#"data-anchor="inlet""#));
//! assert!(result.svg.contains(">Inlet</text>"));
//! # Ok::<(), svg_annotate::Error>(())
//! ```
//!
//! For points and sizes without any SVG, see [`layout`]. The library prints nothing, and reads no
//! files but fonts. Turn off the default `cli` feature to leave out the commands' dependencies.

// What only the commands ask of the pipeline is unused without them.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostic;
#[cfg(feature = "cli")]
mod export;
mod host;
pub mod layout;
mod limits;
mod pipeline;
mod read;
mod settings;
#[cfg(feature = "cli")]
mod shot;
mod survey;
mod text;
mod write;

pub use diagnostic::{Diagnostic, Error, ErrorKind, Place};

use diagnostic::Source;
use host::{Input, NoHost};
use pipeline::{Done, Job};

/// What messages call a figure that was given as a string.
const FIGURE_NAME: &str = "figure.svg";

/// How to annotate a figure. The default suits most.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    flags: Vec<(String, String)>,
    labels: Option<Input>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a layout, type or style option as the command's flag of that name would:
    /// `set("angle", "20,160")`, `set("strict", "true")`.
    ///
    /// # Errors
    ///
    /// Fails if there is no such option, or if the value does not suit it.
    pub fn set(mut self, name: &str, value: &str) -> Result<Self, Error> {
        settings::Settings::default().set(name, value, name)?;
        self.flags.push((name.to_owned(), value.to_owned()));
        Ok(self)
    }

    /// Gives the contents of a labels file, CSV or TSV.
    #[must_use]
    pub fn labels(self, contents: impl Into<Vec<u8>>) -> Self {
        Self { labels: Some(Input { name: "labels.csv".into(), bytes: contents.into() }), ..self }
    }
}

/// An annotated figure.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Annotated {
    /// The figure with its labels. One with no anchors is unchanged.
    pub svg: String,
    /// The JSON that the command's `--report` writes.
    pub report: String,
    /// What the author should know of.
    pub warnings: Vec<Diagnostic>,
}

/// Adds labels to a marked SVG figure.
///
/// # Errors
///
/// Fails on bad input, and where the marks leave no valid labeling; [`Error::kind`] tells which.
pub fn annotate(svg: &str, options: &Options) -> Result<Annotated, Error> {
    if svg.len() > limits::BYTES {
        return Err(read::too_large(FIGURE_NAME).into());
    }
    let source = Source::new(FIGURE_NAME, svg.trim_start_matches('\u{feff}').to_owned());
    let job = Job {
        labels: options.labels.as_ref(),
        config: None,
        flags: &options.flags,
        language: None,
        is_image: false,
        is_for_page: false,
        extras: layout::Extras::default(),
        host: &NoHost,
    };
    let ((report, text), mut warnings) =
        job.run(&source, None, |done| (Done::report(done.as_ref()), done.map(|done| done.written.text)))?;
    warnings.extend(text.is_none().then(|| pipeline::no_anchors(FIGURE_NAME)));
    Ok(Annotated { svg: text.unwrap_or_else(|| svg.to_owned()), report, warnings })
}
