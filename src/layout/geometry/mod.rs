//! Shapes, the tests between them, and indexes that find what is near. Nothing here knows of labels.

mod bands;
mod footprint;
mod frame;
mod grid;
mod obstacles;
mod predicates;

pub(crate) use bands::Bands;
pub(crate) use footprint::{Footprint, Tilt};
pub(crate) use frame::Frame;
pub(crate) use grid::Grid;
pub(crate) use obstacles::{Barrier, Obstacles, Region};
pub(crate) use predicates::*;
