//! What a label pays for standing away from where it is expected, so that the search leaves less to chance.
//!
//! Among many leaders that is its place in the plan. Among few, where the search does better than the plan and every
//! flaw shows, it is the label's own best berth. The one gives way to the other gradually.

use kurbo::{Point, Rect};

use crate::layout::arrange::cost::Priced;

/// So many ems from the planned place are free.
const PLAY: f64 = 0.5;
/// For each further em, for their square, and at most: a label still gets out of a place that is plainly bad.
const OFF_PLAN: (f64, f64, f64) = (2.0, 1.0, 20.0);
const PER_EM_OFF_BEST: f64 = 1.0;
/// From this many leaders on, only the plan counts.
const MANY_LEADERS: f64 = 25.0;

/// The default holds nothing.
#[derive(Default)]
pub(in crate::layout::arrange) struct Tether {
    /// For each label, the middle of its planned box, and of its best berth's.
    centres: Vec<(Point, Option<Point>)>,
    em: f64,
    plans_share: f64,
}

impl Tether {
    pub(super) fn new(planned: &[Priced], best: impl Iterator<Item = Option<Point>>, em: f64) -> Self {
        let leaders = planned.iter().filter(|priced| !priced.label.is_inside()).count();
        let centres = planned.iter().map(|priced| priced.label.rect.center()).zip(best).collect();
        Self { centres, em, plans_share: (leaders as f64 / MANY_LEADERS).min(1.0).powi(2) }
    }

    /// What the plan counts for, from 0 to 1, if there is one.
    pub fn plans_share(&self) -> Option<f64> {
        (!self.centres.is_empty()).then_some(self.plans_share)
    }

    #[inline]
    pub fn strain(&self, site: usize, rect: Rect) -> f64 {
        let Some(&(planned, best)) = self.centres.get(site) else { return 0.0 };
        let ems = |from: Point| from.distance_squared(rect.center()).sqrt() / self.em;
        let off_plan = (ems(planned) - PLAY).max(0.0);
        self.plans_share * (off_plan * (OFF_PLAN.0 + OFF_PLAN.1 * off_plan)).min(OFF_PLAN.2)
            + (1.0 - self.plans_share) * PER_EM_OFF_BEST * best.map_or(0.0, ems)
    }
}
