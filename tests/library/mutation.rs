//! Seeded mutations of good input: each gives a result or an error, and no panic or hang.

use fastrand::Rng;
use svg_annotate::annotate;

use crate::{dot, figure, options};

const PIECES: [&str; 30] = [
    "<",
    ">",
    "/>",
    "\"",
    "'",
    "&",
    "&#0;",
    "&#x10FFFF;",
    ";",
    ",",
    "\n",
    "\r",
    "-",
    "0",
    "9e9",
    "1e-9",
    "NaN",
    "%",
    "é",
    "\u{202e}",
    "**",
    "*",
    "~",
    "^",
    "\\",
    "#",
    " data-label='x' ",
    " data-obstacle='' ",
    " data-frame='' ",
    " transform='scale(0)' ",
];

fn mutate(rng: &mut Rng, text: &str) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..=bytes.len());
        let end = (at + rng.usize(..6)).min(bytes.len());
        let piece: Vec<u8> = match rng.u8(..5) {
            0 => Vec::new(),
            1 => vec![rng.u8(..)],
            2 => bytes[at..end].repeat(3),
            _ => PIECES[rng.usize(..PIECES.len())].into(),
        };
        bytes.splice(at..if rng.bool() { end } else { at }, piece);
    }
    bytes
}

fn rounds() -> u64 {
    std::env::var("ANNOTATE_MUTATIONS").map_or(600, |count| count.parse().unwrap())
}

fn sample() -> String {
    let body = r##"<defs><circle id="d" r="3"/><clipPath id="c"><rect width="300" height="300"/></clipPath></defs><style>text{fill:red}</style>
<path id="a" data-label="Tank" clip-path="url(#c)" d="M20 20h120v80q-60 40-120 0z" data-priority="2"/>
<use id="b" href="#d" x="200" y="60" data-label="Inlet" data-place="e"/><text x="210" y="200">Note</text>
<path d="M250 100l60 90" stroke="red" stroke-width="4" data-obstacle="labels"/><path id="label:_Pipe_x28_" d="M30 200h99" stroke="red"/>
<g inkscape:label="anchors" style="display:none"><circle cx="300" cy="250" r="0" data-label-size="30 9"><title>Drain</title></circle></g>"##;
    format!("<!DOCTYPE svg [<!ENTITY e 'x'>]>{}", figure(body))
}

/// An output must be well formed, and a layout never fails its own check.
fn survives(svg: &str, options: &svg_annotate::Options, seed: u64) -> bool {
    let parsing = || roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    match std::panic::catch_unwind(|| annotate(svg, options))
        .unwrap_or_else(|_| panic!("seed {seed} panicked on {svg}"))
    {
        Ok(result) => assert!(
            roxmltree::Document::parse_with_options(result.svg.trim_start(), parsing()).is_ok(),
            "seed {seed}: {}",
            result.svg
        ),
        Err(error) => {
            assert!(!error.to_string().contains("its own check"), "seed {seed}: {error}\n{svg}");
            return false;
        }
    }
    true
}

fn assert_both_outcomes(outcomes: impl Iterator<Item = bool>) {
    let accepted = outcomes.filter(|&accepted| accepted).count() as u64;
    assert!(accepted > rounds() / 20 && accepted < rounds(), "{accepted} were accepted");
}

#[test]
fn mutated_figures() {
    let samples =
        [sample(), annotate(&sample(), &options("positions=none")).map_or_else(|_| sample(), |result| result.svg)];
    assert_both_outcomes((0..rounds()).map(|seed| {
        let bytes = mutate(&mut Rng::with_seed(seed), &samples[usize::from(seed % 4 == 0)]);
        survives(&String::from_utf8_lossy(&bytes), &options("effort=0.05"), seed)
    }));
}

#[test]
fn mutated_labels_files() {
    let csv = "Title\ntarget;label;x;y;place;priority;href;kind\nb;\"A; \"\"b\"\"\";;;n;1,5;#a;\n;Point;10,5;280;;;;\na;;;;;;;obstacle\n";
    assert_both_outcomes(
        (0..rounds()).map(|seed| {
            survives(&sample(), &options("effort=0.05").labels(mutate(&mut Rng::with_seed(seed), csv)), seed)
        }),
    );
}

#[test]
fn mutated_rich_text() {
    assert_both_outcomes((0..rounds()).map(|seed| {
        let label = mutate(&mut Rng::with_seed(seed), r"**CO~2~ *and* x^2^**\nשלום 12 a-b \* end");
        let words = ["markup=true wrap=6", "markup=true text=outlines", "markup=true style=badge"][seed as usize % 3];
        survives(&figure(&dot(&String::from_utf8_lossy(&label), 50.0, 50.0, "")), &options(words), seed)
    }));
}
