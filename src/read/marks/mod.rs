//! What an author has marked: in the figure, or in a labels file.

#[cfg(feature = "cli")]
pub(crate) mod edit;
pub(super) mod find;
mod header;
pub(super) mod labels_file;
pub(super) mod language;
#[cfg(feature = "cli")]
pub(crate) mod list;
pub(super) mod mark;
pub(super) mod names;
pub(super) mod own_style;
#[cfg(feature = "cli")]
pub(crate) mod pointer;
#[cfg(feature = "cli")]
mod revision;
pub(crate) mod sharing;
mod shown_text;
#[cfg(feature = "cli")]
pub(crate) mod spots;
mod table;
pub(super) mod targets;
