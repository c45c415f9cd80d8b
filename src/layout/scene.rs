//! What the layout is given: plain geometry and rules.

use kurbo::{Line, Point, Rect, Size};

use super::frame::Frame;
use super::place::{Pin, Position};

pub(crate) struct Scene<'a> {
    pub sites: Vec<Site>,
    pub barriers: Vec<Barrier>,
    pub frame: Frame,
    /// The canvas. What lies beyond it is not drawn, so it bars nothing.
    pub page: Rect,
    /// What margin labels stay outside of, besides anchors, obstacles and inside labels.
    pub artwork: Option<Rect>,
    /// The artwork's own text, which leaders avoid where they can.
    pub lettering: Vec<Rect>,
    pub ground: Option<&'a dyn Ground>,
    /// The font size; every distance that is a matter of taste is a multiple of it.
    pub em: f64,
    pub rules: Rules,
    /// Hears what share of a long task is done.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

impl Scene<'_> {
    /// Overlaps thinner than this count as touching.
    pub fn tolerance(&self) -> f64 {
        1e-9 * self.frame.bounds().size().max_side()
    }
}

/// An anchor and its label.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub point: Point,
    /// The radius of the dot at the point.
    pub radius: f64,
    /// Set when the anchor is a shape rather than a point.
    pub part: Option<Part>,
    /// The label's size in each of its forms, which are ways to break it into lines.
    pub sizes: Vec<Size>,
    pub forms: Forms,
    pub priority: f64,
    pub pin: Option<Pin>,
}

impl Site {
    pub fn new(point: Point, size: Size) -> Self {
        Self { point, radius: 0.0, part: None, sizes: vec![size], forms: Forms::default(), priority: 1.0, pin: None }
    }

    /// Its points, if it is a line.
    pub fn course(&self) -> &[Point] {
        self.part.as_ref().map_or(&[], |part| &part.course)
    }

    pub fn is_line(&self) -> bool {
        !self.course().is_empty()
    }

    /// Whether it is neither a dot nor a line.
    pub fn has_area(&self) -> bool {
        self.part.is_some() && !self.is_line()
    }
}

/// Which of a label's sizes serves where.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Forms {
    pub beside: usize,
    pub column: usize,
    pub row: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    /// Other points of the part at which its leader may end.
    pub tips: Vec<Point>,
    /// Forms of the label that fit on the part, each with its centre; the best comes first.
    pub middles: Vec<(usize, Point)>,
    /// Set for a part that is a line. It has no middle, and takes a label beside it as a point does.
    pub course: Vec<Point>,
}

/// An obstacle: the union of its regions.
#[derive(Clone, Debug)]
pub(crate) struct Barrier {
    pub regions: Vec<Region>,
    pub bars_labels: bool,
    pub bars_leaders: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub rings: Vec<Vec<Point>>,
    pub even_odd: bool,
}

impl Region {
    pub fn holds(&self, point: Point) -> bool {
        let winding: i32 = self
            .edges()
            .filter(|edge| (edge.p0.y <= point.y) != (edge.p1.y <= point.y))
            .map(|edge| {
                let downward = edge.p0.y < edge.p1.y;
                let to_the_right = ((edge.p1 - edge.p0).cross(point - edge.p0) > 0.0) == downward;
                i32::from(to_the_right) * if downward { 1 } else { -1 }
            })
            .sum();
        if self.even_odd { winding % 2 != 0 } else { winding != 0 }
    }

    pub fn edges(&self) -> impl Iterator<Item = Line> + '_ {
        self.rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)).map(|(&a, &b)| Line::new(a, b)))
    }
}

/// The picture under the labels.
pub(crate) trait Ground: Sync {
    /// How unquiet the ground under a site's label is, from 0 to 1, or why no label may lie there.
    fn under_label(&self, site: usize, rect: Rect) -> Result<f64, Bar>;
    /// Whether a margin label may stand here.
    fn is_blank(&self, rect: Rect) -> bool;
    /// About how many of the drawing's lines a site's leader crosses here, and for what length it lies on other parts.
    fn clutter_along(&self, site: usize, line: Line) -> (f64, f64);
}

/// What rules a candidate out whatever the other labels do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bar {
    Frame,
    Anchor(usize),
    NearerAnchor(usize),
    Obstacle(usize),
    Lettering,
    Detail,
    OtherPart(usize),
    PartTooSmall,
    /// Most labels of its row have no room inside, and a row reads as one.
    Row,
    WrongSide,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Directions {
    Auto,
    Listed(Vec<f64>),
    Best,
}

#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub directions: Directions,
    /// `None` offers every position that suits the anchor.
    pub positions: Option<Vec<Position>>,
    pub strict: bool,
    pub force: bool,
    pub effort: f64,
}

impl Rules {
    /// Whether each leader's direction and side are free to choose.
    pub fn fans(&self) -> bool {
        self.directions == Directions::Auto && !self.strict
    }
}

impl Default for Rules {
    fn default() -> Self {
        Self { directions: Directions::Auto, positions: None, strict: false, force: false, effort: 1.0 }
    }
}
