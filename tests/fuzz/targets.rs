//! What the fuzzer feeds. This is a module of the crate, so that it reaches the parsers themselves.

use super::editor::{Command, Request};
use super::{cache, messages};
use crate::diagnostic::{Diagnostic, Log, Source};
use crate::host::{Input, NoHost};
use crate::read::{self, Figure, Geometry, Labels, Language, bitmap, edit, spots};

const FIGURE: &str = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 400 300'>STYLE<g id='g' class='a'>\
    <rect id='r' width='90' height='40' data-label='Tank'/><text x='9' y='20'>One</text></g><use href='#r' y='99'/></svg>";
const ROWS: &str = "x,y,width,height,kind,target,label,join\n9,9,,,,,A,\n50,50,20,20,box,,\"B, b\",j\n,,,,,r,C,\n";

/// Reads the bytes as the target's kind of input. Only a panic, a hang or a blow-up is a fault.
pub fn feed(target: &str, bytes: &[u8]) {
    let (input, text) = (Input { name: "input".into(), bytes: bytes.into() }, String::from_utf8_lossy(bytes));
    match target {
        "labels" => labels(&input),
        "text" => rich_text(&text),
        "css" => figure(&Source::new("", FIGURE.replace("STYLE", &format!("<style><![CDATA[{text}]]></style>")))),
        "xml" => read::decode_figure(&input).into_iter().for_each(|(source, _)| figure(&source)),
        "image" => _ = bitmap::read(&input).map(|it| (it.as_figure(), it.pixels())),
        "cache" => {
            cache::parse(bytes).into_iter().for_each(|it| tell(it.0.warnings.into_iter().map(|it| it.replayed())))
        }
        "edit" => request(bytes),
        "audit" => _ = crate::shot::holds_pictures("", bytes),
        _ => panic!("{target} is no target"),
    }
}

/// A message's place must lie in its excerpt.
fn tell(diagnostics: impl IntoIterator<Item = Diagnostic>) {
    diagnostics.into_iter().take(3).for_each(|it| _ = messages::render(&it, false));
}

fn labels(input: &Input) {
    let (mut log, language) = (Log::default(), Language::parse("de"));
    if let Some(source) = read::decode_plain(input, &mut log) {
        _ = Figure::read(
            &Source::new("", FIGURE.into()),
            Some(Labels { source: &source, language: language.as_ref() }),
            &mut log,
        );
        spots::read(&source, &mut log);
    }
    tell(log.finish());
}

fn rich_text(text: &str) {
    let rows = format!("x,y,label\n9,9,\"{}\"\n", text.replace('"', "\"\""));
    let options = [("markup", "true"), ("wrap", "6"), ("strict", "true"), ("text", "outlines")];
    let options = options.into_iter().fold(crate::Options::new(), |all, (name, value)| all.set(name, value).unwrap());
    _ = crate::annotate("<svg viewBox='0 0 400 300'/>", &options.labels(rows));
}

fn figure(source: &Source) {
    let (mut log, restored) = (Log::default(), read::unannotated(source).ok().flatten());
    let resolved = Figure::read(restored.as_ref().unwrap_or(source), None, &mut log).and_then(|figure| {
        log.checkpoint()?;
        Geometry::resolve(&figure, &figure.marks.elements().collect::<Vec<_>>(), true, &NoHost, &mut log).map(drop)
    });
    tell(resolved.map_or_else(|error| error.diagnostics, |()| log.finish()));
}

fn request(body: &[u8]) {
    let Ok(Request { command: Command::Act(action), .. }) = serde_json::from_slice(body) else { return };
    let labels = Labels { source: &Source::new("", ROWS.into()), language: None };
    if let Ok((after, rows)) = edit::apply(labels, &action, 2, |_, _| Ok(None)) {
        _ = edit::revert(&Source::new("", after), &rows);
    }
}

/// What the fuzzer has found is kept among its seeds.
#[test]
fn no_seed_panics() {
    let folders = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fuzz/seeds")).unwrap().flatten();
    let mut targets = 0;
    for folder in folders {
        for seed in folder.path().read_dir().unwrap().flatten() {
            feed(&folder.file_name().to_string_lossy(), &std::fs::read(seed.path()).unwrap());
        }
        targets += 1;
    }
    assert_eq!(targets, 8);
}
