//! Geometry and markup have separate snapshots, so that a change shows as the one or the other.
//! `INSTA_UPDATE=always cargo test` takes new ones; look at docs/pictures before keeping them.

use crate::{dot, figure, options, run, run_with};

#[test]
fn geometry_of_the_fixtures() {
    for name in ["engine", "flower", "panel"] {
        let read =
            |ending: &str| std::fs::read_to_string(format!("{}/fixtures/{name}.{ending}", env!("CARGO_MANIFEST_DIR")));
        let result = run_with(
            &read("svg").unwrap(),
            &read("labels.csv").map_or(options(""), |labels| options("").labels(labels)),
        );
        let line = |label: &serde_json::Value| {
            let place = label["side"].as_str().or(label["place"].as_str()).unwrap();
            let points = label["leader"].as_array().map_or(0, Vec::len);
            format!(
                "{} {place} at {:.0?}, box {:.0?}, {points} points\n",
                label["text"],
                crate::numbers::<2>(&label["point"]),
                crate::numbers::<4>(&label["box"])
            )
        };
        insta::assert_snapshot!(name, result.labels().iter().map(line).collect::<String>());
    }
}

#[test]
fn markup_of_the_layer() {
    let body = format!(
        "<rect width='400' height='300' fill='#eef'/>\n{}\n{}",
        dot("Inside", 200.0, 100.0, "id='in'"),
        dot("Two&#10;lines", 50.0, 200.0, "data-place='left'")
    );
    let svg = run(&figure(&body), "font-size=12 angle=20").svg;
    let (before, font) = svg.split_once("base64,").unwrap();
    insta::assert_snapshot!(format!("{before}…{}", &font[font.find(')').unwrap()..]));
}
