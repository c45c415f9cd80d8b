//! `cargo bench` measures the release binary against each target of docs/performance.md.
//! `cargo bench -- WORD` runs the sections whose name holds the word.

mod editing;
mod figures;
mod measure;
mod shots;
mod steadiness;

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use measure::{Bench, annotate, best_time, ms};
use svg_annotate::layout::{Anchor, Position, Problem};

const LIBERATION: [&str; 4] = ["--font", "Liberation Sans", "--font-size", "12"];

fn main() {
    let word = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let mut bench = Bench::new();
    type Section = fn(&mut Bench) -> Result<(), String>;
    let sections: [(&str, Section); 18] = [
        ("cities", cities),
        ("plots", plots),
        ("illustrations", illustrations),
        ("anchors", anchors),
        ("boxes", boxes),
        ("maps", maps),
        ("follow", shots::follow),
        ("photo", shots::photo),
        ("audit", shots::audit),
        ("bytes", bytes),
        ("growth", growth),
        ("tree", tree),
        ("direction", direction),
        ("watch", watch),
        ("steadiness", steadiness::steadiness),
        ("drop", editing::drop),
        ("budget", budget),
        ("effort", effort),
    ];
    for (name, section) in sections.into_iter().filter(|section| section.0.contains(&word)) {
        println!("\n{name}");
        section(&mut bench).unwrap_or_else(|why| println!("  not measured: {why}"));
    }
    std::process::exit(i32::from(bench.missed > 0));
}

fn shared(name: &str) -> Result<PathBuf, String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(name);
    path.exists().then_some(path).ok_or(format!("../shared/{name} is missing"))
}

fn labelled_figures(folder: &str) -> Result<Vec<PathBuf>, String> {
    let entries = shared(folder)?.read_dir().map_err(|error| error.to_string())?;
    let mut figures: Vec<PathBuf> =
        entries.flatten().map(|entry| entry.path()).filter(|path| path.with_extension("labels.csv").exists()).collect();
    figures.sort();
    Ok(figures)
}

fn growth(bench: &mut Bench) -> Result<(), String> {
    let mut script = Command::new("python3");
    let ran = script.arg("-B").arg(shared("checks/growth.py")?).arg(env!("CARGO_BIN_EXE_annotate")).status();
    bench.missed += usize::from(!ran.map_err(|error| error.to_string())?.success());
    Ok(())
}

/// With the wheel that `python3` has.
fn plots(bench: &mut Bench) -> Result<(), String> {
    let python = || {
        let mut python = Command::new("python3");
        python.arg("-B").current_dir(env!("CARGO_MANIFEST_DIR"));
        python
    };
    if !python()
        .args(["-c", "import adjustText, pandas, svg_annotate, textalloc"])
        .output()
        .is_ok_and(|it| it.status.success())
    {
        return Err("it needs the wheel, and `pip install adjustText pandas textalloc`".into());
    }
    let ran = python().arg("tests/benchmark/plots.py").arg(shared("technical/data")?).status();
    bench.missed += usize::from(!ran.map_err(|error| error.to_string())?.success());
    Ok(())
}

fn cities(bench: &mut Bench) -> Result<(), String> {
    for (name, factor) in [("germany-60", 20.0), ("italy-80", 20.0), ("usa-100", 20.0), ("france-250", 3.0)] {
        let figure = shared(&format!("cities/{name}.svg"))?;
        let own = bench.run(name, &figure, &LIBERATION, 15);
        let peers = Command::new("python3")
            .arg("-B")
            .arg(shared("checks/peers.py")?)
            .arg(&figure)
            .stderr(Stdio::null())
            .output();
        let peers = peers.map(|output| String::from_utf8_lossy(&output.stdout).into_owned()).unwrap_or_default();
        peers.lines().for_each(|line| println!("      {line}"));
        let ggrepel = peers
            .lines()
            .find(|line| line.contains("ggrepel"))
            .and_then(|line| line.rsplit('\t').next()?.strip_suffix(" s")?.parse::<f64>().ok());
        match ggrepel {
            Some(seconds) => bench.at_least("times faster than ggrepel", seconds / own.seconds, factor),
            None => println!("    not compared: peers.py did not run; its first lines say what it needs"),
        }
        let report = &own.report;
        println!(
            "    {} inside, of at most {}; leaders {:.0} em",
            report["inside"],
            report["bound"],
            leaders_in_ems(report)
        );
    }
    Ok(())
}

fn leaders_in_ems(report: &serde_json::Value) -> f64 {
    let number = |value: &serde_json::Value| value.as_f64().unwrap_or(0.0);
    let leaders = report["labels"].as_array().into_iter().flatten().filter_map(|label| label["leader"].as_array());
    let pieces = leaders.flat_map(|points| points.windows(2));
    let length: f64 = pieces
        .map(|ends| (number(&ends[1][0]) - number(&ends[0][0])).hypot(number(&ends[1][1]) - number(&ends[0][1])))
        .sum();
    length / number(&report["font_size"])
}

/// What `--effort` buys: shorter leaders.
fn effort(bench: &mut Bench) -> Result<(), String> {
    let mut lengths = [0.0; 2];
    for name in ["cities/germany-60", "cities/italy-80", "cities/usa-100", "cities/france-250", "figures/map-japan"] {
        for (effort, total) in ["1", "30"].into_iter().zip(&mut lengths) {
            let flags = [&LIBERATION[..], &["--effort", effort]].concat();
            let flags = if name.starts_with("cities") { &flags[..] } else { &flags[LIBERATION.len()..] };
            let run = bench.run(&format!("{name} --effort {effort}"), &shared(&format!("{name}.svg"))?, flags, 0);
            println!("    leaders {:.0} em", leaders_in_ems(&run.report));
            *total += leaders_in_ems(&run.report).ln() / 5.0;
        }
    }
    bench.at_most("times the leaders' length, geometric mean", (lengths[1] - lengths[0]).exp(), 1.0);
    Ok(())
}

fn illustrations(bench: &mut Bench) -> Result<(), String> {
    Command::new("resvg")
        .arg("--version")
        .output()
        .map_err(|_| "resvg is not on PATH; `cargo install resvg` brings it")?;
    for figure in labelled_figures("figures")? {
        let own = bench.run(&figure.file_stem().unwrap_or_default().to_string_lossy(), &figure, &[], 7);
        let resvg = best_time(Command::new("resvg").args(["-w", "1000"]).arg(&figure).arg(bench.path("out.png")), 7);
        bench.at_most(&format!("times resvg's {}", ms(resvg)), own.seconds / resvg, 3.0);
    }
    Ok(())
}

fn anchors(bench: &mut Bench) -> Result<(), String> {
    for flags in [&[][..], &["--strict"]] {
        let [small, large] = [1000, 10_000].map(|count| {
            let figure = bench.file(&format!("scatter-{count}.svg"), &figures::scatter(count));
            bench.run(&format!("{count} anchors {}", flags.concat()), &figure, flags, 3)
        });
        bench.at_most("times the time", large.seconds / small.seconds, 20.0);
        if let Some((large, small)) = large.megabytes.zip(small.megabytes) {
            bench.at_most("times the memory", large / small, 12.0);
            bench.at_most("MB", large, 500.0);
        }
        bench.at_least("labels", large.report["labels"].as_array().map_or(0, Vec::len) as f64, 10_000.0);
    }
    Ok(())
}

/// The same rows as boxes, and as points at their corners.
fn boxes(bench: &mut Bench) -> Result<(), String> {
    let figure = shared("technical/many-boxes.svg")?;
    let rows = std::fs::read_to_string(figure.with_extension("labels.csv")).map_err(|error| error.to_string())?;
    let points = bench.file("points.csv", &rows.replace(",box", ",label")).display().to_string();
    let boxes = bench.run("1,000 boxes", &figure, &["--font-size", "12"], 3);
    let points = bench.run("1,000 points", &figure, &["--font-size", "12", "--labels", &points], 3);
    bench.at_most("times the time", boxes.seconds / points.seconds, 10.0);
    Ok(())
}

fn maps(bench: &mut Bench) -> Result<(), String> {
    for (name, more) in [("france-250", ["--insets", "auto"]), ("usa-1000", ["--longest-leader", "8"])] {
        let figure = shared(&format!("cities/{name}.svg"))?;
        let plain = bench.run(name, &figure, &LIBERATION, 3);
        let eased = bench.run(&more.join(" "), &figure, &[&LIBERATION[..], &more].concat(), 3);
        println!("    leaders {:.0} em, from {:.0}", leaders_in_ems(&eased.report), leaders_in_ems(&plain.report));
        bench.at_most("times the time", eased.seconds / plain.seconds, 2.0);
    }
    Ok(())
}

fn bytes(bench: &mut Bench) -> Result<(), String> {
    let [small, large] = [500_000, 5_000_000].map(|bytes| {
        let figure = bench.file(&format!("drawing-{bytes}.svg"), &figures::drawing(bytes, 0));
        bench.run(&format!("{bytes} bytes"), &figure, &[], 3)
    });
    bench.at_most("times the time", large.seconds / small.seconds, 12.0);
    Ok(())
}

fn tree(bench: &mut Bench) -> Result<(), String> {
    (0..200).for_each(|seed| _ = bench.file(&format!("tree/{seed}.svg"), &figures::drawing(20_000, seed)));
    let mut seconds = [f64::INFINITY; 2];
    for round in 0..3 {
        for (threads, seconds) in (1..).zip(&mut seconds) {
            let mut command = annotate(&bench.path("tree"), &bench.path(&format!("tree-{threads}-{round}")));
            *seconds = seconds.min(best_time(command.env("RAYON_NUM_THREADS", threads.to_string()), 1));
        }
    }
    println!("  200 figures: {} on one core, {} on two", ms(seconds[0]), ms(seconds[1]));
    bench.at_least("times faster", seconds[0] / seconds[1], 1.7);
    let same = |seed: &u32| {
        let [one, two] = [1, 2].map(|threads| std::fs::read(bench.path(&format!("tree-{threads}-0/{seed}.svg"))).ok());
        one.is_some() && one == two
    };
    bench.at_least("outputs with the same bytes", (0..200).filter(same).count() as f64, 200.0);
    let [cold, warm] = ["cold", "warm"].map(|name| {
        best_time(annotate(&bench.path("tree"), &bench.path(name)).arg("--cache").arg(bench.path("cache")), 1)
    });
    println!("  with --cache: {} cold, {} warm", ms(cold), ms(warm));
    bench.at_most("percent of the cold time", 100.0 * warm / cold, 10.0);
    Ok(())
}

fn direction(bench: &mut Bench) -> Result<(), String> {
    let own =
        bench.run("usa-100", &shared("cities/usa-100.svg")?, &["--strict", "--positions", "ne", "--angle", "best"], 5);
    let text = std::fs::read_to_string(shared("cities/usa-100.svg")?).map_err(|error| error.to_string())?;
    let view: svgtypes::ViewBox =
        text.split("viewBox=\"").nth(1).and_then(|rest| rest.split('"').next()?.parse().ok()).ok_or("no viewBox")?;
    let mut problem = Problem::new([view.x, view.y, view.w, view.h]);
    let pair = |value: &serde_json::Value, at: usize| [at, at + 1].map(|at| value[at].as_f64().unwrap_or(0.0));
    let labels = own.report["labels"].as_array().into_iter().flatten();
    problem.anchors = labels.map(|label| Anchor::new(pair(&label["point"], 0), pair(&label["box"], 2))).collect();
    (problem.strict, problem.positions) = (true, vec![Position::NorthEast]);
    let start = Instant::now();
    let (intervals, highest) = svg_annotate::cli::solve_each_interval_afresh(&problem);
    let afresh = start.elapsed().as_secs_f64();
    println!("  {intervals} intervals, each solved afresh: {}", ms(afresh));
    bench.at_least("times faster", afresh / own.seconds, 10.0);
    bench.at_least("agree on the optimum", f64::from(highest == own.report["value"].as_f64()), 1.0);
    Ok(())
}

fn watch(bench: &mut Bench) -> Result<(), String> {
    let text = include_str!("../../fixtures/engine.svg");
    let figure = bench.file("watched/engine.svg", text);
    let plain = bench.run("a plain run", &figure, &[], 9).seconds;
    let mut command = annotate(&figure, &bench.path("watched/out.svg"));
    let mut child = command.arg("--watch").stderr(Stdio::piped()).spawn().map_err(|error| error.to_string())?;
    let mut lines = BufReader::new(child.stderr.take().ok_or("no pipe")?).lines();
    lines.next();
    let save = |round: u32| {
        std::thread::sleep(std::time::Duration::from_millis(200));
        let start = Instant::now();
        bench.file("watched/engine.svg", &text.replace("Oil sump", &format!("Sump {round}")));
        lines.next();
        start.elapsed().as_secs_f64()
    };
    let mut delays: Vec<f64> = (0..9).map(save).collect();
    child.kill().and_then(|()| child.wait()).map_err(|error| error.to_string())?;
    delays.sort_by(f64::total_cmp);
    println!("  from a save to the new output, median: {}", ms(delays[4]));
    bench.at_most("ms more than a plain run", 1000.0 * (delays[4] - plain), 50.0);
    Ok(())
}

fn budget(bench: &mut Bench) -> Result<(), String> {
    let usa = shared("cities/usa-1000.svg")?;
    let crowded = bench.file("scatter-3000.svg", &figures::scatter(3000));
    let cases: [(&Path, &[&str]); 5] = [
        (&usa, &[]),
        (&usa, &["--strict"]),
        (&usa, &["--angle", "0,90,180,270"]),
        (&usa, &["--angle", "0,90,180,270", "--strict"]),
        (&crowded, &["--font-size", "16", "--angle", "0,180"]),
    ];
    for (figure, flags) in cases {
        let name = format!("{} {}", figure.file_stem().unwrap_or_default().display(), flags.join(" "));
        let [usual, thorough] = ["1", "100"].map(|effort| {
            bench.run(&format!("{name} --effort {effort}"), figure, &[flags, &["--effort", effort]].concat(), 0)
        });
        let value = |report: &serde_json::Value| report["value"].as_f64().unwrap_or(0.0);
        bench.at_most("percent short", 100.0 * (1.0 - value(&usual.report) / value(&thorough.report)), 3.0);
    }
    Ok(())
}
