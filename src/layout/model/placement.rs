//! One label as it is drawn: a box, with or without a leader.

use kurbo::{Line, Point, Rect};

use super::{Position, Side};
use crate::layout::geometry::{box_holds, clip, distance_to_segment};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Home {
    Inside(Position),
    /// On calm ground in the figure, at the end of a leader that goes to this side.
    Callout(Side),
    Margin(Side),
    /// Left out, since it would need too long a leader.
    Omitted,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    /// The anchor; on a part, the point that was chosen for this label.
    pub point: Point,
    pub rect: Rect,
    pub form: usize,
    pub home: Home,
    points: [Point; 5],
    count: usize,
}

impl Placement {
    pub fn inside(point: Point, position: Position, (form, rect): (usize, Rect)) -> Self {
        Self { point, rect, form, home: Home::Inside(position), points: [point; 5], count: 0 }
    }

    pub fn omitted(point: Point) -> Self {
        Self {
            point,
            rect: Rect::from_points(point, point),
            form: 0,
            home: Home::Omitted,
            points: [point; 5],
            count: 0,
        }
    }

    /// With its leader's last point moved.
    pub fn ending_at(mut self, end: Point) -> Self {
        self.points[self.count - 1] = end;
        self
    }

    /// With a leader through up to four more points. Those that make no bend are left out.
    #[inline]
    pub fn led(
        point: Point,
        leader: impl IntoIterator<Item = Point>,
        home: Home,
        (form, rect): (usize, Rect),
        tolerance: f64,
    ) -> Self {
        let (mut points, mut count) = ([point; 5], 1);
        for next in leader {
            // A first stretch of no length stays: it is the one that has the leader's direction.
            let needless = count >= 2
                && points[count - 1] != point
                && distance_to_segment(Line::new(points[count - 2], next), points[count - 1]) <= tolerance;
            count += usize::from(!needless);
            points[count - 1] = next;
        }
        Self { point, rect, form, home, points, count }
    }

    /// With its leader starting where that leaves the rectangle, if it starts in it.
    pub fn led_from(self, rect: Rect) -> Self {
        let mut pieces = self.segments().enumerate();
        let exit = pieces.find(|(_, piece)| !box_holds(rect, piece.p1, 0.0));
        let start = exit.and_then(|(at, piece)| Some((at, piece.p0.lerp(piece.p1, clip(piece, rect)?.1))));
        start.map_or(self, |(at, start)| {
            Self::led(start, self.leader()[at + 1..].iter().copied(), self.home, (self.form, self.rect), 0.0)
        })
    }

    /// From the anchor to the label; empty for an inside label.
    #[inline]
    pub fn leader(&self) -> &[Point] {
        &self.points[..self.count]
    }

    #[inline]
    pub fn segments(&self) -> impl Iterator<Item = Line> + '_ {
        self.leader().windows(2).map(|pair| Line::new(pair[0], pair[1]))
    }

    /// The way that its leader goes.
    #[inline]
    pub fn side(&self) -> Option<Side> {
        match self.home {
            Home::Inside(_) | Home::Omitted => None,
            Home::Callout(side) | Home::Margin(side) => Some(side),
        }
    }

    pub fn is_inside(&self) -> bool {
        matches!(self.home, Home::Inside(_))
    }

    #[inline]
    pub fn is_omitted(&self) -> bool {
        self.home == Home::Omitted
    }

    pub fn is_callout(&self) -> bool {
        matches!(self.home, Home::Callout(_))
    }
}
