//! Builds the group that holds everything that is added to the figure.

use kurbo::Rect;
use svg::Node;
use svg::node::Blob;
use svg::node::element::Element;

use super::backdrop::backdrop;
use super::legend::Legend;
use super::pen::Pen;
use super::sheet;
use crate::diagnostic::Log;
use crate::layout::{Home, Placement, Side};
use crate::read::XLINK_NAMESPACE;
use crate::read::restore::LAYER_CLASS;
use crate::settings::Color;

/// Between the outermost label and the edge of the canvas, in ems.
const BORDER: f64 = 0.6;

/// The layer, the canvas that holds it and the artwork, and the bounds of each anchor's entry in the legend.
pub(super) fn layer(pen: &Pen, log: &mut Log) -> (Element, Rect, Vec<(usize, Rect)>) {
    let finished = pen.finished;
    let (labels, page, em) = (&finished.labeling.labels, finished.survey.page, finished.survey.em);
    let (palette, headings) = (pen.palette, &finished.labeling.headings);
    let brackets = headings.iter().map(|it| it.bracket.iter().fold(it.rect, |bounds, &point| bounds.union_pt(point)));
    let jutting = brackets.filter(|bounds| !page.contains_rect(bounds.inset(0.2 * em))).map(|it| it.inset(BORDER * em));
    let highlights = finished.instance.sites.iter().filter_map(|site| Some(site.highlight?.rect()));
    let highlights = highlights.chain(finished.scene.bare_boxes.iter().copied()).map(|rect| rect.inset(0.12 * em));
    let frames = finished.scene.insets.iter().map(|inset| inset.frame.inset(BORDER * em));
    let mut canvas = jutting.chain(highlights).chain(frames).fold(page, |canvas, rect| canvas.union(rect));
    let needs_room = |label: &&Placement| match label.home {
        Home::Inside(_) => !page.contains_rect(label.rect),
        Home::Callout(_) => !page.contains_rect(label.rect.inset(0.3 * em)),
        Home::Margin(_) => true,
        Home::Omitted => false,
    };
    for label in labels.iter().filter(needs_room) {
        canvas = label
            .leader()
            .iter()
            .skip(1)
            .fold(canvas.union(label.rect.inset(BORDER * em)), |canvas, &point| canvas.union_pt(point));
    }
    let legend = Legend::new(pen, canvas);
    canvas = legend.iter().fold(canvas, |canvas, legend| canvas.union(legend.bounds.inset(BORDER * em)));

    let sheet = sheet::sheet(pen, log);
    let mut layer = pen.numbers.element("g", LAYER_CLASS, &[]);
    layer.assign("xmlns:xlink", XLINK_NAMESPACE);
    layer.assign("data-annotate-scope", sheet.scope);
    let mut style = pen.dress.for_layer(&sheet.families, pen.numbers.round(em * palette.text_zoom));
    if let Some([across, down]) = finished.figure.page.undistortion() {
        // In the style too, where the artwork's rules cannot overrule it.
        layer.assign("transform", format!("scale({across} {down})"));
        style += &format!(";transform:scale({across},{down})");
    }
    layer.assign("style", style);
    layer.append(Blob::new(format!("<style class=\"annotate-style\">\n{}\n</style>", sheet.css)));
    // With insets, it goes under those.
    if let Some(backdrop) = backdrop(pen, canvas).filter(|_| finished.scene.insets.is_empty()) {
        layer.append(backdrop);
    }
    finished.scene.insets.iter().for_each(|inset| layer.append(pen.inset(inset)));
    (0..finished.scene.bare_boxes.len()).for_each(|number| layer.append(pen.bare_box(number)));
    // All halos lie under all leaders, so that none cuts a neighbour where they start close together.
    if palette.casing != Color::Nothing
        && (labels.iter().any(|label| label.side().is_some())
            || finished.instance.sites.iter().any(|it| it.highlight.is_some()))
    {
        let mut casings = pen.dress.on(pen.numbers.element("g", "annotate-casings", &[]), &[]);
        (0..labels.len())
            .filter(|&index| finished.is_drawn(index))
            .flat_map(|index| pen.casings(index))
            .for_each(|casing| casings.append(casing));
        layer.append(casings);
    }
    // As text, a label takes a tenth of the memory that its elements do.
    let mut members = vec![Vec::new(); labels.len()];
    finished.labeling.owners.iter().enumerate().for_each(|(site, &owner)| members[owner].push(site));
    let mut heading_of = vec![None; labels.len()];
    headings.iter().for_each(|heading| heading.members.iter().for_each(|&member| heading_of[member] = Some(heading)));
    // A screen reader takes them in this order, which is that of their marks.
    for index in (0..labels.len()).filter(|&index| finished.is_drawn(index)) {
        // A heading is read first, and then its labels in one go.
        let heading = heading_of[index].filter(|_| !members[index].is_empty());
        heading.iter().for_each(|it| {
            layer.append(pen.heading(it.number, it.rect, f64::from(it.side == Side::Left), &it.bracket))
        });
        for &site in heading.map_or(&[index][..], |heading| &heading.members) {
            let members = std::mem::take(&mut members[site]);
            if !members.is_empty() {
                layer.append(Blob::new(pen.label(&members).to_string()));
            }
        }
    }
    let entries = legend.map(|legend| {
        layer.append(legend.group);
        legend.entries
    });
    (layer, canvas, entries.unwrap_or_default())
}
