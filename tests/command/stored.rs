//! Files of format version 1, as the release that set it read and wrote them. They are never redrawn.

use serde_json::Value;

use crate::Folder;

const LABELS: &str = include_str!("../stored/v1/marked.labels.csv");
const FILES: [(&str, &str); 5] = [
    ("marked.svg", include_str!("../stored/v1/marked.svg")),
    ("marked.labels.csv", LABELS),
    ("annotated.svg", include_str!("../stored/v1/annotated.svg")),
    ("annotated.labels.csv", LABELS),
    ("annotate.toml", include_str!("../stored/v1/annotate.toml")),
];

#[test]
fn stored_marks_labels_and_options_mean_what_they_did() {
    let folder = Folder::with(&FILES);
    folder.ok("marked.svg -o out.svg --report r.json --deny-warnings");
    let (now, then) =
        (folder.json("r.json"), serde_json::from_str::<Value>(include_str!("../stored/v1/report.json")).unwrap());
    let has_fields = |now: &Value, then: &Value| then.as_object().unwrap().keys().all(|field| now.get(field).is_some());
    assert!(has_fields(&now, &then) && ["version", "font_size", "value"].iter().all(|field| now[field] == then[field]));
    assert_eq!(now["labels"].as_array().unwrap().len(), 7);
    for (now, then) in now["labels"].as_array().unwrap().iter().zip(then["labels"].as_array().unwrap()) {
        assert!(
            has_fields(now, then) && ["anchor", "text", "place", "side"].iter().all(|field| now[field] == then[field]),
            "{now}"
        );
    }
    assert!(["annotate-box", "<polygon", "inlet.html"].iter().all(|part| folder.read("out.svg").contains(part)));
}

#[test]
fn a_stored_output_is_annotated_again_from_its_authors_bytes() {
    let folder = Folder::with(&FILES);
    assert_eq!(folder.ok("annotated.svg").stdout, folder.ok("marked.svg").stdout);
}
