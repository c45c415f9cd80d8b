//! The annotated figure with what the solver saw drawn over it.

use kurbo::{Point, Rect};
use svg::Node;
use svg::node::Text;
use svg::node::element::Element;

use super::canvas::scaled;
use super::{Finished, Numbers, Written};
use crate::diagnostic::Source;
use crate::layout::{Barrier, Mode};
use crate::read::{self, Edits, SVG_NAMESPACE};

const FRAME: &str = "#0969da";
const ANCHOR: &str = "#1a7f37";
const FORCED: &str = "#e16f00";
const CALLOUT: &str = "#1b9aaa";
const SUBJECT: &str = "#d4a72c";
const LETTERING: &str = "#6e7781";
/// For obstacles that bar everything, only labels, and only leaders.
const OBSTACLES: [(&str, &str); 3] = [("#cf222e", "obstacle"), ("#8250df", "bars labels"), ("#bf3989", "bars leaders")];

pub(crate) fn overlay(finished: &Finished, written: &Written) -> String {
    let (instance, em) = (finished.instance, finished.survey.em);
    let numbers = Numbers::new(em);
    let mut group = numbers.element("g", "annotate-overlay", &[]);
    group.assign("xmlns", SVG_NAMESPACE);
    let to_page = finished.figure.page.to_page;
    if let Some([across, down]) = finished.figure.page.undistortion() {
        group.assign("transform", format!("scale({across} {down})"));
    }
    let mut add = |element: Element, color: &str, fill: f64, width: f64| {
        group.append(painted(element, color, fill, numbers.round(width * em)))
    };
    add(numbers.path_through("polygon", "annotate-overlay-frame", instance.frame.corners()), FRAME, 0.0, 0.16);
    for &panel in &instance.panels {
        add(numbers.rectangle("annotate-overlay-panel", panel), FRAME, 0.0, 0.16);
    }
    if instance.mode == Mode::Callouts {
        let outline = |run: Rect| {
            format!(
                "M{}Z",
                numbers.points(&[
                    run.origin(),
                    (run.x1, run.y0).into(),
                    (run.x1, run.y1).into(),
                    (run.x0, run.y1).into()
                ])
            )
        };
        let mut subject = numbers.element("path", "annotate-overlay-subject", &[]);
        subject.assign("d", finished.ground.subject().map(outline).collect::<String>());
        add(subject, SUBJECT, 0.35, 0.0);
    }
    for label in finished.labeling.labels.iter().filter(|label| label.is_callout()) {
        add(numbers.rectangle("annotate-overlay-callout", label.rect), CALLOUT, 0.15, 0.06);
    }
    for barrier in &instance.barriers {
        for region in &barrier.regions {
            let mut path = numbers.element("path", "annotate-overlay-obstacle", &[]);
            path.assign("d", region.rings.iter().map(|ring| format!("M{}Z", numbers.points(ring))).collect::<String>());
            path.assign("fill-rule", if region.even_odd { "evenodd" } else { "nonzero" });
            add(path, obstacle_color(barrier), 0.3, 0.06);
        }
    }
    instance
        .lettering
        .iter()
        .for_each(|text| add(numbers.rectangle("annotate-overlay-text", text.rect), LETTERING, 0.2, 0.04));
    for &site in &finished.labeling.forced {
        let label = &finished.labeling.labels[site];
        match label.is_inside() {
            true => add(numbers.rectangle("annotate-overlay-forced", label.rect), FORCED, 0.2, 0.08),
            false => {
                add(numbers.path_through("polyline", "annotate-overlay-forced", label.leader()), FORCED, 0.0, 0.16)
            }
        }
    }
    for (site, label) in instance.sites.iter().zip(&finished.labeling.labels) {
        add(numbers.circle("annotate-overlay-anchor", label.point, site.radius + 0.15 * em), ANCHOR, 0.3, 0.08);
    }
    let canvas = key(
        &mut group,
        to_page.transform_rect_bbox(written.canvas),
        em.max(to_page.transform_rect_bbox(written.canvas).width() / 70.0),
    );
    with_group(written, &group, to_page.inverse().transform_rect_bbox(canvas)).unwrap_or_else(|| written.text.clone())
}

fn obstacle_color(barrier: &Barrier) -> &'static str {
    OBSTACLES[usize::from(!barrier.bars_leaders) + 2 * usize::from(!barrier.bars_labels)].0
}

fn painted(mut element: Element, color: &str, fill: f64, width: f64) -> Element {
    element.assign(
        "style",
        format!("fill:{color};fill-opacity:{fill};stroke:{color};stroke-width:{width};stroke-opacity:0.85"),
    );
    element
}

/// Adds a key to the colours under the canvas, and returns the canvas that holds it.
fn key(group: &mut Element, canvas: Rect, em: f64) -> Rect {
    let numbers = Numbers::new(em);
    let entries = [
        (FRAME, "frame, panel"),
        (ANCHOR, "anchor"),
        (FORCED, "forced"),
        (CALLOUT, "callout"),
        (SUBJECT, "subject"),
        (LETTERING, "artwork text"),
    ]
    .into_iter()
    .chain(OBSTACLES);
    let (start, mut swatches) = (Point::new(canvas.x0 + 0.6 * em, canvas.y1 + 0.6 * em), Vec::new());
    let mut at = start;
    for (color, name) in entries {
        let width = (2.4 + 0.5 * name.len() as f64) * em;
        at = if at.x + width > canvas.x1 && at.x > start.x { Point::new(start.x, at.y + 1.5 * em) } else { at };
        swatches.push(painted(
            numbers.rectangle("", Rect::from_origin_size(at, (em, em))),
            color,
            0.3,
            numbers.round(0.08 * em),
        ));
        let mut text = numbers.element("text", "", &[("x", at.x + 1.4 * em), ("y", at.y + 0.85 * em)]);
        text.assign(
            "style",
            format!("font:{}px sans-serif;fill:#1a1c1f;stroke:none;text-anchor:start", numbers.round(em)),
        );
        text.append(Text::new(name));
        swatches.push(text);
        at.x += width;
    }
    let strip = Rect::new(canvas.x0, canvas.y1, canvas.x1, at.y + 1.6 * em);
    group.append(painted(numbers.rectangle("", strip), "#ffffff", 1.0, 0.0));
    swatches.into_iter().for_each(|swatch| group.append(swatch));
    canvas.union(strip)
}

fn with_group(written: &Written, group: &Element, canvas: Rect) -> Option<String> {
    let source = Source::new("", written.text.clone());
    let document = read::parse(&source).ok()?;
    let (root, mut edits) = (document.root(), Edits::default());
    edits.set(root, "viewBox", &Numbers::new(canvas.width() / 100.0).view_box(canvas));
    if let Some(height) = root.get("height").and_then(|it| scaled(it, canvas.height() / written.canvas.height())) {
        edits.set(root, "height", &height);
    }
    edits.insert(root.end_tag.start, format!("{group}\n"));
    Some(edits.apply(&source.text))
}
