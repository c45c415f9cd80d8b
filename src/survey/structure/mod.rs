//! What a reader takes in as a whole: a chart's panels, the peaks and events in them, series of anchors, and an interface.

pub(super) mod chart;
mod events;
pub(super) mod interface;
mod peaks;
mod series;
pub(super) mod strokes;

use kurbo::Rect;

use super::anchors::kind::Kind;
use super::picture::ground::Named;
use super::{Scene, Subject, Survey};
use crate::layout::{Series, Site};
use crate::read::{AnchorKind, RegionMark, bounds_of};
use chart::Chart;

impl Survey<'_> {
    /// Given directions ask for the paper's picture, so only marked panels count there.
    pub(super) fn find_chart(&self) -> Chart {
        let (marks, drawing) = (&self.figure.marks, self.drawing);
        let rect = |mark: &RegionMark| mark.rect.or_else(|| bounds_of(drawing.leaves_of(mark.element?)));
        let marked: Vec<Rect> = marks.panels.iter().filter_map(rect).collect();
        let mut is_labelled = vec![false; drawing.leaves.len()];
        marks.elements().for_each(|element| is_labelled[drawing.range_of(element)].fill(true));
        marks
            .panels
            .iter()
            .filter_map(|panel| panel.element)
            .for_each(|it| is_labelled[drawing.range_of(it)].fill(false));
        let seek = !self.settings.marked_panels_only && self.mode().is_free();
        let mut chart = Chart::find(drawing, self.page, self.em, marked, seek, |leaf| is_labelled[leaf]);
        let mut places = marks.anchors.iter().filter_map(|anchor| self.place_of(anchor));
        if !places.any(|place| chart.panel_at(place, self.em).is_some()) {
            chart.text_size = None;
        }
        chart
    }

    pub(super) fn find_series(&self, sites: &mut [Site], scene: &mut Scene) -> Vec<Series> {
        let ground = &mut scene.grounds.figure;
        let may_stand = |site: usize| {
            let anchor = &self.figure.marks.anchors[site];
            anchor.degrees(self.settings).is_none() && anchor.kind != AnchorKind::Area
        };
        let mut is_loose: Vec<bool> = self
            .kinds
            .iter()
            .zip(&*sites)
            .map(|(kind, site)| !matches!(kind, Kind::Cloud(_)) && !site.follows_line())
            .collect();
        for (number, &panel) in self.chart.panels.iter().enumerate() {
            let members: Vec<usize> = (0..sites.len())
                .filter(|&at| is_loose[at] && sites[at].panel == Some(number) && !sites[at].needs_leader())
                .collect();
            let points: Vec<usize> =
                members.iter().copied().filter(|&at| matches!(self.kinds[at], Kind::Dot { .. })).collect();
            let mut set = events::set(sites, &members, panel, ground, may_stand);
            if peaks::set(sites, &points, panel, ground, may_stand) {
                points.iter().for_each(|&site| ground.named[site] = Named::Plotted);
                points.iter().for_each(|&site| scene.subjects[site] = Subject::Point);
                set.extend(points);
            }
            set.into_iter().for_each(|site| is_loose[site] = false);
        }
        self.propose(sites, scene);
        // The ends of curves and a row of pads are set as a whole, if need be with leaders.
        let is_peer = |site: usize| sites[site].is_curve(self.em) || matches!(scene.subjects[site], Subject::Slat(_));
        let joins_in = |site: usize| is_loose[site] && (!sites[site].has_convention || is_peer(site));
        let found = series::find(sites, self.page, self.em, joins_in);
        for row in found.iter().filter(|it| !it.sides[0].is_column() && it.members.iter().all(|&site| may_stand(site)))
        {
            for &site in &row.members {
                sites[site].add_upright_form();
            }
        }
        found
    }
}
