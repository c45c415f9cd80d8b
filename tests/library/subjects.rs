//! Each subject is named by its convention.

use kurbo::{Point, Rect};

use crate::{Run, figure, options, rect, run, run_with};

fn rows(body: &str, rows: &str, words: &str) -> Run {
    run_with(&figure(body), &options(&format!("font-size=12 {words}")).labels(rows))
}

fn are_bare(result: &Run) -> bool {
    result.labels().iter().all(|label| label["leader"].is_null())
}

fn gap(rect: Rect, other: Rect) -> f64 {
    (rect.x0 - other.x1).max(other.x0 - rect.x1).max(rect.y0 - other.y1).max(other.y0 - rect.y1)
}

fn screenshot() -> String {
    let word = |at: u32| {
        format!(r#"<path d="M{} {}v8h4v-8zv4h4" fill="none" stroke="white"/>"#, 20 + at % 5 * 6, 20 + at / 5 * 24)
    };
    let sheet = format!(r##"<rect width="400" height="300" fill="#223"/>{}"##, (0..40).map(word).collect::<String>());
    let png = crate::render(&figure(&sheet), [0.0, 0.0, 400.0, 300.0]).encode_png().unwrap();
    let data = base64::Engine::encode(&base64::prelude::BASE64_STANDARD, png);
    format!(r#"<image width="400" height="300" href="data:image/png;base64,{data}"/>"#)
}

#[test]
fn a_point_on_a_line_is_named_beside_it_in_its_colour_and_only_a_letter_gets_a_dot() {
    let line = r##"<path d="M20 150H380" stroke="#0050c8" stroke-width="2"/>"##;
    let result = rows(line, "x,y,label\n100,150,Sea level\n300,150,B\n", "");
    assert!(are_bare(&result) && result.report["optimal"] == true);
    assert!((0..2).all(|at| (0.0..8.0).contains(&gap(result.rect(at), Rect::new(20.0, 149.0, 380.0, 151.0)))));
    assert_eq!(result.each("annotate-text", "fill"), ["#0050c8", "#1a1c1f"]);
    assert_eq!(result.each("annotate-end", "cx"), ["300"]);
    assert_eq!(rows(line, "x,y,label\n100,150,Sea level\n", "color=black").each("annotate-text", "fill"), ["#000000"]);
}

#[test]
fn stations_are_named_beside_their_line_and_none_is_nearer_to_another() {
    let stops = (0..9).map(|at| Point::new(40.0 + 40.0 * f64::from(at), 150.0));
    let marks: String = stops
        .clone()
        .map(|it| format!(r#"<circle cx="{}" cy="150" r="4" fill="white" stroke="red"/>"#, it.x))
        .collect();
    let table: String = stops.clone().map(|it| format!("{},150,Halt {}\n", it.x, it.x)).collect();
    let result = rows(
        &format!(r#"<path d="M20 150H380" stroke="red" stroke-width="5"/>{marks}"#),
        &format!("x,y,label\n{table}"),
        "",
    );
    assert!(are_bare(&result) && result.each("annotate-end", "cx").is_empty());
    for (at, own) in stops.clone().enumerate() {
        let away = |point: Point| gap(result.rect(at), Rect::from_points(point, point));
        assert!(stops.clone().all(|other| away(own) <= away(other)), "{at}");
    }
}

#[test]
fn a_line_is_named_on_the_side_away_from_its_neighbour() {
    let lines = r#"<path d="M20 140H380" stroke="red" data-label="Alarm"/><path d="M20 148H380" stroke="blue" data-label="Warning"/>"#;
    let result = run(&figure(lines), "font-size=12");
    assert!(are_bare(&result) && result.rect(0).y1 <= 140.0 && result.rect(1).y0 >= 148.0);
}

#[test]
fn a_contours_name_stands_on_it() {
    let ring = |radius: u32| {
        format!(r#"<circle cx="200" cy="150" r="{radius}" fill="none" stroke="navy" data-label="{radius}"/>"#)
    };
    let result = run(&figure(&[60, 75, 90].map(ring).concat()), "font-size=10 turn=along");
    for (at, radius) in [60.0, 75.0, 90.0].into_iter().enumerate() {
        assert!(
            are_bare(&result) && (result.centre(at).distance((200.0, 150.0).into()) - radius).abs() < 2.0,
            "{radius}"
        );
    }
}

#[test]
fn a_bar_is_named_past_its_tip_whichever_way_it_grows() {
    let bar = |(at, height): (usize, f64)| {
        let (x, y) = (60 + 70 * at, 180.0 - f64::max(height, 0.0));
        format!(r#"<rect x="{x}" y="{y}" width="50" height="{}" fill="teal" data-label="{height}"/>"#, height.abs())
    };
    let heights = [120.0, -40.0, 3.0, 70.0];
    let bars: String = heights.into_iter().enumerate().map(bar).collect();
    let result = run(
        &figure(&format!(r#"<rect x="30" y="20" width="340" height="260" fill="none" data-panel=""/>{bars}"#)),
        "font-size=12",
    );
    for (at, height) in heights.into_iter().enumerate() {
        let past = if height > 0.0 { 180.0 - height - result.rect(at).y1 } else { result.rect(at).y0 - 180.0 + height };
        assert!((0.0..6.0).contains(&past) && (result.centre(at).x - 85.0 - 70.0 * at as f64).abs() < 0.01, "{height}");
    }
}

#[test]
fn a_narrow_regions_name_turns_to_fit_unless_it_is_to_stay_level() {
    let strips = r#"<rect width="400" height="300" fill="tan"/><path d="M150 60h26l70 180h-26z" fill="olive"/>"#;
    let table = "x,y,kind,label\n198,150,area,Borderlands\n";
    let result = rows(strips, table, "");
    assert!(are_bare(&result) && (result.labels()[0]["turn"].as_f64().unwrap() + 69.0).abs() < 3.0);
    assert!(rows(strips, table, "turn=0").labels()[0]["turn"].is_null());
}

#[test]
fn a_box_has_a_tab_and_a_brace_a_centred_name_unless_an_end_is_given() {
    let table = "x,y,width,height,kind,label,label-end\n60,60,90,30,box,Send,END\n200,220,120,0,brace,Span,END\n";
    let result = rows("", &table.replace("END", ""), "");
    assert!(are_bare(&result) && (result.centre(1).x - 260.0).abs() < 0.01);
    assert!((0..2).all(|at| (0.0..4.0).contains(&gap(result.rect(at), rect(&result.labels()[at]["highlight"])))));
    assert_eq!(rows("", &table.replace("END", "arrow"), "").each("annotate-end", "points").len(), 2);
}

#[test]
fn no_braces_name_lies_across_another_brace() {
    let result = rows("", "x,y,width,height,kind,label\n100,200,80,0,brace,Inner\n60,216,200,0,brace,Outer\n", "");
    let crosses = |label: usize, brace: usize| result.rect(label).overlaps(rect(&result.labels()[brace]["highlight"]));
    assert!(!crosses(0, 1) && !crosses(1, 0));
}

#[test]
fn a_pane_at_a_screenshots_edge_is_named_from_the_margin() {
    let result = rows(&screenshot(), "x,y,width,height,kind,label\n200,60,200,180,box,Preview\n", "");
    assert!(are_bare(&result) && result.rect(0).x0 >= 400.0 && (result.centre(0).y - 150.0).abs() < 0.01);
}

#[test]
fn badges_take_the_same_corner_of_boxes_that_abut() {
    let key = |nth: u32| format!("{},{},50,50,box,Key\n", 120 + nth % 3 * 50, 60 + nth / 3 * 50);
    let result =
        rows("", &format!("x,y,width,height,kind,label\n{}", (0..9).map(key).collect::<String>()), "style=badge");
    let offset = |at: usize| result.centre(at) - rect(&result.labels()[at]["highlight"]).origin();
    assert!(are_bare(&result) && (0..9).all(|at| (offset(at) - offset(0)).length() < 0.01));
    assert!(result.each("annotate-box", "fill").iter().all(|fill| fill == "#e03a3e"));
}

#[test]
fn a_tab_that_is_pinned_where_it_stands_stays_a_tab() {
    let table = |pin: &str| format!("x,y,width,height,kind,label,label-x,label-y\n160,160,90,30,box,Send,{pin}\n");
    let free = rows(&screenshot(), &table(","), "");
    let pinned = rows(&screenshot(), &table(&format!("{},{}", free.centre(0).x, free.centre(0).y)), "");
    assert!(are_bare(&pinned) && pinned.centre(0).distance(free.centre(0)) < 0.01);
}

#[test]
fn on_a_screenshot_labels_stand_on_plates_unless_a_style_is_given() {
    let labelled = |words: &str| rows(&screenshot(), "x,y,label\n200,150,Canvas\n", words);
    let result = labelled("");
    assert!(Rect::new(0.0, 0.0, 400.0, 300.0).contains_rect(result.rect(0)));
    assert_eq!([result.each("annotate-box", "stroke"), result.each("annotate-leader", "stroke")], [["#e03a3e"]; 2]);
    assert!(labelled("style=plain").each("annotate-box", "x").is_empty());
    assert_eq!(labelled("leader-color=blue").each("annotate-leader", "stroke"), ["#0000ff"]);
}

#[test]
fn a_line_of_code_names_itself_and_not_its_window() {
    let line = |(at, text): (usize, &str)| format!(r#"<text x="40" y="{}" font-size="10">{text}</text>"#, 80 + 14 * at);
    let code: String = ["import os", "def main():", "pass"].into_iter().enumerate().map(line).collect();
    let body = format!(r#"<rect x="20" y="20" width="320" height="200" fill="wheat"/>{code}"#);
    let result = rows(&body, "target,kind,label\ntext:def main():,box,Entry\n", "");
    assert!(rect(&result.labels()[0]["highlight"]).height() < 25.0);
}
