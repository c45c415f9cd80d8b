//! Tells what kind of anchor each marked element is: a dot, a line, a part, an area, or a box or a brace.

use kurbo::{Point, Rect};

use super::highlights::Wanted;
use crate::read::{AnchorKind, AnchorMark, Body, Drawing, Figure, Leaf, bounds_of, clean};

/// A circle up to the first of these sizes, in ems, is a dot; so is any shape up to the second.
const DOT_SIZES: (f64, f64) = (1.6, 0.9);
/// A speck that is smaller than this many ems does not show where a leader ends.
const SMALLEST_DOT: f64 = 0.2;
/// In ems.
const TEXT_RIM: f64 = 0.5;
/// Where along a line its anchor may be, best first.
pub(super) const STOPS: [f64; 11] = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.12, 0.88, 0.05, 0.95];

pub(super) enum Kind<'t> {
    /// `drawn` is its bounds, if the artwork shows it.
    Dot {
        centre: Point,
        drawn: Option<Rect>,
    },
    Line {
        course: Vec<Point>,
        stops: Vec<Point>,
        half_width: f64,
        leaf: Leaf<'t>,
    },
    Part {
        leaves: Vec<Leaf<'t>>,
        centre: Point,
    },
    /// A point that names the region around it.
    Area(Point),
    Highlight(Wanted),
}

/// `None` if the element draws nothing.
pub(super) fn kind<'t>(
    figure: &Figure,
    drawing: &Drawing<'t>,
    anchor: &AnchorMark,
    em: f64,
    strict: bool,
) -> Option<Kind<'t>> {
    if matches!(anchor.kind, AnchorKind::Box | AnchorKind::Brace) {
        let leaves = anchor.element.map_or(&[][..], |element| drawing.leaves_of(element));
        let is_painted = leaves.iter().any(|leaf| leaf.opacity > 0.0);
        let rect = anchor.rect.or_else(|| bounds_of(leaves.iter().filter(|leaf| leaf.opacity > 0.0 || !is_painted)))?;
        let (is_brace, is_exact) = (anchor.kind == AnchorKind::Brace, anchor.rect.is_some());
        return Some(Kind::Highlight(Wanted { rect, is_brace, is_exact, pin: anchor.pin }));
    }
    if let Some(centre) = anchor.point {
        let is_area = anchor.kind == AnchorKind::Area && !strict;
        return Some(if is_area { Kind::Area(centre) } else { Kind::Dot { centre, drawn: None } });
    }
    let element = anchor.element?;
    let leaves = meant(drawing.leaves_of(element));
    let bounds = bounds_of(&leaves)?;
    let (centre, side) = (clean(bounds.center()), bounds.size().max_side());
    let painted = leaves.iter().any(|leaf| leaf.opacity > 0.0);
    let name = figure.document.elements[element].name;
    let is_simple = ["circle", "ellipse", "rect"].contains(&name) || name == "use" && leaves.len() == 1;
    let is_filled =
        leaves.iter().all(|leaf| leaf.path().is_none_or(|path| path.fill().is_some() || path.stroke().is_none()));
    let is_compact = is_simple && name != "rect" && side <= DOT_SIZES.0 * em && bounds.size().min_side() >= 0.6 * side;
    // Text in a guide layer stands for a point, however long it is.
    let is_note = !painted && name == "text";
    if side <= DOT_SIZES.1 * em || is_compact || is_note || strict && is_simple && name != "use" && is_filled {
        return Some(Kind::Dot { centre, drawn: painted.then_some(bounds) });
    }
    // Text is reached at its rim, where a leader's end hides no letter.
    let with_rim = |leaf: &Leaf<'t>| match leaf.body {
        Body::Lettering(rect) if leaf.scale() > 0.0 => Leaf {
            body: Body::Lettering(rect.inset(TEXT_RIM * em / leaf.scale())),
            bounds: leaf.bounds.inset(TEXT_RIM * em),
            ..*leaf
        },
        _ => *leaf,
    };
    Some(line(&leaves, em).unwrap_or_else(|| Kind::Part { leaves: leaves.iter().map(with_rim).collect(), centre }))
}

/// A point on a dot that the artwork has takes that for its own, and gets no second one.
pub(super) fn adopt_dots(kinds: &mut [Kind], drawing: &Drawing, em: f64) {
    if !kinds.iter().any(|kind| matches!(kind, Kind::Dot { drawn: None, .. })) {
        return;
    }
    let is_dot = |leaf: &&Leaf| {
        let size = leaf.bounds.size() / em;
        // A pale speck is a detail of the drawing, and marks nothing.
        let is_bold = |fill: &usvg::Fill| matches!(fill.paint(), usvg::Paint::Color(color) if color.red.min(color.green).min(color.blue) < 100);
        let is_filled = leaf.path().and_then(usvg::Path::fill).is_some_and(is_bold);
        is_filled
            && leaf.opacity >= 0.5
            && (SMALLEST_DOT..=DOT_SIZES.1).contains(&size.max_side())
            && size.min_side() >= 0.8 * size.max_side()
    };
    let mut dots: Vec<Rect> = drawing.leaves.iter().filter(is_dot).map(|leaf| leaf.bounds).collect();
    dots.sort_by(|a, b| a.center().x.total_cmp(&b.center().x));
    for kind in kinds {
        if let Kind::Dot { centre, drawn: drawn @ None } = kind {
            let from = dots.partition_point(|dot| dot.center().x < centre.x - 0.2 * em);
            let mut near = dots[from..].iter().take_while(|dot| dot.center().x <= centre.x + 0.2 * em);
            *drawn = near.find(|dot| dot.center().distance(*centre) <= 0.15 * dot.width()).copied();
        }
    }
}

/// Of what an element holds, what a reader would take for it: what is painted, and its shapes before its text.
fn meant<'t>(all: &[Leaf<'t>]) -> Vec<Leaf<'t>> {
    let is_shape = |leaf: &Leaf| !matches!(leaf.body, Body::Lettering(_));
    let rank = |leaf: &Leaf| (is_shape(leaf), leaf.opacity > 0.0, !matches!(leaf.body, Body::Point));
    let best = all.iter().map(rank).max();
    all.iter().filter(|leaf| Some(rank(leaf)) == best).copied().collect()
}

/// An open path that has no area, perhaps with arrowheads.
fn line<'t>(leaves: &[Leaf<'t>], em: f64) -> Option<Kind<'t>> {
    let extent = |leaf: &Leaf| leaf.bounds.size().max_side();
    let main = leaves.iter().max_by(|a, b| extent(a).total_cmp(&extent(b))).filter(|_| leaves.len() <= 3)?;
    let (path, contours) = (main.path()?, main.contours(em / 50.0));
    let half_width = path.stroke().map_or(0.0, |stroke| f64::from(stroke.width().get()) * main.scale() / 2.0);
    let has_area = path.fill().is_some() && contours.iter().any(|contour| contour.points.len() > 2);
    let others_are_small = leaves.iter().filter(|leaf| extent(leaf) > 0.5 * extent(main)).count() == 1;
    if has_area || !others_are_small || half_width > 0.6 * em || contours.iter().any(|contour| contour.closed) {
        return None;
    }
    let length = |points: &[Point]| points.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
    let points = contours.iter().map(|contour| &contour.points).max_by(|a, b| length(a).total_cmp(&length(b)))?;
    let at = |share: f64| {
        let mut left = share * length(points);
        let found = points.windows(2).find_map(|pair| {
            let step = pair[0].distance(pair[1]);
            left -= step;
            (left <= 0.0).then(|| pair[1].lerp(pair[0], -left / step))
        });
        clean(found.unwrap_or(points[0]))
    };
    Some(Kind::Line { course: points.clone(), stops: STOPS.map(at).to_vec(), half_width, leaf: *main })
}
