//! The text of a figure, and its elements with their places.

pub(super) mod decode;
pub(super) mod document;
pub(super) mod edits;
mod entities;
pub(super) mod parse;
