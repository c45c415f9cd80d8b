//! Labels at any angle, and along a line. Every run also passes the layout's independent check.

use fastrand::Rng;

use crate::{Run, dot, failure, figure, options, run};

fn turn(result: &Run, index: usize) -> f64 {
    result.labels()[index]["turn"].as_f64().unwrap_or(0.0)
}

fn line(name: &str, data: &str, more: &str) -> String {
    format!(r#"<path d="{data}" fill="none" stroke="silver" stroke-width="3" data-label="{name}" {more}/>"#)
}

#[test]
fn turned_labels_are_valid_at_any_angle_and_in_every_mode() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let mut body = String::from(r#"<path d="M20 20h40l-20 30z" data-obstacle="labels"/>"#);
        for nth in 0..rng.usize(2..16) {
            let own = format!(r#"data-label-turn="{}""#, rng.i32(-90..=90));
            let more = ["", "", &own, r#"data-label-join="a""#, r#"data-place="top""#]
                [rng.usize(..if seed % 5 < 3 { 5 } else { 3 })];
            let name =
                if more.contains("join") || more.contains("place") { "Shared".into() } else { format!("Name {nth}") };
            body += &dot(&name, 140.0 + 120.0 * rng.f64(), 110.0 + 80.0 * rng.f64(), more);
        }
        let mode = ["", "style=box", "callouts=off", "angle=20,200", "angle=best"][seed as usize % 5];
        let degrees = rng.i32(1..90) * if rng.bool() { 1 } else { -1 };
        let result =
            run(&figure(&(dot("First", 200.0, 100.0, "") + &body)), &format!("turn={degrees} effort=0.2 {mode}"));
        assert_eq!(turn(&result, 0), f64::from(degrees), "seed {seed}");
    }
}

#[test]
fn slanted_labels_pack_by_their_real_shape() {
    let row: String = (0..10).map(|nth| dot("A long name", f64::from(60 + 24 * nth), 200.0, "")).collect();
    let result = run(&figure(&row), "turn=45 font-size=10 positions=ne");
    assert_eq!(result.report["inside"], 10);
    assert!(result.rect(0).intersect(result.rect(1)).area() > 0.3 * result.rect(0).area());
}

#[test]
fn a_slanted_label_keeps_off_an_obstacle_by_its_real_shape() {
    let place = |x: u32, y: u32| {
        let obstacle = format!(r#"<rect x="{x}" y="{y}" width="6" height="6" fill="none" data-obstacle="labels"/>"#);
        run(&figure(&(dot("A rather long name", 100.0, 200.0, "") + &obstacle)), "turn=45 font-size=10 positions=ne")
    };
    assert_eq!([place(150, 190).place(0), place(128, 166).place(0)], ["ne", "margin"]);
}

#[test]
fn a_name_lies_along_its_line_and_is_never_upside_down() {
    for (data, degrees) in
        [("M50 250L250 50", 45.0), ("M250 50L50 250", 45.0), ("M350 250L150 50", -45.0), ("M99 20V280", 90.0)]
    {
        let result = run(&figure(&line("High Street", data, "")), "turn=along");
        assert!((turn(&result, 0) - degrees).abs() < 0.01 && result.labels()[0]["leader"].is_null(), "{data}");
    }
}

#[test]
fn only_letters_that_stand_apart_follow_a_bend() {
    let turns = |name: &str| {
        let result = run(&figure(&line(name, "M20 200Q200 40 380 200", "")), "turn=along font-size=16");
        assert!(result.labels()[0]["leader"].is_null());
        result.each("annotate-text", "rotate")[0].split_whitespace().map(|it| it.parse().unwrap()).collect::<Vec<f64>>()
    };
    let latin = turns("River Alder");
    assert!(latin.len() == 11 && latin.is_sorted() && latin[0] < latin[10], "{latin:?}");
    assert!(turns("نهر النيل").is_empty());
}

#[test]
fn a_line_with_no_calm_stretch_has_a_level_name() {
    let zigzag = format!("M40 150{}", "l10-30l10 30".repeat(8));
    for data in [&zigzag, "M190 150l14 9"] {
        assert_eq!(turn(&run(&figure(&line("Ridge path", data, "")), "turn=along"), 0), 0.0);
    }
}

#[test]
fn a_wide_road_carries_its_name() {
    let road = r#"<path d="M50 250L350 100" stroke="wheat" stroke-width="24" data-label="Ring Road"/>"#;
    assert_eq!(run(&figure(road), "turn=along font-size=10").place(0), "center");
}

#[test]
fn a_pinned_label_keeps_its_turn() {
    let slanted = run(&figure(&dot("Name", 100.0, 100.0, r#"data-label-at="250 200""#)), "turn=30");
    let along = run(&figure(&line("Name", "M50 250L250 50", r#"data-label-at="95 195""#)), "turn=along");
    assert!(turn(&slanted, 0) == 30.0 && slanted.centre(0).distance((250.0, 200.0).into()) < 0.01);
    assert!((turn(&along, 0) - 45.0).abs() < 0.01 && along.centre(0).distance((95.0, 195.0).into()) < 0.01);
}

#[test]
fn a_turn_out_of_range_is_an_error_with_its_place() {
    let error = failure(&figure(&dot("A", 9.0, 9.0, r#"data-label-turn="120""#)), &options("")).to_string();
    assert!(error.contains("from -90 to 90") && error.contains("2:"), "{error}");
}
