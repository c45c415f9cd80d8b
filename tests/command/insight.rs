//! `--angle best`, `--chart`, `--explain` and `--overlay`.

use crate::Folder;

/// A wall to the left and an anchor walled in from above, so that some directions have no labeling.
const FIGURE: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 300 200" data-annotate-strict="" data-annotate-positions="ne">
<rect id="roof" data-obstacle="" x="205" y="120" width="60" height="25"/>
<circle id="a" cx="100" cy="100" r="1" data-label="Alpha" data-label-size="60 20" data-priority="2"/>
<circle id="b" cx="130" cy="110" r="1" data-label="Beta" data-label-size="60 20"/>
<circle id="c" cx="210" cy="150" r="1" data-label="Gamma" data-label-size="60 20"/>
<circle id="d" cx="20" cy="160" r="1" data-label="Delta" data-label-size="60 20"/>
</svg>"#;

#[test]
fn the_best_angle_has_the_highest_value_of_the_chart() {
    let folder = Folder::with(&[("a.svg", FIGURE)]);
    let ran = folder.ok("a.svg -o o.svg --angle best --chart c.svg --report r.json");
    let report = folder.json("r.json");
    let (angle, intervals) = (report["angle"].as_f64().unwrap(), report["intervals"].as_array().unwrap());
    assert!(report["value"] == 3.0 && intervals.iter().all(|interval| interval["value"].as_f64() <= Some(3.0)));
    assert_eq!(ran.stderr.lines().count(), 1, "a log gets no progress bar");
    for interval in intervals {
        let middle = f64::midpoint(interval["from"].as_f64().unwrap(), interval["to"].as_f64().unwrap());
        let fresh = folder.run(&format!("a.svg -o x.svg --report - --angle {}", middle + 1e-4));
        assert_eq!(
            serde_json::from_str(&fresh.stdout)
                .map_or(serde_json::Value::Null, |fresh: serde_json::Value| fresh["value"].clone()),
            interval["value"]
        );
    }
    let chart = folder.read("c.svg");
    assert!(
        roxmltree::Document::parse(&chart).is_ok()
            && chart.contains(&format!("chosen: {angle}°"))
            && chart.contains("no valid labeling")
    );
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    let folder = Folder::with(&[("a.svg", FIGURE)]);
    let with = |threads: &str| {
        folder
            .command("a.svg -o o.svg --angle best --positions all --report -")
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap()
            .stdout
    };
    assert!(with("1") == with("3") && !with("1").is_empty());
}

#[test]
fn each_margin_label_is_explained() {
    let folder = Folder::with(&[("a.svg", FIGURE)]);
    let ran = folder.ok("a.svg -o o.svg --angle 270 --explain --report r.json");
    let expected = [
        "\"Beta\" (line 4) is in the margin:\n  ne: would displace \"Alpha\" (line 3)\n  to bring it inside: raise its priority",
        "\"Gamma\" (line 5) is in the margin:\n  ne: would meet the obstacle \"roof\" (line 2)\n",
    ];
    expected.into_iter().for_each(|part| ran.fails(0, part));
    let reason = &folder.json("r.json")["labels"][1]["reasons"][0];
    assert!(reason["cause"] == "displaces" && reason["anchors"][0] == "a" && reason["positions"][0] == "ne");
    let forced = folder.ok("a.svg -o o.svg --angle 0 --explain");
    ["ne: would meet whatever \"Gamma\" (line 5) has left", "\"Gamma\" (line 5) has only leader at 0°"]
        .into_iter()
        .for_each(|part| forced.fails(0, part));
}

#[test]
fn the_overlay_shows_what_the_solver_saw() {
    let folder = Folder::with(&[("a.svg", FIGURE)]);
    folder.ok("a.svg -o o.svg --angle 270 --overlay d.svg");
    let overlay = folder.read("d.svg");
    let count = |kind: &str| overlay.matches(&format!("\"annotate-overlay-{kind}\"")).count();
    assert_eq!(["frame", "obstacle", "anchor", "forced"].map(count), [1, 1, 4, 1]);
    assert!(roxmltree::Document::parse(&overlay).is_ok() && !folder.read("o.svg").contains("overlay"));
}

#[test]
fn callouts_are_explained_and_shown_and_the_same_on_any_number_of_threads() {
    let folder = Folder::with(&[("a.svg", include_str!("../../fixtures/engine.svg"))]);
    let ran = folder.ok("a.svg -o o.svg --explain --overlay d.svg --report r.json");
    let callouts =
        folder.json("r.json")["labels"].as_array().unwrap().iter().filter(|it| it["callout"] == true).count();
    assert!(callouts > 3 && ran.stderr.contains(&format!("inside, {callouts} callouts, ")));
    assert_eq!(ran.stderr.matches(" is a callout:\n  center: the part has no clear space").count(), callouts);
    let overlay = folder.read("d.svg");
    assert_eq!(
        ["callout", "subject"].map(|kind| overlay.matches(&format!("\"annotate-overlay-{kind}\"")).count()),
        [callouts, 1]
    );
    for threads in ["1", "5"] {
        let output = folder.command("a.svg").env("RAYON_NUM_THREADS", threads).output().unwrap();
        assert!(output.stdout == folder.read("o.svg").as_bytes(), "{threads} threads");
    }
}
