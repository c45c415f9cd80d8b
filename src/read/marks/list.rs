//! The parts of a figure that a labels file can name.

use kurbo::{Point, Rect};

use super::find::{Role, role_of};
use super::names::{Names, is_stock};
use super::table::FORMULA_SIGNS;
use super::targets::Targets;
use crate::diagnostic::{Error, Log};
use crate::host::Host;
use crate::layout::Region;
use crate::read::Figure;
use crate::read::Geometry;
use crate::read::draw::drawing::{Leaf, bounds_of};

/// Text longer than this describes a part, and is no name for it.
const LONGEST_NAME: usize = 80;

pub(crate) struct Nameable {
    pub target: String,
    pub label: String,
    regions: Vec<Region>,
    area: f64,
}

/// Parts that someone named, or that show text. If there are none, those with any id.
/// Also returns the canvas.
pub(crate) fn nameable(figure: &Figure, host: &dyn Host, log: &mut Log) -> Result<(Vec<Nameable>, Rect), Error> {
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
    if found.is_empty() {
        found = parts.iter().filter_map(|&index| Some((index, names.name(index)?))).collect();
    }
    let wanted: Vec<usize> = found.iter().map(|part| part.0).collect();
    let geometry = Geometry::resolve(figure, &wanted, false, host, log)?;
    let (drawing, page) = geometry.drawing(figure);
    let to_user = figure.page.to_page.inverse();
    let nameable = found.into_iter().filter_map(|(index, label)| {
        let (element, leaves) = (&document.elements[index], drawing.leaves_of(index));
        let bounds = bounds_of(leaves).filter(|_| leaves.iter().any(|leaf| page.contains(leaf.bounds.center())))?;
        let get = |name: &str| element.get(name).map(str::to_owned);
        let handles = [get("data-cell-id"), get("id"), names.name(index), names.title(index), get("data-label")];
        let fitting = handles.into_iter().flatten().filter_map(|handle| {
            let matches = targets.matches(&handle);
            let number =
                matches.binary_search(&index).ok().filter(|_| handle.trim() == handle && !handle.is_empty())?;
            Some(if matches.len() == 1 { (false, handle) } else { (true, format!("{handle}#{}", number + 1)) })
        });
        let regions = leaves
            .iter()
            .flat_map(|leaf| {
                Leaf { transform: to_user * leaf.transform, ..*leaf }.regions(page.size().max_side() / 500.0)
            })
            .collect();
        Some(Nameable { target: fitting.min_by_key(|handle| handle.0)?.1, label, regions, area: bounds.area() })
    });
    Ok((nameable.collect(), to_user.transform_rect_bbox(page)))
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

pub(crate) fn as_csv(parts: &[Nameable]) -> Vec<u8> {
    let guard = |cell: &str| if cell.starts_with(FORMULA_SIGNS) { format!("'{cell}") } else { cell.to_owned() };
    let mut writer = csv::Writer::from_writer(Vec::new());
    let rows = parts.iter().map(|part| [guard(&part.target), guard(&part.label)]);
    for row in [["target", "label"].map(String::from)].into_iter().chain(rows) {
        writer.write_record(row).expect("writing to memory cannot fail");
    }
    writer.into_inner().expect("writing to memory cannot fail")
}

/// The smallest part that covers the point.
pub(crate) fn part_at(parts: &[Nameable], point: Point) -> Option<&Nameable> {
    parts
        .iter()
        .filter(|part| part.regions.iter().any(|region| region.holds(point)))
        .min_by(|a, b| a.area.total_cmp(&b.area))
}
