//! Seeded jobs as authors make them. Each gets a picture, which the pipeline has checked, or an error that names the
//! pins or obstacles that contradict each other.

use std::fmt::Write;

use fastrand::Rng;
use kurbo::{Rect, Size, Vec2};
use rayon::prelude::*;
use svg_annotate::{Diagnostic, annotate};

use crate::options;

const FIGURES: [&str; 10] =
    ["engine", "facets", "flower", "header", "island", "panel", "scatter", "spectrum", "streets", "settings"];
const WORDS: [&str; 12] = [
    "Inlet",
    "valve",
    "A",
    "12 V",
    "Überdruckventil",
    "of the",
    "reset",
    "GPIO17",
    "main",
    "(optional)",
    "ширина",
    "x",
];
const FLAGS: [&str; 16] = [
    "style=box",
    "style=badge",
    "leader-end=arrow",
    "theme=dark",
    "wrap=8",
    "wrap=none",
    "markup=true",
    "turn=30",
    "turn=along",
    "insets=auto",
    "panels=off",
    "longest-leader=6",
    "positions=none",
    "angle=45",
    "text=outlines",
    "font-size=",
];
const HEADER: &str =
    "x,y,width,height,kind,label,join,heading,label-x,label-y,place,label-side,label-turn,label-detail\n";

/// With its canvas. The screenshot is wrapped, since the library takes only SVG.
fn fixture(name: &str) -> (String, Rect) {
    let path = |ending: &str| format!("{}/fixtures/{name}.{ending}", env!("CARGO_MANIFEST_DIR"));
    let svg = std::fs::read_to_string(path("svg")).unwrap_or_else(|_| {
        let data = base64::Engine::encode(&base64::prelude::BASE64_STANDARD, std::fs::read(path("png")).unwrap());
        let image = format!("<image width='1280' height='800' href='data:image/png;base64,{data}'/>");
        format!("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 1280 800'>{image}</svg>")
    });
    let view: svgtypes::ViewBox =
        svg.split_once("viewBox=").unwrap().1.split(['"', '\'']).nth(1).unwrap().parse().unwrap();
    let canvas = Rect::from_origin_size((view.x, view.y), (view.w, view.h));
    (svg, canvas)
}

fn text(rng: &mut Rng) -> String {
    let count = if rng.u8(..12) == 0 { rng.usize(6..25) } else { rng.usize(1..4) };
    (0..count).map(|_| WORDS[rng.usize(..WORDS.len())]).collect::<Vec<_>>().join(" ")
}

fn within(rng: &mut Rng, outer: Rect, share: f64) -> Rect {
    let size =
        Size::new(outer.width() * share * (0.3 + 0.7 * rng.f64()), outer.height() * share * (0.3 + 0.7 * rng.f64()));
    let spare = outer.size() - size;
    Rect::from_origin_size(outer.origin() + Vec2::new(spare.width * rng.f64(), spare.height * rng.f64()), size)
}

/// A job uses a few features, each on some of its rows.
fn rows(rng: &mut Rng, canvas: Rect) -> String {
    let [boxes, braces, joins, headings, pins, places, sides, turns, details, zooms] =
        [(); 10].map(|()| rng.u8(..3) == 0);
    let (mut csv, mut last) = (HEADER.to_owned(), within(rng, canvas, 0.2));
    let area = if rng.bool() { canvas.inset(-0.02 * canvas.width()) } else { within(rng, canvas, 0.7) };
    let most = [8, 25, 60][rng.usize(..3)];
    for _ in 0..rng.usize(1..=most) {
        let [is_box, is_brace, is_joined, is_headed, is_pinned, is_placed, is_sided, is_turned, has_detail] = [
            (boxes, 2),
            (braces, 8),
            (joins, 4),
            (headings, 3),
            (pins, 10),
            (places, 6),
            (sides, 4),
            (turns, 4),
            (details, 5),
        ]
        .map(|(is_used, rarity)| is_used && rng.u8(..rarity) == 0);
        let mut cells = vec![String::new(); HEADER.split(',').count()];
        let beside = last + Vec2::new(last.width(), 0.0);
        let rect = match rng.u8(..3) {
            0 if is_box && canvas.contains_rect(beside) => beside,
            1 if is_box && last.height() > 0.05 * canvas.height() => within(rng, last, 0.8),
            _ => within(rng, area, 0.2),
        };
        (cells[0], cells[1], cells[5]) = (format!("{:.2}", rect.x0), format!("{:.2}", rect.y0), text(rng));
        if is_box || is_brace {
            (cells[2], cells[3], last) = (format!("{:.2}", rect.width()), format!("{:.2}", rect.height()), rect);
            cells[4] = if is_box { "box" } else { "brace" }.into();
        }
        let mut choice = |words: &[&str]| words[rng.usize(..words.len())].to_owned();
        if is_joined {
            cells[6] = choice(&["Bolts", "Vents", "Ground"]);
            cells[5] = cells[6].clone();
        } else if is_headed {
            cells[7] = choice(&["Ports", "Power and ground"]);
        } else if is_placed {
            cells[10] = choice(&["left", "right", "top", "bottom", "margin"]);
        } else if is_sided {
            cells[11] = choice(&["left", "right", "above", "below"]);
        } else if is_turned {
            cells[12] = choice(&["90", "-90", "45", "-20", "along"]);
        }
        if is_pinned && !is_joined && cells[10..12].concat().is_empty() {
            let at = within(rng, canvas.inset(0.2 * canvas.width()), 0.01).center();
            (cells[8], cells[9]) = (format!("{:.2}", at.x), format!("{:.2}", at.y));
        }
        if has_detail && !is_joined {
            cells[13] = text(rng);
        }
        _ = writeln!(csv, "{}", cells.join(","));
    }
    if zooms {
        let zoom = within(rng, area, 0.25);
        _ = writeln!(csv, "{:.2},{:.2},{:.2},{:.2},zoom", zoom.x0, zoom.y0, zoom.width(), zoom.height());
    }
    csv
}

/// Whether the error is at a row that pins its label, or names such a pin or one of the fixtures' obstacles.
fn names_a_demand(error: &Diagnostic, csv: &str) -> bool {
    let place = error.place.as_ref().filter(|place| place.file == "labels.csv");
    let row: Vec<&str> = place.and_then(|it| csv.lines().nth(it.line - 1)).unwrap_or("").split(',').collect();
    let is_pinned = row.get(8..=10).is_some_and(|cells| !cells.concat().is_empty());
    let text = error.to_string();
    !text.contains("its own check") && (is_pinned || text.contains("it is pinned to") || text.contains("the obstacle"))
}

/// Whether it got a picture, or what is wrong with the outcome.
fn outcome(seed: u64) -> Result<bool, String> {
    let rng = &mut Rng::with_seed(seed);
    let name = FIGURES[rng.usize(..FIGURES.len())];
    let (svg, canvas) = fixture(name);
    let csv = rows(rng, canvas);
    let size = format!("font-size={:.1}", canvas.width() * (0.012 + 0.02 * rng.f64()));
    let flags: Vec<&str> = (0..rng.usize(..3)).map(|_| FLAGS[rng.usize(..FLAGS.len())]).collect();
    let flags = flags.join(" ").replace("font-size=", &size);
    let outcome = std::panic::catch_unwind(|| annotate(&svg, &options(&flags).labels(csv.clone())));
    let fault = match outcome {
        Ok(Ok(_)) => return Ok(true),
        Ok(Err(error)) if error.diagnostics.iter().filter(|it| it.is_error).all(|it| names_a_demand(it, &csv)) => {
            println!("job {seed} contradicts itself: {}", error.diagnostics.last().unwrap().message);
            return Ok(false);
        }
        Ok(Err(error)) => error.to_string(),
        Err(_) => "a panic".into(),
    };
    std::fs::write(format!("{}/job-{seed}.csv", env!("CARGO_TARGET_TMPDIR")), csv).unwrap();
    Err(format!("job {seed}, on {name} with `{flags}`: {fault}"))
}

/// `ANNOTATE_JOBS=0..10000` runs those seeds.
#[test]
fn an_ordinary_job_gets_a_picture() {
    let seeds = std::env::var("ANNOTATE_JOBS").unwrap_or("0..40".into());
    let (from, to) = seeds.split_once("..").unwrap();
    let seeds = from.parse::<u64>().unwrap()..to.parse().unwrap();
    let outcomes: Vec<_> = seeds.into_par_iter().map(outcome).collect();
    let faults: Vec<String> = outcomes.iter().filter_map(|it| it.clone().err()).collect();
    assert!(faults.is_empty(), "{} faults; the rows are in target/tmp\n{}", faults.len(), faults.join("\n"));
    // A third of the jobs have pins, which fall anywhere, and so often cross.
    assert!(outcomes.iter().filter(|it| **it == Ok(false)).count() <= outcomes.len() / 6);
}
