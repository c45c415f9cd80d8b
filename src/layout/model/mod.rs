//! The problem, a placement and the result, as plain data.

mod extent;
mod ground;
mod group;
mod instance;
mod labeling;
mod place;
mod placement;
mod reasons;

pub(crate) use extent::{Extent, Stance};
pub(crate) use ground::{Clutter, Ground, Lettering, Underlay};
pub(crate) use group::{Group, Heading, Highlight, Series};
pub(crate) use instance::{Beside, Directions, Forms, Instance, Mode, Part, Rules, Site};
pub(crate) use labeling::{Arranged, Interval, Labeling, Sweep};
pub use place::Position;
pub(crate) use place::{Pin, Side};
pub(crate) use placement::{Home, Placement};
pub(crate) use reasons::{Bar, Chain, Failure, Fault, Impasse, Link, Reason, Way};
