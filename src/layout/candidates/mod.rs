//! The paper's model of a figure: each anchor's boxes and leaders, which of them conflict, and what is
//! given up for an anchor that has none left.

mod conflicts;
mod ladder;
mod offer;

mod readable;
mod space;

pub(crate) use conflicts::{box_graph, conflicts};
pub(crate) use ladder::{Aim, COMMON_DIRECTION, Ladder};
pub(crate) use offer::{Candidate, Offer, Ray, Shape, Spot};

pub(crate) use space::CandidateSpace;
