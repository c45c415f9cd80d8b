//! States the problem for the layout.

use kurbo::Rect;

use super::{Findings, Scene, Survey};
use crate::layout::{Barrier, Frame, Group, Instance, Lettering, Mode, Region};
use crate::read::ObstacleMark;
use crate::settings::Avoid;
use crate::survey::GroundMap;

/// How far a box or a brace keeps others off, in ems. The ends of its own leaders lie within that.
const HIGHLIGHT_RIM: f64 = 0.12;

impl Survey<'_> {
    pub fn instance<'s>(
        &self,
        Findings { sites, series, frame }: Findings,
        groups: Vec<Group>,
        Scene { grounds, insets, bare_boxes, .. }: &'s Scene,
        progress: &'s (dyn Fn(f64) + Sync),
    ) -> Instance<'s> {
        let (ground, frames) = (&grounds.figure, || insets.iter().map(|inset| inset.frame));
        let sheet = frames().fold(self.page, |page, frame| page.union(frame));
        let tied = insets.iter().map(|inset| {
            let ties = inset.ties().into_iter().map(|tie| Region { rings: vec![vec![tie.p0, tie.p1]], even_odd: true });
            let regions = ties.chain([Region::from_rect(inset.source)]).collect();
            Barrier { regions, bars_labels: true, bars_leaders: false, is_highlight: true }
        });
        let highlights = sites.iter().filter_map(|site| Some(site.highlight?.rect())).chain(bare_boxes.iter().copied());
        let highlights: Vec<Rect> = highlights.map(|rect| rect.inset(HIGHLIGHT_RIM * self.em)).collect();
        let around = |&rect: &Rect| Barrier {
            regions: vec![Region::from_rect(rect)],
            bars_labels: true,
            bars_leaders: true,
            is_highlight: true,
        };
        let obstacles = self.figure.marks.obstacles.iter().map(|mark| self.barrier(mark));
        let (rules, marked_frame) = (self.settings.rules.clone(), frame.as_ref().map(Frame::bounds));
        let drawn = ground.raster.inked.iter().chain(&self.lettering).chain(&self.chart.panels);
        let artwork = drawn
            .map(|rect| rect.intersect(self.page))
            .chain(marked_frame)
            .chain(frames())
            .chain(highlights.iter().copied());
        Instance {
            sites,
            groups,
            series,
            panels: self.chart.panels.iter().copied().chain(frames()).collect(),
            sources: insets.iter().map(|inset| inset.source).collect(),
            barriers: obstacles.chain(highlights.iter().map(around)).chain(tied).collect(),
            artwork: artwork.reduce(|a, b| a.union(b)),
            page: highlights.iter().chain(&marked_frame).fold(sheet, |page, rect| page.union(*rect)),
            frame: frame.unwrap_or_else(|| Frame::from_rect(sheet)),
            lettering: [ground].into_iter().chain(&grounds.insets).flat_map(|it| self.lettering_to_avoid(it)).collect(),
            marked_frame,
            mode: Mode::of(&rules),
            ground: (!rules.strict).then_some(grounds),
            em: self.em,
            rules,
            progress,
        }
    }

    fn barrier(&self, mark: &ObstacleMark) -> Barrier {
        Barrier {
            regions: self.drawing.leaves_of(mark.element).iter().flat_map(|it| it.regions(self.em / 100.0)).collect(),
            bars_labels: mark.bars_labels,
            bars_leaders: mark.bars_leaders,
            is_highlight: false,
        }
    }

    fn lettering_to_avoid(&self, ground: &GroundMap) -> Vec<Lettering> {
        if self.settings.avoid == Avoid::Nothing {
            return Vec::new();
        }
        let live = ground.lettering.iter().map(|&rect| Lettering { rect, is_certain: true });
        live.chain(ground.glyphs.iter().map(|&rect| Lettering { rect, is_certain: self.is_interface })).collect()
    }
}
