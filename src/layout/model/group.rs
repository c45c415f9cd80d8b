//! Labels that stand as one, and the boxes and braces that labels are led from.

use kurbo::{Point, Rect, Size};

use super::Side;

/// A joined label, which is one row, or the labels under a heading.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    /// For each label, the sites that share it.
    pub rows: Vec<Vec<usize>>,
    /// The heading's number, and the size of its text.
    pub heading: Option<(usize, Size)>,
}

impl Group {
    pub fn members(&self) -> impl Iterator<Item = usize> + '_ {
        self.rows.iter().flatten().copied()
    }
}

/// Peers that a reader takes in as one run, such as a row of pins. Their labels are set as a whole.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub members: Vec<usize>,
    /// Those that the labels may stand on, all together.
    pub sides: Vec<Side>,
}

impl Series {
    /// Fewer anchors than this line up by chance.
    pub const FEWEST: usize = 4;
}

/// A heading as it is drawn.
#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub number: usize,
    /// Of its text.
    pub rect: Rect,
    /// The way that its labels' leaders go. The bracket is on that side.
    pub side: Side,
    pub bracket: [Point; 4],
    /// From top to bottom.
    pub members: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Highlight {
    Box(Rect),
    /// The strip that it fills, and the way that it points.
    Brace(Rect, Side),
}

impl Highlight {
    pub fn rect(self) -> Rect {
        let (Self::Box(rect) | Self::Brace(rect, _)) = self;
        rect
    }

    /// The way that a brace points.
    pub fn facing(self) -> Option<Side> {
        if let Self::Brace(_, side) = self { Some(side) } else { None }
    }

    /// The middle of a side.
    pub fn tip(self, side: Side) -> Point {
        side.point(side.along(self.rect().center()), side.edge(self.rect()))
    }
}
