//! What a unit puts on the board: some boxes and leaders.

use kurbo::{Line, Rect, Vec2};

use super::berth::Berth;
use crate::layout::geometry::{bounds, boxes_meet};
use crate::layout::model::{Extent, Heading, Placement, Stance};

/// Room that a label with a leader keeps from other boxes, along its text and across it, and from leaders. In ems.
pub(super) const BOX_CLEARANCE: Vec2 = Vec2::new(0.3, 0.05);
const LINE_CLEARANCE: f64 = 0.12;

/// One site's box and leader, with what others must keep off.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub site: usize,
    pub label: Placement,
    /// The label's box or, for the first under a heading, that of the whole block.
    pub body: Rect,
    pub against_boxes: Rect,
    pub against_lines: Rect,
    /// Around the body, the leader and the anchor.
    pub bounds: Rect,
    pub stance: Stance,
}

impl Piece {
    #[inline]
    pub fn new(site: usize, label: Placement, body: Rect, stance: Stance, em: f64) -> Self {
        let room = em * stance.room(BOX_CLEARANCE);
        Self {
            site,
            label,
            body,
            against_boxes: body.inflate(room.x, room.y),
            against_lines: body.inset(LINE_CLEARANCE * em),
            bounds: label.leader().iter().fold(body.union_pt(label.point), |bounds, &point| bounds.union_pt(point)),
            stance,
        }
    }

    pub fn extent(&self) -> Extent {
        Extent { size: self.body.size(), stance: self.stance }
    }
}

/// A piece with no clearances and no bends, for a test without branches or divisions.
#[derive(Clone, Copy)]
pub(super) struct Sketch {
    pub unit: usize,
    rect: Rect,
    leader: Line,
}

impl Sketch {
    #[inline]
    pub fn new(unit: usize, rect: Rect, leader: Line) -> Self {
        Self { unit, rect, leader }
    }

    /// If so, their pieces clash.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        boxes_meet(self.rect, other.rect)
            | self.enters(other.rect)
            | other.enters(self.rect)
            | (self.parts(other.leader) & other.parts(self.leader))
    }

    #[inline]
    fn enters(&self, rect: Rect) -> bool {
        let along = self.leader.p1 - self.leader.p0;
        let reach = along.x.abs() * rect.height() + along.y.abs() * rect.width();
        boxes_meet(bounds(self.leader), rect) & (2.0 * along.cross(rect.center() - self.leader.p0).abs() < reach)
    }

    #[inline]
    fn parts(&self, line: Line) -> bool {
        let along = self.leader.p1 - self.leader.p0;
        along.cross(line.p0 - self.leader.p0) * along.cross(line.p1 - self.leader.p0) < 0.0
    }
}

#[derive(Clone)]
pub(super) struct Place {
    pub pieces: Vec<Piece>,
    /// Its own, whatever the other labels do.
    pub cost: f64,
    /// Set where it stands as one box at the end of its leaders, and so may be one of a stack.
    pub berth: Option<Berth>,
    pub heading: Option<Box<Heading>>,
}

impl Place {
    pub fn of(piece: Piece, cost: f64) -> Self {
        Self { pieces: vec![piece], cost, berth: Berth::of(&piece.label, piece.extent()), heading: None }
    }

    pub fn whole(pieces: Vec<Piece>, cost: f64) -> Self {
        Self { pieces, cost, berth: None, heading: None }
    }

    /// Its pieces, unless it is that of a label which is left out.
    #[inline]
    pub fn drawn(&self) -> &[Piece] {
        if self.pieces[0].label.is_omitted() { &[] } else { &self.pieces }
    }

    /// Around all its boxes.
    pub fn body(&self) -> Rect {
        self.pieces.iter().fold(self.pieces[0].body, |all, piece| all.union(piece.body))
    }

    pub fn bounds(&self) -> Rect {
        self.pieces.iter().fold(self.pieces[0].bounds, |all, piece| all.union(piece.bounds))
    }

    pub fn is_inside(&self) -> bool {
        self.pieces[0].label.is_inside()
    }
}
