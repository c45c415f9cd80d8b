//! What a reader takes in as a whole: a chart's panels, the runs of marks in them, series of anchors, and an interface.

pub(super) mod chart;
pub(super) mod interface;
pub(super) mod runs;
pub(super) mod series;
mod strokes;
