//! The JSON report.

use kurbo::Rect;
use serde::Serialize;

use super::pen::Pen;
use super::reasons::Explanation;
use super::{Finished, Numbers};
use crate::layout::{Heading, Home, Interval, Placement, Side};
use crate::read::AnchorKind;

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
    #[serde(skip_serializing_if = "Vec::is_empty")]
    headings: Vec<Title<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    panels: Vec<[f64; 4]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    insets: Vec<Enlargement>,
    #[serde(skip_serializing_if = "Option::is_none")]
    omitted: Option<Vec<Omitted<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    intervals: Option<Vec<Directions>>,
}

#[derive(Serialize)]
struct Label<'a> {
    anchor: &'a str,
    text: &'a str,
    point: [f64; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    radius: Option<f64>,
    place: &'static str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    callout: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pinned: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    side: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    angle: Option<f64>,
    r#box: [f64; 4],
    #[serde(skip_serializing_if = "Option::is_none")]
    turn: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    inset: Option<usize>,
    leader: Option<Vec<[f64; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    join: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    heading: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    detail: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    highlight: Option<[f64; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    font_size: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    color: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    class: Option<&'a str>,
    #[serde(flatten)]
    explanation: Option<&'a Explanation>,
}

#[derive(Serialize)]
struct Enlargement {
    source: [f64; 4],
    r#box: [f64; 4],
    scale: f64,
}

#[derive(Serialize)]
struct Omitted<'a> {
    anchor: &'a str,
    text: &'a str,
    #[serde(flatten)]
    explanation: Option<&'a Explanation>,
}

#[derive(Serialize)]
struct Title<'a> {
    text: &'a str,
    anchors: Vec<&'a str>,
    r#box: [f64; 4],
    bracket: [[f64; 2]; 4],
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

fn whole_or_text(number: &str) -> serde_json::Value {
    number.parse::<u32>().ok().filter(|whole| whole.to_string() == number).map_or_else(|| number.into(), Into::into)
}

fn filled<'a>(finished: &'a Finished, canvas: Rect, explanations: &'a [Explanation]) -> Report<'a> {
    let (labeling, numbers) = (finished.labeling, Numbers::new(finished.survey.em / 100.0));
    let to_user = finished.figure.page.to_page.inverse();
    let pair = |point: kurbo::Point| <[f64; 2]>::from(<(f64, f64)>::from(to_user * point)).map(|it| numbers.round(it));
    let (anchors, typeset, inks) = (&finished.figure.marks.anchors, finished.typeset, Pen::new(finished).inks);
    let rect = |rect: Rect| numbers.rect(to_user.transform_rect_bbox(rect));
    let mut headings = vec![None; anchors.len()];
    typeset.headings.iter().for_each(|it| it.members.iter().for_each(|&member| headings[member] = Some(&it.text[..])));
    let explained =
        |index: usize| explanations.binary_search_by_key(&index, |it| it.site).ok().map(|at| &explanations[at]);
    let omitted = (0..anchors.len()).filter(|&index| !finished.is_drawn(index)).map(|index| Omitted {
        anchor: &anchors[index].id,
        text: &typeset.labels[index].text,
        explanation: explained(index),
    });
    let label = |(index, placed): (usize, &Placement)| {
        let place = if let Home::Inside(position) = placed.home { position.name() } else { "margin" };
        let (anchor, set) = (&anchors[index], &typeset.labels[index]);
        let zoom = Some(finished.block(index).zoom).filter(|&zoom| zoom != 1.0);
        Label {
            anchor: &anchor.id,
            text: &set.text,
            point: pair(finished.to_figure(index) * placed.point),
            radius: finished.survey.has_dot(index).then(|| numbers.round(finished.instance.sites[index].radius)),
            inset: finished.instance.inset_of(index),
            place,
            callout: placed.is_callout(),
            pinned: anchor.at.is_some(),
            side: placed.side().map(Side::name),
            angle: labeling.angles[index],
            r#box: rect(placed.rect),
            turn: Some(finished.instance.sites[index].turn_in(placed.form)).filter(|&turn| turn != 0.0),
            leader: placed.side().map(|_| placed.leader().iter().copied().map(pair).collect()),
            join: anchor.join.as_deref(),
            heading: headings[index],
            number: set.number.as_ref().map(|number| whole_or_text(&number.text)),
            detail: set.detail.as_deref(),
            kind: (anchor.kind != AnchorKind::Plain).then(|| AnchorKind::NAMES[anchor.kind as usize]),
            highlight: finished.instance.sites[index]
                .highlight
                .map(|it| rect(finished.to_figure(index).transform_rect_bbox(it.rect()))),
            font_size: zoom.map(|zoom| numbers.round(zoom * finished.survey.em)),
            color: inks.of(index).text.map(|ink| ink.text.to_string()),
            class: anchor.style.class.as_deref(),
            explanation: explained(index),
        }
    };
    let title = |heading: &Heading| Title {
        text: &typeset.headings[heading.number].text,
        anchors: heading.members.iter().map(|&member| &anchors[member].id[..]).collect(),
        r#box: rect(heading.rect),
        bracket: heading.bracket.map(pair),
    };
    let insets = &finished.scene.insets;
    let directions = |&Interval { from, to, value }: &Interval| Directions { from, to, value };
    Report {
        version: VERSION,
        inside: labeling.inside(),
        margin: labeling.labels.iter().filter(|label| label.side().is_some()).count(),
        optimal: labeling.optimal,
        value: labeling.value,
        bound: labeling.bound,
        angle: labeling.best_angle,
        font_size: Some(finished.survey.em),
        canvas: Some(numbers.rect(canvas)),
        labels: labeling.labels.iter().enumerate().filter(|it| finished.is_drawn(it.0)).map(label).collect(),
        omitted: finished.instance.rules.longest_leader.map(|_| omitted.collect()),
        headings: labeling.headings.iter().map(title).collect(),
        panels: finished.instance.chart_panels().iter().copied().map(rect).collect(),
        insets: insets
            .iter()
            .map(|it| Enlargement { source: rect(it.source), r#box: rect(it.frame), scale: it.scale })
            .collect(),
        intervals: labeling.sweep.as_ref().map(|sweep| sweep.intervals.iter().map(directions).collect()),
    }
}
