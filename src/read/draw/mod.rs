//! From elements to plain geometry: `scratch` makes a copy without CSS, `resolve` has usvg read it, and `drawing`
//! lists what that draws.

mod bearing;
pub(super) mod convert;
pub(super) mod drawing;
pub(super) mod expansion;
mod filter;
pub(super) mod font;
mod foreign;
pub(super) mod geometry;
mod holder;
mod html_text;
mod images;
mod measure;
pub(super) mod outline;
mod resolve;
mod scratch;
mod stand_in;
mod tag;
