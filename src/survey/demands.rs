//! What a mark asks for that can be judged only against the figure and its options.

use kurbo::Rect;

use super::Survey;
use crate::diagnostic::{Diagnostic, Log, Span};
use crate::layout::{Mode, Rules};
use crate::limits;
use crate::read::{AnchorMark, Body};

impl Survey<'_> {
    pub(super) fn check_marks(&self, log: &mut Log) {
        let marks = &self.figure.marks;
        for anchor in marks.anchors.iter().chain(&marks.bare_boxes) {
            check(anchor, self.page, self.em, &self.settings.rules)
                .unwrap_or_else(|diagnostic| log.at(&anchor.span, diagnostic));
            if self.place_of(anchor).is_none() {
                no_geometry(&anchor.span, log);
            }
        }
        let frames = marks.frames.iter().filter(|frame| !frame.by_name).map(|frame| (frame.element, &frame.span));
        let panels = marks.panels.iter().filter_map(|panel| Some((panel.element?, &panel.span)));
        let obstacles = marks.obstacles.iter().map(|obstacle| (obstacle.element, &obstacle.span));
        for (element, span) in obstacles.chain(frames).chain(panels) {
            if self.drawing.leaves_of(element).iter().all(|leaf| matches!(leaf.body, Body::Point)) {
                no_geometry(span, log);
            }
        }
    }
}

fn no_geometry(span: &Span, log: &mut Log) {
    let hint = "give it a size, or mark another element; an empty group, a path with no data and a <use> of nothing draw nothing";
    log.at(span, Diagnostic::error("this mark is on an element that has no geometry").hint(hint));
}

fn check(anchor: &AnchorMark, page: Rect, em: f64, rules: &Rules) -> Result<(), Diagnostic> {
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
