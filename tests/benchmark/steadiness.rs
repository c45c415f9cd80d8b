//! How much an edit changes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::measure::{Bench, annotate};

/// A label has moved if its centre has by more than this many ems.
const MOVED: f64 = 2.0;

fn centre(label: &Value) -> [f64; 2] {
    let number = |at: usize| label["box"][at].as_f64().unwrap_or(0.0);
    [number(0) + number(2) / 2.0, number(1) + number(3) / 2.0]
}

fn labels(report: &Value) -> &[Value] {
    report["labels"].as_array().map_or(&[], Vec::as_slice)
}

fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

type Row = BTreeMap<String, String>;

#[derive(Clone)]
struct Job {
    figure: PathBuf,
    rows: Vec<Row>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    moved: usize,
    others: usize,
}

impl Job {
    fn read(figure: PathBuf) -> csv::Result<Self> {
        let mut reader = csv::Reader::from_path(figure.with_extension("labels.csv"))?;
        Ok(Self { figure, rows: reader.deserialize().collect::<Result<_, _>>()? })
    }

    fn edited(&self, edit: impl FnOnce(&mut Vec<Row>)) -> Self {
        let mut job = self.clone();
        edit(&mut job.rows);
        job
    }

    /// `None` if the figure is refused, as for a pin that breaks a rule.
    fn report(&self, bench: &Bench) -> Option<Value> {
        let columns: BTreeSet<&String> = self.rows.iter().flat_map(Row::keys).collect();
        let mut file = csv::Writer::from_path(bench.path("edited.csv")).ok()?;
        file.write_record(&columns).ok()?;
        for row in &self.rows {
            file.write_record(columns.iter().map(|&column| row.get(column).map_or("", String::as_str))).ok()?;
        }
        file.flush().ok()?;
        let mut command = annotate(&self.figure, &bench.path("out.svg"));
        let ran = command.args(["--quiet", "--report", "-", "--labels"]).arg(bench.path("edited.csv")).output();
        serde_json::from_slice(&ran.ok()?.stdout).ok()
    }

    /// Removes each label in turn.
    fn removals(&self, bench: &Bench, counts: fn(&Value) -> bool) -> Option<Tally> {
        let (before, mut tally) = (self.report(bench)?, Tally::default());
        for removed in 0..self.rows.len() {
            let after = self.edited(|rows| _ = rows.remove(removed)).report(bench)?;
            tally.compare(&before, removed, labels(&after).iter(), counts);
        }
        Some(tally)
    }

    /// Pins each label three ems further from the figure's middle.
    fn pins(&self, bench: &Bench, before: &Value) -> Tally {
        let (middle, em) = (centre(&json!({ "box": before["canvas"] })), before["font_size"].as_f64().unwrap_or(0.0));
        let mut tally = Tally::default();
        for (pinned, label) in labels(before).iter().enumerate() {
            let from = centre(label);
            let away = 3.0 * em / distance(from, middle).max(em);
            let cell = |(axis, column): (usize, &str)| {
                (column.to_owned(), format!("{:.4}", from[axis] + away * (from[axis] - middle[axis])))
            };
            let job = self.edited(|rows| rows[pinned].extend([(0, "label-x"), (1, "label-y")].map(cell)));
            if let Some(after) = job.report(bench) {
                tally.compare(before, pinned, all_but(&after, pinned), |_| true);
            }
        }
        tally
    }
}

fn all_but(report: &Value, edited: usize) -> impl Iterator<Item = &Value> {
    labels(report).iter().enumerate().filter(move |label| label.0 != edited).map(|label| label.1)
}

impl Tally {
    fn compare<'a>(
        &mut self,
        before: &Value,
        edited: usize,
        now: impl Iterator<Item = &'a Value>,
        counts: fn(&Value) -> bool,
    ) {
        let em = before["font_size"].as_f64().unwrap_or(0.0);
        for (was, now) in all_but(before, edited).zip(now).filter(|pair| counts(pair.0)) {
            self.moved += usize::from(distance(centre(was), centre(now)) > MOVED * em);
            self.others += 1;
        }
    }

    fn percent(self) -> f64 {
        100.0 * self.moved as f64 / self.others.max(1) as f64
    }
}

fn has_leader(label: &Value) -> bool {
    !label["leader"].is_null()
}

/// The two plain labels with leaders whose anchors are nearest to each other.
fn neighbours(report: &Value) -> Vec<usize> {
    let labels = labels(report);
    let point = |at: usize| [0, 1].map(|axis| labels[at]["point"][axis].as_f64().unwrap_or(0.0));
    let is_plain = |label: &Value| ["join", "heading", "kind"].iter().all(|field| label[field].is_null());
    let led = || (0..labels.len()).filter(|&at| has_leader(&labels[at]) && is_plain(&labels[at]));
    let pairs = led().flat_map(|a| led().filter(move |&b| a < b).map(move |b| [a, b]));
    let apart = |pair: &[usize; 2]| distance(point(pair[0]), point(pair[1]));
    pairs.min_by(|a, b| apart(a).total_cmp(&apart(b))).map_or(Vec::new(), Vec::from)
}

pub fn steadiness(bench: &mut Bench) -> Result<(), String> {
    let mut totals = [Tally::default(); 3];
    for figure in crate::labelled_figures("illustrators")? {
        let name = figure.file_stem().unwrap_or_default().display().to_string();
        let (job, refused) = (Job::read(figure).map_err(|error| error.to_string())?, || format!("{name} was refused"));
        let before = job.report(bench).ok_or_else(refused)?;
        let headed = job.edited(|rows| {
            for row in neighbours(&before) {
                rows[row].insert("heading".into(), "Group".into());
            }
        });
        let tallies = [
            job.removals(bench, |_| true).ok_or_else(refused)?,
            headed.removals(bench, has_leader).ok_or_else(refused)?,
            job.pins(bench, &before),
        ];
        let [removal, headed, pin] = tallies.map(Tally::percent);
        println!("  {name}: a removal moves {removal:.0}%, with a heading {headed:.0}%, a pin {pin:.0}%");
        for (total, tally) in totals.iter_mut().zip(tallies) {
            (total.moved, total.others) = (total.moved + tally.moved, total.others + tally.others);
        }
    }
    let [removal, headed, pin] = totals.map(Tally::percent);
    bench.at_most("percent of the other labels move for a removal", removal, 12.0);
    bench.at_most("percent of those with leaders, when two stand under a heading", headed, 15.0);
    bench.at_most("percent of the other labels move for a pin", pin, 7.0);
    Ok(())
}
