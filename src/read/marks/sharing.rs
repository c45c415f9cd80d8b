//! Marks that share a label or a heading: who they are, and that they agree.

use rustc_hash::FxHashMap;

use super::mark::{AnchorKind, AnchorMark};
use crate::diagnostic::{Diagnostic, Log, quoted};
use crate::layout::Pin;

/// The anchors that have the same key, in the order of the first of each.
fn by_key<'m>(anchors: &'m [AnchorMark], key: impl Fn(&'m AnchorMark) -> Option<&'m String>) -> Vec<Vec<usize>> {
    let (mut sets, mut known): (Vec<Vec<usize>>, FxHashMap<&String, usize>) = Default::default();
    for (index, key) in anchors.iter().enumerate().filter_map(|(index, anchor)| Some((index, key(anchor)?))) {
        let at = *known.entry(key).or_insert(sets.len());
        sets.resize(sets.len().max(at + 1), Vec::new());
        sets[at].push(index);
    }
    sets
}

/// Each set of two or more anchors that share a label.
pub(crate) fn joins(anchors: &[AnchorMark]) -> Vec<Vec<usize>> {
    by_key(anchors, |anchor| anchor.join.as_ref()).into_iter().filter(|members| members.len() > 1).collect()
}

/// The anchors under each heading.
pub(crate) fn headings(anchors: &[AnchorMark]) -> Vec<Vec<usize>> {
    by_key(anchors, |anchor| anchor.heading.as_ref())
}

/// For each anchor, the first that has its label.
pub(crate) fn first_of_join(anchors: &[AnchorMark]) -> Vec<usize> {
    let mut firsts: Vec<usize> = (0..anchors.len()).collect();
    joins(anchors).iter().for_each(|members| members.iter().for_each(|&member| firsts[member] = members[0]));
    firsts
}

/// For a message that a row's `join` or `heading` may have caused. Files of the first release may use those names otherwise.
pub(crate) fn noting_column(anchor: &AnchorMark, mut diagnostic: Diagnostic) -> Diagnostic {
    for (column, cell) in [("join", &anchor.join), ("heading", &anchor.heading)] {
        if anchor.row.is_some() && cell.is_some() {
            diagnostic.notes.push(renaming(column));
        }
    }
    diagnostic
}

pub(super) fn renaming(column: &str) -> String {
    format!("if the column `{column}` holds data of your own, rename it")
}

/// What one anchor of a join says of their label holds for all, and likewise a side under a heading.
pub(crate) fn reconcile(anchors: &mut [AnchorMark], log: &mut Log) {
    for members in joins(anchors) {
        let whose = format!("the join {}", quoted(anchors[members[0]].join.as_deref().unwrap_or("")));
        let mut set = Set { anchors, members: &members, whose, remedy: "give it another `join`", log };
        set.agree("text", |it| Some(it.text.clone()).filter(|text| !text.is_empty()), |it, text| it.text = text);
        set.agree("detail", |it| it.detail.clone(), |it, detail| it.detail = Some(detail));
        set.agree("number", |it| it.number.clone(), |it, number| it.number = Some(number));
        set.agree("style", |it| it.style.form, |it, form| it.style.form = Some(form));
        set.agree("label-side", |it| it.side, |it, side| it.side = Some(side));
        set.agree("label-turn", |it| it.turn, |it, turn| it.turn = Some(turn));
        set.agree("heading", |it| it.heading.clone(), |it, heading| it.heading = Some(heading));
        set.agree("place", |it| it.pin, |it, pin| it.pin = Some(pin));
        set.agree("pin", |it| it.at, |it, at| it.at = Some(at));
        set.agree("link", |it| it.href.clone(), |it, href| it.href = Some(href));
        set.agree("size", |it| it.size, |it, size| it.size = Some(size));
        set.agree("colour", |it| it.style.color, |it, color| it.style.color = Some(color));
        set.agree("font size", |it| it.style.font_size, |it, size| it.style.font_size = Some(size));
        set.agree("class", |it| it.style.class.clone(), |it, class| it.style.class = Some(class));
        members.iter().for_each(|&member| anchors[member].is_joined = true);
    }
    for members in headings(anchors) {
        let whose = format!("the heading {}", quoted(anchors[members[0]].heading.as_deref().unwrap_or("")));
        let mut set = Set { anchors, members: &members, whose, remedy: "give it another `heading`", log };
        set.agree("place", |it| it.pin, |it, pin| it.pin = Some(pin));
    }
    for anchor in anchors {
        check_place(anchor).unwrap_or_else(|diagnostic| log.at(&anchor.span, noting_column(anchor, diagnostic)));
    }
}

fn check_place(anchor: &AnchorMark) -> Result<(), Diagnostic> {
    if anchor.heading.is_some() && anchor.side.is_some_and(|side| !side.is_column()) {
        return Err(Diagnostic::error(
            "a label under a heading stands in a column, so it cannot be above or below its anchor",
        )
        .hint("give `label-side` as left or right, or remove its heading"));
    }
    let Some(pin) = anchor.pin else { return Ok(()) };
    let (what, places) = match pin {
        Pin::Side(side) if side.is_column() || anchor.heading.is_none() => return Ok(()),
        Pin::Margin => return Ok(()),
        _ if anchor.heading.is_some() => ("a label under a heading stands in a column", "left, right"),
        _ if anchor.is_joined => ("a joined label has leaders", "left, right, top, bottom"),
        _ if matches!(anchor.kind, AnchorKind::Box | AnchorKind::Brace) => {
            ("the label of a box or a brace has a leader", "left, right, top, bottom")
        }
        _ => return Ok(()),
    };
    Err(Diagnostic::error(format!("{what}, so its place cannot be `{}`", pin.name()))
        .hint(format!("remove the place, or use one of: {places}, margin")))
}

struct Set<'s, 'a> {
    anchors: &'s mut [AnchorMark<'a>],
    members: &'s [usize],
    whose: String,
    remedy: &'static str,
    log: &'s mut Log,
}

impl Set<'_, '_> {
    fn agree<T: Clone + PartialEq>(
        &mut self,
        what: &str,
        get: fn(&AnchorMark) -> Option<T>,
        set: fn(&mut AnchorMark, T),
    ) {
        let given = self.members.iter().find_map(|&member| Some((member, get(&self.anchors[member])?)));
        let Some((first, value)) = given else { return };
        let earlier = self.anchors[first].span.clone();
        for &member in self.members {
            let anchor = &mut self.anchors[member];
            if get(anchor).is_some_and(|own| own != value) {
                let (whose, file, line) = (&self.whose, &earlier.source.name, earlier.line());
                let diagnostic =
                    Diagnostic::error(format!("this label's {what} differs from that of {whose} at {file}:{line}"));
                let hint = format!("make them the same, leave this one's {what} empty, or {}", self.remedy);
                self.log.at(&anchor.span, noting_column(anchor, diagnostic.hint(hint)));
            } else {
                set(anchor, value.clone());
            }
        }
    }
}
