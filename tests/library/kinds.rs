//! Areas, boxes and braces, one label's style, and targets by text.

use base64::prelude::{BASE64_STANDARD, Engine};
use kurbo::{Point, Rect};

use crate::{Run, failure, figure, numbers, options, render, run, run_with};

fn rect(result: &Run, index: usize, field: &str) -> Rect {
    let [x, y, width, height] = numbers(&result.labels()[index][field]);
    Rect::new(x, y, x + width, y + height)
}

fn labelled(body: &str, rows: &str, words: &str) -> Run {
    run_with(&figure(body), &options(&format!("font-size=12 {words}")).labels(rows))
}

fn refusal(body: &str, rows: &str) -> String {
    failure(&figure(body), &options("").labels(rows)).to_string()
}

const REGIONS: &str = r##"<rect x="20" y="20" width="180" height="260" fill="#cde"/><rect x="200" y="20" width="180" height="130" fill="#ec9"/>
    <rect x="200" y="150" width="180" height="130" fill="#9d9"/>"##;

#[test]
fn an_area_carries_its_name_in_its_middle_in_a_drawing_and_in_an_image() {
    let png = render(&figure(REGIONS), [0.0, 0.0, 400.0, 300.0]).encode_png().unwrap();
    let image =
        format!(r#"<image width="400" height="300" href="data:image/png;base64,{}"/>"#, BASE64_STANDARD.encode(png));
    let lines = r#"<path d="M20 20H380V280H20V20M200 20V280M200 150H380" fill="none" stroke="black"/>"#;
    for body in [REGIONS, &image, lines] {
        let result = labelled(body, "x,y,label,kind\n25,25,West,area\n375,145,North,area\n205,275,South,Area\n", "");
        for (index, middle) in [(110.0, 150.0), (290.0, 85.0), (290.0, 215.0)].into_iter().enumerate() {
            assert_eq!((result.place(index), result.labels()[index]["kind"].as_str()), ("center", Some("area")));
            assert!(rect(&result, index, "box").center().distance(middle.into()) < 8.0, "{}", result.report);
        }
        assert!(result.each("annotate-end", "").is_empty());
    }
}

#[test]
fn a_name_is_set_smaller_to_fit_and_never_lies_on_a_neighbour() {
    let strip = |width: u32| format!(r##"{REGIONS}<rect x="80" y="130" width="{width}" height="24" fill="#fbb"/>"##);
    let rows = "x,y,label,kind\n85,140,Lowlands,area\n";
    let fitted = labelled(&strip(52), rows, "");
    assert!((9.5..11.0).contains(&fitted.labels()[0]["font_size"].as_f64().unwrap()));
    assert!(Rect::new(80.0, 130.0, 132.0, 154.0).contains_rect(rect(&fitted, 0, "box")));
    let led = labelled(&strip(20), rows, "");
    assert!(led.place(0) == "margin" && led.labels()[0]["font_size"].is_null());
    assert!(rect(&led, 0, "box").intersect(Rect::new(20.0, 20.0, 380.0, 280.0)).is_zero_area());
}

#[test]
fn a_small_part_has_its_name_beside_it_only_on_blank_ground() {
    let island = r#"<rect id="i" x="100" y="100" width="20" height="20" fill="tan"/>"#;
    let alone = labelled(island, "target,label\ni,Seal Rock\n", "");
    assert!(alone.place(0) == "e" && (2.0..6.0).contains(&(rect(&alone, 0, "box").x0 - 120.0)));
    assert!(alone.each("annotate-end", "").is_empty());
    let enclosed = format!(r#"<rect x="85" y="85" width="50" height="50" fill="gray"/>{island}"#);
    assert_eq!(labelled(&enclosed, "target,label\ni,Seal Rock\n", "").place(0), "margin");
}

#[test]
fn two_names_share_one_shape_and_each_piece_of_a_shape_has_its_own() {
    let sea = labelled(REGIONS, "x,y,label,kind\n100,40,North Sea,area\n100,260,South Sea,area\n", "");
    assert!(rect(&sea, 0, "box").y1 < 120.0 && rect(&sea, 1, "box").y0 > 180.0);
    let pieces = r#"<path d="M20 20h90v60h-90zM200 100h180v180h-180z" fill="tan"/>"#;
    assert!(rect(&labelled(pieces, "x,y,label,kind\n30,30,Isle,area\n", ""), 0, "box").x1 < 110.0);
}

#[test]
fn a_label_is_led_from_its_box_and_others_keep_off() {
    let rows = "x,y,width,height,kind,label\n100,100,120,40,box,Send\n94,120,,,,Beside it\n160,146,,,,Below it\n";
    for words in ["callouts=off", "callouts=off style=box", "angle=20,160", "strict=true"] {
        let (result, frame) = (labelled("", rows, words), Rect::new(100.0, 100.0, 220.0, 140.0));
        assert_eq!(
            (rect(&result, 0, "highlight"), result.each("annotate-highlight", "width")),
            (frame, vec!["120".into()])
        );
        let start = Point::from(<(f64, f64)>::from(numbers::<2>(&result.labels()[0]["leader"][0])));
        assert!(frame.inset(0.01).contains(start) && !frame.inset(-0.01).contains(start), "{words}: {start}");
        assert!((0..3).all(|index| rect(&result, index, "box").intersect(frame).is_zero_area()), "{words}");
    }
}

#[test]
fn a_brace_runs_along_the_longer_side_and_points_to_its_label() {
    let bar = |more: &str| {
        let body = format!(
            r#"<rect x="150" y="50" width="60" height="200" fill="tan" data-label="Stem" data-label-kind="brace" {more}/>"#
        );
        run(&figure(&body), "font-size=12")
    };
    let (free, pinned) = (bar(""), bar(r#"data-place="right""#));
    let (brace, label) = (rect(&free, 0, "highlight"), rect(&free, 0, "box"));
    assert_eq!((brace.y0, brace.y1, free.point(0)[1], label.center().y), (50.0, 250.0, 150.0, 150.0));
    assert!(brace.x1 < 150.0 && label.x1 < brace.x0 || brace.x0 > 210.0 && label.x0 > brace.x1);
    assert!(rect(&pinned, 0, "highlight").x0 > 210.0 && pinned.labels()[0]["side"] == "right");
}

#[test]
fn a_box_at_the_edge_grows_the_canvas() {
    let body = r#"<rect width="80" height="30" fill="tan" data-label="Menu" data-label-kind="box"/>"#;
    let [x, y, ..] = numbers::<4>(&run(&figure(body), "").report["canvas"]);
    assert!(x < -2.0 && y < -2.0);
}

#[test]
fn one_label_has_its_own_colour_size_and_class() {
    let rows = "x,y,label,label-color,label-font-size,label-class\n50,50,Same,,,\n50,150,Same,#b3261e,24,warn big\n50,250,Same,,50%,\n";
    let result = labelled("", rows, "");
    let widths = [0, 1, 2].map(|index| rect(&result, index, "box").width());
    assert!((widths[1] / widths[0] - 2.0).abs() < 1e-3 && (widths[2] / widths[0] - 0.5).abs() < 1e-3);
    assert_eq!(result.each("annotate-text", "font-size"), ["", "24px", "6px"]);
    assert_eq!((&result.each("annotate-text", "fill")[1][..], result.each("warn", "class").len()), ("#b3261e", 1));
    assert_eq!((&result.labels()[1]["color"], &result.labels()[1]["class"]), (&"#b3261e".into(), &"warn big".into()));
    assert_eq!(
        labelled("", rows, "style=badge").each("annotate-box", "fill").iter().filter(|it| *it == "#b3261e").count(),
        2
    );
}

#[test]
fn a_matched_colour_keeps_its_hue_and_reads() {
    let line = |color: &str| {
        format!(r#"<path d="M20 150H300" stroke="{color}" data-label="Series" data-label-color="match"/>"#)
    };
    let matched = |color: &str, words: &str| {
        let result = run(&figure(&line(color)), words);
        let hex = u32::from_str_radix(&result.labels()[0]["color"].as_str().unwrap()[1..], 16).unwrap();
        let [_, red, green, blue] = hex.to_be_bytes();
        [red, green, blue]
    };
    assert_eq!(matched("#1f3fb4", ""), [0x1f, 0x3f, 0xb4]);
    let [red, green, blue] = matched("yellow", "");
    assert!(red.abs_diff(green) < 12 && (100..135).contains(&red) && blue < 40, "{red} {green} {blue}");
    let [red, _, blue] = matched("navy", "theme=dark");
    assert!(blue > 180 && blue > red + 60, "{red} {blue}");
}

#[test]
fn a_bad_value_is_an_error_with_its_place_and_never_markup() {
    for (column, value, complaint) in [
        ("label-color", "red;}svg{display:none", "is not a colour"),
        ("label-color", "url(http://example.org)", "is not a colour"),
        ("label-color", "transparent", "is not a colour"),
        ("label-font-size", "-3", "is not a font size"),
        ("label-font-size", "NaN", "is not a font size"),
        ("label-font-size", "900", "too far from the figure's"),
        ("label-class", "a\" onload=\"x", "is not a class"),
        ("label-class", "annotate-text", "the output's own"),
        ("kind", "bracket", "did you mean `brace`?"),
        ("kind", "box", "a box needs a positive `width` and `height`"),
    ] {
        let message = refusal("", &format!("x,y,label,{column}\n9,9,A,\"{}\"\n", value.replace('"', "\"\"")));
        assert!(message.contains(complaint) && message.contains("labels.csv:2"), "{message}");
    }
}

#[test]
fn columns_that_a_stored_file_has_for_itself_change_nothing() {
    let plain = labelled("", "x,y,label\n50,50,A\n90,90,B\n", "");
    let header = "x,y,label,color,size,group,width,height,width,weight,reading";
    let stored =
        labelled("", &format!("{header}\n50,50,A,red,40,g,wide,?,1,2,3\n90,90,B,<,x,g,-1,3,,,\n,,,,,,7,7,,,\n"), "");
    assert_eq!((stored.svg, stored.warnings), (plain.svg, Vec::new()));
}

const DIAGRAM: &str = r#"<g id="my-svg-flowchart-A-0"><rect x="20" y="20" width="120" height="50" fill="tan"/><g><rect/>
  <foreignObject x="40" y="35" width="80" height="20"><p xmlns="http://www.w3.org/1999/xhtml">Go <b>shopping</b></p></foreignObject></g></g>
  <rect x="220" y="20" width="120" height="60" fill="tan"/><text x="250" y="45" font-size="12"><tspan x="250">Send</tspan><tspan x="250" dy="14">now</tspan></text>
  <text x="50" y="200" font-size="12">Yes</text><text x="250" y="200" font-size="12">Yes</text><text display="none">Send</text>"#;

#[test]
fn a_text_names_the_node_that_holds_it() {
    let framed =
        |target: &str| rect(&labelled(DIAGRAM, &format!("target,label,kind\n{target},It,box\n"), ""), 0, "highlight");
    assert_eq!(framed("text:Go shopping"), Rect::new(20.0, 20.0, 140.0, 70.0).inset(3.0));
    for target in ["text:Send now", "text:Send", "Text: send NOW"] {
        assert_eq!(framed(target), Rect::new(220.0, 20.0, 340.0, 80.0).inset(3.0));
    }
    assert!(Rect::new(240.0, 180.0, 280.0, 210.0).contains_rect(framed("text:Yes#2")));
    assert!(refusal(DIAGRAM, "target,label\ntext:Yes,It\n").contains("as in `text:Yes#2`"));
    assert!(refusal(DIAGRAM, "target,label\ntext:Go shoping,It\n").contains("did you mean \"text:Go shopping\"?"));
    let named = r#"<rect id="text:Yes" x="9" y="250" width="40" height="20"/>"#;
    assert_eq!(
        labelled(&format!("{DIAGRAM}{named}"), "target,label\ntext:Yes,It\n", "").labels()[0]["anchor"],
        "text:Yes"
    );
}

#[test]
fn a_box_that_others_surround_is_led_across_one() {
    let key = |nth: u32| format!("{},{},40,40,box,The key {nth}\n", 140 + nth % 3 * 40, 90 + nth / 3 * 40);
    let rows = format!("x,y,width,height,kind,label\n{}", (0..9).map(key).collect::<String>());
    let result = run_with(&figure(""), &options("").labels(rows));
    let keypad = Rect::new(140.0, 90.0, 260.0, 210.0);
    assert!((0..9).all(|nth| result.rect(nth).intersect(keypad).is_zero_area()));
}

#[test]
fn a_font_size_that_nobody_asked_for_gives_way_to_the_authors_pins() {
    let rows = "x,y,label,place\n100,100,A rather long name,e\n160,100,Next,e\n";
    let asked = |words: &str| options(&format!("wrap=none {words}")).labels(rows);
    let usual = run_with(&figure(""), &options("").labels("x,y,label\n9,9,A")).report["font_size"].as_f64().unwrap();
    assert_eq!(failure(&figure(""), &asked(&format!("font-size={usual}"))).kind, svg_annotate::ErrorKind::NoLabeling);
    let result = run_with(&figure(""), &asked(""));
    assert!(result.report["font_size"].as_f64().unwrap() < usual && result.place(0) == "e");
}

#[test]
fn a_leader_does_not_end_where_two_boxes_touch() {
    let rows: String = (0..4).map(|nth| format!("{},140,30,24,box,Button {nth},left\n", 200 + 30 * nth)).collect();
    let result = run_with(&figure(""), &options("").labels(format!("x,y,width,height,kind,label,label-side\n{rows}")));
    for label in &result.labels()[1..] {
        assert!((label["leader"][0][1].as_f64().unwrap() - 152.0).abs() > 11.0, "{label}");
    }
}
