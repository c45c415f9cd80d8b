//! The ground of the figure and those of its insets, as one.

use kurbo::{Line, Point, Rect};

use super::ground::GroundMap;
use crate::layout::{Bar, Clutter, Ground, Underlay};

pub(crate) struct Grounds {
    pub figure: GroundMap,
    pub insets: Vec<GroundMap>,
}

impl Grounds {
    #[inline]
    pub fn at(&self, point: Point) -> &GroundMap {
        self.insets.iter().find(|inset| inset.page.contains(point)).unwrap_or(&self.figure)
    }
}

impl Ground for Grounds {
    fn under_label(&self, site: usize, rect: Rect) -> Result<f64, Bar> {
        self.at(rect.center()).under_label(site, rect)
    }

    fn under_tilted(&self, site: usize, samples: &[Rect], follows: bool) -> Result<f64, Bar> {
        self.at(samples[0].center()).under_tilted(site, samples, follows)
    }

    fn against_beside(&self, site: usize, anchor: Point, rect: Rect) -> Option<Bar> {
        self.at(anchor).against_beside(site, anchor, rect)
    }

    fn under_callout(&self, site: usize, rect: Rect) -> Option<Underlay> {
        self.at(rect.center()).under_callout(site, rect)
    }

    fn part_at(&self, point: Point) -> Option<usize> {
        self.at(point).part_at(point)
    }

    fn is_blank(&self, rect: Rect) -> bool {
        self.figure.is_blank(rect) && self.insets.iter().all(|inset| !inset.page.overlaps(rect))
    }

    fn subject_share(&self, rect: Rect) -> f64 {
        self.at(rect.center()).subject_share(rect)
    }

    fn along_leader(&self, site: usize, line: Line) -> Clutter {
        self.at(line.p0).along_leader(site, line)
    }
}
