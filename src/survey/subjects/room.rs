//! What a place without a leader costs by its ground. Only words and other labelled parts are barred.

use kurbo::{Rect, Vec2};

use crate::layout::{Footprint, TASTE};
use crate::survey::picture::ground::GroundMap;

/// From plain text to any ink, in ems. A line of text has blank room of its own above and below.
const AIR: Vec2 = Vec2::new(0.16, -0.04);

pub(super) struct Room<'a> {
    pub ground: &'a GroundMap,
    pub site: usize,
    pub panel: Option<Rect>,
    /// Whether the label covers its ground.
    pub is_plate: bool,
}

impl Room<'_> {
    pub fn em(&self) -> f64 {
        self.ground.em
    }

    pub fn price(&self, rect: Rect) -> Option<f64> {
        let is_free = !self.ground.has_words(rect) && self.ground.foreign_part(self.site, rect).is_none();
        is_free.then(|| self.hiding(rect) + self.overhang(rect))
    }

    pub fn price_turned(&self, shape: &Footprint) -> Option<f64> {
        let core = |sample: Rect| Rect::from_center_size(sample.center(), (0.55 * self.em(), 0.55 * self.em()));
        let samples: Vec<Rect> = shape.samples().into_iter().map(core).collect();
        let is_free = |it: &Rect| !self.ground.has_words(*it) && self.ground.foreign_part(self.site, *it).is_none();
        let lines: f64 = samples.iter().map(|&it| self.ground.lines_under(it)).sum();
        samples.iter().all(is_free).then(|| 2.0 * TASTE.convention.per_line * lines + self.overhang(shape.bounds))
    }

    /// For the artwork that it lies on.
    pub fn hiding(&self, rect: Rect) -> f64 {
        let taste = &TASTE.convention;
        match self.is_plate {
            true => {
                taste.covering * self.ground.lines_under(rect.inset(-0.15 * self.em())) * self.em().powi(2)
                    / rect.area()
            }
            false => {
                let air = if rect.width() < 1.3 * self.em() && rect.height() > rect.width() + self.em() / 2.0 {
                    Vec2::new(AIR.y, AIR.x)
                } else {
                    AIR
                };
                taste.per_line * self.ground.lines_under(rect.inflate(air.x * self.em(), air.y * self.em()))
            }
        }
    }

    /// For standing out of its panel, and out of the canvas.
    pub fn overhang(&self, rect: Rect) -> f64 {
        let page = self.ground.page;
        let growth = page.union(rect).area() / page.area() - 1.0;
        let off_panel = TASTE.convention.off_panel * f64::from(self.panel.is_some_and(|it| !it.contains_rect(rect)));
        off_panel + TASTE.convention.off_page * f64::from(growth > 0.0) + TASTE.convention.growth * growth
    }
}
