//! The names for where a label goes.

use kurbo::{Line, Point, Size, Vec2};

/// Where an inside label lies, seen from its anchor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Position {
    /// Above and to the right: the box's lower left corner is at the anchor.
    NorthEast,
    /// Above and to the left.
    NorthWest,
    /// Below and to the right.
    SouthEast,
    /// Below and to the left.
    SouthWest,
    /// To the right.
    East,
    /// To the left.
    West,
    /// Above.
    North,
    /// Below.
    South,
    /// On the anchor.
    Center,
}

impl Position {
    pub(crate) const ALL: [Self; 9] = [
        Self::NorthEast,
        Self::NorthWest,
        Self::SouthEast,
        Self::SouthWest,
        Self::East,
        Self::West,
        Self::North,
        Self::South,
        Self::Center,
    ];

    pub(crate) fn name(self) -> &'static str {
        ["ne", "nw", "se", "sw", "e", "w", "n", "s", "center"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = if name == "centre" { "center" } else { name };
        Self::ALL.into_iter().find(|position| position.name() == name)
    }

    /// Where a box lies, seen from a point.
    pub(crate) fn of_box(rect: kurbo::Rect, from: Point) -> Self {
        let sign = |low: f64, at: f64, high: f64| {
            f64::from(at < low + 0.2 * rect.height()) - f64::from(at > high - 0.2 * rect.height())
        };
        let signs = Vec2::new(sign(rect.x0, from.x, rect.x1), sign(rect.y0, from.y, rect.y1));
        Self::ALL.into_iter().find(|position| position.signs() == signs).unwrap_or(Self::Center)
    }

    /// The signs of the box's offset from the anchor.
    pub(crate) fn signs(self) -> Vec2 {
        let x = [1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 0.0, 0.0, 0.0];
        let y = [-1.0, -1.0, 1.0, 1.0, 0.0, 0.0, -1.0, 1.0, 0.0];
        Vec2::new(x[self as usize], y[self as usize])
    }
}

/// The way that a leader goes from its anchor, and the margin that lies there.
/// It has its own axes: `along` the margin, and `out` from the figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Side {
    Left,
    Right,
    Top,
    Bottom,
}

impl Side {
    pub const ALL: [Self; 4] = [Self::Left, Self::Right, Self::Top, Self::Bottom];

    pub fn name(self) -> &'static str {
        ["left", "right", "top", "bottom"][self as usize]
    }

    /// The side that a vector points to most.
    pub fn facing(vector: Vec2) -> Self {
        match (vector.x.abs() >= vector.y.abs(), vector.x < 0.0, vector.y < 0.0) {
            (true, true, _) => Self::Left,
            (true, false, _) => Self::Right,
            (false, _, true) => Self::Top,
            (false, _, false) => Self::Bottom,
        }
    }

    pub fn opposite(self) -> Self {
        [Self::Right, Self::Left, Self::Bottom, Self::Top][self as usize]
    }

    /// The position of a box that is squarely on this side of its anchor.
    pub fn position(self) -> Position {
        [Position::West, Position::East, Position::North, Position::South][self as usize]
    }

    pub fn is_column(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }

    fn sign(self) -> f64 {
        if matches!(self, Self::Left | Self::Top) { -1.0 } else { 1.0 }
    }

    pub fn along(self, point: Point) -> f64 {
        if self.is_column() { point.y } else { point.x }
    }

    pub fn out(self, point: Point) -> f64 {
        self.sign() * if self.is_column() { point.x } else { point.y }
    }

    pub fn point(self, along: f64, out: f64) -> Point {
        let out = self.sign() * out;
        if self.is_column() { Point::new(out, along) } else { Point::new(along, out) }
    }

    /// How far a line goes along the margin, and how far out.
    pub fn rise_and_run(self, line: Line) -> (f64, f64) {
        (self.along(line.p1) - self.along(line.p0), self.out(line.p1) - self.out(line.p0))
    }

    /// A box's extent along the margin, and out from it.
    pub fn extents(self, size: Size) -> (f64, f64) {
        if self.is_column() { (size.height, size.width) } else { (size.width, size.height) }
    }

    /// The `out` coordinate of the rectangle's edge on this side.
    pub fn edge(self, rect: kurbo::Rect) -> f64 {
        [-rect.x0, rect.x1, -rect.y0, rect.y1][self as usize]
    }

    /// The `out` coordinate of the edge that a box on this side turns to the figure.
    pub fn inner_edge(self, rect: kurbo::Rect) -> f64 {
        [-rect.x1, rect.x0, -rect.y1, rect.y0][self as usize]
    }
}

/// An author's demand on where a label goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pin {
    Inside,
    Margin,
    Side(Side),
    At(Position),
}

impl Pin {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Inside, Self::Margin].into_iter().chain(Side::ALL.map(Self::Side)).chain(Position::ALL.map(Self::At))
    }

    pub fn named(name: &str) -> Option<Self> {
        Position::named(name).map(Self::At).or_else(|| Self::all().find(|pin| pin.name() == name))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Inside => "inside",
            Self::Margin => "margin",
            Self::Side(side) => side.name(),
            Self::At(position) => position.name(),
        }
    }

    /// Whether a label can have this pin, and be on that side of its anchor.
    pub fn agrees_with(self, side: Option<Side>) -> bool {
        side.is_none_or(|side| match self {
            Self::Inside | Self::Margin => true,
            Self::Side(own) => own == side,
            Self::At(position) => side.out(position.signs().to_point()) > 0.0,
        })
    }

    pub fn is_inside(self) -> bool {
        matches!(self, Self::Inside | Self::At(_))
    }
}
