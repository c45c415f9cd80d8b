//! An arrangement of the margins, and the boxes and leaders that follow from it.

use kurbo::{Line, Point, Rect};

use crate::layout::candidates::{Field, Spot};
use crate::layout::geometry::distance_to_segment;
use crate::layout::place::Side;
use crate::layout::scene::Scene;
use crate::layout::spread::{extent_on, form_on, spread};

/// The level stretch between a leader's last bend and its label, in ems, in a column and in a row.
const SHOULDER: (f64, f64) = (0.7, 0.45);
/// From the end of a leader to its label's box, in ems, in a column and in a row.
const TEXT_GAP: (f64, f64) = (0.3, 0.1);
/// A leader that is flatter than this runs straight on to its label: a slighter bend looks like a slip.
const SLIGHTEST_BEND: f64 = 0.06;

/// How a leader gets from its anchor to its shoulder.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Route {
    Straight,
    /// Along the solver's ray for this share of the way to the gutter, then straight.
    Ray(f64),
    /// Along the solver's ray until level with the label.
    Elbow,
}

/// A margin label's place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Seat {
    pub site: usize,
    pub side: Side,
    pub tip: Point,
    /// Where the label would like to be, along the margin.
    pub target: f64,
    pub along: f64,
    pub route: Route,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Margin {
    /// In order along the margin.
    pub seats: Vec<Seat>,
    /// The `out` coordinate at which the shoulders begin.
    pub knee: f64,
    /// The width of the band before the knee in which leaders may leave their rays.
    pub gutter: f64,
    /// The least room between neighbours.
    pub gap: f64,
}

/// A label and its leader as they would be drawn.
#[derive(Clone, Copy, Debug)]
pub(super) struct Drawn {
    pub anchor: Point,
    pub rect: Rect,
    points: [Point; 5],
    count: usize,
    /// Holds all of it, with room for the distances at which looks suffer.
    pub bounds: Rect,
    pub spot: Option<Spot>,
    /// Its margin, unless it has a spot.
    pub side: Side,
    pub form: usize,
}

impl Drawn {
    pub fn inside(scene: &Scene, site: usize, spot: Spot) -> Self {
        let anchor = scene.sites[site].point;
        let bounds = spot.rect.union_pt(anchor).inset(0.4 * scene.em);
        Self {
            anchor,
            rect: spot.rect,
            points: [anchor; 5],
            count: 0,
            bounds,
            spot: Some(spot),
            side: Side::Left,
            form: spot.form,
        }
    }

    /// A margin label, with a leader through up to four more points. Those that make no bend are left out.
    pub fn led(
        scene: &Scene,
        anchor: Point,
        leader: impl IntoIterator<Item = Point>,
        (side, form): (Side, usize),
        rect: Rect,
    ) -> Self {
        let (mut points, mut count, mut bounds) = ([anchor; 5], 1, rect.union_pt(anchor));
        for point in leader {
            // A first stretch of no length stays: it is the one that has the leader's direction.
            let needless = count >= 2
                && points[count - 1] != anchor
                && distance_to_segment(Line::new(points[count - 2], point), points[count - 1]) <= scene.tolerance();
            count += usize::from(!needless);
            points[count - 1] = point;
            bounds = bounds.union_pt(point);
        }
        Self { anchor, rect, points, count, bounds: bounds.inset(0.4 * scene.em), spot: None, side, form }
    }

    pub fn leader(&self) -> &[Point] {
        &self.points[..self.count]
    }

    pub fn segments(&self) -> impl Iterator<Item = Line> + '_ {
        self.leader().windows(2).map(|pair| Line::new(pair[0], pair[1]))
    }
}

/// The leader that the solver chose, carried on to the core's edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exit {
    pub ray: Line,
    pub side: Side,
    /// Set where the ray could not go on, and turns square to the margin at the frame.
    pub turns: bool,
}

/// What stays the same from one arrangement to the next.
pub(super) struct Drafter<'a> {
    pub field: &'a Field<'a>,
    pub exits: Vec<Option<Exit>>,
}

impl Drafter<'_> {
    /// How much further apart the seat and the one before it are than they must be, in ems.
    pub fn slack(&self, side: Side, margin: &Margin, at: usize) -> f64 {
        let [before, seat] = [margin.seats[at - 1], margin.seats[at]];
        let extents = f64::midpoint(extent_on(self.field, before.site, side), extent_on(self.field, seat.site, side));
        (seat.along - before.along - extents - margin.gap) / self.field.scene.em
    }

    /// Moves the seats as near to their targets as their order allows.
    pub fn respread(&self, side: Side, margin: &mut Margin) {
        let Margin { seats, gap, .. } = margin;
        let items: Vec<_> =
            seats.iter().map(|seat| (seat.target, extent_on(self.field, seat.site, side) + *gap)).collect();
        for (seat, along) in seats.iter_mut().zip(spread(&items)) {
            // Rounding noise would make every label look moved.
            if (seat.along - along).abs() > self.field.tolerance {
                seat.along = along;
            }
        }
    }

    pub fn draw(&self, seat: &Seat, margin: &Margin) -> Drawn {
        let (scene, side) = (self.field.scene, seat.side);
        let site = &scene.sites[seat.site];
        let pick = |(column, row): (f64, f64)| scene.em * if side.is_column() { column } else { row };
        let form = form_on(self.field, seat.site, side);
        let size = site.sizes[form];
        let end_out = margin.knee + pick(SHOULDER);
        let rect =
            Rect::from_center_size(side.point(seat.along, end_out + pick(TEXT_GAP) + side.extents(size).1 / 2.0), size);
        let mut bends = [None; 2];
        let rise = seat.along - side.along(seat.tip);
        let mut has_knee = true;
        match (seat.route, self.exits[seat.site].filter(|exit| exit.side == side)) {
            (Route::Ray(_), Some(exit)) if exit.turns => {
                bends = [exit.ray.p1, side.point(side.along(exit.ray.p1), margin.knee - margin.gutter)].map(Some);
            }
            (Route::Ray(share), Some(Exit { ray, .. })) => {
                let (run, wanted) =
                    (side.out(ray.p1) - side.out(ray.p0), margin.knee - margin.gutter - side.out(ray.p0));
                let ray_share = if (run - wanted).abs() <= self.field.tolerance {
                    1.0
                } else {
                    wanted.max(0.0) / run.max(self.field.tolerance)
                };
                bends[0] = Some(seat.tip + (ray.p1 - ray.p0) * (share * ray_share));
            }
            (Route::Elbow, Some(Exit { ray, .. })) => {
                let elbow = seat.tip + (ray.p1 - ray.p0) * (rise / (side.along(ray.p1) - side.along(ray.p0)));
                if side.out(elbow) > side.out(seat.tip) && side.out(elbow) < margin.knee {
                    bends[0] = Some(elbow);
                    has_knee = false;
                }
            }
            _ => has_knee = rise.abs() > SLIGHTEST_BEND * (margin.knee - side.out(seat.tip)),
        }
        let knee = has_knee.then(|| side.point(seat.along, margin.knee));
        let leader = bends.into_iter().chain([knee]).flatten().chain([side.point(seat.along, end_out)]);
        Drawn::led(scene, seat.tip, leader, (side, form), rect)
    }
}
