//! What a label pays for standing away from its place in the plan.

use kurbo::{Point, Rect};

use crate::layout::arrange::cost::Priced;

/// So many ems are free.
const PLAY: f64 = 0.5;
/// For each further em, and for their square.
const STRAIN: (f64, f64) = (2.0, 1.0);
/// It is that strong from this many leaders on. Among fewer, the search finds the best picture by itself,
/// and every flaw shows.
const MANY_LEADERS: f64 = 25.0;

/// The default holds nothing.
#[derive(Default)]
pub(in crate::layout::arrange) struct Tether {
    centres: Vec<Point>,
    em: f64,
    /// From 0 to 1.
    strength: f64,
}

impl Tether {
    pub(super) fn to(labels: &[Priced], em: f64) -> Self {
        let leaders = labels.iter().filter(|priced| !priced.label.is_inside()).count();
        let centres = labels.iter().map(|priced| priced.label.rect.center()).collect();
        Self { centres, em, strength: (leaders as f64 / MANY_LEADERS).min(1.0).powi(2) }
    }

    pub fn strength(&self) -> f64 {
        self.strength
    }

    #[inline]
    pub fn strain(&self, site: usize, rect: Rect) -> f64 {
        self.centres.get(site).map_or(0.0, |centre| {
            let ems = (centre.distance_squared(rect.center()).sqrt() / self.em - PLAY).max(0.0);
            self.strength * ems * (STRAIN.0 + STRAIN.1 * ems)
        })
    }
}
