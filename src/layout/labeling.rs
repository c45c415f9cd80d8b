//! The finished layout.

use kurbo::{Line, Point, Rect};

use super::check::Fault;
use super::explain::Chain;
use super::place::{Position, Side};
use super::sweep::Sweep;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Home {
    Inside(Position),
    /// The side, and the direction in which the leader leaves its anchor.
    Margin(Side, f64),
}

#[derive(Clone, Debug)]
pub(crate) struct Placed {
    /// The anchor; on a part, the point that was chosen for this label.
    pub point: Point,
    pub rect: Rect,
    pub form: usize,
    pub home: Home,
    /// From the anchor to the label; empty for an inside label.
    pub leader: Vec<Point>,
}

impl Placed {
    pub fn segments(&self) -> impl Iterator<Item = Line> + '_ {
        self.leader.windows(2).map(|pair| Line::new(pair[0], pair[1]))
    }

    pub fn is_inside(&self) -> bool {
        matches!(self.home, Home::Inside(_))
    }
}

#[derive(Debug)]
pub(crate) struct Labeling {
    pub labels: Vec<Placed>,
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
    /// For each margin label, if asked for.
    pub reasons: Vec<Chain>,
    /// Empty, but under `--force`.
    pub faults: Vec<Fault>,
}

impl Labeling {
    pub fn inside(&self) -> usize {
        self.labels.iter().filter(|label| label.is_inside()).count()
    }
}
