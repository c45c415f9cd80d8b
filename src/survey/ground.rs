//! Answers the layout's questions about the picture.

use std::f64::consts::FRAC_PI_4;

use kurbo::{Line, Point, Rect, Vec2};

use super::raster::Raster;
use crate::layout::{Bar, Ground, Site};
use crate::settings::Avoid;

/// Ground with more edge than this, in ems per square em, is too busy for text. One line across a
/// short word comes to about this much.
pub(super) const BUSIEST: f64 = 0.42;
const NOBODY: u16 = u16::MAX;

pub(crate) struct Picture {
    pub raster: Raster,
    pub(super) lettering: Vec<Rect>,
    /// For each pixel, the smallest labelled part that shows there. Empty if there are no parts.
    pub(super) owners: Vec<u16>,
    /// For each site, the parts that it lies on, where its label may lie too.
    pub(super) homes: Vec<Vec<usize>>,
    /// A frame that the author drew, within which no margin label stands.
    pub(super) frame: Option<Rect>,
    pub(super) page: Rect,
    pub(super) avoid: Avoid,
    pub(super) em: f64,
}

impl Picture {
    pub(super) fn unowned(pixels: usize) -> Vec<u16> {
        vec![NOBODY; pixels]
    }

    pub(super) fn is_owned(owner: u16) -> bool {
        owner != NOBODY
    }

    fn owner(&self, point: Point) -> Option<usize> {
        self.owners.get(self.raster.pixels.at(point)?).filter(|&&owner| owner != NOBODY).map(|&owner| owner.into())
    }

    /// A dot or a line hides the part beneath it, so that is looked for around it.
    pub(super) fn parts_under(&self, site: &Site) -> Vec<usize> {
        let reach = site.radius + 2.0 * self.raster.pixels.size;
        let ring = (0..8).map(|turn| site.point + reach * Vec2::from_angle(f64::from(turn) * FRAC_PI_4));

        let mut around: Vec<usize> = ring.filter(|_| !site.has_area()).filter_map(|point| self.owner(point)).collect();
        around.sort_unstable();
        let borders = around.chunk_by(PartialEq::eq).filter(|same| same.len() >= 3);
        borders.map(|same| same[0]).chain(self.owner(site.point)).collect()
    }

    /// Whether the artwork's own text is so near that a label here would read as part of it.
    pub(super) fn is_beside_lettering(&self, rect: Rect) -> bool {
        let line = rect.inflate(self.em, 0.15 * self.em);
        self.avoid != Avoid::Nothing && self.lettering.iter().any(|text| text.overlaps(line))
    }

    /// How unquiet the ground is, whichever part it belongs to.
    pub(super) fn quiet(&self, rect: Rect) -> Result<f64, Bar> {
        if self.avoid == Avoid::Nothing {
            return Ok(0.0);
        }
        if self.lettering.iter().any(|text| text.overlaps(rect.inflate(0.2 * self.em, 0.0))) {
            return Err(Bar::Lettering);
        }
        let busyness = self.raster.busyness(rect.inflate(0.1 * self.em, -0.08 * self.em).abs(), self.em) / BUSIEST;
        if self.avoid == Avoid::Artwork && busyness > 1.0 { Err(Bar::Detail) } else { Ok(busyness.min(1.0)) }
    }
}

impl Ground for Picture {
    fn under_label(&self, site: usize, rect: Rect) -> Result<f64, Bar> {
        let spots = [0.1, 0.3, 0.5, 0.7, 0.9].map(|share| Point::new(rect.x0 + share * rect.width(), rect.center().y));
        let foreign = spots
            .into_iter()
            .filter_map(|spot| self.owner(spot))
            .filter(|owner| *owner != site && !self.homes[site].contains(owner));
        match foreign.take(2).collect::<Vec<_>>()[..] {
            [other, _] => Err(Bar::OtherPart(other)),
            _ => self.quiet(rect),
        }
    }

    fn is_blank(&self, rect: Rect) -> bool {
        let on_page = rect.intersect(self.page);
        !self.frame.is_some_and(|frame| frame.overlaps(rect))
            && (on_page.is_zero_area()
                || !self.raster.has_ink(on_page) && !self.lettering.iter().any(|text| text.overlaps(rect)))
    }

    fn clutter_along(&self, site: usize, line: Line) -> (f64, f64) {
        if self.avoid != Avoid::Artwork || self.raster.is_plain() && self.owners.is_empty() {
            return (0.0, 0.0);
        }
        // A sample every third pixel meets a thin line's two edges about once.
        let length = line.p0.distance_squared(line.p1).sqrt();
        let count = (length / (3.0 * self.raster.pixels.size)).clamp(1.0, 200.0).floor();
        let (step, mut at) = ((line.p1 - line.p0) / count, line.p0.lerp(line.p1, 0.5 / count));
        let (mut lines, mut foreign) = (0.0, 0.0);
        for _ in 0..count as usize {
            if let Some(pixel) = self.raster.pixels.at(at) {
                lines += self.raster.edge(pixel);
                foreign += f64::from(
                    self.owners.get(pixel).is_some_and(|&owner| owner != NOBODY && usize::from(owner) != site),
                );
            }
            at += step;
        }
        (lines, foreign * length / count)
    }
}
