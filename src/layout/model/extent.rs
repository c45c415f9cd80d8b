//! How much room one form of a label takes, and where a leader meets it.

use kurbo::{Size, Vec2};

use super::Side;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stance {
    Level,
    Upright,
    /// From its middle to the end of its text, and how thick it is.
    Tilted {
        reach: Vec2,
        thickness: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    /// Of its upright bounds.
    pub size: Size,
    pub stance: Stance,
}

impl Stance {
    /// What its upright bounds must grow by for this room along its text and across it.
    #[inline]
    pub fn room(self, Vec2 { x: along, y: across }: Vec2) -> Vec2 {
        match self {
            Self::Level => Vec2::new(along, across),
            Self::Upright => Vec2::new(across, along),
            Self::Tilted { .. } => Vec2::splat(along + across),
        }
    }

    pub fn is_tilted(self) -> bool {
        matches!(self, Self::Tilted { .. })
    }

    /// From the middle of a tilted label to the end that a leader to this side meets.
    #[inline]
    pub fn port(self, side: Side) -> Option<Vec2> {
        let Self::Tilted { reach, .. } = self else { return None };
        Some(if side.out(reach.to_point()) >= 0.0 { -reach } else { reach })
    }
}

impl Extent {
    /// How far along the side its middle is from the place that it is known by.
    #[inline]
    pub fn shift(self, side: Side) -> f64 {
        self.stance.port(side).map_or(0.0, |port| -side.along(port.to_point()))
    }
}
