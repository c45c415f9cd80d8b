//! Finds room on a drawing's own sheet, once the labels stand.

use kurbo::{Line, Point, Rect, Size};

use super::Finished;
use crate::layout::{Ground, Mode, around, bounds_of, clip};

/// Around what is put there, in ems. Nearer, it would read as a label.
const GAP: f64 = 0.9;
/// Places are tried on a grid of so many steps each way.
const STEPS: u32 = 48;

pub(super) struct Vacancy<'a> {
    finished: &'a Finished<'a>,
    taken: Vec<Rect>,
    leaders: Vec<Line>,
}

impl<'a> Vacancy<'a> {
    /// `None` on a screenshot, where words would pass for a part of the interface, and where margins were asked for.
    pub fn new(finished: &'a Finished<'a>) -> Option<Self> {
        let (instance, labels) = (finished.instance, &finished.labeling.labels);
        if finished.survey.is_interface || instance.mode != Mode::Callouts {
            return None;
        }
        let barriers = instance.barriers.iter().flat_map(|barrier| &barrier.regions);
        let taken = barriers
            .filter_map(|region| bounds_of(region.rings.iter().flatten().copied()))
            .chain(labels.iter().flat_map(|label| [label.rect, around(label.point, 0.0)]))
            .chain(finished.labeling.headings.iter().map(|heading| heading.rect))
            .chain(instance.panels.iter().copied())
            .chain(instance.marked_frame);
        Some(Self { finished, taken: taken.collect(), leaders: labels.iter().flat_map(|it| it.segments()).collect() })
    }

    /// The top left corner of the lowest blank place, and of those the leftmost.
    pub fn corner_for(&self, size: Size) -> Option<Point> {
        let (gap, ground) = (GAP * self.finished.survey.em, self.finished.ground);
        let field = self.finished.survey.page.inset(-gap);
        let spare = Some(field.size() - size).filter(|spare| spare.min_side() >= 0.0)?;
        let share = |step: u32| f64::from(step) / f64::from(STEPS);
        let at = move |x: u32, y: u32| field.origin() + (share(x) * spare.width, share(y) * spare.height);
        let is_free = |corner: &Point| {
            let room = Rect::from_origin_size(*corner, size).inset(gap);
            ground.is_blank(room)
                && ground.is_vacant(room)
                && self.taken.iter().all(|other| !other.overlaps(room))
                && self.leaders.iter().all(|&leader| clip(leader, room).is_none())
        };
        (0..=STEPS).rev().flat_map(|y| (0..=STEPS).map(move |x| at(x, y))).find(is_free)
    }
}
