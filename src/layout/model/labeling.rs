//! The finished layout.

use super::{Chain, Fault, Heading, Placement};

/// Everything that is drawn.
pub(crate) struct Arranged {
    pub labels: Vec<Placement>,
    /// For each site, the first that has the same box.
    pub owners: Vec<usize>,
    pub headings: Vec<Heading>,
}

impl Arranged {
    /// With a label for each site.
    pub fn apart(labels: Vec<Placement>) -> Self {
        Self { owners: (0..labels.len()).collect(), labels, headings: Vec::new() }
    }
}

#[derive(Debug)]
pub(crate) struct Labeling {
    pub labels: Vec<Placement>,
    /// For each site, the first that has the same box.
    pub owners: Vec<usize>,
    pub headings: Vec<Heading>,
    /// For each label that has a leader, the direction in which that leaves its anchor.
    pub angles: Vec<Option<f64>>,
    /// The summed priority of the inside labels.
    pub value: f64,
    /// No choice among the candidates has a higher value.
    pub bound: f64,
    pub optimal: bool,
    /// The direction that `--angle best` chose.
    pub best_angle: Option<f64>,
    pub sweep: Option<Sweep>,
    /// The anchors whose leader had to leave the directions that were asked for.
    pub redirected: Vec<usize>,
    /// The anchors that propagation left with one candidate.
    pub forced: Vec<usize>,
    /// For each label with a leader, if asked for.
    pub reasons: Vec<Chain>,
    /// Empty, but under `--force`.
    pub faults: Vec<Fault>,
}

impl Labeling {
    pub fn inside(&self) -> usize {
        self.labels.iter().filter(|label| label.is_inside()).count()
    }
}

/// Directions from `from` to `to` degrees. They are equal where one exact direction beats all near it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub from: f64,
    pub to: f64,
    /// The optimum, or `None` where there is no valid labeling.
    pub value: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    /// Neighbours of equal value are joined.
    pub intervals: Vec<Interval>,
    /// Whether every value is proven.
    pub exact: bool,
    /// A direction with the highest optimum.
    pub best: f64,
}
