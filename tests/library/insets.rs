//! Regions that are shown again, enlarged. Every run also passes the layout's independent check.

use fastrand::Rng;
use kurbo::{Point, Rect};

use crate::{Run, dot, failure, figure, numbers, options, rect, render, run, run_with};

const HEADER: &str = "x,y,width,height,kind,label,label-x,label-y";

fn zoomed(svg: &str, words: &str, rows: &str) -> Run {
    run_with(svg, &options(words).labels(format!("{HEADER}\n{rows}")))
}

fn frames(result: &Run) -> Vec<Rect> {
    result.report["insets"].as_array().into_iter().flatten().map(|inset| rect(&inset["box"])).collect()
}

/// Some towns about the middle, as far apart as `spread` allows, and one far from them.
fn map(seed: u64, count: usize, spread: f64) -> String {
    let mut rng = Rng::with_seed(seed);
    let town = |nth| {
        dot(&format!("Town number {nth}"), 200.0 + spread * (rng.f64() - 0.5), 150.0 + spread * (rng.f64() - 0.5), "")
    };
    let towns: String = (0..count).map(town).collect();
    figure(&format!(
        r#"<rect width="400" height="300" fill="beige"/><g fill="red">{towns}</g>{}"#,
        dot("Far", 40.0, 260.0, "")
    ))
}

fn color(result: &Run, point: Point) -> [u8; 3] {
    let pixel = render(&result.svg, [point.x, point.y, 1.0, 1.0]).pixels()[0];
    [pixel.red(), pixel.green(), pixel.blue()]
}

#[test]
fn a_zoom_shows_its_region_enlarged_and_its_anchors_are_labelled_there() {
    let svg = figure(
        r#"<rect x="100" y="100" width="10" height="20" fill="red"/><rect x="110" y="100" width="10" height="20" fill="blue"/>"#,
    );
    let result = zoomed(&svg, "", "100,100,20,20,zoom\n105,105,,,,Left\n300,250,,,,Far");
    let frame = frames(&result)[0];
    let at = |share: f64| Point::new(frame.x0 + share * frame.width(), frame.y1 - 4.0);
    assert!(frame.width() >= 40.0 && [color(&result, at(0.4)), color(&result, at(0.6))] == [[255, 0, 0], [0, 0, 255]]);
    let (left, far) = (&result.labels()[0], &result.labels()[1]);
    assert!(left["inset"] == 0 && far["inset"].is_null() && result.point(0) == [105.0, 105.0]);
    assert_eq!(result.each("annotate-in-inset", "data-anchor").len(), 1);
    assert_eq!(result.each("annotate-inset-tie", "points").len(), 2);
}

#[test]
fn insets_are_valid_and_clear_of_each_other_and_of_the_other_labels() {
    for seed in 0..24 {
        let mut rng = Rng::with_seed(seed);
        let zoom = |x: u32| format!("{x},{},{},{},zoom\n", rng.u32(90..150), rng.u32(5..60), rng.u32(5..60));
        let rows: String = [130, 200].map(zoom).concat();
        let mode =
            ["", "turn=30", "callouts=off", "angle=20,200", "style=badge", "longest-leader=4"][seed as usize % 6];
        let result = zoomed(&map(seed, 14, 130.0), &format!("effort=0.2 {mode}"), &rows);
        let frames = frames(&result);
        assert!(frames[0].intersect(frames[1]).is_zero_area(), "seed {seed}");
        assert!(frames.iter().all(|frame| rect(&result.report["canvas"]).contains_rect(*frame)));
        for label in result.labels().iter().filter(|label| label["inset"].is_null()) {
            assert!(frames.iter().all(|frame| frame.intersect(rect(&label["box"])).is_zero_area()), "seed {seed}");
        }
    }
}

#[test]
fn only_a_dense_cluster_gets_an_inset_and_only_when_asked() {
    let count = |spread: f64, words: &str| frames(&run(&map(0, 24, spread), &format!("font-size=8 {words}"))).len();
    assert_eq!([count(20.0, "insets=auto"), count(20.0, ""), count(260.0, "insets=auto")], [1, 0, 0]);
}

#[test]
fn a_marked_dot_keeps_its_size_and_its_colour() {
    let result = zoomed(&map(0, 1, 0.0), "leader-end=none", "195,145,10,10,zoom");
    let middle = frames(&result)[0].center();
    assert_eq!(color(&result, middle - (0.5, 0.5)), [255, 0, 0]);
    assert_eq!(color(&result, middle + (-6.0, 3.0)), [245, 245, 220]);
}

#[test]
fn a_figure_with_insets_is_annotated_again_from_its_authors_bytes() {
    let first = run(&map(0, 24, 20.0), "font-size=8 insets=auto");
    assert_eq!(run(&first.svg, "font-size=8 insets=auto").svg, first.svg);
    assert_eq!(run(&first.svg, "font-size=8").svg, run(&map(0, 24, 20.0), "font-size=8").svg);
}

#[test]
fn a_label_in_an_inset_can_be_pinned() {
    let rows = |pin: &str| format!("100,100,20,20,zoom\n110,110,,,,Name,{pin}");
    let free = zoomed(&figure(""), "", &rows(","));
    let at = frames(&free)[0].center() + (0.0, 25.0);
    let pinned = zoomed(&figure(""), "", &rows(&format!("{},{}", at.x, at.y)));
    assert!(frames(&pinned) == frames(&free) && pinned.centre(0).distance(at) < 0.01);
}

#[test]
fn a_zoom_of_no_size_or_over_another_is_an_error_with_its_place() {
    let cases = [
        ("9,9,0,20,zoom", "needs a positive"),
        ("900,9,20,20,zoom", "is off the canvas"),
        ("110,110,20,20,zoom", "overlaps that of line 3"),
    ];
    for (row, words) in cases {
        let rows = format!("{HEADER}\n50,50,,,,A\n100,100,20,20,zoom\n{row}");
        let error = failure(&figure(""), &options("").labels(rows)).to_string();
        assert!(error.contains(words) && error.contains(":4:"), "{error}");
    }
}

#[test]
fn a_flat_sheet_goes_on_under_a_new_margin() {
    let sea = r#"<rect width="400" height="300" fill="navy"/>"#;
    let result = run(&figure(&format!("{sea}{}", dot("Name", 200.0, 150.0, r#"data-place="left""#))), "");
    let [x, y, ..] = numbers::<4>(&result.report["canvas"]);
    assert!(x < 0.0 && color(&result, Point::new(x + 2.0, y + 2.0)) == [0, 0, 128]);
    assert!(result.each("annotate-label", "class")[0].contains("annotate-on-dark"));
}

#[test]
fn the_artwork_is_copied_only_where_its_rules_name_ancestors() {
    let count = |selector: &str| {
        let svg =
            figure(&format!(r#"<style>{selector} {{ fill: red }}</style><rect class="a" width="123" height="99"/>"#));
        zoomed(&svg, "", "100,80,40,40,zoom\n300,250,,,,Far").svg.matches(r#"width="123""#).count()
    };
    assert_eq!([count(".a"), count("svg .a")], [1, 2]);
}

#[test]
fn a_joined_label_enters_no_panel_that_is_foreign_to_one_of_its_anchors() {
    for seed in 0..8 {
        let rows = format!(
            "x,y,width,height,kind,label,join\n190,140,20,20,zoom\n200,150,,,,Both,a\n{},130,,,,,a",
            150 + 15 * seed
        );
        let result = run_with(&figure(""), &options("").labels(rows));
        assert!(frames(&result)[0].intersect(result.rect(1)).is_zero_area());
    }
}

#[test]
fn an_inset_outside_a_marked_frame_has_labels_beside_their_anchors() {
    let frame = r#"<rect x="180" y="130" width="40" height="40" fill="none" data-frame=""/>"#;
    let result = zoomed(&figure(&(dot("A", 200.0, 150.0, "") + frame)), "longest-leader=0", "190,140,20,20,zoom");
    assert_eq!(result.report["inside"], 1);
}

#[test]
fn a_zoom_keeps_off_other_pins_and_takes_those_of_its_own_along() {
    let rows = |pin: &str| format!("100,100,40,40,zoom\n120,130,,,,In,120,112\n300,250,,,,Out,{pin}");
    let first = frames(&zoomed(&figure(""), "", &rows(",")))[0].center();
    let result = zoomed(&figure(""), "", &rows(&format!("{},{}", first.x, first.y)));
    let frame = frames(&result)[0];
    assert!(frame.contains_rect(result.rect(0)) && frame.intersect(result.rect(1)).is_zero_area());
}

#[test]
fn a_line_in_an_inset_is_named_along_it() {
    let road = r#"<path d="M102 128L128 102" stroke="gray" data-label="Road"/>"#;
    let label = &zoomed(&figure(road), "turn=along", "100,100,30,30,zoom").labels()[0].clone();
    assert!(label["inset"] == 0 && (label["turn"].as_f64().unwrap() - 45.0).abs() < 0.01, "{label}");
}
