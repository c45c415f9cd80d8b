//! A line is named at its end, beside it, or along it, and never nearer to another labelled line.

use kurbo::{Line, Point, Rect};

use super::room::Room;
use super::stroke::Stroke;
use super::point;
use crate::layout::{Bands, Beside, Footprint, Position, Site, TASTE};
use crate::survey::anchors::along::Track;

/// Another line is at least so many ems further from a name than its own.
const LEAD: f64 = 0.3;
/// So many points of a line are tried, and so many places are kept at each.
const STOPS: usize = 7;
const PLACES_AT_STOP: usize = 2;
/// A line that is less steep than so many degrees takes a level name as well.
const LEVEL: f64 = 8.0;

/// The pieces of the labelled lines, each with its site.
pub(super) struct Lines {
    pieces: Vec<(usize, Line)>,
    index: Bands,
}

impl Lines {
    pub fn of(sites: &[Site], page: Rect) -> Self {
        let of_site = |at: usize| sites[at].course().windows(2).map(move |ends| (at, Line::new(ends[0], ends[1])));
        let pieces: Vec<(usize, Line)> = (0..sites.len()).flat_map(of_site).collect();
        Self { index: Bands::of(page, pieces.iter().map(|it| Rect::from_points(it.1.p0, it.1.p1))), pieces }
    }

    /// Whether the site's line is the first that the shape meets as it grows, and does not run through it.
    fn is_read_with(&self, site: usize, shape: &Footprint, em: f64) -> bool {
        let meets = |room: f64, is_own: bool| {
            let grown = shape.with_bounds(shape.bounds.inset(room));
            let mut near = self.index.near(grown.bounds).map(|at| self.pieces[at]);
            near.any(|(owner, piece)| (owner == site) == is_own && grown.is_entered_by(piece, 0.0))
        };
        let gap = (0..=10).map(|step| f64::from(step) * 0.1 * em).find(|&room| meets(room, true));
        gap.is_some_and(|gap| (gap > 0.0 || shape.is_tilted()) && !meets(gap + LEAD * em, false))
    }
}

pub(super) fn places(site: &mut Site, lines: &Lines, may_turn: bool, room: &Room) -> Vec<Beside> {
    let (em, taste, course) = (room.em(), &TASTE.convention, site.course().to_vec());
    let is_read = |site: &Site, it: &Beside| {
        lines.is_read_with(room.site, &site.footprint(it.form, Rect::from_center_size(it.centre, site.sizes[it.form])), em)
    };
    let (mut places, is_at_end) = (Vec::new(), course.last() == Some(&site.point));
    if is_at_end {
        let past = point::places(site, site.point, room).into_iter().filter(|it| it.position == Position::East);
        places.extend(past.filter(|it| is_read(site, it)));
    }
    let elsewhere = taste.not_at_end * f64::from(is_at_end);
    for (rank, stop) in site.tips().filter(|tip| course.last() != Some(tip)).take(STOPS).enumerate() {
        let mut beside = point::places(site, stop, room);
        beside.sort_by(|a, b| a.price.total_cmp(&b.price));
        let kept = beside.into_iter().filter(|it| is_read(site, it)).take(PLACES_AT_STOP);
        places.extend(kept.map(|it| Beside { price: it.price + elsewhere + taste.per_stop * rank as f64, ..it }));
    }
    if may_turn && course.len() > 1 {
        let along = along(site, &Track::of_line(&course, site.radius), |_| Some(elsewhere), room);
        places.extend(along.into_iter().filter(|it| is_read(site, it)));
    }
    places
}

/// The author has chosen the stretch.
pub(super) fn places_at_point(site: &mut Site, stroke: &Stroke, may_turn: bool, room: &Room) -> Vec<Beside> {
    let (point, mut places) = (site.point, point::places(site, site.point, room));
    let pieces = || stroke.course.windows(2).map(|ends| Line::new(ends[0], ends[1]));
    places.retain(|it| {
        let shape = site.footprint(it.form, Rect::from_center_size(it.centre, site.sizes[it.form]));
        !pieces().any(|piece| shape.is_entered_by(piece, 0.0))
    });
    if may_turn && !stroke.names_point {
        let reach = site.sizes[site.forms.beside].width / 2.0 + room.em();
        let away = |centre: Point| Some(centre.distance(point) / reach).filter(|&share| share <= 1.0);
        places.extend(along(site, &Track::of_line(&stroke.course, stroke.half_width), away, room));
    }
    places
}

/// The best place on each side. `more` prices a place by its centre, or rules it out.
fn along(site: &mut Site, track: &Track, more: impl Fn(Point) -> Option<f64>, room: &Room) -> Vec<Beside> {
    let mut places = track.places(site.sizes[site.forms.beside], false, room.em());
    places.retain_mut(|it| {
        let shape = Footprint::new(Rect::from_center_size(it.centre, it.tilt.upright), Some(&it.tilt));
        let price = more(it.centre).filter(|_| it.tilt.degrees.abs() > LEVEL).and_then(|more| Some(more + room.price_turned(&shape)?));
        price.inspect(|price| it.cost += price + TASTE.convention.turned).is_some()
    });
    let best = |side: Position| places.iter().filter(|it| it.position == side).min_by(|a, b| a.cost.total_cmp(&b.cost));
    let each = [Position::North, Position::South].into_iter().filter_map(best);
    each.map(|it| Beside { position: it.position, form: site.add_form_along(it.tilt), centre: it.centre, price: it.cost }).collect()
}
