//! The joined labels and the headings, as the layout is to gather them.

use crate::diagnostic::{Diagnostic, Log};
use crate::layout::{Group, Mode};
use crate::read::{AnchorMark, sharing};
use crate::settings::{Settings, Style};
use crate::text::Typeset;

/// With `--style badge`, headings stand in the legend.
fn is_under_heading(anchor: &AnchorMark, settings: &Settings) -> bool {
    anchor.heading.is_some() && settings.style != Style::Badge
}

pub(super) fn is_grouped(anchor: &AnchorMark, settings: &Settings) -> bool {
    (anchor.is_joined || is_under_heading(anchor, settings)) && Mode::of(&settings.rules).is_free()
}

pub(super) fn groups(
    anchors: &[AnchorMark],
    typeset: &Typeset,
    settings: &Settings,
    em: f64,
    log: &mut Log,
) -> Vec<Group> {
    if !Mode::of(&settings.rules).is_free() {
        // A badge's number says what a join would.
        let loses =
            |anchor: &&AnchorMark| settings.style != Style::Badge && (anchor.is_joined || anchor.heading.is_some());
        if let Some(anchor) = anchors.iter().find(loses) {
            let message = "leaders of given directions cannot be gathered, so each anchor has its own label, and no heading is drawn";
            log.at(&anchor.span, Diagnostic::warning(message).hint("leave --angle at auto, and drop --strict"));
        }
        return Vec::new();
    }
    let firsts = sharing::first_of_join(anchors);
    let headings = if settings.style == Style::Badge { &[] } else { &typeset.headings[..] };
    let headed = headings.iter().enumerate().map(|(number, heading)| {
        let mut members = heading.members.clone();
        members.sort_by_key(|&member| firsts[member]);
        let rows = members.chunk_by(|&a, &b| firsts[a] == firsts[b]).map(<[usize]>::to_vec).collect();
        Group { rows, heading: Some((number, heading.block.size * em)) }
    });
    let joins = sharing::joins(anchors).into_iter().filter(|join| !is_under_heading(&anchors[join[0]], settings));
    headed.chain(joins.map(|join| Group { rows: vec![join], heading: None })).collect()
}
