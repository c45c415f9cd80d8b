//! What shows of a line that is dashed, clipped or partly off the canvas.

use kurbo::{Line, Point, Rect};

use super::kind::STOPS;
use crate::layout::Site;
use crate::read::{Drawing, Leaf};
use crate::survey::picture::coverage;
use crate::survey::picture::pixels::Pixels;

/// Gaps of up to this many ems are part of a line's look.
const WIDEST_GAP: f64 = 1.5;

pub(super) struct Seen {
    /// The longest stretch that reads as one line.
    pub course: Vec<Point>,
    pub stops: Vec<Point>,
    /// Points on its ink.
    inked: Vec<Point>,
}

impl Seen {
    /// `None` if all of the line shows, or none of it.
    pub fn of(drawing: &Drawing, pixels: Pixels, leaf: &Leaf, page: Rect, em: f64) -> Option<Self> {
        let dashes = leaf.dashes(pixels.size / 4.0);
        if dashes.is_none() && leaf.clip.is_none() && page.contains_rect(leaf.bounds) {
            return None;
        }
        let patch = coverage::covered(drawing, pixels, &[*leaf])?;
        let shows = |point: &Point| page.contains(*point) && patch.has(*point);
        let is_dashed = dashes.is_some();
        let contours = dashes.unwrap_or_else(|| leaf.contours(em / 50.0));
        let lines =
            contours.iter().flat_map(|contour| contour.points.windows(2)).map(|pair| Line::new(pair[0], pair[1]));
        let mut all: Vec<Point> = lines.flat_map(|line| samples(line, page, pixels.size)).collect();
        // A dash of no length is a dot.
        all.extend(contours.iter().filter(|it| it.points.len() == 1).map(|it| it.points[0]));
        let shown: Vec<Point> = all.iter().copied().filter(shows).collect();
        let is_whole = !is_dashed && shown.len() == all.len() && page.contains_rect(leaf.bounds);
        if is_whole {
            return None;
        }
        let stretches = shown.chunk_by(|a, b| a.distance(*b) <= WIDEST_GAP * em + pixels.size);
        let inked = stretches.max_by_key(|stretch| stretch.len())?.to_vec();
        let step = (0.25 * em / pixels.size).ceil() as usize;
        Some(Self {
            course: inked.iter().step_by(step).chain(inked.last()).copied().collect(),
            stops: STOPS.map(|share| inked[(share * inked.len() as f64) as usize]).to_vec(),
            inked,
        })
    }

    /// Moves the site's points out of the gaps.
    pub fn snap(&self, site: &mut Site) {
        for point in site.part.iter_mut().flat_map(|part| &mut part.tips).chain([&mut site.point]) {
            let nearest =
                self.inked.iter().min_by(|a, b| a.distance_squared(*point).total_cmp(&b.distance_squared(*point)));
            *point = *nearest.unwrap_or(point);
        }
    }
}

/// The middles of pieces about `step` long, of as much of the line as could be on the page.
fn samples(line: Line, page: Rect, step: f64) -> impl Iterator<Item = Point> {
    let (along, length) = (line.p1 - line.p0, line.p0.distance(line.p1));
    let (middle, reach) = ((page.center() - line.p0).dot(along) / length, page.size().to_vec2().length() / 2.0);
    let (from, to) = ((middle - reach).max(0.0), (middle + reach).min(length));
    let count = ((to - from) / step).ceil();
    (0..count as usize).map(move |at| line.p0 + along * ((from + (to - from) * (at as f64 + 0.5) / count) / length))
}
