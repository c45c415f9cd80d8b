//! The JSON report.

use kurbo::Rect;
use serde::Serialize;

use super::reasons::Explanation;
use super::{Finished, Numbers};
use crate::layout::{Home, Interval, Placement, Side};

const VERSION: u32 = 1;

#[derive(Serialize, Default)]
struct Report<'a> {
    version: u32,
    inside: usize,
    margin: usize,
    optimal: bool,
    value: f64,
    bound: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    angle: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    font_size: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    canvas: Option<[f64; 4]>,
    labels: Vec<Label<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    intervals: Option<Vec<Directions>>,
}

#[derive(Serialize)]
struct Label<'a> {
    anchor: &'a str,
    text: &'a str,
    point: [f64; 2],
    place: &'static str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    callout: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    side: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    angle: Option<f64>,
    r#box: [f64; 4],
    leader: Option<Vec<[f64; 2]>>,
    #[serde(flatten)]
    explanation: Option<&'a Explanation>,
}

#[derive(Serialize)]
struct Directions {
    from: f64,
    to: f64,
    value: Option<f64>,
}

/// `done` is `None` for a figure with no anchors.
pub(crate) fn report(done: Option<(&Finished, Rect)>, explanations: &[Explanation]) -> String {
    let empty = Report { version: VERSION, optimal: true, ..Report::default() };
    let report = done.map_or(empty, |(finished, canvas)| filled(finished, canvas, explanations));
    serde_json::to_string(&report).expect("the report holds only numbers and text") + "\n"
}

fn filled<'a>(finished: &'a Finished, canvas: Rect, explanations: &'a [Explanation]) -> Report<'a> {
    let (labeling, numbers) = (finished.labeling, Numbers::new(finished.survey.em / 100.0));
    let to_user = finished.figure.page.to_page.inverse();
    let pair = |point: kurbo::Point| <[f64; 2]>::from(<(f64, f64)>::from(to_user * point)).map(|it| numbers.round(it));
    let label = |(index, placed): (usize, &Placement)| {
        let place = if let Home::Inside(position) = placed.home { position.name() } else { "margin" };
        Label {
            anchor: &finished.figure.marks.anchors[index].id,
            text: &finished.typeset.labels[index].text,
            point: pair(placed.point),
            place,
            callout: placed.is_callout(),
            side: placed.side().map(Side::name),
            angle: labeling.angles[index],
            r#box: numbers.rect(to_user.transform_rect_bbox(placed.rect)),
            leader: placed.side().map(|_| placed.leader().iter().copied().map(pair).collect()),
            explanation: explanations
                .binary_search_by_key(&index, |explanation| explanation.site)
                .ok()
                .map(|at| &explanations[at]),
        }
    };
    let directions = |&Interval { from, to, value }: &Interval| Directions { from, to, value };
    Report {
        version: VERSION,
        inside: labeling.inside(),
        margin: labeling.labels.len() - labeling.inside(),
        optimal: labeling.optimal,
        value: labeling.value,
        bound: labeling.bound,
        angle: labeling.best_angle,
        font_size: Some(finished.survey.em),
        canvas: Some(numbers.rect(canvas)),
        labels: labeling.labels.iter().enumerate().map(label).collect(),
        intervals: labeling.sweep.as_ref().map(|sweep| sweep.intervals.iter().map(directions).collect()),
    }
}
