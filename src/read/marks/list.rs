//! The parts of a figure that a labels file can name.

use kurbo::Rect;
use rustc_hash::{FxHashMap, FxHashSet};

use super::find::{Role, role_of};
use super::names::{Names, is_stock, tidy};
use super::revision::{Cell, Revision};
use super::shown_text::{PREFIX, is_text};
use super::table;
use super::targets::Targets;
use crate::diagnostic::{Error, Log, Source};
use crate::host::Host;
use crate::read::{Document, Drawing, Figure, Geometry};

/// Text longer than this describes a part, and is no name for it.
const LONGEST_NAME: usize = 80;
/// A group of more elements is more than the one node in it.
const LARGEST_NODE: usize = 80;

pub(crate) struct Nameable {
    pub target: String,
    pub label: String,
    pub(super) element: usize,
}

/// Parts that someone named, or that show text. If there are none, those with any id. They go to `collect`, with the
/// drawing and its canvas.
pub(crate) fn nameable<T>(
    figure: &Figure,
    host: &dyn Host,
    log: &mut Log,
    collect: impl FnOnce(Vec<Nameable>, &Drawing, Rect) -> T,
) -> Result<T, Error> {
    let (document, names) = (&figure.document, Names::new(&figure.document));
    let targets = Targets::new(document, &names);
    let is_part = |&index: &usize| {
        let is_layer = document.elements[index].get("inkscape:groupmode") == Some("layer");
        let is_other_mark =
            figure.marks.guides.contains(&index) || figure.marks.obstacles.iter().any(|mark| mark.element == index);
        document.is_drawn(index) && !is_layer && !is_other_mark
    };
    let parts: Vec<usize> = (1..document.elements.len()).filter(is_part).collect();
    let mut found: Vec<(usize, String)> =
        parts.iter().filter_map(|&index| Some((index, label_for(figure, &names, index)?))).collect();
    let texts = targets.texts().all.iter().filter(|shown| shown.text.chars().count() <= LONGEST_NAME);
    let texts: FxHashMap<usize, &str> = texts.map(|shown| (shown.element, &shown.text[..])).collect();
    let takes_loose_text = found.is_empty();
    if found.is_empty() && texts.is_empty() {
        found = parts.iter().filter_map(|&index| Some((index, names.name(index)?))).collect();
    }
    let mut wanted: Vec<usize> = found.iter().map(|part| part.0).chain(texts.keys().copied()).collect();
    wanted.sort_unstable();
    wanted.dedup();
    let geometry = Geometry::resolve(figure, &wanted, false, host, log)?;
    let (mut drawing, page) = geometry.drawing(figure);

    // Of the texts in one shape, the first names it.
    let (mut nodes, mut held): (Vec<usize>, FxHashSet<usize>) = Default::default();
    for &element in wanted.iter().filter(|element| texts.contains_key(element)) {
        let shows = drawing.leaves_of(element).iter().any(|leaf| leaf.opacity > 0.0);
        let has_shape = !is_text(&document.elements[element]) || shows && drawing.widen_to_holder(element, page);
        if shows && (has_shape || takes_loose_text) && held.insert(drawing.range_of(element).start) {
            nodes.push(element);
        }
    }
    // A node's text stays when the diagram is made anew, and a program's number for it does not.
    found.retain(|&(index, _)| {
        let within = &nodes[nodes.partition_point(|&node| node < index)..];
        let within = &within[..within.partition_point(|&node| node < document.elements[index].after)];
        let is_node = matches!(within, [_]) && document.elements[index].after - index <= LARGEST_NODE;
        let (is_replaced, node) = (is_node && !is_named(figure, &names, index), within.first().copied());
        if is_node && !is_replaced {
            nodes.retain(|&other| Some(other) != node);
        }
        !is_replaced
    });

    let by_name = found.into_iter().map(|(index, label)| (index, label, handle(document, &names, &targets, index)));
    let by_text = nodes
        .into_iter()
        .map(|node| (node, texts[&node].to_owned(), surest(&targets, node, [format!("{PREFIX}{}", texts[&node])])));
    let shows = |element: usize| drawing.leaves_of(element).iter().any(|leaf| page.contains(leaf.bounds.center()));
    let nameable = by_name.chain(by_text).filter(|part| shows(part.0));
    let mut nameable: Vec<Nameable> =
        nameable.filter_map(|(element, label, target)| Some(Nameable { target: target?, label, element })).collect();
    nameable.sort_by_key(|part| part.element);
    Ok(collect(nameable, &drawing, page))
}

/// A target that names the element, by its id or its name.
pub(super) fn handle(document: &Document, names: &Names, targets: &Targets, index: usize) -> Option<String> {
    let get = |name: &str| document.elements[index].get(name).map(str::to_owned);
    let handles =
        [get("data-cell-id"), get("id"), names.name(index), names.title(index), get("data-label").map(|it| tidy(&it))];
    surest(targets, index, handles.into_iter().flatten())
}

/// The first that fits only this element, or else the first that fits, with its number.
fn surest(targets: &Targets, element: usize, handles: impl IntoIterator<Item = String>) -> Option<String> {
    let fitting = handles.into_iter().filter_map(|handle| {
        let matches = targets.matches(&handle);
        let number = matches.binary_search(&element).ok().filter(|_| handle.trim() == handle && !handle.is_empty())?;
        Some(if matches.len() == 1 { (false, handle) } else { (true, format!("{handle}#{}", number + 1)) })
    });
    fitting.min_by_key(|handle| handle.0).map(|handle| handle.1)
}

/// Whether it is marked, or has a name that a person gave it. Programs number theirs.
fn is_named(figure: &Figure, names: &Names, index: usize) -> bool {
    let is_chosen = |id: &str| !id.contains(|c: char| c.is_ascii_digit()) && !is_stock(id);
    names.typed(index).is_some()
        || figure.document.elements[index].get("id").is_some_and(is_chosen)
        || figure.marks.anchors.iter().any(|anchor| anchor.element == Some(index))
}

fn label_for(figure: &Figure, names: &Names, index: usize) -> Option<String> {
    let (document, element) = (&figure.document, &figure.document.elements[index]);
    if let Some(anchor) =
        figure.marks.anchors.iter().find(|anchor| anchor.element == Some(index) && !anchor.text.is_empty())
    {
        return Some(anchor.text.clone());
    }
    if matches!(names.name(index).as_deref().and_then(role_of), Some(Role::Frame)) {
        return None;
    }
    let chosen = |name: Option<String>| name.filter(|name| !is_stock(name));
    // A cell that holds other cells is one of draw.io's layers.
    let is_cell = element.get("data-cell-id").is_some()
        && document.elements[index + 1..element.after].iter().all(|inner| inner.get("data-cell-id").is_none());
    let own_texts = document
        .children(index)
        .filter(|&child| document.elements[child].is("text"))
        .filter_map(|child| names.own_text(child));
    let own_text = own_texts
        .chain(is_cell.then(|| names.own_text(index)).flatten())
        .filter(|text| text.chars().count() <= LONGEST_NAME)
        .min_by_key(String::len);
    let in_cell =
        element.parent.is_some_and(|parent| document.elements[parent].get("data-cell-id").is_some()) && !is_cell;
    chosen(names.typed(index).filter(|typed| Some(&typed[..]) != element.get("id")))
        .or_else(|| chosen(names.title(index)))
        .or_else(|| element.get("name").map(str::to_owned))
        .or(own_text.filter(|_| element.get("id").is_some() || is_cell))
        .or_else(|| chosen(names.decoded_id(index)))
        .or_else(|| element.get("data-cell-id").filter(|_| is_cell).map(|id| format!("Cell {id}")))
        .filter(|label| !label.trim().is_empty() && !in_cell && label.chars().count() <= crate::limits::LABEL_CHARS)
}

/// The labels file as it is, if there is one, with a row added for each part that it does not name.
pub(crate) fn as_csv(figure: &Figure, parts: &[Nameable], existing: Option<&Source>, log: &mut Log) -> String {
    let fresh = Source::new("", "target,label\n".into());
    let source = existing.unwrap_or(&fresh);
    let Some(table) = table::read(source, log) else { return String::new() };
    let names = Names::new(&figure.document);
    let targets = Targets::new(&figure.document, &names);
    let named = table.rows.iter().filter_map(|row| targets.resolve(row.get("target")?, false).ok());
    let named: FxHashSet<usize> = named.collect();
    // A row may name a node by the id of a group around it.
    let is_named = |part: &&Nameable| {
        let is_node = |outer: &usize| {
            part.target.starts_with(PREFIX) && figure.document.elements[*outer].after - outer <= LARGEST_NODE
        };
        named.contains(&part.element)
            || figure.document.ancestors(part.element).take(3).take_while(is_node).any(|it| named.contains(&it))
    };
    let mut revision = Revision::new(&source.text, &table);
    for part in parts.iter().filter(|part| !is_named(part)) {
        revision.add_row(&[("target", Cell::Text(&part.target)), ("label", Cell::Text(&part.label))]);
    }
    revision.finish().0
}
