//! What the library asks of whoever runs it, since it opens no files of its own but fonts.

use std::path::Path;

pub(crate) trait Host: Sync {
    /// The bytes of a file that the figure names, or why they may not or cannot be read.
    fn linked(&self, _href: &str) -> Result<Vec<u8>, String> {
        Err("the library reads no file that a figure names".into())
    }

    /// Hears of a font file that the result depends on.
    fn depends_on(&self, _path: &Path) {}

    /// Hears that the result depends on which fonts are installed.
    fn searches_fonts(&self) {}

    /// Hears what share of a long task is done.
    fn progress(&self, _share: f64) {}

    /// Hears that a stage of the pipeline has ended.
    fn finished(&self, _stage: &'static str) {}
}

/// The host of a library call.
pub(crate) struct NoHost;

impl Host for NoHost {}

/// An input file, undecoded.
#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub name: String,
    pub bytes: Vec<u8>,
}
