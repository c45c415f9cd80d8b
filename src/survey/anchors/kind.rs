//! Tells what kind of anchor each marked element is: a dot, a line, a part, an area, or a box or a brace.

use kurbo::{Line, Point, Rect};

use super::highlights::Wanted;
use crate::layout::{Mode, distance_to_segment};
use crate::read::{AnchorKind, AnchorMark, Body, Drawing, Figure, Leaf, bounds_of, clean};
use crate::settings::Settings;

/// A circle up to the first of these sizes, in ems, is a dot; so is any shape up to the second.
const LARGEST_ROUND_DOT: f64 = 1.6;
const LARGEST_DOT: f64 = 0.9;
/// A speck that is smaller than this many ems does not show where a leader ends.
const SMALLEST_DOT: f64 = 0.2;
/// In ems.
const TEXT_RIM: f64 = 0.5;
const WIDEST_LINE: f64 = 1.2;
/// Half the width of an arrowhead, in ems.
const ARROWHEAD: std::ops::Range<f64> = 0.08..0.7;
/// Where along a line its anchor may be, best first.
pub(crate) const STOPS: [f64; 11] = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.12, 0.88, 0.05, 0.95];

pub(crate) enum Kind<'t> {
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
    /// In a chart: from its tail to its tip, which is what it names.
    Arrow(Line),
    /// In a chart: the bounds of its markers.
    Cloud(Vec<Rect>),
}

impl Kind<'_> {
    /// Roughly where it is.
    pub fn centre(&self) -> Point {
        match self {
            Self::Dot { centre, .. } | Self::Part { centre, .. } | Self::Area(centre) => *centre,
            Self::Line { stops, .. } => stops[0],
            Self::Highlight(wanted) => wanted.rect.center(),
            Self::Arrow(shaft) => shaft.p1,
            Self::Cloud(markers) => markers[0].center(),
        }
    }
}

/// `None` if the element draws nothing.
pub(crate) fn of<'t>(
    figure: &Figure,
    drawing: &Drawing<'t>,
    anchor: &AnchorMark,
    em: f64,
    settings: &Settings,
    is_plotted: impl Fn(Point) -> bool,
) -> Option<Kind<'t>> {
    let (strict, is_along) = (settings.rules.strict, anchor.is_along(settings));
    if matches!(anchor.kind, AnchorKind::Box | AnchorKind::Brace) {
        let leaves = anchor.element.map_or(&[][..], |element| drawing.leaves_of(element));
        let is_painted = leaves.iter().any(|leaf| leaf.opacity > 0.0);
        let rect = anchor.rect.or_else(|| bounds_of(leaves.iter().filter(|leaf| leaf.opacity > 0.0 || !is_painted)))?;
        let (is_brace, is_exact) = (anchor.kind == AnchorKind::Brace, anchor.rect.is_some());
        let is_on_image =
            drawing.leaves.iter().any(|it| matches!(it.body, Body::Image(_)) && it.bounds.contains(rect.center()));
        return Some(Kind::Highlight(Wanted { rect, is_brace, is_exact, is_on_image, pin: anchor.pin }));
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
    let is_compact =
        is_simple && name != "rect" && side <= LARGEST_ROUND_DOT * em && bounds.size().min_side() >= 0.6 * side;
    // Text in a guide layer stands for a point, however long it is.
    let is_note = !painted && name == "text";
    if side <= LARGEST_DOT * em || is_compact || is_note || strict && is_simple && name != "use" && is_filled {
        return Some(Kind::Dot { centre, drawn: painted.then_some(bounds) });
    }
    if let Some(shaft) = (is_along || is_plotted(centre)).then(|| arrow(&leaves, em)).flatten() {
        return Some(Kind::Arrow(shaft));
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
    // A road is a part, unless its name is to follow it.
    let widest = if is_along { f64::INFINITY } else { WIDEST_LINE * em };
    Some(
        line(&leaves, widest, is_along && Mode::of(&settings.rules) == Mode::Callouts, em)
            .unwrap_or_else(|| Kind::Part { leaves: leaves.iter().map(with_rim).collect(), centre }),
    )
}

/// A point on a dot that the artwork has takes that for its own, and gets no second one.
pub(crate) fn adopt_dots(kinds: &mut [Kind], drawing: &Drawing, em: f64) {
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
            && (SMALLEST_DOT..=LARGEST_DOT).contains(&size.max_side())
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

/// From its tail to its tip, if the leaves are a straight shaft that is much wider near one end only.
fn arrow(leaves: &[Leaf], em: f64) -> Option<Line> {
    if leaves.len() > 3 {
        return None;
    }
    let points: Vec<Point> = leaves.iter().flat_map(|leaf| leaf.contours(em / 10.0)).flat_map(|it| it.points).collect();
    let furthest = |from: Point| points.iter().copied().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
    let first = furthest(*points.first()?)?;
    let shaft = Line::new(first, furthest(first)?);
    let width_near = |end: Point| {
        let half = points.iter().filter(|point| point.distance(end) < shaft.length() / 2.0);
        half.map(|&point| distance_to_segment(shaft, point)).fold(0.0, f64::max)
    };
    let (start, end) = (width_near(shaft.p0), width_near(shaft.p1));
    let (head, tail) = (start.max(end), start.min(end));
    let is_arrow =
        points.len() <= 12 && shaft.length() >= 4.0 * head && ARROWHEAD.contains(&(head / em)) && tail < 0.5 * head;
    is_arrow.then(|| if end > start { shaft } else { shaft.reversed() })
}

/// A path that has no area, perhaps with arrowheads.
fn line<'t>(leaves: &[Leaf<'t>], widest: f64, may_close: bool, em: f64) -> Option<Kind<'t>> {
    let extent = |leaf: &Leaf| leaf.bounds.size().max_side();
    if leaves.len() > 3 {
        return None;
    }
    let main = leaves.iter().max_by(|a, b| extent(a).total_cmp(&extent(b)))?;
    let (path, contours) = (main.path()?, main.contours(em / 50.0));
    let half_width = path.stroke().map_or(0.0, |stroke| f64::from(stroke.width().get()) * main.scale() / 2.0);
    let has_area = path.fill().is_some() && contours.iter().any(|contour| contour.points.len() > 2);
    let others_are_small = leaves.iter().filter(|leaf| extent(leaf) > 0.5 * extent(main)).count() == 1;
    if has_area
        || !others_are_small
        || 2.0 * half_width > widest
        || !may_close && contours.iter().any(|contour| contour.closed)
    {
        return None;
    }
    let length = |points: &[Point]| points.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
    let longest = contours.iter().max_by(|a, b| length(&a.points).total_cmp(&length(&b.points)))?;
    let points =
        &Vec::from_iter(longest.points.iter().chain(longest.points.first().filter(|_| longest.closed)).copied());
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
