//! Finds what one mark is on.

use kurbo::{Point, Rect, Vec2};

use super::pair::Pair;
use super::patch::Patch;
use super::witness::{self, Suspects};

/// In units: what is taken around a point, and around a rectangle.
const AROUND_POINT: f64 = 1.2;
const MARGIN: f64 = 0.4;
/// On blank ground the patch grows by this factor, at most so many times, until it shows something.
const GROWTH: (f64, i32) = (1.5, 9);
/// In units: what must be unchanged around a secret too, past the margin.
const SPILL: f64 = 0.9;
/// A mark with more look-alikes than this is not told from them.
const MOST_ALIKE: usize = 300;
/// In units: an empty field is no higher than this.
const HIGHEST_FIELD: f64 = 6.0;

/// A point is a rectangle of no size. One in an empty field keeps its place in that.
pub(super) fn find(pair: &Pair, rect: Rect) -> Option<Rect> {
    let Some(field) = (rect.size().max_side() == 0.0).then(|| field_around(pair, rect.origin())).flatten() else {
        return whole(pair, rect).or_else(|| by_corners(pair, rect));
    };
    let (found, own) = (find(pair, field)?, rect.origin() - field.origin());
    let shift = Vec2::new(own.x * found.width() / field.width(), own.y * found.height() / field.height());
    let moved = found.origin() + shift;
    Some(if found.size() == field.size() {
        rect + (found.origin() - field.origin())
    } else {
        Rect::from_points(moved, moved).round()
    })
}

/// The flat rectangle around a point that has nothing near it but edges above and below. In the old image.
fn field_around(pair: &Pair, point: Point) -> Option<Rect> {
    let (plane, Point { x, y }) = (&pair.old, (pair.entry() * point).round());
    if Patch::new(plane, Rect::new(x, y, x, y).inset(AROUND_POINT * plane.unit)).has_corners() {
        return None;
    }
    let edge = |dx: f64, dy: f64| {
        let ray = (0..).map(|at| Point::new(x + dx * f64::from(at), y + dy * f64::from(at)));
        ray.take_while(|&it| plane.bounds().contains(it)).find(|it| plane.differs(*it, Point::new(x, y)))
    };
    let field = Rect::new(edge(-1.0, 0.0)?.x, edge(0.0, -1.0)?.y, edge(1.0, 0.0)?.x, edge(0.0, 1.0)?.y);
    (field.height() <= HIGHEST_FIELD * plane.unit)
        .then(|| pair.entry().inverse().transform_rect_bbox(field.inset(plane.slack(0.0))))
}

/// What a hide covers, if it is the same, has not grown onto the next word or line, and shows no more often than it did.
pub(super) fn secret(pair: &Pair, rect: Rect) -> Option<Rect> {
    let own = pair.entry().transform_rect_bbox(rect);
    let shift = shift(pair, own.inset(SPILL * pair.old.unit))?;
    let is_covered = if pair.old.holes.iter().any(|hole| hole.contains_rect(own)) {
        // What it was is not known. But there must be something to hide, and no more of it than there are hides.
        let now = Patch::new(&pair.new, own + shift);
        now.has_corners() && now.search(&pair.new).len() <= pair.old.holes.len()
    } else {
        let patch = Patch::new(&pair.old, own);
        patch.search(&pair.new).len() <= patch.search(&pair.old).len()
    };
    is_covered.then(|| pair.moved(rect, shift))
}

fn whole(pair: &Pair, rect: Rect) -> Option<Rect> {
    Some(pair.moved(rect, shift(pair, pair.entry().transform_rect_bbox(rect))?))
}

/// For a box that has stretched, or whose contents have changed. The corners of each side must agree.
fn by_corners(pair: &Pair, rect: Rect) -> Option<Rect> {
    if rect.size().max_side() * pair.scale.min(1.0) < 4.0 * AROUND_POINT * pair.old.unit {
        return None;
    }
    let corners = [(rect.x0, rect.y0), (rect.x1, rect.y0), (rect.x0, rect.y1), (rect.x1, rect.y1)];
    let found = corners.map(|corner| Some(whole(pair, Rect::from_points(corner, corner))?.origin()));
    let side = |ends: [usize; 2], coordinate: fn(Point) -> f64| match ends.map(|end| found[end].map(coordinate)) {
        [Some(a), Some(b)] => ((a - b).abs() <= MARGIN * pair.old.unit * pair.scale.max(1.0)).then_some(a),
        [a, b] => a.or(b),
    };
    let moved = Rect::new(
        side([0, 2], |it| it.x)?,
        side([0, 1], |it| it.y)?,
        side([1, 3], |it| it.x)?,
        side([2, 3], |it| it.y)?,
    );
    let keeps_shape = |was: f64, is: f64| is > 0.0 && was > 0.0 || is == was;
    (found.iter().flatten().count() >= 3
        && keeps_shape(rect.width(), moved.width())
        && keeps_shape(rect.height(), moved.height()))
    .then_some(moved)
}

/// `rect` is in the old plane.
fn shift(pair: &Pair, rect: Rect) -> Option<Vec2> {
    let reach = pair.old.unit * if rect.size().min_side() > 0.0 { MARGIN } else { AROUND_POINT };
    let mut patches = (0..=GROWTH.1).map(|times| Patch::new(&pair.old, rect.inset(reach * GROWTH.0.powi(times))));
    let core = patches.find(Patch::has_corners).filter(|_| pair.old.bounds().overlaps(rect))?;
    let mut rivals = core.search(&pair.old);
    // A patch that is not even found where it is from is too common to be searched for.
    rivals.remove(rivals.iter().position(|it| it.shift.length() <= f64::from(pair.old.step))?);
    let candidates = Some(core.search(&pair.new)).filter(|it| it.len().max(rivals.len()) <= MOST_ALIKE)?;
    witness::identify(pair, core.rect, Suspects::of(pair, core.rect, rivals, candidates))
}
