//! What makes a valid figure a good one.

use crate::{dot, figure, numbers, run};

#[test]
fn text_and_leaders_contrast_with_their_ground() {
    let body = format!(
        r#"<rect width="200" height="300"/>{}{}{}"#,
        dot("Dark", 50.0, 50.0, ""),
        dot("Page", 300.0, 50.0, ""),
        dot("Led", 100.0, 200.0, r#"data-place="left""#)
    );
    let result = run(&figure(&body), "");
    assert_eq!(result.each("annotate-text", "fill"), ["#f4f5f7", "#1a1c1f", "#1a1c1f"]);
    assert_eq!(result.each("annotate-stretch", "stroke"), ["#f4f5f7"]);
    assert_eq!(run(&figure(&body), "theme=dark").each("annotate-text", "fill"), ["#f4f5f7"; 3]);
}

#[test]
fn labels_stay_off_text_and_detail_unless_allowed() {
    let hatching: String =
        (0..30).map(|at| format!(r#"<path d="M{} 100v100" stroke="black"/>"#, 104 + 4 * at)).collect();
    let place = |art: &str, avoid: &str| {
        run(&figure(&format!("{art}{}", dot("Label", 100.0, 150.0, ""))), &format!("positions=e avoid={avoid}"))
            .place(0)
            .to_owned()
    };
    let lettering = r#"<text x="104" y="155">Existing text</text>"#;
    assert_eq!([place(&hatching, "artwork"), place(&hatching, "text")], ["margin", "e"]);
    assert_eq!([place(lettering, "text"), place(lettering, "none")], ["margin", "e"]);
}

#[test]
fn a_lines_label_stays_off_the_line() {
    let result =
        run(&figure(r#"<path d="M100 200L300 100" stroke="silver" stroke-dasharray="1 4" data-label="Pipe"/>"#), "");
    assert!(["nw", "se"].contains(&result.place(0)));
}

#[test]
fn no_label_is_nearer_another_anchor_than_its_own() {
    let mut rng = fastrand::Rng::with_seed(7);
    let body: String =
        (0..60).map(|at| dot(&format!("Town {at}"), 50.0 + 300.0 * rng.f64(), 50.0 + 200.0 * rng.f64(), "")).collect();
    let result = run(&figure(&body), "");
    let inside: Vec<usize> = (0..60).filter(|&index| result.place(index) != "margin").collect();
    assert!(inside.len() > 30);
    for index in inside {
        let [x, y, width, height] = numbers(&result.labels()[index]["box"]);
        let distance =
            |[px, py]: [f64; 2]| (x - px).max(px - x - width).max(0.0).hypot((y - py).max(py - y - height).max(0.0));
        assert!((0..60).all(|other| distance(result.point(other)) >= distance(result.point(index))));
    }
}

#[test]
fn a_cluster_fans_out_to_balanced_aligned_columns_near_it() {
    let mut rng = fastrand::Rng::with_seed(3);
    let body: String =
        (0..12).map(|at| dot(&format!("Part {at}"), 190.0 + 20.0 * rng.f64(), 140.0 + 20.0 * rng.f64(), "")).collect();
    let result = run(&figure(&body), "positions=none");
    for side in ["left", "right"] {
        let leaders = result
            .labels()
            .iter()
            .filter(|label| label["side"] == side)
            .map(|label| label["leader"].as_array().unwrap());
        let ends: Vec<f64> = leaders
            .inspect(|leader| assert!(leader.len() <= 3))
            .map(|leader| leader[leader.len() - 1][0].as_f64().unwrap())
            .collect();
        assert!(
            (4..=8).contains(&ends.len()) && ends.iter().all(|&x| x == ends[0] && (x - 200.0).abs() < 120.0),
            "{side}: {ends:?}"
        );
    }
}

#[test]
fn a_margin_label_stands_outside_an_outline() {
    let outline = r#"<circle cx="200" cy="150" r="140" fill="none" stroke="black"/>"#;
    let result = run(&figure(&format!("{outline}{}", dot("Part", 190.0, 150.0, ""))), "positions=none");
    let [x, _, width, _] = numbers(&result.labels()[0]["box"]);
    assert!(x + width < 60.0 && x + width > 35.0);
}

#[test]
fn only_a_whole_white_sheet_is_carried_on_under_the_margins() {
    let sheets = |height: u32| {
        let body = format!(
            r#"<rect width="400" height="{height}" fill="white"/><path d="M0 9h9" stroke="red"/>{}"#,
            dot("A long label", 5.0, 150.0, r#"data-place="left""#)
        );
        run(&figure(&body), "").svg.matches("background-color").count()
    };
    assert_eq!([sheets(300), sheets(270)], [1, 0]);
}

#[test]
fn a_leader_to_text_ends_beside_its_letters() {
    let [x, y] = run(&figure(r#"<text x="100" y="150" font-size="40" data-label="Heading">HHHH</text>"#), "").point(0);
    assert!(!(103.0..213.0).contains(&x) || !(122.0..150.0).contains(&y), "{x}, {y}");
}

#[test]
fn a_row_of_pins_gets_a_row_of_labels() {
    let pins: String = (0..10).map(|at| dot(&format!("Pin {at}"), 130.0 + 14.0 * f64::from(at), 108.0, "")).collect();
    let result = run(&figure(&format!(r#"<rect x="100" y="100" width="200" height="100" fill="green"/>{pins}"#)), "");
    assert!(result.labels().iter().all(|label| label["side"] == "top"));
}

#[test]
fn the_artworks_css_does_not_reach_the_labels() {
    let label = |css: &str| {
        let svg = figure(&format!("<style>{css}</style>{}", dot("Label", 100.0, 150.0, "")))
            .replace("<svg ", r#"<svg fill="none" stroke-dasharray="2" "#);
        crate::render(&run(&svg, "text=outlines positions=none angle=180").svg, [110.0, 130.0, 200.0, 40.0])
    };
    assert!(label("").data().iter().any(|&byte| byte > 0));
    assert!(
        label("")
            == label("g path, polyline { fill: red; stroke: blue; stroke-width: 9; opacity: .2 } g { display: none }")
    );
}

#[test]
fn badges_are_numbered_and_have_a_legend() {
    let result = run(&figure(&(dot("Inlet", 50.0, 200.0, "") + &dot("Outlet", 50.0, 50.0, ""))), "style=badge");
    assert_eq!(
        (result.each("annotate-text", ""), result.each("annotate-legend-text", "")),
        (vec!["1".into(), "2".into()], vec!["Inlet".into(), "Outlet".into()])
    );
}

#[test]
fn leader_ends_and_boxes_are_drawn_as_asked() {
    let part = figure(
        r#"<rect x="100" y="100" width="20" height="20" fill="silver" data-label="A long label" data-place="left"/>"#,
    );
    let end = |words: &str| {
        ["r", "points"]
            .map(|attribute| run(&part, words).each("annotate-end", attribute).iter().any(|value| !value.is_empty()))
    };
    assert_eq!(
        [end(""), end("leader-end=arrow"), end("leader-end=none")],
        [[true, false], [false, true], [false, false]]
    );
    assert_eq!(run(&part, "style=box halo=ivory").each("annotate-box", "fill"), ["#fffff0"]);
}

#[test]
fn a_row_near_an_edge_keeps_to_that_margin() {
    let result = run(include_str!("../../fixtures/panel.svg"), "");
    let row = result.labels().iter().filter(|label| numbers::<2>(&label["point"])[1] > 250.0);
    assert_eq!(row.map(|label| &label["side"]).collect::<Vec<_>>(), ["bottom"; 6]);
}

#[test]
fn a_dot_or_a_line_on_a_part_keeps_its_label_beside_it() {
    let body = r#"<rect x="20" y="20" width="360" height="260" fill="wheat" data-label="Island"/>
        <circle cx="100" cy="100" r="4" data-label="Port"/>
        <path d="M200 240H340" stroke="blue" stroke-width="3" data-label="River"/>"#;
    assert_eq!(run(&figure(body), "").report["margin"], 0);
}

#[test]
fn a_parts_label_does_not_run_into_the_parts_own_text() {
    let body = r#"<g data-label="Entry"><rect x="100" y="100" width="110" height="26" fill="wheat"/>
        <text x="146" y="118" font-size="14">Starting</text></g>"#;
    let place = |avoid: &str| run(&figure(body), &format!("font-size=14 avoid={avoid}")).place(0).to_owned();
    assert_eq!([place("artwork"), place("none")], ["margin", "center"]);
}

#[test]
fn lines_that_cross_in_their_middles_are_anchored_apart() {
    let body = r#"<path d="M20 20L380 280" stroke="red" data-label="Falling"/>
        <path d="M20 280L380 20" stroke="blue" data-label="Rising"/>"#;
    let result = run(&figure(body), "font-size=10");
    let ([x0, y0], [x1, y1]) = (result.point(0), result.point(1));
    assert!((x1 - x0).hypot(y1 - y0) >= 60.0);
}

#[test]
fn a_leader_cuts_no_notch_in_its_dot() {
    let body =
        r#"<rect width="30" height="30"/><circle cx="200" cy="150" r="6" data-label="Town" data-place="right"/>"#;
    assert_eq!(run(&figure(body), "font-size=12").each("annotate-stretch", "stroke"), [""; 0]);
}

#[test]
fn the_middle_of_a_flat_drawing_is_labelled_from_above_or_below() {
    let part = |x: u32| format!(r#"<rect x="{x}" y="140" width="16" height="16" data-label="Valve {x}"/>"#);
    let body = format!(r#"<rect y="130" width="400" height="40" fill="silver"/>{}"#, [190, 20, 360].map(part).concat());
    let result = run(&figure(&body), "");
    assert!(["top", "bottom"].contains(&result.labels()[0]["side"].as_str().unwrap()));
}

#[test]
fn a_filter_that_changes_the_grounds_colour_is_heeded() {
    let invert = r#"<filter id="f"><feColorMatrix values="-1 0 0 0 1 0 -1 0 0 1 0 0 -1 0 1 0 0 0 1 0"/></filter>"#;
    let body = format!(
        r#"{invert}<rect x="50" y="50" width="300" height="200" fill="ivory" filter="url(#f)"/>{}"#,
        dot("Town", 200.0, 150.0, "")
    );
    assert_eq!(run(&figure(&body), "").each("annotate-text", "fill"), ["#f4f5f7"]);
}
