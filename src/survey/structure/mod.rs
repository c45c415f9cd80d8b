//! What a reader takes in as a whole: a chart's panels, the peaks and events in them, series of anchors, and an interface.

pub(super) mod chart;
pub(super) mod events;
pub(super) mod interface;
pub(super) mod peaks;
pub(super) mod series;
mod strokes;
