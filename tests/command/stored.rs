//! Files of format version 1, as two releases read and wrote them: `v1` is of 42d5b95, which set the format, and
//! `v1-extended` of 6083c5f, which added to it. They are never redrawn.

use serde_json::Value;

use crate::Folder;

const RELEASES: [&str; 2] = ["v1", "v1-extended"];

fn stored(release: &str) -> Folder {
    let read = |name: &str| {
        std::fs::read_to_string(format!("{}/tests/stored/{release}/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    Folder::with(&[
        ("marked.svg", &read("marked.svg")),
        ("marked.labels.csv", &read("marked.labels.csv")),
        ("annotated.svg", &read("annotated.svg")),
        ("annotated.labels.csv", &read("marked.labels.csv")),
        ("annotate.toml", &read("annotate.toml")),
        ("report.json", &read("report.json")),
    ])
}

/// Annotates the release's figure. The report must have the fields that it had, and its labels the `same` values.
fn annotated_as_before(release: &str, same: &[&str]) -> Folder {
    let folder = stored(release);
    folder.ok("marked.svg -o out.svg --report now.json --deny-warnings");
    let (now, then) = (folder.json("now.json"), folder.json("report.json"));
    let has_fields = |now: &Value, then: &Value| then.as_object().unwrap().keys().all(|field| now.get(field).is_some());
    assert!(has_fields(&now, &then) && ["version", "font_size", "value"].iter().all(|field| now[field] == then[field]));
    let [now, then] = [&now, &then].map(|report| report["labels"].as_array().unwrap());
    assert_eq!(now.len(), then.len());
    for (now, then) in now.iter().zip(then) {
        assert!(has_fields(now, then) && same.iter().all(|field| now[field] == then[field]), "{now}");
    }
    folder
}

#[test]
fn stored_marks_labels_and_options_mean_what_they_did() {
    let folder = annotated_as_before("v1", &["anchor", "text", "place", "side"]);
    assert!(["annotate-box", "<polygon", "inlet.html"].iter().all(|part| folder.read("out.svg").contains(part)));
}

#[test]
fn stored_groups_pins_and_kinds_mean_what_they_did() {
    let same = ["anchor", "text", "join", "heading", "kind", "class", "pinned", "highlight", "color", "font_size"];
    let folder = annotated_as_before("v1-extended", &same);
    let [now, then] = ["now.json", "report.json"].map(|name| folder.json(name));
    assert_eq!(now["headings"][0]["text"], "Ports");
    for pinned in [4, 8] {
        assert_eq!(now["labels"][pinned]["pinned"], true);
        assert_eq!(now["labels"][pinned]["box"], then["labels"][pinned]["box"]);
    }
}

#[test]
fn a_stored_output_is_annotated_again_from_its_authors_bytes() {
    for folder in RELEASES.map(stored) {
        assert_eq!(folder.ok("annotated.svg").stdout, folder.ok("marked.svg").stdout);
    }
}

#[test]
fn a_message_that_a_column_of_the_authors_own_causes_says_to_rename_it() {
    for (column, rows, flags) in [
        ("join", "9,9,Ann,,2019\n90,90,Bo,,2019\n", ""),
        ("heading", "9,9,Ship,ne,270\n", ""),
        ("heading", "9,9,Ship,,270\n", "--angle 45"),
    ] {
        let rows = format!("x,y,label,place,{column}\n{rows}");
        let folder = Folder::with(&[("a.svg", &crate::figure("A")), ("a.labels.csv", &rows)]);
        let command = format!("a.svg --deny-warnings {flags}");
        folder.run(&command).fails(2, &format!("the column `{column}` holds data of your own, rename it"));
        folder.write("a.labels.csv", rows.replace(column, "my-data"));
        folder.ok(&command);
    }
}
