//! Badges and their numbers, mixed styles, bare boxes, and details under a title.

use serde_json::{Value, json};

use crate::{Run, dot, failure, figure, numbers, options, run, run_with};

const SHEET: &str = r##"<rect width="400" height="300" fill="#cde"/>"##;

fn rows(csv: &str, words: &str) -> Run {
    run_with(&figure(SHEET), &options(words).labels(csv))
}

fn field(run: &Run, name: &str) -> Value {
    run.report["labels"].as_array().unwrap().iter().map(|label| label[name].clone()).collect()
}

fn texts_of(run: &Run, class: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(&run.svg).unwrap();
    let has_class =
        |node: &roxmltree::Node| node.attribute("class").is_some_and(|it| it.split(' ').any(|it| it == class));
    let text =
        |node: roxmltree::Node| node.descendants().filter(|it| it.is_text()).filter_map(|it| it.text()).collect();
    document.descendants().filter(has_class).map(text).collect()
}

#[test]
fn rows_count_on_from_the_last_number_and_the_legend_is_in_order() {
    let csv = "x,y,label,label-number\n50,50,A,9\n150,50,B,\n250,50,C,3a\n350,50,D,\n";
    let ran = rows(csv, "style=badge");
    assert_eq!(field(&ran, "number"), json!([9, 10, "3a", "3b"]));
    assert_eq!(texts_of(&ran, "annotate-legend-text"), ["C", "D", "A", "B"]);
    assert!(!rows(csv, "style=badge legend=none").svg.contains("class=\"annotate-legend"));
    assert_eq!(field(&rows(csv, ""), "number"), json!([9, null, "3a", null]));
    assert_eq!(field(&rows(csv, "style=plain"), "number"), json!([null, null, null, null]));
}

#[test]
fn one_number_for_two_things_is_a_warning_and_for_one_thing_one_entry() {
    let ran = rows("x,y,label,label-number\n50,50,Bolt,7\n150,50,Bolt,7\n250,50,Nut,7\n", "");
    assert_eq!(texts_of(&ran, "annotate-legend-text"), ["Bolt", "Nut"]);
    assert!(matches!(&ran.warnings[..], [only] if only.contains(":4:") && only.contains("line 2 are both \"7\"")));
}

#[test]
fn steps_and_boxes_need_no_text() {
    let ran = rows("x,y,width,height,kind,label-number\n50,50,,,,4\n200,100,80,30,box,\n", "");
    assert!(ran.warnings.is_empty() && field(&ran, "number") == json!([4]));
    assert_eq!(texts_of(&ran, "annotate-highlight").len(), 1);
    let alone = run(&figure(r#"<rect x="50" y="50" width="80" height="30" data-label-kind="box"/>"#), "");
    assert!(alone.warnings.is_empty() && texts_of(&alone, "annotate-highlight").len() == 1);
    assert!(texts_of(&alone, "annotate-label").is_empty());
}

#[test]
fn labels_keep_off_a_bare_box() {
    let ran = rows("x,y,width,height,kind,label\n102,60,200,80,box,\n100,100,,,,Beside the box\n", "");
    let [x, _, width, _] = numbers(&ran.report["labels"][0]["box"]);
    assert!(x + width <= 102.0);
}

#[test]
fn one_figure_mixes_styles_and_ends() {
    let csv =
        "x,y,label,label-style,label-end,place\n50,50,A,badge,,\n150,150,B,box,arrow,left\n250,250,C,,none,right\n";
    let ran = rows(csv, "");
    assert_eq!(field(&ran, "number"), json!([1, null, null]));
    assert_eq!(texts_of(&ran, "annotate-style-box").concat().trim(), "B");
    assert_eq!(ran.svg.matches("<polygon").count(), 1);
    assert!(
        ran.svg.contains(".annotate-style-badge) .annotate-box{")
            && ran.svg.contains(".annotate-style-plain) .annotate-text{")
    );
}

#[test]
fn a_legend_takes_blank_room_on_the_sheet_before_it_grows_the_canvas() {
    let canvas = |art: &str| {
        numbers::<4>(&run(&figure(&(art.to_owned() + &dot("Valve", 200.0, 40.0, ""))), "style=badge").report["canvas"])
    };
    assert_eq!(canvas(""), [0.0, 0.0, 400.0, 300.0]);
    assert!(canvas(r#"<rect y="20" width="400" height="280" fill="teal"/>"#)[3] > 300.0);
}

#[test]
fn a_detail_keeps_its_lines_and_hangs_beside_its_bullets() {
    let detail = "- one\n- an item that is much too long to stand on a single line of this label";
    let ran = rows(&format!("x,y,label,label-detail\n200,150,Title,\"{detail}\"\n"), "font-size=10");
    assert_eq!(ran.report["labels"][0]["detail"], detail);
    assert_eq!(texts_of(&ran, "annotate-text"), [format!("Title {}", detail.replace('\n', " "))]);
    let document = roxmltree::Document::parse(&ran.svg).unwrap();
    let span = document.descendants().find(|it| it.attribute("class") == Some("annotate-detail")).unwrap();
    assert_eq!(span.attribute("font-size"), Some("8px"));
    let lines = span.children().filter(|it| it.text() != Some(" "));
    let places: Vec<[f64; 2]> =
        lines.map(|it| ["x", "y"].map(|name| it.attribute(name).unwrap().parse().unwrap())).collect();
    let [x, y, _, height] = numbers(&ran.report["labels"][0]["box"]);
    assert!((places[0][0] - x).abs() < 0.01 && places[1][0] == places[0][0] && places[2][0] > x + 3.0);
    assert!(places.last().unwrap()[1] < y + height);
}

#[test]
fn bad_values_are_errors_with_their_place() {
    for (column, value) in [("label-style", "bagde"), ("label-end", "spear"), ("label-number", "one hundred")] {
        let error = failure(&figure(SHEET), &options("").labels(format!("x,y,label,{column}\n9,9,A,{value}\n")));
        assert!(error.to_string().contains(&format!("labels.csv:2:7: error: \"{value}\" is not")), "{error}");
    }
}

#[test]
fn a_legend_runs_in_the_direction_of_its_words() {
    for (words, is_from_right) in [(["Pump", "Valve"], false), (["مضخة", "صمام"], true)] {
        let ran = rows(&format!("x,y,label\n90,90,{}\n200,90,{}\n", words[0], words[1]), "style=badge");
        let document = ran.document();
        let legend = document.descendants().find(|it| it.attribute("class") == Some("annotate-legend")).unwrap();
        let texts = legend.descendants().filter(|it| it.has_tag_name("text"));
        let xs: Vec<f64> =
            texts.map(|it| it.descendants().find_map(|it| it.attribute("x")?.parse().ok()).unwrap()).collect();
        assert_eq!((xs.len(), xs[0] > xs[1], xs[2] > xs[3]), (4, is_from_right, is_from_right));
    }
}
