//! How long the editor takes to show an edit.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Stdio};
use std::time::Instant;

use serde_json::{Value, json};

use crate::measure::{Bench, annotate, ms};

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
