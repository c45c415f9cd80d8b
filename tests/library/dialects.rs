//! Marks by name and by layer, as each editor writes them.

use crate::{failure, figure, options, run, run_with};

fn named(comment: &str, attributes: &[&str]) -> Vec<String> {
    let dots = attributes
        .iter()
        .enumerate()
        .map(|(at, attribute)| format!(r#"<circle cx="50" cy="{}" r="2" {attribute}/>"#, 30 + 40 * at));
    let body = format!(r#"<!-- {comment} --><g xmlns:serif="http://www.serif.com/">{}</g>"#, dots.collect::<String>());
    run(&figure(&body), "").texts().into_iter().map(String::from).collect()
}

#[test]
fn each_editors_spelling_of_a_name_is_read() {
    assert_eq!(named("", &[r#"inkscape:label="Label: Intake valve" id="path1""#]), ["Intake valve"]);
    assert_eq!(
        named("", &[r#"id="label--Fan" serif:id="LABEL: Fan ""#, r#"id="x" data-name="label: A_b""#]),
        ["Fan", "A_b"]
    );
    let figma = [
        r#"id="label: file_name""#,
        r#"id="label: file_name_2""#,
        r#"id="label: &#208;&#154;&#208;&#190;&#209;&#130;""#,
    ];
    assert_eq!(named("", &figma), ["file_name", "file_name", "Кот"]);
    let illustrator = [
        r#"id="label:_Oil_x5F_pan__x28_steel_x29_""#,
        r#"id="label:_Cam_1_""#,
        r#"id="label_x3A__Cam_00000012345678901234567890_""#,
    ];
    assert_eq!(named("Generator: Adobe Illustrator 27.0", &illustrator), ["Oil_pan (steel)", "Cam", "Cam"]);
    assert_eq!(
        named("Generator: Sketch 48", &[r#"id="label:-Spark-plug""#, r#"id="label:-Spark-plug""#]),
        ["Spark plug"; 2]
    );
    assert_eq!(named("", &[r#"id="label_x003a__x0020_Piston_x0020_ring""#]), ["Piston ring"]);
}

#[test]
fn a_namespace_counts_whatever_its_prefix() {
    let svg = r#"<s:svg xmlns:s="http://www.w3.org/2000/svg" xmlns:i="http://www.inkscape.org/namespaces/inkscape" viewBox="0 0 400 300"><s:rect width="100%" height="9"/><s:circle cx="9" cy="50" r="2" i:label="label: A"/></s:svg>"#;
    let result = run(svg, "positions=none");
    let document = result.document();
    assert!(
        document
            .descendants()
            .filter(|node| node.is_element())
            .all(|node| node.tag_name().namespace() == Some("http://www.w3.org/2000/svg"))
    );
    assert_eq!(result.each("annotate-text", ""), ["A"]);
}

#[test]
fn the_children_of_guide_layers_are_marks_and_are_not_seen() {
    let body = r#"<g inkscape:groupmode="layer" inkscape:label="Anchors" style="display:none">
          <circle cx="50" cy="50" r="3" inkscape:label="By name"/>
          <circle cx="50" cy="150" r="3" id="circle7"><title>By title</title></circle>
          <text x="40" y="250">By text</text>
        </g>
        <g id="OBSTACLES"><rect x="56" y="20" width="100" height="60" fill="red"/></g>"#;
    let result = run(&figure(body), "positions=e");
    assert_eq!(result.texts(), ["By name", "By title", "By text"]);
    assert_eq!((result.place(0), result.place(1)), ("margin", "e"));
    assert_eq!(crate::render(&result.svg, [60.0, 30.0, 1.0, 1.0]).data()[3], 0);
    assert!(result.svg.contains(r#"<rect x="56" y="20" width="100" height="60" fill="red"/>"#));
    assert_eq!(run(&result.svg, "positions=e").svg, result.svg);
}

#[test]
fn an_object_that_is_only_called_frame_is_not_silently_taken_for_it() {
    let body = r#"<rect id="frame" width="40" height="40"/><circle cx="200" cy="200" r="2" data-label="Wheel"/>"#;
    let result = run(&figure(body), "");
    assert!(result.place(0) != "margin" && result.warnings[0].contains("not taken for the frame"));
}

#[test]
fn drawio_labels_are_text_not_marks_and_its_cells_are_targets() {
    let body = r#"<g data-cell-id="7"><g content="&lt;object/&gt;" data-label="Pump"><rect x="100" y="100" width="120" height="40" fill="silver"/></g>
        <switch><foreignObject width="100%" height="100%"><div xmlns="http://www.w3.org/1999/xhtml"
          style="display: flex; align-items: unsafe center; justify-content: unsafe center; width: 118px; height: 1px; padding-top: 120px; margin-left: 101px;">
          <div style="font-size: 20px">Main pump</div></div></foreignObject></switch></g>"#;
    let labelled = |words: &str| run_with(&figure(body), &options(words).labels("target,label\n7,Feed pump"));
    assert_eq!(labelled("").texts(), ["Feed pump"]);
    assert_eq!((labelled("font-size=14").place(0), labelled("font-size=6 avoid=none").place(0)), ("e", "center"));
}

#[test]
fn near_misses_get_a_suggestion() {
    let body = r#"<circle r="2" data-lable="a"/><circle r="2" inkscape:label="lable: b"/>"#;
    let warnings = run(&figure(body), "").warnings;
    assert!(warnings[0].contains("did you mean `data-label`?") && warnings[1].contains("`label:`"), "{warnings:?}");
    let root = figure("").replace("<svg ", r#"<svg data-annotate-font-szie="9" "#);
    assert!(failure(&root, &options("")).to_string().contains("did you mean `font-size`?"));
}
