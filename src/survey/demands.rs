//! What a mark asks for that can be judged only against the figure and its options.

use kurbo::Rect;

use crate::diagnostic::Diagnostic;
use crate::layout::{Mode, Rules};
use crate::limits;
use crate::read::AnchorMark;

pub(super) fn check(anchor: &AnchorMark, page: Rect, em: f64, rules: &Rules) -> Result<(), Diagnostic> {
    let (least, most) = (limits::LABEL_ZOOM.start(), limits::LABEL_ZOOM.end());
    match anchor.at {
        _ if !limits::LABEL_ZOOM.contains(&anchor.style.zoom(em)) => {
            Err(Diagnostic::error(format!("this label's font size is too far from the figure's, which is {em}"))
                .hint(format!("give from {least} to {most} times that, or change --font-size")))
        }
        _ if anchor.side.is_some() && anchor.pin.is_some_and(|pin| !pin.agrees_with(anchor.side)) => {
            Err(Diagnostic::error("this label's `label-side` and its `place` contradict each other")
                .hint("keep one of them"))
        }
        Some(_) if !Mode::of(rules).is_free() => {
            Err(Diagnostic::error("a label cannot be pinned to a point while leaders keep to given directions")
                .hint("leave --angle at auto and drop --strict, or pin it with `place`"))
        }
        Some(at) if !page.inset(limits::PIN_REACH * page.size().max_side()).contains(at) => {
            Err(Diagnostic::error("this label is pinned far outside the figure")
                .hint("give its centre in the units of the viewBox or, for an image, in pixels"))
        }
        _ => Ok(()),
    }
}
