//! Sets a name along its line: on a calm stretch that is straight, or bends gently.

use kurbo::{Affine, Line, Point, Rect, Size, Vec2};

use super::kind::Kind;
use crate::layout::{Beside, Footprint, Ground, Mode, Pin, Position, Site, TASTE, Tilt};
use crate::settings::Style;
use crate::survey::picture::ground::GroundMap;
use crate::survey::{Scene, Survey, subjects};
use crate::text::Typeset;

/// In ems. From the line to its name, and the most that the line may stray from the name's curve.
const GAP: f64 = 0.08;
const ROUGHEST: f64 = 0.35;
/// From an arrow's head to a name that goes on past it.
const PAST_HEAD: f64 = 0.3;
/// As shares of the name's length: the deepest bend, and one that is too slight to be worth following.
const DEEPEST_SAG: f64 = 0.11;
const SLIGHTEST_SAG: f64 = 0.01;
/// So many stretches are tried, each is looked at in so many points, and so many places are offered.
const STRETCHES: usize = 32;
const SAMPLES: usize = 12;
const OFFERED: usize = 14;

/// A line, measured by its length.
pub(crate) struct Track {
    points: Vec<Point>,
    lengths: Vec<f64>,
    half_width: f64,
    is_arrow: bool,
}

pub(crate) struct Place {
    pub tilt: Tilt,
    pub position: Position,
    pub centre: Point,
    pub cost: f64,
}

impl Track {
    pub fn of_line(points: &[Point], half_width: f64) -> Self {
        let steps = points.windows(2).scan(0.0, |sum, ends| {
            *sum += ends[0].distance(ends[1]);
            Some(*sum)
        });
        Self { points: points.to_vec(), lengths: [0.0].into_iter().chain(steps).collect(), half_width, is_arrow: false }
    }

    fn of_arrow(shaft: Line, half_width: f64) -> Self {
        Self { is_arrow: true, ..Self::of_line(&[shaft.p0, shaft.p1], half_width) }
    }

    fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    fn at(&self, length: f64) -> Point {
        let next = self.lengths.partition_point(|&it| it < length).clamp(1, self.points.len() - 1);
        let share = (length - self.lengths[next - 1]) / (self.lengths[next] - self.lengths[next - 1]).max(f64::EPSILON);
        self.points[next - 1].lerp(self.points[next], share)
    }

    /// The curve that fits the stretch from `start` on, its chord's middle, and how far the line strays from it.
    fn fit(&self, start: f64, size: Size, may_bend: bool) -> (Tilt, Point, f64) {
        let sample = |nth: usize| self.at(start + size.width * nth as f64 / SAMPLES as f64);
        let (middle, straight) = (sample(0).midpoint(sample(SAMPLES)), upright(sample(SAMPLES) - sample(0), size));
        let sag = straight.axis.cross(sample(SAMPLES / 2) - middle);
        let is_bent = may_bend && (SLIGHTEST_SAG..=DEEPEST_SAG).contains(&(sag.abs() / size.width));
        let tilt = if is_bent { Tilt::new(size, straight.degrees, sag) } else { straight };
        let stray = |point: Point| tilt.axis.cross(point - middle) - tilt.curve(tilt.axis.dot(point - middle)).0;
        (tilt, middle, (0..=SAMPLES).map(|nth| stray(sample(nth)).abs()).fold(0.0, f64::max))
    }

    pub fn places(&self, size: Size, may_bend: bool, em: f64) -> Vec<Place> {
        let (taste, slack, mut places) = (&TASTE.along, self.length() - size.width, Vec::new());
        if self.is_arrow {
            let (head, way) = (self.points[1], (self.points[1] - self.points[0]).normalize());
            let (tilt, centre) = (upright(way, size), head + way * (PAST_HEAD * em + size.width / 2.0));
            places.push(Place {
                tilt,
                position: Position::of_box(Rect::from_center_size(centre, Size::ZERO), head),
                centre,
                cost: 0.0,
            });
        }
        for nth in (0..=STRETCHES).filter(|_| slack >= 0.0) {
            let share = nth as f64 / STRETCHES as f64;
            let (tilt, middle, stray) = self.fit(share * slack, size, may_bend);
            if stray > ROUGHEST * em {
                continue;
            }
            let off_best = (share - if self.is_arrow { 1.0 } else { 0.5 }).abs();
            let cost =
                (taste.per_em_astray * stray + taste.per_em_of_sag * tilt.sag.abs()) / em + taste.off_middle * off_best;
            let apart = self.half_width + stray + GAP * em + size.height / 2.0;
            let sides: &[(Position, f64, f64)] = match 2.0 * (self.half_width - stray) >= size.height {
                true => &[(Position::Center, 0.0, 0.0)],
                false => &[(Position::North, -apart, 0.0), (Position::South, apart, taste.below)],
            };
            places.extend(sides.iter().map(|&(position, offset, more)| Place {
                tilt,
                position,
                centre: middle + tilt.axis.turn_90() * offset - tilt.origin,
                cost: cost + more,
            }));
        }
        places
    }
}

/// Text that runs this way, or against it if it would be upside down. What is plumb reads upward.
fn upright(way: Vec2, size: Size) -> Tilt {
    let degrees = 90.0 - (90.0 + way.atan2().to_degrees()).rem_euclid(180.0);
    Tilt::new(size, if degrees < -89.0 { 90.0 } else { degrees }, 0.0)
}

impl Survey<'_> {
    /// For the lines and arrows whose labels are to follow them.
    pub(in crate::survey) fn set_along(&self, sites: &mut [Site], typeset: &Typeset, scene: &Scene) {
        let are_contours = self.mode() == Mode::Callouts && subjects::are_contours(sites);
        for (index, (site, anchor)) in sites.iter_mut().zip(&self.figure.marks.anchors).enumerate() {
            if !anchor.is_along(self.settings) || !matches!(site.pin, None | Some(Pin::Inside)) || site.needs_leader() {
                continue;
            }
            if are_contours && site.is_line() && site.at.is_none() && subjects::is_left_to_us(site, anchor, scene) {
                continue;
            }
            let inset = scene.insets.iter().find(|inset| inset.frame.contains(site.point));
            let (zoom, scale) = inset.map_or((Affine::IDENTITY, 1.0), |inset| (inset.zoom(), inset.scale));
            let track = match &self.kinds[index] {
                Kind::Line { half_width, .. } if site.course().len() > 1 => {
                    Track::of_line(site.course(), scale * half_width)
                }
                Kind::Arrow(shaft) => Track::of_arrow(zoom * *shaft, site.radius),
                _ => continue,
            };
            let is_bare = self.style(index) == Style::Plain && anchor.size.is_none();
            let may_bend = is_bare && typeset.labels[index].blocks[site.forms.beside].may_bend();
            set(index, site, &track, may_bend, scene.grounds.at(site.point));
        }
    }
}

/// Gives the site its boxes along the track. With none, its label stays level.
fn set(index: usize, site: &mut Site, track: &Track, may_bend: bool, ground: &GroundMap) {
    let size = site.sizes[site.forms.beside];
    let mut places = track.places(size, may_bend, ground.em);
    let nearest_to = |at: Point| places.iter().min_by(|a, b| a.centre.distance(at).total_cmp(&b.centre.distance(at)));
    // A label that is pinned by its line lies as that does there.
    let pinned = site.at.and_then(|at| nearest_to(at).filter(|it| it.centre.distance(at) <= 2.0 * size.height));
    let pinned = pinned.map(|place| place.tilt);
    places.retain_mut(|place| {
        let shape = Footprint::new(Rect::from_center_size(place.centre, place.tilt.upright), Some(&place.tilt));
        let unquiet = ground.under_tilted(index, &shape.samples(), true);
        place.cost += TASTE.along.unquiet * unquiet.unwrap_or(0.0);
        unquiet.is_ok() && ground.page.contains_rect(shape.bounds)
    });
    places.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    // The best are mostly side by side, and one other label would rule them all out.
    let mut offered: Vec<Place> = Vec::new();
    for place in places {
        let is_new = |it: &Place| it.position != place.position || it.centre.distance(place.centre) > size.height;
        if offered.len() < OFFERED && offered.iter().all(is_new) {
            offered.push(place);
        }
    }
    if !offered.is_empty() {
        let beside = |it: Place| Beside {
            position: it.position,
            form: site.add_form_along(it.tilt),
            centre: it.centre,
            price: 0.0,
        };
        site.boxes = Some(offered.into_iter().map(beside).collect());
        site.best_side = None;
    }
    site.forms.pinned = pinned.map(|tilt| site.add_form_along(tilt));
}
