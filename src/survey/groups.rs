//! The joined labels and the headings, as the layout is to gather them.

use crate::diagnostic::{Diagnostic, Log};
use crate::layout::{Group, Mode};
use crate::read::{AnchorMark, sharing};
use crate::settings::Settings;
use crate::text::Typeset;

/// The headings of badges stand in the legend.
fn is_under_heading(anchor: &AnchorMark, settings: &Settings) -> bool {
    anchor.heading.is_some() && !anchor.is_badge(settings)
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
        let loses = |anchor: &&AnchorMark| !anchor.is_badge(settings) && (anchor.is_joined || anchor.heading.is_some());
        if let Some(anchor) = anchors.iter().find(loses) {
            let message = "leaders of given directions cannot be gathered, so each anchor has its own label, and no heading is drawn";
            let diagnostic = Diagnostic::warning(message).hint("leave --angle at auto, and drop --strict");
            log.at(&anchor.span, sharing::noting_column(anchor, diagnostic));
        }
        return Vec::new();
    }
    let firsts = sharing::first_of_join(anchors);
    let headed = typeset.headings.iter().enumerate().filter_map(|(number, heading)| {
        let mut members = heading.members.clone();
        members.retain(|&member| is_under_heading(&anchors[member], settings));
        members.sort_by_key(|&member| firsts[member]);
        let rows = members.chunk_by(|&a, &b| firsts[a] == firsts[b]).map(<[usize]>::to_vec).collect();
        (!members.is_empty()).then_some(Group { rows, heading: Some((number, heading.block.size * em)) })
    });
    let joins = sharing::joins(anchors).into_iter().filter(|join| !is_under_heading(&anchors[join[0]], settings));
    headed.chain(joins.map(|join| Group { rows: vec![join], heading: None })).collect()
}
