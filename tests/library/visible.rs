//! An anchor lies on what a reader sees, and the artwork shows as it did.

use crate::{dot, failure, figure, numbers, options, run, run_with};

const CLIP: &str = "<clipPath id='c'><rect width='100' height='300'/></clipPath>";

fn rooted(attributes: &str, body: &str) -> String {
    format!("<svg xmlns='http://www.w3.org/2000/svg' {attributes}>{body}</svg>")
}

#[test]
fn a_slice_of_a_ring_is_its_dash() {
    for ring in
        ["fill='none' stroke-dasharray='157 999'", "fill='transparent' pathLength='100' stroke-dasharray='25 75'"]
    {
        let body = format!("<circle cx='200' cy='150' r='100' stroke='red' stroke-width='30' {ring} data-label='A'/>");
        let [x, y] = run(&figure(&body), "").point(0);
        assert!(x >= 200.0 && y >= 150.0 && ((x - 200.0).hypot(y - 150.0) - 100.0).abs() <= 15.0, "{ring}: {x}, {y}");
    }
}

#[test]
fn a_line_or_a_part_is_anchored_on_its_visible_piece() {
    let mask =
        "<mask id='m'><rect width='400' height='300' fill='#fff'/><rect x='100' width='300' height='300'/></mask>";
    for shape in [
        "<path d='M10 99H390' stroke='red' stroke-dasharray='90 999'",
        "<path d='M10 99H390' stroke='red' clip-path='url(#c)'",
        "<path d='M-900 99H100' stroke='red'",
        "<rect x='60' y='90' width='300' height='20' clip-path='url(#c)'",
        "<rect x='60' y='90' width='300' height='20' mask='url(#m)'",
    ] {
        let [x, _] = run(&figure(&format!("{CLIP}{mask}{shape} data-label='A'/>")), "").point(0);
        assert!((0.0..=100.5).contains(&x), "{shape}: {x}");
    }
}

#[test]
fn a_non_scaling_stroke_has_its_true_width() {
    for scale in ["100", "100 20"] {
        let line =
            "<path d='M.5 1H3.5' stroke='red' stroke-width='2' vector-effect='non-scaling-stroke' data-obstacle=''/>";
        let y = if scale == "100" { 100.0 } else { 20.0 };
        let body = format!("<g transform='scale({scale})'>{line}</g>{}", dot("A", 200.0, y + 5.0, "data-place='se'"));
        assert_eq!(run(&figure(&body), "").place(0), "se", "{scale}");
    }
}

#[test]
fn what_does_not_show_gets_a_warning_and_no_label() {
    let body =
        [CLIP.into(), dot("Kept", 50.0, 50.0, "clip-path='url(#c)'"), dot("Cut", 200.0, 50.0, "clip-path='url(#c)'")];
    let body = body.concat() + &dot("Off", 900.0, 50.0, "") + &dot(" ", 9.0, 9.0, "") + &dot("", 9.0, 9.0, "");
    let result = run_with(&figure(&body), &options("").labels("label,x,y\nFar,5,900"));
    assert_eq!((result.texts(), result.warnings.len()), (vec!["Kept"], 5));
    assert_eq!(result.warnings.iter().filter(|warning| warning.contains("has no label")).count(), 2);
    for words in [
        "\"Cut\" gets no label: it is wholly clipped",
        "\"Off\" gets no label: it lies outside",
        "\"Far\" gets no label",
    ] {
        assert!(result.warnings.iter().any(|warning| warning.contains(words)), "{:?}", result.warnings);
    }
}

#[test]
fn a_shape_that_browsers_skip_matters_only_if_it_is_marked() {
    let skipped = |more: &str| figure(&format!("<rect width='9' height='-1' {more}/>{}", dot("A", 9.0, 9.0, "")));
    assert_eq!(run(&skipped(""), "").texts(), ["A"]);
    assert!(failure(&skipped("data-label='B'"), &options("")).to_string().contains("not a usable `height`"));
}

#[test]
fn the_canvas_grows_from_what_showed() {
    let canvas = |attributes: &str| {
        let svg = rooted(&format!("viewBox='0 0 400 400' {attributes}"), &dot("A", 200.0, 200.0, "data-place='top'"));
        numbers::<4>(&run(&svg, "font-size=20").report["canvas"])
    };
    let [x, _, width, _] = canvas("width='800' height='400'");
    assert_eq!((x, width), (-200.0, 800.0));
    let [_, y, _, height] = canvas("width='400' height='200' preserveAspectRatio='xMidYMid slice'");
    assert!((y + height - 300.0).abs() < 0.01 && y > 0.0, "{y} {height}");
}

#[test]
fn labels_undo_the_root_s_stretch_and_mirror() {
    for (attributes, undone) in [
        ("width='800' height='400' preserveAspectRatio='none'", "scale(0.5 1)"),
        ("style='transform:scaleY(-1)'", "scale(1 -1)"),
    ] {
        let result = run(&rooted(&format!("viewBox='0 0 400 400' {attributes}"), &dot("A", 50.0, 60.0, "")), "");
        assert_eq!((result.each("annotate", "transform"), result.point(0)), (vec![undone.to_owned()], [50.0, 60.0]));
    }
    let turned = rooted("viewBox='0 0 400 400' transform='rotate(30)'", &dot("A", 50.0, 60.0, ""));
    assert!(run(&turned, "").warnings[0].contains("turn or distort"));
    let clipped = rooted("viewBox='0 0 400 400' clip-path='url(#c)'", &(CLIP.to_owned() + &dot("A", 50.0, 60.0, "")));
    assert!(run(&clipped, "").warnings[0].contains("cut off the labels"));
}

#[test]
fn rules_that_annotating_would_disturb_are_warned_of() {
    let warnings = |css: &str| {
        run(&figure(&format!("<style>{css}</style>{}<rect/>", dot("A", 9.0, 9.0, ""))), "positions=none callouts=off")
            .warnings
    };
    assert!(warnings(":root > rect{fill:red}")[0].contains("by their place"));
    assert!(warnings("rect{width:9vw}")[0].contains("the figure has grown"));
    assert_eq!(warnings("svg > rect:last-child{fill:red} svg{font-size:2em}"), [""; 0]);
}

#[test]
fn a_shape_that_depends_on_the_page_is_warned_of_where_it_matters() {
    let warnings = |aspect: &str, width: u32| {
        let body = format!("<rect width='{width}' height='9'/>{}", dot("A", 50.0, 60.0, "data-place='top'"));
        let root = format!("viewBox='0 0 400 300' width='100%' height='300' preserveAspectRatio='{aspect}'");
        run(&rooted(&root, &body), "").warnings.concat()
    };
    assert!(warnings("none", 400).contains("stretch or crop") && warnings("xMidYMid", 900).contains("cut off"));
    assert_eq!(warnings("xMidYMid", 400), "");
}

#[test]
fn an_entity_in_a_comment_is_no_declaration() {
    let doctype = "<!DOCTYPE svg [<!-- <!ENTITY name 'Old'> --><!ENTITY name 'New'>]>";
    assert_eq!(run(&(doctype.to_owned() + &figure(&dot("&name;", 9.0, 9.0, ""))), "").texts(), ["New"]);
}
