//! Keeps a drawing's labels from changing places when one is added or removed.
//!
//! Many pictures cost nearly the same, and which of them the search finds is chance. So each label pays a little for
//! standing away from where it would stand alone, which depends on no other label.

use std::sync::OnceLock;

use kurbo::Rect;
use rayon::prelude::*;

use super::berth::Berth;
use super::cost::Costs;
use super::proposals::{Scouted, scout};
use crate::layout::model::{Mode, Placement};

const PER_EM_ASTRAY: f64 = 1.0;
/// Among more anchors, few labels can be near such a place.
const MOST_ANCHORS: usize = 120;

impl Costs<'_> {
    /// Scouts for the labels that have leaders, and returns what it found for the search to use.
    pub fn steady(&mut self, labels: &[Placement]) -> Box<Scouted> {
        let instance = self.instance;
        let is_drawing = instance.ground.is_some_and(|ground| !ground.is_plain());
        if !is_drawing || instance.mode != Mode::Callouts || labels.len() > MOST_ANCHORS {
            return vec![OnceLock::new(); self.sites.len()].into();
        }
        let has_leader = |site: usize| labels.get(site).is_some_and(|label| !label.is_inside());
        let found: Vec<_> =
            (0..self.sites.len()).into_par_iter().map(|site| has_leader(site).then(|| scout(self, site))).collect();
        let best = found.iter().zip(&*self.sites).map(|(berths, site)| {
            berths.as_ref()?.first().map(|(berth, _)| berth.rect(site.sizes[berth.form]).center())
        });
        self.alone = best.collect();
        let repriced = |(site, berths): (usize, Option<Vec<(Berth, f64)>>)| {
            let Some(mut berths) = berths else { return OnceLock::new() };
            for (berth, cost) in &mut berths {
                *cost += self.astray(site, berth.rect(self.sites[site].sizes[berth.form]));
            }
            berths.sort_by(|a, b| a.1.total_cmp(&b.1));
            OnceLock::from(berths)
        };
        found.into_iter().enumerate().map(repriced).collect()
    }

    #[inline]
    pub fn astray(&self, site: usize, rect: Rect) -> f64 {
        let alone = self.alone.get(site).copied().flatten();
        alone.map_or(0.0, |alone| PER_EM_ASTRAY * alone.distance_squared(rect.center()).sqrt() / self.em)
    }
}
