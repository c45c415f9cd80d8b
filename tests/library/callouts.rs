//! Labels near what they name.

use serde_json::Value;

use crate::{Run, dot, figure, numbers, options, run, run_with};

fn leader(label: &Value) -> Vec<[f64; 2]> {
    label["leader"].as_array().into_iter().flatten().map(numbers).collect()
}

fn length(label: &Value) -> f64 {
    leader(label).windows(2).map(|ends| (ends[1][0] - ends[0][0]).hypot(ends[1][1] - ends[0][1])).sum()
}

fn meets(label: &Value, [x0, y0, x1, y1]: [f64; 4]) -> bool {
    let [x, y, width, height] = numbers(&label["box"]);
    x < x1 && x0 < x + width && y < y1 && y0 < y + height
}

fn leader_meets(label: &Value, [x0, y0, x1, y1]: [f64; 4]) -> bool {
    let along = |ends: &[[f64; 2]], share: f64| [0, 1].map(|k| ends[0][k] + share * (ends[1][k] - ends[0][k]));
    leader(label).windows(2).any(|ends| {
        (0..=200).map(|step| along(ends, f64::from(step) / 200.0)).any(|[x, y]| x0 < x && x < x1 && y0 < y && y < y1)
    })
}

fn led(result: &Run) -> Vec<&Value> {
    result.labels().iter().filter(|label| label["place"] == "margin").collect()
}

/// Points of a labels file, with a size of 10.
fn at_points(body: &str, points: &[(f64, f64)], words: &str) -> Run {
    let rows: String = points.iter().enumerate().map(|(at, (x, y))| format!("{x},{y},Part {at}\n")).collect();
    run_with(&figure(body), &options(&format!("font-size=10 {words}")).labels(format!("x,y,label\n{rows}")))
}

/// Dots within a few units of each other, on a sheet.
fn cluster(count: usize, more: &str) -> String {
    let mut rng = fastrand::Rng::with_seed(3);
    let town = |at| dot(&format!("Town {at}"), 192.0 + 16.0 * rng.f64(), 142.0 + 16.0 * rng.f64(), more);
    figure(&format!(r##"<rect width="400" height="300" fill="#eef3ee"/>{}"##, (0..count).map(town).collect::<String>()))
}

#[test]
fn a_cluster_fans_out_on_both_sides_within_the_figure() {
    for count in [12, 40] {
        let result = run(&cluster(count, ""), "font-size=8");
        let callouts = led(&result);
        assert!(callouts.len() >= count - 6 && callouts.iter().all(|label| label["callout"] == true));
        assert!(
            callouts
                .iter()
                .all(|label| leader(label).len() <= 3 && (8.0..50.0 + 3.0 * count as f64).contains(&length(label)))
        );
        for half in [[0.0, 0.0, 192.0, 300.0], [208.0, 0.0, 400.0, 300.0]] {
            assert!(
                5 * callouts.iter().filter(|label| meets(label, half)).count() >= callouts.len(),
                "{count}: {half:?}"
            );
        }
        assert_eq!(numbers(&result.report["canvas"]), [0.0, 0.0, 400.0, 300.0]);
        assert_eq!(
            result.each("annotate-callout", "class").iter().filter(|class| class.contains("annotate-margin")).count(),
            callouts.len()
        );
    }
}

#[test]
fn without_callouts_each_margin_is_straight_and_outside_the_artwork() {
    for (words, pin) in [
        ("callouts=off", ""),
        ("positions=none", ""),
        ("angle=10,190", ""),
        ("strict=true", ""),
        ("", r#"data-place="margin""#),
    ] {
        let result = run(&cluster(14, pin), &format!("font-size=8 {words}"));
        let labels = led(&result);
        assert!(labels.len() >= 6 && !result.svg.contains("annotate-callout"), "{words}");
        assert!(
            labels.iter().all(|label| label.get("callout").is_none() && !meets(label, [0.0, 0.0, 400.0, 300.0])),
            "{words}"
        );
        let edge = |label: &&&Value| {
            let [x, y, width, height] = numbers(&label["box"]);
            [x + width, x, y + height, y]
                [["left", "right", "top", "bottom"].iter().position(|side| label["side"] == *side).unwrap()]
        };
        for first in labels.iter().filter(|_| pin.is_empty()) {
            assert!(
                labels
                    .iter()
                    .filter(|label| label["side"] == first["side"])
                    .all(|label| (edge(&label) - edge(&first)).abs() < 1e-3),
                "{words}"
            );
        }
    }
}

#[test]
fn labels_follow_a_diagonal_shape_and_stay_off_it() {
    let band = r#"<path d="M60 280L300 20h40L100 280z" fill="teal"/>"#;
    let points: Vec<_> = (0..8).map(|at| (100.0 + 28.0 * f64::from(at), 258.3 - 30.3 * f64::from(at))).collect();
    let result = at_points(band, &points, "");
    for label in result.labels() {
        let [x, y, width, height] = numbers(&label["box"]);
        let across = |x: f64, y: f64| x - (80.0 + (280.0 - y) * 240.0 / 260.0);
        assert!(across(x, y) > 20.0 || across(x + width, y + height) < -20.0, "{label}");
        assert!(label["callout"] == true, "{label}");
    }
    // Columns to each side of it would need leaders of 70 on average.
    assert!(result.labels().iter().map(length).sum::<f64>() < 8.0 * 50.0);
}

#[test]
fn a_wide_figure_is_labelled_from_above_and_below_in_rows() {
    let hatching: String = (0..95).map(|at| format!(r#"<path d="M{} 120v60" stroke="black"/>"#, 10 + 4 * at)).collect();
    let points = [(120.0, 130.0), (180.0, 136.0), (250.0, 127.0), (150.0, 170.0), (215.0, 164.0), (280.0, 173.0)];
    let result = at_points(&hatching, &points, "");
    for (side, row) in ["top", "bottom"].into_iter().zip(result.labels().chunks(3)) {
        assert!(row.iter().all(|label| label["side"] == side && label["box"][1] == row[0]["box"][1]), "{row:?}");
    }
}

#[test]
fn neighbours_share_an_edge_and_have_level_leaders() {
    let body = r#"<rect x="170" y="10" width="40" height="280" fill="teal"/>"#;
    let result =
        at_points(body, &[(203.0, 50.0), (197.0, 90.0), (206.0, 125.0), (200.0, 170.0), (204.0, 200.0)], "positions=n");
    let labels = result.labels();
    assert!(
        labels.iter().all(|label| label["side"] == "right" && label["box"][0] == labels[0]["box"][0]),
        "{labels:?}"
    );
    assert!(labels.iter().all(|label| leader(label)[0][1] == leader(label)[1][1]));
}

#[test]
fn a_backdrop_takes_callouts_and_the_subject_does_not() {
    let subject =
        r#"<rect x="150" y="100" width="100" height="100" fill="teal"/><path d="M160 149h20v3h-20z" fill="red"/>"#;
    let result = at_points(&format!(r#"<rect width="400" height="300" fill="pink"/>{subject}"#), &[(165.0, 150.0)], "");
    let label = &result.labels()[0];
    assert!(label["callout"] == true && !meets(label, [148.0, 98.0, 252.0, 202.0]) && length(label) < 45.0, "{label}");
}

#[test]
fn a_point_on_an_outline_gets_a_leader_that_shows() {
    let result = at_points(r#"<rect x="200" y="20" width="150" height="260" fill="green"/>"#, &[(200.0, 150.0)], "");
    assert!((10.0..30.0).contains(&length(&result.labels()[0])));
    // The box beside it still counts, since a given direction would take it.
    assert!(result.report["bound"] == 1.0 && result.report["optimal"] == false);
}

#[test]
fn a_leader_goes_round_lettering_whether_it_is_text_or_outlines() {
    let block = r#"<rect x="180" y="20" width="200" height="260" fill="teal"/><path d="M205 140l20 20v-20l-20 20z" fill="none" stroke="red"/>"#;
    let glyphs: String = (0..3)
        .map(|at| format!(r#"<path d="M{} 146v8h4v-8zv4h4" fill="none" stroke="white"/>"#, 184 + 6 * at))
        .collect();
    let cuts = |lettering: &str, words: &str| {
        leader_meets(
            &at_points(&format!("{block}{lettering}"), &[(215.0, 150.0)], words).labels()[0],
            [184.0, 146.0, 200.0, 154.0],
        )
    };
    assert!(cuts("", ""), "with nothing there, that is the shortest way");
    assert!(!cuts(r#"<text x="184" y="154" font-size="11" fill="white">100</text>"#, ""));
    assert!(!cuts(&glyphs, ""));
}

#[test]
fn a_label_keeps_clear_of_the_words_in_an_image() {
    let words: String = (0..40)
        .map(|at| {
            format!(r#"<path d="M{} {}v8h4v-8zv4h4" fill="none" stroke="black"/>"#, 100 + at % 5 * 6, 60 + at / 5 * 24)
        })
        .collect();
    let image = crate::render(
        &figure(&format!(r#"<rect width="400" height="300" fill="white"/>{words}"#)),
        [0.0, 0.0, 400.0, 300.0],
    );
    let png = base64::Engine::encode(&base64::prelude::BASE64_STANDARD, image.encode_png().unwrap());
    let body = format!(r#"<image width="400" height="300" href="data:image/png;base64,{png}"/>"#);
    for style in ["plain", "badge"] {
        let result = at_points(&body, &[(112.0, 112.0)], &format!("style={style}"));
        assert!(!meets(&result.labels()[0], [97.0, 56.0, 131.0, 240.0]), "{}", result.labels()[0]);
    }
}

#[test]
fn the_labels_of_thin_rows_keep_their_order_and_their_leaders_end_near_them() {
    let row = |at: u32| {
        let mark = if [2, 4, 5, 7, 11, 12].contains(&at) {
            format!(r#"data-label="Row {at}" data-place="right""#)
        } else {
            String::new()
        };
        format!(r#"<rect x="20" y="{}" width="300" height="3" fill="hsl({},70%,60%)" {mark}/>"#, 60 + 3 * at, at * 67)
    };
    let result = run(&figure(&(0..60).map(row).collect::<String>()), "");
    assert!(result.labels().windows(2).all(|pair| pair[0]["box"][1].as_f64() < pair[1]["box"][1].as_f64()));
    assert!((0..6).all(|index| result.point(index)[0] > 290.0));
}

#[test]
fn a_series_is_named_at_its_end_or_clear_of_the_other_lines() {
    let plot = |right: u32| {
        let series = |(name, from, to): (&str, u32, u32)| {
            format!(r#"<path d="M20 {from}L200 150L{right} {to}" fill="none" stroke="blue" data-label="{name}"/>"#)
        };
        run(
            &figure(&[("Upper", 140, 100), ("Middle", 150, 112), ("Lower", 160, 124)].map(series).concat()),
            "font-size=9",
        )
    };
    let roomy = plot(320);
    assert!((0..3).all(|index| roomy.place(index).ends_with('e') && roomy.point(index)[0] == 320.0));
    assert_eq!(plot(398).place(1), "margin");
}

#[test]
fn a_point_on_a_dot_of_the_artwork_gets_no_second_dot() {
    let ends =
        |x: f64| at_points(r#"<circle cx="100" cy="100" r="3"/>"#, &[(x, 100.0)], "").each("annotate-end", "r").len();
    assert_eq!([ends(100.0), ends(200.0)], [0, 1]);
}

#[test]
fn anchors_that_are_walled_in_take_callouts_within_the_wall() {
    let wall = r#"<path d="M100 60h200v180h-200zm4 4v172h192v-172z" data-obstacle=""/>"#;
    let body = cluster(9, "").replace("</svg>", &format!("{wall}</svg>"));
    let result = run(&body, "font-size=8");
    assert!(!led(&result).is_empty() && result.warnings.is_empty());
    assert!(led(&result).iter().all(|label| label["callout"] == true && length(label) < 90.0));
    assert!(crate::failure(&body, &options("font-size=8 callouts=off")).to_string().contains("no valid labeling"));
}

#[test]
fn no_direction_beats_what_is_called_optimal() {
    let scatter = include_str!("../../fixtures/scatter.svg");
    let [auto, off, best] = ["", "callouts=off", "angle=best"].map(|words| run(scatter, words).report);
    for report in [&auto, &off] {
        assert!(report["bound"].as_f64() >= best["value"].as_f64());
        assert_eq!(report["optimal"], report["value"] == report["bound"]);
    }
    assert!(auto["optimal"] == true && auto["bound"] == off["bound"]);
}

#[test]
fn more_effort_buys_shorter_leaders() {
    let total = |effort: f64| {
        run(&cluster(20, ""), &format!("font-size=8 effort={effort}")).labels().iter().map(length).sum::<f64>()
    };
    assert!(total(1.0) < 0.8 * total(0.001));
}
