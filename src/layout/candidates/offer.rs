//! What one anchor may take: boxes beside it, and leaders.

use kurbo::{Line, Point, Rect, Vec2};

use crate::layout::model::{Bar, Placement, Position, Side, Stance, Way};

/// Room that each of two neighbouring boxes keeps, in ems. Words on one line need more than stacked ones.
const BOX_CLEARANCE: Vec2 = Vec2::new(0.2, 0.04);
/// Room between a box and a leader or an obstacle, in ems.
const LINE_CLEARANCE: Vec2 = Vec2::new(0.15, 0.1);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub position: Position,
    pub form: usize,
    pub rect: Rect,
    /// The em that the clearances are multiples of; 0 when the label keeps none.
    pub room: f64,
    pub stance: Stance,
    /// What its convention asks for it.
    pub price: f64,
}

impl Spot {
    pub fn placement(&self, anchor: Point) -> Placement {
        Placement::inside(anchor, self.position, (self.form, self.rect))
    }

    /// What other boxes, grown alike, must keep off.
    pub fn against_boxes(&self) -> Rect {
        self.grown(BOX_CLEARANCE)
    }

    /// What leaders and obstacles must keep off.
    pub fn against_lines(&self) -> Rect {
        self.grown(LINE_CLEARANCE)
    }

    /// By so many ems along its text, and across it.
    fn grown(&self, ems: Vec2) -> Rect {
        let Vec2 { x, y } = self.stance.room(ems);
        self.rect.inflate(x * self.room, y * self.room)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub angle: f64,
    pub line: Line,
    pub side: Side,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Spot(Spot),
    Ray(Ray),
    Omitted,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub shape: Shape,
    /// Ranks answers of equal value; lower looks better.
    pub cost: f64,
}

impl Candidate {
    pub fn spot(&self) -> Option<&Spot> {
        if let Shape::Spot(spot) = &self.shape { Some(spot) } else { None }
    }

    pub fn ray(&self) -> Option<&Ray> {
        if let Shape::Ray(ray) = &self.shape { Some(ray) } else { None }
    }

    pub fn way(&self) -> Way {
        match self.shape {
            Shape::Spot(spot) => Way::Inside(spot.position),
            Shape::Ray(ray) => Way::Leader(ray.angle),
            Shape::Omitted => Way::Omitted,
        }
    }
}

/// One anchor's candidates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Offer {
    pub open: Vec<Candidate>,
    pub barred: Vec<(Way, Bar)>,
}

impl Offer {
    pub fn add(&mut self, way: Way, verdict: Result<Candidate, Bar>) {
        match verdict {
            Ok(candidate) => self.open.push(candidate),
            Err(bar) => self.barred.push((way, bar)),
        }
    }
}
