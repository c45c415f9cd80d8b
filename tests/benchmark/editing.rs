//! How much an edit changes, and how long the editor takes to show it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Stdio};
use std::time::Instant;

use serde_json::{Value, json};

use crate::measure::{Bench, annotate, ms};

/// A label has moved if its centre has by more than this many ems.
const MOVED: f64 = 2.0;

fn centre(label: &Value) -> [f64; 2] {
    let number = |at: usize| label["box"][at].as_f64().unwrap_or(0.0);
    [number(0) + number(2) / 2.0, number(1) + number(3) / 2.0]
}

fn report(bench: &Bench, figure: &Path, rows: &str) -> Option<Value> {
    let mut command = annotate(figure, &bench.path("out.svg"));
    let ran = command.args(["--quiet", "--report", "-", "--labels"]).arg(bench.file("edited.csv", rows)).output();
    serde_json::from_slice(&ran.ok()?.stdout).ok()
}

/// How many of the labels but `edited` have moved, and how many those are.
fn moved(before: &Value, after: &Value, edited: &Value) -> [f64; 2] {
    let labels = |report: &Value| report["labels"].as_array().cloned().unwrap_or_default();
    let (was, em) = (labels(before), before["font_size"].as_f64().unwrap_or(0.0));
    let others = labels(after).into_iter().filter(|label| label["anchor"] != edited["anchor"]);
    let pairs =
        others.filter_map(|now| Some((centre(was.iter().find(|it| it["anchor"] == now["anchor"])?), centre(&now))));
    pairs
        .fold([0.0; 2], |sum, (a, b)| [sum[0] + f64::from((a[0] - b[0]).hypot(a[1] - b[1]) > MOVED * em), sum[1] + 1.0])
}

/// Removes each label in turn, and pins each three ems further from the figure's middle.
pub fn steadiness(bench: &mut Bench) -> Result<(), String> {
    let (figures, mut totals, mut means) = (crate::labelled_figures()?, [[0.0; 2]; 2], [0.0; 2]);
    for figure in &figures {
        let text = std::fs::read_to_string(figure.with_extension("labels.csv")).map_err(|error| error.to_string())?;
        let (header, rows) = text.split_once('\n').ok_or("no rows")?;
        let before = report(bench, figure, &text).ok_or("a figure was refused")?;
        let (middle, em) = (centre(&json!({ "box": before["canvas"] })), before["font_size"].as_f64().unwrap_or(0.0));
        let mut sums = [[0.0; 2]; 2];
        for ((at, row), label) in rows.lines().enumerate().zip(before["labels"].as_array().ok_or("no labels")?) {
            let [x, y] = centre(label);
            let away = 3.0 * em / (x - middle[0]).hypot(y - middle[1]).max(em);
            let pinned = format!("{row},{:.4},{:.4}", x + away * (x - middle[0]), y + away * (y - middle[1]));
            for (sum, new) in sums.iter_mut().zip(["", &pinned]) {
                let rows = rows.lines().enumerate().map(|(other, row)| if other == at { new } else { row });
                let edited = format!("{},label-x,label-y\n{}", header.trim_end(), rows.collect::<Vec<_>>().join("\n"));
                // A pin may break a rule.
                let counts = report(bench, figure, &edited).map_or([0.0; 2], |after| moved(&before, &after, label));
                *sum = [sum[0] + counts[0], sum[1] + counts[1]];
            }
        }
        let shares = sums.map(|sum| 100.0 * sum[0] / sum[1]);
        println!(
            "  {}: a removal moves {:.0}%, a pin {:.0}%",
            figure.file_stem().unwrap_or_default().display(),
            shares[0],
            shares[1]
        );
        for edit in 0..2 {
            totals[edit] = [totals[edit][0] + sums[edit][0], totals[edit][1] + sums[edit][1]];
            means[edit] += shares[edit] / figures.len() as f64;
        }
    }
    for ((edit, total), mean) in ["a removal", "a pin"].into_iter().zip(totals).zip(means) {
        bench.at_most(
            &format!("percent of all the other labels move for {edit}; the figures' mean is {mean:.1}"),
            100.0 * total[0] / total[1],
            7.0,
        );
    }
    Ok(())
}

/// The requests that the page makes, from a drop until it has the new picture.
pub fn drop(bench: &mut Bench) -> Result<(), String> {
    let figure = bench.file("edited/engine.svg", include_str!("../../fixtures/engine.svg"));
    let mut command = annotate(&figure, &bench.path("edited/out.svg"));
    let mut child =
        command.args(["--edit", "0", "--quiet"]).stderr(Stdio::piped()).spawn().map_err(|it| it.to_string())?;
    let delay = median_delay(&mut child, &figure);
    child.kill().and_then(|()| child.wait()).map_err(|error| error.to_string())?;
    let (delay, plain) = (delay?, bench.run("a plain run", &figure, &[], 9).seconds);
    println!("  from a drop to the new picture, median: {}", ms(delay));
    bench.at_most("ms more than a plain run", 1000.0 * (delay - plain), 50.0);
    Ok(())
}

fn median_delay(child: &mut Child, figure: &Path) -> Result<f64, String> {
    let mut lines = BufReader::new(child.stderr.take().ok_or("no pipe")?).lines();
    let line = lines.next().and_then(Result::ok).unwrap_or_default();
    let (host, token) = line.split_once("http://").and_then(|it| it.1.split_once("/?token=")).ok_or("no address")?;
    let ask = |request: &str, body: &str| -> Result<String, String> {
        let (mut stream, mut response) = (TcpStream::connect(host).map_err(|error| error.to_string())?, String::new());
        let headers = format!(
            "Host: {host}\r\nOrigin: http://{host}\r\nX-Annotate-Token: {token}\r\nContent-Length: {}",
            body.len()
        );
        let sent = stream.write_all(format!("{request} HTTP/1.1\r\n{headers}\r\n\r\n{body}").as_bytes());
        sent.and_then(|()| stream.read_to_string(&mut response)).map_err(|error| error.to_string())?;
        response
            .strip_prefix("HTTP/1.1 200")
            .and_then(|it| Some(it.split_once("\r\n\r\n")?.1.to_owned()))
            .ok_or(response)
    };
    let name = figure.display().to_string();
    let layout = || ask(&format!("GET /layout?name={name}"), "");
    let mut delays = Vec::new();
    for round in 0..9 {
        std::thread::sleep(std::time::Duration::from_millis(500));
        let origin = serde_json::from_str::<Value>(&layout()?).map_err(|error| error.to_string())?["origins"][0].take();
        let command = json!({ "do": "pin", "label": [origin], "point": [-60 - round, 500] });
        let start = Instant::now();
        ask("POST /edit", &json!({ "name": name, "width": 400, "command": command }).to_string())?;
        ask("GET /state", "").and_then(|_| layout()).and_then(|_| ask(&format!("GET /figure?name={name}"), ""))?;
        delays.push(start.elapsed().as_secs_f64());
    }
    delays.sort_by(f64::total_cmp);
    Ok(delays[4])
}
