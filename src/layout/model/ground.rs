//! What the layout asks about the picture under the labels.

use kurbo::{Line, Point, Rect};

use super::Bar;

pub(crate) trait Ground: Sync {
    /// How unquiet the ground under a site's inside label is, from 0 to 1, or why no label may lie there.
    fn under_label(&self, site: usize, rect: Rect) -> Result<f64, Bar>;
    /// The same for a turned label, by some samples of it. One that `follows` a line may cross others.
    fn under_tilted(&self, site: usize, samples: &[Rect], follows: bool) -> Result<f64, Bar>;
    /// Why a label beside this anchor would read worse than one with a leader, if it would.
    fn against_beside(&self, site: usize, anchor: Point, rect: Rect) -> Option<Bar>;
    /// What a site's callout would stand on, unless none may stand there.
    fn under_callout(&self, site: usize, rect: Rect) -> Option<Underlay>;
    /// The site whose part shows here.
    fn part_at(&self, point: Point) -> Option<usize>;

    /// Whether the artwork has nothing here.
    fn is_blank(&self, rect: Rect) -> bool;
    /// How much of the rectangle the subject takes, from 0 to 1.
    fn subject_share(&self, rect: Rect) -> f64;
    fn along_leader(&self, site: usize, line: Line) -> Clutter;
}

/// The ground of a callout. Each measure runs from 0, on blank page, to 1.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Underlay {
    /// How near it comes to being too busy for text.
    pub unquiet: f64,
    /// How readily text here would be taken for the name of what lies under it.
    pub subject: f64,
    /// How much of the room around it the drawing takes.
    pub cramped: f64,
}

impl Underlay {
    pub fn mean(each: &[Self]) -> Self {
        let mean = |of: fn(&Self) -> f64| each.iter().map(of).sum::<f64>() / each.len() as f64;
        Self { unquiet: mean(|it| it.unquiet), subject: mean(|it| it.subject), cramped: mean(|it| it.cramped) }
    }
}

/// A line of the artwork's own text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lettering {
    pub rect: Rect,
    /// False for fine print that only looks like text.
    pub is_certain: bool,
}

/// What a leader passes over.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Clutter {
    /// About how many of the drawing's lines it crosses.
    pub lines: f64,
    /// How many other labelled parts it enters.
    pub parts: f64,
    /// Its length on the subject, in user units.
    pub on_subject: f64,
}
