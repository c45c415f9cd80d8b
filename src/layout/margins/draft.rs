//! An arrangement of the margins, and the boxes and leaders that follow from it.

use kurbo::{Line, Point, Rect};

use super::spread::{extent_on, form_on, spread};
use crate::layout::candidates::CandidateSpace;
use crate::layout::model::{Home, Placement, Side};

/// The level stretch between a leader's last bend and its label, in ems.
const COLUMN_SHOULDER: f64 = 0.7;
const ROW_SHOULDER: f64 = 0.45;
/// From the end of a leader to its label's box, in ems.
const COLUMN_GAP: f64 = 0.3;
const ROW_GAP: f64 = 0.1;
/// A leader that is flatter than this runs straight on to its label: a slighter bend looks like a slip.
const SLIGHTEST_BEND: f64 = 0.06;

/// How a leader gets from its anchor to its shoulder.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Route {
    Straight,
    /// Along the solver's ray for this share of the way to the gutter, then straight.
    Ray(f64),
    /// Along the solver's ray until level with the label.
    Elbow,
}

/// A margin label's place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MarginLabel {
    pub site: usize,
    pub side: Side,
    pub tip: Point,
    /// Where the label would like to be, along the margin.
    pub target: f64,
    pub along: f64,
    pub route: Route,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Margin {
    /// In order along the margin.
    pub labels: Vec<MarginLabel>,
    /// The `out` coordinate at which the shoulders begin.
    pub knee: f64,
    /// The width of the band before the knee in which leaders may leave their rays.
    pub gutter: f64,
    /// The least room between neighbours.
    pub gap: f64,
}

/// The leader that the solver chose, carried on to the core's edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exit {
    pub ray: Line,
    pub side: Side,
    /// Set where the ray could not go on, and turns square to the margin at the frame.
    pub turns: bool,
}

/// What stays the same from one arrangement to the next.
pub(crate) struct Drafter<'a> {
    pub space: &'a CandidateSpace<'a>,
    pub exits: Vec<Option<Exit>>,
}

impl Drafter<'_> {
    /// Moves the labels as near to their targets as their order allows.
    pub fn respread(&self, side: Side, margin: &mut Margin) {
        let Margin { labels, gap, .. } = margin;
        let items: Vec<_> =
            labels.iter().map(|label| (label.target, extent_on(self.space, label.site, side) + *gap)).collect();
        for (label, along) in labels.iter_mut().zip(spread(&items)) {
            // Rounding noise would make every label look moved.
            if (label.along - along).abs() > self.space.tolerance {
                label.along = along;
            }
        }
    }

    pub fn draw(&self, label: &MarginLabel, margin: &Margin) -> Placement {
        let (instance, side) = (self.space.instance, label.side);
        let site = &instance.sites[label.site];
        let pick = |column: f64, row: f64| instance.em * if side.is_column() { column } else { row };
        let form = form_on(self.space, label.site, side);
        let size = site.sizes[form];
        let end_out = margin.knee + pick(COLUMN_SHOULDER, ROW_SHOULDER);
        let rect = Rect::from_center_size(
            side.point(label.along, end_out + pick(COLUMN_GAP, ROW_GAP) + side.extents(size).1 / 2.0),
            size,
        );
        let mut bends = [None; 2];
        let rise = label.along - side.along(label.tip);
        let mut has_knee = true;
        match (label.route, self.exits[label.site].filter(|exit| exit.side == side)) {
            (Route::Ray(_), Some(exit)) if exit.turns => {
                bends = [exit.ray.p1, side.point(side.along(exit.ray.p1), margin.knee - margin.gutter)].map(Some);
            }
            (Route::Ray(share), Some(Exit { ray, .. })) => {
                let (run, wanted) =
                    (side.out(ray.p1) - side.out(ray.p0), margin.knee - margin.gutter - side.out(ray.p0));
                let ray_share = if (run - wanted).abs() <= self.space.tolerance {
                    1.0
                } else {
                    wanted.max(0.0) / run.max(self.space.tolerance)
                };
                bends[0] = Some(label.tip + (ray.p1 - ray.p0) * (share * ray_share));
            }
            (Route::Elbow, Some(Exit { ray, .. })) => {
                let elbow = label.tip + (ray.p1 - ray.p0) * (rise / (side.along(ray.p1) - side.along(ray.p0)));
                if side.out(elbow) > side.out(label.tip) && side.out(elbow) < margin.knee {
                    bends[0] = Some(elbow);
                    has_knee = false;
                }
            }
            _ => has_knee = rise.abs() > SLIGHTEST_BEND * (margin.knee - side.out(label.tip)),
        }
        let knee = has_knee.then(|| side.point(label.along, margin.knee));
        let leader = bends.into_iter().chain([knee]).flatten().chain([side.point(label.along, end_out)]);
        self.up_to_text(
            label.site,
            Placement::led(label.tip, leader, Home::Margin(side), (form, rect), self.space.tolerance),
        )
    }

    /// The margins know a turned label by its upright bounds. Its leader goes on through those, up to its text.
    pub fn up_to_text(&self, site: usize, label: Placement) -> Placement {
        let shape = self.space.instance.sites[site]
            .footprint(label.form, label.rect.inset(COLUMN_GAP * self.space.instance.em));
        let Some(last) = label.segments().last().filter(|_| shape.is_tilted()) else { return label };
        let onward = (last.p1 - last.p0).normalize() * shape.bounds.size().max_side();
        shape.entry(Line::new(last.p1, last.p1 + onward)).map_or(label, |end| label.ending_at(end))
    }
}
