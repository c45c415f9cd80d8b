//! A line is named at its end, beside it, or along it, and never nearer to another labelled line.

use kurbo::{Line, Point, Rect};

use super::point;
use super::room::Room;
use super::stroke::Stroke;
use crate::layout::{Beside, Footprint, Grid, Ground, Position, Site, TASTE, distance_to_segment};
use crate::survey::anchors::along::{Place, Track};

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
    index: Grid,
}

impl Lines {
    pub fn of(sites: &[Site], page: Rect) -> Self {
        let of_site = |at: usize| sites[at].course().windows(2).map(move |ends| (at, Line::new(ends[0], ends[1])));
        let pieces: Vec<(usize, Line)> = (0..sites.len()).flat_map(of_site).collect();
        let mut index = Grid::new(page, pieces.len());
        pieces.iter().enumerate().for_each(|(at, piece)| index.insert_segment(piece.1, at));
        Self { pieces, index }
    }

    fn meets(&self, shape: &Footprint, counts: impl Fn(usize) -> bool) -> bool {
        let mut near = self.index.near_box(shape.bounds).map(|at| self.pieces[at]);
        near.any(|(owner, piece)| counts(owner) && shape.is_entered_by(piece, 0.0))
    }

    /// Whether the site's line is the first that the shape meets as it grows, and does not run through it.
    fn is_read_with(&self, site: usize, shape: &Footprint, em: f64) -> bool {
        let meets = |room: f64, is_own: bool| {
            self.meets(&shape.with_bounds(shape.bounds.inset(room)), |owner| (owner == site) == is_own)
        };
        let gap = (0..=10).map(|step| f64::from(step) * 0.1 * em).find(|&room| meets(room, true));
        gap.is_some_and(|gap| (gap > 0.0 || shape.is_tilted()) && !meets(gap + LEAD * em, false))
    }
}

pub(super) fn places(site: &mut Site, lines: &Lines, may_turn: bool, room: &Room) -> Vec<Beside> {
    let (em, taste, course) = (room.em(), &TASTE.convention, site.course().to_vec());
    // It may be named on a part that it lies in, and not on one that it only crosses.
    let home = [course.first(), course.last()].map(|end| room.ground.part_at(*end?));
    let is_read = |site: &Site, it: &Beside| {
        let shape = site.footprint(it.form, Rect::from_center_size(it.centre, site.sizes[it.form]));
        room.ground.part_at(it.centre).is_none_or(|part| home == [Some(part); 2])
            && lines.is_read_with(room.site, &shape, em)
    };
    let (mut places, is_at_end) = (Vec::new(), site.is_curve(em) && course.last() == Some(&site.point));
    if is_at_end {
        let past = point::places(site, site.point, &Room { panel: None, ..*room })
            .into_iter()
            .filter(|it| it.position == Position::East);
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

/// A contour's name stands on it, and its halo makes the gap.
pub(super) fn in_gaps(site: &mut Site, lines: &Lines, room: &Room) -> Vec<Beside> {
    let size = site.sizes[site.forms.beside];
    let mut places = Track::of_line(site.course(), size.height).places(size, false, room.em());
    places.retain(|it| {
        let shape = Footprint::new(Rect::from_center_size(it.centre, it.tilt.upright), Some(&it.tilt));
        !room.ground.has_words(shape.core())
            && room.overhang(shape.bounds) == 0.0
            && !lines.meets(&shape, |owner| owner != room.site)
    });
    // The most level stretch reads best.
    let price = |it: &Place| it.cost + TASTE.convention.turned * it.tilt.degrees.abs() / 90.0;
    let beside = |it: &Place| Beside {
        position: it.position,
        form: site.add_form_along(it.tilt),
        centre: it.centre,
        price: price(it),
    };
    places.iter().map(beside).collect()
}

/// The author has chosen the stretch.
pub(super) fn places_at_point(site: &mut Site, stroke: &Stroke, may_turn: bool, room: &Room) -> Vec<Beside> {
    let (point, mut places) = (site.point, point::places(site, site.point, room));
    let pieces = || stroke.course.windows(2).map(|ends| Line::new(ends[0], ends[1]));
    places.retain(|it| {
        let shape = site.footprint(it.form, Rect::from_center_size(it.centre, site.sizes[it.form]));
        !pieces().any(|piece| shape.is_entered_by(piece, 0.0))
    });
    for it in places.iter_mut().filter(|_| !stroke.names_point) {
        let off_line = pieces().map(|piece| distance_to_segment(piece, it.centre)).fold(f64::INFINITY, f64::min);
        it.price += TASTE.convention.per_em_off_line * off_line / room.em();
    }
    // A name along the line would be taken for that of the whole, and not of its end.
    let is_at_end =
        [stroke.course.first(), stroke.course.last()].into_iter().flatten().any(|end| end.distance(point) < room.em());
    if may_turn && !stroke.names_point && !is_at_end {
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
        let price = more(it.centre)
            .filter(|_| it.tilt.degrees.abs() > LEVEL)
            .and_then(|more| Some(more + room.price_turned(&shape)?));
        price.inspect(|price| it.cost += price + TASTE.convention.turned).is_some()
    });
    let best = |side: Position| places.iter().filter(|it| it.position == side).min_by(|a, b| a.cost.total_cmp(&b.cost));
    let each = [Position::North, Position::South].into_iter().filter_map(best);
    each.map(|it| Beside {
        position: it.position,
        form: site.add_form_along(it.tilt),
        centre: it.centre,
        price: it.cost,
    })
    .collect()
}
