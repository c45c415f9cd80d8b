//! Files of format version 1, as three releases read and wrote them: `v1` is of 42d5b95, which set the format.
//! `v1-extended` is of 6083c5f and `v1-stamped` of 2dc595a, which added to it. They are never redrawn.

use serde_json::Value;

use crate::Folder;

const RELEASES: [&str; 3] = ["v1", "v1-extended", "v1-stamped"];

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
    let has_fields = |now: &Value, then: &Value| {
        let is_of_leader = |field: &str| now["leader"].is_null() && ["side", "angle", "callout"].contains(&field);
        then.as_object().unwrap().keys().all(|field| now.get(field).is_some() || is_of_leader(field))
    };
    assert!(has_fields(&now, &then) && ["version", "font_size"].iter().all(|field| now[field] == then[field]));
    assert!(now["value"].as_f64() >= then["value"].as_f64());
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
fn stored_turns_steps_and_zooms_mean_what_they_did() {
    let folder = annotated_as_before("v1-stamped", &["anchor", "text", "detail", "number", "kind", "inset"]);
    let labels = folder.json("now.json")["labels"].clone();
    assert!(labels[0]["turn"].as_f64().is_some_and(|it| (it - 4.8).abs() < 0.1) && labels[4]["turn"] == 90.0);
    assert!(folder.ok("marked.svg --lang de").stdout.contains(">Naht<"));
}

fn stored_shot() -> Folder {
    let folder = Folder::with(&[("annotate.toml", "")]);
    for (stored, name) in [
        ("shot.png", "docs/shot.png"),
        ("shot.labels.csv", "docs/shot.labels.csv"),
        ("site.html", "site/index.html"),
        ("site.svg", "site/shot.svg"),
    ] {
        let path = format!("{}/tests/stored/v1-stamped/{stored}", env!("CARGO_MANIFEST_DIR"));
        folder.write(name, std::fs::read(path).unwrap());
    }
    folder
}

#[test]
fn stored_stamps_hold_for_the_same_pixels_and_for_no_others() {
    let folder = stored_shot();
    let image = image::open(folder.path("docs/shot.png")).unwrap();
    folder.ok("docs/shot.png --deny-warnings");
    image.save(folder.path("docs/shot.png")).unwrap();
    folder.ok("docs/shot.png --deny-warnings");
    image.flipv().save(folder.path("docs/shot.png")).unwrap();
    folder.run("docs/shot.png").fails(2, "--follow");
}

#[test]
fn a_stored_site_is_known_again() {
    let folder = stored_shot();
    folder.write("docs/shot.labels.csv", folder.read("docs/shot.labels.csv").replace("Folder", "Where"));
    folder.ok("docs --site site --deny-warnings");
    assert!(folder.read("site/shot.svg").contains(">Where<"));
    assert_eq!(folder.read("site/index.html").matches("<style").count(), 1);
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
