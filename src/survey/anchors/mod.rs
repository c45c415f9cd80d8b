//! From marks to sites: what kind of thing each names, and where on it a label or a leader may go.

pub(super) mod along;
mod areas;
pub(super) mod beside;
mod cloud;
pub(super) mod highlights;
pub(super) mod icons;
mod interior;
pub(super) mod kind;
mod lines;
pub(super) mod locate;
pub(super) mod plotted;
mod seen;
pub(super) mod sites;
