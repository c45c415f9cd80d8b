//! What is said of a finished figure.

use serde::{Deserialize, Serialize};

use crate::layout::Home;
use crate::pipeline::Done;
use crate::write::reasons::Words;

/// What a page must know of a figure that it shows.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Shown {
    /// For a screen reader: the labels, in the order of their marks.
    pub words: String,
    /// The width and the height, of the source and of the output.
    pub sizes: [[f64; 2]; 2],
    /// An image's pixels to one of those sizes'. A page that knows the bare image has allowed for that already.
    pub density: f64,
}

impl Shown {
    pub fn of(done: &Done) -> Self {
        let (labeling, typeset) = (done.finished.labeling, done.finished.typeset);
        let mut headings = vec![None; labeling.labels.len()];
        typeset.headings.iter().for_each(|it| it.members.iter().for_each(|&member| headings[member] = Some(&it.text)));
        let drawn =
            (0..labeling.labels.len()).filter(|&it| labeling.owners[it] == it && !labeling.labels[it].is_omitted());
        let entry = |site: usize| {
            let label = &typeset.labels[site];
            let parts =
                [label.number.as_ref().map(|it| &it.text), headings[site], Some(&label.text), label.detail.as_ref()];
            let parts = parts.into_iter().flatten().filter(|it| !it.is_empty()).map(|it| it.replace('\n', " "));
            parts.collect::<Vec<_>>().join(": ")
        };
        let canvas = done.finished.figure.page.to_page.transform_rect_bbox(done.written.canvas);
        let sizes = [done.finished.uncropped, canvas].map(|it| [it.width(), it.height()]);
        Self { words: drawn.map(entry).collect::<Vec<_>>().join("; "), sizes, density: 1.0 }
    }
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// What an author who is pointing at the figure can act on.
pub(super) fn editor_summary(done: &Done) -> String {
    let (labeling, marks) = (done.finished.labeling, &done.finished.figure.marks);
    let labels = || (0..labeling.labels.len()).filter(|&site| labeling.owners[site] == site);
    let counts = [
        (labels().filter(|&site| marks.anchors[site].at.is_some()).count(), "pinned"),
        (labels().filter(|&site| labeling.labels[site].is_omitted()).count(), "left out"),
        (marks.hides.len(), "hidden"),
    ];
    let more: String = counts.iter().filter(|it| it.0 > 0).map(|(count, word)| format!(", {count} {word}")).collect();
    let advice = match labeling.faults.len() {
        0 if done.finished.scene.wants_inset => "; draw a zoom around the crowd",
        0 => "",
        _ => "; some overlap or cross",
    };
    format!("{}{more}{advice}", counted(labels().count(), "label"))
}

pub(super) fn summary(done: &Done) -> String {
    let labeling = done.finished.labeling;
    if labeling.labels.is_empty() {
        return "no labels".into();
    }
    let drawn =
        || labeling.labels.iter().enumerate().filter(|(site, _)| labeling.owners[*site] == *site).map(|it| it.1);
    let omitted = drawn().filter(|label| label.is_omitted()).count();
    let (count, inside) = (drawn().count(), labeling.inside());
    let advice = if done.finished.scene.wants_inset { "; --insets auto would enlarge its dense clusters" } else { "" };
    let left_out = if omitted > 0 { format!(", {omitted} left out") } else { String::new() };
    let proof = match (labeling.optimal, labeling.faults.len()) {
        (_, 1..) => "rules are broken".into(),
        (true, _) => "proven optimal".into(),
        _ if done.finished.instance.mode.is_free()
            && done.finished.instance.sites.iter().all(|site| site.priority == 1.0) =>
        {
            format!("not proven optimal (at most {} could be inside)", labeling.bound)
        }
        _ => format!("not proven optimal (value {}, bound {})", labeling.value, labeling.bound),
    };
    let angle = labeling.best_angle.map_or(String::new(), |angle| format!(" at {angle}°"));
    let callouts = drawn().filter(|label| label.is_callout()).count();
    let near = if callouts > 0 { format!("{}, ", counted(callouts, "callout")) } else { String::new() };
    format!(
        "{}: {inside} inside, {near}{} in the margin{angle}{left_out}; {proof}{advice}",
        counted(count, "label"),
        count - inside - callouts - omitted
    )
}

pub(super) fn explanation(done: &Done) -> String {
    let words = Words(done.finished.figure);
    let paragraphs = done.explanations.iter().map(|explanation| {
        let lines: String = explanation.lines().map(|line| format!("  {line}\n")).collect();
        let place = match done.finished.labeling.labels[explanation.site].home {
            Home::Omitted => "left out, since no place was found within --longest-leader, which you could raise",
            Home::Callout(_) => "a callout",
            _ => "in the margin",
        };
        format!("{} is {place}:\n{lines}", words.anchor(explanation.site))
    });
    if done.explanations.is_empty() {
        "Every label is inside.".into()
    } else {
        paragraphs.collect::<Vec<_>>().join("\n")
    }
}
