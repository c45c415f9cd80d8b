//! The artwork as pixels: where it has ink, detail and lettering, and what is subject and what ground.

pub(super) mod coverage;
pub(super) mod glyphs;
pub(super) mod ground;
pub(super) mod grounds;
pub(super) mod pixels;
pub(super) mod raster;
mod regions;
mod terrain;
