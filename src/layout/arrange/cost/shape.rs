//! What a label costs by its leader's length and direction, and by its line breaks.

use kurbo::{Line, Point};

use super::Costs;
use crate::layout::geometry::{angle_of, turn_between};
use crate::layout::model::{Highlight, Placement, Side, Stance};
use crate::layout::taste::TASTE;

impl Costs<'_> {
    /// For a leader of this many user units.
    #[inline]
    pub fn length(&self, length: f64) -> f64 {
        let ems = length / self.em;
        ems + (ems - TASTE.leader.long).max(0.0)
    }

    #[inline]
    pub fn shape(&self, site: usize, label: &Placement) -> f64 {
        let (Some(side), &[start, next, ..]) = (label.side(), label.leader()) else { return 0.0 };
        let (taste, anchor) = (&TASTE.leader, &self.instance.sites[site]);
        let (mut length, mut sine) = (0.0, 0.0_f64);
        for segment in label.segments() {
            let (rise, run) = side.rise_and_run(segment);
            let piece = (rise * rise + run * run).sqrt();
            (length, sine) = (length + piece, sine.max(rise.abs() / piece.max(self.em * 1e-9)));
        }
        let bends = (label.leader().len() - 2) as f64;
        let direction = match self.asked[site] {
            Some(asked) => {
                let turn = turn_between(asked, angle_of(next - start));
                taste.per_degree * (turn + taste.first_turn * f64::from(turn > 0.01)) + taste.per_directed_bend * bends
            }
            None => taste.slanted * f64::from(sine > 1e-3) + taste.slant * sine * sine + taste.per_bend * bends,
        };
        let steepness = (sine - taste.steep_from).max(0.0) / (1.0 - taste.steep_from);
        let approach = match anchor.best_side {
            Some(best) => taste.off_best_side * f64::from(best != side),
            None => taste.from_above_or_below * f64::from(!side.is_column()),
        };
        let leaving = match anchor.highlight {
            Some(highlight) => {
                let askew = (side.along(label.rect.center()) - side.along(next)).abs() / self.em;
                self.leaving(highlight, start, next) + taste.off_caption * askew
            }
            None => {
                let off_centre = start.distance_squared(anchor.point).sqrt() / self.em;
                taste.per_em_off_centre * off_centre.min(taste.off_centre_reach)
            }
        };
        self.length(length) + direction + taste.steep * steepness * steepness + approach + leaving
    }

    /// For a leader that does not go squarely away from its box or its brace.
    fn leaving(&self, highlight: Highlight, start: Point, next: Point) -> f64 {
        let remoteness = |side: &Side| highlight.tip(*side).distance_squared(start);
        let nearest = || Side::ALL.into_iter().min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)));
        let side = highlight.facing().or_else(nearest).unwrap_or(Side::Left);
        let cosine = side.rise_and_run(Line::new(start, next)).1 / start.distance(next).max(1e-9 * self.em);
        TASTE.leader.along_highlight * (1.0 - cosine).powi(2)
    }

    #[inline]
    pub fn form(&self, site: usize, form: usize) -> f64 {
        let (site, taste) = (&self.instance.sites[site], &TASTE.text);
        if form != site.forms.beside && site.stance(form) != Stance::Level {
            return taste.upright;
        }
        site.price_of_breaks(form, self.em)
    }
}
