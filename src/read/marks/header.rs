//! Tells which column of a labels file is which.

use super::language::translation;
use crate::diagnostic::{Diagnostic, Log, Span, quoted};

pub(super) const COLUMNS: [&str; 24] = [
    "label",
    "target",
    "x",
    "y",
    "place",
    "priority",
    "href",
    "kind",
    "join",
    "heading",
    "label-x",
    "label-y",
    "label-color",
    "label-font-size",
    "label-class",
    "label-side",
    "label-turn",
    "label-detail",
    "label-number",
    "label-style",
    "label-end",
    "label-seen",
    "width",
    "height",
];
pub(super) const SEEN: &str = "label-seen";
/// Only boxes, braces and regions read these. Any other row may keep what it likes in them.
pub(super) const EXTENT: [&str; 2] = ["width", "height"];
pub(super) const PIN: [&str; 2] = ["label-x", "label-y"];
/// A title, notes and empty rows may stand above the header.
pub(super) const MOST_ROWS_ABOVE_HEADER: usize = 30;
const FOR_LABEL: [&str; 8] =
    ["labels", "text", "caption", "labeltext", "annotation", "callout", "title", "description"];
const FOR_TARGET: [&str; 8] = ["targets", "id", "targetid", "element", "elementid", "shape", "object", "selector"];
/// These can be either.
const FOR_EITHER: [&str; 2] = ["name", "part"];
const FOR_PLACE: [&str; 9] =
    ["position", "pos", "side", "placement", "location", "anchor", "align", "direction", "pin"];

pub(super) fn column_name(cell: &str) -> String {
    let name = cell.trim_matches(['"', '#', ' ']).to_lowercase();
    // `Label Font Size` and `label_x`.
    let Some(own) = after_label(&name) else { return name };
    let is_meant = |known: &&str| known.contains('-') && after_label(known).as_ref() == Some(&own);
    COLUMNS.into_iter().find(is_meant).map_or(name, str::to_owned)
}

fn after_label(name: &str) -> Option<String> {
    Some(name.strip_prefix("label")?.replace([' ', '_', '-'], ""))
}

pub(super) fn is_header(cells: &[String]) -> bool {
    let has = |name: &str| cells.iter().any(|cell| column_name(cell) == name);
    has("label") && (has("target") || has("x") && has("y"))
}

/// Steps, bare boxes, regions and translations need no `label`.
pub(super) fn is_textless_header(cells: &[String]) -> bool {
    let has = |name: &str| cells.iter().any(|cell| column_name(cell) == name);
    (has("label-number") || has("kind") || cells.iter().any(|cell| translation(cell).is_some()))
        && (has("target") || has("x") && has("y"))
}

fn meant_column(cell: &str) -> Option<&'static str> {
    let name = Some(column_name(cell)).filter(|name| !COLUMNS.contains(&&name[..]) && translation(name).is_none())?;
    // "reading", "leading" and "label-2" are words of their own.
    let could_be = |known: &&str| {
        known.len() > 4
            && !EXTENT.contains(known)
            && (!PIN.contains(known) || name.ends_with(&known[6..]))
            && (*known != "label-side" || name != "label-size")
            && (*known != "heading" || name.starts_with('h'))
    };
    let is_near = |a: &str, b: &str| b.len() < 20 && strsim::osa_distance(a, b) <= 1;
    // `label_colour` is a slip, but `label_en` is no `label-end`.
    let own_ending = after_label(&name).unwrap_or_default();
    let ends_near = |known| after_label(known).is_some_and(|it| it.len() > 4 && is_near(&it, &own_ending));
    COLUMNS.into_iter().filter(could_be).find(|known| is_near(known, &name) || ends_near(known))
}

pub(super) fn no_header(text: &str) -> Diagnostic {
    let mut words = text.lines().take(MOST_ROWS_ABOVE_HEADER).flat_map(|line| line.split([',', ';', '\t']).take(100));
    let hint = match words.find_map(|word| Some((word, meant_column(word)?))) {
        Some((word, known)) => format!("did you mean `{known}` for {}?", quoted(word)),
        None => {
            "begin with the line `target,label` or `label,x,y`; `annotate figure.svg --list` prints such a file".into()
        }
    };
    Diagnostic::error("no header names the columns `label` and `target`, or `label`, `x` and `y`").hint(hint)
}

pub(super) fn columns(header: &[String], span: &Span, log: &mut Log) -> Option<[Option<usize>; COLUMNS.len()]> {
    let mut columns = [None; COLUMNS.len()];
    for (at, cell) in header.iter().enumerate() {
        if let Some(known) = COLUMNS.iter().position(|known| *known == column_name(cell)) {
            // A column under our very name was always read, and one beside it that is spelled otherwise never was.
            let is_exact = |cell: &String| cell.eq_ignore_ascii_case(COLUMNS[known]);
            if COLUMNS[known].contains('-') && !is_exact(cell) && header.iter().any(is_exact) {
                continue;
            }
            if *columns[known].get_or_insert(at) != at && !EXTENT.contains(&COLUMNS[known]) {
                log.at(
                    span,
                    Diagnostic::error(format!("two columns are called `{}`", COLUMNS[known]))
                        .hint("rename the one that is not meant"),
                );
                return None;
            }
        } else if let Some(known) = meant_column(cell) {
            log.at(
                span,
                Diagnostic::warning(format!("the column {} is not read", quoted(cell)))
                    .hint(format!("did you mean `{known}`?")),
            );
        }
    }
    Some(columns)
}

/// Without its unit, as in `X (px)`, and its spaces.
fn bare_name(cell: &str) -> String {
    let name = column_name(cell.split(['(', '[']).next().unwrap_or("")).replace([' ', '_', '-'], "");
    match &name[..] {
        "xpx" | "xpos" | "cx" => "x".into(),
        "ypx" | "ypos" | "cy" => "y".into(),
        _ => COLUMNS.into_iter().find(|known| known.replace('-', "") == name).map_or(name, str::to_owned),
    }
}

/// A header in other words than ours, put into ours, if only one reading of it makes sense.
pub(super) fn reworded(cells: &[String]) -> Option<Vec<String>> {
    let mut names: Vec<String> = cells.iter().map(|cell| bare_name(cell)).collect();
    let has = |names: &[String], name: &str| names.iter().any(|own| own == name);
    // Beside coordinates, an `id` only numbers the rows.
    let has_points = has(&names, "x") && has(&names, "y");
    let roles = [("label", &FOR_LABEL, true), ("target", &FOR_TARGET, !has_points)];
    let open: Vec<_> = roles.into_iter().filter(|role| role.2 && !has(&names, role.0)).collect();
    let among =
        |words: &[&str]| -> Vec<usize> { (0..names.len()).filter(|&at| words.contains(&&names[at][..])).collect() };
    let mut either = among(&FOR_EITHER);
    let mut chosen = Vec::new();
    for (role, words, _) in &open {
        match among(*words)[..] {
            [only] => chosen.push((only, *role)),
            [] if either.len() == 1 => chosen.push((either.pop()?, *role)),
            _ => return None,
        }
    }
    chosen.into_iter().for_each(|(at, role)| names[at] = role.into());
    (open.is_empty() || either.is_empty()).then_some(names)
}

/// The columns that may have been meant for `place`.
pub(super) fn place_like(cells: &[String]) -> Vec<usize> {
    let has_own = cells.iter().any(|cell| column_name(cell) == "place");
    let is_like = |name: &str| !COLUMNS.contains(&name) && FOR_PLACE.contains(&name.trim_start_matches("label"));
    (0..cells.len()).filter(|&at| !has_own && is_like(&bare_name(&cells[at]))).collect()
}
